"""The signals of 第408-462条 and how each looks or sounds. They are data: config/signals-*.toml."""

from collections.abc import Iterator
from itertools import groupby
from typing import Annotated, Literal

from msgspec import Meta, Struct

from station_tui.lookup.pairs import Pair, either
from station_tui.railway.messages import Msg, msg
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert

FILES = [f"config/signals-{kind}.toml" for kind in ("fixed", "hand", "signs", "sound")]
# One with a stroke is a cab lamp in two halves, and yellow-2 bears that figure.
Lamp = Literal[
    "red", "yellow", "green", "blue", "purple", "white", "moon-white", "yellow-2",
    "red-flashing", "yellow-flashing", "green-flashing", "moon-white-flashing", "yellow-2-flashing",
    "green/yellow", "yellow/yellow", "yellow/red", "yellow/yellow-flashing", "yellow/red-flashing",
]  # fmt: skip
Lamps = Annotated[tuple[Lamp, ...], Meta(max_length=5)]


class Look(Struct, frozen=True):
    text: Msg
    lamps: Lamps = ()
    when: Literal["day", "night"] | None = None

    @property
    def said(self) -> Msg:
        return msg(f"lookup.by-{self.when}", look=self.text) if self.when else self.text


class Aspect(Struct, frozen=True, forbid_unknown_fields=True):
    name: Pair
    means: Pair
    lamps: Lamps = ()
    look: Pair | None = None
    day: Pair | None = None
    night: Pair | None = None
    sound: Annotated[str, Meta(pattern=r"^(?!.*(-{6}|\.{6}))[-.]*\Z")] = ""
    repeated: bool = False

    @property
    def is_told_by_its_lamps(self) -> bool:
        return bool(self.lamps) and not (self.look or self.night)

    @property
    def blasts(self) -> Msg:
        runs = [
            msg("lookup.long" if mark == "-" else "lookup.short", count=_count(len(list(run))))
            for mark, run in groupby(self.sound)
        ]
        if self.repeated:
            return msg("lookup.repeated", blasts=msg("lookup.only-short") if self.sound == "." else _joined(runs))
        return msg("lookup.blasts", blasts=_joined(runs))

    def looks(self) -> Iterator[Look]:
        if self.sound:
            marks = " ".join(self.sound.replace("-", "—").replace(".", "·"))
            yield Look(msg("lookup.sound", blasts=self.blasts, marks="   ".join([marks] * (4 if self.repeated else 1))))
        if self.day:
            yield Look(either(self.day), when="day")
        if described := self.night or self.look:
            yield Look(either(described), self.lamps, "night" if self.night else None)
        elif self.lamps:
            yield Look(_in_words(self.lamps), self.lamps, "night" if self.day else None)

    def nicknames(self) -> list[Msg]:
        """What its lamps or blasts are called for short: 双黄, 绿黄灯, 一长三短."""
        if not self.is_told_by_its_lamps:
            return [self.blasts] if self.sound else []
        orders = [self.lamps] if "flashing" in " ".join(self.lamps) else [self.lamps, self.lamps[::-1]]
        short = [_joined([_for_short(lamp, len(list(run))) for lamp, run in groupby(order)]) for order in orders]
        return [_in_words(self.lamps), *short, *(msg("lookup.lit", lamps=each) for each in short)]


class Signal(Struct, frozen=True, forbid_unknown_fields=True):
    article: int
    name: Pair
    shows: tuple[Aspect, ...]
    setting: Pair | None = None
    also: tuple[str, ...] = ()

    @property
    def in_its_setting(self) -> Msg:
        name = either(self.name)
        return msg("lookup.in-setting", name=name, setting=either(self.setting)) if self.setting else name


def load_signals(resources: Resources) -> dict[str, Signal]:
    files = (convert(resources.table(name), dict[str, Signal], str(resources.path(name))) for name in FILES)
    return {key: signal for signals in files for key, signal in signals.items()}


def _count(number: int) -> Msg:
    return msg(f"lookup.count-{number}")


def _joined(parts: list[Msg]) -> Msg:
    return msg("lookup.joined", first=parts[0], rest=_joined(parts[1:])) if parts[1:] else parts[0]


def _for_short(lamp: Lamp, count: int) -> Msg:
    name = msg(f"lookup.nickname-{lamp}")
    return name if count == 1 else msg("lookup.doubled", lamp=name)


def _in_words(lamps: Lamps) -> Msg:
    runs = [(msg(f"lookup.lamp-{lamp}"), len(list(run))) for lamp, run in groupby(lamps)]
    counted = [msg("lookup.two-lamps" if n == 2 else "lookup.lamps", count=_count(n), lamp=lamp) for lamp, n in runs]
    return msg("lookup.listed", items=counted)
