"""The day and night colours. Colour only ever repeats what words or line weight say."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace
from textual.theme import Theme

Depth = Literal["full", "sixteen", "none"]


class Palette(Struct, frozen=True, kw_only=True):
    name: str
    dark: bool
    background: str
    panel: str
    text: str
    dim: str
    frame: str
    accent: str
    good: str
    caution: str
    danger: str
    freight: str
    cursor: str  # a whole style
    # As on a control panel: an idle rail is blue, a locked route white, and an occupied rail `danger`.
    rail: str
    route: str
    barred: str
    planned_passenger: str
    planned_freight: str

    @property
    def alarm(self) -> str:
        return f"bold reverse {self.danger}"

    def tone(self, tone: str) -> str:
        return {"done": self.good, "refused": f"bold {self.danger}", "caution": self.caution}.get(tone, self.text)

    def train(self, is_passenger: bool) -> str:
        return self.danger if is_passenger else self.freight

    def theme(self) -> Theme:
        cursor = {"input-cursor-background": self.text, "input-cursor-foreground": self.background}
        if self.cursor == "reverse":
            cursor["input-cursor-text-style"] = "reverse"
        return Theme(
            self.name, primary=self.accent, foreground=self.text, background=self.background,
            surface=self.background, panel=self.panel, dark=self.dark, variables=cursor,
        )  # fmt: skip


NIGHT = Palette(
    name="night", dark=True, background="#121212", panel="#262626", text="#d7d7d7", dim="#949494", frame="#4e4e4e",
    accent="#5fd7d7", good="#87d787", caution="#ffd75f", danger="#ff5f5f", freight="#87afff", cursor="on #3a3a3a",
    rail="#5f87af", route="#ffffff", barred="#d787ff", planned_passenger="#d78787", planned_freight="#8787d7",
)  # fmt: skip
DAY = Palette(
    name="day", dark=False, background="#ffffff", panel="#e4e4e4", text="#1c1c1c", dim="#626262", frame="#b2b2b2",
    accent="#005f87", good="#005f00", caution="#875f00", danger="#d70000", freight="#0000d7", cursor="on #dadada",
    rail="#5f87af", route="#008700", barred="#8700af", planned_passenger="#af5f5f", planned_freight="#5f5faf",
)  # fmt: skip
# The very values of the sixteen, so that no two that must differ fall together.
# Terminals brighten bold text, so the day has no brown, which would turn yellow.
_NIGHT_16 = Palette(
    name="night-16", dark=True, background="#000000", panel="#000000", text="#aaaaaa", dim="#aaaaaa", frame="#555555",
    accent="#55ffff", good="#55ff55", caution="#ffff55", danger="#ff5555", freight="#55ffff", cursor="on #0000aa",
    rail="#00aaaa", route="#ffffff", barred="#ff55ff", planned_passenger="#aa0000", planned_freight="#00aaaa",
)  # fmt: skip
_DAY_16 = Palette(
    name="day-16", dark=False, background="#ffffff", panel="#aaaaaa", text="#000000", dim="#555555", frame="#555555",
    accent="#0000aa", good="#00aa00", caution="#aa00aa", danger="#aa0000", freight="#0000aa", cursor="on #55ffff",
    rail="#555555", route="#0000aa", barred="#aa00aa", planned_passenger="#ff5555", planned_freight="#5555ff",
)  # fmt: skip
_PLAIN = replace(NIGHT, name="plain", cursor="reverse")
_PALETTES = {"full": (DAY, NIGHT), "sixteen": (_DAY_16, _NIGHT_16), "none": (_PLAIN, _PLAIN)}


def palette_for(depth: Depth, dark: bool) -> Palette:
    return _PALETTES[depth][dark]
