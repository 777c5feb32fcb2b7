"""A dispatcher's desk and its stations, with a folder between them and a clock that the test moves."""

import shutil
from datetime import timedelta
from functools import cache
from unittest.mock import patch

from helpers import Bench, moment, setup_of
from msgspec.structs import replace

from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.line_file import line_setup
from station_tui.dispatcher.sending import issue_plan
from station_tui.dispatcher.shift import ACTIONS
from station_tui.dispatcher.verbs import TakeDuty
from station_tui.railway.station import Sync
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import SHIPPED, read_toml
from station_tui.sync.exchange import exchange
from station_tui.sync.keys import fingerprint, own_key, trust_dispatcher
from station_tui.sync.mirror import mirror_of
from station_tui.working.letters import PlannedCall

LINE = SHIPPED / "config/lines/qingxi-line.toml"
NAMES = {"DL": "东岭", "QX": "青溪", "XP": "西坪", "NW": "南湾"}


def line_of(names=NAMES, **keys):
    return line_setup({"line": read_toml(LINE)["line"] | keys, "names": names}, LINE)


@cache
def under_a_dispatcher(name="qingxi", code="QXT"):
    setup = setup_of(name)
    return replace(setup, station=replace(setup.station, sync=Sync(dispatcher=code)))


def key_of(desk):
    return fingerprint(own_key(desk.folder).public_key().public_bytes_raw())


class Office(Bench):
    def __init__(self, data, setup=None, now="2026-03-02 08:00"):
        self.data, self.setup, self.now, self.desk = data, setup or line_of(), moment(now), None
        self.words = Catalogue("en", self.setup.station)
        self.open()

    def open(self, **options):
        self.desk = DispatcherDesk(self.setup, self.data, lambda: self.now, **options)

    def order(self, number):
        return self.desk.state.named(str(number))[0]


class Line:
    """青溪台, and 青溪 and 南湾, which trust it."""

    def __init__(self, root, trusting=True):
        (folder := root / "folder").mkdir()
        self.folder, self.office = folder, Office(root / "qxt")
        self.qx, self.nw = Bench(root / "qx", under_a_dispatcher()), Bench(root / "nw", under_a_dispatcher("nanwan"))
        for bench, name in ((self.office, "调度甲"), (self.qx, "值班甲"), (self.nw, "值班乙")):
            bench.do(f"duty {name}")
        for bench in (self.qx, self.nw) * trusting:
            trust_dispatcher(bench.desk.folder, "QXT", key_of(self.office.desk))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for bench in (self.office, self.qx, self.nw):
            bench.close()

    def wait(self, **span):
        for bench in (self.office, self.qx, self.nw):
            bench.now += timedelta(**span)

    def sync(self, *benches):
        for bench in benches:
            if isinstance(bench, Office):
                result = bench.desk.sync(self.folder)
            else:
                result = exchange(bench.setup.station, bench.desk.folder, self.folder, bench.now)
                bench.desk.take_post()
        return result

    def send(self, lines):
        """They reach both stations."""
        outcome = self.office.do(lines)
        self.sync(self.office, self.qx, self.nw)
        return outcome

    def answers(self):
        self.sync(self.qx, self.nw, self.office)


def issue(office, calls, at=None):
    """A stage plan for 青溪, each call written as its train, two times and track."""
    desk, day = office.desk, f"{(at or office.now):%Y-%m-%d}"
    planned = [
        PlannedCall(train, moment(f"{day} {arrives}"), moment(f"{day} {departs}"), int(track), "DL", "XP")
        for train, arrives, departs, track in map(str.split, calls.split(","))
    ]
    with patch.dict(ACTIONS, {TakeDuty: lambda shift, _: issue_plan(shift, {"QX": planned})}):
        office.do(f"{(at or desk.clock()):%Y-%m-%d %H:%M} duty 调度甲")


def dispatch(bench, line, day):
    """A scenario's `#>` line. The dispatcher has never heard from the station, which has the letter at once."""
    with Office(bench.data / "dispatcher", now=f"{bench.now:%Y-%m-%d %H:%M}") as office:
        clock, verb, rest = line.split(maxsplit=2)
        office.desk.state.officer or office.do(f"{day} {clock} duty 调度甲")
        issue(office, rest, moment(f"{day} {clock}")) if verb == "plan" else office.do(f"{day} {line}")
        trust_dispatcher(bench.desk.folder, "QXT", key := key_of(office.desk))
        shutil.copytree(
            office.desk.folder.journal, mirror_of(bench.desk.folder, "QXT", key).journal, dirs_exist_ok=True
        )
    bench.desk.take_post()


def waiting_at(bench):
    return [each.letter.number for each in bench.desk.state.post.waiting()]
