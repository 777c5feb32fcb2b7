"""Plays the files of tests/scenarios. docs/developer/architecture.md explains the notation."""

import re
from datetime import date

from dispatching import dispatch, under_a_dispatcher
from helpers import TESTS, Bench, pdf_pages, setup_of

from station_tui.guidance.outcome_text import describe

SCENARIOS = sorted((TESTS / "scenarios").rglob("*.txt"))
AUTHORITIES = {"path-ticket", "path-ticket-copy", "green-permit", "red-permit", "route-notice"}
FIRST_DAY, NOW = date(2026, 3, 2), "2026-12-31 00:00"


def name_of(path):
    return f"{path.parent.name}/{path.stem}"


def station_of(path):
    return re.search(r"# station: (\w+)", path.read_text(encoding="utf-8"))[1]


def steps(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line == "# restart" or line[:1] != "#" or line.startswith("#>")]


def has_a_dispatcher(path):
    return any(line.startswith("#>") for line in steps(path))


def mark_of(line):
    mark, wanted = re.search(r"(?:#([!?=~])(.*))?$", line).groups()
    return mark, (wanted or "").split()


def grounds_of(refusal):
    return refusal.article or refusal.text.key.removeprefix("refusal.")


def bench_for(path, data):
    return Bench(data, (under_a_dispatcher if has_a_dispatcher(path) else setup_of)(station_of(path)), NOW)


def play(path, data, restart_always=False, read_papers=False):
    """Checks each step against its comment, and yields the bench, the line and its outcome."""
    with bench_for(path, data) as bench:
        yield from play_on(bench, steps(path), FIRST_DAY, restart_always, read_papers)


def play_on(bench, lines, day, restart_always=False, read_papers=False):
    for line in lines:
        if line == "# restart" or restart_always:
            bench.restart()
        if line.startswith("#>"):
            dispatch(bench, line[2:].strip(), day)
        if line.startswith("#"):
            continue
        outcome = bench.desk.submit(line, day)
        day = outcome.at.date() if outcome.at else day
        said = [text for language in ("en", "zh") for _, text in describe(outcome, bench.words.in_language(language))]
        where = "\n".join([line, *said])
        assert not re.search(r"\{\w+\}|\b(refusal|caution|error|holder|cause|place)\.[a-z]", "".join(said)), where
        assert not bench.desk.folder.log.exists(), bench.desk.folder.log.read_text(encoding="utf-8")
        mark, wanted = mark_of(line)
        if mark == "?":
            assert outcome.error, where
        elif mark == "!":
            assert set(map(grounds_of, outcome.refusals)).intersection(wanted), where
        elif mark != "~":
            _check_accepted(bench, outcome, wanted, where, read_papers)
        yield bench, line, outcome
        if mark == "~" and not outcome.ok:
            return


def _check_accepted(bench, outcome, wanted, where, read_papers):
    assert outcome.ok, where
    kinds = {slip.kind for slip in outcome.slips}
    found = {
        "record": outcome.record,
        "entry": outcome.book_entry,
        "irregular": outcome.entry and outcome.entry.irregular is not None,
        "warns": bool(outcome.cautions),
    }
    for key, value in (pair.split("=", 1) for pair in wanted):
        if key == "slips":
            assert kinds & AUTHORITIES <= set(value.split(",")) <= kinds, where
        elif key != "prints":
            assert str(found[key]).lower() == value, where
        elif read_papers:
            printed = "".join(page for slip in outcome.slips for page in pdf_pages(bench.press.render(slip)[0]))
            assert all(words in printed for words in value.split(",")), f"{where}\n{printed}"
