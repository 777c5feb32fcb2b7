"""The line in words: its stations, trains, orders and stage plan."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from rich.text import Text

from station_tui.dispatcher.line import events as e
from station_tui.dispatcher.line.drafts import encounter_said, encounters, headline, minutes
from station_tui.dispatcher.line.journeys import Journey
from station_tui.dispatcher.line.staging import GIVEN_UP
from station_tui.dispatcher.line.survey import Scene
from station_tui.dispatcher.register import standing
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.dispatcher.state import SentOrder
from station_tui.railway.messages import Msg, msg, word
from station_tui.railway.places import station_name
from station_tui.ui.kit.text import flow, padded

_SOON = timedelta(hours=1)


def header(seat: LineSeat, now: datetime, width: int) -> Text:
    words, palette, officer = seat.words, seat.palette, seat.desk.state.officer
    right = Text(words.say(progress) if (progress := seat.planning.progress()) else "", f"bold {palette.caution}")
    right = Text.assemble(right, (f"  {now:%Y-%m-%d %H:%M:%S}", "bold"))
    right.append(f" x{seat.lesson.clock.speed}" if seat.lesson else "", palette.caution)
    left = Text().append(f" {words('header.practice')} " if seat.lesson else "", "bold reverse")
    left.append(f" {seat.desk.station.name}", f"bold {palette.accent}").append("  ")
    left.append(officer or words("header.no-officer"), "" if officer else palette.alarm)
    return Text.assemble(padded(left, width - right.cell_len - 1), right, style=f"on {palette.panel}")


def freshness(seat: LineSeat, now: datetime) -> list[tuple[Msg, bool | None]]:
    """Each station of the line file, and whether it is stale. None if it has no desk."""
    found: list[tuple[Msg, bool | None]] = []
    for each in seat.desk.line.all():
        is_stale = each.is_stale(now, seat.desk.station.sync.stale_minutes) if each.station else None
        when = f"{each.as_of:{'%H:%M' if each.as_of.date() == now.date() else '%m-%d %H:%M'}}" if each.as_of else "-"
        key = "line.no-desk" if is_stale is None else "sync.side-stale" if is_stale and each.as_of else "sync.side"
        found.append((msg(key, station=station_name(each.code), time=when), is_stale))
    return found


def sync_lines(seat: LineSeat, now: datetime, width: int, most: int) -> list[Text]:
    """If they do not all fit, the stale ones and a count."""
    words, palette, stations = seat.words, seat.palette, freshness(seat, now)
    texts = [Text(words.say(text), palette.caution if is_stale else palette.dim) for text, is_stale in stations]
    title = Text(f" {words('sync.title')}", palette.dim)
    if len(lines := flow([title, *texts], width, gap=2)) <= most:
        return lines
    states = [is_stale for _, is_stale in stations]
    key = seat.keys.for_action("stations")
    count = Text(words("line.fresh", fresh=states.count(False), count=len(states), key=key), palette.dim)
    return flow([title, count, *(text for text, is_stale in zip(texts, states, strict=True) if is_stale)], width, 2)[
        :most
    ]


def trains_in_hand(scene: Scene, now: datetime) -> list[Journey]:
    """Those under way, the latest first, and then those that are due."""

    def is_near(journey: Journey) -> bool:
        seen, due = journey.stops[journey.reached or 0], journey.next_due()
        if seen.is_own_word and not seen.departed:
            return True
        return now - GIVEN_UP < (max(filter(None, (seen.last_seen, due)), default=now)) < now + _SOON or bool(
            seen.last_seen and due and due > now
        )

    near = [journey for journey in scene.traffic.journeys if not journey.is_over and is_near(journey)]
    return sorted(near, key=lambda each: (each.reached is None, -lateness(each, now), each.begins))


def lateness(journey: Journey, now: datetime) -> int:
    """At its last report, or by how long its next is overdue."""
    due = journey.next_due() if journey.reached is not None else None
    return max(journey.minutes_late or 0, (now - due) // timedelta(minutes=1) if due else -9999)


def whereabouts(journey: Journey) -> Msg:
    if (index := journey.reached) is None:
        return msg("line.is-due", station=station_name(journey.stops[0].station), time=journey.begins)
    stop, here = journey.stops[index], station_name(journey.stops[index].station)
    if stop.departed and journey.stops[index + 1 :]:
        return msg(
            "line.is-running", start=here, end=station_name(journey.stops[index + 1].station), time=stop.departed
        )
    return msg("line.is-standing", station=here, track=stop.track or "?", time=stop.last_seen or "")


def train_rows(seat: LineSeat, journeys: list[Journey], now: datetime) -> list[list[Text]]:
    """Under a row of headings."""
    words, palette, draft = seat.words, seat.palette, seat.desk.survey.draft
    planned = {draft.journeys[run.train].number: run for run in draft.plan.runs} if draft else {}
    waits = {each.waits: each for each in reversed(encounters(draft))} if draft else {}
    rows = [[Text(words(f"line.column-{name}"), palette.dim) for name in ("train", "where", "late", "planned", "next")]]
    for journey in journeys:
        run, late = planned.get(journey.number), lateness(journey, now)
        wait = waits.get(run.train) if run else None
        rows.append([
            Text(journey.number, f"bold {palette.train(journey.is_passenger)}"),
            Text(words.say(whereabouts(journey))),
            Text(f"{late:+d}" if late else "", palette.caution if late > 0 else ""),
            Text(f"{minutes(run.delay):+d}" if run else "", palette.good),
            Text(words.say(encounter_said(wait)) if wait else words.say(journey.cause)),
        ])  # fmt: skip
    return rows


def orders_in_hand(seat: LineSeat, now: datetime) -> list[SentOrder]:
    """Those that someone has not signed, then those in force, then the rest. The newest first."""
    orders = reversed(seat.desk.state.orders.values())
    return sorted(orders, key=lambda order: (not order.waiting or bool(order.revoked_by), not order.stands(now)))


def order_line(seat: LineSeat, order: SentOrder, with_text: bool = False) -> Text:
    words, palette, letter, terms = seat.words, seat.palette, order.letter, order.letter.terms
    what = words.say(word(terms.allowance or terms.subject or terms.kind) if terms else msg("line.stage-plan"))
    places = [words.say(station_name(code)) for code in terms.between or filter(None, [terms.station])] if terms else []
    about = " ".join(filter(None, (what, "-".join(places), terms.train if terms else None)))
    line = Text.assemble((f"{letter.number} ", "bold"), (f"{letter.issued:%H:%M} ", palette.dim), f"{about}  ")
    said = words.say(list(standing(order))) or words(
        "line.all-signed" if len(order.signed) == len(order.to) else "line.replaced"
    )
    line.append(
        said, palette.caution if order.waiting else palette.dim if order.revoked_by or order.ended_by else palette.good
    )
    return line.append(f"  {words.say(letter.text)}" if with_text else "", palette.dim)


def decision_said(decision: e.Decision) -> Msg:
    train = decision.train
    match decision:
        case e.Pinned(station=code):
            kind = (
                "arrives"
                if decision.arrives
                else "departs"
                if decision.departs
                else "track"
                if decision.track
                else "before"
            )
            value = decision.arrives or decision.departs or decision.track or decision.before or ""
            return msg(f"line.pinned-{kind}", train=train, station=station_name(code), value=value)
        case e.DelayExpected():
            return msg("caution.held-until", train=train, time=decision.until)
        case e.Ranked():
            return msg("line.ranked", train=train, rank=msg(f"line.rank-{decision.rank}"))
        case e.ExtraAdded():
            return msg("line.added", train=train, start=station_name(decision.origin), end=station_name(decision.to))
        case e.LeftOut():
            return msg("line.left-out", train=train)


def plan_heading(seat: LineSeat, now: datetime) -> Iterator[Text]:
    words, palette, draft = seat.words, seat.palette, seat.desk.survey.draft
    if draft is None:
        progress = seat.planning.progress() or seat.planning.failure
        yield Text(words.say(progress or msg("line.no-plan", key=seat.keys.for_action("draw-up"))), palette.dim)
        return
    yield Text(words.say(headline(draft)), palette.good)
    if not seat.planning.is_busy and not seat.plan_is_current(now):
        yield Text(words("line.plan-is-old", key=seat.keys.for_action("draw-up")), palette.caution)
    yield from (Text(words.say(note), palette.caution) for note in draft.notes)
