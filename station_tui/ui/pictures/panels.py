"""The small panels: alarms, what is in force, the picked train, the checklist and the latest entries."""

from rich.text import Text

from station_tui.books.handover import conditions, equipment_name, order_brief, works_brief
from station_tui.books.train_journal import slip_label
from station_tui.guidance.calls import Script
from station_tui.guidance.checklists import Checklist
from station_tui.guidance.outcome_text import cite_all
from station_tui.railway.messages import Msg, msg, word
from station_tui.railway.places import place_name
from station_tui.rules.alarms import Alarm
from station_tui.rules.case import Case
from station_tui.rules.next_step import next_verb, obstacles, progress
from station_tui.rules.papers import papers_missing
from station_tui.ui.kit.text import flow, padded, with_more, wrapped
from station_tui.ui.pictures.panel import OnEntry, Panel, Target
from station_tui.ui.pictures.train_list import Item
from station_tui.ui.session.seat import Seat
from station_tui.ui.session.session import Session
from station_tui.working.state import Train


def cut(session: Seat, lines: list[Text], most: int, width: int, action: str = "status") -> list[Text]:
    """Says so when lines are left out, and where to see them."""
    if len(lines) <= most:
        return lines
    more = session.words("screen.more", count=len(lines) - most, key=session.keys.for_action(action))
    return with_more(lines, max(most, 1), Text(f" {more}", "reverse"), width)


def in_force(session: Session, case: Case) -> list[Text]:
    state = case.state
    items = [msg("board.central-control")] * (state.control is None and case.control == "central") + conditions(state)
    items += [order_brief(held) for held in state.orders.values()]
    items += [msg("board.fault", entry=n, what=equipment_name(fault.equipment)) for n, fault in state.faults.items()]
    items += [works_brief(state, entry) for entry in state.works]
    items += [msg("board.unrolled", place=place_name(place)) for place in state.unrolled]
    return [Text(session.words.say(item), session.palette.caution) for item in items]


def alarm_texts(session: Seat, alarms: list[Alarm]) -> list[Text]:
    palette, ringing = session.palette, session.alarm_bell.ringing

    def style(alarm: Alarm) -> str:
        return palette.alarm if alarm.name in ringing else palette.tone("refused" if alarm.urgent else "caution")

    silence = Text(session.words("screen.silence", key=session.keys.for_action("silence")), "bold reverse")
    ordered = sorted(alarms, key=lambda alarm: (alarm.name not in ringing, not alarm.urgent))
    return [silence] * bool(ringing) + [Text(f"! {session.words.say(each.text)}", style(each)) for each in ordered]


def steps(session: Session, case: Case, train: Train) -> list[Text]:
    words, palette, upcoming = session.words, session.palette, next_verb(case, train)

    def step(verb: str, is_done: bool) -> Text:
        name = words(f"verb.{verb}")
        if is_done:
            return Text(words("list.done", step=name), palette.good)
        return Text(f"[{name}]", f"bold {palette.accent}") if verb == upcoming else Text(name, palette.dim)

    return [step(*each) for each in progress(case, train)] if session.hints else []


def heard(session: Session, item: Item | None) -> list[Text]:
    if not (item and item.call):
        return []
    return [Text(session.words("screen.heard", caller=item.call.caller, says=item.call.says), session.palette.caution)]


def picked_panel(session: Session, case: Case, item: Item | None, width: int) -> Panel:
    words, palette = session.words, session.palette
    train, plan, texts = item and item.train, item and item.schedule, heard(session, item)
    if plan:
        times = "-".join(dict.fromkeys(f"{each:%H:%M}" for each in (plan.at, plan.until)))
        texts.append(Text(" ".join(filter(None, [words("list.plan"), times, words.say(plan.note)])), palette.dim))
    if train:
        texts += [Text(words.say([*map(word, train.facts.flags)]), palette.caution)] * bool(train.facts.flags)
        texts += _papers(session, case, train)
        step, refusals = obstacles(case, train) if session.hints else (None, [])
        texts += [Text(text, palette.danger) for text in cite_all(words, refusals[:1]) if step and not step.blanks]
        due = session.script.before(case, step.command) if step else Script()
        if phrase := due.say or _last_said(session, train):
            texts.append(Text(words("screen.say", phrase=phrase), palette.accent))
        texts += [Text(words.say(prompt)) for prompt in due.prompts]
    lines = (flow(steps(session, case, train), width, gap=2) if train else []) + wrapped(texts, width)
    return Panel(lines, train.label if train else plan.train if plan else words("panel.picked"))


def _papers(session: Session, case: Case, train: Train) -> list[Text]:
    words, palette, leg = session.words, session.palette, train.outbound
    made = [slip_label(slip) for slip in case.state.papers_of(train)]
    due = [paper.name for paper in papers_missing(case, train, leg)] if leg and not train.departed else []
    lines = [Text(words("panel.papers", papers=made), palette.good)] * bool(made)
    return lines + [Text(words("panel.papers-due", papers=due), palette.caution)] * bool(due and session.hints)


def _last_said(session: Session, train: Train) -> Msg | None:
    for reply in reversed(session.replies):
        if reply.outcome and reply.outcome.ok and train.answers_to(getattr(reply.outcome.command, "train", "") or ""):
            return reply.phrase
    return None


def checklist_lines(session: Session, checklist: Checklist) -> list[Text]:
    return [
        Text(
            f"[{'x' if index in checklist.done else ' '}] "
            + (f"{checklist.times[index]:%H:%M} " if checklist.is_emergency and index in checklist.times else "")
            + session.words.cite(Msg(f"situation.{item.text}"), item.article),
            session.palette.dim if index in checklist.done else "",
        )
        for index, item in enumerate(checklist.items)
    ]


def checklist_title(session: Session, checklist: Checklist) -> str:
    return f"{session.keys.for_action('failure')} {session.words(f'situation.{checklist.name}')}"


def entries_panel(session: Session, width: int, height: int) -> Panel:
    """The latest at the foot, with the numbers that `correct` and `strike` take."""
    words, palette = session.words, session.palette
    pasts, lines = list(session.timeline.latest)[-max(height, 1) :], []
    for past in pasts:
        version = past.version or past.entry
        line = Text.assemble((f"#{past.entry.seq} ", palette.accent), (f"{version.at:%H:%M} ", palette.dim))
        if past.version:
            line.append(words.say(msg("command.line", line=version.command)))
        else:
            line.append(
                words("cell.struck-text", text=msg("command.line", line=version.command)), f"strike {palette.dim}"
            )
        lines.append(padded(line, width))

    def at(_: int, y: int) -> Target | None:
        return OnEntry(pasts[y].entry.seq) if y < len(pasts) else None

    return Panel(lines, words("panel.entries"), at)
