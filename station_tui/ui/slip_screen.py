"""The read-back: each slip in words, before it is printed or copied by hand."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from station_tui.books.train_journal import slip_label
from station_tui.printing.wording import Span
from station_tui.ui.base import DeskScreen
from station_tui.ui.widgets import Lines, Rows, padded, wrap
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


class SlipScreen(DeskScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("left,shift+tab", "turn(-1)"),
        Binding("right,tab", "turn(1)"),
        Binding("up", "scroll_slip(-1)"),
        Binding("down", "scroll_slip(1)"),
        Binding("p,P", "print"),
        Binding("r,R", "command('reprint')"),
        Binding("h,H", "command('by-hand')"),
    ]

    def __init__(self, slips: list[Slip]) -> None:
        super().__init__()
        self.slips, self._index = slips, 0
        self._title, self._paper, self._status, self._keys = Lines("title"), Rows(), Lines(), Lines("keys")

    def compose(self) -> ComposeResult:
        yield from (self._title, self._paper, self._status, self._keys)

    def turn_to(self, slip: Slip) -> None:
        self.slips += [slip] * (slip not in self.slips)
        self._index = self.slips.index(slip)

    def draw(self) -> None:
        host, words, slip = self.host, self.words, self.slips[self._index]
        worded = host.printing.press.word(slip)
        place = words("printing.title", slip=slip_label(slip), index=self._index + 1, count=len(self.slips))
        self._title.show(self.title_lines(f"{place}  {words(f'printing.paper-{worded.form.colour}')}"))
        inner = min(self.width - 8, 72)
        body = [Text()]
        for name, spans in worded.lines.items():
            for row in wrap(_line(spans), inner):
                centred = name in ("title", "notice") or worded.form.template == "path-ticket.typ"
                row.pad_left((inner - row.cell_len) // 2 if centred else 0)
                body.append(row)
            body += [Text()] * (len(worded.lines) < 7 or name == "title")
        marks = [*worded.stamps, *["演练"] * (host.practice is not None)]
        body += [Text("  ".join(f"【{mark}】" for mark in marks), "bold"), Text()]
        margin, paper = " " * ((self.width - inner - 4) // 2), f"{_INK} on {_PAPER[worded.form.colour]}"
        self._paper.show([Text(margin).append_text(Text("  ", paper) + padded(row, inner + 2)) for row in body])
        failed, news = host.printing.news.get(slip.serial, (False, None))
        status = [Text(words.say(news), self.palette.tone("refused" if failed else "done"))] if news else []
        if not host.desk.state.may_print(slip.serial):
            status = [Text(words("printing.spent"), self.palette.caution)]
        elif host.reply.outcome and slip in host.reply.outcome.slips:
            status += [Text(text, self.palette.caution) for tone, text in host.reply.texts(words) if tone == "caution"]
        self._status.show([row for line in status for row in wrap(line, self.width)])
        self._keys.show(self.key_lines("slip"))

    def action_turn(self, step: int) -> None:
        self._index = (self._index + step) % len(self.slips)
        self.draw()

    def action_scroll_slip(self, step: int) -> None:
        self._paper.scroll_by(step)

    def action_print(self) -> None:
        """Prints once, however long the key is held. Printing again is a reprint, with its own confirmation."""
        paper = self.host.desk.state.papers.get(self.slips[self._index].serial)
        if paper and not paper.prints:
            outcome = self.host.submit(f"print {paper.slip.serial}")
            if not outcome.ok:
                self.dismiss()
                return
        self.draw()

    def action_command(self, verb: str) -> None:
        serial = self.slips[self._index].serial
        self.host.back_to_desk()
        self.host.main.offer(f"{verb} {serial}" + " number=" * (verb == "by-hand"))
