"""What a spell at the screen has at either desk, the station's or the dispatcher's."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

from station_tui.guidance.outcome_text import Tone
from station_tui.railway.messages import Msg
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.kit.palette import NIGHT
from station_tui.ui.session.alarm_bell import AlarmBell
from station_tui.ui.session.background import InBackground
from station_tui.ui.session.jobs import Jobs
from station_tui.ui.session.keys import Keys
from station_tui.ui.session.reply import Reply
from station_tui.ui.session.requests import Request


class Seat:
    def __init__(
        self,
        words: Catalogue,
        keys: Keys[Any],
        notices: Iterable[Msg],
        ask: Callable[[Request], None],
        in_background: InBackground,
        ring: Callable[[], None],
    ) -> None:
        self.words, self.keys = words, keys
        self.ask, self.in_background, self._ring = ask, in_background, ring
        self.palette, self.is_dark, self.in_ascii = NIGHT, True, False
        self.replies = deque([Reply(notes=[("refused", notice) for notice in notices])], maxlen=200)
        self.jobs = Jobs(self.replies, in_background)
        self.alarm_bell = AlarmBell(ring)
        self.is_over = False

    @property
    def reply(self) -> Reply:
        return self.replies[-1]

    def tell(self, tone: Tone, note: Msg, phrase: Msg | None = None) -> None:
        self.replies.append(Reply(notes=[(tone, note)], phrase=phrase))

    def log(self, failure: Exception) -> Msg:
        """Keeps a fault of the program, and gives what to say about it."""
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError
