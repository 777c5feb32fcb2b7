"""Screens and widgets. No railway logic lives here."""

import os
import sys
from typing import TYPE_CHECKING

from station_tui.desk import Desk
from station_tui.settings.catalogue import Catalogue

if TYPE_CHECKING:
    from station_tui.drill.practice import Practice

# Under the kitty keyboard protocol a long input-method commit turns to garbage. On Windows the switch breaks Esc.
if sys.platform != "win32":
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")


def show(desk: Desk, words: Catalogue, practice: "Practice | None" = None) -> None:
    from station_tui.ui.app import DeskApp
    from station_tui.ui.kit.internals import mend_the_driver

    mend_the_driver()
    app = DeskApp(desk, words, practice)
    with app.session.printing.outstanding.recalled_on_exit():
        app.run()
    if app.failure:
        desk.log(app.failure)
        raise app.failure
