"""A bracketed root search. Importing scipy's would double the time that `calc` takes."""

from collections.abc import Callable

_MOST_STEPS = 200


def root(function: Callable[[float], float], low: float, high: float, tolerance: float = 1e-12) -> float:
    """Where `function` is zero between two values at which its signs differ (Ridders' method).

    >>> round(root(lambda x: x * x - 2, 0, 2), 9)
    1.414213562
    """
    a, b = low, high
    fa, fb = function(a), function(b)
    if not fa * fb <= 0:
        raise ValueError(f"no change of sign between {low:g} and {high:g}")
    for _ in range(_MOST_STEPS):
        if fa == 0 or fb == 0 or abs(b - a) <= tolerance * max(1.0, abs(a)):
            break
        middle = (a + b) / 2
        fm = function(middle)
        x = middle + (middle - a) * (1 if fa > fb else -1) * fm / (fm * fm - fa * fb) ** 0.5
        fx = function(x)
        if fm * fx <= 0:
            a = middle
            fa = fm
            b = x
            fb = fx
        elif fa * fx < 0:
            b = x
            fb = fx
        else:
            a = x
            fa = fx
    return float(a if abs(fa) < abs(fb) else b)
