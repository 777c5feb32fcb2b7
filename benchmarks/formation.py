"""Checks lists of 200 cars, each with a number and load of its own. The yardstick is a frame at 60 a second."""

import statistics
import time

from msgspec.structs import replace

from station_tui.formation.cars import Consist
from station_tui.formation.check import check, is_lawful
from station_tui.formation.notation import read_cars, read_heading, spell_cars
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import load_car_tables

FRAME, ROUNDS = 1 / 60, 31
HEADING = read_heading("engines=HXD1,HXD1 banker=DF4B speed=80 gradient=6 track=2800 max-weight=20000")
MIXED = "C70*12; G70K*3 △2; C64K*4; P64K △8; C70*5; C70 cut-out; NX70*2 △6; P64K people; C70*10; C64K shifting;" * 5
WORST = "P64K △8 stove; G70K △1; C64K △6 shifting cut-out; P64K △7 people; P64K △4;" * 40


def listed(text):
    cars = read_cars(text)
    return Consist(HEADING, tuple(replace(c, number=str(4800000 + n), load_t=30 + n / 10) for n, c in enumerate(cars)))


def seconds(work, rounds=ROUNDS):
    def once():
        began = time.process_time()
        work()
        return time.process_time() - began

    return statistics.median(once() for _ in range(rounds))


def checking(_):
    tables, mixed, worst = load_car_tables(Resources()), listed(MIXED), listed(WORST)
    line = spell_cars(mixed.cars)
    yield "Formation check of a mixed list of 200 cars", "A frame", seconds(lambda: check(mixed, tables)), FRAME, 1
    yield "Of 200 cars that are all misplaced", "A frame", seconds(lambda: check(worst, tables)), FRAME, None
    yield "Reading the mixed list from its line", "A frame", seconds(lambda: read_cars(line)), FRAME, None
    yield "Whether the mixed list is lawful", "A frame", seconds(lambda: is_lawful(mixed, tables)), FRAME, None
    for name, consist in (("mixed", mixed), ("misplaced", worst)):
        mends = seconds(lambda consist=consist: [each.mend for each in check(consist, tables).findings], 3)
        yield f"The {name} list with every mend", "A frame", mends, FRAME, None
