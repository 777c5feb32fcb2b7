"""A whole shift at the real program, by the bytes that a keyboard and an input method send."""

import json
import os
import re
import subprocess
import time
from datetime import timedelta

import pytest
from helpers import PROGRAM, pdf_pages, station_path
from pseudo_terminal import Terminal, needs_a_pty

from station_tui.desk import beijing_now
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.board.command_bar import BOUNCE_SECONDS

pytestmark = needs_a_pty
ENTER, TAB, ESCAPE, DOWN = "\r", "\t", "\x1b", "\x1b[B"
F2, F4, F5, F8, F12, FORMS, SILENCE = "\x1bOQ", "\x1bOS", "\x1b[15~", "\x1b[19~", "\x1b[24~", "\x0f", "\x01"
LONG_COMMIT = "机后第三位车辆制动梁脱落，已通知列检到现场处理，处理完毕后由司机确认可以继续运行，" * 3


class Shift:
    def __init__(self, terminal, language):
        self.terminal, self.words, self.seq = terminal, Catalogue(language), 0

    def sees(self, key, /, **arguments):
        self.terminal.expect(self.words(key, **arguments).partition("{")[0][:16].strip())

    def opens(self, keys, key, **arguments):
        self.terminal.send(keys)
        self.sees(key, **arguments)

    def records(self, keys):
        self.terminal.send(keys)
        self.seq += 1
        self.terminal.until(lambda: any(line.startswith(f"#{self.seq} ") for line in self.terminal.lines()))

    def types(self, *lines):
        for line in lines:
            self.records(line + ENTER)
        time.sleep(BOUNCE_SECONDS)  # or the next Enter would count as a slip of the finger

    def takes_next_steps(self, count):
        for _ in range(count):
            self.records(ENTER + " ")

    def submits_form(self, keys):
        self.opens(keys + ENTER, "keys.armed")
        self.records(" ")

    def issues(self, keys, serial):
        self.opens(keys, "keys.other-slip")
        self.terminal.expect(serial)
        self.terminal.send("p")
        self.sees("printing.printed")
        self.opens(ESCAPE, "keys.next-step")
        self.seq += 2


def an_ordinary_train_with_two_slips_of_the_hand(shift):
    ago = [f"{beijing_now() - timedelta(minutes=minutes):%H%M}" for minutes in (50, 45, 40)]
    shift.types(f"{ago[0]} accept K503 DL")
    shift.opens(f"{FORMS}correct{ENTER}", "form.hint-seq")
    shift.terminal.expect("K503")
    shift.submits_form(f"2{TAB}车次=K305{DOWN}听错")
    shift.types(f"{ago[1]} coming K305", f"correct 4 time={ago[2]} reason=看错")
    shift.sees("screen.silence", key="^A")
    shift.terminal.send(SILENCE)
    shift.terminal.until(lambda: not any("^A" in line for line in shift.terminal.lines()))
    shift.takes_next_steps(2)
    shift.types(f"记事 K305 内容={LONG_COMMIT}")


def a_green_permit(shift):
    shift.types("fault exit-signal track=3 end=down who=电务甲", "offer K305 XP")
    shift.takes_next_steps(1)
    shift.issues(ENTER + TAB + ENTER + " ", "G000001")
    shift.takes_next_steps(2)


def all_telephones_down(shift):
    shift.types("phones down", "place 41001 4")
    shift.records(ENTER + TAB + " ")
    shift.takes_next_steps(1)
    shift.issues(ENTER + TAB + ENTER + " ", "R000001")
    shift.takes_next_steps(1)
    shift.types("phones up")
    shift.takes_next_steps(1)


def a_block_failure(shift):
    shift.opens(F12, "screen.what-failed")
    shift.opens(ENTER, "keys.take-step")
    shift.opens(ENTER, "keys.field")
    shift.submits_form("n")
    shift.types("order 1201 telephone-block NW by=调度甲", "place 41003 4", "offer 41003 NW 27")
    shift.takes_next_steps(1)
    shift.issues(ENTER + " ", "000001")
    shift.types("depart 41003", "reached 41003 28")


def works_and_a_handover(shift):
    until = f"{beijing_now() + timedelta(hours=2):%H:%M}"
    shift.types(f"works-request section=NW unit=工务 lead=工长甲 until={until}", "order 1301 close NW by=调度甲")
    shift.opens(F8, "book.equipment")
    shift.opens(TAB, "book.works")
    shift.opens(F2, "keys.choose")
    shift.opens(DOWN + ENTER, "keys.field")
    shift.submits_form("1301")
    shift.opens("duty 值班乙" + ENTER, "keys.acknowledge")
    shift.seq += 1
    shift.terminal.expect("1301")
    shift.submits_form("")


@pytest.mark.parametrize(
    ("language", "size", "resized"),
    [("zh", (80, 24), (160, 45)), pytest.param("en", (160, 45), (80, 24), marks=pytest.mark.slow)],
    ids=["zh", "en"],
)
def test_a_whole_shift_is_printed_exported_synced_and_restored(tmp_path, language, size, resized):
    station, data, line, lp = (tmp_path / name for name in ("station.toml", "data", "line", "lp"))
    station.write_bytes(station_path("qingxi").read_bytes() + b'\n[sync]\nfolder = "line"\n')
    line.mkdir()
    lp.write_text('#!/bin/sh\nfor last; do :; done\necho "$last" >> "$0.log"\n')  # stands in for the printer
    lp.chmod(0o755)
    flags = "--station", station, "--lang", language
    path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"

    with Terminal(*flags, "--data", data, columns=size[0], lines=size[1], PATH=path) as terminal:
        shift = Shift(terminal, language)
        shift.sees("keys.no-officer")
        shift.opens(ENTER, "keys.field")
        shift.records("值班甲" + ENTER)
        an_ordinary_train_with_two_slips_of_the_hand(shift)
        a_green_permit(shift)
        all_telephones_down(shift)
        a_block_failure(shift)
        works_and_a_handover(shift)
        terminal.resize(*resized)
        terminal.until(lambda: terminal.lines()[-1].startswith("F1 "))
        shift.opens(F5, "book.journal")
        shift.opens(F4, "books.format-pdf")
        terminal.send("pdf" + ENTER)
        terminal.until(lambda: list(data.glob("exports/*.pdf")))
        assert terminal.quit() == 0

    def run(folder, *arguments):
        command = [*PROGRAM, *map(str, (*flags, "--data", folder, *arguments))]
        return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout

    def journal(folder):
        first, last = (beijing_now().date() + timedelta(days=days) for days in (-1, 1))
        run(folder, "export", "journal", "--date", first, "--to", last, "--out", tmp_path / "journal.json")
        return json.dumps(json.loads((tmp_path / "journal.json").read_bytes()), ensure_ascii=False)

    printed = lp.with_suffix(".log").read_text(encoding="utf-8").splitlines()
    assert [re.search(r"K305|4100\d", pdf_pages(file)[0])[0] for file in printed] == ["K305", "41001", "41003"]
    run(data, "sync")
    run(tmp_path / "spare", "restore", line)
    assert str(shift.seq) in run(tmp_path / "spare", "verify")
    assert LONG_COMMIT in journal(data)
    assert journal(tmp_path / "spare") == journal(data)
    assert not (data / "errors.log").exists()
