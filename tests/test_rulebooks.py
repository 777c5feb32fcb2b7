"""What the high-speed and metro rulebooks change beyond single rules, which have their scenarios."""

import re

import pytest
from helpers import DAY, ROOT, Bench, at_the_desk, cli, pdf_pages, setup_of, station_with, with_timetable

from station_tui.commands.registry import VERBS
from station_tui.guidance.checklists import load_situations
from station_tui.guidance.outcome_text import describe
from station_tui.railway.messages import DeskError
from station_tui.railway.rulebooks import RULEBOOKS
from station_tui.rules.alarms import alarms
from station_tui.rules.checks import RULES_OF
from station_tui.rules.gate.endings import ENDINGS
from station_tui.rules.lines import METHOD_ARTICLE
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import load_setup

LOCAL = "duty 值班甲\ncontrol local by=调度甲 reason=CTC故障 chief\n"


def test_no_conventional_article_is_cited_on_a_high_speed_line():
    cited = {article for rule in RULES_OF["high-speed"] for article in rule.articles}
    cited |= {ending.article for ending in ENDINGS.values()} | set(METHOD_ARTICLE.values())
    for file in (ROOT / "station_tui/rules").rglob("*.py"):
        if file.parent.name != "checks":
            found = re.findall(r'(?:", |needs_room = |article = )(\d{2,3})\b', file.read_text(encoding="utf-8"))
            cited |= set(map(int, found))
    assert {article for article in cited if isinstance(article, int)} - RULEBOOKS["high-speed"].articles.keys() == set()


@pytest.mark.parametrize("rulebook", RULEBOOKS.values(), ids=RULEBOOKS)
def test_a_rulebook_names_only_verbs_that_exist(rulebook):
    assert rulebook.verbs_off.keys() <= VERBS.keys()
    items = [item for items in load_situations(Resources(), rulebook).values() for item in items]
    assert not {item.command.split()[0] for item in items if item.command} & rulebook.verbs_off.keys()


def test_a_citation_says_which_rulebook_it_is_from(tmp_path):
    def said(bench, line):
        return next(describe(bench.desk.submit(line), bench.words.in_language("zh")))[1]

    with Bench(tmp_path / "a", setup_of("yunling")) as bench:
        bench.do(LOCAL + "accept G101 SK\nroute-in G101 3\naccept G102 SM")
        assert said(bench, "route-in G102 3").endswith("（高铁第286条）")
        assert said(bench, "2027-01-01 08:00 coming G102").endswith("（高铁第213条）")
        assert bench.desk.submit("arrive G102 anyway=实").entry.irregular.articles == ("285", "286")
    with Bench(tmp_path / "b", setup_of("huxin")) as bench:
        bench.do("duty 值班甲\nplace 0101 1")
        assert said(bench, "place 0103 1").endswith("（普速第351条）")
        assert "（地铁 4.4）" in "".join(
            t for _, t in describe(bench.desk.submit("offer 0101 XY up"), bench.words.in_language("zh"))
        )


def test_the_control_register_has_a_row_for_each_spell(tmp_path):
    with Bench(tmp_path, setup_of("yunling")) as bench:
        bench.do(LOCAL)
        bench.wait(days=3)
        bench.do("duty 值班乙\ncontrol central by=调度乙")
        (row,) = bench.rows("control")
    cli("export", "control", "--date", DAY, "--out", tmp_path / "a.pdf", data=tmp_path, station="yunling")
    assert all(
        words in pdf_pages(tmp_path / "a.pdf")[0] for words in ("CTC控制模式转换登记簿", "转回分散自律", "调度乙")
    )
    assert (row["reason"], row["local_officer"], row["local_time"]) == (["CTC故障"], ["值班甲"], ["08:00"])
    assert (row["central_day"], row["central_dispatcher"], row["central_officer"]) == (
        ["03-05"],
        ["调度乙"],
        ["值班乙"],
    )


def test_the_screen_leads_to_the_order_and_the_journal_shows_it_as_the_authority(tmp_path):
    with Bench(tmp_path, setup_of("yunling")) as bench:
        bench.do(LOCAL + "order 1 telephone-block LJ by=调度甲\nplace D301 3\noffer D301 LJ 7\nroute-out D301")
        assert bench.desk.submit("why D301").why[1][0].article == "283"

        @at_the_desk(bench)
        async def _(officer):
            await officer.press("enter")
            await officer.fill("88")
            await officer.press("down", "down")
            await officer.fill("调度甲")
            await officer.press("enter", "space", "enter", "space")
            await officer.idle()

        assert bench.rows("journal")[0]["out_authority"] == ["order 88"]


@pytest.mark.parametrize(
    "change", [('block = "semi-automatic"', 'block = "telephone"'), ("[station]", '[station]\ncontrol = "central"')]
)
def test_settings_of_another_rulebook_are_refused(tmp_path, change):
    with pytest.raises(DeskError):
        load_setup(station_with(tmp_path, replace=change))


def test_a_metro_has_its_own_numbers():
    classes = [setup_of("huxin").numbers.classify(number, DAY) for number in ("0501", "501", "602", "58101")]
    assert classes == ["passenger", "works", "rescue", "passenger"]


def test_a_metro_flags_a_repeated_order_and_warns_before_service(tmp_path):
    with Bench(tmp_path, setup_of("huxin"), now="2026-03-02 01:00") as bench:
        bench.do("duty 值班甲\nworks-request track=3 unit=线路 lead=甲 until=05:40\norder 1 close track=3 by=甲")
        bench.do("works-start 1 order=1\norder 1 other by=甲 spoken")
        assert "number repeated that day" in bench.rows("orders")[1]["remarks"]
        bench.wait(hours=3, minutes=59)
        assert list(alarms(bench.desk.view())) == []
        bench.wait(minutes=1)
        assert [alarm.name for alarm in alarms(bench.desk.view())] == ["service 1"]


def test_a_metro_is_on_time_within_two_minutes_and_counts_its_plan(tmp_path):
    with Bench(tmp_path / "data", setup_of("huxin"), now="2026-03-02 23:00") as bench:
        rows = [f"010{n},0{n}:00,0{n}:01,东市,西园" for n in (1, 3, 5, 7)]
        with_timetable(bench, "\n".join(["车次,到达,出发,自,至", *rows])).do("00:30 duty 值班甲")
        for train, time in (("0101", "01:02"), ("0103", "03:03"), ("0105", "04:57"), ("0901", "09:00")):
            steps = ("accept {} DS", "coming {}", "route-in {} 1", "arrive {}", "release {}")
            bench.do("\n".join(f"{time} {step.format(train)}" for step in steps))
        figures = {row["figure"][0]: row["detail"] for row in reversed(bench.rows("report")) if "detail" in row}
    assert (figures["on time"], figures["plan fulfilment"]) == (["2/4"], ["3/4"])
