"""How the rulebooks differ, as data. Their few rules of their own are in rules/checks/.

Shared rules are written with the conventional article numbers, and `Rulebook.cite` turns them into the book's own.
An article of another book is written with that book's letter: H283, M4.3.
"""

from datetime import time, timedelta
from typing import Literal

from msgspec import Struct

RulebookName = Literal["conventional", "high-speed", "metro"]
_MINUTE = timedelta(minutes=1)


class Rulebook(Struct, frozen=True, kw_only=True):
    name: RulebookName
    letter: str = ""
    verbs_off: dict[str, str | None]  # each with the article that rules it out
    articles: dict[str, str] = {}  # by conventional article; one that is not listed stands as it is
    rules_off: frozenset[str] = frozenset()
    guides_in: tuple[str, ...] = ("calling-on", "hand", "pilot")
    tickets_and_permits: bool = True  # or orders alone
    spoken_orders: bool = False
    order_day_ends: time | None = None  # None: with the books' day
    electric_classes: tuple[str, ...] = ("emu",)
    chief_for_wrong_line: bool = True
    overrun_guards_every_train: bool = False  # or only passenger trains
    works_notice: timedelta = 40 * _MINUTE
    works_warning: timedelta = 10 * _MINUTE
    night_works: bool = False  # they end before the service starts
    on_time_minutes: int | None = None  # None: by the passenger and freight rules
    number_table: str = "config/train-numbers.toml"
    checklists: str = "config/checklists.toml"

    def cite(self, article: str | None) -> str | None:
        return article and self.articles.get(article, article.removeprefix(self.letter))


def _renumbering(own_then_conventional: str) -> dict[str, str]:
    groups = (group.split(":") for group in own_then_conventional.split())
    return {old: own for own, conventional in groups for old in conventional.split(",")}


_CONVENTIONAL = Rulebook(name="conventional", verbs_off={"control": None})

_HIGH_SPEED = Rulebook(
    name="high-speed",
    letter="H",
    articles=_renumbering(
        "61:65 213:229 214:230 267:231 269:234 271:232 272:233 278:310 279:311 280:312 281:314,315 282:317,319,320 "
        "283:321,322,323 284:362 285:350,360 286:351 288:353 289:354 290:355 292:357 293:358 294:359 316:303 "
        "321:300,301,302 322:356 323:306 325:379,380,381,398,399,400,402 333:382 338:403 340:404 357:338 372:364 "
        "373:365 376:316 384:324,325,326,327,328,329 411:235 414:366 415:367 417:372 418:373 419:369 439:374 440:375"
    ),
    rules_off=frozenset({
        "telephone_block_required", "dispatcher_agrees_on_single_automatic", "special_method", "papers_are_checked",
        "shunt_takes_the_block", "following_a_train", "emu_returns_with_leave", "no_calling_on_at_the_exit",
        "right_to_send_next", "following_interval",
    }),
    verbs_off={
        "change-block": "H278", "own-order": "H271", "notice": "H283", "send-notice": "H283", "light-vehicle": "H325",
    },
    guides_in=("calling-on", "on-order", "pilot"),
    tickets_and_permits=False,
    overrun_guards_every_train=True,
    works_notice=60 * _MINUTE,
    checklists="config/checklists-high-speed.toml",
)  # fmt: skip

# Its text has no articles, so a rule is cited by heading and item: 4.3 is 四、3.
_METRO = Rulebook(
    name="metro",
    letter="M",
    verbs_off={"control": None},
    articles=_renumbering("3.4:379 4.3:233 4.4:232,235,310,374 6.2:230"),
    spoken_orders=True,
    order_day_ends=time(0),
    electric_classes=("emu", "express", "passenger"),
    chief_for_wrong_line=False,
    works_warning=30 * _MINUTE,
    night_works=True,
    on_time_minutes=2,
    number_table="config/train-numbers-metro.toml",
)

RULEBOOKS = {book.name: book for book in (_CONVENTIONAL, _HIGH_SPEED, _METRO)}
