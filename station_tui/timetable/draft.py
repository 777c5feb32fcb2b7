"""A station file drafted from a diagram. What a diagram cannot tell gets the most restrictive value, and a mark."""

import json
import math
from collections import Counter
from statistics import median

from station_tui.railway.timetable import Booking
from station_tui.railway.trains import Direction, direction_of, opposite
from station_tui.settings.station_file import DRAFT_MARK

FURTHEST_MINUTES = 120


def draft_station(name: str, bookings: list[Booking], language: str) -> str:
    lines = [
        "# Drafted from a timetable. Check each marked line against the station's own rules, then take its mark off.",
        "# 由运行图生成的草稿。请对照《站细》核对每个带标记的行，然后删去标记。",
        "[station]",
        _marked('code = "ST"'),
        f"name = {_quoted(name)}",
        'rulebook = "conventional"',
        f'language = "{language}"',
    ]
    for index, (neighbour, (direction, minutes)) in enumerate(_neighbours(bookings).items(), 1):
        running = f"running_minutes = {minutes or 10}"
        lines += [
            "\n[[sections]]",
            _marked(f'to = "S{index}"'),
            f"name = {_quoted(neighbour)}",
            f'direction = "{direction}"',
            _marked("lines = 1"),
            _marked('block = "semi-automatic"') + ": automatic, automatic-station, semi-automatic",
            running if minutes else _marked(running),
            _marked("electrified = true"),
        ]
    used = sorted({booking.track for booking in bookings if booking.track and booking.track < 1000})
    for number in used or range(1, 5):
        lines += ["\n[[tracks]]", f"number = {number}" if used else _marked(f"number = {number}")]
        lines += map(_marked, ("length_m = 850", f"main = {json.dumps(number <= 2)}", "passenger = true"))
    return "\n".join(lines) + "\n"


def _marked(line: str) -> str:
    return f"{line:<26} {DRAFT_MARK}"


def _quoted(text: str) -> str:
    return json.dumps(text[:100], ensure_ascii=False)


def _neighbours(bookings: list[Booking]) -> dict[str, tuple[Direction, int | None]]:
    """Each one's direction, by the numbers of most of its trains, and its usual running time."""
    votes: dict[str, Counter[Direction]] = {}
    runs: dict[str, list[int]] = {}
    for booking in bookings:
        leaving, coming = direction_of(booking.leaves_as or booking.numbers[0]), direction_of(booking.numbers[0])
        sides = (
            (booking.to, leaving, booking.departs, booking.reaches),
            (booking.origin, opposite(coming), booking.left, booking.arrives),
        )
        for names, direction, start, end in sides:
            if names:
                votes.setdefault(names[0], Counter())[direction] += 1
                if len(names) == 1 and start is not None and end is not None:
                    runs.setdefault(names[0], []).append(end - start)
    found = {
        name: (counted.most_common(1)[0][0], min(math.ceil(median(runs[name]) / 60), 1440) if name in runs else None)
        for name, counted in sorted(votes.items(), key=lambda item: -item[1].total())
    }
    # A stray row can make a station half a day away look like the next one.
    near = {name: facts for name, facts in found.items() if (facts[1] or 0) <= FURTHEST_MINUTES}
    return near or {"?": ("down", None)}
