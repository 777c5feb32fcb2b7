"""The track diagram shows what the gate sees, at any station and in any room."""

import random

import pytest
from helpers import Bench, setup_of, station_with, with_timetable
from playing import SCENARIOS, play

from station_tui.railway.messages import DeskError
from station_tui.railway.places import AtEnd, OnLine, OnTrack
from station_tui.rules import gate
from station_tui.settings.station_file import load_setup
from station_tui.ui.kit.palette import NIGHT
from station_tui.ui.pictures.diagram import Diagram
from station_tui.ui.pictures.marks import ASPECTS, marks_at

THIRTY = "".join(f"[[tracks]]\nnumber = {number}\nlength_m = 900\n" for number in range(8, 31))
FOURTH = (
    '[[sections]]\nto = "BS"\nname = "北山"\ndirection = "up"\nlines = 1\nblock = "automatic"\nrunning_minutes = 9\n'
)


def drawn(bench, width=160, most=20, case=None, language="en"):
    panel = Diagram(case or bench.desk.view(), bench.words.in_language(language), NIGHT).panel(width, most)
    assert len(panel.lines) <= most and all(line.cell_len <= width for line in panel.lines)
    return [line.plain for line in (*panel.lines, *panel.feet)]


def row_with(rows, words):
    return next(row for row in rows if words in row)


def test_every_kind_of_protection_has_a_look():
    assert ASPECTS.keys() == gate.ENDINGS.keys()


def test_whatever_the_gate_finds_in_any_scenario_is_drawn_in_words(tmp_path):
    chance, kinds = random.Random(1), set()
    for index, path in enumerate(SCENARIOS):
        for bench, line, outcome in play(path, tmp_path / str(index)):
            if not outcome.entry:
                continue
            case, station = bench.desk.case(outcome.at), bench.setup.station
            places = [OnLine(line) for section in station.sections for line in section.line_ids()]
            places += [*(OnTrack(track.number) for track in station.tracks), AtEnd("up"), AtEnd("down")]
            found = {type(protection) for place in places for protection in gate.protections_at(case, place)}
            if found <= kinds and chance.random() > 0.1:
                continue
            kinds |= found
            language, (width, most) = chance.choice(["zh", "en"]), chance.choice([(80, 12), (116, 11), (106, 16)])
            shown = "".join("".join(drawn(bench, width, most, case, language)).split())
            for mark in (mark for place in places for mark in marks_at(case, place) if mark.text):
                said = bench.words.in_language(language).say(mark.text)
                assert "{" not in said and "mark." not in said and "board." not in said, said
                assert all(word in shown for word in said.split()), (path, line, said, shown)
    assert kinds == ASPECTS.keys()


def test_line_weight_tells_idle_route_occupied_and_closed_apart(bench):
    bench.do("place 21003 3\norder 1 close track=4 by=甲\naccept K305 DL\ncoming K305\nroute-in K305 1")
    rows = drawn(bench)
    assert "━[21003 stands]━" in row_with(rows, " 3 ")
    assert "╳" in row_with(rows, "[CLOSED 1]")
    approach, track = row_with(rows, "东岭 down").split(" I ")
    assert "━[K305 08:00 >]━" in approach and approach.rstrip().endswith("════") and "═[K305 route >]═" in track
    assert not set("━═╳") & set(row_with(rows, " II "))


def test_a_route_from_a_branch_is_lit_through_the_throat(bench):
    bench.do("place 41001 3\noffer 41001 NW\nroute-out 41001")
    rows = drawn(bench, 80, 7)
    assert ["╗" in row_with(rows, " 3 "), "║" in row_with(rows, " II "), "╚" in row_with(rows, "南湾")] == [True] * 3


def test_a_terminus_ends_in_buffer_stops(tmp_path):
    with Bench(tmp_path, setup_of("nanwan")) as bench:
        assert [row[-1] for row in drawn(bench, 80) if "──" in row] == ["┤", "┤"]


@pytest.mark.parametrize("occupied", [0, 3, 12, 30])
@pytest.mark.parametrize(("width", "most"), [(80, 11), (116, 11), (106, 16)])
def test_of_thirty_tracks_and_four_sections_nothing_occupied_is_out_of_sight(tmp_path, occupied, width, most):
    with Bench(tmp_path / "data", load_setup(station_with(tmp_path, THIRTY + FOURTH))) as bench:
        tracks = random.Random(occupied).sample(range(1, 31), occupied)
        bench.do(
            "duty 值班甲\naccept 31001 BS\naccept 31002 NW\n" + "".join(f"place {57000 + n} {n}\n" for n in tracks)
        )
        shown = "\n".join(drawn(bench, width, most))
        assert [number for number in (31001, 31002, *(57000 + n for n in tracks)) if str(number) not in shown] == []


def test_a_track_goes_by_its_name_in_commands_timetables_books_and_the_diagram(tmp_path):
    named = station_with(tmp_path, '[[tracks]]\nnumber = 25\nlength_m = 900\nname = "存5"\n')
    with Bench(tmp_path / "data", load_setup(named)) as bench:
        with_timetable(bench, "车次,自,至,到达,出发,股道\n41003,,南湾,,9:00,存5道")
        assert bench.desk.view().timetables.on(bench.now.date())[0].track == 25
        assert bench.do("duty 值班甲\nplace 41001 存５道").entry.command == "place 41001 track=25"
        assert "[41001" in row_with(drawn(bench), "存5")
        assert "存5" in str(bench.rows("journal"))


@pytest.mark.parametrize("name", ["3", "II道", " ", "\\u001b"])
def test_a_name_that_could_be_taken_for_another_track_is_refused(tmp_path, name):
    with pytest.raises(DeskError) as error:
        load_setup(station_with(tmp_path, f'[[tracks]]\nnumber = 25\nlength_m = 900\nname = "{name}"\n'))
    assert error.value.message.args["key"] == "tracks[8].name"
