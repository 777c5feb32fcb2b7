"""Using a section other than with a train, and the written notices of 第325条."""

from station_tui.commands.station import AcceptShunt, LightVehicle, Notice, SendNotice, ShuntBack, ShuntOut, VehicleOff
from station_tui.railway.places import LineId, line_id, place_name
from station_tui.railway.terms import Allowance, HoldKind, RecordPurpose, SlipKind
from station_tui.railway.trains import same_train
from station_tui.rules.actions.common import lifted, not_honoured
from station_tui.rules.authorities import allowance
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise, refuse
from station_tui.rules.lines import pick_line, shared_line, shunt_needs_block, trains_gone
from station_tui.rules.movements import Following, Invitation, LightRun, Shunting, ShuntingOut
from station_tui.rules.numbering import Pad, give_record, our_number
from station_tui.rules.registry import Steps, action
from station_tui.rules.settling import end_order
from station_tui.rules.wording import side_name
from station_tui.working import events as e
from station_tui.working.things import Hold, Right


@action(ShuntOut)
def shunt_out(case: Case, command: ShuntOut) -> Steps:
    section = case.station.section(command.section)
    line = pick_line(case.state, section, command.line, outbound=True)
    yield (Following if command.follow else ShuntingOut)(command, section, line, True, command.first_block, command.emu)
    yield Shunting(command, section.direction)
    until = command.until.ahead_of(case.at) if command.until else None
    serial = None
    if case.station.rulebook.tickets_and_permits and (command.follow or shunt_needs_block(case.state, section, line)):
        fields = {"record": str(command.record), "to": section.name, "from_time": f"{case.at:%H:%M}"}
        fields |= {"until_time": f"{until:%H:%M}"} if until else {}
        fields |= {"engine": command.engine} if command.engine else {}
        if not (until and command.engine):
            yield advise("notice-has-blanks", 302)
        used, issued = Pad(case).issue(SlipKind.SHUNTING_NOTICE, fields, ("follow" if command.follow else "out",))
        serial = issued.slip.serial
        yield from (used, issued)
    yield e.HoldPlaced(Hold(_kind_of(command), line, visit=case.seq, record=command.record, until=until, serial=serial))
    if command.record:
        yield e.RecordNoted(command.record, False, RecordPurpose.SHUNT, line, True, visit=case.seq)
    if held := allowance(case.state, Allowance.SHUNT_OUT, None, line):
        yield from end_order(held)


def _kind_of(command: ShuntOut | AcceptShunt) -> HoldKind:
    return HoldKind.FOLLOW if command.follow else HoldKind.SHUNT


@action(AcceptShunt)
def accept_shunt(case: Case, command: AcceptShunt) -> Steps:
    section = case.station.section(command.section)
    line = pick_line(case.state, section, command.line, outbound=False)
    yield (Following if command.follow else ShuntingOut)(command, section, line, False)
    record = our_number(case, line, outbound=False)
    yield e.HoldPlaced(Hold(_kind_of(command), line, visit=case.seq, theirs=True, record=record))
    yield from give_record(case, RecordPurpose.SHUNT, line, False, visit=case.seq)


def _only_hold(case: Case, command: ShuntBack | VehicleOff, *kinds: HoldKind) -> Hold:
    lines = case.station.section(command.section).line_ids(command.line)
    holds = [hold for hold in case.state.holds if hold.kind in kinds and hold.line in lines]
    if not holds:
        raise Impossible("nothing-out", place=place_name(lines[0] if len(lines) == 1 else line_id(command.section)))
    if len({hold.line for hold in holds}) > 1:
        raise Impossible("which-line")
    return holds[0]


@action(ShuntBack)
def shunt_back(case: Case, command: ShuntBack) -> Steps:
    hold = _only_hold(case, command, HoldKind.SHUNT, HoldKind.FOLLOW)
    if command.record and not hold.theirs:
        raise not_honoured("record", "cause.our-own-record")
    if hold.theirs and command.record is None and not case.state.phones_down:
        yield refuse("shunt-done-record", 303, section=command.section)
    yield lifted(hold)
    if command.record:
        yield e.RecordNoted(command.record, False, RecordPurpose.SHUNT_DONE, hold.line, False, visit=hold.visit)
    elif hold.record and not hold.theirs and not case.state.phones_down:
        yield from give_record(case, RecordPurpose.SHUNT_DONE, hold.line, True, visit=hold.visit)


@action(LightVehicle)
def light_vehicle(case: Case, command: LightVehicle) -> Steps:
    section = case.station.section(command.section)
    line = pick_line(case.state, section, command.line, outbound=True)
    yield LightRun(command, section, line)
    until = command.until.ahead_of(case.at)
    record = serial = None
    if not command.trolley:
        record = our_number(case, line, outbound=True)
        fields = {
            "to": section.name, "record": str(record), "lead": command.lead, "side": side_name(line) or "单线",
            "from_time": f"{case.at:%H:%M}", "until_time": f"{until:%H:%M}", "vehicle": command.vehicle or "",
            "purpose": command.purpose or "", "extent": command.extent or "", "text": command.text or "",
        }  # fmt: skip
        used, issued = Pad(case).issue(SlipKind.LIGHT_VEHICLE_PERMIT, fields)
        serial = issued.slip.serial
        yield from (used, issued, *give_record(case, RecordPurpose.LIGHT_VEHICLE, line, True))
    yield e.HoldPlaced(Hold(HoldKind.LIGHT_VEHICLE, line, visit=case.seq, record=record, until=until, serial=serial))


@action(VehicleOff)
def vehicle_off(case: Case, command: VehicleOff) -> Steps:
    yield lifted(_only_hold(case, command, HoldKind.LIGHT_VEHICLE))


def written_line(case: Case, code: str) -> LineId:
    if not case.state.phones_down:
        raise Impossible("phones-work", 325)
    if not (line := shared_line(case.state, case.station.section(code))):
        raise Impossible("no-notice-on-double-line", 326)
    return line


@action(Notice)
def notice(case: Case, command: Notice) -> Steps:
    state, line = case.state, written_line(case, command.origin)
    awaited = command.after
    if awaited and same_train(state.line(line).last_out_of_section or "", awaited):
        awaited = None
    elif awaited and (train := state.find(awaited)) and not (train.inbound and train.inbound.line == line):
        raise Impossible("stale-notice", 325, train=awaited)
    if awaited:
        yield advise("notice-waits", 325, train=awaited)
    yield e.RightChanged(line, Right(ours=awaited is None, after=awaited))


@action(SendNotice)
def send_notice(case: Case, command: SendNotice) -> Steps:
    section, line = case.station.section(command.to), written_line(case, command.to)
    yield Invitation(command, section, line)
    gone = trains_gone(case.state, line)
    fields = {"to": section.name} | ({"awaited": gone[-1].number} if gone else {})
    yield from Pad(case).issue(SlipKind.RED_NOTICE, fields, ("notice", "theirs"))
    yield e.RightChanged(line, Right(ours=False))
