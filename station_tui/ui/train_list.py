"""The live trains with their next steps, and any practice calls that are waiting."""

from typing import TYPE_CHECKING

from msgspec import Struct
from rich.text import Text

from station_tui.books.rows import Row
from station_tui.catalogue import Catalogue
from station_tui.commands.completion import verb_in
from station_tui.messages import msg
from station_tui.rules.alarms import minutes_overdue
from station_tui.rules.case import Case
from station_tui.rules.next_step import next_verb, progress
from station_tui.ui.diagram import Diagram
from station_tui.ui.palette import Palette
from station_tui.ui.widgets import table
from station_tui.working.state import Train

if TYPE_CHECKING:
    from station_tui.drill.neighbours import Call

_COLUMNS = ("train", "from", "to", "track", "agreed", "left", "arrived", "departed", "next")
_FROM_THE_JOURNAL = ("in_agreed", "in_left", "in_actual", "out_actual")


class Item(Struct, frozen=True):
    name: str  # by which the cursor follows it
    train: Train | None
    call: "Call | None"


def list_items(case: Case, calls: "list[Call]") -> list[Item]:
    by_train = {call.train: call for call in calls}
    items = [Item(train.number, train, by_train.pop(train.number, None)) for train in case.state.trains.values()]
    return items + [Item(name, None, call) for name, call in by_train.items()]


def list_lines(
    case: Case, items: list[Item], chosen: int, rows: dict[str, Row], words: Catalogue, palette: Palette, width: int
) -> list[Text]:
    diagram = Diagram(case, words, palette)
    cells = [[Text(" " * (name == "train") + words(f"list.{name}"), palette.dim) for name in _COLUMNS]]
    for index, item in enumerate(items):
        pointer = Text(">" if index == chosen else " ", "bold")
        if train := item.train:
            name = pointer + Text().append(train.label, diagram.colour(train))
            cells.append([name, *_train_cells(case, item, train, rows.get(f"journal {train.visit}"), words, palette)])
        elif item.call and (verb := verb_in(item.call.line)):
            step = Text(words("list.calling", step=msg(f"verb.{verb.name}")), f"bold {palette.caution}")
            cells.append([pointer + Text(item.name or "-"), Text(words.say(item.call.caller)), *[Text()] * 6, step])
    longest = max(row[0].cell_len for row in cells)
    lines = table(cells, width, keep=max(longest, 8))
    return lines if items else [*lines, Text(" " + words("list.empty"), palette.dim)]


def _train_cells(
    case: Case, item: Item, train: Train, row: Row | None, words: Catalogue, palette: Palette
) -> list[Text]:
    def written(column: str) -> str:
        marks = [mark for mark in row.cells.get(column, ()) if not mark.struck] if row else []
        return words.say(marks[-1].text) if marks else ""

    times = [written(column) for column in _FROM_THE_JOURNAL]
    times[0] = times[0] or written("out_agreed")
    track = case.station.track(train.track).label if train.track else ""
    step = Text(words(f"verb.{next_verb(case, train)}"), palette.accent)
    if late := minutes_overdue(case, train):
        step.append(f" {words('list.overdue', minutes=late)}", palette.alarm)
    return [Text(text) for text in (written("in_from"), written("out_to"), track, *times)] + [step]


def progress_line(case: Case, train: Train, words: Catalogue, palette: Palette) -> Text:
    line, upcoming = Text(f" {train.label} ", "bold"), next_verb(case, train)
    for verb, done in progress(case, train):
        name = words(f"verb.{verb}")
        if done:
            line.append(f" {words('list.done', step=name)}", f"not bold {palette.good}")
        elif verb == upcoming:
            line.append(f" [{name}]", palette.accent)
        else:
            line.append(f" {name}", f"not bold {palette.dim}")
    return line
