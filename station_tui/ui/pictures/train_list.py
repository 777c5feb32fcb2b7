"""The trains in working with their next steps, the calls that wait, and the plan around now."""

from datetime import timedelta
from typing import TYPE_CHECKING

from msgspec import Struct
from rich.text import Text

from station_tui.books.rows import Row
from station_tui.commands.completion import verb_in
from station_tui.railway.messages import Words, msg
from station_tui.railway.places import station_name, track_name
from station_tui.railway.spelling import fold
from station_tui.railway.time import to_minute
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import PASSENGER_CLASSES, Direction
from station_tui.rules.alarms import minutes_overdue
from station_tui.rules.case import Case
from station_tui.rules.next_step import next_verb
from station_tui.rules.plan import minutes_late, still_due
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.kit.palette import Palette
from station_tui.ui.kit.text import padded, table
from station_tui.ui.pictures.panel import OnTrain, Panel, Target
from station_tui.ui.session.session import Session
from station_tui.working.state import Train

if TYPE_CHECKING:
    from station_tui.sync.call import Call

_COLUMNS = ("train", "from", "to", "track", "plan", "agreed", "left", "arrived", "departed", "next")
_BLANK = Text()
FOLD = "…"
_STILL_EXPECTED = timedelta(minutes=10)  # for so long a late train keeps a line of its own
_FROM_THE_JOURNAL = {
    "from": "in_from", "to": "out_to", "agreed": "in_agreed", "left": "in_left", "arrived": "in_actual",
    "departed": "out_actual",
}  # fmt: skip


class Item(Struct, frozen=True):
    name: str  # by which the cursor follows it
    train: Train | None = None
    call: "Call | None" = None
    schedule: Schedule | None = None
    folded: tuple[Schedule, ...] = ()  # calls whose time has passed, and that were not worked


class Sifting(Struct, frozen=True):
    """These hide only trains that are still to come: one in working is never out of sight, nor the picked one."""

    direction: Direction | None = None
    search: str = ""
    is_unfolded: bool = False
    picked: str | None = None


def list_items(case: Case, calls: "list[Call]", sifting: Sifting) -> list[Item]:
    by_train = {call.train: call for call in calls}
    items = [Item(t.number, t, by_train.pop(t.number, None), t.schedule) for t in case.state.trains.values()]
    items += [Item(name, call=call) for name, call in by_train.items()]
    due = [each for each in still_due(case, bool(sifting.search)) if each.train not in by_train]
    if sifting.search:
        return items + [item for each in due if is_found(case, item := Item(each.key, schedule=each), sifting.search)]
    shown = {each.key: each for each in due if sifting.direction in (None, each.travel(case.station))}
    if past := [each for each in shown.values() if each.until < to_minute(case.at) - _STILL_EXPECTED]:
        items.append(Item(FOLD, folded=tuple(past)))
    for each in () if sifting.is_unfolded else past:
        del shown[each.key]
    if sifting.picked not in (None, *shown, *(item.name for item in items)):
        shown |= {each.key: each for each in still_due(case, at_any_time=True) if each.key == sifting.picked}
    return items + [Item(each.key, schedule=each) for each in sorted(shown.values(), key=lambda each: each.at)]


def is_found(case: Case, item: Item, search: str) -> bool:
    names = [item.train.label if item.train else item.name if item.call else ""]
    if plan := item.schedule:
        names += [plan.train, plan.leaves_as or "", plan.origin_name, plan.to_name]
        names += [section.name for section in case.station.sections if section.to in (plan.origin, plan.to)]
    return fold(search) in fold(" ".join(names))


def resting_place(case: Case, items: list[Item], search: str = "") -> int:
    """The first train in working, else the next one due. Of those searched for, the best match nearest to now."""
    if search and (found := [i for i, item in enumerate(items) if not item.folded and is_found(case, item, search)]):

        def fit(index: int) -> tuple[bool, bool, timedelta]:
            train, plan = items[index].train, items[index].schedule
            is_exact = any(each and each.answers_to(search.upper()) for each in (train, plan))
            return not is_exact, not train, abs(plan.at - case.at) if plan else timedelta()

        return min(found, key=fit)
    now = to_minute(case.at)
    return next(
        (i for i, item in enumerate(items) if item.train or item.call or (item.schedule and item.schedule.at >= now)), 0
    )


def list_panel(session: Session, case: Case, items: list[Item], chosen: int, width: int, height: int) -> Panel:
    words, palette = session.words, session.palette
    shown = _in_sight(case, items, chosen, height - 1)
    columns = [name for name in _COLUMNS if name != "plan" or any(item.schedule for item in items)]
    cells = [{name: Text(" " * (name == "train") + words(f"list.{name}"), palette.dim) for name in columns}]
    for index in shown:
        row = _cells(session, case, items[index])
        cells.append(row | {"train": Text(">" if index == chosen else " ").append_text(row.get("train", _BLANK))})
    if not session.hints:
        columns.remove("next")
    for name, least in (("agreed", 100), ("departed", 76), ("left", 70)):
        if width < least and "plan" in columns:
            columns.remove(name)
    keep = max(row[name].cell_len for row in cells for name in ("train", "plan") if name in row)
    heading, *lines = table([[row.get(name, _BLANK) for name in columns] for row in cells], width, keep=max(keep, 8))
    for y, index in enumerate(shown):
        if past := items[index].folded:
            folded = words("list.folded", count=len(past), time=past[0].at)
            lines[y] = Text(">" if index == chosen else " ").append(folded, palette.dim)
        lines[y].style = palette.cursor if index == chosen else ""
    if hidden := len(items) - len(shown):
        more = Text(f" +{hidden}", palette.dim)
        heading = Text() + padded(heading, width - more.cell_len) + more

    def at(_: int, y: int) -> Target | None:
        return OnTrain(items[shown[y - 1]].name) if 0 < y <= len(shown) else None

    return Panel([heading, *(lines or [Text(" " + words("list.empty"), palette.dim)])], words("panel.trains"), at)


def _in_sight(case: Case, items: list[Item], chosen: int, rows: int) -> list[int]:
    """The cursor, then the trains in working, then the calls around the cursor, or else around now."""
    planned = range(sum(bool(item.train or item.call) for item in items), len(items))
    now = next((i for i in planned if (plan := items[i].schedule) and plan.at >= to_minute(case.at)), len(items))
    centre = chosen if chosen in planned else now

    def claim(index: int) -> tuple[bool, int, int]:
        rank = 0 if index not in planned else 1 if index == centre or (items[index].folded and rows > 3) else 2
        away = index - (centre if rank else chosen)
        return index != chosen, rank, away if away >= 0 else -2 * away

    return sorted(sorted(range(len(items)), key=claim)[: max(rows, 1)])


def _cells(session: Session, case: Case, item: Item) -> dict[str, Text]:
    words, palette = session.words, session.palette
    row = _planned_cells(case, item.schedule, item.train, words, palette) if item.schedule else {}
    if train := item.train:
        written = session.desk.books.ledger.books.rows.get(f"journal {train.visit}")
        row |= {name: cell for name, cell in _train_cells(case, train, written, words, palette).items() if cell}
        row["train"] = Text(train.label, f"bold {palette.train(case.is_passenger(train))}")
    elif item.call:
        verb = verb_in(item.call.line)
        step = Text(words("list.calling", step=msg(f"verb.{verb.name}") if verb else "?"), f"bold {palette.caution}")
        row = {"train": Text(item.name or "-"), "from": Text(words.say(item.call.caller)), "next": step}
    return row


def _planned_cells(
    case: Case, plan: Schedule, train: Train | None, words: Catalogue, palette: Palette
) -> dict[str, Text]:
    """What the plan says, dimmed until something is recorded in its place."""
    stop = "passes" if plan.passes else "starts" if not plan.arrives else "ends" if not plan.departs else "stops"
    times = Text(words(f"list.{stop}", time=plan.at, until=plan.until))
    if late := minutes_late(case, plan, train):
        times.append(f" {late:+d}", f"bold {palette.caution}")
    passenger = case.numbers.classify(plan.train, case.at.date()) in PASSENGER_CLASSES
    planned: dict[str, Words] = {
        "from": station_name(plan.origin) if plan.origin else plan.origin_name,
        "to": station_name(plan.to) if plan.to else plan.to_name,
        "track": track_name(plan.track) if plan.track else "",
        "next": msg("verb.accept" if plan.arrives else "verb.place"),
    }
    cells = {name: Text(words.say(text), palette.dim) for name, text in planned.items()}
    return cells | {"train": Text(plan.train, palette.train(passenger)), "plan": times}


def _train_cells(case: Case, train: Train, row: Row | None, words: Catalogue, palette: Palette) -> dict[str, Text]:
    def written(column: str) -> str:
        marks = [mark for mark in row.cells.get(column, ()) if not mark.struck] if row else []
        return words.say(marks[-1].text) if marks else ""

    texts = {name: written(column) for name, column in _FROM_THE_JOURNAL.items()}
    texts["agreed"] = texts["agreed"] or written("out_agreed")
    texts["track"] = case.station.track(train.track).label if train.track else ""
    step = Text(words(f"verb.{next_verb(case, train)}"), palette.accent)
    if late := minutes_overdue(case, train):
        step.append(f" {words('list.overdue', minutes=late)}", palette.alarm)
    return {name: Text(text) for name, text in texts.items()} | {"next": step}
