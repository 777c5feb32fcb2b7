"""Fitting Rich `Text` to a width."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Span, Text

_OPENING = "（「“第"
_CLOSING = "，。；：、！？）」”"


def wrap(text: Text, width: int, indent: int = 0) -> list[Text]:
    """Breaks between Chinese characters and at spaces, so never inside a train number that fits."""
    lines: list[Text] = []
    for paragraph in text.split("\n", allow_blank=True):
        plain, start = paragraph.plain, 0
        while True:
            margin = indent if start else 0
            end = _break_point(plain, start, max(width - margin, 2))
            lines.append(Text(" " * margin) + paragraph[start:end] if margin else paragraph[start:end])
            start = end + (len(plain[end:]) - len(plain[end:].lstrip(" ")))
            if start >= len(plain):
                break
    return lines


def _break_point(plain: str, start: int, width: int) -> int:
    used, end = 0, start
    while end < len(plain) and used + (size := cell_len(plain[end])) <= width:
        used, end = used + size, end + 1
    if end == len(plain):
        return end
    for point in range(end, start, -1):
        before, after = plain[point - 1], plain[point]
        if after in _CLOSING or before in _OPENING or (before.isdigit() and after in "条号次道"):
            continue
        if " " in (before, after) or cell_len(before) == 2 or cell_len(after) == 2:
            return point
    return max(end, start + 1)


def padded(text: Text, width: int) -> Text:
    fitted = text.copy()
    fitted.truncate(max(width, 1), overflow="ellipsis", pad=True)
    return fitted


def table(rows: Sequence[Sequence[Text]], width: int, keep: int = 12) -> list[Text]:
    """Columns up to `keep` cells wide are never cut; wider ones share what is left."""
    widths = [max(cell_len(cell.plain) for cell in column) for column in zip(*rows, strict=True)]
    gap = 2 if sum(widths) + 2 * len(widths) <= width else 1
    while sum(widths) + gap * (len(widths) - 1) > width and max(widths) > keep:
        widths[widths.index(max(widths))] = max(min(max(widths) - 1, width), keep)
    return [side_by_side(row, widths, gap) for row in rows]


def side_by_side(cells: Sequence[Text], widths: Sequence[int], gap: int) -> Text:
    """Builds the line in one go, as joining padded copies takes several times as long."""
    plain, spans = "", []
    for cell, width in zip(cells, widths, strict=True):
        fitted = cell if cell_len(cell.plain) <= width else padded(cell, width)
        text = fitted.plain + " " * (width - cell_len(fitted.plain))
        spans += [Span(len(plain), len(plain) + len(text), fitted.style)] if fitted.style else []
        spans += [span.move(len(plain)) for span in fitted.spans]
        plain += text + " " * gap
    return Text(plain[: len(plain) - gap], spans=spans)


def wrapped(paragraphs: Sequence[Text], width: int, indent: int = 2) -> list[Text]:
    return [row for paragraph in paragraphs for row in wrap(paragraph, width, indent)]


def flow(parts: Sequence[Text], width: int, gap: int = 1) -> list[Text]:
    """Whole parts to a row, so that a train number is never cut."""
    rows: list[Text] = []
    for part in parts:
        if rows and rows[-1].cell_len + gap + part.cell_len <= width:
            rows[-1].append(" " * gap).append_text(part)
        else:
            rows += [Text().append_text(row) for row in (wrap(part, width) if part.cell_len > width else [part])]
    return rows


def with_more(lines: Sequence[Text], most: int, more: Text, width: int) -> list[Text]:
    """The first lines, ending in a sign of the rest."""
    return [*lines[: most - 1], Text() + padded(lines[most - 1], width - more.cell_len) + more]
