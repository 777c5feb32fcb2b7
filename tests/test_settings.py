from datetime import date

import pytest
from helpers import DAY, Bench, at_the_desk, cli, keys_of, replies, setup_of, station_path, station_with

from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import load_setup
from station_tui.store.pins import Pins

ANSWERS = "青溪\nqx\n东岭\nDL\n上行\n2\n1\n8\n南湾\nDL\nNW\ndown\n\n\n14\n\n4\n1 II\n1 2 3\n1050\n\n"


@pytest.mark.parametrize(
    ("change", "extra", "said"),
    [
        (
            ('block = "semi-automatic"', 'block = "token"'),
            "",
            "sections[3].block: it cannot be 'token'. Choose from: auto",
        ),
        (("running_minutes = 8\n", ""), "", "sections[1].running_minutes: this key is missing"),
        (("running_minutes = 8", "running_minutes = 0"), "", "sections[1].running_minutes: it must be >= 1"),
        (("steep_approach", "steep_aproach"), "", "sections[3].steep_aproach: there is no such key"),
        (("length_m = 400", 'length_m = "long"'), "", "tracks[7].length_m: it must be int, not str"),
        (("number = 2", "number = 1"), "", "tracks[2].number: 1 is used twice"),
        (('to = "XP"', 'to = "dl"'), "", "sections[2].to: dl is used twice"),
        (('code = "QX"', 'code = "../x"'), "", "station.code: a code starts with a letter"),
        (("lines = 1", "lines = 3"), "", "sections[3].lines: it cannot be 3"),
        (("[station]", "[station"), "", "line 3"),
        (
            ("", ""),
            "[records]\nscheme = 'ranges'\nup = [1, 50]\ndown = [50, 99]",
            "records.down: it overlaps records.up",
        ),
        (("", ""), "[records]\nup = [1, 50]", "records.scheme"),
        (("", ""), "[train_numbers]\nnext = 2027-01-01", "train_numbers: it cannot be next"),
        (("", ""), "[[conflicts]]\nroutes = [{move='in', section='ZZ'}, {move='in', section='DL'}]", "cannot be ZZ"),
    ],
)
def test_a_wrong_station_file_names_key_and_cause(tmp_path, change, extra, said):
    with pytest.raises(DeskError) as caught:
        load_setup(station_with(tmp_path, extra, change))
    assert said in Catalogue("en").say(caught.value.message)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_station_and_command_files_in_any_usual_encoding(tmp_path, encoding, line_end):
    def saved(name, text):
        (tmp_path / name).write_bytes(text.replace("\n", line_end).encode(encoding))
        return tmp_path / name

    station = saved("station.toml", station_path("qingxi").read_text(encoding="utf-8"))
    assert load_setup(station).station == setup_of().station
    commands = saved("commands.txt", "duty 值班甲\n\n# 注释\n同意接车 K305 东岭\n")
    source, stdin = (commands, b"") if line_end == "\r" else ("-", commands.read_bytes())
    done = cli("run", source, "--json", data=tmp_path / "data", station=station, stdin=stdin)
    assert [(reply["line"], reply["ok"]) for reply in replies(done)] == [(1, True), (4, True)]


@pytest.mark.parametrize("language", ["zh", "en"])
def test_init_writes_a_commented_file_that_becomes_the_default(tmp_path, language):
    assert "station-tui init" in cli("run", "-", station=None).stderr
    assert cli("init", "--lang", language, station=None, stdin=ANSWERS).returncode == 0
    path = tmp_path / "home/station.toml"
    station = load_setup(path).station
    assert [(s.to, s.direction, s.lines, s.block) for s in station.sections] == [
        ("DL", "up", 2, "automatic"),
        ("NW", "down", 1, "semi-automatic"),
    ]
    assert [(track.label, track.passenger) for track in station.tracks] == [
        ("I", True), ("II", True), ("3", True), ("4", False),
    ]  # fmt: skip
    assert path.read_text(encoding="utf-8").startswith("# ")
    assert cli("run", "-", station=None, stdin="duty 值班甲").returncode == 0
    assert list((tmp_path / "home/data/QX/journal").iterdir())
    assert cli("init", station=None, stdin=ANSWERS).returncode == 2


def test_init_remembers_other_places_and_writes_nothing_when_cut_short(tmp_path):
    elsewhere = {"station": tmp_path / "站/qx.toml", "data": tmp_path / "数据"}
    assert cli("init", stdin=ANSWERS[:20], **elsewhere).returncode == 2
    assert not (tmp_path / "站").exists()
    assert cli("init", stdin=ANSWERS, **elsewhere).returncode == 0
    assert cli("run", "-", station=None, stdin="duty 值班甲").returncode == 0
    assert (tmp_path / "数据/journal").is_dir()


def numbers_given(tmp_path, records, sections=("NW", "DL", "NW", "DL"), replace=("", "")):
    with Bench(tmp_path / "data", load_setup(station_with(tmp_path, f"[records]\n{records}", replace))) as bench:
        bench.do("duty 值班甲\norder 1 telephone-block NW by=调度甲\norder 2 telephone-block DL by=调度甲")
        given = []
        for section in sections:
            given.append(bench.do(f"accept 41002 {section}").record)
            bench.do("cancel 41002 record=1")
            bench.restart()
        return given


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        ("first = 101", [101, 102, 103, 104]),
        ("scheme = 'odd-even'", [2, 1, 4, 3]),
        ("scheme = 'ranges'\nup = [201, 299]\ndown = [101, 199]", [201, 101, 202, 102]),
        ("last = 2", [1, 2, 3, 4]),
        ("scheme = 'odd-even'\nlast = 2", [2, 1, 4, 3]),
    ],
)
def test_record_schemes(tmp_path, records, expected):
    assert numbers_given(tmp_path, records) == expected


def test_a_range_for_one_neighbour(tmp_path):
    own_range = ("running_minutes = 14", "running_minutes = 14\nrecords = [51, 99]")
    assert numbers_given(tmp_path, "scheme = 'ranges'", replace=own_range) == [51, 1, 52, 2]


def test_unpredictable_numbers_use_each_once_in_no_order(tmp_path):
    given = numbers_given(tmp_path, "scheme = 'random'\nlast = 30", ["NW"] * 31)
    assert sorted(given) == list(range(1, 32)) != given


@pytest.mark.parametrize(
    ("number", "kind"),
    [
        ("G1", "emu"), ("DJ8501", "emu"), ("T109", "express"), ("K305", "passenger"), ("1461", "passenger"),
        ("0K305", "passenger"), ("FZ12", "express"), ("X8001", "parcels"), ("21001", "freight"),
        ("51001", "light-engine"), ("57002/57003", "works"), ("58101", "rescue"), ("70001", "out-of-gauge"),
        ("99999", None),
    ],
)  # fmt: skip
def test_train_classes(number, kind):
    assert setup_of().numbers.classify(number, date(2027, 1, 1)) == kind


def test_the_unconfirmed_scheme_applies_from_the_stations_own_date(tmp_path):
    numbers = load_setup(station_with(tmp_path, '[train_numbers]\n"2026-december" = 2026-12-25')).numbers
    assert [numbers.classify("K305", day) for day in (DAY, date(2026, 12, 25))] == ["passenger", "emu"]


def test_a_station_overrides_one_text_and_keeps_the_rest(tmp_path):
    station = station_with(tmp_path)
    own = tmp_path / "config/text/phrases.toml"
    own.parent.mkdir(parents=True)
    own.write_text('[phrase]\nannounce = ["预告{train}次", "offer {train}"]', encoding="utf-8")
    words = Catalogue("zh", None, load_setup(station).resources)
    assert (words("phrase.announce", train="K1"), words("phrase.ask-block", train="K1")) == ("预告K1次", "K1次闭塞")
    own.write_text('[phrase]\nannounce = "one language"')
    assert "phrases.toml" in cli("run", "-", station=station, data=tmp_path / "data").stderr


@pytest.fixture
def guarded(tmp_path):
    station = station_with(
        tmp_path, '[[officers]]\nname = "值班甲"', ('rulebook = "conventional"', "require_pin = true")
    )
    assert cli("pin", "值班甲", station=station, data=tmp_path / "data", stdin="739104\n").returncode == 0
    with Bench(tmp_path / "data", load_setup(station)) as bench:
        yield bench


def test_a_pin_is_needed_and_is_stored_nowhere(guarded):
    assert guarded.desk.submit("duty 值班甲").refusals
    assert guarded.desk.submit("duty 值班甲 pin=739105").refusals
    assert guarded.do("duty 值班甲 pin=739104").entry.irregular is None
    guarded.close()
    assert not any(b"73910" in file.read_bytes() for file in guarded.data.rglob("*") if file.is_file())


@pytest.mark.parametrize(
    "line",
    [
        "correct 1 pin=739104 reason=补",
        "correct 1 口令＝739104 reason=补",
        "correct 1 739104 reason=补",
        "correct 1 time=07:59 reason=739104",
        "duty 值班甲 739104",
        "duty 值班甲739104",
        "duty 值班甲 pim=739104",
        "duty 值班甲 no-pin=739104",
        "duty 值班甲 pin 739104",
        "dutu 值班甲 pin=739104",
        "remark 41001 text=pin=739104",
        "weather fog pin=739104",
        "739104",
    ],
)
def test_a_mistyped_pin_reaches_no_file_reply_or_history(guarded, line):
    guarded.do("duty 值班甲 pin=739104\nplace 41001 3")

    @at_the_desk(guarded)
    async def _(officer):
        await officer.type(line)
        assert not officer.app.session.reply.outcome.ok
        await officer.press("ctrl+u", "ctrl+p")
        assert "739104" not in await officer.look()

    guarded.close()
    assert not any(b"739104" in file.read_bytes() for file in guarded.data.parent.rglob("*") if file.is_file())


def test_tries_are_limited_but_trains_are_still_recorded_and_flagged(guarded):
    for _ in range(5):
        assert guarded.desk.submit("duty 值班甲 pin=0000").refusals
    guarded.restart()
    assert [r.text.key for r in guarded.desk.submit("duty 值班甲 pin=739104").refusals] == ["refusal.pin-locked"]
    assert guarded.do("duty 值班甲 no-pin=忘记口令").entry.irregular
    assert guarded.do("place 41001 3").entry.without_pin
    assert "no PIN" in guarded.rows("journal")[0]["remarks"]
    guarded.wait(minutes=15)
    assert not guarded.do("duty 值班甲 pin=739104\nplace 41003 4").entry.without_pin


def test_a_short_pin_is_refused(tmp_path):
    with pytest.raises(DeskError, match="pin-too-short"):
        Pins(tmp_path).set("值班甲", "12")


def test_under_pins_only_the_time_of_a_duty_can_be_corrected(guarded):
    guarded.do("duty 值班甲 pin=739104")
    guarded.wait(minutes=5)
    for change in ("name=值班乙", "time=07:59 name=值班乙"):
        assert keys_of(guarded.desk.submit(f"correct 1 {change} reason=误").refusals) == ["amend-duty"]
    assert guarded.do("correct 1 time=07:59 reason=误")
