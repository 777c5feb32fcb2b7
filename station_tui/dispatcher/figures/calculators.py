"""What each calculator answers."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest
from typing import assert_never

from station_tui.dispatcher.figures import verbs as v
from station_tui.dispatcher.figures import wagons as w
from station_tui.dispatcher.figures.figure import Figure
from station_tui.railway.messages import DeskError, msg

_FACTORS = ("distance", "transit_distance", "work_ratio", "travel_speed", "transit_hours", "work_hours")


def calculate(command: v.Calculation) -> list[Figure]:
    match command:
        case v.CarFlow():
            return list(_car_flow(command))
        case v.DayPlan():
            return list(_day_plan(command))
        case v.Turnaround():
            return list(_turnaround(command))
        case v.TurnaroundFactors():
            return list(_factors(command))
        case _:
            assert_never(command)


def _exact(typed: float) -> Decimal:
    return Decimal(str(typed))


def _stock(name: str, wagons: int) -> Figure:
    return Figure(name, wagons, detail=msg("figure.below-zero") if wagons < 0 else "")


def _car_flow(c: v.CarFlow) -> Iterator[Figure]:
    flow = w.Flow(
        in_local=sum(c.in_local), in_through=sum(c.in_through), in_empty=sum(c.in_empty),
        out_loaded=sum(c.out_loaded), out_empty=sum(c.out_empty), load_local=sum(c.load_local),
        load_outbound=sum(c.load_outbound), unload=sum(c.unloading), into_use=sum(c.into_use),
        out_of_use=sum(c.into_reserve),
    )  # fmt: skip
    stock = w.stock_after(w.Stock(sum(c.local_stock), sum(c.outbound_stock), sum(c.empty_stock)), flow)
    yield from (Figure("received", flow.received), Figure("handed-over", flow.handed_over))
    yield Figure("balance", flow.received - flow.handed_over)
    yield from map(
        _stock, ("local", "outbound", "empty", "stock"), (stock.local, stock.outbound, stock.empty, stock.total)
    )


def _day_plan(c: v.DayPlan) -> Iterator[Figure]:
    """Unload first, then send the empties, then load (一卸二排三装)."""
    if c.unload_share > 1:
        raise DeskError("share-over-one")
    today, loading = w.Stock(sum(c.local_stock), sum(c.outbound_stock), sum(c.empty_stock)), sum(c.loading)
    of_the_stock = w.unloadable(today.local, _exact(c.unload_share))
    unloading = of_the_stock + sum(c.unload_own) + sum(c.unload_received)
    yield from (Figure("unloadable", of_the_stock), Figure("unloading", unloading))
    if c.local_days:
        due = w.unloading_due(today.local, _exact(c.local_days))
        yield Figure("unloading-due", due, detail=msg("figure.enough" if unloading >= due else "figure.not-enough"))
    if c.load_outbound:
        yield _stock("load-local", loading - sum(c.load_outbound))
    flow = w.Flow(
        in_through=sum(c.in_loaded), in_empty=sum(c.in_empty), out_loaded=sum(c.out_loaded),
        out_empty=sum(c.out_empty), load_outbound=loading, unload=unloading,
    )  # fmt: skip
    tomorrow = w.stock_after(today, flow)  # only its empties and its total are known
    yield _stock("empty", tomorrow.empty)
    if c.empty_norm:
        yield Figure("empty-over", tomorrow.empty - sum(c.empty_norm))
    yield from (Figure("received", flow.received), Figure("handed-over", flow.handed_over))
    if c.per_train:
        wagons = [loaded + empty for loaded, empty in zip_longest(c.out_loaded, c.out_empty, fillvalue=0)]
        trains = [w.trains_for(count, c.per_train) for count in wagons]
        each = ", ".join(f"{count} → {number}" for count, number in zip(wagons, trains, strict=True))
        yield Figure("trains-out", sum(trains), detail=each)
    yield from _by_wagons(tomorrow.total, loading + sum(c.in_loaded))


def _by_wagons(stock: int, work: int) -> Iterator[Figure]:
    if not work:
        raise DeskError("no-work")
    yield from (_stock("stock", stock), Figure("work", work), Figure("turnaround", w.turnaround(stock, work)))


def _turnaround(c: v.Turnaround) -> Iterator[Figure]:
    stock, work = sum(c.stock), sum(c.loading) + sum(c.in_loaded)
    yield from _by_wagons(stock, work)
    if c.stock_norm:
        yield Figure("over-norm", stock - sum(c.stock_norm))
    for name, days in (("planned", c.planned_days), ("converted", c.converted_days)):
        if days:
            yield Figure(f"days-over-{name}", w.turnaround(stock, work) - _exact(days))
            yield Figure(f"over-{name}", w.wagons_over(stock, work, _exact(days)))


def _factors(c: v.TurnaroundFactors) -> Iterator[Figure]:
    planned = w.Factors(*(_exact(getattr(c, name)) for name in _FACTORS))
    actual = w.Factors(*(_exact(getattr(c, f"actual_{name}") or getattr(c, name)) for name in _FACTORS))
    days = [w.rounded(each, 2) for each in (planned.days, actual.days, w.converted(planned, actual))]
    yield Figure("turnaround-planned", days[0])
    if actual != planned:
        yield from (Figure("turnaround-actual", days[1]), Figure("turnaround-converted", days[2]))
        yield Figure("days-over-planned", days[1] - days[0])
        yield Figure("days-over-converted", days[1] - days[2])
        for name, effect in w.effects(planned, actual).items():
            yield Figure(f"effect-{name.replace('_', '-')}", w.rounded(effect, 3))
