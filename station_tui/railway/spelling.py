"""The many ways people type one token. Free text is never folded."""

import re
import unicodedata

_ROMAN = (("XL", 40), ("X", 10), ("IX", 9), ("V", 5), ("IV", 4), ("I", 1))


def fold(token: str) -> str:
    return unicodedata.normalize("NFKC", token).strip().lower()


def roman(number: int) -> str:
    if number >= 50:
        return str(number)
    text = ""
    for letters, value in _ROMAN:
        count, number = divmod(number, value)
        text += letters * count
    return text


_FROM_ROMAN = {roman(number).lower(): number for number in range(1, 50)}


def read_number(token: str) -> int | None:
    match = re.fullmatch(r"第?(\d{1,9})(?:号|辆|米|m|km/h)?", fold(token), re.ASCII)
    return int(match[1]) if match else None


def read_track(token: str) -> int | None:
    text = fold(token).removesuffix("道").removesuffix("股")
    return _FROM_ROMAN.get(text) or read_number(text)
