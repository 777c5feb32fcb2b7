"""How a quiz went, in words and as a PDF."""

from pathlib import Path

from station_tui.desk import beijing_now
from station_tui.drill.debrief import write_sheet
from station_tui.drill.questions import Question
from station_tui.drill.quiz import Mark, Quiz
from station_tui.lookup.shown import parts_of
from station_tui.railway.messages import msg
from station_tui.settings.catalogue import Catalogue

_COLUMNS = ("number", "question", "given", "right", "result")


def summary(quiz: Quiz, words: Catalogue) -> list[str]:
    mode = msg("drill.exam" if quiz.exam else "drill.learning")
    return [
        words("quiz.score", score=quiz.score, right=quiz.right, count=len(quiz.marks)),
        words("quiz.sitting", answered=quiz.answered, mode=mode, seed=quiz.seed),
    ]


def asked(question: Question, words: Catalogue) -> str:
    return "  ".join(words.say(text) for text in (question.setting, question.look and question.look.said) if text)


def missed(quiz: Quiz, words: Catalogue) -> list[list[str]]:
    """For each: the question, then what was answered, what is right and why."""
    return [
        [
            asked(mark.question, words),
            words("quiz.corrected", given=_given(mark, words), right=mark.question.choices[mark.question.right]),
            words.say(mark.question.why),
        ]
        for mark in quiz.marks
        if mark.tries and not mark.is_right
    ]


def _given(mark: Mark, words: Catalogue) -> str:
    return "-" if mark.first is None else words.say(mark.question.choices[mark.first])


def _row(mark: Mark, words: Catalogue) -> dict[str, object]:
    question = mark.question
    result = "unanswered" if not mark.tries else "right" if mark.is_right else "wrong"
    return {
        "question": words.say(question.setting),
        "lamps": [parts_of(lamp) for lamp in question.look.lamps] if question.look else [],
        "look": words.say(question.look.said if question.look else question.asks),
        "given": _given(mark, words),
        "right": words.say(question.choices[question.right]),
        "why": "" if mark.is_right else words.say(question.why),
        "result": words(f"quiz.result-{result}"),
    }


def save(quiz: Quiz, words: Catalogue, path: Path) -> None:
    content = {
        "title": words("quiz.sheet"),
        "period": f"{beijing_now():%Y-%m-%d}",
        "size_mm": (210, 297),
        "font_pt": 9,
        "summary": summary(quiz, words),
        "labels": [words(f"quiz.column-{name}") for name in _COLUMNS],
        "rows": [_row(mark, words) for mark in quiz.marks],
    }
    write_sheet(quiz.setup, words, "quiz.typ", content, path)
