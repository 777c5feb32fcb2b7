"""Working from the folder alone: the audit, any station's books, a restore, and the graph across all stations."""

import shutil
from collections import deque
from collections.abc import Iterator
from datetime import date
from itertools import combinations, groupby
from pathlib import Path

from station_tui.journal.chain import Tip
from station_tui.journal.files import make_folder, sync_folder, write_whole
from station_tui.journal.head import write_head
from station_tui.railway.messages import DeskError
from station_tui.railway.progress import Progress, counted
from station_tui.railway.spelling import fold
from station_tui.railway.station import Station
from station_tui.store.folder import DataFolder
from station_tui.store.history import AMENDABLE_FILES
from station_tui.sync.branch import EVERY_DAY, Branch, Problem, branches_of, have_forked, stations_in
from station_tui.sync.compare import End, Finding, compare
from station_tui.sync.keys import spaced
from station_tui.sync.mirror import catch_up, end_of
from station_tui.sync.order_audit import Addressee, audit_orders
from station_tui.sync.passages import Account, decoded
from station_tui.sync.shares import check_folder
from station_tui.working.entry import Entry


def choose_branch(folder: Path, code: str, key: str | None) -> Branch:
    """The trusted key's; without one, the machine that has got furthest. Other machines are reported on it."""
    branches = branches_of(folder, code)
    ends = {branch.key: label.tip.seq for branch in branches if (label := branch.newest())}
    chosen = Branch(folder, code, key) if key else max(branches, key=lambda branch: ends.get(branch.key, -1))
    for one, other in combinations(branches, 2):
        if have_forked(one, other):
            chosen.report("fork", (other if one.key == chosen.key else one).path)
    for other in branches:
        if other.key != chosen.key and other.key in ends:
            unread = ends[other.key] > ends.get(chosen.key, 0)
            chosen.report("new-key" if unread else "other-machine", detail=spaced(other.key))
    return chosen


def read_account(branch: Branch, first: date | None = None, last: date = date.max) -> Account:
    """Only a few days are held at once: as many as a correction can reach back."""
    account, window = Account(), deque[list[Entry]]()

    def take_oldest() -> None:
        entries = window.popleft()
        account.read(entries, (entry for later in window for entry in later if entry.amends))

    pieces = branch.read(None, first) if first else branch.read(Tip(), check_all=True)
    for day, of_the_day in groupby(pieces, key=lambda piece: piece[0]):
        if day > last:
            break
        window.append([entry for _, lines in of_the_day for entry in decoded(lines)])
        if len(window) > AMENDABLE_FILES:
            take_oldest()
    while window:
        take_oldest()
    return account


def audit(
    folder: Path, trusted: dict[str, str], progress: Progress | None = None
) -> tuple[list[Finding], list[Problem]]:
    """The findings, and what was only noticed. Stations are read along the line, so few accounts wait at a time."""
    check_folder(folder)
    unread, findings, notes = stations_in(folder), list[Finding](), list[Problem]()
    if not unread:
        raise DeskError("empty-sync-folder", folder=str(folder))
    waiting: dict[tuple[str, str], End] = {}
    addressees, dispatchers = dict[str, Addressee](), list[Branch]()
    for _ in counted(range(len(unread)), progress):
        code = next((other for _, other in reversed(waiting) if other in unread), unread[0])
        unread.remove(code)
        branch = choose_branch(folder, code, trusted.get(code))
        account, station = read_account(branch), branch.description()
        branch.status()
        addressees[code] = Addressee(station, account.orders)
        dispatchers += [branch] * branch.is_a_dispatchers()
        findings += [Finding(problem.kind, problem.message) for problem in branch.problems if problem.is_serious]
        notes += [problem for problem in branch.problems if not problem.is_serious]
        neighbours = {*account.sections, *(one for one, other in waiting if other == code)}
        for other in sorted(neighbours | {section.to for section in station.sections} if station else neighbours):
            if account.until is None:
                waiting.pop((other, code), None)
            elif theirs := waiting.pop((other, code), None):
                findings += compare(theirs, End(code, account.toward(other), account.until))
            elif other in unread:
                waiting[code, other] = End(code, account.toward(other), account.until)
    return findings + [finding for each in dispatchers for finding in audit_orders(each, addressees)], notes


def find_station(folder: Path, name: str | None) -> tuple[Branch, Station]:
    check_folder(folder)
    known = []
    for code in stations_in(folder):
        branch = choose_branch(folder, code, None)
        station = branch.description()
        if station and name and fold(name) in (fold(code), fold(station.name)):
            return branch, station
        known += [] if branch.is_a_dispatchers() else [f"{code} {station.name}" if station else code]
    raise DeskError("station-not-in-folder", folder=str(folder), known=known or ["-"])


def described(folder: Path) -> Iterator[tuple[Branch, Station]]:
    check_folder(folder)
    for code in stations_in(folder):
        branch = choose_branch(folder, code, None)
        if station := branch.description():
            yield branch, station


def restore(folder: Path, code: str, data: DataFolder, key: str | None) -> tuple[Branch, Tip]:
    """All or nothing: the journal appears in the data directory only when it is complete."""
    check_folder(folder)
    if data.journal.is_dir() and any(data.journal.iterdir()):
        raise DeskError("restore-not-empty", folder=str(data.root))
    keys = [branch.key for branch in branches_of(folder, code)]
    if not keys or key not in (None, *keys):
        raise DeskError("nothing-to-restore", folder=str(folder), station=code)
    branch = choose_branch(folder, code, key)
    if key is None and any(problem.kind == "fork" for problem in branch.problems):
        ends = [(each.key, each.newest()) for each in branches_of(folder, code)]
        raise DeskError("restore-which", known=[f"{spaced(each)} (#{end.tip.seq})" for each, end in ends if end])
    scratch = DataFolder(data.root / "restoring")
    shutil.rmtree(scratch.root, ignore_errors=True)
    make_folder(scratch.root)
    try:
        if not catch_up(scratch, branch, EVERY_DAY):
            raise DeskError("nothing-to-restore", folder=str(folder), station=code)
        tip = end_of(scratch)[1]
        write_whole(data.restored, str(tip.seq).encode())
        if data.journal.is_dir():
            data.journal.rmdir()
        scratch.journal.rename(data.journal)
        sync_folder(data.root)
        write_head(data.head, tip)
    finally:
        shutil.rmtree(scratch.root, ignore_errors=True)
    return branch, tip
