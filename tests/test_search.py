"""Searching through the index gives exactly what reading every row gives."""

import json
import random
import shutil
import subprocess
import sys
from datetime import date

import pytest
from helpers import DAY, Bench, at_the_desk, cli, station_with
from test_properties import OVERRIDES, TEMPLATES, random_line

from station_tui.railway.spelling import fold
from station_tui.settings.station_file import load_setup
from station_tui.store.index import WRITTEN_UP
from station_tui.store.reading import Reader
from station_tui.store.search import search, search_every_day

WITH_TEXTS = [
    "remark {T} text=Ｂｏｌｔ{N}松动", "inspection by=工务{N} text=尖轨{K}", "incident text=挤岔{N}", "duty 值班{N}",
    "correct {Q} text=改写{K} reason=记错{N}", "strike {Q} reason=误记{K}", "weather fog", "weather clear",
]  # fmt: skip


def every_row(reader, book, words):
    """The newest first, each with its text."""
    rows = list(reader.rows(book, date(2000, 1, 1), date(2100, 1, 1)))[::-1]
    return [(row, fold(" ".join(words.say(m.text) for marks in row.cells.values() for m in marks))) for row in rows]


def compare(bench, chance):
    """Returns how many rows were found."""
    count, reader = 0, bench.desk.reader()
    for book in (*WRITTEN_UP, "entries"):
        words = bench.words.in_language(chance.choice(["zh", "en"]))
        rows = every_row(reader, book, words)
        # What has only just been written is what a stale index would miss.
        for row, text in [*chance.sample(rows, min(len(rows), 2)), *sorted(rows, key=lambda r: r[0].seqs[-1])[-2:]]:
            latest = max((mark for marks in row.cells.values() for mark in marks), key=lambda mark: mark.seq)
            some, start = chance.choice(text.split()), chance.randrange(2)
            query = f"{some[start:].upper()} {words.say(latest.text)}"
            expected = [row for row, text in rows if all(part in text for part in fold(query).split())]
            assert search_every_day(reader, book, query, words) == expected, (book, query)
            count += len(expected)
    return count


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 16))])
def test_a_search_finds_what_reading_every_row_finds(bench, seed):
    chance, found = random.Random(seed), 0
    for step in range(1, 151):
        bench.wait(minutes=chance.choice([0, 1, 30, 300]))
        back = bench.now.replace(day=max(bench.now.day - chance.choice([0, 1, 4]), 1))
        line = random_line(bench, chance, TEMPLATES + OVERRIDES + WITH_TEXTS * 6)
        old = chance.randrange(max(bench.desk.case().seq - 15, 1), bench.desk.case().seq)
        late = [f"{back:%F %H:%M} {line}", f"correct {old} time={back:%FT%H:%M} reason=日期", f"strike {old} reason=旧"]
        bench.desk.submit(chance.choice([line] * 12 + late))
        if step % 30 in (0, 27):
            found += compare(bench, chance)
    assert found > 200
    assert not bench.desk.folder.log.exists()


@pytest.fixture
def week(bench):
    for day in range(7):
        bench.do(f"place 4100{day} 3\nrelease 4100{day}")
        if day == 2:
            bench.do("inspection by=工务甲 text=道岔螺栓松动\naccept K305 DL\ncancel K305")
        bench.wait(days=1)
    return bench


def found(bench, query, books=WRITTEN_UP):
    return [(str(day), row.book) for day, row in search(bench.desk.reader(), books, query, [bench.words])]


def test_rows_are_made_only_for_a_day_that_has_the_word_or_is_not_yet_closed(week, monkeypatch):
    made, rows_of = set(), Reader.rows_of
    monkeypatch.setattr(Reader, "rows_of", lambda self, book, day: made.add(day.day) or rows_of(self, book, day))
    assert found(week, "螺栓") == [("2026-03-04", "equipment")]
    assert made == {4, 7, 8, 9}
    made.clear()
    assert found(week, "螺母") == []
    assert made == set()


def test_an_entry_that_is_corrected_days_later_is_found_by_its_new_words(bench):
    bench.do("incident text=挤岔\ninspection by=工务甲 text=螺栓")
    for _ in range(2):
        bench.wait(days=1)
        bench.do("weather fog")
    books = ["equipment", "incidents", "entries"]
    assert found(bench, "夹板", books) == []
    bench.do("correct 3 text=夹板 reason=记错")
    assert {book for day, book in found(bench, "夹板", books) if day == str(DAY)} == set(books)


def test_an_incident_is_found_by_a_corrected_entry_of_the_next_day(tmp_path):
    setup = load_setup(station_with(tmp_path, replace=("[station]", '[station]\nday_ends = "00:00"')))
    with Bench(tmp_path / "data", setup, "2026-03-02 23:50") as bench:
        bench.do("duty 值班甲\nincident text=挤岔")
        bench.wait(minutes=20)
        bench.do("inspection by=工务甲 text=螺栓")
        for _ in range(2):
            bench.wait(days=1)
            bench.do("weather fog")
        assert found(bench, "夹板") == []
        bench.do("correct 3 text=夹板 reason=记错")
        assert found(bench, "夹板") == [("2026-03-03", "equipment"), ("2026-03-02", "incidents")]


def test_new_wording_and_new_names_are_found_at_once(week, tmp_path):
    assert found(week, "starts here") and not found(week, "originates") and found(week, "东岭")
    week.close()
    path = station_with(tmp_path / "edited")
    (path.parent / "config/text").mkdir(parents=True)
    (path.parent / "config/text/books.toml").write_text(
        '[cell]\nstarts-here = ["始发", "originates"]', encoding="utf-8"
    )
    with Bench(week.data, load_setup(path), "2026-03-09 08:00") as edited:
        assert len(found(edited, "originates")) == 7
    with Bench(
        week.data, load_setup(station_with(tmp_path, replace=('"东岭"', '"东山"'))), "2026-03-09 08:00"
    ) as renamed:
        renamed.do("accept K307 DL")
        assert [found(renamed, name) for name in ("东岭", "东山")] == [
            [("2026-03-04", "journal")],
            [("2026-03-09", "journal")],
        ]


@pytest.mark.parametrize("harm", [b"", b"\xff", None], ids=["emptied", "garbled", "a word changed"])
def test_a_damaged_index_is_made_again(week, harm):
    path = week.data / "index/2026-03-04.books"
    path.write_bytes(path.read_bytes().replace("螺栓".encode(), "螺母".encode()) if harm is None else harm)
    assert found(week, "螺栓") == [("2026-03-04", "equipment")]


def test_it_works_where_no_index_can_be_kept(week):
    shutil.rmtree(week.data / "index")
    (week.data / "index").touch()
    assert found(week, "螺栓") == [("2026-03-04", "equipment")]


def test_the_subcommand_gives_the_newest_first_within_its_days(week):
    def results(*arguments):
        return json.loads(cli("search", *arguments, "--json", data=week.data).stdout)["results"]

    assert [
        (row["book"], row["day"], row["out_train"]) for row in results("始发", "４１００", "--to", "2026-03-03")
    ] == [
        ("journal", "2026-03-03", "41001"),
        ("journal", "2026-03-02", "41000"),
    ]
    assert [row["command"] for row in results("release", "--date", "2026-03-05", "--book", "全部记录")] == [
        "release 41003"
    ]
    shown = cli("search", "螺栓", "--lang", "zh", data=week.data).stdout
    assert "2026-03-04" in shown and "道岔螺栓松动" in shown and "共找到 1 条" in shown


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([" "], "Give the words"),
        (["a", "--book", "graph"], "no book"),
        (["a", "--date", "today", "--to", "2020-01-01"], "before"),
    ],
)
def test_a_wrong_search_names_its_cause(bench, arguments, cause):
    done = cli("search", *arguments, "--json", data=bench.data)
    assert (done.returncode, done.stdout, cause in done.stderr) == (2, "", True)


def test_the_books_on_screen_are_searched_over_every_day(week):
    @at_the_desk(week)
    async def _(officer):
        await officer.press("f5")
        await officer.fill("k305")
        await officer.press("ctrl+f")
        await officer.idle()
        screen = await officer.look()
        assert "every day" in screen and "03-04" in screen and "Ctrl+C" not in screen


def test_the_index_is_good_for_a_process_that_has_loaded_other_verbs():
    ask = "from station_tui.settings.catalogue import Catalogue; print(Catalogue('zh').fingerprint)"
    answers = [
        subprocess.run([sys.executable, "-c", first + ask], capture_output=True, check=True).stdout
        for first in ("", "import station_tui.dispatcher.desk; ")
    ]
    assert answers[0] == answers[1]
