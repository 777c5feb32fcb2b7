"""One spelling for the many ways to say a thing. What is typed and what is searched both go through it."""

import re
from collections.abc import Callable
from functools import cache

from station_tui.railway.spelling import fold

_FIGURES = "零一二三四五六七八九"
_VALUES = {**{figure: value for value, figure in enumerate(_FIGURES)}, "〇": 0, "两": 2}
_POWERS = {"十": 10, "百": 100, "千": 1000}
_NUMERAL = rf"(?P<number>\d{{1,4}}|[{''.join(_VALUES)}十百千]{{1,7}})"
ARTICLE = rf"第\s?{_NUMERAL}\s?条"

_COLOUR = "[红黄绿蓝紫白]"
_IN_ENGLISH = "(?:red|yellow|green|blue|purple|white|flashing)"
_NUMBERS = ("zero", "one", "two", "three", "four", "five")
# In this order. 两个黄色灯光, 双黄灯 and 2黄 all become 二黄; 一个绿灯和一个黄灯 becomes 绿黄.
_REWRITINGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    rf"第?\s?(?<!\d){_NUMERAL}\s?条(?![线黑])": lambda match: f" §{read_numeral(match['number'])} ",
    r"\bart(?:icle)?\.? ?(?=\d)": "§",
    "月白": "白",
    "手?信号旗": "旗",
    rf"(?<={_COLOUR})色?(?:灯光?)?|色灯|(?<=闪)光?(?:灯光?)?|(?<=[长短])声": "",
    rf"(?<![\d黄])[1-9](?=个?{_COLOUR}|[长短道车]|显示)": lambda match: _FIGURES[int(match[0])],
    rf"[两双二]个?(?={_COLOUR}|[长短道])|黄(?=黄)": "二",
    rf"[和及加、]?一个?(?={_COLOUR})": "",
    r"(?:moon|lunar)[- ]white": "white",
    rf"\b[1-5](?= ?(?:long|short|{_IN_ENGLISH}))": lambda match: f"{_NUMBERS[int(match[0])]} ",
    rf"\b(?:double|yellow(?= yellow)|green(?= green))(?= {_IN_ENGLISH})": "two",
    rf"\b(?:and )?(?:one|a|single) +(?={_IN_ENGLISH})|\band (?={_IN_ENGLISH})": "",
    rf"({_IN_ENGLISH})s? (?:light|lamp)s?\b": r"\1",
    r"(?<=[a-z]{2}[a-rt-z])s\b": "",
}
_PATTERNS = [(re.compile(pattern), rewriting) for pattern, rewriting in _REWRITINGS.items()]
_UNIT = re.compile(r"§?\d+(?:\.\d+)?|[a-z]+|(?:[一二三四五][长短])+|\w")
# Where the railway's reading of a character is not its commonest, a character that has only that reading.
_READINGS = {"长": "常", "站常": "站掌", "车常": "车掌", "重联": "虫联", "还道": "环道", "塞": "色"}


def read_numeral(text: str) -> int:
    """327, 三百二十七 or 三二七."""
    if text.isdecimal():
        return int(text)
    total = figures = 0
    for character in text:
        if character in _POWERS:
            total, figures = total + (figures or 1) * _POWERS[character], 0
        else:
            figures = figures * 10 + _VALUES[character]
    return total + figures


def units(text: str) -> list[str]:
    """Chinese characters, English words and numbers. 第327条 is the one unit §327, and a whistle code is one too."""
    text = fold(text)
    for pattern, rewriting in _PATTERNS:
        text = pattern.sub(rewriting, text)
    return _UNIT.findall(text)


def syllables(text: str) -> list[str]:
    """The pinyin of its Chinese characters."""
    for written, read in _READINGS.items():
        text = text.replace(written, read)
    return [_syllable(character) for character in text if "一" <= character <= "鿿"]


@cache
def _syllable(character: str) -> str:
    from anyascii import anyascii

    return anyascii(character).lower()
