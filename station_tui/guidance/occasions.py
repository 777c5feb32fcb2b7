"""What may be so at a step. config/calls.toml names these to say when a call or a prompt is due."""

from collections.abc import Callable, Iterator
from datetime import timedelta

from msgspec import Struct
from msgspec.structs import replace

from station_tui.commands import trains as c
from station_tui.commands.dangers import Defect
from station_tui.commands.registry import Command
from station_tui.commands.station import ReceiveOrder
from station_tui.railway.messages import Msg, msg
from station_tui.railway.terms import DangerKind, Flag, Sky, Subject
from station_tui.railway.trains import TrainClass
from station_tui.rules.case import Case
from station_tui.rules.equipment import lacks_interlocking
from station_tui.rules.papers import AUTHORITY_ORDERS, AUTHORITY_SLIPS, awaited_orders, papers_due
from station_tui.working.state import Train

LONG_STAND = timedelta(minutes=20)


class Occasion(Struct, frozen=True):
    case: Case
    command: Command
    train: Train | None

    @classmethod
    def of(cls, case: Case, command: Command) -> "Occasion":
        return cls(case, command, case.state.find(getattr(command, "train", None) or ""))

    @property
    def track(self) -> int | None:
        return getattr(self.command, "track", None) or (self.train.track if self.train else None)

    @property
    def train_class(self) -> TrainClass | None:
        return self.case.class_of(self.train) if self.train else None

    @property
    def is_hauled_passenger(self) -> bool:
        return bool(self.train and self.case.is_passenger(self.train)) and self.train_class != TrainClass.EMU

    @property
    def passes(self) -> bool:
        return isinstance(self.command, c.RouteThrough | c.Pass) or bool(getattr(self.command, "through", False))

    @property
    def is_guided(self) -> bool:
        return isinstance(self.command, c.RouteIn | c.RouteThrough) and self.command.guide is not None

    @property
    def is_on_paper(self) -> bool:
        train = self.train
        if not (isinstance(self.command, c.RouteOut | c.RouteThrough) and train and train.outbound):
            return False
        routed = replace(train, track=self.track)
        dues = papers_due(self.case, routed, train.outbound)
        by_order = any(due.order and due.order.allowance in AUTHORITY_ORDERS for due in dues)
        return (
            by_order
            or any(due.kind in AUTHORITY_SLIPS for due in dues)
            or bool(awaited_orders(self.case, routed, train.outbound))
        )

    @property
    def is_by_hand(self) -> bool:
        train = self.train
        leg = train and (train.outbound if isinstance(self.command, c.RouteOut) else train.inbound)
        section = self.case.station.section(leg.line) if leg else None
        return bool(leg and section and lacks_interlocking(self.case.state, section, leg.line, self.track))

    @property
    def is_changed(self) -> bool:
        """The driver expects another track, or to run through (第355条)."""
        plan = self.train.schedule if self.train else None
        return bool(plan and (plan.track not in (None, self.track) or (plan.passes and not self.passes)))

    def brake_test_causes(self) -> Iterator[Msg]:
        """Those of 第274条 that the journal shows. An EMU has tests of its own."""
        train, station = self.train, self.case.station
        if not (train and train.standing) or self.train_class == TrainClass.EMU:
            return
        if not train.came_by:
            yield msg("prompt.cause-starts-here")
        elif train.came_to_rest and self.case.at - train.came_to_rest > LONG_STAND:
            yield msg("prompt.cause-long-stand")
        if train.reformed:
            yield msg("prompt.cause-reformed")
        if train.came_by and train.outbound and station.end_of(train.came_by) == station.end_of(train.outbound.line):
            yield msg("prompt.cause-reverses")
        if train.has(Flag.BANKER_RETURNS):
            yield msg("prompt.cause-banker")


CONDITIONS: dict[str, Callable[[Occasion], object]] = {
    "stops": lambda at: not at.passes,
    "passes": lambda at: at.passes,
    "signalled": lambda at: not (at.is_guided or at.is_on_paper),
    "guided": lambda at: at.is_guided,
    "on-paper": lambda at: at.is_on_paper,
    "by-hand": lambda at: at.is_by_hand,
    "changed": lambda at: at.is_changed,
    "shunting": lambda at: at.case.state.shunted_ends,
    "standing": lambda at: at.train and at.train.standing,
    "hauled": lambda at: at.train_class != TrainClass.EMU,
    "emu": lambda at: at.train_class == TrainClass.EMU,
    "rescue": lambda at: at.train_class == TrainClass.RESCUE,
    "no-train-proper": lambda at: at.train_class in (TrainClass.LIGHT_ENGINE, TrainClass.RAIL_CAR),
    "cab-fault": lambda at: isinstance(at.command, c.TrainFacts) and at.command.monitor_failed,
    "meant-to-pass": lambda at: at.train and (at.train.route_out or (at.train.schedule and at.train.schedule.passes)),
    "brake-test": lambda at: any(at.brake_test_causes()),
    "to-be-stopped": lambda at: isinstance(at.command, Defect) and at.command.defect != DangerKind.TAIL_LAMP,
    "storm": lambda at: at.case.state.sky == Sky.STORM,
    "single-pipe": lambda at: isinstance(at.command, ReceiveOrder) and at.command.subject == Subject.SINGLE_PIPE,
}
