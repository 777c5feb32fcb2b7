"""Stage plans. Each rule is shown to shape the plan, and the check to refuse a plan made without it."""

import subprocess
import sys
from datetime import datetime, timedelta
from itertools import count, pairwise
from random import Random

import pytest
from helpers import setup_of
from msgspec.structs import replace

from station_tui.dispatcher.stage import planning
from station_tui.dispatcher.stage.apart import plans_apart
from station_tui.dispatcher.stage.check import faults
from station_tui.dispatcher.stage.model import (
    Call,
    Intervals,
    OrderPin,
    Running,
    Section,
    SectionClosure,
    SpeedLimit,
    Stage,
    Standing,
    Station,
    TimePin,
    Track,
    TrackClosure,
    TrackPin,
    Train,
)
from station_tui.dispatcher.stage.planning import make_plan
from station_tui.dispatcher.stage.ranks import WEIGHTS, Rank, rank_of
from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue

NOW = datetime(2026, 3, 2, 8)
TWO_TRACKS = (Track(1), Track(2))
NO_WAITS = Intervals(meet=0, follow=0, track=0)


@pytest.fixture(autouse=True)
def without_ortools(monkeypatch, request):
    if "cp_sat" in request.node.name:
        pytest.importorskip("ortools")
    else:
        monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)


def at(minute):
    return NOW + timedelta(minutes=minute)


def train(number, way, leaves=0, rank=Rank.FREIGHT, **more):
    """Booked to take ten minutes over each section, without a stop."""
    times = [at(leaves + 10 * index) for index in range(len(way))]
    calls = [Call(code, time, time) for code, time in zip(way, times, strict=True)]
    return Train(
        number, (replace(calls[0], arrives=None), *calls[1:-1], replace(calls[-1], departs=None)), rank, **more
    )


def line(*trains, lines=1, headway=None, intervals=NO_WAITS, tracks=TWO_TRACKS, **more):
    stations = tuple(Station(code, tracks, intervals, intervals) for code in "ABCD")
    sections = tuple(Section(a, b, 600, lines, headway) for a, b in pairwise("ABCD"))
    return Stage(NOW, stations, sections, trains, **{"start_addition": 0, "stop_addition": 0, "slack": 0} | more)


def planned(stage, ticks=150, **options):
    return make_plan(stage, ticks / 100, clock=ticking(), **options)


def ticking():
    """It moves only when it is read, so no test depends on the machine's speed."""
    readings = count()
    return lambda: next(readings) / 100


def visit(plan, number, station):
    return next(each for run in plan.runs if run.train == number for each in run.visits if each.station == station)


def minutes(plan, number, station):
    found = visit(plan, number, station)
    return tuple(time and (time - NOW) / timedelta(minutes=1) for time in (found.arrives, found.departs))


def with_call(one, index, **changes):
    return replace(one, calls=(*one.calls[:index], replace(one.calls[index], **changes), *one.calls[index + 1 :]))


EXPRESS = train("T1", "ABC", rank=Rank.EXPRESS)
BEHIND = train("3", "ABC", 1)
WAITING = train("2", "BA", 5)
CLOSED = SectionClosure(("C", "B"), at(5), at(30))


def waits(**intervals):
    return {"intervals": replace(NO_WAITS, **intervals)}


# What the rule sets, on a stage that is otherwise the same; a train's times under it; the fault of a plan without it.
RULES = {
    "single line": (line(EXPRESS, WAITING, lines=2), line(EXPRESS, WAITING), ("2", "B", None, 10), "one section"),
    "meet": (line(EXPRESS, WAITING), line(EXPRESS, WAITING, **waits(meet=180)), ("2", "B", None, 13), "too soon"),
    "follow": (line(EXPRESS, BEHIND), line(EXPRESS, BEHIND, **waits(follow=240)), ("3", "A", None, 14), "too soon"),
    "headway": (line(EXPRESS, BEHIND, headway=60), line(EXPRESS, BEHIND, headway=300), ("3", "A", None, 5), "headway"),
    "track": (
        line(EXPRESS, BEHIND, headway=60, tracks=(Track(1),)),
        line(EXPRESS, BEHIND, headway=60, tracks=(Track(1),), **waits(track=240)),
        ("3", "A", None, 4),
        "on the track of",
    ),
    "opposing arrival": (
        line(EXPRESS, train("2", "CBA", 1), lines=2),
        line(EXPRESS, train("2", "CBA", 1), lines=2, **waits(opposing_arrival=180)),
        ("2", "B", 13, 13),
        "τ不",
    ),
    "opposing pass": (
        line(EXPRESS, train("2", "CBA", 1), lines=2, stop_addition=600),
        line(EXPRESS, train("2", "CBA", 1), lines=2, stop_addition=600, **waits(opposing_pass=180)),
        ("2", "B", 13, 13),
        "τ通",
    ),
    "arrive, depart": (
        line(train("T1", "AB", rank=Rank.EXPRESS), train("3", "BC", 11)),
        line(train("T1", "AB", rank=Rank.EXPRESS), train("3", "BC", 11), **waits(arrive_depart=180)),
        ("3", "B", None, 13),
        "τ到开",
    ),
    "depart, arrive": (
        line(train("T1", "BC", 9, Rank.EXPRESS), train("3", "AB")),
        line(train("T1", "BC", 9, Rank.EXPRESS), train("3", "AB"), **waits(depart_arrive=180)),
        ("3", "B", 12, None),
        "τ开到",
    ),
    "additions": (
        line(Train("1", (Call("A"), Call("B")))),
        line(Train("1", (Call("A"), Call("B"))), start_addition=180, stop_addition=60),
        ("1", "B", 14, None),
        "too fast",
    ),
    "stop": (line(EXPRESS), line(with_call(EXPRESS, 1, dwell=120)), ("T1", "B", 10, 12), "does not stop"),
    "never early": (
        line(with_call(train("1", "ABC"), 1, departs=at(15), dwell=60)),
        line(with_call(train("1", "ABC", passenger=True), 1, departs=at(15), dwell=60)),
        ("1", "B", 10, 15),
        "too early",
    ),
    "late": (line(EXPRESS), line(replace(EXPRESS, ready=at(7))), ("T1", "A", None, 7), "too early"),
    "closed section": (line(EXPRESS), line(EXPRESS, closures=(CLOSED,)), ("T1", "C", 40, None), "closed section"),
    "closed for good": (
        line(EXPRESS),
        line(EXPRESS, closures=(replace(CLOSED, until=None),)),
        ("T1", "C", 250, None),
        "closed section",
    ),
    "not admitted": (
        line(EXPRESS, closures=(replace(CLOSED, admits=("T1",)),)),
        line(EXPRESS, closures=(replace(CLOSED, admits=("58101",)),)),
        ("T1", "C", 40, None),
        "closed section",
    ),
    "closed line": (
        line(EXPRESS, lines=2, closures=(replace(CLOSED, line="up"),)),
        line(EXPRESS, lines=2, closures=(replace(CLOSED, line="down"),)),
        ("T1", "C", 40, None),
        "closed section",
    ),
    "no single-line working": (
        line(EXPRESS, lines=2, closures=(replace(CLOSED, line="down", single_line=True),)),
        line(EXPRESS, lines=2, closures=(replace(CLOSED, line="down"),)),
        ("T1", "C", 40, None),
        "wrong line",
    ),
    "closed track": (
        line(EXPRESS, tracks=(Track(1),)),
        line(EXPRESS, tracks=(Track(1),), closures=(TrackClosure("B", 1, at(0), at(25)),)),
        ("T1", "B", 25, 25),
        "closed track",
    ),
    "speed limit": (
        line(EXPRESS, limits=(SpeedLimit(("B", "C"), 240, at(20)),)),
        line(EXPRESS, limits=(SpeedLimit(("B", "C"), 240, at(19)),)),
        ("T1", "C", 24, None),
        "too fast",
    ),
    "pinned departure": (
        line(EXPRESS),
        line(EXPRESS, pins=(TimePin("T1", "B", departs=at(18)),)),
        ("T1", "B", 18, 18),
        "pinned time",
    ),
    "pinned arrival": (
        line(EXPRESS),
        line(EXPRESS, pins=(TimePin("T1", "B", at(18)),)),
        ("T1", "A", None, 8),
        "pinned",
    ),
    "pinned order": (
        line(EXPRESS, WAITING),
        line(EXPRESS, WAITING, pins=(OrderPin("2", "T1", ("A", "B")),)),
        ("T1", "A", None, 15),
        "as pinned",
    ),
    "just arrived": (
        line(replace(EXPRESS, at=Standing("B", at(-1), 1)), train("2", "BA")),
        line(replace(EXPRESS, at=Standing("B", at(-1), 1)), train("2", "BA"), **waits(meet=180)),
        ("2", "B", None, 2),
        "too soon",
    ),
}


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_shapes_the_plan_and_the_check_holds_it(rule):
    without, stage, (number, station, *times), fault = RULES[rule]
    assert minutes(planned(stage), number, station) == tuple(times)
    assert fault in " ".join(faults(stage, planned(without)))


TRACKS = (Track(1, main=True, platform=False), Track(2, length_m=600), Track(3, length_m=900))
STOPPING = with_call(EXPRESS, 1, dwell=60)


@pytest.mark.parametrize(
    ("one", "pins", "track"),
    [
        (EXPRESS, (), 1),
        (replace(STOPPING, length_m=700), (), 3),
        (with_call(STOPPING, 1, track=2), (), 2),
        (with_call(STOPPING, 1, track=3), (), 3),
        (with_call(STOPPING, 1, tracks=(1,)), (), 1),
        (EXPRESS, (TrackPin("T1", "B", 3),), 3),
    ],
)
def test_a_train_gets_a_track_that_suits_it(one, pins, track):
    assert visit(planned(line(one, tracks=TRACKS, pins=pins)), "T1", "B").track == track


def test_the_check_refuses_a_wrong_track_delay_or_train():
    stage = line(with_call(STOPPING, 1, track=2), tracks=TRACKS)
    plan = planned(stage)
    assert "not suit" in next(faults(replace(stage, trains=(replace(STOPPING, length_m=700),)), plan))
    assert "pinned track" in next(faults(replace(stage, pins=(TrackPin("T1", "B", 3),)), plan))
    assert "wrong delay" in next(
        faults(replace(stage, trains=(with_call(STOPPING, 2, arrives=at(19), run=600),)), plan)
    )
    assert "not those" in next(faults(stage, replace(plan, runs=())))


def test_rank_decides_a_meet_where_first_come_would_not():
    freight = train("2", "BA", -1, at=Standing("B", at(-5), 2))
    plan = planned(line(train("T1", "ABC", 1, Rank.EXPRESS), freight))
    assert [run.delay for run in plan.runs] == [0, 12 * 60]
    assert (plan.weighted_delay, plan.first_come) == (2 * 12 * 60, (9 * 9 + 2 * 1) * 60)
    assert [(each.kind, each.station, each.waits, each.passes) for each in plan.encounters] == [
        ("meet", "B", "2", "T1")
    ]
    heavier = planned(line(train("T1", "ABC", 1, Rank.EXPRESS), replace(freight, weight=50)))
    assert [run.delay for run in heavier.runs] == [9 * 60, 60]


def test_a_slow_train_is_overtaken_at_a_station():
    slow = Train("3", (Call("A"), Call("B", run=900), Call("C", run=1800)), at=Running("A", at(-10)))
    plan = planned(line(slow, EXPRESS, lines=2, headway=180))
    assert [(each.kind, each.station, each.waits) for each in plan.encounters] == [("overtake", "B", "3")]
    assert minutes(plan, "3", "B") == (5, 13)


def test_an_extra_train_finds_a_path_over_a_branch():
    stage = line(EXPRESS, Train("57001", (Call("E"), Call("B"), Call("A")), Rank.WORKS, ready=at(2)))
    stage = replace(stage, stations=(*stage.stations, Station("E")), sections=(*stage.sections, Section("B", "E", 300)))
    plan = planned(stage)
    assert (minutes(plan, "57001", "B"), [run.delay for run in plan.runs]) == ((10, 10), [0, 180])


def test_the_horizon_cuts_runs_and_leaves_later_trains_out():
    plan = planned(line(train("1", "ABCD"), train("3", "ABCD", 15), horizon=900))
    assert [(run.train, [each.station for each in run.visits]) for run in plan.runs] == [("1", ["A", "B", "C"])]
    assert (plan.until, minutes(plan, "1", "C")) == (at(15), (20, None))


def test_trains_already_closer_than_the_headway_keep_their_order():
    trains = [train(number, "AB", at=Running("A", at(since))) for number, since in (("3", -4), ("1", -5))]
    plan = planned(line(*trains, headway=300))
    assert [minutes(plan, number, "B")[0] for number in "13"] == [5, 10]


def said(stage, language="en"):
    with pytest.raises(DeskError) as refusal:
        planned(stage)
    return Catalogue(language).say(refusal.value.message)


@pytest.mark.parametrize("solver", ["heuristic", "cp_sat"])
def test_impossible_pins_are_named_and_the_others_are_not(solver):
    pins = (TimePin("T1", "A", departs=at(0)), TrackPin("T1", "C", 2), OrderPin("2", "T1", ("A", "B")))
    stage = line(EXPRESS, WAITING, pins=pins)
    assert "T1 out of A at 08:00, 2 before T1 between A and B." in said(stage)
    assert "2 次先于 T1 次" in said(stage, "zh")


def test_a_pin_is_named_when_only_another_train_stands_in_its_way():
    coming = train("2", "BA", at=Running("B", at(-1)))
    assert "this: T1 out of A at 08:05." in said(line(EXPRESS, coming, pins=(TimePin("T1", "A", departs=at(5)),)))


def crowd():
    ways = ["ABCD"[:: -1 if index % 2 else 1] for index in range(8)]
    return line(*(train(str(index), way, index, [*Rank][-1 - index]) for index, way in enumerate(ways)))


def test_first_come_does_not_fill_two_stations_against_each_other(monkeypatch):
    stage = replace(crowd(), sections=(Section("A", "B", 600, 2), Section("B", "C", 600), Section("C", "D", 600, 2)))
    stage = replace(stage, closures=(replace(CLOSED, until=at(90)),))
    assert planned(stage, 0).first_come > 0
    monkeypatch.setattr("station_tui.dispatcher.stage.first_come._can_clear", lambda *state: True)
    assert planned(stage, 0).first_come is None


FULL = [train(n, way, at=Standing(way[0], at(0))) for n, way in zip("1324", ("BCD", "BCD", "CBA", "CBA"), strict=True)]


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        (line(train("1", "AC")), "no section joins"),
        (line(Train("1", (Call("A"),))), "fewer than two"),
        (line(train("1", "AB", at=Running("B", NOW))), "not on its way"),
        (line(replace(EXPRESS, length_m=700), tracks=TRACKS[1:2]), "no track suits"),
        (line(*(train(n, "AB", at=Standing("A", NOW, 1)) for n in "13")), "1, 3 are both reported on track 1"),
        (line(train("1", "AB", at=Running("A", NOW)), train("2", "BA", at=Running("B", NOW))), "on one line"),
        (line(EXPRESS, EXPRESS), "T1 runs more than once"),
        (line(*FULL), "lets every train run on"),
        (line(EXPRESS, pins=(TrackPin("T1", "B", 9),)), "T1 on track 9 at B"),
        (line(EXPRESS, pins=(TimePin("T1", "B", at(5), at(6)),)), "T1 at B from 08:05 to 08:06"),
    ],
)
def test_a_stage_that_cannot_be_planned_says_why(stage, words):
    assert words in said(stage)


def test_plans_come_one_by_one_each_better_than_the_last():
    seen = []
    last = planned(crowd(), on_plan=seen.append)
    assert (seen[0].first_come, seen[1].runs, seen[-1]) == (None, seen[0].runs, last)
    assert len(seen) > 2
    assert all(after.weighted_delay < before.weighted_delay for before, after in pairwise(seen[1:]))


def test_a_process_of_its_own_gives_the_same_first_plan_and_ends_when_no_more_are_wanted():
    here, apart = [], []
    planned(crowd(), on_plan=here.append)
    apart.extend(plans_apart(crowd(), 600, lambda: not apart))
    assert apart == here[:1]


def test_a_refusal_and_a_failure_of_that_process_reach_the_caller():
    train = crowd().trains[0]
    impossible = replace(crowd(), pins=(TrackPin(train.number, train.calls[1].station, 99),))
    with pytest.raises(DeskError) as here:
        planned(impossible)
    with pytest.raises(DeskError) as apart:
        list(plans_apart(impossible, 0, lambda: True))
    assert apart.value.message == here.value.message
    with pytest.raises(ChildProcessError, match="AttributeError"):
        list(plans_apart(None, 0, lambda: True))


def test_a_plan_that_fails_the_check_is_not_handed_out(monkeypatch):
    honest, seen = planning.Translation, []
    monkeypatch.setattr(planning, "Translation", lambda stage, journeys: careless(honest, stage, journeys))
    with pytest.raises(DeskError, match="closed section"):
        planned(line(EXPRESS, closures=(CLOSED,)), on_plan=seen.append)
    assert seen == []


def careless(translate, stage, journeys):
    translation = translate(replace(stage, closures=()), journeys)
    translation.stage = stage
    return translation


def busy(seed):
    """Every kind of setting at once, with trains that stand, run and have yet to come."""
    random, codes = Random(seed), "ABCDEF"

    def intervals():
        return Intervals(*(random.choice((0, 60, 150)) for _ in range(7)))

    def span():
        return at(since := random.randrange(-10, 40)), random.choice((at(since + 25), at(since + 25), None))

    stations = [Station(code, TRACKS[: random.choice((2, 3))], intervals(), intervals()) for code in codes]
    sections = [Section(a, b, 480, random.choice((1, 1, 2)), random.choice((None, 240))) for a, b in pairwise(codes)]
    trains = []
    for index, place in enumerate(random.sample(range(1, 5), 4) + [0] * 3):
        way = codes[:: random.choice((1, -1))]
        one = train(
            str(index), way, random.randrange(-30, 0) if place else random.randrange(40), random.choice([*Rank])
        )
        for stop in random.sample(range(1, 5), 2):
            one = with_call(one, stop, dwell=random.choice((0, 120)), track=random.choice((None, 2)))
        running = Running(codes[place + (way != codes)], at(-random.randrange(8)))
        standing = Standing(codes[place], at(-random.randrange(3)), random.choice((None, 1, 2)))
        trains.append(replace(one, at=random.choice((running, standing))) if place else one)
    between = [random.choice([*pairwise(codes)]) for _ in range(3)]
    closures = (SectionClosure(between[0], *span(), random.choice((None, "up")), True), TrackClosure("C", 2, *span()))
    limits = tuple(SpeedLimit(ends, random.choice((60, 200)), *span()) for ends in between[1:])
    return Stage(NOW, tuple(stations), tuple(sections), tuple(trains), closures, limits, horizon=4200)


@pytest.mark.parametrize("seed", [*range(10), 66, 69, 109])  # the last three must be untangled
def test_any_stage_gets_a_plan_that_passes_and_is_no_worse_than_first_come(seed):
    plan = planned(busy(seed), 60)
    assert list(faults(busy(seed), plan)) == []
    assert plan.first_come is None or plan.weighted_delay <= plan.first_come


@pytest.mark.parametrize("seed", range(3))
def test_cp_sat_keeps_the_railways_rules(seed):
    stage = replace(busy(seed), trains=busy(seed).trains[2:6])
    first, best = planned(stage, 0), planned(stage, 10**9)
    assert list(faults(stage, best)) == []
    assert best.weighted_delay <= first.weighted_delay


def test_ranks_follow_article_234():
    numbers = ["58101", "G1", "T5", "X101", "K7", "5619", "90001", "X8001", "57001"]
    table = setup_of().numbers
    assert [rank_of(number, table.classify(number, NOW.date())) for number in numbers] == list(Rank)
    assert rank_of("0K7", table.classify("0K7", NOW.date())) is Rank.FAST
    assert [WEIGHTS[rank] for rank in Rank] == sorted(set(WEIGHTS.values()), reverse=True)


def test_importing_the_planner_does_not_load_ortools():
    program = "import sys, station_tui.dispatcher.stage.planning; sys.exit('ortools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
