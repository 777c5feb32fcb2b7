"""The register, the stage plan and the trains in full. A key on a row opens the form or offers the line for it."""

from collections.abc import Iterator
from typing import ClassVar

from msgspec import Struct
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.commands.values import write_value
from station_tui.dispatcher.line import events as e
from station_tui.dispatcher.line.drafts import encounter_said, encounters, minutes, visit_said, visits
from station_tui.dispatcher.line.staging import Draft
from station_tui.dispatcher.register import receivers
from station_tui.dispatcher.screen import panels
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.dispatcher.stage.plan import Encounter
from station_tui.railway.messages import msg
from station_tui.railway.spelling import fold
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.lines import Lines, Rows
from station_tui.ui.kit.text import table, wrapped
from station_tui.ui.panes.pane import EXPORT, WRITE, Pane, key, scrolling
from station_tui.ui.session.requests import Offer, OpenForm, Perform, Request


class Item(Struct, frozen=True):
    text: Text
    leads_to: dict[str, Request] = {}  # by the name that a key gives
    detail: list[Text] = []


class Listing(Pane[LineSeat]):
    """Typing keeps only the rows that have those words."""

    BINDINGS: ClassVar[list[BindingType]] = scrolling("choose")
    IS_WIDE = True
    NAME: ClassVar[str]

    def __init__(self, seat: LineSeat, search: str = "") -> None:
        super().__init__(seat)
        self._heading, self._list, self._detail = Lines(), Rows(), Lines()
        self._search = Field(search, placeholder=seat.words("keys.search"))
        self._index, self._shown, self._listed = 0, list[Item](), list[object]()

    def compose(self) -> ComposeResult:
        yield from (self._heading, self._list, self._detail, self._search)

    @property
    def title(self) -> str:
        return self.session.words(f"action.{self.NAME}")

    def _above(self) -> list[Text]:
        return []

    def _items(self) -> Iterator[Item]:
        raise NotImplementedError

    def draw(self) -> None:
        seat, wanted, width = self.session, fold(self._search.value), self.room.width
        now = seat.desk.clock()
        listed = [wanted, seat.desk.seq, seat.scene(now), seat.desk.survey.draft, seat.words, seat.palette, width]
        if listed != self._listed:
            self._index *= listed[:1] == self._listed[:1]
            self._listed, self._shown = (
                listed,
                [item for item in self._items() if not wanted or wanted in fold(item.text.plain)],
            )
            self._list.show([item.text for item in self._shown] or [self.nothing_found()])
        self._index = max(min(self._index, len(self._shown) - 1), 0)
        self._heading.show(wrapped(self._above(), width)[: self.room.height // 3])
        self._list.point_at(self._index, seat.palette.cursor)
        self._detail.show(
            wrapped(self._shown[self._index].detail if self._shown else [], width)[: self.room.height // 2]
        )

    def action_move(self, step: int) -> None:
        self._index += step

    def action_take(self, name: str) -> None:
        if self._shown and (request := self._shown[self._index].leads_to.get(name)):
            self.session.ask(request)


class Register(Listing):
    NAME = "orders"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "take('phone')", "by-phone"),
        key("ctrl+p", "take('print')", "print"),
        key("ctrl+x", "take('revoke')", "revoke"),
        key(WRITE, "app.perform('write')", "write"),
        key(EXPORT, "export", "pdf"),
    ]

    def _items(self) -> Iterator[Item]:
        seat, words = self.session, self.session.words
        for order in panels.orders_in_hand(seat, seat.desk.clock()):
            letter = order.letter
            is_newest = seat.desk.state.named(letter.number)[0] is order
            number = letter.number if is_newest else f"{letter.number}@{letter.issued.date()}"
            leads_to: dict[str, Request] = {
                "print": Offer(f"print {number}"),
                "revoke": Offer(f"send revoke of={number}"),
            }
            if order.waiting:
                leads_to["phone"] = OpenForm("phoned", {"order": number, "station": order.waiting[0]})
            detail = [
                msg("office.order-text", text=letter.text),
                msg("office.order-addressees", addressees=letter.addressees),
            ]
            detail += [msg("office.signed", who=receivers(order))] * bool(order.signed)
            yield Item(
                panels.order_line(seat, order, with_text=True), leads_to, [Text(words.say(each)) for each in detail]
            )

    def action_export(self) -> None:
        self.session.ask(Perform("export", ["orders"]))


class Trains(Listing):
    NAME = "trains"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "take('report')", "report"),
        key(WRITE, "take('late')", "late"),
        key("ctrl+r", "take('rank')", "rank"),
    ]
    _columns = Text()

    def _above(self) -> list[Text]:
        return [self._columns]

    def _items(self) -> Iterator[Item]:
        seat, now = self.session, self.session.desk.clock()
        journeys = panels.trains_in_hand(scene, now) if (scene := seat.scene(now)) else []
        self._columns, *rows = table(panels.train_rows(seat, journeys, now), self.room.width)
        for journey, row in zip(journeys, rows, strict=True):
            train = {"train": journey.number}
            due = next((stop for stop in journey.stops[journey.reached or 0 :] if not stop.departed), journey.stops[-1])
            forms = (
                OpenForm("report", train | {"station": due.station}),
                OpenForm("late", train),
                OpenForm("rank", train),
            )
            yield Item(row, {form.verb: form for form in forms})


class StagePlan(Listing):
    NAME = "stage"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "take('change')", "change"),
        key(EXPORT, "app.perform('draw-up')", "replan"),
        key(WRITE, "issue", "issue"),
    ]

    def _above(self) -> list[Text]:
        return list(panels.plan_heading(self.session, self.session.desk.clock()))

    def _items(self) -> Iterator[Item]:
        seat, words, palette, draft = (
            self.session,
            self.session.words,
            self.session.palette,
            self.session.desk.survey.draft,
        )

        def item(text: str, style: str, request: Request, hint: str) -> Item:
            return Item(Text(text, style), {"change": request}, [Text(words(f"line.enter-{hint}"), palette.dim)])

        for decision in reversed(seat.desk.state.stage.decisions):
            if seat.desk.clock() - decision.begins < e.KEPT / 4:
                yield item(words.say(panels.decision_said(decision)), palette.accent, _undoing(decision), "undo")
        for each in encounters(draft) if draft else ():
            assert draft
            yield item(words.say(encounter_said(each)), "", _turned_round(draft, each), "swap")
        for run in sorted(draft.plan.runs, key=lambda run: -run.delay) if draft else ():
            assert draft
            for visit in visits(draft, run):
                late = f"  +{minutes(visit.delay)}" * (minutes(visit.delay) > 0)
                form = OpenForm("pin", {"train": draft.journeys[run.train].number, "station": visit.station})
                yield item(
                    f"{run.train:<8}{words.say(visit_said(visit))}{late}", palette.caution * bool(late), form, "pin"
                )

    def action_issue(self) -> None:
        self.session.ask(Offer("issue-plan"))


def _undoing(decision: e.Decision) -> Request:
    if isinstance(decision, e.Ranked):
        return OpenForm("rank", {"train": decision.train})
    if isinstance(decision, e.Pinned):
        return Offer(f"unpin {decision.train} station={write_value(decision.station)}")
    return Offer(f"{'drop' if isinstance(decision, e.ExtraAdded) else 'unpin'} {decision.train}")


def _turned_round(draft: Draft, each: Encounter) -> Request:
    """The train that waits goes on first instead."""
    waits, passes = (draft.journeys[name].number for name in (each.waits, each.passes))
    return Offer(f"pin {waits} {write_value(each.station)} before={passes}")
