"""A wrong clock is doubted, lifts nothing, and is settled by one line."""

from datetime import timedelta

import pytest
from helpers import DAY, Pair, at_the_desk, keys_of, moment

from station_tui.store.verify import verify
from station_tui.working.clock import Doubt

SPEED = "order 1401 speed section=XP line=down kmh=45 until=18:00 by=调度甲"
A_RECORD = "accept 41002 NW\ncancel 41002 record=5"
TELEPHONE_BLOCK = "order 1 telephone-block NW by=调度甲"


def start_at(bench, now):
    bench.now = moment(now)
    bench.restart()


def in_force(bench):
    return [held.order.number for held in bench.desk.view().state.orders.values()]


def day_files(bench):
    return sorted(path.stem for path in (bench.data / "journal").iterdir())


def give_a_record(bench):
    number = bench.do("accept 41002 NW").record
    bench.do("cancel 41002 record=5")
    return number


class Ticks:
    """The monotonic clock, for a desk whose clock the test moves."""

    def __init__(self, bench):
        self.seconds, self.bench = 0.0, bench
        desk = bench.desk
        desk.time.__init__(lambda: bench.now, lambda: desk.books.ledger.clock, lambda: self.seconds)

    def really_wait(self, **span):
        self.seconds += timedelta(**span).total_seconds()
        self.bench.wait(**span)


@pytest.mark.parametrize("wrong", ["2027-03-02 08:10", "2026-03-05 08:10", "2000-01-01 00:00", "2026-03-01 08:10"])
def test_a_wrong_clock_at_the_start_ends_no_order_and_repeats_no_number(bench, wrong):
    bench.do(f"{SPEED}\n{TELEPHONE_BLOCK}")
    first = give_a_record(bench)
    start_at(bench, wrong)
    assert "clock-in-doubt" in keys_of(bench.do("weather fog").cautions)
    second = give_a_record(bench)
    start_at(bench, "2026-03-02 08:20")
    assert "clock-in-doubt" not in keys_of(bench.do("weather clear").cautions)
    assert [first, second, give_a_record(bench)] == [1, 2, 3]
    assert "1401" in in_force(bench)
    assert day_files(bench) == ["2026-03-02"]
    assert len([row for row in bench.rows("records") if row["side"] == ["us"]]) == 3
    assert verify(bench.desk.folder).damage == []


def test_an_order_does_end_by_a_clock_that_is_not_in_doubt(bench):
    bench.do(SPEED)
    start_at(bench, "2026-03-02 18:01")
    assert (bench.do("place 41001 3").cautions, in_force(bench)) == ([], [])


def test_a_reset_clock_skips_no_timed_closure(bench):
    bench.do("order 1301 close section=XP line=down start=08:05 by=调度甲\nplace 21001 3")
    start_at(bench, "2000-01-01 00:00")
    assert [refusal.article for refusal in bench.desk.submit("offer 21001 XP").refusals] == ["379"]
    assert keys_of(bench.desk.submit("clock").refusals) == ["clock-cannot-be"]


def test_a_jump_under_an_open_desk_is_not_followed(bench):
    bench.do(SPEED)
    ticks = Ticks(bench)
    bench.wait(hours=11)
    ticks.really_wait(minutes=5)
    outcome = bench.do("weather fog")
    assert (outcome.entry.at, outcome.entry.doubted.kind) == (moment("2026-03-02 08:05"), Doubt.JUMPED)
    assert in_force(bench) == ["1401"]
    bench.wait(hours=-11)
    assert "clock-in-doubt" not in keys_of(bench.do("weather clear").cautions)


def test_entries_keep_their_times_when_a_clock_that_was_put_back_catches_up(bench):
    bench.now = moment("2026-03-02 07:30")
    bench.restart()
    ticks = Ticks(bench)
    bench.do("place 41001 3")
    ticks.really_wait(hours=1)
    assert "clock-in-doubt" not in keys_of(bench.do("place 41003 4").cautions)
    assert bench.desk.state.find("41001").last_step == moment("2026-03-02 07:30")


def test_the_officer_gives_the_time_and_the_entries_are_repaired(bench):
    bench.do(SPEED)
    start_at(bench, "2027-03-02 08:10")
    bench.do("place 41001 3")
    bench.wait(minutes=5)
    assert "clock-settled" in keys_of(bench.do("clock 2026-03-02 08:15").cautions)
    assert bench.desk.state.find("41001").last_step == moment("2026-03-02 08:10")
    bench.restart()  # the PC is still wrong
    outcome = bench.do("release 41001")
    assert (outcome.entry.at, outcome.cautions, in_force(bench)) == (moment("2026-03-02 08:15"), [], ["1401"])
    assert bench.rows("journal", DAY.replace(year=2027)) == []


def test_a_station_that_was_off_for_a_month_opens_with_one_word(bench):
    bench.do(SPEED)
    start_at(bench, "2026-04-02 08:00")
    assert in_force(bench) == ["1401"]
    bench.do("clock")
    assert (bench.do("place 41001 3").cautions, in_force(bench)) == ([], [])
    assert day_files(bench) == ["2026-03-02", "2026-04-02"]


@pytest.mark.parametrize("limit", ["kmh=45", "steps=45,60"])
def test_a_wrong_clock_that_was_confirmed_can_still_be_put_right(bench, limit):
    bench.do(SPEED.replace("kmh=45", limit))
    start_at(bench, "2027-03-02 08:10")
    bench.do("clock\nweather fog")
    assert in_force(bench) == []
    start_at(bench, "2026-03-02 08:20")
    bench.do("clock")
    assert in_force(bench) == ["1401"]
    files = len(day_files(bench))
    bench.wait(days=1)
    bench.do("weather clear")
    assert len(day_files(bench)) == files + 1


def test_a_train_waits_for_the_clock_when_its_order_cannot_be_told(bench):
    bench.do("place 21001 3")
    start_at(bench, "2026-03-02 06:00")
    assert keys_of(bench.desk.submit("offer 21001 XP").refusals) == ["clock-first"]
    bench.do("clock 08:05\noffer 21001 XP")


def test_a_neighbours_wrong_clock_freezes_no_view(tmp_path):
    with Pair(tmp_path) as pair:
        start_at(pair.qx, "2027-03-02 08:00")
        pair.qx.do("weather fog")
        pair.sync(pair.qx)
        pair.sync(pair.nw)
        start_at(pair.qx, "2026-03-02 08:00")
        pair.wait(minutes=5)
        pair.qx.do("weather clear")
        pair.sync(pair.qx)
        assert pair.sync(pair.nw).received["QX"] > 0
        assert pair.nw.desk.neighbours.clocks() == [moment("2026-03-02 08:05")]


@pytest.mark.parametrize(
    ("theirs", "doubt"),
    [(["09:00", "09:01"], Doubt.NEIGHBOURS), (["09:00", "08:00"], None), (["09:00"], None), (["05:00", "05:00"], None)],
)
def test_only_most_neighbours_together_put_our_clock_in_doubt(bench, theirs, doubt):
    bench.desk.time.hear([moment(f"2026-03-02 {each}") for each in theirs])
    assert bench.desk.time.doubt == doubt


def test_a_neighbour_vouches_for_a_long_silence(bench):
    start_at(bench, "2026-04-02 08:00")
    bench.desk.time.hear([moment("2026-04-02 07:59")])
    assert "clock-in-doubt" not in keys_of(bench.do("weather fog").cautions)


@pytest.mark.parametrize(("language", "alarm", "line"), [("en", "in doubt", "clock"), ("zh", "时钟存疑", "对表")])
def test_the_alarm_stays_until_the_clock_is_settled(bench, language, alarm, line):
    start_at(bench, "2026-04-02 08:00")

    @at_the_desk(bench, language)
    async def _(officer):
        assert alarm in await officer.look()
        await officer.type(line)
        assert alarm not in await officer.look()


def lifted_by_a_wrong_clock(bench, lines):
    """The clock is a day ahead, which nothing can show, and is then set right."""
    bench.do(lines)
    before = in_force(bench)
    start_at(bench, "2026-03-03 08:10")
    bench.do("weather fog")
    assert in_force(bench) != before
    start_at(bench, "2026-03-02 08:20")


@pytest.mark.parametrize("settled", [False, True])
@pytest.mark.parametrize(
    ("restriction", "lifting", "asked"),
    [("close", "open", "accept 21002 XP"), ("power-off", "power-on", "accept D302 XP")],
)
def test_what_a_timed_order_lifted_under_a_wrong_clock_is_put_back(bench, restriction, lifting, asked, settled):
    other = "order 3 close NW by=甲"
    lifted_by_a_wrong_clock(bench, f"order 1 {restriction} XP by=甲\norder 2 {lifting} XP start=12:00 by=甲\n{other}")
    bench.do("clock" if settled else "weather clear")
    assert (sorted(in_force(bench)), bench.desk.submit(asked).ok) == (["1", "2", "3"], False)
    bench.do("order 4 open NW by=甲\nclock")
    start_at(bench, "2026-03-02 12:00")
    assert bench.do(asked) and in_force(bench) == []


def test_a_limit_that_a_wrong_clock_ended_is_back_while_the_doubt_lasts(bench):
    lifted_by_a_wrong_clock(bench, SPEED)
    assert in_force(bench) == ["1401"]
    assert b"orders-put-back" not in b"".join(path.read_bytes() for path in (bench.data / "journal").iterdir())
    assert "OrdersPutBack" in [type(event).__name__ for event in bench.do("weather clear").events]


@pytest.mark.parametrize(
    ("wrong", "kind"), [("2027-03-02 08:10", "ahead"), ("2026-03-02 07:00", "behind"), ("2000-01-01 00:00", "reset")]
)
def test_the_journal_names_the_doubt_and_the_warning_explains_it(bench, wrong, kind):
    start_at(bench, wrong)
    warning = bench.do("weather fog").cautions[-1]
    assert f'"doubted":{{"kind":"{kind}"' in (bench.data / "journal/2026-03-02.jsonl").read_text(encoding="utf-8")
    assert wrong in bench.words.say(warning.text)


def test_a_reset_clock_counts_on_from_the_last_entry_that_was_not_ahead(bench):
    for wrong in ("2000-01-01 00:00", "2027-03-02 08:10", "2000-01-01 00:00"):
        start_at(bench, wrong)
        bench.wait(minutes=10)
        at = bench.do("inspection by=电务甲 text=良好").entry.at
    assert at == moment("2026-03-02 08:20")


def test_days_under_a_clock_that_is_ahead_still_get_a_file_each(bench):
    start_at(bench, "2027-03-02 08:10")
    for _ in range(3):
        bench.do("inspection by=电务甲 text=良好")
        bench.wait(days=1)
    assert day_files(bench) == ["2026-03-02", "2026-03-03", "2026-03-04"]


@pytest.mark.parametrize("kind", ["close", "power-off"])
def test_an_order_for_later_holds_a_track_only_while_the_clock_is_in_doubt(bench, kind):
    bench.do(
        f"order 1 {kind} track=3 start=20:00 by=甲\naccept D301 DL\ncoming D301\nroute-in D301 3\ncancel D301 route"
    )
    start_at(bench, "2026-03-02 07:50")
    assert not bench.desk.submit("route-in D301 3").ok
    bench.do("route-in D301 1")
