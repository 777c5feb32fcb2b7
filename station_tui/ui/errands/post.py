"""Opening what the dispatcher's desk has sent."""

from station_tui.ui.session.requests import Show
from station_tui.ui.session.session import Session


def inbox(session: Session, _: list[str]) -> None:
    from station_tui.ui.panes.inbox import InboxPane

    session.ask(Show(InboxPane(session)))
