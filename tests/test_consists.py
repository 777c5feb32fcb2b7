"""Consist lists as files, on paper, on the command line and in the grid."""

import io
import json
import random

import pytest
import xlsxwriter
from helpers import at_the_desk, cli, keys_of, pdf_pages
from hypothesis import given, settings
from test_formation import EN, HEADINGS, LISTS, TABLES, ZH

from station_tui.consists.reading import LARGEST_FILE, read_data, read_pasted
from station_tui.consists.writing import Document
from station_tui.formation.cars import Car, Consist, Heading
from station_tui.formation.check import check
from station_tui.formation.notation import read_cars, spell_cars, spell_heading
from station_tui.guidance import paper_kit
from station_tui.railway.messages import DeskError
from station_tui.settings.resources import Resources

AS_KEPT = """列车编组顺序表（运统1）
车次：41001  机车：HXD3-0123  日期：3月2日
序号,车 种,车号,自重（吨）,换长,载重/t,到站,油种,记事
1,C70,1601234,,,70,南湾,,
2,G70K,6201234,20.5,1.1,55,〃,轻油,△2、禁溜
序号,车 种,车号,自重（吨）,换长,载重/t,到站,油种,记事
3,P64K,3412345,-,-,空,,,关门车 限速
4,,,,,,,,
合计,3辆,,69.7,3.9,125
车号员：值班甲
"""
ITS_CARS = (
    "C70 1601234 70t to=南湾; G70K 6201234 55t first-class no-loose tare=20.5 hc=1.1 to=南湾; "
    "P64K 3412345 cut-out note=限速"
)


def document(consist, words=ZH):
    return Document(consist, check(consist, TABLES), TABLES, words, Resources(), "41001")


def error_of(data):
    with pytest.raises(DeskError) as failure:
        read_data(data.encode() if isinstance(data, str) else data, "list")
    return EN.say(failure.value.message)


@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8"), (",", "gb18030"), (";", "utf-8-sig"), ("\t", "utf-16"), ("，", "utf-8")]
)
def test_a_list_as_a_station_keeps_it(separator, encoding):
    found = read_data(AS_KEPT.replace(",", separator).replace("\n", "\r\n").encode(encoding), "list")
    assert spell_cars(found.consist.cars) == ITS_CARS
    assert (found.train, spell_heading(found.consist.heading)) == ("41001", "engines=HXD3")
    said = " ".join(map(EN.say, found.notes))
    assert [word for word in ("油种", "日期", "合计", "车号员", "限速") if word not in said] == []


def test_a_workbook_with_a_cover_merged_titles_and_numbers():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        book.add_worksheet("封面").write(0, 0, "青溪站")
        sheet = book.add_worksheet("编组")
        sheet.merge_range(0, 0, 0, 2, "列车编组顺序表")
        sheet.write_row(1, 0, ["车次", 41001, "速度", 80])
        for x, name in enumerate(("车型", "车号", "载重")):
            sheet.merge_range(2, x, 3, x, name)
        sheet.write_row(4, 0, ["C70", 1601234, 69.5])
        sheet.merge_range(5, 0, 5, 2, "以下空白")
    found = read_data(data.getvalue(), "list")
    assert (found.consist, found.train) == (Consist(Heading(speed_kmh=80), read_cars("C70 1601234 69.5t")), "41001")
    assert keys_of(found.notes) == ["sheets-unused", "row-unused"]


@pytest.mark.parametrize(
    ("text", "cars", "notes"),
    [
        ("序号,车种,序号,车种\n1,C70,3,P70\n2,C80,4,", "C70; C80; P70", []),
        ("序号,车种\n2,C80\n1,C70", "C70; C80", ["reordered"]),
        ("序号,车种\n1,C70\n3,C80", "C70; C80", ["ordinals"]),
        ("车种,车型,辆数\nC,70,2\n敞车,C80,1", "C70*2; C80", []),
        ("车种,是否关门车,禁溜\nC70,是,\nC80,否,√", "C70 cut-out; C80 no-loose", []),
        ("车种,备注\nC70,关门车", "C70 cut-out", []),
        ("车种,记事,备注\nC70,,关门车", "C70 note=关门车", ["in-list"]),
        ("type;load\nC70;69,5;x", "C70 69.5t", ["columns-unused"]),
        ("车种 车号 载重 记事\nC70 1601234 70\nC80 4301234 - 关门车", "C70 1601234 70t; C80 4301234 cut-out", []),
        ('车种,车号,载重\nC70,"1,601,234",7E+01\nC70,1601235.0,70', "C70*2 1601234,1601235 70t", []),
        ("车种\nC70\nC80", "C70; C80", []),
        ("机车=SS4\nC70*2 70t\nP70", "C70*2 70t; P70", []),
        (
            '[{"车种": "c70", "载重": "70", "车号": 1601234, "colour": 1, "hc": null}]',
            "C70 1601234 70t",
            ["keys-unused"],
        ),
    ],
)
def test_other_layouts(text, cars, notes):
    found = read_pasted(text)
    assert (spell_cars(found.consist.cars), keys_of(found.notes)) == (cars, notes)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        ("", "nothing in it"),
        ("车种,车号\n", "no car was found"),
        ('// a list\n[{\n"type": "C70"}]', "no car was found"),
        ("车种,车号\nC70,1601234\n,1601235", "row 3: the car has no type"),
        ("车种,载重\nC70,70000", "row 2: load cannot be “70000”"),
        ("车种,隔离类别\nC70,剧毒", "剧毒"),
        ("车种,关门车\nC70,也许", "yes or no"),
        ("车种 车号 自重 载重\nC70 1601234 70", "row 2 is short"),
        ("车次,到点\nK1,8:00", "no row names"),
        ("车种,载重\n" + "C70,1\n" * 401, "at most 400"),
        ("车种,载重\n" + "C70,1\n" * 9000, "limit"),
        (b" " * (LARGEST_FILE + 1), "limit"),
        (b"PK\x03\x04x", "Excel"),
        ('{"cars": [', "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ('{"cars": 5}', "list of cars"),
        ('[{"type": "C70"}, {"load_t": 1}]', "entry 2"),
        ('[{"type": "C70", "flags": ["cutout"]}]', "cutout"),
        ('[{"type": "C70", "load_t": true}]', "true"),
        ('[{"type": "C70", "load_t": -1}]', "-1"),
        ('[{"type": "C70", "load_t": NaN}]', "nan"),
        ('[{"type": "C70", "flags": ["unfit"], "flags": []}]', "twice"),
        ('{"train": {"class": "goods"}, "cars": []}', "goods"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_a_bad_file_is_refused_with_its_cause(data, said):
    assert said in error_of(data)


def test_a_damaged_file_is_read_or_explained():
    chance, consist = random.Random(1), Consist(Heading(engines=("SS4",)), read_cars(ITS_CARS))
    samples = [AS_KEPT, ITS_CARS, AS_KEPT.replace(",", " "), document(consist).json().decode()]
    pieces, read = [*',;\t\n"[]{}=：*?△-\x00\x1b', "车种", "序号", "null", "1e999", "²", "\\ud800", "△1△2"], 0
    for _ in range(600):
        text = chance.choice(samples)
        for place in chance.sample(range(len(text)), 3):
            text = text[:place] + chance.choice(pieces) + text[place + chance.choice((0, 1, 9)) :]
        try:
            cars = read_pasted(text).consist.cars
        except DeskError as error:
            assert EN.has(error.message.key)
            continue
        read += 1
        assert check(Consist(Heading(), cars), TABLES).cars == len(cars)
        assert spell_cars(cars).isprintable()
        assert read_cars(spell_cars(cars)) == cars
    assert read > 50


@settings(max_examples=30)
@given(LISTS, HEADINGS)
def test_csv_and_json_read_back_the_same(cars, heading):
    for words in (ZH, EN):
        made = document(consist := Consist(heading, cars), words)
        for data in (made.csv(), made.json()):
            found = read_data(data, "list")
            assert (found.consist, found.train) == (consist, "41001")
            assert keys_of(found.notes) == []


def test_text_stays_text_in_a_spreadsheet_and_on_paper():
    texts = ("=1+1", "<r>x</r>", "#read(1) *a*", "'=2", "007", "-")
    consist = Consist(Heading(gradient=6.5), (*read_cars(ITS_CARS), *(Car("C70", "0123456", cargo=t) for t in texts)))
    made = document(consist)
    assert read_data(made.xlsx(), "list").consist == read_data(made.csv(), "list").consist == consist
    assert ",'=1+1," in made.csv().decode()
    page = pdf_pages(made.pdf())[0]
    assert [text for text in (*texts, "列车编组顺序表", "△2禁溜", "第263条") if text.replace(" ", "") not in page] == []


def test_the_subcommand_needs_no_station(tmp_path):
    (file := tmp_path / "list.csv").write_text(AS_KEPT, encoding="gb18030")
    done = cli("formation", file, "--json", "--heading", "certificate", "--out", tmp_path / "a.json", station=None)
    reply = json.loads(done.stdout)
    assert (done.returncode, reply["cars"], reply["length_m"]) == (1, 3, 63.8)
    assert [(each["article"], each["positions"]) for each in reply["findings"]] == [("251", [2]), *[("263", [3])] * 2]
    assert json.loads((tmp_path / "a.json").read_bytes())["train"]["flags"] == ["certificate"]
    done = cli("formation", "-", "--lang", "zh", stdin="C70*10", station=None)
    assert (done.returncode, done.stdout[:10]) == (0, "10 辆、238 吨")


@pytest.mark.parametrize(
    ("text", "out", "said"),
    [('{"cars": []}', "a.pdf", "no engines"), ("Z9", "a.pdf", "tare and hc"), ("C70", "list.json", "was read")],
)
def test_the_subcommand_cannot_run(tmp_path, text, out, said):
    (file := tmp_path / "list.json").write_text(text)
    done = cli("formation", file, "--out", tmp_path / out)
    assert (done.returncode, said in done.stderr, file.read_text()) == (2, True, text)


# The grid


def recorded(bench):
    return bench.desk.state.facts_of("41001").consist


def test_a_list_is_typed_mended_and_recorded(bench):
    bench.do("place 41001 3")

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("consist-list 41001")
        await officer.press("up", "tab", *"SS4", "enter", *"G70K", "tab", *"6201234", "tab", "tab", "tab", *"5x", "tab")
        assert "load cannot be “5x”" in await officer.look()
        await officer.press("backspace", "5", "tab")
        await officer.fill("△2")
        await officer.press("enter")
        await officer.type("C70*4 70t")
        await officer.idle()
        assert "to position 3 mends it" in " ".join((await officer.look()).split())
        await officer.press("ctrl+r")
        assert "breaks none of the rules" in await officer.look()
        await officer.press("f2")
        assert recorded(bench) is None
        await officer.press("space")

    assert spell_cars(recorded(bench).cars) == "C70*2 70t; G70K 6201234 55t first-class; C70*2 70t"
    assert recorded(bench).heading.engines == ("SS4",)


def test_pasted_rows_are_edited_and_wait_while_the_officer_is_called_away(bench):
    @at_the_desk(bench, "zh", (160, 45))
    async def _(officer):
        await officer.type("编组表 41001")
        await officer.fill("车型\t载重\r\nC70\t70\r\nP70\t60\r\n")
        await officer.press("tab")
        await officer.fill("1601234\r\n3801234\r\n")
        await officer.press("ctrl+n", "shift+down", "up", "ctrl+y", "ctrl+z", "escape")
        assert "尚未登记" in await officer.look()
        await officer.type("bzh 41001")
        await officer.press("f2", "space")

    assert spell_cars(recorded(bench).cars) == "C70 1601234 70t; P70 3801234 60t; C70 70t"


def test_a_file_is_read_exported_and_printed_from_the_grid(bench, tmp_path, monkeypatch):
    (file := tmp_path / "my list.csv").write_text(AS_KEPT, encoding="utf-8")
    printed = []
    monkeypatch.setattr(paper_kit, "send_pages", lambda *job: printed.extend(job[4](None, False)) or [])

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("consist-list 41003")
        for name, shown in ((tmp_path / "absent.csv", "Cannot read"), (file, "6201234")):
            await officer.press("ctrl+o")
            await officer.type(str(name))
            await officer.idle()
            assert shown in await officer.look()
        await officer.press("ctrl+l")
        assert "it is of train 41001" in await officer.look()
        await officer.press("escape")
        for choice in ("csv", "print"):
            await officer.press("f4")
            await officer.type(choice)
            await officer.idle()

    (saved,) = bench.desk.folder.exports.glob("*.csv")
    assert spell_cars(read_data(saved.read_bytes(), "list").consist.cars) == ITS_CARS
    assert "6201234" in pdf_pages(printed[0])[0]


def test_the_grid_judges_a_list_as_its_departure_will(bench):
    bench.do('place K305 3\nformation K305 list="C70*3" engines=SS9 end=up')

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("consist-list K305")
        assert "takes no wagon" in await officer.look()
        await officer.press("ctrl+y", "f2", "space")

    facts = bench.desk.state.facts_of("K305")
    assert (len(facts.listed), facts.head) == (2, "up")
