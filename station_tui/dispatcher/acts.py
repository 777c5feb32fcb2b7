"""What has happened at the dispatcher's desk. Names and fields are part of the journal format: add, never rename."""

from datetime import datetime
from typing import Literal

from station_tui.dispatcher.line.events import StageEvent
from station_tui.sync.post import Phoned, Sent
from station_tui.working.entry import Entry
from station_tui.working.events.base import Event


class Heard(Event, frozen=True, tag="heard"):
    """What a station's journal says of a letter."""

    letter: str
    station: str
    answer: Literal["arrived", "signed", "declined"]
    at: datetime
    by: str = ""
    reason: str | None = None


class Printed(Event, frozen=True, tag="printed"):
    letter: str


OrderAct = Sent | Phoned | Heard | Printed
Act = OrderAct | StageEvent


class LineEntry(Entry, frozen=True):
    """To a station's code it is an entry with few events. So the store, `verify` and the folder serve both desks."""

    acts: tuple[Act, ...] = ()
