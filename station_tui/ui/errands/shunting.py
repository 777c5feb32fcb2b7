"""Opening the shunting grid."""

from station_tui.commands.car_values import Moves
from station_tui.railway.spelling import read_number
from station_tui.railway.trains import read_train
from station_tui.rules.cars import head_of
from station_tui.ui.session.requests import OpenForm
from station_tui.ui.session.session import Session

VERBS = ("shunt-plan", "shunt-change", "shunt-propose")


def shunt_grid(session: Session, arguments: list[str]) -> None:
    """`[TRAIN or PLAN]`. An open plan is there to be changed."""
    case, named = session.desk.view(), arguments[0] if arguments else ""
    train = case.state.find(read_train(named) or session.at_cursor or "")
    open_plans = [entry for entry, held in case.state.shunts.items() if train and held.sheet.visit == train.visit]
    entry = read_number(named) if read_number(named) in case.state.shunts else next(iter(open_plans), None)
    if entry:
        held = case.state.shunts[entry]
        moves = Moves(held.sheet.hooks[held.made :]).spelt(session.words.language == "zh")
        session.ask(OpenForm("shunt-change", {"entry": str(entry), "moves": moves, "done": str(held.made)}))
    elif train and train.standing:
        session.ask(OpenForm("shunt-plan", {"train": train.number, "end": head_of(case, train)}))
    else:
        session.ask(OpenForm("shunt-plan"))
