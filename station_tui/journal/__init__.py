"""Append-only, hash-chained day files."""
