"""Planning in a process of its own. On a thread of the screen's it would hold up keys, and be slow to stop."""

import pickle
import sys
from collections.abc import Callable, Iterator

import msgspec

from station_tui.child import Child
from station_tui.dispatcher.stage.model import Stage
from station_tui.dispatcher.stage.plan import Plan
from station_tui.railway.messages import DeskError, Msg


class _Word(msgspec.Struct):
    plan: Plan | None = None
    refusal: Msg | None = None


def plans_apart(stage: Stage, seconds: float, is_wanted: Callable[[], bool]) -> Iterator[Plan]:
    """Each plan that `make_plan` hands out, for as long as they are wanted."""
    for line in Child(__name__, pickle.dumps((stage, seconds))).lines(is_wanted):
        word = msgspec.json.decode(line, type=_Word)
        if word.refusal:
            raise DeskError.saying(word.refusal)
        if word.plan:
            yield word.plan


def main() -> int:
    given = sys.stdin.buffer.read()
    from station_tui.dispatcher.stage.planning import make_plan

    def say(word: _Word) -> None:
        sys.stdout.buffer.write(msgspec.json.encode(word) + b"\n")
        sys.stdout.buffer.flush()

    stage, seconds = pickle.loads(given)
    try:
        make_plan(stage, seconds, lambda plan: say(_Word(plan)))
    except DeskError as error:
        say(_Word(refusal=error.message))
    return 0
