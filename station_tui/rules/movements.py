"""What a command asks for: who would go over which places. docs/developer/gate.md prints the docstrings."""

from typing import ClassVar

from msgspec import Struct

from station_tui.commands import trains as c
from station_tui.commands.registry import Command
from station_tui.formation.shunts import Cars, Move
from station_tui.railway.articles import Article
from station_tui.railway.places import AtEnd, LineId, OnLine, OnTrack, Place
from station_tui.railway.station import Section, Track
from station_tui.railway.terms import FirstBlock
from station_tui.railway.trains import Direction, opposite
from station_tui.working.state import OrderInHand, Train
from station_tui.working.things import Equipment, Leg, Route, Sheet


class Movement(Struct, frozen=True):
    step: Command
    # The article by which it needs its place free of trains, where that is not the block method's.
    needs_room: ClassVar[Article | None] = None

    @property
    def places(self) -> tuple[Place, ...]:
        raise NotImplementedError

    @property
    def who(self) -> Train | None:
        return None


class OverLine(Movement, frozen=True):
    section: Section
    line: LineId

    @property
    def places(self) -> tuple[Place, ...]:
        return (OnLine(self.line),)


class Run(OverLine, frozen=True):
    train: Train
    leg: Leg

    @property
    def who(self) -> Train:
        return self.train

    @property
    def is_asking(self) -> bool:
        """At the step that first gives it the line."""
        return isinstance(self.step, c.Offer | c.Accept | c.Ctc)


class Outbound(Run, frozen=True):
    """Our train onto a line: at every step from `offer` to `depart` or `pass`."""


class Inbound(Run, frozen=True):
    """The neighbour's train onto a line: `accept`, `no-opposing` and `coming`."""


class SettingBack(Run, frozen=True):
    """Our train back out of the section (退行, 返回): `return`."""

    needs_room = 372


class ShuntingOut(OverLine, frozen=True):
    """A shunt past the station limit (越出站界调车), ours or the neighbour's."""

    ours: bool
    first_block: FirstBlock | None = None
    emu: bool = False
    needs_room = 302


class Following(ShuntingOut, frozen=True):
    """A shunt behind a train that has left (跟踪出站调车), ours or the neighbour's."""

    needs_room = 303


class LightRun(OverLine, frozen=True):
    """A light vehicle or a trolley."""

    needs_room = 399


class Invitation(OverLine, frozen=True):
    """Our written notice that the neighbour may send: `send-notice`."""

    needs_room = 325


class Resetting(OverLine, frozen=True):
    """A reset button, which tells the block that the line is clear."""

    needs_room = 312


class BlockChange(OverLine, frozen=True):
    """A change of block by telephone record."""

    needs_room = 310


class Passage(Movement, frozen=True):
    """A train over one of the station's routes."""

    section: Section
    train: Train
    leg: Leg
    route: Route
    track: Track

    @property
    def places(self) -> tuple[Place, ...]:
        return OnTrack(self.track.number), AtEnd(self.section.direction)

    @property
    def who(self) -> Train:
        return self.train

    @property
    def is_asking(self) -> bool:
        """At the step that sets the route."""
        return isinstance(self.step, c.RouteIn | c.RouteOut)

    @property
    def far_end(self) -> Direction:
        return opposite(self.section.direction)


class Reception(Passage, frozen=True):
    """A train over its route in (接车进路): when it is set, and at `arrive` or `pass`."""

    @property
    def runs_through(self) -> bool:
        return self.route.through or isinstance(self.step, c.Pass)


class Dispatch(Passage, frozen=True):
    """A train over its route out (发车进路): when it is set, and at every later step."""


class Overrunning(Passage, frozen=True):
    """A train received on a track without a trap, which may run on into the far end."""

    @property
    def places(self) -> tuple[Place, ...]:
        return (AtEnd(self.far_end),)


class Shunting(Movement, frozen=True):
    """A shunt over the points at one end."""

    end: Direction
    needs_room = 300

    @property
    def places(self) -> tuple[Place, ...]:
        return (AtEnd(self.end),)


class OntoTrack(Movement, frozen=True):
    track: Track

    @property
    def places(self) -> tuple[Place, ...]:
        return (OnTrack(self.track.number),)


class TrainOnTrack(OntoTrack, frozen=True):
    train: Train

    @property
    def who(self) -> Train:
        return self.train


class Placing(TrainOnTrack, frozen=True):
    """A train entered as standing on a track: `place`."""


class DrawingOut(TrainOnTrack, frozen=True):
    """A standing train off its track, to be moved to another."""

    end: Direction


class DrawingIn(TrainOnTrack, frozen=True):
    """The same train onto that other track."""

    couples: bool


class Coupling(TrainOnTrack, frozen=True):
    """An engine, cars or another train against a standing train: `engine-on`, `attach` and `join`."""


class Stabling(OntoTrack, frozen=True):
    """Vehicles left on a track: `stable` and `detach`."""

    left_by: Train | None = None

    @property
    def who(self) -> Train | None:
        return self.left_by


class Marshalling(OntoTrack, frozen=True):
    """One move (钩) of a shunting plan: when the plan is written or changed, and when its shunting starts again."""

    entry: int
    sheet: Sheet
    train: Train | None
    move: Move
    found: Cars  # on that track, before the plan
    is_last: bool  # of the plan's moves there
    needs_room = 300

    @property
    def who(self) -> Train | None:
        return self.train

    @property
    def is_at_the_train(self) -> bool:
        return self.track.number == self.sheet.track


class Skidding(OntoTrack, frozen=True):
    """A skid put on a track."""

    needs_room = 306


class Working(Movement, frozen=True):
    """People on the track, or at equipment that holds a block or a route: `works-start`."""

    extent: tuple[Place, ...]
    order: OrderInHand | None
    equipment: Equipment | None  # set if they touch nothing else
    needs_room = 402

    @property
    def places(self) -> tuple[Place, ...]:
        return self.extent


class LookingBeyond(OverLine, frozen=True):
    """The line behind this station, when a metro train is to come here the wrong way."""
