"""Makes the README's pictures from the running demo, and the key card's PDF. Linux: python tools/pictures.py"""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

import noto_cjk_sans_otc
import pypdfium2
import typst

TOOLS = Path(__file__).parent
DOCS = TOOLS.parent / "docs"
FONTS = typst.Fonts(False, True, [str(Path(str(noto_cjk_sans_otc.FONT_PATH)).parent)])
ARMED = "按空格确认并记录"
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


def screen_and_slip(scratch):
    from pseudo_terminal import Terminal

    with Terminal("demo", "--lang", "zh", COLORTERM="truecolor", TMPDIR=str(scratch)) as terminal:
        terminal.expect("K305")
        while True:
            step(terminal, "\r", lambda shown: ARMED in shown)
            if terminal.lines()[-2].startswith("> 填发"):
                break
            step(terminal, " ", lambda shown: ARMED not in shown)
        typeset("screen.typ", list(cells_of(terminal.screen)), DOCS / "images/screen.png")
        step(terminal, " ", lambda shown: "000001.pdf" in shown)
        ticket = pypdfium2.PdfDocument(next(scratch.rglob("000001.pdf")).read_bytes())
        ticket[0].render(scale=2).to_pil().save(DOCS / "images/path-ticket.png")


def key_card():
    tables = re.findall(r"## (.*)\n\n((?:\|.*\n)+)", (DOCS / "key-card.md").read_text(encoding="utf-8"))
    rows = [
        (title, [[cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines() if "---" not in row])
        for title, table in tables
    ]
    typeset("key-card.typ", rows, DOCS / "key-card.pdf")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        screen_and_slip(Path(folder))
    key_card()
