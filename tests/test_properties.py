"""Random shifts, mostly lawful with slips mixed in. Whatever is tried, these hold."""

import random
import shutil

import pytest
from helpers import DAY, Bench, setup_of

from station_tui.books.layout import BOOKS
from station_tui.rules.alarms import alarms
from station_tui.rules.next_step import next_step
from station_tui.store.folder import DataFolder
from station_tui.store.verify import verify
from station_tui.working import events as e

TEMPLATES = [
    "accept {T} {S}", "accept {T} {S}", "accept {T} {S} {L}", "place {T} {K}", "place {T} {K}",
    "offer {T} {S} {L}", "offer {T} {S} record={N}", "route-in {T} {K} through",
    "route-in {T} {K} by=hand locked", "route-out {T} locked", "cancel {T}", "cancel {T} route",
    "withdraw {T}", "release {T}", "return {T}", "return {T} as={U} record={N}", "arrive {T} incomplete",
    "clear section={S}", "banker-back {T}", "stopped {T} fouls", "resumed {T}", "renumber {T} {U}",
    "train {T} {F}", "order {N} {O} section={S} by=甲", "order {N} {O} section={S} {L} after={T} by=甲",
    "order {N} allow for={A} train={T} by=甲", "order {N} single-line {S} {L} by=甲",
    "order {N} revoke of={N} by=甲", "read {N}", "order {N} speed {S} steps=45,60 by=甲", "relay {T} {N}",
    "fault {E} section={S}", "repaired {N} by=甲", "phones down", "phones up", "phones up",
    "notice {S} after={T}", "notice {S}", "send-notice {S}", "shunt-out {S} record={N}",
    "shunt-out {S} follow consent record={N}", "shunt-back {S}", "accept-shunt {S}",
    "shunt-back {S} record={N}", "dispatcher down", "own-order 58101 {S} text=救援", "duty 值班{N}",
    "change-block telephone-block {S} record={N}", "works-request {S} unit=工 lead=甲 until=23:00",
    "works-start {N} order={N}", "works-end {N} by=甲", "strike {Q} reason=误", "strike {Q} reason=误",
    "correct {Q} track={K} reason=误", "correct {Q} train={U} reason=误", "stable {K} consent secured=铁鞋{N}号",
    "clear track={K}", "reprint {N}", "acknowledge",
    "plan {T} arrive=09:00 depart=09:05 track={K}", "plan {T} through to={S}", "route-through {T} {K}",
]  # fmt: skip
OVERRIDES = [
    "coming {T} from={S} anyway=实",
    "arrive {T} anyway=实",
    "depart {T} to={S} anyway=实",
    "pass {T} to={S} anyway=实",
]


def random_line(bench, chance, templates):
    state, station = bench.desk.state, bench.setup.station
    if state.trains and chance.random() < 0.55:
        step = next_step(bench.desk.case(), chance.choice(list(state.trains.values())))
        line = chance.choice([step, step, *step.others]).line
        return line.replace("record=", "record=9").replace("block=", "block=clear").replace("next=", "next=theirs")
    numbers = ["21001", "21002", "41003", "41004", "K305", "58101"]
    choices = {
        "T": numbers,
        "U": numbers,
        "S": [section.to for section in station.sections],
        "K": [track.number for track in station.tracks],
        "L": ["line=up", "line=down"],
        "N": range(1, 5),
        "Q": range(max(bench.desk.case().seq - 3, 1), bench.desk.case().seq),
        "F": ["returns", "banker-returns", "head-past-signal", "not=returns,banker-returns"],
        "O": ["telephone-block", "basic-block", "close", "open", "open", "double-line"],
        "A": ["wrong-line", "closed-section", "returns", "banker-returns", "works"],
        "E": ["exit-signal", "block", "block-signal", "route-signal", "home-signal"],
    }
    return chance.choice(templates).format(**{key: chance.choice(values) for key, values in choices.items()})


def assert_safe(state):
    tracks = [train.track for train in state.trains.values() if train.track and not train.departed]
    assert len(tracks) == len(set(tracks))
    assert not set(tracks) & state.stabled.keys()
    for line in {leg.line for train in state.trains.values() for leg in (train.inbound, train.outbound) if leg}:
        # Rescue trains, trains that have turned back and trains that nobody can report on are beyond this picture.
        moving = [
            (leg is train.outbound, leg.method)
            for train, leg in state.trains_on(line)
            if (train.departed if leg is train.outbound else train.approaching)
            and not (leg.returning or train.left_without_phones or leg.method in ("closed", "written", "interval"))
        ]
        assert len(moving) < 2 or set(moving) in ({(True, "automatic")}, {(False, "automatic")})


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 12))])
def test_a_random_shift(tmp_path, seed):
    chance, lawful = random.Random(seed), seed % 4 != 3
    given, serials = [], []
    with Bench(tmp_path, setup_of(("qingxi", "beiyuan", "nanwan")[seed % 3])) as bench:
        bench.do("duty 值班甲")
        for _ in range(450):
            bench.wait(minutes=chance.choice([0, 1, 5, 30]))
            line, before = random_line(bench, chance, TEMPLATES + OVERRIDES * (not lawful)), bench.desk.state.copy()
            outcome = bench.desk.submit(line)
            assert not bench.desk.folder.log.exists(), (line, bench.desk.folder.log.read_text(encoding="utf-8"))
            assert outcome.ok or bench.desk.state == before
            given += [event for event in outcome.events if isinstance(event, e.RecordGiven)]
            serials += [slip.serial for slip in outcome.slips]
            assert all(bench.words.say(alarm.text) for alarm in alarms(bench.desk.view()))
            if lawful:
                assert_safe(bench.desk.state)
        assert (len(given), len(serials)) == (len(set(given)), len(set(serials)))

        def everything():
            return bench.desk.state.copy(), [bench.rows(book, DAY, DAY.replace(day=20)) for book in BOOKS]

        live = everything()
        bench.restart()
        assert everything() == live
        bench.close()
        shutil.rmtree(tmp_path / "books")
        bench.open()
        assert everything() == live
    assert verify(DataFolder(tmp_path)).damage == []
