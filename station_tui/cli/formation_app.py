"""`formation`."""

import typer

formation_app = typer.Typer(rich_markup_mode=None)
