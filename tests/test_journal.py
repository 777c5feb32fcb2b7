import errno
import json
import os
import shutil
import subprocess
import sys

import msgspec
import pytest
from helpers import (
    DAY,
    PROGRAM,
    TESTS,
    Bench,
    cli,
    replies,
    setup_of,
    station_path,
    station_with,
)

from station_tui.books.layout import BOOKS
from station_tui.journal import chain
from station_tui.railway.messages import DeskError
from station_tui.settings.station_file import load_setup
from station_tui.store import history
from station_tui.store.folder import DataFolder
from station_tui.store.verify import verify

ONE_TRAIN = "accept 21001 DL\ncoming 21001\nroute-in 21001 3\narrive 21001\nrelease 21001"
A_RECORD = "accept 41002 NW\ncancel 41002 record=5"


def journal_of(bench, day=DAY):
    return bench.data / "journal" / f"{day}.jsonl"


def found(bench):
    return [(damage.kind, damage.line) for damage in verify(DataFolder(bench.data)).damage]


def edit_lines(path, change):
    lines = path.read_bytes().splitlines(keepends=True)
    change(lines)
    path.write_bytes(b"".join(lines))


def work_days(bench, count):
    for _ in range(count):
        bench.do(ONE_TRAIN)
        bench.wait(days=1)


def test_an_entry_is_synced_before_the_reply(bench, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(journal_of(bench).read_bytes()))
    bench.do("place 41001 3")
    assert json.loads(synced[-1].splitlines()[-1])["command"] == "place 41001 track=3"


def test_a_refusal_uses_no_number_and_is_kept(bench):
    bench.do("place 41001 3")
    before = journal_of(bench).read_bytes()
    assert bench.desk.submit("place 41003 3").refusals
    assert bench.desk.submit("nonsense").error
    assert journal_of(bench).read_bytes() == before
    bench.restart()
    assert bench.desk.submit("route-out 41001").refusals
    assert bench.do("place 41003 4").entry.seq == 3
    assert [(row["command"], row["articles"]) for row in bench.rows("refused")] == [
        (["place 41003 track=3"], ["351"]),
        (["route-out 41001"], ["351"]),
    ]
    assert found(bench) == []


def test_cut_at_every_byte_of_the_last_entry(bench, tmp_path):
    bench.do("place 41001 3")
    head, whole = (bench.data / "journal.head").read_bytes(), journal_of(bench).read_bytes()
    bench.do("place 41003 4")
    last = journal_of(bench).read_bytes()[len(whole) :]
    for length in range(1, len(last)):
        bench.close()
        journal_of(bench).write_bytes(whole + last[:length])
        (bench.data / "journal.head").write_bytes(head)
        shutil.rmtree(bench.data / "torn", ignore_errors=True)
        bench.open()
        complete = length == len(last) - 1
        assert len(bench.desk.state.trains) == 1 + complete
        assert complete or [file.read_bytes() for file in (bench.data / "torn").iterdir()] == [last[:length]]
        bench.do("place 41005 5")
        assert found(bench) == []


@pytest.mark.parametrize("tail", [b"\0" * 300, b'{"v":1,"seq":3,"sta\n', "残".encode()[:2]])
def test_other_torn_tails_are_set_aside_and_reported(bench, tail):
    bench.do("place 41001 3")
    bench.close()
    journal_of(bench).write_bytes(journal_of(bench).read_bytes() + tail)
    assert found(bench) == [("torn", 3)]
    bench.open()
    assert [notice.key for notice in bench.desk.notices] == ["damage.set-aside"]
    assert bench.do("place 41003 4").entry.seq == 3
    assert found(bench) == []


def test_killed_in_mid_run_it_keeps_every_acknowledged_entry(tmp_path):
    command = [*PROGRAM, "run", "-", "--json", "--station", station_path("qingxi"), "--data", tmp_path]
    lines = "duty 值班甲\norder 1 telephone-block NW by=调度甲\n" + f"{A_RECORD}\n" * 400
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as desk:
        desk.stdin.write(lines.encode())
        desk.stdin.flush()
        acknowledged = [json.loads(desk.stdout.readline()) for _ in range(101)]
        desk.kill()
        acknowledged += [json.loads(line) for line in desk.stdout if line.endswith(b"\n")]
    after = replies(cli("run", "-", "--json", data=tmp_path, stdin="cancel 41002 record=5\naccept 41002 NW"))[-1]
    assert after["seq"] > acknowledged[-1]["seq"]
    assert after["record"] not in [reply["record"] for reply in acknowledged]
    assert cli("verify", data=tmp_path).returncode == 0


@pytest.mark.parametrize("call", ["write", "fsync"])
def test_a_full_disk_refuses_and_changes_nothing(bench, monkeypatch, call):
    bench.do("order 1 telephone-block NW by=调度甲")
    before, write = journal_of(bench).read_bytes(), os.write

    def full(descriptor, data=b""):
        write(descriptor, data[:20])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, call, full)
        outcome = bench.desk.submit("accept 41002 NW")
    assert "the disk is full" in bench.words.say(outcome.error)
    assert journal_of(bench).read_bytes() == before
    assert bench.do("accept 41002 NW").record == 1
    assert found(bench) == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_real_limit_on_the_file_is_said_plainly(tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    done = cli("run", "-", "--json", data=tmp_path, stdin="duty 值班甲\n" * 12, preexec_fn=limit)
    assert done.returncode == 1
    assert "disk is full" in replies(done)[-1]["error"]
    assert cli("verify", data=tmp_path).stdout.count(f" {sum(reply['ok'] for reply in replies(done))} entries") == 1


def swap(lines):
    lines[2], lines[3] = lines[3], lines[2]


def reseal(lines):
    entry = msgspec.structs.replace(history.ENTRIES.decode(lines[2]), officer="值班乙")
    lines[2] = chain.seal(entry, chain.Tip(2, json.loads(lines[1])["hash"]))[0]


DAMAGE = {
    "altered": (lambda lines: lines.__setitem__(2, lines[2].replace(b"21001", b"21003")), ("altered", 3)),
    "last altered": (lambda lines: lines.__setitem__(5, lines[5].replace(b"08:00", b"08:01")), ("altered", 6)),
    "altered and resealed": (reseal, ("rewritten", 4)),
    "missing": (lambda lines: lines.pop(2), ("missing", 3)),
    "first missing": (lambda lines: lines.pop(0), ("missing", 1)),
    "end missing": (lambda lines: lines.__delitem__(slice(4, None)), ("missing", 5)),
    "reordered": (swap, ("reordered", 3)),
    "repeated": (lambda lines: lines.insert(3, lines[2]), ("reordered", 4)),
    "garbled": (lambda lines: lines.__setitem__(2, b"\xff\xfe junk\n"), ("unreadable", 3)),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_is_named_and_stops_the_desk_until_someone_accepts_it(bench, kind):
    change, expected = DAMAGE[kind]
    bench.do(ONE_TRAIN)
    bench.close()
    edit_lines(journal_of(bench), change)
    damaged = journal_of(bench).read_bytes()
    assert found(bench)[0] == expected
    with pytest.raises(DeskError, match=r"error\.damaged"):
        bench.open()

    bench.open(accept_damage=True)
    bench.desk.accept_damage("站长甲")
    bench.restart()
    bench.do("duty 值班乙\nplace 41001 4")
    bench.wait(days=1)
    bench.do("place 41003 5")
    bench.restart()
    assert journal_of(bench).read_bytes().startswith(damaged)
    assert verify(DataFolder(bench.data)).accepted


def test_verify_names_file_and_line_and_a_missing_day(bench):
    work_days(bench, 3)
    bench.close()
    assert cli("verify", data=bench.data).returncode == 0
    journal_of(bench, "2026-03-03").unlink()
    done = cli("verify", data=bench.data, station=None)
    assert (done.returncode, done.stdout) == (1, "journal/2026-03-04.jsonl:1: entry 7-11 is missing here.\n")


def test_one_lost_entry_is_reported_and_the_desk_goes_on(bench):
    bench.do(ONE_TRAIN)
    bench.close()
    edit_lines(journal_of(bench), list.pop)
    assert found(bench) == [("missing", 6)]
    bench.open()
    assert [notice.key for notice in bench.desk.notices] == ["damage.last-entry-lost"]
    assert bench.do("release 21001").entry.accepts == ("missing journal/2026-03-02.jsonl:6",)


def test_windows_line_ends_are_no_damage(bench):
    bench.do(ONE_TRAIN)
    bench.close()
    journal_of(bench).write_bytes(journal_of(bench).read_bytes().replace(b"\n", b"\r\n"))
    bench.open()
    bench.do("place 41001 3")
    assert found(bench) == []


def test_a_newer_format_is_refused_untouched(bench, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(chain, "FORMAT", chain.FORMAT + 1)
        bench.do("place 41001 3")
        bench.close()
    with pytest.raises(DeskError, match="newer-format"):
        bench.open()


@pytest.mark.parametrize(
    "harm",
    [lambda data: b"", lambda data: data[:200], lambda data: data.replace(b"21001", b"21009"), lambda data: b"[]"],
)
def test_damaged_tinydb_files_are_rebuilt(bench, harm):
    bench.do("place 41001 4")
    work_days(bench, 3)
    rows, state = bench.rows("journal", DAY, bench.now.date()), bench.desk.state.copy()
    bench.close()
    for file in (bench.data / "books").iterdir():
        file.write_bytes(harm(file.read_bytes()))
    bench.open()
    assert (bench.rows("journal", DAY, bench.now.date()), bench.desk.state) == (rows, state)


def test_the_day_files_are_ordinary_tinydb_files(bench):
    from tinydb import TinyDB

    bench.do(ONE_TRAIN)
    bench.close()
    with TinyDB(bench.data / "books" / f"{DAY}.json", encoding="utf-8", access_mode="r") as database:
        assert [row["book"] for row in database.table("rows")] == ["handover", "journal"]


def test_opening_reads_only_the_last_day(bench, monkeypatch):
    work_days(bench, 6)
    read = []
    monkeypatch.setattr(
        history, "scan", lambda path, *rest, **more: read.append(path.stem) or chain.scan(path, *rest, **more)
    )
    bench.restart()
    assert read == []
    bench.close()
    (bench.data / "books/2026-03-07.json").unlink()  # as after a crash
    bench.open()
    assert read == ["2026-03-07"]


def test_a_second_desk_is_told_who_holds_it_and_exports_still_work(bench, tmp_path):
    bench.do(ONE_TRAIN)
    second = cli("run", "-", data=bench.data, stdin="duty 值班乙")
    assert second.returncode == 2
    assert "值班甲" in second.stderr
    assert f"pid {os.getpid()}" in second.stderr
    assert cli("export", "journal", "--date", DAY, "--out", tmp_path / "j.json", data=bench.data).returncode == 0
    assert "21001" in (tmp_path / "j.json").read_text(encoding="utf-8")


def test_another_stations_data_is_refused(bench):
    bench.close()
    with pytest.raises(DeskError, match="other-station"):
        Bench(bench.data, setup_of("nanwan"))


def test_an_entry_that_the_station_file_no_longer_reads_is_not_amended(bench, tmp_path):
    bench.do("place 41001 7\nrelease 41001")
    bench.close()
    with Bench(bench.data, load_setup(station_with(tmp_path, replace=("number = 7", "number = 8")))) as edited:
        assert [r.text.key for r in edited.desk.submit("strike 2 reason=误").refusals] == ["refusal.amend-unreadable"]


def test_a_rule_that_raises_refuses_even_anyway_and_is_logged(bench, monkeypatch):
    from station_tui.rules.checks import block

    bench.do("place 41001 3\noffer 41001 NW\nroute-out 41001")
    monkeypatch.setattr(block, "method_of", lambda *_: 1 / 0)
    assert [r.text.key for r in bench.desk.submit("depart 41001 anyway=试").refusals] == ["refusal.rule-failed"]
    assert "ZeroDivisionError" in bench.desk.folder.log.read_text(encoding="utf-8")


@pytest.mark.parametrize("sample", sorted((TESTS / "samples").glob("format-*")), ids=lambda path: path.name)
@pytest.mark.parametrize("with_snapshots", [True, False])
def test_a_data_directory_of_each_released_format_opens_whole(sample, with_snapshots, tmp_path):
    data = shutil.copytree(sample / "data", tmp_path / "data")
    if not with_snapshots:
        shutil.rmtree(data / "books")
    expected = json.loads((sample / "rows.json").read_text(encoding="utf-8"))
    with Bench(data, now="2026-03-03 12:00") as bench:
        assert {book: len(bench.rows(book, DAY, bench.now.date())) for book in BOOKS if book in expected} == expected
        assert [refusal.article for refusal in bench.desk.submit("accept 41004 NW").refusals] == ["321"]
        bench.do("reached 41001 record=28")
        assert bench.do("accept 41004 NW").record == 2
        assert found(bench) == []


def test_a_byte_that_breaks_a_chinese_name_is_named_as_damage(bench):
    bench.do("place 41001 3")
    (path,) = bench.desk.folder.journal.iterdir()
    path.write_bytes(path.read_bytes().replace("甲".encode(), b"\xe7\xff\xb2", 1))
    assert [(damage.kind, damage.line) for damage in verify(bench.desk.folder).damage] == [("altered", 1)]


def test_no_entry_is_written_past_the_size_that_can_be_read(bench, monkeypatch):
    monkeypatch.setattr("station_tui.journal.writer.LARGEST_FILE", 100)
    assert bench.desk.submit("place 41001 3").error.key == "error.not-recorded"
    assert verify(bench.desk.folder).entries == 1
