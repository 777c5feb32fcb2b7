"""The bounds of the exhaustive search."""

from itertools import product

from proofs.world import Layout

# In this model automatic station block is worked exactly as semi-automatic block is, so it is not searched again.
BLOCKS = ("automatic", "semi-automatic")
TROUBLES = ("block", "exit", "phones", "closure", "wrong-line", "return", "banker")
OPPOSING, FOLLOWING = (0, 1), (0, 0)


def _layouts(homes, troubles, blocks=BLOCKS, lines=(1, 2)):
    return [
        Layout(block, count, each, frozenset(trouble.split()))
        for trouble, block, count, each in product(troubles, blocks, lines, homes)
        if count == 2 or "wrong-line" not in trouble
    ]


QUICK = _layouts([OPPOSING, FOLLOWING], ["", "return"]) + _layouts([OPPOSING], ["phones", "closure"], BLOCKS[1:], [1])
FULL = [
    *_layouts([OPPOSING, FOLLOWING, (0, 0, 1)], [""]),
    *_layouts([OPPOSING, FOLLOWING], TROUBLES),
    # Without telephones the two ends of a single line are not alike.
    *_layouts([(1, 1)], ["phones"], lines=[1]),
]
