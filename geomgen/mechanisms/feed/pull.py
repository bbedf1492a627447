"""The pull of a block magnet on a steel face, by the mirror-image model.

The steel acts as a second, equal magnet as far behind its surface as the first is before it. The force
between the two blocks is the closed form of G. Akoun and J.-P. Yonnet.
"""

import math
from functools import lru_cache

_MU_0 = 4e-7 * math.pi
_SQUARE_MM = 1e-6


def _primitive(u: float, v: float, w: float) -> float:
    """The fourfold integral of w/r³ over two parallel rectangles: its mean at the corners (±u, ±v)."""
    r = math.hypot(u, v, w)
    total = u * v * math.atan2(u * v, r * w) - r * w
    for side in (u, v):
        if w and side:
            total += side * w * math.atanh(side / r)
    return total


def _between_faces(length: float, width: float, distance: float) -> float:
    """That integral for two equal rectangles that face each other squarely."""
    return sum(
        first * second * _primitive(u, v, distance)
        for u, first in ((0, -2), (length, 2))
        for v, second in ((0, -2), (width, 2))
    )


@lru_cache(maxsize=16384)  # the search for a speed that works asks for the same ones many times
def pull(length: float, width: float, thickness: float, gap: float, remanence: float) -> float:
    """Newtons, for a block magnetised through its thickness. Sizes are in mm and `remanence` in tesla.

    F = Br²/(4π·μ₀)·(I(2g) − 2·I(2g + t) + I(2g + 2t)), where I is `_between_faces` at that distance. It
    holds for steel that is wider than the block and not saturated.

    >>> round(pull(12, 10, 4, gap=0, remanence=1.24), 1)
    35.6
    """
    near, mixed, far = (_between_faces(length, width, 2 * gap + layers * thickness) for layers in range(3))
    return remanence**2 / (4 * math.pi * _MU_0) * (near - 2 * mixed + far) * _SQUARE_MM
