"""The subcommands that work on a sync folder."""

import json
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import zip_longest
from pathlib import Path

from rich.cells import chop_cells, set_cell_size

from station_tui.cli.context import Context
from station_tui.commands.tokens import without_controls
from station_tui.desk import Desk, beijing_now
from station_tui.railway.messages import DeskError, Msg
from station_tui.railway.spelling import fold
from station_tui.railway.station import Station
from station_tui.rules.alarms import letter_alarm
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import Setup, setup_for
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.sync import depot
from station_tui.sync.branch import EVERY_DAY, RECENT_DAYS
from station_tui.sync.compare import Finding
from station_tui.sync.exchange import exchange
from station_tui.sync.keys import dispatcher_keys, pin, read_fingerprint, spaced, trust_dispatcher, trusted_key
from station_tui.sync.mirror import catch_up, fresh_as_of, mirror_of
from station_tui.sync.post import Letterbox
from station_tui.working.letters import Letter

_COLUMN = 54


def sync(context: Context, folder: Path | None, check: bool, as_json: bool, anew: bool = False) -> int:
    setup, data = context.load()
    station, words = setup.station, context.words
    if not (folder := folder or setup.sync_folder):
        raise DeskError("sync-needs-folder")
    one_round = partial(exchange, station, data, folder, beijing_now(), EVERY_DAY if check else RECENT_DAYS, anew)
    result = one_round()
    if any(problem.kind == "own-ahead" for problem in result.problems):
        with suppress(DeskError), context.open_desk() as desk:  # which brings back what the folder has
            context.complain("\n".join(map(words.say, desk.notices)))
        result = one_round()
    letters = _take_post(context, station, data, one_round) if station.sync.dispatcher else []
    problems = [words.say(problem.message) for problem in result.problems]
    if as_json:
        reply = {"key": spaced(result.key), "published": result.published, "received": result.received}
        reply |= {"to_sign": [{"number": each.number, "text": each.text} for each in letters]}
        print(json.dumps(reply | {"problems": problems}, ensure_ascii=False))
    else:
        print(words("sync.published", count=result.published, key=spaced(result.key)))
        for section in station.sections:
            key = trusted_key(data, section)
            as_of = fresh_as_of(mirror_of(data, section.to, key)) if key else None
            key, when = ("sync.received", f"{as_of:%Y-%m-%d %H:%M}") if as_of else ("sync.nothing-yet", "")
            print(words(key, station=section.name, count=result.received.get(section.to, 0), time=when))
        for letter in letters:
            print(words.say(letter_alarm(letter).text))
        print(*problems, sep="\n", end="\n" * bool(problems))
    if result.failure:
        context.complain(words.say(result.failure))
        return 2
    return int(any(problem.is_serious for problem in result.problems))


def _take_post(context: Context, station: Station, data: DataFolder, one_round: Callable[[], object]) -> list[Letter]:
    """What waits to be signed. A desk that is open takes it in by itself, and any other would as it opens."""
    assert station.sync.dispatcher
    post, box = History(data).now().state.post, Letterbox(station.station.code, station.sync.dispatcher, data)
    if new := box.new(post, beijing_now()):
        with suppress(DeskError):
            with context.open_desk() as desk:
                for notice in desk.notices:
                    context.complain(context.words.say(notice))
                desk.take_post()
            one_round()  # so that the dispatcher sees that it has arrived
    if box.trouble:
        context.complain(context.words.say(box.trouble))
    return [each.letter for each in post.waiting()] + [each.letter for each in new]


def trust(context: Context, name: str, key_text: str) -> None:
    setup, data = context.load()
    key, section = read_fingerprint(key_text), setup.station.find_section(name)
    if (dispatcher := setup.station.sync.dispatcher) and fold(name) == fold(dispatcher):
        trust_dispatcher(data, dispatcher, key)
        print(context.words("sync.dispatcher-trusted", station=dispatcher, key=spaced(key)))
        return
    if section is None:
        known = [f"{s.to} {s.name}" for s in setup.station.sections]
        raise DeskError("not-to-be-trusted", value=name[:40], known=[*known, *filter(None, [dispatcher])])
    if section.key:
        raise DeskError("key-in-station-file", station=section.name)
    pin(data, section.to, key)
    print(context.words("sync.trusted", station=section.name, key=spaced(key)))


def restore(context: Context, folder: Path, key: str | None) -> None:
    from station_tui.journal.files import make_folder
    from station_tui.journal.lock import WriterLock

    setup, data = context.load()
    make_folder(data.root)
    lock = WriterLock(data.root, beijing_now())
    try:
        branch, tip = depot.restore(folder, setup.station.station.code, data, read_fingerprint(key) if key else None)
    finally:
        lock.release()
    for problem in branch.problems:
        print(context.words.say(problem.message))
    with context.open_desk() as desk:
        state = desk.state
        ticket = f"{state.serials.get('slip', 0):06d}"
        print(
            context.words(
                "sync.restored", seq=tip.seq, key=spaced(branch.key), record=state.last_record or 0, ticket=ticket
            )
        )
        print(*(context.words.say(notice) for notice in desk.notices), sep="\n")


def audit(context: Context, folder: Path, as_json: bool) -> int:
    trusted = {}
    # At a station its own pins apply. A depot has no station file, and needs none.
    with suppress(*[DeskError] * (context.flags.station is None)):
        setup, data = context.load()
        trusted = {s.to: key for s in setup.station.sections if (key := trusted_key(data, s))}
        if (code := setup.station.sync.dispatcher) and (keys := dispatcher_keys(data, code)):
            trusted[code] = keys[-1]
    findings, notes = depot.audit(folder, trusted, context.ticker("job.auditing"))
    words = context.words
    if as_json:
        reply = {
            "findings": [_as_json(each, words) for each in findings],
            "notes": [words.say(n.message) for n in notes],
        }
        print(without_controls(json.dumps(reply, ensure_ascii=False)))
    else:
        for line in (line for finding in findings for line in _side_by_side(finding, words)):
            print(without_controls(line))
        print(*(words.say(note.message) for note in notes), words("audit.count", count=len(findings)), sep="\n")
    return int(bool(findings))


def _as_json(finding: Finding, words: Catalogue) -> dict[str, object]:
    entries = {
        code: [{"seq": seq, "at": at.isoformat(), "command": command} for seq, at, command in cited]
        for code, cited in finding.entries.items()
    }
    return {"train": finding.train, "text": words.say(finding.text), "kind": finding.kind, "entries": entries}


def _side_by_side(finding: Finding, words: Catalogue) -> Iterator[str]:
    yield (f"{finding.at:%Y-%m-%d} " if finding.at else "") + words.say(finding.text)
    lines = {
        code: [f"#{seq} {at:%H:%M} {words.outline(command)}" for seq, at, command in cited]
        for code, cited in finding.entries.items()
    }
    columns = [[code, *(part for line in own for part in chop_cells(line, _COLUMN))] for code, own in lines.items()]
    for row in zip_longest(*columns, fillvalue=""):
        yield ("  " + " | ".join(set_cell_size(cell, _COLUMN) for cell in row)).rstrip()
    yield ""


@contextmanager
def station_from(context: Context, folder: Path, name: str | None) -> Iterator[tuple[Setup, DataFolder, list[Msg]]]:
    """A throwaway copy of one station in the folder, and why it may end too soon."""
    branch, station = depot.find_station(folder, name)
    context.words = Catalogue(context.words.language, station)
    with tempfile.TemporaryDirectory(prefix="station-tui-view-", ignore_cleanup_errors=True) as scratch:
        copy = DataFolder(Path(scratch))
        catch_up(copy, branch, EVERY_DAY)
        for problem in branch.problems:
            context.complain(context.words.say(problem.message))
        short = [problem.message for problem in branch.problems if problem.kind == "gap"]
        yield setup_for(station, Resources(), station.name), copy, short


def view(context: Context, folder: Path, name: str | None) -> None:
    from station_tui.cli.screen import need_terminal
    from station_tui.ui import show

    with station_from(context, folder, name) as (setup, copy, _), Desk(setup, copy.root, accept_damage=True) as desk:
        need_terminal()
        desk.copy_as_of = fresh_as_of(copy) or beijing_now()
        show(desk, context.words)
