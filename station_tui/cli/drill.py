"""`drill`: choosing one, opening it, and the debrief afterwards."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from station_tui.cli.context import Context
from station_tui.cli.screen import need_terminal
from station_tui.desk import beijing_now
from station_tui.drill import debrief, score_sheet
from station_tui.drill.demo import PRACTICE_STATION
from station_tui.drill.drill import DECLINE
from station_tui.drill.drill_file import DrillFile, drill_paths, load_drill, worded
from station_tui.drill.practice import TRAINEE, practice_desk
from station_tui.drill.quiz import Quiz, QuizPractice
from station_tui.drill.staging import opened, stage
from station_tui.journal.files import free_name
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.spelling import fold
from station_tui.railway.timetable import Timetables
from station_tui.settings import locations
from station_tui.settings.resources import SHIPPED, Resources
from station_tui.settings.station_file import Setup
from station_tui.store.timetables import TimetableShelf

_QUIZ = Path("quiz")  # it is listed with the drills, but has no drill file


class Options(Struct, frozen=True):
    exam: bool
    seed: int | None
    speed: int
    own: bool
    timetable: Path | None
    report: Path | None
    answers: bool


def drill(context: Context, name: str | None, options: Options) -> None:
    resources = Resources()
    with suppress(DeskError):  # a station's own drills lie beside its file, if it has one
        resources = Resources(locations.station_file(context.flags.station).resolve().parent)
    if not (path := _choose(context, drill_paths(resources), name)):
        return
    if path is _QUIZ:
        _quiz(context, options)
        return
    file = load_drill(path)
    setup, timetables = _station(context, file, path, options)
    seed = int.from_bytes(os.urandom(2)) if options.seed is None else options.seed
    staging, words = stage(file, setup, timetables, seed, beijing_now().date()), context.words
    if options.answers:
        for time, _, line in (answer.partition(" ") for answer in staging.answers):
            print(time, words("drill.to-decline") if line == DECLINE else words.respell(line))
        return
    if options.report:
        context.protect(options.report)
    need_terminal()
    from station_tui.ui import show

    with opened(staging, options.exam) as played:
        played.clock.change(speed=options.speed)
        show(played.desk, words, played)
        played.end()
        print(debrief.title(played, words), *debrief.summary(played, words), sep="\n")
        for mistake in played.mistakes:
            print(*debrief.paragraphs(mistake, words), sep="\n")
        if options.report:
            debrief.save(played, words, report := free_name(options.report))
            print(words("cli.exported", file=str(report)))
        if kept := played.keep_papers():
            print(words("cli.practice-papers", folder=str(kept)))


def _quiz(context: Context, options: Options) -> None:
    """Of a station only its name, its rulebook and its own data files count."""
    is_own = options.own or context.flags.station
    setup = context.load_station(locations.station_file(context.flags.station) if is_own else PRACTICE_STATION)
    quiz, words = Quiz(setup, options.seed, options.exam), context.words
    if options.answers:
        for number, question in enumerate((mark.question for mark in quiz.marks), 1):
            print(f"{number:>2}  {score_sheet.asked(question, words)}")
            print(f"    {question.right + 1}  {words.say(question.choices[question.right])}")
        return
    if options.report:
        context.protect(options.report)
    need_terminal()
    from station_tui.ui import show

    with practice_desk(setup) as desk:
        desk.submit(f"duty {TRAINEE}")
        show(desk, words, QuizPractice(desk, quiz))
    print(words("quiz.sheet"), *score_sheet.summary(quiz, words), sep="\n")
    for paragraphs in score_sheet.missed(quiz, words):
        print(*paragraphs, sep="\n  ")
    if options.report:
        score_sheet.save(quiz, words, report := free_name(options.report))
        print(words("cli.exported", file=str(report)))


def _choose(context: Context, paths: dict[str, Path], name: str | None) -> Path | None:
    paths.setdefault("quiz", _QUIZ)
    if name is None:
        for number, (known, path) in enumerate(paths.items(), 1):
            try:
                title = msg("quiz.listed") if path is _QUIZ else worded(load_drill(path).title)
                print(f"{number:>2}  {known:<22}{context.words.say(title)}")
            except DeskError as error:
                print(f"{number:>2}  {known:<22}{context.words.say(error.message)}")
        with suppress(EOFError):
            name = input(context.words("drill.which")).strip() if sys.stdin.isatty() else None
        if not name:
            return None
    numbered = {str(number): path for number, path in enumerate(paths.values(), 1)}
    if found := (paths | numbered).get(fold(name).lstrip("0")) or paths.get(name):
        return found
    if Path(name).is_file():
        return Path(name)
    raise DeskError("unknown-drill", value=name[:80], known=list(paths))


def _station(context: Context, file: DrillFile, path: Path, options: Options) -> tuple[Setup, Timetables | None]:
    """Of the real data directory only the timetables are read, and nothing is written."""
    timetables = None
    if options.own or context.flags.station:
        setup, data = context.load()
        timetables = TimetableShelf(data, setup.station).current()
    else:
        beside = path.parent / file.station
        setup = context.load_station(beside if beside.is_file() else SHIPPED / f"config/stations/{file.station}.toml")
    if options.timetable:
        from station_tui.timetable.importing import prepare_import

        station = setup.station
        found = prepare_import(options.timetable, station, None, None, Timetables(station), beijing_now().date())
        timetables = Timetables(station, [found.timetable])
    return setup, timetables
