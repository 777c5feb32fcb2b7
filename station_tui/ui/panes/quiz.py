"""The quiz at the screen: a question, what was right, and at the end the score."""

from itertools import count
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from station_tui.drill import score_sheet
from station_tui.drill.questions import MOST_CHOICES, Question
from station_tui.drill.quiz import Quiz
from station_tui.lookup.shown import look_line
from station_tui.railway.messages import Msg, msg
from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import wrap, wrapped
from station_tui.ui.panes.pane import EXPORT, Pane, key, scrolling
from station_tui.ui.session.requests import Perform
from station_tui.ui.session.session import Session

_WIDE_ZERO = ord("０")  # an input method may give full-width figures


class QuizPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            key(f"{n},{chr(_WIDE_ZERO + n)}", f"answer({n - 1})", "choose" if n == 1 else "", f"1-{MOST_CHOICES}")
            for n in range(1, MOST_CHOICES + 1)
        ),
        key("enter,space", "go_on", "next-step"),
        key(EXPORT, "save", "pdf"),
        *scrolling(),
    ]
    IS_WIDE = True

    def __init__(self, session: Session, quiz: Quiz, stands_alone: bool = False) -> None:
        super().__init__(session)
        self._quiz, self._stands_alone, self._body, self._note = quiz, stands_alone, Rows(), Text()
        self._answered: tuple[Question, int] | None = None  # it stays in view until Enter

    def compose(self) -> ComposeResult:
        yield self._body

    @property
    def _is_over(self) -> bool:
        return not (self._answered or self._quiz.question)

    @property
    def title(self) -> str:
        quiz, words = self._quiz, self.session.words
        if self._is_over:
            return words("quiz.sheet")
        if quiz.is_repeat and not self._answered:
            return words("quiz.again")
        return words("quiz.title", number=quiz.answered + (not self._answered), count=len(quiz.marks))

    def shown_keys(self) -> list[Binding]:
        idle = ("choose", "next-step") if self._is_over else ("pdf", "choose" if self._answered else "next-step")
        return [binding for binding in super().shown_keys() if binding.description not in idle]

    def draw(self) -> None:
        question, given = self._answered or (self._quiz.question, None)
        self._body.show(self._asking(question, given) if question else wrapped(self._score(), self.room.width))

    def _asking(self, question: Question, given: int | None) -> list[Text]:
        session, width = self.session, self.room.width
        words, palette = session.words, session.palette
        looks = [look_line(question.look, words, session.in_ascii)] if question.look else []
        page = [Text(), Text(words.say(question.setting), "bold"), *looks, Text(words.say(question.asks)), Text()]
        rows = wrapped(page, width, indent=0)
        for index, choice in enumerate(question.choices):
            style = "" if given is None else f"bold {palette.good}" if index == question.right else palette.dim
            rows += wrap(Text(f"{'>' if index == given else ' '} {index + 1}  {words.say(choice)}", style), width, 5)
        if given is None:
            return rows
        is_right = given == question.right
        verdict = words("quiz.right") if is_right else words("quiz.wrong", number=question.right + 1)
        page = [Text(), Text(verdict, palette.tone("done" if is_right else "refused")), Text(words.say(question.why))]
        return rows + wrapped(page, width, indent=0)

    def _score(self) -> list[Text]:
        words, palette = self.session.words, self.session.palette
        score, *rest = score_sheet.summary(self._quiz, words)
        page = [Text(score, f"bold {palette.accent}"), *map(Text, rest), self._note]
        for question, *details in score_sheet.missed(self._quiz, words):
            page += [Text(question, f"bold {palette.danger}"), *(Text(f"  {detail}") for detail in details)]
        return page

    def action_answer(self, choice: int) -> None:
        if not self._answered and (question := self._quiz.question) and choice < len(question.choices):
            self._quiz.answer(choice)
            self._answered = None if self._quiz.exam else (question, choice)

    def action_go_on(self) -> None:
        self._answered = None
        self._body.scroll_to_line(0)

    def action_move(self, step: int) -> None:
        self._body.scroll_by(step)

    def action_close(self) -> None:
        self.session.ask(Perform("quit")) if self._stands_alone else super().action_close()

    def action_save(self) -> None:
        if not self._is_over:  # the sheet has the answers
            return
        session, quiz = self.session, self._quiz
        names = (Path(f"quiz-{quiz.seed}{f'-{n}' * (n > 1)}.pdf").absolute() for n in count(1))
        path = next(path for path in names if not path.exists())

        def saved(_: None, failure: Msg | None) -> None:
            said = session.words.say(failure or msg("cli.exported", file=str(path)))
            self._note = Text(said, session.palette.tone("refused" if failure else "done"))

        session.in_background(lambda: score_sheet.save(quiz, session.words, path), saved)
