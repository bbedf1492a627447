"""How hard the search tries. None of this makes a bound wrong: it only trades its tightness for time."""

from typing import NamedTuple

BEFORE_CLOSER = 10_000  # solutions of the loops, which is about what closer rough bounds cost
SMALL_LOOPS = 6000  # numbers in their equations, at which a solution takes twice the least time


class Effort(NamedTuple):
    """The bound may stay below the worst gap found by `least`, plus shares of the closing and of that gap."""

    least: float
    of_closing: float
    of_gap: float
    easy: float  # solutions of small loops, after which that widens in step with them
    widest: float  # by this factor at most
    haste: float = 1.0  # how much sooner it widens once the pair is known to fail
    patience: float = 0.0  # for so many times `easy`, a gap that is found above zero is also proven so
    most_solved: float = 20_000_000
    most_tried: float = 2_000_000

    # How much dividing may gain, for each mm of a box's half sides, of travel and of sag.
    thinnest: float = 2.0
    middle: float = 0.6
    longest: float = 0.02
    travel: float = 0.16
    sag: float = 2.0
    coarse: float = 0.3  # triangles that may gain this share of the bracket are divided with no closer look
    alike: float = 0.9999  # the cosine within which a direction is not worth a quick try after another
    early: float = 0.25  # an interval is halved before a box of several faces, if this × its travel is larger


AS_DRAWN = (Effort(0.1, 0.25, 0.25, 2000, 6), Effort(0.01, 0.02, 0.06, 30_000, 6, haste=8, patience=300))
"""A rough pass soon finds a bad place, which lets the fine one skip all the good."""

AS_MODELLED = (Effort(0.1, 0.0, 0.3, 1, 1), Effort(0.007, 0.0, 0.0, 5000, 4))
