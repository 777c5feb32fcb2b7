"""What a check says, and what it is given."""

from enum import StrEnum

from msgspec import Struct

from station_tui.railway.messages import Argument, Msg, msg
from station_tui.settings.station_file import Setup
from station_tui.store.folder import DataFolder


class Status(StrEnum):
    """From best to worst."""

    OK = "ok"
    SKIPPED = "skipped"
    WARNING = "warning"  # the desk works, but someone should know
    FAULT = "fault"


class Finding(Struct, frozen=True):
    status: Status
    text: Msg
    advice: Msg | None = None


def found(status: Status, key: str, /, **args: Argument) -> Finding:
    """The advice on `key` is the text `key-do`."""
    return Finding(status, msg(f"doctor.{key}", **args), msg(f"doctor.{key}-do", **args))


def fine(key: str, /, **args: Argument) -> Finding:
    return Finding(Status.OK, msg(f"doctor.{key}", **args))


class Site(Struct, frozen=True):
    """Before `init` there is no setup, and `data` is where the data would go."""

    data: DataFolder
    setup: Setup | None = None
