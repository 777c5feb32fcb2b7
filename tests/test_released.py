"""Each release: its data, a neighbour that still runs it, and programs written against it."""

import importlib
import json
import random
import subprocess
import sys
from datetime import timedelta

import pytest
from helpers import Bench, cli, setup_of, station_path
from playing import SCENARIOS, name_of
from proofs.upgrade import FORMAT_1, FORMAT_2, cut_everywhere, unpack

from station_tui.desk import Desk, beijing_now
from station_tui.outcome import Outcome
from station_tui.settings.station_file import load_setup
from station_tui.sync.exchange import exchange

CALLS = """
import sys
from pathlib import Path
from station_tui.desk import Desk
from station_tui.settings.station_file import load_setup
with Desk(load_setup(Path(sys.argv[1])), Path("old")) as desk:
    desk.neighbours.refresh()
    print(*(call.line for call in desk.neighbours.calls(desk.case())))
"""


@pytest.fixture(scope="module", params=[FORMAT_1, FORMAT_2])
def released(tmp_path_factory, request):
    return unpack(request.param, tmp_path_factory.mktemp("released")) or pytest.skip("needs the repository's history")


@pytest.mark.parametrize("path", random.Random(1).sample(SCENARIOS, 8), ids=name_of)
def test_its_data_cut_at_any_line_goes_on_with_every_protection(path, released, tmp_path):
    assert cut_everywhere(path, released, tmp_path / "cuts")


def test_a_neighbour_that_still_runs_it_hears_us_and_we_hear_it(released, tmp_path):
    def old(*arguments, stdin=""):
        flags = ["--station", station_path("nanwan"), "--data", "old", "--lang", "en"] * (arguments[0] != "-c")
        program = [sys.executable, *["-m", "station_tui"] * bool(flags), *arguments, *flags]
        return subprocess.run(program, input=stdin, cwd=tmp_path, env=released, capture_output=True, encoding="utf-8")

    def both_sync():
        qx.now = beijing_now()
        for _ in range(2):
            assert not any(p.is_serious for p in exchange(qx.setup.station, qx.desk.folder, folder, qx.now).problems)
            assert old("sync", folder).returncode == 0
        qx.desk.neighbours.refresh()

    (folder := tmp_path / "folder").mkdir()
    with Bench(tmp_path / "new", setup_of("qingxi")) as qx:
        qx.now = beijing_now() - timedelta(minutes=1)
        qx.do("duty 值班甲\norder 1 telephone-block NW by=调度甲\nplace 41001 1\nmove 41001 3 up\nshunt-stop up")
        old("run", "-", stdin="duty 值班乙\norder 1 telephone-block QX by=调度甲\naccept 41001 QX")
        both_sync()
        assert [call.line for call in qx.desk.neighbours.calls(qx.desk.case())] == ["offer 41001 to=NW record=1"]
        qx.do("offer 41001 NW 7\nroute-out 41001\nissue 41001\ndepart 41001")
        both_sync()
    assert old("-c", CALLS, station_path("nanwan")).stdout.endswith("coming 41001\n")
    for audit in (cli("audit", folder, "--json", station=None), old("audit", folder, "--json")):
        assert [finding["train"] for finding in json.loads(audit.stdout)["findings"]] == ["41001"]
    export = ("export", "journal", "--folder", folder, "--format", "csv", "--out", tmp_path / "book.csv", "--at")
    assert cli(*export, "NW", station=None).returncode == 0
    assert "41001" in (tmp_path / "book.csv").read_text(encoding="utf-8")
    assert "Upgrade first" in old(*export, "QX").stderr


def test_a_program_written_against_it_still_runs(tmp_path):
    setup = load_setup(station_path("qingxi"))
    with Desk(setup, tmp_path) as desk:
        lines = ["duty 值班甲", "order 1 telephone-block NW by=调度甲", "place 41001 3", "offer 41001 NW 27"]
        *_, issued, refused, asked = map(
            desk.submit, [*lines, "route-out 41001", "issue 41001", "accept 41002 NW", "why 41001"]
        )
        assert isinstance(issued, Outcome) and issued.ok and issued.entry.seq == 6
        assert json.dumps([slip.kind for slip in issued.slips]) == '["path-ticket", "order"]'
        assert [(type(each.article), each.article, each.final) for each in refused.refusals] == [(str, "321", False)]
        assert asked.why[0].line == "depart 41001"
        train = desk.state.find("41001")
        assert (train.track, train.outbound.line, f"{train.outbound.method}") == (3, "NW", "telephone")
        assert desk.state.order_on("telephone-block", "NW").number == "1"
    assert (setup.station.section("NW").block, setup.station.rulebook.cite("321")) == ("semi-automatic", "321")


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("catalogue", "Catalogue"), ("checklists", "Checklist"), ("messages", "DeskError"), ("messages", "Msg"),
        ("outcome_text", "describe"), ("phrases", "to_ask"), ("reference", "verbs_page"), ("script", "run"),
    ],
)  # fmt: skip
def test_its_top_level_modules_keep_their_import_paths(path, name):
    found = getattr(importlib.import_module(f"station_tui.{path}"), name)
    assert found is getattr(sys.modules[found.__module__], name)
