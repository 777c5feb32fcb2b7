"""A station's own copy of a rulebook or of its 站细, cut into articles."""

import re
from pathlib import Path

from msgspec import Struct

from station_tui.lookup.spelling import ARTICLE, read_numeral
from station_tui.railway.rulebooks import RulebookName
from station_tui.settings.textfile import read_text

LARGEST_FILE = 4 * 2**20
_OPENING = 16  # characters
_LONGEST_LOOSE = 30  # lines of a passage that is no article
_BEGINS = re.compile(rf"[#*\s]*{ARTICLE}(?![第的，。）]|规定)(?P<gap>[\s*:：.．、【（(]|$)?")
_HEADING = re.compile(r"[#*\s]*(第\s*\S{1,4}\s*[编篇章节](\s|$)|附\s*则$|附[件录]\s*\w{1,3}(\s|$))")
_ANNOUNCES = re.compile(r"(?:本部分为|^.{0,20}?(?=..铁路部分\W*$))(高速|普速)铁路部分")
_BOOKS: dict[str, RulebookName] = {"高速": "high-speed", "高铁": "high-speed", "普速": "conventional"}


class Passage(Struct):
    lines: list[str]
    article: int | None = None
    part: int = 1  # a new one begins wherever the numbers start again
    book: RulebookName | None = None  # if the part says which it is

    @property
    def opening(self) -> str:
        """Its first words after the number."""
        text = " ".join(self.lines[:2])
        begins = _BEGINS.match(text) if self.article else None
        text = text[begins.end() if begins else 0 :].strip()
        return text[:_OPENING] + "…" * (len(text) > _OPENING)


def read_passages(path: Path) -> list[Passage]:
    passages: list[Passage] = []
    last, part, book = 0, 1, None
    announced = next((named for word, named in _BOOKS.items() if word in path.stem), None)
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
        if says := _ANNOUNCES.search(line):
            announced = _BOOKS[says[1]]
    return passages


def _is_full(passage: Passage) -> bool:
    return passage.article is None and len(passage.lines) >= _LONGEST_LOOSE
