"""The side column and the diagram with nothing left out, for a small screen or a crowded station."""

from rich.text import Text

from station_tui.ui.panes.pages import Page
from station_tui.ui.pictures import panels
from station_tui.ui.pictures.diagram import Diagram
from station_tui.ui.pictures.train_list import Item
from station_tui.ui.session.session import Session

_ENTRIES, _ANY_HEIGHT = 12, 10_000


class StatusPage(Page):
    def __init__(self, session: Session, search: str) -> None:
        super().__init__(session, session.words("action.status"), self._whole_state, search)

    def _whole_state(self) -> list[Text]:
        session, words, width = self.session, self.session.words, self.room.width
        case, page = session.desk.view(), []
        session.timeline.follow(at_once=True)
        train = case.state.find(session.at_cursor or "")
        item = Item(train.number, train, schedule=train.schedule) if train else None
        picked = panels.picked_panel(session, case, item, width)
        diagram = Diagram(case, words, session.palette).panel(width, _ANY_HEIGHT, is_tight=True)
        for title, lines in (
            (words("panel.alarms"), panels.alarm_texts(session, session.alarms(case))),
            (words("panel.in-force"), panels.in_force(session, case)),
            (picked.title, picked.lines),
            (words("panel.entries"), panels.entries_panel(session, width, _ENTRIES).lines),
            (diagram.title, [*diagram.lines, *filter(None, diagram.feet or ())]),
        ):
            page += [Text(title, f"bold {session.palette.accent}"), *lines] if lines else []
        return page
