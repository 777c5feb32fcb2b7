"""Makes PDFs and prints them on a thread, so that no printer can hold up a keystroke."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Literal

from station_tui.desk import Desk
from station_tui.printing.outstanding import Outstanding
from station_tui.printing.press import Press
from station_tui.railway.messages import Msg, msg
from station_tui.ui.session.background import InBackground
from station_tui.ui.session.reply import Replies, Reply
from station_tui.working.things import Slip

Status = Literal["idle", "busy", "ok", "failed"]


class PrintQueue:
    def __init__(
        self, desk: Desk, replies: Replies, in_background: InBackground, ring: Callable[[], None], is_practice: bool
    ) -> None:
        self._ring = ring
        self._desk, self._replies, self._in_background = desk, replies, in_background
        self.press = Press(desk.setup, desk.folder.slips, practice=is_practice)
        self.to_copy: list[Slip] = []  # whose printing has failed, latest last
        self._typesetting = ThreadPoolExecutor(1)
        self.status: Status = "idle"
        self.news: dict[str, tuple[bool, Msg]] = {}  # by serial: whether it failed, and the latest word
        self.outstanding = Outstanding(self.press.jobs)
        self.unsure: list[Msg] = []  # of jobs that may still come out
        self.is_closing = False
        self._notes: list[Msg] = []
        self._is_recalling = False

    def warm_up(self) -> None:
        self._typesetting.submit(self.press.warm_up)  # a fault in it shows with the first real slip

    def make(self, slips: list[Slip]) -> None:
        for slip in slips:
            self._start(slip, "making", self._typesetting.submit(self.press.make, slip).result, to_printer=False)

    def print(self, slip: Slip, reprint: int) -> None:
        from station_tui.printing.printer import send

        def is_wanted() -> bool:
            return not self.is_closing and self._desk.state.may_print(slip.serial)

        def work() -> Path:
            notes = send(self.press, slip, reprint, is_wanted=is_wanted)
            self._notes += notes
            return self.press.path(slip, reprint)

        self.status = "busy"
        self._start(slip, "printing", work, to_printer=True)

    def look_for_strays(self) -> None:
        """Jobs that an earlier desk left behind, or that could not be taken back."""

        def recalled(news: list[Msg] | None, _: Msg | None) -> None:
            self._is_recalling = False
            self._notes += [each for each in news or () if each not in self.unsure]
            self.unsure = [each for each in news or () if each.key == "printing.may-come-out"]
            self._tell()

        if not self._is_recalling and (self.unsure or self.outstanding.any()):
            self._is_recalling = True
            self._in_background(self.outstanding.recall, recalled)

    def _tell(self) -> None:
        while self._notes:
            self._replies[-1].notes.append(("caution", self._notes.pop(0)))

    def _start(self, slip: Slip, doing: str, work: Callable[[], Path], to_printer: bool) -> None:
        started = self.news[slip.serial] = False, msg(f"printing.{doing}")

        def finish(path: Path | None, failure: Msg | None) -> None:
            if failure:
                self.news[slip.serial] = True, msg("printing.failed", serial=slip.serial, cause=failure)
            elif self.news.get(slip.serial) is started:
                self.news[slip.serial] = False, msg(f"printing.{'printed' if to_printer else 'made'}", file=str(path))
            if to_printer or failure:
                self.status = "failed" if failure else "ok"
            self._tell()
            # A slip that has been withdrawn meanwhile must not be copied by hand.
            if failure and self._desk.state.may_print(slip.serial):
                content = msg("caution.copy-by-hand", text=self.press.plain_text(slip))
                self._replies.append(Reply(notes=[("refused", self.news[slip.serial][1]), ("caution", content)]))
                self.to_copy.append(slip)
                self._ring()

        self._in_background(work, finish)
