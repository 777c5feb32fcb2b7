"""Verbs that ask for figures. Wagons may be given in up to three parts, one for each boundary station."""

from datetime import date

from station_tui.commands.registry import Command, verb
from station_tui.commands.vocabulary import Key, ValueType

Wagons = tuple[int, ...]


def _keys(kind: ValueType, names: str) -> dict[str, Key]:
    """Each is written `word:中文`."""
    pairs = (name.split(":") for name in names.split())
    return {word.replace("-", "_"): Key(word, kind, own_name=chinese) for word, chinese in pairs}


_WAGONS = _keys(
    "counts",
    """local-stock:管内工作车 outbound-stock:移交重车 empty-stock:空车 in-local:接入自卸 in-through:接入通过
    in-loaded:接入重车 in-empty:接入空车 out-loaded:交出重车 out-empty:交出空车 loading:装车 load-local:自装自卸
    load-outbound:自装交出 unloading:卸车 into-use:转入运用 into-reserve:转出运用 unload-own:自装有效
    unload-received:接入有效 empty-norm:空车标准 stock:运用车 stock-norm:运用车标准""",
)
_FACTORS = """distance:全周距 transit-distance:中转距离 work-ratio:管内装卸率 travel-speed:旅速 transit-hours:中时
    work-hours:停时"""
_DECIMALS = _keys(
    "decimal",
    f"""unload-share:有效概率 local-days:管内周时 planned-days:计划周时 converted-days:换算周时 {_FACTORS}
    {" ".join("actual-" + factor.replace(":", ":实际") for factor in _FACTORS.split())}""",
)
_KEYS = _WAGONS | _DECIMALS | _keys("number", "per-train:编成辆数")
_SHIFT = Key("shift", "choice", ("night", "daytime"), obvious=True, names=("夜班", "白班"), own_name="班次")


@verb("punctuality zwd 正晚点", "question", "desk", leading=0, desk="dispatcher")
class Punctuality(Command, frozen=True):
    true_day: date | None = None


@verb("summary bzj 班总结", "question", "desk", leading=0, desk="dispatcher", shift=_SHIFT)
class Summary(Command, frozen=True):
    true_day: date | None = None
    shift: str | None = None


@verb("car-flow clts 车流推算", "question", "desk", 0, "dispatcher", **_KEYS)
class CarFlow(Command, frozen=True):
    local_stock: Wagons
    outbound_stock: Wagons
    empty_stock: Wagons
    in_local: Wagons = ()
    in_through: Wagons = ()
    in_empty: Wagons = ()
    out_loaded: Wagons = ()
    out_empty: Wagons = ()
    load_local: Wagons = ()
    load_outbound: Wagons = ()
    unloading: Wagons = ()
    into_use: Wagons = ()
    into_reserve: Wagons = ()


@verb("day-plan rjh 日计划", "question", "desk", 0, "dispatcher", **_KEYS)
class DayPlan(Command, frozen=True):
    local_stock: Wagons
    outbound_stock: Wagons
    empty_stock: Wagons
    unload_share: float
    loading: Wagons
    load_outbound: Wagons = ()
    unload_own: Wagons = ()
    unload_received: Wagons = ()
    local_days: float | None = None
    in_loaded: Wagons = ()
    in_empty: Wagons = ()
    out_loaded: Wagons = ()
    out_empty: Wagons = ()
    empty_norm: Wagons = ()
    per_train: int | None = None


@verb("turnaround zzsj 周转时间", "question", "desk", 0, "dispatcher", **_KEYS)
class Turnaround(Command, frozen=True):
    stock: Wagons
    loading: Wagons
    in_loaded: Wagons = ()
    stock_norm: Wagons = ()
    planned_days: float | None = None
    converted_days: float | None = None


@verb("factors zzfx 周转分析", "question", "desk", 0, "dispatcher", **_KEYS)
class TurnaroundFactors(Command, frozen=True):
    distance: float
    transit_distance: float
    work_ratio: float
    travel_speed: float
    transit_hours: float
    work_hours: float
    actual_distance: float | None = None
    actual_transit_distance: float | None = None
    actual_work_ratio: float | None = None
    actual_travel_speed: float | None = None
    actual_transit_hours: float | None = None
    actual_work_hours: float | None = None


Calculation = CarFlow | DayPlan | Turnaround | TurnaroundFactors
Report = Punctuality | Summary
