"""Giving out record numbers and serials."""

from collections.abc import Iterator

from station_tui.railway.places import LineId
from station_tui.railway.records import next_record
from station_tui.railway.terms import RecordPurpose, SlipKind
from station_tui.rules.case import Case
from station_tui.rules.lines import gives_records
from station_tui.working.events import AnyEvent, RecordGiven, RecordNoted, SerialUsed, SlipIssued
from station_tui.working.state import Train
from station_tui.working.things import Right, Slip

# Each pad has its own run of serials. The letter keeps them apart; tickets have the plain six digits.
SERIES = {
    SlipKind.PATH_TICKET: "", SlipKind.PATH_TICKET_COPY: "", SlipKind.GREEN_PERMIT: "G", SlipKind.RED_PERMIT: "R",
    SlipKind.RED_NOTICE: "R", SlipKind.ORDER: "M", SlipKind.SHUNTING_NOTICE: "S", SlipKind.LIGHT_VEHICLE_PERMIT: "L",
    SlipKind.WRITTEN_NOTICE: "W", SlipKind.ROUTE_NOTICE: "N", SlipKind.SHUNTING_PLAN: "D",
}  # fmt: skip


def our_number(case: Case, line: LineId, outbound: bool) -> int:
    section = case.station.section(line)
    used = case.state.records_used(case.at.date())
    used |= case.state.records_used(case.doubt.date()) if case.doubt else set()
    return case.kept_record or next_record(case.station, section, section.travel(outbound), used, case.draw)


def give_record(
    case: Case, purpose: RecordPurpose, line: LineId, outbound: bool, train: str | None = None, visit: int | None = None
) -> list[AnyEvent]:
    number = our_number(case, line, outbound)
    given = RecordGiven(number, case.at.date(), unsure=case.doubt is not None)
    return [given, RecordNoted(number, True, purpose, line, outbound, train, visit)]


def next_records(case: Case, count: int) -> Iterator[AnyEvent]:
    """Those that so many entries could have given."""
    station, day = case.station, case.at.date()
    for section in station.sections:
        for outbound in (
            (False, True) if any(gives_records(case.state, section, line) for line in section.line_ids()) else ()
        ):
            used = case.state.records_used(day)
            for _ in range(count):
                used.add(number := next_record(station, section, section.travel(outbound), used, 0))
                yield RecordGiven(number, day)


def hear_record(
    number: int | None, purpose: RecordPurpose, line: LineId, outbound: bool, train: Train | None = None
) -> Iterator[AnyEvent]:
    if number is not None:
        name = (train.number if outbound else train.inbound_number) if train else None
        yield RecordNoted(number, False, purpose, line, outbound, name, train.visit if train else None)


def next_entry(case: Case, book: str) -> SerialUsed:
    return SerialUsed(book, case.state.serials.get(book, 0) + 1)


class Pad:
    """Tears off slips for one command, so that two of a kind get successive serials."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._last = dict(case.state.serials)

    def issue(
        self,
        kind: SlipKind,
        fields: dict[str, str],
        chosen: tuple[str, ...] = (),
        *,
        visit: int | None = None,
        order: int | None = None,
        right: Right | None = None,
        by_radio: bool = False,
    ) -> tuple[SerialUsed, SlipIssued]:
        series = f"slip{SERIES[kind]}"
        number = self._last[series] = self._last.get(series, 0) + 1
        case = self._case
        signed = {"station": case.station.name, "officer": case.state.officer or "", "date": f"{case.at:%Y-%m-%d}"}
        slip = Slip(kind, f"{SERIES[kind]}{number:06d}", signed | fields, chosen, order)
        return SerialUsed(series, number), SlipIssued(slip, visit, right, by_radio)
