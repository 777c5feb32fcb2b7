"""Plays every file of tests/scenarios. docs/architecture.md explains the notation."""

import re
from datetime import date

import pytest
from helpers import TESTS, Bench, pdf_pages, setup_of
from msgspec.structs import replace

from station_tui.outcome_text import describe
from station_tui.railway.rulebooks import RULEBOOKS
from station_tui.rules import registry

SCENARIOS = sorted((TESTS / "scenarios").rglob("*.txt"))
AUTHORITIES = {"path-ticket", "path-ticket-copy", "green-permit", "red-permit", "route-notice"}


def play(path, data, restart_always=False, read_papers=True):
    """Checks each step against its comment, and yields its outcome."""
    text = path.read_text(encoding="utf-8")
    station = re.search(r"^# station: (\w+)", text, re.MULTILINE)[1]
    day = date(2026, 3, 2)
    with Bench(data, setup_of(station), now="2026-12-31 00:00") as bench:
        for number, line in enumerate(text.splitlines(), 1):
            if line == "# restart" or restart_always:
                bench.restart()
            if line.startswith("#"):
                continue
            outcome = bench.desk.submit(line, day)
            day = outcome.at.date() if outcome.at else day
            said = [
                text for language in ("en", "zh") for _, text in describe(outcome, bench.words.in_language(language))
            ]
            where = f"{path.name}:{number}: {line}\n" + "\n".join(said)
            assert not re.search(r"\{\w+\}|\b(refusal|caution|error|holder|cause|place)\.[a-z]", "".join(said)), where
            assert not bench.desk.folder.log.exists(), bench.desk.folder.log.read_text(encoding="utf-8")
            mark, wanted = re.search(r"(?:#([!?=])(.*))?$", line).groups()
            check(bench, outcome, mark, (wanted or "").split(), where, read_papers)
            yield outcome


def check(bench, outcome, mark, wanted, where, read_papers):
    if mark == "?":
        assert outcome.error, where
    elif mark == "!":
        cited = {refusal.article for refusal in outcome.refusals}
        assert cited.intersection(wanted) if wanted else cited, where
    else:
        assert outcome.ok, where
        kinds = {slip.kind for slip in outcome.slips}
        found = {
            "record": outcome.record,
            "entry": outcome.book_entry,
            "irregular": outcome.entry.irregular is not None,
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


@pytest.mark.parametrize("stepwise", [False, True], ids=["whole", "stepwise"])
@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_scenario_holds(path, stepwise, tmp_path):
    assert list(play(path, tmp_path, stepwise, read_papers=not stepwise))


def test_each_rule_objects_in_one_scenario_and_lets_pass_in_another(tmp_path, monkeypatch):
    silent = set()

    def watched(rule):
        def check(case, subject):
            findings = list(rule.check(case, subject))
            if all(type(finding).__name__ == "Caution" for finding in findings):
                silent.add(rule.name)
            return iter(findings)

        return replace(rule, check=check)

    for subject, rules in registry.RULES_ON.items():
        monkeypatch.setitem(registry.RULES_ON, subject, [watched(rule) for rule in rules])
    outcomes = [o for i, path in enumerate(SCENARIOS) for o in play(path, tmp_path / str(i), read_papers=False)]
    findings = [finding for outcome in outcomes for finding in outcome.refusals + outcome.cautions if finding.rule]
    refusing = {refusal.rule for outcome in outcomes for refusal in outcome.refusals}
    rules = {rule.name: rule for rule in registry.RULES}

    assert {name for name, rule in rules.items() if not rule.reminder} - refusing == set()
    assert {name for name, rule in rules.items() if rule.reminder} & refusing == set()
    assert rules.keys() - {finding.rule for finding in findings} == set()
    assert rules.keys() - silent == set()
    # docs/rules.md is made from the declared articles, so a rule must not cite any other.
    cited = {(refusal.rule, refusal.article) for outcome in outcomes for refusal in outcome.refusals if refusal.rule}
    assert {(name, a) for name, a in cited if a not in in_any_rulebook(rules[name].checked_articles)} == set()
    assert {(f.rule, f.article) for f in findings if f.article not in in_any_rulebook(rules[f.rule].articles)} == set()


@pytest.fixture(scope="module")
def refused_in(tmp_path_factory):
    """For each rule, the scenarios in which it refuses."""
    found = {}
    for path in SCENARIOS:
        for outcome in play(path, tmp_path_factory.mktemp("data"), read_papers=False):
            for refusal in outcome.refusals:
                found.setdefault(refusal.rule, {})[path] = None
    return found


@pytest.mark.parametrize("name", [rule.name for rule in registry.RULES if not rule.reminder])
def test_a_scenario_fails_when_the_rule_is_switched_off(name, refused_in, tmp_path, monkeypatch):
    for subject, rules in registry.RULES_ON.items():
        monkeypatch.setitem(registry.RULES_ON, subject, [rule for rule in rules if rule.name != name])
    with pytest.raises(AssertionError):
        for index, path in enumerate(refused_in[name]):
            list(play(path, tmp_path / str(index), read_papers=False))


def in_any_rulebook(articles):
    return {rulebook.cite(article) for rulebook in RULEBOOKS.values() for article in (None, *articles)}
