"""What the officer is told and given: replies, phrases, checklists and the paper kit."""
