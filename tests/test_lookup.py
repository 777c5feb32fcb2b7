"""The look-up. What each query should find is model-labelled, from the rulebook's text."""

import ast
import json
import re
import subprocess
import sys
from collections import Counter
from functools import cache

import pytest
from helpers import ROOT, Bench, at_the_desk, cli, setup_of, station_with
from hypothesis import given
from hypothesis import strategies as st

from station_tui.drill.drill_file import drill_paths, load_drill
from station_tui.guidance.checklists import load_situations
from station_tui.lookup.articles import FILES, book_cited, load_explanations
from station_tui.lookup.library import Library
from station_tui.lookup.own_copy import LARGEST_FILE, read_passages
from station_tui.lookup.pairs import either
from station_tui.lookup.shown import dots
from station_tui.lookup.signals import load_signals
from station_tui.lookup.spelling import read_numeral, syllables
from station_tui.railway.articles import HighSpeed, Metro
from station_tui.railway.messages import DeskError
from station_tui.railway.rulebooks import RULEBOOKS
from station_tui.rules.checks import RULES_OF
from station_tui.rules.gate.endings import ENDINGS
from station_tui.rules.gate.exceptions import EXCEPTIONS
from station_tui.rules.lines import METHOD_ARTICLE
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import load_setup
from station_tui.store.layouts import as_recorded

ZH, EN = Catalogue("zh"), Catalogue("en")
SIGNALS = load_signals(Resources())
IN_BOTH = pytest.mark.parametrize("words", [ZH, EN], ids=["zh", "en"])
OWN_TEXT = """某规程（普速铁路部分）
第一章 总则
第1条 甲种办法。
第327条  间隔照本站的表，
第1条第2款不适用。
[bold]紫色气球[/bold]\x1b[31m不得入站。
附件1
表样
本部分为高速铁路部分，其余见普速铁路部分。
第一条 乙种办法。
第三百二十七条 另一部分的条文。
"""


@cache
def library(station=None):
    return Library(setup_of(station) if station else None)


def with_text(folder, text=OWN_TEXT, encoding="utf-8", name="qingxi"):
    path = station_with(folder, '[lookup]\ntexts = ["规章.txt"]', name=name)
    (folder / "规章.txt").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("typed", "article", "title"),
    [
        *((typed, "415", "侧向进站停车") for typed in (
            "进站 双黄", "进站双黄", "两个黄灯", "进站信号机显示两个黄色灯光是什么意思", "进站　２黄", "jz sh", "JZSH",
            "jz 双黄", "jinzhan shuanghuang", "home two yellows", "home signal double yellow", "home 2 yellow lights",
        )),
        *((typed, "461", "警报信号") for typed in ("一长三短", "1长3短声", "ycsd", "one long three short")),
        *((typed, "327", "发车间隔") for typed in (
            "第327条", "327", "327条", "第三百二十七条", "第 327 条", "Art. 327", "电话中断 间隔",
        )),
        ("绿黄", "415", "次一架"), ("一绿一黄 接近", "424", "一个黄灯"), ("黄闪黄", "415", "18号"),
        ("红白", "416", "引导"),
        ("出站 双绿", "417", "次要线路"), ("调车 蓝灯", "426", "禁止"), ("dc ld", "426", "禁止"),
        ("机车 红黄灯", "435", "及时停车"), ("两长一短", "462", "取消"), ("3道 手信号", "442", "三道"),
        ("展开的红色信号旗", "440", "停车"), ("火灾怎么办", "370", "火灾"), ("green permit", "315", "绿色许可证"),
        ("高铁 336", "336", "确认列车"), ("4.3", "4.3", "调度命令"),
    ],
)  # fmt: skip
def test_an_officers_words_find_the_entry_first(typed, article, title):
    best = library().find(typed)[0]
    assert (best.article, title in ZH.say(best.title)) == (article, True), ZH.say(best.title)


@pytest.mark.parametrize("typed", ["", "进站 紫灯", "五长五短", "第9999条", "vvvv", "[bold]"])
def test_what_is_not_there_is_not_found(typed):
    assert library().find(typed) == []


def test_a_code_does_not_find_its_reverse():
    assert {ZH.say(entry.looks[0].text).split()[0] for entry in library().find("二长一短")} == {"二长一短声"}


@IN_BOTH
def test_each_signal_is_found_first_by_its_name_and_by_its_appearance(words):
    entries = iter(entry for entry in library().entries if entry.kind == "signal")
    missed = []
    for signal in SIGNALS.values():
        for aspect in signal.shows:
            entry = next(entries)
            for text in (either(aspect.name), *(look.text for look in aspect.looks())):
                typed = f"{words.say(signal.in_its_setting)} {words.say(text)}"
                missed += [typed] * (library().find(typed)[:1] != [entry])
    assert missed == []


@IN_BOTH
def test_each_explanation_and_checklist_is_found_by_its_title(words):
    for entry in (entry for entry in library().entries if entry.kind != "signal"):
        assert entry in library().find(words.say(entry.title))[:6], words.say(entry.title)


def test_each_aspect_is_found_by_the_initials_of_its_name():
    entries = (entry for entry in library().entries if entry.kind == "signal")
    for entry, aspect in zip(entries, (aspect for signal in SIGNALS.values() for aspect in signal.shows), strict=True):
        assert entry in library().find("".join(syllable[0] for syllable in syllables(aspect.name[0]))), aspect.name


def test_the_tables_have_as_many_rows_as_the_articles():
    rows = Counter(signal.article for signal in SIGNALS.values() for _ in signal.shows)
    counted = {415: 12, 417: 15, 419: 9, 430: 4, 435: 24, 439: 9, 441: 6, 444: 3, 448: 29, 461: 13, 462: 29}
    assert {article: rows[article] for article in counted} == counted


def test_every_article_from_300_to_462_answers_to_its_number():
    for number in range(300, 463):
        best = library().find(f"第{number}条")[0]
        assert (best.article, best.book) == (str(number), "conventional")


@IN_BOTH
def test_every_lamp_and_count_has_its_words(words):
    said = [words.say(text) for entry in library().entries for text in (*entry.names, *entry.text, entry.title)]
    assert [text for text in said if re.search(r"(lookup|situation)\.[a-z]|[{}]", text)] == []


def numbers_in(node, file):
    if isinstance(node, ast.IfExp):
        return [*numbers_in(node.body, file), *numbers_in(node.orelse, file)]
    if isinstance(node, ast.Name):
        values = [
            each.value for each in file if isinstance(each, ast.Assign) and ast.unparse(each.targets[0]) == node.id
        ]
        return [number for value in values for number in numbers_in(value, [])]
    return [node.value] if isinstance(node, ast.Constant) and type(node.value) is int else []


def named_in_the_rules():
    """Each article that is written into a refusal or a caution, or as another rulebook's."""
    for file in (ROOT / "station_tui/rules").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
        for call in (node for node in nodes if isinstance(node, ast.Call)):
            name = getattr(call.func, "id", "")
            if name == "Metro":
                yield Metro(*map(ast.literal_eval, call.args))
            elif name == "HighSpeed":
                yield from map(HighSpeed, numbers_in(call.args[0], nodes))
            elif name in ("refuse", "advise", "Impossible") and call.args[1:]:
                yield from numbers_in(call.args[1], nodes)


def test_every_article_that_can_be_cited_has_its_explanation():
    shared = [
        *named_in_the_rules(),
        *METHOD_ARTICLE.values(),
        *(row.article for row in (*ENDINGS.values(), *EXCEPTIONS)),
    ]
    books = {int: "conventional", HighSpeed: "high-speed", Metro: "metro"}
    cited = {(books[type(article)], str(article)) for article in filter(None, shared)}
    drills = [load_drill(path) for path in drill_paths(Resources()).values()]
    for name, rulebook in RULEBOOKS.items():
        own = [article for rule in RULES_OF[name] for article in rule.articles]
        own = [article for article in own if books[type(article)] in ("conventional", name)]
        own += [*rulebook.verbs_off.values(), *rulebook.articles.values()]
        own += [step.article for drill in drills if name in drill.rulebooks for step in drill.steps]
        numbers = [rulebook.cite(article) for article in own]
        numbers += [item.article for items in load_situations(Resources(), rulebook).values() for item in items]
        cited |= {(book_cited(number, name), number) for number in filter(None, numbers)}
    assert len(cited) > 100
    assert cited - {(entry.book, entry.article) for entry in library().entries if entry.kind != "checklist"} == set()


def test_chinese_texts_have_no_english_words():
    texts = [
        text[0]
        for book in FILES
        for each in load_explanations(Resources(), book).values()
        for text in (each.title, each.text)
    ]
    texts += [
        ZH.say(text) for entry in library().entries if entry.kind == "signal" for text in (entry.title, *entry.text)
    ]
    assert {word for text in texts for word in re.findall("[a-z]+", text)} == {"km", "h"}


@pytest.mark.parametrize(
    ("station", "article", "title"),
    [("qingxi", "336", "动车组司机的职责"), ("yunling", "336", "确认列车"), ("huxin", "336", "动车组司机的职责"),
     ("huxin", "3.4", "运营结束后的施工")],
)  # fmt: skip
def test_a_number_means_the_article_of_the_stations_own_rulebook(station, article, title):
    assert [ZH.say(entry.title) for entry in library(station).cited([article])] == [title]
    assert ZH.say(library(station).find(article)[0].title) == title


def test_a_station_adds_a_checklist_and_rewords_an_explanation(tmp_path):
    path = station_with(tmp_path)
    (tmp_path / "config").mkdir()
    (tmp_path / "config/articles.toml").write_text('[327]\ntitle = ["甲", "A"]\ntext = ["乙", "B"]', encoding="utf-8")
    (tmp_path / "config/checklists.toml").write_text('goats = [{ text = "depart", article = "" }]', encoding="utf-8")
    own = Library(load_setup(path))
    assert EN.say(own.find("327")[0].text[0]) == "B"
    assert [entry.kind for entry in own.find("goats")] == ["checklist"]


@given(st.text(max_size=30) | st.text("第条一二三十百两黄灯长短0123456789²٣ .§art", max_size=12))
def test_any_text_can_be_looked_up(typed):
    found = library().find(typed)
    assert len({id(entry) for entry in found}) == len(found)


def test_lamps_are_coloured_and_have_a_shape_in_ascii():
    lamps = ("yellow-flashing", "green/yellow", "yellow-2")
    assert (dots(lamps, False).plain, dots(lamps, True).plain) == ("●* ◖◗ ●2 ", "O* () O2 ")
    assert [span.style.split()[0] for span in dots(lamps, False).spans] == ["#ffff00", "#00ff00", "#ffff00", "#ffff00"]


# A station's own texts


@pytest.mark.parametrize(
    ("text", "number"), [("十", 10), ("十五", 15), ("三百零五", 305), ("三百一十", 310), ("三二七", 327)]
)
def test_chinese_numerals(text, number):
    assert read_numeral(text) == number


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gb18030", "utf-16"])
def test_a_text_is_cut_into_parts_and_articles(tmp_path, encoding):
    with_text(tmp_path, OWN_TEXT.replace("\n", "\r\n"), encoding)
    articles = [each for each in read_passages(tmp_path / "规章.txt") if each.article]
    assert [(each.part, each.book, each.article, len(each.lines)) for each in articles] == [
        (1, "conventional", 1, 1), (1, "conventional", 327, 3), (2, "high-speed", 1, 1), (2, "high-speed", 327, 1),
    ]  # fmt: skip


@pytest.mark.parametrize(("station", "line"), [("qingxi", "间隔照本站的表"), ("yunling", "另一部分的条文")])
def test_the_article_itself_comes_from_the_stations_part(tmp_path, station, line):
    own = Library(load_setup(with_text(tmp_path, name=station)))
    assert line in next(entry for entry in own.find("第327条") if entry.kind == "copy").text[0]
    assert [line in entry.text[0] for entry in own.cited(["327"]) if entry.kind == "copy"] == [True]


def test_words_are_found_in_an_own_text_and_stay_text(tmp_path):
    done = cli("lookup", "气球", station=with_text(tmp_path))
    assert "Art. 327" in done.stdout
    assert "[bold]紫色气球[/bold] [31m不得入站" in done.stdout
    assert "表样" in cli("lookup", "表样", station=with_text(tmp_path)).stdout


@pytest.mark.parametrize(
    "content", [None, b"x" * (LARGEST_FILE + 1), b"\x81\x20\xff"], ids=["missing", "large", "binary"]
)
def test_a_text_that_cannot_be_read_is_named_and_the_rest_still_works(tmp_path, content):
    path = with_text(tmp_path)
    (tmp_path / "规章.txt").write_bytes(content) if content else (tmp_path / "规章.txt").unlink()
    done = cli("lookup", "327", station=path)
    assert (done.returncode, "规章.txt" in done.stderr, "13 minutes" in done.stdout) == (2, True, True)


def test_the_setting_is_neither_recorded_nor_published(tmp_path):
    assert as_recorded(load_setup(with_text(tmp_path)).station) == as_recorded(setup_of().station)
    with pytest.raises(DeskError):
        load_setup(station_with(tmp_path, '[lookup]\ntexts = ["a\\u0000"]'))


# The subcommand and the screen


def test_the_subcommand_needs_no_station_and_writes_nothing(tmp_path):
    done = cli("lookup", "进站", "双黄", "--json", "--lang", "zh", station=None, data=tmp_path / "data")
    best = json.loads(done.stdout)["results"][0]
    assert (done.returncode, best["article"], best["lamps"]) == (0, "415", ["yellow", "yellow"])
    assert ("进站" in best["title"], "两个黄灯" in best["text"]) == (True, True)
    assert list(tmp_path.iterdir()) == []
    assert json.loads(cli("lookup", "vvvv", "--json").stdout) == {"results": []}


def test_a_long_answer_is_cut_unless_all_is_asked_for():
    short, whole = (cli("lookup", "conventional", "419", *flags).stdout for flags in ((), ("--all",)))
    assert (short.count("Art. 419  "), whole.count("Art. 419  "), "● ● one green, one yellow" in whole) == (8, 9, True)


def test_the_desk_starts_without_it():
    program = "import sys, station_tui.ui.app; print([m for m in sys.modules if 'lookup' in m or 'anyascii' in m])"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip() == "[]"


@pytest.mark.parametrize(
    ("language", "hint", "said"), [("zh", "^F 看条文说明", "五种不准发"), ("en", "^F explains", "Five kinds")]
)
def test_one_key_explains_a_refusal(bench, language, hint, said):
    bench.do("place 41001 3\ntrain 41001 radio-failed\nphones down")

    @at_the_desk(bench, language)
    async def _(officer):
        assert hint not in await officer.look()
        await officer.type("offer 41001 NW")
        assert hint in re.sub(r"\s+", " ", await officer.look())
        await officer.press("ctrl+f")
        assert said in await officer.look()
        await officer.press("escape")
        assert officer.app.board.pane is None


def test_the_key_explains_an_offered_step_that_would_be_refused(bench):
    bench.do("place 41001 3\ntrain 41001 radio-failed\nphones down")

    @at_the_desk(bench)
    async def _(officer):
        officer.app.board.dialogue.offer("offer 41001 to=NW")
        await officer.press("alt+c")
        assert "Five kinds" in await officer.look()


def test_the_pane_searches_as_one_types_and_leaves_a_form_as_it_was(bench):
    @at_the_desk(bench, "zh")
    async def _(officer):
        await officer.press("f2", *"21001", "ctrl+f", *"ycsd")
        assert "发现线路上有危及行车的地方" in await officer.look()
        await officer.press("down", "enter")
        assert "八道" in await officer.look()
        await officer.press("ctrl+f", "escape", "escape")
        assert "21001" in await officer.look()
        await officer.press("escape")
        await officer.type("查阅 进站 双黄")
        assert "● ● 两个黄灯" in await officer.look()


def test_at_the_desk_a_missing_text_is_named_and_then_tried_again(tmp_path):
    setup = load_setup(with_text(tmp_path))
    (tmp_path / "规章.txt").rename(tmp_path / "away")
    with Bench(tmp_path / "data", setup) as bench:

        @at_the_desk(bench, size=(200, 50))
        async def _(officer):
            await officer.type("lookup 气球")
            assert "Cannot read" in await officer.look()
            (tmp_path / "away").rename(tmp_path / "规章.txt")
            await officer.press("escape")
            await officer.type("lookup 气球")
            assert "[bold]紫色气球[/bold]" in await officer.look()
