"""A drill at the screen: its brief and its debrief."""

from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from station_tui.drill import debrief
from station_tui.drill.drill import Drill
from station_tui.drill.drill_file import worded
from station_tui.railway.messages import Msg, msg
from station_tui.ui.panes.pages import Page
from station_tui.ui.panes.pane import EXPORT, key
from station_tui.ui.session.session import Session


class BriefPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [key("enter", "close", "begin")]

    def __init__(self, session: Session, drill: Drill) -> None:
        def paragraphs() -> list[Text]:
            words, brief = session.words, worded(drill.cast.speak(drill.file.brief, drill.cast.start))
            how = words("drill.how-learning" if drill.hints else "drill.how-exam")
            trains = [f"  {words.say(working)}" for working in drill.workings()]
            return [Text(text) for text in ("", words.say(brief), "", *trains, "", how, "", words("drill.how-keys"))]

        super().__init__(session, session.words.say(worded(drill.file.title)), paragraphs)
        self._drill = drill

    def on_unmount(self) -> None:
        self._drill.clock.change(paused=False)


class DebriefPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [key(EXPORT, "save", "pdf")]

    def __init__(self, session: Session, drill: Drill) -> None:
        self._drill, self._note = drill, Text()

        def paragraphs() -> list[Text]:
            words, palette = session.words, session.palette
            score, *rest = debrief.summary(drill, words)
            page = [Text(score, f"bold {palette.accent}"), *map(Text, rest), self._note]
            for mistake in drill.mistakes:
                first, *details = debrief.paragraphs(mistake, words)
                page += [Text(first, f"bold {palette.danger}"), *map(Text, details)]
            return page if drill.mistakes else [*page, Text(words("debrief.none"), palette.good)]

        super().__init__(session, debrief.title(drill, session.words), paragraphs)

    def action_save(self) -> None:
        session, drill = self.session, self._drill
        names = (f"drill-{drill.cast.seed}{f'-{n}' * (n > 1)}.pdf" for n in range(1, 1000))
        path = next(path for name in names if not (path := Path(name).absolute()).exists())

        def saved(_: None, failure: Msg | None) -> None:
            tone = session.palette.tone("refused" if failure else "done")
            self._note = Text(session.words.say(failure or msg("cli.exported", file=str(path))), tone)

        session.in_background(lambda: debrief.save(drill, session.words, path), saved)
