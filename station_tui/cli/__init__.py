"""The `station-tui` command."""

from station_tui.cli.app import main

__all__ = ["main"]
