"""`--help` and usage errors, in both languages."""

import os
import subprocess
import sys

import pytest
import typer
from english import english_in
from helpers import cli, station_with
from rich.cells import cell_len

from station_tui.cli.app import app
from station_tui.cli.running import commands, run
from station_tui.settings.catalogue import Catalogue

COMMANDS = dict(commands(typer.main.get_command(app)))
TO_BE_TYPED = " ".join([*COMMANDS, "zh en white green red"])


def without_help(tree):
    has, missing = Catalogue("zh").has, []
    for path, command in tree.items():
        missing += [path] * (not has(f"option.{path or 'station-tui'}"))
        names = [max(parameter.opts, key=len) for parameter in command.params]
        missing += [
            f"{path} {name}" for name in names if not has(f"option.{path} {name}") and not has(f"option.{name}")
        ]
    return missing


@pytest.fixture
def said(monkeypatch, capsys):
    def say(line):
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setattr(sys, "argv", ["station-tui", *line.split()])
        return run(app, line.split()), "".join(capsys.readouterr())

    return say


def test_every_subcommand_flag_and_argument_has_its_help():
    assert without_help(COMMANDS) == [], "add these to config/text/options.toml"


def test_one_without_help_is_found():
    def polish(thing: str, hard: bool = False): ...

    (other := typer.Typer(add_completion=False)).command()(polish)
    found = without_help({"polish": typer.main.get_command(other)})
    assert found == ["polish", "polish thing", "polish --hard"]


@pytest.mark.parametrize("path", COMMANDS)
def test_help_is_in_one_language_and_fits(said, path):
    (_, chinese), (code, english) = said(f"--lang zh {path} --help"), said(f"--lang=en {path} -h")
    assert (code, chinese[:3], english[:6]) == (0, "用法：", "Usage:")
    assert english_in(chinese, TO_BE_TYPED) == []
    assert "。" not in english
    assert max(map(cell_len, (chinese + english).splitlines())) < 80
    assert all(flag in chinese for each in COMMANDS[path].params for flag in each.opts if flag.startswith("-"))


@pytest.mark.parametrize(
    ("line", "chinese", "english"),
    [
        ("导出", "没有子命令“导出”", "No such command"),
        ("export", "缺少“簿册”", "BOOK is missing"),
        ("recover", "缺少“--by”", "--by is missing"),
        ("verify 甲", "多写了参数：甲", "extra argument"),
        ("run - --jsn", "没有选项 --jsn。是不是", "No such option"),
        ("run - --data", "须写一个值", "requires an argument"),
        ("run - --json=1", "不带值", "does not take a value"),
        ("drill --seed 甲", "“--seed”应是整数", "valid int"),
        ("drill --speed 0", "“--speed”", "invalid value for --speed"),
        ("test-page 蓝", "“纸色”不能是", "is not one of"),
    ],
)
def test_a_usage_error_is_in_the_chosen_language(said, line, chinese, english):
    code, text = said(f"--lang zh {line}")
    assert (code, chinese in text, english_in(text, TO_BE_TYPED)) == (2, True, []), text
    assert english in said(f"--lang en {line}")[1]


def test_the_language_is_the_flags_else_the_stations_else_the_locales(tmp_path):
    chinese = station_with(tmp_path, replace=('code = "QX"', 'code = "QX"\nlanguage = "zh"'))
    assert cli("run", "--help", station=chinese).stdout.startswith("用法")
    assert cli("run", "--help", "--lang", "en", station=chinese).stdout.startswith("Usage")
    assert cli("run", "--help", station=tmp_path / "absent.toml").stdout.startswith("Usage")
    assert cli("--help", station=None, env=os.environ | {"LC_ALL": "zh_CN.UTF-8"}).stdout.startswith("用法")


def test_a_subcommand_that_runs_loads_no_help():
    program = "import atexit, sys, station_tui.cli as c; atexit.register(lambda: print(*sys.modules)); c.main()"
    loaded = subprocess.run([sys.executable, "-c", program, "--version"], capture_output=True, text=True).stdout.split()
    assert ("station_tui.cli.running" in loaded, "station_tui.cli.help" in loaded) == (True, False)
