"""The checklist in hand. An emergency starts its own, whose steps go into its report with their times."""

from contextlib import suppress

from msgspec.structs import replace

from station_tui.commands.dangers import Defect, Emergency, Measure
from station_tui.commands.parser import write
from station_tui.commands.station import ReceiveOrder
from station_tui.commands.values import OrderRef
from station_tui.desk import Desk
from station_tui.guidance.checklists import Checklist, load_emergencies
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError
from station_tui.railway.places import lines_in, section_of
from station_tui.settings.catalogue import Catalogue
from station_tui.working.events import OrderReceived


def as_if_typed(outcome: Outcome) -> Outcome:
    """For checklists and prompts, an order that was signed is the `order` that it registered."""
    signed = (event.order for event in outcome.events if isinstance(event, OrderReceived) and event.order.letter)
    if not (outcome.entry and (order := next(signed, None))):
        return outcome
    section = next(map(section_of, lines_in(order.places)), None)
    command = ReceiveOrder(
        OrderRef(order.number), order.kind, order.by, section, allowance=order.allowance, train=order.train,
        kmh=order.kmh, control=order.control, subject=order.subject,
    )  # fmt: skip
    return replace(outcome, command=command, entry=replace(outcome.entry, command=write(command)))


def ticked_by(desk: Desk, checklist: Checklist | None, outcome: Outcome) -> Checklist | None:
    """The checklist in which that entry has ticked a step, if any."""
    if checklist and checklist.notice(outcome):
        return checklist
    if isinstance(outcome.command, Emergency | Defect):
        with suppress(DeskError):  # it is said when the checklists are opened
            for name, items in load_emergencies(desk.setup.resources, desk.station.rulebook).items():
                if (new := begun(Checklist(name, items), checklist)).notice(outcome):
                    return new
    return None


def begun(new: Checklist, old: Checklist | None) -> Checklist:
    new.interrupted = old if old is None or old.current is not None else old.interrupted
    return new


def report_steps(desk: Desk, words: Catalogue, checklist: Checklist) -> Outcome | None:
    """The first entry that fails, if one does. Its step is tried again with the next."""
    for index in checklist.unreported() if checklist.entry in desk.state.dangers else ():
        assert checklist.entry
        measure = Measure(checklist.entry, words(f"situation.{checklist.items[index].text}"))
        if not (outcome := desk.submit(f"{checklist.times[index]:%Y-%m-%d %H:%M} {write(measure)}")).ok:
            return outcome
        checklist.reported.add(index)
    return None
