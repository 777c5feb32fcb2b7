from datetime import date

import pytest
from helpers import moment, setup_of
from hypothesis import given
from hypothesis import strategies as st

from station_tui.commands.completion import complete
from station_tui.commands.parser import parse, write
from station_tui.commands.registry import VERBS
from station_tui.commands.station import Duty
from station_tui.commands.values import write_value
from station_tui.commands.vocabulary import CHINESE
from station_tui.railway.messages import DeskError
from station_tui.ui.actions import ACTIONS

STATION = setup_of().station
SAMPLES = {
    "train": "K305", "station": "NW", "track": "3", "number": "7", "numbers": "45,60", "order": "1201@2026-03-02",
    "serial": "G000001", "flag": "yes", "name": '"甲 乙"', "text": '"a \\"b\\" #c=d"', "time": "2026-03-02T10:30",
    "next": "41003@08:22", "date": "2026-03-02", "counts": "3,0,1", "decimal": "68.5", "types": "SS4,DF4B",
    "moves": '"5+4 7-4溜(甲 乙)"', "picks": '"1-2@7 3400011"', "car-list": '"C70*2 60t 备注=[a b]; P64 关门车"',
    "heading": '"engines=HXD3 certificate"',
}  # fmt: skip


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("dd K305", "arrive K305"),
        ("到达k305次", "arrive K305"),
        ("ＡＣＣＥＰＴ　ｋ３０５　ＦＲＯＭ＝东岭站", "accept K305 from=DL"),
        ("ty 21001 dl 上行线", "accept 21001 from=DL line=up"),
        ("接车进路 K305 Ⅱ道 通过 引导手信号", "route-in K305 track=2 through by=hand"),
        ("route-in K305 track = ii  # 正线", "route-in K305 track=2"),
        ("yg 41001 南湾 27号", "offer 41001 to=NW record=27"),
        ("issue 41001 41003@0822", "issue 41001 next=41003@08:22"),
        ("cancel 41001 NW", "cancel 41001 to=NW"),
        ("ml 第1201号 电话闭塞 南湾 调度甲", "order 1201 telephone-block by=调度甲 section=NW"),
        ("调车 上行端", "shunt-start end=up"),
        ("电话 中断", "phones down"),
        ("remark K305 text=“Ⅱ道 ＡＢ”", 'remark K305 text="Ⅱ道 ＡＢ"'),
        ("remark K305 text=it's#1", 'remark K305 text="it\'s#1"'),
        ("place 57002/57003 3", "place 57002/57003 track=3"),
        ("duty 值班甲 pin=1234", "duty 值班甲"),
    ],
)
def test_spellings(typed, plain):
    assert write(parse(typed, STATION)) == plain


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ("arive K305", "unknown-verb-near"),
        ("arrive K305 speed=3", "unknown-key"),
        ("arrive", "missing"),
        ("arrive 列车", "bad-train"),
        ("route-in K305 99", "bad-track"),
        ("route-in K305 track=1 track=2", "twice"),
        ("route-in K305 1 thru", "stray-word"),
        ("offer K305 XP record= consent", "empty-value"),
        ("offer K305 XP record=-1", "bad-number"),
        ("offer K305 XP line=left", "bad-choice"),
        ("order 1 close by=甲", "missing-one-of"),
        ("order 1 single-line XP by=甲", "missing-one-of"),
        ("fault block line=up", "missing-one-of"),
        ('duty "值班甲', "open-quote"),
        ("duty \x1b[31m", "control-character"),
        ("duty " + "甲" * 201, "too-long"),
        ("x" * 30_001, "line-too-long"),
    ],
)
def test_what_cannot_be_read_names_its_cause(typed, error):
    with pytest.raises(DeskError) as caught:
        parse(typed, STATION)
    assert caught.value.message.key == f"error.{error}"


@pytest.mark.parametrize(
    "verb", [verb for verb in VERBS.values() if verb.name != "correct"], ids=lambda verb: verb.name
)
def test_every_verb_reads_back_what_it_writes_in_both_languages(verb):
    values = [f"{f.key.word}={SAMPLES.get(f.key.type) or f.key.choices[-1]}" for f in verb.fields if f.name != "pin"]
    command = parse(" ".join([verb.pinyin, *values]), STATION)
    assert parse(write(command), STATION) == parse(write(command, STATION), STATION) == command


def test_a_word_with_two_senses_gets_the_right_chinese():
    lines = ("phones down", "shunt-start down", "weather clear", "issue K305 clear")
    assert [write(parse(line, STATION), STATION) for line in lines] == [
        "电话 中断", "开始调车 端别=下行", "天气 晴", "填发 K305 第一分区=空闲",
    ]  # fmt: skip


def test_no_two_things_share_a_spelling():
    names = [name for verb in VERBS.values() for name in set(verb.spellings)]
    names += [name for action in ACTIONS.values() for name in (action.name, action.pinyin, action.chinese)]
    assert sorted(names) == sorted(set(names))
    for verb in VERBS.values():
        keys = [name for field in verb.fields for name in set(field.key.spellings)]
        assert sorted(keys) == sorted(set(keys)), verb.name
        assert all(choice in CHINESE for field in verb.fields for choice in field.key.choices)


@given(st.text(st.characters(exclude_categories=("C", "Zl", "Zp")), min_size=1, max_size=40).filter(str.strip))
def test_any_name_survives_quoting(name):
    assert parse(f"duty {write_value(name)}", STATION) == Duty(name)


@given(
    st.lists(
        st.sampled_from([*VERBS, *CHINESE, "K305", "3", "NW", "=", '"', "08:30", "@", " ", " ", " ", "²"]) | st.text()
    )
)
def test_any_line_is_read_or_gets_a_plain_error(parts):
    line = "".join(parts)
    assert all(candidate.line for candidate in complete(line, STATION, {}, chinese=True))
    try:
        command = parse(line, STATION)
    except DeskError as error:
        assert error.message.key.startswith("error.")
    else:
        assert write(command)


@pytest.mark.parametrize(
    ("line", "day", "at"),
    [
        ("23:58 weather fog", None, "2026-03-01 23:58"),
        ("0003 weather fog", None, "2026-03-02 00:03"),
        ("００：０１ weather fog", None, "2026-03-02 00:01"),
        ("8:05 weather fog", date(2026, 2, 1), "2026-02-01 08:05"),
        ("2026/3/1 0805 weather fog", None, "2026-03-01 08:05"),
    ],
)
def test_the_time_of_a_line(bench, line, day, at):
    bench.now = moment("2026-03-02 00:03")
    entry = bench.desk.submit(line, day).entry
    assert (entry.at, entry.typed) == (moment(at), bench.now)


@pytest.mark.parametrize(
    ("line", "chinese", "first"),
    [
        ("arr", False, "arrive "),
        ("0830 dd", True, "0830 到达 "),
        ("arrive k", False, "arrive K305 "),
        ("accept K1 fr", False, "accept K1 from="),
        ("accept K1 from=n", False, "accept K1 from=NW "),
        ("order 1 tel", True, "order 1 电话闭塞 "),
    ],
)
def test_completion(line, chinese, first):
    assert complete(line, STATION, {"train": ["21001", "K305"]}, chinese)[0].line == first
