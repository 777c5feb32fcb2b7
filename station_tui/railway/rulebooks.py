"""How the rulebooks differ, as data. Shared rules are written with the conventional article numbers."""

from datetime import time, timedelta
from typing import Literal

from msgspec import Struct

from station_tui.railway.articles import Article, HighSpeed, Metro
from station_tui.railway.terms import FaultKind, Guide
from station_tui.railway.trains import PASSENGER_CLASSES, TrainClass

RulebookName = Literal["conventional", "high-speed", "metro"]
_MINUTE = timedelta(minutes=1)


class Rulebook(Struct, frozen=True, kw_only=True):
    name: RulebookName
    verbs_off: dict[str, Article | None]  # each with the article that rules it out
    articles: dict[int, Article] = {}  # by conventional article; one that is not listed stands as it is
    guides_in: tuple[Guide, ...] = (Guide.CALLING_ON, Guide.HAND, Guide.PILOT)
    tickets_and_permits: bool = True  # or orders alone
    spoken_orders: bool = False
    loose_shunting: bool = True
    spoken_plans: bool = True
    order_day_ends: time | None = None  # None: with the books' day
    electric_classes: tuple[TrainClass, ...] = (TrainClass.EMU,)
    chief_for_wrong_line: bool = True
    overrun_guards_every_train: bool = False  # or only passenger trains
    await_the_maintainer: tuple[FaultKind, ...] = (FaultKind.DISASTER_ALARM,)  # these stop trains until signed for
    train_control: bool = False  # EMUs run under their on-board equipment, and some trains must run alone
    works_window: bool = False  # all works shut their place and slow the next line; the first train after is special
    works_notice: timedelta = 40 * _MINUTE
    works_warning: timedelta = 10 * _MINUTE
    night_works: bool = False  # they end before the service starts
    closes_beyond_wrong_way: bool = False
    rescue_at_the_platform: bool = False
    on_time_minutes: int | None = None  # None: by the passenger and freight rules
    number_table: str = "config/train-numbers.toml"
    checklists: str = "config/checklists.toml"

    def has_counterpart(self, conventional_article: int) -> bool:
        return self.name == "conventional" or conventional_article in self.articles

    def cite(self, article: Article | str | None) -> str | None:
        """Data files give an article as text."""
        if isinstance(article, str):
            return self.cite(int(article)) if article.isdecimal() else article.lstrip("HM")
        if isinstance(article, int):
            return str(self.articles.get(article, article))
        return str(article) if article else None


_CONVENTIONAL = Rulebook(name="conventional", verbs_off={"control": None, "ctc": None, "service-check": None})

# Each with the conventional articles that it stands for.
_HIGH_SPEED_ARTICLES = {
    61: (65,), 213: (229,), 214: (230,), 267: (231,), 269: (234,), 271: (232,), 272: (233,), 278: (310,), 279: (311,),
    280: (312,), 281: (314, 315), 282: (317, 319, 320), 283: (321, 322, 323), 284: (362,), 285: (350, 360),
    286: (351,), 288: (353,), 289: (354,), 290: (355,), 292: (357,), 293: (358,), 294: (359,),
    316: (293, 294, 295, 303), 317: (285,), 318: (288, 289),
    321: (300, 301, 302), 322: (305, 356), 323: (306,), 325: (379, 380, 381, 385, 398, 399, 400, 402), 333: (382,),
    338: (403,), 330: (387,), 340: (404, 407), 357: (338,), 372: (364,), 373: (365,), 376: (316,),
    384: (324, 325, 326, 327, 328, 329), 411: (235,), 414: (366,), 415: (367,), 417: (372,), 418: (373,),
    419: (369,), 439: (374,), 440: (375,), 295: (363,), 348: (339,), 410: (371,), 434: (370,), 441: (377,),
    239: (248,), 240: (249,), 241: (250, 251), 242: (257, 259), 243: (258,), 244: (252, 253), 248: (254,), 255: (271,),
    257: (274,), 259: (277, 278), 260: (260, 261, 262), 261: (263,),
}  # fmt: skip

_HIGH_SPEED = Rulebook(
    name="high-speed",
    articles={old: HighSpeed(own) for own, conventional in _HIGH_SPEED_ARTICLES.items() for old in conventional},
    verbs_off={
        "change-block": 310, "own-order": 232, "notice": 321, "send-notice": 321, "light-vehicle": 398,
        "no-opposing": 315, "service-check": None,
    },
    guides_in=(Guide.CALLING_ON, Guide.ON_ORDER, Guide.PILOT),
    tickets_and_permits=False,
    loose_shunting=False,
    spoken_plans=False,
    overrun_guards_every_train=True,
    await_the_maintainer=(
        FaultKind.DISASTER_ALARM, FaultKind.BLOCK_SIGNAL, FaultKind.TRACK_CIRCUIT, FaultKind.LOST_OCCUPANCY,
        FaultKind.POINTS,
    ),
    train_control=True,
    works_window=True,
    works_notice=60 * _MINUTE,
    checklists="config/checklists-high-speed.toml",
)  # fmt: skip

_METRO = Rulebook(
    name="metro",
    verbs_off={"control": None, "ctc": None},
    articles={
        230: Metro(6, 2), 233: Metro(4, 3), 379: Metro(3, 4), **dict.fromkeys((232, 235, 310, 374), Metro(4, 4)),
    },
    spoken_orders=True,
    order_day_ends=time(0),
    electric_classes=PASSENGER_CLASSES,
    chief_for_wrong_line=False,
    works_warning=30 * _MINUTE,
    night_works=True,
    closes_beyond_wrong_way=True,
    rescue_at_the_platform=True,
    on_time_minutes=2,
    number_table="config/train-numbers-metro.toml",
)  # fmt: skip

RULEBOOKS = {book.name: book for book in (_CONVENTIONAL, _HIGH_SPEED, _METRO)}
