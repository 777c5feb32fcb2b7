"""Widgets, colours and keyboard handling that know nothing of railways."""
