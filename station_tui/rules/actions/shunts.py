"""Writing, changing and ending a shunting plan (第288-289条)."""

from collections import Counter

from msgspec.structs import replace

from station_tui.commands.shunts import ShuntChange, ShuntDone, ShuntPlan
from station_tui.formation.shunts import Cars, Hook
from station_tui.railway.places import track_name
from station_tui.railway.terms import SlipKind
from station_tui.railway.trains import read_train
from station_tui.rules.actions.common import standing
from station_tui.rules.cars import as_vehicles, head_of, with_cars
from station_tui.rules.case import Case
from station_tui.rules.consists import foreseen, reformed
from station_tui.rules.findings import Impossible, advise, refuse
from station_tui.rules.movements import DrawingOut
from station_tui.rules.numbering import Pad, next_entry
from station_tui.rules.registry import Steps, action
from station_tui.rules.securing import by_track, skids_named, take_vehicles
from station_tui.rules.shunts import movements, moves_of, sheet_fields, stacks_of, train_of
from station_tui.working import events as e
from station_tui.working.state import ShuntInHand, Train
from station_tui.working.things import Sheet, Vehicles

MOST_SPOKEN = 3


def sheet_for(case: Case, command: ShuntPlan) -> Sheet:
    """A train's own engine does the work unless another is named, and always at the end where it is coupled."""
    named = case.state.find(read_train(command.engine or "") or "") if command.engine else None
    number = command.train or (named.number if named and named.standing else None)
    engine = command.engine or ""
    electric = command.electric or case.car_tables.is_electric(engine.partition("-")[0])  # HXD3-0123
    sheet = Sheet(command.moves.hooks, command.end, engine, electric, command.consent, command.reason)
    if not number:
        return sheet
    train, track = standing(case, number)
    if train.moving_from:
        raise Impossible("still-moving", 300, train=train.number, which=train.stood_from or "")
    if case.is_emu(train):
        raise Impossible("emu-is-one-piece", 249, train=train.number)
    is_coupled_there = command.end == head_of(case, train) and not train.engine_off
    own = not engine or named is train or is_coupled_there
    return replace(
        sheet, engine=engine or f"{train.number}次本务", electric=electric or (own and case.is_electric(train)),
        visit=train.visit, train=train.number, track=track.number, own_engine=own,
    )  # fmt: skip


@action(ShuntPlan)
def shunt_plan(case: Case, command: ShuntPlan) -> Steps:
    """It runs from the moment that it is given out."""
    sheet, used = sheet_for(case, command), next_entry(case, "shunting")
    if (train := train_of(case, sheet)) and sheet.track and all(hook.track != sheet.track for hook in sheet.hooks):
        yield DrawingOut(command, case.station.track(sheet.track), train, sheet.end)
    if command.spoken:
        yield from _by_word_of_mouth(case, sheet, len(sheet.hooks))
    if sheet.own_engine:
        yield advise("train-engine-shunts", 285, train=sheet.train or "")
    yield from _give_out(case, command, used.number, sheet, 0, used)


def changed_sheet(case: Case, command: ShuntChange) -> Sheet:
    """The new moves take the place of all that have not been made."""
    held = _in_hand(case, command.entry)
    old = held.sheet
    hooks = old.hooks[: held.made if command.done is None else command.done] + command.moves.hooks
    return replace(old, hooks=hooks, consent=old.consent or command.consent, reason=command.reason or old.reason)


@action(ShuntChange)
def shunt_change(case: Case, command: ShuntChange) -> Steps:
    held = _in_hand(case, command.entry)
    old, made = held.sheet, held.made if command.done is None else command.done
    yield from _check_made(held, command.entry, made)
    before, after = old.hooks[made:], command.moves.hooks
    sheet = changed_sheet(case, command)
    same_tracks = [hook.track for hook in before] == [hook.track for hook in after]
    if command.spoken:
        yield from _by_word_of_mouth(case, sheet, 0 if same_tracks else _differing(before, after))
    elif old.serial:
        yield advise("take-back-the-sheet", 289, serial=old.serial)
    if not same_tracks:
        yield advise("change-at-a-stand", 289)
    yield from _give_out(case, command, command.entry, sheet, made)


def _differing(old: tuple[Hook, ...], new: tuple[Hook, ...]) -> int:
    while old and new and old[0] == new[0]:
        old, new = old[1:], new[1:]
    while old and new and old[-1] == new[-1]:
        old, new = old[:-1], new[:-1]
    return max(len(old), len(new))


def _by_word_of_mouth(case: Case, sheet: Sheet, count: int) -> Steps:
    if not case.station.rulebook.spoken_plans:
        yield refuse("always-a-sheet", 289)
    elif sheet.own_engine and case.station.station.kind == "intermediate":
        yield refuse("train-engine-needs-a-sheet", 289)
    elif count > MOST_SPOKEN:
        yield refuse("too-many-to-speak", 289, count=count)
    yield advise("have-it-repeated", 289)


def _give_out(
    case: Case, command: ShuntPlan | ShuntChange, entry: int, sheet: Sheet, made: int, *numbers: e.AnyEvent
) -> Steps:
    yield from movements(case, command, entry, sheet, made)
    moves = moves_of(case, sheet)
    sheet, last = replace(sheet, hooks=tuple(move.hook for move in moves)), moves[-1]
    if last.held and not last.is_short:
        yield refuse("cars-left-on-the-engine", 305, count=len(last.held), track=sheet.track or last.hook.track)
    if (train := train_of(case, sheet)) and sheet.track in last.stacks:
        yield from foreseen(case, replace(train, facts=with_cars(case, train, last.stacks[sheet.track], sheet.end)))
    yield advise("plan-holds", 300, entry=entry, tracks=list(map(track_name, sheet.tracks)), which=sheet.end)
    yield from numbers
    if not command.spoken:
        used, issued = Pad(case).issue(SlipKind.SHUNTING_PLAN, sheet_fields(case, entry, sheet, moves, made))
        sheet = replace(sheet, serial=issued.slip.serial)
        yield from (used, issued)
    yield e.ShuntPlanned(entry, sheet, made)


def _in_hand(case: Case, entry: int) -> ShuntInHand:
    if held := case.state.shunts.get(entry):
        return held
    raise Impossible("no-such-plan", entry=entry, open=[*map(str, case.state.shunts)] or ["-"])


def _check_made(held: ShuntInHand, entry: int, made: int) -> Steps:
    if made > len(held.sheet.hooks):
        raise Impossible("plan-is-shorter", 289, entry=entry, count=len(held.sheet.hooks))
    if made < held.made:
        yield refuse("more-were-made", 289, entry=entry, count=held.made)


@action(ShuntDone)
def shunt_done(case: Case, command: ShuntDone) -> Steps:
    """The cars move now, all at once. `done` ends it part-way."""
    held = _in_hand(case, command.entry)
    made = len(held.sheet.hooks) if command.done is None else command.done
    yield from _check_made(held, command.entry, made)
    if made:
        yield from _move_the_cars(case, command, replace(held.sheet, hooks=held.sheet.hooks[:made]))
    if held.sheet.end in case.state.shunting:
        yield advise("end-still-held", 300, which=held.sheet.end)
    yield e.ShuntEnded(command.entry, made, command.secured)


def _move_the_cars(case: Case, command: ShuntDone, sheet: Sheet) -> Steps:
    before, last, train = stacks_of(case, sheet), moves_of(case, sheet)[-1], train_of(case, sheet)
    if last.is_short or last.held:
        raise Impossible("stops-with-cars", 289, entry=command.entry, done=last.number, count=len(last.held))
    sidings = {track: cars for track, cars in last.stacks.items() if track != sheet.track}
    left_on = [track for track in sidings if sidings[track] and any(_leaves_on(track, hook) for hook in sheet.hooks)]
    secured = by_track(command.secured or "", case.station)
    if command.secured and not secured:
        secured = dict.fromkeys(left_on or [track for track in sidings if sidings[track]], command.secured)
    for track in secured.keys() - {track for track in sidings if sidings[track]}:
        raise Impossible("nothing-left-there", 306, entry=command.entry, track=track_name(track))
    yield from (advise("not-secured", 306, track=track) for track in left_on if track not in secured)
    yield from _stand(case, sheet, sidings, secured)
    if train and train.track in before:
        yield from _reform(case, train, sheet, before[train.track], last.stacks[train.track])


def _leaves_on(track: int, hook: Hook) -> bool:
    return hook.track == track and not hook.takes


def _stand(case: Case, sheet: Sheet, sidings: dict[int, Cars], secured: dict[int, str]) -> Steps:
    """A skid that is named goes to the first track that it is named for, unless it already lies on one of them."""
    state = case.state
    emptied = [track for track, cars in sidings.items() if not cars and track in state.stabled]
    lying = {n: skid.track for n, skid in state.skids.items() if not (skid.track in emptied and skid.under_vehicles)}
    named = {number: [t for t in secured if number in skids_named(secured[t])] for text in secured.values()
             for number in skids_named(text)}  # fmt: skip
    for number in named.keys() & lying.keys():
        if lying[number] not in sheet.tracks:
            yield refuse("skid-in-use", 306, number=number, track=track_name(lying[number]))
    for track in emptied:
        yield from take_vehicles(case, track)
    for track, cars in sidings.items():
        old, side = state.stabled.get(track, Vehicles()), sheet.end if state.trains_at(track) else None
        if cars:
            yield e.Stabled(track, as_vehicles(cars, sheet.end, secured.get(track) or old.secured, side))
    for number, tracks in named.items():
        if lying.get(number) not in tracks:
            yield from [advise("skid-put-on", 306, number=number, track=track_name(tracks[0]))] * (len(tracks) > 1)
            yield e.SkidSet(number, tracks[0], under_vehicles=True)


def _reform(case: Case, train: Train, sheet: Sheet, before: Cars, after: Cars) -> Steps:
    old, new = Counter(before), Counter(after)
    detached, attached = tuple((old - new).elements()), tuple((new - old).elements())
    yield e.Shunted(train.visit, train.number, len(detached), len(attached))
    yield from reformed(case, train, with_cars(case, train, after, sheet.end), detached, attached)
