"""What the headings of a timetable's columns mean."""

import re
from functools import lru_cache

from station_tui.railway.spelling import fold
from station_tui.timetable.cells import text_of

_HEADINGS = {
    "train": "车次 列车车次 车次号 列车 到达车次 接入车次 全车次 train trainno trainnumber traincode number",
    "leaves_as": "出发车次 发车车次 发出车次 改为 接续车次 leavesas",
    "station": "站名 车站 车站名 车站名称 站 停靠站 途经站 station stationname",
    "arrives": "到点 到达 到 到达时间 到达时刻 到达时分 到站时间 到站 到时 图定到点 本站到达 "
    "arrival arrive arrives arr arrivaltime",
    "departs": "开点 发点 出发 开 发 发车 发出 开车 开时 出发时间 出发时刻 出发时分 发车时间 发车时刻 "
    "开车时间 开车时刻 发时 离站时间 图定开点 本站出发 departure depart departs dep departuretime",
    "time": "时刻 时间 到发时刻 到发时间 到开时刻 到开点 到发点 time",
    "side": "到发 到开",
    "track": "股道 股道号 线路 接车股道 接发股道 停靠股道 占用股道 到发线 道 track trackno platform",
    "from": "自 来自 来向 来站 后方站 前一站 上一站 接车方向 from fromstation previous previousstation",
    "to": "至 开往 去向 去站 前方站 下一站 发车方向 to tostation next nextstation",
    "origin": "始发 始发站 起点 起点站 出发站 origin",
    "terminus": "终到 终到站 终点 终点站 到达站 terminus destination",
    "stop": "停站 停通 停时 停留 停留时间 停车时间 站停 通过 stop pass",
    "days": "开行日 开行日期 开行规律 开行周期 运行日 星期 days runningdays runs runson weekdays",
    "first": "起始日期 开始日期 生效日期 有效期起 起 validfrom startdate",
    "last": "截止日期 终止日期 结束日期 失效日期 有效期止 有效期至 止 validto validuntil enddate",
    "period": "有效期 validity valid",
    "status": "状态 status",
    "note": "备注 说明 记事 note notes remark remarks",
}
FIELDS = {field: headings.split()[0] for field, headings in _HEADINGS.items()}  # with the usual heading of each
TIMES = ("arrives", "departs", "time")
_NUMBERED = re.compile(r"\w{0,3}\d")
_BY_HEADING = {heading: field for field, headings in _HEADINGS.items() for heading in headings.split()}


def plain(cell: object) -> str:
    return re.sub(r"\(.*\)|[\s_.:/#*-]", "", fold(text_of(cell)))


@lru_cache(4096)
def _field_of(text: str) -> str:
    return _BY_HEADING.get(plain(text), "")


def field_of(cell: object) -> str:
    return _field_of(cell) if isinstance(cell, str) and not _NUMBERED.match(cell) else ""


def guessed_time(heading: str) -> str:
    """For a column of times under a heading that is not listed. One of another place or another plan is left alone."""
    text = plain(heading)
    if re.search("始|终|邻|前|后|实际|检|放|库|历|停|晚|原|actual", text):
        return ""
    arrives, departs = re.search("到|抵|arr", text), re.search("发|开|离|dep", text)
    return "arrives" if arrives and not departs else "departs" if departs and not arrives else ""
