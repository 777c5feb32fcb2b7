"""`station-tui dispatcher`, the only way into the dispatcher's package."""
