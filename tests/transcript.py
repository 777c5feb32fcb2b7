"""What the desk says and records in a scenario, and how it then stands, as tests/transcripts keeps it."""

import re

import msgspec
from playing import play

from station_tui.books.handover import compile_handover
from station_tui.messages import Msg
from station_tui.rules.alarms import alarms
from station_tui.rules.next_step import next_step, progress
from station_tui.working.events import SlipIssued


def _brief(words):
    """Without the wording, which has tests of its own."""
    if isinstance(words, Msg):
        return words.key.partition(".")[2] + (f"({_brief(list(words.args.values()))})" if words.args else "")
    return words if isinstance(words, str) else ", ".join(map(_brief, words))


def _said(outcome):
    refusals = outcome.why[1] if outcome.why else outcome.refusals
    yield from [f"next {outcome.why[0].line}"] if outcome.why else []
    for mark, found in (("!", refusals), ("-", outcome.cautions)):
        yield from (f"{mark} {finding.article or '-'} {_brief(finding.text)}" for finding in found)
    for slip in outcome.slips:
        fields = [value for name, value in slip.fields.items() if name not in ("station", "officer", "date")]
        yield " ".join([f"= {slip.serial}", *fields, *slip.chosen]).replace("\n", " ")
    yield from [f"= record {outcome.record}"] if outcome.record else []


def _standing(case):
    yield from (f"{column}: {_brief(text)}" for column, text in compile_handover(case.state) if column != "numbers")
    for train in case.state.trains.values():
        step, steps = next_step(case, train), (verb + "+" * done for verb, done in progress(case, train))
        yield f"next: {' | '.join(each.line for each in (step, *step.others))} [{' '.join(steps)}]"
    yield from (f"alarm {alarm.name}{'!' * alarm.urgent}: {_brief(alarm.text)}" for alarm in alarms(case))


def _recorded(entry, seen):
    """Its events, unless they differ from earlier ones only in numbers and names."""
    for event in entry.events:
        text = re.sub(r'"|\d{4}-\d\d-\d\dT|:00\+08:00|event":', "", msgspec.json.encode(event).decode())[1:-1]
        shape = entry.command.split()[0], re.sub(r"[^a-z_]|up|down", "", text)
        if shape not in seen and not isinstance(event, SlipIssued):
            seen.add(shape)
            yield f"+ {text}"


def transcript(path, data, seen):
    lines, last = [f"# {path.stem}"], None
    for bench, line, outcome in play(path, data):
        last = bench.desk.case(outcome.at) if outcome.at else last
        if said := [*_said(outcome), *(_recorded(outcome.entry, seen) if outcome.entry else ())]:
            lines += [line.partition("  #")[0], *(f"    {each}" for each in said)]
    return [*lines, *_standing(last)]
