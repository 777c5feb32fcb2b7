"""What has happened. Names and fields are part of the journal format: add, never rename.

Each family has a file with its events and their fold. A fold asks neither the rules nor the station file, so neither
can change history, and it changes the state in place, since a copy for each event would make a day's replay slow.
"""

# ruff: noqa: F403, F405
from station_tui.working.events.base import *
from station_tui.working.events.desk import *
from station_tui.working.events.orders import *
from station_tui.working.events.post import *
from station_tui.working.events.registers import *
from station_tui.working.events.runs import *
from station_tui.working.events.shunts import *
from station_tui.working.events.station import *
from station_tui.working.events.visits import *

AnyEvent = DeskEvent | VisitEvent | RunEvent | StationEvent | OrderEvent | PostEvent | RegisterEvent | ShuntEvent
