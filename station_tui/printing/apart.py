"""Typesetting a long book in a process of its own. In the desk's it would hold up slips, and could not be stopped."""

import pickle
import sys

import msgspec

from station_tui.child import Child
from station_tui.printing.typesetter import typeset
from station_tui.railway.messages import DeskError
from station_tui.railway.progress import UNKNOWN, Progress
from station_tui.settings.resources import Resources

LONG_BYTES = 20_000  # some fifty rows, which take less time than a process does to start
_REFUSED = 3


def typeset_pdf(resources: Resources, template: str, content: object, progress: Progress | None) -> bytes:
    """`progress` is given the seconds so far."""
    data = msgspec.json.encode(content)
    if len(data) < LONG_BYTES:
        return typeset(resources, template, msgspec.Raw(data))[0]
    child = Child(__name__, pickle.dumps((resources, template, data)))
    ended = child.wait(lambda seconds: progress(int(seconds), UNKNOWN) if progress else None)
    if ended.code == _REFUSED:
        refusal = pickle.loads(ended.output)
        raise DeskError.saying(refusal)
    if ended.code:
        raise DeskError("typesetting-failed", cause=ended.complaint.decode(errors="replace").strip()[-200:] or "?")
    return ended.output


def main() -> int:
    resources, template, data = pickle.loads(sys.stdin.buffer.read())
    try:
        sys.stdout.buffer.write(typeset(resources, template, msgspec.Raw(data))[0])
    except DeskError as error:
        sys.stdout.buffer.write(pickle.dumps(error.message))
        return _REFUSED
    return 0
