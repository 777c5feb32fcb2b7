"""Opening a train's consist list."""

from station_tui.railway.messages import msg
from station_tui.railway.trains import read_train
from station_tui.ui.session.session import Session


def consist_list(session: Session, arguments: list[str]) -> None:
    """`[TRAIN] [FILE]`. Without a train, the one at the cursor."""
    from station_tui.ui.errands.consist_work import ConsistWork

    named = read_train(arguments[0]) if arguments else None
    if not (number := named or session.at_cursor):
        session.tell("plain", msg("consist.needs-train"))
    elif file := " ".join(arguments[bool(named) :]):
        ConsistWork(session, number).load(file)
    else:
        ConsistWork(session, number).show()
