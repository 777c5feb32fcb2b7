"""`dispatcher demo`: a practice line whose stations work their trains by themselves, and a guided lesson."""
