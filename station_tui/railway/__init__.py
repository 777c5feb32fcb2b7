"""Stations, train numbers and railway time. No I/O."""
