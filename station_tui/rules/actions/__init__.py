"""For each verb: the movements to check, then the events to record."""

from station_tui.rules.actions import dispatching, orders, plan, receiving, registers, sections, slips, station, trains

__all__ = ["dispatching", "orders", "plan", "receiving", "registers", "sections", "slips", "station", "trains"]
