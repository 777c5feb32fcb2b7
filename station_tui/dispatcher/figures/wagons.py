"""The arithmetic of the day plan (日计划): stocks of wagons, unloading, handing over, and turnaround (周转时间)."""

from decimal import ROUND_HALF_UP, Decimal

from msgspec import Struct
from msgspec.structs import replace


def rounded(value: Decimal, places: int = 0) -> Decimal:
    """Half up, as the reports have it (四舍五入)."""
    return value.quantize(Decimal(10) ** -places, ROUND_HALF_UP) + 0  # adding turns -0 into 0


class Stock(Struct, frozen=True):
    """Wagons in use at 18:00 (运用车保有量)."""

    local: int  # 管内工作车: loaded, to be unloaded here
    outbound: int  # 移交重车: loaded, to be handed over
    empty: int

    @property
    def total(self) -> int:
        return self.local + self.outbound + self.empty


class Flow(Struct, frozen=True, kw_only=True):
    """One day's movements of wagons."""

    in_local: int = 0
    in_through: int = 0
    in_empty: int = 0
    out_loaded: int = 0
    out_empty: int = 0
    load_local: int = 0
    load_outbound: int = 0
    unload: int = 0
    into_use: int = 0  # wagons go into use and out of it empty
    out_of_use: int = 0

    @property
    def received(self) -> int:
        return self.in_local + self.in_through + self.in_empty

    @property
    def handed_over(self) -> int:
        return self.out_loaded + self.out_empty

    @property
    def loaded(self) -> int:
        return self.load_local + self.load_outbound


def stock_after(before: Stock, flow: Flow) -> Stock:
    emptied = flow.in_empty + flow.unload + flow.into_use
    return Stock(
        before.local + flow.in_local + flow.load_local - flow.unload,
        before.outbound + flow.in_through + flow.load_outbound - flow.out_loaded,
        before.empty + emptied - flow.out_empty - flow.loaded - flow.out_of_use,
    )


def unloadable(local_stock: int, share: Decimal) -> int:
    """Those of the stock that experience says can be unloaded by 18:00 (有效卸车)."""
    return int(rounded(local_stock * share))


def unloading_due(local_stock: int, local_days: Decimal) -> int:
    """应卸车数. The plan must not be less."""
    return int(rounded(local_stock / local_days))


def trains_for(wagons: int, to_a_train: int) -> int:
    return -(-wagons // to_a_train)


def turnaround(stock: int, work: int) -> Decimal:
    """In days, from the wagons (车辆相关法). `work` is those loaded and those received loaded."""
    return rounded(Decimal(stock) / work, 2)


def wagons_over(stock: int, work: int, days: Decimal) -> int:
    """How many more wagons are in use than that work needs at that turnaround, which is taken as it is reported."""
    return int(rounded(stock - work * rounded(days, 2)))


class Factors(Struct, frozen=True):
    """What turnaround is made of (时间相关法). The first three are given by the traffic, and the rest by effort."""

    distance: Decimal  # 全周距, km
    transit_distance: Decimal  # 中转距离, km
    work_ratio: Decimal  # 管内装卸率
    speed: Decimal  # 旅行速度, km/h
    transit_hours: Decimal  # 中时
    work_hours: Decimal  # 停时

    @property
    def days(self) -> Decimal:
        running, in_transit = self.distance / self.speed, self.distance / self.transit_distance * self.transit_hours
        return (running + in_transit + self.work_ratio * self.work_hours) / 24


def converted(planned: Factors, actual: Factors) -> Decimal:
    """换算周转时间: what the planned effort would have made of the actual traffic."""
    return replace(actual, speed=planned.speed, transit_hours=planned.transit_hours, work_hours=planned.work_hours).days


def effects(planned: Factors, actual: Factors) -> dict[str, Decimal]:
    """The days that each factor alone has added, with all the others as planned (单因素法)."""
    names = Factors.__struct_fields__
    return {name: replace(planned, **{name: getattr(actual, name)}).days - planned.days for name in names}
