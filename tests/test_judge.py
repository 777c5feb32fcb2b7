"""The quick, seeded part of tests/proofs/junction, and signs that each of its checks can fail."""

import random
from collections import Counter

import pytest
from proofs.junction import properties
from proofs.junction.effects import MODELLED
from proofs.junction.properties import NEUTRAL, judge_at_random
from proofs.junction.search import pairs, search
from proofs.junction.shift import Finding, Shift
from proofs.junction.threads import SCENES, SLIPS
from proofs.junction.walks import Walk

from station_tui.commands.registry import VERBS
from station_tui.rules import engine
from station_tui.rules.case import Case
from station_tui.rules.registry import ACTIONS
from station_tui.working import events as e
from station_tui.working.state import OrderInHand

SINGLE, DOUBLE, *_, HIGH_SPEED, NIGHT, METRO = SCENES
every_scene = pytest.mark.parametrize("scene", SCENES, ids=lambda scene: scene.name)


def test_every_verb_is_modelled_or_listed_as_neutral():
    assert sorted([*MODELLED, *NEUTRAL]) == sorted(VERBS)


def test_every_modelled_verb_is_in_a_thread():
    lines = [way for scene in SCENES for thread in scene.threads.values() for _, ways in thread for way in ways]
    assert MODELLED - {line.split()[0] for line in [*lines, *SLIPS]} == {"correct", "strike"}


@every_scene
def test_a_sample_of_pairs_is_safe_in_every_order(scene):
    found = sum((search(scene, names) for names in random.Random(scene.name).sample(pairs(scene), 12)), Counter())
    assert found["states"] > 100


@pytest.mark.slow
def test_random_walks_keep_every_property(tmp_path):
    counts = sum((judge_at_random(SCENES[seed % len(SCENES)], seed, tmp_path) for seed in range(96)), Counter())
    assert {f"neutral {verb}" for verb in NEUTRAL} - counts.keys() == {"neutral why", "neutral shunt-propose"}
    assert all(
        counts[name] for name in ("refusals followed", "orders of typing", "renumberings", "midnights", "restarts")
    )


@pytest.mark.parametrize(
    ("kind", "scene", "threads", "finding"),
    [
        ("Coming", SINGLE, "in works-train", "against another train on an order"),
        ("Damage", SINGLE, "in damage-here", "under permanent-way"),
        ("Fouled", DOUBLE, "in stops-going", "holds: fouled"),
        ("Shunt", DOUBLE, "out shunt-out", "holds: shunt"),
        ("Skid", SINGLE, "in skid", "over a skid"),
        ("Works", SINGLE, "in works-on-leave", "under works"),
        ("Standing", SINGLE, "out moved", "occupied track"),
        ("Planned", SINGLE, "second-out plan", "that a plan works"),
        ("TheirRight", SINGLE, "out phones", "right to send"),
        ("Endangered", DOUBLE, "in emergency", "under danger"),
        ("LooseVehicles", SINGLE, "out emergency", "under loose"),
        ("Unreleased", HIGH_SPEED, "out red-band", "under unreleased"),
        ("Unconfirmed", NIGHT, "out works-on-leave", "an EMU first"),
        ("UnsignedClosure", SINGLE, "out letter", "under an unsigned closure"),
        ("Closure", METRO, "in closure", "under close"),
    ],
)
def test_the_judge_finds_the_hole_when_a_protection_is_overlooked(overlook, kind, scene, threads, finding):
    overlook(kind)
    with pytest.raises(Finding, match=finding):
        search(scene, threads.split())


def test_the_judge_finds_a_dead_end(monkeypatch):
    monkeypatch.setitem(ACTIONS, VERBS["reached"].type, lambda case, command: iter(()))
    with pytest.raises(Finding, match="a dead end"):
        search(SINGLE, ["out"])


def holds_of(prop, lines, probe):
    shifts = [Shift.open(SINGLE)]
    for line in lines.split("; "):
        shifts.append(shifts[-1].later(1).take(line, judged=False))
    tried = [(shifts[-1], probe)]
    return [prop(Walk(SINGLE, shifts, tried, [probe]), random.Random(seed)) for seed in range(12)]


def _remark_lifts_the_skid(patch):
    patch.setitem(ACTIONS, VERBS["remark"].type, lambda case, command: map(e.SkidRemoved, list(case.state.skids)))


def _any_time_will_do(patch):
    patch.setattr(engine, "later_change", lambda *_: None)


def _orders_know_one_number(patch):
    patch.setattr(OrderInHand, "names", lambda held, train: held.order.train == train.number)


def _passengers_only_by_day(patch):
    patch.setattr(Case, "is_passenger", lambda case, train: case.at.hour == 8)


SKID = "accept 21001 from=DL; skid 4 track=3"
SLOW = "order 1 speed train=21001 kmh=45 by=甲; place 21001 track=3; offer 21001 to=XP; route-out 21001"


@pytest.mark.parametrize(
    ("prop", "harm", "lines", "probe"),
    [
        ("no_washing", _remark_lifts_the_skid, f"{SKID}; remark 21001 text=记", "route-in 21001 track=3"),
        ("own_endings", _remark_lifts_the_skid, f"{SKID}; remark 21001 text=记", "route-in 21001 track=3"),
        ("neutral_verbs", _remark_lifts_the_skid, SKID, "route-in 21001 track=3"),
        (
            "late_entries",
            _any_time_will_do,
            "place 21001 track=3; offer 21001 to=XP; route-out 21001; depart 21001; weather clear; weather fog",
            "return 21001",
        ),
        ("renumbering", _orders_know_one_number, SLOW, "depart 21001"),
        ("midnight", _passengers_only_by_day, "accept K305 from=DL", "route-in K305 track=5"),
    ],
)
def test_each_property_holds_and_can_fail(monkeypatch, prop, harm, lines, probe):
    assert holds_of(getattr(properties, prop), lines, probe)
    harm(monkeypatch)
    with pytest.raises(Finding):
        holds_of(getattr(properties, prop), lines, probe)
