"""The words of a consist list. Each has its English name, then its Chinese ones, of which the first is written."""

import re
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from station_tui.formation.cars import Car, CarFlag, ConsistClass, ConsistFlag, Goods
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold

Word = TypeVar("Word", bound=str)
GOODS = {
    Goods.GAS: "气体 气体类",
    Goods.FIRST_CLASS: "一级危险品 一级危险货物",
    Goods.CRUDE_OIL: "原油",
    Goods.AMMONIUM_NITRATE: "硝酸铵",
    Goods.RADIOACTIVE: "放射性 放射性物质",
    Goods.SPECIAL_1: "七〇七一级 七○七一级 707一级",
    Goods.SPECIAL_2: "七〇七二级 七○七二级 707二级",
    Goods.FLAMMABLE: "易燃 易燃货物 易燃普通货物",
    Goods.ROTTEN_WOOD: "腐朽木材",
    Goods.SULPHUR: "散装硫磺 硫磺 sulfur",
    Goods.DETONATORS: "雷管 导爆索 雷管及导爆索",
    Goods.EXPLOSIVES: "爆炸品",
}
# The number in the triangle that marks each row of 附件10. The triangle alone means the first goods that have it.
TRIANGLES = {
    Goods.GAS: 1, Goods.FIRST_CLASS: 2, Goods.CRUDE_OIL: 2, Goods.AMMONIUM_NITRATE: 2, Goods.RADIOACTIVE: 3,
    Goods.SPECIAL_1: 4, Goods.SPECIAL_2: 5, Goods.FLAMMABLE: 6, Goods.ROTTEN_WOOD: 6, Goods.SULPHUR: 6,
    Goods.DETONATORS: 7, Goods.EXPLOSIVES: 8,
}  # fmt: skip
CAR_FLAGS = {
    CarFlag.CUT_OUT: "关门车 关门",
    CarFlag.NO_BRAKE_LOAD: "停止制动 停止制动作用",
    CarFlag.UNFIT: "禁止编挂 禁挂 扣修 倒装",
    CarFlag.OUT_OF_GAUGE: "超限 一级超限 二级超限 超级超限",
    CarFlag.PEOPLE: "乘人 乘坐人员",
    CarFlag.STOVE: "火炉 使用火炉",
    CarFlag.SHIFTING: "易窜动 易窜",
    CarFlag.UNOCCUPIED: "不载客 隔离车",
    CarFlag.TIGHT_LOCK: "密接式车钩 密接",
    CarFlag.TREAD_BRAKE: "踏面制动",
    CarFlag.DOUBLE_DECK: "双层",
    CarFlag.TAIL_ONLY: "限挂尾部 尾部编挂",
    CarFlag.SECURED: "已防脱钩",
    CarFlag.WORKING: "工作机车",
    CarFlag.NO_LOOSE: "禁溜 禁止溜放",
}
CLASSES = {
    ConsistClass.FREIGHT: "货物列车 货物 货车",
    ConsistClass.FAST_FREIGHT: "快速货物班列",
    ConsistClass.EXPRESS_FREIGHT: "特快货物班列",
    ConsistClass.PASSENGER: "旅客列车 旅客 客车",
    ConsistClass.EMPTY_STOCK: "回送客车底",
    ConsistClass.LIGHT_ENGINE: "单机 单机挂车",
    ConsistClass.EMU: "动车组",
}
TRAIN_FLAGS = {
    ConsistFlag.OVERLENGTH: "准许超长",
    ConsistFlag.OUT_OF_GAUGE: "准许超限",
    ConsistFlag.OVERWEIGHT: "准许超重",
    ConsistFlag.BARRIER_WAIVED: "免挂隔离车",
    ConsistFlag.NO_TAIL_DEVICE: "无列尾",
    ConsistFlag.INSPECTION_YARD: "列检始发",
    ConsistFlag.EN_ROUTE: "途中关门",
    ConsistFlag.CERTIFICATE: "制动效能证明书 证明书",
    ConsistFlag.FIRE_SEASON: "防火期",
}
BLOCKS = {
    "automatic": "自动闭塞 自动",
    "automatic-station": "自动站间闭塞 自动站间",
    "semi-automatic": "半自动闭塞 半自动",
}
ENDS = {"front": "前 前端", "rear": "后 后端"}


def spellings(words: Mapping[Word, str]) -> dict[str, Word]:
    return {spelling: word for word, others in words.items() for spelling in (str(word), *others.split())}


def spell(word: Word, words: Mapping[Word, str], chinese: bool) -> str:
    return words[word].partition(" ")[0] if chinese else str(word)


def plain_type(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).upper().split())


_GOODS, _FLAGS = spellings(GOODS), spellings(CAR_FLAGS)
_ROWS = {str(number): goods for goods, number in reversed(TRIANGLES.items())}
_MARK = re.compile("|".join(("(?:[△▲∆δ]|三角)[1-8]", *map(re.escape, sorted(_GOODS | _FLAGS, key=len, reverse=True)))))
_BETWEEN_MARKS = re.compile(r"[\s\x00,，、;；/|()（）。]+")
_GAP_AFTER_TRIANGLE = re.compile(r"(?<=[△▲∆Δ])\s+(?=\d)")


def has_mark(text: str) -> bool:
    return bool(_MARK.search(fold(text)))


def read_marks(text: str) -> tuple[Goods | None, tuple[CarFlag, ...], list[str]]:
    """The goods and flags of a 记事, and its other words. A word must be all marks: 非关门车 is none."""
    marks, others = [], []
    for word in filter(None, _BETWEEN_MARKS.split(_GAP_AFTER_TRIANGLE.sub("", text))):
        if "".join(found := _MARK.findall(fold(word))) == fold(word):
            marks += found
        else:
            others.append(word)
    flags = tuple(dict.fromkeys(_FLAGS[mark] for mark in marks if mark in _FLAGS))
    goods = {_GOODS.get(mark) or _ROWS[mark[-1]] for mark in marks if mark not in _FLAGS}
    # △2 原油 is crude oil: the name is the narrower.
    goods -= {row for each in goods if (row := _ROWS[str(TRIANGLES[each])]) is not each}
    if len(goods) > 1:
        raise DeskError("two-goods", value=text[:40])
    return next(iter(goods), None), flags, others


def printed_marks(car: Car, chinese: bool) -> str:
    """As the 记事 column has them: a triangle for the goods, and their name where the triangle is not enough."""
    marks = spell_marks(car, chinese)
    if car.goods:
        row = str(TRIANGLES[car.goods])
        marks[:1] = [f"△{row}", *marks[: _ROWS[row] is not car.goods]]
    return " ".join(marks)


def spell_marks(car: Car, chinese: bool) -> list[str]:
    goods = [spell(car.goods, GOODS, chinese)] if car.goods else []
    return goods + [spell(flag, CAR_FLAGS, chinese) for flag in car.flags]
