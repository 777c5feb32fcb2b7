"""All that the officer says at a step, and what the step calls for. They are data: config/calls.toml."""

from collections.abc import Iterator
from datetime import datetime
from functools import reduce

from msgspec import Struct

from station_tui.books.train_journal import slip_label
from station_tui.commands.registry import VERBS, Command, verb_of
from station_tui.guidance.occasions import CONDITIONS, Occasion
from station_tui.guidance.phrases import to_ask, to_report
from station_tui.outcome import Outcome
from station_tui.railway.messages import Argument, DeskError, Msg, msg, word
from station_tui.railway.places import track_name
from station_tui.railway.rulebooks import RULEBOOKS, Rulebook
from station_tui.rules.case import Case
from station_tui.rules.dangers import in_words
from station_tui.rules.wording import bare_name
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert

FILE = "config/calls.toml"


class Row(Struct, frozen=True, forbid_unknown_fields=True):
    before: str = ""
    after: str = ""
    when: str = ""
    to: str | None = None
    article: int | None = None
    verified: bool = False


class Script(Struct, frozen=True):
    say: Msg | None = None
    prompts: tuple[Msg, ...] = ()


def load_calls(resources: Resources, rulebook: Rulebook = RULEBOOKS["conventional"]) -> dict[str, Row]:
    file = str(resources.path(FILE))
    rows = convert(resources.table(FILE), dict[str, Row], file)
    for name, row in rows.items():
        unknown = [verb for verb in f"{row.before} {row.after}".split() if verb not in VERBS]
        unknown += [condition for condition in row.when.split() if condition not in CONDITIONS]
        if unknown:
            raise DeskError("bad-call", file=file, name=name, word=unknown[0])
    return {name: row for name, row in rows.items() if not row.article or rulebook.has_counterpart(row.article)}


class Calls(Struct, frozen=True):
    rows: dict[str, Row]

    def before(self, case: Case, command: Command) -> Script:
        """While the step is offered."""
        return self._script(case, command, case.at, to_ask(case, command), None)

    def after(self, case: Case, outcome: Outcome) -> Script:
        if not (outcome.command and outcome.entry):
            return Script()
        return self._script(case, outcome.command, outcome.entry.at, to_report(case.station, outcome, case), outcome)

    def _marked(self, to_neighbour: Msg | None) -> list[Msg]:
        if to_neighbour and not self.rows.get(to_neighbour.key.removeprefix("phrase."), Row()).verified:
            return [msg("say.unverified", words=to_neighbour)]
        return [to_neighbour] if to_neighbour else []

    def _script(self, case: Case, command: Command, at: datetime, first: Msg | None, done: Outcome | None) -> Script:
        verb, occasion = verb_of(command).name, Occasion.of(case, command)
        due = {
            name: row
            for name, row in self.rows.items()
            if verb in (row.after if done else row.before).split()
            and all(CONDITIONS[condition](occasion) for condition in row.when.split())
        }
        args = _arguments(occasion, at, done) if due else {}
        said = [*self._marked(first), *_spoken(case, due, args)]
        return Script(
            reduce(lambda first, second: msg("say.then", first=first, second=second), said) if said else None,
            tuple(_prompt(case, name, row, args) for name, row in due.items() if not row.to),
        )


def _spoken(case: Case, due: dict[str, Row], args: dict[str, Argument]) -> Iterator[Msg]:
    unreachable = case.state.phones_down or case.state.dispatcher_down
    for name, row in due.items():
        if row.to and not (row.to == "dispatcher" and unreachable):
            words = msg(f"say.{name}", **args)
            yield msg("say.addressed", to=msg(f"say.to-{row.to}"), mark="" if row.verified else "*", words=words)


def _prompt(case: Case, name: str, row: Row, args: dict[str, Argument]) -> Msg:
    text, article = msg(f"prompt.{name}", **args), case.station.rulebook.cite(row.article)
    return msg("screen.cited", text=text, article=article) if article else text


def _arguments(occasion: Occasion, at: datetime, done: Outcome | None) -> dict[str, Argument]:
    case, command, train = occasion.case, occasion.command, occasion.train
    number = getattr(command, "train", None) or ""
    what = getattr(command, "defect", None) or getattr(command, "fault_kind", None)
    danger = case.state.dangers.get(done.book_entry or 0) if done else None
    return {
        "train": number,
        "called": msg("say.passenger-train", train=number) if occasion.is_hauled_passenger else number,
        "track": track_name(occasion.track) if occasion.track else "…",
        "station": bare_name(case.station.name),
        "hour": at.hour,
        "minute": f"{at:%M}",
        "what": word(what) if what else "",
        "danger": in_words(danger) if danger else "",
        "papers": [slip_label(slip) for slip in case.state.papers_of(train)] if train else "",
        "causes": list(occasion.brake_test_causes()),
    }
