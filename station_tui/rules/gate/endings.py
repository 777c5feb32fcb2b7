"""The first table of the gate: each kind of protection, its article, and all that can end it.

Striking or correcting the entry that made a protection is not an ending: the protection never was.
"""

from enum import StrEnum

from msgspec import Struct

from station_tui.commands import equipment as q
from station_tui.commands import station as s
from station_tui.commands import trains as t
from station_tui.commands import yard as y
from station_tui.commands.dangers import AllClear
from station_tui.commands.plan import Consist, Formation
from station_tui.commands.post import Decline, Sign
from station_tui.commands.registry import Command
from station_tui.commands.shunts import ShuntChange, ShuntDone
from station_tui.railway.articles import Article, HighSpeed, Metro
from station_tui.railway.terms import OrderKind
from station_tui.rules.gate import conditions as c
from station_tui.rules.gate import dangers as d
from station_tui.rules.gate import occupation as o
from station_tui.rules.gate import station as here
from station_tui.rules.gate import unsigned as u
from station_tui.rules.gate.protection import Protection


class Unasked(StrEnum):
    """Endings that need no entry of their own."""

    TIME = "its time running out"
    TAKING_EFFECT = "the order taking effect"
    WITH_ITS_ORDER = "the end of the order that it would end"


class Ending(Struct, frozen=True):
    article: Article | None
    by: tuple[type[Command] | OrderKind | Unasked, ...]


_COMES_OUT = (t.Arrive, t.Pass, t.Reached, t.Return, t.Ctc)
_LEAVES = (t.Depart, t.Pass, t.Ctc)
_ROUTE_USED = (t.Arrive, t.Pass, t.Depart, t.Cancel, t.Return, t.Reached, t.Ctc)
_OFF_ITS_TRACK = (t.Depart, t.Ctc, t.Release, y.Join)
_FIRST_TRAIN = (t.Arrive, t.Pass, t.Reached, t.Ctc)
_METHOD_CHANGED = (
    OrderKind.CLOSE,
    OrderKind.SINGLE_LINE,
    OrderKind.DOUBLE_LINE,
    OrderKind.BASIC_BLOCK,
    OrderKind.REVOKE,
)

ENDINGS: dict[type[Protection], Ending] = {
    o.Offered: Ending(351, (t.Cancel, *_LEAVES)),
    o.Accepted: Ending(351, (t.Cancel, t.Coming, t.Stopped, t.Arrive, t.Pass, t.Return, t.Ctc)),
    o.Sent: Ending(351, (t.Reached, t.Return, t.Arrive)),
    o.Coming: Ending(351, _COMES_OUT),
    o.Banker: Ending(321, (t.BankerBack, t.Cancel)),
    o.Remainder: Ending(369, (s.Clear, *_COMES_OUT)),
    o.Stopped: Ending(366, (t.Resumed, *_COMES_OUT)),
    o.Fouled: Ending(367, (t.Resumed, s.Clear, *_COMES_OUT)),
    o.Shunt: Ending(302, (s.ShuntBack,)),
    o.FollowingShunt: Ending(303, (s.ShuntBack,)),
    o.LightVehicle: Ending(399, (s.VehicleOff,)),
    here.Standing: Ending(351, (*_OFF_ITS_TRACK, s.ShuntStop)),
    here.Stray: Ending(351, (t.Place, *_OFF_ITS_TRACK)),
    here.Stabled: Ending(351, (s.Clear, y.Attach, ShuntDone)),
    here.Planned: Ending(300, (ShuntDone, ShuntChange)),
    here.Skid: Ending(306, (s.SkidOff, s.Clear, ShuntDone)),
    here.RoutedTrack: Ending(351, _ROUTE_USED),
    here.RoutedEnd: Ending(351, _ROUTE_USED),
    here.Overlap: Ending(353, _ROUTE_USED),
    here.ListedRoute: Ending(353, _ROUTE_USED),
    here.ShuntingHere: Ending(351, (s.ShuntStop, ShuntDone)),
    here.ShuntIsOut: Ending(351, (s.ShuntBack,)),
    here.Tail: Ending(358, (*_OFF_ITS_TRACK, y.Move, y.Split, y.Detach, t.TrainFacts, Consist, Formation, ShuntDone)),
    c.Closure: Ending(374, (OrderKind.OPEN, OrderKind.REVOKE)),
    c.OrderWaits: Ending(310, (Unasked.TAKING_EFFECT, OrderKind.REVOKE)),
    c.Disused: Ending(232, (OrderKind.DOUBLE_LINE, OrderKind.SINGLE_LINE, OrderKind.REVOKE)),
    c.DeadWires: Ending(232, (OrderKind.POWER_ON, OrderKind.REVOKE)),
    c.BeyondAWrongWay: Ending(Metro(4, 4), (t.Cancel, *_COMES_OUT, OrderKind.SINGLE_LINE)),
    u.UnsignedClosure: Ending(232, (Sign, Decline)),
    u.UnsignedPowerOff: Ending(232, (Sign, Decline)),
    u.UnsignedChange: Ending(232, (Sign, Decline, Unasked.TAKING_EFFECT)),
    u.UnsignedForDrivers: Ending(232, (Sign, Decline, Unasked.TIME)),
    u.UnsignedWithdrawal: Ending(232, (Sign, Decline, Unasked.WITH_ITS_ORDER)),
    c.Works: Ending(379, (q.WorksEnd,)),
    c.BesideWorks: Ending(HighSpeed(343), (q.WorksEnd,)),
    c.NightWorks: Ending(Metro(3, 4), (q.WorksEnd,)),
    c.Unchecked: Ending(Metro(3, 1), (q.ServiceCheck,)),
    c.LimitAwaited: Ending(379, (OrderKind.SPEED, OrderKind.OPEN, OrderKind.REVOKE, Unasked.TIME)),
    c.Unrolled: Ending(None, (*_FIRST_TRAIN, t.Depart)),
    c.Unconfirmed: Ending(HighSpeed(336), _FIRST_TRAIN),
    c.Damage: Ending(404, (q.Repaired,)),
    c.OutOfUse: Ending(403, (q.Repaired, q.Restrict)),
    c.Unreleased: Ending(407, (q.Repaired, q.Restrict)),
    d.Endangered: Ending(407, (AllClear,)),
    d.LooseVehicles: Ending(407, (AllClear,)),
    c.Interval: Ending(327, (Unasked.TIME, s.Phones, q.Repaired, q.WorksEnd, *_COMES_OUT, *_METHOD_CHANGED)),
    c.TheirRight: Ending(325, (s.Notice, s.Phones, t.Arrive, t.Pass, *_METHOD_CHANGED)),
}
