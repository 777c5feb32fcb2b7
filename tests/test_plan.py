from datetime import date

import pytest
from helpers import DAY, at_the_desk, cli, moment, pdf_pages, with_timetable

from station_tui.rules.alarms import alarms
from station_tui.rules.plan import still_due
from station_tui.timetable import punctuality
from station_tui.timetable.pictures import track_chart, train_graph

TABLE = """车次,自,至,到点,开点,股道,出发车次
21001,东岭,西坪,--,8:10,1
K306,西坪,东岭,8:20,8:23,4
41002,南湾,西坪,8:30,8:50,3,21003
41001,,南湾,,9:00,5
41004,南湾,,9:40,,5
K307,东岭,西坪,23:55,0:02,3
21005,东岭,西坪,--,0:05,1
"""


@pytest.fixture
def planned(bench):
    return with_timetable(bench, TABLE)


def at(clock):
    return moment(f"2026-03-02 {clock}")


def test_the_board_is_in_order_across_midnight(planned):
    planned.now = at("23:50")
    assert [each.train for each in still_due(planned.desk.view())] == ["K307", "21005"]
    planned.now = moment("2026-03-03 00:20")
    planned.do("accept K307 DL")
    assert [each.train for each in still_due(planned.desk.view())] == ["21005"]
    assert planned.desk.state.find("K307").schedule.arrives == at("23:55")
    planned.do("cancel K307")
    assert len(still_due(planned.desk.view())) == 2


def test_a_through_train_takes_ten_keystrokes(planned):
    @at_the_desk(planned)
    async def _(officer):
        await officer.press(*["enter", "space"] * 5)

    assert [row["command"][0] for row in planned.rows("entries")[1:]] == [
        "accept 21001 from=DL", "coming 21001", "offer 21001 to=XP", "route-through 21001 track=1", "pass 21001",
    ]  # fmt: skip


def test_enter_fills_in_neighbour_track_and_new_number(planned):
    planned.now = at("08:25")

    @at_the_desk(planned, "zh")
    async def _(officer):
        assert "08:20-08:23 +5" in await officer.look()
        await officer.press("ctrl+r")
        assert "K306" not in await officer.look()
        await officer.press(*["enter", "space"] * 5)

    assert [row["command"][0] for row in planned.rows("entries")[1:]] == [
        "accept 41002 from=NW", "coming 41002", "route-in 41002 track=3", "arrive 41002", "offer 41002 to=XP as=21003",
    ]  # fmt: skip


def test_clashes_are_shown_ahead_of_time(planned):
    def clashes():
        return [planned.words.say(alarm.text) for alarm in alarms(planned.desk.view())]

    assert clashes() == []
    planned.do("plan K306 arrive=08:35 track=3\nstable 5 consent secured=铁鞋1号")
    assert clashes()[0] == "08:35 K306: track 3 clashes with 41002"
    assert [text[6:11] for text in clashes()[1:]] == ["41001", "41004"]
    assert ["track clash with 41002"] in [row["remarks"] for row in planned.rows("plan")]
    planned.do("plan K306 track=4\nclear 5")
    assert clashes() == []


def test_consist_and_booked_times_go_in_the_journal(planned):
    planned.do(
        "accept 41002 NW\nconsist 41002 detached=3,0,1 attached=2 hc=80.5 weight=3100\nconsist 41002 weight=3200"
    )
    planned.do("delay 41002 reason=甩挂")
    (row,) = planned.rows("journal")
    columns = ("in_due", "out_due", "in_loaded", "in_empty", "in_idle", "out_loaded", "out_length", "delay_cause")
    assert [row[column][0] for column in columns] == ["08:30", "08:50", "3", "0", "1", "2", "80.5", "甩挂"]
    assert row["out_weight"] == ["~3100~", "3200"]
    assert [refusal.article for refusal in planned.desk.submit("route-in 41002 4").refusals] == ["358"]


# The worked examples of the dispatchers' textbook, by train number.
@pytest.mark.parametrize(("left", "on_time"), [("18:59", False), ("19:00", True), ("19:15:59", True), ("19:16", False)])
def test_10002_formed_here_and_due_out_at_1915(left, on_time):
    assert punctuality.freight_starts_on_time(at(left), at("19:15")) == on_time


@pytest.mark.parametrize(("left", "on_time"), [("10:50", True), ("11:10", True), ("11:11", False)])
def test_10013_in_10_minutes_late_with_60_to_change(left, on_time):
    assert punctuality.freight_keeps_time(at(left), at("11:00"), at("10:10"), at("10:00")) == on_time


@pytest.mark.parametrize(("arrived", "on_time"), [("12:15", True), ("12:16", False)])
def test_10004_away_an_hour_late_with_195_minutes_to_run(arrived, on_time):
    assert punctuality.freight_keeps_time(at(arrived), at("11:15"), at("09:00"), at("08:00")) == on_time


@pytest.mark.parametrize(("arrived", "on_time"), [("22:50", True), ("22:51", False)])
def test_11005_taken_over_30_minutes_early(arrived, on_time):
    assert punctuality.freight_keeps_time(at(arrived), at("22:50"), at("18:50"), at("19:20")) == on_time


@pytest.fixture
def worked(planned):
    planned.now = at("17:00")
    planned.do("""
        08:00 order 1 telephone-block NW by=调度甲
        08:01 order 2 telephone-block NW by=调度甲
        08:10 accept K306 XP
        08:12 coming K306
        08:13 route-in K306 4
        08:21 arrive K306
        08:21 delay K306 reason=运缓
        08:21 offer K306 DL
        08:21 route-out K306
        08:23 depart K306
        08:24 accept 41002 NW
        08:26 coming 41002
        08:27 route-in 41002 3
        08:40 arrive 41002
        08:41 order 3 allow wrong-line train=21003 by=调度甲
        08:42 offer 41002 XP line=up as=21003
        08:59 depart 21003 anyway=误动
        09:08 reached 21003
        09:30 order 4 basic-block NW by=调度甲
        10:00 order 5 close DL line=down by=调度甲
        11:00 order 6 open DL line=down by=调度甲
    """)
    return planned


def test_the_report_of_the_day_and_its_shifts(worked):
    rows = [
        [" ".join(row.get(column, "")) for column in ("shift", "figure", "subject", "value", "detail")]
        for row in worked.rows("report")
    ]
    assert [row[1:] for row in rows if row[0] == "day"] == [
        ["trains", "all", "2", ""],
        ["trains", "freight: up", "1", ""],
        ["trains", "passenger: up", "1", ""],
        ["on time", "freight: arrival", "0.0%", "0/1"],
        ["on time", "freight: departure", "100.0%", "1/1"],
        ["on time", "passenger: arrival", "0.0%", "0/1"],
        ["on time", "passenger: departure", "100.0%", "1/1"],
        ["not on time", "K306: arrival", "+1 min", "运缓"],
        ["not on time", "41002: arrival", "+10 min", ""],
        ["late, no worse", "41002: departure", "+9 min", ""],
        ["irregular", "all", "1", ""],
        ["irregular", "08:59", "", "depart 21003 anyway=误动"],
        ["telephone block", "the 南湾 line", "90 min", ""],
    ]
    assert [row[0] + row[3] for row in rows if row[1:3] == ["trains", "all"]] == [
        "day2",
        "18:00-06:000",
        "06:00-18:002",
    ]


def test_an_order_in_force_for_days_counts_on_each(planned):
    planned.do("order 1 telephone-block NW by=调度甲")
    planned.wait(days=9)
    planned.do("order 2 basic-block NW by=调度甲")
    assert ["1440 min"] in [row["value"] for row in planned.rows("report", date(2026, 3, 7))]


def test_the_pictures_set_actual_against_planned(worked):
    day = worked.desk.reader().day(DAY)

    def marks(picture, planned):
        return {(s.label, s.kind, s.x1 - 14 * 60, s.x2 - 14 * 60) for s in picture.strokes if s.planned == planned}

    assert marks(train_graph(day), False) == {
        ("K306", "passenger", 12, 21), ("K306", "passenger", 23, 31), ("41002", "other", 26, 40),
        ("21003(反)", "other", 59, 68), ("down", "closure", 120, 180),
    }  # fmt: skip
    assert ("K306", "passenger", 11, 20) in marks(train_graph(day), True)
    assert marks(track_chart(day), False) == {("K306", "passenger", 21, 23), ("41002", "other", 40, 59)}


@pytest.mark.parametrize(("name", "words"), [("graph", "21003(反)"), ("occupation", "K306"), ("report", "运缓")])
def test_pictures_and_report_as_pdf(worked, tmp_path, name, words):
    assert cli("export", name, "--date", DAY, "--out", tmp_path / "out.pdf", data=worked.data).returncode == 0
    assert words in "".join(pdf_pages(tmp_path / "out.pdf"))


def test_plan_and_pictures_on_the_screen(worked):
    worked.now = at("09:10")

    @at_the_desk(worked, size=(120, 40))
    async def _(officer):
        await officer.press("f9")
        assert "08:23 +0" in await officer.look()
        await officer.press("ctrl+y")
        assert "21003(反)" in await officer.look()
        await officer.press("left", "tab")
        assert "41002" in await officer.look()
        await officer.press("shift+right", "f4")
        await officer.idle()
        assert "QX-occupation-2026-03-03.pdf" in (await officer.look()).replace("\n", "").replace(" ", "")


def test_importing_at_the_desk_shows_the_changes_first(planned, tmp_path):
    (tmp_path / "新 时刻表.csv").write_text(TABLE.replace("K306", "K308"), encoding="utf-8")
    (tmp_path / "plan.csv").write_text("车次,到点,开点\nK308,8:40,8:43", encoding="utf-8")

    @at_the_desk(planned)
    async def _(officer):
        for line, shown in (
            (f"import {tmp_path}/新 时刻表.csv", "1 added: K308"),
            (f"import {tmp_path}/plan.csv plan", "08:40"),
        ):
            await officer.type(line)
            await officer.idle()
            assert shown in await officer.look()
            await officer.press("space")
        assert "08:40-08:43 +20" in await officer.look()


def test_a_months_export_shows_progress(planned, tmp_path):
    for _ in range(9):
        planned.do("weather clear")
        planned.wait(days=1)
    done = cli(
        "export",
        "journal",
        "--date",
        "2026-03-01",
        "--to",
        "2026-03-31",
        "--out",
        tmp_path / "m.csv",
        data=planned.data,
    )
    assert done.stderr.splitlines()[-2:] == ["Exporting: day 10 of 11", "Exporting: day 11 of 11"]
