"""Reading the text of a dispatcher's order. The result only fills forms for the officer to confirm."""
