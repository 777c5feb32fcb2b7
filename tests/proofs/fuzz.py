"""Good inputs, damaged at random. Each must be read or get a plain error: no traceback, and no hang."""

import faulthandler
import hashlib
import json
import random
import re
import shutil
from collections import Counter
from datetime import date

from helpers import DAY, TESTS, Bench, moment, setup_of, station_path
from test_orders import UNDERSTOOD, document
from test_timetable_layouts import BUREAU, LAYOUTS, YARDS

from station_tui.commands.completion import complete
from station_tui.desk import Desk
from station_tui.drill.drill_file import drill_paths, load_drill
from station_tui.drill.staging import stage
from station_tui.guidance.outcome_text import describe
from station_tui.orders.files import text_of_order
from station_tui.orders.reading import read_order
from station_tui.railway.messages import DeskError
from station_tui.railway.timetable import Timetables
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import load_setup
from station_tui.store.folder import DataFolder
from station_tui.store.verify import verify
from station_tui.timetable.importing import plan_lines, prepare_import

_HANG_SECONDS = 60
_AWKWARD = [
    "", " ", "=", '"', "\\", "#", "@", "/", ",", ":", "：", "\n", "\0", "\x1b[2J", "²", "٣", "Ⅱ", "𠮷", "\u202e",
    "0", "-1", "24:00", "99:99", "0000-00-00", "9999-12-31", "1970-01-01", "2999-12-31 23:59", "9" * 30, "1e999",
    "NaN", "null", "true", "[", "]", "{", "}", "[]", "{}", "[" * 2000, "次", "号", "x" * 5000,
]  # fmt: skip
_ORDERS = [
    "第1201号 调度员调度甲：因青溪站至南湾站间闭塞设备故障，自接令时起，"
    "青溪站至南湾站间停用基本闭塞法，改用电话闭塞法行车。",
    "自8时30分（21002次列车到青溪站）起，青溪站至西坪站间下行线区间封锁，限10时00分施工完毕。"
    "开通后第1列限速45km/h，第2列限速60km/h。",
    "准许58101次列车进入青溪站至东岭站间上行线封锁区间救援。"
    "准许K305次在青溪站至西坪站间利用上行线反方向运行。取消第12号命令。",
]
_TABLE = """车次,到达,出发,股道,自,至,开行日
K305,8:05,8:08,3,东岭,西坪,周一至周五
21002,通过,23:59,II,西坪,东岭,单日
41001,,24:00,5,,南湾,
"""
_CALLS = [
    {"zhanming": name, "ddsj": f"08:{m}:00", "cfsj": f"08:{m}:30", "track": "3"}
    for name, m in (("东岭", 10), ("青溪", 20), ("西坪", 30))
]
_DIAGRAM = {
    "line": {"stations": [{"zhanming": call["zhanming"]} for call in _CALLS]},
    "trains": [{"checi": ["K305/6", "K305", "K306"], "timetable": _CALLS}],
}
_TRC = (
    "***Circuit***\n线\n30\n东岭,0,2,false\n青溪,10,2,false\n西坪,20,2,false\n===Train===\n"
    "trf2,K305,K305,\n东岭\n西坪\n东岭,08:00,08:01,true\n青溪,08:10,08:12,true\n西坪,08:20,08:21,true\n"
)


def damaged(text, chance, others=()):
    parts = re.findall(r"[A-Za-z-]+|\d+|.", text, re.DOTALL)
    for _ in range(chance.choice([0, 1, 1, 1, 2, 4])):
        at = chance.randrange(len(parts) + 1)
        donor = re.findall(r"\S+", chance.choice(others or [text])) or [""]
        spliced = chance.choice([[], [chance.choice(_AWKWARD)], [" " + chance.choice(donor)], parts[at : at + 3] * 2])
        parts[at : at + chance.choice([0, 1, 1, 3])] = spliced
    return "".join(parts)


def _flipped(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([0, 0, 0, 1, 3]) * bool(data)):
        data[chance.randrange(len(data))] = chance.randrange(256)
    return bytes(data[: chance.randrange(len(data) + 1)] if chance.random() < 0.1 else data)


def _commands(folder, chance):
    """Real scenarios with damaged lines mixed in, so that they meet a desk in every kind of state."""
    scenarios = [file.read_text(encoding="utf-8") for file in sorted((TESTS / "scenarios").rglob("*.txt"))]
    everything = [line.partition("#")[0] for text in scenarios for line in text.splitlines() if line[:1].isdigit()]
    while True:
        text = chance.choice(scenarios)
        shutil.rmtree(folder / "data", ignore_errors=True)
        with Bench(folder / "data", setup_of(re.search(r"# station: (\w+)", text)[1]), "2026-12-31 00:00") as bench:
            for good in (line.partition("#")[0] for line in text.splitlines() if line[:1].isdigit()):
                line = damaged(good, chance, everything)
                complete(line, bench.setup.station, {}, chinese=True)
                outcome = bench.desk.submit(line, DAY)
                assert list(describe(outcome, bench.words))
                assert not bench.desk.folder.log.exists(), (line, bench.desk.folder.log.read_text(encoding="utf-8"))
                bench.desk.submit(good, DAY)
                yield outcome.error is None


def _orders(folder, chance):
    orders = [*_ORDERS, *UNDERSTOOD]

    def read():
        return read_order(text_of_order(data, "order"), setup_of(), DAY)

    while True:
        text = damaged(chance.choice(orders), chance, orders)
        is_document = chance.random() < 0.2
        data = (
            document(folder / "order", f"<w:r><w:t>{text}</w:t></w:r>").read_bytes() if is_document else text.encode()
        )
        data = _flipped(data, chance)
        yield _is_read(read)


def _workbook(path, text):
    import xlsxwriter

    with xlsxwriter.Workbook(str(path)) as workbook:
        sheet = workbook.add_worksheet()
        for y, row in enumerate(text.split("\n")):
            for x, cell in enumerate(row.split(",")):
                sheet.write_number(y, x, float(cell)) if re.fullmatch(r"-?[0-9]{1,30}", cell) else sheet.write_string(
                    y, x, cell
                )
    return path.read_bytes()


def _timetables(folder, chance):
    path, station = folder / "timetable", setup_of().station

    def read():
        found = prepare_import(path, station, None, None, Timetables(station), DAY)
        Timetables(station, [found.timetable]).on(DAY)
        return list(found.summary()), plan_lines(path, station, None, DAY)

    while True:
        good = chance.choice([_TABLE, json.dumps(_DIAGRAM, ensure_ascii=False), _TRC, BUREAU, YARDS, *LAYOUTS.values()])
        text, encoding = damaged(good, chance), chance.choice(["utf-8", "gb18030", "utf-16", "xlsx"])
        path.write_bytes(_flipped(_workbook(path, text) if encoding == "xlsx" else text.encode(encoding), chance))
        yield _is_read(read)


def _settings(folder, chance):
    path, drills = folder / "file.toml", list(drill_paths(Resources()).values())
    while True:
        is_drill = chance.random() < 0.3
        text = (chance.choice(drills) if is_drill else station_path("qingxi")).read_text(encoding="utf-8")
        path.write_bytes(_flipped(damaged(re.sub(r"#.*", "", text), chance).encode(), chance))
        yield _is_read(
            (lambda: stage(load_drill(path), setup_of(), None, 1, DAY)) if is_drill else lambda: load_setup(path)
        )


def _resealed(lines):
    """As if someone had put the hashes right, so that the damage gets past the chain."""
    previous = b""
    for line in lines:
        body = line.partition(b',"prev":"')[0] + b',"prev":"' + previous + b'"'
        previous = hashlib.sha256(body).hexdigest().encode()
        yield body + b',"hash":"' + previous + b'"}'


def _journals(folder, chance):
    data = folder / "data"
    good = sorted((TESTS / "samples/format-1/data/journal").iterdir())[0]

    def read():
        verify(DataFolder(data))
        with Desk(setup_of(), data, lambda: moment("2026-12-31 00:00"), accept_damage=True) as desk:
            return list(desk.reader().rows("journal", date.min, date.max))

    while True:
        shutil.rmtree(data, ignore_errors=True)
        (data / "journal").mkdir(parents=True)
        lines = good.read_bytes().splitlines()
        at = chance.randrange(len(lines))
        lines[at] = _flipped(damaged(lines[at].decode(), chance).encode(), chance)
        (data / "journal" / good.name).write_bytes(
            b"\n".join(_resealed(lines) if chance.random() < 0.5 else lines) + b"\n"
        )
        yield _is_read(read)


def _is_read(read):
    try:
        read()
    except DeskError as error:
        assert not Catalogue("zh").say(error.message).startswith("error.")
        return False
    return True


TARGETS = {
    "commands": _commands,
    "orders": _orders,
    "timetables": _timetables,
    "settings": _settings,
    "journals": _journals,
}


def fuzz(target, folder, inputs, seed=0):
    """How many were read, and how many refused."""
    results, counts = TARGETS[target](folder, random.Random(seed)), Counter()
    try:
        for _ in range(inputs):
            faulthandler.dump_traceback_later(_HANG_SECONDS, exit=True, file=2)
            counts["read" if next(results) else "refused"] += 1
    finally:
        faulthandler.cancel_dump_traceback_later()
        results.close()
    return counts
