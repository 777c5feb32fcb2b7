"""What the dispatcher's subcommands for orders and the folder do."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from station_tui.books.request import read_day, read_request
from station_tui.cli import script
from station_tui.cli.dispatcher.context import LineContext
from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.register import orders_between, receivers, row_of, standing
from station_tui.dispatcher.state import SentOrder
from station_tui.railway.messages import DeskError
from station_tui.railway.time import book_day
from station_tui.settings.textfile import read_text
from station_tui.store.folder import DataFolder
from station_tui.store.guard import protect
from station_tui.sync.branch import EVERY_DAY, RECENT_DAYS
from station_tui.sync.keys import pin, pinned_keys, read_fingerprint, spaced
from station_tui.sync.mirror import fresh_as_of, mirror_of


def run(context: LineContext, file: str, as_json: bool) -> int:
    context.load_line()
    lines = context.plain.piped if file == "-" else iter(read_text(Path(file), script.LARGEST_FILE).split("\n"))
    with context.open_line_desk() as desk:
        _tell_notices(context, desk)
        return 0 if script.run(desk, lines, context.words, sys.stdout, as_json) else 1


def _tell_notices(context: LineContext, desk: DispatcherDesk) -> None:
    for notice in desk.notices:
        context.plain.complain(context.words.say(notice))


@contextmanager
def _any_desk(context: LineContext) -> Iterator[DispatcherDesk]:
    """While another is open, that one enters the receipts."""
    try:
        desk = context.open_line_desk()
    except DeskError as error:
        if error.message.key != "error.locked":
            raise
        desk = context.open_line_desk(read_only=True)
    with desk:
        _tell_notices(context, desk)
        yield desk


def sync(context: LineContext, folder: Path | None, check: bool, anew: bool, as_json: bool) -> int:
    if not (folder := folder or context.load_line().sync_folder):
        raise DeskError("sync-needs-folder")
    with _any_desk(context) as desk:
        result, words = desk.sync(folder, EVERY_DAY if check else RECENT_DAYS, anew), context.words
    key, problems = spaced(result.key), [words.say(problem.message) for problem in result.problems]
    if as_json:
        reply = {"fingerprint": key, "key": key, "published": result.published, "received": result.received}
        print(json.dumps(reply | {"problems": problems}, ensure_ascii=False))
    else:
        print(words("sync.published", count=result.published, key=key))
        for code in desk.station.codes:
            as_of = next(
                (fresh_as_of(mirror_of(desk.folder, code, k)) for k in pinned_keys(desk.folder, code)[-1:]), None
            )
            text, when = ("sync.received", f"{as_of:%Y-%m-%d %H:%M}") if as_of else ("sync.nothing-yet", "")
            print(words(text, station=desk.station.names[code], count=result.received.get(code, 0), time=when))
        print(*problems, sep="\n", end="\n" * bool(problems))
    if result.failure:
        context.plain.complain(words.say(result.failure))
        return 2
    return int(any(problem.is_serious for problem in result.problems))


def trust(context: LineContext, name: str, key_text: str) -> None:
    with context.open_line_desk(read_only=True) as desk:
        area, key = desk.station, read_fingerprint(key_text)
        if (code := area.code_of(name)) is None or code not in area.codes:
            known = [f"{code} {area.names[code]}" for code in area.codes]
            raise DeskError("not-of-the-line", value=name[:40], known=known)
        pin(desk.folder, code, key)
        print(context.words("sync.trusted", station=area.names[code], key=spaced(key)))


def list_orders(context: LineContext, first: str | None, last: str | None, as_json: bool) -> None:
    with context.open_line_desk(read_only=True) as desk:
        desk.take_receipts()
        words, letters = context.words, list(desk.state.orders.values())
        if first or last:
            today = book_day(desk.clock(), desk.station.day_ends)
            days = read_day(first or "today", today), read_day(last or first or "today", today)
            if days[1] < days[0]:
                raise DeskError("backward-range")
            letters = orders_between(desk.folder, desk.station, desk.state, *days)
    if as_json:
        reply = {"orders": [_as_json(each) for each in letters if each.letter.terms]}
        print(json.dumps(reply | {"plans": [_as_json(e) for e in letters if not e.letter.terms]}, ensure_ascii=False))
        return
    for order in letters:
        letter = order.letter
        print(words("office.heading", number=letter.number, time=f"{letter.issued:%Y-%m-%d %H:%M}", by=letter.by))
        print(f"  {words.say(letter.text)}\n  {words('line.order-addressees', addressees=letter.addressees)}")
        if order.signed:
            print(f"  {words('line.signed', who=receivers(order))}")
        for note in standing(order):
            print(f"  {words.say(note)}")
    if not letters:
        print(words("office.no-orders"))


def _as_json(order: SentOrder) -> dict[str, object]:
    letter = order.letter
    return {
        "number": letter.number,
        "text": letter.text,
        "signed": order.signed,
        "waiting": order.waiting,
        "declined": {code: order.heard[code].reason for code in order.declined},
        "phoned": {code: read_back.by for code, read_back in order.phoned.items()},
        "issued": letter.issued.isoformat(),
        "by": letter.by,
        "addressees": letter.addressees,
        "drivers_through": order.via,
        "revoked_by": order.revoked_by,
    }


def export_register(
    context: LineContext, first: str, last: str | None, file_format: str | None, out: Path | None
) -> None:
    with context.open_line_desk(read_only=True) as desk:
        desk.folder.must_exist()
        desk.take_receipts()
        # The books are official records: Chinese, unless English is asked for outright.
        words = context.words.in_language(context.plain.asked_language or "zh")
        request, file_format = read_request(desk.setup, words, desk.clock(), "orders", first, last, file_format, out)
        protect(out := out or Path(request.file_name(file_format)), Path(desk.setup.file), desk.folder)
        orders = orders_between(desk.folder, desk.station, desk.state, request.first, request.last)
        request.write((row_of(order) for order in orders if order.letter.terms), file_format, out)
    print(context.words("cli.exported", file=str(out)))


def recover(context: LineContext, by: str, folder: Path | None) -> None:
    """With a folder, onto a new machine."""
    if folder:
        from station_tui.journal.files import make_folder
        from station_tui.sync.depot import restore

        setup = context.load_line()
        make_folder((data := DataFolder(context.data_folder(setup))).root)
        tip = restore(folder, setup.station.station.code, data, None)[1]
        print(context.words("office.restored", seq=tip.seq))
    with context.open_line_desk(accept_damage=True) as desk:
        _tell_notices(context, desk)
        print(context.words("office.recovered" if desk.accept_damage(by) else "office.sound"))
