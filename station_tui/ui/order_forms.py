"""A pasted order: a filled form for each of its effects, one after another."""

from typing import TYPE_CHECKING

from station_tui.messages import msg
from station_tui.working.events import OrderReceived

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp


class OrderForms:
    def __init__(self, host: "DeskApp") -> None:
        self._host = host
        self.waiting: list[dict[str, str]] = []

    def offer(self, text: str, given: dict[str, str] | None = None) -> bool:
        """False if the text is no standard order."""
        from station_tui.commands.order_text import read_order_text

        parts = read_order_text(text, self._host.desk.station) if len(text) > 12 else []
        self.waiting = [values | (given or {}) for values in parts]
        if parts:
            self.open_next()
        return bool(parts)

    def open_next(self) -> None:
        values, outcome = self.waiting.pop(0), self._host.reply.outcome
        # Later parts of one text share the number and the name that the officer gave the first.
        for event in outcome.events if outcome else ():
            if isinstance(event, OrderReceived) and event.order.text == values["text"]:
                values |= {"order": event.order.number, "by": event.order.by}
        note, left = msg("screen.read-from-text"), len(self.waiting)
        self._host.open_form("order", values, msg("screen.more-forms", note=note, left=left) if left else note)
