"""The text of a dispatcher's order: writing it, and reading it into forms for the officer to confirm."""
