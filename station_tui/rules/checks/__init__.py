"""The rules, a file per subject. Their order here is the order in which an officer reads the refusals."""

# isort: off
from station_tui.rules.checks import control, high_speed, metro
from station_tui.rules.checks import occupancy, closures, block, phones, steps, authority, tracks, routes, timetable
from station_tui.rules.checks import shunting, vehicles, light_vehicles, mishaps, orders, registers, duty, reminders

__all__ = [
    "authority", "block", "closures", "control", "duty", "high_speed", "light_vehicles", "metro", "mishaps",
    "occupancy", "orders", "phones", "registers", "reminders", "routes", "shunting", "steps", "timetable",
    "tracks", "vehicles",
]  # fmt: skip
