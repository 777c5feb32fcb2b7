"""Building and checking bundles, with the standard library alone. See docs/developer/bundles.md."""
