"""The dispatcher's screen, made of the station's widgets."""

import sys
from typing import TYPE_CHECKING

import station_tui.ui  # noqa: F401  It must set the keyboard up before Textual is imported.

if TYPE_CHECKING:
    from station_tui.dispatcher.demo.lesson import Lesson
    from station_tui.dispatcher.desk import DispatcherDesk
    from station_tui.settings.catalogue import Catalogue

_TURN_SECONDS = 0.0005


def show(desk: "DispatcherDesk", words: "Catalogue", lesson: "Lesson | None" = None) -> None:
    from station_tui.dispatcher.screen.app import LineApp
    from station_tui.ui.kit.internals import mend_the_driver

    mend_the_driver()
    # Drawing the line keeps a thread busy, and a keystroke waits for its turn each time that it reads or writes.
    sys.setswitchinterval(_TURN_SECONDS)
    app = LineApp(desk, words, lesson)
    with app.session.outstanding.recalled_on_exit():
        app.run()
    if app.failure:
        desk.log(app.failure)
        raise app.failure
