import json
import os
import subprocess

import pytest
from helpers import PROGRAM, TO_THE_TICKET, cli, pdf_pages, replies, station_path


def test_replies_follow_the_contract(tmp_path):
    lines = (
        f"place 41001 3\n2026-03-02 08:00 duty 值班甲{TO_THE_TICKET}depart 41001\nfrobnicate\nwhy 41001\nissue 41001"
    )
    done = cli("run", "-", "--json", data=tmp_path, stdin=lines)
    off_duty, duty, *_, refused, unreadable, why, issued = replies(done)
    assert done.returncode == 1
    assert off_duty["refusals"][0]["article"] is None
    assert duty == {
        "line": 2, "ok": True, "seq": 1, "record": None, "entry": None, "irregular": False, "slips": [], "warnings": [],
    }  # fmt: skip
    assert [refusal["article"] for refusal in refused["refusals"]] == ["321", "232"]
    assert "issue 41001" in refused["refusals"][0]["text"]
    assert "frobnicate" in unreadable["error"]
    assert (why["ok"], why["next"], why["why"]) == (True, "issue 41001", [])
    assert (issued["seq"], issued["slips"][0]["kind"], issued["slips"][0]["serial"]) == (6, "path-ticket", "000001")
    assert "路票" in pdf_pages(issued["slips"][0]["file"])[0]


def test_why_lists_every_obstacle(tmp_path):
    lines = "duty 甲\ntrain 41001 electric overlength\nplace 41001 3\norder 1 close XP by=乙\nwhy 41001"
    why = replies(cli("run", "-", "--json", data=tmp_path, stdin=lines))[-1]
    assert [obstacle["article"] for obstacle in why["why"]] == ["374", "232"]


def test_each_reply_comes_before_the_next_line_is_sent(tmp_path):
    command = [*PROGRAM, "--station", station_path("qingxi"), "--data", tmp_path, "run", "-", "--json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as desk:
        for seq, line in enumerate(["duty 值班甲\n", "place 41001 3\n"], 1):
            desk.stdin.write(line.encode())
            desk.stdin.flush()
            assert json.loads(desk.stdout.readline())["seq"] == seq
        desk.stdin.close()
    assert desk.returncode == 0


def test_times_are_beijing_time_in_any_zone(tmp_path):
    cli("run", "-", data=tmp_path, stdin="2026-03-02 00:30 duty 甲", env=os.environ | {"TZ": "America/Lima"})
    assert b'"at":"2026-03-02T00:30:00+08:00"' in (tmp_path / "journal/2026-03-02.jsonl").read_bytes()


def test_a_bad_line_costs_only_itself(tmp_path):
    lines = b"duty A\n\xff\xff\x80 x\n" + b"y" * 200_000 + b"\nplace 41001 3\n"
    done = cli("run", "-", "--json", data=tmp_path, stdin=lines)
    assert [(reply["line"], reply["ok"]) for reply in replies(done)] == [(1, True), (2, False), (3, False), (4, True)]


@pytest.mark.parametrize(
    ("flags", "environment", "said"),
    [([], "zh_CN.UTF-8", "尚无人接班"), ([], "C", "No one is on duty"), (["--lang", "zh"], "C", "尚无人接班")],
)
def test_language_by_flag_or_locale(tmp_path, flags, environment, said):
    assert (
        said
        in cli("run", "-", *flags, data=tmp_path, stdin="weather fog", env=os.environ | {"LC_ALL": environment}).stdout
    )


def test_what_cannot_run_exits_2_with_its_cause(tmp_path):
    (tmp_path / "file").write_text("")
    for arguments, options, cause in (
        (["run", tmp_path / "absent.txt"], {"data": tmp_path}, "absent.txt"),
        (["run", "-"], {"data": tmp_path, "station": tmp_path / "absent.toml"}, "absent.toml"),
        (["run", "-"], {"data": tmp_path / "file"}, "data directory"),
        (["verify"], {"data": tmp_path / "absent"}, "does not exist"),
        (["demo"], {}, "needs a terminal"),
    ):
        done = cli(*arguments, **options)
        assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


def test_recover_from_the_command_line(tmp_path):
    cli("run", "-", data=tmp_path, stdin="2026-03-02 08:00 duty 甲\n08:01 place 41001 3\n08:02 place 41003 4")
    journal = tmp_path / "journal/2026-03-02.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b"08:01", b"08:00"))
    assert "recover" in cli("run", "-", data=tmp_path).stderr
    assert cli("recover", "--by", "站长甲", data=tmp_path).returncode == 0
    assert cli("run", "-", data=tmp_path, stdin="release 41003").returncode == 0
    assert cli("verify", data=tmp_path).returncode == 1
