"""Makes the README's pictures from a running desk, and the key card's PDF. Linux: python tools/pictures.py"""

import json
import re
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import noto_cjk_sans_otc
import pypdfium2
import typst

from station_tui.desk import beijing_now

TOOLS = Path(__file__).parent
DOCS = TOOLS.parent / "docs"
FONTS = typst.Fonts(False, True, [str(Path(str(noto_cjk_sans_otc.FONT_PATH)).parent)])
ARMED = "按空格确认并记录"
TRAINS = ["21001", "K306", "T109", "21004", "K305", "Z42", "21003", "K8", "21005", "21006"]
THROUGH = [
    (-10, "accept {0} {1}"), (-8, "coming {0}"), (-3, "offer {0} {2}"), (-2, "route-through {0} {3}"), (0, "pass {0}"),
    (9, "reached {0}"),
]  # fmt: skip
TROUBLE = [
    "stable 7 cars=12 secured=铁鞋1号", "order 1203 close track=6 by=调度甲", "fault block NW who=电务甲",
    "order 1201 telephone-block NW by=调度甲", "place 41001 3", "offer 41001 NW 27", "route-out 41001",
]  # fmt: skip
sys.path.insert(0, str(TOOLS.parent / "tests"))


def typeset(template, data, out):
    typst.compile(str(TOOLS / template), str(out), font_paths=FONTS, sys_inputs={"data": json.dumps(data)}, ppi=110)


def cells_of(screen):
    for y in range(screen.lines):
        for x in range(screen.columns):
            cell = screen.buffer[y][x]
            ink, paper = (cell.bg, cell.fg) if cell.reverse else (cell.fg, cell.bg)
            wide = x + 1 < screen.columns and not screen.buffer[y][x + 1].data
            if cell.data:
                yield {"x": x, "y": y, "text": cell.data, "ink": ink, "paper": paper, "bold": cell.bold, "wide": wide}


def step(terminal, keys, then):
    terminal.send(keys)
    terminal.until(lambda: then("\n".join(terminal.lines())))
    drawn = time.monotonic() + 0.3
    terminal.until(lambda: time.monotonic() > drawn)


def a_morning(scratch):
    """青溪 with its timetable worked up to now, and a train about to leave on a path ticket."""
    from helpers import Bench, with_timetable

    now = beijing_now().replace(second=0)
    calls = [
        (now + timedelta(minutes=minutes), train, *(("DL", "XP", 1) if int(train[-1]) % 2 else ("XP", "DL", 2)))
        for minutes, train in zip(range(-38, 120, 11), TRAINS, strict=False)
    ]
    table = [f"{train},{origin},{to},--,{at:%H:%M},{track}" for at, train, origin, to, track in calls]
    steps = [
        (at + timedelta(minutes=minutes + index % 3), step.format(train, origin, to, track))
        for index, (at, train, origin, to, track) in enumerate(calls[:5])
        for minutes, step in THROUGH
    ]
    steps += [(now - timedelta(minutes=len(TROUBLE) - index), line) for index, line in enumerate(TROUBLE)]
    with Bench(scratch / "data", now=f"{now - timedelta(hours=1):%Y-%m-%d %H:%M}") as bench:
        with_timetable(bench, "\n".join(["车次,自,至,到达,出发,股道", *table])).do("duty 值班甲")
        for bench.now, line in sorted((step for step in steps if step[0] <= now), key=lambda step: step[0]):
            bench.do(line)
    return bench.data


def screen_and_slip(scratch):
    from helpers import station_path
    from pseudo_terminal import Terminal

    flags = "--station", station_path("qingxi"), "--data", a_morning(scratch), "--lang", "zh"
    with Terminal(*flags, columns=160, lines=45, COLORTERM="truecolor", STATION_TUI_HOME=str(scratch)) as terminal:
        terminal.expect("#2")
        step(terminal, "41001\r", lambda shown: ARMED in shown)
        typeset("screen.typ", list(cells_of(terminal.screen)), DOCS / "images/screen.png")
        step(terminal, " ", lambda shown: "PDF：" in shown)
        ticket = pypdfium2.PdfDocument(next(scratch.rglob("000001.pdf")).read_bytes())
        ticket[0].render(scale=2).to_pil().save(DOCS / "images/path-ticket.png")


def key_card():
    tables = re.findall(r"## (.*)\n\n((?:\|.*\n)+)", (DOCS / "officer/key-card.md").read_text(encoding="utf-8"))
    rows = [
        (title, [[cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines() if "---" not in row])
        for title, table in tables
    ]
    typeset("key-card.typ", rows, DOCS / "officer/key-card.pdf")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        screen_and_slip(Path(folder))
    key_card()
