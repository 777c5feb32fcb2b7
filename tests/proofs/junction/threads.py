"""The things that go on at a station, each as a short thread of lines. A search interleaves them in every order.

Steps are parted by `;` and the ways of taking one by `|`. A step that begins with `?` may be left out, so some ways
through a thread are unlawful. `{n}` is the register number that the thread was last given.
"""

from msgspec import Struct

from proofs.junction.ground import OTHER

BY = "by=调度甲"
_ISSUES = "issue {0} | issue {0} first-block=clear record=7 | issue {0} first-block=clear | issue {0} next=theirs"
_EXTENDED = f"order 56 other track={{A}} {BY}; works-extend {{n}} order=56 until=23:30; "


def _sent(train, more=""):
    offers = f"offer {train} to={{S}} consent | offer {train} to={{S}} record=7"
    return f"{offers}; route-out {train} | route-out {train} locked; ?{_ISSUES.format(train)}{more}; depart {train}"


def _out(train, track, first="", more=""):
    return f"place {train} track={track}; {first}{_sent(train, more)}"


def _reached(train):
    return f"reached {train} record=8"


def _in(train, tracks="{A} {B}", how=""):
    ways = [
        f"route-in {train} track={track}{way}" for track in tracks.split() for way in (how, " by=calling-on locked")
    ]
    return f"accept {train} from={{S}}; coming {train}; {' | '.join(ways)}"


def _allow(number, what, train, where="section={S}"):
    return f"order {number} allow for={what} train={train} {where} {BY}"


def _works(where, order, meanwhile=""):
    request = f"works-request {where} unit=工务 lead=工长甲 until=23:00"
    start = f"works-start {{n}} order={order.split()[0]}"
    return f"{request}; order {order} {BY}; {start}; {meanwhile}works-end {{n}} by=甲"


def _mended(fault, between=""):
    return f"fault {fault}; {between}repaired {{n}} by=甲"


ORDINARY = {
    "out": f"{_out('{P}', '{A}', more=' | relay {P} order=31')}; {_reached('{P}')}",
    "in": f"{_in('{Q}')}; arrive {{Q}}",
}

SHARED = {
    "second-out": f"{_out('21003', '{C}')}; {_reached('21003')}",
    "second-in": f"{_in('21004', '{A}')}; arrive 21004",
    "through": "accept 21005 from={X}; coming 21005; offer 21005 to={S} consent | offer 21005 to={S} record=7; "
    f"route-through 21005 track=1; ?{_ISSUES.format('21005')}; pass 21005; {_reached('21005')}",
    "other-way": "place K306 track=2; offer K306 to={X} consent; route-out K306; depart K306",
    "sets-back": f"{_out('21007', '{C}')}; ?train 21007 returns; return 21007 as=21008; "
    "route-in 21008 track={C} by=calling-on; arrive 21008",
    "stops-going": f"{_out('21009', '{C}')}; stopped 21009 fouls; ?resumed 21009; "
    f"{_reached('21009')} | reached 21009 incomplete",
    "stops-coming": "accept 21010 from={S}; ?coming 21010; stopped 21010 fouls; ?cancel 21010; "
    "route-in 21010 track={C}; arrive 21010 incomplete; ?arrive 21010 | resumed 21010; clear section={S}",
    "rescue": f"order 11 close section={{S}} {BY}; {_allow(12, 'closed-section', '{R}')}; {_out('{R}', '{D}')}; "
    "return {R}; route-in {R} track={D} by=calling-on; arrive {R} | arrive {R} with=21009 | arrive {R} with=21010",
    "works-train": f"order 13 close section={{S}} {BY}; {_allow(14, 'closed-section', '{W}')} | "
    f"{_allow(14, 'closed-section', '{W}', 'track={C}')}; ?order 15 open section={{S}} {BY}; "
    f"?order 16 close section={{S}} {BY}; {_out('{W}', '{D}')}",
    "closure": f"order 17 close section={{S}} {BY}; order 18 open section={{S}} {BY} | "
    f"order 18 revoke of=17 train=21099 {BY} | order 18 revoke of=17 {BY}",
    "letter": f"letter 71 close section={{S}}; sign 71 | decline-order 71 reason=误; order 72 open section={{S}} {BY}",
    "closure-after": f"order 19 close section={{S}} after={{P}} {BY} | order 19 close section={{S}} after=21005 {BY}"
    f" | order 19 close section={{X}} after=21005 {BY}; accept 21011 from={{X}}",
    "telephone-block": f"?fault block section={{S}}; order 21 telephone-block section={{S}} {BY} | "
    f"order 21 telephone-block section={{S}} after=21007 {BY}; ?repaired {{n}} by=甲; "
    f"order 22 basic-block section={{S}} {BY}",
    "damage": _mended(
        "permanent-way section={S}",
        f"?order 33 speed section={{S}} kmh=25 {BY} | order 33 speed section={{S}} kmh=25 train=21099 {BY} | "
        f"order 33 speed section={{S}} kmh=25 start=11:00 {BY}; ",
    ),
    "damage-here": _mended("permanent-way end={E} | fault permanent-way | fault permanent-way track={A}"),
    "slow-train": f"order 32 speed train=21013 kmh=45 {BY} | order 32 speed train=21013 kmh=45 until=18:00 {BY}; "
    f"place 21013 track={{C}}; renumber 21013 as=21015; {_sent('21015')}",
    "speed": f"order 31 speed section={{S}} kmh=45 {BY}; train {{P}} radio-failed | fault recorder",
    "exit-signal": _mended("exit-signal track={A}", "?restrict {n} by=甲 text=停用 out-of-use; "),
    "home-signal": _mended("home-signal end={E} | fault receiving-route-signal end={E}"),
    "block-signal": _mended("block-signal section={S}", "?restrict {n} by=甲 text=站间; "),
    "out-of-use": _mended("other track={A} | fault other section={S}", "restrict {n} by=甲 text=停用 out-of-use; "),
    "power": f"train {{P}} electric; order 41 power-off section={{S}} {BY}; order 42 power-on section={{S}} {BY}",
    "emu": "place D301 track=2; ?renumber D301 as=55001; offer 55001 to={S} consent | offer D301 to={S} consent",
    "works": _works("section={S} ballast", "51 close section={S}") + f"; order 52 open section={{S}} {BY}",
    "works-on-leave": _works("section={S} item=permanent-way", "53 allow for=works section={S}"),
    "works-behind": _works("section={S}{O}", "54 close section={S}{O} after={P}"),
    "works-on-a-track": _works("track={A}", "55 close track={A}", _EXTENDED),
    "shunting": "shunt-start end={E}; shunt-stop end={E}",
    "skid": "skid 4 track={A}; skid-off 4",
    "stabled": "stable track={A} consent secured=闸; clear track={A}",
    "led-in": "accept 51002 from={S}; coming 51002; route-in 51002 track={A} by=pilot stop-outside; arrive 51002",
    "weak-train": "train {Q} monitor-failed | train {P} monitor-failed",
    "overhang": "accept 21017 from={X}; coming 21017; route-in 21017 track=1; arrive 21017; train 21017 length=1100",
    "fog": "weather fog; weather clear",
    "booked": "plan T109 arrive=08:50 from={S} to={X} through; accept T109 from={S}; route-in T109 track={A}",
    "diverted": "plan 21019 depart=08:00 to={X}; place 21019 track={C}; ?plan 21019 to={S}; "
    f"?{_allow(61, 'diversion', '21019')}; offer 21019 to={{S}} consent",
    "engine": "place 51003 track={C}; train 51003 cars=3 | consist 51003 attached=3; "
    f"?{_allow(62, 'engine-with-cars', '51003')}; offer 51003 to={{S}} consent",
    "moved": "place 21021 track={C}; move 21021 track={A} end={E} | move 21021 track={A} end={E} couple; "
    "shunt-stop end={E}; ?join 21021 with={P}",
    "split": "split {P} as=21023 end={E}; ?offer 21023 to={S} consent; route-out 21023; depart 21023",
    "detached": "detach {P} end={E} cars=2 secured=闸 consent; clear track={A}",
    "attached": "place 21035 track={A}; train 21035 cars=5; detach 21035 end={E} cars=2 secured=闸 consent; "
    "?attach 21035 cars=1 | attach 21035; ?shunt-plan moves={A}+1,{C}-1 end={E} engine=1 consent; shunt-done {n}",
    "plan": "stable track={A} cars=4 consent secured=闸; shunt-plan moves={A}+4,{C}-4 end={E} engine=1 consent | "
    "shunt-plan moves={A}+5,{C}-5 end={E} engine=1 consent | shunt-plan moves={A}+1,{C}-1 end={F} engine=1 electric "
    "consent; ?shunt-stop end={E}; ?shunt-start end={E} | shunt-change {n} done=1 moves={D}-4 consent reason=待卸; "
    "shunt-done {n} | shunt-done {n} done=0",
    "pick-up": "train {P} cars=6; shunt-plan moves={A}+3,{C}-1,{A}-2 end={E} train={P} consent; ?shunt-stop end={E}; "
    "shunt-done {n}",
    "listed": "formation {P} list=C70*5 engines=DF4B | formation {P} list=C70*90 engines=DF4B; "
    "?formation {P} list=C70*6",
    "emergency": "emergency fire section={S}{O} | emergency runaway section={S} | emergency person-hurt track={A} | "
    "emergency obstruction; all-clear {n} by=甲",
    "defect": "defect {P} load | defect {P} no-tail | defect {Q} hot-box | defect {Q} no-tail; all-clear {n} by=甲",
    "runs-on": "accept 21033 from={X}; coming 21033; route-in 21033 track={C}; arrive 21033; defect 21033 hot-box; "
    "?renumber 21033 as=21035; ?all-clear {n} by=甲; offer 21033 to={S} consent | offer 21035 to={S} consent",
    "engine-change": "engine-off {P} secured=闸; engine-on {P} | engine-on {P} electric",
}

WITH_PAPERS = {
    "phones": "phones down; ?notice from={S} | send-notice to={S}; ?wait; phones up",
    "announcing": "phones down; "
    f"{_out('21025', '{C}', more=' | issue 21025 next={P}@08:05 | issue 21025 next={P}@08:45')}"
    "; ?reached 21025; wait",
    "working-in-section": f"order 63 close section={{S}} {BY}; {_allow(64, 'closed-section', '21027')}; "
    "train 21027 stops-in-section; place 21027 track={C}; offer 21027 to={S}",
    "banker": f"order 65 telephone-block section={{S}} {BY}; ?train 21029 banker-returns; "
    f"{_allow(66, 'banker-returns', '21029')}; {_out('21029', '{C}')}; ?train 21029 banker-returns; "
    f"{_reached('21029')}; ?banker-back 21029",
    "shunt-out": f"?order 67 telephone-block section={{S}} {BY}; shunt-out section={{S}} record=3 | "
    "shunt-out section={S} first-block=clear | shunt-out section={S} follow consent record=3; shunt-back section={S}",
    "their-shunt": f"?order 68 telephone-block section={{S}} {BY}; accept-shunt section={{S}} | "
    "accept-shunt section={S} follow; shunt-back section={S} record=4",
    "light-vehicle": f"?order 69 close section={{S}} {BY}; light-vehicle section={{S}} until=12:00 lead=甲 | "
    "light-vehicle section={S} until=12:00 lead=甲 trolley; vehicle-off section={S}",
    "no-dispatcher": "dispatcher down; change-block telephone-block section={S} record=5 | "
    "own-order {R} section={S} text=救援; place {R} track={D}; offer {R} to={S} | offer {R} to={S} record=7",
    "button": f"order 70 allow for=fault-reset section={{S}} {BY}; button fault-reset section={{S}} order=70 counter=9",
}

DOUBLE = {
    "single-line": f"order 71 single-line section={{S}} line={{F}} {BY}; order 72 double-line section={{S}} {BY}",
    "wrong-line": f"{_allow(73, 'wrong-line', '21031')}; place 21031 track={{C}}; offer 21031 to={{S}} line={{F}} | "
    "offer 21031 to={S} line={F} record=7; route-out 21031; ?issue 21031; depart 21031",
    "wrong-line-in": f"{_allow(74, 'wrong-line', '21032')}; ?order 75 close section={{X}} line={{E}} {BY}; "
    "accept 21032 from={S} line={E}; ?no-opposing 21032; coming 21032",
}

HIGH_SPEED = {
    "on-an-order": "fault exit-signal track={C} | order 81 telephone-block section={S} " + f"{BY}; "
    "place D103 track={C}; offer D103 to={S} | offer D103 to={S} record=7; route-out D103; "
    f"{_allow(82, 'enter-section', 'D103')}; issue D103; ?withdraw D103; ?issue D103; depart D103",
    "red-band": _mended(
        "track-circuit track={A} | fault track-circuit section={S} | fault lost-occupancy section={S} end={E} | "
        "fault disaster-alarm section={S}",
        "?restrict {n} by=甲 text=放行; ",
    ),
    "signal-works": _works("section={S}{O} item=track-circuit", "83 allow for=works section={S}"),
    "repairs": f"?order 84 speed section={{S}} line={{F}} kmh=160 {BY}; "
    + _works("section={S}{O}", "85 close section={S}{O}"),
    "unequipped": "train {W} monitor-failed",
    "central": f"control central {BY}; ?ctc G201 from={{S}}; ?ctc G201 track=1; ?ctc G201 to={{X}}; "
    f"control local reason=故障 chief {BY}",
    "shunt-out": f"order 86 allow for=shunt-out section={{S}} {BY}; shunt-out section={{S}} first-block=clear; "
    "shunt-back section={S}",
}

METRO = {
    "engineering": f"place 501 track={{C}}; ?order 87 other train=501 {BY}; {_sent('501')}",
    "detrain": f"{_allow(88, 'detrain', '{P}')}; detrain {{P}}",
    "checked": "service-check by=值班甲",
    "platform-rescue": f"order 89 close track={{A}} {BY}; {_allow(90, 'closed-section', '602', 'track={A}')}; "
    "accept 602 from={X}; coming 602; route-in 602 track={A} by=pilot stop-outside; arrive 602",
}

# Any of these may be typed at any moment, about any train that is known.
SLIPS = (
    "cancel {0}", "cancel {0} route", "withdraw {0}", "release {0}", "renumber {0} as=21097", "arrive {0}",
    "resumed {0}", "banker-back {0} record=9", "return {0} record=9", "train {0} not=returns,banker-returns",
)  # fmt: skip


class Scene(Struct, frozen=True):
    """A station, the section on which the threads meet, and the names that they use there."""

    station: str
    section: str
    end: str
    beyond: str
    double: bool = False
    rulebook: str = "conventional"
    tracks: tuple[int, ...] = (3, 4, 5, 2)
    opening: tuple[str, ...] = ()
    night: bool = False

    @property
    def name(self):
        return f"{self.station}-{self.section}" + "-night" * self.night + "-full" * (len(self.opening) > 1)

    @property
    def threads(self):
        own = {"conventional": WITH_PAPERS, "high-speed": HIGH_SPEED, "metro": WITH_PAPERS | METRO}[self.rulebook]
        numbers = {"conventional": "21001 21002 58101 57001", "high-speed": "G101 G102 58101 57001"}
        names = dict(zip("PQRW", numbers.get(self.rulebook, "0101 0102 601 503").split(), strict=True))
        names |= dict(zip("ABCD", self.tracks, strict=True)) | {"S": self.section, "X": self.beyond, "n": "{n}"}
        names |= {"E": self.end, "F": OTHER[self.end], "O": f" line={self.end}" * self.double}
        chosen = ORDINARY | SHARED | own | (DOUBLE if self.double else {})
        return {name: _steps(text.format(**names)) for name, text in chosen.items()}


def _steps(text):
    """Each step as whether it may be left out, and its ways."""
    return tuple((step.startswith("?"), tuple(step.lstrip("?").split(" | "))) for step in text.split("; "))


_LOCAL = (f"control local reason=故障 chief {BY}",)
_FULL = tuple(f"stable track={track} consent secured=闸" for track in (4, 5, 6))
_FULL += ("place 21091 track=1", "place 21093 track=2")
SCENES = (
    Scene("qingxi", "NW", "down", "DL"),
    Scene("qingxi", "XP", "down", "DL", double=True),
    Scene("qingxi", "NW", "down", "DL", opening=_FULL),
    Scene("beiyuan", "LK", "up", "SM", tracks=(3, 2, 4, 1)),
    Scene("beiyuan", "SM", "down", "LK", double=True, tracks=(3, 2, 4, 1)),
    Scene("yunling", "SM", "down", "SK", True, "high-speed", (3, 4, 4, 2), _LOCAL),
    Scene("yunling", "SK", "up", "SM", True, "high-speed", (3, 4, 4, 2), _LOCAL, night=True),
    Scene("huxin", "XY", "down", "DS", True, "metro", (3, 1, 2, 1)),
)
