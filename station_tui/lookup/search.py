"""Finding entries. All of a query must be found in an entry, piece by piece, as Chinese has no spaces to cut it at."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from station_tui.lookup.entries import Entry
from station_tui.lookup.spelling import syllables, units
from station_tui.railway.messages import Words, msg
from station_tui.settings.catalogue import Catalogue

# What a unit of the query is worth, by where it is found.
_NAME, _HEADING, _TEXT = 8.0, 4.0, 1.0
_A_CUT, _IN_PINYIN, _SPELT_OUT = 0.4, 0.8, 0.5
_LONGEST_QUERY, _SHORTEST_PREFIX = 200, 3
_IDLE_WORDS = (
    "的 了 时 吗 是 亮 什么 意思 含义 怎么 怎么办 怎样 如何 请问 表示 显示 信号 信号机 规定 区段 "
    "a an the is of at on in to do does what how when mean means meaning show shows signal"
)
_IDLE = {" ".join(units(word)) for word in _IDLE_WORDS.split()}
Worth = Callable[[int, int], float | None]


def best_cover(length: int, worth: Worth) -> float | None:
    """The best way to cut a query into pieces that are all worth something, if there is one."""
    best = {0: 0.0}
    for start in range(length):
        for end in range(start + 1, length + 1) if start in best else ():
            if (value := worth(start, end)) is not None:
                best[end] = max(best.get(end, 0), best[start] + value)
            elif end > start + 1:  # no longer piece can be there either
                break
    return best.get(length)


class Query:
    def __init__(self, typed: str) -> None:
        typed = typed[:_LONGEST_QUERY]
        self.units = units(typed)
        self.words = {" ".join(units(word)) for word in typed.split()}
        spans = ((start, end) for end in range(len(self.units) + 1) for start in range(end))
        self.pieces = {(start, end): " ".join(self.units[start:end]) for start, end in spans}


class Indexed:
    """An entry in both languages, as units with a space on either side of each."""

    def __init__(self, entry: Entry, languages: Sequence[Catalogue], spell: Callable[[str], str]) -> None:
        def said(texts: Iterable[Words]) -> list[str]:
            return list(dict.fromkeys(words.say(text) for text in texts for words in languages))

        self.entry = entry
        numbers = [entry.article, f"§{entry.article}"] if entry.article and entry.kind != "checklist" else []
        books = " ".join(said([msg(f"lookup.called-{entry.book}")])).split() if entry.book else []
        self._called = [*said(entry.names), *books]
        self._titles = [] if entry.kind == "copy" else said([entry.title, *(look.said for look in entry.looks)])
        self._names = {*map(spell, self._called), *numbers}
        self._heading = f" {' | '.join([*self._names, *map(spell, self._titles)])} "
        self._text = f" {' | '.join(map(spell, said(entry.text)))} "

    def score(self, query: Query) -> float:
        def worth(start: int, end: int) -> float | None:
            piece, size = query.pieces[start, end], end - start
            is_word = piece.isascii() and piece.isalpha()
            if piece in self._names:
                return _NAME * size - _A_CUT
            # A lone Chinese character is found almost anywhere, so it counts only if it was typed alone.
            if len(piece) > 1 or piece.isascii() or piece in query.words:
                last = query.units[end - 1]
                sought = f" {piece}" if last.isalpha() and len(last) >= _SHORTEST_PREFIX else f" {piece} "
                if sought in self._heading:
                    return _HEADING * size - _A_CUT
                if sought in self._text:
                    return _TEXT * size - _A_CUT
            return 0 if piece in _IDLE else self._as_pinyin(piece) if is_word else None

        return best_cover(len(query.units), worth) or 0

    @cached_property
    def _pinyin(self) -> tuple[set[str], str, str]:
        names, titles = ([syllables(text) for text in texts] for texts in (self._called, self._titles))
        initials = ["".join(syllable[:1] for syllable in each) for each in (*names, *titles)]
        return set(initials[: len(names)]), " ".join(initials), " ".join(map("".join, (*names, *titles)))

    def _as_pinyin(self, word: str) -> float | None:
        names, initials, spelt_out = self._pinyin

        def worth(start: int, end: int) -> float | None:
            if end - start < 2 or (piece := word[start:end]) not in initials:
                return None
            return (_NAME if piece in names else _HEADING) * len(piece) - _A_CUT

        if found := best_cover(len(word), worth):
            return found / len(word) * _IN_PINYIN
        if len(word) > _SHORTEST_PREFIX and word in spelt_out:
            return (_NAME if word in spelt_out.split() else _HEADING) * _SPELT_OUT
        return None
