import json
import zipfile
from datetime import date, time

import pytest
import xlsxwriter
from helpers import DAY, TESTS, cli, replies, setup_of

from station_tui.railway.messages import DeskError
from station_tui.railway.timetable import Timetables
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import load_setup
from station_tui.timetable import cells
from station_tui.timetable.importing import prepare_import

STATION = setup_of().station
HEADER = ["车次", "自", "至", "到点", "开点", "股道"]
ROWS = [
    ["K305", "东岭", "西坪", "08:05", "08:08", "3"],
    ["21002", "西坪", "东岭", "09:30", "09:30", "2"],
    ["41001", "", "南湾", "", "10:00", "5"],
    ["41002", "南湾", "", "11:00", "", "4"],
    ["K307", "东岭", "西坪", "23:58", "00:00", "3"],
]
CLEAN = "\n".join(",".join(row) for row in [HEADER, *ROWS]) + "\n"
LINE = [("远山", 0), ("东岭", 10), ("青溪", 20), ("西坪", 30), ("林场", 40)]
DIAGRAM = {
    "line": {"stations": [{"zhanming": name, "licheng": km} for name, km in LINE]},
    "trains": [
        {"checi": checi, "sfz": "远山", "zdz": end, "shown": False,
         "timetable": [{"zhanming": name, "ddsj": a, "cfsj": d, "track": "Ⅱ"} for name, a, d in calls]}
        for checi, end, calls in (
            (["K4147/50", "K4147", "K4150"], "林场",
             [("东岭", "23:43:00", "23:43:00"), ("青溪::客场", "23:51:00", "0:00:00"), ("林场", "0:20", "0:20")]),
            (["52221(加油)", "", ""], "青溪", [("远山", "9:00", "9:00"), ("青溪", "9:20", "9:20")]),
            (["21004", "", "21004"], "",
             [("西坪", "7:00", "7:00"), ("青溪", "7:09", "7:09"), ("别处", "7:30", "7:30")]),
            (["21006", "", "21006"], "", [("林场", "7:00", "7:00"), ("西坪", "7:09", "7:09")]),
        )
    ],
}  # fmt: skip
TRC = (
    "***Circuit***\n试验线\n40\n" + "".join(f"{name},{km},1,false\n" for name, km in LINE)
    + "===Train===\ntrf2,1432/1433B,1433,1432\n远山\n林场\n远山,19:25,19:25,true\n青溪,19:45,19:52,false,20,3\n"
    + "西坪,20:01,20:01,true\n===Train===\n2002\n林场\n青溪\n林场,6:00,6:00\n青溪,6:20,6:20\n"
    + "---Color---\n2002,0,128,0\n"
)  # fmt: skip


def imported(tmp_path, content, name="table.csv", at=None):
    path = tmp_path / name
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return prepare_import(path, STATION, at, None, Timetables(STATION), DAY)


def calls(found, day=DAY):
    def clock(moment):
        return f"{moment:%d %H:%M}" if moment else None

    return [
        (s.train, s.origin or s.origin_name, s.to or s.to_name, clock(s.arrives), clock(s.departs), s.passes, s.track)
        for s in Timetables(STATION, [found.timetable]).on(day)
    ]


EXPECTED = [
    ("K305", "DL", "XP", "02 08:05", "02 08:08", False, 3),
    ("21002", "XP", "DL", "02 09:30", "02 09:30", True, 2),
    ("41001", "", "NW", None, "02 10:00", False, 5),
    ("41002", "NW", "", "02 11:00", None, False, 4),
    ("K307", "DL", "XP", "02 23:58", "03 00:00", False, 3),
]
VARIANTS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "gb18030": CLEAN.encode("gb18030"),
    "utf-16 tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "title and gaps": "青溪站列车时刻表,,,\n2026年\n\n" + CLEAN.replace("\n", "\n,,,,,\n\n"),
    "header repeated": CLEAN.replace("41001", ",".join(HEADER) + "\n41001"),
    "reordered": "\n".join(",".join(reversed(row)) for row in [HEADER, *ROWS]),
    "english": CLEAN.replace(",".join(HEADER), "Train No.,From,To,Arrival Time,DEPARTURE,Track"),
    "short times": CLEAN.replace("08:05", "8:05").replace("08:08", "0808").replace("10:00", "1000"),
    "wide times": CLEAN.replace("08:05", "08：05").replace("00:00", "24:00").replace("K305", "ｋ３０５次"),
    "day fractions": CLEAN.replace("08:05", "0.336805556"),
    "twelve hours": CLEAN.replace("23:58", "11:58 PM").replace("00:00", "12:00:00 AM"),
    "roman and codes": CLEAN.replace(",2\n", ",Ⅱ道\n").replace("东岭", "DL").replace("西坪", "西坪站"),
    **{f"pass as {mark}": CLEAN.replace("09:30,09:30", f"{mark},09:30") for mark in ("通过", "--", "…", "...")},
    "pass on the other side": CLEAN.replace("09:30,09:30", "09:30,通过"),
    "ends in words": CLEAN.replace(",,10:00", ",始发,10:00").replace("11:00,,", "11:00,终到,"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_table_however_it_was_saved(tmp_path, variant):
    found = imported(tmp_path, VARIANTS[variant])
    assert (calls(found), found.trains, found.skipped) == (EXPECTED, 5, [])


@pytest.mark.parametrize("as_times", [True, False])
def test_an_excel_workbook(tmp_path, as_times):
    with xlsxwriter.Workbook(tmp_path / "table.xlsx") as workbook:
        workbook.add_worksheet("说明").write(0, 0, "见下一页")
        sheet, clock = workbook.add_worksheet(), workbook.add_format({"num_format": "h:mm"})
        for y, row in enumerate([HEADER, *ROWS], 3):
            for x, text in enumerate(row, 1):
                if ":" in text and as_times:
                    sheet.write_datetime(y, x, time.fromisoformat(text), clock)
                elif text:
                    sheet.write(y, x, int(digits) if (digits := text.replace(":", "")).isdigit() else text)
    assert calls(imported(tmp_path, None, "table.xlsx")) == EXPECTED


def test_each_bad_row_is_named_and_the_rest_are_kept(tmp_path):
    bad = "K309,东岭,西坪,25:00,,\n,东岭,西坪,12:00,,\nK311,东岭,西坪,,,\n合计,,,1,,\n" + ",".join(ROWS[0]) + "\n"
    found = imported(tmp_path, CLEAN + bad + "K313,远山,西坪,12:00,12:02,甲\nK315,,西坪,,13:00,12\n")
    assert [(each.row, each.reason.key.removeprefix("import.")) for each in found.skipped] == [
        (7, "bad-time"), (8, "no-number"), (9, "no-time"), (10, "bad-number"), (11, "same-row"),
    ]  # fmt: skip
    assert (found.trains, found.unmatched, found.unknown_tracks) == (7, {"远山": 1}, [12])
    assert [each.row for each in found.notes] == [12]
    assert "row 7 (K309): the time" in " ".join(Catalogue("en").say(line) for line in found.summary())


def test_a_json_diagram(tmp_path):
    found = imported(tmp_path, json.dumps(DIAGRAM), "line.pyetgr")
    assert calls(found) == [
        ("K4147", "DL", "XP", "02 23:51", "03 00:00", False, 2),
        ("52221", "DL", "", "02 09:20", None, False, 2),
        ("21004", "XP", "别处", "02 07:09", "02 07:09", True, 2),
    ]
    assert (found.elsewhere, found.unmatched) == (1, {"别处": 1})
    first = Timetables(STATION, [found.timetable]).on(DAY)[0]
    assert (f"{first.due_left:%H:%M}", first.due_reaches) == ("23:43", None)
    assert imported(tmp_path, json.dumps(DIAGRAM), "line.json", at="林场").trains == 2


def test_the_railways_direction_picks_the_number_not_the_files(tmp_path):
    mirrored = json.dumps(DIAGRAM).replace('"K4147", "K4150"]', '"K4150", "K4147"]')
    assert calls(imported(tmp_path, mirrored))[0][0] == "K4147"


def test_an_etrc_diagram(tmp_path):
    found = imported(tmp_path, TRC.replace("\n", "\r\n").encode("gbk"), "line.trc")
    assert calls(found) == [
        ("1433", "DL", "XP", "02 19:45", "02 19:52", False, 3),
        ("2002", "XP", "", "02 06:20", None, False, None),
    ]
    assert found.timetable.bookings[0].technical_stop


def test_qetrc_tables(tmp_path):
    rows = (
        "K305,东岭,07:57:00,07:57:00\nK305,青溪,08:05:00,08:08:00,3\nK305,西坪,08:17:00,08:17:00\nK9,别处,1:00,1:00\n"
    )
    assert calls(imported(tmp_path, rows)) == EXPECTED[:1]
    own = "车次,站名,到点,开点,类型,停站,行别,始发,终到,股道,车底,担当,备注,\n"
    own += "41001,青溪,10:00,10:00,非客车,,下行,青溪,南湾,5,,,,\n"
    assert calls(imported(tmp_path, own)) == [("41001", "", "", None, "02 10:00", False, 5)]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [("K4147/50/47", "K4147 K4150"), ("1432/1433B", "1432 1433"), ("C6205(D1851)", "C6205"), ("K50/47", "K50 K47"),
     ("T112/T113", "T112 T113"), ("K8/5", "K8 K5"), ("K99/102", "K99 K102"), (21001.0, "21001")],
)  # fmt: skip
def test_compound_numbers(text, numbers):
    assert cells.read_numbers(text) == tuple(numbers.split())


@pytest.mark.parametrize(
    ("days", "first", "last", "runs"),
    [
        ("每日", "", "", "2345678"), ("周一至周五", "", "", "23456"), ("Mon-Fri", "", "", "23456"),
        ("135", "", "", "246"), ("1111100", "", "", "23456"), ("周六、日", "", "", "78"), ("6-1", "", "", "278"),
        ("单日", "", "", "357"), ("隔日", "2026-03-02", "", "2468"), ("", "2026/3/4", "2026年3月6日", "456"),
    ],
)  # fmt: skip
def test_running_days_and_validity(tmp_path, days, first, last, runs):
    found = imported(tmp_path, f"车次,到点,开点,开行日,起始日期,截止日期\nK305,8:05,8:08,{days},{first},{last}")
    assert "".join(str(day) for day in range(2, 9) if calls(found, date(2026, 3, day))) == runs


def test_2400_on_monday_is_tuesday(tmp_path):
    found = imported(tmp_path, "车次,到点,开点,开行日\nK305,24:00,0:03,周一")
    assert (calls(found), calls(found, date(2026, 3, 3))[0][3]) == ([], "03 00:00")


def sparse_workbook(path):
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write(0, 0, "车次")
        sheet.write(1_000_000, 16_000, "x")


def packed_zeros(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(129 * 2**20))


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("", "no-timetable-header"),
        ("姓名,电话\n甲,1", "no-timetable-header"),
        ("车次,到点\nK1,很晚", "no-good-row"),
        ('车次,到点\n"K1,8:00\nK3,9:00', "bad-table"),
        ("车次,到点,到达\nK1,8:00,9:00", "timetable-column-twice"),
        ('{"trains": 3}', "bad-diagram"),
        ('{"trains": [' * 9999, "bad-diagram"),
        (json.dumps(DIAGRAM).replace("\\u9752\\u6eaa", "x"), "no-trains-at"),
        (b"PK\x03\x04junk", "bad-workbook"),
        ("\n" * 200_001, "too-many-timetable-rows"),
        (sparse_workbook, "workbook-too-large"),
        (packed_zeros, "file-too-large"),
        (lambda path: path.write_bytes(b" " * (32 * 2**20 + 1)), "file-too-large"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 and value.isascii() else "",
)
def test_a_file_that_cannot_be_used_says_why(tmp_path, content, error):
    if callable(content):
        content(tmp_path / "table.csv")
    with pytest.raises(DeskError) as caught:
        imported(tmp_path, None if callable(content) else content)
    assert caught.value.message.key == f"error.{error}"


def run_import(bench, text, *flags):
    path = bench.data.parent / "时刻表.csv"
    path.write_text(text, encoding="utf-8")
    return cli("timetable", "import", path, *flags, data=bench.data)


def test_importing_again_shows_what_changes_and_the_open_desk_follows(bench):
    assert replies(run_import(bench, CLEAN, "--json"))[0]["trains"] == 5
    newer = CLEAN.replace("08:08", "08:09").replace("41001", "41003")
    shown = run_import(bench, newer, "--dry-run").stdout
    assert all(line in shown for line in ("1 added: 41003", "1 removed: 41001", "1 changed: K305", "Nothing was"))
    run_import(bench, newer, "--start", "2026-03-03")
    bench.do("accept K305 DL")
    run_import(bench, "车次,到点\nK1,很晚")
    days = [bench.rows("plan", day)[-4:] for day in (DAY, date(2026, 3, 3))]
    assert [(rows[0]["departs"], rows[2]["train"]) for rows in days] == [(["08:08"], ["41001"]), (["08:09"], ["41003"])]


def test_a_new_timetable_changes_no_train_that_was_worked(bench):
    run_import(bench, CLEAN)
    bench.do("accept K305 DL")
    run_import(bench, CLEAN.replace("08:05", "08:06"))
    bench.restart()
    assert bench.rows("journal")[0]["in_due"] == bench.rows("plan")[1]["arrives"] == ["08:05"]


def test_a_damaged_timetable_is_reported_and_trains_go_on(bench):
    run_import(bench, CLEAN)
    next((bench.data / "timetables").glob("*.json")).write_text("{")
    bench.restart()
    assert [notice.key for notice in bench.desk.notices] == ["damage.timetable"]
    assert bench.do("accept K305 DL").ok


def test_the_dispatchers_plan_is_imported_as_commands(bench):
    run_import(bench, CLEAN)
    bench.close()
    plan = "车次,到点,开点,股道,状态\nK305,8:15,8:18,4,\n21002,,,,停运\n21009,12:00,12:30,5,\n"
    assert run_import(bench, plan, "--plan", "--start", "2026-03-02").returncode == 0
    bench.open()
    rows = {row["train"][0]: row for row in bench.rows("plan")}
    assert (rows["K305"]["arrives"], rows["K305"]["track"]) == (["~08:05~", "08:15"], ["4"])
    assert [rows[number]["status"] for number in ("K305", "21002", "21009")] == [["changed"], ["cancelled"], ["extra"]]


def test_init_drafts_a_station_from_a_diagram_and_marks_its_guesses(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(DIAGRAM))
    own = {"station": tmp_path / "draft.toml", "data": tmp_path / "data"}
    assert "FILL IN" in cli("init", "--from", tmp_path / "line.json", "--at", "青溪", **own).stdout
    setup = load_setup(own["station"])
    assert [(s.name, s.direction, s.running_minutes) for s in setup.station.sections] == [
        ("西坪", "down", 9), ("东岭", "up", 8), ("别处", "up", 21),
    ]  # fmt: skip
    assert replies(cli("timetable", "import", tmp_path / "line.json", "--json", **own))[0]["unmatched"] == {}
    assert "FILL IN" in cli("run", "-", **own).stderr


def test_an_old_excel_workbook(tmp_path):
    found = imported(tmp_path, (TESTS / "samples/timetable.xls").read_bytes())
    assert calls(found) == [("K305", "", "", "02 08:05", "02 08:08", False, 3)]
