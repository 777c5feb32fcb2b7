"""The command bar's side of the board: what a line means, what the desk says to it, and the next step."""

import re
from collections.abc import Callable, Sequence

from rich.text import Text

from station_tui.commands.completion import Candidate, complete, verb_in
from station_tui.commands.parser import read_command, take_time
from station_tui.commands.registry import Command, verb_of
from station_tui.commands.secrets import may_hold_a_pin, names_a_pin
from station_tui.commands.tokens import split
from station_tui.guidance.outcome_text import Tone, cite_all
from station_tui.guidance.phrases import to_ask
from station_tui.railway.messages import DeskError, msg, word
from station_tui.railway.spelling import fold
from station_tui.rules.case import Case
from station_tui.rules.engine import decide
from station_tui.rules.findings import Finding, Refusal
from station_tui.rules.next_step import Step, first_step, next_step
from station_tui.ui.board.bands import action_keys, key_labels
from station_tui.ui.board.prompt import Prompt
from station_tui.ui.pictures.conversation import reply_lines, what_is_confirmed
from station_tui.ui.pictures.train_list import Item
from station_tui.ui.session.requests import OpenForm
from station_tui.ui.session.session import Session

# No verb has a figure in it, or begins with a stroke.
_SEARCH = re.compile(r"([a-z]{0,2}\d{1,5})次?|/(.+)")
_AN_ORDER = re.compile(r"[^=＝]*[，。,；][^=＝]*|[^=＝]{14,}")  # a sentence, and no mistyped command with its keys
_IDLE_KEYS = (("↑↓", "keys.pick"), ("Enter", "keys.next-step"), ("Tab", "keys.complete"))
_IDLE_ACTIONS = ("emergencies", "form", "quit")


class Dialogue(Prompt[Session]):
    def __init__(self, session: Session, keys: dict[str, Callable[[], None]], draw: Callable[[], None]) -> None:
        super().__init__(session, keys, draw)
        self.case = session.desk.view()  # as the board last drew it

    @property
    def search(self) -> str:
        """The start of a train number, or any words after /, filters the list."""
        match = None if self.bar.offered else _SEARCH.fullmatch(fold(self.bar.value))
        return match[1] or match[2] if match else ""

    def typed_command(self, line: str | None = None) -> Command | None:
        try:
            return read_command(take_time(split(line or self.bar.value))[1], self._session.desk.station)
        except DeskError:
            return None

    def cited(self) -> list[str]:
        """The articles against the step that is offered, or else those of the last reply."""
        command = self.typed_command() if self.bar.offered else None
        refusals = decide(self._session.desk.view(), command).refusals if command else []
        findings = refusals or self._session.reply.findings()
        return list(dict.fromkeys(finding.article for finding in findings if finding.article))

    def reply_lines(self, width: int) -> list[Text]:
        session, case = self._session, self.case
        words, reply, palette = session.words, session.reply, session.palette
        findings: Sequence[Finding] = ()
        texts: list[tuple[Tone, str]]
        if not (self.bar.armed and (command := self.typed_command())):
            texts, phrase, record = reply.texts(words), reply.phrase, reply.outcome.record if reply.outcome else None
            findings = reply.findings()
        elif not session.hints:
            texts, phrase, record = [("caution", words("screen.confirm", facts=words.spell(command)))], None, None
        else:
            facts = what_is_confirmed(case, command, words) or words.spell(command)
            texts = [("caution", words("screen.confirm", facts=facts))]
            findings = decide(case, command).refusals
            texts += [("refused", text) for text in cite_all(words, findings)]
            script = session.script.before(case, command)
            texts += [("plain", words.say(prompt)) for prompt in script.prompts]
            phrase, record = script.say, None
        refused = [index for index, (tone, _) in enumerate(texts) if tone == "refused"]
        if refused and any(finding.article for finding in findings if isinstance(finding, Refusal)):
            # On the first refusal, as a long reply is cut at its end.
            text, key = texts[refused[0]][1], session.keys.for_action("lookup")
            texts[refused[0]] = "refused", words("lookup.explain", text=text, key=key)
        said = words("screen.say", phrase=phrase) if phrase else None
        return reply_lines(texts, said, record, palette, width, session.in_ascii)

    def hint(self) -> Text:
        session, bar, case = self._session, self.bar, self.case
        words, palette = session.words, session.palette
        if bar.armed:
            return self.armed_hint()
        if not bar.value:
            return self._idle_hint(case)
        if self.search:
            return Text(f" {words('keys.searching')}", palette.caution)
        command = None if self.is_unfinished() else self.typed_command()
        if not command and (choices := self.choices_hint()):
            return choices
        if command and session.hints and (facts := what_is_confirmed(case, command, words)):
            return Text(f" {words('screen.confirm', facts=facts)}", palette.dim)
        verb = verb_in(bar.value)
        return Text(f" {words.usage(verb)}" if verb else "", palette.dim)

    def _idle_hint(self, case: Case) -> Text:
        session = self._session
        if session.direction:
            said = session.words(
                "keys.filtered", direction=word(session.direction), key=session.keys.for_action("direction")
            )
            return Text(f" {said}", session.palette.caution)
        if not case.state.officer:
            return Text(f" {session.words('keys.no-officer')}", session.palette.dim)
        of_a_drill = action_keys(session, *(name for name, action in session.keys.actions.items() if action.in_drill))
        keys = [*(of_a_drill if session.drill else _IDLE_KEYS), *action_keys(session, *_IDLE_ACTIONS)]
        return Text(" " + "  ".join(label.plain for label in key_labels(session, keys)), session.palette.dim)

    def is_secret(self, line: str) -> bool:
        return may_hold_a_pin(line, self._session.desk.station)

    def candidates(self, line: str) -> list[Candidate]:
        session = self._session
        state, chinese = session.desk.state, session.words.language == "zh"
        known = {
            "train": [train.number for train in state.trains.values()],
            "serial": list(state.papers),
            "order": [each.letter.number for each in state.post.waiting()]
            + [held.order.number for held in state.orders.values()],
        }
        actions = self.action_candidates(line, session.drill is not None)
        return complete(line, session.desk.station, known, chinese) + actions

    def take_the_line(self) -> None:
        session, line = self._session, self.bar.value.strip()
        is_known = verb_in(line) or session.keys.find(line.split()[0])
        if not is_known and not line.isascii() and _AN_ORDER.fullmatch(line) and not names_a_pin(line):
            self.bar.reset()
            session.show_order(line)
        else:
            super().take_the_line()

    def offer_next_step(self, item: Item) -> None:
        session, case = self._session, self._session.desk.view()
        if item.call:
            self.offer(session.words.respell(item.call.line))
        elif step := next_step(case, item.train) if item.train else item.schedule and first_step(case, item.schedule):
            session.picked = item.name
            self.offer(self._spell(step), [] if step.blanks else [self._spell(other) for other in step.others])
            if step.blanks:
                self._ask_for(case, step)

    def _ask_for(self, case: Case, step: Step) -> None:
        """A step with something in it that only the officer knows."""
        if len(step.blanks) == 1:
            asking = msg(f"screen.blank-{step.blanks[0]}", name=word(step.blanks[0]))
            self._session.tell("plain", asking, to_ask(case, step.command))
            return
        self.bar.reset()
        verb = verb_of(step.command)
        known = {f.name: getattr(step.command, f.name) for f in verb.fields if f.key.word not in step.blanks}
        self._session.ask(OpenForm(verb.name, {name: value for name, value in known.items() if isinstance(value, str)}))

    def _spell(self, step: Step) -> str:
        words = self._session.words
        return " ".join([words.spell(step.command), *(f"{words.say(word(key))}=" for key in step.blanks[:1])])

    def take_track(self, number: int) -> bool:
        """Of the choices for an offered step, the first with that track. It still waits for the key."""
        lines = [choice.line for choice in self.bar.choices()] if self.bar.armed and self.bar.has_others else []
        for line in lines:
            if getattr(self.typed_command(line), "track", None) == number:
                self.offer(line, [other for other in lines if other != line])
                return True
        return False

    def carry_out(self) -> None:
        line = self.bar.value.strip()
        outcome = self._session.enter(line)
        self.bar.remember(line)
        # A line that could not be read stays, to be mended.
        if outcome.error and not names_a_pin(line):
            self.bar.disarm()
        else:
            self.bar.reset()
