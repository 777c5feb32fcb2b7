"""Events into state. It never asks the rules or the station file, so neither can change history.

The state is changed in place: copying it for every event would make a day's replay slow.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta

from station_tui.working import events as e
from station_tui.working.fold_trains import PLAN_REMEMBERED, fold_train
from station_tui.working.state import Fault, Line, OrderInHand, Paper, SkidInUse, State, WorksInHand

ORDERS_REMEMBERED = timedelta(days=2)
_NEW_FIRST_TRAIN = ("telephone-block", "basic-block", "close", "single-line", "double-line")


def fold(state: State, events: Iterable[e.Event], seq: int, at: datetime) -> None:
    for event in events:
        if isinstance(event, e.TrainEvent):
            fold_train(state, event, seq, at)
        else:
            _fold_numbers(state, event, seq)
            _fold_papers(state, event)
            _fold_station(state, event)
            _fold_orders(state, event, at)
            _fold_registers(state, event, seq, at)


def _fold_numbers(state: State, event: e.Event, seq: int) -> None:
    match event:
        case e.RecordGiven(number, day):
            runs = state.records.setdefault(day, [])
            if runs and runs[-1][1] == number - 1:
                runs[-1][1] = number
            else:
                runs.append([number, number])
            state.last_record = number
        case e.RecordsSkipped(number, day):
            state.records.setdefault(day, []).append([1, number])
        case e.SerialUsed(series, number):
            state.serials[series] = number
        case e.DutyTaken(name, without_pin):
            state.unacknowledged = seq if state.officer else None
            state.officer, state.without_pin = name, without_pin is not None
        case e.HandoverAcknowledged():
            state.unacknowledged = None


def _fold_papers(state: State, event: e.Event) -> None:
    match event:
        case e.FactsNoted(train, facts, None):
            state.expected[train] = facts
        case e.FactsNoted(_, facts, int(visit)):
            state.trains[visit].facts = facts
        case e.SlipIssued(slip, visit, right):
            state.papers[slip.serial] = Paper(slip, visit)
            if right and visit:
                state.trains[visit].right = right
        case e.SlipVoided(serial, visit):
            del state.papers[serial]
            state.trains[visit].right = None
        case e.SlipPrinted(slip, reprint):
            paper = state.papers[slip.serial]
            paper.prints += 1
            paper.reprints = reprint
        case e.SlipHandwritten(serial, card):
            state.papers[serial].card = card


def _fold_station(state: State, event: e.Event) -> None:
    match event:
        case e.Stabled(track, vehicles):
            state.stabled[track] = vehicles
        case e.TrackCleared(track):
            del state.stabled[track]
        case e.SkidSet(number, track, under_vehicles):
            state.skids[number] = SkidInUse(track, under_vehicles)
        case e.SkidRemoved(number):
            del state.skids[number]
        case e.ShuntingChanged(end, active):
            state.shunting = [other for other in state.shunting if other != end] + ([end] if active else [])
        case e.HoldPlaced(hold):
            state.holds.append(hold)
            if hold.kind == "shunt" and hold.record:
                state.lines.setdefault(hold.line, Line()).basis = None
        case e.HoldLifted(hold):
            state.holds.remove(hold)
            state.papers.pop(hold.serial or "", None)
        case e.WeatherChanged(sky):
            state.sky = sky
        case e.PhonesChanged(down):
            state.phones_down, state.dispatcher_down = down, False
            # The right to send stays as it is until the two ends have spoken of that line again.
            for line in state.lines.values():
                line.basis = None
            for serial, paper in list(state.papers.items()):
                if paper.slip.kind == "red-notice" and paper.visit is None:
                    del state.papers[serial]
        case e.DispatcherChanged(down):
            state.dispatcher_down = down
        case e.ControlChanged(entry, mode):
            state.control, state.control_entry = mode, entry if mode == "local" else None
        case e.RightChanged(line_id, right):
            line = state.lines.setdefault(line_id, Line())
            line.right = right
            if not right.ours:
                line.last_out_of_section = None


def _fold_orders(state: State, event: e.Event, at: datetime) -> None:
    match event:
        case e.PlanChanged(schedule):
            recent = min(at, schedule.at) - PLAN_REMEMBERED
            state.plan = {key: each for key, each in state.plan.items() if each.until > recent}
            state.plan[schedule.key] = schedule
        case e.OrderReceived(order, _, triggered):
            state.orders[order.key] = OrderInHand(order, list(order.places), triggered=triggered)
            recent = at - ORDERS_REMEMBERED
            state.past_orders = {key: past for key, past in state.past_orders.items() if past[1] > recent}
        case e.OrderApplied(key, place):
            held = state.orders[key]
            held.waiting.remove(place)
            held.active.append(place)
            if held.order.kind in _NEW_FIRST_TRAIN and place in state.lines:
                state.lines[place].basis = None
        case e.OrderEnded(key, place, by):
            held = state.orders[key]
            (held.active if place in held.active else held.waiting).remove(place)
            if held.order.kind in _NEW_FIRST_TRAIN and place in state.lines:
                state.lines[place].basis = None
            for works in state.works.values():
                if works.order == key:
                    works.opened_by = by
            if not held.active and not held.waiting:
                del state.orders[key]
                state.past_orders[key] = (held.order.number, held.order.issued)


def _fold_registers(state: State, event: e.Event, seq: int, at: datetime) -> None:
    match event:
        case e.FaultReported(entry, equipment):
            state.faults[entry] = Fault(equipment, seq)
        case e.FaultNoted(entry, "repaired"):
            del state.faults[entry]
        case e.FaultNoted(entry, "restricted", _, text, out_of_use):
            state.faults[entry].restriction, state.faults[entry].out_of_use = text, out_of_use
        case e.FaultNoted(entry):
            state.faults[entry].told = True
        case e.CounterRead(_, button, line, reading):
            state.counters[f"{button} {line}"] = reading
        case e.LoanChanged(entry, kind, item, True):
            state.loans[f"{kind} {item}"] = entry
        case e.LoanChanged(_, kind, item, False):
            del state.loans[f"{kind} {item}"]
        case e.WorksRequested(entry, works):
            state.works[entry] = WorksInHand(works, at, works.until)
        case e.WorksStarted(entry, order):
            state.works[entry].order, state.works[entry].started = order, at
        case e.WorksExtended(entry, _, until):
            state.works[entry].until = until
        case e.WorksEnded(entry):
            held = state.works[entry]
            held.ended, held.kmh = True, event.kmh
            if event.unrolled:
                state.unrolled += [place for place in held.works.places if place not in state.unrolled]
        case e.WorksClosed(entry):
            del state.works[entry]
