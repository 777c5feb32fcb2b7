"""Timetables as stations get them. Each table is made for the test."""

import json

import pytest
import xlsxwriter
from helpers import DAY, at_the_desk, cli
from test_timetable_import import STATION, imported

from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.timetable.importing import plan_lines

BOTH = ["K305 08:05 08:08", "K306 09:58 10:02"]
LAYOUTS = {
    "up and down side by side": "下行,,,上行,,\n车次,到点,开点,车次,到点,开点\nK305,8:05,8:08,K306,9:58,10:02",
    "a heading in two rows": "车次,时刻,\n,到,开\nK305,8:05,8:08\nK306,9:58,10:02",
    "two rows to a train": "车次,到发,时刻\nK305,到,8:05\n,发,8:08\nK306,到,9:58\n,发,10:02",
    "stations across": "车次,东岭,,青溪,,西坪,\n,到,开,到,开,到,开\nK305,7:50,7:52,8:05,8:08,8:20,8:21\n"
    "K306,10:15,10:16,9:58,10:02,9:40,9:45",
    "stop lists": "车次,站名,到点,开点\nK305,东岭,7:50,7:52\n,青溪,8:05,8:08\nK306,西坪,9:40,9:45\n,青溪,9:58,10:02",
    "minutes alone": "车次,到点,开点\nK305,8:05,08\nK306,9:58,02",
    "one cell for both": "车次,到开时刻\nK305,8:05/08\nK306,9:58/02",
    "bare figures and signs": "车次,到点,开点\nK305√,805,808\nK306,958,1002",
    "headings of its own": "车次,图定到达,图定出发\nK305,8:05,8:08\nK306,9:58,10:02",
}
BUREAU = "车次,K305,K307\n东岭,7:50,8:50\n,52,52\n青溪,8:05,...\n,08,9:04\n西坪,20,15\n,21,17"


def times(found):
    def clock(seconds):
        return "-" if seconds is None else f"{seconds // 3600 % 24:02d}:{seconds // 60 % 60:02d}"

    return sorted(f"{b.numbers[0]} {clock(b.arrives)} {clock(b.departs)}" for b in found.timetable.bookings)


def said(found):
    return "\n".join(map(Catalogue("en").say, found.summary()))


def workbook(path, **sheets):
    with xlsxwriter.Workbook(str(path)) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for y, row in enumerate(text.split("\n")):
                for x, cell in enumerate(row.split(",")):
                    sheet.write_formula(y, x, "=1/0", None, cell) if cell[:1] == "#" else sheet.write(y, x, cell)
            if name == "hidden":
                sheet.hide()
    return path.read_bytes()


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_table_is_found_by_its_structure(tmp_path, layout, as_workbook):
    text = "列车时刻表\n" + LAYOUTS[layout]
    found = imported(tmp_path, workbook(tmp_path / "t.xlsx", table=text) if as_workbook else text)
    assert (times(found), found.skipped) == (BOTH, [])


def test_a_bureaus_table_has_its_trains_across_and_leaves_hours_out(tmp_path):
    assert times(imported(tmp_path, BUREAU)) == ["K305 08:05 08:08", "K307 09:04 09:04"]


@pytest.mark.parametrize(
    ("cells", "call"),
    [
        ("7:58通,", "07:58 07:58"),
        ("10:2601,10:2830", "10:26 10:28"),
        ("+04:34,+04:40", "04:34 04:40"),
        ("8:05,续开K308", "08:05 -"),
    ],
)
def test_cells_as_people_write_them(tmp_path, cells, call):
    assert times(imported(tmp_path, f"车次,到点,开点\nK305,{cells}")) == [f"K305 {call}"]


def test_what_was_not_used_is_named(tmp_path):
    table = "车次,到点,开点,检票时间\nK305,8:05,8:08,7:50\nK307,#DIV/0!,9:00,8:40\nK309,9:10,9:12,9:00"
    found = imported(tmp_path, workbook(tmp_path / "t.xlsx", table=table, hidden="车次,到点,开点\nK311,1:00,1:02"))
    assert times(found) == ["K305 08:05 08:08", "K309 09:10 09:12"]
    assert all(words in said(found) for words in ("检票时间", "holds an error", "is hidden"))


YARDS = "车次,站名,到点,开点\nK305,青溪普速场,8:05,8:08\nG1,青溪高速场,9:00,9:02"


def test_several_yards_are_listed_and_one_is_chosen(tmp_path):
    with pytest.raises(DeskError, match="several-yards"):
        imported(tmp_path, YARDS)
    assert times(imported(tmp_path, YARDS, at="青溪普速场")) == BOTH[:1]


def test_a_day_plan_keeps_cancellations_onward_numbers_and_notes(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("车次,到点,开点,出发车次,备注\nK305,8:05,8:08,K308,上水\nK307,9:00,9:02,,停运", encoding="utf-8")
    assert plan_lines(path, STATION, None, DAY)[0] == [
        "plan K307 day=2026-03-02 cancelled",
        "plan K305 day=2026-03-02 arrive=08:05 depart=08:08 as=K308 text=上水",
    ]


UNCLEAR = "车次,甲,乙\nK305,8:05,8:08\nK306,9:58,10:02"


def test_columns_that_are_named_once_are_remembered_for_that_layout(tmp_path):
    (tmp_path / "a.csv").write_text(UNCLEAR, encoding="utf-8")
    (tmp_path / "b.csv").write_text(UNCLEAR + "\nK307,11:00,11:02", encoding="utf-8")

    def run(name, *flags):
        return cli("timetable", "import", tmp_path / name, "--json", *flags, data=tmp_path / "data")

    assert run("a.csv").returncode
    assert run("a.csv", "--column", "Z=arrives").returncode
    assert json.loads(run("a.csv", "--column", "B=arrives", "--column", "乙=开点").stdout)["trains"] == 2
    assert json.loads(run("b.csv").stdout)["trains"] == 3


def test_the_officer_corrects_the_columns_on_screen(bench, tmp_path):
    (tmp_path / "a.csv").write_text(UNCLEAR, encoding="utf-8")

    @at_the_desk(bench)
    async def _(officer):
        await officer.type(f"import {tmp_path}/a.csv")
        await officer.idle()
        await officer.press("down", "right", "down", "right", "right")
        assert "08:05" in await officer.look()
        await officer.press("space")

    found = cli("timetable", "import", tmp_path / "a.csv", "--json", "--dry-run", data=bench.desk.folder.root)
    assert json.loads(found.stdout)["trains"] == 2
