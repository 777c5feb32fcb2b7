"""Makes PDFs and prints them on a thread, so that no printer can hold up a keystroke."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from station_tui.messages import Msg, msg
from station_tui.printing.press import Press
from station_tui.working.things import Slip

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp

Status = Literal["idle", "busy", "ok", "failed"]
# Less than a frame. Drawing the read-back would otherwise keep the interpreter from the typesetting thread.
HEAD_START_SECONDS = 0.015


class PrintQueue:
    def __init__(self, host: "DeskApp") -> None:
        self._host = host
        self.press = Press(host.desk.setup, host.desk.folder.slips, practice=host.practice is not None)
        self._typesetting = ThreadPoolExecutor(1)
        self.status: Status = "idle"
        self.news: dict[str, tuple[bool, Msg]] = {}  # by serial: whether it failed, and the latest word

    def warm_up(self) -> None:
        self._typesetting.submit(self.press.warm_up)  # a fault in it shows with the first real slip

    def make(self, slips: list[Slip]) -> None:
        jobs = [self._typesetting.submit(self.press.make, slip) for slip in slips]
        for slip, job in zip(slips, jobs, strict=True):
            self._start(slip, "making", job.result, to_printer=False)
        wait(jobs[:1], HEAD_START_SECONDS)

    def print(self, slip: Slip, reprint: int) -> None:
        from station_tui.printing.printer import send

        def work() -> Path:
            send(self.press, slip, reprint)
            return self.press.path(slip, reprint)

        self.status = "busy"
        self._start(slip, "printing", work, to_printer=True)

    def _start(self, slip: Slip, doing: str, work: Callable[[], Path], to_printer: bool) -> None:
        started = self.news[slip.serial] = False, msg(f"printing.{doing}")

        def finish(path: Path | None, failure: Msg | None) -> None:
            if failure:
                self.news[slip.serial] = True, msg("printing.failed", serial=slip.serial, cause=failure)
            elif self.news.get(slip.serial) is started:
                self.news[slip.serial] = False, msg(f"printing.{'printed' if to_printer else 'made'}", file=str(path))
            if to_printer or failure:
                self.status = "failed" if failure else "ok"
            self._host.printing_moved_on(slip, failed=failure is not None)

        self._host.in_background(work, finish)
