"""What is on a line, or has been promised it."""

from collections.abc import Iterator

from station_tui.railway.messages import Msg
from station_tui.railway.places import OnLine, Place, place_name
from station_tui.railway.terms import WITHOUT_PHONES, FirstBlock, HoldKind, Method
from station_tui.railway.time import Stamp
from station_tui.rules.case import Case
from station_tui.rules.equipment import failed_block_signals
from station_tui.rules.findings import Objection, refuse
from station_tui.rules.gate.protection import Protection
from station_tui.rules.lines import METHOD_ARTICLE, describe_hold, describe_train, method_of, signals_space_trains
from station_tui.rules.movements import Following, Movement, Outbound, Run, SettingBack, ShuntingOut, Working
from station_tui.rules.train_control import reasons_to_run_alone
from station_tui.working.state import Train
from station_tui.working.things import Hold, Leg


def _not_clear(place: Place, move: Movement, holder: Msg) -> Objection:
    if isinstance(move, SettingBack):
        return refuse("train-behind", move.needs_room, train=move.train.number, holder=holder)
    if isinstance(move, Working):
        return refuse("equipment-in-use", move.needs_room, holder=holder)
    return refuse("line-held", move.needs_room, place=place_name(place), holder=holder)


class ByTrain(Protection, frozen=True):
    train: Train
    leg: Leg

    @property
    def is_ours(self) -> bool:
        return self.leg is self.train.outbound

    @property
    def entered(self) -> Stamp | None:
        return self.train.entered(self.leg)

    def objection(self, case: Case, move: Movement) -> Objection:
        holder = describe_train(self.train, self.leg)
        if isinstance(move, Run) and not isinstance(move, SettingBack):
            return self._to_a_train(case, move, holder)
        if isinstance(move, ShuntingOut) and not isinstance(move, Following) and isinstance(self, Sent):
            by_signals = move.ours and signals_space_trains(case.state, move.section, move.line)
            if by_signals and move.first_block != FirstBlock.CLEAR:
                return refuse("shunt-first-block", 302, train=self.train.number, section=move.section.to)
        return _not_clear(self.place, move, holder)

    def _to_a_train(self, case: Case, run: Run, holder: Msg) -> Objection:
        method, place = method_of(case.state, run.section, run.line), place_name(self.place)
        follows = self.is_ours == isinstance(run, Outbound)
        if method == Method.CLOSED:
            if self.leg.method == Method.CLOSED:
                return refuse("one-per-end", 382, holder=holder)
            return refuse("no-rescue-for-it", 351, place=place, holder=holder, train=run.train.number)
        if follows and method in WITHOUT_PHONES and self.is_ours:
            return refuse("first-train-unsure", METHOD_ARTICLE[method], train=self.train.number)
        if follows and method == self.leg.method == Method.AUTOMATIC:
            for article, cause in reasons_to_run_alone(case, run, self.train) if self.entered else ():
                return refuse("runs-alone", article, cause=cause, holder=holder)
            if run.leg.wrong:
                return refuse("wrong-line-not-clear", 315, place=place, holder=holder)
            if failed_block_signals(case.state, run.section, run.line):
                return refuse("station-to-station", 316, place=place, holder=holder)
        return refuse("line-held", METHOD_ARTICLE[method], place=place, holder=holder)


class Offered(ByTrain, frozen=True):
    """Our train has been given the line (闭塞), and has not left."""


class Accepted(ByTrain, frozen=True):
    """The neighbour's train has been given the line, and is not known to have left."""


class Sent(ByTrain, frozen=True):
    """Our train is on the line."""


class Coming(ByTrain, frozen=True):
    """A train is on the line toward us: the neighbour's, or ours setting back."""


class ByHold(Protection, frozen=True):
    hold: Hold
    since: Stamp

    def objection(self, case: Case, move: Movement) -> Objection:
        return _not_clear(self.place, move, describe_hold(self.hold))


class Banker(ByHold, frozen=True):
    """A banker (后部补机) is to come back from the section."""


class Remainder(ByHold, frozen=True):
    """A divided train has left vehicles in the section (遗留车辆)."""


class Stopped(ByHold, frozen=True):
    """A train has been forced to stop in the section (被迫停车)."""


class Fouled(ByHold, frozen=True):
    """A train on the other line, or what it left there, may foul this one (妨碍邻线)."""


class Shunt(ByHold, frozen=True):
    """A shunt is out past the station limit."""


class FollowingShunt(ByHold, frozen=True):
    """A following shunt has not given back its notice."""


class LightVehicle(ByHold, frozen=True):
    """A light vehicle or trolley is on the line."""


HOLDS: dict[HoldKind, type[ByHold]] = {
    HoldKind.BANKER: Banker, HoldKind.REMAINDER: Remainder, HoldKind.STOPPED: Stopped, HoldKind.FOULED: Fouled,
    HoldKind.SHUNT: Shunt, HoldKind.FOLLOW: FollowingShunt, HoldKind.LIGHT_VEHICLE: LightVehicle,
}  # fmt: skip


def trains_and_holds(case: Case, place: Place) -> Iterator[Protection]:
    if not isinstance(place, OnLine):
        return
    for train, leg in case.state.trains_on(place.line):
        given, entered = (Offered, Sent) if leg is train.outbound else (Accepted, Coming)
        yield (entered if train.entered(leg) else given)(place, train, leg)
    for hold in case.state.holds_on(place.line):
        assert hold.since
        yield HOLDS[hold.kind](place, hold, hold.since)
