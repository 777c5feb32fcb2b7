"""The dispatcher's screen."""
