"""A pasted order: a filled form for each of its effects, one after another."""

from collections.abc import Callable

from station_tui.outcome import Outcome
from station_tui.railway.messages import msg
from station_tui.railway.station import Station
from station_tui.ui.session.requests import OpenForm, Request
from station_tui.working.events import OrderReceived


class OrderForms:
    def __init__(self, station: Station, ask: Callable[[Request], None]) -> None:
        self._station, self._ask = station, ask
        self.waiting: list[dict[str, str]] = []

    def offer(self, text: str, given: dict[str, str] | None = None) -> bool:
        """False if the text is no standard order."""
        from station_tui.commands.order_text import read_order_text

        parts = read_order_text(text, self._station) if len(text) > 12 else []
        self.waiting = [values | (given or {}) for values in parts]
        if parts:
            self.open_next(Outcome())
        return bool(parts)

    def open_next(self, last: Outcome) -> None:
        values = self.waiting.pop(0)
        # Later parts of one text share the number and the name that the officer gave the first.
        for event in last.events:
            if isinstance(event, OrderReceived) and event.order.text == values["text"]:
                values |= {"order": event.order.number, "by": event.order.by}
        note, left = msg("screen.read-from-text"), len(self.waiting)
        self._ask(OpenForm("order", values, msg("screen.more-forms", note=note, left=left) if left else note))
