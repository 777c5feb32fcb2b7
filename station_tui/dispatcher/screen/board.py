"""The dispatcher's board: the graph, with the trains, the orders and the stage plan around it."""

from collections.abc import Callable

from rich.text import Text
from textual.geometry import Region

from station_tui.commands.completion import Candidate, complete, verb_in
from station_tui.commands.registry import Command
from station_tui.commands.tokens import is_blank
from station_tui.dispatcher.line.drafts import encounter_said, encounters
from station_tui.dispatcher.line.verbs import IssuePlan
from station_tui.dispatcher.screen import panels
from station_tui.dispatcher.screen.forms import preview
from station_tui.dispatcher.screen.graph import BEHIND, KIND, Graph, zoom_for
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.dispatcher.verbs import Send
from station_tui.railway.time import to_minute
from station_tui.rules.alarms import Alarm
from station_tui.ui.board.bands import action_keys, key_labels
from station_tui.ui.board.frame import Frame
from station_tui.ui.board.layout import Column
from station_tui.ui.board.prompt import Prompt
from station_tui.ui.board.surface import Placed
from station_tui.ui.kit.text import padded, table, wrap, wrapped
from station_tui.ui.pictures.graph import around_now
from station_tui.ui.pictures.panel import Panel
from station_tui.ui.pictures.panels import alarm_texts, cut
from station_tui.ui.session.requests import Offer, OpenForm, Perform

_FRAME = 2
_IDLE_KEYS = (("↑↓", "keys.along"), ("Tab", "keys.complete"))


class LinePrompt(Prompt[LineSeat]):
    _previewed: tuple[object, list[Text]] = (None, [])

    def typed_command(self, line: str | None = None) -> Command | None:
        return self._session.command_in(line or self.bar.value)

    def candidates(self, line: str) -> list[Candidate]:
        seat, now = self._session, self._session.desk.clock()
        scene, layout = seat.scene(now), seat.desk.survey.layout()
        known = {
            "train": [journey.number for journey in scene.traffic.journeys if not journey.is_over] if scene else [],
            "order": [order.letter.number for order in reversed(seat.desk.state.orders.values())],
            "stretch": [f"{one}-{other}" for one, other in layout.sections],
        }
        chinese = seat.words.language == "zh"
        return complete(line, seat.desk.station, known, chinese) + self.action_candidates(line, in_drill=False)

    def carry_out(self) -> None:
        outcome = self._session.submit(line := self.bar.value.strip())
        self.bar.remember(line)
        # A line that could not be read stays, to be mended.
        self.bar.disarm() if outcome.error else self.bar.reset()

    def take_the_line(self) -> None:
        """What goes to the stations cannot be amended, so even a typed line is shown in full first."""
        self.bar.offered |= isinstance(self.typed_command(), Send | IssuePlan)
        super().take_the_line()

    def _preview(self, line: str) -> list[Text]:
        seat, command = self._session, self.typed_command()
        asked = [Text(seat.words("screen.confirm", facts=seat.words.respell(line)), seat.palette.caution)]
        if isinstance(command, IssuePlan):
            seat.planning.settle()  # so that the plan that is seen is the one that goes
            return [*asked, *panels.plan_heading(seat, seat.desk.clock())]
        return preview(seat, line) if isinstance(command, Send) else asked

    def reply_lines(self, width: int) -> list[Text]:
        seat, line = self._session, self.bar.value
        if not (self.bar.armed and self.typed_command()):
            return wrapped([Text(text, seat.palette.tone(tone)) for tone, text in seat.reply.texts(seat.words)], width)
        if (given := (line, seat.desk.seq, seat.desk.survey.draft, seat.words)) != self._previewed[0]:
            self._previewed = given, self._preview(line)
        return wrapped(self._previewed[1], width)

    def hint(self) -> Text:
        seat, bar = self._session, self.bar
        if bar.armed:
            return self.armed_hint()
        if not bar.value and not seat.desk.state.officer:
            return Text(f" {seat.words('keys.no-officer')}", seat.palette.dim)
        if not bar.value:
            labels = key_labels(seat, [*_IDLE_KEYS, *action_keys(seat, "graph", "form", "quit")])
            return Text(" " + "  ".join(label.plain for label in labels), seat.palette.dim)
        if self.is_unfinished() and (choices := self.choices_hint()):
            return choices
        verb = verb_in(bar.value, "dispatcher")
        return Text(f" {seat.words.usage(verb)}" if verb else "", seat.palette.dim)


class LineBoard(Frame[LinePrompt]):
    def __init__(self, seat: LineSeat) -> None:
        super().__init__(seat, LinePrompt)
        self._session, self._graph, self._now = seat, Graph(seat), seat.desk.clock()
        self._alarms: list[Alarm] = []
        self._stamp: object = None
        self._made: dict[str, tuple[object, Panel]] = {}
        self._scrolled = 0  # rows of the graph that are above the panel

    def follow(self) -> bool:
        seat, desk = self._session, self._session.desk
        self._now = now = desk.clock()
        self._alarms = list(seat.alarms(now))
        seat.alarm_bell.watch(self._alarms)
        planning = desk.survey.draft, seat.planning.is_busy, seat.planning.failure
        stamp = desk.seq, to_minute(now), seat.scene(now), planning, self._alarms, seat.words, seat.palette
        has_changed, self._stamp = stamp != self._stamp, stamp
        return has_changed

    def _once(self, name: str, given: object, make: Callable[[], Panel]) -> Panel:
        if name not in self._made or self._made[name][0] != given:
            self._made[name] = given, make()
        return self._made[name][1]

    def top(self, width: int) -> list[Text]:
        seat, now = self._session, self._now
        given = self._stamp, seat.desk.line.version, width
        stations = self._once("sync", given, lambda: Panel(panels.sync_lines(seat, now, width, 1)))
        return [panels.header(seat, now, width), *stations.lines]

    def guide(self, width: int) -> list[Text]:
        seat = self._session
        if not seat.lesson:
            return []
        style = f"{seat.palette.accent} on {seat.palette.panel}"
        return wrap(Text(f" {seat.words.say(seat.lesson.step(seat.planning.is_busy).text)}", style), width, indent=1)

    def lay_out(self, body: Region, roomy: bool) -> tuple[list[Placed], Region | None]:
        pane, whole = self.pane, Column(body, [])
        if roomy and not (pane and pane.IS_WIDE):
            left, side = (Column(part, whole.tiles) for part in body.split_vertical(-max(body.width // 3, 54)))
            rows = min(max(left.free.height // 3, 6), 12)
            left.add(self._picture(left.inner, left.free.height - rows - _FRAME), left.free.height - rows, True)
            left.add(self._trains(left.inner, rows - _FRAME), rows, True)
            if self._alarms:
                side.add(self._alarm_panel(side.inner, 2 if pane else max(side.free.height // 5, 2)), framed=True)
            if pane:
                return whole.tiles, side.hold(pane, framed=True)
            rows = side.free.height // 2
            side.add(self._orders(side.inner, rows - _FRAME), rows, True)
            side.add(self._plan(side.inner, side.free.height - _FRAME), side.free.height, True)
            return whole.tiles, None
        whole.add(self._alarm_panel(body.width, 1 if pane else 2))
        if pane:
            return whole.tiles, whole.hold(pane, roomy)
        plan = self._plan(body.width, 1)
        rows = max(whole.free.height - len(plan.lines), 0)
        whole.add(self._picture(body.width, rows), rows)
        whole.add(plan, whole.free.height)
        return whole.tiles, None

    def _title(self, action: str) -> str:
        return f"{self._session.keys.for_action(action)} {self._session.words(f'action.{action}')}"

    def _picture(self, width: int, height: int) -> Panel:
        seat = self._session
        window = around_now(KIND, self._now, zoom_for(seat, width), width, BEHIND)
        lines = self._graph.lines(window, self._now, width, height)
        self._scrolled = top = max(min(self._scrolled, len(lines) - height), 0)

        def make() -> Panel:
            shown = [lines[0], *lines[1 + top : top + height]]
            for index, hidden, mark in ((1, top, "↑"), (-1, len(lines) - top - height, "↓")):
                if hidden > 0 and len(shown) > 2:
                    shown[index] = padded(shown[index], width - 3) + Text(f" {mark} ", "reverse")
            return Panel(shown, self._title("graph"))

        return self._once("graph", (id(lines), lines[0], top, width, height, seat.words), make)

    def _alarm_panel(self, width: int, most: int) -> Panel:
        seat = self._session

        def make() -> Panel:
            texts = alarm_texts(seat, self._alarms)
            lines = wrap(Text("  ").join(texts), width) if most < 3 and texts else wrapped(texts, width)
            edge = seat.palette.danger if any(alarm.urgent for alarm in self._alarms) else ""
            return Panel(cut(seat, lines, most, width, "stations"), seat.words("panel.alarms"), edge=edge)

        return self._once("alarms", (self._stamp, width, most, set(seat.alarm_bell.ringing)), make)

    def _listed(self, action: str, width: int, most: int, lines: Callable[[], list[Text]], given: object) -> Panel:
        def make() -> Panel:
            return Panel(cut(self._session, lines(), most, width, action), self._title(action))

        return self._once(action, (given, width, most), make)

    def _trains(self, width: int, most: int) -> Panel:
        seat, now = self._session, self._now
        scene = seat.scene(now)

        def lines() -> list[Text]:
            journeys = panels.trains_in_hand(scene, now) if scene else []
            return table(panels.train_rows(seat, journeys[:most], now), width) + [Text()] * len(journeys[most:])

        return self._listed("trains", width, most, lines, (scene, seat.desk.survey.draft, seat.words, seat.palette))

    def _orders(self, width: int, most: int) -> Panel:
        seat = self._session

        def lines() -> list[Text]:
            orders = panels.orders_in_hand(seat, self._now)
            shown = wrapped([panels.order_line(seat, order) for order in orders[:most]], width)
            return shown + [Text()] * len(orders[most:]) or [Text(seat.words("office.no-orders"), seat.palette.dim)]

        return self._listed("orders", width, most, lines, self._stamp)

    def _plan(self, width: int, most: int) -> Panel:
        seat, draft = self._session, self._session.desk.survey.draft

        def lines() -> list[Text]:
            meets = [each for each in encounters(draft) if each.at >= to_minute(self._now)] if draft else []
            said = [Text(seat.words.say(encounter_said(each))) for each in meets[:most]]
            return wrapped([*panels.plan_heading(seat, self._now), *said], width) + [Text()] * len(meets[most:])

        return self._listed("stage", width, most, lines, self._stamp)

    def move(self, step: int) -> None:
        self._scrolled = max(self._scrolled + 2 * step, 0)

    def enter(self) -> None:
        seat = self._session
        if not is_blank(self.bar.value):
            self.dialogue.take_the_line()
        elif seat.desk.state.officer is None:
            seat.ask(OpenForm("duty"))
        elif seat.lesson and not seat.lesson.is_over:
            if line := seat.lesson.step(seat.planning.is_busy).line:
                seat.ask(Offer(line))
        else:
            seat.ask(Perform("trains"))
