"""The day and night colours. Colour only ever repeats what the words say."""

from msgspec import Struct
from textual.theme import Theme


class Palette(Struct, frozen=True):
    name: str
    background: str
    panel: str
    text: str
    dim: str
    accent: str
    good: str
    caution: str
    danger: str
    freight: str
    cursor: str

    @property
    def alarm(self) -> str:
        return f"bold {self.background} on {self.danger}"

    def tone(self, tone: str) -> str:
        return {"done": self.good, "refused": f"bold {self.danger}", "caution": self.caution}.get(tone, self.text)

    def theme(self) -> Theme:
        return Theme(
            self.name,
            primary=self.accent,
            foreground=self.text,
            background=self.background,
            surface=self.background,
            panel=self.panel,
            dark=self.name == "night",
        )


NIGHT = Palette(
    "night",
    "#121212",
    "#262626",
    "#d7d7d7",
    "#949494",
    "#5fd7d7",
    "#87d787",
    "#ffd75f",
    "#ff8787",
    "#87afff",
    "#3a3a3a",
)
DAY = Palette(
    "day", "#ffffff", "#e4e4e4", "#1c1c1c", "#626262", "#005f87", "#005f00", "#875f00", "#af0000", "#0000d7", "#d0d0d0"
)
