"""The train dispatcher's desk (列车调度台). No station's code imports it."""
