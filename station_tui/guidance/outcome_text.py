"""An outcome in words, the same for the screen and for scripts."""

from collections.abc import Iterable, Iterator
from typing import Literal

from station_tui.books.train_journal import slip_label
from station_tui.commands.registry import verb_of
from station_tui.outcome import Outcome
from station_tui.railway.messages import msg
from station_tui.rules.findings import Finding
from station_tui.settings.catalogue import Catalogue

Tone = Literal["done", "refused", "caution", "plain"]


def cite_all(words: Catalogue, findings: Iterable[Finding]) -> list[str]:
    return [words.cite(finding.text, finding.article) for finding in findings]


def describe(outcome: Outcome, words: Catalogue) -> Iterator[tuple[Tone, str]]:
    command = outcome.command
    if outcome.error:
        yield "refused", words.say(outcome.error)
    elif outcome.refusals and command:
        verb = msg(f"deed.{verb_of(command).name}")
        for text in cite_all(words, outcome.refusals):
            yield "refused", words("outcome.refused", verb=verb, text=text)
        if verb_of(command).nature == "observation" and not any(refusal.final for refusal in outcome.refusals):
            yield "plain", words("outcome.anyway")
    elif outcome.why:
        step, refusals = outcome.why
        yield "plain", words("outcome.why" if refusals else "outcome.why-nothing", step=words.spell(step.command))
        yield from (("refused", text) for text in cite_all(words, refusals))
    elif outcome.entry and command:
        entry = outcome.entry
        results = [msg("outcome.record", number=outcome.record)] if outcome.record else []
        results += [msg("outcome.entry", entry=outcome.book_entry)] if outcome.book_entry else []
        results += [slip_label(slip) for slip in outcome.slips] + [msg("outcome.irregular")] * bool(entry.irregular)
        results += [msg("outcome.order", number=outcome.order)] if outcome.order else []
        done = words("outcome.done", seq=entry.seq, time=entry.at, command=words.spell(command))
        yield "done", f"{done}  [{words.say(list(results))}]" if results else done
    yield from (("plain", words.say(note)) for note in outcome.notes)
    for text in cite_all(words, outcome.cautions):
        yield "caution", words("outcome.caution", text=text)
