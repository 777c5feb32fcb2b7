"""Signals, articles and checklists, found by the words that an officer uses."""
