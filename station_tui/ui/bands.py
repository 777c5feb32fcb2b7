"""The narrow bands of the main screen: header, what is in force, alarms, guidance and keys."""

from typing import TYPE_CHECKING

from rich.text import Text

from station_tui.checklists import Checklist
from station_tui.messages import Msg
from station_tui.railway.records import next_record
from station_tui.rules.alarms import Alarm
from station_tui.rules.case import Case
from station_tui.ui.actions import ACTIONS
from station_tui.ui.widgets import padded, wrap

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp


def header(host: "DeskApp", case: Case, width: int) -> Text:
    words, station = host.words, case.station
    right = Text(f"  {case.at:%Y-%m-%d %H:%M:%S}", "bold")
    if drill := host.drill:
        right.append(
            f" {words('header.paused') if drill.clock.paused else f'x{drill.clock.speed}'}", host.palette.caution
        )
    # Under any other scheme it depends on the train, or must not be known ahead.
    if station.records.scheme == "sequential":
        number = next_record(station, station.sections[0], "down", case.state.records_used(case.at.date()), 0)
        right.append(f"  {words('header.next-record', number=number)}")
    failed = host.printing.status == "failed"
    if failed or not host.drill:
        right.append("  ").append(words(f"header.printer-{host.printing.status}"), host.palette.alarm if failed else "")
    left = Text().append(f" {words('header.practice')} " if host.practice else "", "bold reverse")
    left.append("" if host.hints else f"{words('drill.exam')} ", "bold reverse")
    left.append(f" {words('header.view')} " if host.desk.copy_as_of else "", "bold reverse")
    left.append(f" {station.name}", "bold").append("  ")
    officer = case.state.officer
    left.append(officer or words("header.no-officer"), "" if officer else host.palette.alarm)
    left.append(f" {words('header.no-pin')}" if case.state.without_pin else "", host.palette.caution)
    return padded(left, width - right.cell_len - 1) + right


def sync_lines(host: "DeskApp", case: Case, width: int) -> list[Text]:
    if host.sync is None:
        return []
    palette = host.palette
    sides = [
        Text(host.words.say(text), palette.caution if stale else palette.dim)
        for text, stale in host.sync.freshness(case)
    ]
    return wrap(Text("  ").join([Text(f" {host.words('sync.title')}", palette.dim), *sides]), width)


def cut(host: "DeskApp", lines: list[Text], most: int, action: str) -> list[Text]:
    """Says so when lines are left out, and where to see them."""
    if len(lines) <= most:
        return lines
    more = Text(f" {host.words('screen.more', count=len(lines) - most, key=host.key_for(action))}", "reverse")
    return [*lines[: most - 1], Text() + padded(lines[most - 1], host.size.width - more.cell_len) + more]


def in_force(host: "DeskApp", items: list[Msg], width: int, most: int) -> list[Text]:
    text = Text(" | ".join(host.words.say(item) for item in items), host.palette.caution)
    return cut(host, wrap(text, width), most, "status") if items else []


def alarm_lines(host: "DeskApp", alarms: list[Alarm], width: int, most: int) -> list[Text]:
    palette, ringing = host.palette, host.alarm_bell.ringing

    def style(alarm: Alarm) -> str:
        return palette.alarm if alarm.name in ringing else palette.tone("refused" if alarm.urgent else "caution")

    parts = [Text(host.words("screen.silence", key=host.key_for("silence")), "bold reverse")] if ringing else []
    parts += [
        Text(f" ! {host.words.say(alarm.text)} ", style(alarm))
        for alarm in sorted(alarms, key=lambda alarm: (alarm.name not in ringing, not alarm.urgent))
    ]
    return cut(host, wrap(Text(" ").join(parts), width), most, "status") if alarms else []


def checklist_lines(host: "DeskApp", checklist: Checklist) -> list[Text]:
    return [
        Text(
            f"[{'x' if index in checklist.done else ' '}] "
            + host.words.cite(Msg(f"situation.{item.text}"), item.article),
            host.palette.dim if index in checklist.done else "",
        )
        for index, item in enumerate(checklist.items)
    ]


def guide_lines(host: "DeskApp", case: Case, width: int, roomy: bool) -> list[Text]:
    style = f"{host.palette.accent} on {host.palette.panel}"
    if checklist := host.checklist:
        items, current = checklist_lines(host, checklist), checklist.current
        title = f"{host.key_for('failure')} {host.words(f'situation.{checklist.name}')}"
        if roomy:
            return [Text(f" {title}", f"bold {style}"), *(row for item in items for row in wrap(item, width, 4))]
        ticks = "".join("x" if index in checklist.done else "." for index in range(len(items)))
        step = host.words("screen.checklist-done") if current is None else items[current].plain[4:]
        return wrap(Text(f" {title} [{ticks}] {step}", style), width, indent=1)[:2]
    if host.practice:
        return wrap(Text(f" {host.words.say(host.practice.guidance(case).text)}", style), width, indent=1)
    return []


def key_bar(host: "DeskApp", width: int) -> Text:
    def label(name: str) -> Text:
        return Text.assemble((host.key_for(name), f"bold {host.palette.accent}"), " ", host.words(f"action.{name}"))

    # An alarm shows the key that silences it.
    actions = [a for a in ACTIONS.values() if host.keys.get(a.name) and not a.in_drill and a.name != "silence"]
    shown = [label(action.name) for action in actions if action.in_key_bar]
    for extra in (label(action.name) for action in actions if not action.in_key_bar):
        if sum(each.cell_len + 2 for each in shown) + extra.cell_len > width:
            break
        shown.append(extra)
    wide = Text("  ").join(shown)
    return wide if wide.cell_len <= width else Text(" ").join(shown)
