"""Curved triangles: a triangle of (u, v) on an exact surface, held as its three corners and an error.

By Taylor's theorem, the surface over a triangle that spans Δu and Δv is no farther from the flat one than

    (|S_uu|·Δu² + 2·|S_uv|·Δu·Δv + |S_vv|·Δv²) / 8

with each derivative at its largest there. A kink, where the slope jumps by J, adds J·Δu / 4. Halving a side
puts a new corner on the exact surface, so a search makes the error as small as it needs, where it needs.
"""

import math
from typing import Any

import numpy as np

from geomgen.clearance.compiled import inner
from geomgen.clearance.mesh.surfaces import FLAT, FREE_FORM, ROUND, Surfaces
from geomgen.clearance.mesh.tables import Record, Records
from geomgen.clearance.vectors import (
    TINY,
    ZERO,
    add,
    along,
    blend,
    cross,
    length,
    row,
    set_row,
    sub,
    times,
    unit,
)
from geomgen.kinematics.motion import Vector

Piece = Any
"""One record of PIECE: a curved triangle, or a box that holds many."""

PIECE = np.dtype(
    [
        ("node", np.intp),  # in the part's tree
        ("is_box", np.bool_),
        ("points", float, (4, 3)),  # a triangle's three corners; or a box's three half axes, then its centre
        ("face", np.intp),
        ("uv", float, (3, 2)),
        ("shift", float, (3, 3)),  # by which each corner has been moved off the surface, to shrink the part
        ("rim", float, 3),  # how far the face's true outline may be from each side; side k starts at corner k
        ("sag", float),  # the error of the formula above
        ("error", float),  # no point of the exact face that it stands for is farther from it
        ("cut_side", np.intp),
        ("cut_share", float),
    ],
    align=True,
)

_COARSEST_SAG = 0.25  # mm
_FINEST_SAG = 0.002  # below which a side may turn as it likes
_WIDEST_TURN = 0.6  # radians
_BESIDE_KINK = 1e-9  # a kink this near a corner, as a share of the side, needs no cut
_LEAST_KINK = 1e-5  # mm of error


@inner
def _cell(surfaces: Surfaces, face: Record, way: int, value: float) -> int:
    """The cell that holds a value of u (way 0) or v (way 1)."""
    low, high = 0, face.cells[way] - 1
    while low < high:
        middle = (low + high + 1) // 2
        if surfaces.breaks[face.first_break[way] + middle] <= value:
            low = middle
        else:
            high = middle - 1
    return low


@inner
def _within(surfaces: Surfaces, face: Record, way: int, value: float) -> tuple[int, float]:
    """The cell, and the place in it from -1 to 1."""
    cell = _cell(surfaces, face, way, value)
    start = surfaces.breaks[face.first_break[way] + cell]
    end = surfaces.breaks[face.first_break[way] + cell + 1]
    return cell, (2 * value - start - end) / (end - start)


@inner
def _free_form(surfaces: Surfaces, face: Record, u: float, v: float) -> tuple[Vector, Vector]:
    """A point and its unit normal, by Horner's rule for the value and both slopes."""
    cell_u, s = _within(surfaces, face, 0, u)
    cell_v, t = _within(surfaces, face, 1, v)
    rows, columns = face.powers[0], face.powers[1]
    first = face.first_coefficient + (cell_u * face.cells[1] + cell_v) * rows * columns
    top = top_s = top_t = ZERO
    weight = weight_s = weight_t = 0.0
    for i in range(rows - 1, -1, -1):
        line = line_t = ZERO
        line_weight = line_weight_t = 0.0
        for index in range(first + (i + 1) * columns - 1, first + i * columns - 1, -1):
            line_t = along(line, line_t, t)
            line = along(row(surfaces.coefficients, index), line, t)
            line_weight_t = line_weight + line_weight_t * t
            line_weight = surfaces.coefficients[index, 3] + line_weight * t
        top_s = along(top, top_s, s)
        top_t = along(line_t, top_t, s)
        top = along(line, top, s)
        weight_s = weight + weight_s * s
        weight_t = line_weight_t + weight_t * s
        weight = line_weight + weight * s
    point = times(top, 1 / weight)
    normal = unit(cross(along(top_s, point, -weight_s), along(top_t, point, -weight_t)))
    return along(point, normal, face.offset), normal


@inner
def surface_at(surfaces: Surfaces, face: Record, u: float, v: float) -> tuple[Vector, Vector]:
    """The point of a face at (u, v), and the unit normal S_u × S_v there."""
    if face.kind == FREE_FORM:
        return _free_form(surfaces, face, u, v)
    x, y, z = row(face.frame, 1), row(face.frame, 2), row(face.frame, 3)
    if face.kind == FLAT:
        return along(along(row(face.frame, 0), x, u), y, v), cross(x, y)
    cos_u, sin_u = math.cos(u), math.sin(u)
    tube_cos = tube_sin = 0.0
    if face.tube:
        tube_cos, tube_sin = face.tube * math.cos(v), face.tube * math.sin(v)
    radius = face.radius + face.flare * v + tube_cos
    point = add(
        row(face.frame, 0), blend(x, y, z, (radius * cos_u, radius * sin_u, face.rise * v + tube_sin))
    )
    outward = face.flare - tube_sin
    by_u = blend(x, y, z, (-radius * sin_u, radius * cos_u, 0.0))
    by_v = blend(x, y, z, (outward * cos_u, outward * sin_u, face.rise + tube_cos))
    return point, unit(cross(by_u, by_v))


@inner
def extent(piece: Piece, way: int) -> tuple[float, float]:
    """The least and the greatest u (way 0) or v (way 1) of a triangle."""
    a, b, c = piece.uv[0, way], piece.uv[1, way], piece.uv[2, way]
    return min(a, b, c), max(a, b, c)


@inner
def derivatives_over(
    surfaces: Surfaces, face: Record, box: tuple[float, float, float, float]
) -> tuple[float, float, float, float, float]:
    """The largest |S_u|, |S_v|, |S_uu|, |S_uv| and |S_vv| between two values of u and two of v."""
    u_low, u_high, v_low, v_high = box
    if face.kind == FLAT:
        return 1.0, 1.0, 0.0, 0.0, 0.0
    if face.kind == ROUND:
        middle = (v_low + v_high) / 2
        half = (v_high - v_low) / 2
        radius = face.radius + face.flare * middle
        flare = abs(face.flare)
        if face.tube:
            radius += face.tube * math.cos(middle)
            flare = face.tube * min(abs(math.sin(middle)) + half, 1.0)
        widest = abs(radius) + flare * half
        return widest, face.tube or 1.0, widest, flare, face.tube
    by_u = by_v = uu = uv = vv = 0.0
    for i in range(_cell(surfaces, face, 0, u_low), _cell(surfaces, face, 0, u_high) + 1):
        for j in range(_cell(surfaces, face, 1, v_low), _cell(surfaces, face, 1, v_high) + 1):
            cell = face.first_cell + i * face.cells[1] + j
            by_u = max(by_u, surfaces.derivatives[cell, 0])
            by_v = max(by_v, surfaces.derivatives[cell, 1])
            uu = max(uu, surfaces.derivatives[cell, 2])
            uv = max(uv, surfaces.derivatives[cell, 3])
            vv = max(vv, surfaces.derivatives[cell, 4])
    return by_u, by_v, uu, uv, vv


@inner
def _kinks(surfaces: Surfaces, face: Record, piece: Piece, way: int) -> tuple[float, float, float]:
    """The error that kinks add to a triangle in one direction; the worst one's share, and where it is."""
    low, high = extent(piece, way)
    total = worst = where = 0.0
    for cell in range(_cell(surfaces, face, way, low), _cell(surfaces, face, way, high)):
        index = face.first_break[way] + cell + 1
        at = surfaces.breaks[index]
        error = surfaces.kinks[index] * (at - low) * (high - at) / (high - low)
        total += error
        if error > worst:
            worst = error
            where = at
    return total, worst, where


@inner
def measure(surfaces: Surfaces, piece: Piece) -> None:
    """Work out a triangle's error, and where a cut would lower it most."""
    face = surfaces.faces[piece.face]
    piece.sag = 0.0
    piece.cut_side = 0
    piece.cut_share = 0.5
    if face.kind != FLAT:
        (u_low, u_high), (v_low, v_high) = extent(piece, 0), extent(piece, 1)
        uu, uv, vv = derivatives_over(surfaces, face, (u_low, u_high, v_low, v_high))[2:]
        span_u, span_v = u_high - u_low, v_high - v_low
        from_u = (uu * span_u + uv * span_v) * span_u / 8
        from_v = (vv * span_v + uv * span_u) * span_v / 8
        piece.sag = from_u + from_v
        most = -1.0
        for side in range(3):
            share_u = (piece.uv[(side + 1) % 3, 0] - piece.uv[side, 0]) / (span_u + TINY)
            share_v = (piece.uv[(side + 1) % 3, 1] - piece.uv[side, 1]) / (span_v + TINY)
            part = from_u * share_u * share_u + from_v * share_v * share_v
            if part > most:
                most = part
                piece.cut_side = side
        if face.kind == FREE_FORM:
            _allow_for_kinks(surfaces, face, piece)
    piece.error = piece.sag + max(piece.rim[0], piece.rim[1], piece.rim[2])


@inner
def _allow_for_kinks(surfaces: Surfaces, face: Record, piece: Piece) -> None:
    """Add the kinks' error. Where one outweighs the curvature, cut at it, on the side that spans most."""
    to_beat = max(piece.sag / 4, _LEAST_KINK)
    for way in range(2):
        total, worst, where = _kinks(surfaces, face, piece, way)
        piece.sag += total
        if worst <= to_beat:
            continue
        to_beat = worst
        widest = 0.0
        for side in range(3):
            start, end = piece.uv[side, way], piece.uv[(side + 1) % 3, way]
            if (
                abs(end - start) > widest
                and _BESIDE_KINK < (where - start) / (end - start) < 1 - _BESIDE_KINK
            ):
                widest = abs(end - start)
                piece.cut_side = side
                piece.cut_share = (where - start) / (end - start)


@inner
def cut(surfaces: Surfaces, pieces: Records, whole: int, first: int, second: int) -> None:
    """Cut the triangle pieces[whole] in two, into pieces[first] and pieces[second]."""
    piece = pieces[whole]
    start, share = piece.cut_side, piece.cut_share
    end = (start + 1) % 3
    u = piece.uv[start, 0] + share * (piece.uv[end, 0] - piece.uv[start, 0])
    v = piece.uv[start, 1] + share * (piece.uv[end, 1] - piece.uv[start, 1])
    shift = along(times(row(piece.shift, start), 1 - share), row(piece.shift, end), share)
    point = add(surface_at(surfaces, surfaces.faces[piece.face], u, v)[0], shift)
    for index, corner, new_side in ((first, end, end), (second, start, (start + 2) % 3)):
        pieces[index] = piece
        half = pieces[index]
        set_row(half.points, corner, point)
        set_row(half.shift, corner, shift)
        half.uv[corner, 0] = u
        half.uv[corner, 1] = v
        half.rim[new_side] = 0.0
        measure(surfaces, half)


@inner
def pieces_wanted(surfaces: Surfaces, face: Record, u0: float, v0: float, u1: float, v1: float) -> float:
    """Into how many a side of a curved face should be cut before any search: so that it neither sags far
    nor turns far, which would leave its boxes loose and its shift askew."""
    span_u, span_v = abs(u1 - u0), abs(v1 - v0)
    uu, uv, vv = derivatives_over(surfaces, face, (min(u0, u1), max(u0, u1), min(v0, v1), max(v0, v1)))[2:]
    sag = (uu * span_u * span_u + 2 * uv * span_u * span_v + vv * span_v * span_v) / 8
    if face.kind == ROUND:
        turn = max(span_u, span_v if face.tube else 0.0)
    else:
        first = surface_at(surfaces, face, 0.99 * u0 + 0.01 * u1, 0.99 * v0 + 0.01 * v1)[1]
        middle = surface_at(surfaces, face, (u0 + u1) / 2, (v0 + v1) / 2)[1]
        last = surface_at(surfaces, face, 0.01 * u0 + 0.99 * u1, 0.01 * v0 + 0.99 * v1)[1]
        turn = length(sub(first, middle)) + length(sub(middle, last))
    return max(math.sqrt(sag / _COARSEST_SAG), min(turn / _WIDEST_TURN, math.sqrt(sag / _FINEST_SAG)))
