"""Bounds on a free-form surface's derivatives in each cell, and on its kinks between cells.

Where |s| ≤ 1, a polynomial is at most the sum of its coefficients' sizes. The rest is the product rule.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from geomgen.clearance.mesh.series import Breaks, Series
from geomgen.kinematics.motion import Floats

ORDERS = ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
"""How often S is differentiated by u and by v, in the columns of `Derivatives.cells`."""

_HIGHEST = 3  # the normal's second derivatives take the surface's third

Sizes = dict[tuple[int, int], Floats]


@dataclass(frozen=True)
class Derivatives:
    cells: Floats  # (cells in u, cells in v, ORDERS)
    u_kinks: Floats  # the most that ∂S/∂u jumps across each break in u
    v_kinks: Floats


def derivatives(series: Series, offset: float) -> Derivatives | None:
    """The bounds for the surface moved `offset` along its normal, or None if smaller cells are needed."""
    terms = series.coefficients
    weight = _sizes(np.abs(terms[..., 3]))
    least_weight = 2 * terms[:, :, 0, 0, 3] - weight[0, 0]
    if not (least_weight > terms[:, :, 0, 0, 3] / 2).all():
        return None
    by_s, by_t, rest = _less_tangent_plane(terms)
    surface = _quotient(_sizes(np.linalg.norm(rest, axis=-1)), weight, least_weight)
    surface[1, 0] = surface[1, 0] + np.linalg.norm(by_s, axis=-1)
    surface[0, 1] = surface[0, 1] + np.linalg.norm(by_t, axis=-1)
    if offset:
        normal = _unit_normal(surface, np.linalg.norm(np.cross(by_s, by_t), axis=-1))
        if normal is None:
            return None
        surface = {order: surface[order] + abs(offset) * normal[order] for order in ORDERS}
    half_u, half_v = series.u.half_widths[:, None], series.v.half_widths
    cells = np.stack([surface[a, b] / half_u**a / half_v**b for a, b in ORDERS], axis=-1)
    if offset:
        return Derivatives(cells, _any_turn(series.u, cells[..., 0]), _any_turn(series.v, cells[..., 1].T))
    u_kinks = _kinks(series.u, terms, least_weight)
    v_kinks = _kinks(series.v, terms.transpose(1, 0, 3, 2, 4), least_weight.T)
    return Derivatives(cells, u_kinks, v_kinks)


def _sizes(magnitudes: Floats) -> Sizes:
    """Bounds on a polynomial's derivatives, from the sizes (u, v, i, j) of its coefficients."""
    by_s, by_t = (
        np.array(
            [[math.perm(power, order) for power in range(count)] for order in range(_HIGHEST + 1)], float
        )
        for count in magnitudes.shape[2:]
    )
    table = by_s @ magnitudes @ by_t.T
    return {(a, b): table[:, :, a, b] for a in range(_HIGHEST + 1) for b in range(_HIGHEST + 1 - a)}


def _less_tangent_plane(terms: Floats) -> tuple[Floats, Floats, Floats]:
    """∂S/∂s and ∂S/∂t at each cell's centre, and the polynomial w·(S − its tangent plane there).

    What is left has the same second derivatives as S, and is small, so the bounds on it are close.
    """
    padded = np.pad(terms, ((0, 0), (0, 0), (0, 1), (0, 1), (0, 0)))
    points, weights = padded[..., :3], padded[..., 3:]
    centre = points[:, :, :1, :1] / weights[:, :, :1, :1]
    rest = points - centre * weights
    by_s = rest[:, :, 1:2, :1] / weights[:, :, :1, :1]
    by_t = rest[:, :, :1, 1:2] / weights[:, :, :1, :1]
    rest[:, :, 1:] -= by_s * weights[:, :, :-1]
    rest[:, :, :, 1:] -= by_t * weights[:, :, :, :-1]
    return by_s[:, :, 0, 0], by_t[:, :, 0, 0], rest


def _shares(a: int, b: int) -> list[tuple[int, int, int]]:
    """The product rule for derivative (a, b): each derivative (i, j) of the first factor, and its count."""
    return [(i, j, math.comb(a, i) * math.comb(b, j)) for i, j in product(range(a + 1), range(b + 1))]


def _quotient(top: Sizes, weight: Sizes, least_weight: Floats) -> Sizes:
    """Bounds on the derivatives of top / weight, each from the lower ones."""
    found: Sizes = {}
    for a, b in top:
        lower = sum(count * weight[i, j] * found[a - i, b - j] for i, j, count in _shares(a, b)[1:])
        found[a, b] = (top[a, b] + lower) / least_weight
    return found


def _unit_normal(surface: Sizes, at_centre: Floats) -> Sizes | None:
    """Bounds on the derivatives of N / |N|, where N = ∂S/∂s × ∂S/∂t has length `at_centre` at the centre."""
    cross = {
        (a, b): sum(count * surface[i + 1, j] * surface[a - i, b - j + 1] for i, j, count in _shares(a, b))
        for a, b in ORDERS
    }
    least = at_centre - cross[1, 0] - cross[0, 1]
    if not (least > at_centre / 3).all():
        return None
    by_s, by_t = cross[1, 0] / least, cross[0, 1] / least
    return {
        (1, 0): by_s,
        (0, 1): by_t,
        (2, 0): cross[2, 0] / least + 3 * by_s * by_s,
        (1, 1): cross[1, 1] / least + 3 * by_s * by_t,
        (0, 2): cross[0, 2] / least + 3 * by_t * by_t,
    }


def _kinks(breaks: Breaks, terms: Floats, least_weight: Floats) -> Floats:
    """The jump of the slope of S = P / w across each break: (w·ΔP' − P·Δw') / w², a polynomial over w²."""
    kinks = np.zeros(len(breaks.at))
    at = np.flatnonzero(breaks.smoothness < 1)
    if not len(at):
        return kinks
    power = np.arange(terms.shape[2])
    half = breaks.half_widths[:, None, None, None]
    value = terms[at - 1].sum(axis=2)
    before = np.einsum("i,abijx->abjx", power, terms[at - 1]) / half[at - 1]
    after = np.einsum("i,abijx->abjx", power * (-1.0) ** (power - 1), terms[at]) / half[at]
    jump = after - before
    count = value.shape[2]
    top = np.zeros((*value.shape[:2], 2 * count - 1, 3))
    for j in range(count):
        term = value[:, :, j : j + 1]
        top[:, :, j : j + count] += term[..., 3:] * jump[..., :3] - term[..., :3] * jump[..., 3:]
    kinks[at] = (np.linalg.norm(top, axis=-1).sum(axis=2) / least_weight[at - 1] ** 2).max(axis=1)
    return kinks


def _any_turn(breaks: Breaks, slopes: Floats) -> Floats:
    """An offset surface may kink wherever its base's curvature jumps: at most by both slopes together."""
    steepest = np.pad(slopes.max(axis=1), 1)
    return np.where(breaks.smoothness < 2, steepest[:-1] + steepest[1:], 0.0)
