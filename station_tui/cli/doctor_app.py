"""`doctor`."""

import typer

from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag, StationFlag, flagged_session

doctor_app = typer.Typer(rich_markup_mode=None)


@doctor_app.command()
def doctor(
    ctx: typer.Context,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli.doctor import check_this_pc

        raise SystemExit(0 if check_this_pc(context, as_json) else 1)
