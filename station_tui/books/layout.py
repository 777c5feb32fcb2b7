"""The columns of each book. Their headings are `column.BOOK.NAME` in the catalogue, with | between levels."""

from msgspec import Struct


class Book(Struct, frozen=True):
    name: str
    widths: dict[str, int]  # by column, in characters
    on_screen: tuple[str, ...]
    paper_mm: tuple[int, int]
    as_cards: bool  # one form to a row, rather than a table
    under_remarks: tuple[str, ...] = ()  # columns that the official form lacks

    @property
    def columns(self) -> list[str]:
        return list(self.widths)


def _widths(text: str) -> dict[str, int]:
    return {name: int(width) for name, _, width in (part.partition(":") for part in text.split())}


def _side(side: str, times: str, cars: str) -> str:
    records = " ".join(f"record_{name}:4" for name in ("block", "arrival", "cancel", "shunt", "shunt_done"))
    columns = f"train:8 {'from' if side == 'in' else 'to'}:6 track:4 {times} {cars} authority:10 {records}"
    return " ".join(f"{side}_{column}" for column in columns.split())


_CARS = "loaded:3 empty:3 idle:3"
_JOURNAL = " ".join((
    "day:10",
    _side("in", "agreed:6 left:6 due:6 actual:6", _CARS),
    _side("out", "agreed:6 due:6 actual:6 reached:6", f"{_CARS} length:4 weight:4"),
    "engine_shunting:5 delay_cause:6 remarks:22 officer:8",
))  # fmt: skip


def _book(
    name: str, widths: str, on_screen: str, paper_mm: tuple[int, int] = (297, 210), as_cards: bool = False
) -> Book:
    extras = ("kind", "validity", "delivery") if name == "orders" else ()
    return Book(name, _widths(widths), tuple(on_screen.split()), paper_mm, as_cards, extras)


BOOKS = {
    book.name: book
    for book in (
        _book(
            "journal", _JOURNAL, paper_mm=(420, 297),
            on_screen="in_train in_from in_track in_actual out_train out_to out_actual out_reached remarks",
        ),
        _book(
            "records", "time:17 number:6 side:8 purpose:16 train:12 place:18 officer:10 seq:6 remarks:30",
            "time number side purpose train place remarks",
        ),
        _book(
            "orders",
            "date:11 time:6 number:6 addressees:12 text:44 repeated_by:8 received_by:8 dispatcher:8 read:12 "
            "kind:10 validity:20 delivery:16 remarks:34",
            "time number kind text delivery", paper_mm=(265, 190),
        ),
        _book(
            "equipment",
            "entry:4 time:17 finding:36 officer:9 told:20 attended:16 restriction:24 repair:26 signed:9 remarks:16",
            "entry time finding told repair",
        ),
        _book(
            "works",
            "entry:4 time:12 plan:7 work:16 extent:16 needed:13 requested_by:10 request_officer:9 order:6 started:12 "
            "until:12 conditions:16 ended_by:12 checked_by:9 end_officer:9 open_order:6 opened:12 remarks:12",
            "entry extent needed order started ended_by opened",
        ),
        _book(
            "handover",
            "time:17 outgoing:10 incoming:10 tracks:30 sections:30 papers:24 orders:30 faults:30 works:30 skids:16 "
            "counters:24 numbers:24 notices:16 acknowledged:20 remarks:20",
            "time outgoing incoming acknowledged remarks", paper_mm=(210, 297), as_cards=True,
        ),
        _book(
            "control",
            "entry:4 reason:36 local_day:7 local_time:7 local_dispatcher:10 local_officer:10 central_day:7 "
            "central_time:7 central_dispatcher:10 central_officer:10 remarks:24",
            "entry reason local_time local_dispatcher central_time central_dispatcher", paper_mm=(265, 190),
        ),
        _book(
            "slips", "time:17 kind:14 serial:10 train:12 to:10 number:8 officer:10 remarks:40",
            "time kind serial train number remarks",
        ),
        _book(
            "shunting",
            "entry:4 time:17 engine:12 train:10 end:6 moves:50 serial:10 ended:6 secured:16 officer:10 remarks:24",
            "entry time engine moves ended remarks",
        ),
        _book(
            "cars",
            "day:11 track:6 train:10 place:5 cars:5 type:8 car_number:10 load:6 cargo:12 destination:12 secured:16 "
            "remarks:40",
            "track train place cars type car_number load destination remarks",
        ),
        _book(
            "incidents",
            "entry:4 time:17 place:20 extent:16 weather:8 text:40 train:20 harm:30 effect:40 cause:30 measures:30 "
            "officer:10 remarks:16 timeline:70",
            "entry time place train text", paper_mm=(210, 297), as_cards=True,
        ),
        _book(
            "plan", "day:11 train:12 origin:10 to:10 arrives:8 departs:8 stop:8 track:6 status:12 remarks:30",
            "train origin to arrives departs stop track status remarks", paper_mm=(210, 297),
        ),
        _book(
            "report", "day:11 shift:8 figure:22 subject:22 value:14 detail:44", "shift figure subject value detail",
        ),
        _book("refused", "time:17 officer:10 command:40 articles:10 reasons:80", "time command articles reasons"),
        _book("entries", "seq:6 time:17 typed:17 officer:10 command:70 remarks:30", "seq time command remarks"),
    )
}  # fmt: skip

# Exported like books, as PDF only.
PICTURE_BOOKS = {name: _book(name, "", "", paper_mm=(420, 297)) for name in ("graph", "occupation")}
