"""The record number in figures three rows high, to be read out with a telephone in hand."""

# Half blocks are in every console font that has Chinese, and read from across a room.
_FIGURES = {
    "0": ("█▀█", "█ █", "▀▀▀"), "1": ("▄█ ", " █ ", "▀▀▀"), "2": ("▀▀█", "█▀▀", "▀▀▀"), "3": ("▀▀█", " ▀█", "▀▀▀"),
    "4": ("█ █", "▀▀█", "  ▀"), "5": ("█▀▀", "▀▀█", "▀▀▀"), "6": ("█▀▀", "█▀█", "▀▀▀"), "7": ("▀▀█", "  █", "  ▀"),
    "8": ("█▀█", "█▀█", "▀▀▀"), "9": ("█▀█", "▀▀█", "▀▀▀"),
}  # fmt: skip


def big_number(number: int) -> list[str]:
    return [" ".join(_FIGURES[figure][row] for figure in str(number)) for row in range(3)]
