"""The main screen: the whole picture, and the command bar that always has focus."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from station_tui.commands.completion import Candidate, complete, verb_in
from station_tui.commands.parser import read_command, take_time
from station_tui.commands.registry import Command, verb_of
from station_tui.commands.secrets import may_hold_a_pin, names_a_pin
from station_tui.commands.tokens import is_blank, split
from station_tui.messages import DeskError, word
from station_tui.outcome import Outcome
from station_tui.outcome_text import Tone, cite_all
from station_tui.phrases import to_ask
from station_tui.railway.trains import Direction
from station_tui.rules.case import Case
from station_tui.rules.engine import decide
from station_tui.rules.next_step import Step, first_step, next_step
from station_tui.ui import bands
from station_tui.ui.actions import ACTIONS, find_action
from station_tui.ui.base import DeskScreen
from station_tui.ui.command_bar import CommandBar
from station_tui.ui.conversation import reply_lines, what_is_confirmed
from station_tui.ui.diagram import Diagram
from station_tui.ui.train_list import Item, list_items, list_lines, progress_line, resting_place
from station_tui.ui.widgets import Lines, Rows, wrap

_LEAST_TRAIN_ROWS = 3


class MainScreen(DeskScreen[None]):
    DEFAULT_CSS: ClassVar[str] = """
    MainScreen #entry { height: 1; }
    MainScreen #prompt { width: 2; background: $panel; }
    MainScreen #keys { background: $background; }
    """
    AUTO_FOCUS = "#bar"

    def __init__(self) -> None:
        super().__init__()
        moves = {"up": -1, "down": 1, "pageup": -5, "pagedown": 5}
        keys = {"enter": self._enter, "escape": self._back_out}
        keys |= {key: partial(self._move, step) for key, step in moves.items()}
        self.bar = CommandBar(self._candidates, keys, self._carry_out, self._is_secret)
        self._parts = {
            name: Lines(name)
            for name in ("title", "diagram", "in-force", "alarms", "step", "reply", "guide", "hint", "prompt", "keys")
        }
        self._list = Rows("trains", heading=1)
        self._items: list[Item] = []
        self._picked: str | None = None
        self._index = 0
        self._drawn_line = ""
        self.direction: Direction | None = None
        self._guided: object = None

    def compose(self) -> ComposeResult:
        parts = self._parts
        yield from (parts[name] for name in ("title", "diagram", "in-force", "alarms"))
        yield self._list
        yield from (parts[name] for name in ("step", "reply", "guide", "hint"))
        yield Horizontal(parts["prompt"], self.bar, id="entry")
        yield parts["keys"]

    def on_mount(self) -> None:
        self.set_interval(1, self.draw)

    @property
    def item(self) -> Item | None:
        return self._items[self._index] if self._items else None

    def pick(self, name: str) -> None:
        self._picked = name

    def draw(self) -> None:
        host, words, palette, width = self.host, self.words, self.palette, self.width
        case = host.desk.view()
        alarms = host.watch_alarms(case)
        if not self.is_current:
            return
        self._drawn_line = self.bar.value
        self.bar.password = names_a_pin(self.bar.value)
        self._list_items(case)
        diagram, height = Diagram(case, words, palette), self.app.size.height
        roomy = height >= 34
        lines = {
            "title": [bands.header(host, case, width), *bands.sync_lines(host, case, width)],
            "in-force": bands.in_force(host, diagram.in_force(), width, 4 if roomy else 2),
            "alarms": bands.alarm_lines(host, alarms, width, 3 if roomy else 1),
            "step": self._step_lines(case),
            "guide": bands.guide_lines(host, case, width, roomy),
            "hint": [self._hint(case)],
            "prompt": [Text("> ", "bold")],
            "keys": [bands.key_bar(host, width)],
        }
        # A long reply may squeeze the train list, but only the busiest picture gives way to it.
        free = height - sum(map(len, lines.values())) - _LEAST_TRAIN_ROWS
        reply = self._reply_lines(case)
        lines["diagram"] = diagram.lines(width, most=max(min(free - min(len(reply), 4), height // 2), 4))
        lines["reply"] = bands.cut(host, reply, max(free - len(lines["diagram"]), 3), "messages")
        for name, shown in lines.items():
            self._parts[name].show(shown)
        rows, reach = host.desk.books.ledger.books.rows, height - sum(map(len, lines.values()))
        self._list.show(list_lines(case, self._items, self._index, rows, words, palette, width, host.hints, reach))
        self._list.point_at(self._index if self._items else -1, f"on {palette.cursor}")
        self.bar.anchor_cursor()

    def _list_items(self, case: Case) -> None:
        practice = self.host.practice
        self._items = list_items(case, self.host.calls(case), self.direction)
        if practice and (guidance := practice.guidance(case)) != self._guided:
            self._guided = guidance
            self._picked = self._picked if guidance.about is None else guidance.about
        names = [item.name for item in self._items]
        if self._picked not in names:
            self._picked = None  # until the officer picks again, the cursor follows the plan
        self._index = names.index(self._picked) if self._picked is not None else resting_place(case, self._items)

    def _step_lines(self, case: Case) -> list[Text]:
        item, words = self.item, self.words
        lines = (
            [progress_line(case, item.train, words, self.palette)] if item and item.train and self.host.hints else []
        )
        if item and item.call:
            heard = words("screen.heard", caller=item.call.caller, says=item.call.says)
            lines += wrap(Text(f" {heard}", self.palette.caution), self.width, indent=3)
        return lines

    def _typed_command(self) -> Command | None:
        try:
            return read_command(take_time(split(self.bar.value))[1], self.host.desk.station)
        except DeskError:
            return None

    def _reply_lines(self, case: Case) -> list[Text]:
        words, reply = self.words, self.host.reply
        if not (self.bar.armed and (command := self._typed_command())):
            phrase = words("screen.say", phrase=reply.phrase) if reply.phrase else None
            record = reply.outcome.record if reply.outcome else None
            return reply_lines(reply.texts(words), phrase, record, self.palette, self.width)
        if not self.host.hints:
            return [Text(words("screen.confirm", facts=words.spell(command)), self.palette.caution)]
        facts = what_is_confirmed(case, command, words) or words.spell(command)
        texts: list[tuple[Tone, str]] = [("caution", words("screen.confirm", facts=facts))]
        texts += [("refused", text) for text in cite_all(words, decide(case, command).refusals)]
        asking = to_ask(case, command)
        return reply_lines(
            texts, words("screen.say", phrase=asking) if asking else None, None, self.palette, self.width
        )

    def _hint(self, case: Case) -> Text:
        words, palette, bar = self.words, self.palette, self.bar
        if bar.armed:
            others = f"    {words('keys.others')}" if bar.has_others else ""
            return Text(f" {words('keys.armed')}{others}", f"bold {palette.background} on {palette.caution}")
        if not bar.value and self.direction:
            return Text(f" {words('keys.filtered', direction=word(self.direction))}", palette.caution)
        if not bar.value and self.host.drill:
            return Text(f" {words('keys.drill')}", palette.dim)
        if not bar.value:
            return Text(f" {words('keys.idle' if case.state.officer else 'keys.no-officer')}", palette.dim)
        if bar.value.rstrip().endswith(("=", "＝")) or not (command := self._typed_command()) or bar.value[-1] == " ":
            if choices := bar.choices():
                labels = [(c.label, "reverse" if c.line == bar.value else "") for c in choices[:30]]
                first = max(next((i for i, (_, style) in enumerate(labels) if style), 0) - 2, 0)
                return Text(" Tab: ", palette.dim) + Text("  ").join(Text(*label) for label in labels[first:])
            command = None
        if command and self.host.hints and (facts := what_is_confirmed(case, command, words)):
            return Text(f" {words('screen.confirm', facts=facts)}", palette.dim)
        verb = verb_in(bar.value)
        return Text(f" {words.usage(verb)}" if verb else "", palette.dim)

    def _is_secret(self, line: str) -> bool:
        return may_hold_a_pin(line, self.host.desk.station)

    def _candidates(self, line: str) -> list[Candidate]:
        state, chinese = self.host.desk.state, self.words.language == "zh"
        known = {
            "train": [train.number for train in state.trains.values()],
            "serial": list(state.papers),
            "order": [held.order.number for held in state.orders.values()],
        }
        actions = [
            Candidate(f"{a.chinese} ", f"{a.pinyin} {a.chinese}") if chinese else Candidate(f"{a.name} ", a.name)
            for a in ACTIONS.values()
            if line
            and (self.host.drill or not a.in_drill)
            and any(name.startswith(line.lower()) for name in (a.name, a.pinyin, a.chinese))
        ]
        return complete(line, self.host.desk.station, known, chinese) + actions

    def on_input_changed(self) -> None:
        if self.bar.value != self._drawn_line:
            self.draw()

    def _move(self, step: int) -> None:
        if self._items:
            self._picked = self._items[min(max(self._index + step, 0), len(self._items) - 1)].name
        if self.bar.offered:
            self.bar.reset()
        self.draw()

    def _back_out(self) -> None:
        self.bar.disarm() if self.bar.armed else self.bar.reset()
        self.draw()

    def _enter(self) -> None:
        line = self.bar.value.strip()
        if is_blank(line):
            self._offer_next_step()
        elif action := find_action(line.split()[0]):
            self.bar.remember(line)
            self.bar.reset()
            self.host.perform(action.name, line.split()[1:])
        elif not verb_in(line) and self.host.order_forms.offer(line):
            self.bar.reset()
        elif self.bar.offered and (command := self._typed_command()) and self._needs_the_key(command):
            self.bar.arm()
        else:
            self._carry_out()
            return
        self.draw()

    def _needs_the_key(self, command: Command) -> bool:
        return verb_of(command).nature != "question" and not getattr(command, "pin", None)

    def _offer_next_step(self) -> None:
        case, item = self.host.desk.view(), self.item
        if self.host.drill:
            from station_tui.ui.drill_pages import take_enter

            take_enter(self.host, self.host.drill)
        elif case.state.officer is None:
            self.host.open_form("duty")
        elif item and item.call:
            self.offer(self.words.respell(item.call.line))
        elif item and (
            step := next_step(case, item.train) if item.train else item.schedule and first_step(case, item.schedule)
        ):
            self._picked = item.name
            others = [] if step.blanks else [self._spell(other) for other in step.others]
            self.offer(self._spell(step), others)
            if step.blanks:
                self.host.ask_for(step, to_ask(case, step.command))

    def _spell(self, step: Step) -> str:
        blanks = [f"{self.words.say(word(key))}=" for key in step.blanks]
        return " ".join([self.words.spell(step.command), *blanks[:1]])

    def offer(self, line: str, others: Sequence[str] = ()) -> None:
        """Puts a line in the bar. Only the deliberate key carries it out."""
        self.bar.offer(line, others)
        if self._typed_command():
            self.bar.arm()
        self.draw()

    def _carry_out(self) -> None:
        line = self.bar.value.strip()
        self.host.enter(line, partial(self._carried_out, line))

    def _carried_out(self, line: str, outcome: Outcome) -> None:
        self.bar.remember(line)
        # A line that could not be read stays, to be mended.
        if outcome.error and not names_a_pin(line):
            self.bar.disarm()
        else:
            self.bar.reset()
        self.draw()
