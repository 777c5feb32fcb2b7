"""What lies by the desk for a spell on paper, and the way back from one."""

import pytest
from helpers import TO_THE_TICKET, at_the_desk, cli, pdf_pages, pdf_size_mm


def test_the_kit_has_the_present_state_and_blank_forms_while_the_desk_is_open(bench, tmp_path):
    bench.do(f"{TO_THE_TICKET}issue 41001\norder 1301 close XP line=down by=调度甲")
    before = bench.desk.state.copy()
    assert cli("paper-kit", "--out", tmp_path / "kit", data=bench.data).returncode == 0
    pages = {path.stem: "".join(pdf_pages(path)) for path in (tmp_path / "kit").iterdir()}
    assert all(words in pages["state"] for words in ("41001", "1301", "1201", "000001"))
    assert {"blank-journal", "blank-records", "blank-orders", "blank-path-ticket", "blank-red-permit"} < pages.keys()
    assert not any(words in text for name, text in pages.items() for words in ("41001", "000") if name != "state")
    assert {tuple(sorted(pdf_size_mm(path))) for path in (tmp_path / "kit").iterdir()} == {(210, 297)}
    assert bench.desk.state == before


def test_a_high_speed_station_gets_no_permits(tmp_path):
    assert cli("paper-kit", "--out", tmp_path / "kit", data=tmp_path / "data", station="yunling").returncode == 0
    names = {path.stem for path in (tmp_path / "kit").iterdir()}
    assert ("blank-order" in names, "blank-red-permit" in names) == (True, False)


@pytest.mark.parametrize(("language", "word"), [("en", "paper-kit"), ("zh", "备用纸")])
def test_the_kit_is_made_from_the_screen(bench, language, word):
    @at_the_desk(bench, language)
    async def _(officer):
        await officer.type(word)
        await officer.idle()
        assert officer.app.session.reply.notes[0][0] == "done"

    assert (bench.data / "exports/paper-kit/state.pdf").is_file()


@pytest.mark.parametrize(("language", "key"), [("en", "paper-record="), ("zh", "纸面记录号")])
def test_catching_up_is_a_checklist(bench, language, key):
    @at_the_desk(bench, language)
    async def _(officer):
        await officer.press("f12")
        await officer.type("paper")
        assert key in await officer.look()
