"""A consist list on one line, as the journal keeps it and as an officer can type it.

    C70*10 70t; P64K 3412345 58t 关门车; C64K 4801234,4801235 60t 品名=煤 备注=[two words]; ?*3

A group begins with its type, or ? where only the count is known. A value with spaces stands in brackets, in which a
closing bracket is doubled.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from msgspec.structs import replace

from station_tui.formation import words
from station_tui.formation.cars import MOST_CARS, Car, Heading
from station_tui.formation.fields import CAR_FIELDS, HEADING_FIELDS, NO_TYPE, OF_CAR, OF_HEADING, Field, name_key
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold

NO_CARS = "-"  # a command cannot have an empty value
_TOKEN = re.compile(
    r"(?P<end>[;；\n])|(?P<key>[^\s;；=＝]++)[=＝](?:\[(?P<held>(?:[^\]]|\]\])*+)\]|(?P<value>[^\s;；]*+))|[^\s;；]++"
)
_BARE = re.compile(r"[^\s;；\[][^\s;；]*")
_GROUP = re.compile(r"(?P<type>.+?)[*×](?P<count>\d{1,9})辆?|(?P<only>\d{1,9})辆", re.ASCII)
_SPACED_TIMES = re.compile(r"[*×＊]\d*")
_CAR_NUMBER = re.compile(r"\d{4,12}", re.ASCII)
_LOAD = re.compile(r"[\d.]+[t吨]")
_WRITTEN_BARE = ("type", "load_t", "goods", "flags")
_TYPE, _LOAD_T = OF_CAR["type"], OF_CAR["load"]
_ALONE_IN_A_HEADING = (OF_HEADING["class"], OF_HEADING["block"])
Word = tuple[str | None, str]  # its key, if it has one


def _groups(text: str) -> Iterator[list[Word]]:
    group: list[Word] = []
    for token in _TOKEN.finditer(text + ";"):
        if token["end"]:
            if group:
                yield group
            group = []
        elif token["held"] is not None:
            group.append((token["key"], token["held"].replace("]]", "]")))
        elif token["key"]:
            if token["value"].startswith("["):
                raise DeskError("open-bracket", value=token[0][:40])
            group.append((token["key"], token["value"]))
        else:
            group.append((None, token[0]))


def _put(values: dict[str, Any], field: Field, text: str) -> None:
    value = field.read(text)
    if field.name == "flags":
        value = tuple(dict.fromkeys(values.get("flags", ()) + value))
    elif field.name in values:
        raise DeskError("twice", name=field.label)
    values[field.name] = value


def _named(fields: dict[str, Field], key: str) -> Field:
    if field := fields.get(name_key(key)):
        return field
    raise DeskError("unknown-list-key", value=key[:40], known=[each.label for each in dict.fromkeys(fields.values())])


def _read_group(group: list[Word]) -> list[Car]:
    while group[1:] and group[1][0] is None and (_SPACED_TIMES.fullmatch(group[1][1]) or group[0][1][-1:] in "*×＊"):
        group[:2] = [(group[0][0], group[0][1] + group[1][1])]  # C70 * 10
    (key, head), *rest = group
    if key is not None:
        raise DeskError("group-without-type", value=f"{key}={head}"[:40])
    counted = _GROUP.fullmatch(fold(head))
    count = int(counted["count"] or counted["only"]) if counted else None
    values: dict[str, Any] = {"type": _TYPE.read((counted["type"] or NO_TYPE) if counted else head)}
    numbers, marks = [], []
    for key, text in rest:
        if key is not None:
            _put(values, _named(OF_CAR, key), text)
        elif _LOAD.fullmatch(fold(text)):
            _put(values, _LOAD_T, text)
        elif all(map(_CAR_NUMBER.fullmatch, parts := re.split("[,、]", fold(text).rstrip(",、")))):
            numbers += parts
        else:
            marks.append(text)
    goods, flags, others = words.read_marks(" ".join(marks))
    if others:
        raise DeskError("unknown-mark", value=others[0][:40])
    if goods:
        _put(values, OF_CAR["goods"], goods)
    _put(values, OF_CAR["flags"], ",".join(flags))
    numbers += [values.pop("number")] if "number" in values else []
    if numbers and count not in (None, len(numbers)):
        raise DeskError("numbers-and-count", value=head[:40], count=len(numbers))
    if count is not None and not 0 < count <= MOST_CARS:
        raise DeskError("too-many-cars", limit=MOST_CARS) if count else DeskError("no-cars-in-group", value=head[:40])
    return [Car(number=number, **values) for number in numbers] or [Car(**values)] * (count or 1)


def read_cars(text: str) -> tuple[Car, ...]:
    cars: list[Car] = []
    for group in _groups(text) if text.strip() != NO_CARS else ():
        cars += _read_group(group)
        if len(cars) > MOST_CARS:
            raise DeskError("too-many-cars", limit=MOST_CARS)
    return tuple(cars)


def _pair(key: str, text: str) -> str:
    return f"{key}={text}" if _BARE.fullmatch(text) else f"{key}=[{text.replace(']', ']]')}]"


def _pairs(owner: Car | Heading, fields: Iterable[Field], chinese: bool) -> list[str]:
    return [_pair(field.key(chinese), text) for field in fields if (text := field.text_in(owner, chinese))]


def _alike(car: Car) -> tuple[Car, bool]:
    """Cars in a row are one group if only their plain numbers differ."""
    return (replace(car, number=""), True) if _CAR_NUMBER.fullmatch(car.number) else (car, False)


def _spell_group(car: Car, count: int, numbers: str, chinese: bool) -> str:
    head = (car.type or NO_TYPE) + (f"*{count}" if count > 1 else "")
    load = _LOAD_T.text_in(car, chinese)
    keyed = [f for f in CAR_FIELDS if f.name not in _WRITTEN_BARE]
    parts = [head, numbers, load and load + ("吨" if chinese else "t"), *words.spell_marks(car, chinese)]
    return " ".join(filter(None, (*parts, *_pairs(car, keyed, chinese))))


def spell_cars(cars: Iterable[Car], chinese: bool = False) -> str:
    groups = []
    for (car, are_numbered), run in groupby(cars, _alike):
        numbers = [each.number for each in run]
        if car.number:
            groups += [_spell_group(car, 1, "", chinese)] * len(numbers)
        else:
            groups.append(_spell_group(car, len(numbers), ",".join(numbers) if are_numbered else "", chinese))
    return "; ".join(groups) or NO_CARS


def read_heading(text: str, over: Heading | None = None) -> Heading:
    """Such as `engines=HXD3 speed=80 gradient=6 certificate`. A class, a block or a flag needs no key."""
    values: dict[str, Any] = {"flags": over.flags} if over else {}
    for key, value in (word for group in _groups(text) for word in group):
        alone = next((field for field in _ALONE_IN_A_HEADING if field.value.read(value)), OF_HEADING["flags"])
        _put(values, alone if key is None else _named(OF_HEADING, key), value)
    return replace(over or Heading(), **values)


def spell_heading(heading: Heading, chinese: bool = False) -> str:
    keyed = _pairs(heading, (field for field in HEADING_FIELDS if field.name != "flags"), chinese)
    flags = [words.spell(flag, words.TRAIN_FLAGS, chinese) for flag in heading.flags]
    return " ".join((*keyed, *flags)) or words.spell(heading.kind, words.CLASSES, chinese)
