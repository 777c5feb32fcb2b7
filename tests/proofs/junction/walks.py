"""Beyond the bound of the search: many threads at once, with slips and corrections, in a random order."""

from msgspec import Struct

from proofs.junction.search import next_lines, slips_in
from proofs.junction.shift import Shift, layout_of
from proofs.junction.threads import ORDINARY, Scene

TRIES = 90
_MOVING = ("offer", "accept", "route-", "issue", "depart", "pass", "return", "shunt-out", "shunt-start", "send-notice")
_MOVING += ("light-vehicle", "works-start", "move", "relay", "button", "change-block", "place", "stable", "attach")
_MOVING += ("shunt-plan",)


class Walk(Struct, frozen=True):
    scene: Scene
    shifts: list[Shift]  # after each accepted line
    tried: list[tuple[Shift, str]]  # every line of the threads, with the shift that it met
    probes: list[str]  # the permissions that may be asked for


def walk(scene, chance, amending=False):
    """A minute passes before each accepted line."""
    names = [chance.choice(list(ORDINARY)), *chance.sample(list(scene.threads)[2:], chance.randint(2, 5))]
    threads = [scene.threads[name] for name in names]
    positions, entries = [0] * len(threads), ["0"] * len(threads)
    shifts, tried = [Shift.open(scene)], []
    for _ in range(TRIES):
        shift, luck, index = shifts[-1].later(1), chance.random(), chance.randrange(len(threads))
        after = None
        if amending and luck < 0.05 and (length := len(shift.history()) - len(scene.opening)) > 1:
            change = chance.choice([None, None, "track=3", "track=4", f"section={scene.beyond}"])
            after = shift.amended(chance.randrange(1, min(length, 6)), change)
        elif luck < 0.2:
            after = chance.choice([*slips_in(shift, amending), lambda: None])()
        elif ways := list(next_lines(threads[index], positions[index], entries[index])):
            line, position = chance.choice(ways)
            tried.append((shift, line))
            if after := shift.take(line):
                positions[index] = position
                entries[index] = after.reply.entry if after.reply and after.reply.entry != "None" else entries[index]
        shifts += [after] if after else []
    lines = [way.replace("{n}", "1") for thread in threads for _, ways in thread for way in ways]
    for code in layout_of(scene.station).sections:
        lines += [f"accept 21951 from={code}", f"shunt-out section={code} first-block=clear", f"send-notice to={code}"]
    return Walk(scene, shifts, tried, [line for line in dict.fromkeys(lines) if line.startswith(_MOVING)])
