"""The terminal desk of a Chinese railway station duty officer."""
