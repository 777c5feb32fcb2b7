"""The panels, the list, the panes beside them and the mouse."""

import os
import re

import pytest
from helpers import TESTS, TO_THE_TICKET, Bench, at_the_desk, station_with, with_timetable
from textual import events

from station_tui.settings.station_file import load_setup
from station_tui.ui.actions import ACTIONS
from station_tui.ui.kit.ascii_lines import AsciiLines
from station_tui.ui.panes import books, drill, graph
from station_tui.ui.session.keys import is_function_key

SIZES = [(80, 24), (120, 35), (160, 45)]
# A train each way every ten minutes, from 06:00 to 12:00.
BUSY = "车次,自,至,到达,出发,股道\n" + "".join(
    f"{21001 + 2 * n},东岭,西坪,--,{6 + n // 6}:{n % 6}0,1\nK{302 + 2 * n},西坪,东岭,--,{6 + n // 6}:{n % 6}4,2\n"
    for n in range(36)
)
THREE_TROUBLES = f"""
accept 21002 XP
coming 21002
stopped 21002 fouls
order 1203 close track=4 by=调度甲
fault block NW
{TO_THE_TICKET}
"""


def count(bench):
    return bench.desk.case().seq


@pytest.mark.parametrize(
    ("size", "language", "keys"),
    [((80, 24), "zh", []), ((120, 35), "en", ["f2"]), ((160, 45), "zh", []), ((120, 35), "en", ["ctrl+y"])],
    ids=["small", "form", "large", "graph"],
)
def test_the_screen_is_as_its_snapshot(bench, size, language, keys, request):
    """After a change that is meant, run with REWRITE_TRANSCRIPTS=1 and look at the difference."""
    with_timetable(bench, BUSY)
    bench.do("accept 21025 DL\ncoming 21025\noffer 21025 XP\nroute-through 21025 1")
    bench.wait(minutes=8)
    bench.do(f"pass 21025\nreached 21025\n{THREE_TROUBLES}")
    bench.wait(minutes=16)

    @at_the_desk(bench, language, size)
    async def _(officer):
        await officer.idle()
        await officer.press(*keys)
        shown = [line.rstrip() for line in (await officer.look()).splitlines()]
        kept = TESTS / "snapshots" / f"{request.node.callspec.id}.txt"
        if os.environ.get("REWRITE_TRANSCRIPTS"):
            kept.write_text("\n".join(shown) + "\n", encoding="utf-8", newline="\n")
        assert shown == kept.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("size", SIZES, ids=str)
def test_the_diagram_and_the_alarms_stay_beside_a_form_a_checklist_and_a_slip(bench, size):
    bench.do(THREE_TROUBLES)
    bench.wait(minutes=20)

    @at_the_desk(bench, size=size)
    async def _(officer):
        for keys, own in (
            (["f2"], "train *"),
            (["f12", "enter"], "[ ] "),
            (["escape", "down", "enter", "space"], "路票"),
        ):
            await officer.press(*keys)
            screen = await officer.look()
            assert [
                words for words in (own, "11 min overdue", "[41001 ready", "CLOSED 1203") if words not in screen
            ] == []


@pytest.mark.parametrize("size", [(20, 5), (1, 1), (80, 10), (110, 30), (300, 100)], ids=str)
def test_no_size_breaks_it(bench, size):
    with_timetable(bench, BUSY).do(THREE_TROUBLES)

    @at_the_desk(bench, size=size)
    async def _(officer):
        await officer.idle()
        await officer.press("f2", "f5", "ctrl+b", "ctrl+y", "tab", "f12", "enter", "escape", "down", "enter", "space")
        assert bench.desk.state.papers


def test_a_choice_shows_its_options_and_why_some_would_be_refused(bench):
    bench.do("place 41001 3\naccept K305 DL\ncoming K305")

    @at_the_desk(bench, size=(160, 45))
    async def _(officer):
        await officer.press("down")
        await officer.type("form route-in")
        assert re.search(r"I +II +3× +4 +5×", await officer.look())
        await officer.press("3")
        assert re.search(r"3× Track 3 .*41001", await officer.look())
        await officer.press("4", "enter", "space")
        assert bench.desk.state.find("K305").track == 4


def test_a_checklist_keeps_its_ticks_over_a_restart_until_it_is_ended(bench):
    @at_the_desk(bench)
    async def _(officer):
        await officer.press("f12", "enter", "down", "down", "space", "escape")
        await officer.type("fault block NW")

    bench.restart()

    @at_the_desk(bench)
    async def _(officer):
        assert "[x.x......." in await officer.look()
        await officer.type("order 1 telephone-block XP by=甲")
        assert officer.app.session.checklist.done == {0, 2}
        await officer.press("f12", "x")

    assert not bench.desk.folder.checklist.exists()


def test_past_calls_fold_into_one_line_and_now_stays_in_view(bench):
    with_timetable(bench, BUSY).do("place 41001 3\nplace 41003 4")

    @at_the_desk(bench)
    async def _(officer):
        screen = await officer.look()
        assert "10 not worked since 07:00" in screen and "21013" not in screen and "21025" in screen
        await officer.press("down", "down", "enter")
        assert "21013" in await officer.look()
        await officer.press("escape")
        assert "21013" not in await officer.look()


def test_the_look_back_and_the_look_ahead_are_settings(tmp_path):
    setup = load_setup(station_with(tmp_path, "[screen]\nlook_back_minutes = 20\nlook_ahead_minutes = 10"))
    with with_timetable(Bench(tmp_path / "data", setup), BUSY) as bench:

        @at_the_desk(bench, size=(160, 45))
        async def _(officer):
            listed = re.findall(r"^│ [ >](\w*\d+) ", await officer.look(), re.MULTILINE)
            assert listed == ["21023", "K324", "21025", "K326", "21027"]
            assert "2 not worked since 07:40" in await officer.look()


@pytest.mark.parametrize(("typed", "offered"), [("k37", "K370"), ("ｋ302", "K302"), ("/K372", "K372")])
def test_typing_finds_a_train_of_any_hour_and_hides_none_in_working(bench, typed, offered):
    with_timetable(bench, BUSY).do("place 41001 3")

    @at_the_desk(bench)
    async def _(officer):
        await officer.fill(typed)
        screen = await officer.look()
        assert f">{offered}" in screen and " 41001 " in screen and "21025" not in screen
        await officer.press("enter")
        assert (officer.app.board.bar.value, count(bench)) == (f"accept {offered} from=XP", 3)
        assert f">{offered}" in await officer.look()
        await officer.press("space")
        assert bench.desk.state.find(offered)


def test_a_search_without_a_match_offers_no_other_trains_step(bench):
    bench.do("place 41001 3")

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("K999")
        await officer.press("space")
        assert count(bench) == 3


def test_the_mouse_picks_trains_tracks_and_entries_and_confirms_nothing(bench):
    bench.do("place 41001 3\naccept K305 DL\ncoming K305")

    @at_the_desk(bench, size=(160, 45))
    async def _(officer):
        bar = officer.app.board.bar
        await officer.idle()
        await officer.click("[K305 08:00")
        await officer.press("enter")
        await officer.click(" 4 ──")
        assert (bar.value, bar.armed) == ("route-in K305 track=4", True)
        for y in range(0, 45, 4):
            await officer.pilot.click(offset=(5, y), times=2)
        await officer.click("41001  ")
        assert ">41001" in await officer.look()
        await officer.pilot._post_mouse_events([events.MouseScrollDown], offset=(30, 20))
        assert ">K305" in await officer.look()
        await officer.type("form route-in")
        await officer.click(" 6 ──")
        assert officer.app.board.pane.line() == "route-in K305 track=6"
        await officer.click(" yes ")
        assert officer.app.board.pane.line() == "route-in K305 track=6 through=yes"
        await officer.press("escape")
        await officer.click("#2 08:00")
        assert officer.app.board.pane.line() == "correct 2"
        assert count(bench) == 5


def test_the_latest_entries_and_the_graph_follow_entries_and_corrections(bench):
    bench.do("accept K305 DL\ncoming K305")
    bench.wait(minutes=8)

    @at_the_desk(bench, size=(160, 45))
    async def _(officer):
        await officer.idle()
        for line in ("route-in K305 3", "arrive K305", "remark K305 text=[b]水", "strike 6 reason=误"):
            await officer.type(line)
            await officer.idle()
        screen = await officer.look()
        assert "#5 08:08 arrive K305" in screen and re.search(r"#6 08:08 .*\[b\]水.*struck", screen)
        assert (
            "K305"
            in screen.partition("Graph")[2].partition("╰─────────────────────────────────────────────────────")[0]
        )


@pytest.mark.parametrize("picture", [[], ["tab"]], ids=["graph", "occupation"])
def test_every_train_in_the_picture_has_its_number_and_it_zooms_and_scrolls(bench, picture):
    with_timetable(bench, BUSY).do("order 1 close NW by=甲\norder 2 close track=4 by=甲")
    bench.wait(minutes=20)

    @at_the_desk(bench, size=(160, 45))
    async def _(officer):
        async def numbers(*keys):
            await officer.press(*keys)
            return {int(number) for number in re.findall(r"210\d\d", await officer.look())}

        usual = await numbers("ctrl+y", *picture)
        assert usual == set(range(min(usual), max(usual) + 1, 2)) > {21025, 21031}
        assert set("▼╳") < set((await officer.look()).partition("╯\n")[2].rpartition("thin")[0])
        assert await numbers("plus") < usual < await numbers("minus", "minus")
        assert min(await numbers("plus", "right", "right")) > min(usual)
        assert await numbers("home") == usual


def test_each_function_key_has_a_second_one_that_no_other_action_has():
    keys = [action.keys.split() for action in ACTIONS.values()]
    assert len({key for each in keys for key in each}) == sum(map(len, keys))
    keys += [b.key.split(",") for pane in (books.BooksPane, graph.GraphPane, drill.DebriefPage) for b in pane.BINDINGS]
    assert [each for each in keys if each and all(map(is_function_key, each))] == []


def test_a_stations_own_key_is_bound_and_shown(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/keys.toml").write_text('journal = ["f3"]\nslip = ["f10", "f11"]\nhelp = []', encoding="utf-8")
    with Bench(tmp_path / "data", load_setup(station_with(tmp_path))) as bench:

        @at_the_desk(bench)
        async def _(officer):
            await officer.press("f5", "f1")
            assert (await officer.look()).splitlines()[-1].startswith("F2 In F4 Out F3 Journal")
            await officer.press("f3")
            assert officer.app.board.pane.book == "journal"


def test_set_to_ascii_the_screen_has_no_other_drawing_and_the_record_number_is_whole(tmp_path):
    with Bench(tmp_path / "data", load_setup(station_with(tmp_path, '[screen]\ndrawing = "ascii"'))) as bench:
        with_timetable(bench, BUSY).do(f"duty 值班甲\n{THREE_TROUBLES}\ncancel 41001 record=1\nskip-numbers record=27")

        @at_the_desk(bench, size=(160, 45))
        async def _(officer):
            await officer.idle()
            await officer.type("accept 41002 NW")
            screen = await officer.look()
            assert isinstance(officer.app.get_line_filters()[0], AsciiLines)
            assert not re.findall("[\u2000-\u2bff]", screen)
            assert re.search(
                r" _   _ \n.* _\| \|_\|\n.*\|_  \|_\|", re.sub(" +\n", " \n", screen).replace("| \n", "|\n")
            )
