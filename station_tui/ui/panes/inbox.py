"""What the dispatcher's desk has sent, one letter at a time, to be read before it is signed or declined."""

from typing import ClassVar

from msgspec.structs import replace
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.commands.post import Sign
from station_tui.commands.values import OrderRef
from station_tui.railway.places import station_name, track_name
from station_tui.rules.letters import as_typed, terms_at, unknown_place
from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import wrapped
from station_tui.ui.panes.pane import Pane, key, scrolling
from station_tui.ui.session.requests import Offer, OpenForm
from station_tui.ui.session.session import Session
from station_tui.working.letters import Letter, PlannedCall


class InboxPane(Pane[Session]):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "sign", "sign-it"),
        key("delete,backspace", "decline", "decline-it", "Del"),
        key("left", "turn(-1)", "other-letter", "←→"),
        key("right", "turn(1)"),
        *scrolling(),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._body = Rows()
        self._shown: Letter | None = None  # the keys answer this one, whatever has arrived since it was drawn

    def compose(self) -> ComposeResult:
        yield self._body

    def _waiting(self) -> list[Letter]:
        return [each.letter for each in self.session.desk.state.post.waiting()]

    @property
    def title(self) -> str:
        waiting = self._waiting()
        index = waiting.index(self._shown) + 1 if self._shown in waiting else len(waiting[:1])
        return self.session.words("post.title", index=index, count=len(waiting))

    def draw(self) -> None:
        if self._shown not in (waiting := self._waiting()):
            self._shown = next(iter(waiting), None)
        page = self._page(self._shown) if self._shown else [Text(self.session.words("post.none"))]
        self._body.show(wrapped(page, self.room.width))

    def _page(self, letter: Letter) -> list[Text]:
        words, palette, station = self.session.words, self.session.palette, self.session.desk.station
        page = [
            Text(words("post.order" if letter.terms else "post.stage-plan", number=letter.number), "bold"),
            Text(words("post.issued", time=f"{letter.issued:%Y-%m-%d %H:%M}", by=letter.by), palette.dim),
            Text(words("post.addressees", addressees=letter.addressees), palette.dim),
            Text(),
            Text(words.say(letter.text), "bold"),
            Text(),
            *map(self._call, letter.calls),
        ]
        if letter.terms and not unknown_place(station, here := terms_at(station.station.code, letter.terms)):
            command = replace(as_typed(letter, here), text=None, addressees=None, issued=None)
            page.append(Text(words("post.registers-as", command=words.spell(command)), palette.accent))
        return page

    def _call(self, call: PlannedCall) -> Text:
        arrives, departs = (f"{time:%H:%M}" if time else "--:--" for time in (call.arrives, call.departs))
        origin, to = (station_name(code) if code else "" for code in (call.origin, call.to))
        track = track_name(call.track) if call.track else "-"
        said = {"arrives": arrives, "departs": departs, "train": call.train.ljust(6)}
        return Text(self.session.words("post.call", track=track, origin=origin, to=to, **said))

    def _reference(self, letter: Letter) -> OrderRef:
        is_alone = sum(each.number == letter.number for each in self._waiting()) == 1
        return OrderRef(letter.number, None if is_alone else letter.issued.date())

    def action_move(self, step: int) -> None:
        self._body.scroll_by(step)

    def action_turn(self, step: int) -> None:
        if self._shown in (waiting := self._waiting()):
            self._shown = waiting[(waiting.index(self._shown) + step) % len(waiting)]

    def action_sign(self) -> None:
        if self._shown:
            self.session.ask(Offer(self.session.words.spell(Sign(self._reference(self._shown)))))

    def action_decline(self) -> None:
        if self._shown:
            self.session.ask(OpenForm("decline-order", {"order": str(self._reference(self._shown))}))
