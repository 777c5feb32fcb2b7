"""The keys of a drill."""

from typing import TYPE_CHECKING

from station_tui.railway.messages import msg
from station_tui.ui.session.requests import Offer, Show
from station_tui.ui.session.session import Session

if TYPE_CHECKING:
    from station_tui.drill.drill import Drill


def _drill(session: Session) -> "Drill":
    assert session.drill
    return session.drill


def begin(session: Session) -> None:
    from station_tui.ui.panes.drill import BriefPage

    session.ask(Show(BriefPage(session, _drill(session))))


def pause(session: Session, _: list[str]) -> None:
    clock = _drill(session).clock
    clock.change(paused=not clock.paused)


def speed(session: Session, arguments: list[str]) -> None:
    clock, asked = _drill(session).clock, [int(word) for word in arguments if word.isdecimal() and len(word) < 4]
    clock.change(speed=asked[0] if asked else clock.next_speed())


def decline(session: Session, _: list[str]) -> None:
    right = _drill(session).decline()
    session.tell("done" if right else "refused", msg("drill.declined" if right else "drill.nothing-to-decline"))
    if _drill(session).ended:
        debrief(session, [])


def debrief(session: Session, _: list[str]) -> None:
    from station_tui.ui.panes.drill import DebriefPage

    drill = _drill(session)
    if not drill.hints:  # an exam is over once its answers have been seen
        drill.end()
    session.ask(Show(DebriefPage(session, drill)))


def take_enter(session: Session) -> None:
    """Enter on an empty bar: on to the next call or, when learning, the right step."""
    from station_tui.drill.drill import DECLINE

    drill = _drill(session)
    if drill.cue is None:
        debrief(session, [])
    elif drill.waiting:
        drill.move_on()
    elif not drill.hints:
        session.tell("plain", msg("drill.no-hints"))
    else:
        session.ask(Offer(session.words("action.decline").lower() if drill.cue.line == DECLINE else drill.cue.line))
