"""The bytes that a keyboard and an input method send."""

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
        terminal.expect("[K305 accepted]")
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
