"""A dispatcher's desk on a small single line, 甲 to 丁, whose timetable is given as text."""

import asyncio

from helpers import Officer, moment

from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.line_file import load_line
from station_tui.dispatcher.screen.app import LineApp
from station_tui.guidance.outcome_text import describe
from station_tui.settings.catalogue import Catalogue

NAMES = {"A": "甲", "B": "乙", "C": "丙", "D": "丁"}
MEETING = """
K1 A 08:10, B 08:20 08:22, C 08:32 08:36, D 08:46
K2 D 08:23, C 08:33 08:35, B 08:45 08:47, A 08:57
21001 A 09:10, B 09:22, C 09:34, D 09:46
"""


def diagram(trains):
    """A train to a line. A first or last call such as `*北` names an end beyond the line."""
    rows = [
        "***Circuit***",
        "试验线",
        "30",
        *(f"{name},{10 * index},4,false" for index, name in enumerate(NAMES.values())),
    ]
    for line in filter(None, map(str.strip, trains.splitlines())):
        number, _, rest = line.partition(" ")
        calls = [call.split() for call in rest.split(",")]
        rows += ["===Train===", f"trf2,{number},,", *(NAMES.get(call[0], call[0]) for call in (calls[0], calls[-1]))]
        rows += [f"{NAMES[code]},{times[0]},{times[-1]}" for code, *times in calls if times]
    return "\n".join(rows)


class Office:
    def __init__(self, root, trains=MEETING, now="2026-03-02 08:00", line="", extra="", stations=NAMES):
        root.mkdir(exist_ok=True)
        self.root, self.path, self.now = root, root / "line.toml", moment(now)
        if trains:
            (root / "trains.trc").write_text(diagram(trains), encoding="utf-8")
        text = f'[line]\ncode = "T"\nname = "试验台"\nstations = {list(stations)}\n{line}\n'
        text += 'timetable = "trains.trc"\n' * bool(trains)
        text += "[names]\n" + "".join(f'{code} = "{name}"\n' for code, name in stations.items())
        self.path.write_text(f"{text}[intervals]\nseconds = 0\n{extra}", encoding="utf-8")
        self.open()
        self.do("duty 调度甲")

    def open(self):
        self.desk = DispatcherDesk(load_line(self.path), self.root / "office", lambda: self.now)
        self.words = Catalogue("en", self.desk.station)

    def restart(self):
        self.desk.close()
        self.open()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.desk.close()

    def at(self, clock, day="2026-03-02"):
        self.now = moment(f"{day} {clock}")
        return self

    def said(self, outcome):
        return "\n".join(text for _, text in describe(outcome, self.words))

    def do(self, lines):
        """Each line must be accepted. Returns what was said to the last."""
        for line in filter(None, map(str.strip, lines.splitlines())):
            outcome = self.desk.submit(line)
            assert outcome.ok, (line, self.said(outcome))
        return self.said(outcome)

    def refused(self, line):
        outcome = self.desk.submit(line)
        assert not outcome.ok, line
        return (outcome.error or outcome.refusals[0].text).key.partition(".")[2]

    def plan(self):
        """Each train's visits by station."""
        self.do("replan")
        return {run.train: {visit.station: visit for visit in run.visits} for run in self.desk.survey.draft.plan.runs}


class Dispatcher(Officer):
    async def idle(self):
        """One piece of background work may lead to the next."""
        for _ in range(20):
            await super().idle()
            self.app.board.draw()
            if not self.app.workers:
                return

    async def look(self):
        await self.idle()
        return await super().look()


def at_the_screen(desk, language="en", size=(160, 45), lesson=None):
    """Runs the decorated coroutine at once, with a dispatcher at an open screen."""

    async def run(shift):
        app = LineApp(desk, Catalogue(language, desk.station), lesson)
        async with app.run_test(size=size) as pilot:
            await shift(Dispatcher(app, pilot))
        assert app.failure is None
        assert not desk.folder.log.exists(), desk.folder.log.read_text(encoding="utf-8")

    return lambda shift: asyncio.run(run(shift))
