"""The screens, driven by keys. These assert what is recorded and what is shown; test_terminal.py sends real bytes."""

import re
import threading
from datetime import timedelta

import pytest
from helpers import TO_THE_TICKET, Bench, at_the_desk, pdf_pages, setup_of, station_with
from textual import events

from station_tui.commands.registry import VERBS
from station_tui.drill.demo import Demo
from station_tui.guidance.checklists import Checklist, can_arise, load_situations
from station_tui.printing import printer
from station_tui.railway.messages import DeskError, msg
from station_tui.rules.alarms import Alarm
from station_tui.settings.station_file import load_setup
from station_tui.ui.session.alarm_bell import AlarmBell
from station_tui.ui.session.requests import OpenForm, Perform


def last_command(bench):
    return bench.rows("entries")[-1]["command"][0]


def test_enter_offers_the_next_step_and_only_space_takes_it(bench):
    bench.do("accept 21001 DL\ncoming 21001")

    @at_the_desk(bench)
    async def _(officer):
        await officer.press(*["enter"] * 8)
        assert last_command(bench) == "coming 21001"
        assert "track 3 is clear" in await officer.look()
        await officer.press("tab")
        assert "route-in 21001 track=1 through" in officer.app.board.bar.value
        await officer.press("space", "space", "space")
        assert last_command(bench) == "route-in 21001 track=1 through"
        assert officer.app.board.bar.value == ""


def test_a_command_typed_over_an_offered_step_confirms_nothing(bench):
    bench.do("place 41001 3\naccept 21001 DL")

    @at_the_desk(bench)
    async def _(officer):
        bar = officer.app.board.bar
        for key in {spelling[0] for verb in VERBS.values() for spelling in verb.spellings} | set("0Yｙ#"):
            bar.offer("coming 21001")
            bar.arm()
            bar.post_message(events.Key(key, key))
            await officer.pilot.pause()
            assert (bar.value, last_command(bench)) == (key, "accept 21001 from=DL")
        await officer.press("escape", "enter", *"yg", "space", *"41001")
        await officer.wide_space()
        await officer.press(*"NW")
        assert bar.value == "yg 41001 NW"
        await officer.press("enter")
        assert last_command(bench) == "offer 41001 to=NW"
        await officer.press("ctrl+p", "ctrl+p")
        assert bar.value == "offer 41001 to=XP"
        await officer.press("escape", "enter")
        await officer.wide_space()
        assert last_command(bench) == "route-out 41001"


def test_an_edited_or_recalled_line_needs_the_key_again(bench):
    bench.do("accept 21001 DL\ncoming 21001")

    @at_the_desk(bench)
    async def _(officer):
        await officer.press("enter", "backspace", "5", "enter", "enter")
        assert last_command(bench) == "coming 21001"
        await officer.press("space")
        await officer.type("cancel 21001 route")
        await officer.press("ctrl+p", "ctrl+p", "enter", "enter")
        assert last_command(bench) == "cancel 21001 route"
        await officer.press("space")
        assert last_command(bench) == "route-in 21001 track=5"


def test_a_refusal_is_shown_with_its_article_and_an_unreadable_line_stays(bench):
    bench.do("place 41001 3\naccept 21001 DL")

    @at_the_desk(bench, "zh")
    async def _(officer):
        await officer.type("jl 21001 3")
        assert re.search("不能办理接车进路：3 道不空闲.*第351", await officer.look(), re.DOTALL)
        await officer.type("jl 21001 [/]")
        assert "没有股道“[/]”" in await officer.look()
        assert officer.app.board.bar.value == "jl 21001 [/]"


def test_the_record_number_is_large_beside_its_phrase(bench):
    bench.do("order 1 telephone-block NW by=调度甲")

    @at_the_desk(bench, "zh")
    async def _(officer):
        await officer.type("ty 41002 NW")
        screen = await officer.look()
        assert "1号，8点00分，同意41002次闭塞" in screen
        assert "▄█" in screen
        assert "下一记录号 2" in screen


def test_a_blank_is_left_for_what_only_the_officer_knows(bench):
    bench.do("order 1 telephone-block XP by=调度甲\nplace 21001 3")

    @at_the_desk(bench)
    async def _(officer):
        await officer.press("enter")
        assert officer.app.board.bar.value == "offer 21001 to=XP record="
        await officer.press("2", "7", "enter", "space")
        assert last_command(bench) == "offer 21001 to=XP record=27"


def test_overdue_trains_vehicles_and_works_are_flagged(bench):
    bench.do("accept 21001 DL\ncoming 21001\nworks-request NW unit=工务 lead=甲 until=08:20\norder 1 close NW by=乙")
    bench.do("works-start 1 1\nlight-vehicle NW until=08:12 lead=甲")

    @at_the_desk(bench, size=(160, 45))
    async def _(officer):
        assert " ! " not in await officer.look()
        bench.wait(minutes=14)
        screen = await officer.look()
        assert all(alarm in screen for alarm in ("21001 is 6 min overdue", "run out at 08:20", "due off at 08:12"))


def test_the_interval_counts_down(bench):
    bench.do("phones down\nplace 41001 3\noffer 41001 NW\nroute-out 41001\nissue 41001 41003@08:20\ndepart 41001")

    @at_the_desk(bench)
    async def _(officer):
        bench.wait(seconds=61)
        assert "15:59 to go" in await officer.look()


def test_a_form_writes_the_command(bench):
    @at_the_desk(bench, "zh")
    async def _(officer):
        await officer.press("f2")
        await officer.type("k305")
        await officer.press("right", "right", "enter")
        assert officer.app.board.bar.value == "同意接车 K305 自=西坪"
        await officer.press("space")
        assert last_command(bench) == "accept K305 from=XP"


@pytest.mark.parametrize("language", ["zh", pytest.param("en", marks=pytest.mark.slow)])
def test_every_form_book_page_and_checklist_opens_in_its_language(bench, language):
    bench.do(TO_THE_TICKET + "issue 41001\nfault block NW\nincident text=[/]")

    @at_the_desk(bench, language)
    async def _(officer):
        app, seen = officer.app, []
        openers = [OpenForm(verb) for verb in VERBS]
        openers += [Perform(name) for name in ("help", "status", "slip", "form", "failure", "graph", "messages")]
        for opener in openers:
            app.ask(opener)
            seen.append(await officer.look())
        await officer.press("f5")
        for _ in range(12):
            await officer.press("tab")
            seen.append(await officer.look())
        assert not re.findall(
            r"\b(?:form|help|column|cell|board|mark|panel|books|keys|manual|screen)\.[a-z].*", "\n".join(seen)
        )


def test_a_checklist_ticks_as_its_commands_are_entered(bench):
    bench.do("place 41001 3\nplace 21001 1\noffer 21001 XP")

    @at_the_desk(bench, size=(120, 40))
    async def _(officer):
        await officer.press("f12", "enter", "enter", "n", "enter", "space")
        assert last_command(bench) == "fault block section=NW"
        for line in ("told 1 who=电务甲", "order 1 telephone-block NW by=甲", "offer 41001 NW 27", "route-out 21001"):
            await officer.type(line)
        assert officer.app.session.checklist.done == {0, 1, 3, 4}
        assert "[ ] Tell the dispatcher (Art. 310)" in await officer.look()
        await officer.press("f12", "space", "enter", "enter", "space")
        assert last_command(bench) == "route-out 41001"
        assert officer.app.session.checklist.done == {0, 1, 2, 3, 4, 5}


@pytest.mark.slow
def test_every_checklist_step_opens_its_form(bench):
    situations = load_situations(bench.setup.resources)
    items = {item.command: item for items in situations.values() for item in items if item.command}

    @at_the_desk(bench)
    async def _(officer):
        for command, item in items.items():
            officer.app.session.checklist = Checklist("divided", (item,), section="NW", train="41001")
            await officer.press("f12", "enter")
            line, wanted = officer.app.board.pane.line(), [part.split("|")[0] for part in command.split()[1:]]
            assert all(part in line for part in wanted if not part.endswith("=")), (command, line)


def test_a_silent_printer_holds_up_nothing_and_the_slip_is_shown_to_copy(bench, monkeypatch):
    bench.do(TO_THE_TICKET)
    given_up = threading.Event()

    def hanging(*_, **__):
        given_up.wait(30)
        raise DeskError("printer-silent")

    monkeypatch.setattr(printer, "send", hanging)

    @at_the_desk(bench)
    async def _(officer):
        await officer.press("enter", "space")
        assert re.search("电话记录 第 +27 +号", await officer.look())
        await officer.press("p", "p", "p", "escape")
        await officer.type("accept 21001 DL")
        assert [row["command"][0].split()[0] for row in bench.rows("entries")[-3:]] == ["issue", "print", "accept"]
        given_up.set()
        await officer.idle()
        screen = await officer.look()
        assert "printer FAILED" in screen
        assert "电话记录 第27号" in screen


def test_books_by_day_with_search_and_export(bench):
    bench.do("fault monitor XP text=[K123]\nplace 41001 3\nplace K305 1\nrelease K305")
    bench.wait(days=1)

    @at_the_desk(bench)
    async def _(officer):
        await officer.press("f8")
        assert re.search(r"open +1 .*fault", await officer.look())
        assert "[K123]" in await officer.look()
        await officer.press("f5")
        assert "41001" not in await officer.look()
        await officer.press("left")
        await officer.fill("k305")
        assert "K305" in await officer.look()
        assert "41001" not in await officer.look()
        await officer.press("right", "ctrl+f")
        await officer.idle()
        assert "K305" in await officer.look()
        await officer.press("left", "f4", "down", "down", "enter")
        await officer.idle()

    assert "41001" in pdf_pages(bench.data / "exports/QX-journal-2026-03-02.pdf")[0]


def test_the_incoming_officer_reads_and_acknowledges_the_handover(bench):
    bench.do(TO_THE_TICKET)

    @at_the_desk(bench)
    async def _(officer):
        await officer.type("duty 值班乙")
        assert "track 3: 41001 stands" in await officer.look()
        await officer.press("enter", "space")
        assert bench.desk.state.unacknowledged is None


def test_a_large_station_fits_the_small_screen_and_crops_no_train(tmp_path):
    tracks = "".join(f"[[tracks]]\nnumber = {number}\nlength_m = 900\n" for number in range(8, 41))
    with Bench(tmp_path / "data", load_setup(station_with(tmp_path, tracks))) as bench:
        bench.do("duty 值班甲\n" + "".join(f"place {57001 + 4 * n}/{57002 + 4 * n} {n}\n" for n in range(10, 40)))

        @at_the_desk(bench)
        async def _(officer):
            await officer.press(*["pagedown"] * 6)
            screen = await officer.look()
            assert ">57157/57158" in screen
            assert all(f"{n}[{57001 + 4 * n}/{57002 + 4 * n}" in screen for n in range(10, 40))
            assert officer.app.board.bar.region.y == 22


def test_the_demo_leads_from_an_ordinary_train_to_a_ticket(tmp_path):
    with Bench(tmp_path, setup_of()) as bench:
        practice = Demo(bench.desk)

        @at_the_desk(bench, "zh", practice=practice)
        async def _(officer):
            for _ in range(15):
                bench.wait(seconds=3)
                await officer.look()
                await officer.press("enter", "space")
                if officer.app.board.pane:
                    await officer.idle()
                    await officer.press("escape")
            assert "按 F5 看行车日志" in await officer.look()

        assert last_command(bench) == "reached 41001 record=28"
    assert "演练" in pdf_pages(tmp_path / "slips/000001.pdf")[0]


def test_an_alarm_rings_until_it_is_silenced_and_again_when_it_comes_back():
    now, rings, late = [0], [], [Alarm("late", msg("alarm.handover"))]
    bell = AlarmBell(lambda: rings.append(now[0]), lambda: now[0])
    for now[0] in range(100):
        bell.watch([Alarm("note", msg("alarm.handover"), urgent=False), *(late if 5 <= now[0] != 90 else [])])
        if now[0] == 40:
            bell.silence()
    assert rings == [5, 20, 35, 91]


def test_an_alarm_shows_over_a_book_and_stays_on_the_board_once_silenced(bench):
    bench.do("accept 21001 DL\ncoming 21001")

    @at_the_desk(bench)
    async def _(officer):
        await officer.press("f5")
        assert "overdue" not in await officer.look()
        bench.now += timedelta(hours=1)
        assert "overdue" in await officer.look()
        await officer.press("escape")
        assert "^A silence ! 21001" in re.sub(" +", " ", await officer.look())
        await officer.press("ctrl+a")
        board = await officer.look()
        assert "silence" not in board and "! 21001" in board


def test_with_the_telephones_down_nobody_is_said_to_have_agreed(bench):
    bench.do("place 41001 4\nphones down")

    @at_the_desk(bench)
    async def _(officer):
        await officer.press("enter", "tab")
        assert "cannot be asked" in await officer.look()
        await officer.press("space")
        assert last_command(bench) == "offer 41001 to=NW"
        assert not bench.rows("journal")[0].get("out_agreed")


def test_a_station_is_offered_only_the_situations_that_can_arise_there():
    single, double = setup_of("nanwan").station, setup_of("qingxi").station
    assert [can_arise("wrong-direction", station) for station in (single, double)] == [False, True]
    assert can_arise("block-failed", single)


def test_a_search_that_finds_nothing_says_so(bench):
    @at_the_desk(bench)
    async def _(officer):
        for key in ("f1", "ctrl+o"):
            await officer.press(key)
            await officer.fill("no such words")
            assert "Nothing matches" in await officer.look()
            await officer.press("escape")


@pytest.mark.parametrize(
    ("enters", "recorded"),
    [
        ((0, 0.1), "coming 21001"),
        ((0, 0.5, 0.53, 0.56), "coming 21001"),
        ((0, 0.5), "route-in 21001 track=3"),
    ],
    ids=["doubled", "held", "meant"],
)
def test_a_stray_enter_after_a_typed_line_leaves_nothing_for_a_y_to_confirm(bench, enters, recorded):
    bench.do("accept 21001 DL")

    @at_the_desk(bench)
    async def _(officer):
        await officer.fill("coming 21001")
        for seconds in enters:
            key = events.Key("enter", None)
            key.time = seconds
            officer.app.post_message(key)
        await officer.press("space")
        assert last_command(bench) == recorded
