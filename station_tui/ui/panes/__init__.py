"""What opens on the board: forms, checklists, slips, books and pages. None knows another."""
