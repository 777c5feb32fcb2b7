"""A filled form for each effect of an order, one after another."""

from collections.abc import Callable

from station_tui.outcome import Outcome
from station_tui.railway.messages import msg
from station_tui.ui.session.requests import OpenForm, Request
from station_tui.working.events import OrderReceived


class OrderForms:
    def __init__(self, ask: Callable[[Request], None]) -> None:
        self._ask, self._unread = ask, list[str]()
        self.waiting: list[dict[str, str]] = []

    def begin(self, forms: list[dict[str, str]], unread: list[str]) -> None:
        self.waiting, self._unread = forms, unread
        self.open_next(Outcome())

    def open_next(self, last: Outcome) -> None:
        values = self.waiting.pop(0)
        # Later parts of one text share the number and the name that the officer gave the first.
        for event in last.events:
            if isinstance(event, OrderReceived) and event.order.text == values.get("text"):
                values |= {"order": event.order.number, "by": event.order.by}
        note = msg("order.not-in-a-form", count=len(self._unread)) if self._unread else msg("screen.read-from-text")
        left = len(self.waiting)
        self._ask(OpenForm("order", values, msg("screen.more-forms", note=note, left=left) if left else note))
