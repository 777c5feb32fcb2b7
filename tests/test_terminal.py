"""The bytes that a keyboard and an input method send."""

import re
import unicodedata

import pytest
from helpers import station_path
from pseudo_terminal import Terminal, needs_a_pty

pytestmark = needs_a_pty


def test_typing_ahead_an_input_method_and_a_resize(tmp_path):
    with Terminal("--station", station_path("qingxi"), "--data", tmp_path, "--lang", "zh") as terminal:
        terminal.expect("无人接班")
        terminal.until(lambda: (terminal.screen.cursor.y, terminal.screen.cursor.x) == (22, 3))
        terminal.send(
            "接班 值班甲乙丙丁戊己庚\rty K3x\x7f05 DL\rsf 41001 3\r\x1b[A\r\r\r\r js K305 text=[K123]备注[/]完\r"
        )
        terminal.expect("#5")
        terminal.expect("[K123]备注[/]完")
        terminal.expect("值班甲乙丙丁戊己庚")
        terminal.resize(160, 45)
        terminal.until(lambda: "F1 帮助" in terminal.lines()[44])
        terminal.until(lambda: (terminal.screen.cursor.y, terminal.screen.cursor.x) == (43, 3))
        terminal.send("\x1b[15~")
        terminal.expect("行车日志")
        assert terminal.quit() == 0
    (journal,) = (tmp_path / "journal").iterdir()
    assert journal.read_bytes().count(b'"command":"coming K305"') == 1


def test_the_demo_opens_on_duty_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "scratch").mkdir()
    with Terminal("demo", "--data", tmp_path / "real", TMPDIR=str(tmp_path / "scratch")) as terminal:
        terminal.expect("东岭 offers K305")
        terminal.send("\r ")
        terminal.expect("[K305 accepted >]")
        assert terminal.quit() == 0
    assert [path.name for path in tmp_path.rglob("*")] == ["scratch"]


def test_keys_typed_ahead_through_forms_land_in_their_own_fields(tmp_path):
    with Terminal("--station", station_path("qingxi"), "--data", tmp_path, "--lang", "en") as terminal:
        terminal.expect("no one on duty")
        terminal.send("\r值班甲\r\x0fworks-request\r工务车间\t工长丙\x7f甲\x1b[B2099-01-01 10:00\tn\r ")
        terminal.expect("#2")
        assert terminal.quit() == 0
    (journal,) = (tmp_path / "journal").iterdir()
    assert "works-request unit=工务车间 lead=工长甲 until=" in journal.read_text(encoding="utf-8")


def test_gbk_from_the_keyboard_is_refused_and_the_screen_lives(tmp_path):
    with Terminal("--station", station_path("qingxi"), "--data", tmp_path, "--lang", "en") as terminal:
        terminal.expect("no one on duty")
        terminal.send("duty 值班甲\r", "gbk")
        terminal.expect("not UTF-8")
        terminal.send("\x15duty A\r")
        terminal.expect("#1")
        assert terminal.quit() == 0


def desk_in(tmp_path, language="en", **terminal):
    return Terminal("--station", station_path("qingxi"), "--data", tmp_path, "--lang", language, **terminal)


@pytest.mark.parametrize("are_wide", [True, False])
def test_a_terminal_with_wide_lines_gets_none(tmp_path, are_wide):
    with desk_in(tmp_path, "zh", columns=160, lines=45, lines_are_wide=are_wide) as terminal:
        terminal.expect("无人接班")
        terminal.send("duty 甲\rorder 1 telephone-block NW by=乙\rplace 21001 3\raccept 41002 NW\r")
        terminal.expect("1号，")
        terminal.expect("#4 ")
        ambiguous = {each for each in "".join(terminal.lines()) if unicodedata.east_asian_width(each) == "A"}
        assert bool(ambiguous) != are_wide, ambiguous
        assert terminal.quit() == 0


@pytest.mark.parametrize(
    ("settings", "allowed"), [({"NO_COLOR": "1"}, r"39|49"), ({"TERM": "xterm"}, r"(3|4|9|10)[0-79]")], ids=str
)
def test_only_the_colours_that_there_are_get_used(tmp_path, settings, allowed):
    with desk_in(tmp_path, **settings) as terminal:
        terminal.expect("no one on duty")
        terminal.send("duty A\rplace 21001 3\r")
        terminal.expect(">21001")
        y = next(y for y, line in enumerate(terminal.lines()) if ">21001" in line)
        picked, heading = (terminal.screen.buffer[row][20] for row in (y, y - 1))
        assert (picked.reverse, picked.bg) != (heading.reverse, heading.bg)
        assert "━[21001 stands]━" in "".join(terminal.lines())
        codes = {code for run in re.findall(rb"\x1b\[([\d;]+)m", terminal.output) for code in run.decode().split(";")}
        assert [code for code in codes if not re.fullmatch(rf"\d|{allowed}", code)] == []
        assert terminal.quit() == 0


def test_the_second_keys_work_and_are_shown_where_the_terminal_keeps_f1(tmp_path):
    with desk_in(tmp_path, XDG_CURRENT_DESKTOP="Deepin", columns=120, lines=35) as terminal:
        terminal.expect("Alt+W Help")
        for key, shown in {"w": "How it works", "i": "─ accept ─", "o": "─ place ─", "r": "Alt+O export"}.items():
            terminal.send(f"\x1b{key}")
            terminal.expect(shown)
        terminal.send("\x1bo")
        terminal.expect("Excel workbook")
        assert "Type to search" in "".join(terminal.lines())
        assert terminal.quit() == 0


def test_a_real_click_picks_a_train(tmp_path):
    with desk_in(tmp_path) as terminal:
        terminal.expect("no one on duty")
        terminal.send("duty A\rplace 21001 3\rplace 21003 4\r")
        terminal.expect(">21003")
        y, line = next((y, line) for y, line in enumerate(terminal.lines()) if "[21001" in line)
        terminal.send("".join(f"\x1b[<0;{line.index('21001') + 1};{y + 1}{end}" for end in "Mm"))
        terminal.expect(">21001")
        assert terminal.quit() == 0
