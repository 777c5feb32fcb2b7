"""Giving a drill's roles to the sections and trains of a real station. The seed decides."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import product
from random import Random

from msgspec import Struct

from station_tui.drill.drill_file import DrillFile, SectionRole, TrainRole, Wording
from station_tui.railway.station import Section, Station
from station_tui.railway.time import on_day
from station_tui.railway.timetable import Schedule, Timetables
from station_tui.railway.trains import PASSENGER_CLASSES, Direction, NumberTable, direction_of, opposite
from station_tui.settings.station_file import Setup

_BLANK = re.compile(r"\{([\w.+]+)\}")
_SECTION_CHOICES = 6
_BEFORE_THE_FIRST_TRAIN = timedelta(minutes=5)


class Cast(Struct):
    seed: int
    start: datetime
    sections: dict[str, Section]
    trains: dict[str, str]
    booked: dict[str, Schedule]
    first_order: int
    first_record: int
    siding: int
    known: dict[str, str] = {}  # what the officer's own entries have settled

    def fill(self, text: str, now: datetime, spoken: bool = False) -> str:
        """In speech a section is its name; in a command, its code."""
        values = self.trains | {f"N{n}": str(self.first_order + n) for n in range(1, 10)} | self.known
        values["siding"] = str(self.siding)
        for role, section in self.sections.items():
            values[role] = section.name if spoken else section.to
            values |= {f"{role}.out": section.direction, f"{role}.in": opposite(section.direction)}

        def value(blank: re.Match[str]) -> str:
            if re.fullmatch(r"\+\d{1,4}", blank[1], re.ASCII):
                return f"{now + timedelta(minutes=int(blank[1])):%H:%M}"
            return values.get(blank[1], blank[0])

        return _BLANK.sub(value, text)

    def speak(self, text: Wording, now: datetime) -> Wording:
        return (
            self.fill(text, now, True)
            if isinstance(text, str)
            else (self.fill(text[0], now, True), self.fill(text[1], now, True))
        )


def casts(drill: DrillFile, setup: Setup, timetables: Timetables | None, seed: int, day: date) -> Iterator[Cast]:
    """Best first: with the timetable's trains, then with invented ones."""
    chance = Random(seed)
    choices = list(_section_choices(drill, setup.station))
    chance.shuffle(choices)
    calls = sorted(timetables.on(day), key=lambda call: call.at) if timetables else []
    start = on_day(day, time.fromisoformat(drill.start)) + timedelta(minutes=chance.randrange(10))
    siding = max(setup.station.tracks, key=lambda track: (not track.receiving, not track.main, track.number)).number
    for pool, sections in product([calls, calls, []] if calls else [[]], choices[:_SECTION_CHOICES]):
        cast = Cast(seed, start, sections, {}, {}, chance.randrange(1, 60), chance.randrange(5, 60), siding)
        for name, role in drill.trains.items():
            _cast_train(cast, name, role, pool, setup.numbers, chance)
        if cast.booked:
            first = min(call.at for call in cast.booked.values())
            cast.start = first.replace(second=0) - _longest_run(cast) - _BEFORE_THE_FIRST_TRAIN
        yield cast


def _fits(section: Section, role: SectionRole) -> bool:
    return (
        role.lines in (None, section.lines)
        and role.direction in (None, section.direction)
        and (not role.blocks or section.block in role.blocks)
        and role.depot == section.depot
    )


def _section_choices(drill: DrillFile, station: Station) -> Iterator[dict[str, Section]]:
    """At a terminus the way out is the way in."""
    fitting = [
        [section for section in station.sections if _fits(section, role)][:8] for role in drill.sections.values()
    ]
    for sections in product(*fitting):
        choice = dict(zip(drill.sections, sections, strict=True))
        facing = [(choice[name], choice[role.opposite]) for name, role in drill.sections.items() if role.opposite]
        apart = len({section.to for section in sections}) == len(sections)
        if (station.is_terminus and drill.turns_back) or (
            apart and all(one.direction != other.direction for one, other in facing)
        ):
            yield choice


def _longest_run(cast: Cast) -> timedelta:
    return timedelta(minutes=max(section.running_minutes for section in cast.sections.values()))


def _cast_train(
    cast: Cast, name: str, role: TrainRole, calls: list[Schedule], numbers: NumberTable, chance: Random
) -> None:
    origin, to = (cast.sections[each] if each else None for each in (role.origin, role.to))
    day = cast.start.date()
    free_from = max((call.until + 3 * _longest_run(cast) for call in cast.booked.values()), default=None)
    fitting = [
        call
        for call in calls
        if (not origin or call.origin == origin.to) and (not to or call.to == to.to)
        and call.train not in cast.trains.values() and not call.leaves_as
        and role.kind in (None, numbers.classify(call.train, day))
        and not (role.booked and free_from and call.at < free_from)
    ]  # fmt: skip
    if fitting:
        # The first is drawn from the earlier half of the day, so that others can follow it.
        call = fitting[0] if role.booked and free_from else chance.choice(fitting[: len(fitting) // 2 + 1])
        cast.trains[name] = call.train
        cast.booked |= {name: call} if role.booked and origin and to else {}
        return
    section = to or origin
    assert section
    travel = origin.travel(outbound=False) if origin else section.travel(outbound=True)
    drawn = (_invent(role, travel, numbers, day, chance) for _ in range(100))
    cast.trains[name] = next((number for number in drawn if number not in cast.trains.values()), "1")


def _invent(role: TrainRole, travel: Direction, numbers: NumberTable, day: date, chance: Random) -> str:
    rules = [rule for scheme in numbers.schemes if scheme.starts and scheme.starts <= day for rule in scheme.rules]
    wanted = (role.kind or "freight", *reversed(PASSENGER_CLASSES))
    rule = next((rule for kind in wanted for rule in rules if rule.kind == kind), None)
    letter = rule.letters[0] if rule and rule.letters else ""
    first, last = rule.ranges[0] if rule and rule.ranges and not letter else (101, 998)
    first = 1001 if first == 1 else first
    number = chance.randrange(first, max(min(last, first + 800), first + 1))
    return f"{letter}{number + (direction_of(str(number)) != travel)}"
