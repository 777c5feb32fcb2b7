"""The command bar's side of either desk's board: taking a line, offering one, and the hint beneath the reply."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from rich.text import Text

from station_tui.commands.completion import Candidate
from station_tui.commands.registry import Command, verb_of
from station_tui.ui.board.command_bar import CommandBar
from station_tui.ui.session.requests import Perform
from station_tui.ui.session.seat import Seat

S = TypeVar("S", bound=Seat)


class Prompt(Generic[S]):
    def __init__(self, session: S, keys: dict[str, Callable[[], None]], draw: Callable[[], None]) -> None:
        self._session = session
        self.bar = CommandBar(self.candidates, keys, self.carry_out, self.is_secret, draw)

    def typed_command(self, line: str | None = None) -> Command | None:
        raise NotImplementedError

    def candidates(self, line: str) -> list[Candidate]:
        raise NotImplementedError

    def carry_out(self) -> None:
        raise NotImplementedError

    def reply_lines(self, width: int) -> list[Text]:
        raise NotImplementedError

    def hint(self) -> Text:
        raise NotImplementedError

    def is_secret(self, line: str) -> bool:
        return False

    def action_candidates(self, line: str, in_drill: bool) -> list[Candidate]:
        chinese = self._session.words.language == "zh"
        return [
            Candidate(f"{a.chinese} ", f"{a.pinyin} {a.chinese}") if chinese else Candidate(f"{a.name} ", a.name)
            for a in self._session.keys.actions.values()
            if line
            and (in_drill or not a.in_drill)
            and any(name.startswith(line.lower()) for name in (a.name, a.pinyin, a.chinese))
        ]

    def armed_hint(self) -> Text:
        words = self._session.words
        others = f"    {words('keys.others')}" if self.bar.has_others else ""
        return Text(f" {words('keys.armed')}{others}", f"bold reverse {self._session.palette.caution}")

    def is_unfinished(self) -> bool:
        line = self.bar.value
        return line.rstrip().endswith(("=", "＝")) or line.endswith(" ") or not self.typed_command()

    def choices_hint(self) -> Text | None:
        if not (choices := self.bar.choices()):
            return None
        labels = [(c.label, "reverse" if c.line == self.bar.value else "") for c in choices[:30]]
        first = max(next((i for i, (_, style) in enumerate(labels) if style), 0) - 2, 0)
        return Text(" Tab: ", self._session.palette.dim) + Text("  ").join(Text(*label) for label in labels[first:])

    def take_the_line(self) -> None:
        session, line = self._session, self.bar.value.strip()
        if action := session.keys.find(line.split()[0]):
            self.bar.remember(line)
            self.bar.reset()
            session.ask(Perform(action.name, line.split()[1:]))
        elif self.bar.offered and (command := self.typed_command()) and _needs_the_key(command):
            self.bar.arm()
        else:
            self.carry_out()

    def offer(self, line: str, others: Sequence[str] = ()) -> None:
        self.bar.offer(line, others)
        if self.typed_command():
            self.bar.arm()


def _needs_the_key(command: Command) -> bool:
    return verb_of(command).nature != "question" and not getattr(command, "pin", None)
