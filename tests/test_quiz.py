"""The quiz. The answers that the desk should give are model-labelled, from the rulebook's text."""

from random import Random

import pytest
from helpers import at_the_desk, cli, pdf_pages, setup_of
from msgspec.structs import replace

from station_tui.drill import score_sheet
from station_tui.drill.authority import load_quiz_situations, play, station_of
from station_tui.drill.questions import about_a_signal, askable
from station_tui.drill.quiz import BACK_AFTER, Quiz, QuizPractice
from station_tui.lookup.pairs import either
from station_tui.lookup.signals import load_signals
from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources

ZH, EN = Catalogue("zh"), Catalogue("en")
SITUATIONS = load_quiz_situations(Resources())
SIGNALS = load_signals(Resources())
EXPECTED = {
    "signal": "automatic automatic-monitor wrong-line-reversible automatic-phones-down semi semi-head-past "
    "high-speed-lkj",
    "green-permit": "automatic-exit-failed automatic-no-exit-signal automatic-head-past automatic-route-signal",
    "path-ticket": "automatic-block-failed wrong-line-by-telephone semi-block-failed semi-exit-failed",
    "red-permit": "automatic-all-down phones-down-first",
    "route-notice": "semi-route-signal",
    "order": "rescue works-train high-speed-telephone high-speed-lit-exit-failed high-speed-rescue",
    "own-order": "rescue-no-dispatcher",
    "none": "wrong-line-no-order:235 semi-no-order-yet:311 semi-occupied:319 phones-down-second:325 "
    "phones-down-radio:328 closed:374 high-speed-exit-failed:279 high-speed-block-signal:375 high-speed-no-contact:384",
}


def wrong(question):
    return (question.right + 1) % len(question.choices)


def test_the_desk_answers_each_situation_as_the_rulebook_does():
    played = {name: play(situation, station_of(situation)) for name, situation in SITUATIONS.items()}
    given = {
        (authority, f"{name}:{article}" if authority == "none" else name)
        for name, (authority, _, article) in played.items()
    }
    assert given == {(authority, name) for authority, names in EXPECTED.items() for name in names.split()}


def test_the_answer_is_the_gates(overlook):
    situation = SITUATIONS["closed"]
    refused = play(situation, setup_of())
    overlook("Closure")
    assert play(situation, setup_of()) != refused


def test_a_situation_that_cannot_be_set_up_is_an_error_and_no_answer():
    for change in ({"before": ("depart 21001",)}, {"offer": "ofer 21001"}, {"offer": "phones down"}):
        with pytest.raises(DeskError):
            play(replace(SITUATIONS["semi"], **change), setup_of())


def test_a_signal_question_names_its_setting_and_has_one_right_choice():
    asked = [(signal, *pair) for signal in SIGNALS.values() for pair in askable(signal)]
    assert len(asked) > 250
    for signal, aspect, look in asked:
        question = about_a_signal(signal, aspect, look, "conventional", Random(1))
        for words in (ZH, EN):
            setting, choices = words.say(question.setting), [words.say(choice) for choice in question.choices]
            fitting = {
                words.say(either(other.name))
                for same in SIGNALS.values()
                if words.say(same.in_its_setting) == setting
                for other in same.shows
                if words.say(look.said) in [words.say(each.said) for each in other.looks()]
            }
            assert [choice for choice in choices if choice in fitting] == [choices[question.right]]
            assert len(set(choices)) == len(choices) > 1


def test_a_look_with_two_meanings_is_not_asked():
    signal = SIGNALS["distant"]
    twin = replace(signal.shows[0], name=("别的", "other"))
    assert [aspect for aspect, _ in askable(replace(signal, shows=(*signal.shows, twin)))] == [signal.shows[1]]


def test_a_seed_gives_the_same_quiz_and_a_station_its_own_rulebook():
    first, again, other = (Quiz(setup_of(), seed).marks for seed in (7, 7, 8))
    assert first == again != other
    for marks, of_high_speed in ((first, 0), (Quiz(setup_of("yunling"), 7).marks, 6)):
        assert (len(marks), sum("高速铁路" in ZH.say(mark.question.setting) for mark in marks)) == (20, of_high_speed)


@pytest.mark.parametrize(("exam", "times"), [(False, 3), (True, 1)])
def test_a_missed_question_comes_back_until_it_is_right_but_not_in_an_exam(exam, times):
    quiz = Quiz(setup_of(), 7, exam)
    hard, places, count = quiz.question, [], 0
    while question := quiz.question:
        is_hard = (question.setting, question.look) == (hard.setting, hard.look)
        places += [count] * is_hard
        assert not is_hard or question.choices[question.right] == hard.choices[hard.right]
        quiz.answer(wrong(question) if is_hard and len(places) < 3 else question.right)
        count += 1
    assert (places, quiz.score) == ([turn * (BACK_AFTER + 1) for turn in range(times)], 95)


def test_the_score_sheet_has_each_question_and_what_was_missed(tmp_path):
    quiz = Quiz(setup_of(), 7)
    quiz.answer(wrong(missed := quiz.question))
    quiz.answer(quiz.question.right)
    score_sheet.save(quiz, ZH, tmp_path / "sheet.pdf")
    text = "".join(pdf_pages(tmp_path / "sheet.pdf"))
    assert ("5分" in text, "种子7" in text, text.count("未答"), "教员" in text) == (True, True, 18, True)
    assert "".join(ZH.say(missed.why).split()) in text


def test_a_quiz_at_the_real_desk_can_be_left_and_records_nothing(bench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    twin, before = Quiz(setup_of(), 7), {file: file.stat().st_size for file in bench.data.rglob("*")}

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("quiz 7")
        await officer.press("enter", "f4", str(wrong(twin.question) + 1), "1")
        assert f"Wrong: it is {twin.question.right + 1}" in await officer.look()
        twin.answer(wrong(twin.question))
        await officer.press("escape")
        await officer.type("quiz")
        assert "Quiz 2/20" in await officer.look()
        while twin.question:
            await officer.press("１２３４"[twin.question.right], "enter")
            twin.answer(twin.question.right)
        assert "95 points" in await officer.look()
        await officer.press("f4")
        await officer.idle()

    assert [file.name for file in tmp_path.glob("*.pdf")] == ["quiz-7.pdf"]
    assert {file: file.stat().st_size for file in bench.data.rglob("*")} == before


def test_an_exam_shows_no_answer_and_no_look_up(bench):
    @at_the_desk(bench, practice=QuizPractice(bench.desk, Quiz(setup_of(), 7, exam=True)))
    async def _(officer):
        await officer.look()
        await officer.press("1", "ctrl+f")
        assert "Quiz 2/20" in await officer.look()
        assert len(officer.app.board.panes) == 1


def test_the_subcommand_prints_the_answers_and_leaves_the_data_alone(tmp_path):
    done = cli("drill", "quiz", "--seed", 7, "--answers", data=tmp_path / "data")
    rights = [int(line.split()[0]) - 1 for line in done.stdout.splitlines()[1::2]]
    assert rights == [mark.question.right for mark in Quiz(setup_of(), 7).marks]
    assert list(tmp_path.iterdir()) == []
