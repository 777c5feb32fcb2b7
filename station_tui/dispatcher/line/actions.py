"""The verbs of the stage plan, and what each does."""
