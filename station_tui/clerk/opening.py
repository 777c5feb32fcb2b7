"""What is checked as a desk opens: whose data it is, the station file against it, and the other copies of it."""

from pathlib import Path

from msgspec.structs import replace

from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.rules.case import Case
from station_tui.rules.fitting import dropped
from station_tui.rules.numbering import next_records
from station_tui.settings.station_file import Setup, setup_for
from station_tui.store.folder import DataFolder
from station_tui.store.recorder import Recorder
from station_tui.store.witnesses import Copy, Witnesses, numbers_to_skip, printed
from station_tui.working.events import AnyEvent

_MOST_LOST = 50  # entries; beyond that, a guess would use up the day's numbers


def witnesses_of(setup: Setup, data: DataFolder, mends: bool) -> Witnesses:
    def in_folders(is_damaged: bool) -> list[Copy]:
        if not setup.sync_folder and not data.published.exists():
            return []
        from station_tui.sync.own_copy import own_copies
        from station_tui.sync.shares import published_to

        folders = [*filter(None, [setup.sync_folder]), *map(Path, published_to(data))]
        return own_copies(data, setup.station.station.code, list(dict.fromkeys(folders)), is_damaged)

    return Witnesses(data, in_folders, mends)


def fitted(setup: Setup, recorder: Recorder, may_set_aside: bool) -> tuple[Setup, Msg | None]:
    """The setup to work with. An edit that would drop a protection is refused, or set aside with a warning."""
    ledger, station = recorder.ledger, setup.station
    if ledger.station not in (None, station.station.code):
        folder, code = str(recorder.folder.root), station.station.code
        raise DeskError("other-station", folder=folder, owner=ledger.station or "", code=code)
    recorded = ledger.layouts.latest
    if not (gone := dropped(recorded, station, ledger.state)):
        return setup, None
    if not (may_set_aside and recorded):
        raise DeskError("place-in-use", places=gone)
    kept = replace(recorded, printing=station.printing, officers=station.officers, sync=station.sync)
    kept = replace(kept, screen=station.screen)
    numbers = setup_for(kept, setup.resources, station.name).numbers
    return replace(setup, station=kept, numbers=numbers), msg("damage.edit-set-aside", places=gone)


def given_elsewhere(recorder: Recorder, case: Case) -> tuple[list[AnyEvent], list[Msg]]:
    """Events that move the numbers past all that have been given without this journal knowing, and the notice."""
    on_slips, heard = list(printed(recorder.folder, case.state)), recorder.witnesses
    guessed = next_records(case, min(recorder.entries_lost, _MOST_LOST))
    skips = numbers_to_skip(case.state, [*on_slips, *guessed, *(heard.given if heard else ())])
    where = [str(recorder.folder.slips)] * bool(on_slips) + (heard.given_by if heard else [])
    return skips, [msg("damage.given-elsewhere", where=where)] if where and (skips or (heard and heard.forked)) else []
