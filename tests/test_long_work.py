"""Long work shows how far it has got and can be stopped; and a crash leaves little to replay."""

import asyncio
import shutil
import sys
import tempfile
import threading

import pytest
from helpers import DAY, Bench, at_the_desk, pdf_pages, setup_of, station_path

from station_tui import child
from station_tui.cli import main, ticker
from station_tui.printing.apart import LONG_BYTES, typeset_pdf
from station_tui.railway.messages import DeskError
from station_tui.settings.resources import Resources
from station_tui.store import recorder
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.store.ledger import Ledger
from station_tui.store.reading import Reader
from station_tui.sync.exchange import exchange
from station_tui.timetable.importing import Reading


@pytest.fixture
def days(bench):
    for _ in range(4):
        bench.do("place 41001 3\nrelease 41001")
        bench.wait(days=1)
    return bench


@pytest.fixture
def program(days, monkeypatch, capsys):
    """Runs it in this process, with every step taken for a slow one."""

    def run(*arguments):
        flags = ["--station", station_path("qingxi"), "--data", days.data]
        monkeypatch.setattr(sys, "argv", ["station-tui", *map(str, [*arguments, *flags])])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, capsys.readouterr().err

    monkeypatch.setattr(ticker, "EVERY_SECONDS", 0)
    return run


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["verify"], "Checking the records: day 2 of 4"),
        (["rebuild"], "Rebuilding: day 2 of 4"),
        (["search", "a"], "Searching: day 2 of 6"),
    ],
)
def test_a_subcommand_shows_its_progress(program, arguments, said):
    code, shown = program(*arguments)
    assert code == 0 and f"{said}  Ctrl+C stops it" in shown


def test_an_audit_shows_its_progress(program, days, tmp_path):
    (folder := tmp_path / "folder").mkdir()
    with Bench(tmp_path / "nw", setup_of("nanwan")) as other:
        other.do("duty 值班乙")
        for each in (days, other):
            exchange(each.setup.station, each.desk.folder, folder, each.now)
    assert "Auditing: station 1 of 2" in program("audit", folder)[1]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json", "pdf"])
def test_ctrl_c_in_an_export_leaves_the_old_file_and_nothing_else(program, monkeypatch, tmp_path, kind):
    def rows_of(self, book, day, plainly=Reader.rows_of):
        if day.day == 4:
            raise KeyboardInterrupt
        return plainly(self, book, day)

    (folder := tmp_path / "out").mkdir()
    (out := folder / f"a.{kind}").write_text("old")
    monkeypatch.setattr(Reader, "rows_of", rows_of)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    code, shown = program("export", "journal", "--date", DAY, "--to", "2026-03-05", "--out", out)
    assert (code, shown.splitlines()[-1]) == (2, "Stopped.")
    assert (list(folder.iterdir()), out.read_text()) == ([out], "old")


@pytest.mark.parametrize("job", ["export", "search", "import"])
def test_on_screen_it_shows_and_ctrl_c_stops_it(days, monkeypatch, tmp_path, job):
    reached, go_on = threading.Event(), threading.Event()
    owner, name = (Reading, "source") if job == "import" else (Reader, "rows_of")
    plainly = getattr(owner, name)

    def held_up(self, *arguments):
        if threading.current_thread() is not threading.main_thread() and (job == "import" or arguments[1].day == 4):
            reached.set()
            assert go_on.wait(20)
        return plainly(self, *arguments)

    monkeypatch.setattr(owner, name, held_up)
    (table := tmp_path / "table.csv").write_text("车次,到点,开点\nK1,8:00,8:02", encoding="utf-8")

    @at_the_desk(days)
    async def _(officer):
        if job == "search":
            await officer.press("f5", "4", "ctrl+f")
        else:
            await officer.type(f"import {table}" if job == "import" else "export journal 2026-03-02 2026-03-05 csv")
        assert await asyncio.to_thread(reached.wait, 20)
        said = {"export": "Exporting: day 2 of 4", "search": "Searching: day 2 of 6", "import": "Working…"}[job]
        assert f"{said}  Ctrl+C stops it" in await officer.look()
        await officer.press("ctrl+c")
        go_on.set()
        await officer.idle()
        screen = await officer.look()
        assert "Stopped." in screen and "Ctrl+C" not in screen

    assert not list(days.data.glob("exports/*")) and not list(days.data.glob("timetables/*"))


def own_template(tmp_path, text):
    (tmp_path / "forms").mkdir()
    (tmp_path / "forms/book.typ").write_text(text, encoding="utf-8")
    return Resources(tmp_path), "book.typ", "青溪" + " " * LONG_BYTES


def test_a_long_book_is_typeset_by_a_child_with_the_stations_template(tmp_path):
    assert pdf_pages(typeset_pdf(*own_template(tmp_path, "#json(bytes(sys.inputs.data))站"), None)) == ["青溪站"]


def test_a_fault_in_its_template_is_named(tmp_path):
    with pytest.raises(DeskError, match=r"error\.template.*nonesuch"):
        typeset_pdf(*own_template(tmp_path, "#nonesuch"), None)


def test_stopping_ends_the_child(tmp_path, monkeypatch):
    started, popen = [], child.subprocess.Popen
    monkeypatch.setattr(child.subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[0])

    def stop(*_):
        raise DeskError("stopped")

    with pytest.raises(DeskError, match="stopped"):
        typeset_pdf(*own_template(tmp_path, "#for a in range(9999) { for b in range(9999) {} }"), stop)
    assert started[0].returncode not in (None, 0)


@pytest.mark.parametrize(
    ("after", "replayed"),
    [("weather fog", 3), ("strike 2 reason=误", 13), (b'{"v":2,"se', 2), (b"rubbish\n{}\n", 12)],
    ids=["plain", "a correction", "a torn line", "damage"],
)
def test_after_a_crash_only_the_entries_since_the_last_snapshot_are_replayed(
    bench, monkeypatch, tmp_path, after, replayed
):
    monkeypatch.setattr(recorder, "SNAPSHOT_EVERY", 5)
    bench.do("inspection by=工务甲 text=良好\n" + "place 41001 3\nrelease 41001\n" * 5)
    if isinstance(after, str):
        bench.do(after)
    crashed = DataFolder(shutil.copytree(bench.data, tmp_path / "crashed", ignore=shutil.ignore_patterns("desk.*")))
    if isinstance(after, bytes):
        with next(crashed.journal.iterdir()).open("ab") as file:
            file.write(after)
    taken, replay = [], Ledger.replay
    monkeypatch.setattr(Ledger, "replay", lambda self, entry, *rest: taken.append(entry) or replay(self, entry, *rest))
    ledger = (history := History(crashed)).now()
    assert len(taken) == replayed
    shutil.rmtree(crashed.books)
    assert (afresh := History(crashed)).now() == ledger
    assert (history.last_scan.torn, history.last_scan.whole_bytes) == (
        afresh.last_scan.torn,
        afresh.last_scan.whole_bytes,
    )
