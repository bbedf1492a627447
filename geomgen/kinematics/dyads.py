"""Planar two-link groups in closed form. Points are complex jets; a branch never changes by itself."""

import numpy as np

from geomgen.kinematics.jet import Array, Jet, Operand, jet


class ReachError(ValueError):
    """The links do not reach. `failing` marks the shaft angles at which they do not."""

    def __init__(self, message: str, failing: Array) -> None:
        super().__init__(message)
        self.failing = failing


def crank(pivot: Operand, radius: float, angle: Jet) -> Jet:
    """The pin of a crank at `angle`."""
    return angle.direction() * radius + pivot


def hinged(driver: Operand, pivot: Operand, rod: Operand, rocker: Operand, branch: int) -> Jet:
    """The joint that is `rod` from `driver` and `rocker` from `pivot`.

    Seen from the pivot, it lies clockwise of the driver for branch +1 and counter-clockwise for -1.

    >>> complex(hinged(4j, 0j, 5.0, 3.0, branch=1).value.round(9))  # a 3-4-5 triangle
    (3+0j)
    """
    reach = jet(driver) - pivot
    span = reach.squared_length()
    first = jet(rod).value
    second = jet(rocker).value
    reaching = (span.value < (first + second) ** 2) & (span.value > (first - second) ** 2)
    if not reaching.all():
        raise ReachError(
            f"links of {first.max():g} and {second.max():g} mm cannot span "
            f"{np.sqrt(span.value.min()):.2f} to {np.sqrt(span.value.max()):.2f} mm",
            ~reaching,
        )
    inverse = span.inverse()
    along = inverse * ((rocker * rocker - rod * rod) / 2) + 0.5
    across = (inverse * (rocker * rocker) - along * along).sqrt()
    return reach * (along - across * (1j * branch)) + pivot


def sliding(driver: Operand, origin: Operand, direction: Operand, rod: Operand, branch: int) -> Jet:
    """How far along a guide the point lies that is `rod` from `driver`.

    The guide runs through `origin` along the unit vector `direction`. Branch +1 is the farther point.

    >>> float(sliding(3j, 0j, 1 + 0j, 5.0, branch=1).value)  # a 3-4-5 triangle
    4.0
    """
    local = (jet(driver) - origin) * direction.conjugate()
    room = -(local.imag * local.imag) + rod * rod
    if not np.all(room.value > 0):
        raise ReachError(
            f"a link of {jet(rod).value.min():g} mm cannot reach a guide "
            f"{np.abs(local.imag.value).max():.2f} mm away",
            ~(room.value > 0),
        )
    return local.real + room.sqrt() * branch
