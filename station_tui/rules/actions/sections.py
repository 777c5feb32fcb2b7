"""Using a section other than with a train, and the written notices of 第325条."""

from station_tui.commands.station import AcceptShunt, LightVehicle, Notice, SendNotice, ShuntBack, ShuntOut, VehicleOff
from station_tui.railway.station import place_name
from station_tui.railway.trains import same_train
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, caution, refuse
from station_tui.rules.lines import allowance, pick_line, shared_line, shunt_needs_block
from station_tui.rules.numbering import Pad, give_record, our_number
from station_tui.rules.registry import Steps, action
from station_tui.rules.settling import end_order
from station_tui.rules.wording import side_name
from station_tui.working import events as e
from station_tui.working.things import Hold, HoldKind, Right


@action(ShuntOut)
def shunt_out(case: Case, command: ShuntOut) -> Steps:
    section = case.station.section(command.section)
    line = pick_line(case.state, section, command.line, outbound=True)
    until = command.until.ahead_of(case.at) if command.until else None
    serial = None
    if case.station.rulebook.tickets_and_permits and (command.follow or shunt_needs_block(case.state, section, line)):
        fields = {"record": str(command.record), "to": section.name, "from_time": f"{case.at:%H:%M}"}
        fields |= {"until_time": f"{until:%H:%M}"} if until else {}
        used, issued = Pad(case).issue("shunting-notice", fields, ("follow" if command.follow else "out",))
        serial = issued.slip.serial
        yield from (used, issued)
    kind: HoldKind = "follow" if command.follow else "shunt"
    yield e.HoldPlaced(Hold(kind, line, visit=case.seq, record=command.record, until=until, serial=serial))
    if command.record:
        yield e.RecordNoted(command.record, False, "shunt", line, True, visit=case.seq)
    if order := allowance(case.state, "shunt-out", None, line):
        yield from end_order(case.state.orders[order.key])


@action(AcceptShunt)
def accept_shunt(case: Case, command: AcceptShunt) -> Steps:
    line = pick_line(case.state, case.station.section(command.section), command.line, outbound=False)
    record = our_number(case, line, outbound=False)
    yield e.HoldPlaced(Hold("follow" if command.follow else "shunt", line, visit=case.seq, theirs=True, record=record))
    yield from give_record(case, "shunt", line, False, visit=case.seq)


def _only_hold(case: Case, command: ShuntBack | VehicleOff, *kinds: str) -> Hold:
    lines = case.station.section(command.section).line_ids(command.line)
    holds = [hold for hold in case.state.holds if hold.kind in kinds and hold.line in lines]
    if not holds:
        raise Impossible("nothing-out", place=place_name(lines[0] if len(lines) == 1 else command.section))
    if len({hold.line for hold in holds}) > 1:
        raise Impossible("which-line")
    return holds[0]


@action(ShuntBack)
def shunt_back(case: Case, command: ShuntBack) -> Steps:
    hold = _only_hold(case, command, "shunt", "follow")
    if hold.theirs and command.record is None and not case.state.phones_down:
        yield refuse("shunt-done-record", article="303", section=command.section)
    yield e.HoldLifted(hold)
    if hold.theirs and command.record:
        yield e.RecordNoted(command.record, False, "shunt-done", hold.line, False, visit=hold.visit)
    elif hold.record and not hold.theirs and not case.state.phones_down:
        yield from give_record(case, "shunt-done", hold.line, True, visit=hold.visit)


@action(LightVehicle)
def light_vehicle(case: Case, command: LightVehicle) -> Steps:
    section = case.station.section(command.section)
    line = pick_line(case.state, section, command.line, outbound=True)
    until = command.until.ahead_of(case.at)
    record = serial = None
    if not command.trolley:
        record = our_number(case, line, outbound=True)
        fields = {
            "to": section.name, "record": str(record), "lead": command.lead, "side": side_name(line) or "单线",
            "from_time": f"{case.at:%H:%M}", "until_time": f"{until:%H:%M}", "vehicle": command.vehicle or "",
            "purpose": command.purpose or "", "extent": command.extent or "", "text": command.text or "",
        }  # fmt: skip
        used, issued = Pad(case).issue("light-vehicle-permit", fields)
        serial = issued.slip.serial
        yield from (used, issued, *give_record(case, "light-vehicle", line, True))
    yield e.HoldPlaced(Hold("light-vehicle", line, visit=case.seq, record=record, until=until, serial=serial))


@action(VehicleOff)
def vehicle_off(case: Case, command: VehicleOff) -> Steps:
    yield e.HoldLifted(_only_hold(case, command, "light-vehicle"))


def written_line(case: Case, code: str) -> str:
    if not case.state.phones_down:
        raise Impossible("phones-work", article="325")
    if not (line := shared_line(case.state, case.station.section(code))):
        raise Impossible("no-notice-on-double-line", article="326")
    return line


@action(Notice)
def notice(case: Case, command: Notice) -> Steps:
    state, line = case.state, written_line(case, command.origin)
    awaited = command.after
    if awaited and same_train(state.line(line).last_out_of_section or "", awaited):
        awaited = None
    elif awaited and (train := state.find(awaited)) and not (train.inbound and train.inbound.line == line):
        raise Impossible("stale-notice", article="325", train=awaited)
    if awaited:
        yield caution("notice-waits", article="325", train=awaited)
    yield e.RightChanged(line, Right(ours=awaited is None, after=awaited))


@action(SendNotice)
def send_notice(case: Case, command: SendNotice) -> Steps:
    line = written_line(case, command.to)
    sent = case.state.line(line).last_sent
    fields = {"to": case.station.section(line).name} | ({"awaited": sent.train} if sent and not sent.reached else {})
    yield from Pad(case).issue("red-notice", fields, ("notice", "theirs"))
    yield e.RightChanged(line, Right(ours=False))
