"""What is said and prompted at each step, and the checklists of emergencies. The wordings are model-labelled."""

import re

import pytest
from helpers import Bench, at_the_desk, setup_of

from station_tui.commands.parser import parse
from station_tui.guidance.calls import Calls, load_calls
from station_tui.guidance.checklists import load_emergencies, load_situations
from station_tui.guidance.occasions import CONDITIONS
from station_tui.railway.messages import DeskError
from station_tui.railway.rulebooks import RULEBOOKS
from station_tui.settings.resources import Resources

IN = "accept 21001 DL; coming 21001"
STANDS = f"{IN}; route-in 21001 3; arrive 21001"
READY = f"{STANDS}; offer 21001 XP; route-out 21001"
TICKET = "place 41001 3; order 1 telephone-block NW by=甲; offer 41001 NW 27"
WORKS = "order 1 close XP by=甲; works-request XP unit=工务 lead=甲 until=23:00"


def said(bench, lines):
    """All that is shown before and after the last line."""
    *earlier, last = lines.split("; ")
    for line in earlier:
        bench.do(line)
    desk, words = bench.desk, bench.words.in_language("zh")
    calls = Calls(load_calls(Resources(), desk.station.rulebook))
    before = calls.before(desk.case(), parse(last, desk.station))
    outcome = bench.do(last)
    scripts = before, calls.after(desk.case(), outcome)
    return "\n".join(words.say(text) for script in scripts for text in (script.say, *script.prompts) if text)


DUE = [
    ("accept 21001 DL", "同意21001次预告 到岗接车 第350条", "按列车办理全部手续"),
    ("accept 21001 DL", "预告", "*"),
    ("accept 41002 NW", "同意41002次闭塞*", "预告"),
    ("accept 51001 DL", "第331条", "对司机"),
    (IN, "对助理*：21001次开过来了", "对司机"),
    (f"{IN}; route-in 21001 3", "对信号员*：21001次、3道停车，开放信号 3道进站信号好了 青溪站3道停车", "通过 变更"),
    ("accept K305 DL; route-in K305 1 through", "I道通过 客车K305次", "停车"),
    ("accept D305 DL; route-in D305 1 through", "D305次，青溪站", "客车"),
    (f"{IN}; route-in 21001 3 by=calling-on", "引导接车 注意引导信号", "开放信号 信号好了"),
    (f"{IN}; fault points track=3; route-in 21001 3 by=hand locked", "对扳道员* 第352条", "开放信号"),
    (f"{IN}; shunt-start end=down; route-in 21001 4", "停止影响进路的调车作业", "对扳道员"),
    (f"plan 21001 arrive=08:00 from=DL track=4; {IN}; route-in 21001 3", "变更3道", "4道"),
    (f"{IN}; order 1 telephone-block NW by=甲; offer 21001 NW 27; route-through 21001 1", "注意接收凭证", "信号好了"),
    (STANDS, "3道接车 第360条 对调度员：青溪站报点", "第363条"),
    (f"dispatcher down; {STANDS}", "青溪站报点", "对调度员"),
    (f"{IN}; offer 21001 XP; route-through 21001 1; arrive 21001", "第363条", "通过，"),
    (f"{IN}; offer 21001 XP; route-through 21001 1; pass 21001", "对调度员*：青溪站报点 「异状」", "第362条"),
    (READY, "3道发车，开放信号 21001次，3道出站信号好了", "简略试验"),
    (f"{READY}; depart 21001", "发3道21001次 方可发车（第362条） 分开", "简略试验 自行起动"),
    ("place D305 3; offer D305 XP; route-out D305; depart D305", "自行起动", "简略试验 发3道"),
    (f"{READY}; cancel 21001", "不要动车", "对信号员"),
    (f"{IN}; route-in 21001 3; cancel 21001 route", "", "不要动车"),
    (f"{TICKET}; route-out 41001", "准备进路 简略试验：始发", "信号好了"),
    (f"{TICKET}; route-out 41001; issue 41001", "核对41001次凭证 路票 000001", "信号"),
    (f"{STANDS}; consist 21001 attached=2; offer 21001 XP; route-out 21001", "摘挂车辆或机车（第274条）", "始发"),
    (f"{STANDS}; engine-off 21001 secured=闸; engine-on 21001", "第304条", "第305条"),
    (f"{STANDS}; offer 21001 DL as=21002; route-out 21002", "换端运行", "始发"),
    ("train 21001 monitor-failed", "第335条", "第336条"),
    ("place D305 3; train D305 monitor-failed", "第336条", "第335条"),
    ("place 58101 3; offer 58101 XP", "第377条", "第331条"),
    (f"{IN}; stopped 21001", "被迫停车 第366条", "立即停车"),
    (f"{IN}; defect 21001 hot-box", "21001次，热轴，立即停车 对调度员*", "排除"),
    (f"{IN}; defect 21001 tail-lamp", "尾灯熄灭、21001", "立即停车"),
    ("emergency flood NW; all-clear 1 by=甲", "分排除", "水害"),
    ("weather storm", "第339条", "对"),
    ("weather fog", "", "第339条"),
    ("order 1 other about=single-pipe train=K305 by=甲", "第342条", "对"),
    ("stable track=3 consent secured=闸", "第305条", "对"),
    (WORKS, "请求施工命令 第378条", "第387条"),
    (f"{WORKS}; works-start 1 order=1", "第387条", "第378条"),
    (f"{WORKS}; works-start 1 order=1; works-end 1 by=甲", "请求开通", "第387条"),
    ("order 1 close NW by=甲; light-vehicle NW until=09:00 lead=甲", "第401条", "对"),
    ("fault block NW", "闭塞设备故障 第407条", "第406条"),
    ("fault block NW; attended 1 by=甲", "第406条", "第407条"),
    ("fault block NW; repaired 1 by=甲", "分销记", "第407条"),
]


@pytest.mark.parametrize(("lines", "due", "not_due"), DUE, ids=range(len(DUE)))
def test_a_step_has_its_calls_and_prompts_and_no_others(bench, lines, due, not_due):
    text = said(bench, lines)
    assert [part for part in due.split() if part not in text] == [], text
    assert [part for part in not_due.split() if part in text] == [], text
    assert not re.search(r"[{}]|say\.|prompt\.", text)


@pytest.mark.parametrize(("minute", "is_due"), [("07:40", False), ("07:39", True)])
def test_a_stand_of_over_twenty_minutes_calls_for_a_brake_test(bench, minute, is_due):
    came = "; ".join(f"{minute} {line}" for line in STANDS.split("; "))
    bench.now = bench.now.replace(hour=8, minute=0, second=0)
    assert ("停留超过20分钟" in said(bench, f"{came}; offer 21001 XP; route-out 21001")) == is_due


def test_every_row_has_its_words_and_every_condition_a_row(bench):
    rows = load_calls(Resources())
    keys = {f"{'say' if row.to else 'prompt'}.{name}" for name, row in rows.items() if row.before or row.after}
    keys |= {f"phrase.{name}" for name, row in rows.items() if not (row.before or row.after)}
    keys |= {f"say.to-{row.to}" for row in rows.values() if row.to}
    assert {key for key in keys if not bench.words.has(key)} == set()
    assert {word for row in rows.values() for word in row.when.split()} == CONDITIONS.keys()


def test_another_rulebook_is_prompted_only_by_its_own_articles(tmp_path):
    with Bench(tmp_path, setup_of("yunling")) as bench:
        lines = "duty 值班甲; control local by=甲 reason=故障 chief; place 21001 3; offer 21001 SM; route-out 21001"
        text = said(bench, f"{lines}; depart 21001")
    assert set(re.findall(r"（(\w+)）", text)) == {"高铁第257条", "高铁第284条", "高铁第285条"}
    for name, items in load_emergencies(Resources(), RULEBOOKS["conventional"]).items():
        assert all(RULEBOOKS["high-speed"].has_counterpart(int(item.article)) for item in items if item.article), name


def test_a_station_edits_single_calls(tmp_path):
    (file := tmp_path / "config/calls.toml").parent.mkdir()
    file.write_text("time-in = {}", encoding="utf-8")
    rows = load_calls(Resources(tmp_path))
    assert (rows["time-in"].after, rows["time-out"].after) == ("", "depart")
    file.write_text('time-in = { after = "arive" }', encoding="utf-8")
    with pytest.raises(DeskError, match="bad-call"):
        load_calls(Resources(tmp_path))


@pytest.mark.parametrize("language", ["zh", "en"])
def test_each_emergency_is_two_keys_away(bench, language):
    names = list(load_emergencies(Resources(), bench.desk.station.rulebook))
    assert len(names) == 7

    @at_the_desk(bench, language)
    async def _(officer):
        for number, name in enumerate(names, 1):
            await officer.press("alt+y", str(number))
            assert officer.app.board.pane.title == officer.app.session.words(f"situation.{name}")


def test_steps_reach_the_report_with_their_own_times(bench):
    bench.do("place 21001 3\nfault block NW")

    @at_the_desk(bench, size=(120, 40))
    async def _(officer):
        session = officer.app.session
        await officer.press("f12", "enter", "escape", "alt+y", "1", "down", "space", "escape")
        bench.now = bench.now.replace(minute=3)
        await officer.type("emergency fire XP")
        bench.now = bench.now.replace(minute=5)
        await officer.press("f12", "space", "up", "space")
        assert "That step is in the incident report" in await officer.look()
        await officer.press("escape")
        await officer.type("all-clear 1 by=站长甲 harm=无")
        assert session.checklist.name == "block-failed"

    (report,) = bench.rows("incidents")
    assert [text[:17] for text in report["measures"]] == ["08:00 Call follow", "08:05 Tell the di", "08:05 all clear, "]
    assert (report["text"], report["harm"]) == (["fire"], ["无"])


def test_a_typed_defect_starts_its_checklist_and_raises_an_alarm(bench):
    bench.do("accept 21001 DL")

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("yz 21001 热轴")
        checklist = officer.app.session.checklist
        assert (checklist.name, checklist.entry, checklist.done) == ("vehicle-fault", 1, {0})
        assert "! danger 1: hot-box, 21001" in await officer.look()
        await officer.type("duty 值班乙")

    assert any("hot-box" in text for text in bench.rows("handover")[-1]["faults"])


def test_the_failures_include_the_emergencies():
    assert all({"fire", "person-hurt"} <= load_situations(Resources(), book).keys() for book in RULEBOOKS.values())


def test_a_report_that_names_no_train_describes_none(bench):
    bench.do("place 21001 3\ntrain 21001 cars=40\nincident text=断电")
    assert "train" not in bench.rows("incidents")[0]
