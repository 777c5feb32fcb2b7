"""State as lines of text: the diagram, the lists, the graph. Nothing here takes a key."""
