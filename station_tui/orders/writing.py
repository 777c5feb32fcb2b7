"""An order's text from its terms, in the standard wordings that `reading` understands."""

import re
from functools import lru_cache

from msgspec import Struct

from station_tui.orders.phrases import Wordings, load_wordings, write_out
from station_tui.railway.messages import DeskError
from station_tui.railway.terms import OrderKind
from station_tui.rules.wording import bare_name, in_full
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import Setup
from station_tui.working.letters import Terms

_SIDES = {"up": "上行线", "down": "下行线", None: ""}


class Extras(Struct, frozen=True):
    """Words that order nothing by themselves."""

    reason: str | None = None
    extent: str | None = None  # kilometre posts
    text: str | None = None


@lru_cache(4)
def _wordings(resources: Resources) -> Wordings:
    return load_wordings(resources)


def what_it_gives(terms: Terms) -> str:
    """As the wordings name it."""
    if terms.subject and terms.subject.startswith(("train-", "track-")):
        return terms.subject
    return " ".join(filter(None, (terms.kind, terms.allowance, terms.subject, terms.control)))


def _values(setup: Setup, terms: Terms, extras: Extras) -> dict[str, str]:
    def name(code: str | None) -> str:
        return f"{bare_name(setup.station.names.get(code, code))}站" if code else ""

    one, other = terms.between or (None, None)
    station, track = name(terms.station), f"{terms.track}道" if terms.track else ""
    section = f"{name(one)}至{name(other)}间{_SIDES[terms.line]}" if one else ""
    start, after = in_full(terms.start) if terms.start else "", f"{terms.after}次列车到达后" if terms.after else ""
    since = f"自{start + after or '接令时'}起" + (f"至{in_full(terms.until)}止" if terms.until else "")
    limits = [f"第{index}列限速{kmh}km/h" for index, kmh in enumerate(terms.steps, 1)]
    limits += [f"{'其后' * bool(limits)}限速{terms.kmh}km/h"] if terms.kmh else []
    call = [f"{at.hour}时{at:%M}分{side}" for at, side in ((terms.arrive, "到"), (terms.depart, "开")) if at]
    passes = terms.arrive and terms.arrive == terms.depart
    day = terms.day or next((at.date() for at in (terms.arrive, terms.depart) if at), None)
    values = {
        "when": since,
        "only_when": since if start or after or terms.until else "",
        "because": extras.reason or "",
        "km": extras.extent or "",
        "section": section,
        "places": "、".join(filter(None, [section, track and station + track])),
        "line": _SIDES[terms.line],
        "station": station,
        "toward": name(other if terms.station == one else one),
        "track": track,
        "trains": f"{terms.train}次列车" if terms.train else "",
        "new": f"{terms.alias}次" if terms.alias else "",
        "limits": "，".join(limits),
        "orders": f"第{terms.of}号" if terms.of else "",
        "chief": "经值班主任" * terms.chief,
        "dates": f"{day.month}月{day.day}日" if day else "",
        "call": call[0].replace("到", "通过") if passes else "".join(call),
    }
    return {slot: value for slot, value in values.items() if value}


def write_order(setup: Setup, terms: Terms, extras: Extras) -> str:
    wordings, gives = _wordings(setup.resources), what_it_gives(terms)
    own = wordings.metro if setup.station.rulebook.name == "metro" else {}
    sentences = wordings.sentences | own
    sentence = sentences.get(gives) or sentences.get(terms.kind) or sentences["any"]
    values = _values(setup, terms, extras)
    if terms.kind == OrderKind.OTHER and not terms.subject:
        return write_out(sentences["own-words"], values | {"text": extras.text or ""})
    if "{effect}" in sentence:
        phrases = (phrase.text for phrase in wordings.effects if phrase.gives == gives)
        # The sentence has said where, when and for whom. Only a slot that cannot be left out is filled again.
        needed: dict[str, str] = {slot: values[slot] for slot in ("orders", "new", "track") if slot in values}
        if not (phrase := next((each for each in phrases if _can_be_filled(each, needed)), None)):
            raise DeskError("no-wording", what=gives)
        values["effect"] = write_out(phrase, needed)
    return write_out(sentence, values) + (extras.text or "")


def _can_be_filled(phrase: str, values: dict[str, str]) -> bool:
    marked = write_out(
        re.sub(r"{(\w+)}", lambda slot: slot[0] if slot[1] in values else slot[0] + "\0", phrase), values
    )
    return "\0" not in marked
