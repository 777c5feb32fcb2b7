"""A text that a data file gives in both languages."""

from station_tui.railway.messages import Msg, msg

Pair = tuple[str, str]  # Chinese, English


def either(pair: Pair) -> Msg:
    return msg("cell.either", zh=pair[0], en=pair[1])
