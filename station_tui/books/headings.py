"""Column headings with several levels, laid out as merged cells."""

from msgspec import Struct

from station_tui.settings.catalogue import Catalogue


class HeaderCell(Struct):
    text: str
    x: int
    y: int
    width: int = 1
    height: int = 1


def heading(words: Catalogue, book: str, column: str) -> list[str]:
    key = f"column.{book}-{column}"
    return words(key if words.has(key) else f"column.{column}").split("|")


def merged_header(headings: list[list[str]]) -> list[HeaderCell]:
    depth = max(len(levels) for levels in headings)
    cells: list[HeaderCell] = []
    for y in range(depth):
        for x, levels in enumerate(headings):
            if y >= len(levels):
                continue
            if y < len(levels) - 1 and x and headings[x - 1][: y + 1] == levels[: y + 1]:
                cells[-1].width += 1
            else:
                cells.append(HeaderCell(levels[y], x, y, height=depth - y if y == len(levels) - 1 else 1))
    return cells
