"""The dispatcher's screen and demo."""

import sys
from datetime import timedelta
from threading import Event

import pytest
from english import english_in
from helpers import pdf_pages
from line_bench import Office, at_the_screen
from pseudo_terminal import Terminal, needs_a_pty

from station_tui.commands.registry import VERBS_AT
from station_tui.dispatcher.demo.lesson import Lesson
from station_tui.dispatcher.demo.practice import practice_line
from station_tui.dispatcher.figures.punctuality import Count
from station_tui.dispatcher.screen import planning
from station_tui.dispatcher.screen.actions import ACTIONS
from station_tui.dispatcher.stage.ranks import Rank
from station_tui.guidance.outcome_text import describe
from station_tui.settings.catalogue import Catalogue


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path) as office:
        yield office


def test_every_action_verb_and_figure_has_its_words_and_no_name_is_taken_twice(office):
    verbs = VERBS_AT["dispatcher"].values()
    keys = [key for name in ACTIONS for key in (f"action.{name}", f"manual.action-{name}")]
    keys += [f"help.{verb.name}" for verb in verbs] + [f"figure.{c}" for c in Count] + [f"line.rank-{r}" for r in Rank]
    assert [key for key in keys if not office.words.has(key)] == []
    names = [name for a in ACTIONS.values() for name in {a.name, a.pinyin, a.chinese}]
    names += [name for verb in verbs for name in set(verb.spellings)]
    assert {name for name in names if names.count(name) > 1} == set()


def test_an_order_is_written_by_form_seen_in_full_and_given_by_telephone(office):
    @at_the_screen(office.desk, size=(80, 24))
    async def _(dispatcher):
        await dispatcher.press("f2", "c", "l", "down", "right", "right")
        assert "乙站至丙站间区间封锁" in await dispatcher.look()
        await dispatcher.press("enter")
        assert "To: 乙站、丙站" in await dispatcher.look()
        assert not office.desk.state.orders
        await dispatcher.press("space", "f7")
        assert "Not signed: 乙, 丙" in await dispatcher.look()
        await dispatcher.press("enter")
        await dispatcher.fill("值班乙")
        await dispatcher.press("enter", "space")
        assert [order.waiting for order in office.desk.state.orders.values()] == [["C"]]


def test_a_typed_order_waits_for_the_key(office):
    @at_the_screen(office.desk)
    async def _(dispatcher):
        await dispatcher.type("send close section=A-B")
        await dispatcher.press("enter", "escape")
        assert not office.desk.state.orders
        await dispatcher.press("enter", "space")
        assert "╳╳╳" in await dispatcher.look()


def test_a_meet_is_turned_round_from_the_list_and_the_plan_issued(office):
    @at_the_screen(office.desk)
    async def _(dispatcher):
        await dispatcher.press("f4")
        assert "丙: K1 meets K2" in await dispatcher.look()
        await dispatcher.press("f9", "enter")
        assert dispatcher.app.board.bar.value == "pin K1 C before=K2"
        await dispatcher.press("space")
        assert "K2+" in await dispatcher.look()
        await dispatcher.press("f9", "f2", "space")
        assert "J1" in await dispatcher.look()


def test_the_desk_works_on_while_a_plan_is_made(office, monkeypatch):
    release, make = Event(), planning.plans_apart
    monkeypatch.setattr(planning, "plans_apart", lambda *given: release.wait(20) and make(*given))

    @at_the_screen(office.desk)
    async def _(dispatcher):
        await dispatcher.type("replan")
        await dispatcher.type("report K2 D depart=07:59")
        assert office.desk.state.stage.reports
        assert dispatcher.app.session.planning.progress().key == "line.planning"
        release.set()
        assert "3 trains" in await dispatcher.look()


def test_a_calculator_has_a_form_and_its_answer_and_the_graph_are_exported(office):
    @at_the_screen(office.desk, size=(80, 24))
    async def _(dispatcher):
        await dispatcher.type("form turnaround")
        for value in ("2026", "747", "1058"):
            await dispatcher.fill(value)
            await dispatcher.press("down")
        await dispatcher.press("enter")
        assert "1.12" in await dispatcher.look()
        await dispatcher.press("f4")
        await dispatcher.idle()
        await dispatcher.press("ctrl+y", "f4")
        await dispatcher.idle()
        texts = sorted("".join(pdf_pages(file)) for file in office.desk.folder.exports.iterdir())
        assert sorted(("1.12" in text, "21001" in text) for text in texts) == [(False, True), (True, False)]


def test_every_pane_opens_in_chinese_on_a_small_screen(office):
    office.at("08:25").do("report K1 A depart=08:15\nsend close section=C-D\nlate K2 5\nrank K1 emu\nreplan")
    pinyin = [each.pinyin for each in (*ACTIONS.values(), *VERBS_AT["dispatcher"].values())]

    @at_the_screen(office.desk, "zh", (80, 24))
    async def _(dispatcher):
        for key in ("f1", "f2", "f5", "f6", "f7", "f8", "f9", "ctrl+y", "ctrl+o", "ctrl+l"):
            await dispatcher.press(key)
            assert dispatcher.app.board.pane
            assert english_in(await dispatcher.look(), *pinyin) == [], key
            await dispatcher.press("escape")


@pytest.mark.parametrize("has_ortools", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_demo_leads_through_a_delay_a_plan_and_a_closure(monkeypatch, has_ortools):
    if not has_ortools:
        for name in ["ortools", *(name for name in sys.modules if name.startswith("ortools."))]:
            monkeypatch.setitem(sys.modules, name, None)
    with practice_line() as practice:
        desk, lesson, typed = practice.desk, Lesson(practice), []
        words, opens = Catalogue("en", desk.station), practice.clock()
        practice.clock.change(paused=True)
        monkeypatch.setattr(desk.survey, "rules", type(desk.survey.rules)(seconds=int(has_ortools)))
        while not lesson.is_over:
            assert practice.clock() < opens + timedelta(hours=2), typed
            practice.catch_up()
            desk.sync(practice.folder, 0)
            desk.line.refresh()
            if line := lesson.step().line:
                outcome = desk.submit(line)
                assert outcome.ok, list(describe(outcome, words))
                lesson.notice(outcome)
                typed.append(" ".join(line.split()[: 1 + line.startswith("send")]))
            else:
                practice.clock.change(to=practice.clock() + timedelta(minutes=2))
        assert typed == [
            "late",
            "replan",
            "issue-plan",
            "send close",
            "phoned",
            "replan",
            "issue-plan",
            "send open",
            "phoned",
        ]
        first, closure, _, opening = desk.state.orders.values()
        assert (first.signed, closure.signed, opening.waiting) == (["LW", "BS", "SL"], ["SL", "YT"], [])
        planned = {each.train: each for each in practice.stations.desks["BS"].state.plan.values()}
        assert planned["K303"].arrives > planned["K303"].due_arrives
        stops = [s for j in desk.survey.around(desk.state, practice.clock()).traffic.journeys for s in j.stops]
        terms = closure.letter.terms
        assert not [s for s in stops if s.station == "YT" and s.departed and terms.start <= s.departed < terms.until]
        assert not any(each.folder.log.exists() for each in (desk, *practice.stations.desks.values()))


@needs_a_pty
@pytest.mark.slow
def test_the_demo_in_a_terminal():
    with Terminal("dispatcher", "demo", "--lang", "en") as terminal:
        for cue in ("engine has failed", "upsets the meets", "green lines", "Works want", "云台 has no desk: read"):
            terminal.expect(cue)
            terminal.send("\r")
            terminal.expect("Press Space to confirm")
            terminal.send(" ")
        terminal.expect("around the closure")
        assert terminal.quit() == 0
