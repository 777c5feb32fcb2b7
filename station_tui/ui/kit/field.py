"""One line of typing."""

from typing import ClassVar

from textual import events
from textual.widgets import Input

WIDE_SPACE = "\u3000"  # what the space bar gives while an input method is on
SPACES = (" ", WIDE_SPACE)


class Field(Input):
    DEFAULT_CSS: ClassVar[str] = """
    Field, Field:focus { height: 1; border: none; padding: 0; width: 1fr; background: $panel; }
    """

    def __init__(self, value: str = "", *, placeholder: str = "", password: bool = False) -> None:
        super().__init__(value, placeholder, password=password, select_on_focus=False, compact=True)
        self.cursor_blink = False

    @property
    def content_width(self) -> int:
        """While this stays the same, typing costs no layout."""
        return max(super().content_width, self.size.width)

    def put(self, text: str) -> None:
        self.value = text
        self.cursor_position = len(text)

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return not key.startswith("alt+") and super().check_consume_key(key, character)

    def on_key(self, event: events.Key) -> None:
        if event.key.startswith("alt+"):  # the stock field would type its letter
            event.prevent_default()
        elif event.character == WIDE_SPACE:  # and drop this
            self.insert_text_at_cursor(" ")
            event.stop()

    def on_paste(self, event: events.Paste) -> None:
        # The stock field keeps only the first line of a paste.
        event.prevent_default()
        event.stop()
        self.replace(" ".join(event.text.split())[:20_000], *self.selection)

    def anchor_cursor(self) -> None:
        """The input method opens its candidates at the terminal's cursor, which Textual misplaces after a layout."""
        if self.has_focus and self.app.cursor_position != self.cursor_screen_offset:
            self.app.cursor_position = self.cursor_screen_offset
            self.refresh()

    def on_resize(self) -> None:
        self.call_after_refresh(self.anchor_cursor)
