import errno
import os
import random
import shutil
import subprocess
import threading

import pytest
from helpers import DAY, Bench, Pair, at_the_desk, cli, pdf_pages, replies, setup_of, station_with

from station_tui.railway.messages import DeskError
from station_tui.settings.station_file import load_setup
from station_tui.store.folder import DataFolder
from station_tui.store.pins import Pins
from station_tui.sync import background, branch, depot, publish
from station_tui.sync.keys import pin

FILLER = "weather clear\n"


@pytest.fixture
def pair(tmp_path):
    with Pair(tmp_path) as pair:
        yield pair


def kinds(result):
    return {problem.kind for problem in result.problems}


def journal_bytes(folder):
    return b"".join(file.read_bytes() for file in sorted(folder.glob("journal/*.jsonl")))


def copy_of_qx(pair):
    return b"".join(journal_bytes(mirror) for mirror in (pair.nw.data / "neighbours/QX").glob("*"))


def pieces(pair, code="QX"):
    return sorted((pair.folder / code).glob("*/*/*.jsonl"))


def test_each_end_gets_the_others_journal_and_pins_its_key(pair):
    pair.qx.do(FILLER * 250)
    own = pair.sync(pair.qx)
    theirs = pair.sync(pair.nw)
    assert (own.published, theirs.received) == (252, {"QX": 252})
    assert [(problem.kind, problem.detail.replace("-", "")) for problem in theirs.problems] == [("pinned", own.key)]
    assert copy_of_qx(pair) == journal_bytes(pair.qx.data)
    assert (pair.sync(pair.qx).published, pair.sync(pair.nw).received) == (0, {"QX": 0})


def test_the_cost_follows_what_is_new(pair, monkeypatch):
    for _ in range(8):
        pair.qx.do(FILLER * 120)
        pair.wait(days=1)
    pair.sync(pair.qx), pair.sync(pair.nw), pair.sync(pair.qx)
    read, written, real_read, real_write = [], [], branch.read_parcel, publish.write_whole
    monkeypatch.setattr(branch, "read_parcel", lambda path, *rest: read.append(path) or real_read(path, *rest))
    monkeypatch.setattr(publish, "write_whole", lambda path, data: written.append(path) or real_write(path, data))
    pair.qx.do(FILLER)
    pair.sync(pair.qx, reread=0), pair.sync(pair.nw, reread=0)
    assert [path.parent.name for path in read + written if path.name != "status.jsonl"] == ["2026-03-10"] * 2


def test_many_rounds_leave_few_files(pair):
    for _ in range(30):
        pair.qx.do(FILLER)
        pair.sync(pair.qx)
    assert len(pieces(pair)) == 2


def test_nothing_private_goes_to_the_folder(pair):
    Pins(pair.qx.desk.folder.pins).set("值班甲", "739104")
    pair.sync(pair.qx)
    published = b"".join(file.read_bytes() for file in pair.folder.rglob("*") if file.is_file())
    key, pin_file = (pair.qx.data / "keys/signing.key").read_bytes(), next((pair.qx.data / "pins").iterdir())
    assert not any(secret in published for secret in (key, key.hex().encode(), pin_file.read_bytes()[10:30]))
    with pytest.raises(DeskError, match="data-in-sync-folder"):
        pair.sync(pair.qx, folder=pair.folder.parent)


HARM = {
    "altered": lambda data: data.replace(b"41001", b"41003"),
    "incomplete": lambda data: data[: len(data) // 2],
}


@pytest.mark.parametrize("kind", HARM)
def test_a_harmed_file_is_set_aside_and_its_writer_mends_it(pair, kind):
    pair.qx.do("place 41001 3")
    pair.sync(pair.qx)
    (piece,) = pieces(pair)
    piece.write_bytes(HARM[kind](piece.read_bytes()))
    assert kind in kinds(pair.sync(pair.nw))
    assert copy_of_qx(pair) == b""
    assert [file.read_bytes() for file in (pair.nw.data / "set-aside/QX").iterdir()] == [piece.read_bytes()]
    pair.sync(pair.qx)
    assert kinds(pair.sync(pair.nw)) == set()
    assert copy_of_qx(pair) == journal_bytes(pair.qx.data)


def test_a_file_altered_after_it_was_taken_is_still_reported(pair):
    pair.sync(pair.qx), pair.sync(pair.nw)
    (piece,) = pieces(pair)
    piece.write_bytes(piece.read_bytes().replace(b"08:00", b"08:01"))
    assert kinds(pair.sync(pair.nw)) == {"altered"}
    assert copy_of_qx(pair) == journal_bytes(pair.qx.data)


def test_a_file_signed_by_another_key_is_not_read(pair):
    pair.sync(pair.qx), pair.sync(pair.nw)
    ours, theirs = pieces(pair)[0], pieces(pair, "NW")[0]
    shutil.copy(theirs, ours.with_name("000000003-000000004_00000000_1.jsonl"))
    assert kinds(pair.sync(pair.nw)) == {"wrong-key"}
    assert copy_of_qx(pair) == journal_bytes(pair.qx.data)


def test_late_duplicated_and_older_files_lose_nothing(pair, tmp_path):
    pair.sync(pair.qx)
    older = shutil.copytree(pair.folder, tmp_path / "older")
    pair.qx.do(FILLER * 250)
    pair.wait(minutes=1)
    pair.sync(pair.qx)
    middle = next(piece for piece in pieces(pair) if piece.name.startswith("000000101"))
    late = middle.rename(tmp_path / "late")
    assert "gap" in kinds(pair.sync(pair.nw))
    assert copy_of_qx(pair).count(b"\n") == 100
    late.rename(middle.with_name(f"{middle.stem}.sync-conflict-20260302-ABC.jsonl"))
    shutil.copy(pieces(pair)[0], pieces(pair)[0].with_suffix(".jsonl (copy)"))
    (middle.parent / ".000000001.jsonl.Xy12").write_bytes(b"half")
    assert kinds(pair.sync(pair.nw)) == set()
    assert kinds(pair.sync(pair.nw, folder=older)) == set()
    assert copy_of_qx(pair) == journal_bytes(pair.qx.data)
    pair.nw.desk.neighbours.refresh()
    assert pair.nw.desk.neighbours.sides["QX"].as_of == pair.qx.now


@pytest.mark.skipif(not shutil.which("rsync"), reason="rsync is not installed")
@pytest.mark.parametrize("options", [["--inplace"], ["--partial", "--delete"]], ids=" ".join)
def test_two_desks_over_rsync_that_is_killed_at_random(pair, tmp_path, options):
    chance, here = random.Random(6), tmp_path / "at-nanwan"
    here.mkdir()
    command = ["rsync", "-rt", *options, f"{pair.folder}/QX", f"{here}/"]
    for _ in range(12):
        pair.qx.do(FILLER * chance.randrange(1, 150))
        pair.wait(hours=chance.choice([0, 0, 20]))
        pair.sync(pair.qx)
        with subprocess.Popen([*command, "--bwlimit=300"], start_new_session=True, stderr=subprocess.DEVNULL) as rsync:
            try:
                rsync.wait(chance.uniform(0.03, 0.25))
            except subprocess.TimeoutExpired:
                os.killpg(rsync.pid, 9)
        assert not {"fork", "wrong-key", "new-key"} & kinds(pair.sync(pair.nw, folder=here))
        assert journal_bytes(pair.qx.data).startswith(copy_of_qx(pair))
    subprocess.run([*command, "--checksum"], check=True)
    assert not any(problem.is_serious for problem in pair.sync(pair.nw, folder=here).problems)
    assert copy_of_qx(pair) == journal_bytes(pair.qx.data)


def test_a_full_folder_is_reported_and_still_read(pair, monkeypatch):
    pair.sync(pair.qx)

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(publish, "write_whole", full)
    result = pair.sync(pair.nw)
    assert ("No space" in pair.nw.words.say(result.failure), result.received) == (True, {"QX": 2})


@pytest.fixture
def spare(pair, tmp_path):
    """A spare machine for 青溪, restored while the old one had got one entry further than it had published."""
    pair.qx.do("accept 41002 NW\ncancel 41002\nplace 41001 3\noffer 41001 NW 27\nroute-out 41001\nissue 41001")
    pair.sync(pair.qx), pair.sync(pair.nw)
    published = pair.qx.desk.state.copy()
    pair.qx.do("depart 41001")
    done = cli("restore", pair.folder, data=tmp_path / "spare")
    assert (done.returncode, "may be missing" in done.stdout) == (0, True)
    with Bench(tmp_path / "spare") as spare:
        assert spare.desk.state == published
        yield spare


def test_a_restored_desk_warns_and_moves_its_numbers_on(pair, spare):
    assert [notice.key for notice in spare.desk.notices] == ["sync.just-restored"]
    assert spare.desk.submit("skip-numbers serial=0").refusals
    spare.do("skip-numbers record=10 serial=20\nwithdraw 41001")
    assert spare.do("issue 41001").slips[0].serial == "000021"
    assert spare.do("withdraw 41001\ncancel 41001").record == 11
    assert cli("verify", data=spare.data).returncode == 0
    assert cli("restore", pair.folder, data=pair.qx.data).returncode == 2


def test_a_new_key_is_accepted_only_on_purpose(pair, spare):
    spare.do("weather fog")
    key = pair.sync(spare).key
    assert kinds(pair.sync(pair.nw)) == {"new-key"}
    assert b"fog" not in copy_of_qx(pair)
    assert cli("trust", "青溪", key, data=pair.nw.data, station="nanwan").returncode == 0
    assert kinds(pair.sync(pair.nw)) == set()
    assert b"fog" in copy_of_qx(pair)
    assert depot.audit(pair.folder, {})[0] == []


def test_a_key_in_the_station_file_is_the_only_one(pair, tmp_path):
    pair.sync(pair.qx)
    station = station_with(tmp_path, replace=("lines = 1", f'lines = 1\nkey = "{"ab12-" * 7}ab12"'), name="nanwan")
    done = cli("sync", pair.folder, "--json", station=station, data=tmp_path / "other")
    assert (done.returncode, replies(done)[0]["received"]) == (1, {})


def test_two_machines_as_one_station_are_a_fork_and_both_are_kept(pair, spare, tmp_path):
    spare.do("weather fog")
    key = pair.sync(spare).key
    assert "own-fork" in kinds(pair.sync(pair.qx)) & kinds(pair.sync(spare))
    assert "fork" in kinds(pair.sync(pair.nw))
    assert "fork" in [finding.kind for finding in depot.audit(pair.folder, {})[0]]
    assert "--key" in cli("restore", pair.folder, data=tmp_path / "third").stderr
    for name, chosen, source in (("third", key, spare), ("fourth", pair.sync(pair.qx).key, pair.qx)):
        depot.restore(pair.folder, "QX", DataFolder(tmp_path / name), chosen)
        assert journal_bytes(tmp_path / name) == journal_bytes(source.data)


def test_a_copied_data_directory_forks_under_one_key(pair, tmp_path):
    pin(pair.nw.desk.folder, "QX", pair.sync(pair.qx).key)
    with Bench(shutil.copytree(pair.qx.data, tmp_path / "clone")) as clone:
        clone.do("weather fog")
        pair.sync(clone), pair.sync(pair.nw)
        for _ in range(3):
            pair.qx.do("weather storm")
            assert "own-fork" in kinds(pair.sync(pair.qx))
    assert "fork" in kinds(pair.sync(pair.nw))
    assert all(sky in b"".join(piece.read_bytes() for piece in pieces(pair)) for sky in (b"fog", b"storm"))
    assert b"storm" not in copy_of_qx(pair)


def test_a_number_that_differs_from_theirs_warns_at_once_and_changes_nothing(pair):
    pair.nw.do("accept 41001 QX")
    pair.qx.do("place 41001 3")
    before = pair.qx.desk.state.copy()
    pair.sync(pair.nw), pair.sync(pair.qx)
    assert pair.qx.desk.state == before
    assert "has record 1 for 41001; we have 7" in pair.qx.words.say(pair.qx.do("offer 41001 NW 7").cautions[0].text)
    assert pair.qx.do("correct 4 record=1 reason=听错").cautions == []


def with_folder(tmp_path, folder):
    return Bench(tmp_path / "synced", load_setup(station_with(tmp_path, f"[sync]\nfolder = '{folder}'")))


def test_the_neighbours_side_is_offered_for_one_key_and_shown_as_stale(pair, tmp_path, monkeypatch):
    monkeypatch.setattr(background.BackgroundSync, "start", lambda self: None)
    with with_folder(tmp_path, pair.folder) as qx:
        qx.do("duty 值班甲\norder 1 telephone-block NW by=调度甲\nplace 41001 3")

        @at_the_desk(qx)
        async def _(officer):
            async def after(lines):
                pair.nw.do(lines)
                pair.sync(pair.nw)
                officer.app.session.sync.background.run_once()
                return await officer.look()

            assert "41001 accepted at 08:00, record 1" in await after("accept 41001 QX")
            assert qx.desk.state.find("41001").outbound is None
            await officer.press("enter", "space")
            qx.do("route-out 41001\nissue 41001\ndepart 41001")
            pair.wait(minutes=14), qx.wait(minutes=15)
            assert "41001 in at 08:14, record 2" in await after("coming 41001\nroute-in 41001 1\narrive 41001")
            qx.wait(minutes=10)
            assert "南湾 08:14 (stale)" in await officer.look()
            assert "record 2" not in await officer.look()
            qx.wait(minutes=-10)
            await officer.look()
            await officer.press("enter", "space")

        (row,) = qx.rows("journal")
        assert (row["out_record_block"], row["out_reached"], row["out_record_arrival"]) == (["1"], ["08:14"], ["2"])


@pytest.mark.parametrize("trouble", ["hanging", "missing"])
def test_a_bad_folder_holds_up_no_keystroke(tmp_path, monkeypatch, trouble):
    released = threading.Event()
    if trouble == "hanging":
        monkeypatch.setattr(background, "exchange", lambda *_: released.wait(60) and 1 / 0)
    with with_folder(tmp_path, tmp_path / "absent") as qx:

        @at_the_desk(qx, size=(160, 45))
        async def _(officer):
            await officer.type("duty 值班甲")
            await officer.type("place 41001 3")
            qx.wait(minutes=6)
            assert "青溪 - (stale)" in await officer.look()

        assert qx.desk.state.find("41001")
        assert not (tmp_path / "absent").exists()
    released.set()


def test_the_depot_exports_from_the_folder_alone(pair, tmp_path):
    pair.send_41001()
    assert cli("sync", pair.folder, data=pair.qx.data).returncode == 0
    assert cli("sync", pair.folder, data=pair.nw.data, station="nanwan").returncode == 0
    common = ["--folder", pair.folder, "--date", DAY, "--out"]
    assert cli("export", "journal", "--at", "南湾", *common, tmp_path / "j.csv", station=None).returncode == 0
    assert "41001,青溪" in (tmp_path / "j.csv").read_text(encoding="utf-8")
    assert "NW 南湾, QX 青溪" in cli("export", "journal", *common, tmp_path / "j.csv", station=None).stderr
    assert cli("export", "graph", *common, tmp_path / "g.pdf", station=None).returncode == 0
    assert all(name in pdf_pages(tmp_path / "g.pdf")[3] for name in ("41001", "东岭", "青溪", "南湾", "西坪"))


def test_a_view_records_nothing(tmp_path):
    with Bench(tmp_path, setup_of()) as bench:
        bench.desk.copy_as_of = bench.now
        assert bench.desk.submit("duty 值班甲").error.key == "error.only-a-view"


@pytest.mark.skipif(os.name != "posix", reason="Windows allows no such name")
@pytest.mark.parametrize("subcommand", ["sync", "audit"])
def test_no_file_name_brings_an_escape_sequence_to_the_terminal(pair, subcommand):
    pair.sync(pair.nw)
    status = next(pair.folder.glob("NW/*/status.jsonl"))
    status.with_name("status\x1b]0;x\x07\x9b2J.jsonl").write_bytes(status.read_bytes()[:-9])
    done = cli(subcommand, pair.folder, data=pair.qx.data)
    assert "2J" in done.stdout + done.stderr
    assert not {"\x1b", "\x07", "\x9b"} & set(done.stdout + done.stderr)
