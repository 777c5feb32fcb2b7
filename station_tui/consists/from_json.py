"""A list in JSON: {"train": {…}, "cars": [{…}, …]}, or the cars alone."""

import json
from typing import Any

from station_tui.consists.contents import (
    COUNT,
    COUNT_NAMES,
    TRAIN_NAMES,
    CarReader,
    Contents,
    at,
    text_of,
    within_limit,
)
from station_tui.formation.cars import Car, Consist, ConsistClass, Heading
from station_tui.formation.fields import OF_CAR, OF_HEADING, Field, name_key
from station_tui.railway.messages import DeskError, msg

_CARS, _TRAIN = ("cars", "车辆"), ("train", "heading", "列车")


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise DeskError("twice", name=key[:40])
        found[key] = value
    return found


def _text(field: Field, value: object) -> str:
    parts = value if isinstance(value, list) and field.name in ("flags", "engines") else [value]
    if any(isinstance(part, bool | list | dict) for part in parts):
        written = json.dumps(value, ensure_ascii=False)[:40]
        raise DeskError("bad-list-value", name=field.label, value=written, wanted=field.wanted)
    return ",".join(map(text_of, parts))


def _texts(entry: dict[str, Any], fields: dict[str, Field], unused: dict[str, None]) -> dict[Field, str]:
    texts: dict[Field, str] = {}
    for key, value in entry.items():
        if (field := fields.get(name_key(key))) is None:
            unused[key[:40]] = None
        elif field in texts:
            raise DeskError("twice", name=field.label)
        else:
            texts[field] = _text(field, value)
    return texts


def _cars(entry: object, unused: dict[str, None]) -> list[Car]:
    texts = _texts(entry, OF_CAR | dict.fromkeys(COUNT_NAMES, COUNT), unused) if isinstance(entry, dict) else {}
    if not texts.get(OF_CAR["type"]):
        raise DeskError("car-without-type")
    reader = CarReader()
    for field, text in texts.items():
        reader.take(field, text)
        if field.name == "flags" and reader.doubts[-1:] and reader.doubts[-1].key == "consist.not-a-mark":
            field.read(text)  # a program's flag that is misspelt must not become a remark
    return reader.cars()


def read_json(text: str) -> Contents:
    try:
        whole = json.loads(text, object_pairs_hook=_once_each)
    except (ValueError, RecursionError) as failure:
        raise DeskError("list-not-json", line=getattr(failure, "lineno", 1)) from None
    parts: dict[str, Any] = {name_key(k): v for k, v in whole.items()} if isinstance(whole, dict) else {"cars": whole}
    listed, train = (next((parts.pop(name) for name in names if name in parts), None) for names in (_CARS, _TRAIN))
    train = {"number": train} if isinstance(train, str | int) else {} if train is None else train
    if not isinstance(listed, list) or not isinstance(train, dict):
        raise DeskError("list-json-shape")
    train |= {key: parts.pop(key) for key in TRAIN_NAMES & parts.keys()}
    numbers = [_text(OF_CAR["number"], train.pop(key)) for key in list(train) if name_key(key) in TRAIN_NAMES]
    unused, cars = dict.fromkeys(key[:40] for key in parts), list[Car]()
    texts = _texts(train, OF_HEADING, unused)
    heading = Heading(**{field.name: field.read(text) for field, text in texts.items() if text})
    for index, entry in enumerate(listed, 1):
        with at(msg("consist.entry", index=index)):
            cars += _cars(entry, unused)
        within_limit(cars)
    owes = isinstance(whole, dict) and OF_HEADING["engines"] not in texts and heading.kind is not ConsistClass.EMU
    notes = [msg("consist.keys-unused", keys=list(unused)[:20])] if unused else []
    return Contents(Consist(heading, tuple(cars)), OF_CAR["number"].read(" ".join(numbers)), notes, owes)
