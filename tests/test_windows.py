"""What goes wrong only on Windows. `.ci/run` runs this under Wine, in both code pages."""

import os
import subprocess
import sys
import threading

import pytest
import xlsxwriter
from helpers import DAY, TESTS, TO_THE_TICKET, cli, pdf_pages, replies, station_path, station_with

from station_tui.journal.files import write_whole

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or tools/wine.py")


def test_a_timed_order_and_a_ticket(tmp_path):
    timed = "2026-03-02 08:00 duty 值班甲\n08:01 order 7 close XP start=23:00 until=23:30 by=调度甲"
    lines = f"{timed}{TO_THE_TICKET}issue 41001"
    done = cli("run", "-", "--json", data=tmp_path / "车站 数据", stdin=lines)
    assert done.returncode == 0, done.stdout
    assert "路票" in pdf_pages(replies(done)[-1]["slips"][0]["file"])[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk"])
def test_piped_answers_keep_their_chinese(tmp_path, encoding):
    answers = "清溪\nQX\n南湾\nNW\ndown\n" + "\n" * 12
    assert cli("init", station=tmp_path / "s.toml", data=tmp_path / "d", stdin=answers.encode(encoding)).returncode == 0
    assert 'name = "清溪"' in (tmp_path / "s.toml").read_text(encoding="utf-8")


def test_an_export_goes_beside_a_file_that_is_open(bench, tmp_path):
    out = tmp_path / "日志.csv"
    out.write_bytes(b"old")
    with out.open("rb"):
        done = cli("export", "journal", "--date", DAY, "--out", out, data=bench.data)
    assert (out.read_bytes(), "日志 (2).csv" in done.stdout) == (b"old", True)
    assert (tmp_path / "日志 (2).csv").is_file()


def test_a_file_that_is_open_for_a_moment_is_replaced(tmp_path):
    (path := tmp_path / "head").write_bytes(b"old")
    threading.Timer(0.2, path.open("rb").close).start()
    write_whole(path, b"new")
    assert path.read_bytes() == b"new"


def test_the_desk_works_on_while_a_copier_holds_all_its_files(bench):
    bench.do("place 41001 3")
    bench.restart()
    held = [path.open("rb") for path in bench.data.rglob("*") if path.is_file()]
    bench.do("place 41003 4")
    bench.wait(days=1)
    bench.do("release 41001")
    bench.restart()
    for file in held:
        file.close()
    assert [train.number for train in bench.desk.state.trains.values()] == ["41003"]
    assert cli("verify", data=bench.data).returncode == 0


@pytest.mark.parametrize("code", ["CON", "AUX"])
def test_a_station_may_have_a_devices_name(tmp_path, code):
    station, folder = station_with(tmp_path, replace=('code = "QX"', f'code = "{code}"')), tmp_path / "share"
    folder.mkdir()
    assert cli("run", "-", station=station, stdin="duty 值班甲").returncode == 0
    assert cli("sync", folder, station=station).returncode == 0
    assert [path.name for path in folder.iterdir() if path.is_dir()] == [f"_{code}"]


def test_a_workbook_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "时刻表.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["车次", "到达", "出发", "股道"])
        sheet.write_row(1, 0, ["41001", "08:00", "08:05", "3"])
    done = cli("timetable", "import", tmp_path / "时刻表.xlsx", data=tmp_path / "data")
    assert done.returncode == 0, done.stderr
    assert any(b"41001" in path.read_bytes() for path in (tmp_path / "data").rglob("*") if path.is_file())


def test_the_screen_keeps_what_an_input_method_sends_with_num_lock_on(tmp_path):
    command = [sys.executable, TESTS / "windows_console.py", "--station", station_path("qingxi"), "--data", tmp_path]
    settings = os.environ | {"TYPED": "接班 值班甲\n退出"}
    done = subprocess.run(
        command, env=settings, capture_output=True, creationflags=subprocess.CREATE_NO_WINDOW, timeout=120
    )
    assert done.returncode == 0, done.stderr
    assert '"command":"duty 值班甲"' in next(tmp_path.glob("journal/*.jsonl")).read_text(encoding="utf-8")
