"""Checks of the PC that a desk runs on."""
