"""Slips to PDF files. The journal has the slip before this is asked."""

from functools import cached_property
from pathlib import Path

from station_tui.journal.files import write_whole
from station_tui.messages import DeskError
from station_tui.printing.typesetter import typeset
from station_tui.printing.wording import Form, Worded, load_forms, standing_words, word_slip
from station_tui.railway.terms import SlipKind
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import Setup
from station_tui.working.things import Slip


class Press:
    def __init__(self, setup: Setup, folder: Path, practice: bool = False) -> None:
        self.setup, self._folder, self.practice = setup, folder, practice

    @cached_property
    def _forms(self) -> dict[str, Form]:
        try:
            return load_forms(self.setup.resources)
        except DeskError:
            return load_forms(Resources())  # it was reported when the desk opened; a slip is due all the same

    def word(self, slip: Slip) -> Worded:
        return word_slip(slip, self._forms)

    def plain_text(self, slip: Slip) -> str:
        """The words that stand, to be copied by hand."""
        worded = self.word(slip)
        lines = map(standing_words, worded.lines.values())
        return " / ".join([*filter(None, lines), *worded.stamps])

    def path(self, slip: Slip, reprint: int = 0) -> Path:
        return (self._folder / (f"{slip.serial}-{reprint}.pdf" if reprint else f"{slip.serial}.pdf")).absolute()

    def content(self, slip: Slip, reprint: int = 0) -> dict[str, object]:
        """What the template is given."""
        worded = self.word(slip)
        return {
            "size_mm": worded.form.size_mm,
            "copies": worded.form.copies,
            "fields": worded.fields,
            "lines": worded.lines,
            "stamps": worded.stamps,
            "shows_serial": "serial" in worded.lines,
            "reprint": reprint,
            "practice": self.practice,
            "a4": self.setup.station.printing.a4,
        }

    def render(self, slip: Slip, reprint: int = 0, *, as_png: bool = False) -> list[bytes]:
        template = self.word(slip).form.template
        return typeset(self.setup.resources, template, self.content(slip, reprint), as_png=as_png)

    def make(self, slip: Slip, reprint: int = 0) -> Path:
        path = self.path(slip, reprint)
        pdf = self.render(slip, reprint)[0]
        try:
            write_whole(path, pdf)
        except OSError as failure:
            raise DeskError("cannot-write", file=str(path), cause=failure.strerror or str(failure)) from None
        return path

    def warm_up(self) -> None:
        """Loads the typesetter, its font and its caches, so that the first slip of a shift is as quick as the rest."""
        self.render(Slip(SlipKind.PATH_TICKET, "0123456789", {}))
