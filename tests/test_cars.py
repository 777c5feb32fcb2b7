"""Cars on tracks and in trains: none is lost or doubled, and the books, the sheet and the screen show them."""

import random
from collections import Counter
from contextlib import suppress

import pytest
from helpers import DAY, at_the_desk, keys_of, pdf_pages, setup_of
from proofs import shunts
from proofs.junction.shift import Shift
from proofs.junction.threads import SCENES

from station_tui.commands.parser import parse, write
from station_tui.formation import marshalling
from station_tui.railway.messages import DeskError
from station_tui.rules.actions import shunts as planning
from station_tui.rules.actions.proposing import proposal
from station_tui.rules.findings import Impossible

PICK_UP = """
stable track=7 list="P64 3400011 40t explosives 到站=西坪; C70 1500012" secured=铁鞋1
formation 41001 list="C70 1500001 60t; C70*7 60t" engines=DF4B
accept 41001 from=DL
coming 41001
route-in 41001 track=3
arrive 41001
"""
PLAN = 'shunt-plan moves="3+6 7+2 3-6 7-2" end=down train=41001'
TRACKS, TRAINS = (3, 4, 6, 7), ("21001", "21003", "21005")


def numbered(first, count):
    return "C70 " + ",".join(str(number) for number in range(first, first + count))


def census(state):
    groups = [(each.cars, each.listed) for each in (*state.stabled.values(), *(t.facts for t in state.trains.values()))]
    assert all(len(listed) in (0, count) for count, listed in groups)
    return Counter(car.number for _, listed in groups for car in listed) + Counter(
        {"": sum(count for count, listed in groups if not listed)}
    )


def any_line(chance, shift):
    train, other = chance.sample(TRAINS, 2)
    end, count, track = chance.choice(("up", "down")), chance.randint(1, 4), chance.choice(TRACKS)
    there = getattr(shift.state.find(train), "track", 3)
    one, two, three = (chance.choice((*TRACKS, there, there)) for _ in range(3))
    moves = f'moves="{one}+{count} {two}{chance.choice("+-")}{chance.randint(1, 2)} {three}-all"'
    entry = chance.choice([*shift.state.shunts] or [1])
    return chance.choice([
        f"detach {train} cars={count} end={end} consent", f"attach {train} cars={count}", f"attach {train}",
        f"split {train} as={other} end={end} cars={count}", f"join {train} with={other}", f"formation {train} turned",
        f"move {train} track={track} end={end} couple", f"shunt-stop end={end}", f"shunt-start end={end}",
        f"shunt-plan {moves} end={end} engine=1 consent", f"shunt-plan {moves} end={end} train={train} consent",
        f'shunt-change {entry} done=1 moves="{track}-all" consent', f"shunt-done {entry}", f"shunt-done {entry}",
        f"shunt-done {entry} done={count - 1}", f"engine-on {train}",
        f"stable track={track} secured=闸 consent" if track in shift.state.stabled else "weather clear",
    ])  # fmt: skip


def shunt_at_random(seed):
    chance, shift, done = random.Random(seed), Shift.open(SCENES[0]), Counter()
    for line in (
        f'stable track=7 list="{numbered(1000, 5)}"', "stable track=6 cars=4 consent", "place 21001 track=3",
        f'formation 21001 list="{numbered(2000, 8)}" engines=DF4B', "place 21003 track=4", "train 21003 cars=6",
    ):  # fmt: skip
        shift = shift.take(line, judged=False)
    cars = census(shift.state)
    for _ in range(150):
        if after := shift.take(line := any_line(chance, shift), judged=False):
            shift, done[line.split()[0]] = after, done[line.split()[0]] + 1
            assert census(shift.state) == cars, "\n".join(shift.story())
    return done


def test_no_car_is_ever_lost_or_doubled():
    done = sum(map(shunt_at_random, range(25)), Counter())
    assert all(done[verb] > 5 for verb in ("detach", "attach", "split", "join", "shunt-change", "shunt-done"))


def test_that_property_notices_a_car_that_is_doubled(monkeypatch):
    monkeypatch.setattr(planning, "take_vehicles", lambda *_: ())
    with pytest.raises(AssertionError, match="shunt-done"):
        list(map(shunt_at_random, range(25)))


def test_proposals_are_as_short_as_an_exhaustive_search_finds():
    found = Counter(map(shunts.excess, range(12)))
    assert found[0] >= 8 and found.keys() <= {0, "no lawful train", "reordered"}


def test_that_comparison_notices_a_poor_search(monkeypatch):
    monkeypatch.setattr(marshalling, "_BEAM", 1)
    assert any(shunts.excess(seed) in range(1, 60) for seed in range(12))


@pytest.mark.parametrize("end", ["up", "down"])
def test_a_proposal_is_accepted_and_its_train_may_leave(bench, end):
    bench.do(PICK_UP)
    seq = bench.desk.case().seq
    (said,) = bench.do(f"shunt-propose 41001 set-out=1-2@7 pick-up=1-2@7 end={end}").cautions
    assert bench.desk.case().seq == seq
    bench.do(bench.words.say(said.text).partition(": ")[2] + "\nshunt-done 1 secured=闸\noffer 41001 to=XP")
    state = bench.desk.state
    assert "1500001" in [car.number for car in state.stabled[7].listed]
    assert [car.number for car in state.find("41001").facts.listed].index("3400011") >= 4


def test_a_long_train_gets_its_proposal(bench):
    bench.do(f"""
    stable track=7 list="{numbered(1000, 3)}; G70 1100 50t gas; {numbered(1200, 3)}"
    stable track=6 list="{numbered(1300, 6)}" consent
    place 21001 track=3
    formation 21001 list="{numbered(2000, 50)}" engines=DF4B
    """)
    asked = parse(
        'shunt-propose 21001 set-out="3-5@7 20@6 31-33@7 48@6" pick-up="3-5@7 2@6 5-6@6"', bench.setup.station
    )
    plan = proposal(bench.desk.view(), asked)
    bench.do(f"{write(plan)} consent\nshunt-done 1 secured=闸\noffer 21001 to=XP")
    assert len(plan.moves.hooks) <= 16 and bench.desk.state.find("21001").facts.cars == 48
    with suppress(Impossible):
        assert not proposal(bench.desk.view(), parse("shunt-propose 21001 set-out=1-40@7", bench.setup.station))


@pytest.mark.parametrize(
    "typed", ["5+4 7-4", "5道挂4辆，7道摘4辆", "５＋４　７－４", "5 + 4; 7 − 4", "5+4、7-4", " 5+4\t7—4 "]
)
def test_moves_are_read_as_people_write_them(typed):
    command = parse(f'调车计划 钩="{typed}" 下行 机车=1', setup_of().station)
    assert write(command) == 'shunt-plan moves="5+4 7-4" end=down engine=1'


def test_moves_are_spelt_in_either_language_and_keep_their_remarks():
    station = setup_of().station
    command = parse('shunt-plan moves="Ⅱ+all 7-2loose(Ａ #1)" end=up engine=1', station)
    assert write(command, station) == '调车计划 钩="2+全 7-2溜(Ａ #1)" 端别=上行 机车=1'
    assert parse(write(command, station), station) == parse(write(command), station) == command
    with pytest.raises(DeskError, match="too-many-moves"):
        parse(f'shunt-plan moves="{"5+1 " * 201}" end=up engine=1', station)


def test_the_books_follow_the_cars(bench):
    bench.do(f"{PICK_UP}\n{PLAN}")
    bench.wait(minutes=15)
    bench.do("duty 值班乙\nshunt-done 1 secured=铁鞋2")
    (row,) = bench.rows("journal")
    cells = [row[column][-1] for column in ("in_loaded", "out_loaded", "out_empty", "out_length", "engine_shunting")]
    assert cells == ["2", "1", "1", "10.6", "08:00-08:15"] and row["out_length"][0] == "~10.4~"
    (plan,) = bench.rows("shunting")
    assert (plan["moves"], plan["ended"], plan["serial"]) == (["3+6 7+2 3-6 7-2"], ["08:15"], ["D000001"])
    handed = " ".join(bench.rows("handover")[-1]["tracks"])
    assert "P64 3400011" in handed and "plan 1 is running" in handed


def test_cars_on_hand_are_those_of_six_o_clock(bench):
    bench.do(f"{PICK_UP}\nstable track=6 cars=3 consent")
    bench.wait(hours=10)
    bench.do(f"{PLAN}\nshunt-done 1")
    bench.wait(minutes=1)
    bench.do("clear track=6\noffer 41001 XP\nroute-out 41001\ndepart 41001")
    *rows, total = bench.rows("cars")
    assert Counter(row["track"][0] for row in rows) == {"3": 8, "6": 1, "7": 2}
    assert [(row["track"], row["place"]) for row in rows if row.get("car_number") == ["3400011"]] == [(["3"], ["6"])]
    assert total["cars"] == ["13"] and total["remarks"] == [
        "at 18:00: 9 loaded, 1 empty, 0 out of service, 3 only counted"
    ]
    assert bench.rows("cars", DAY.replace(day=3))[-1]["cars"] == ["2"]
    assert bench.rows("cars", DAY.replace(day=4)) == []


def test_a_train_that_starts_here_has_its_list_in_the_journal(bench):
    bench.do('formation 21001 list="C70*3 60t; C70*2" engines=HXD3\nplace 21001 3\noffer 21001 XP\nroute-out 21001')
    assert keys_of(bench.desk.submit("accept 21002 XP").refusals) == []
    bench.do("depart 21001")
    row = next(row for row in bench.rows("journal") if row.get("out_train") == ["21001"])
    assert [row[f"out_{column}"] for column in ("loaded", "empty", "length", "weight")] == [
        ["3"],
        ["2"],
        ["6.5"],
        ["299"],
    ]


@pytest.mark.parametrize(("pairs", "sheets"), [(20, 1), (21, 2)])
def test_forty_moves_fit_one_sheet_with_its_sketch(bench, pairs, sheets):
    bench.do("stable track=7 cars=25")
    (slip,) = bench.do(f'shunt-plan moves="{"7+1(#[x]) 6-1 " * pairs}" end=up engine=0123 consent').slips
    pages = pdf_pages(bench.press.render(slip)[0])
    assert len(pages) == 2 * sheets and all(words in pages[0] for words in ("406", "#[x]", "7道25辆", "东岭"))


@pytest.mark.parametrize(("language", "size"), [("zh", (80, 24)), ("en", (160, 45))])
def test_the_grid_proposes_shows_and_gives_out_a_plan(bench, language, size):
    bench.do(PICK_UP)

    @at_the_desk(bench, language, size)
    async def _(officer):
        await officer.type("shunt-grid 41001")
        await officer.fill("3+9 7-")
        assert "288" in await officer.look()
        await officer.press("f2")
        await officer.fill("1-2@7")
        await officer.press("down")
        await officer.fill("1-2@7")
        await officer.press("enter")
        await officer.idle()
        assert "P64△" in await officer.look()
        await officer.press("enter")
        await officer.press("space")
        assert "调车作业通知单" in await officer.look()

    assert bench.desk.state.shunts[1].sheet.own_engine
