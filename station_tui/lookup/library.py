"""All that can be looked up at one station."""

from collections.abc import Iterable
from functools import cache, cached_property

from station_tui.lookup.articles import FILES, articles_of, book_cited
from station_tui.lookup.entries import Entry, article_entries, checklist_entries, copy_entries, signal_entries
from station_tui.lookup.search import Indexed, Query
from station_tui.lookup.spelling import units
from station_tui.railway.messages import DeskError, Msg
from station_tui.railway.rulebooks import RulebookName
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import Setup

_OF_ANOTHER_RULEBOOK = 0.4


class Library:
    """Without a station it has what is shipped, as at a conventional one."""

    def __init__(self, setup: Setup | None = None) -> None:
        self._station = setup.station if setup else None
        self._resources = setup.resources if setup else Resources()
        self.book: RulebookName = setup.station.rulebook.name if setup else "conventional"
        self.problems: list[Msg] = []  # a text that cannot be read must not take the rest with it
        books = sorted(FILES, key=lambda book: book != self.book)
        # Of those that match equally well, the earlier comes first.
        self.entries = [entry for book in books for entry in article_entries(self._resources, book, self.book)]
        self.entries += [*signal_entries(self._resources, self.book), *checklist_entries(self._resources, self.book)]
        for path in setup.texts if setup else ():
            try:
                self.entries += copy_entries(path, self.book)
            except DeskError as error:
                self.problems.append(error.message)

    @cached_property
    def index(self) -> list[Indexed]:
        chinese = Catalogue("zh", self._station, self._resources)
        languages, spell = (chinese, chinese.in_language("en")), cache(lambda text: " ".join(units(text)))
        return [Indexed(entry, languages, spell) for entry in self.entries]

    def find(self, typed: str) -> list[Entry]:
        """Best first."""
        query = Query(typed)
        scored = [(each.score(query) * self._nearness(each.entry), each.entry) for each in self.index]
        return [entry for score, entry in sorted(scored, key=lambda pair: -pair[0]) if score]

    def _nearness(self, entry: Entry) -> float:
        own = (None, self.book, articles_of(self.book))
        return 1 if entry.book in own or entry.kind == "signal" else _OF_ANOTHER_RULEBOOK

    def cited(self, articles: Iterable[str]) -> list[Entry]:
        """For the numbers that this station's refusals give: each explanation, then the article itself."""
        return [
            entry
            for article in articles
            for entry in self.entries
            if entry.article == article
            and entry.kind != "checklist"
            and entry.book in (None, book_cited(article, self.book))
        ]
