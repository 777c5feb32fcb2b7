"""An edited station file drops no protection and changes no old book."""

import shutil
from contextlib import nullcontext

import pytest
from helpers import DAY, TO_THE_TICKET, Bench, cli, keys_of, replies, station_path, station_with

from station_tui.cli.context import Context, Flags
from station_tui.cli.export import Wanted, export
from station_tui.railway.messages import DeskError
from station_tui.settings.station_file import load_setup

RECODED, RENUMBERED = ('to = "NW"', 'to = "NA"'), ("number = 7", "number = 8")


def edited(bench, change, now="2026-03-02 09:00"):
    bench.close()
    return Bench(bench.data, load_setup(station_with(bench.data.parent, replace=change)), now)


@pytest.mark.parametrize(
    ("change", "protection", "ending"),
    [
        (RECODED, "order 1 close NW by=调度甲", "order 2 open NW by=调度甲"),
        (RECODED, "order 1 close NW start=10:00 by=调度甲", "order 2 revoke of=1 by=调度甲"),
        (RECODED, "fault block NW text=故障", "strike 2 reason=误"),
        (RECODED, "accept 41002 NW", "cancel 41002"),
        (('"semi-automatic"\n', '"automatic"\n'), "accept 41002 NW", "cancel 41002"),
        (RENUMBERED, "place 41001 7", "release 41001"),
        (RENUMBERED, "stable track=7 cars=3 secured=铁鞋1号", "clear track=7"),
        (RENUMBERED, "order 1 close track=7 by=调度甲", "order 2 open track=7 by=调度甲"),
    ],
)
def test_an_edit_waits_until_what_it_would_drop_has_ended(bench, change, protection, ending):
    bench.do(protection)
    with pytest.raises(DeskError, match="place-in-use"):
        edited(bench, change)
    bench.open()
    bench.do(ending)
    with edited(bench, change) as later:
        assert later.do("weather fog").entry.layout
        assert later.do("weather clear").entry.layout is None


def test_the_program_works_on_with_the_recorded_layout(tmp_path):
    cli("run", "-", data=tmp_path / "data", stdin="duty 值班甲\norder 1 close NW by=调度甲")
    station = station_with(tmp_path, replace=RECODED)
    lines = "accept 41002 南湾\norder 2 open NW by=调度甲"
    refused, opened = replies(cli("run", "-", "--json", data=tmp_path / "data", station=station, stdin=lines))
    assert ("374" in [each["article"] for each in refused["refusals"]], opened["ok"]) == (True, True)
    assert "NW" in refused["warnings"][0]
    assert cli("run", "-", data=tmp_path / "data", station=station, stdin="accept 41002 NA").returncode == 0


def test_a_harmless_edit_changes_no_state(bench):
    bench.do(TO_THE_TICKET)
    state = bench.desk.state.copy()
    bench.close()
    shutil.rmtree(bench.data / "books")
    with edited(bench, ('name = "南湾"', 'name = "南港"')) as later:
        assert (later.desk.state, keys_of(later.desk.notices)) == (state, [])


@pytest.mark.parametrize("change", [('name = "南湾"', 'name = "南港"'), ('name = "青溪"', 'name = "清河"'), RECODED])
def test_an_old_book_never_changes(bench, tmp_path, change):
    bench.do(f"{TO_THE_TICKET}issue 41001\ndepart 41001\nreached 41001 28\norder 1202 basic-block NW by=调度甲")
    bench.do("duty 值班乙\nacknowledge")

    def exported(station):
        out, context = tmp_path / "book.csv", Context(Flags(station, bench.data))
        for book in ("journal", "records", "orders", "handover"):
            assert export(context, Wanted(book, str(DAY), None, None, out), None, None) == 0
            yield out.read_text(encoding="utf-8")

    before = list(exported(station_path("qingxi")))
    with edited(bench, change, "2026-03-03 08:00") as later:
        later.do("weather fog")
    assert list(exported(tmp_path / "station.toml")) == before
    shutil.rmtree(bench.data / "books")
    assert list(exported(tmp_path / "station.toml")) == before


TO_THE_UP_END = ('name = "南湾"\ndirection = "down"', 'name = "南湾"\ndirection = "up"')


def with_names_swapped(bench):
    path = station_with(bench.data.parent)
    text = path.read_text(encoding="utf-8").replace("南湾", "@").replace("西坪", "南湾").replace("@", "西坪")
    path.write_text(text, encoding="utf-8")
    bench.close()
    return Bench(bench.data, load_setup(path))


def test_two_names_may_change_places_only_while_neither_section_is_protected(bench):
    bench.do("order 1 close NW by=调度甲")
    with pytest.raises(DeskError, match="NW 南湾"):
        with_names_swapped(bench)
    bench.open()
    bench.do("order 2 open NW by=调度甲")
    with_names_swapped(bench).close()


@pytest.mark.parametrize(
    ("change", "lines", "fits"),
    [
        (TO_THE_UP_END, "weather fog", True),
        (TO_THE_UP_END, "shunt-start down", False),
        (TO_THE_UP_END, "fault points end=down", False),
        (TO_THE_UP_END, "fault block NW", False),
        (TO_THE_UP_END, "works-request item=points end=down unit=工务 lead=甲 until=12:00", False),
        (("running_minutes = 14", "running_minutes = 5"), "accept 41002 NW", True),
        (("running_minutes = 14", "running_minutes = 5"), "place 41001 3\nphones down\noffer 41001 NW", False),
        (("running_minutes = 14", "running_minutes = 20"), "place 41001 3\nphones down\noffer 41001 NW", True),
        (('"semi-automatic"\n', '"automatic"\n'), "order 1 close NW by=调度甲", True),
        (('"conventional"', '"metro"'), "weather fog", True),
        (('"conventional"', '"metro"'), "place 41001 3", False),
        (RENUMBERED, "skid 1 7", False),
        (RENUMBERED, "fault points track=7", False),
        (RENUMBERED, "place 41001 7\nmove 41001 3 up", False),
        (RENUMBERED, "works-request track=7 unit=工务 lead=甲 until=12:00", False),
    ],
)
def test_an_edit_is_taken_only_if_every_protection_fits_it(bench, change, lines, fits):
    bench.do(lines)
    with nullcontext() if fits else pytest.raises(DeskError, match="place-in-use"):
        edited(bench, change).close()
