"""An order's text as its heading, sentences and clauses, each with its place in what was pasted."""

import re
import unicodedata
from collections.abc import Iterator

from msgspec import Struct

_BY = re.compile(r"(?:列车|客运)?调度员(?:姓名)?(?:\s*[:：]\s*([^\s，。；,;]{1,20})|([^\s，。；,;:：]{2,4})[:：])")
_NUMBER = re.compile(
    r"(?:命令号码?\s*[:：]?\s*第?|(?:^|\s)(?:\w{0,6}命令\s*)?第)\s*([A-Za-z]{0,3}\d{1,9})\s*(?:号|(?=\s))"
)
_OTHER_HEADINGS = re.compile(
    r"(?:发令时[间刻]|受令处所|受令车站|复诵人(?:姓名)?|车站值班员)\s*[:：]\s*\S+|^\s*调度命令\s|命令内容\s*[:：]|内容\s*[:：]"
)
_ITEM = re.compile(
    r"(?:^|(?<=[\s。；;:：]))(?:[⑴-⒛①-⑳]|[(（]\d{1,2}[)）]|\d{1,2}[、．]|\d{1,2}\.(?!\d+(?i:km|公里))|[一二三四五六七八九十]、)"
)


class Clause(Struct):
    plain: str  # without spaces, in narrow capitals
    start: int
    end: int
    leads_in: bool = False  # it ends in a colon


class Sentence(Struct):
    clauses: list[Clause]
    is_an_item: bool


class Text(Struct):
    number: str | None
    by: str | None
    sentences: list[Sentence]


def _blanked(text: str, match: re.Match[str], mark: str = " ") -> str:
    return text[: match.start()] + mark.ljust(len(match[0])) + text[match.end() :]


def split(text: str) -> Text:
    if by := _BY.search(text):
        text = _blanked(text, by, "。" * bool(text[: by.start()].strip()))
    for heading in list(_OTHER_HEADINGS.finditer(text)):
        text = _blanked(text, heading)
    number = _NUMBER.search(text)
    # Only at the head is it this order's own, and not where it goes on to name another.
    is_own = (
        number
        and len(text[: number.start()].strip()) < 30
        and not re.search("取消|撤销|前发|根据|[，,。]", text[: number.start()])
    )
    if (
        number
        and is_own
        and not re.match(r"\s*(?:[、及和]|(?:运行揭示)?(?:调度)?命令(?![\s:：]))", text[number.end() :])
    ):
        text = _blanked(text, number)
    else:
        number = None
    for item in list(_ITEM.finditer(text)):
        text = _blanked(text, item, "\0")
    own = unicodedata.normalize("NFKC", number[1]).upper() if number else None
    return Text(own, (by[1] or by[2]) if by else None, [each for each in _sentences(text) if each.clauses])


def _sentences(text: str) -> Iterator[Sentence]:
    sentence, clause, depth = Sentence([], False), Clause("", 0, 0), 0
    for at, written in enumerate(text + "。"):
        mark = unicodedata.normalize("NFKC", written).upper().translate({ord("〔"): "(", ord("〕"): ")"})
        depth = max(depth + (mark == "(") - (mark == ")"), 0)
        in_a_time = mark == ":" and clause.plain[-1:].isdigit() and text[at + 1 : at + 2].isdigit()
        if mark in "。;!\0" or (mark in ",:" and not in_a_time and not depth):
            clause.leads_in = mark == ":"
            sentence.clauses += [clause] * bool(clause.plain.strip("()."))
            clause = Clause("", 0, 0)
            if mark not in ",:":
                yield sentence
                sentence, depth = Sentence([], mark in ";\0"), 0
        elif mark.strip(' \t\r\n_"“”\u200b\ufeff'):
            clause.plain += "、" if mark == "," else mark
            clause.start, clause.end = clause.start if clause.end else at, at + 1
