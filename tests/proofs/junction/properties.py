"""What must hold of any desk, whatever the railway: no washing, late entries, names, and verbs that change nothing."""

import random
import re
import shutil
from collections import Counter
from datetime import datetime, timedelta
from types import SimpleNamespace

from helpers import setup_of
from msgspec.structs import replace

from proofs.endings import ended_otherwise
from proofs.junction import walks
from proofs.junction.recovery import recover
from proofs.junction.shift import Finding, Shift, layout_of
from station_tui.commands.parser import parse
from station_tui.commands.registry import VERBS
from station_tui.desk import Desk
from station_tui.railway.messages import Msg
from station_tui.working.events import OrderApplied

# Verbs that the model leaves out, each with a line to try. None may change a decision.
NEUTRAL = {
    "duty": "duty 值班乙", "acknowledge": "acknowledge", "skip-numbers": "skip-numbers record=500",
    "print": "print {serial}", "reprint": "reprint {serial}", "by-hand": "by-hand {serial} number=77",
    "remark": "remark {train} text=记事", "delay": "delay {train} reason=待避", "read": "read {order}",
    "told": "told {fault} who=电务甲", "attended": "attended {fault} by=电务甲",
    "inspection": "inspection by=电务甲 text=良好", "seal": "seal broken item=引导按钮", "crank": "crank out 3 by=甲",
    "counter": "counter direction-reset section={section} counter=5 by=电务甲", "incident": "incident text=事故",
    "why": "why {train}", "clock": "clock", "measure": "measure {danger} text=处置",
    "shunt-propose": "shunt-propose {train} set-out=1@5",
}  # fmt: skip

_OUT = {"arrive", "pass", "reached", "return", "ctc"}
_AUTHORITY = {"order allow", "own-order"}
_REOPENING = {"order open", "order revoke"}
# A reason for refusing, and the only lines after which it may be gone.
ENDED_BY = {
    "holder.banker": {"banker-back", "cancel", *_AUTHORITY},
    "holder.remainder": {"clear", *_AUTHORITY, "whole"},
    "holder.stopped": {"resumed", *_OUT, *_AUTHORITY},
    "holder.fouled": {"resumed", "clear", *_AUTHORITY, "whole"},
    "holder.shunt": {"shunt-back"},
    "holder.follow": {"shunt-back"},
    "holder.light-vehicle": {"vehicle-off"},
    "holder.vehicles": {"clear", "full", "attach", "shunt-done"},
    "refusal.shunting": {"shunt-stop", "shunt-done"},
    "refusal.track-in-a-plan": {"shunt-done", "shunt-change"},
    "refusal.formation": {"formation", "release", "detach", "attach", "split", "join", "shunt-done", *_AUTHORITY},
    "refusal.skid-on-track": {"skid-off", "clear", "full", "shunt-done"},
    "refusal.closed": {*_REOPENING, *_AUTHORITY},
    "refusal.shut": _REOPENING,
    "refusal.no-engine": {"engine-on", "join", "release"},
    "refusal.beside-works": {"works-end", "order speed"},
    "refusal.night-works": {"works-end"},
    "refusal.radio-failed": {"train not", "engine-on", "release", "reached", "join"},
    "refusal.works-running": {"works-end", *_AUTHORITY},
    "refusal.endangered": {"all-clear", *_AUTHORITY},
    "refusal.defective": {"all-clear"},
    "refusal.damaged": {"repaired", "order speed", *_AUTHORITY},
    "refusal.out-of-use": {"repaired", "restrict", *_AUTHORITY},
    "refusal.not-released": {"repaired", "restrict", *_AUTHORITY},
    "refusal.power-off": {"order power-on", "order revoke", "engine-on", "release", "reached", "join"},
    "refusal.no-wires": {"engine-on", "release", "reached", "join"},
    "refusal.no-setting-back-weather": {"weather", *_OUT},
    "refusal.forbidden-without-phones": {"phones", "train not", "release", "join", *_REOPENING},
    "refusal.no-right": {"notice", "phones", "arrive", "pass", "order close", *_AUTHORITY},
    "refusal.wrong-neighbour": {"release", "join", *_AUTHORITY},
}


def _keys(words):
    if isinstance(words, Msg):
        yield words.key
        yield from (key for value in words.args.values() for key in _keys(value))


def _what_it_was(shift):
    verb, *words = shift.line.split()
    names = {verb, f"order {words[1]}" if verb == "order" else verb}
    names |= {"train not"} if "not=" in shift.line else set()
    names |= {"whole"} if verb in _OUT and "incomplete" not in words else set()
    # Once no track is free, an engine may be led onto an occupied one.
    names |= (
        {"full"}
        if verb in ("place", "stable", "route-in", "route-through", "order", "fault", "detach", "shunt-plan")
        else set()
    )
    # An order that was waiting for the line may take effect now.
    kinds = {key: held.order.kind for key, held in shift.before.state.orders.items()}
    names |= {f"order {kinds.get(event.key)}" for event in shift.entry.events if isinstance(event, OrderApplied)}
    return set() if "train=21099" in words else names


def _as_now_numbered(shift, line):
    return " ".join(train.number if (train := shift.ground.trains.get(word)) else word for word in line.split())


def _meaning(shift, line):
    """A line asks for another movement once its train or its section is worked otherwise."""
    train, layout = shift.ground.trains.get(line.split()[1]), layout_of(shift.station)
    ways = (train.way_in, train.way_out, train.track) if train and not line.startswith("offer") else None
    return line, ways, tuple(shift.ground.shared(layout, code) for code in layout.sections)


def no_washing(walk, chance):
    standing, counts = {}, Counter()
    for before, shift in zip(walk.shifts, walk.shifts[1:], strict=False):
        done = _what_it_was(shift) if shift.seq > before.seq else set()
        for probe in standing:
            standing[probe] = {reason for reason in standing[probe] if not ENDED_BY[reason] & done}
        for line in walk.probes:
            refusals, reasons = (
                shift.refusals(_as_now_numbered(shift, line)),
                standing.get(_meaning(shift, line), set()),
            )
            counts["refusals followed"] += bool(reasons)
            if refusals == [] and reasons:
                raise Finding(f"washed: {min(reasons)}", shift.story(f"{shift.at:%H:%M} {line}"))
            found = {key for refusal in refusals or () for key in _keys(refusal.text) if key in ENDED_BY}
            standing[_meaning(shift, line)] = reasons | found
    return counts


def _allowed(shift, probes, at):
    """Those that are accepted, and those that are refused only because the train needs no paper."""
    found = {line: shift.refusals(line, at) for line in probes}
    spared = {line for line in found if [each.text.key for each in found[line] or ()] == ["refusal.no-paper-due"]}
    return {line for line in found if found[line] == []}, spared


def _what_happened(shift):
    """Without what the desk worked out by itself."""
    events = [event for event in shift.entry.events if not type(event).__name__.startswith(("Order", "Hold", "Right"))]
    return shift.reply, [(type(event), getattr(getattr(event, "leg", None), "line", None)) for event in events]


def late_entries(walk, chance):
    history, counts = walk.shifts[-1].history()[1 + len(walk.scene.opening) :], Counter()
    for _ in range(12 * (len(history) > 1)):
        first = chance.randrange(len(history) - 1)
        last = min(first + chance.randint(1, 4), len(history) - 1)
        shift = history[first].before
        for each in [*history[first + 1 : last + 1], history[first]]:
            shift = shift.take(each.line, each.entry.at, judged=False)
            if not shift or _what_happened(shift) != _what_happened(each):
                break
        else:
            counts["orders of typing"] += 1
            at = history[last].at + timedelta(minutes=1)
            if more := _allowed(shift, walk.probes, at)[0].difference(*_allowed(history[last], walk.probes, at)):
                verbs = f"{history[first].line.split()[0]} typed late allows {min(more).split()[0]}"
                raise Finding(verbs, shift.story(f"{at:%H:%M} {min(more)}"))
    return counts


def _retold(walk):
    """Each line that was accepted or refused, with its time and whether it was accepted."""
    accepted = walk.shifts[-1].history()[1 + len(walk.scene.opening) :]
    refused = [(shift, line) for shift, line in walk.tried if line != "wait" and shift.refusals(line)]
    told = [(each.seq, 0, each.entry.at, each.line, True) for each in accepted]
    told += [(shift.seq, 1, shift.at, line, False) for shift, line in refused]
    return [entry[2:] for entry in sorted(told, key=lambda entry: entry[:3])]


def _same_decisions(what, shift, steps):
    for at, line, was_accepted in steps:
        after = shift.take(line, at, judged=False)
        if bool(after) != was_accepted:
            raise Finding(f"{what} changes the decision on {line.split()[0]}", shift.story(f"{at:%H:%M} {line}"))
        yield (shift := after or shift)


def renumbering(walk, chance):
    steps = _retold(walk)
    cut = chance.randrange(len(steps) + 1)
    shift = [Shift.open(walk.scene), *_same_decisions("a replay", Shift.open(walk.scene), steps[:cut])][-1]
    # A number that the threads themselves give to another train, or give out by notice, cannot be followed.
    named = " ".join(word for _, line, _ in steps for word in line.split() if word.startswith(("as=", "next=")))
    trains = [train for train in shift.state.trains.values() if re.fullmatch(r"210[0-3]\d", train.number)]
    if not trains or (train := chance.choice(trains)).number in named:
        return Counter()
    old, new = train.number, f"22{train.number[2:]}"
    if not (shift := shift.take(f"renumber {old} as={new}", judged=False)):
        return Counter()
    rest = [(at, line.replace(old, new), was) for at, line, was in steps[cut:]]
    for after in _same_decisions("renumbering", shift, rest):
        if not after.state.find(new):
            break
    return Counter(renumberings=1)


def midnight(walk, chance):
    steps = _retold(walk)
    # Daylight and the hours of service are meant to matter.
    if walk.scene.rulebook != "conventional" or any(line.startswith("light-vehicle") for _, line, _ in steps):
        return Counter()
    later = timedelta(hours=16, minutes=-chance.randint(1, 20))

    def moved(clock):
        return f"{datetime.strptime(clock[0], '%H:%M') + later:%H:%M}"

    steps = [(at + later, re.sub(r"\d\d:\d\d", moved, line), was) for at, line, was in steps]
    list(_same_decisions("midnight", Shift.open(walk.scene, walk.shifts[0].at + later), steps))
    return Counter(midnights=1)


def _deliver(desk, arrivals):
    desk.letterbox = SimpleNamespace(new=lambda *_: arrivals, trouble=None)
    desk.take_post()
    desk.letterbox = None


def restarts(walk, chance, folder):
    """The same lines at a whole desk on disk, which is opened again now and then, with or without its snapshots."""
    opening = [(each.at, each.line, True) for each in walk.shifts[0].history()]
    now, counts = walk.shifts[-1].at + timedelta(hours=1), Counter()
    desk = Desk(setup_of(walk.scene.station), folder, lambda: now)
    try:
        for at, line, was_accepted in [*opening, *_retold(walk)]:
            if line.startswith("letter "):
                _deliver(desk, next(each.entry.events for each in walk.shifts[-1].history() if each.line == line))
            elif desk.submit(f"{at:%Y-%m-%d %H:%M} {line}").ok != was_accepted:
                raise Finding("a restart changes a decision", walk.shifts[-1].story(f"# at {line}"))
            if (luck := chance.random()) < 0.1:
                desk.close()
                shutil.rmtree(folder / "books", ignore_errors=True) if luck < 0.05 else None
                desk = Desk(setup_of(walk.scene.station), folder, lambda: now)
                counts["restarts"] += 1
        assert not desk.folder.log.exists(), desk.folder.log.read_text(encoding="utf-8")
    finally:
        desk.close()
        shutil.rmtree(folder)
    return counts


def neutral_verbs(walk, chance):
    with_a_slip = [
        each for each in walk.shifts if each.state.dangers or any(map(each.state.may_print, each.state.papers))
    ]
    shift = chance.choice(with_a_slip or walk.shifts)
    state, counts = shift.state, Counter()
    names = {
        "train": next((train.number for train in state.trains.values()), "1"),
        "order": next((held.order.number for held in state.orders.values()), "1"),
        "serial": next(filter(state.may_print, state.papers), "1"),
        "fault": next(iter(state.faults), 1),
        "danger": next(iter(state.dangers), 1),
        "section": walk.scene.section,
    }
    decided = [shift.refusals(line) for line in walk.probes]
    for verb, line in NEUTRAL.items():
        # A question records nothing, and the desk answers it without the rules.
        if VERBS[verb].nature != "question" and (after := shift.take(line.format(**names))):
            if [replace(after, at=shift.at).refusals(probe) for probe in walk.probes] != decided:
                raise Finding(f"{verb} is not neutral", after.story())
            shift, counts[f"neutral {verb}"] = after, 1
    return counts


def own_endings(walk, chance):
    history = [shift for shift in walk.shifts[-1].history()[1:] if not shift.line.startswith("letter ")]
    for shift in chance.sample(history, min(len(history), 8)):
        before, command = shift.before.case(shift.entry.at), parse(shift.line, setup_of(shift.station).station)
        for kind in ended_otherwise(before, command, shift.entry.events, shift.case()):
            raise Finding(f"{shift.line.split()[0]} ends {kind}", shift.story())
    return Counter({"endings": min(len(history), 8)})


PROPERTIES = (own_endings, no_washing, late_entries, renumbering, midnight, neutral_verbs)


def judge_at_random(scene, seed, folder):
    """One walk with its recovery. Every third has corrections. The others can be retold, for the properties."""
    chance, amending = random.Random(seed), seed % 3 == 0
    walked = walks.walk(scene, chance, amending)
    counts = Counter(walks=1, lines=len(walked.shifts) - 1)
    recover(walked.shifts[-1])
    for holds in () if amending else PROPERTIES:
        counts += holds(walked, chance)
    return counts + (restarts(walked, chance, folder / str(seed)) if seed % 30 == 1 else Counter())
