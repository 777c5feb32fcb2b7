"""Long work on a thread. It shows how far it has got as a reply, and Ctrl+C stops it."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.progress import Progress
from station_tui.ui.session.background import InBackground
from station_tui.ui.session.reply import Replies, Reply

T = TypeVar("T")
GRACE_SECONDS = 5  # on quitting, for an export that was asked for a moment before


class Job:
    def __init__(self) -> None:
        self.reply = Reply(notes=[("plain", msg("job.stoppable", doing=msg("job.begun")))])
        self.ends_at = math.inf

    def __call__(self, doing: str) -> Progress:
        """`doing` is a text that takes `done` and `total`. The board shows it with its next tick."""

        def progress(done: int, total: int) -> None:
            self.end_if_stopped()
            self.reply.notes[0] = "plain", msg("job.stoppable", doing=msg(doing, done=done, total=total))

        return progress

    def end_if_stopped(self) -> None:
        if time.monotonic() >= self.ends_at:
            raise DeskError("stopped")

    def stop(self, after: float = 0) -> None:
        self.ends_at = min(self.ends_at, time.monotonic() + after)


class Jobs:
    def __init__(self, replies: Replies, in_background: InBackground) -> None:
        self._replies, self._in_background = replies, in_background
        self.running: list[Job] = []

    def start(self, work: Callable[[Job], T], then: Callable[[T | None, Msg | None], None]) -> Job:
        def finish(result: T | None, failure: Msg | None) -> None:
            self.running.remove(job)
            del job.reply.notes[0]
            for index, reply in enumerate(self._replies):
                if reply is job.reply and not reply.notes:
                    del self._replies[index]
                    break
            then(result, failure)

        self.running.append(job := Job())
        self._replies.append(job.reply)
        self._in_background(lambda: work(job), finish)
        return job

    def stop(self, after: float = 0) -> None:
        for job in self.running:
            job.stop(after)
