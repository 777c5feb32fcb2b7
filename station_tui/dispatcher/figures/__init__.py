"""Punctuality, the shift's summary, and the calculators of the day plan."""
