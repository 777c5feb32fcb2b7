"""One day of the books: what was planned for it and what happened."""

from datetime import date, datetime, time

from msgspec.structs import replace

from station_tui.railway.time import ONE_DAY, on_day
from station_tui.railway.timetable import Schedule, Timetables
from station_tui.railway.trains import PASSENGER_CLASSES, TrainClass
from station_tui.rules.case import Case
from station_tui.rules.plan import planned_between
from station_tui.settings.station_file import Setup
from station_tui.timetable.actuals import Actuals, Visit
from station_tui.working.state import State


class Day:
    def __init__(
        self,
        day: date,
        setup: Setup,
        timetables: Timetables,
        actuals: Actuals,
        now: datetime,
        span: tuple[datetime, datetime] | None = None,
    ) -> None:
        """With `span`, that time takes the place of the day's."""
        self.date, self.station, self.actuals, self.now = day, setup.station, actuals, now
        self._numbers = setup.numbers
        self.sections = {section.to: section for section in setup.station.sections}
        self.closing_minute_counts = setup.station.day_ends != time(0)
        self.end = on_day(day if self.closing_minute_counts else day + ONE_DAY, setup.station.day_ends)
        self.start, self.end = span or (self.end - ONE_DAY, self.end)
        self.has_timetable = timetables.in_force(day) is not None
        # A train that was worked keeps the plan that it had, whatever has been imported since.
        worked = {visit.schedule.key: visit.schedule for visit in actuals.visits.values() if visit.schedule}
        case = Case(setup.station, setup.numbers, State(plan=worked | actuals.plan), now, 0)
        self.plan: list[Schedule] = planned_between(replace(case, timetables=timetables), self.start, self.end)

    def class_of(self, number: str, visit: Visit | None = None) -> TrainClass | None:
        return (visit.train_class if visit else None) or self._numbers.classify(number, self.date)

    def is_passenger(self, number: str, visit: Visit | None = None) -> bool:
        return self.class_of(number, visit) in PASSENGER_CLASSES
