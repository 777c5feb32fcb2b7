"""The one screen: its layout, its command bar, and the place where panes open."""
