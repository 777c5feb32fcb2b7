"""Keys act in the order in which they were typed, however quickly they come.

Textual passes a character down to its field and acts on Enter or Tab elsewhere, so either may overtake the other. An
input method sends a whole phrase at once: it could be cut short by the Enter after it, or land in the wrong field.
"""

import asyncio
from collections import deque
from collections.abc import Sequence

from textual import events
from textual.dom import DOMNode
from textual.widget import Widget
from textual.widgets import Input

from station_tui.ui.kit.internals import QuietApp

_PATIENCE_SECONDS, _LONGEST_CHAIN = 1, 10


class OrderedKeysApp(QuietApp):
    def __init__(self) -> None:
        super().__init__()
        self._typed_ahead: deque[events.Event] = deque()
        self._settling: asyncio.Task[None] | None = None
        self.requests_open = 0  # each may open a pane, which must have the focus before the next key

    @property
    def is_settled(self) -> bool:
        return not (self._settling or self._typed_ahead or self.requests_open)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            self._typed_ahead.append(event)
            if self._settling is None:
                await self._pass_on()
        else:
            await super().on_event(event)

    async def _pass_on(self) -> None:
        self._settling = None
        if not self._typed_ahead or not self.screen_stack:
            return
        target = self.focused or self.screen
        path = target.ancestors_with_self
        while self._typed_ahead:
            event = self._typed_ahead.popleft()
            await super().on_event(event)
            # A run of Chinese characters can only be text, so it is drawn once.
            if not (isinstance(target, Input) and self._typed_ahead and _is_text(event, self._typed_ahead[0])):
                break
        self._settling = asyncio.create_task(self._settle(path))

    async def _settle(self, path: Sequence[DOMNode]) -> None:
        """Follows the key up to the app, then lets any pane that it opened take the focus."""
        try:
            for node in path:
                await _caught_up(node)
            for _ in range(_LONGEST_CHAIN):
                await _caught_up(self)
                if not self.requests_open:
                    break
        finally:
            self.call_later(self._after_the_key)  # the keyboard must never go dead

    async def _after_the_key(self) -> None:
        self.show_the_change()
        await self._pass_on()

    def show_the_change(self) -> None:
        """Called when a key has had its whole effect."""


def _is_text(*keys: events.Event) -> bool:
    return all(isinstance(key, events.Key) and "\u3000" <= (key.character or "") <= "\u9fff" for key in keys)


async def _caught_up(node: DOMNode) -> None:
    reached: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    if node.call_later(lambda: reached.set_result(None)):
        closed = [node.task] if isinstance(node, Widget) and node.is_running else []
        await asyncio.wait([reached, *closed], timeout=_PATIENCE_SECONDS, return_when=asyncio.FIRST_COMPLETED)
