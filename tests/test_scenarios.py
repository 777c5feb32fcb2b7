"""Every scenario holds, and between them they reach every rule, refusal and row of the gate."""

import ast
import os
import sys
from collections import defaultdict
from itertools import zip_longest
from pathlib import Path

import pytest
from helpers import ROOT, TESTS
from msgspec.structs import replace
from playing import SCENARIOS, name_of, play
from proofs.endings import ended_otherwise
from transcript import transcript

from station_tui.railway.rulebooks import RULEBOOKS
from station_tui.rules import findings, gate
from station_tui.rules.checks import RULES, RULES_ON
from station_tui.rules.findings import Objection
from station_tui.rules.gate.exceptions import EXCEPTIONS, Exemption

FOLDERS = sorted({path.parent.name for path in SCENARIOS})
SPEAKING = ("refuse", "advise", "Impossible")


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_desk_says_what_the_transcript_has(folder, tmp_path):
    """After a change that is meant, run with REWRITE_TRANSCRIPTS=1 and read the difference."""
    paths, seen = [path for path in SCENARIOS if path.parent.name == folder], set()
    lines = (line for path in paths for line in transcript(path, tmp_path / path.stem, seen))
    kept = TESTS / "transcripts" / f"{folder}.txt"
    if os.environ.get("REWRITE_TRANSCRIPTS"):
        kept.write_text("\n".join(lines := list(lines)) + "\n", encoding="utf-8", newline="\n")
    for number, (line, wanted) in enumerate(zip_longest(lines, kept.read_text(encoding="utf-8").splitlines()), 1):
        assert line == wanted, f"{kept.name}:{number}"


@pytest.mark.parametrize("stepwise", [False, True], ids=["whole", "stepwise"])
@pytest.mark.parametrize("path", SCENARIOS, ids=name_of)
def test_scenario_holds(path, stepwise, tmp_path):
    assert list(play(path, tmp_path, stepwise, read_papers=not stepwise))


class Watch:
    """One play of all scenarios, noting what spoke and what kept silent."""

    def __init__(self, folder, patch):
        self.findings, self.silent, self.places, self.wrongly_ended = [], set(), set(), []
        self.refused_in, self.lifted_in, self.declined = defaultdict(dict), defaultdict(dict), set()
        self._lifted, lifts = set(), Exemption.lifts

        def watched_lifts(row, *arguments):
            (self._lifted if (lifted := lifts(row, *arguments)) else self.declined).add(row)
            return lifted

        patch.setattr(Exemption, "lifts", watched_lifts)
        for by_subject in RULES_ON.values():
            for subject, rules in by_subject.items():
                patch.setitem(by_subject, subject, [self._watched(rule) for rule in rules])
        patch.setattr(findings, "msg", self._noting_the_caller(findings.msg))
        for path in SCENARIOS:
            self._play(path, folder / name_of(path))

    def _watched(self, rule):
        def check(case, subject):
            found = list(rule.check(case, subject))
            if not any(isinstance(finding, Objection) for finding in found):
                self.silent.add(rule.name)
            return iter(found)

        check.__name__ = rule.name
        return replace(rule, check=check)

    def _noting_the_caller(self, msg):
        def noted(*arguments, **keys):
            caller = sys._getframe(2)
            self.places.add((Path(caller.f_code.co_filename), caller.f_lineno))
            return msg(*arguments, **keys)

        return noted

    def _play(self, path, data):
        state = None
        for bench, line, outcome in play(path, data):
            self.findings += [finding for finding in outcome.refusals + outcome.cautions if finding.rule]
            for refusal in outcome.refusals:
                self.refused_in[refusal.rule][path] = None
            for row in self._lifted if outcome.ok else ():
                self.lifted_in[row][path] = None
            if (entry := outcome.entry) and state and not entry.amends:
                after = bench.desk.case(entry.at)
                kinds = ended_otherwise(replace(after, state=state), outcome.command, entry.events, after)
                self.wrongly_ended += [(name_of(path), line, kind) for kind in kinds]
            state = bench.desk.state.copy()
            self._lifted.clear()


@pytest.fixture(scope="module")
def watch(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        return Watch(tmp_path_factory.mktemp("data"), patch)


def test_each_rule_objects_in_one_scenario_and_lets_pass_in_another(watch):
    rules = {rule.name: rule for rule in RULES}
    assert {name for name, rule in rules.items() if not rule.reminder} - watch.refused_in.keys() == set()
    assert {name for name, rule in rules.items() if rule.reminder} & watch.refused_in.keys() == set()
    assert rules.keys() - {finding.rule for finding in watch.findings} == set()
    assert rules.keys() - watch.silent == set()


def test_a_rule_cites_only_the_articles_that_its_page_gives(watch):
    declared = {
        rule.name: {rulebook.cite(article) for rulebook in RULEBOOKS.values() for article in (None, *rule.articles)}
        for rule in RULES
    }
    assert {(f.rule, f.article) for f in watch.findings if f.article not in declared.get(f.rule, [f.article])} == set()


def test_every_place_that_refuses_or_cautions_is_reached(watch):
    unreached = [
        f"{file.relative_to(ROOT)}:{node.lineno}"
        for file in sorted((ROOT / "station_tui/rules").rglob("*.py"))
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in SPEAKING
        if ast.unparse(node.args[0]) != "'amend-unreadable'"  # it takes an edit of the station file: see test_journal
        if not any((file, line) in watch.places for line in range(node.lineno, node.end_lineno + 1))
    ]
    assert unreached == []


def test_every_kind_of_protection_refuses(watch):
    assert {kind.__name__ for kind in gate.ENDINGS} - watch.refused_in.keys() == set()


def test_every_exception_lifts_in_one_scenario_and_declines_in_another(watch):
    assert [row.words for row in EXCEPTIONS if row not in watch.lifted_in] == []
    assert [row.words for row in EXCEPTIONS if row.condition and row not in watch.declined] == []


def test_a_protection_goes_only_by_what_ends_it(watch):
    assert watch.wrongly_ended == []


def _some_scenario_fails(paths, folder):
    with pytest.raises(AssertionError):
        for path in paths:
            list(play(path, folder / name_of(path)))


@pytest.mark.parametrize("name", [rule.name for rule in RULES if not rule.reminder])
def test_a_scenario_fails_when_the_rule_is_switched_off(name, watch, tmp_path, monkeypatch):
    for by_subject in RULES_ON.values():
        for subject, rules in by_subject.items():
            monkeypatch.setitem(by_subject, subject, [rule for rule in rules if rule.name != name])
    _some_scenario_fails(watch.refused_in[name], tmp_path)


@pytest.mark.parametrize("kind", gate.ENDINGS, ids=lambda kind: kind.__name__)
def test_a_scenario_fails_when_the_protection_is_overlooked(kind, watch, tmp_path, overlook):
    overlook(kind.__name__)
    _some_scenario_fails(watch.refused_in[kind.__name__], tmp_path)


@pytest.mark.parametrize("row", EXCEPTIONS, ids=lambda row: row.words[:40])
def test_a_scenario_fails_when_the_exception_is_taken_out(row, watch, tmp_path, monkeypatch):
    for pair, rows in gate.ROWS_FOR.items():
        monkeypatch.setitem(gate.ROWS_FOR, pair, [other for other in rows if other is not row])
    _some_scenario_fails(watch.lifted_in[row], tmp_path)
