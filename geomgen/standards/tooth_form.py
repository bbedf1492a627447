"""The outline of involute teeth as lines and arcs, and whether their root fillets fit.

Points are complex numbers, x + iy, in the gear's own frame. Each flank is a few arcs through points of
the involute, so a solid and its cutting outline are the same curve, with no second fit between them.
"""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from geomgen.kinematics.arcs import fitted
from geomgen.standards.gears import RACK_FILLET, Gear, InternalMesh

FLANK_ERROR = 0.0003
"""How far (mm) a flank's arcs may lie from the true involute."""

_FIT = 0.95 * FLANK_ERROR  # at the samples; the rest is for what lies between them
_SAMPLES = 200
_LEAST_LAND = 0.02  # of root circle left between two fillets, in modules
_SHORTEST = 0.002  # mm; a shorter radial line is taken into the fillet's arc
_FILLET_STEP = 0.01  # in modules
_PATH_POINTS = 400


@dataclass(frozen=True)
class OutlineSegment:
    """An arc through three points, or a line if `through` is None."""

    start: complex
    through: complex | None
    end: complex

    def turned(self, angle: float) -> "OutlineSegment":
        turn = cmath.rect(1, angle)
        through = None if self.through is None else self.through * turn
        return OutlineSegment(self.start * turn, through, self.end * turn)

    def mirrored(self) -> "OutlineSegment":
        """Reflected in the X axis and run backwards, so that it goes round the gear the same way."""
        through = None if self.through is None else self.through.conjugate()
        return OutlineSegment(self.end.conjugate(), through, self.start.conjugate())

    def backwards(self) -> "OutlineSegment":
        return OutlineSegment(self.end, self.through, self.start)


def round_origin(radius: float, start: float, end: float) -> OutlineSegment:
    """An arc about the gear's axis between two angles."""
    return OutlineSegment(
        cmath.rect(radius, start), cmath.rect(radius, (start + end) / 2), cmath.rect(radius, end)
    )


def fillet_centre(gear: Gear) -> tuple[float, float]:
    """The radius of a fillet's centre, and its angle from the lobe's centre line."""
    radius = gear.root_radius + gear.side * gear.fillet
    if form_radius(gear) < gear.base_radius:
        return radius, gear.half_angle(gear.base_radius) + math.asin(gear.fillet / radius)
    # A curve parallel to an involute is the same involute, turned.
    return radius, gear.half_angle(radius) + gear.side * gear.fillet / gear.base_radius


def form_radius(gear: Gear) -> float:
    """Where the fillet runs into the flank."""
    centre = gear.root_radius + gear.side * gear.fillet
    on_radial_line = math.sqrt(centre**2 - gear.fillet**2)
    if not gear.internal and on_radial_line < gear.base_radius:
        return on_radial_line
    along_normal = math.sqrt(centre**2 - gear.base_radius**2) - gear.side * gear.fillet
    return math.hypot(gear.base_radius, along_normal)


def root_land(gear: Gear) -> float:
    """The length of root circle between a space's two fillets: negative if they would cross."""
    _, angle = fillet_centre(gear)
    return 2 * gear.root_radius * (angle if gear.internal else gear.pitch_angle / 2 - angle)


def flank(gear: Gear) -> list[OutlineSegment]:
    """The counter-clockwise side of the lobe on +X, from the root circle to the tip circle."""
    centre_radius, centre_angle = fillet_centre(gear)
    centre, foot = cmath.rect(centre_radius, centre_angle), cmath.rect(gear.root_radius, centre_angle)
    form = form_radius(gear)
    involute_from = max(form, gear.base_radius)
    top = _on_flank(gear, form if involute_from - form > _SHORTEST else involute_from)
    middle = centre + cmath.rect(gear.fillet, cmath.phase((foot + top) / 2 - centre))
    segments = [OutlineSegment(foot, middle, top)]
    if involute_from - form > _SHORTEST:
        segments.append(OutlineSegment(top, None, _on_flank(gear, involute_from)))

    first, last = (math.tan(gear.pressure_angle_at(radius)) for radius in (involute_from, gear.tip_radius))
    rolls = np.linspace(first, last, _SAMPLES).tolist()
    points = np.array([_on_flank(gear, gear.base_radius * math.hypot(1, roll)) for roll in rolls])
    for arc in fitted(points, _FIT):
        segments.append(OutlineSegment(arc.start, arc.middle if arc.lean else None, arc.end))
    return segments


def _on_flank(gear: Gear, radius: float) -> complex:
    return cmath.rect(radius, gear.half_angle(radius))


def tooth(gear: Gear) -> list[OutlineSegment]:
    """One tooth centred on +X, counter-clockwise from the foot of one fillet to the foot of the other."""
    if gear.internal:
        rising = [segment.turned(-gear.pitch_angle / 2) for segment in flank(gear)]
        falling = [segment.mirrored() for segment in reversed(rising)]
    else:
        falling = [segment.backwards() for segment in reversed(flank(gear))]
        rising = [segment.mirrored() for segment in reversed(falling)]
    corner = cmath.phase(falling[0].start)
    return [*rising, round_origin(gear.tip_radius, -corner, corner), *falling]


def tooth_row(gear: Gear, count: int, first: float) -> list[OutlineSegment]:
    """`count` teeth with the root between them, counter-clockwise from one centred at the angle `first`.

    All the gear's teeth make a closed loop.
    """
    one = tooth(gear)
    foot = cmath.phase(one[-1].end)
    pitch = [*one, round_origin(gear.root_radius, foot, gear.pitch_angle - foot)]
    row = [segment.turned(first + n * gear.pitch_angle) for n in range(count) for segment in pitch]
    return row if count == gear.teeth else row[:-1]


def fillet_fits(mesh: InternalMesh, gear: Gear) -> bool:
    """Whether `gear`, one of the mesh, has room for its fillets, and its mate's tips stay out of them."""
    if gear.fillet > abs(gear.tip_radius - gear.root_radius) / 2:
        return False
    if root_land(gear) < _LEAST_LAND * gear.module:
        return False
    tight = replace(gear, thinning=0.0)  # under load the flanks touch, whatever the backlash
    radius, angle = fillet_centre(tight)
    path = _tip_path(mesh, in_ring=gear.internal)
    path = path[gear.side * (form_radius(gear) - np.abs(path)) > 0]
    # Level with the fillet, the corner must be inside the fillet's circle or past its centre.
    past_centre = gear.side * (np.angle(path) - angle) >= 0
    inside = np.abs(path - cmath.rect(radius, angle)) <= gear.fillet
    return bool(np.all(past_centre | inside))


def largest_fillet(mesh: InternalMesh, gear: Gear) -> float | None:
    """The basic rack's fillet for `gear`, or the largest smaller one that fits, if any does."""
    for step in range(round(RACK_FILLET / _FILLET_STEP), 0, -1):
        radius = step * _FILLET_STEP * gear.module
        if fillet_fits(mesh, replace(gear, fillet=radius)):
            return radius
    return None


def _tip_path(mesh: InternalMesh, in_ring: bool) -> NDArray[np.complex128]:
    """The trochoid of a tip's corner in the other gear's frame, beside the flank that it works on."""
    pinion, ring = replace(mesh.pinion, thinning=0.0), replace(mesh.ring, thinning=0.0)
    at_pinion, at_ring = mesh.tip_crossing or (math.pi, math.pi)
    sweep = np.linspace(-1, 1, _PATH_POINTS)
    if in_ring:
        corner = at_pinion * sweep
        turned = (corner - pinion.half_angle(pinion.tip_radius)) / mesh.ratio
        return (mesh.centre_distance + pinion.tip_radius * np.exp(1j * corner)) * np.exp(-1j * turned)
    corner = at_ring * sweep
    turned = (corner - ring.half_angle(ring.tip_radius)) * mesh.ratio
    return (ring.tip_radius * np.exp(1j * corner) - mesh.centre_distance) * np.exp(-1j * turned)
