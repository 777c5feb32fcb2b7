"""What the screen remembers beside the journal, and the messages by which its parts ask for things."""
