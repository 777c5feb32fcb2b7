"""The second table of the gate: the only cases in which a movement may pass a protection.

A row lifts those protections for those movements and nothing else. A pair that no row names is refused.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from msgspec import Struct

from station_tui.railway.articles import Article, HighSpeed, Metro
from station_tui.rules import movements as m
from station_tui.rules.case import Case
from station_tui.rules.gate import conditions as c
from station_tui.rules.gate import dangers as d
from station_tui.rules.gate import occupation as o
from station_tui.rules.gate import passing_conditions as when
from station_tui.rules.gate import passing_here as here
from station_tui.rules.gate import passing_trains as train
from station_tui.rules.gate import station as s
from station_tui.rules.gate import unsigned as u
from station_tui.rules.gate.protection import Protection

M = TypeVar("M", bound=m.Movement)
P = TypeVar("P", bound=Protection)


class Exemption(Struct, frozen=True):
    movements: tuple[type[m.Movement], ...]
    protections: tuple[type[Protection], ...]
    article: Article | None
    words: str
    condition: Callable[[Case, Any, Any], bool] | None = None

    def lifts(self, case: Case, move: m.Movement, protection: Protection) -> bool:
        return self.condition is None or self.condition(case, move, protection)


def _if(
    movements: tuple[type[M], ...],
    kinds: tuple[type[P], ...],
    article: Article | None,
    test: Callable[[Case, M, P], bool],
) -> Exemption:
    return Exemption(movements, kinds, article, " ".join((test.__doc__ or "").split()), test)


def _always(
    movements: tuple[type[m.Movement], ...], kinds: tuple[type[Protection], ...], article: Article | None, why: str
) -> Exemption:
    return Exemption(movements, kinds, article, f"Always. {why}")


_RUNS = (m.Outbound, m.Inbound)
_ROUTES = (m.Reception, m.Dispatch)
_SHUNTS_OUT = (m.ShuntingOut, m.Following)
_ON_ITS_TRACK = (m.DrawingOut, m.DrawingIn, m.Coupling, m.Marshalling)
_TRAINS = (*_RUNS, *_ROUTES, *_ON_ITS_TRACK)
_ON_A_LINE = (o.Offered, o.Accepted, o.Sent, o.Coming)
_FAULTS = (c.Damage, c.OutOfUse, c.Unreleased)
_AFTER_WORKS = (c.BesideWorks, c.NightWorks, c.Unchecked, c.Unrolled, c.Unconfirmed)
_UNFIT = (c.Closure, c.Disused, c.DeadWires, c.LimitAwaited, *_FAULTS, *_AFTER_WORKS)
_THERE: tuple[type[s.Standing | s.Stabled], ...] = (s.Standing, s.Stabled)
_ONTO_A_TRACK: tuple[type[m.Reception | m.OntoTrack], ...] = (m.Reception, m.DrawingIn, m.Marshalling)
_OFF_A_TRACK: tuple[type[m.Dispatch | m.DrawingOut], ...] = (m.Dispatch, m.DrawingOut)
_SHUNTS = (s.ShuntingHere, s.ShuntIsOut)
_DANGERS = (d.Endangered, d.LooseVehicles)
_NO_TRAIN_GOES = (m.Working, m.Resetting, m.BlockChange, m.LookingBeyond)
_NOTHING_RUNS = (m.Placing, m.Stabling, m.Skidding, m.LightRun, *_NO_TRAIN_GOES)
_ANYWHERE_BUT_AN_END = (*_TRAINS, m.SettingBack, *_SHUNTS_OUT, m.Invitation, *_NOTHING_RUNS)

EXCEPTIONS = (
    # A train and other trains on its line
    _if((*_RUNS, m.SettingBack), _ON_A_LINE, None, train.its_own_line),
    _if((m.Inbound, m.SettingBack), (o.Banker, o.Stopped), None, train.its_own_hold),
    _if((m.Outbound,), (o.Offered,), 351, train.goes_first),
    _if((m.Inbound,), (o.Accepted,), 351, train.goes_first),
    _if((m.Outbound,), (o.Offered, o.Sent), 314, train.spaced_by_signals),
    _if((m.Inbound,), (o.Accepted, o.Coming), 314, train.spaced_by_signals),
    _if((m.Outbound,), (o.Offered, o.Sent), 326, train.spaced_by_time),
    _if((m.Inbound,), (o.Accepted, o.Coming), 326, train.spaced_by_time),
    _if((m.Inbound,), (o.Sent,), 325, train.after_our_notice),
    _if(_RUNS, _ON_A_LINE, 382, train.one_from_each_end),
    _if(_RUNS, (o.Sent, o.Coming), 374, train.sent_to_its_rescue),
    _if(_RUNS, (o.Stopped, o.Remainder, o.Banker), 374, train.sent_to_fetch_it),
    _if(_RUNS, (o.Fouled,), 367, train.sent_to_the_obstruction),
    # A train and the state of its place
    _if(_TRAINS, (c.Closure,), 382, when.ordered_into_the_closure),
    _if(_TRAINS, (c.Works,), 379, when.ordered_into_the_works),
    _if(_TRAINS, _FAULTS, 403, when.ordered_in_since),
    _if(_TRAINS, (c.Disused, c.LimitAwaited, c.BeyondAWrongWay), 382, when.is_admitted),
    _if((*_TRAINS, *_SHUNTS_OUT, m.Shunting, m.Invitation), (c.Damage,), 404, when.limited_since),
    _if((*_TRAINS, m.SettingBack, *_SHUNTS_OUT), (c.DeadWires,), 232, when.is_not_electric),
    _if(_TRAINS, (c.Unrolled, c.NightWorks, c.Unchecked), None, when.carries_no_passengers),
    _if(_RUNS, (c.Unrolled,), None, when.behind_a_goods_train),
    _if(_RUNS, (c.Unconfirmed,), HighSpeed(336), when.may_run_first),
    _if(_RUNS, (c.BesideWorks,), HighSpeed(343), when.is_slow_enough),
    _if((*_RUNS, *_SHUNTS_OUT, m.LightRun, m.Invitation), (c.OrderWaits,), 310, when.is_clear_in_time),
    _if(_RUNS, (c.OrderWaits,), 310, when.finishes_its_run),
    _if(_RUNS, (c.OrderWaits,), 374, when.clears_the_closure),
    _if(_RUNS, (c.OrderWaits,), 380, when.follows_the_last_train),
    # An order from the dispatcher's desk that is not signed yet
    _always((*_NOTHING_RUNS, m.SettingBack), (u.UnsignedClosure,), 232, "The closure would not forbid it."),
    _always((*_NOTHING_RUNS, m.Invitation), (u.UnsignedPowerOff,), 232, "Dead wires would not forbid it."),
    _if((*_TRAINS, m.SettingBack, *_SHUNTS_OUT), (u.UnsignedPowerOff,), 232, when.is_not_electric),
    _always((*_NO_TRAIN_GOES, m.SettingBack), (u.UnsignedChange,), 310, "It puts nothing new on the line."),
    _if((*_RUNS, *_SHUNTS_OUT, m.LightRun, m.Invitation), (u.UnsignedChange,), 310, u.is_clear_before_it),
    _if(_RUNS, (u.UnsignedChange,), 310, u.is_not_touched_by_it),
    _if(_ANYWHERE_BUT_AN_END, (u.UnsignedForDrivers,), 232, u.needs_no_such_paper),
    _if(_ANYWHERE_BUT_AN_END, (u.UnsignedWithdrawal,), 232, u.does_not_rest_on_it),
    # A danger that has been reported
    _if(_TRAINS, _DANGERS, 374, d.sent_to_deal_with_it),
    _if((m.Inbound, m.Reception), (d.Endangered,), 371, d.is_the_train_reported),
    _if((m.Inbound,), (d.LooseVehicles,), 360, d.is_the_train_reported),
    _if((m.DrawingOut, m.Coupling, m.Stabling, m.Shunting, m.Marshalling), (d.Endangered,), 370, d.clears_the_fire),
    _always((m.SettingBack,), (d.Endangered,), 372, "It goes back from the danger, the way that it came."),
    _always((m.Working, m.LookingBeyond), (d.Endangered,), 404, "People go there to deal with it."),
    _always((m.Placing, m.Skidding, m.Overrunning), _DANGERS, 407, "Nothing is moved there."),
    # All telephones down
    _if((m.Outbound,), (c.Interval,), 327, when.is_not_leaving_yet),
    _always((m.Inbound, m.Invitation, m.LightRun, *_SHUNTS_OUT), (c.Interval,), 327, "It spaces only our own trains."),
    _always((m.Inbound,), (c.TheirRight,), 325, "This is the neighbour using its right."),
    _if((m.Outbound, m.LightRun, m.Working), (c.TheirRight,), 329, when.is_in_a_closure),
    _if((m.Invitation,), (o.Sent, o.Accepted, o.Coming), 325, train.goes_on),
    _always((m.Invitation,), (c.DeadWires,), 325, "The neighbour knows what its train is."),
    # Setting back
    _if((m.SettingBack,), (o.Accepted, o.Sent, o.Coming), 372, train.lies_ahead),
    _if((m.SettingBack,), (o.Offered,), 372, train.has_no_route),
    _if((m.SettingBack,), (o.Banker, o.Remainder), 372, train.left_by_a_train_ahead),
    _always((m.SettingBack,), (o.Stopped,), 372, "The stopped train itself decides."),
    _if((m.SettingBack,), (o.Fouled, c.Works), 382, when.is_admitted),
    _if((m.SettingBack,), (c.OrderWaits,), 380, when.is_not_the_last_train),
    _always(
        (m.SettingBack,),
        (c.Closure, c.Disused, c.LimitAwaited, *_FAULTS, *_AFTER_WORKS, c.Interval, c.TheirRight, c.BeyondAWrongWay),
        372,
        "It leaves the line over the part that it has just run.",
    ),
    # Shunts and light vehicles in the section
    _if((m.ShuntingOut,), (o.Sent,), 302, train.first_block_is_clear),
    _if((m.Following,), (o.Sent, o.Coming), 303, train.follows_it_out),
    _always(_SHUNTS_OUT, _AFTER_WORKS, 302, "They concern passenger and fast trains."),
    _always((m.LightRun,), (c.Works, *_UNFIT), 398, "It goes out to the works or the fault."),
    # Routes
    _if((*_ROUTES, m.Overrunning), (s.RoutedTrack, s.RoutedEnd, s.Overlap, s.ListedRoute), None, here.is_itself),
    _if((m.Dispatch, m.DrawingOut, m.Stabling, m.Marshalling), (s.Standing,), None, here.is_itself),
    _if((m.Placing,), (s.RoutedTrack,), None, here.is_itself),
    _if((m.Reception,), _THERE, 357, here.led_into_a_full_station),
    _if((m.Reception,), (s.Standing,), Metro(4, 7), here.rescues_at_the_platform),
    _if((m.Dispatch,), (s.Standing,), Metro(4, 7), here.takes_it_along),
    _if(_ONTO_A_TRACK, (s.Skid,), 306, here.holds_what_stands_there),
    _if(_OFF_A_TRACK, _THERE, 351, here.stands_behind),
    _if(_OFF_A_TRACK, (s.Skid,), 306, here.holds_vehicles_behind),
    _if(_ROUTES, (s.RoutedTrack,), 351, here.goes_the_same_way),
    _if(_ROUTES, (s.RoutedEnd,), 351, here.goes_to_another_line),
    _if((*_ROUTES, m.Overrunning, m.Shunting, m.Working), (s.ListedRoute,), 353, here.is_not_the_listed_one),
    _always((*_ROUTES, m.Shunting), (s.Tail,), 358, "The officer is told to protect it."),
    # The far end of a track without a trap
    _if((m.Overrunning,), (s.RoutedEnd,), 353, here.can_stop_in_time),
    _if(_ROUTES, (s.Overlap,), 353, here.can_stop_in_time),
    _if((m.Overrunning,), _SHUNTS, 301, when.carries_no_passengers),
    _if((m.Shunting,), (s.Overlap,), 301, here.receives_no_passengers),
    _if((m.Overrunning,), (s.Tail,), 358, here.stops_outside_first),
    _always((m.Overrunning,), (c.Works, *_FAULTS), 358, "The train stops short of that end."),
    # Work in the station
    _always((m.Shunting,), _SHUNTS, 300, "One shunting leader has charge of both."),
    _if((m.DrawingIn,), _THERE, 300, here.goes_to_couple),
    _always((m.Coupling,), (*_THERE, s.Skid), 300, "It moves no further than the train."),
    _if((m.Marshalling,), (s.Planned,), 289, here.is_the_same_plan),
    _if((m.Marshalling,), (s.Stabled,), 288, here.are_within_reach),
    _if((m.Marshalling,), (s.Standing,), 288, here.stands_beyond_the_cars),
    _if((m.Placing,), (*_THERE, s.RoutedTrack, s.Planned), 351, here.is_already_there),
    _if((m.Placing,), (c.Works,), 379, when.is_a_works_vehicle),
    _always((m.Placing,), (s.Stray, s.Skid, *_UNFIT), 351, "It only records where a train stands."),
    _always(
        (m.Stabling,),
        (s.Stabled, s.Skid, c.Closure, c.DeadWires, c.LimitAwaited, c.Unrolled),
        356,
        "Vehicles may stand there.",
    ),
    _always(
        (m.Skidding,), (*_THERE, s.Stray, s.Skid, s.Planned, c.Works, *_UNFIT), 306, "Only a route forbids a skid."
    ),
    # Works, buttons and changes of block
    _if((m.Working,), _ON_A_LINE, 379, train.belongs_to_the_works),
    _if((m.Working,), (o.Sent, o.Coming), 380, train.has_passed_the_site),
    _if((m.Working,), (s.RoutedEnd, *_SHUNTS), 402, here.touches_other_equipment),
    _always(
        (m.Working,),
        (o.Stopped, o.Remainder, o.Fouled, o.LightVehicle, *_THERE, s.Stray, s.Skid, s.Tail, s.Overlap),
        379,
        "It does not move toward them.",
    ),
    _if((m.Resetting,), (o.Offered,), 312, train.has_no_route),
    _always(
        (m.Working, m.Resetting, m.BlockChange, m.LookingBeyond),
        (*_UNFIT, c.OrderWaits, c.Interval, c.BeyondAWrongWay),
        None,
        "They ask only that nothing is on the line.",
    ),
    _always((m.Working, m.Resetting, m.LookingBeyond), (c.Works,), None, "They ask only that nothing is on the line."),
)
