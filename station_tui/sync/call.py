"""Something that a neighbour has said."""

from msgspec import Struct

from station_tui.railway.messages import Msg, Words


class Call(Struct, frozen=True):
    caller: Words
    says: Msg
    line: str  # the command that would record it
    train: str = ""
