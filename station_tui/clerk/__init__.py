"""The desk's work around a command: opening, weighing a correction, and writing entries."""
