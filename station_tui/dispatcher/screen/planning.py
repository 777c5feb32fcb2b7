"""Stage plans, made apart from the screen. Each better one is shown as it comes, and a new question stops the last."""

import time
from collections.abc import Callable
from threading import Event, Lock

from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.line.drafts import headline
from station_tui.dispatcher.line.staging import Draft
from station_tui.dispatcher.stage.apart import plans_apart
from station_tui.railway.messages import Msg, msg
from station_tui.ui.session.background import InBackground


class Planning:
    def __init__(self, desk: DispatcherDesk, in_background: InBackground, say: Callable[[Msg, bool], None]) -> None:
        """`say` takes the news, and whether it is bad."""
        self._desk, self._in_background, self._say = desk, in_background, say
        self._stop, self._handing = Event(), Lock()
        self._began: float | None = None
        self._seconds = 0
        self._is_first_due = False
        self.failure: Msg | None = None

    @property
    def is_busy(self) -> bool:
        return self._began is not None

    @property
    def is_wanted(self) -> bool:
        """Once a plan has been asked for, each decision asks again."""
        return self.is_busy or self.failure is not None or self._desk.survey.draft is not None

    def progress(self) -> Msg | None:
        if self._began is None:
            return None
        done = min(int(time.monotonic() - self._began), self._seconds)
        return msg("line.planning" if self._is_first_due else "line.improving", done=done, seconds=self._seconds)

    def start(self, seconds: int) -> None:
        self.stop()
        desk, survey, stop = self._desk, self._desk.survey, Event()
        self._stop, self._began, self._seconds, self._is_first_due = stop, time.monotonic(), seconds, True

        def work() -> Draft | None:
            question, draft = survey.question(desk.state, desk.clock()), None
            for draft in map(question.answered, plans_apart(question.stage, seconds, lambda: not stop.is_set())):
                with self._handing:
                    if not stop.is_set():
                        survey.draft, self._is_first_due, self.failure = draft, False, None
            return draft

        def finish(draft: Draft | None, failure: Msg | None) -> None:
            if not stop.is_set():
                self._began, self.failure, survey.draft = None, failure, draft
                self._say(headline(draft) if draft else failure or msg("error.stage-no-plan"), draft is None)

        self._in_background(work, finish)

    def stop(self) -> None:
        """The plan that is shown stays as it is."""
        with self._handing:
            self._stop.set()
        self._began = None

    def settle(self) -> None:
        """Before the plan is issued. One that is still awaited is left to come."""
        if not self._is_first_due:
            self.stop()
