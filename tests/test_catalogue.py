import re
import tomllib

import pytest
from helpers import ROOT, setup_of

from station_tui.books.layout import BOOKS
from station_tui.commands.registry import VERBS, VERBS_AT
from station_tui.dispatcher import desk  # noqa: F401 (it registers its verbs)
from station_tui.guidance.checklists import load_situations
from station_tui.railway.rulebooks import RULEBOOKS
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import SHIPPED, Resources
from station_tui.ui.actions import ACTIONS

TEXTS = {
    f"{area}.{name}": pair
    for file in (SHIPPED / "config/text").glob("*.toml")
    for area, texts in tomllib.loads(file.read_text(encoding="utf-8")).items()
    for name, pair in texts.items()
}
SOURCE = "\n".join(file.read_text(encoding="utf-8") for file in (ROOT / "station_tui").rglob("*.py"))
WORDS = Catalogue("en", setup_of().station)


def test_both_languages_take_the_same_arguments():
    differing = {
        key for key, (zh, en) in TEXTS.items() if set(re.findall(r"{\w+}", zh)) != set(re.findall(r"{\w+}", en))
    }
    assert {key for key in differing if not key.startswith("library.")} == {"cell.either", "outcome.refused"}


def test_every_key_in_the_source_has_its_text():
    areas = "|".join({key.partition(".")[0] for key in TEXTS})
    keys = {key for key in re.findall(rf'"((?:{areas})\.[a-z][\w-]*)"', SOURCE) if not key.endswith(".typ")}
    keys -= {"line.toml", "line.jsonl", "line.name", "line.stations", "line.numbers"}  # files, and settings in one
    for function, area in (
        ("refuse", "refusal"),
        ("Impossible", "refusal"),
        ("caution", "caution"),
        ("DeskError", "error"),
    ):
        keys |= {f"{area}.{name}" for name in re.findall(rf'\b{function}\(\s*"([\w-]+)"', SOURCE)}
    keys |= {f"import.{name}" for name in re.findall(r'BadRow\("([\w-]+)"', SOURCE)}
    keys |= {f"help.{name}" for name in VERBS} | {f"book.{name}" for name in BOOKS}
    keys |= {key for name in ACTIONS for key in (f"action.{name}", f"manual.action-{name}")}
    for name, items in (pair for book in RULEBOOKS.values() for pair in load_situations(Resources(), book).items()):
        keys |= {f"situation.{name}", *(f"situation.{item.text}" for item in items)}
    assert {key for key in keys if not WORDS.has(key)} == set()


@pytest.mark.parametrize("index", [0, 1], ids=["zh", "en"])
def test_every_command_that_a_text_names_exists(index):
    named = {verb for pair in TEXTS.values() for verb in re.findall(r"`([a-z-]+)[^`]*`", pair[index])}
    assert named <= {name for verbs in VERBS_AT.values() for name in verbs}


def test_checklists_name_real_verbs():
    items = [item for items in load_situations(Resources()).values() for item in items]
    assert {verb for item in items if item.command for verb in item.command.split()[0].split("|")} <= VERBS.keys()


def test_braces_and_backticks_in_an_argument_stay_text():
    assert "{train}`arrive`" in WORDS.in_language("zh")("caution.restriction", entry=1, text="{train}`arrive`")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("offer 41001 to=NW", "「始发 41001 股道=…」"),
        ("correct 1 track=3", "写法：更正 序号 项目=新值… 原因=…"),
        ("route-in 41001 3 bye=1", "[方式=…]"),
        ("2515 arrive 41001", "“2515”"),
        ("0801 arive 41001", "arive"),
    ],
)
def test_advice_in_chinese_spells_its_commands_in_chinese(bench, line, said):
    outcome = bench.desk.submit(line)
    assert said in bench.words.in_language("zh").say(outcome.error or outcome.refusals[0].text)
    assert outcome.cautions == []


def test_the_way_of_calling_on_is_not_named_as_a_person(bench):
    spelt = bench.words.in_language("zh").respell("route-in 41001 3 by=hand")
    assert spelt == "接车进路 41001 股道=3 方式=引导手信号"
    assert bench.words.respell(spelt) == "route-in 41001 track=3 by=hand"
