"""`doctor`."""

import typer

doctor_app = typer.Typer(rich_markup_mode=None)
