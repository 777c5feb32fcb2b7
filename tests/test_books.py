import csv
import json
import re
import zipfile
from datetime import date, timedelta

import pytest
from helpers import DAY, TO_THE_TICKET, Bench, cli, moment, pdf_pages, pdf_size_mm, station_with
from python_calamine import CalamineWorkbook

from station_tui.books.export import FORMATS, Export
from station_tui.books.layout import BOOKS
from station_tui.books.request import read_day
from station_tui.railway.messages import DeskError
from station_tui.settings.station_file import load_setup
from station_tui.store.search import search_every_day

NEXT_DAY = date(2026, 3, 3)
AWKWARD = ["[K123]晚点", "=1+1", "#panic()", "备注[/]完", "𠮷{name}", "<r>x</r>", "@SUM(A1)", "0012"]


def export(bench, book, file_format, first=DAY, last=None):
    path = bench.data.parent / f"out.{file_format}"
    request = Export(BOOKS[book], first, last or first, bench.setup, bench.words.in_language("zh"))
    request.write(bench.desk.reader().rows(book, first, last or first), file_format, path)
    return path


def cells_of(path):
    if path.suffix == ".csv":
        return [*csv.reader(path.open(encoding="utf-8-sig", newline=""))]
    if path.suffix == ".xlsx":
        return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return [list(map(str, row.values())) for row in json.loads(path.read_text(encoding="utf-8"))]


def test_a_train_under_telephone_block_fills_its_columns(bench):
    steps = "order 1 telephone-block NW by=调度甲|accept 21001 DL|coming 21001|route-in 21001 3 calling-on|arrive 21001"
    steps += "|offer 21001 NW record=27 as=41001|route-out 41001|issue 41001|depart 41001|reached 41001 record=28"
    for step in steps.split("|"):
        bench.do(step)
        bench.wait(minutes=1)
    assert bench.rows("journal") == [
        {
            "in_train": ["21001"], "in_from": ["东岭"], "in_agreed": ["08:01"], "in_left": ["08:02"],
            "in_track": ["3"], "in_actual": ["08:04"], "out_train": ["41001"], "out_to": ["南湾"],
            "out_agreed": ["08:05"], "out_track": ["3"], "out_authority": ["path ticket 000001"],
            "out_actual": ["08:08"], "out_reached": ["08:09"], "out_record_block": ["27"],
            "out_record_arrival": ["28"], "remarks": ["calling-on", "order 1"], "officer": ["值班甲"],
        }
    ]  # fmt: skip
    assert [(row["number"], row["side"]) for row in bench.rows("records")] == [
        (["27"], ["neighbour"]),
        (["28"], ["neighbour"]),
    ]


def test_the_day_ends_at_1800_and_a_train_is_in_one_day_only(bench):
    for number, track, arrives in (("21001", 3, "18:00:59"), ("21003", 4, "18:01")):
        bench.now = moment("2026-03-02 17:50")
        bench.do(f"accept {number} DL\ncoming {number}\nroute-in {number} {track}")
        bench.now = moment(f"2026-03-02 {arrives}")
        bench.do(f"arrive {number}")
    bench.wait(days=9)
    bench.do("release 21001")
    bench.wait(days=1)
    bench.do("release 21003")
    assert [(row["in_train"], row["remarks"]) for row in bench.rows("journal")] == [(["21001"], ["18:01 ends here"])]
    assert [row["in_train"] for row in bench.rows("journal", NEXT_DAY, bench.now.date())] == [["21003"]]


def test_a_departure_long_after_the_arrival_has_its_date_and_a_cancelled_record_is_struck(bench):
    bench.do("order 1 telephone-block NW by=甲\naccept 41001 DL\ncoming 41001\nroute-in 41001 3\narrive 41001")
    bench.wait(days=1, minutes=25)
    bench.do("offer 41001 NW 12\ncancel 41001\noffer 41001 NW 14\nroute-out 41001\nissue 41001\ndepart 41001")
    (row,) = bench.rows("journal")
    assert (row["out_actual"], row["out_record_block"]) == (["03-03 08:25"], ["~12~", "14"])


def test_a_station_may_keep_calendar_days(tmp_path):
    station = station_with(tmp_path, replace=('rulebook = "conventional"', 'day_ends = "00:00"'))
    with Bench(tmp_path / "data", load_setup(station), now="2026-03-02 23:00") as bench:
        bench.do("duty 值班甲\nplace 41001 3")
        assert len(bench.rows("journal")) == 1


def test_a_back_dated_entry_is_found_on_its_own_day(bench):
    bench.wait(days=20)
    bench.do("place 41003 4\n2026-03-10 09:00 place 41001 3\nrelease 41001")
    bench.wait(days=1)
    bench.do("release 41003")
    assert [row["out_train"] for row in bench.rows("journal", date(2026, 3, 10))] == [["41001"]]


def test_corrections_stay_visible_in_every_format(bench):
    bench.do("place 41001 3\ncorrect 2 track=4 reason=记错\nplace 41003 5\nstrike 4 reason=误记")
    assert [row["out_track"] for row in bench.rows("journal")] == [["~3~", "4"], ["~5~"]]
    assert bench.rows("entries")[1]["command"] == ["~place 41001 track=3~", "place 41001 track=4"]
    first = json.loads(export(bench, "journal", "json").read_text(encoding="utf-8"))[0]
    assert (first["out_track"], first["struck"]) == ("4", {"out_track": ["3"]})
    assert "3(已划销); 4" in cells_of(export(bench, "journal", "csv"))[1]
    assert "3\n4" in cells_of(export(bench, "journal", "xlsx"))[1]
    assert b"<strike/>" in zipfile.ZipFile(export(bench, "journal", "xlsx")).read("xl/worksheets/sheet1.xml")
    sheet = zipfile.ZipFile(export(bench, "journal", "xlsx")).read("xl/worksheets/sheet1.xml").decode()
    assert float(re.search(r'<row r="2"[^>]* ht="([\d.]+)"', sheet)[1]) >= 32  # two lines
    assert "由序号3更正：记错" in pdf_pages(export(bench, "journal", "pdf"))[0]


def test_a_correction_reaches_a_row_that_was_filed_the_day_before(bench):
    bench.do("accept 21001 DL\ncoming 21001\nroute-in 21001 3")
    bench.wait(minutes=9)
    bench.do("arrive 21001\nrelease 21001")
    for line in ("weather fog", "correct 5 time=08:07 reason=记错", "weather clear"):
        bench.wait(days=1)
        bench.do(line)
        bench.restart()
    assert bench.rows("journal")[0]["in_actual"] == ["~08:09~", "08:07"]


@pytest.mark.parametrize("file_format", FORMATS)
def test_text_comes_out_as_typed_and_never_as_a_formula(bench, file_format):
    for number, text in enumerate(AWKWARD, 1):
        bench.do(f"order {number} other by=调度甲 text={text}")
    path = export(bench, "orders", file_format)
    if file_format == "pdf":
        assert all(text in "".join(pdf_pages(path)) for text in AWKWARD)
        assert pdf_size_mm(path) == (265, 190)
        return
    texts = [row[4] for row in cells_of(path)[-len(AWKWARD) :]]
    guarded = [f"'{text}" if text[0] in "=@0" else text for text in AWKWARD]
    assert texts == (guarded if file_format == "csv" else AWKWARD)
    assert file_format != "xlsx" or b"<f>" not in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("book", [book for book in BOOKS if book not in ("plan", "report", "control", "cars")])
def test_every_book_exports_in_every_format_full_or_empty(bench, book):
    bench.do(TO_THE_TICKET + "issue 41001\nfault block NW\nworks-request track=5 unit=工务 lead=工长甲 until=10:00")
    bench.do("incident text=挤岔 train=41001\nstable 7 cars=3\nshunt-plan 7+1,6-1 up engine=0123 consent")
    assert bench.desk.submit("place 41003 3").refusals
    for day in (DAY, date(2020, 1, 1)):
        for file_format in FORMATS:
            path = export(bench, book, file_format, day)
            text = "".join(pdf_pages(path)) if file_format == "pdf" else str(cells_of(path))
            assert ("值班甲" in text) == (day == DAY)
            assert not any(area in text for area in ("cell.", "column.", "board.", "word."))


def test_the_command_line_writes_the_practice_columns_for_excel(bench, tmp_path):
    bench.do(TO_THE_TICKET)
    out = tmp_path / "新建 文件夹" / "日志.csv"
    done = cli(
        "export",
        "journal",
        "--date",
        "2026/3/2",
        "--to",
        "2026-03-04",
        "--format",
        "csv",
        "--out",
        out,
        data=bench.data,
    )
    assert done.returncode == 0
    assert out.read_bytes().startswith("\ufeff日期,到达 列车车次,".encode())
    assert {"出发 电话记录号码 承认闭塞", "出发 列车编组 换长", "到达 时分 本站到达 实际", "记事"} < set(
        cells_of(out)[0]
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["diary"], "no book"),
        (["journal", "--format", "doc"], "no format"),
        (["journal", "--date", "2026-02-30"], "unreadable"),
        (["journal", "--date", "2026-03-02", "--to", "2026-03-01"], "before the first"),
    ],
)
def test_a_wrong_request_names_its_cause(bench, tmp_path, arguments, cause):
    done = cli("export", *arguments, "--out", tmp_path / "x.csv", data=bench.data)
    assert (done.returncode, cause in done.stderr) == (2, True)


def test_an_export_cannot_overwrite_the_journal(bench):
    journal = bench.data / "journal" / f"{DAY}.jsonl"
    before = journal.read_bytes()
    assert cli("export", "journal", "--format", "csv", "--out", journal, data=bench.data).returncode == 2
    assert journal.read_bytes() == before


@pytest.mark.parametrize(
    "text", ["2026-03-02", "20260302", "２０２６年3月2日", "2026.3.2", "2 March 2026", "3月2日", "昨天"]
)
def test_dates_as_people_type_them(text):
    assert read_day(text, NEXT_DAY) == DAY


@pytest.mark.parametrize("text", ["03/02/2026", "March", "2026-03", "2026-13-01", "soon"])
def test_an_ambiguous_date_is_not_guessed(text):
    with pytest.raises(DeskError):
        read_day(text, NEXT_DAY)


def test_a_fault_row_is_filled_over_days_and_stays_open_until_signed_off(bench):
    bench.do("fault points track=3 end=up text=5号道岔无表示 who=电务甲 how=电话")
    bench.wait(days=5)
    bench.do("attended 1 by=电务甲\nrestrict 1 by=电务甲 text=5号道岔停用")
    assert [row.key for row in bench.desk.reader().open_rows("equipment")] == ["1"]
    bench.wait(days=5)
    bench.do("duty 值班乙\nrepaired 1 by=电务乙 cause=接点不良")
    assert bench.desk.reader().open_rows("equipment") == []
    (row,) = bench.rows("equipment")
    assert row["told"] == ["03-02 08:00 电务甲 电话"]
    assert row["restriction"] == ["03-07 08:00 电务甲 5号道岔停用"]
    assert (row["repair"], row["officer"], row["signed"]) == (["03-12 08:00 电务乙 接点不良"], ["值班甲"], ["值班乙"])


def test_a_works_row_runs_from_request_to_reopening(bench):
    bench.do("works-request NW unit=工务 lead=工长甲 start=09:00 until=10:00 plan=31 text=换轨")
    bench.wait(hours=1)
    bench.do("order 1301 close NW by=调度甲\nworks-start 1 1301\nworks-end 1 by=工长甲 checked-by=工务甲")
    bench.wait(minutes=5)
    bench.do("order 1302 open NW by=调度甲")
    (row,) = bench.rows("works")
    assert [row[c] for c in ("needed", "order", "checked_by", "open_order", "opened")] == [
        ["09:00-10:00, 60 min"], ["1301"], ["工务甲"], ["1302"], ["03-02 09:05"],
    ]  # fmt: skip


def test_leave_to_work_and_to_work_on_ends_with_the_works(bench):
    bench.do("works-request NW unit=工务 lead=工长甲 until=10:00\norder 1 allow works NW by=调度甲\nworks-start 1 1")
    bench.do("order 2 allow works NW by=调度甲\nworks-extend 1 2 until=11:00\nworks-end 1 by=工长甲")
    assert bench.desk.state.orders == {}


def test_the_order_register_shows_delivery_and_reading(bench):
    bench.do("order 1401 speed XP kmh=45 by=调度甲 repeated-by=值班甲 issued=07:58 addressees=青溪、西坪")
    for number, handing in (("21001", "issue 21001"), ("21003", "relay 21003 1401")):
        bench.do(f"place {number} 3\noffer {number} XP\nroute-out {number}\n{handing}\ndepart {number}")
    bench.do("order 1402 revoke of=1401 by=调度甲\nread 1401 by=站长甲")
    row = bench.rows("orders")[0]
    assert (row["time"], row["read"]) == (["07:58"], ["03-02 08:00 站长甲"])
    assert row["delivery"] == ["21001 08:00 on paper", "21003 08:00 by radio"]
    assert "ended by 1402" in row["validity"][-1]


def test_the_handover_is_compiled_and_acknowledged(bench):
    bench.do(TO_THE_TICKET + "issue 41001\nstable 7 cars=3 secured=铁鞋1、2号\nfault monitor XP\ncrank out 2 by=扳道甲")
    bench.do("counter fault-reset NW counter=12 by=电务甲\nworks-request track=5 unit=工务 lead=工长甲 until=10:00")
    bench.do("order 2 telephone-block DL by=调度甲\naccept 21001 DL\nduty 值班乙\nacknowledge")
    row = bench.rows("handover")[1]
    assert (row["outgoing"], row["incoming"], row["acknowledged"]) == (["值班甲"], ["值班乙"], ["03-02 08:00 值班乙"])
    assert row["skids"] == ["1 on track 7", "2 on track 7"]
    assert row["numbers"] == ["record 1", "order M000001", "path ticket 000001"]
    assert [len(row[c]) for c in ("tracks", "sections", "papers", "orders", "faults", "works", "counters")] == [
        2, 2, 2, 2, 1, 1, 2,
    ]  # fmt: skip


def test_an_incident_report_has_the_entries_around_it(bench):
    bench.wait(hours=2)
    bench.do("train 41001 length=600 cars=40\nplace 41001 3\nincident text=挤岔 train=41001 track=3")
    bench.wait(minutes=30)
    bench.do("fault points track=3")
    bench.wait(hours=1)
    bench.do("repaired 1 by=电务甲")
    (row,) = bench.rows("incidents")
    assert row["train"] == ["41001", "600 m", "40 cars"]
    assert [line.split()[2] for line in row["timeline"]] == ["train", "place", "incident", "fault"]


@pytest.mark.parametrize("book", ["entries", "refused"])
def test_a_search_of_every_day_gives_the_newest_first(bench, book):
    for train in ("41001", "41003"):
        bench.do(f"place {train} 3\nrelease {train}")
        assert not bench.desk.submit(f"release {train}").ok
        bench.now += timedelta(days=3)
    found = search_every_day(bench.desk.reader(), book, "release 4100", bench.words)
    assert [bench.words.say(row.cells["command"][0].text) for row in found] == ["release 41003", "release 41001"]
