"""Slips to PDF files. The journal has the slip before this is asked."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from station_tui.journal.files import is_held_open, write_whole
from station_tui.printing.job import SHEETS, Sheet, Size
from station_tui.printing.typesetter import typeset
from station_tui.printing.wording import Form, Worded, load_forms, standing_words, word_blank, word_slip
from station_tui.railway.messages import DeskError
from station_tui.railway.terms import SlipKind
from station_tui.settings.resources import SHIPPED, Resources
from station_tui.settings.station_file import Setup
from station_tui.working.things import Slip

_WIDEST_ON_A5 = 134  # mm, upright and with its cut marks


class Press:
    def __init__(self, setup: Setup, folder: Path, practice: bool = False) -> None:
        self.setup, self._folder, self.practice = setup, folder, practice
        self.jobs = folder.with_name("printing")
        settings = setup.station.printing
        self.sheet: Sheet | None = next(
            (each for each in SHEETS if each == settings.paper), "a4" if settings.a4 else None
        )
        # A station's own copy of the shared template may be older than A5.
        self.knows_a5 = setup.resources.path("forms/slip.typ") == SHIPPED / "forms/slip.typ"

    @cached_property
    def forms(self) -> dict[str, Form]:
        try:
            return load_forms(self.setup.resources)
        except DeskError:
            return load_forms(Resources())  # it was reported when the desk opened; a slip is due all the same

    def word(self, slip: Slip) -> Worded:
        return word_slip(slip, self.forms)

    def plain_text(self, slip: Slip) -> str:
        """The words that stand, to be copied by hand."""
        worded = self.word(slip)
        lines = map(standing_words, worded.lines.values())
        return " / ".join([*filter(None, lines), *worded.stamps])

    def path(self, slip: Slip, reprint: int = 0) -> Path:
        return (self._folder / (f"{slip.serial}-{reprint}.pdf" if reprint else f"{slip.serial}.pdf")).absolute()

    def content(self, slip: Slip, reprint: int = 0) -> dict[str, object]:
        """What the template is given."""
        return self._content(self.word(slip), reprint, None)

    def on_sheet(self, sheet: Sheet | None) -> dict[str, object]:
        sheet = sheet or self.sheet
        return {"a4": sheet is not None, "sheet": sheet}

    def page_of(self, size: Size, sheet: Sheet | None) -> Size:
        if sheet == "a5" and size[0] > _WIDEST_ON_A5:
            return SHEETS[sheet][1], SHEETS[sheet][0]
        return SHEETS[sheet] if sheet else size

    def _content(self, worded: Worded, reprint: int, sheet: Sheet | None) -> dict[str, object]:
        return self.on_sheet(sheet) | {
            "size_mm": worded.form.size_mm,
            "copies": worded.form.copies,
            "fields": worded.fields,
            "lines": worded.lines,
            "stamps": worded.stamps,
            "shows_serial": "serial" in worded.lines,
            "reprint": reprint,
            "practice": self.practice,
        }

    def render(self, slip: Slip, reprint: int = 0, *, as_png: bool = False, sheet: Sheet | None = None) -> list[bytes]:
        worded = self.word(slip)
        return typeset(self.setup.resources, worded.form.template, self._content(worded, reprint, sheet), as_png=as_png)

    def blank(self, name: str) -> Callable[[Sheet | None, bool], list[bytes]]:
        """A sheet of A4 with two of that form, or one that is tall: nothing filled in and nothing struck out."""
        worded = word_blank(self.forms[name])
        count = 2 if worded.form.size_mm[1] < SHEETS["a4"][1] / 2 else 1
        content = self._content(worded, 0, "a4") | {"copies": (worded.form.copies * 2)[:count]}
        return lambda _, as_png: typeset(self.setup.resources, worded.form.template, content, as_png=as_png)

    def make(self, slip: Slip, reprint: int = 0) -> Path:
        path = self.path(slip, reprint)
        pdf = self.render(slip, reprint)[0]
        try:
            if not is_held_open(path):  # in a viewer, which then shows this very slip
                write_whole(path, pdf)
        except OSError as failure:
            raise DeskError("cannot-write", file=str(path), cause=failure.strerror or str(failure)) from None
        return path

    def warm_up(self) -> None:
        """Loads the typesetter, its font and its caches, so that the first slip of a shift is as quick as the rest."""
        self.render(Slip(SlipKind.PATH_TICKET, "0123456789", {}))
