"""For each verb: the movements to check, then the events to record."""

from station_tui.rules.actions import dispatching, orders, receiving, registers, sections, slips, station, trains

__all__ = ["dispatching", "orders", "receiving", "registers", "sections", "slips", "station", "trains"]
