"""From an order's phrases to its effects.

A clause that is not wholly understood gives no effect and is named. If it may be a condition or a limit, nothing in
its sentence is offered that it could bear on. So what is offered is never more than the order allows.
"""

import re
from collections.abc import Iterator
from datetime import date, datetime

from msgspec import Struct, field
from msgspec.structs import replace

from station_tui.orders import slots
from station_tui.orders.clauses import Clause, Sentence, split
from station_tui.orders.effects import Effect, Setting, Unreadable, effects_of, only_restricts
from station_tui.orders.phrases import Found, Grammar
from station_tui.orders.places import Places, Where, is_here, places_in, track_in
from station_tui.railway.messages import DeskError
from station_tui.settings.station_file import Setup

LONGEST = 8000
_CONDITION = re.compile("如|若|一旦|遇|待|拟|计划|预计|原定|届时|可能|不得|禁止|严禁|不准|暂不|行经|侧向|曲线|[时后]$")
_LIMIT = re.compile(r"[不未勿禁但仅只除须暂限]|方可|另|其余|取消|作废|撤|[以之]?前|后|\d+[时点:日次道]|[上下]行|条件")
_WHAT_COMES_AFTER = re.compile(r"(?:作业|施工|调车|救援)(?:完毕|结束)后恢复\w{2,10}")
_A_PLACE = re.compile("[站道线间]")


class Reading(Struct):
    text: str
    number: str | None
    by: str | None
    effects: list[Effect] = []
    understood: list[tuple[int, int]] = []  # spans of the text
    unread_spans: list[tuple[int, int]] = []

    @property
    def unread(self) -> list[str]:
        return [" ".join(self.text[start:end].split()) for start, end in self.unread_spans]


class _Said(Struct):
    found: Found
    setting: Setting
    clause: int


class _Work(Struct):
    """On one sentence."""

    setting: Setting
    said: list[_Said] = field(default_factory=list)
    unread: set[int] = field(default_factory=set)  # clauses
    unparsed: set[int] = field(default_factory=set)
    waiting: set[int] = field(default_factory=set)  # clauses with a place, train or time that no effect has taken up
    has_new_time: bool = False  # since the last effect


class _Reader:
    def __init__(self, setup: Setup, text: str, today: date, now: datetime | None) -> None:
        self._station, self._grammar = setup.station, Grammar(setup.station, setup.resources)
        self._text, self._today, self._now = text, today, now
        self._lead, self._last = Setting(), Setting()
        self._is_conditional = False  # a lead-in may make all its items so

    def read(self, sentence: Sentence, reading: Reading) -> None:
        if not sentence.is_an_item and not self._lead.granted:
            self._lead, self._is_conditional = Setting(), False
        lead = self._lead if sentence.is_an_item else Setting(granted=self._lead.granted)
        work = _Work(replace(lead, earlier=self._last, is_spent=True))
        for index, clause in enumerate(sentence.clauses):
            self._take_clause(work, index, clause)
            if clause.leads_in:
                self._lead, work.waiting = replace(work.setting), set()
                self._is_conditional |= any(self._bears_on_all(sentence.clauses[i]) for i in work.unparsed)
        self._last = replace(
            work.setting, places=work.setting.places or work.setting.mentioned or self._last.places, earlier=None
        )
        effects = list(self._effects(work, sentence.clauses))
        work.unread |= work.waiting
        if not effects and not sentence.clauses[-1].leads_in:
            work.unread.update(range(len(sentence.clauses)))
        for effect in effects:
            reading.effects += [effect] * (effect not in reading.effects)
        for index, clause in enumerate(sentence.clauses):
            (reading.unread_spans if index in work.unread else reading.understood).append((clause.start, clause.end))

    @staticmethod
    def _bears_on_all(clause: Clause) -> bool:
        return bool(_CONDITION.search(clause.plain))

    def _take_clause(self, work: _Work, index: int, clause: Clause) -> None:
        before, count = replace(work.setting), len(work.said)
        try:
            if (parsed := self._grammar.parse(clause.plain)) is None:
                raise Unreadable
            for found in parsed:
                self._take(work, index, found)
        except (Unreadable, ValueError, OverflowError):
            work.setting, work.said[count:] = before, []
            work.unread.add(index)
            work.unparsed.add(index)
            if _A_PLACE.search(clause.plain):  # what follows may be for that place, and not for the last one understood
                work.setting.mentioned = self._mentioned(clause.plain) or Places(others=[clause.plain])
                work.setting.places = None

    def _mentioned(self, text: str) -> Places | None:
        match = re.search(self._grammar.patterns["places"], text)
        found = places_in(match[0], self._station, self._grammar.patterns) if match else None
        return found if found and found.ours else None

    def _take(self, work: _Work, index: int, found: Found) -> None:
        setting, values = work.setting, found.values
        if found.phrase.role == "aside":
            about = values.get("because") or values.get("state") or ""
            setting.mentioned = self._mentioned(about) or setting.mentioned
            setting.has_caused |= "because" in values and bool(setting.subjects) and not setting.is_spent
            return
        self._set_places(work, index, values, is_own=found.phrase.role == "effect")
        self._set_times(work, index, values, is_own=found.phrase.role == "effect")
        if "trains" in values:
            kept = () if setting.is_spent or found.phrase.role == "effect" else setting.subjects
            setting.subjects = (*kept, *((train, setting.dates) for train in slots.trains_in(values["trains"])))
            setting.is_spent = setting.has_caused = False
            work.waiting.add(index)
        setting.granted |= "granted" in values
        setting.chief |= "chief" in values
        if "back" in values:
            self._last_said(work, "allow").setting.back = setting.back = slots.trains_in(values["back"])[0]
        if "call" in values:
            if setting.is_here:
                self._last_said(work, "train-added").setting.call = values["call"]
            work.waiting.discard(index)
        if found.phrase.role == "effect":
            if found.phrase.needs not in self._text:
                raise Unreadable
            work.said.append(_Said(found, replace(setting), index))
            setting.is_spent, setting.is_placed = True, False
            work.has_new_time = False
            work.waiting.clear()

    @staticmethod
    def _last_said(work: _Work, kind: str) -> _Said:
        if not (fitting := [said for said in work.said if said.found.phrase.gives.startswith(kind)]):
            raise Unreadable
        return fitting[-1]

    def _set_places(self, work: _Work, index: int, values: dict[str, str], is_own: bool) -> None:
        setting, station = work.setting, self._station
        if "places" in values:
            new = places_in(values["places"], station, self._grammar.patterns)
            # Places that follow one another before any effect are all meant.
            old = setting.places if setting.is_placed and setting.places and not is_own else Places()
            setting.places, setting.is_placed = Places(old.ours + new.ours, old.others + new.others), True
            setting.is_here = None
            work.waiting.add(index)
            work.unread.update([index] * bool(new.others))
        if "line" in values:
            known = setting.places or setting.mentioned or (setting.earlier.places if setting.earlier else None)
            if not known:
                raise Unreadable
            side = slots.side_in(values["line"]) or ""
            lines = [Where(w.section, side * (station.section(w.section).lines == 2)) for w in known.ours if w.section]
            setting.places, setting.is_placed = Places(list(dict.fromkeys(lines)), known.others), False
            work.waiting.add(index)
        if "station" in values:
            setting.is_here = is_here(values["station"], station)
        if "toward" in values:
            section = station.find_section(values["toward"])
            named = setting.places or setting.mentioned or Places()
            ours = [where for where in named.ours if section and where.section == section.to]
            setting.places = Places(ours or [Where(section.to)] if section else [])
        if "track" in values and is_own and setting.is_here is not False and not track_in(values["track"], station):
            raise Unreadable

    def _set_times(self, work: _Work, index: int, values: dict[str, str], is_own: bool) -> None:
        setting = work.setting
        if "dates" in values:
            setting.dates = tuple(slots.days_in(values["dates"], self._today))
            if not setting.is_spent:
                setting.subjects = tuple((train, days or setting.dates) for train, days in setting.subjects)
        today, now = (setting.dates[0], None) if setting.dates else (self._today, self._now)
        if "anew" in values or "start" in values or "after" in values or "own" in values:
            if not work.has_new_time:
                setting.start = setting.until = setting.after = None
            work.has_new_time = True
            work.waiting.update([index] * ("anew" not in values))
        if "start" in values:
            setting.start = slots.moment_in(values["start"], today, now)
        if "after" in values:
            setting.after = slots.trains_in(values["after"])[0]
        if "own" in values:
            if len(setting.subjects) != 1:
                raise Unreadable
            setting.after = setting.back or setting.subjects[0][0]
        if "until" in values:
            since = setting.start or (setting.earlier.start if setting.earlier and not setting.after else None)
            until = slots.moment_in(values["until"], today, now, since or now)
            if since and until <= since:
                raise Unreadable
            # An end that comes with no new beginning is that of what has just been ordered.
            looks_back = not is_own and not work.has_new_time and bool(work.said)
            for said in work.said if looks_back else ():
                said.setting.until = said.setting.until or until
            setting.until = None if looks_back else until

    def _effects(self, work: _Work, clauses: list[Clause]) -> Iterator[Effect]:
        doubts = {index: clauses[index].plain for index in work.unparsed}
        doubts |= dict.fromkeys(work.waiting, "另")
        made: list[Effect] = []
        for said in work.said:
            is_conditional = any(i < said.clause and _CONDITION.search(text) for i, text in doubts.items())
            others = [text for i, text in doubts.items() if i < said.clause or not _WHAT_COMES_AFTER.fullmatch(text)]
            is_limited = any(_LIMIT.search(text) or _CONDITION.search(text) for text in others)
            try:
                if self._is_conditional or is_conditional or (is_limited and not only_restricts(said.found.phrase)):
                    raise Unreadable
                if said.setting.places is None and said.setting.mentioned is None:
                    # 反方向进入…: the place comes after the words, in the same clause.
                    later = (s.setting.places for s in work.said if s.clause == said.clause and s.setting.places)
                    is_before = said.found.phrase.gives == "allow wrong-line"
                    own = next(later, None) if is_before else None
                    said.setting.places = work.setting.places if said.found.phrase.unasked else own
                made = effects_of(said.found, said.setting, self._station, made, self._today)
            except (Unreadable, ValueError):
                work.unread.add(said.clause)
        return iter(made)


def read_order(text: str, setup: Setup, today: date, now: datetime | None = None) -> Reading:
    """A bare time is the nearest to `now`, or without that on `today`."""
    if len(text) > LONGEST:
        raise DeskError("order-too-long", limit=LONGEST)
    parts, reader = split(text), _Reader(setup, text, today, now)
    reading = Reading(text, parts.number, parts.by)
    for sentence in parts.sentences:
        reader.read(sentence, reading)
    return reading
