"""A station's own copy of a rulebook or of its 站细, cut into articles."""

import re
from pathlib import Path

from msgspec import Struct

from station_tui.lookup.spelling import ARTICLE, read_numeral
from station_tui.railway.rulebooks import RulebookName
from station_tui.settings.textfile import read_text

LARGEST_FILE = 4 * 2**20
_LONGEST_LOOSE = 30  # lines of a passage that is no article
_BEGINS = re.compile(rf"[#*\s]*{ARTICLE}(?![第的，。）]|规定)(?P<gap>[\s*:：.．、【（(]|$)?")
_HEADING = re.compile(r"[#*\s]*(第\s*\S{1,4}\s*[编篇章节](\s|$)|附\s*则$|附[件录]\s*\w{1,3}(\s|$))")
_BOOK = re.compile(r"(高速|普速)铁路部分")
_BOOKS: dict[str, RulebookName] = {"高速": "high-speed", "普速": "conventional"}


class Passage(Struct):
    lines: list[str]
    article: int | None = None
    part: int = 1  # a new one begins wherever the numbers start again
    book: RulebookName | None = None  # if the part says which it is


def read_passages(path: Path) -> list[Passage]:
    passages: list[Passage] = []
    last, part, book, announced = 0, 1, None, _book_named(path.stem)
    for line in filter(None, map(str.strip, read_text(path, LARGEST_FILE).split("\n"))):
        begins = _BEGINS.match(line)
        number = read_numeral(begins["number"]) if begins else 0
        # A line may also begin with a reference to another article, which then runs straight on.
        if begins and (begins["gap"] is not None or number in (1, last + 1)):
            if not last or number <= last:
                part, book, announced = part + bool(last), announced, None
            passages.append(Passage([line], last := number, part, book))
        elif not passages or _HEADING.match(line) or _is_full(passages[-1]):
            passages.append(Passage([line], None, part))
        else:
            passages[-1].lines.append(line)
        announced = _book_named(line) or announced
    return passages


def _is_full(passage: Passage) -> bool:
    return passage.article is None and len(passage.lines) >= _LONGEST_LOOSE


def _book_named(text: str) -> RulebookName | None:
    names = _BOOK.findall(text)
    return _BOOKS[names[-1]] if names else None
