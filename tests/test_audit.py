import pytest
from helpers import Pair, cli, replies

from station_tui.sync import depot

SENT = "08:01 place 41001 3\n08:03 offer 41001 NW 1\n08:04 route-out 41001\n08:05 issue 41001\n08:08 depart 41001\n"
TAKEN = "08:03 accept 41001 QX\n08:08 coming 41001\n08:09 route-in 41001 1\n08:22 arrive 41001\n"
REACHED = "08:22 reached 41001 2\n"
LATER = "09:00 weather clear\n"
OPPOSING = "08:01 place 41002 2\n08:04 offer 41002 QX 9\n08:05 route-out 41002\n08:06 issue 41002\n08:07 depart 41002\n"
BASIC = "08:01 order 2 basic-block {} by=调度甲\n"
# What 青溪 and 南湾 wrote, and what the audit must find.
CASES = {
    "all in order": (SENT + REACHED + LATER, TAKEN + LATER, []),
    "their side has not arrived": (SENT + REACHED + LATER, "", []),
    "half of their side has": (SENT + REACHED + LATER, "08:03 accept 41001 QX", []),
    "ours has not": ("", TAKEN + LATER, []),
    "the next train, and one side behind": (SENT, TAKEN + "08:23 place 41002 2\n08:24 offer 41002 QX 1", []),
    "cancelled and offered again": (
        SENT.replace("08:03 offer 41001 NW 1", "08:02 offer 41001 NW 1\n08:02 cancel 41001\n08:03 offer 41001 NW 2"),
        "08:02 accept 41001 QX\n08:02 cancel 41001 record=1\n" + TAKEN,
        [],
    ),
    "a slip that was corrected": (
        SENT.replace("NW 1\n", "NW 7\n08:03 correct 4 record=1 reason=听错\n"), TAKEN, [],
    ),
    "block record": (SENT.replace("NW 1", "NW 7") + REACHED, TAKEN, ["record"]),
    "arrival record": (SENT + "08:22 reached 41001 3", TAKEN, ["record"]),
    "shunt record": ("08:05 shunt-out NW record=5", "08:05 accept-shunt QX\n" + LATER, ["record"]),
    "no acceptance": (SENT, LATER, ["not-accepted"]),
    "acceptance cancelled": (SENT, "08:03 accept 41001 QX\n08:05 cancel 41001", ["not-accepted"]),
    "arrived unaccepted": (SENT, "08:09 coming 41001 QX anyway=误发", ["not-accepted"]),
    "never sent": (LATER, TAKEN, ["never-sent"]),
    "head on": (SENT, OPPOSING, ["two-trains"]),
    "methods, by a train": (SENT, BASIC.format("QX") + TAKEN, ["method"]),
    "methods, by orders alone": (
        BASIC.format("NW") + "08:10 order 3 telephone-block NW by=调度甲\n" + LATER,
        BASIC.format("QX") + LATER, ["method"],
    ),
    "in before it left": (
        SENT, "08:03 accept 41001 QX\n08:03 coming 41001\n08:04 route-in 41001 1\n08:05 arrive 41001",
        ["arrived-before-leaving"],
    ),
    "reported in too soon": (SENT + "08:15 reached 41001 2", TAKEN, ["reported-before-arriving"]),
}  # fmt: skip


def audited(tmp_path, at_qx, at_nw):
    with Pair(tmp_path) as pair:
        pair.wait(hours=3)
        for bench, lines in ((pair.qx, at_qx), (pair.nw, at_nw)):
            if lines:
                bench.do(lines)
            pair.sync(bench)
    return pair.folder


@pytest.mark.parametrize("name", CASES)
def test_findings(tmp_path, name):
    at_qx, at_nw, expected = CASES[name]
    findings, notes = depot.audit(audited(tmp_path, at_qx, at_nw), {})
    assert ([finding.kind for finding in findings], notes) == (expected, [])


def test_the_command_prints_both_sides_and_needs_no_station(tmp_path):
    folder = audited(tmp_path, *CASES["block record"][:2])
    as_json, as_text = (cli("audit", folder, *flags, station=None) for flags in (["--json"], []))
    (finding,) = replies(as_json)[0]["findings"]
    assert (as_json.returncode, finding["train"], "QX has 7, NW has 1" in finding["text"]) == (1, "41001", True)
    assert any("accept 41001" in line and "record=7" in line for line in as_text.stdout.splitlines())


def test_an_altered_file_is_a_finding_and_a_half_copied_one_is_not(tmp_path):
    folder = audited(tmp_path, *CASES["all in order"][:2])
    assert cli("audit", folder, data=tmp_path / "qx").returncode == 0
    (piece,) = folder.glob("NW/*/*/*.jsonl")
    whole = piece.read_bytes()
    piece.write_bytes(whole[:-200])
    findings, notes = depot.audit(folder, {})
    assert (findings, [note.kind for note in notes]) == ([], ["incomplete"])
    piece.write_bytes(whole.replace(b"08:22", b"08:21"))
    assert [finding.kind for finding in depot.audit(folder, {})[0]] == ["altered"]
