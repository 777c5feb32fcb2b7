"""One desk at a junction, judged by a model of the ground and by properties that need none."""
