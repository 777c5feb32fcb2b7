"""The command language: verbs, keys, parsing and completion. No I/O."""

# Importing them registers their verbs, in the order in which help lists them.
from station_tui.commands import dangers, equipment, plan, post, shunts, station, trains, yard

__all__ = ["dangers", "equipment", "plan", "post", "shunts", "station", "trains", "yard"]
