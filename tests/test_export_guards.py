"""An export says when it is not whole, and takes the place of nothing that the desk works from."""

import json
import zipfile

import pytest
from helpers import DAY, cli, pdf_pages, station_with

ONE_TRAIN = "accept 21001 DL\ncoming 21001\nroute-in 21001 3\narrive 21001\nrelease 21001"
READERS = {
    "csv": lambda path: path.read_text(encoding="utf-8"),
    "json": lambda path: json.dumps(json.loads(path.read_bytes()), ensure_ascii=False),
    "xlsx": lambda path: "".join(
        zipfile.ZipFile(path).read(name).decode() for name in zipfile.ZipFile(path).namelist()
    ),
    "pdf": lambda path: "".join(pdf_pages(path)),
}
HARMS = {
    "missing": lambda path: path.unlink(),
    "altered": lambda path: path.write_bytes(path.read_bytes().replace(b"21001", b"21009", 1)),
    "cut short": lambda path: path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:2])),
}


@pytest.fixture
def five_days(bench):
    for _ in range(5):
        bench.do(ONE_TRAIN)
        bench.wait(days=1)
    bench.close()
    return bench.data


@pytest.mark.parametrize(("harm", "kind"), [*(("missing", kind) for kind in READERS), *((h, "csv") for h in HARMS)])
def test_a_day_that_is_not_whole_shows_on_the_page_and_in_the_exit_code(five_days, tmp_path, harm, kind):
    HARMS[harm](five_days / "journal/2026-03-03.jsonl")
    out = tmp_path / f"book.{kind}"
    done = cli("export", "journal", "--date", DAY, "--to", "2026-03-04", "--out", out, data=five_days)
    assert (done.returncode, "Incomplete" in done.stderr, "记录不全" in READERS[kind](out)) == (1, True, True)
    assert "21001" in READERS[kind](out)


def test_other_days_are_whole_all_the_same(five_days, tmp_path):
    HARMS["altered"](five_days / "journal/2026-03-03.jsonl")
    assert cli("export", "journal", "--date", "2026-03-06", "--out", tmp_path / "b.csv", data=five_days).returncode == 0
    assert "记录不全" not in READERS["csv"](tmp_path / "b.csv")


@pytest.mark.parametrize(
    "target",
    ["station.toml", "data/journal/2026-03-02.jsonl", "data/journal.head", "data/exports/../keys/a.csv", "AUX.csv"],
)
def test_no_export_takes_the_place_of_the_desks_files(bench, tmp_path, target):
    station = station_with(tmp_path)
    bench.close()
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    out = tmp_path / target
    done = cli("export", "journal", "--date", DAY, "--format", "csv", "--out", out, data=bench.data, station=station)
    assert (done.returncode, out.name in done.stderr) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
