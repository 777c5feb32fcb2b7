"""Slips to PDF to printer."""
