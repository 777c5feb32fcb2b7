"""The dispatcher's desk: wordings, numbers, addressees, the check against the line, and the register."""

import json
import shutil
from datetime import timedelta

import pytest
from dispatching import LINE, Line, Office, line_of
from helpers import DAY, TESTS, cli, keys_of, pdf_pages, replies, setup_of, station_with

from station_tui.commands.completion import complete
from station_tui.dispatcher.line_file import load_line
from station_tui.dispatcher.register import orders_between
from station_tui.guidance.outcome_text import describe
from station_tui.orders.reading import read_order
from station_tui.orders.writing import what_it_gives
from station_tui.printing.press import Press
from station_tui.railway.messages import DeskError
from station_tui.railway.terms import Allowance, OrderKind, Subject
from station_tui.rules.letters import terms_at
from station_tui.store.history import History
from station_tui.store.verify import verify

METRO = {"DS": "东市", "HX": "湖心", "XY": "西园"}
ORDERS = """
close QX-NW | close NW-QX reason=水害 start=09:00 until=11:00 | close QX-XP down after=K305 | close station=QX track=3
close QX-NW track=3 | close QX-NW extent=12km300m至13km | open QX-XP up | open station=QX track=3 | open QX-NW track=3
telephone-block QX-NW reason=闭塞设备故障 | basic-block QX-NW after=41001 | semi-automatic QX-NW | special-method QX-NW
single-line QX-XP up | double-line QX-XP | power-off QX-XP down | power-on QX-XP down | power-off station=QX track=3
speed QX-NW kmh=45 until=12:00 | speed QX-XP down steps=25,45 kmh=60 | speed train=K305 kmh=80
speed QX-NW train=41001 kmh=30 extent=3km至4km | speed station=QX track=3 kmh=15
bad-weather QX-NW | normal-weather QX-NW | revoke of=1
allow for=wrong-line train=K305 QX-XP up chief | allow for=closed-section train=58101 QX-NW extent=5km
allow for=returns train=41001 QX-NW | allow for=banker-returns train=41001 QX-NW | allow for=to-branch train=41001 QX-NW
allow for=stops-in-section train=57001 QX-NW | allow for=overlength train=41001 | allow for=overlength train=41001 QX-NW
allow for=out-of-gauge train=41001 | allow for=head-past-signal train=41001 station=QX
allow for=non-receiving-track train=41001 station=QX track=7 | allow for=fault-reset QX-NW
allow for=direction-reset QX-XP up | allow for=works QX-NW until=10:00 | allow for=works station=QX track=3
allow for=enter-section train=G1 QX-XP down | allow for=pass-home-signal train=G1 station=QX
allow for=pass-route-signal train=G1 station=QX | allow for=shunt-out QX-NW | allow for=diversion train=41001
allow for=engine-with-cars train=50001 | allow for=detrain train=K305 station=QX
allow for=mode-change train=G1 control=lkj | allow for=mode-change train=G1 control=isolated
allow for=mode-change train=G1 control=ctcs2 | allow for=mode-change train=G1 control=ctcs3
other about=pantographs-down QX-XP down | other about=doors-open train=G1 | other about=caution train=K305 QX-XP up
other about=no-tail-device train=41001 | other about=engine-shunts train=41001 station=QX
other about=notice-changed QX-NW | other about=roof-access station=QX track=3 | other about=single-pipe train=K305
other about=train-cancelled train=41001 day=2026-03-03 | other about=train-added train=41009
other about=train-added train=41009 station=QX arrive=09:00 depart=09:05 track=3
other about=train-renumbered train=41001 as=41003 | other about=track-changed train=K305 station=QX track=4
"""
OF_A_METRO = """
speed HX-XY down kmh=25 start=09:00 until=10:00 | telephone-block HX-XY up reason=联锁设备故障 | close HX-DS up
allow for=closed-section train=58101 HX-DS up | allow for=detrain train=10101 station=HX
other about=train-added train=10102
"""


def listed(text):
    return [each.strip() for line in text.splitlines() for each in line.split("|") if each.strip()]


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path / "qxt") as office:
        office.do("duty 调度甲")
        yield office


def effects_meant(terms, code):
    here = terms_at(code, terms)
    is_of_the_plan = what_it_gives(here) == here.subject
    times = {"start": here.start, "until": here.until, "arrive": here.arrive, "depart": here.depart}
    effect = {key: f"{time:%Y-%m-%d %H:%M}" for key, time in times.items() if time} | {
        "kind": here.subject if is_of_the_plan else here.kind, "for": here.allowance, "train": here.train,
        "about": not is_of_the_plan and here.subject, "after": here.after, "kmh": here.kmh, "of": here.of,
        "steps": ",".join(map(str, here.steps)), "control": here.control, "as": here.alias,
        "day": here.day or (here.arrive and here.arrive.date()), "chief": here.chief and "yes",
    }  # fmt: skip
    places = [{"section": here.between[1], "line": here.line}] if here.between else []
    places += [{"track": here.track}] if here.track else []
    found = [effect | place for place in (places if places and not here.of else [{}])]
    return [{key: str(value) for key, value in each.items() if value} for each in found]


def misread(office, station, lines):
    setup, wrong = setup_of(station), {}
    for line in lines:
        letter = office.order(office.do(f"send {line}").order).letter
        reading = read_order(letter.text, setup, DAY, office.now)
        if (reading.effects, reading.unread) != (effects_meant(letter.terms, setup.station.station.code), []):
            wrong[line] = (letter.text, reading.effects, reading.unread)
    return wrong


def test_what_is_sent_reads_back_as_the_same_effects(office):
    assert misread(office, "qingxi", listed(ORDERS)) == {}
    terms = [order.letter.terms for order in office.desk.state.orders.values()]
    covered = {what for each in terms for what in (each.kind, each.allowance, each.subject)}
    assert {*OrderKind, *Allowance, *Subject} - covered == set()


def test_a_metro_has_its_own_wordings_and_a_hundred_numbers_a_day(tmp_path):
    with Office(tmp_path, line_of(METRO, rulebook="metro", stations=list(METRO)), "2026-03-02 08:00") as office:
        office.do("duty 行调甲")
        assert misread(office, "huxin", listed(OF_A_METRO)) == {}
        assert "采用站间电话联系法组织行车" in office.order(2).letter.text
        office.desk.state.numbers["order 2026-03-02"] = 99
        office.wait(hours=11)
        assert [office.do("send bad-weather").order for _ in range(3)] == ["100", "1", "2"]
        office.wait(hours=5)
        assert office.do("send normal-weather").order == "1"


def test_numbers_begin_again_at_18_00_and_a_refusal_uses_none(office):
    assert office.do("send close QX-NW").order == "1"
    assert keys_of(office.desk.submit("send close QX-NW kmh=5").refusals) == ["not-for-this-order"]
    office.restart()
    office.wait(hours=10)
    assert office.do("send open QX-NW").order == "2"
    office.wait(minutes=1)
    assert office.do("send close QX-NW").order == "1"
    assert office.do("17:00 send bad-weather").order == "3"


@pytest.mark.parametrize(
    ("line", "stations", "via", "text"),
    [
        ("close QX-NW", "QX NW", "", "青溪站、南湾站"),
        ("close station=XP track=3 also=青溪 addressees=工务段", "QX XP", "", "青溪站、西坪站，工务段"),
        ("telephone-block 南湾-青溪", "QX NW", "QX NW", "青溪站、南湾站并交有关司机"),
        ("allow for=closed-section train=58101 NW-QX", "QX NW", "NW", "青溪站、南湾站，南湾站交58101次司机"),
        ("speed QX-XP kmh=45 train=K305 via=DL", "DL QX XP", "DL", "东岭站、青溪站、西坪站，东岭站交K305次司机"),
        ("allow for=fault-reset QX-NW", "QX NW", "", "青溪站、南湾站"),
        ("other text=加强巡视", "DL QX XP NW", "", "东岭站、青溪站、西坪站、南湾站"),
    ],
)
def test_who_must_get_it(office, line, stations, via, text):
    office.do(f"send {line}")
    order = office.order(1)
    assert (" ".join(order.to), " ".join(order.via), order.letter.addressees) == (stations, via, text)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("send close", "missing-one-of"),
        ("send close track=3", "missing-one-of"),
        ("send close section=QX", "bad-stretch"),
        ("send close section=QX-ZZ", "bad-stretch"),
        ("send close QX-NW also=ZZ", "bad-station"),
        ("send allow for=closed-section QX-NW", "order-needs-key"),
        ("send other", "order-needs-key"),
        ("send close QX-NW until=2026-03-01T08:00", "ends-before-it-begins"),
        ("send revoke of=9", "not-in-the-register"),
        ("send revoke of=1", "revoked-before"),
        ("send revoke of=2", "cannot-be-revoked"),
        ("send revoke of=3 QX-XP up", "revoked-whole"),
        ("phoned 3 NW by=值班乙", "not-an-addressee"),
        ("phoned 1 NW by=值班乙", "revoked-before"),
        ("print 9", "no-such-order"),
        ("2026-03-03 08:00 send bad-weather", "future"),
        ("arrive K305", "unknown-verb"),
    ],
)
def test_what_cannot_be_sent_is_refused_in_words(office, line, said):
    office.do("send close QX-NW\nsend revoke of=1\nsend close QX-XP")
    outcome = office.desk.submit(line)
    assert keys_of(outcome.refusals or [outcome.error]) == [said]
    texts = [text for name in ("zh", "en") for _, text in describe(outcome, office.words.in_language(name))]
    assert not any(f".{said}" in text or "{" in text for text in texts)
    assert office.do("send bad-weather").order == "4"


def test_an_order_is_checked_against_the_line_and_says_how_old_that_is(tmp_path):
    with Line(tmp_path) as line:
        line.qx.do("place 41001 3\noffer 41001 NW\nroute-out 41001\ndepart 41001")
        line.answers()
        line.wait(minutes=7)
        said = "\n".join(text for _, text in describe(line.office.do("send close QX-NW"), line.office.words))
        assert all(part in said for part in ("青溪 03-02 08:00 (7 min old)", "41001", "is old"))
        assert "no close order is in force" in line.office.words.say(line.office.do("send open QX-XP").cautions[0].text)
        for wrong in ("close NW-XP", "close station=NW track=5"):
            assert keys_of(line.office.desk.submit(f"send {wrong}").refusals) == ["station-has-no-such-place"]
        assert keys_of(line.office.desk.submit("send single-line QX-NW up").refusals) == ["already-single"]
        line.office.do("send speed QX-NW kmh=25 train=41002")
        assert line.office.order(3).via == ("NW",)


def test_a_trial_records_nothing(office):
    outcome = office.desk.submit("send close QX-NW", trial=True)
    assert (outcome.ok, outcome.entry, office.desk.state.orders) == (True, None, {})
    assert "区间封锁" in office.words.say(outcome.notes[0])


def test_the_view_follows_each_station_without_reading_it_again(tmp_path, monkeypatch):
    with Line(tmp_path) as line:
        line.qx.do("place 41001 3")
        line.answers()
        before = line.office.desk.line.latest("QX")
        line.office.restart()
        with monkeypatch.context() as patch:
            patch.setattr(History, "recent", None)
            line.qx.do("offer 41001 NW\nroute-out 41001\ndepart 41001\nplace 41003 5")
            line.answers()
            view = line.office.desk.line.latest("QX")
        assert view.state == line.qx.desk.state
        assert [[bool(v.departed) for v in each.actuals.visits.values()] for each in (before, view)] == [[0], [1, 0]]
        line.qx.do("strike 6 reason=误")
        line.answers()
        assert line.office.desk.line.latest("QX").state == line.qx.desk.state


def test_the_telephone_the_register_and_the_printed_order(office):
    office.do("send speed QX-NW kmh=25\nphoned 1 NW by=值班乙")
    assert (office.order(1).signed, office.order(1).waiting) == (["NW"], ["QX"])
    assert [alarm.urgent for alarm in office.desk.alarms()] == [False]
    office.wait(minutes=4)
    assert [alarm.urgent for alarm in office.desk.alarms()] == [True]
    (printed,) = office.do("phoned 1 QX by=值班甲\nprint 1").to_print
    page = pdf_pages(Press(office.setup, office.data).render(printed.slip)[0])[0]
    assert all(part in page for part in ("第1号", "调度甲", "青溪站至南湾站间限速25km/h", "并交有关司机"))
    office.do("send revoke of=1\nphoned 2 QX by=值班甲\nphoned 2 NW by=值班乙")
    for _ in range(3):
        office.wait(days=1)
        office.do("send close QX-XP")
    assert len(office.desk.state.orders) == 3
    old = orders_between(office.desk.folder, office.desk.station, office.desk.state, DAY, DAY + timedelta(days=1))
    assert [(each.letter.number, each.revoked_by, each.waiting) for each in old] == [
        ("1", "2", []), ("2", None, []), ("1", None, ["QX", "XP"]),
    ]  # fmt: skip


def test_the_state_is_the_same_with_and_without_its_snapshot_and_damage_is_found(office):
    office.do("send close QX-NW\nphoned 1 NW by=值班乙")
    state = office.desk.state
    office.close()
    (office.data / "books/dispatcher.snapshot").write_text("{")
    office.open()
    assert (office.desk.state, verify(office.desk.folder).damage) == (state, [])
    office.close()
    (day := office.data / "journal/2026-03-02.jsonl").write_bytes(day.read_bytes().replace(b"close", b"clos_", 1))
    with pytest.raises(DeskError, match="damaged"):
        office.open()
    office.open(accept_damage=True)
    assert office.desk.accept_damage("调度乙")
    office.restart()
    assert office.do("send open QX-NW").order == "2"


def test_each_desk_has_its_own_verbs_and_data(office, bench):
    assert [each.label for each in complete("s", office.desk.station, {}, False)][:1] == ["send"]
    assert keys_of([bench.desk.submit("phoned 1 NW by=甲").error])[0].startswith("unknown-verb")
    assert office.do("发令 封锁 区间=青溪站至南湾站").entry.command == "send close section=QX-NW"
    bench.close()
    with pytest.raises(DeskError, match="other-station"):
        Office(bench.data)


@pytest.mark.parametrize("text", ['stations = ["QX", "qx"]', "stations = []", 'stations = ["QX"]\nnumbers = [9, 1]'])
def test_a_wrong_line_file_names_its_key(tmp_path, text):
    (path := tmp_path / "line.toml").write_text(f'[line]\ncode = "T"\nname = "台"\n{text}', encoding="utf-8")
    with pytest.raises(DeskError, match=r"line\.(stations|numbers)"):
        load_line(path)


@pytest.mark.slow
def test_from_the_command_line_with_stations_that_have_never_published(tmp_path):
    def dispatcher(*arguments, **options):
        return cli("dispatcher", *arguments, "--line", LINE, data=tmp_path / "qxt", station=None, **options)

    (folder := tmp_path / "folder").mkdir()
    at_qx = {"station": station_with(tmp_path, '[sync]\ndispatcher = "QXT"'), "data": tmp_path / "qx"}
    assert replies(dispatcher("run", "-", "--json", stdin="duty 调度甲\nsend close section=QX-NW"))[1]["order"] == "1"
    cli("trust", "QXT", replies(dispatcher("sync", folder, "--json"))[0]["fingerprint"], **at_qx)
    assert replies(cli("sync", folder, "--json", **at_qx))[0]["to_sign"][0]["number"] == "1"
    done = replies(cli("run", "-", "--json", stdin="duty 值班甲\naccept 41002 NW\nsign 1", **at_qx))
    assert [each["ok"] for each in done] == [True, False, True]
    cli("sync", folder, **at_qx)
    dispatcher("sync", folder)
    (order,) = replies(dispatcher("orders", "--json"))[0]["orders"]
    assert (order["signed"], order["waiting"]) == (["QX"], ["NW"])
    dispatcher("orders", "--out", tmp_path / "register.json")
    assert "青溪 值班甲" in json.loads((tmp_path / "register.json").read_text(encoding="utf-8"))[0]["received_by"]


def test_init_asks_and_shows_the_key(tmp_path):
    done = cli("dispatcher", "init", station=None, stdin="台\n青溪台\nQX\n\n\nQXT\n青溪台\nQX=青溪 NW\n地铁\n")
    setup = load_line(tmp_path / "home/line.toml")
    assert (done.returncode, setup.station.names, setup.order_numbers) == (0, {"QX": "青溪", "NW": "NW"}, (1, 100))
    assert "station-tui trust QXT" in done.stdout


@pytest.mark.parametrize("sample", sorted(TESTS.glob("samples/*/dispatcher")), ids=lambda path: path.parent.name)
@pytest.mark.parametrize("with_snapshots", [True, False])
def test_a_dispatchers_data_of_each_released_format_opens_whole(sample, with_snapshots, tmp_path):
    data = shutil.copytree(sample, tmp_path / "data")
    if not with_snapshots:
        shutil.rmtree(data / "books")
    with Office(data, now="2026-03-02 15:10") as office:
        assert [order.letter.number for order in office.desk.state.orders.values()] == ["1", "2", "J1"]
        assert office.do("send revoke of=2").order == "3"
        assert not verify(office.desk.folder).damage
