"""The fields of a car and of a heading: their names, and how each is read and written, whatever holds the list."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from msgspec import Struct

from station_tui.formation import words
from station_tui.formation.cars import Car, Heading
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.spelling import fold

NO_TYPE = "?"
LONGEST_TEXT = 200
_MOST_ENGINES = 8
_NUMBER = re.compile(r"((?:\d{1,6}(?:\.\d*)?|\.\d+)(?:e[+-]?\d\d?)?)\s*(?:t|吨|m|米|km/h|kpa|‰|块|张)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r",(?=\d\d?(?!\d))")  # 1,200 could be either, and is refused
_TYPE = re.compile(r"(?!\d+辆$)(?=.*[^\W\d])\w[\w.-]{0,23}")
_IN_A_LIST = re.compile(r"[\s,，、+＋/]+")


class Value(Struct, frozen=True):
    """A kind of value. `read` gives None for a text that is not one."""

    read: Callable[[str], Any]
    wanted: Callable[[bool], Msg]
    write: Callable[[Any, bool], str] = lambda value, _: str(value)


def figure(number: float) -> str:
    return f"{number:.4f}".rstrip("0").rstrip(".")


def _number(least: float, most: int, shape: Callable[[float], float] = float) -> Value:
    def read(text: str) -> float | None:
        plain = _DECIMAL_COMMA.sub(".", fold(text))
        number = round(float(match[1]), 4) if (match := _NUMBER.fullmatch(plain)) else -1
        return shape(number) if least <= number <= most and shape(number) == number else None

    wanted = msg("formation.a-whole" if shape is int else "formation.a-number", least=figure(least), most=most)
    return Value(read, lambda _: wanted, lambda number, _: figure(number))


def whole_number(least: int, most: int) -> Value:
    return _number(least, most, int)


def _one_of(*numbers: int) -> Value:
    read = whole_number(0, max(numbers)).read
    wanted = msg("formation.one-of", known=map(str, numbers))
    return Value(lambda text: read(text) if read(text) in numbers else None, lambda _: wanted)


def _choice(table: Mapping[Any, str]) -> Value:
    known = words.spellings(table)
    return Value(
        lambda text: known.get(fold(text)),
        lambda chinese: msg("formation.one-of", known=[words.spell(each, table, chinese) for each in table]),
        lambda choice, chinese: words.spell(choice, table, chinese),
    )


def _several(one: Value, most: int, may_repeat: bool = False) -> Value:
    def read(text: str) -> tuple[object, ...] | None:
        values = [one.read(part) for part in _IN_A_LIST.split(text) if part]
        return None if None in values or len(values) > most else tuple(values if may_repeat else dict.fromkeys(values))

    return Value(read, one.wanted, lambda values, chinese: ",".join(one.write(each, chinese) for each in values))


def _read_type(text: str) -> str | None:
    name = words.plain_type(text)
    return name if _TYPE.fullmatch(name) else None


def _read_text(text: str) -> str | None:
    """On one line, and with nothing that would drive a terminal."""
    plain = text if text.isprintable() else "".join(each if each.isprintable() else " " for each in text)
    return plain.strip() if len(plain) <= LONGEST_TEXT else None


_A_TYPE = Value(_read_type, lambda _: msg("formation.a-type"))
_A_CARS_TYPE = Value(lambda text: "" if fold(text) == NO_TYPE else _read_type(text), _A_TYPE.wanted)
_TEXT = Value(_read_text, lambda _: msg("formation.a-text", most=LONGEST_TEXT))


class Field(Struct, frozen=True):
    name: str
    english: str
    chinese: str
    value: Value
    others: str = ""  # more of its names

    def key(self, chinese: bool) -> str:
        return self.chinese if chinese else self.english

    def read(self, text: str) -> Any:
        if (value := self.value.read(text)) is None:
            raise DeskError("bad-list-value", name=self.label, value=text[:40], wanted=self.wanted)
        return value

    @property
    def wanted(self) -> Msg:
        return msg("cell.either", zh=self.value.wanted(True), en=self.value.wanted(False))

    @property
    def is_text(self) -> bool:
        return self.value is _TEXT

    @property
    def label(self) -> Msg:
        return msg("cell.either", zh=self.chinese, en=self.english)

    def text_in(self, owner: Car | Heading, chinese: bool) -> str:
        """Empty where it has its default."""
        value = getattr(owner, self.name)
        return "" if value == getattr(_BLANK[type(owner)], self.name) else self.value.write(value, chinese)


_BLANK = {Car: Car(), Heading: Heading()}
CAR_FIELDS = (
    Field("type", "type", "车种", _A_CARS_TYPE, "车型 车种车型 车辆类型 车辆型号 型号 cartype model"),
    Field("number", "no", "车号", _TEXT, "车辆号 车辆编号 车辆号码 carnumber carno"),
    Field("tare_t", "tare", "自重", _number(0.1, 2000), "皮重 车辆自重"),
    Field("hc", "hc", "换长", _number(0.1, 50), "换算长度 计长 convertedlength"),
    Field("load_t", "load", "载重", _number(0, 1000), "货重 净重 货物重量 实重 装载重量"),
    Field("axle_t", "axle", "轴重", _one_of(21, 23, 25), "axleload"),
    Field("max_kmh", "kmh", "速度等级", whole_number(1, 500), "构造速度 最高速度"),
    Field("handbrake", "handbrake", "手闸", _choice(words.ENDS), "人力制动机 手闸端"),
    Field("goods", "goods", "隔离类别", _choice(words.GOODS), "隔离标记 隔离"),
    Field("flags", "marks", "记事", _several(_choice(words.CAR_FLAGS), 50), "记事栏 标记 特殊标记"),
    Field("cargo", "cargo", "品名", _TEXT, "货物名称 货物品名 货名 货物"),
    Field("origin", "from", "发站", _TEXT, "发送站 装车站"),
    Field("destination", "to", "到站", _TEXT, "到达站 卸车站 去向"),
    Field("consignee", "consignee", "收货人", _TEXT, "收货单位 收货人或卸线"),
    Field("tarpaulins", "tarpaulins", "篷布", whole_number(0, 99), "蓬布 篷布数"),
    Field("remark", "note", "备注", _TEXT, "附注 说明 notes remarks"),
)
HEADING_FIELDS = (
    Field("kind", "class", "种类", _choice(words.CLASSES), "列车种类"),
    Field("engines", "engines", "机车", _several(_A_TYPE, _MOST_ENGINES, True), "engine 本务机车 机型 机车型号"),
    Field("banker", "banker", "补机", _A_TYPE, "后部补机"),
    Field("speed_kmh", "speed", "速度", whole_number(1, 500), "最高速度"),
    Field("gradient", "gradient", "坡度", _number(0, 100), "最大坡度"),
    Field("track_m", "track", "有效长", whole_number(1, 10_000), "到发线有效长"),
    Field("max_weight_t", "max-weight", "牵引定数", _number(1, 100_000), "限重"),
    Field("block", "block", "闭塞", _choice(words.BLOCKS), "闭塞方式"),
    Field("pipe_kpa", "pipe", "风压", _one_of(500, 600), "主管压力"),
    Field("flags", "flags", "条件", _several(_choice(words.TRAIN_FLAGS), 50)),
)


def name_key(name: str) -> str:
    """A name without its spaces, punctuation and unit: 自 重（吨） is 自重."""
    return re.sub(r"[(\[].*?[)\]]|/(?:t|吨|m|米)$|[\W_]", "", fold(name))


def _by_name(fields: Iterable[Field]) -> dict[str, Field]:
    return {name_key(n): f for f in fields for n in (f.name, f.english, f.chinese, *f.others.split())}


OF_CAR, OF_HEADING = _by_name(CAR_FIELDS), _by_name(HEADING_FIELDS)
