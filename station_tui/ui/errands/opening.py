"""Actions that open a pane."""

from collections.abc import Callable
from functools import partial

from rich.text import Text

from station_tui.books.layout import BOOKS
from station_tui.commands.parser import find_verb
from station_tui.guidance.checklists import Checklist, Situations, can_arise, load_emergencies, load_situations
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.rulebooks import Rulebook
from station_tui.railway.time import read_date
from station_tui.rules.next_step import next_verb
from station_tui.settings.resources import Resources
from station_tui.ui.panes.pages import NumberedPicker, Page, Picker
from station_tui.ui.pictures.help import help_paragraphs, verb_label, verbs_by_group
from station_tui.ui.session.checking import begun
from station_tui.ui.session.requests import OpenForm, Show
from station_tui.ui.session.session import Session


def help_page(session: Session, arguments: list[str]) -> None:
    session.ask(
        Show(Page(session, session.words("action.help"), partial(help_paragraphs, session), " ".join(arguments)))
    )


def status(session: Session, arguments: list[str]) -> None:
    from station_tui.ui.panes.status import StatusPage

    session.ask(Show(StatusPage(session, " ".join(arguments))))


def slip(session: Session, arguments: list[str]) -> None:
    serial = arguments[0].upper().rjust(6, "0") if arguments else next(reversed(session.desk.state.papers), "")
    if not session.show_slip(serial):
        session.tell("refused", msg("refusal.no-such-slip", serial=serial or "-"))


def receive(session: Session, _: list[str]) -> None:
    session.ask(OpenForm("accept"))


def send(session: Session, _: list[str]) -> None:
    """The picked train's next step toward leaving, else a new train."""
    case = session.desk.view()
    train = case.state.find(session.at_cursor or "")
    if not session.hints:
        form(session, [])
    elif train and not train.departed:
        verb = next_verb(case, train)
        early = verb in ("coming", "route-in", "arrive") and not train.outbound
        session.ask(OpenForm("offer" if early else verb, {"train": train.number}))
    else:
        session.ask(OpenForm("place"))


def form(session: Session, arguments: list[str]) -> None:
    verbs = {verb.name: verb for verb in verbs_by_group()}

    def chosen(name: str) -> None:
        is_about_it = verbs[name].fields[0].name == "train" and name not in ("accept", "place")
        session.ask(OpenForm(name, {"train": session.at_cursor} if is_about_it and session.at_cursor else {}))

    if arguments and (verb := find_verb(arguments[0])):
        chosen(verb.name)
    else:
        off = session.desk.station.rulebook.verbs_off
        options = {name: verb_label(session, verb) for name, verb in verbs.items() if name not in off}
        session.ask(Show(Picker(session, session.words("action.form"), options, chosen)))


def book(session: Session, arguments: list[str], name: str) -> None:
    """`[BOOK] [DAY] [WORDS]`; only the key for the other books takes a book's name."""
    from station_tui.books.request import find_book
    from station_tui.ui.panes.books import BooksPane

    day, search, takes_a_name = session.desk.today(), [], name == "equipment"
    for argument in arguments:
        if takes_a_name and (named := find_book(session.words, argument) or "") in BOOKS:
            name = named
        elif dated := read_date(argument):
            day = dated
        else:
            search.append(argument)
    session.ask(Show(BooksPane(session, name, day, " ".join(search))))


def graph(session: Session, arguments: list[str]) -> None:
    from station_tui.ui.panes.graph import GraphPane

    session.ask(Show(GraphPane(session, next(filter(None, map(read_date, arguments)), session.day_in_view))))


def failure(session: Session, _: list[str]) -> None:
    while session.checklist and session.checklist.current is None:
        session.keep_checklist(session.checklist.interrupted)
    if session.checklist:
        _show_checklist(session, session.checklist)
    else:
        _choose_checklist(session, load_situations, Picker, "screen.what-failed")


def emergencies(session: Session, _: list[str]) -> None:
    _choose_checklist(session, load_emergencies, NumberedPicker, "screen.what-happened")


def _show_checklist(session: Session, checklist: Checklist) -> None:
    from station_tui.ui.panes.checklist import ChecklistPane

    session.ask(Show(ChecklistPane(session, checklist)))


def _choose_checklist(
    session: Session, load: Callable[[Resources, Rulebook], Situations], picker: type[Picker], title: str
) -> None:
    desk, words = session.desk, session.words
    if not session.hints:
        session.tell("plain", msg("drill.no-hints"))
        return
    try:
        situations = load(desk.setup.resources, desk.station.rulebook)
    except DeskError as error:
        session.tell("refused", error.message)
        return

    def chosen(name: str) -> None:
        checklist = session.checklist
        if not (checklist and checklist.name == name and checklist.current is not None):
            session.keep_checklist(checklist := begun(Checklist(name, situations[name]), checklist))
        _show_checklist(session, checklist)

    options = {name: Text(words(f"situation.{name}")) for name in situations if can_arise(name, desk.station)}
    session.ask(Show(picker(session, words(title), options, chosen)))
