"""Orders and stage plans through the folder: trust, files that are late or forged, receipts, and the audit."""

import random
import shutil
import subprocess
from collections import Counter

import pytest
from dispatching import Line, Office, issue, key_of, waiting_at
from helpers import PROGRAM, at_the_desk, keys_of, station_path, with_timetable
from proofs.post import SKEWS, search, stories
from proofs.search import Counterexample
from proofs.upgrade import FORMAT_2, unpack

from station_tui.guidance.checklists import Checklist, Item
from station_tui.rules import letters, settling
from station_tui.rules.plan import schedule_for
from station_tui.store.folder import DataFolder
from station_tui.sync import publish
from station_tui.sync.depot import audit, restore
from station_tui.sync.keys import pin, trust_dispatcher
from station_tui.ui.session.checking import as_if_typed, ticked_by


@pytest.fixture
def line(tmp_path):
    with Line(tmp_path) as line:
        line.qx.do("place 41001 3")
        yield line


def why_not(bench, command="offer 41001 NW"):
    return keys_of(bench.desk.submit(command).refusals)


def test_each_station_registers_its_own_part_and_the_receipts_go_back(line):
    line.send("send close QX-NW track=3\nsend allow for=fault-reset NW-QX")
    line.qx.do("sign 1\nsign 2")
    line.nw.do("sign 1")
    for bench, wanted in ((line.qx, [("close", ("NW", "#3")), ("other", ("*",))]), (line.nw, [("close", ("QX",))])):
        assert [(held.order.kind, held.order.places) for held in bench.desk.state.orders.values()] == wanted
    assert line.qx.words.in_language("zh").respell(line.qx.rows("entries")[2]["command"][0]) == "收到调度台 1 号"
    assert line.qx.rows("orders")[0]["dispatcher"] == ["调度甲"]
    line.answers()
    assert (line.office.order(1).signed, line.office.order(2).waiting) == (["QX", "NW"], ["NW"])
    line.nw.do("decline-order 2 reason=未请求")
    line.answers()
    line.office.restart()
    assert [line.office.words.say(alarm.text) for alarm in line.office.desk.alarms()] == ["南湾 declined 2: 未请求"]
    assert line.nw.rows("orders")[1]["remarks"] == ["declined: 未请求"]


def test_first_sight_is_not_enough(tmp_path):
    with Line(tmp_path, trusting=False) as line:
        pin(line.qx.desk.folder, "QXT", key_of(line.office.desk))  # as for a neighbour of that code
        line.send("send close QX-NW")
        assert "not-trusted-yet" in [problem.kind for problem in line.sync(line.qx).problems]
        assert why_not(line.qx, "sign 1") == ["nothing-to-sign"]
        trust_dispatcher(line.qx.desk.folder, "QXT", key_of(line.office.desk))
        line.sync(line.qx)
        assert waiting_at(line.qx) == ["1"]


def test_an_order_under_another_key_or_with_changed_words_is_not_taken(line, tmp_path):
    line.send("send close QX-NW")
    line.qx.do("sign 1")
    with Office(tmp_path / "other") as other:
        other.do("duty 调度乙\nsend bad-weather\nsend open QX-NW")
        line.sync(other)
        own = line.folder / "QXT" / key_of(line.office.desk)
        shutil.copytree(own.with_name(key_of(other.desk)) / "2026-03-02", own / "2026-03-02", dirs_exist_ok=True)
    line.office.do("send close QX-XP")
    line.sync(line.office)
    for piece in own.glob("*/000000001-000000003_*"):
        piece.write_bytes(piece.read_bytes().replace(b'"kind":"close"', b'"kind":"open" '))
    assert {"new-key", "altered"} <= {problem.kind for problem in line.sync(line.qx).problems}
    assert (waiting_at(line.qx), why_not(line.qx)) == ([], ["closed"])


def test_a_file_alone_grants_nothing(line):
    line.qx.do("order 1201 close NW by=调度甲")
    line.wait(minutes=1)
    line.send("send open QX-NW")
    assert why_not(line.qx) == ["closed"]
    line.qx.do("sign 1\noffer 41001 NW")


def test_it_holds_back_after_a_restart_a_correction_and_the_loss_of_every_file(line):
    line.send("send close QX-NW")
    line.qx.do("correct 2 track=5 reason=误")
    line.qx.close()
    for folder in (line.folder / "QXT", line.qx.data / "neighbours", line.qx.data / "books"):
        shutil.rmtree(folder)
    line.qx.open()
    assert why_not(line.qx) == ["order-unsigned"]
    line.sync(line.office, line.qx)
    assert waiting_at(line.qx) == ["1"]


def test_an_open_desk_takes_it_in_before_its_next_command(line):
    line.office.do("send close QX-NW")
    line.sync(line.office, line.nw)
    shutil.copytree(line.nw.data / "neighbours/QXT", line.qx.data / "neighbours/QXT")
    outcome = line.qx.desk.submit("offer 41001 NW")
    assert (keys_of(outcome.refusals), keys_of(outcome.cautions)) == (["order-unsigned"], ["letter"])


@pytest.mark.parametrize("seed", range(3))
def test_files_in_any_order_and_twice_arrive_once_and_in_order(line, tmp_path, monkeypatch, seed):
    monkeypatch.setattr(publish, "PIECE_ENTRIES", 2)
    (theirs := tmp_path / "theirs").mkdir()
    versions, chance = [], random.Random(seed)
    for kind in ("close", "open", "close", "open", "close"):
        line.office.do(f"send {kind} QX-NW")
        line.office.desk.sync(theirs)
        versions += [(file.relative_to(theirs), file.read_bytes()) for file in theirs.rglob("*.jsonl")]
    for name, content in chance.sample(versions, len(versions)):
        (line.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (line.folder / name).write_bytes(content)
        line.sync(line.qx)
    assert waiting_at(line.qx) == list("12345")
    line.qx.do("\n".join(f"sign {number}" for number in chance.sample("12345", 5)))
    assert [held.order.number for held in line.qx.desk.state.orders.values()] == ["5"]


def test_a_restored_dispatcher_goes_on_under_its_new_key(line, tmp_path):
    line.send("send close QX-NW\nsend open QX-NW")
    line.qx.do("sign 1\nsign 2")
    restore(line.folder, "QXT", DataFolder(tmp_path / "spare"), None)
    with Office(tmp_path / "spare") as spare:
        assert spare.do("send bad-weather").order == "3"
        line.sync(spare, line.qx)
        assert waiting_at(line.qx) == []
        trust_dispatcher(line.qx.desk.folder, "QXT", key_of(spare.desk))
        line.sync(line.qx, spare)
        assert (waiting_at(line.qx), spare.order(1).signed) == (["3"], ["QX"])


def test_a_revocation_finds_its_own_order_when_the_number_has_come_round(line):
    line.send("send close QX-NW")
    line.wait(hours=11)
    line.send("send close QX-XP")
    line.qx.do("sign 1\nsign 1")
    line.wait(hours=6)
    line.send("send revoke of=1")
    line.qx.do("sign 2")
    assert [held.places for held in line.qx.desk.state.orders.values()] == [["NW"]]


@pytest.mark.parametrize(
    ("typed", "said"),
    [("order 3 revoke of=2", "letter-revoked"), ("order 3 open NW by=调度甲\norder 4 close NW", "letter-outdated")],
)
def test_a_dispatchers_clock_that_is_ahead_revives_no_permission(line, typed, said):
    line.office.wait(minutes=3)
    line.send("send close QX-NW\nsend allow for=closed-section train=58101 QX-NW")
    line.qx.do(f"sign 1\n{typed} by=调度甲")
    assert why_not(line.qx, "sign 2") == [said]


@pytest.mark.parametrize("order", ["close", "allow for=closed-section train=58101"])
def test_a_dispatchers_clock_that_is_behind_still_revokes_a_typed_copy(line, order):
    line.qx.wait(minutes=3)
    line.qx.do(f"order 1 {order} section=NW by=调度甲")
    line.send(f"send {order} section=QX-NW\nsend revoke of=1")
    line.qx.do("sign 2")
    assert (line.qx.desk.state.orders, waiting_at(line.qx)) == ({}, [])


def test_yesterdays_permission_is_not_for_todays_train(line):
    line.send("send allow for=overlength train=41001")
    line.wait(hours=13)
    assert why_not(line.qx, "sign 1") == ["letter-outdated"]


def test_a_stage_plan_becomes_the_day_plan_once_it_is_signed(line):
    with_timetable(line.qx, "车次,到达,出发,股道\nK305,09:00,09:02,3\n")
    issue(line.office, "K305 09:05 09:07 3")
    issue(line.office, "K305 09:10 09:15 4, 41009 09:30 09:30 1")
    line.sync(line.office, line.qx)
    assert (waiting_at(line.qx), line.qx.desk.state.plan) == (["J2"], {})
    line.qx.do("sign J2")
    late, extra = (schedule_for(line.qx.desk.case(), train) for train in ("K305", "41009"))
    assert (f"{late.due_arrives:%H:%M} {late.arrives:%H:%M} {late.departs:%H:%M}", late.track) == (
        "09:00 09:10 09:15",
        4,
    )
    assert (extra.extra, extra.passes, extra.origin, extra.to) == (True, True, "DL", "XP")
    line.answers()
    assert [order.waiting for order in line.office.desk.state.orders.values()] == [[], []]


def test_the_audit_finds_orders_never_signed_or_copied_differently(line):
    line.send(
        "send close QX-NW\nsend speed QX-NW kmh=25\nsend bad-weather QX-NW\nsend power-off QX-NW\nsend revoke of=4"
    )
    line.qx.do("sign 1\norder 2 speed NW kmh=45 by=调度甲\ndecline-order 3 reason=天气良好\nsign 5")
    line.nw.do("order 2 speed QX kmh=25 by=调度甲\nsign 5")
    line.office.do("phoned 3 NW by=值班乙")
    line.answers()
    found = [(each.kind, each.text.args["number"], each.text.args["station"]) for each in audit(line.folder, {})[0]]
    assert found == [("order-unsigned", "1", "NW"), ("order-differs", "2", "QX"), ("order-declined", "3", "QX")]


@pytest.mark.parametrize("language", ["zh", "en"])
def test_on_screen_it_rings_is_read_and_is_signed_or_declined(line, language):
    line.send("send close QX-NW reason=水害\nsend bad-weather")

    @at_the_desk(line.qx, language, size=(120, 40))
    async def _(officer):
        await officer.look()
        assert len(officer.app.session.alarm_bell.ringing) == 2
        await officer.press("alt+a")
        assert "因水害，自接令时起" in await officer.look()
        await officer.press("right", "delete")
        await officer.type("天气良好")
        await officer.press("space")
        assert waiting_at(line.qx) == ["1"]
        await officer.press("alt+a", "enter")
        assert waiting_at(line.qx) == ["1"]
        await officer.press("space")

    assert (waiting_at(line.qx), why_not(line.qx)) == ([], ["closed"])


@pytest.mark.slow
def test_a_released_station_in_the_same_folder_is_not_upset(line, tmp_path):
    if not (environment := unpack(FORMAT_2, tmp_path / "released")):
        pytest.skip("needs the repository's history")

    def at_nanwan(*arguments, stdin=""):
        flags = ["--station", station_path("nanwan"), "--data", tmp_path / "old"]
        done = subprocess.run(
            [*PROGRAM, *arguments, *flags],
            cwd=tmp_path / "released",
            env=environment,
            input=stdin.encode(),
            capture_output=True,
        )
        assert (done.returncode, done.stderr) == (0, b""), done.stdout.decode()

    line.office.do("send telephone-block QX-NW")
    issue(line.office, "K305 09:05 09:07 3")
    line.sync(line.office, line.qx)
    line.qx.do("sign 1\nsign J1\n")
    line.wait(minutes=30)
    line.qx.do("weather fog")
    line.sync(line.qx, line.office)
    at_nanwan(
        "run", "-", stdin="2026-03-02 08:00 duty 值班乙\n08:00 order 1 telephone-block QX by=调度甲\n08:30 weather fog"
    )
    at_nanwan("sync", line.folder)
    at_nanwan("audit", line.folder)
    at_nanwan("export", "graph", "--folder", line.folder, "--date", "2026-03-02", "--out", tmp_path / "graph.pdf")
    assert audit(line.folder, {})[0] == []


def test_signing_ticks_the_checklist_as_typing_does(line):
    line.send("send telephone-block QX-NW")
    checklist = Checklist("block", (Item(text="order", command="order telephone-block"),))
    assert ticked_by(line.qx.desk, checklist, as_if_typed(line.qx.do("sign 1")))
    assert checklist.section == "NW"


def test_a_sample_of_stories_is_safe_in_every_order():
    jobs = [(story, skew) for story in stories(2) for skew in SKEWS] + [(random.Random(1).choice([*stories(3)]), 0)]
    assert sum((search(*job) for job in jobs), Counter())["states"] > 1000


@pytest.mark.parametrize(
    ("module", "name", "fault", "story", "skew"),
    [
        (letters, "is_newer", lambda *_: False, ("open", "close"), 3),
        (settling, "is_older", lambda held, order: held.order.key < order.key, ("open", "close"), 0),
        (letters, "places_left", lambda *given: given[-1], ("close", "open"), 0),
        (letters, "is_revoked", lambda *_: False, ("close", "allow", 2), 0),
    ],
)
def test_the_search_finds_a_planted_fault(monkeypatch, module, name, fault, story, skew):
    monkeypatch.setattr(module, name, fault)
    with pytest.raises(Counterexample):
        search(story, skew)


def test_the_search_finds_an_unsigned_closure_that_is_overlooked(overlook):
    overlook("UnsignedClosure")
    with pytest.raises(Counterexample, match="a train into a closed section"):
        search(("close",), 0)
