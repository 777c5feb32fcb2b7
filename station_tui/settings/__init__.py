"""Files that people edit: the station file, shipped data and its overrides."""
