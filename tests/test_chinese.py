"""What the desk says in Chinese is Chinese, in the railway's terms."""

import csv
import errno
import os
import re
import tomllib

import pytest
from dispatching import line_of
from english import english_in
from helpers import DAY, cli, pdf_pages, setup_of, station_with
from playing import FIRST_DAY, SCENARIOS, play

from station_tui.books.handover import compile_handover
from station_tui.books.layout import BOOKS
from station_tui.commands.parser import parse, read_command, take_time
from station_tui.commands.registry import VERBS
from station_tui.commands.secrets import texts_of
from station_tui.commands.tokens import split
from station_tui.commands.vocabulary import CHINESE, NAMES_IN_VERB
from station_tui.guidance.outcome_text import describe
from station_tui.railway.messages import DeskError, msg
from station_tui.rules.alarms import alarms
from station_tui.rules.next_step import next_step
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import SHIPPED, Resources
from station_tui.settings.station_file import load_setup

STATION = setup_of().station
WORDS = Catalogue("zh", STATION)
KEYS = [
    f"{area}.{name}"
    for file in sorted((SHIPPED / "config/text").glob("*.toml"))
    for area, texts in tomllib.loads(file.read_text(encoding="utf-8")).items()
    for name in texts
]
OF_THE_OFFICE = {
    f"{area}.{name}"
    for file in (SHIPPED / "config/text").glob("dispatcher*.toml")
    for area, texts in tomllib.loads(file.read_text(encoding="utf-8")).items()
    for name in texts
}
# The values of flags and settings, which have to be typed as they are.
TO_BE_TYPED = {
    "cli.ask-code": "QX", "option.--lang": "zh en", "option.test-page colour": "white green red",
    "library.bool": "true false",
}  # fmt: skip
NOT_OUR_TERMS = r"经办人|命令栏|[输任]一?入?命令|本命令|第\{(?!article)\w+\}条"


def leaks_in_the_catalogue(words):
    at_the_office = Catalogue("zh", line_of().station)
    said = {key: re.sub(r"\{\w+\}", "…", (at_the_office if key in OF_THE_OFFICE else words)(key)) for key in KEYS}
    return {key: found for key, text in said.items() if (found := english_in(text, TO_BE_TYPED.get(key, "")))}


def test_no_text_has_an_english_word():
    assert leaks_in_the_catalogue(WORDS) == {}


def test_an_english_word_in_a_text_is_found(tmp_path):
    (tmp_path / "config/text").mkdir(parents=True)
    text = '[refusal]\nfuture = ["请加 anyway。", ""]\nalready-so = ["先记 `cancel K1 rout`。", ""]'
    (tmp_path / "config/text/refusals.toml").write_text(text, encoding="utf-8")
    found = leaks_in_the_catalogue(Catalogue("zh", STATION, Resources(tmp_path)))
    assert (found["refusal.future"], found["refusal.already-so"]) == (["anyway"], ["rout"])


def test_no_text_has_a_term_that_the_railway_uses_otherwise():
    assert {key: found for key in KEYS if (found := re.findall(NOT_OUR_TERMS, WORDS(key)))} == {}


def test_no_drill_has_an_english_word():
    for file in (SHIPPED / "config/drills").glob("*.toml"):
        drill = tomllib.loads(file.read_text(encoding="utf-8"))
        pairs = [drill["title"], drill["brief"], *(step["says"] for step in drill["steps"] if "says" in step)]
        assert [word for chinese, _ in pairs for word in english_in(chinese.replace("{siding}", ""))] == [], file.name


def _own_words(line, station):
    try:
        return texts_of(read_command(take_time(split(line))[1], station))
    except DeskError:
        return []


def _said_after(bench, outcome, words):
    yield from (text for _, text in describe(outcome, words))
    if outcome.entry:
        case = bench.desk.case(outcome.entry.at)
        yield from (words.say(alarm.text) for alarm in alarms(case))
        yield from (words.say(text) for _, text in compile_handover(case.state))
        yield from (words.spell(next_step(case, train).command) for train in case.state.trains.values())


def leaks_in_a_scenario(path, data):
    """In replies, alarms, next steps and the handover after each line, and in the books at the end."""
    said, given, last = set(), [], FIRST_DAY
    for bench, line, outcome in play(path, data):
        station, words = bench.setup.station, bench.words.in_language("zh")
        given += _own_words(line, station)
        # An error repeats what it could not read, and may list the neighbours' codes.
        echoed = [line, *(section.to for section in station.sections)] * bool(outcome.error)
        said.update(text for text in _said_after(bench, outcome, words) if english_in(text, *echoed))
        last = max(last, outcome.at.date()) if outcome.at else last
        reader = bench.desk.reader()
    for book in BOOKS.keys() - {"plan", "report"}:
        for row in reader.rows(book, FIRST_DAY, last):
            said.update(words.say(mark.text) for marks in row.cells.values() for mark in marks)
    return {text: found for text in said if (found := english_in(text, *given))}


@pytest.mark.parametrize("folder", sorted({path.parent.name for path in SCENARIOS}))
def test_no_english_word_comes_in_through_an_argument(folder, tmp_path):
    paths = [path for path in SCENARIOS if path.parent.name == folder]
    assert {path.stem: found for path in paths if (found := leaks_in_a_scenario(path, tmp_path / path.stem))} == {}


def test_an_english_argument_is_found(tmp_path, monkeypatch):
    path = tmp_path / "scenario.txt"
    lines = "# station: qingxi\n08:00 duty 甲\n08:01 place 41001 3\n08:02 train 41001 overlength"
    path.write_text(lines, encoding="utf-8")
    assert leaks_in_a_scenario(path, tmp_path / "sound") == {}
    monkeypatch.setitem(CHINESE, "overlength", ("overlength",))
    assert ["overlength"] in leaks_in_a_scenario(path, tmp_path / "leaky").values()


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("route-in K305 3", "不能办理接车进路："),
        ("arrive K305", "不能记录“到达”："),
        ("print 7", "不能打印："),
        ("correct 9 track=3 reason=误", "没有序号为 9 的记录"),
        ("order 1 close NW", "缺少“调度员”"),
        ("repaired 1", "缺少“销记人”"),
        ("phones 好", "可选：中断、恢复"),
        ("飞 K305", "没有“飞”这条指令"),
    ],
)
def test_a_reply_is_a_sentence_in_the_right_terms(bench, line, said):
    assert said in next(describe(bench.desk.submit(line), WORDS))[1]


@pytest.mark.parametrize(
    ("line", "chinese"),
    [
        ("order 1 close section=NW by=调度甲", "命令 1 封锁 调度员=调度甲 区间=南湾"),
        ("works-end 1 by=工长甲", "完工 1 施工负责人=工长甲"),
        ("issue K305 next=theirs", "填发 K305 下一列=对方"),
        ("train K305 class=works not=overlength,electric", "列车 K305 种类=路用 去掉=超长,电力"),
        ("train G1 control=ctcs3", "列车 G1 控车方式=CTCS-3级"),
    ],
)
def test_a_line_is_spelt_in_chinese_and_read_back(line, chinese):
    assert WORDS.respell(line) == chinese
    assert parse(chinese, STATION) == parse(line, STATION)


def test_a_correction_is_spelt_in_chinese():
    line = "correct 2 to=NW by=hand locked lit=no time=08:05 reason=clock"
    assert WORDS.respell(line) == "更正 2 至=南湾 方式=引导手信号 加锁 点灯=否 时刻=08:05 原因=对表"


def test_each_verb_says_whom_it_means_by_by():
    verbs = {verb.name for verb in VERBS.values() if any(field.name == "by" for field in verb.fields)}
    assert verbs == NAMES_IN_VERB["by"].keys()


@pytest.mark.parametrize(
    ("released", "plain"),
    [
        *((f"命令 1 封锁 南湾 {key}=甲", "order 1 close NW by=甲") for key in ("经办人", "调度员", "方式")),
        ("销记 1 经办人=甲", "repaired 1 by=甲"),
        ("接车进路 K1 3 经办人=引导信号", "route-in K1 3 by=calling-on"),
        ("返回 K1 改为=K2", "return K1 as=K2"),
        ("事故报告 内容=脱轨 故障原因=断轨", "incident text=脱轨 cause=断轨"),
        (
            "施工申请 南湾 单位=工务 负责人=甲 止=9:00 里程=K5",
            "works-request NW unit=工务 lead=甲 until=9:00 extent=K5",
        ),
        (
            "列车 K1 区间返回 补机区间返回 区间停车 区间岔线",
            "train K1 returns banker-returns stops-in-section to-branch",
        ),
        ("列车 K1 无线故障 监控故障 制动切除", "train K1 radio-failed monitor-failed brakes-cut"),
        ("列车 K1 越过出站信号 越过进路信号 种类=施工", "train K1 head-past-signal head-past-route-signal class=works"),
        ("列车 G1 三级列控", "train G1 control=ctcs3"),
        ("列车 G1 二级列控", "train G1 control=ctcs2"),
        ("列车 G1 监控装置", "train G1 control=lkj"),
        ("命令 1 特定行车 经办人=甲", "order 1 special-method by=甲"),
        ("故障 录音设备", "fault recorder"),
    ],
)
def test_a_released_spelling_is_still_read(released, plain):
    assert parse(released, STATION) == parse(plain, STATION)


def test_a_book_keeps_its_released_name_and_heading_for_programs(bench, tmp_path):
    bench.desk.submit("arrive K305")
    for name, out in (("被拒绝的命令", "book.csv"), ("被拒绝的指令", "book.pdf")):
        assert cli("export", name, "--date", DAY, "--out", tmp_path / out, data=bench.data).returncode == 0
    headings = next(csv.reader((tmp_path / "book.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert "命令" in headings
    assert "命令" not in pdf_pages(tmp_path / "book.pdf")[0]


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ('code = "QX', "的引号没有配对"),
        ("code = “QX”", "的值无效"),
        ('code ＝ "QX"', "缺少等号"),
        ('code = "QX"\ncode = "QX"', "的设置与前面重复"),
        ('code = "Q\\X"', "的反斜杠须写两个"),
        ("code = 5", "应是带引号的文字，现在是整数"),
        ('code = "QX"\nworks_window = 5', "应是方括号中的列表，现在是整数"),
    ],
)
def test_a_librarys_complaint_about_the_station_file_is_in_chinese(tmp_path, wrong, said):
    path = station_with(tmp_path, replace=('code = "QX"', wrong))
    with pytest.raises(DeskError) as failure:
        load_setup(path)
    text = WORDS.say(failure.value.message)
    assert said in text
    assert english_in(text, str(path), "station.code station.works_window") == []


@pytest.mark.parametrize(
    "name", ["ENOENT", "EACCES", "EISDIR", "ENOTDIR", "EEXIST", "ENOSPC", "EROFS", "EIO", "EINVAL"]
)
def test_the_systems_complaint_is_in_chinese(name):
    complaint = msg("error.cannot-read", file="甲", cause=os.strerror(getattr(errno, name)))
    assert english_in(WORDS.say(complaint)) == []
    assert WORDS.in_language("en").say(complaint).endswith(complaint.args["cause"])


def test_an_unknown_complaint_is_kept_and_an_officers_words_are_left_alone():
    assert WORDS("error.printer", cause="tray 2 jammed") == "打印机出错（tray 2 jammed）。"
    assert WORDS("caution.restriction", entry=1, text="Invalid value").endswith("Invalid value")


@pytest.mark.parametrize(
    ("name", "content"), [("甲.xlsx", b"PK\x03\x04x"), ("甲.json", b'{"a":'), ("甲.csv", '车次,到点\n"甲"乙'.encode())]
)
def test_a_broken_timetable_is_explained_in_chinese(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    done = cli("timetable", "import", name, "--lang", "zh", data=tmp_path / "data", cwd=tmp_path)
    assert (done.returncode, english_in(done.stderr, name)) == (2, [])


def _chinese_of(table):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if key in ("name", "setting", "look", "day", "night", "means", "title", "text") and isinstance(value, list):
            yield value[0]
        elif isinstance(value, dict | list):
            yield from _chinese_of(value)


def test_no_signal_or_explanation_has_an_english_word():
    files = [*SHIPPED.glob("config/signals-*.toml"), *SHIPPED.glob("config/articles*.toml")]
    texts = [text for file in files for text in _chinese_of(tomllib.loads(file.read_text(encoding="utf-8")))]
    assert len(texts) > 1000
    assert [text for text in texts if english_in(text)] == []
