"""A table's rows as trains: a station's own table under its usual headings, or qETRC's without any."""

import re
from collections.abc import Iterable, Sequence

from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold
from station_tui.timetable.cells import BadRow, read_clock, read_numbers, text_of
from station_tui.timetable.sheets import Sheet
from station_tui.timetable.source import MOST_CALLS, Call, Source, SourceTrain

_HEADINGS = {
    "train": "车次 列车车次 车次号 列车 到达车次 train trainno trainnumber traincode number",
    "leaves_as": "出发车次 发车车次 改为 接续车次 leavesas",
    "station": "站名 车站 车站名 车站名称 站 station stationname",
    "arrives": "到点 到达 到 到达时间 到达时刻 到达时分 到站时间 到时 图定到点 arrival arrive arrives arr arrivaltime",
    "departs": "开点 发点 出发 开 发 发车 出发时间 出发时刻 出发时分 发车时间 发车时刻 开车时间 发时 图定开点 "
    "departure depart departs dep departuretime",
    "track": "股道 股道号 线路 接车股道 到发线 track trackno platform",
    "from": "自 来自 来向 来站 后方站 前一站 上一站 接车方向 from fromstation previous previousstation",
    "to": "至 开往 去向 去站 前方站 下一站 发车方向 to tostation next nextstation",
    "origin": "始发 始发站 起点站 origin",
    "terminus": "终到 终到站 终点站 terminus destination",
    "stop": "停站 停通 停时 停留 通过 stop pass",
    "days": "开行日 开行日期 开行规律 开行周期 运行日 星期 days runningdays runs runson weekdays",
    "first": "起始日期 开始日期 生效日期 有效期起 起 validfrom startdate",
    "last": "截止日期 终止日期 结束日期 失效日期 有效期止 有效期至 止 validto validuntil enddate",
    "period": "有效期 validity valid",
    "status": "状态 status",
    "note": "备注 说明 记事 note notes remark remarks",
}
_FIELDS = {heading: field for field, headings in _HEADINGS.items() for heading in headings.split()}
_QETRC = ("train", "station", "arrives", "departs", "track", "note", "origin", "terminus")
_TITLE_ROWS = 30
_CLOCK = re.compile(r"\d+(:\d+)+")  # the quick way to tell a row from a heading


def _header(cells: Sequence[object]) -> list[str] | None:
    names = (re.sub(r"\(.*\)|[\s_.:/#*-]", "", fold(text_of(cell))) for cell in cells)
    fields = [_FIELDS.get(name, "") for name in names]
    return fields if "train" in fields and {"arrives", "departs"}.intersection(fields) else None


def _without_header(cells: Sequence[object]) -> list[str] | None:
    try:
        read_numbers(cells[0])
        timed = any(isinstance(read_clock(cell), int) for cell in cells[2:4])
    except (BadRow, IndexError):
        return None
    names_a_station = any(character.isalpha() for character in text_of(cells[1])) if timed else False
    return list(_QETRC) if names_a_station else None


def _layout(sheet: Sheet) -> tuple[list[str], Sheet] | None:
    rows = [(row, cells) for row, cells in sheet if any(text_of(cell) for cell in cells)]
    for index, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
        if fields := _header(cells):
            return fields, rows[index + 1 :]
    # Rows above the first good one are kept, to be reported if they are bad.
    fields = next(filter(None, (_without_header(cells) for _, cells in rows[:_TITLE_ROWS])), None)
    return (
        (fields, [(row, cells) for row, cells in rows if sum(bool(text_of(c)) for c in cells) > 1]) if fields else None
    )


def read_table(sheets: Iterable[Sheet], file: str, all_sheets: bool) -> Source:
    """Every sheet of a workbook that holds a timetable is read; of a CSV's readings, the first that does."""
    source, found = Source([]), False
    for layout in filter(None, map(_layout, sheets)):
        found = True
        _read_rows(*layout, source, file)
        if not all_sheets:
            break
    if not found:
        raise DeskError("no-timetable-header", file=file)
    return source


def _read_rows(fields: list[str], rows: Sheet, source: Source, file: str) -> None:
    for field in ("train", "arrives", "departs", "track"):
        if fields.count(field) > 1:
            raise DeskError("timetable-column-twice", file=file, name=_HEADINGS[field].split()[0])
    by_number: dict[str, SourceTrain] = {}
    if "station" not in fields and len(rows) > 2 * MOST_CALLS:  # with room for repeated headings
        raise DeskError("too-many-calls", file=file, limit=MOST_CALLS)
    number: object = None
    for row, cells in rows:
        if not any(isinstance(cell, str) and _CLOCK.fullmatch(cell) for cell in cells) and _header(cells) == fields:
            continue  # repeated at the top of each printed page
        # Of two columns with one meaning, the first counts.
        pairs = reversed(list(zip(fields, cells, strict=False)))
        values = {field: cell for field, cell in pairs if field and text_of(cell)}
        station = text_of(values.get("station"))
        # A number in merged cells stands only on its train's first row.
        number = values.get("train") or (number if station else None) or values.get("leaves_as")
        call = Call(row, station, values.get("arrives"), values.get("departs"), values.get("track"))
        call.note, call.cells = text_of(values.get("note")), values
        train = by_number.get(text_of(number)) if station else None
        if train is None or train.calls[-1].station == station:
            origin, terminus = text_of(values.get("origin")), text_of(values.get("terminus"))
            train = by_number[text_of(number)] = SourceTrain(row, number, [], origin=origin, terminus=terminus)
            source.trains.append(train)
        train.calls.append(call)
