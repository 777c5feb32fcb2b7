"""The narrow bands above and below the panels: header, sync, guidance and keys."""

from collections.abc import Sequence
from typing import Any

from rich.text import Text

from station_tui.railway.records import next_record
from station_tui.rules.case import Case
from station_tui.ui.kit.text import flow, padded, wrap
from station_tui.ui.panes.pane import Pane
from station_tui.ui.pictures.panels import checklist_lines, checklist_title
from station_tui.ui.session.seat import Seat
from station_tui.ui.session.session import Session


def header(session: Session, case: Case, width: int) -> Text:
    words, station = session.words, case.station
    right = Text(f"  {case.at:%Y-%m-%d %H:%M:%S}", "bold")
    if drill := session.drill:
        right.append(
            f" {words('header.paused') if drill.clock.paused else f'x{drill.clock.speed}'}", session.palette.caution
        )
    # Under any other scheme it depends on the train, or must not be known ahead.
    if station.records.scheme == "sequential":
        number = next_record(station, station.sections[0], "down", case.state.records_used(case.at.date()), 0)
        right.append(f"  {words('header.next-record', number=number)}")
    failed = session.printing.status == "failed"
    if failed or not session.drill:
        right.append("  ").append(
            words(f"header.printer-{session.printing.status}"), session.palette.alarm if failed else ""
        )
    left = Text().append(f" {words('header.practice')} " if session.practice else "", "bold reverse")
    left.append("" if session.hints else f"{words('drill.exam')} ", "bold reverse")
    left.append(f" {words('header.view')} " if session.desk.copy_as_of else "", "bold reverse")
    left.append(f" {station.name}", f"bold {session.palette.accent}").append("  ")
    officer = case.state.officer
    left.append(officer or words("header.no-officer"), "" if officer else session.palette.alarm)
    left.append(f" {words('header.no-pin')}" if case.state.without_pin else "", session.palette.caution)
    return Text.assemble(padded(left, width - right.cell_len - 1), right, style=f"on {session.palette.panel}")


def sync_lines(session: Session, case: Case, width: int) -> list[Text]:
    if session.sync is None:
        return []
    palette = session.palette
    sides = [
        Text(session.words.say(text), palette.caution if stale else palette.dim)
        for text, stale in session.sync.freshness(case)
    ]
    return wrap(Text("  ").join([Text(f" {session.words('sync.title')}", palette.dim), *sides]), width)


def guide_lines(session: Session, case: Case, width: int) -> list[Text]:
    style = f"{session.palette.accent} on {session.palette.panel}"
    if checklist := session.checklist:
        items, current = checklist_lines(session, checklist), checklist.current
        ticks = "".join("x" if index in checklist.done else "." for index in range(len(items)))
        step = session.words("screen.checklist-done") if current is None else items[current].plain[4:]
        return wrap(Text(f" {checklist_title(session, checklist)} [{ticks}] {step}", style), width, indent=1)[:2]
    if session.practice:
        return wrap(Text(f" {session.words.say(session.practice.guidance(case).text)}", style), width, indent=1)
    return []


def key_labels(session: Seat, keys: Sequence[tuple[str, str]]) -> list[Text]:
    """Each key with the catalogue's words for it."""
    return [Text.assemble((key, f"bold {session.palette.accent}"), " ", session.words(says)) for key, says in keys]


def action_keys(session: Seat, *names: str) -> list[tuple[str, str]]:
    return [(session.keys.for_action(name), f"action.{name}") for name in names if session.keys.of[name]]


def key_bar(session: Seat, pane: Pane[Any] | None, width: int) -> list[Text]:
    """From the bindings in force: the open pane's, or as many of the actions as fit."""
    if pane:
        keys = [
            (binding.key_display or session.keys.label(binding.key.split(",")), f"keys.{binding.description}")
            for binding in pane.shown_keys()
        ]
        return flow(key_labels(session, keys), width, gap=2)
    # An alarm shows the key that silences it.
    names = [name for name, action in session.keys.actions.items() if not action.in_drill and name != "silence"]
    labels = key_labels(session, action_keys(session, *names))
    return flow(labels, width, gap=2 if width >= 100 else 1)[:1]
