"""Cars, their tables, and what a train may be made of (第248-278条)."""
