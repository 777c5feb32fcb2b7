"""Consist lists (运统1) as files and on paper."""
