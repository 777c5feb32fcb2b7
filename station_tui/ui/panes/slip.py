"""The read-back: each slip in words, before it is printed or copied by hand."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.books.train_journal import slip_label
from station_tui.printing.wording import Span
from station_tui.ui.kit.lines import Lines, Rows
from station_tui.ui.kit.text import padded, wrap
from station_tui.ui.panes.pane import Pane, key, scrolling
from station_tui.ui.session.requests import Offer
from station_tui.ui.session.session import Session
from station_tui.working.things import Slip

_PAPER = {"white": "#ffffff", "green": "#afffaf", "red": "#ffafaf"}
_INK = "#000000"


def _span(span: Span) -> Text:
    if span.struck:
        return Text(span.text or "  ", "strike #808080")
    return Text(f" {span.text or '    '} ", "bold underline") if span.filled else Text(span.text)


def _line(spans: list[Span]) -> Text:
    """Struck words are bracketed too: not every terminal can strike through, and they must not be read out."""
    line, struck = Text(), False
    for span in spans:
        line.append("〔×" if span.struck and not struck else "〕" if struck and not span.struck else "", "#808080")
        line.append_text(_span(span))
        struck = span.struck
    return line.append("〕" * struck, "#808080")


class SlipPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("p,P", "print", "print"),
        key("left,shift+tab", "turn(-1)", "other-slip", "←→"),
        key("right,tab", "turn(1)"),
        key("r,R", "command('reprint')", "reprint"),
        key("h,H", "command('by-hand')", "by-hand"),
        *scrolling(""),
    ]

    def __init__(self, session: Session, slips: Sequence[Slip]) -> None:
        super().__init__(session)
        self.slips, self._index = list(slips), 0
        self._paper, self._status = Rows(), Lines()
        session.printing.to_copy.clear()

    def compose(self) -> ComposeResult:
        yield from (self._paper, self._status)

    @property
    def title(self) -> str:
        words, slip = self.session.words, self.slips[self._index]
        place = words("printing.title", slip=slip_label(slip), index=self._index + 1, count=len(self.slips))
        return f"{place} {words(f'printing.paper-{self.session.printing.press.word(slip).form.colour}')}"

    def draw(self) -> None:
        session, words = self.session, self.session.words
        while session.printing.to_copy:
            slip = session.printing.to_copy.pop(0)
            self.slips += [slip] * (slip not in self.slips)
            self._index = self.slips.index(slip)
        slip, is_roomy = self.slips[self._index], self.room.height >= 20
        worded = session.printing.press.word(slip)
        inner = min(self.room.width - 4, 72)
        body = [Text()] * is_roomy
        for name, spans in worded.lines.items():
            for row in wrap(_line(spans), inner):
                centred = name in ("title", "notice") or worded.form.template == "path-ticket.typ"
                row.pad_left((inner - row.cell_len) // 2 if centred else 0)
                body.append(row)
            body += [Text()] * (is_roomy and (len(worded.lines) < 7 or name == "title"))
        marks = [*worded.stamps, *["演练"] * (session.practice is not None)]
        body += [Text("  ".join(f"【{mark}】" for mark in marks), "bold")] * bool(marks) + [Text()] * is_roomy
        margin, paper = " " * ((self.room.width - inner - 4) // 2), f"{_INK} on {_PAPER[worded.form.colour]}"
        self._paper.show([Text(margin).append_text(Text("  ", paper) + padded(row, inner + 2)) for row in body])
        failed, news = session.printing.news.get(slip.serial, (False, None))
        status = [Text(words.say(news), self.session.palette.tone("refused" if failed else "done"))] if news else []
        if not session.desk.state.may_print(slip.serial):
            status = [Text(words("printing.spent"), self.session.palette.caution)]
        elif session.reply.outcome and slip in session.reply.outcome.slips:
            status += [
                Text(text, self.session.palette.caution)
                for tone, text in session.reply.texts(words)
                if tone == "caution"
            ]
        if any(span.struck for spans in worded.lines.values() for span in spans):
            status.insert(0, Text(words("printing.struck"), session.palette.dim))
        self._status.show([row for line in status for row in wrap(line, self.room.width)])

    def action_turn(self, step: int) -> None:
        self._index = (self._index + step) % len(self.slips)

    def action_move(self, step: int) -> None:
        self._paper.scroll_by(step)

    def action_print(self) -> None:
        """Prints once, however long the key is held. Printing again is a reprint, with its own confirmation."""
        paper = self.session.desk.state.papers.get(self.slips[self._index].serial)
        if paper and not paper.prints and not self.session.submit(f"print {paper.slip.serial}").ok:
            self.action_close()

    def action_command(self, verb: str) -> None:
        self.session.ask(Offer(f"{verb} {self.slips[self._index].serial}" + " number=" * (verb == "by-hand")))
