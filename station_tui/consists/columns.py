"""Finding a table's heading row, and what each of its columns holds."""

from itertools import islice

from msgspec import Struct

from station_tui.consists.contents import COUNT, COUNT_NAMES, text_of
from station_tui.formation.fields import OF_CAR, Field, name_key
from station_tui.formation.words import has_mark, read_marks
from station_tui.timetable.sheets import Row, Sheet

MOST_TITLE_ROWS = 40
ORDINAL = ("顺序", "position")
# An export shows the figures that came from the car tables under these, so that they do not come back as the car's own.
FROM_TABLES = {"tare_t": ("查表自重", "table tare"), "hc": ("查表换长", "table hc")}
_ORDINALS = frozenset((*ORDINAL, "序号", "顺位", "位次", "顺号", "seq", "order"))
_WORKED_OUT = frozenset(name_key(name) for names in FROM_TABLES.values() for name in names)
_MAY_REPEAT = ("type", "flags", "goods")


class Block(Struct):
    """The columns of one run of cars. A printed list may have two side by side."""

    fields: dict[int, Field] = {}
    ticks: dict[int, str] = {}  # headed by a mark, such as 关门车, and ticked for the cars that have it
    ordinal: int | None = None
    unused: dict[int, str] = {}
    names: dict[int, str] = {}

    def of(self, name: str) -> list[int]:
        return [x for x, field in self.fields.items() if field.name == name]


def names_the_type(cell: object) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and OF_CAR.get(name_key(cell)) is OF_CAR["type"]


def heading_row(sheet: Sheet) -> int | None:
    """Of the rows that name the type, the one that names most else: a title may say 车型 too."""

    def known(row: Row) -> int:
        return len({name_key(text_of(cell)[:40]) for cell in row.values()} & (OF_CAR.keys() | _ORDINALS | COUNT_NAMES))

    rows = {y: row for y, row in islice(sheet.rows.items(), MOST_TITLE_ROWS) if any(map(names_the_type, row.values()))}
    return max(rows, key=lambda y: known(rows[y]), default=None)


def _is_a_mark(heading: str) -> bool:
    return has_mark(heading) and not read_marks(heading)[2]


def blocks_of(row: Row) -> list[Block]:
    names = {x: text_of(cell)[:40].removeprefix("是否") for x, cell in sorted(row.items())}
    keys = [name_key(name) for name in names.values()]
    types = [key for key in keys if names_the_type(key)]
    blocks, is_repeated = [Block()], len(set(types)) < len(types)
    for (x, name), key, before in zip(names.items(), keys, [None, *keys], strict=False):
        if key == before and key:
            continue  # one heading merged over two columns
        if is_repeated and key == keys[0] and blocks[-1].of("type"):
            blocks.append(Block())
        block, field = blocks[-1], COUNT if key in COUNT_NAMES else OF_CAR.get(key)
        block.names[x] = key
        if (key in _ORDINALS or name == "#") and block.ordinal is None:
            block.ordinal = x
        elif field and (field.name in _MAY_REPEAT or not block.of(field.name)):
            block.fields[x] = field
        elif _is_a_mark(name):
            block.ticks[x] = name
        elif key not in _WORKED_OUT:
            block.unused[x] = name
    for block in blocks:
        if not block.of("flags"):  # then the marks are among the remarks
            block.fields |= dict.fromkeys(block.of("remark"), OF_CAR["flags"])
    return [block for block in blocks if block.of("type")] or blocks[:1]
