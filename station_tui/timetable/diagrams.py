"""The diagrams of qETRC and pyETRC (JSON) and of ETRC (.trc)."""

import msgspec
from msgspec import Struct

from station_tui.railway.messages import DeskError, msg
from station_tui.timetable.cells import text_of
from station_tui.timetable.source import Call, Skipped, Source, SourceTrain


class _Station(Struct):
    zhanming: str
    licheng: float = 0


class _Line(Struct):
    stations: list[_Station] = []


class _Row(Struct):
    zhanming: str
    ddsj: str | None = None
    cfsj: str | None = None
    track: str | int | None = None
    business: bool | None = None
    note: str | None = None


class _Train(Struct):
    checi: list[str | None]
    timetable: list[_Row] = []
    sfz: str | None = None
    zdz: str | None = None


class _Diagram(Struct):
    trains: list[msgspec.Raw]
    line: _Line | None = None
    lines: list[_Line] = []


def read_json_diagram(text: str, file: str) -> Source:
    """A row here is a train's place in the file's list."""
    try:
        diagram = msgspec.json.decode(text, type=_Diagram, strict=False)
    except (msgspec.MsgspecError, RecursionError) as failure:
        raise DeskError("bad-diagram", file=file, cause=str(failure)[:200]) from None
    lines = filter(None, [diagram.line, *diagram.lines])
    source = Source([], [[(text_of(s.zhanming), s.licheng) for s in line.stations] for line in lines])
    for row, raw in enumerate(diagram.trains, 1):
        try:
            train = msgspec.json.decode(raw, type=_Train, strict=False)
        except msgspec.MsgspecError as failure:
            source.skipped.append(Skipped(row, "", msg("import.bad-train", cause=str(failure)[:200])))
            continue
        full, down, up = (name or "" for name in [*train.checi, "", "", ""][:3])
        calls = [
            Call(row, text_of(r.zhanming), r.ddsj, r.cfsj, r.track, r.business, text_of(r.note))
            for r in train.timetable
        ]
        source.trains.append(SourceTrain(row, full, calls, down, up, train.sfz or "", train.zdz or ""))
    return source


def read_trc(text: str) -> Source:
    source = Source([])
    blocks: list[tuple[str, list[tuple[int, list[str]]]]] = []
    for row, line in enumerate(text.split("\n"), 1):
        if line.startswith(("***", "===", "---")):
            blocks.append((line.strip(), []))
        elif blocks:
            blocks[-1][1].append((row, [text_of(part) for part in line.split(",")]))
    for title, rows in blocks:
        if title == "***Circuit***":
            listed = [parts for _, parts in rows[2:] if len(parts) > 1 and parts[1].replace(".", "", 1).isdecimal()]
            source.lines.append([(parts[0], float(parts[1])) for parts in listed])
        elif title == "===Train===" and rows:
            source.trains.append(_trc_train(rows))
    return source


def _trc_train(rows: list[tuple[int, list[str]]]) -> SourceTrain:
    row, numbers = rows[0]
    # The oldest files give only one number, or the down and the up one.
    full, down, up = (
        [*numbers[1:], "", "", ""][:3] if numbers[0] == "trf2" else ["/".join(filter(None, numbers)), "", ""]
    )
    ends = [parts[0] for _, parts in rows[1:3] if len(parts) == 1]
    calls = []
    for line, parts in rows[1 + len(ends) :]:
        if any(parts):
            station, arrives, departs, business, _, track = [*parts, "", "", "", "", ""][:6]
            calls.append(Call(line, station, arrives, departs, track, {"true": True, "false": False}.get(business)))
    origin, terminus = [*ends, "", ""][:2]
    return SourceTrain(row, full, calls, down, up, origin, terminus)
