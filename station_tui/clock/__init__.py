"""Whether the PC's clock can be believed, and putting right what was entered while it could not."""
