"""Actions that concern only the screen, and so are the same at either desk."""

from rich.text import Text

from station_tui.ui.panes.pages import Page
from station_tui.ui.session.requests import Show
from station_tui.ui.session.seat import Seat


def silence(seat: Seat, _: list[str]) -> None:
    seat.alarm_bell.silence()


def theme(seat: Seat, _: list[str]) -> None:
    seat.is_dark = not seat.is_dark


def language(seat: Seat, _: list[str]) -> None:
    seat.words = seat.words.in_language("en" if seat.words.language == "zh" else "zh")


def leave(seat: Seat, _: list[str]) -> None:
    seat.is_over = True


def messages(seat: Seat, arguments: list[str]) -> None:
    def paragraphs() -> list[Text]:
        said = (reply.texts(seat.words) for reply in reversed(seat.replies))
        return [Text(text, seat.palette.tone(tone)) for texts in said for tone, text in texts]

    seat.ask(Show(Page(seat, seat.words("action.messages"), paragraphs, " ".join(arguments))))
