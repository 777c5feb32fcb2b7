"""Replanning trains on a general model of operations and resources."""
