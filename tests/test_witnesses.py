"""A journal that has gone back in time is noticed, made whole where it can be, and gives no number twice."""

import os
import shutil
from contextlib import contextmanager

import pytest
from helpers import DAY, Bench, cli, keys_of, pdf_pages, station_with

from station_tui.journal import files
from station_tui.railway.messages import DeskError
from station_tui.settings.locations import witnesses
from station_tui.settings.station_file import load_setup
from station_tui.store.folder import DataFolder
from station_tui.store.verify import verify
from station_tui.sync.exchange import exchange


class Station:
    """青溪 as the program opens it. Each round gives a record and a path ticket."""

    def __init__(self, root):
        self.root, self.data, self.line, self.rounds = root, root / "data", root / "line", 0
        self.line.mkdir()
        self.file = station_with(root, '[sync]\nfolder = "line"')
        self.bench = Bench(self.data, load_setup(self.file))
        self.bench.close()
        with self.opened() as bench:
            bench.do("duty 值班甲\norder 1 telephone-block NW by=调度甲")

    @contextmanager
    def opened(self):
        self.bench.open(watchful=True)
        with self.bench:
            yield self.bench

    def round(self):
        """The record and the serial that it gave, and what the desk said on opening."""
        self.rounds += 1
        train = 41001 + 2 * self.rounds
        with self.opened() as bench:
            record = bench.do(f"accept {train + 1} NW").record
            bench.do(f"cancel {train + 1} record=90\nplace {train} 3\noffer {train} NW 91\nroute-out {train}")
            slip = bench.do(f"issue {train}").slips[0]
            bench.press.make(slip)
            bench.do(f"depart {train}\nreached {train} 92")
            return record, int(slip.serial), keys_of(bench.desk.notices)

    def sync(self):
        return exchange(self.bench.setup.station, DataFolder(self.data), self.line, self.bench.now)

    def back_up(self):
        shutil.copytree(self.data, self.root / "backup")

    def put_back(self, over=False):
        if not over:
            shutil.rmtree(self.data)
        shutil.copytree(self.root / "backup", self.data, dirs_exist_ok=True)

    @property
    def journal(self):
        return self.data / "journal" / f"{DAY}.jsonl"


@pytest.fixture
def station(tmp_path):
    station = Station(tmp_path)
    station.round()
    station.sync()
    station.back_up()
    assert station.round() == (2, 2, [])
    return station


@pytest.mark.parametrize("witness", ["copy outside", "sync folder"])
@pytest.mark.parametrize("over", [True, False], ids=["copied over", "replaced"])
def test_a_backup_copied_back_is_made_whole(station, witness, over):
    whole = station.journal.read_bytes()
    if witness == "sync folder":
        station.sync()
        shutil.rmtree(witnesses())
    station.put_back(over)
    assert station.round() == (3, 3, ["brought-back"])
    assert station.journal.read_bytes().startswith(whole)
    assert (station.sync().problems, verify(DataFolder(station.data)).damage) == ([], [])
    assert len(list((station.line / "QX").iterdir())) == 1


def test_with_only_the_slips_as_witness_no_serial_repeats(station):
    shutil.rmtree(witnesses())
    station.put_back(over=True)
    assert station.round()[1:] == (3, ["given-elsewhere"])
    assert "41005" in pdf_pages(station.data / "slips/000002.pdf")[0]


def test_an_old_journal_is_not_published_over_a_newer_one(station):
    station.sync()
    station.put_back()
    published = {path: path.read_bytes() for path in station.line.rglob("*.jsonl")}
    assert [problem.kind for problem in station.sync().problems] == ["own-ahead"]
    assert {path: path.read_bytes() for path in station.line.rglob("*.jsonl")} == published


def test_two_histories_are_both_kept_and_share_no_number(station, tmp_path):
    station.sync()
    shutil.rmtree(witnesses())
    station.put_back()
    station.line.rename(tmp_path / "unplugged")
    with station.opened() as bench:
        bench.do("weather fog")
    (tmp_path / "unplugged").rename(station.line)
    record, serial, said = station.round()
    assert (record, serial, sorted(said)) == (3, 3, ["given-elsewhere", "new-key"])
    station.sync()
    assert len(list((station.line / "QX").iterdir())) == 2


@pytest.mark.parametrize("with_a_copy", [True, False])
def test_a_bad_byte_in_the_last_entry_overwrites_no_slip(station, with_a_copy):
    with station.opened() as bench:
        ticket = bench.do("place 41101 3\noffer 41101 NW 93\nroute-out 41101\nissue 41101").slips[0]
        bench.press.make(ticket)
    content = station.journal.read_bytes()
    station.journal.write_bytes(content[:-200] + b"\0" + content[-199:])
    if not with_a_copy:
        shutil.rmtree(witnesses())
    with station.opened() as bench:
        assert bench.desk.notices
        if with_a_copy:
            bench.do("depart 41101")
        else:
            assert bench.do("issue 41101").slips[0].serial == "000004"


def test_an_entry_changed_inside_the_chain_is_mended_when_someone_asks(station):
    whole = station.journal.read_bytes()
    station.journal.write_bytes(whole.replace(b"41003", b"41009", 1))
    with pytest.raises(DeskError, match="damaged"):
        station.round()
    assert cli("recover", "--by", "站长甲", "--mend", data=station.data, station=station.file).returncode == 0
    assert station.journal.read_bytes().startswith(whole)
    assert verify(DataFolder(station.data)).damage == []


def test_an_unmounted_share_is_no_backup(station):
    shutil.rmtree(station.line / "QX")
    done = cli("sync", data=station.data, station=station.file)
    assert (done.returncode, "not mounted" in done.stderr, list(station.line.iterdir())) == (2, True, [])
    assert cli("sync", "--anew", data=station.data, station=station.file).returncode == 0
    assert (station.line / "QX").is_dir()


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot sync a folder")
def test_the_folder_of_a_new_file_is_synced(bench, tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    bench.wait(days=1)
    bench.do("weather fog")
    files.write_whole(tmp_path / "new/file", b"")
    assert {path.stat().st_ino for path in (bench.data / "journal", tmp_path, tmp_path / "new")} <= set(synced)
