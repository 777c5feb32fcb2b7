"""A correction starts from a remembered state. It must come to what a replay of the whole journal comes to."""

import random
import shutil
import threading

from helpers import at_the_desk

from station_tui.clerk import corrections
from station_tui.store.history import History
from station_tui.ui.session import session

STEPS = "accept {0} DL\ncoming {0}\nroute-in {0} 3\narrive {0}\nremark {0} text=上水\nrelease {0}"


def work(bench, trains):
    for number in trains:
        bench.do(STEPS.format(number))
        bench.wait(minutes=45)


def test_corrections_anywhere_leave_what_a_replay_leaves(bench):
    chance, accepted = random.Random(1), 0
    for first in range(21001, 21081, 8):
        work(bench, range(first, first + 8, 2))
        for _ in range(6):
            seq = chance.randrange(2, bench.desk.case().seq)
            change = chance.choice(["correct {} track=4", "correct {} text=加油", "strike {}"])
            accepted += bench.desk.submit(f"{change.format(seq)} reason=记错").ok
            assert bench.desk.state == History(bench.desk.folder).now().state
        if chance.random() < 0.3:
            bench.restart()
    rows, state = bench.rows("journal", last=bench.now.date()), bench.desk.state
    bench.close()
    shutil.rmtree(bench.data / "books")
    bench.open()
    assert (bench.rows("journal", last=bench.now.date()), bench.desk.state) == (rows, state)
    assert accepted > 5


def test_the_officer_works_on_while_a_correction_is_checked(bench, monkeypatch):
    work(bench, [21001])
    go_on, amend = threading.Event(), corrections.amend
    monkeypatch.setattr(session, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(corrections, "amend", lambda *given: go_on.wait(30) and amend(*given))

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("correct 6 text=加油 reason=记错")
        assert "you can work on" in await officer.look()
        await officer.type("place 41001 4")
        go_on.set()
        while bench.desk.case().seq < 10:
            await officer.idle()

    assert [row["command"][0].split()[0] for row in bench.rows("entries")[-2:]] == ["place", "correct"]
