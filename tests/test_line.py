"""The line at the dispatcher's desk: where its trains are, its graph, and the stage plan's verbs."""

import pytest
from helpers import DAY, Bench, cli, moment, pdf_pages, setup_of, with_timetable
from line_bench import MEETING, Office

from station_tui.dispatcher.line.picture import Drawing
from station_tui.railway.messages import DeskError
from station_tui.sync.exchange import exchange

JUNCTION = {"DL": "东岭", "QX": "青溪", "XP": "西坪", "NW": "南湾"}


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path) as office:
        yield office


def clock(time):
    return f"{time:%H:%M}"


def meets(office):
    office.plan()
    return [(each.station, each.waits, each.passes) for each in office.desk.survey.draft.plan.encounters]


def picture(office):
    span = office.desk.survey.day(DAY)
    scene = office.desk.survey.whole_runs(office.desk.state, span, office.now)
    drawing = Drawing(scene.traffic.layout, span, office.now, office.words)
    drawing.everything(scene.traffic.journeys, scene.restrictions, office.desk.survey.draft)
    for journey in scene.traffic.journeys:
        drawing.figures(journey)
    return drawing.picture


def test_a_line_on_time_is_planned_as_booked(office):
    assert "3 trains, 0 late" in office.do("replan")
    assert meets(office) == [("C", "K1", "K2")]


def test_a_delay_moves_the_meet_until_it_is_lifted(office):
    office.do("late K1 15 reason=机车故障")
    assert clock(office.plan()["K1"]["A"].departs) == "08:25"
    assert meets(office)[0][0] == "B"
    office.do("unpin K1")
    assert meets(office) == [("C", "K1", "K2")]


def test_an_expected_delay_ends_when_the_train_moves(office):
    office.do("late K1 60")
    office.at("08:13").do("report K1 A depart=08:12")
    assert clock(office.plan()["K1"]["B"].arrives) <= "08:22"


def test_pins_hold_and_outlast_a_restart(office):
    office.do("pin K1 B depart=08:50 track=3\npin K1 B depart=08:55")
    office.restart()
    visit = office.plan()["K1"]["B"]
    assert (clock(visit.departs), visit.track) == ("08:55", 3)
    office.do("unpin K1 B")
    assert clock(office.plan()["K1"]["B"].departs) == "08:22"


def test_the_order_of_two_trains_can_be_turned_round_and_back(office):
    office.do("pin K1 C before=K2")
    plan = office.plan()
    assert plan["K1"]["D"].arrives < plan["K2"]["D"].departs
    office.do("pin K2 D before=K1")
    assert meets(office) == [("C", "K1", "K2")]


def test_pins_that_cannot_be_met_are_named_and_leave_no_plan(office):
    office.do("replan\npin K1 D arrive=08:11")
    assert office.refused("replan") == "stage-pins"
    assert office.refused("issue-plan") == "no-stage-plan"


def test_rank_decides_who_waits(tmp_path):
    with Office(tmp_path, "K1 A 08:10, B 08:20\n21002 B 08:10, A 08:20") as office:
        assert "K1, 0 min late" in office.do("replan 1")
        assert "21002, 0 min late" in office.do("rank 21002 rescue\nreplan 1")


def test_a_closure_holds_trains_until_its_end_and_for_good_once_it_has_run_over(office):
    office.do("send close section=C-B until=09:00")
    assert clock(office.plan()["K1"]["B"].departs) >= "09:00"
    office.at("09:05").do("report K1 B arrive=08:20")
    office.plan()
    assert all(
        v.station != "C" or v.arrives >= moment("2026-03-02 12:05")
        for r in office.desk.survey.draft.plan.runs
        for v in r.visits
        if r.train == "K1"
    )
    office.do("send open section=B-C")
    assert clock(office.plan()["K1"]["C"].arrives) < "09:40"


def test_a_speed_limit_costs_the_minutes_of_the_setting(tmp_path):
    with Office(tmp_path, "K1 A 08:10, B 08:20", extra="speed_limit = 4") as office:
        office.do("send speed section=A-B kmh=25")
        assert office.plan()["K1"]["B"].delay == 240


def test_intervals_are_set_for_a_station_and_direction(tmp_path):
    with Office(tmp_path, extra='[intervals.stations."丙".up]\nmeet = 9\n[intervals.stations.X]\nmeet = 1') as office:
        assert clock(office.plan()["K1"]["C"].departs) == "08:42"
        assert "does not have: X" in office.do("replan")


def test_a_misspelt_interval_is_named(tmp_path):
    with pytest.raises(DeskError) as failure:
        Office(tmp_path, extra="meat = 3")
    assert failure.value.message.args["key"] == "intervals.meat"


def test_9_an_extra_train_has_the_additions_for_starting_and_stopping(tmp_path):
    with Office(tmp_path, "K1 A 20:00, D 21:00", extra="start = 3\nstop = 1") as office:
        office.do("extra 57001 from=A to=D depart=08:10")
        times = [clock(visit.arrives or visit.departs) for visit in office.plan()["57001"].values()]
        assert times == ["08:10", "08:23", "08:33", "08:44"]
        office.do("extra 57001 from=A to=B depart=08:10")
        assert clock(office.plan()["57001"]["B"].arrives) == "08:24"


def test_an_extra_train_is_issued_only_after_its_order(office):
    assert "needs its order" in office.do("extra 57001 from=A to=D depart=08:20")
    plan = office.plan()
    assert list(plan["57001"]) == ["A", "B", "C", "D"]
    assert office.refused("issue-plan") == "extra-has-no-order"
    assert "J1" in office.do("send other about=train-added train=57001\nissue-plan")
    office.do("drop 57001")
    assert "57001" not in office.plan()


@pytest.mark.parametrize("news", ["rank K1 emu", "send close section=A-B", None])
def test_a_plan_that_has_been_overtaken_is_not_issued(office, news):
    office.do("replan")
    office.do(news) if news else office.at("08:31")
    assert office.refused("issue-plan") == "stage-plan-is-old"
    assert "J1" in office.do("replan\nissue-plan")


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("late K9 5", "not-on-the-line"), ("late K1", "missing-one-of"), ("late K1 9999", "at-most"),
        ("pin K1 A depart=09:00", "has-passed"), ("pin K1 C depart=08:00", "pin-is-past"),
        ("pin K1 C track=9", "no-such-track-there"), ("pin K1 C arrive=09:00 depart=08:50", "leaves-before-it-comes"),
        ("pin K1 D before=K2", "no-shared-section"), ("unpin K1", "nothing-pinned"), ("replan 9999", "at-most"),
        ("report K1 B arrive=08:30", "future"), ("report K1 A arrive=08:14", "leaves-before-it-comes"),
        ("extra K2 from=A to=B", "number-in-use"), ("extra 57001 from=A to=A", "no-way-between"),
    ],
)  # fmt: skip
def test_what_cannot_be_is_refused(office, line, why):
    office.at("08:15").do("report K1 A depart=08:10")
    assert office.refused(line) == why


def test_unreported_trains_are_presumed_on_time_and_silent_ones_left_out(office):
    assert "timetable says: K1, K2" in office.at("08:25").do("replan")
    office.do("report K1 A depart=08:10")
    assert "left out: K1" in office.at("11:00").do("replan")


def test_a_presumed_train_gives_way_to_one_that_is_reported(office):
    office.at("08:40").do("report K1 B depart=08:39")
    assert office.plan()["K2"]["C"].departs > office.plan()["K1"]["C"].arrives


def test_a_later_report_puts_an_earlier_one_right(office):
    office.at("08:30").do("report K1 A depart=08:19\nreport K1 A depart=08:12")
    assert [(note.text, note.ink) for note in picture(office).notes] == [("2", "black"), ("2", "blue")]


def test_the_diagram_gives_the_stations_that_the_line_file_lacks(tmp_path):
    with Office(tmp_path, stations={"A": "甲"}, now="2026-03-02 08:25") as office:
        office.do("report K1 乙 arrive=08:24\nsend close section=丙-丁 until=09:00")
        assert clock(office.plan()["K1"]["丙"].departs) >= "09:00"
        assert [name for _, name in picture(office).levels] == ["甲", "乙", "丙", "丁"]


def test_a_run_over_midnight_and_a_station_that_it_skips(tmp_path):
    with Office(tmp_path, "K1 A 23:50, C 00:10 00:12, D 00:22", "2026-03-03 00:05") as office:
        office.do("report K1 A depart=23:55")
        assert [clock(visit.arrives) for visit in office.plan()["K1"].values()] == ["00:05", "00:15", "00:27"]


def test_a_bad_row_is_named_and_a_bad_file_stops_no_order(tmp_path):
    with Office(tmp_path, MEETING + "K5 A 25:61, B 09:00") as office:
        assert "(K5) is not used" in office.do("replan")
        (tmp_path / "trains.trc").unlink()
        office.restart()
        assert [notice.key for notice in office.desk.notices] == ["line.no-timetable"]
        assert "No. 1" in office.do("send close section=A-B")


def test_the_graph_has_each_kind_of_line(office):
    office.at("08:25").do("report K1 A depart=08:12\nreport K1 B arrive=08:22\nsend close section=C-D until=09:00")
    office.do("send speed section=A-B kmh=45\nreplan")
    strokes = picture(office).strokes
    assert [(s.x1, s.y1, s.x2, s.y2) for s in strokes if not s.planned and s.pen] == [
        (852, 0, 862, 1),
        (862, 1, 865, 1),
    ]
    assert {(s.kind, s.label) for s in strokes if not s.pen} == {("closure", "all"), ("limit", "45 km/h")}
    assert any(s.staged and s.label.startswith("K1+") for s in strokes)
    assert {s.label: s.pen.ink for s in strokes if s.pen and s.label and not s.staged} == {
        "K1": "red",
        "K2": "red",
        "21001": "black",
    }


def test_the_graph_prints(tmp_path):
    with Office(tmp_path, now="2026-03-02 08:30") as office:
        office.do("report K1 A depart=08:12\nsend close section=C-D until=09:00")
    flags = "--line", office.path, "--date", DAY, "--out", tmp_path / "graph.pdf"
    assert cli("dispatcher", "graph", *flags, data=tmp_path / "office", station=None).returncode == 0
    pages = pdf_pages(tmp_path / "graph.pdf")
    assert len(pages) == 6
    assert all(word in pages[3] for word in ("试验台", "K1", "21001", "封锁", "丙"))


@pytest.fixture
def junction(tmp_path):
    """青溪 and 南湾 have desks, and there is no diagram."""
    (folder := tmp_path / "folder").mkdir()
    with (
        Office(tmp_path, None, stations=JUNCTION) as office,
        Bench(tmp_path / "qx") as qx,
        Bench(tmp_path / "nw", setup_of("nanwan")) as nw,
    ):

        def sync(time):
            office.at(time)
            for bench in (qx, nw):
                bench.now = office.now
                exchange(bench.setup.station, bench.desk.folder, folder, bench.now)
            office.desk.sync(folder)

        qx.do("duty 值班甲"), nw.do("duty 值班乙")
        yield office, qx, nw, sync


def test_with_no_diagram_a_train_is_followed_from_desk_to_desk(junction):
    office, qx, nw, sync = junction
    with_timetable(qx, "车次,自,至,到达,出发\n41001,DL,NW,08:05,08:07").do(
        "accept 41001 DL\ncoming 41001\nroute-in 41001 3"
    )
    sync("08:09")
    assert list(office.plan()["41001"]) == ["QX", "NW"]
    nw.do("accept 41001 QX")
    qx.do("arrive 41001\noffer 41001 NW\nroute-out 41001\ndepart 41001")
    sync("08:23")
    nw.do("coming 41001\nroute-in 41001 1\narrive 41001\nrelease 41001")
    sync("08:24")
    (journey,) = office.desk.survey.around(office.desk.state, office.now).traffic.journeys
    assert [(stop.station, clock(stop.last_seen)) for stop in journey.stops] == [
        ("DL", "08:00"),
        ("QX", "08:09"),
        ("NW", "08:23"),
    ]
    assert (journey.is_over, clock(journey.stops[1].due_in), office.plan()) == (True, "08:05", {})
    assert office.refused("report 41001 QX arrive=08:01") == "station-has-said"


def test_what_a_station_holds_from_others_binds_the_plan(junction):
    office, qx, _, sync = junction
    qx.do("order 1201 close section=NW until=09:00 by=调度乙\nstable 3 cars=5 secured=铁鞋1号 consent")
    sync("08:01")
    office.do("extra 57001 from=DL to=NW")
    visit = office.plan()["57001"]["QX"]
    assert clock(visit.departs) == "09:00"
    office.do("pin 57001 QX track=3")
    assert office.plan()["57001"]["QX"].arrives >= office.desk.survey.draft.plan.until  # the cars stay all the stage
    office.do("unpin 57001")
    assert "published is old: 青溪, 南湾" in office.at("08:20").do("replan")
