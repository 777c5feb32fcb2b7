"""Long histories, made in far less time than it takes to work them."""

import hashlib
import re
from datetime import date, timedelta

from days import SETUP, YESTERDAY, Clock, made_once, work

from station_tui.desk import Desk
from station_tui.journal.chain import day_file, last_tip
from station_tui.journal.head import write_head
from station_tui.settings.catalogue import Catalogue
from station_tui.store.folder import DataFolder
from station_tui.store.index import index_closed_days

RARE_WORD = "螺栓"
_WORKED = 4
_SEAL = re.compile(rb',"prev":"[0-9a-f]*","hash":"[0-9a-f]*"}$', re.MULTILINE)
_DATE, _NUMBER = re.compile(rb"\d{4}-\d\d-\d\d"), re.compile(rb"(\d+)")


class Pattern:
    """A day's lines, learnt from two that were worked: the dates move on, and each number by as much as it did."""

    def __init__(self, journal, day):
        self.day = day
        first, second = (self._parts(journal, day + timedelta(days=later)) for later in (0, 1))
        self._moving = [
            (int(one), int(other) - int(one)) for one, other in zip(first, second, strict=True) if one != other
        ]
        self._text = b"".join(
            one.replace(b"%", b"%%") if one == other else b"%d" for one, other in zip(first, second, strict=True)
        )

    @staticmethod
    def _parts(journal, day):
        def relative(found):
            return b"<%d>" % (date.fromisoformat(found[0].decode()) - day).days

        return _NUMBER.split(_DATE.sub(relative, _SEAL.sub(b"", day_file(journal, day).read_bytes())))

    def file(self, day, previous):
        later = (day - self.day).days
        text = self._text % tuple(number + later * step for number, step in self._moving)
        for offset in (-1, 0, 1):
            text = text.replace(b"<%d>" % offset, str(day + timedelta(days=offset)).encode())
        lines, previous = [], previous.hash.encode()
        for line in text.splitlines():
            body = b'%s,"prev":"%s"' % (line, previous)
            previous = hashlib.sha256(body).hexdigest().encode()
            lines.append(b'%s,"hash":"%s"}\n' % (body, previous))
        return b"".join(lines)


def _fill(root, days):
    data, first = DataFolder(root), YESTERDAY - timedelta(days=days - 1)
    work(root, _WORKED, last=first + timedelta(days=_WORKED - 1))
    paths = {first.date() + timedelta(days=later): None for later in range(days)}
    paths, pattern = (
        [(day, day_file(data.journal, day)) for day in paths],
        Pattern(data.journal, first.date() + timedelta(days=1)),
    )
    for index, (day, path) in list(enumerate(paths))[_WORKED - 1 :]:
        made = pattern.file(day, last_tip(paths[index - 1][1]))
        # The last day that was worked shows that the pattern gives what the desk does.
        assert not path.exists() or made == path.read_bytes()
        path.write_bytes(made)
    write_head(data.head, last_tip(paths[-1][1]))
    clock = Clock()
    clock.now = YESTERDAY + timedelta(hours=23, minutes=59)
    with Desk(SETUP, root, clock) as desk:  # which replays the new days into their books
        noon = YESTERDAY - timedelta(days=days // 2, hours=12)
        assert desk.submit(f"{noon:%F %H:%M} inspection by=工务甲 text=道岔{RARE_WORD}松动").ok
        index_closed_days(desk.reader(), Catalogue("zh", SETUP.station, SETUP.resources), date.min)


def full_days(folder, days):
    return made_once(folder / f"{days}-days-to-{YESTERDAY:%F}", lambda data: _fill(data, days))


def ten_years(folder):
    """All are worked at the desk, but only the last day is full: the others have one train."""

    def make(data):
        work(data, 3649, count=1, last=YESTERDAY - timedelta(days=1))
        work(data, 1)

    return made_once(folder / f"ten-years-to-{YESTERDAY:%F}", make)
