"""All the books: those that the journal fills, and the plan and the report, which are worked out when asked for."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta

from msgspec.structs import replace

from station_tui.books.cars import on_hand
from station_tui.books.rows import Mark, Row
from station_tui.railway.messages import Words, msg
from station_tui.railway.places import station_name, track_name
from station_tui.railway.station import Station
from station_tui.railway.time import book_day, on_day, to_minute
from station_tui.railway.timetable import Schedule
from station_tui.rules.amending import take
from station_tui.rules.plan import clashes
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import Setup
from station_tui.store.folder import DataFolder
from station_tui.store.layouts import names_of
from station_tui.store.ledger import Ledger
from station_tui.store.reading import WORKED_OUT, Reader
from station_tui.store.timetables import TimetableShelf
from station_tui.timetable.actuals import Visit, read_actuals
from station_tui.timetable.day import Day
from station_tui.timetable.punctuality import minutes_after
from station_tui.timetable.report import report_rows

MOST_PLAN_DAYS = 366


class Library(Reader):
    def __init__(
        self, folder: DataFolder, setup: Setup, clock: Callable[[], datetime], ledger: Ledger | None = None
    ) -> None:
        super().__init__(folder, setup.station.day_ends, ledger)
        self._setup, self._clock, self._folder = setup, clock, folder
        self._shelves = {id(setup.station): TimetableShelf(folder, setup.station)}
        today = names_of(setup.station)
        self._renamed = {
            id(each.station): Catalogue("zh", each.station, setup.resources)
            for each in self.ledger.layouts.named
            if names_of(each.station) != today
        }

    def station_on(self, day: date) -> Station:
        """As it was named at the close of that day."""
        then = self.ledger.layouts.at(on_day(day, self._setup.station.day_ends)) if self._renamed else None
        return then if then and id(then) in self._renamed else self._setup.station

    def _as_then(self, row: Row) -> Row:
        if not self._renamed:
            return row

        def as_then(mark: Mark) -> Mark:
            layouts = self.ledger.layouts
            words = self._renamed.get(id(layouts.of_entry(mark.seq) if mark.seq else layouts.at(row.at)))
            if words is None or isinstance(mark.text, str):
                return mark
            return replace(
                mark, text=msg("cell.either", zh=words.say(mark.text), en=words.in_language("en").say(mark.text))
            )

        return replace(row, cells={column: list(map(as_then, marks)) for column, marks in row.cells.items()})

    def day(self, day: date) -> Day:
        actuals, station = read_actuals(*self.around(day)), self.station_on(day)
        actuals.plan |= self.ledger.state.plan
        shelf = self._shelves.setdefault(id(station), TimetableShelf(self._folder, station))
        return Day(day, replace(self._setup, station=station), shelf.current(), actuals, self._clock())

    def days_of(self, book: str, first: date, last: date) -> list[date]:
        if book in WORKED_OUT and (last - first).days < MOST_PLAN_DAYS:
            return [first + timedelta(days=offset) for offset in range((last - first).days + 1)]
        return super().days_of(book, first, last)

    def rows_of(self, book: str, day: date) -> list[Row]:
        if book == "cars":
            return list(map(self._as_then, self._cars_on_hand(day)))
        if book not in ("plan", "report"):
            return super().rows_of(book, day)
        return list(map(self._as_then, (_plan_rows if book == "plan" else report_rows)(self.day(day))))

    def _cars_on_hand(self, day: date) -> list[Row]:
        """As that day of the books closes, or now if it has not."""
        ends = self.station_on(day).day_ends
        closes = on_day(day, ends if ends != time(0) else time(23, 59))
        state, pasts = self.around(day)
        for past in pasts:
            if past.version and to_minute(past.version.at) <= closes:
                take(state, past)
        return on_hand(state, min(closes, self._clock())) if self._clock() > closes - timedelta(days=1) else []


def _plan_rows(day: Day) -> list[Row]:
    visits = {visit.schedule.key: visit for visit in day.actuals.visits.values() if visit.schedule}
    clashing: dict[str, list[Words]] = {}
    for one, other in clashes(day.plan):
        clashing.setdefault(one.key, []).append(msg("report.clash", train=other.train))
        clashing.setdefault(other.key, []).append(msg("report.clash", train=one.train))
    own = [each for each in day.plan if book_day(each.at, day.station.day_ends) == day.date]
    return [_plan_row(each, visits.get(each.key), clashing.get(each.key, [])) for each in own]


def _plan_row(plan: Schedule, visit: Visit | None, clashing: list[Words]) -> Row:
    def timed(planned: datetime | None, due: datetime | None) -> list[Mark]:
        old = [Mark(f"{due:%H:%M}", 0, struck=True)] if due and due != planned else []
        return old + ([Mark(f"{planned:%H:%M}", 0)] if planned else [])

    stop = "passes" if plan.passes else "starts" if not plan.arrives else "ends" if not plan.departs else "stops"
    marks = {"cancelled": plan.cancelled, "extra": plan.extra, "changed": plan.changed and not plan.cancelled}
    status: list[Words] = [msg(f"report.{name}") for name, applies in marks.items() if applies]
    if visit:
        actual, due = (visit.departed, plan.due_departs) if visit.departed else (visit.arrived, plan.due_arrives)
        status += [f"{actual:%H:%M} {minutes_after(actual, due):+d}"] if actual and due else []
    texts: dict[str, list[Words]] = {
        "train": ["/".join(filter(None, (plan.train, plan.leaves_as)))],
        "origin": [station_name(plan.origin) if plan.origin else plan.origin_name],
        "to": [station_name(plan.to) if plan.to else plan.to_name],
        "stop": [msg(f"report.{stop}")],
        "track": [track_name(plan.track) if plan.track else ""],
        "status": status,
        "remarks": [*clashing, plan.note],
    }
    cells = {column: [Mark(text, 0) for text in each if text] for column, each in texts.items()}
    cells |= {"arrives": timed(plan.arrives, plan.due_arrives), "departs": timed(plan.departs, plan.due_departs)}
    return Row("plan", plan.key, plan.at, 0, cells, irregular=bool(clashing))
