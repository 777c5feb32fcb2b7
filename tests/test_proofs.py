"""The quick, seeded part of tests/proofs."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from helpers import TESTS, Bench, cli
from hypothesis import given, settings
from hypothesis import strategies as st
from proofs import fuzz, kills, shifts
from proofs.layouts import FOLLOWING, OPPOSING, QUICK
from proofs.search import Counterexample, Search
from proofs.world import Layout

from station_tui.railway.messages import DeskError
from station_tui.rules import registry

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and resource limits")


def name_of(layout):
    return "-".join(map(str, (layout.block, layout.lines, *layout.homes, *layout.troubles)))


@pytest.mark.parametrize("layout", QUICK, ids=name_of)
def test_no_state_is_unsafe_or_a_dead_end(layout):
    found = Search(layout).run()
    assert any(all(train.place == "there" for train in world.trains) for world, *_ in found.states)
    assert layout.troubles or found.needing_anyway == 0


@pytest.mark.parametrize(
    ("kind", "homes", "trouble", "finding"),
    [
        ("Accepted Offered", OPPOSING, "", "opposing authorities"),
        ("Sent Coming", FOLLOWING, "", "a following train without automatic block"),
        ("Standing", OPPOSING, "", "a route onto an occupied track"),
        ("Closure", (0,), "closure", "closed section"),
        ("TheirRight", OPPOSING, "phones", "opposing authorities"),
        ("Interval", FOLLOWING, "phones", "inside the interval"),
        ("Banker", FOLLOWING, "banker", "holds a banker"),
    ],
)
def test_the_search_finds_the_hole_when_a_protection_is_overlooked(overlook, kind, homes, trouble, finding):
    overlook(*kind.split())
    with pytest.raises(Counterexample, match=finding):
        Search(Layout("semi-automatic", 1, homes, frozenset(trouble.split()))).run()


def test_the_search_finds_a_dead_end(monkeypatch):
    from station_tui.commands.trains import Reached

    monkeypatch.setitem(registry.ACTIONS, Reached, lambda case, command: iter(()))
    with pytest.raises(Counterexample, match="a dead end"):
        Search(Layout("semi-automatic", 1, (0,))).run()


def test_the_models_share_no_code_with_the_product():
    models = ("world.py", "invariants.py", "junction/ground.py", "junction/effects.py", "junction/dangers.py")
    assert not any("station_tui" in (TESTS / "proofs" / name).read_text(encoding="utf-8") for name in models)


@settings(max_examples=20)
@given(shifts.layouts(), st.randoms(use_true_random=True))
def test_random_shifts_of_two_whole_desks(layout, chance):
    assert shifts.work_a_shift(layout, chance)["accepted"]


@needs_fork
def test_kills_lose_no_entry_and_repeat_no_number(tmp_path):
    assert kills.kill_desks(tmp_path, 40)


@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_damaged_input_is_read_or_plainly_refused(tmp_path, target):
    assert fuzz.fuzz(target, tmp_path, 250).keys() == {"read", "refused"}


def _as_someone_without_rights(work):
    """The superuser may write anywhere, so a child gives that up. True if `work` came out true."""
    if not (child := os.fork()):
        try:
            if not os.getuid():
                os.setuid(65534)
            os._exit(0 if work() else 1)
        finally:
            os._exit(2)
    return os.waitpid(child, 0)[1] == 0


@needs_fork
def test_a_read_only_folder_is_said_plainly_and_changes_nothing():
    root = Path(tempfile.mkdtemp())
    try:
        with Bench(root / "data") as bench:
            bench.do("duty 值班甲\nplace 41001 3")
            said = bench.words("error.read-only")
            for path in [root, *root.rglob("*")]:
                path.chmod(0o555 if path.is_dir() else 0o444)

            def at_the_next_day_file():
                bench.wait(days=1)
                return said in bench.words.say(bench.desk.submit("release 41001").error) and bench.desk.state.trains

            def on_opening():
                with pytest.raises(DeskError) as refusal:
                    bench.open()
                return said in bench.words.say(refusal.value.message)

            assert _as_someone_without_rights(at_the_next_day_file)
            assert _as_someone_without_rights(on_opening)
            assert len(list((root / "data/journal").iterdir())) == 1
    finally:
        subprocess.run(["chmod", "-R", "u+w", root], check=True)
        shutil.rmtree(root)


def _sparse(path, size):
    with path.open("wb") as file:
        file.truncate(size)


def _bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/worksheets/a.xml", "w") as sheet:
        for _ in range(200):
            sheet.write(b" " * 2**20)


def _far_corners(path):
    """Two cells, which a reader takes for a sheet of 17 billion."""
    with xlsxwriter.Workbook(str(path)) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write(0, 0, "车次")
        sheet.write(2**20 - 1, 2**14 - 1, "x")


def _repeated_cells(path):
    cell = '<table:table-cell office:value-type="string" table:number-columns-repeated="16000"><text:p>x</text:p>'
    rows = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-cell></table:table-row>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<office:spreadsheet><table:table table:name="a">{rows}</table:table>')


OVERSIZED = {
    "a small xlsx that is vast once read": (_far_corners, ["timetable", "import"]),
    "a small ODS that is vast once read": (_repeated_cells, ["timetable", "import"]),
    "a long dotted key": (lambda path: path.write_bytes(b"a." * 200_000 + b"a = 1"), ["verify", "--station"]),
    "deep arrays": (lambda path: path.write_bytes(b"a = " + b"[" * 200_000), ["verify", "--station"]),
    "a command file of 2 GiB": (lambda path: _sparse(path, 2**31), ["run"]),
    "a timetable of 2 GiB": (lambda path: _sparse(path, 2**31), ["timetable", "import"]),
    "a drill of 2 GiB": (lambda path: _sparse(path, 2**31), ["drill", "--answers"]),
    "a station file of 2 GiB": (lambda path: _sparse(path, 2**31), ["verify", "--station"]),
    "millions of rows": (lambda path: path.write_bytes(b"a,b\n" * 2_000_000), ["timetable", "import"]),
    "millions of columns": (lambda path: path.write_bytes(b"a," * 8_000_000), ["timetable", "import"]),
    "deep nesting": (lambda path: path.write_bytes(b'{"a":' * 1_000_000), ["timetable", "import"]),
    "a zip bomb": (_bomb, ["timetable", "import"]),
}


def _capped():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (600 * 2**20, 600 * 2**20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_input_is_refused_under_a_cap(tmp_path, name):
    make, arguments = OVERSIZED[name]
    make(tmp_path / "big")
    station = None if "--station" in arguments else "qingxi"
    done = cli(*arguments, tmp_path / "big", data=tmp_path / "data", station=station, preexec_fn=_capped)
    assert (done.returncode, "big" in done.stderr, "Error" in done.stderr) == (2, True, False), done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_an_oversized_journal_file_or_line_is_named_under_a_cap(tmp_path):
    (tmp_path / "journal").mkdir()
    _sparse(tmp_path / "journal/2026-03-02.jsonl", 2**31)
    for arguments in (["verify"], ["run", "-"]):
        done = cli(*arguments, data=tmp_path, preexec_fn=_capped)
        assert (done.returncode > 0, "2026-03-02.jsonl" in done.stdout + done.stderr) == (True, True), done.stderr
    done = cli("run", "-", "--json", data=tmp_path / "new", stdin=b"x" * 50_000_000 + b"\nduty A\n", preexec_fn=_capped)
    assert ['"ok": true' in line for line in done.stdout.splitlines()] == [False, True]
