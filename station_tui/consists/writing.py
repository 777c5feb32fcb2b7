"""A list as 运统1 on paper, and as xlsx, csv or json that read back the same."""

import csv
import io
import json
from dataclasses import dataclass
from pathlib import Path

import msgspec

from station_tui.consists import summary
from station_tui.consists.columns import FROM_TABLES, ORDINAL
from station_tui.consists.reading import NEEDS_APOSTROPHE
from station_tui.formation.cars import Car, Consist
from station_tui.formation.check import Report
from station_tui.formation.fields import CAR_FIELDS, HEADING_FIELDS, NO_TYPE, Field, figure
from station_tui.formation.tables import CarTables
from station_tui.formation.train import train_of
from station_tui.formation.words import printed_marks
from station_tui.journal.files import disk_cause, free_name, write_whole
from station_tui.printing.job import SHEETS
from station_tui.printing.typesetter import typeset
from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources

FORMATS = ("pdf", "xlsx", "csv", "json")
_ON_PAPER = {
    "type": 9, "number": 9, "tare_t": 6, "hc": 5, "load_t": 6, "destination": 9, "cargo": 11, "origin": 9,
    "tarpaulins": 5, "consignee": 12, "flags": 16,
}  # fmt: skip
_ONLY_IF_USED = ("axle_t", "max_kmh", "handbrake")
_FIGURES = ("tare_t", "hc", "load_t", "axle_t", "max_kmh", "tarpaulins")
_FIELDS = {field.name: field for field in CAR_FIELDS}
Cell = str | float


def cell_of(car: Car, field: Field, chinese: bool) -> str:
    """The goods stand among the marks."""
    if field.name == "flags":
        return printed_marks(car, chinese)
    return field.text_in(car, chinese) or (NO_TYPE if field.name == "type" else "")


@dataclass(frozen=True)
class Document:
    consist: Consist
    report: Report
    tables: CarTables
    words: Catalogue
    resources: Resources
    train: str = ""
    station: str = ""
    made: str = ""
    practice: bool = False

    @property
    def _chinese(self) -> bool:
        return self.words.language == "zh"

    @property
    def title(self) -> str:
        title = self.words("consist.title")
        return self.words("cell.practice-title", title=title) if self.practice else title

    def _heading(self) -> list[tuple[str, str]]:
        pairs = [
            (field.key(self._chinese), field.text_in(self.consist.heading, self._chinese)) for field in HEADING_FIELDS
        ]
        return [(name, text) for name, text in [(self.words("consist.train"), self.train), *pairs] if text]

    def _table(self) -> list[list[Cell]]:
        chinese, cars = self._chinese, self.consist.cars
        fields = [field for field in CAR_FIELDS if field.name != "goods"]
        fields = [f for f in fields if f.name not in _ONLY_IF_USED or any(getattr(car, f.name) for car in cars)]
        worked_out = [names[not chinese] for names in FROM_TABLES.values()]
        rows: list[list[Cell]] = [[ORDINAL[not chinese], *(field.key(chinese) for field in fields), *worked_out]]
        for position, (car, vehicle) in enumerate(
            zip(cars, train_of(self.consist, self.tables).vehicles, strict=True), 1
        ):
            texts = [(field, cell_of(car, field, chinese)) for field in fields]
            cells: list[Cell] = [float(text) if text and field.name in _FIGURES else text for field, text in texts]
            rows.append([position, *cells, "" if car.tare_t else vehicle.tare_t or "", "" if car.hc else vehicle.hc])
        return rows

    def _rows(self) -> tuple[list[list[Cell]], int]:
        """With the index of the table's heading."""
        above: list[list[Cell]] = [[self.title], *(list[Cell](pair) for pair in self._heading()), []]
        return [*above, *self._table()], len(above)

    def csv(self) -> bytes:
        def plain(cell: Cell) -> str:
            return figure(cell) if not isinstance(cell, str) else "'" + cell if NEEDS_APOSTROPHE.match(cell) else cell

        text = io.StringIO()
        csv.writer(text).writerows(map(plain, row) for row in self._rows()[0])
        return text.getvalue().encode("utf-8-sig")  # without the mark Excel reads it in the local code page

    def xlsx(self) -> bytes:
        import xlsxwriter

        rows, top = self._rows()
        with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as workbook:
            sheet = workbook.add_worksheet(self.words("consist.title"))
            boxed, bold = workbook.add_format({"border": 1, "text_wrap": True}), workbook.add_format({"bold": True})
            head = workbook.add_format({"border": 1, "bold": True, "align": "center", "bg_color": "#F2F2F2"})
            for y, row in enumerate(rows):
                look = boxed if y > top else head if y == top else None if y else bold
                for x, cell in enumerate(row):
                    if not isinstance(cell, str):
                        sheet.write_number(y, x, cell, look)
                    elif cell.startswith("<r>"):  # XlsxWriter takes it for its own markup, unless it comes in pieces
                        sheet.write_rich_string(y, x, cell[0], cell[1], cell[2:], boxed)
                    else:
                        sheet.write_string(y, x, cell, look)
            sheet.set_column(0, len(rows[top]), 12)
            sheet.freeze_panes(top + 1, 0)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(top)
        return data.getvalue()

    def json(self) -> bytes:
        heading = msgspec.to_builtins(self.consist.heading)
        train: dict[str, object] = {"number": self.train} if self.train else {}
        train |= {"class": heading.pop("kind", self.consist.heading.kind), "engines": [], **heading}
        cars = [{"type": NO_TYPE} | msgspec.to_builtins(car) for car in self.consist.cars]
        listed = ",\n".join(f"  {json.dumps(car, ensure_ascii=False)}" for car in cars)
        return f'{{"train": {json.dumps(train, ensure_ascii=False)},\n "cars": [\n{listed}\n]}}\n'.encode()

    def _printed_rows(self) -> list[list[str]]:
        rows, chinese = [], self._chinese
        for position, vehicle in enumerate(train_of(self.consist, self.tables).vehicles, 1):
            car, cells = vehicle.car, {name: cell_of(vehicle.car, _FIELDS[name], chinese) for name in _ON_PAPER}
            cells |= {"tare_t": f"{vehicle.tare_t:.1f}" if vehicle.tare_t else "", "hc": f"{vehicle.hc:.1f}"}
            more = [
                f"{f.key(chinese)}{' ' * (not chinese)}{text}"
                for f in map(_FIELDS.__getitem__, _ONLY_IF_USED)
                if (text := f.text_in(car, chinese))
            ]
            cells["flags"] = " ".join(filter(None, (cells["flags"], *more, car.remark)))
            rows.append([str(position), *cells.values()])
        return rows

    def pages(self, as_png: bool = False) -> list[bytes]:
        words = self.words
        findings = [summary.cited(finding, words) for finding in self.report.findings]
        content = {
            "title": self.title,
            "station": self.station,
            "period": self.made,
            "language": words.language,
            "size_mm": SHEETS["a4"],
            "font_pt": 8.5,
            "heading": self._heading(),
            "widths": [5, *_ON_PAPER.values()],
            "labels": [words("consist.position"), *(words(f"consist.printed-{name}") for name in _ON_PAPER)],
            "rows": self._printed_rows(),
            "totals": words.say(summary.totals(self.report)),
            "findings": [words.say(summary.verdict(self.report)), *findings] if findings else [],
            "signatures": [words("consist.signed-station"), words("consist.signed-driver")],
        }
        return typeset(self.resources, "consist.typ", content, as_png=as_png)

    def pdf(self) -> bytes:
        return self.pages()[0]

    def save(self, path: Path) -> Path:
        """In the format that its name ends with."""
        writers = {"pdf": self.pdf, "xlsx": self.xlsx, "csv": self.csv, "json": self.json}
        if (writer := writers.get(path.suffix[1:].lower())) is None:
            raise DeskError("list-format", file=str(path), known=FORMATS)
        try:
            write_whole(path := free_name(path.resolve()), writer())
        except OSError as failure:
            raise DeskError("cannot-write", file=str(path), cause=disk_cause(failure)) from None
        return path
