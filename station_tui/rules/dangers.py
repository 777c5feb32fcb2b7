"""How far each kind of danger reaches."""

from msgspec import Struct

from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.places import AtEnd, Place, id_of, place_name
from station_tui.railway.terms import DangerKind
from station_tui.working.state import Train
from station_tui.working.things import Danger


class Reach(Struct, frozen=True):
    article: int
    its_line: bool = True  # the line on which its train is running
    beside: bool = False  # with the other line of that section
    around: bool = False  # its train's track, and the tracks on either side
    loose: bool = False  # vehicles may be on the move, or left on the line that its train came by


REACH = {
    DangerKind.TAIL_LAMP: Reach(360, its_line=False),
    DangerKind.NO_TAIL: Reach(360, loose=True),
    DangerKind.LOAD: Reach(360, beside=True),
    DangerKind.HOT_BOX: Reach(371),
    DangerKind.VEHICLE_FAULT: Reach(371),
    DangerKind.FIRE: Reach(370, beside=True, around=True),
    DangerKind.FLOOD: Reach(339),
    DangerKind.RUNAWAY: Reach(407, loose=True),
    DangerKind.OBSTRUCTION: Reach(407),
    DangerKind.OVERHEAD_LINE: Reach(407),
    DangerKind.PERSON_HURT: Reach(407),
    DangerKind.OUT_OF_TOUCH: Reach(387),
}


def reaches(danger: Danger, place: Place) -> bool:
    return place.end in danger.ends if isinstance(place, AtEnd) else id_of(place) in danger.places


def is_about(danger: Danger, train: Train | None) -> bool:
    return bool(train and danger.train and train.has_been(danger.train))


def where(danger: Danger) -> list[Words]:
    return [*map(place_name, danger.places), *(place_name(AtEnd(end)) for end in danger.ends)]


def in_words(danger: Danger) -> list[Words]:
    return [word(danger.kind), *filter(None, [danger.train]), *where(danger)]


def danger_brief(entry: int, danger: Danger) -> Msg:
    return msg("board.danger", entry=entry, parts=in_words(danger))
