import asyncio
import json
import subprocess
import sys
from datetime import date, datetime, timedelta
from functools import cache
from pathlib import Path

import pypdfium2
from rich.cells import cell_len
from textual import events

from station_tui.desk import Desk
from station_tui.printing.press import Press
from station_tui.railway.time import BEIJING
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import SHIPPED
from station_tui.settings.station_file import load_setup
from station_tui.store.timetables import TimetableShelf
from station_tui.sync.exchange import exchange
from station_tui.timetable.importing import prepare_import
from station_tui.ui.app import DeskApp
from station_tui.ui.board.command_bar import BOUNCE_SECONDS

TESTS = Path(__file__).parent
ROOT = TESTS.parent
DAY = date(2026, 3, 2)
PROGRAM = [sys.executable, "-m", "station_tui"]
TO_THE_TICKET = """
order 1201 telephone-block section=NW by=调度甲
place 41001 track=3
offer 41001 to=NW record=27
route-out 41001
"""


def station_path(name):
    own = TESTS / "stations" / f"{name}.toml"
    return own if own.exists() else SHIPPED / "config" / "stations" / f"{name}.toml"


@cache
def setup_of(name="qingxi"):
    return load_setup(station_path(name))


def station_with(folder, extra="", replace=("", ""), name="qingxi"):
    """A copy of a station file with something changed."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "station.toml"
    text = station_path(name).read_text(encoding="utf-8")
    assert replace[0] in text
    path.write_text(text.replace(*replace, 1) + "\n" + extra, encoding="utf-8")
    return path


def moment(text):
    return datetime.fromisoformat(text).replace(tzinfo=BEIJING)


class Bench:
    """A desk with a clock that the test moves."""

    def __init__(self, data, setup=None, now="2026-03-02 08:00"):
        self.data, self.setup, self.now = data, setup or setup_of(), moment(now)
        self.words = Catalogue("en", self.setup.station, self.setup.resources)
        self.press = Press(self.setup, data / "slips")
        self.desk = None
        self.open()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def open(self, **options):
        self.desk = Desk(self.setup, self.data, lambda: self.now, **options)

    def close(self):
        if self.desk:
            self.desk.close()
        self.desk = None

    def restart(self):
        self.close()
        self.open()

    def wait(self, **span):
        self.now += timedelta(**span)

    def do(self, lines):
        """Each line must be accepted. Returns the last outcome."""
        for line in filter(None, map(str.strip, lines.splitlines())):
            outcome = self.desk.submit(line)
            assert outcome.ok, (line, outcome.error, [self.words.say(r.text) for r in outcome.refusals])
        return outcome

    def rows(self, book, first=DAY, last=None):
        """Each cell as a list of texts, struck ones between tildes."""
        return [
            {
                column: [f"~{self.words.say(m.text)}~" if m.struck else self.words.say(m.text) for m in marks]
                for column, marks in row.cells.items()
            }
            for row in self.desk.reader().rows(book, first, last or first)
        ]


class Pair:
    """青溪 and 南湾 under telephone block, and a folder between them."""

    def __init__(self, root):
        self.folder = root / "folder"
        self.folder.mkdir()
        self.qx, self.nw = Bench(root / "qx"), Bench(root / "nw", setup_of("nanwan"))
        self.qx.do("duty 值班甲\norder 1 telephone-block NW by=调度甲")
        self.nw.do("duty 值班乙\norder 1 telephone-block QX by=调度甲")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.qx.close()
        self.nw.close()

    def wait(self, **span):
        self.qx.wait(**span)
        self.nw.wait(**span)

    def sync(self, bench, folder=None, **options):
        return exchange(bench.setup.station, bench.desk.folder, folder or self.folder, bench.now, **options)

    def send_41001(self):
        self.nw.do("accept 41001 QX\ncoming 41001\nroute-in 41001 1")
        self.qx.do("place 41001 3\noffer 41001 NW 1\nroute-out 41001\nissue 41001\ndepart 41001")
        self.wait(minutes=14)
        self.nw.do("arrive 41001")
        self.qx.do("reached 41001 2")


def cli(*arguments, data=None, station="qingxi", stdin=b"", **options):
    flags = ["--data", str(data)] if data else []
    flags += ["--station", str(station_path(station) if isinstance(station, str) else station)] if station else []
    given = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run([*PROGRAM, *map(str, arguments), *flags], input=given, capture_output=True, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    return done


def replies(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def pdf_pages(source):
    """The text of each page, without white space."""
    return ["".join(page.get_textpage().get_text_bounded().split()) for page in pypdfium2.PdfDocument(source)]


def pdf_size_mm(source):
    return tuple(round(points * 25.4 / 72) for points in pypdfium2.PdfDocument(source)[0].get_size())


def with_timetable(bench, table):
    path, station = bench.data.parent / "timetable.csv", bench.setup.station
    path.write_text(table, encoding="utf-8")
    shelf = TimetableShelf(bench.desk.folder, station)
    shelf.save(prepare_import(path, station, None, None, shelf.current(), DAY).timetable)
    return bench


class Officer:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    async def press(self, *keys):
        await self.pilot.press(*keys)
        await self.settle()

    async def settle(self):
        await self.pilot.pause()
        while not self.app.is_settled:
            await self.pilot.pause()

    async def click(self, words):
        """On the first place of the screen that has those words."""
        y, line = next((y, line) for y, line in enumerate((await self.look()).splitlines()) if words in line)
        await self.pilot.click(offset=(cell_len(line[: line.index(words)]), y))
        await self.settle()

    async def wide_space(self):
        self.app.post_message(events.Key("ideographic_space", "\u3000"))
        await self.settle()

    async def fill(self, text):
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def type(self, line):
        await self.fill(line)
        await self.press("enter")
        await asyncio.sleep(BOUNCE_SECONDS)  # or the next Enter would count as a slip of the finger

    async def look(self):
        await self.settle()
        self.app.board.draw()
        await self.settle()
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def idle(self):
        await self.app.workers.wait_for_complete()
        await self.settle()


def at_the_desk(bench, language="en", size=(80, 24), practice=None):
    """Runs the decorated coroutine at once, with an officer at an open screen."""

    async def run(shift):
        app = DeskApp(bench.desk, bench.words.in_language(language), practice)
        async with app.run_test(size=size) as pilot:
            await shift(Officer(app, pilot))
        assert app.failure is None

    return lambda shift: asyncio.run(run(shift))


def keys_of(findings):
    """Of messages, or of refusals and cautions, without their area."""
    return [getattr(each, "text", each).key.partition(".")[2] for each in findings]
