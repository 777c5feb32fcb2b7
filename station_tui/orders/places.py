"""Which of this station's sections and tracks a text names."""

import re

from msgspec import Struct

from station_tui.orders.slots import figure, side_in
from station_tui.railway.spelling import read_track
from station_tui.railway.station import Station


class Where(Struct, frozen=True):
    section: str | None = None
    line: str = ""  # up or down; empty for both, or for a single line
    track: int | None = None
    is_included: bool = False  # a track that is named with a section: (含3道)


class Places(Struct):
    ours: list[Where] = []
    others: list[str] = []  # words for what is elsewhere, or here but has no name in the station file


def is_here(name: str, station: Station) -> bool:
    return name.removesuffix("站") in ("本", station.name.upper().removesuffix("站"))


def track_in(text: str, station: Station) -> int | None:
    number = station.track_named(text) or read_track(text) or figure(text)
    return number if any(track.number == number for track in station.tracks) else None


def places_in(text: str, station: Station, patterns: dict[str, str]) -> Places:
    name, track, found = patterns["name"], patterns["track"], Places()
    end = rf"({name})(?:\((不?含[^()]*)\))?"
    stretch = (
        rf"(?:[\u4e00-\u9fff]{{2,3}}线(?={patterns['station']}))?{end}[至到~—–-]{end}(?=间|区间|的|[上下]|[、及和]|$)"
    )
    pattern = rf"{stretch}间?(?:区间)?(?:的?{patterns['line']})?|({patterns['station']})?内?((?:{track}[、及和]?)+)"
    for match in re.finditer(pattern, text):
        if match[1]:
            _stretch(match, station, track, found)
        elif match[5] and not is_here(match[5], station):
            found.others.append(match[0])
        else:
            _tracks(re.findall(track, match[6]), station, found, is_included=False)
    found.others += [text] * (not found.ours and not found.others)
    return found


def _tracks(names: list[str], station: Station, found: Places, is_included: bool) -> None:
    for name in names:
        number = track_in(name, station)
        found.ours.append(Where(track=number, is_included=is_included)) if number else found.others.append(name)


def _stretch(match: re.Match[str], station: Station, track: str, found: Places) -> None:
    ends = [(match[1], match[2] or ""), (match[3], match[4] or "")]
    sections = [station.find_section(name) for name, _ in ends if not is_here(name, station)]
    # Toward a station that is no neighbour, the way is not known.
    if not sections or None in sections or len(set(sections)) < len(sections):
        found.others.append(match[0])
        return
    side = side_in(match.string[max(match.end(3), match.end(4)) : match.end()]) or ""
    found.ours += [Where(section.to, side * (section.lines == 2)) for section in sections if section]
    for name, included in ends:
        if is_here(name, station) and included.startswith("含"):
            _tracks(re.findall(rf"{track}(?!岔)", included), station, found, is_included=True)
            if included == "含" or re.sub(rf"含|{track}(?!岔)|[、及和]", "", included):
                found.others.append(f"{name}({included})")
