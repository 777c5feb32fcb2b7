"""One line of a report or of a calculator's answer."""

from decimal import Decimal

from msgspec import Struct

from station_tui.railway.messages import Msg, Words, msg


class Figure(Struct, frozen=True):
    name: str  # its words are `figure.NAME`
    value: int | Decimal | str
    subject: Words = ""
    detail: Words = ""

    @property
    def label(self) -> Msg:
        return msg(f"figure.{self.name}")

    @property
    def said(self) -> Msg:
        key = f"figure.said{'-of' * bool(self.subject)}{'-with' * bool(self.detail)}"
        return msg(key, label=self.label, subject=self.subject, value=str(self.value), detail=self.detail)
