"""Importing timetables, and what is drawn and counted from plan and actual working."""
