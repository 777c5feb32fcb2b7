"""Long histories, made in a small part of the time that it takes to work them."""

import hashlib
import os
import re
from datetime import date, timedelta
from functools import partial

import msgspec
from days import SETUP, TRAINS, YESTERDAY, Clock, made_once, work

from station_tui.desk import Desk
from station_tui.journal.chain import Tip, day_file, days_in, last_tip
from station_tui.journal.head import write_head
from station_tui.railway.time import ONE_DAY
from station_tui.settings.catalogue import Catalogue
from station_tui.store.folder import DataFolder
from station_tui.store.index import index_closed_days
from station_tui.store.ledger import Ledger
from station_tui.store.shelf import Shelf

RARE_WORD = "螺栓"
_WORKED = 6  # the state holds the last three days, so only the days after those are alike
_SEAL = re.compile(rb',"prev":"[0-9a-f]*","hash":"[0-9a-f]*"}$', re.MULTILINE)
_DATE, _NUMBER = re.compile(rb"\d{4}-\d\d-\d\d"), re.compile(rb"(\d+)")


class Pattern:
    """The text of any day, learnt from two: each date and number moves on by as much as it did between them."""

    def __init__(self, text_of, day):
        self._day = day
        texts = [_NUMBER.split(_DATE.sub(_ordinal, text_of(each))) for each in (day, day + ONE_DAY)]
        pairs = list(zip(*texts, strict=True))
        self._moving = [(int(one), int(other) - int(one)) for one, other in pairs if one != other]
        self._text = b"".join(one.replace(b"%", b"%%") if one == other else b"%d" for one, other in pairs)
        self._dates = {int(found) for found in re.findall(rb"<(\d+)>", b"".join(texts[0]))}
        assert self(day + 2 * ONE_DAY) == text_of(day + 2 * ONE_DAY), "the days are not alike"

    def __call__(self, day):
        later = (day - self._day).days
        text = self._text % tuple(number + later * step for number, step in self._moving)
        for ordinal in {each + shift for each in self._dates for shift in (0, later)}:
            text = text.replace(b"<%d>" % ordinal, str(date.fromordinal(ordinal)).encode())
        return text


def _ordinal(found):
    return b"<%d>" % date.fromisoformat(found[0].decode()).toordinal()


def _unsealed_lines(data, day):
    return _SEAL.sub(b"", day_file(data.journal, day).read_bytes())


def _ledger_text(data, day):
    ledger = Shelf(data).load(day, with_rows=True)
    ledger.tip, ledger.state.worked = Tip(), sorted(ledger.state.worked)  # a set has no order to learn
    return msgspec.json.encode(ledger)


def _sealed(text, previous):
    for line in text.splitlines():
        body = b'%s,"prev":"%s"' % (line, previous)
        previous = hashlib.sha256(body).hexdigest().encode()
        yield b'%s,"hash":"%s"}\n' % (body, previous)


def _fill(root, days, trains, last):
    """The first days are worked at the desk. The others, and their snapshots, follow the pattern of those."""
    data, shelf = DataFolder(root), Shelf(DataFolder(root))
    work(root, _WORKED, trains, last=last - timedelta(days=days - _WORKED))
    worked = days_in(data.journal)
    lines, ledgers = (Pattern(partial(text_of, data), worked[-3]) for text_of in (_unsealed_lines, _ledger_text))
    tip = last_tip(day_file(data.journal, worked[-1]))
    for day in (worked[0] + timedelta(days=later) for later in range(_WORKED, days)):
        (path := day_file(data.journal, day)).write_bytes(b"".join(_sealed(lines(day), tip.hash.encode())))
        ledger = msgspec.json.decode(ledgers(day), type=Ledger)
        tip = ledger.tip = last_tip(path)
        shelf.save(day, shelf.stamp(day), ledger)
    write_head(data.head, tip)


def a_year(folder):
    """365 full days, with one rare word in the middle of them, and the index that the desk would have kept."""

    def make(root):
        _fill(root, 365, TRAINS, YESTERDAY)
        clock, then = Clock(), YESTERDAY - timedelta(days=180, hours=12)
        clock.now = YESTERDAY + timedelta(hours=23, minutes=59)
        with Desk(SETUP, root, clock) as desk:
            assert desk.submit(f"{then:%F %H:%M} inspection by=工务甲 text=道岔{RARE_WORD}松动").ok
            index_closed_days(desk.reader(), Catalogue("zh", SETUP.station, SETUP.resources), date.min)

    return made_once(folder, "year", make)


def journal_of(folder, days):
    """The first days of the year, as a data directory of their own."""
    year = a_year(folder)

    def make(root):
        (root / "journal").mkdir(parents=True)
        for file in sorted((year / "journal").iterdir())[:days]:
            os.link(file, root / "journal" / file.name)

    return made_once(folder, f"{days}-days-of-the-year", make)


def ten_years(folder):
    """Only the last day is full; the others have one train."""

    def make(root):
        _fill(root, 3649, 1, YESTERDAY - ONE_DAY)
        work(root, 1)

    return made_once(folder, "ten-years", make)
