"""One sitting of the quiz. A question that is missed comes back until it is right; only the first answer scores."""

import os
from collections.abc import Iterator
from itertools import islice
from random import Random

from msgspec import Struct
from msgspec.structs import replace

from station_tui.desk import Desk
from station_tui.drill.authority import authority_questions
from station_tui.drill.practice import Guidance, Practice
from station_tui.drill.questions import Question, among, signal_questions
from station_tui.lookup.signals import load_signals
from station_tui.outcome import Outcome
from station_tui.railway.messages import msg
from station_tui.rules.case import Case
from station_tui.settings.station_file import Setup
from station_tui.sync.call import Call

SIGNALS, AUTHORITIES = 14, 6
BACK_AFTER = 3  # other questions


class Mark(Struct):
    question: Question
    first: int | None = None  # the choice that was made the first time
    tries: int = 0

    @property
    def is_right(self) -> bool:
        return self.first == self.question.right


class Quiz:
    def __init__(self, setup: Setup, seed: int | None = None, exam: bool = False) -> None:
        self.setup, self.exam = setup, exam
        self.seed = int.from_bytes(os.urandom(2)) if seed is None else seed
        self._random = Random(self.seed)
        self.marks = [Mark(question) for question in self._draw()]
        self._random.shuffle(self.marks)
        self._waiting = [(mark, mark.question) for mark in self.marks]

    def _draw(self) -> Iterator[Question]:
        resources, book = self.setup.resources, self.setup.station.rulebook.name
        yield from islice(signal_questions(list(load_signals(resources).values()), book, self._random), SIGNALS)
        yield from islice(authority_questions(resources, book, self._random), AUTHORITIES)

    @property
    def question(self) -> Question | None:
        return self._waiting[0][1] if self._waiting else None

    @property
    def is_repeat(self) -> bool:
        return bool(self._waiting and self._waiting[0][0].tries)

    @property
    def answered(self) -> int:
        return sum(mark.tries > 0 for mark in self.marks)

    @property
    def right(self) -> int:
        return sum(mark.is_right for mark in self.marks)

    @property
    def score(self) -> int:
        return round(100 * self.right / max(len(self.marks), 1))

    def answer(self, choice: int) -> None:
        mark, question = self._waiting.pop(0)
        mark.first, mark.tries = mark.first if mark.tries else choice, mark.tries + 1
        if choice != question.right and not self.exam:
            self._waiting.insert(BACK_AFTER, (mark, self._reordered(question)))

    def _reordered(self, question: Question) -> Question:
        """So that it is the answer that is remembered, and not its number."""
        wrong = list(question.choices)
        choices, right = among(wrong.pop(question.right), wrong, self._random)
        return replace(question, choices=choices, right=right)


class QuizPractice(Practice):
    """The quiz by itself, over an empty practice desk."""

    opens_with = "quiz"

    def __init__(self, desk: Desk, quiz: Quiz) -> None:
        super().__init__(desk)
        self.quiz, self.hints = quiz, not quiz.exam

    def notice(self, outcome: Outcome) -> None:
        """No line is part of it."""

    def calls(self, case: Case) -> list[Call]:
        return []

    def guidance(self, case: Case) -> Guidance:
        return Guidance(msg("quiz.go-back"))
