"""Trains as operations on resources: the DISPLIB format, and the few fields that a stage plan needs besides."""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from station_tui.railway.messages import DeskError

Seconds = Annotated[int, Meta(ge=0, le=2**32)]
Moment = Annotated[int, Meta(ge=-(2**32), le=2**32)]
Price = Annotated[int, Meta(ge=0, le=10**9)]
MOST_OPERATIONS = 200_000


class Use(Struct, frozen=True, forbid_unknown_fields=True):
    resource: str
    release_time: Seconds = 0
    # Beyond DISPLIB. A train that uses the resource the same `way` waits `follow_time` in place of `release_time`.
    way: str = ""
    follow_time: Seconds = 0
    shared: bool = False  # with those of its way: they start, and end, in one order and `follow_time` apart
    instant: bool = False  # held only as the operation starts
    turn: int = 0  # where both users have one, the lower goes first


class Operation(Struct, frozen=True, forbid_unknown_fields=True):
    successors: tuple[int, ...]
    start_lb: Moment = 0
    start_ub: Moment | None = None
    min_duration: Seconds = 0
    resources: tuple[Use, ...] = ()
    # Beyond DISPLIB.
    max_duration: Seconds | None = None
    barred: tuple[tuple[Moment, Moment], ...] = ()  # it ends by the start of each span, or starts after its end
    reluctance: Price = 0  # chooses between paths that cost the same


class Term(Struct, frozen=True, forbid_unknown_fields=True):
    train: int
    operation: int
    threshold: Moment = 0
    coeff: Price = 0
    increment: Price = 0
    type: Literal["op_delay"] = "op_delay"


class Problem(Struct, frozen=True):
    trains: tuple[tuple[Operation, ...], ...]
    objective: tuple[Term, ...]


class Event(Struct, frozen=True):
    time: int
    train: int
    operation: int


class Solution(Struct, frozen=True):
    objective_value: int
    events: tuple[Event, ...]


def read_problem(text: str, file: str) -> Problem:
    try:
        problem = msgspec.json.decode(text, type=Problem)
    except (msgspec.MsgspecError, RecursionError) as failure:
        raise DeskError("problem-unreadable", file=file, cause=str(failure)[:200]) from None
    if sum(map(len, problem.trains)) > MOST_OPERATIONS:
        raise DeskError("problem-too-large", file=file, limit=MOST_OPERATIONS)
    for train, operations in enumerate(problem.trains):
        if not operations:
            raise DeskError("problem-empty-train", file=file, train=train)
        for number, operation in enumerate(operations):
            if not all(number < successor < len(operations) for successor in operation.successors):
                raise DeskError("problem-successor", file=file, train=train, operation=number)
    for term in problem.objective:
        if not (0 <= term.train < len(problem.trains) and 0 <= term.operation < len(problem.trains[term.train])):
            raise DeskError("problem-term", file=file, train=term.train, operation=term.operation)
    return problem
