"""The desk's vocabulary. The values are what officers type and what the journal keeps: add, never rename."""

from enum import StrEnum


class Method(StrEnum):
    """How a line is worked (行车闭塞法), counting a closure and dead telephones as methods."""

    AUTOMATIC = "automatic"
    AUTOMATIC_STATION = "automatic-station"
    SEMI_AUTOMATIC = "semi-automatic"
    TELEPHONE = "telephone"
    WRITTEN = "written"
    INTERVAL = "interval"
    CLOSED = "closed"


BASIC_BLOCKS = (Method.AUTOMATIC, Method.AUTOMATIC_STATION, Method.SEMI_AUTOMATIC)
WITHOUT_PHONES = (Method.WRITTEN, Method.INTERVAL)


class SlipKind(StrEnum):
    PATH_TICKET = "path-ticket"
    PATH_TICKET_COPY = "path-ticket-copy"
    GREEN_PERMIT = "green-permit"
    RED_PERMIT = "red-permit"
    RED_NOTICE = "red-notice"
    ORDER = "order"
    SHUNTING_NOTICE = "shunting-notice"
    LIGHT_VEHICLE_PERMIT = "light-vehicle-permit"
    WRITTEN_NOTICE = "written-notice"
    ROUTE_NOTICE = "route-notice"
    SHUNTING_PLAN = "shunting-plan"


class HoldKind(StrEnum):
    BANKER = "banker"
    REMAINDER = "remainder"
    SHUNT = "shunt"
    FOLLOW = "follow"
    LIGHT_VEHICLE = "light-vehicle"
    STOPPED = "stopped"
    FOULED = "fouled"


# These are given the line on request. The rest are what a train has left there.
ASKED_FOR = (HoldKind.SHUNT, HoldKind.FOLLOW, HoldKind.LIGHT_VEHICLE)


class RecordPurpose(StrEnum):
    BLOCK = "block"
    ARRIVAL = "arrival"
    BANKER = "banker"
    CANCEL = "cancel"
    SHUNT = "shunt"
    SHUNT_DONE = "shunt-done"
    NO_OPPOSING = "no-opposing"
    CHANGE_BLOCK = "change-block"
    LIGHT_VEHICLE = "light-vehicle"


class Flag(StrEnum):
    """What may be noted of a train."""

    ELECTRIC = "electric"
    OVERLENGTH = "overlength"
    OUT_OF_GAUGE = "out-of-gauge"
    RETURNS = "returns"
    BANKER_RETURNS = "banker-returns"
    STOPS_IN_SECTION = "stops-in-section"
    TO_BRANCH = "to-branch"
    RADIO_FAILED = "radio-failed"
    MONITOR_FAILED = "monitor-failed"
    BRAKES_CUT = "brakes-cut"
    HEAD_PAST_SIGNAL = "head-past-signal"
    HEAD_PAST_ROUTE_SIGNAL = "head-past-route-signal"
    ON_CIRCUIT = "on-circuit"
    CONFIRMATION = "confirmation"


class OrderKind(StrEnum):
    TELEPHONE_BLOCK = "telephone-block"
    BASIC_BLOCK = "basic-block"
    SEMI_AUTOMATIC = "semi-automatic"
    CLOSE = "close"
    OPEN = "open"
    SINGLE_LINE = "single-line"
    DOUBLE_LINE = "double-line"
    ALLOW = "allow"
    SPEED = "speed"
    POWER_OFF = "power-off"
    POWER_ON = "power-on"
    BAD_WEATHER = "bad-weather"
    NORMAL_WEATHER = "normal-weather"
    SPECIAL_METHOD = "special-method"
    REVOKE = "revoke"
    OTHER = "other"


BLOCK_CHANGES = (
    OrderKind.TELEPHONE_BLOCK, OrderKind.BASIC_BLOCK, OrderKind.SEMI_AUTOMATIC, OrderKind.SINGLE_LINE,
    OrderKind.DOUBLE_LINE,
)  # fmt: skip


class OrderSource(StrEnum):
    DISPATCHER = "dispatcher"
    OFFICER = "officer"
    RECORD = "record"


class Allowance(StrEnum):
    """What an `allow` order allows."""

    WRONG_LINE = "wrong-line"
    CLOSED_SECTION = "closed-section"
    RETURNS = "returns"
    BANKER_RETURNS = "banker-returns"
    STOPS_IN_SECTION = "stops-in-section"
    TO_BRANCH = "to-branch"
    OVERLENGTH = "overlength"
    OUT_OF_GAUGE = "out-of-gauge"
    HEAD_PAST_SIGNAL = "head-past-signal"
    NON_RECEIVING_TRACK = "non-receiving-track"
    FAULT_RESET = "fault-reset"
    DIRECTION_RESET = "direction-reset"
    WORKS = "works"
    ENTER_SECTION = "enter-section"
    PASS_HOME_SIGNAL = "pass-home-signal"
    PASS_ROUTE_SIGNAL = "pass-route-signal"
    SHUNT_OUT = "shunt-out"
    DIVERSION = "diversion"
    ENGINE_WITH_CARS = "engine-with-cars"
    MODE_CHANGE = "mode-change"
    DETRAIN = "detrain"


class Subject(StrEnum):
    """What an `other` order is about: the rows of 第13表 that neither bar a movement nor allow one."""

    PANTOGRAPHS_DOWN = "pantographs-down"  # row 9
    DOORS_OPEN = "doors-open"  # 11; its limit is a speed order
    CAUTION = "caution"  # 18 to 20
    NO_TAIL_DEVICE = "no-tail-device"  # 21
    ENGINE_SHUNTS = "engine-shunts"  # 25
    NOTICE_CHANGED = "notice-changed"  # 28
    ROOF_ACCESS = "roof-access"  # 30
    SINGLE_PIPE = "single-pipe"  # 31
    TRAIN_CANCELLED = "train-cancelled"  # 17
    TRAIN_ADDED = "train-added"
    TRAIN_RENUMBERED = "train-renumbered"
    TRACK_CHANGED = "track-changed"


OF_THE_PLAN = (Subject.TRAIN_CANCELLED, Subject.TRAIN_ADDED, Subject.TRAIN_RENUMBERED, Subject.TRACK_CHANGED)
# Each driver who runs there is given these, and they stand until they run out or are revoked.
OF_THE_WAY = (Subject.PANTOGRAPHS_DOWN, Subject.CAUTION, Subject.NOTICE_CHANGED)


class FaultKind(StrEnum):
    EXIT_SIGNAL = "exit-signal"
    ROUTE_SIGNAL = "route-signal"
    HOME_SIGNAL = "home-signal"
    RECEIVING_ROUTE_SIGNAL = "receiving-route-signal"
    BLOCK_SIGNAL = "block-signal"
    BLOCK = "block"
    MONITOR = "monitor"
    INTERLOCKING = "interlocking"
    POINTS = "points"
    TRACK_CIRCUIT = "track-circuit"
    PERMANENT_WAY = "permanent-way"
    LOST_OCCUPANCY = "lost-occupancy"
    POOR_SHUNTING = "poor-shunting"
    DISASTER_ALARM = "disaster-alarm"
    RECORDER = "recorder"
    OTHER = "other"


class DangerKind(StrEnum):
    """What is seen wrong with a train, or reported as a danger to the line."""

    TAIL_LAMP = "tail-lamp"
    NO_TAIL = "no-tail"
    LOAD = "load"
    HOT_BOX = "hot-box"
    VEHICLE_FAULT = "vehicle-fault"
    FIRE = "fire"
    FLOOD = "flood"
    RUNAWAY = "runaway"
    OBSTRUCTION = "obstruction"
    OVERHEAD_LINE = "overhead-line"
    PERSON_HURT = "person-hurt"
    OUT_OF_TOUCH = "out-of-touch"


class FaultStep(StrEnum):
    TOLD = "told"
    ATTENDED = "attended"
    RESTRICTED = "restricted"
    REPAIRED = "repaired"


class Guide(StrEnum):
    """How a train passes a signal that is not cleared for it."""

    CALLING_ON = "calling-on"
    HAND = "hand"
    PILOT = "pilot"
    ON_ORDER = "on-order"


class FirstBlock(StrEnum):
    CLEAR = "clear"
    UNKNOWN = "unknown"
    OCCUPIED = "occupied"


class Sky(StrEnum):
    FOG = "fog"
    STORM = "storm"
    CLEAR = "clear"


class Connection(StrEnum):
    DOWN = "down"
    UP = "up"


class Proof(StrEnum):
    """What a train shows of a line by running over all of it after works."""

    ROLLED = "rolled"  # it carried no passengers
    HAULED = "hauled"  # it was no EMU
    CONFIRMED = "confirmed"  # it was the confirmation train
