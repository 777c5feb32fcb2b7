"""The rules of formation, their mends, the car tables and the notation."""

import json
import random
import tomllib

import pytest
from english import english_in
from helpers import TESTS, keys_of, setup_of, station_with
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from station_tui.commands.tokens import split
from station_tui.commands.values import write_value
from station_tui.consists import summary
from station_tui.consists.reading import read_pasted
from station_tui.formation.cars import MOST_CARS, Car, CarFlag, Consist, ConsistClass, ConsistFlag, Goods, Heading
from station_tui.formation.check import check, is_lawful
from station_tui.formation.mending import moved
from station_tui.formation.notation import read_cars, read_heading, spell_cars, spell_heading
from station_tui.formation.tables import Hazard
from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import load_setup

TABLES, EN, ZH = setup_of().cars(), Catalogue("en"), Catalogue("zh")
PAIRS = tomllib.loads((TESTS / "consists.toml").read_text(encoding="utf-8"))["pair"]
COACH = "YZ25G tare=48 hc=2.4"


def report_on(cars, heading="engines=HXD3"):
    consist = Consist(read_heading(heading), read_cars(cars))
    report = check(consist, TABLES)
    assert is_lawful(consist, TABLES) == (not report.findings)
    assert_worded(report, consist)
    return report


def assert_worded(report, consist):
    types = [*(car.type for car in consist.cars), *consist.heading.engines]
    for said in (*report.findings, *report.prompts):
        assert EN.has(said.text.key)
        assert "{" not in EN.say(said.text)
        assert english_in(ZH.say(said.text), *types) == []


@pytest.mark.parametrize("side", ["legal", "illegal"])
@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair["name"])
def test_a_lawful_consist_and_its_twin(pair, side):
    own = pair.get(side, {})
    given = {"train": pair["train"] | own.get("train", {}), "cars": own.get("cars") or pair["cars"]}
    consist = read_pasted(json.dumps(given)).consist
    reply = summary.as_json(report := check(consist, TABLES), [], EN)
    assert_worded(report, consist)
    assert is_lawful(consist, TABLES) == (not report.findings) == (side == "legal")
    assert {finding["article"] for finding in reply["findings"]} <= set(pair["articles"])
    if side == "illegal" and "positions" in pair:
        assert {place for finding in report.findings for place in finding.positions} & set(pair["positions"])
    for name, wanted in own.get("totals", {}).items():
        assert reply[name] == (None if wanted == "null" else pytest.approx(wanted, abs=0.06)), name


@pytest.mark.parametrize(
    ("heading", "lawful", "unlawful", "finding"),
    [
        ("emu", "CRH2A*2", "CRH2A*3", "emu-too-long"),
        ("emu", "CRH2A重联", "CRH2B*2", "emu-too-long"),
        ("emu", "CR400AF*2 tare=480 hc=19", "CRH2A重联; CRH2A", "emu-too-long"),
        ("emu speed=300", "CRH3C", "CRH2A", "too-slow"),
        ("engines=HXD3", "C70*9", "C70*9; CRH2A", "emu-in-other-train"),
        ("engines=HXD3", "C70*9; Z9 tare=20 hc=1.1", "C70*9; Z9 tare=20", "unknown-type"),
        ("engines=HXD3", "C70*4; P64K 9t △8; C70*9", "C70*4; P64K 9t △8 stove; C70*9", "same-car"),
        ("engines=HXD3", "C70*2; P64K 9t △2", "C70*2; P64K 9t △2 cargo=硝酸铵", "too-near-engine"),
        ("engines=HXD3", "HXD3 working; C70*2; G70K 9t △2", "HXD3 working; C70; G70K 9t △2", "too-near"),
        ("engines=HXD3", "DF4B; C70*3; C70 cut-out; C70*9", "DF4B; C70*2; C70 cut-out; C70*9", "cut-out-at-head"),
        ("engines=HXD3", "C70*9; C70 tail-only", "C70*9; C70*2 tail-only", "tail-only-inside"),
        ("engines=HXD3", f"C70*9; {COACH}; C70 handbrake=rear", f"C70*9; {COACH}; C70 手闸=前", "hand-brake-end"),
        ("engines=HXD3", "C70*6; NS1001; 吊臂平车; NS1001; 吊臂平车; 吊臂平车",
         "NS1602; 吊臂平车; C70*9", "crane-not-at-rear"),
        ("engines=HXD3", "C70*6; NS2000; 吊臂平车", "NS2000; 吊臂平车", "below-table"),
        ("engines=HXD3 fast-freight", "P65*30", "P65*31", "more-cars-than-table"),
        ("engines=HXD3 light-engine gradient=15", "C70*10", "C70*11", "light-engine-cars"),
        ("engines=HXD3 light-engine out-of-gauge", "N17K 9t", "N17K 9t out-of-gauge", "light-engine-load"),
        ("engines=SS9 empty-stock en-route", f"{COACH} cut-out; " + f"{COACH};" * 13,
         f"{COACH} cut-out; " * 2 + f"{COACH};" * 12, "cut-out-only-one"),
        ("engines=SS9 express-freight", "XL25T*9 tare=46 hc=2.4", "XL25T*19 tare=46 hc=2.4; P65 cut-out; P65",
         "cut-out-barred"),
        ("engines=SS9 passenger", f"DF4B; {COACH} unoccupied;" + f"{COACH};" * 9, "DF4B;" + f"{COACH};" * 9,
         "no-barrier"),
    ],
)  # fmt: skip
def test_cars_that_a_rule_allows_and_refuses(heading, lawful, unlawful, finding):
    assert report_on(lawful, heading).findings == ()
    assert keys_of(report_on(unlawful, heading).findings) == [finding]


@pytest.mark.parametrize(
    ("cars", "lawful", "unlawful", "finding"),
    [
        ("CRH2A", "emu", "emu engines=HXD3", "emu-with-engine"),
        ("C70*9", "engines=hxd3", "engines=HXD9", "unknown-engine"),
        ("C70*9", "engines=HXD3", "engines=C70", "unknown-engine"),
        ("C70*9", "gradient=20", "gradient=20.1", "steeper-than-table"),
        ("C70*9", "speed=120", "speed=121", "faster-than-table"),
        ("C70*9", "no-tail-device", "no-tail-device automatic-station", "freight-tail-device"),
        ("C70*10", "engines=HXD3 track=194", "engines=HXD3 track=193", "overlength"),
    ],
)
def test_headings_that_a_rule_allows_and_refuses(cars, lawful, unlawful, finding):
    assert (report_on(cars, lawful).findings, keys_of(report_on(cars, unlawful).findings)) == ((), [finding])


@pytest.mark.parametrize(
    ("cars", "heading", "flag"),
    [
        ("C70*60", "track=850", ConsistFlag.OVERLENGTH),
        ("C70*9", "max-weight=200", ConsistFlag.OVERWEIGHT),
        ("N17K 9t out-of-gauge", "", ConsistFlag.OUT_OF_GAUGE),
        ("C70*3; C70 cut-out; C70", "", ConsistFlag.CERTIFICATE),
    ],
)
def test_a_finding_names_the_flag_that_lifts_it(cars, heading, flag):
    assert [finding.lifted_by for finding in report_on(cars, heading).findings] == [flag]
    assert report_on(cars, f"{heading} {flag}").findings == ()


@pytest.mark.parametrize(
    ("cars", "heading", "force"),
    [
        ("C70 16.2t", "", 160 / 0.4),
        ("C70 16.1t", "", 65 / 0.399),
        ("C80 80t", "pipe=600", 195),
        ("C80 80t axle=21", "", 145),
        ("HXD3", "", 240 / 1.5),
        ("DF4B", "", 680 / 3 / 1.27),
        ("YZ25G tare=45.5 hc=2.4", "", 137 / 1.15 / 0.455),
        ("YZ25T tare=56 hc=2.4 kmh=160", "pipe=600", 176 / 0.56),
        ("YZ22 tare=45 hc=2.2 tread-brake", "pipe=600", 350 / 3 / 0.45),
        ("P65", "fast-freight", 55 / 0.26),
        ("P65", "express-freight engines=SS9", (180 + 770 / 3) / 1.52),
    ],
)
def test_each_vehicle_brakes_by_its_row(cars, heading, force):
    assert report_on(cars, heading).brake_kn_per_100t == pytest.approx(force)


def test_a_jib_car_has_the_figures_of_its_crane():
    report = report_on("N1002; 吊臂平车")
    assert (report.weight_t, report.converted_length, report.speed_limit_kmh) == (163.4, 2.8, 80)


@pytest.mark.parametrize(
    ("cars", "heading", "prompt"),
    [
        ("?*3", "", "count-only"), ("P64", "", "read-as-like"), ("G70K △2", "", "taken-as-empty"),
        ("G70K 50t cargo=汽油", "", "unmarked-cargo"), ("C70 1234567,1234567", "", "number-twice"),
        ("ND2", "", "no-engine-force"), ("NS9 tare=99 hc=1", "", "no-crane-speed"), ("B10A; C70*9", "", "refrigerator"),
        ("C70 9t rotten-wood", "", "fire-season"), ("C70", "no-tail-device", "hang-hose"),
    ],
)  # fmt: skip
def test_what_cannot_be_checked_is_prompted_for(cars, heading, prompt):
    assert prompt in keys_of(report_on(cars, heading).prompts)
    assert prompt not in keys_of(report_on("C70*9").prompts)


def test_the_speed_tables_never_rise_with_the_fall_or_drop_with_the_force():
    for number in range(21, 27):
        rows = getattr(TABLES.brakes, f"table_{number}").rows
        assert len(rows) == 21
        assert all(list(row) == sorted(row) for row in rows)
        assert all(a >= b for y in range(20) for a, b in zip(rows[y], rows[y + 1], strict=False))


def test_every_hazard_has_its_name():
    assert all(EN.has(f"hazard.{hazard}") for hazard in Hazard)


@pytest.mark.parametrize(
    ("cars", "may"),
    [
        ("C70; G70K 50t △2; ?", True),
        ("C70 禁溜; B10A; D26; DF4B; NS1602; YZ25G; XL25G; CRH2A; P64K △8; G70K △1", False),
    ],
)
def test_loose_shunting(cars, may):
    assert {TABLES.may_be_loose_shunted(car) for car in read_cars(cars)} == {may}


def test_a_station_adds_a_type_and_keeps_the_rest(tmp_path):
    path = station_with(tmp_path)
    (tmp_path / "config").mkdir()
    (tmp_path / "config/cars.toml").write_text('hxd1f = { kind = "engine", electric = true, tare_t = 240, hc = 3.3 }')
    tables = load_setup(path).cars()
    assert (tables.hc(Car("HXD1F")), tables.hc(Car("C70")), tables.hc(Car())) == (3.3, 1.3, 1.0)
    assert [tables.is_electric(name) for name in ("HXD1F", "DF4B", "CRH2A")] == [True, False, True]


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("cars", "C99 = { hc = -1 }", "C99"),
        ("cars", 'C99 = { like = "C98" }', "C98"),
        ("cars-brakes", "[table-21]\ntop_kmh = 90", "columns"),
        ("cars-isolation", "gas = { engin = 4 }", "engin"),
    ],
)
def test_a_fault_in_a_stations_table_is_named(tmp_path, file, text, said):
    path = station_with(tmp_path)
    (tmp_path / "config").mkdir()
    (tmp_path / f"config/{file}.toml").write_text(text)
    with pytest.raises(DeskError) as failure:
        load_setup(path).cars()
    assert said in EN.say(failure.value.message)


# Mends


def _found(consist):
    """Each finding by its kind and the numbers of its cars."""
    return [
        (each.text.key, each.text.args.get("other"), {consist.cars[place - 1].number for place in each.positions})
        for each in check(consist, TABLES).findings
    ]


def _is_mended(after, before, index):
    may_stay = before[:index] + before[index + 1 :]
    return all(any(new[:2] == old[:2] and new[2] <= old[2] for old in may_stay) for new in after)


def test_a_mend_is_offered_just_when_some_move_of_one_car_is_one():
    special = read_cars(
        f"C70 cut-out; C70 cut-out; G70K 9t △1; G70K 9t △2; C64K 9t △6; P64K people; {COACH}; {COACH} tight-lock;"
        "DF4B; C70 tail-only; C70 handbrake=rear; NS1602"
    )
    chance, offered = random.Random(1), []
    for _ in range(40):
        cars = [*chance.sample(special, chance.randint(1, 3)), *[Car("C70")] * chance.randint(3, 7)]
        chance.shuffle(cars)
        consist = Consist(Heading(), tuple(replace(car, number=str(1000 + n)) for n, car in enumerate(cars)))
        before, places = _found(consist), range(len(cars))
        orders = {tuple(moved(consist.cars, start, end)) for start in places for end in places}
        afters = {order: _found(Consist(Heading(), order)) for order in orders}
        for index, finding in enumerate(check(consist, TABLES).findings):
            mending = {order for order, after in afters.items() if _is_mended(after, before, index)}
            assert finding.mend.applied(consist.cars) in mending if finding.mend else not mending, spell_cars(cars)
            offered.append(bool(finding.mend))
    assert min(offered.count(True), offered.count(False)) > 5


def test_a_mend_keeps_a_crane_with_its_jib_car():
    cars = read_cars("C70*19; NS1602; 吊臂平车; C70*9")
    (finding,) = check(Consist(Heading(), cars), TABLES).findings
    assert spell_cars(finding.mend.applied(cars)) == "C70*20; NS1602; 吊臂平车; C70*8"


# The notation

TEXTS = st.text("a1 ;；[]=\"'\\#＃“煤,*", max_size=6).map(str.strip) | st.just("")
FIGURES = st.integers(1, 4000).map(lambda tenths: tenths / 100 + 1).map(lambda number: round(number, 2))
CARS = st.builds(
    Car,
    type=st.sampled_from(["", "C70", "6K", "CRH1A-200重联", "吊臂平车"]),
    number=st.sampled_from(["", "1234567", "0123456", "12"]) | TEXTS,
    tare_t=st.none() | FIGURES, hc=st.none() | FIGURES, load_t=st.just(0) | FIGURES,
    axle_t=st.sampled_from([None, 23]), max_kmh=st.sampled_from([None, 160]),
    handbrake=st.sampled_from([None, "front", "rear"]), goods=st.none() | st.sampled_from(Goods),
    flags=st.lists(st.sampled_from(CarFlag), unique=True, max_size=3).map(tuple),
    cargo=TEXTS, origin=TEXTS, destination=TEXTS, consignee=TEXTS, tarpaulins=st.integers(0, 2), remark=TEXTS,
)  # fmt: skip
LISTS = st.lists(st.tuples(CARS, st.integers(1, 3)), max_size=4).map(lambda g: tuple(c for c, n in g for _ in range(n)))
HEADINGS = st.builds(
    Heading,
    kind=st.sampled_from(ConsistClass), engines=st.lists(st.sampled_from(["HXD3", "8K"]), max_size=3).map(tuple),
    banker=st.sampled_from([None, "DF4B"]), speed_kmh=st.sampled_from([None, 80]), gradient=st.just(0) | FIGURES,
    track_m=st.sampled_from([None, 850]), max_weight_t=st.none() | FIGURES, pipe_kpa=st.sampled_from([None, 600]),
    block=st.sampled_from(["automatic", "automatic-station", "semi-automatic"]),
    flags=st.lists(st.sampled_from(ConsistFlag), unique=True, max_size=3).map(tuple),
)  # fmt: skip


@given(LISTS, HEADINGS, st.booleans())
def test_a_list_comes_back_from_a_command_line_as_it_was(cars, heading, chinese):
    listed, headed = split(
        f"a={write_value(spell_cars(cars, chinese))} b={write_value(spell_heading(heading, chinese))}"
    )
    assert "" not in (listed.value, headed.value)
    assert (read_cars(listed.value), read_heading(headed.value)) == (cars, heading)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("ｃ７０ × 10 70吨；p64 3412345 58T 关门车△1；", "C70*10 70t; P64 3412345 58t gas cut-out"),
        ("5辆\nG70 △ 2 原油 到站＝南湾", "?*5; G70 crude-oil to=南湾"),
        ("C70 1234567; C70 1234568、1234569", "C70*3 1234567,1234568,1234569"),
    ],
)
def test_the_notation_as_people_type_it(typed, plain):
    assert spell_cars(read_cars(typed)) == plain


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ("C70 70", "unknown-mark"), ("C70 非关门车", "unknown-mark"), ("C70 △1 △8", "two-goods"),
        ("70", "bad-list-value"),
        ("C70 hc=0", "bad-list-value"), ("C70 tare=1,200", "bad-list-value"), ("C70 axle=22", "bad-list-value"),
        ("C70 1t 2t", "twice"), ("C70 colour=red", "unknown-list-key"), ("hc=1", "group-without-type"),
        ("C70 note=[a b", "open-bracket"), ("C70*3 1234567", "numbers-and-count"), ("C70*0", "no-cars-in-group"),
        ("C70*999999999", "too-many-cars"), (f"C70*{MOST_CARS}; C70", "too-many-cars"),
    ],
)  # fmt: skip
def test_a_fault_in_the_notation_is_named(typed, error):
    with pytest.raises(DeskError) as failure:
        read_cars(typed)
    assert failure.value.message.key == f"error.{error}"
