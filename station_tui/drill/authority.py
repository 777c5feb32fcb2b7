"""Which authority now? A situation of config/quiz.toml is played on a practice desk, and the desk gives the answer."""

from collections.abc import Iterator
from datetime import datetime
from enum import StrEnum
from random import Random

from msgspec import Struct

from station_tui.commands.station import ReceiveOrder
from station_tui.commands.trains import Depart
from station_tui.drill.neighbours import DISPATCHER
from station_tui.drill.practice import TRAINEE, practice_desk
from station_tui.drill.questions import Question, among
from station_tui.lookup.articles import articles_of, citation
from station_tui.lookup.pairs import Pair, either
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.rulebooks import RulebookName
from station_tui.railway.terms import OrderSource, SlipKind
from station_tui.railway.time import BEIJING
from station_tui.railway.trains import TrainClass
from station_tui.rules.case import Case
from station_tui.rules.lines import METHOD_ARTICLE
from station_tui.rules.next_step import Step, next_step
from station_tui.rules.papers import AUTHORITY_ORDERS, AUTHORITY_SLIPS, papers_due
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import SHIPPED, Resources
from station_tui.settings.station_file import Setup, convert, load_setup
from station_tui.working.state import Train

_FILE = "config/quiz.toml"
_NOON = datetime(2026, 3, 2, 12, tzinfo=BEIJING)
_MOST_STEPS = 8
# What the neighbour or the panel says when the desk asks.
_HEARD = {"record=": "77", "first-block=": "clear", "next=": "theirs"}


class Authority(StrEnum):
    SIGNAL = "signal"
    PATH_TICKET = "path-ticket"
    GREEN_PERMIT = "green-permit"
    RED_PERMIT = "red-permit"
    ROUTE_NOTICE = "route-notice"
    ORDER = "order"
    OWN_ORDER = "own-order"
    NONE = "none"


_OF_SLIPS = {kind: Authority(kind.value) for kind in (*AUTHORITY_SLIPS, SlipKind.ROUTE_NOTICE)}


class Situation(Struct, frozen=True, forbid_unknown_fields=True):
    text: Pair
    before: tuple[str, ...]  # lines that must be accepted
    offer: str  # the line that starts the train on its way
    station: str = "qingxi"
    asks: Pair | None = None


def load_quiz_situations(resources: Resources) -> dict[str, Situation]:
    return convert(resources.table(_FILE), dict[str, Situation], str(resources.path(_FILE)))


def station_of(situation: Situation) -> Setup:
    return load_setup(SHIPPED / f"config/stations/{situation.station}.toml")


def play(situation: Situation, setup: Setup) -> tuple[Authority, Msg, str | None]:
    """What the train leaves on, the desk's words for that, and its article."""
    with practice_desk(setup, lambda: _NOON) as desk:
        for line in (f"duty {TRAINEE}", *situation.before):
            if not (outcome := desk.submit(line)).ok:
                raise DeskError("drill-step", line=line, cause=outcome.error or outcome.refusals[0].text)
        line, leaving = situation.offer, None
        for _ in range(_MOST_STEPS):
            if (outcome := desk.submit(line)).error:
                raise DeskError("drill-step", line=line, cause=outcome.error)
            if outcome.refusals:
                return Authority.NONE, outcome.refusals[0].text, outcome.refusals[0].article
            if leaving:
                return leaving
            number = getattr(outcome.command, "train", None)
            if not (number and (train := desk.state.find(number))):
                break
            step = next_step(desk.view(), train)
            line = _answered(step, train)
            leaving = _leaves_on(desk.view(), train) if isinstance(step.command, Depart) else None
    raise DeskError("drill-endless")


def _answered(step: Step, train: Train) -> str:
    if isinstance(step.command, ReceiveOrder):  # the dispatcher gives the order that the desk is waiting for
        return f"order 999 allow for={step.command.allowance} train={train.number} by={DISPATCHER}"
    return " ".join(word + _HEARD.get(word, "") for word in step.line.split())


def _leaves_on(case: Case, train: Train) -> tuple[Authority, Msg, str | None]:
    assert train.outbound
    dues, cite = papers_due(case, train, train.outbound), case.station.rulebook.cite
    papers = [msg(f"slip.{kind}") for kind in dict.fromkeys(due.kind for due in dues)]
    said = msg("quiz.papers", papers=papers) if papers else msg("quiz.no-papers")
    for due in dues:
        if due.kind in _OF_SLIPS:
            return _OF_SLIPS[due.kind], said, cite(due.article)
        if due.order and due.order.allowance in AUTHORITY_ORDERS:
            if due.order.source == OrderSource.OFFICER:
                return Authority.OWN_ORDER, msg("quiz.papers", papers=msg("quiz.authority-own-order")), cite(374)
            return Authority.ORDER, said, cite(382 if case.class_of(train) == TrainClass.WORKS else due.article)
    return Authority.SIGNAL, said, cite(METHOD_ARTICLE[train.outbound.method])


def authority_questions(resources: Resources, at: RulebookName, random: Random) -> Iterator[Question]:
    """Those of the station's rulebook. A metro station gets the conventional ones, whose papers it uses."""
    situations = list(load_quiz_situations(resources).values())
    for situation in random.sample(situations, len(situations)):
        setup = station_of(situation)
        if (book := setup.station.rulebook.name) != articles_of(at):
            continue
        authority, said, article = play(situation, setup)
        # It names that station's places, which the officer's own catalogue does not know.
        said = either((Catalogue("zh", setup.station).say(said), Catalogue("en", setup.station).say(said)))
        wrong = [msg(f"quiz.authority-{other}") for other in Authority if other != authority]
        choices, right = among(msg(f"quiz.authority-{authority}"), wrong, random)
        yield Question(
            setting=either(situation.text),
            asks=either(situation.asks) if situation.asks else msg("quiz.which-authority"),
            choices=choices,
            right=right,
            why=msg("lookup.cited", text=said, source=citation(article, book, at)) if article else said,
        )
