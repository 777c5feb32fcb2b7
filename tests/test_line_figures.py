"""The dispatcher's figures. A number in a test's name is that of the textbook's worked example, recomputed."""

import json
from decimal import Decimal

import pytest
from helpers import cli, pdf_pages
from line_bench import Office

from station_tui.commands.parser import parse
from station_tui.dispatcher.figures import wagons
from station_tui.dispatcher.figures.calculators import calculate
from station_tui.dispatcher.figures.punctuality import rate, verdicts
from station_tui.dispatcher.figures.reports import answer
from station_tui.railway.area import Area
from station_tui.railway.messages import DeskError
from station_tui.railway.station import Identity

FLOW = """car-flow local-stock=541 outbound-stock=563,487 empty-stock=465 in-local=163,115 in-through=205,600
    in-empty=235,50 out-loaded=665,590 out-empty=0,123 load-local=300 load-outbound=65,385 unloading=550"""
PLAN = """day-plan local-stock=569 outbound-stock=1050 empty-stock=427 unload-share=0.65 unload-own=125
    unload-received=114 local-days=0.95 in-loaded=363,695 in-empty=270,50 out-loaded=665,601 out-empty=0,123
    empty-norm=430 per-train=50"""
# The book's table is lost. This one is made to have the effects that its text reports.
FACTORS = """factors distance=222 transit-distance=110 work-ratio=0.73 travel-speed=28 transit-hours=4.2 work-hours=14.4
    actual-distance=184 actual-work-ratio=0.75 actual-travel-speed=24.8
    actual-transit-hours=4.35 actual-work-hours=15.5"""
EXAMPLES = {
    "1": ("turnaround stock=583,1013,430 loading=747 in-loaded=363,695", "stock 2026 work 1805 turnaround 1.12"),
    "1-loading": (f"{PLAN} loading=747 load-outbound=65,390", "load-local 292 received 1378"),
    "2": (FLOW, "received 1368 handed-over 1378 balance -10 stock 2046"),
    "3": (FLOW, "local 569 outbound 1050"),
    "4": (FLOW, "empty 427"),
    "5": (f"{PLAN} loading=745", "unloadable 370 unloading 609 unloading-due 599"),
    "6": (f"{PLAN} loading=745", "empty 488 empty-over 58"),
    "6-as-chosen": (f"{PLAN} loading=755", "empty 478"),
    "7": (f"{PLAN} loading=755", "handed-over 1389 trains-out 29"),
    "8": (f"{PLAN} loading=755", "stock 2035 work 1813 turnaround 1.12"),
    "14": (
        FACTORS,
        """turnaround-planned 1.12 turnaround-actual 1.10 turnaround-converted 1.02 days-over-planned -0.02
        days-over-converted 0.08 effect-distance -0.117 effect-work-ratio 0.012 effect-transit-distance 0.000""",
    ),
    "15": (
        "turnaround stock=1994 loading=755 in-loaded=1058 stock-norm=2026 planned-days=1.12 converted-days=1.02",
        "over-norm -32 over-planned -37 over-converted 145 days-over-converted 0.08",
    ),
    "out-of-use": (f"{FLOW} into-use=7 into-reserve=2", "empty 432 stock 2051"),
}


def calculated(line):
    return {each.name: each for each in calculate(parse(" ".join(line.split()), Area(Identity("-", "-"), (), ())))}


@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_example(name):
    line, pairs = EXAMPLES[name]
    expected = dict(zip(pairs.split()[::2], pairs.split()[1::2], strict=True))
    assert {name: str(calculated(line)[name].value) for name in expected} == expected


def test_14_the_excess_is_shared_among_the_three_factors_of_effort():
    found = calculated(FACTORS)
    shares = [wagons.rounded(found[f"effect-{name}"].value, 2) for name in ("transit-hours", "work-hours", "speed")]
    assert list(map(str, shares)) == ["0.01", "0.03", "0.04"]


def test_15_rests_on_the_turnaround_as_it_is_reported():
    assert wagons.wagons_over(1994, 1813, Decimal("1.015")) == 145


def test_a_plan_that_falls_short_and_a_stock_below_zero_are_pointed_out():
    assert calculated(f"{PLAN} loading=745")["unloading-due"].detail.key == "figure.enough"
    found = calculated(PLAN.replace("0.65", "0.5") + " loading=2000")
    assert (found["unloading-due"].detail.key, found["empty"].detail.key) == ("figure.not-enough", "figure.below-zero")


@pytest.mark.parametrize("line", ["turnaround stock=5 loading=0", PLAN.replace("0.65", "65") + " loading=1"])
def test_figures_that_make_no_sense_are_refused(line):
    with pytest.raises(DeskError):
        calculated(line)


def test_a_rate_is_rounded_half_up():
    assert [str(rate(*pair)) for pair in ((1, 16), (2, 3), (3, 3))] == ["6.3", "66.7", "100.0"]


def figures(office, line="punctuality"):
    sheet = answer(office.desk.shift(), parse(line, office.desk.station))
    return {each.name: str(each.value) for each in reversed(sheet.figures)}


def after(tmp_path, train, reports, now="23:30", asked="punctuality 2026-03-02", **options):
    """`reports` are `STATION arrive=…`, parted by semicolons."""
    with Office(tmp_path, train, f"2026-03-02 {now}", **options) as office:
        for report in reports.split(";"):
            clock = report.rpartition("=")[2]
            office.at(clock).do(f"report {train.split()[0]} {report}")
        return figures(office.at(now), asked)


@pytest.mark.parametrize(
    ("left", "percent"), [("18:59", "0.0"), ("19:00", "100.0"), ("19:15", "100.0"), ("19:16", "0.0")]
)
def test_10_freight_may_start_a_quarter_of_an_hour_early(tmp_path, left, percent):
    found = after(tmp_path, "10002 D 19:15, A 20:00", f"D depart={left}", asked="punctuality 2026-03-03")
    assert found["freight-start"] == percent


@pytest.mark.parametrize(("left", "on_time"), [("10:10", True), ("10:11", False)])
def test_11_through_freight_keeps_its_booked_stay(tmp_path, monkeypatch, left, on_time):
    with Office(tmp_path, "10013 A 08:00, B 09:00 10:00, D 11:00", "2026-03-02 10:30") as office:
        office.do(f"report 10013 B arrive=09:10 depart={left}")
        traffic = office.desk.survey.around(office.desk.state, office.now).traffic
        assert list(verdicts(traffic.journeys[0], traffic.layout, None)) == []
        monkeypatch.setattr(type(traffic.layout.points["B"]), "is_technical", True)
        found = {each.count: each.on_time for each in verdicts(traffic.journeys[0], traffic.layout, None)}
    assert found == {"freight-start": on_time, "freight-run": False}


@pytest.mark.parametrize(("came", "percent"), [("12:15", "100.0"), ("12:16", "0.0")])
def test_12_a_freight_run_keeps_its_running_time(tmp_path, came, percent):
    found = after(tmp_path, "10004 D 08:00, A 11:15", f"D depart=09:00; A arrive={came}")
    assert (found["freight-start"], found["freight-run"]) == ("0.0", percent)


@pytest.mark.parametrize(("came", "percent"), [("22:50", "100.0"), ("22:51", "0.0")])
def test_13_freight_taken_over_early_need_only_be_on_time(tmp_path, came, percent):
    found = after(
        tmp_path, "11005 *北, A 19:20, D 22:50", f"A depart=18:50; D arrive={came}", asked="punctuality 2026-03-03"
    )
    assert (found["freight-run"], found.get("freight-start")) == (percent, None)


def test_a_passenger_train_has_no_grace(tmp_path):
    found = after(tmp_path, "K1 A 08:00, D 09:00", "A depart=08:00; D arrive=09:01")
    assert found == {"passenger-start": "100.0", "passenger-end": "0.0", "passenger-run": "0.0", "late": "1"}


@pytest.mark.parametrize(("handed", "is_excused"), [("09:10", True), ("09:11", False)])
def test_a_passenger_train_taken_over_late_is_late_but_not_to_blame(tmp_path, handed, is_excused):
    with Office(tmp_path, "K1 *北, A 08:00, D 09:00, *南", "2026-03-02 10:00") as office:
        said = office.do(f"report K1 A depart=08:10\nreport K1 D arrive={handed}\npunctuality")
    assert "handed over on time, %: 0.0" in said
    assert ("lost no time here" in said) == is_excused


@pytest.mark.parametrize(
    ("train", "expected"),
    [
        ("0K1", {"counted": "0"}),
        ("45001", {"counted": "0"}),
        ("X101", {"parcels-run": "0.0"}),
        ("21001", {"freight-run": "100.0"}),
    ],
)
def test_which_trains_count_and_how(tmp_path, train, expected):
    found = after(tmp_path, f"{train} A 08:00, D 09:00", "A depart=08:10; D arrive=09:10")
    assert expected.items() <= found.items()


def test_unplanned_freight_departs_late(tmp_path):
    with Office(tmp_path) as office:
        assert "not planned" in office.do("report 21099 A depart=07:55\npunctuality")
        assert figures(office)["freight-start"] == "0.0"


@pytest.mark.parametrize(("left", "day"), [("18:00", "2026-03-02"), ("18:01", "2026-03-03")])
def test_the_day_ends_with_18_00_and_is_still_there_a_week_on(tmp_path, left, day):
    with Office(tmp_path, "K1 A 18:01, D 19:00", "2026-03-02 18:30") as office:
        office.do(f"report K1 A depart={left}")
        office.at("18:30", "2026-03-09").do("report K1 A depart=18:20")
        counted = [
            d
            for d in ("2026-03-02", "2026-03-03")
            if figures(office, f"punctuality {d}").get("passenger-start") == "100.0"
        ]
    assert counted == [day]


@pytest.mark.parametrize(
    ("left", "percent"), [("07:57", "0.0"), ("07:58", "100.0"), ("08:02", "100.0"), ("08:03", "0.0")]
)
def test_a_metro_has_two_minutes_either_way_and_its_fulfilment(tmp_path, left, percent):
    trains = "1001 A 08:00, D 08:20\n1003 A 08:10, D 08:30\n1005 A 12:00, D 12:20"
    with Office(tmp_path, trains, "2026-03-02 09:00", line='rulebook = "metro"') as office:
        office.do(f"report 1001 A depart={left}")
        assert (figures(office)["metro-start"], figures(office)["fulfilment"]) == (percent, "50.0")
        office.do("report 1099 A depart=08:40")  # an extra train is on time, and fulfils nothing
        assert (figures(office)["metro-start"], figures(office)["fulfilment"]) == (f"{50 + float(percent) / 2}", "50.0")


def test_a_shifts_summary(tmp_path):
    with Office(tmp_path, now="2026-03-02 08:30") as office:
        office.do("report K1 A depart=08:15\nsend close section=C-D")
        office.at("09:00").do("send open section=C-D")
        found = figures(office.at("10:00"), "summary")
        assert figures(office, "summary night")["trains"] == "0"
    assert {"trains": "1", "trains-under-way": "1", "closed": "30", "orders": "2", "late": "5"}.items() <= found.items()


def test_the_subcommand_needs_a_line_only_for_its_reports(tmp_path):
    done = cli("dispatcher", "figures", *FLOW.split(), "--json", station=None)
    assert json.loads(done.stdout)["figures"][-1]["value"] == 2046
    with Office(tmp_path, now="2026-03-02 08:30") as office:
        office.do("report K1 A depart=08:15")
    flags = "--line", office.path, "--out", tmp_path / "report.pdf"
    cli("dispatcher", "figures", "正晚点", "2026-03-02", *flags, data=tmp_path / "office", station=None)
    assert "旅客列车始发正点率" in pdf_pages(tmp_path / "report.pdf")[0]
