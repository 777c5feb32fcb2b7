"""The line as the dispatcher sees it: its stations, its trains booked and actual, their graph and their stage plan."""
