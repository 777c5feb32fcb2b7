"""The look-up and the quiz. Neither is loaded until it is asked for."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from station_tui.railway.messages import DeskError, msg
from station_tui.ui.session.requests import LookUp, Show
from station_tui.ui.session.session import Session

if TYPE_CHECKING:
    from station_tui.drill.quiz import Quiz
    from station_tui.lookup.library import Library

_libraries: "WeakKeyDictionary[Session, Library]" = WeakKeyDictionary()
_quizzes: "WeakKeyDictionary[Session, Quiz]" = WeakKeyDictionary()  # a train may interrupt one at any time


def lookup(session: Session, arguments: list[str]) -> None:
    if session.hints:
        session.ask(LookUp(" ".join(arguments)))
    else:
        session.tell("plain", msg("drill.no-hints"))


def library_of(session: Session) -> "Library":
    """Kept once it is whole. Until then each look-up tries the station's own texts again."""
    from station_tui.lookup.library import Library

    if session not in _libraries or _libraries[session].problems:
        _libraries[session] = Library(session.desk.setup)
    return _libraries[session]


def quiz(session: Session, arguments: list[str]) -> None:
    """`[SEED]`. Without one, a quiz that was left goes on."""
    from station_tui.drill.quiz import Quiz, QuizPractice
    from station_tui.ui.panes.quiz import QuizPane

    if isinstance(session.practice, QuizPractice):
        session.ask(Show(QuizPane(session, session.practice.quiz, stands_alone=True)))
        return
    if not session.hints:
        session.tell("plain", msg("drill.no-hints"))
        return
    seed = next((int(word) for word in arguments if word.isdecimal() and len(word) < 10), None)
    try:
        if seed is not None or session not in _quizzes or _quizzes[session].question is None:
            _quizzes[session] = Quiz(session.desk.setup, seed)
    except DeskError as error:
        session.tell("refused", error.message)
    else:
        session.ask(Show(QuizPane(session, _quizzes[session])))
