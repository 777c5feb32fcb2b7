"""What each article asks, in our own words. It is data: config/articles*.toml."""

from msgspec import Struct

from station_tui.lookup.pairs import Pair
from station_tui.railway.messages import Msg, msg
from station_tui.railway.rulebooks import RulebookName
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert

FILES: dict[RulebookName, str] = {
    "conventional": "config/articles.toml",
    "high-speed": "config/articles-high-speed.toml",
    "metro": "config/articles-metro.toml",
}


class Explanation(Struct, frozen=True, forbid_unknown_fields=True):
    title: Pair
    text: Pair


def load_explanations(resources: Resources, book: RulebookName = "conventional") -> dict[str, Explanation]:
    """By that rulebook's own numbers, such as "327" or the metro's "4.3". Each text is (Chinese, English)."""
    return convert(resources.table(FILES[book]), dict[str, Explanation], str(resources.path(FILES[book])))


def articles_of(at: RulebookName) -> RulebookName:
    """The metro text has only items, and borrows its articles."""
    return "conventional" if at == "metro" else at


def book_cited(article: str, at: RulebookName) -> RulebookName:
    """Whose number a refusal gives at such a station."""
    return articles_of(at) if article.isdecimal() else "metro"


def citation(article: str, book: RulebookName, at: RulebookName) -> Msg:
    """It names the rulebook wherever two could be meant."""
    return msg("lookup.cite" if book == at == "conventional" else f"lookup.cite-{book}", article=article)
