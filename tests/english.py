"""Finds the English words in a text that should be Chinese."""

import re

from station_tui.commands.registry import VERBS
from station_tui.ui.actions import ACTIONS

_AS_TYPED = re.compile(
    "|".join(
        (
            r"station-tui( timetable import| [a-z][a-z-]*)?",
            r"(?<![a-z])--?[a-z][a-z-]*",  # a flag
            r"\[[a-z_]+\]",  # a table of a settings file
            r'[a-z_]+ = ("[^"]*"|\[[^\]]*\]|true|false)( 或 "\w+")?',  # a setting
            r"(?<=station-tui dispatcher )[a-z]+",
            r"\(y/n\)|（y/n）",
            r"(Ctrl|Alt|Shift)\+\w+",
            r"(?<![A-Za-z])[A-Z]{1,3}-?\d[\d/-]*",  # a train, serial, key or paper size
            r"\dT\d",  # between date and time
        )
    )
)
_KEYS = "End Enter Esc Home Shift Space Tab"
_FORMATS = "csv docx json pdf xlsx CSV ETRC Excel JSON PDF TOML UTF Word pyETRC qETRC"
_UNITS = "m km/h kPa MiB"
_ABBREVIATIONS = "ATP CTC CTCS DJ GBK GSM-R LKJ Windows"
_FILES = "errors.log exports/paper-kit slips"
_ALLOWED = {
    *f"{_KEYS} {_FORMATS} {_UNITS} {_ABBREVIATIONS} {_FILES}".split(),
    *(each.pinyin for each in (*VERBS.values(), *ACTIONS.values())),
}
_WORD = re.compile(r"[A-Za-z]+(?:[-_./][A-Za-z]+)*")
_LETTER_OR_ROMAN = re.compile(r"[A-Z]|[IVX]+")


def english_in(text, *given):
    """`given` are texts whose words may come back as they are: what the officer typed, or a station's codes."""
    own = {word for each in given for word in _WORD.findall(each)}
    words = _WORD.findall(_AS_TYPED.sub(" ", text))
    return [word for word in words if word not in _ALLOWED and word not in own and not _LETTER_OR_ROMAN.fullmatch(word)]
