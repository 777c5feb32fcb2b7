"""The real program in a pseudo-terminal: starting, Enter, and a slip."""

import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

import msgspec
from days import SETUP, STATION, STEPS, copy_of, one_day, work
from program import MOST_MEGABYTES
from terminal import QUIET, Terminal
from years import ten_years

from station_tui.desk import Desk
from station_tui.printing import typesetter
from station_tui.printing.press import Press
from station_tui.store.recorder import SNAPSHOT_EVERY

BARE = [Path(__file__).with_name("bare_app.py")]
TABLE = [*BARE, "table"]
SIZES, IDLE_SECONDS = ((80, 24), (160, 45)), 30
STARTS, TRAINS, SHIFTS, SLIPS = 11, 10, 7, 5
TICKET = ("place {} 3", "offer {} NW 7", "route-out {}")
AFTER_TICKET = ("withdraw {}", "cancel {}", "release {}")


def desk_at(data, station=STATION):
    return ["-m", "station_tui", "--station", station, "--data", data, "--lang", "en"]


def _first_screen(arguments):
    """It is killed, so the next start finds the data as this one did."""
    with Terminal(arguments) as terminal:
        terminal.kill()
        return terminal.first_screen


def _starts(*programs):
    """They take turns, so that the machine's drift falls on all alike."""
    rounds = [[*map(_first_screen, programs)] for _ in range(STARTS + 1)][1:]
    return [median(times) for times in zip(*rounds, strict=True)]


def _crashed(folder):
    """At the worst moment of the day: the last entry before its last snapshot."""
    copies = []

    def submit(desk, line):
        outcome = desk.submit(line)
        if outcome.entry.seq == 2800 // SNAPSHOT_EVERY * SNAPSHOT_EVERY - 1:
            copies.append(copy_of(desk.folder.root, folder))
        return outcome

    work(folder / "crashing", 1, submit=submit)
    return copies[0]


def starting(folder):
    desks = desk_at(copy_of(one_day(folder), folder)), desk_at(_crashed(folder))
    clean, crashed, table, demo, bare = _starts(*desks, TABLE, ["-m", "station_tui", "demo", "--lang", "en"], BARE)
    yield "Start to first screen", "A bare Textual app with a 300-row table", clean, table, 1.1
    yield "The same after a crash", "The same", crashed, table, 1.1
    yield "Start of the demo", "A bare Textual app", demo, bare, 1.3


def starting_with_ten_years(folder):
    desks = (desk_at(copy_of(data, folder)) for data in (ten_years(folder), one_day(folder)))
    yield "Start with ten years stored", "With one day", *_starts(*desks), 1.1


def _publishing(folder):
    station, shared = folder / "station.toml", tempfile.mkdtemp(dir=folder)
    station.write_text(f"{STATION.read_text(encoding='utf-8')}\n[sync]\nfolder = '{shared}'\n", encoding="utf-8")
    return station


def enter(folder):
    for size in SIZES:
        ours, stock, program = [], [], desk_at(copy_of(one_day(folder), folder), _publishing(folder))
        with Terminal(program, size) as desk, Terminal(BARE, size) as bare:
            desk.rest(2)  # for the graph, which is read on a thread
            for line in (step.format(31001 + 2 * index) for index in range(TRAINS) for step in STEPS):
                desk.press(line)
                ours.append(desk.press("\r"))
                assert f"#{2801 + len(ours)}" in desk.text, desk.text
                stock.append(bare.press("\r"))
            megabytes = desk.peak_megabytes()
        p95 = (quantiles(times, n=20)[-1] for times in (ours, stock))
        yield "Enter to updated board at {}x{}, p95".format(*size), "A bare Textual app changing one line", *p95, 2
    yield "That desk's peak memory", "The limit", megabytes, MOST_MEGABYTES, 1, "MB"


def idle(folder):
    for size in SIZES:
        with Terminal(desk_at(copy_of(one_day(folder), folder)), size) as desk:
            desk.rest(3)
            before = desk.processor_seconds()
            desk.rest(IDLE_SECONDS)
            used = desk.processor_seconds() - before
        yield "An idle desk's processor time at {}x{}".format(*size), "The time that passes", used, IDLE_SECONDS, 0.01


def _issue(terminal, data, train):
    for step in TICKET:
        terminal.press(step.format(train))
        terminal.press("\r")
    terminal.press(f"issue {train}")
    pdf = data / f"slips/{len(list(data.glob('slips/0*.pdf'))) + 1:06d}.pdf"
    start = time.perf_counter()
    terminal.send("\r")
    while not pdf.exists():
        assert time.perf_counter() < start + 30, terminal.text
        time.sleep(0.0003)
    took = time.perf_counter() - start
    terminal.press("")
    terminal.press("\x1b")
    for step in AFTER_TICKET:
        terminal.press(step.format(train) + "\r")
    return took


def _bare_compiles(data):
    """Typst alone on the same page, with its fonts loaded, a new serial each time and the same rest before it."""
    import typst

    with Desk(SETUP, data) as desk:
        slip = [desk.submit(step.format(41099)) for step in (*TICKET, "issue {}")][-1].slips[0]
    press, sources = Press(SETUP, data), typesetter.sources_of(SETUP.resources, "path-ticket.typ")
    for serial in range(11):
        page = msgspec.json.encode(press.content(slip)).decode().replace(slip.serial, f"{time.time_ns() % 10**6:06d}")
        time.sleep(QUIET)
        start = time.perf_counter()
        typst.compile(sources, data / "bare.pdf", font_paths=typesetter.fonts(False), sys_inputs={"data": page})
        if serial:
            yield time.perf_counter() - start


def slips(folder):
    first, later, bare = [], [], []
    for _ in range(SHIFTS):
        data = copy_of(one_day(folder), folder)
        with Terminal(desk_at(data)) as terminal:
            terminal.press("order 1 telephone-block NW by=A\r")
            first.append(_issue(terminal, data, 41001))
            later += [_issue(terminal, data, 41003 + 2 * index) for index in range(SLIPS)]
        bare += _bare_compiles(data)
    yield "`issue` to PDF", "A warm bare Typst compile", median(later), median(bare), 2
    yield "The first of a shift", "The same", median(first), median(bare), 2
