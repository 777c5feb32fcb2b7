"""How the sync stands, for the main screen."""

from collections.abc import Iterator
from datetime import timedelta

from station_tui.clock.keeper import NEIGHBOURS_SLACK
from station_tui.desk import Desk
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.rules.alarms import Alarm
from station_tui.rules.case import Case
from station_tui.sync.background import BackgroundSync
from station_tui.sync.call import Call


class SyncStatus:
    """With a folder in the station file it syncs by itself. Without one it shows what `sync` has brought."""

    def __init__(self, desk: Desk) -> None:
        self._neighbours, folder = desk.neighbours, desk.setup.sync_folder
        self._desk, self._opened = desk, desk.clock()
        self._post_trouble: list[Msg] = []
        self._told: dict[str, str] = {}
        self.background = (
            BackgroundSync(desk.station, desk.folder, folder, desk.neighbours, desk.clock, desk.log) if folder else None
        )

    def calls(self, case: Case) -> list[Call]:
        return self._neighbours.calls(case)

    def take_post(self) -> list[str]:
        """The numbers of the letters not told of yet. A failure has an alarm, and is tried again."""
        desk, before = self._desk, self._desk.books.ledger.tip
        try:
            self._post_trouble = [news for news in desk.take_post() if not news.key.startswith("alarm.")]
        except DeskError as error:
            self._post_trouble = [error.message]
        if self.background and desk.books.ledger.tip != before:
            self.background.nudge()
        told, self._told = self._told, {each.letter.id: each.letter.number for each in desk.state.post.waiting()}
        return [number for letter, number in self._told.items() if letter not in told]

    def _ours_is_stale(self, case: Case) -> bool:
        since = self.background.published or self._opened if self.background else case.at
        return case.at - since > timedelta(minutes=case.station.sync.stale_minutes)

    def freshness(self, case: Case) -> Iterator[tuple[Msg, bool]]:
        """Each side, and whether it is stale."""
        moments = [(case.station.name, self.background.published, self._ours_is_stale(case))] if self.background else []
        for section in case.station.sections:
            side = self._neighbours.sides.get(section.to)
            moments.append(
                (section.name, side.as_of if side else None, bool(side and self._neighbours.is_stale(side, case.at)))
            )
        for name, moment, stale in moments:
            when = (
                "-" if not moment else f"{moment:%H:%M}" if moment.date() == case.at.date() else f"{moment:%m-%d %H:%M}"
            )
            yield msg("sync.side-stale" if stale else "sync.side", station=name, time=when), stale

    def alarms(self, case: Case) -> Iterator[Alarm]:
        yield from (Alarm("post", text) for text in self._post_trouble)
        for train, text in self._neighbours.standing_differences(case):
            yield Alarm(f"record {train.visit}", text)
        for side in self._neighbours.sides.values():
            if side.as_of and side.as_of > case.at + NEIGHBOURS_SLACK:
                text = msg("sync.clock-ahead", station=side.section.name, time=f"{side.as_of:%Y-%m-%d %H:%M}")
                yield Alarm(f"clock {side.section.to}", text, urgent=False)
        if self.background:
            yield from (
                Alarm(f"sync {each.kind} {each.station}", each.message, False) for each in self.background.problems
            )
            yield from [Alarm("sync", self.background.failure, urgent=False)] if self.background.failure else []
