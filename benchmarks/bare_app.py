"""The yardstick for the first screen: the least Textual app that shows something."""

from textual.app import App, ComposeResult
from textual.widgets import Static


class Bare(App[None]):
    def compose(self) -> ComposeResult:
        yield Static("F1 Help")


Bare().run()
