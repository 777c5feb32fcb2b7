"""Signals, explanations, checklists and a station's own texts, all in the one shape that is searched and shown."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from msgspec import Struct

from station_tui.guidance.checklists import load_situations
from station_tui.lookup.articles import book_cited, citation, load_explanations
from station_tui.lookup.own_copy import read_passages
from station_tui.lookup.pairs import either
from station_tui.lookup.signals import Lamps, Look, load_signals
from station_tui.railway.messages import Words, msg
from station_tui.railway.rulebooks import RULEBOOKS, RulebookName
from station_tui.settings.resources import Resources


class Entry(Struct, frozen=True, kw_only=True):
    kind: Literal["article", "copy", "signal", "checklist"]
    book: RulebookName | None
    article: str
    source: Words
    title: Words
    looks: tuple[Look, ...] = ()
    text: tuple[Words, ...]
    names: tuple[Words, ...] = ()  # what it is called: a search for one of these finds it first

    @property
    def lamps(self) -> Lamps:
        return tuple(lamp for look in self.looks for lamp in look.lamps)


def article_entries(resources: Resources, book: RulebookName, at: RulebookName) -> Iterator[Entry]:
    for article, explanation in load_explanations(resources, book).items():
        title, source = either(explanation.title), citation(article, book, at)
        text = (either(explanation.text),)
        yield Entry(kind="article", book=book, article=article, source=source, title=title, text=text, names=(title,))


def signal_entries(resources: Resources, at: RulebookName) -> Iterator[Entry]:
    for signal in load_signals(resources).values():
        called = [either(pair) for pair in (signal.name, signal.setting) if pair]
        for aspect in signal.shows:
            looks, name = tuple(aspect.looks()), either(aspect.name)
            yield Entry(
                kind="signal",
                book="conventional",
                article=str(signal.article),
                source=citation(str(signal.article), "conventional", at),
                title=msg("lookup.aspect", aspect=name, signal=signal.in_its_setting),
                looks=looks,
                text=(either(aspect.means),),
                names=(*called, *signal.also, name, *aspect.nicknames(), *(look.text for look in looks)),
            )


def checklist_entries(resources: Resources, at: RulebookName) -> Iterator[Entry]:
    for name, items in load_situations(resources, RULEBOOKS[at]).items():
        steps = []
        for number, item in enumerate(items, 1):
            step = msg(f"situation.{item.text}")
            if item.article:
                step = msg("lookup.cited", text=step, source=citation(item.article, book_cited(item.article, at), at))
            steps.append(msg("lookup.step", number=number, step=step))
        title, source = msg(f"situation.{name}"), msg("lookup.checklist")
        article = next((item.article for item in items if item.article), "")
        yield Entry(
            kind="checklist",
            book=at,
            article=article,
            source=source,
            title=title,
            text=(*steps,),
            names=(title, source),
        )


def copy_entries(path: Path, at: RulebookName) -> Iterator[Entry]:
    passages = read_passages(path)
    has_parts = any(passage.part > 1 for passage in passages)
    for passage in passages:
        article, book = str(passage.article or ""), passage.book
        file = msg("lookup.part", file=path.stem, part=passage.part) if has_parts and article else path.stem
        yield Entry(
            kind="copy",
            book=book,
            article=article,
            source=citation(article, book or "conventional", at if book else "conventional") if article else "",
            title=msg("lookup.copy", file=file, opening=passage.opening),
            text=tuple(passage.lines),
            names=(path.stem,),
        )
