"""What an action of the dispatcher's may look at, and what it may give."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any, TypeVar

from msgspec import Struct

from station_tui.commands.registry import Command
from station_tui.dispatcher.acts import Act
from station_tui.dispatcher.line_file import LineSetup
from station_tui.dispatcher.published import LineView
from station_tui.dispatcher.state import LineState
from station_tui.railway.messages import Msg
from station_tui.rules.findings import Advice, Objection
from station_tui.working.events import DutyTaken, SerialUsed, SlipPrinted


class Shift(Struct, frozen=True):
    setup: LineSetup
    state: LineState
    line: LineView
    at: datetime
    seq: int
    given: object = None  # what the screen has worked out for this command


# A message is said with the reply. A command that gives no event is a question, and is not journalled.
Steps = Iterator[Act | DutyTaken | SerialUsed | SlipPrinted | Objection | Advice | Msg]
Action = TypeVar("Action", bound=Callable[[Shift, Any], Steps])
ACTIONS: dict[type[Command], Callable[[Shift, Any], Steps]] = {}


def action(command: type[Command]) -> Callable[[Action], Action]:
    def register(function: Action) -> Action:
        ACTIONS[command] = function
        return function

    return register
