"""What the desk says and records in a scenario, and how it then stands, as tests/transcripts keeps it."""

import re

import msgspec
from playing import play

from station_tui.books.handover import compile_handover
from station_tui.railway.messages import Msg
from station_tui.rules.alarms import alarms
from station_tui.rules.next_step import next_step, progress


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


def _coming_up(case):
    for train in case.state.trains.values():
        step, steps = next_step(case, train), (verb + "+" * done for verb, done in progress(case, train))
        yield f"next: {' | '.join(each.line for each in (step, *step.others))} [{' '.join(steps)}]"
    yield from (f"alarm {alarm.name}{'!' * alarm.urgent}: {_brief(alarm.text)}" for alarm in alarms(case))


def _recorded(entry):
    for event in entry.events:
        yield "+ " + re.sub(r'"|\d{4}-\d\d-\d\dT|:00\+08:00|event":', "", msgspec.json.encode(event).decode())[1:-1]


def _new(lines, seen, verb=""):
    """Without those that differ from an earlier one only in numbers and names."""
    for line in lines:
        if (shape := (verb, re.sub(r"[^a-z_+]|up|down", "", line))) not in seen:
            seen.add(shape)
            yield line


def transcript(path, data, seen):
    lines, case = [f"# {path.stem}"], None
    for bench, line, outcome in play(path, data):
        said = list(_said(outcome))
        if entry := outcome.entry:
            case = bench.desk.case(entry.at)
            said += _new(_recorded(entry), seen, entry.command.split()[0])
            said += _new(_coming_up(case), seen)
        lines += [line.partition("  #")[0], *(f"    {each}" for each in said)] * bool(said)
    return lines + [f"{column}: {_brief(text)}" for column, text in compile_handover(case.state)]
