"""What each key, and its typed name, opens. Screens are imported when first needed, to keep the start quick."""

from typing import TYPE_CHECKING

from rich.text import Text

from station_tui.books.layout import BOOKS
from station_tui.checklists import Checklist, can_arise, load_situations
from station_tui.commands.parser import find_verb
from station_tui.messages import DeskError, msg
from station_tui.railway.time import read_date
from station_tui.rules.next_step import next_verb
from station_tui.ui.actions import ACTIONS
from station_tui.ui.diagram import Diagram
from station_tui.ui.palette import DAY, NIGHT

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp


def perform(host: "DeskApp", action: str, arguments: list[str]) -> None:
    match action:
        case _ if ACTIONS[action].in_drill:
            _in_drill(host, action, arguments)
        case "failure" if not host.hints:
            host.tell("plain", msg("drill.no-hints"))
        case "send" if not host.hints:
            _form(host, [])
        case "quit":
            host.exit()
        case "silence":
            host.alarm_bell.silence()
        case "theme":
            host.use_palette(DAY if host.palette is NIGHT else NIGHT)
        case "language":
            host.words = host.words.in_language("en" if host.words.language == "zh" else "zh")
        case "export":
            from station_tui.ui.exporting import export_book

            export_book(host, arguments)
        case "paper-kit" | "test-page":
            from station_tui.ui.paper_pages import make_pages

            make_pages(host, action, arguments)
        case "slip":
            serial = arguments[0].upper().rjust(6, "0") if arguments else next(reversed(host.desk.state.papers), "")
            if not host.show_slip(serial):
                host.tell("refused", msg("refusal.no-such-slip", serial=serial or "-"))
        case "receive" | "send":
            _train_form(host, action)
        case "form":
            _form(host, arguments)
        case "journal" | "records" | "orders" | "books" | "day-plan":
            _book(host, action, arguments)
        case "graph":
            _graph(host, arguments)
        case "direction":
            host.main.direction = "down" if not host.main.direction else "up" if host.main.direction == "down" else None
        case "import":
            from station_tui.ui.import_page import start_import

            start_import(host, arguments)
        case "failure":
            _failure(host)
        case _:
            _page(host, action, " ".join(arguments))


def _in_drill(host: "DeskApp", action: str, arguments: list[str]) -> None:
    if host.drill is None:
        host.tell("plain", msg("drill.only-in-a-drill"))
        return
    from station_tui.ui import drill_pages

    drill_pages.perform(host, host.drill, action, arguments)


def _page(host: "DeskApp", action: str, search: str) -> None:
    from station_tui.ui.help_text import help_paragraphs
    from station_tui.ui.pages import Page

    def messages() -> list[Text]:
        said = (reply.texts(host.words) for reply in reversed(host.replies))
        return [Text(text, host.palette.tone(tone)) for texts in said for tone, text in texts]

    def status() -> list[Text]:
        case = host.desk.view()
        diagram = Diagram(case, host.words, host.palette)
        notes = [alarm.text for alarm in host.alarms(case)] + diagram.in_force()
        return [*diagram.lines(host.size.width - 5), Text(), *(Text(host.words.say(note)) for note in notes)]

    paragraphs = {"messages": messages, "status": status}.get(action, lambda: help_paragraphs(host))
    host.open_over_desk(Page(host.words(f"action.{action}"), paragraphs, search))


def _train_form(host: "DeskApp", action: str) -> None:
    """A new train to receive; or the chosen train's next step toward leaving, else a new train to send."""
    item = host.main.item
    if action == "receive":
        host.open_form("accept")
    elif item and item.train and not item.train.departed:
        verb = next_verb(host.desk.view(), item.train)
        early = verb in ("coming", "route-in", "arrive") and not item.train.outbound
        host.open_form("offer" if early else verb, {"train": item.train.number})
    else:
        host.open_form("place")


def _form(host: "DeskApp", arguments: list[str]) -> None:
    from station_tui.ui.help_text import verb_label, verbs_by_group
    from station_tui.ui.pages import Picker

    def chosen(name: str | None) -> None:
        if name:
            host.open_form(name, about_chosen_train=True)

    if arguments and (verb := find_verb(arguments[0])):
        chosen(verb.name)
    else:
        off = host.desk.station.rulebook.verbs_off
        options = {verb.name: verb_label(host, verb) for verb in verbs_by_group() if verb.name not in off}
        host.open_over_desk(Picker(host.words("action.form"), options), chosen)


def _book(host: "DeskApp", action: str, arguments: list[str]) -> None:
    from station_tui.books.request import find_book
    from station_tui.ui.books_screen import BooksScreen

    book = {"books": "equipment", "day-plan": "plan"}.get(action, action)
    day = host.desk.today()
    search = []
    for argument in arguments:
        if action == "books" and (named := find_book(host.words, argument) or "") in BOOKS:
            book = named
        elif dated := read_date(argument):
            day = dated
        else:
            search.append(argument)
    host.open_over_desk(BooksScreen(book, day, " ".join(search)))


def _graph(host: "DeskApp", arguments: list[str]) -> None:
    from station_tui.ui.picture_screen import PictureScreen

    today = host.desk.today()
    day = next(filter(None, map(read_date, arguments)), getattr(host.screen, "day", today))
    host.open_over_desk(PictureScreen("graph", host.desk.reader().day(day)))


def _failure(host: "DeskApp") -> None:
    from station_tui.ui.checklist_screen import ChecklistScreen
    from station_tui.ui.pages import Picker

    if host.checklist and host.checklist.current is not None:
        host.open_over_desk(ChecklistScreen(host.checklist))
        return
    host.checklist = None
    try:
        situations = load_situations(host.desk.setup.resources, host.desk.station.rulebook)
    except DeskError as error:
        host.tell("refused", error.message)
        return

    def chosen(name: str | None) -> None:
        if name:
            host.checklist = Checklist(name, situations[name])
            host.open_over_desk(ChecklistScreen(host.checklist))

    options = {name: Text(host.words(f"situation.{name}")) for name in situations if can_arise(name, host.desk.station)}
    host.open_over_desk(Picker(host.words("screen.what-failed"), options), chosen)
