"""The real program in a pseudo-terminal: starting, Enter, and a slip."""

import shutil
import time
from pathlib import Path
from statistics import median, quantiles

import msgspec
from days import SETUP, STATION, STEPS, copy_of, stored
from terminal import QUIET, Terminal

from station_tui.desk import Desk
from station_tui.printing import typesetter
from station_tui.printing.press import Press

BARE = [Path(__file__).with_name("bare_app.py")]
TABLE = [*BARE, "table"]
SIZES, IDLE_SECONDS = ((80, 24), (160, 45)), 30
STARTS, TRAINS, SHIFTS, SLIPS = 21, 20, 7, 5
TICKET = ("place {} 3", "offer {} NW 7", "route-out {}")
AFTER_TICKET = ("withdraw {}", "cancel {}", "release {}")


def desk_at(data):
    return ["-m", "station_tui", "--station", STATION, "--data", data, "--lang", "en"]


def _first_screen(arguments):
    with Terminal(arguments) as terminal:
        return terminal.first_screen


def _starts(first, second):
    pairs = [(_first_screen(first), _first_screen(second)) for _ in range(STARTS + 1)][1:]
    return median(one for one, _ in pairs), median(other for _, other in pairs)


def starting(folder):
    day = copy_of(stored(folder, 1))
    yield "Start, demo / bare app", *_starts(["-m", "station_tui", "demo", "--lang", "en"], BARE), 1.5
    yield "Start / bare app with the table", *_starts(desk_at(day), TABLE), 1.3
    shutil.rmtree(day / "books")
    (day / "books").touch()  # no snapshot can be kept, so every start replays the day
    yield "Start after a crash / bare app with the table", *_starts(desk_at(day), TABLE), None


def starting_with_a_year_stored(folder):
    yield "Start, 365 days stored / 1 day", *_starts(desk_at(stored(folder, 365)), desk_at(stored(folder, 1))), 1.1


def enter(folder):
    for size in SIZES:
        ours, stock = [], []
        with Terminal(desk_at(copy_of(stored(folder, 1))), size) as desk, Terminal(TABLE, size) as table:
            table.press("\r")
            desk.rest(2)  # for the graph, which is read on a thread
            for line in (step.format(31001 + 2 * index) for index in range(TRAINS) for step in STEPS):
                desk.press(line)
                ours.append(desk.press("\r"))
                assert f"#{2801 + len(ours)}" in desk.text, desk.text
                stock.append(table.press("\r"))
        p95 = (quantiles(times, n=20)[-1] for times in (ours, stock))
        yield "Enter to board, p95 at {}x{} / one cell of the table".format(*size), *p95, 0.5


def idle(folder):
    for size in SIZES:
        with Terminal(desk_at(copy_of(stored(folder, 1))), size) as desk:
            desk.rest(3)
            before = desk.processor_seconds()
            desk.rest(IDLE_SECONDS)
            yield (
                "Idle at {}x{}, processor time / time".format(*size),
                desk.processor_seconds() - before,
                IDLE_SECONDS,
                0.01,
            )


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
        data = copy_of(stored(folder, 1))
        with Terminal(desk_at(data)) as terminal:
            terminal.press("order 1 telephone-block NW by=A\r")
            first.append(_issue(terminal, data, 41001))
            later += [_issue(terminal, data, 41003 + 2 * index) for index in range(SLIPS)]
        bare += _bare_compiles(data)
    yield "Issue to PDF / warm bare Typst compile", median(later), median(bare), 2
    yield "The first of a shift / the same", median(first), median(bare), 2
