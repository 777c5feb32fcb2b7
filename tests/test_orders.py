"""Reading a dispatcher's order from its words."""

import json
import random
import zipfile

import pytest
from helpers import DAY, at_the_desk, cli, setup_of

from station_tui.orders import reading
from station_tui.orders.files import LARGEST_FILE, text_of_order
from station_tui.orders.phrases import load_phrases, write_out
from station_tui.railway.messages import DeskError

SETUP = setup_of()
CLOSE = "自接令时起，青溪站至南湾站间区间封锁。"


def read(text):
    return reading.read_order(text, SETUP, DAY)


def briefly(effect):
    return " ".join(value if key in ("kind", "for", "about", "section", "line") else f"{key}={value}"
                    for key, value in effect.items()).replace("2026-03-", "")  # fmt: skip


UNDERSTOOD = {
    "因闭塞机故障，自接令时起，青溪站至南湾站间停用基本闭塞法，改用电话闭塞法行车。": ["telephone-block NW"],
    "自21001次列车到西坪站起，青溪站至西坪站间下行线，恢复基本闭塞法行车。": ["basic-block after=21001 XP down"],
    "东岭站至青溪站间上行线因施工，自9时5分起，至10时30分止，区间封锁。": ["close start=02 09:05 until=02 10:30 DL up"],
    "根据青溪站报告，青溪站至南湾站间封锁施工完毕，区间已空闲，自接令时起区间开通。": ["open NW"],
    "准许青溪站开５８１０１次列车，进入青溪站至南湾站间封锁区间12km300m处进行事故救援，返回开58102次列车至青溪站。":
        ["allow closed-section NW train=58101/58102"],
    "自接令时起，青溪站至东岭站间下行线停用基本闭塞法，改用电话闭塞法行车。准许21002次列车在青溪站至东岭站间"
    "利用下行线反方向行车，21002次列车到东岭站后，恢复下行线基本闭塞法行车。":
        ["telephone-block DL down", "allow wrong-line DL down train=21002", "basic-block after=21002 DL down"],
    "准许21001次、K305次列车在青溪站至西坪站间利用上行线反方向运行。":
        ["allow wrong-line XP up train=21001", "allow wrong-line XP up train=K305"],
    "准许青溪站开57009次列车反方向进入青溪站至西坪站间上行线22km0m处卸料。":
        ["allow wrong-line XP up train=57009", "allow stops-in-section XP up train=57009"],
    "青溪站至西坪站间下行线5km至6km处第1列限速45km/h，第2列限速60km/h，其后限速80km/h。":
        ["speed XP down steps=45,60 kmh=80"],
    "准许青溪站至西坪站间下行线电务部门施工，限12时0分施工完毕。": ["allow until=02 12:00 works XP down"],
    "青溪站（含3道）至南湾站间封锁。": ["close NW", "close track=3"],
    "青溪站至南湾站间开通，青溪站至西坪站间下行线封锁。": ["open NW", "close XP down"],
    "第1402号 取消前发第1401号调度命令。": ["revoke of=1401"],
    "青溪站至西坪站间上行线前发第1401号调度命令取消。": ["revoke XP up of=1401"],
    "自接令时起，青溪站Ⅱ道接触网已停电。": ["power-off track=2"],
    "3月3日至4日东岭开K305次停运。": ["train-cancelled train=K305 day=03", "train-cancelled train=K305 day=04"],
    "3月5日加开L316次，青溪站23:58到0:03开。": ["train-added train=L316 day=05 arrive=05 23:58 depart=06 00:03"],
    "3月5日K305次改开0K305次。": ["train-renumbered train=K305 day=05 as=0K305"],
    "3月5日K305次在青溪站由3道改4道。": ["track-changed train=K305 day=05 track=4"],
}  # fmt: skip


@pytest.mark.parametrize("text", UNDERSTOOD)
def test_an_order_in_the_standard_wording(text):
    assert ([briefly(effect) for effect in read(text).effects], read(text).unread) == (UNDERSTOOD[text], [])


@pytest.mark.parametrize(
    "text",
    [
        "请各站注意交接班。",
        "青溪站至南湾站间不得开通。",
        "待施工负责人确认后，青溪站至南湾站间区间开通。",
        "青溪站至南湾站间区间开通，但仅限41001次列车。",
        "青溪站至南湾站间计划10时30分开通。",
        "北原站至林场站间区间开通。",
        "准许南湾站使用故障按钮办理闭塞机复原。",
        "21001次列车在青溪站至西坪站间利用上行线反方向运行。",
        "如遇大雾：1、青溪站至南湾站间限速30km/h；2、东岭站至青溪站间上行线封锁。",
        "3月5日K305次不停运。",
        "自3月5日起K305次停运。",
        "2月30日K305次停运。",
    ],
)
def test_what_is_not_surely_an_order_for_here_is_left_to_the_officer(text):
    assert not read(text).effects
    assert read(text).unread


def test_an_unread_clause_is_named_beside_what_was_understood():
    found = read("第1201号 调度员：调度甲 " + CLOSE + "请通知工区。")
    assert (found.number, found.by, len(found.effects), found.unread) == ("1201", "调度甲", 1, ["请通知工区"])


PLACES = {
    "青溪站至南湾站间": ("NW", None),
    "青溪站至西坪站间下行线": ("XP", "down"),
    "西坪站至青溪站间上行线": ("XP", "up"),
    "东岭站至青溪站间上、下行线": ("DL", None),
    "北原站至林场站间": ("elsewhere", None),
}
BEGINNINGS = {
    "自接令时起，": {},
    "自9时30分起，": {"start": "2026-03-02 09:30"},
    "自21002次列车到青溪站起，": {"after": "21002"},
}
# With one of these, a lifting or a permission is not what the sentence orders.
DOUBTS = ["待工区确认后，{}", "如天气允许，{}", "{}，但须经值班主任同意", "{}，41003次列车除外", "{}，暂不执行"]
DENIALS = ["不得", "不", "禁止", "暂不", "计划", "未"]
RESTRICTING = ("close", "speed", "power-off", "bad-weather")
LIFTING = ("open", "basic-block", "double-line", "power-on", "telephone-block", "single-line")
PERMITTING = ("allow wrong-line", "allow overlength", "allow closed-section", "allow stops-in-section")


def generated_sentence(chance, phrases):
    """Its words, the effect that it orders, and whether a clause or a word takes that away."""
    phrase, place, beginning = chance.choice(phrases), chance.choice(list(PLACES)), chance.choice(list(BEGINNINGS))
    kind, _, allowance = phrase.gives.partition(" ")
    kmh, train = chance.choice([15, 45, 120]), chance.choice(["21001", "K305", "58101"])
    values = {"kmh": f"{kmh}km/h", "km": "5km100m", "places": place}
    core = write_out(phrase.text, values, chance.choice)
    truth = {"kind": kind, "section": PLACES[place][0], **BEGINNINGS[beginning]}
    truth |= {"line": PLACES[place][1]} if PLACES[place][1] and kind != "double-line" else {}
    truth |= {"kmh": str(kmh)} if kind == "speed" else {"for": allowance, "train": train} if allowance else {}
    denial = chance.choice(DENIALS) * (chance.random() < 0.15)
    where = place * (place not in core)
    body = f"{denial}准许{train}次列车{'在' * bool(where)}{where}{core}" if allowance else f"{where}{denial}{core}"
    doubt = chance.choice(DOUBTS) if chance.random() < 0.25 else "{}"
    cause = chance.choice(["", "因线路故障，", "根据青溪站报告，", "因封锁施工完毕，", "因开通后晃车，"])
    is_void = denial or PLACES[place][0] == "elsewhere" or (doubt != "{}" and kind not in RESTRICTING)
    return cause + doubt.format(beginning + body) + "。", None if is_void else truth, bool(denial or doubt != "{}")


def misread_orders(count, seed=0):
    """Also yields None for each that was read in full, so that reading nothing cannot pass."""
    chance, kinds = random.Random(seed), (*RESTRICTING, *LIFTING, *PERMITTING)
    phrases = [each for each in load_phrases(SETUP.resources) if each.gives in kinds and "{nth}" not in each.text]
    for _ in range(count):
        texts, truths, doubts = zip(
            *(generated_sentence(chance, phrases) for _ in range(chance.randint(1, 3))), strict=True
        )
        found = read("".join(texts))
        is_lost = any(doubts) or any(truth not in found.effects for truth in truths)
        if any(effect not in truths for effect in found.effects) or (is_lost and not found.unread):
            yield "".join(texts), found.effects
        elif not is_lost:
            yield None


def test_what_is_offered_is_exactly_what_a_sentence_orders_and_the_rest_is_named():
    results = list(misread_orders(400))
    assert not any(results), next(filter(None, results))
    assert len(results) > 80


def test_a_reader_that_passed_over_conditions_would_be_caught(monkeypatch):
    never = reading.re.compile("(?!)")
    monkeypatch.setattr(reading, "_LIMIT", never)
    monkeypatch.setattr(reading, "_CONDITION", never)
    assert any(misread_orders(400))


def document(path, runs):
    space = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("word/document.xml", f"<w:document {space}><w:body><w:p>{runs}</w:p></w:body></w:document>")
    return path


@pytest.mark.parametrize("saved_as", ["utf-8-sig", "gb18030", "utf-16", "docx"])
def test_read_order_shows_a_file_and_records_nothing(tmp_path, saved_as):
    path = tmp_path / "命令"
    if saved_as == "docx":
        struck = "<w:r><w:rPr><w:strike/></w:rPr><w:t>开通</w:t></w:r>"
        document(path, f"<w:r><w:t>{CLOSE[:-3]}</w:t></w:r>{struck}<w:r><w:t>封锁。另行通知。</w:t></w:r>")
    else:
        path.write_bytes((CLOSE + "另行通知。").encode(saved_as))
    reply = json.loads(cli("read-order", path, "--json", data=tmp_path / "data").stdout)
    assert (reply["effects"], reply["unread"]) == ([{"kind": "close", "section": "NW"}], ["另行通知"])
    assert not list(tmp_path.glob("data/journal/*"))


def test_files_that_are_too_much_or_no_document(tmp_path):
    swollen = document(tmp_path / "big.docx", " " * LARGEST_FILE).read_bytes()
    for data, error in (
        (swollen, "file-too-large"),
        (swollen[:200], "bad-document"),
        (b"\xd0\xcf\x11\xe0", "bad-document"),
    ):
        with pytest.raises(DeskError, match=error):
            text_of_order(data, "命令")
    with pytest.raises(DeskError, match="order-too-long"):
        read(CLOSE * 500)


def test_a_pasted_order_is_shown_first_and_then_confirmed_part_by_part(bench):
    text = "自接令时起，青溪站至东岭站间下行线改用电话闭塞法行车。\n准许21002次列车利用下行线反方向行车。请通知工区。"

    @at_the_desk(bench)
    async def _(officer):
        await officer.type(text)
        assert (await officer.look()).count("请通知工区") == 2
        await officer.press("enter")
        await officer.type("1201")
        await officer.type("调度甲")
        assert not bench.desk.state.orders
        await officer.press("space", "enter", "space")

    orders = [held.order for held in bench.desk.state.orders.values()]
    assert [(o.number, o.kind, o.train, o.places) for o in orders] == [
        ("1201", "telephone-block", None, ("DL:down",)),
        ("1201", "allow", "21002", ("DL:down",)),
    ]


def test_a_passenger_order_from_a_file_changes_the_day_plan(bench, tmp_path):
    bench.do("plan K305 arrive=10:00 depart=10:03 track=3 from=DL to=XP")
    (tmp_path / "令.txt").write_text("第7号 调度员：调度甲 3月2日K305次在青溪站改4道接发。", encoding="gb18030")

    @at_the_desk(bench)
    async def _(officer):
        await officer.type(f"read-order {tmp_path}/令.txt")
        await officer.idle()
        await officer.press("enter", "enter", "space")

    assert [(call.track, call.note) for call in bench.desk.state.plan.values()] == [(4, "令7")]
