"""What a scenario cannot show of the core: the timetable's part in it, what the state forgets, and its safety nets."""

from datetime import timedelta

import pytest
from helpers import Bench, moment, setup_of, with_timetable
from test_plan import TABLE

from station_tui.commands.trains import Remark
from station_tui.rules.actions.common import lifted
from station_tui.rules.next_step import first_step, next_step
from station_tui.rules.plan import clashes_ahead, minutes_late, planned_between, schedule_for, still_due
from station_tui.rules.registry import ACTIONS


@pytest.fixture
def planned(bench):
    return with_timetable(bench, TABLE)


def case_at(bench, when):
    bench.now = moment(f"2026-03-0{when}")
    return bench.desk.view()


@pytest.mark.parametrize(("when", "day"), [("2 00:09", 1), ("2 00:11", 2), ("3 00:09", 2), ("3 00:11", 3)])
def test_a_train_is_taken_for_a_call_from_8_hours_early_to_16_late(planned, when, day):
    assert schedule_for(case_at(planned, when), "21001").at.day == day


def test_of_two_calls_the_nearer_is_taken_unless_it_is_cancelled(planned):
    planned.do("plan 21001 arrive=12:00 day=2026-03-03\nplan 21001 arrive=2026-03-02T12:00 day=2026-03-03")
    assert schedule_for(case_at(planned, "2 11:00"), "21001").at.hour == 12
    planned.do("plan 21001 cancelled")
    assert schedule_for(planned.desk.view(), "21001").at.hour == 8


@pytest.mark.parametrize(
    ("when", "trains"),
    [
        ("2 06:09", ""),
        ("2 06:10", "21001"),
        ("2 09:10", "21001 K306 41002 41001 41004"),
        ("2 09:21", "41002 41001 41004"),
    ],
)
def test_the_board_looks_an_hour_back_and_two_ahead(planned, when, trains):
    assert [each.train for each in still_due(case_at(planned, when))] == trains.split()


def test_a_call_is_in_a_span_that_it_touches(planned):
    start = moment("2026-03-03 00:02")
    assert [each.train for each in planned_between(planned.desk.view(), start, start)] == ["K307"]


@pytest.mark.parametrize(
    ("number", "lines"),
    [
        ("K306", ["accept K306 from=XP", "accept K306 from=NW", "accept K306 from=DL"]),
        ("41002", ["accept 41002 from=NW", "accept 41002 from=XP", "accept 41002 from=DL"]),
        ("41001", [f"place 41001 track={track}" for track in (5, 2, 4, 6, 7, 1)]),
    ],
)
def test_the_first_step_is_the_planned_one_with_the_others_behind_it(planned, number, lines):
    planned.do("place 21901 1\nplace 21903 3")
    step = first_step(case := planned.desk.view(), schedule_for(case, number))
    assert [each.line for each in (step, *step.others)] == lines


def test_the_next_offer_has_the_planned_way_and_number(planned):
    planned.do("accept 41002 NW\ncoming 41002\nroute-in 41002 3\narrive 41002")
    step = next_step(planned.desk.view(), planned.desk.state.find("41002"))
    assert [each.line.removeprefix("offer 41002 ") for each in (step, *step.others)] == [
        "to=XP as=21003",
        "to=NW",
        "to=DL",
    ]


def test_lateness_is_of_the_step_that_is_due(planned):
    def late(when, number="K306"):
        case = case_at(planned, when)
        train = case.state.find(number)
        return minutes_late(case, train.schedule if train else schedule_for(case, number), train)

    assert [late("2 08:00"), late("2 08:25"), late("2 09:05", "41001")] == [0, 5, 5]
    case_at(planned, "2 08:00")
    planned.do("plan K306 arrive=08:30 depart=08:40\naccept K306 XP\naccept 41004 NW")
    assert [late("2 08:00"), late("2 08:31")] == [10, 11]
    planned.do("coming K306\nroute-in K306 4\narrive K306\ncoming 41004\nroute-in 41004 5\narrive 41004")
    assert [late("2 08:31"), late("2 10:25"), late("2 10:25", "41004")] == [17, 122, 0]
    planned.do("offer K306 DL\nroute-out K306\ndepart K306")
    assert late("2 11:00") == 122


@pytest.mark.parametrize(
    ("when", "lines", "clashing"),
    [
        ("2 08:00", "plan K306 arrive=08:51 track=3 depart=08:55", "K306"),
        ("2 08:00", "plan K306 arrive=08:52 track=3 depart=08:55", ""),
        ("2 08:00", "plan K306 arrive=08:40 track=3\nplan K306 cancelled", ""),
        ("2 08:00", "order 1 close track=4 by=甲", "K306"),
        ("2 08:03", "place 21901 4", ""),
        ("2 08:04", "place 21901 4", "K306"),
        ("2 08:04", "plan 21901 depart=08:18\nplace 21901 4", ""),
        ("2 08:19", "plan 21901 depart=08:05\nplace 21901 4", "K306"),
        ("2 08:23", "stable 4 consent", "K306"),
        ("2 08:24", "stable 4 consent", ""),
    ],
)
def test_a_clash_needs_the_track_two_minutes_ahead(planned, when, lines, clashing):
    case_at(planned, when)
    planned.do(lines)
    assert [text.args["train"] for _, text in clashes_ahead(planned.desk.view())] == clashing.split()


def test_only_the_first_print_is_the_original(bench):
    bench.do("order 1 telephone-block NW by=甲\nplace 41001 3\noffer 41001 NW 7\nroute-out 41001\nissue 41001")
    lines = ["print 000001", "print 000001", "reprint 000001", "by-hand M000001 number=7", "print M000001"]
    assert [getattr(bench.do(line).entry.events[0], "reprint", None) for line in lines] == [0, 1, 2, None, 1]
    bench.do("withdraw 41001\nissue 41001")
    assert bench.do("reprint 000002").entry.events[0].reprint == 1


def test_the_state_does_not_grow_with_the_days(bench):
    def a_day(day):
        bench.wait(days=1)
        bench.do(
            f"plan {21000 + day * 2} arrive=08:10\norder {day} speed XP kmh=45 by=甲\norder 99 revoke of={day} by=甲"
        )
        for number in range(21000 + day * 2, 24000, 100):
            bench.do(f"train {number} cars=1\naccept {number} XP\ncoming {number}\nreturn {number}")
        state = bench.desk.state
        return [len(each) for each in (state.plan, state.worked, state.past_orders, state.line("XP:up").cleared)]

    sizes = [a_day(day) for day in range(1, 8)]
    assert sizes[3:] == [[3, 3, 4, 30]] * 4
    assert 30 < len(bench.desk.state.changed) <= 101


def test_record_numbers_are_kept_as_runs(bench):
    bench.do("order 1 telephone-block NW by=甲\naccept 41002 NW\ncancel 41002\nskip-numbers record=5\naccept 41002 NW")
    assert list(bench.desk.state.records.values()) == [[[1, 2], [6, 6]]]
    assert list(bench.desk.state.skipped.values()) == [[[1, 5]]]


def test_nothing_is_recorded_until_someone_is_on_duty(tmp_path):
    with Bench(tmp_path) as bench:
        assert [each.text.key for each in bench.desk.submit("place 41001 3").refusals] == ["refusal.no-one-on-duty"]


def test_a_verb_cannot_lift_a_hold_that_is_not_its_to_end(bench, monkeypatch):
    bench.do("place 41001 3\nshunt-out XP")
    monkeypatch.setitem(ACTIONS, Remark, lambda case, command: map(lifted, case.state.holds))
    assert [(each.text.key, each.final) for each in bench.desk.submit("remark 41001 text=记").refusals] == [
        ("refusal.rule-failed", True)
    ]
    assert bench.desk.state.holds


@pytest.mark.parametrize(
    ("station", "line", "marked"),
    [
        ("qingxi", "duty 值班乙 no-pin=试", False),
        ("listed", "duty 值班甲 no-pin=试", False),
        ("listed", "duty 值班乙 no-pin=试", True),
        ("checked", "duty 值班乙 no-pin=试", True),
    ],
)
def test_no_pin_is_marked_only_where_it_was_needed(tmp_path, station, line, marked):
    with Bench(tmp_path, setup_of(station)) as bench:
        outcome = bench.do(line)
        assert (bool(outcome.entry.irregular), bool(outcome.cautions)) == (marked, marked)
        assert bench.do("weather fog").entry.without_pin == marked
        assert bench.do("correct 2 status=storm reason=误\nstrike 2 reason=误")


def test_an_irregular_entry_keeps_its_reason_and_articles(bench):
    irregular = bench.do("accept 21001 DL\narrive 21001 anyway=冒进").entry.irregular
    assert (irregular.reason, irregular.articles) == ("冒进", ("360", "351"))


def test_a_correction_cannot_date_an_entry_before_what_it_undoes(bench):
    bench.do("weather fog")
    bench.now += timedelta(minutes=5)
    bench.do("weather clear")
    assert [each.article for each in bench.desk.submit("correct 3 time=07:59 reason=误").refusals] == ["229"]
    assert bench.do("correct 3 time=08:01 reason=误")
