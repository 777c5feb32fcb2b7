"""Actions that open a pane."""

from functools import partial

from rich.text import Text

from station_tui.books.layout import BOOKS
from station_tui.commands.parser import find_verb
from station_tui.guidance.checklists import Checklist, can_arise, load_situations
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.time import read_date
from station_tui.rules.next_step import next_verb
from station_tui.ui.panes.pages import Page, Picker
from station_tui.ui.pictures.help import help_paragraphs, verb_label, verbs_by_group
from station_tui.ui.session.requests import OpenForm, Show
from station_tui.ui.session.session import Session


def help_page(session: Session, arguments: list[str]) -> None:
    session.ask(
        Show(Page(session, session.words("action.help"), partial(help_paragraphs, session), " ".join(arguments)))
    )


def messages(session: Session, arguments: list[str]) -> None:
    def paragraphs() -> list[Text]:
        said = (reply.texts(session.words) for reply in reversed(session.replies))
        return [Text(text, session.palette.tone(tone)) for texts in said for tone, text in texts]

    session.ask(Show(Page(session, session.words("action.messages"), paragraphs, " ".join(arguments))))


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
    from station_tui.ui.panes.checklist import ChecklistPane

    desk, words = session.desk, session.words
    if not session.hints:
        session.tell("plain", msg("drill.no-hints"))
        return
    if session.checklist and session.checklist.current is not None:
        session.ask(Show(ChecklistPane(session, session.checklist)))
        return
    session.keep_checklist(None)
    try:
        situations = load_situations(desk.setup.resources, desk.station.rulebook)
    except DeskError as error:
        session.tell("refused", error.message)
        return

    def chosen(name: str) -> None:
        session.keep_checklist(checklist := Checklist(name, situations[name]))
        session.ask(Show(ChecklistPane(session, checklist)))

    options = {name: Text(words(f"situation.{name}")) for name in situations if can_arise(name, desk.station)}
    session.ask(Show(Picker(session, words("screen.what-failed"), options, chosen)))
