import pytest
from helpers import TO_THE_TICKET, Bench, cli, pdf_pages, pdf_size_mm, replies, station_with

from station_tui.printing.press import Press
from station_tui.railway.terms import SlipKind
from station_tui.settings.station_file import load_setup
from station_tui.working.things import Slip

GREEN = "place 21001 track=6\noffer 21001 XP\nroute-out 21001\nissue 21001"
RED = "phones down\nplace 41001 3\noffer 41001 NW\nroute-out 41001\nissue 41001 next=theirs"
BANKER = (
    "train 41001 banker-returns\norder 1 allow banker-returns train=41001 by=调度甲" + TO_THE_TICKET + "issue 41001"
)
ROUTE = "fault route-signal track=3\nplace 41001 3\noffer 41001 NW\nroute-out 41001\nissue 41001"
LIGHT = "order 1 close NW by=调度甲\nlight-vehicle NW until=09:00 lead=工长甲"
# How each kind comes about, its size, and its number of sheets.
KINDS = {
    "path-ticket": (TO_THE_TICKET + "issue 41001", (88, 75), 1),
    "path-ticket-copy": (BANKER, (88, 75), 1),
    "green-permit": (GREEN, (130, 90), 2),
    "red-permit": (RED, (130, 90), 2),
    "red-notice": ("phones down\nsend-notice NW", (130, 90), 2),
    "order": (TO_THE_TICKET + "issue 41001", (160, 110), 1),
    "shunting-notice": ("order 1 telephone-block NW by=调度甲\nshunt-out NW record=3", (130, 90), 2),
    "light-vehicle-permit": (LIGHT, (125, 88), 2),
    "written-notice": (GREEN, (130, 90), 2),
    "route-notice": (ROUTE, (130, 90), 2),
    "shunting-plan": ("stable 7 cars=3\nshunt-plan 7+1,6-1 up engine=0123 consent", (130, 185), 2),
}


def slip_of(bench, kind):
    return next(slip for slip in bench.do(KINDS[kind][0]).slips if slip.kind == kind)


def standing_and_struck(bench, slip):
    spans = [span for line in bench.press.word(slip).lines.values() for span in line]
    return tuple("".join(span.text for span in spans if span.struck == struck) for struck in (False, True))


def test_every_kind_of_slip_is_covered():
    assert set(KINDS) == set(SlipKind)


@pytest.mark.parametrize("kind", KINDS)
def test_it_prints_at_its_true_size_with_its_copies(bench, kind):
    slip = slip_of(bench, kind)
    pdf = bench.press.render(slip)[0]
    pages = pdf_pages(pdf)
    assert (pdf_size_mm(pdf), len(pages)) == KINDS[kind][1:]
    assert all(slip.serial in page and "演练" not in page for page in pages)
    assert len(pages) == 1 or "存根联" in pages[1]
    assert "演练" in pdf_pages(Press(bench.setup, bench.data, practice=True).render(slip)[0])[0]


@pytest.mark.parametrize("kind", KINDS)
def test_long_names_and_markup_stay_on_the_sheet_as_text(tmp_path, kind):
    name = "很长的站名#panic()[x]*y*" * 4
    station = station_with(tmp_path, "[printing]\na4 = true", ('name = "青溪"', f'name = "{name}"'))
    with Bench(tmp_path / "data", load_setup(station)) as bench:
        bench.do("duty 值班甲")
        pdf = bench.press.render(slip_of(bench, kind))[0]
    assert (pdf_size_mm(pdf), len(pdf_pages(pdf))) == ((210, 297), 1 + (kind == "shunting-plan"))
    assert name in pdf_pages(pdf)[0]


def test_unused_words_are_struck(bench):
    standing, struck = standing_and_struck(bench, slip_of(bench, "green-permit"))
    assert "未设出站信号机" in standing
    assert "信号机故障" in struck
    assert "列车头部越过" in struck


def test_a_red_permit_says_whether_the_last_train_is_in(bench):
    bench.do("phones down\nplace 41003 5\noffer 41003 NW\nroute-out 41003\nissue 41003 41001@08:17\ndepart 41003")
    bench.wait(minutes=17)
    standing, struck = standing_and_struck(bench, bench.do(RED.removeprefix("phones down")).slips[0])
    assert "08时00分发出的第41003次列车，邻站到达通知未收到" in standing
    assert "第41001次列车到达你站后" in standing
    assert "再发出" in struck


def test_the_notice_alone_strikes_the_permit(bench):
    standing, struck = standing_and_struck(bench, slip_of(bench, "red-notice"))
    assert "通知书" in standing
    assert "现在一切电话中断" in struck


def test_a_long_order_goes_on_over_numbered_sheets(bench):
    text = "".join(f"第{number}项限速。" for number in range(300)) + "A" * 300 + "完毕"
    bench.do(f"order 9 other train=41001 by=调度甲 text={text}" + TO_THE_TICKET)
    slip = next(slip for slip in bench.do("issue 41001").slips if slip.fields.get("number") == "9")
    pages = pdf_pages(bench.press.render(slip)[0])
    bodies = [page.partition("内容")[2].partition("受令车站")[0] for page in pages]
    assert "".join(bodies) == text
    assert f"第2页共{len(pages)}页" in pages[1]


def test_a_character_that_no_font_has_is_not_lost(bench):
    bench.do("duty 值班\U00030edd𠮷" + TO_THE_TICKET)
    page = pdf_pages(bench.press.render(bench.do("issue 41001").slips[1])[0])[0]
    assert "𠮷" in page
    assert "\U00030edd" in page or "U+30EDD" in page


def test_a_voided_serial_stays_in_the_stubs_and_is_not_used_again(bench):
    bench.do(TO_THE_TICKET + "issue 41001\nreprint 1\nwithdraw 41001")
    assert bench.desk.submit("reprint 1").refusals
    assert bench.do("issue 41001").slips[0].serial == "000002"
    bench.do("by-hand 2 number=778899")
    stubs = bench.rows("slips")
    assert stubs[0]["serial"] == ["~000001~"]
    assert stubs[0]["remarks"] == ["08:00 reprint 1 by 值班甲", "08:00 taken back, void"]
    assert stubs[2]["remarks"] == ["handwritten, serial 778899"]


def test_the_slip_is_journalled_even_when_its_template_is_broken(tmp_path):
    station = station_with(tmp_path)
    (tmp_path / "forms").mkdir()
    (tmp_path / "forms/path-ticket.typ").write_text("#nonsense(")
    data = tmp_path / "data"
    reply = replies(cli("run", "-", "--json", data=data, station=station, stdin=f"duty 甲{TO_THE_TICKET}issue 41001"))[
        -1
    ]
    assert reply["ok"]
    assert reply["slips"][0] == {"kind": "path-ticket", "serial": "000001", "file": None}
    assert "车次41001" in " ".join(reply["warnings"])

    (tmp_path / "forms/path-ticket.typ").unlink()
    assert cli("rebuild", data=data, station=station).returncode == 0
    assert "第27号" in pdf_pages(data / "slips/000001.pdf")[0]


@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        (("exit-failed",), "在出站信号机故障的情况下"),
        (("exit-none",), "在未设出站信号机的情况下"),
        (("exit-failed", "exit-passed"), "在出站信号机故障、列车头部越过出站信号机的情况下"),
    ],
)
def test_words_to_copy_by_hand_have_no_stray_commas(bench, chosen, words):
    assert words in bench.press.plain_text(Slip("green-permit", "G000001", {}, chosen))
