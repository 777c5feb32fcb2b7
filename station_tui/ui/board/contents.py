"""The panels for one state of the station. Each is made once, so typing and the clock's tick cost little."""

from collections.abc import Callable
from functools import cached_property

from rich.text import Text

from station_tui.rules.alarms import Alarm
from station_tui.rules.case import Case
from station_tui.ui.kit.text import flow, wrap, wrapped
from station_tui.ui.pictures import panels
from station_tui.ui.pictures.diagram import Diagram
from station_tui.ui.pictures.panel import Panel
from station_tui.ui.pictures.train_list import Item, list_panel
from station_tui.ui.session.session import Session


class Contents:
    def __init__(self, session: Session, case: Case, alarms: list[Alarm]) -> None:
        self.session, self.case, self._alarms = session, case, alarms
        self.items: list[Item] = []
        self.index = 0
        self._made: dict[str, tuple[object, Panel]] = {}

    @property
    def item(self) -> Item | None:
        return self.items[self.index] if self.items else None

    def _once(self, name: str, given: object, make: Callable[[], Panel]) -> Panel:
        if name not in self._made or self._made[name][0] != given:
            self._made[name] = given, make()
        return self._made[name][1]

    @cached_property
    def _diagram(self) -> Diagram:
        return Diagram(self.case, self.session.words, self.session.palette)

    def diagram(self, width: int, most: int) -> Panel:
        return self._once("diagram", (width, most), lambda: self._diagram.panel(width, most))

    def trains(self, width: int, height: int) -> Panel:
        given = width, height, self.items, self.index
        return self._once("trains", given, lambda: list_panel(self.session, self.case, *given[2:], width, height))

    def alarms(self, width: int, most: int, run_on: bool = False) -> Panel:
        session = self.session

        def make() -> Panel:
            texts = panels.alarm_texts(session, self._alarms)
            lines = wrap(Text("  ").join(texts), width) if run_on and texts else wrapped(texts, width)
            edge = session.palette.danger if any(alarm.urgent for alarm in self._alarms) else ""
            return Panel(panels.cut(session, lines, most, width), session.words("panel.alarms"), edge=edge)

        return self._once("alarms", (width, most, run_on, set(session.alarm_bell.ringing)), make)

    def in_force(self, width: int, most: int, run_on: bool = False) -> Panel:
        def make() -> Panel:
            texts = panels.in_force(self.session, self.case)
            lines = wrap(Text(" | ").join(texts), width) if run_on and texts else wrapped(texts, width)
            return Panel(panels.cut(self.session, lines, most, width), self.session.words("panel.in-force"))

        return self._once("in-force", (width, most, run_on), make)

    def picked(self, width: int) -> Panel:
        return self._once(
            "picked", (width, self.item), lambda: panels.picked_panel(self.session, self.case, self.item, width)
        )

    def steps(self, width: int) -> Panel:
        """The picked train on a small screen."""

        def make() -> Panel:
            train = self.item.train if self.item else None
            steps = panels.steps(self.session, self.case, train) if train else []
            lines = flow([Text(f" {train.label} ", "bold"), *steps], width) if train and steps else []
            return Panel(lines + wrapped(panels.heard(self.session, self.item), width))

        return self._once("steps", (width, self.item), make)

    def checklist(self, width: int, most: int) -> Panel | None:
        if not (checklist := self.session.checklist):
            return None
        lines = panels.checklist_lines(self.session, checklist)
        if len(wrapped(lines, width, 4)) > most:
            lines = lines[checklist.current or 0 :]
        shown = panels.cut(self.session, wrapped(lines, width, 4), most, width, "failure")
        return Panel(shown, panels.checklist_title(self.session, checklist), edge=self.session.palette.caution)

    def entries(self, width: int, height: int) -> Panel:
        self.session.timeline.follow()
        given = width, height, self.session.timeline.version
        return self._once("entries", given, lambda: panels.entries_panel(self.session, width, height))

    def graph(self, width: int, height: int) -> Panel:
        from station_tui.ui.pictures.graph import around_now, fitting_zoom, graph_lines

        session = self.session

        def make() -> Panel:
            window = around_now("graph", self.case.at, fitting_zoom(self.case), width)
            lines = graph_lines(session, self.case, window, width, height, may_scroll=False)
            return Panel(lines, f"{session.keys.for_action('graph')} {session.words('action.graph')}")

        session.timeline.follow()
        return self._once("graph", (width, height, session.timeline.version), make)
