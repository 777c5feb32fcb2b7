"""A data directory: the journal, and all that is folded from it."""
