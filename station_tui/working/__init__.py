"""Events, state, and the fold between them. No I/O."""
