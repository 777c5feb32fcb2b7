"""Exchanging signed journal files through a folder, and comparing the two ends of a section."""
