"""What the grid of a consist list asks of the desk: its check, its files, its printing and its command."""

from datetime import timedelta
from pathlib import Path
from weakref import WeakKeyDictionary

from msgspec.structs import replace
from rich.text import Text

from station_tui.commands.car_values import CarList, ListHeading
from station_tui.commands.plan import Formation
from station_tui.commands.tokens import LONGEST_LINE
from station_tui.consists.contents import Contents
from station_tui.consists.draft import Draft
from station_tui.consists.reading import read_file
from station_tui.consists.writing import FORMATS, Document
from station_tui.formation.cars import Consist
from station_tui.formation.check import Report
from station_tui.guidance.paper_kit import Pages
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.rules.cars import as_it_would_leave, checked
from station_tui.rules.engine import decide
from station_tui.ui.panes.consist import ConsistPane
from station_tui.ui.session.requests import Choose, Offer, Show
from station_tui.ui.session.session import Session
from station_tui.working.events import FactsNoted
from station_tui.working.state import Train

# The officer is often called away. A draft waits, but not for the next day's train of that number.
_DRAFTS: WeakKeyDictionary[Session, dict[str, Draft]] = WeakKeyDictionary()
_KEPT_FOR = timedelta(hours=6)


class ConsistWork:
    def __init__(self, session: Session, number: str) -> None:
        desk, drafts = session.desk, _DRAFTS.setdefault(session, {})
        facts = desk.state.facts_of(number)
        recorded = facts.consist or (Consist(cars=facts.listed) if facts.listed else None)
        kept = drafts.get(number)
        if not (kept and kept.recorded == recorded and desk.clock() - kept.begun < _KEPT_FOR):
            drafts[number] = Draft(number, recorded, desk.clock())
        self._session, self._draft = session, drafts[number]

    def show(self) -> None:
        try:
            self._session.ask(Show(ConsistPane(self._session, self._draft, self)))
        except DeskError as error:  # of the station's own car tables
            self._session.tell("refused", error.message)

    def _command(self) -> Formation:
        """A list that was recorded keeps the end that its first car is toward."""
        draft = self._draft
        end = None if draft.is_anew else self._session.desk.state.facts_of(draft.train).head
        return Formation(draft.train, car_list=CarList(draft.cars), heading=ListHeading(draft.consist.heading), end=end)

    def _as_judged(self) -> Consist:
        """With the train's class, the section's block and the orders in hand, as at its departure."""
        case, draft = self._session.desk.view(), self._draft
        for event in decide(case, self._command()).events:
            if isinstance(event, FactsNoted):
                train = replace(case.state.find(draft.train) or Train(0, draft.train, case.at), facts=event.facts)
                return as_it_would_leave(case, train, train.outbound) or draft.consist
        return draft.consist

    def report(self) -> Report:
        return checked(self._as_judged(), self._session.desk.setup.cars())

    def offer(self) -> None:
        if not self._draft.recorded and not self._draft.is_changed:
            raise DeskError("nothing-listed")
        if len(line := self._session.words.spell(self._command())) > LONGEST_LINE:
            raise DeskError("list-too-long", limit=LONGEST_LINE)
        self._session.ask(Offer(line))

    def load(self, file: str) -> None:
        def loaded(found: Contents | None, failure: Msg | None) -> None:
            if found:
                self._draft.take(found)
                self.show()
            elif failure:
                self._session.tell("refused", failure)

        if name := file.strip().strip("\"'“”"):
            self._session.in_background(lambda: read_file(Path(name).expanduser()), loaded)

    def put_out(self) -> None:
        words = self._session.words
        options = {"print": Text(words("keys.print"))} | {
            name: Text(words("consist.save-as", format=name)) for name in FORMATS
        }
        self._session.ask(Choose(words("consist.title"), options, self._put_out))

    def _put_out(self, choice: str) -> None:
        session, desk, train, now = self._session, self._session.desk, self._draft.train, self._session.desk.clock()
        document = Document(
            self._draft.consist, self.report(), desk.setup.cars(), session.words.in_language("zh"),
            desk.setup.resources, train, desk.station.name, f"{now:%Y-%m-%d %H:%M}", session.practice is not None,
        )  # fmt: skip
        name = f"{desk.station.station.code}-consist-{train.replace('/', '-')}-{now:%Y-%m-%d-%H%M}"
        # A view's own folder is thrown away when it closes.
        folder = Path() if desk.copy_as_of else desk.folder.exports

        def work() -> list[Msg]:
            saved = msg(
                "cli.exported", file=str(document.save(folder / f"{name}.{'pdf' if choice == 'print' else choice}"))
            )
            if choice != "print":
                return [saved]
            return [
                msg("consist.printed"),
                *Pages(name, lambda _, as_png: document.pages(as_png)).print(session.printing.press),
            ]

        def done(notes: list[Msg] | None, failure: Msg | None) -> None:
            session.tell("refused" if failure else "done", failure or msg("cell.list", items=notes or []))

        session.in_background(work, done)
