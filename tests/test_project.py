"""The docs and the package, as a newcomer meets them."""

import ast
import json
import os
import re
import runpy
import subprocess
import sys
import zipfile

import pytest
from helpers import ROOT, TO_THE_TICKET, Bench, pdf_pages, setup_of

from station_tui.commands.parser import read_command, take_time
from station_tui.commands.tokens import split
from station_tui.reference import PAGES, article_status
from station_tui.rules.coverage import ARTICLES, NOT_THE_OFFICERS
from station_tui.ui.actions import ACTIONS

DOCS = [*sorted(ROOT.glob("README*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = {
    f"{page.name}-{index}": block
    for page in DOCS
    for index, block in enumerate(re.findall(r"```desk ?(\w*)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
}


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == PAGES[name](), "python -m station_tui.reference docs"


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_in_the_docs_are_accepted(tmp_path, name):
    station, lines = EXAMPLES[name]
    with Bench(tmp_path, setup_of(station or "qingxi")) as bench:
        assert bench.do("duty 值班甲\n" + lines).ok


def links_of(page):
    """Each as the file and the heading that it leads to."""
    found = re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', page.read_text(encoding="utf-8"))
    return [((page.parent / file).resolve() if file else page, heading) for file, heading in found]


def headings_of(page):
    found = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in found}


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    assert [file for file, _ in links_of(page) if not file.exists()] == []
    assert [(file, heading) for file, heading in links_of(page) if heading and heading not in headings_of(file)] == []


def test_each_index_has_every_page_of_its_language():
    pages = {page.resolve() for page in (ROOT / "docs").glob("*/*.md")}
    chinese = {page for page in pages if page.name.endswith(".zh.md")}
    untranslated = {page for page in pages - chinese if page.with_suffix(".zh.md") not in chinese}
    for index, wanted in (("README.md", pages - chinese), ("README.zh.md", chinese | untranslated)):
        assert wanted - {file for file, _ in links_of(ROOT / "docs" / index)} == set(), index


def test_pages_that_the_code_names_exist():
    files = [
        file
        for folder in ("config", "station_tui", "tools")
        for file in (ROOT / folder).rglob("*")
        if file.suffix in (".py", ".toml", ".typ")
    ]
    named = {page for file in files for page in re.findall(r"docs/[\w/.-]+\.md", file.read_text(encoding="utf-8"))}
    assert named
    assert {page for page in named if not (ROOT / page).exists()} == set()


def test_each_article_of_the_officers_is_checked_or_shown_at_its_step():
    assert {article for article in ARTICLES if article_status(article)[0].startswith("outside")} == {*NOT_THE_OFFICERS}
    assert article_status(304) == ("reminder", "prompt `engine-road`")


def test_the_core_reads_no_clock():
    core = [
        file
        for name in ("railway", "commands", "working", "rules")
        for file in (ROOT / "station_tui" / name).rglob("*.py")
    ]
    calls = [
        node.func for file in core for node in ast.walk(ast.parse(file.read_bytes())) if isinstance(node, ast.Call)
    ]
    assert {getattr(call, "attr", getattr(call, "id", "")) for call in calls} & {
        "now",
        "today",
        "utcnow",
        "open",
    } == set()


def test_the_wheel_prints_a_ticket_from_any_folder(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    station = tmp_path / "site/station_tui/shipped/config/stations/qingxi.toml"
    program = (
        "import station_tui.settings.resources as r, station_tui.cli as c; assert 'site' in r.SHIPPED.parts; c.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, "run", "-", "--json", "--station", station, "--data", "data"],
        input=f"duty 值班甲{TO_THE_TICKET}issue 41001".encode(),
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        check=True,
    )
    assert "路票" in pdf_pages(json.loads(done.stdout.splitlines()[-1])["slips"][0]["file"])[0]


def test_the_key_card_has_every_key_and_its_commands_read_alike_in_both_languages():
    card, setup = (ROOT / "docs/officer/key-card.md").read_text(encoding="utf-8"), setup_of("qingxi")
    for action in (action for action in ACTIONS.values() if action.keys and not action.in_drill):
        assert f"| {', '.join(action.keys.title().split())} | `{action.pinyin}` `{action.name}` |" in card
    pairs = re.findall(r"^\| `(.*?)` \| `(.*?)` \|", card, re.MULTILINE)
    assert pairs
    for pair in pairs:
        chinese, english = (read_command(take_time(split(line))[1], setup.station) for line in pair)
        assert type(chinese) is type(english)
    assert len(pdf_pages(ROOT / "docs/officer/key-card.pdf")) == 1


def test_an_import_circle_is_found_even_inside_a_function(tmp_path, monkeypatch):
    pytest.importorskip("grimp", reason="needs the lint extra")
    circle = runpy.run_path(str(ROOT / "tools/circles.py"))["circle"]
    (package := tmp_path / "ring").mkdir()
    for name, text in {"__init__": "", "a": "import ring.b", "b": "def f():\n    import ring.a"}.items():
        (package / f"{name}.py").write_text(text, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    assert set(circle("ring")) == {"ring.a", "ring.b"}


def test_one_file_alone_leans_on_what_textual_keeps_private():
    from textual.app import App
    from textual.screen import Screen
    from textual.widgets import Input

    theirs = {name for each in (App(), Screen(), Input()) for name in dir(each) if re.fullmatch("_[a-z].*", name)}
    leaning = set()
    for file in (ROOT / "station_tui/ui").rglob("*.py"):
        tree = ast.parse(file.read_bytes())
        for widget in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef) and node.bases):
            names = {getattr(node, "attr", getattr(node, "name", None)) for node in ast.walk(widget)}
            leaning |= {(file.name, name) for name in names & theirs}
        modules = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
        leaning |= {(file.name, name) for name in modules if re.match(r"textual\.(_|drivers)", name)}
    assert {file for file, _ in leaning} == {"internals.py"}, leaning
