"""`dispatcher solve`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.context import Flags, session
from station_tui.cli.flags import DataFlag, LangFlag

solve_app = typer.Typer(rich_markup_mode=None)
_LARGEST_FILE = 2**25
_ENDING_SECONDS, _ENDING_SHARE = 0.6, 0.03  # for the last model, the check, the printing and the exit


@solve_app.command("solve")
def solve(
    ctx: typer.Context,
    problem: Annotated[Path, typer.Argument()],
    seconds: Annotated[int, typer.Option("--seconds", min=1, max=86400)] = 30,
    line: Annotated[Path | None, typer.Option("--line")] = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    # Starting up is all work, so the processor time so far stands for the time since the program began.
    ends = time.monotonic() - time.process_time() + seconds * (1 - _ENDING_SHARE) - _ENDING_SECONDS
    with session(Flags(lang=lang or (ctx.obj or Flags()).lang)):
        import msgspec

        from station_tui.dispatcher.planner.problem import read_problem
        from station_tui.dispatcher.planner.search import Search
        from station_tui.railway.messages import DeskError
        from station_tui.settings.textfile import read_text

        search = Search(read_problem(read_text(problem, _LARGEST_FILE), str(problem)), ends - time.monotonic())
        if search.begin() is None:
            if search.record.is_settled:
                raise DeskError("problem-impossible", file=str(problem))
            raise DeskError("problem-unsolved", file=str(problem))
        print(msgspec.json.encode(search.improve()).decode())
