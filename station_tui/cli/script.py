"""`station-tui run`: a file of commands, one reply to each."""

import json
from collections.abc import Iterator
from datetime import date
from io import BufferedIOBase
from typing import Any, Protocol, TextIO

from station_tui.commands.tokens import LONGEST_LINE, is_blank
from station_tui.guidance.outcome_text import cite_all, describe
from station_tui.outcome import Outcome
from station_tui.printing.outstanding import Outstanding
from station_tui.printing.press import Press
from station_tui.printing.printer import send
from station_tui.railway.messages import DeskError, Msg
from station_tui.rules.findings import Caution, caution
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import Setup
from station_tui.settings.textfile import decode, wide_encoding
from station_tui.store.folder import DataFolder
from station_tui.working.events import SlipPrinted

LARGEST_FILE = 64 * 2**20
_LONGEST_RAW_LINE = 4 * LONGEST_LINE + 2


class Desk(Protocol):
    """A station's or a dispatcher's."""

    folder: DataFolder
    notices: list[Msg]

    @property
    def setup(self) -> Setup: ...

    def submit(self, line: str, day: date | None = None) -> Outcome: ...


def stream_lines(source: BufferedIOBase) -> Iterator[str | DeskError]:
    """Line by line, so that a program at the other end of a pipe gets each reply before it sends more."""
    first = True
    while raw := source.readline(_LONGEST_RAW_LINE):
        if first and wide_encoding(raw):
            rest = source.read(LARGEST_FILE)
            if source.read(1):
                raise DeskError("file-too-large", file="-", limit=LARGEST_FILE // 2**20)
            yield from decode(raw + rest, "-").split("\n")
            return
        first = False
        if len(raw) == _LONGEST_RAW_LINE and not raw.endswith(b"\n"):
            yield DeskError("line-too-long", limit=LONGEST_LINE)
            skipped = 0
            while (rest := source.readline(2**20)) and not rest.endswith(b"\n"):
                if (skipped := skipped + len(rest)) > LARGEST_FILE:
                    raise DeskError("file-too-large", file="-", limit=LARGEST_FILE // 2**20)
            continue
        try:
            yield from decode(raw, "-").removesuffix("\n").split("\n")
        except DeskError:
            yield DeskError("line-encoding")


def run(desk: Desk, lines: Iterator[str | DeskError], words: Catalogue, out: TextIO, as_json: bool) -> bool:
    """True if every line was accepted."""
    press = Press(desk.setup, desk.folder.slips)
    outstanding = Outstanding(press.jobs)
    with outstanding.recalled_on_exit():
        return _run(desk, lines, words, out, as_json, press, outstanding)


def _run(
    desk: Desk,
    lines: Iterator[str | DeskError],
    words: Catalogue,
    out: TextIO,
    as_json: bool,
    press: Press,
    outstanding: Outstanding,
) -> bool:
    all_accepted, in_the_queue = True, outstanding.any()
    day: date | None = None
    notices = [Caution(notice, None) for notice in (*desk.notices, *outstanding.recall())]
    for number, line in enumerate(lines, 1):
        if isinstance(line, str) and is_blank(line):
            continue
        outcome = desk.submit(line, day) if isinstance(line, str) else Outcome(error=line.message)
        day = outcome.at.date() if outcome.at else day
        outcome.cautions[:0], notices = notices, []
        if in_the_queue and outstanding.any():
            outcome.cautions += [Caution(news, None) for news in outstanding.recall()]
        slips = _make_slips(press, outcome)
        in_the_queue = bool(in_the_queue or slips) and outstanding.any()
        all_accepted &= outcome.ok
        if as_json:
            print(json.dumps(_reply(number, outcome, slips, words), ensure_ascii=False), file=out, flush=True)
        else:
            texts = [text for _, text in describe(outcome, words)] + [slip["file"] for slip in slips if slip["file"]]
            print("\n".join(f"{number}: {text}" for text in texts), file=out, flush=True)
    return all_accepted


def _make_slips(press: Press, outcome: Outcome) -> list[dict[str, Any]]:
    printed = [event for event in outcome.events if isinstance(event, SlipPrinted)]
    replies = []
    for slip, reprint in [(slip, 0) for slip in outcome.slips] + [(event.slip, event.reprint) for event in printed]:
        path = press.path(slip, reprint)
        try:
            if printed:
                outcome.cautions += [Caution(note, None) for note in send(press, slip, reprint)]
            else:
                press.make(slip)
        except DeskError as error:
            outcome.cautions.append(caution("not-printed", None, serial=slip.serial, cause=error.message))
            outcome.cautions.append(caution("copy-by-hand", None, text=press.plain_text(slip)))
        replies.append({"kind": slip.kind, "serial": slip.serial, "file": str(path) if path.is_file() else None})
    return replies


def _reply(number: int, outcome: Outcome, slips: list[dict[str, Any]], words: Catalogue) -> dict[str, Any]:
    reply: dict[str, Any] = {"line": number, "ok": outcome.ok}
    refusals = outcome.why[1] if outcome.why else outcome.refusals
    cited = [{"article": refusal.article, "text": words.say(refusal.text)} for refusal in refusals]
    if outcome.error:
        reply["error"] = words.say(outcome.error)
    elif outcome.refusals:
        reply["refusals"] = cited
    elif outcome.why:
        reply |= {"next": outcome.why[0].line, "why": cited}
    elif entry := outcome.entry:
        reply |= {"seq": entry.seq, "record": outcome.record, "entry": outcome.book_entry}
        reply |= {"irregular": entry.irregular is not None, "slips": slips}
        reply |= {"order": outcome.order} if outcome.order else {}
    reply |= {"notes": [words.say(note) for note in outcome.notes]} if outcome.notes else {}
    return reply | {"warnings": cite_all(words, outcome.cautions)}
