"""Decides a command: refusals with their articles, or events. No I/O."""
