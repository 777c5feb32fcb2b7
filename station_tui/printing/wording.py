"""A slip's fixed wording with its blanks filled and its unused words struck out."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import Annotated

from msgspec import Meta, Struct

from station_tui.railway.station import Colour
from station_tui.rules.wording import bare_name
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert
from station_tui.working.things import Slip

_SAME_FORM = {"path-ticket-copy": "path-ticket", "red-notice": "red-permit"}
_MARKUP = re.compile(r"\[(?P<open>[\w,-]+)\||(?P<close>\])|\{(?P<field>\w+)\}|(?P<text>[^\[\]{]+|.)", re.DOTALL)


class Form(Struct, frozen=True, forbid_unknown_fields=True):
    template: str
    size_mm: tuple[float, float]
    colour: Colour
    copies: Annotated[tuple[str, ...], Meta(min_length=1)]
    lines: dict[str, str]
    stamps: dict[str, str] = {}


class Span(Struct, frozen=True):
    text: str
    filled: bool = False
    struck: bool = False


class Worded(Struct, frozen=True):
    form: Form
    fields: dict[str, str]
    lines: dict[str, list[Span]]
    stamps: list[str]


def load_forms(resources: Resources) -> dict[str, Form]:
    name = "forms/wording.toml"
    return convert(resources.table(name), dict[str, Form], str(resources.path(name)))


def word_slip(slip: Slip, forms: dict[str, Form]) -> Worded:
    form = forms[_SAME_FORM.get(slip.kind, slip.kind)]
    fields = _blanks(slip)
    lines = {name: list(_spans(text, fields, slip.chosen)) for name, text in form.lines.items()}
    stamps = [
        "".join(span.text for span in _spans(text, fields, slip.chosen))
        for name, text in form.stamps.items()
        if name in slip.chosen
    ]
    return Worded(form, fields, lines, stamps)


def word_blank(form: Form) -> Worded:
    every = tuple(
        name
        for text in form.lines.values()
        for names in re.findall(r"\[([\w,-]+)\|", text)
        for name in names.split(",")
    )
    return Worded(form, {"serial": ""}, {name: list(_spans(text, {}, every)) for name, text in form.lines.items()}, [])


def standing_words(spans: list[Span]) -> str:
    """Without what is struck, and without the commas that stood between struck alternatives."""
    kept: list[Span] = []
    for span, after in zip_longest(spans, spans[1:], fillvalue=Span("")):
        if not span.struck and not (span == Span("、") and (after.struck or len(kept) < 2)):
            kept.append(span)
    return "".join(span.text for span in kept)


def _blanks(slip: Slip) -> dict[str, str]:
    fields = slip.fields | {"serial": slip.serial}
    for name, value in slip.fields.items():
        if name == "date":
            fields |= zip(("year", "month", "day"), (str(int(part)) for part in value.split("-")), strict=True)
        elif name.endswith("_time"):
            fields |= zip((name[:-4] + "hour", name[:-4] + "minute"), value.split(":"), strict=True)
        elif name in ("station", "to"):
            fields[name] = bare_name(value)
    return fields


def _spans(text: str, fields: dict[str, str], chosen: tuple[str, ...]) -> Iterator[Span]:
    unused: list[bool] = []
    for match in _MARKUP.finditer(text):
        if match["open"]:
            unused.append(not set(match["open"].split(",")).intersection(chosen))
        elif match["close"] and unused:
            unused.pop()
        elif match["field"]:
            yield Span("" if any(unused) else fields.get(match["field"], ""), True, any(unused))
        else:
            yield Span(match[0], False, any(unused))
