"""`doctor`: each check finds its fault, and finds none where there is none."""

import json
import os
import shutil
import threading
from datetime import timedelta

import pytest
from english import english_in
from helpers import Pair, cli, keys_of, moment, station_path, station_with
from msgspec.structs import replace
from pseudo_terminal import Terminal, needs_a_pty
from test_printer import OFF, cups, needs_cups  # noqa: F401

from station_tui.doctor import folders
from station_tui.doctor.clock import check_clock
from station_tui.doctor.finding import Site, Status, fine, found
from station_tui.doctor.folders import check_disk, check_sync
from station_tui.doctor.printers import check_printers
from station_tui.doctor.rounds import within
from station_tui.doctor.terminal import judge_widths
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import load_setup
from station_tui.store.folder import DataFolder


def said(findings):
    """Each must have its words, and unless all is well, its advice."""
    findings, has = list(findings), Catalogue("en").has
    for finding in findings:
        assert has(finding.text.key)
        assert has(finding.advice.key) if finding.advice else finding.status == Status.OK
    return [f"{each.status} {key}" for each, key in zip(findings, keys_of(findings), strict=True)]


def site_of(bench, **changes):
    return Site(DataFolder(bench.data), replace(bench.setup, **changes))


def everything_in(folder):
    return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in folder.rglob("*")}


def statuses(done):
    return {check["name"]: check["status"] for check in json.loads(done.stdout)["checks"]}


def test_without_a_station_it_checks_the_pc_and_makes_nothing(tmp_path):
    done = cli("doctor", "--json", station=None, env=os.environ | {"TZ": "CST-8"})
    assert (done.returncode, json.loads(done.stdout)["ok"], everything_in(tmp_path)) == (0, True, {})
    assert statuses(done) | {"disk": "ok"} == {
        "station": "warning", "clock": "ok", "terminal": "skipped", "font": "skipped", "printer": "warning",
        "disk": "ok", "sync": "skipped",
    }  # fmt: skip


def test_a_broken_station_file_is_a_fault_and_the_rest_is_still_checked(tmp_path):
    done = cli("doctor", "--json", station=station_with(tmp_path, "[screen]\ndrawing = 3"))
    assert (done.returncode, statuses(done)["station"], len(statuses(done))) == (1, "fault", 7)
    assert "screen.drawing" in done.stdout


def test_it_changes_nothing_beside_an_open_desk_and_speaks_chinese(bench, tmp_path):
    for _ in range(2):
        bench.wait(days=1)
        bench.do("duty 值班乙\nduty 值班甲")
    shutil.rmtree(bench.data / "books")  # replaying would make these again
    (tmp_path / "share").mkdir()
    station, before = station_with(tmp_path, '[sync]\nfolder = "share"'), everything_in(tmp_path)
    done = cli("doctor", "--json", "--lang", "zh", station=station, data=bench.data)
    assert everything_in(tmp_path) == before
    assert "南湾没有在此发布过记录" in done.stdout
    words = " ".join(f"{check['text']} {check['advice'] or ''}" for check in json.loads(done.stdout)["checks"])
    assert english_in(words, f"{station} {bench.data} {tmp_path / 'share'} lp") == []


@pytest.mark.parametrize(
    ("now", "wanted"),
    [
        ("2026-03-02 20:00", "ok clock-shows"),
        ("2026-03-02 07:50", "fault clock-doubted"),
        ("2026-03-09 08:00", "warning clock-doubted"),
        ("2010-01-01 00:00", "fault clock-lost"),
    ],
)
def test_the_clock_is_held_against_the_journal(bench, now, wanted):
    assert said(check_clock(site_of(bench), lambda: moment(now)))[0] == wanted


def test_a_pc_that_the_officer_has_overruled_is_named(bench):
    bench.do("clock 08:30")
    assert said(check_clock(site_of(bench), lambda: bench.now))[0] == "warning clock-offset"


@pytest.mark.parametrize(
    ("widths", "drawing", "wanted"),
    [
        ([2, 1, 1], "auto", "ok widths"),
        ([1, 1, 1], "ascii", "fault narrow-chinese"),
        ([2, 2, 1], "auto", "warning wide-lines"),
        ([2, 2, 1], "unicode", "fault wide-drawing"),
        ([2, 1, 2], "auto", "fault wide-drawing"),
        ([2, 2, 2], "ascii", "ok widths-plain"),
        (None, "auto", "skipped widths-unknown"),
    ],
)
def test_widths_are_judged_by_how_the_station_draws(widths, drawing, wanted):
    assert said([judge_widths(widths, drawing)]) == [wanted]


@needs_a_pty
@pytest.mark.parametrize(
    ("terminal", "words", "code"),
    [
        ({}, ["120 by 40, in full colour", "lines take one"], 0),
        ({"lines_are_wide": True, "columns": 70}, ["70 by 40, and", "garble", "Faults: 2"], 1),
        ({"TERM": "dumb", "PYTHONIOENCODING": "gbk"}, ["cannot draw", "not UTF-8"], 1),
    ],
)
def test_the_terminal_is_asked(terminal, words, code):
    options = {"columns": 120, "lines": 40} | terminal
    with Terminal("doctor", "--station", station_path("qingxi"), **options) as screen:
        screen.expect("Faults:")
        assert screen.process.wait(30) == code
        assert [each for each in words if each not in "\n".join(screen.lines())] == []


@pytest.mark.parametrize(
    ("free", "wanted"), [(5000, "ok room"), (500, "warning little-room"), (5, "fault little-room")]
)
def test_room_on_the_disk(bench, monkeypatch, free, wanted):
    usage = shutil.disk_usage(bench.data)._replace(free=free * 2**20)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert said(check_disk(site_of(bench))) == [wanted]


def test_data_that_cannot_be_written(bench, monkeypatch):
    assert said(check_disk(Site(DataFolder(bench.data / "journal.head/data")))) == ["fault no-folder"]
    monkeypatch.setattr(folders, "can_write", lambda path: path.suffix != ".jsonl")
    assert said(check_disk(site_of(bench))) == ["fault read-only"]


def test_the_sync_folder_and_each_neighbour(tmp_path):
    with Pair(tmp_path) as pair:

        def check(folder=pair.folder, later=0):
            now = pair.qx.now + timedelta(minutes=later)
            return set(said(check_sync(site_of(pair.qx, sync_folder=folder), lambda: now))) - {"warning little-room"}

        assert check(None) == {"warning no-sync"}
        assert check(tmp_path / "absent") == {"fault sync-absent"}
        assert check(tmp_path) == {"fault sync-holds-data"}
        pair.sync(pair.nw)
        pair.sync(pair.qx)
        assert check() | {"ok room"} == {"ok room", "ok neighbour", "ok neighbour-absent"}
        assert "warning neighbour-stale" in check(later=6)
        pair.nw.desk.folder.signing_key.unlink()
        pair.wait(minutes=1)
        pair.sync(pair.nw)
        assert "fault neighbour-key" in check()
        shutil.rmtree(pair.folder)
        pair.folder.mkdir()
        assert check() == {"fault sync-unmounted"}


def printers(tmp_path, settings):
    return said(
        check_printers(Site(DataFolder(tmp_path), load_setup(station_with(tmp_path, f"[printing]\n{settings}"))))
    )


@pytest.mark.skipif(os.name == "nt", reason="of CUPS")
def test_no_print_service_is_a_fault_only_where_a_printer_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert printers(tmp_path, "") == ["warning no-spooler", "warning no-print-program"]
    assert printers(tmp_path, 'printer = "office"') == ["fault no-spooler", "fault no-print-program"]


@needs_cups
def test_each_colours_printer_is_asked_and_nothing_is_printed(tmp_path, cups):  # noqa: F811
    server = f'server = "{cups.server}"\n'
    cups.run("cupsdisable", "green")
    cups.run("cupsreject", "small")
    named = 'printer = "office"\ngreen = { printer = "green" }\nred = { printer = "absent" }'
    assert printers(tmp_path, server + named) == ["ok printer-ready", "fault printer-stopped", "fault no-such-printer"]
    assert printers(tmp_path, server + 'printer = "small"') == ["fault printer-stopped"]
    assert printers(tmp_path, server) == ["fault no-default-printer"]
    assert cups.run("lpstat", "-W", "all", "-o") == ""
    cups.run("lp", "-d", OFF, "-H", "hold", station_path("qingxi"))
    assert printers(tmp_path, server + f'printer = "{OFF}"') == ["warning printer-busy"]


def test_a_check_that_hangs_or_fails_holds_up_no_other():
    never = threading.Event()
    checks = {"hangs": lambda: [never.wait()], "fails": lambda: [1 / 0], "works": lambda: [fine("widths-plain")]}
    report = within(1, checks)
    never.set()
    assert [said(each) for each in report.values()] == [["fault no-answer"], ["fault failed"], ["ok widths-plain"]]


def test_advice_without_words_would_be_noticed():
    with pytest.raises(AssertionError):
        said([found(Status.FAULT, "room")])
