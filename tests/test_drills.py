from datetime import timedelta

import pytest
from helpers import DAY, Bench, at_the_desk, cli, pdf_pages, setup_of, station_with, with_timetable

from station_tui.drill import debrief
from station_tui.drill.clock import DrillClock
from station_tui.drill.drill_file import drill_paths, load_drill
from station_tui.drill.staging import opened, play, stage
from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import load_setup
from station_tui.store.timetables import TimetableShelf

DRILLS = drill_paths(Resources())


def staged(name, seed=1, setup=None, timetables=None):
    file = load_drill(DRILLS[name])
    return stage(file, setup or setup_of(file.station), timetables, seed, DAY)


def enter(drill, line):
    outcome = drill.desk.submit(line)
    drill.notice(outcome)
    return outcome


def play_to(drill, verb):
    """Stops with that step due and not yet taken, and gives its line."""
    return next(line for line in play(drill) if line.split()[1] == verb).partition(" ")[2]


class AtDrill:
    def __init__(self, drill):
        self.desk, self.words = drill.desk, Catalogue("en", drill.desk.station)


@pytest.mark.parametrize("name", DRILLS)
def test_each_drill_can_be_won_and_a_planted_mistake_costs_points(name):
    with opened(staging := staged(name)) as drill:
        assert (tuple(play(drill)), drill.score, drill.mistakes) == (staging.answers, 100, [])
    with opened(staging) as drill:
        right = play_to(drill, "route-in" if "route-in" in " ".join(staging.answers) else "route-out")
        assert enter(drill, f"{'arrive' if 'route-in' in right else 'depart'} {drill.cue.train}").refusals
        drill.clock.change(to=drill.clock() + timedelta(minutes=3))
        list(play(drill))
        (mistake,) = drill.mistakes
        assert (drill.score, mistake.right.args["line"], mistake.delay) == (90, right, timedelta(minutes=3))
        assert mistake.article


@pytest.mark.parametrize("name", DRILLS)
def test_a_seed_varies_trains_and_timing_and_repeats_them(name):
    one, again, other = (staged(name, seed) for seed in (2, 2, 3))
    assert one.answers == again.answers != other.answers


@pytest.mark.parametrize("station", ["beiyuan", "nanwan", "huxin", "yunling"])
def test_drills_run_on_other_stations_or_say_why_not(station):
    played = []
    for name in DRILLS:
        try:
            played += [name] * bool(staged(name, setup=setup_of(station)).answers)
        except DeskError as error:
            assert error.message.key in ("error.drill-sections", "error.drill-rulebook"), (name, error.message)
    assert {"ordinary", "home-signal"} <= set(played)


def test_a_drill_takes_trains_times_and_tracks_from_the_timetable(bench):
    rows = ["K305,10:00,10:03,4,东岭,西坪", "K306,11:00,11:02,3,西坪,东岭", "K307,12:00,12:03,4,东岭,西坪"]
    with_timetable(bench, "\n".join(["车次,到达,出发,股道,自,至", *rows]))
    timetables = TimetableShelf(bench.desk.folder, bench.setup.station).current()
    answers = [answer for seed in range(6) for answer in staged("ordinary", seed, timetables=timetables).answers]
    assert "10:03 depart K305" in answers
    assert any(answer.endswith("route-in K305 track=4") for answer in answers)


@pytest.mark.parametrize(
    ("name", "verb", "wrong", "key", "article"),
    [
        ("block-failure-single", "offer", lambda line: line + "1", "wrong-number", "322"),
        ("block-failure-single", "order", lambda line: line.replace("order ", "order 9"), "wrong-number", "232"),
        ("works", "order", lambda line: line.replace("order ", "order 9"), "wrong-number", "232"),
        ("exit-signal", "issue", lambda line: f"depart {line.split()[1]} anyway=x", "overridden", "315"),
    ],
)
def test_mistakes_that_the_desk_cannot_know_are_counted_too(name, verb, wrong, key, article):
    with opened(staged(name)) as drill:
        assert enter(drill, wrong(play_to(drill, verb))).ok
        assert (drill.mistakes[0].what.key, drill.mistakes[0].article) == (f"drill.{key}", article)
        for _ in play(drill):
            drill.hints = False
        assert drill.ended
        assert 0 < drill.score < 100


def test_a_train_reported_in_before_anyone_said_so_is_a_mistake():
    with opened(staged("occupied-section")) as drill:
        enter(drill, play_to(drill, "depart"))
        drill.move_on()
        assert drill.decline()
        assert drill.waiting
        assert enter(drill, drill.cue.line).ok
        assert [mistake.what.key for mistake in drill.mistakes] == ["drill.unreported"]


def test_another_lawful_way_costs_nothing():
    with opened(staged("block-failure-single")) as drill:
        enter(drill, play_to(drill, "fault") + " who=电务乙 text=灯灭")
        train = play_to(drill, "place").split()[1]
        enter(drill, f"place {train} track=5")
        enter(drill, "why " + train)
        enter(drill, "no such words")
        assert "told" not in " ".join(play(drill))
        assert drill.score == 100


def test_an_exam_counts_what_was_forgotten_declined_or_never_reached():
    with opened(staged("block-failure-single"), exam=True) as drill:
        play_to(drill, "accept")
        assert not drill.decline()
        drill.end()
        assert [(m.what.key, m.article) for m in drill.mistakes] == [
            ("drill.declined-wrongly", "350"),
            ("drill.left-out", "403"),
        ]
        assert drill.score == 100 * 4 // 7 - 20


def test_the_clock_pauses_speeds_up_and_never_goes_back():
    ticks, start = [0.0], staged("works").cast.start
    clock = DrillClock(start, lambda: ticks[0])
    for change, seconds in (
        ({}, 0),
        ({"paused": False}, 10),
        ({"speed": 20}, 210),
        ({"to": start, "paused": True}, 210),
    ):
        clock.change(**change)
        ticks[0] += 10
        assert clock() == start + timedelta(seconds=seconds)


def test_learning_at_the_screen_with_enter_and_y_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with opened(staged("exit-signal")) as drill:

        @at_the_desk(AtDrill(drill), practice=drill)
        async def _(officer):
            await officer.press("enter")
            while not drill.ended:
                assert "演练" in await officer.look()
                await officer.press(*(["enter"] if drill.waiting else ["enter", "space"]))
                if officer.app.board.pane and not drill.ended:
                    await officer.press("escape")
            assert "Score: 100" in await officer.look()
            await officer.press("f4")
            await officer.idle()

        assert all("演练" in pdf_pages(slip)[0] for slip in drill.desk.folder.slips.iterdir())
    assert "Nomistakes" in pdf_pages(tmp_path / "drill-1.pdf")[0]


def test_an_exam_gives_nothing_away_until_the_debrief(tmp_path):
    with opened(staged("occupied-section"), exam=True) as drill:
        play_to(drill, "decline")

        @at_the_desk(AtDrill(drill), practice=drill)
        async def _(officer):
            await officer.press("enter", "enter", "f12")
            assert officer.app.board.bar.value == ""
            await officer.type(f"accept {drill.cue.train} from=NW")
            await officer.type(f"why {drill.cast.trains['T']}")
            await officer.press("ctrl+l")
            seen = await officer.look()
            await officer.press("escape")
            seen += await officer.look()
            assert not any(hint in seen for hint in ("Art.", "reached", "Next"))
            await officer.press("ctrl+x", "ctrl+d")
            seen = await officer.look()
            assert all(words in seen for words in ("Art. 319", "decline the call"))

        debrief.save(drill, Catalogue("zh", drill.desk.station), tmp_path / "debrief.pdf")
    assert all(words in pdf_pages(tmp_path / "debrief.pdf")[0] for words in ("演练", "第319条", "拒绝这个请求"))


def test_a_drill_leaves_real_data_and_the_sync_folder_alone(tmp_path):
    (tmp_path / "line").mkdir()
    path = station_with(
        tmp_path,
        '[sync]\nfolder = "line"\n[[officers]]\nname = "值班乙"',
        ("[station]", "[station]\nrequire_pin = true"),
    )
    with Bench(tmp_path / "data", load_setup(path)):
        before = sorted(tmp_path.rglob("*"))
        with opened(staged("ordinary", setup=load_setup(path))) as drill:

            @at_the_desk(AtDrill(drill), practice=drill)
            async def _(officer):
                await officer.press("enter", "enter", "enter", "space")
                assert officer.app.session.sync is None

        assert (
            "accept"
            in cli("drill", "ordinary", "--answers", "--lang", "en", data=tmp_path / "data", station=path).stdout
        )
        assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("title", "titel", "titel"),
        ('train = "T"', 'train = "X"', "steps[4].train"),
        ("fault block", "fault blok", "blok"),
        ("telephone-block section", "close section", "cannot be won"),
    ],
)
def test_an_instructors_slip_is_named(tmp_path, old, new, said):
    path = tmp_path / "mine.toml"
    path.write_text(DRILLS["block-failure-single"].read_text(encoding="utf-8").replace(old, new, 1), encoding="gb18030")
    done = cli("drill", path, "--answers", station=None)
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr


def test_without_a_name_the_drills_are_listed():
    *drills, quiz = cli("drill", station=None).stdout.splitlines()
    assert len(drills) == len(DRILLS) >= 14
    assert quiz.split()[:2] == [str(len(DRILLS) + 1), "quiz"]
