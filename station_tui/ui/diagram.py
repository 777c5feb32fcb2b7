"""The picture of the station: the lines at each end with the tracks between them, and what is in force."""

from itertools import compress, zip_longest

from rich.text import Text

from station_tui.books.handover import conditions, equipment_name, on_its_tracks, order_brief, works_brief
from station_tui.catalogue import Catalogue
from station_tui.messages import Msg, msg, word
from station_tui.railway.places import LineId, place_name, side_of, track_place
from station_tui.railway.station import Section, Track
from station_tui.railway.terms import Method, OrderKind
from station_tui.rules.alarms import minutes_overdue
from station_tui.rules.case import Case
from station_tui.rules.lines import method_of, right_to_send, shared_line
from station_tui.ui.palette import Palette
from station_tui.ui.widgets import side_by_side, wrap
from station_tui.working.state import Train
from station_tui.working.things import Leg

_METHOD_ORDER = {Method.TELEPHONE: OrderKind.TELEPHONE_BLOCK, Method.CLOSED: OrderKind.CLOSE}
_ON_A_TRACK = (OrderKind.CLOSE, OrderKind.POWER_OFF)


class Diagram:
    def __init__(self, case: Case, words: Catalogue, palette: Palette) -> None:
        self._case, self._state, self._words, self._palette = case, case.state, words, palette

    def colour(self, train: Train) -> str:
        return f"bold {self._palette.danger if self._case.is_passenger(train) else self._palette.freight}"

    def lines(self, width: int, most: int | None = None) -> list[Text]:
        station = self._case.station
        middle = min(max(width // 4, 20), 34)
        ends = [[s for s in station.sections if s.direction == end] for end in ("up", "down")]
        side = (width - middle - 2) // sum(map(bool, ends))
        columns = [
            [row for section in end for line in section.line_ids() for row in _flow(self._line(section, line), side)]
            for end in ends
        ]
        tracks = [row for track in station.tracks for row in _flow(self._track(track), middle)]
        if most and len(tracks) > most:
            # Tracks that hold nothing give up their rows first.
            busy = [track for track in station.tracks if self._holding(track)]
            free = " ".join(track.label for track in station.tracks if track not in busy)
            tracks = [row for track in busy for row in _flow(self._track(track), middle)]
            tracks += wrap(Text(f"{self._words('board.free')} {free}", self._palette.dim), middle) if free else []
        widths = (side * bool(ends[0]), middle, side * bool(ends[1]))
        shown = compress((columns[0], tracks, columns[1]), widths)
        rows = [side_by_side(row, [w for w in widths if w], 1) for row in zip_longest(*shown, fillvalue=Text())]
        if most and len(rows) > most:
            rows[most - 1 :] = [Text(self._words("board.more", count=len(rows) - most + 1), self._palette.caution)]
        return rows

    def _line(self, section: Section, line: LineId) -> list[Text]:
        state, words, palette = self._state, self._words, self._palette
        method = method_of(state, section, line)
        order = state.order_on(_METHOD_ORDER[method], line) if method in _METHOD_ORDER else None
        parts = [
            Text(f"{section.name} {words(f'board.side-{side_of(line) or 0}')}", "bold"),
            Text(words(f"board.{method}"), palette.dim if method == section.block else f"bold {palette.caution}"),
        ]
        notes = [msg("board.by-order", number=order.number)] if order else []
        if section.lines == 2 and (shared := shared_line(state, section)):
            notes.append(msg("board.both-ways" if shared == line else "board.unused"))
        if method == Method.WRITTEN:
            notes.append(msg("board.right-ours" if right_to_send(state, section, line).ours else "board.right-theirs"))
        notes += [word("power-off")] if state.order_on(OrderKind.POWER_OFF, line) else []
        parts += [Text(words.say(note), palette.caution) for note in notes]
        holders = [self._on_line(train, leg) for train, leg in state.trains_on(line)]
        holders += [
            Text(f"[{words(f'board.{hold.kind}', train=hold.train or '')}]", f"bold {palette.caution}")
            for hold in state.holds_on(line)
        ]
        return parts + (holders or [Text(words("board.free"), palette.good)])

    def _on_line(self, train: Train, leg: Leg) -> Text:
        going = leg is train.outbound
        number, entered = train.number if going else train.inbound_number, train.entered(leg)
        if not entered:
            status = self._words("board.offered" if going else "board.accepted", train=number)
            record = f" {self._words('board.record', number=leg.record)}" if leg.record else ""
            return Text(f"[{status}{record}]", self.colour(train))
        status = self._words("board.departed" if going else "board.approaching", train=number)
        status += f" {entered.minute:%H:%M}"
        if minutes_overdue(self._case, train):
            return Text(f"<{status} {self._words('board.overdue')}>", self._palette.alarm)
        return Text(f"<{status}>", self.colour(train))

    def _holding(self, track: Track) -> list[Text]:
        state, words, number = self._state, self._words, track.number
        parts = []
        for train in (train for train in state.trains.values() if not train.departed):
            for status in (status for where, status in on_its_tracks(train) if where == number):
                key = "board.leaving" if train.standing and train.route_out else status.key
                parts.append(Text(f"[{words(key, train=train.number)}]", self.colour(train)))
        notes = [msg("board.vehicles", cars=state.stabled[number].cars or "")] if number in state.stabled else []
        notes += [msg("board.skid", number=skid) for skid in state.skids_at(number)]
        notes += [word(kind) for kind in _ON_A_TRACK if state.order_on(kind, track_place(number))]
        return parts + [Text(f"[{words.say(note).strip()}]", self._palette.caution) for note in notes]

    def _track(self, track: Track) -> list[Text]:
        free = Text(self._words("board.free"), self._palette.good)
        return [Text(f"{track.label:>3}", "bold"), *(self._holding(track) or [free])]

    def in_force(self) -> list[Msg]:
        state = self._state
        faults = [msg("board.fault", entry=n, what=equipment_name(f.equipment)) for n, f in state.faults.items()]
        unrolled = [msg("board.unrolled", place=place_name(place)) for place in state.unrolled]
        orders = [order_brief(held) for held in state.orders.values()]
        as_set_up = [msg("board.central-control")] * (state.control is None and self._case.control == "central")
        return [
            *as_set_up,
            *conditions(state),
            *orders,
            *faults,
            *(works_brief(state, n) for n in state.works),
            *unrolled,
        ]


def _flow(parts: list[Text], width: int) -> list[Text]:
    """Whole parts to a row, so that a train number is never cut."""
    rows = [Text()]
    for part in parts:
        if rows[-1] and rows[-1].cell_len + 1 + part.cell_len > width:
            rows.append(Text("  "))
        rows[-1].append(" " * bool(rows[-1].plain.strip())).append_text(part)
    return [line for row in rows for line in wrap(row, width, indent=2)]
