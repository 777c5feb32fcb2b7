"""A drill at the screen: its brief, its keys and its debrief."""

from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from station_tui.drill import debrief
from station_tui.drill.drill import DECLINE, Drill
from station_tui.drill.drill_file import worded
from station_tui.messages import Msg, msg
from station_tui.ui.pages import Page

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp


class BriefPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "dismiss", priority=True)]

    def __init__(self, host: "DeskApp", drill: Drill) -> None:
        def paragraphs() -> list[Text]:
            words, brief = host.words, worded(drill.cast.speak(drill.file.brief, drill.cast.start))
            how = words("drill.how-learning" if drill.hints else "drill.how-exam")
            trains = [f"  {words.say(working)}" for working in drill.workings()]
            return [Text(text) for text in ("", words.say(brief), "", *trains, "", how, "", words("drill.how-keys"))]

        super().__init__(host.words.say(worded(drill.file.title)), paragraphs, keys="brief")


class DebriefPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("f4", "save")]

    def __init__(self, host: "DeskApp", drill: Drill) -> None:
        self._drill, self._note = drill, Text()

        def paragraphs() -> list[Text]:
            words, palette = host.words, host.palette
            score, *rest = debrief.summary(drill, words)
            page = [Text(score, f"bold {palette.accent}"), *map(Text, rest), self._note]
            for mistake in drill.mistakes:
                first, *details = debrief.paragraphs(mistake, words)
                page += [Text(first, f"bold {palette.danger}"), *map(Text, details)]
            return page if drill.mistakes else [*page, Text(words("debrief.none"), palette.good)]

        super().__init__(debrief.title(drill, host.words), paragraphs, keys="debrief")

    def action_save(self) -> None:
        host, drill = self.host, self._drill
        names = (f"drill-{drill.cast.seed}{f'-{n}' * (n > 1)}.pdf" for n in range(1, 1000))
        path = next(path for name in names if not (path := Path(name).absolute()).exists())

        def saved(_: None, failure: Msg | None) -> None:
            tone = host.palette.tone("refused" if failure else "done")
            self._note = Text(host.words.say(failure or msg("cli.exported", file=str(path))), tone)
            self.draw()

        host.in_background(lambda: debrief.save(drill, host.words, path), saved)


def begin(host: "DeskApp", drill: Drill) -> None:
    host.open_over_desk(BriefPage(host, drill), lambda _: drill.clock.change(paused=False))


def perform(host: "DeskApp", drill: Drill, action: str, arguments: list[str]) -> None:
    match action:
        case "pause":
            drill.clock.change(paused=not drill.clock.paused)
        case "speed":
            asked = [int(word) for word in arguments if word.isdecimal() and len(word) < 4]
            drill.clock.change(speed=asked[0] if asked else drill.clock.next_speed())
        case "decline":
            right = drill.decline()
            host.tell("done" if right else "refused", msg("drill.declined" if right else "drill.nothing-to-decline"))
            if drill.ended:
                perform(host, drill, "debrief", [])
        case "debrief":
            # An exam is over once its answers have been seen.
            if not drill.hints:
                drill.end()
            host.open_over_desk(DebriefPage(host, drill))


def take_enter(host: "DeskApp", drill: Drill) -> None:
    """Enter on an empty bar: on to the next call or, when learning, the right step."""
    if drill.cue is None:
        perform(host, drill, "debrief", [])
    elif drill.waiting:
        drill.move_on()
    elif not drill.hints:
        host.tell("plain", msg("drill.no-hints"))
    elif drill.cue.line == DECLINE:
        host.main.offer(host.words("action.decline").lower())
    else:
        host.main.offer(host.words.respell(drill.cue.line))
