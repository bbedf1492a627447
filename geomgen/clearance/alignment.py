"""What the motion of one part keeps, as another part sees it: a line, a point, or heights along an axis."""

from dataclasses import dataclass

import numpy as np

from geomgen.clearance.bodies import MeshedBody
from geomgen.clearance.relative import Relative
from geomgen.clearance.symmetry import EXACT, Datum
from geomgen.kinematics.motion import Floats

COAXIAL = 0.5
"""How far, in mm, a line or a centre may wander and still count as a joint's."""

_GLANCES = 9  # poses at which the likeliest line or centre is picked
_NO_AXIS = np.zeros(3)


@dataclass(frozen=True)
class Alignment:
    """A datum in each part's frame. Through the cycle, a point of the moving part has a height from the
    fixed datum that is its own plus something within `rise`, and a radius within `wander` of its own."""

    moving: Datum
    fixed: Datum
    rise: tuple[float, float]
    wander: float  # infinite where only heights are kept

    @property
    def is_pure_turn(self) -> bool:
        return self.moving.is_line and self.wander + self.rise[1] - self.rise[0] <= EXACT


def align(a: MeshedBody, b: MeshedBody, motion: Relative) -> Alignment | None:
    """The best that can be said of `a`, moving by `motion` as `b` sees it."""
    if motion.still:
        return None
    glances = motion.knot_poses[np.linspace(0, motion.segments, _GLANCES).astype(int)]
    line = _lone_turn(motion) or _steadiest_line(a, b, glances)
    if line is not None and (found := _about(a, b, motion, *line)).wander <= COAXIAL:
        return found
    centres = a.placed(a.product.symmetry.centres)
    if len(centres) and (drifts := _drifts(glances, centres, np.zeros_like(centres))).min() <= COAXIAL:
        return _about(a, b, motion, centres[drifts.argmin()], _NO_AXIS)
    if motion.turn_axes and motion.keeps(motion.main_axis):
        return _about(a, b, motion, np.zeros(3), motion.main_axis, heights_only=True)
    return None


def _lone_turn(motion: Relative) -> tuple[Floats, Floats] | None:
    if len(motion.steps) != 1 or not motion.turn_axes:
        return None
    return np.array(motion.steps[0][0].origin), motion.main_axis


def _steadiest_line(a: MeshedBody, b: MeshedBody, glances: Floats) -> tuple[Floats, Floats] | None:
    """The axis of a's faces that moves least, counting how far it is from the nearest of b's axes."""
    lines = a.product.symmetry.lines
    origins = a.placed(lines[:, 0])
    axes = lines[:, 1] @ a.placement[:3, :3].T
    drifts = _drifts(glances, origins, axes) + _drifts(glances, origins + axes, axes)
    steady = np.flatnonzero(drifts <= 2 * COAXIAL)
    if not len(steady):
        return None
    theirs = b.placed(b.product.symmetry.lines[:, 0])
    start = glances[0]
    offsets = theirs - (origins[steady] @ start[:3, :3].T + start[:3, 3])[:, None]
    apart = np.linalg.norm(np.cross(offsets, (axes[steady] @ start[:3, :3].T)[:, None]), axis=2)
    best = steady[(drifts[steady] + apart.min(axis=1, initial=COAXIAL)).argmin()]
    return origins[best], axes[best]


def _drifts(poses: Floats, points: Floats, axes: Floats) -> Floats:
    """How far each point gets from the line that it starts on."""
    moves = points @ (poses - poses[0])[:, :3, :3].transpose(0, 2, 1) + (poses - poses[0])[:, None, :3, 3]
    turned = axes @ poses[0, :3, :3].T
    sideways = moves - (moves * turned).sum(axis=2, keepdims=True) * turned
    return np.asarray(np.linalg.norm(sideways, axis=2).max(axis=0))


def _about(
    a: MeshedBody, b: MeshedBody, motion: Relative, origin: Floats, axis: Floats, heights_only: bool = False
) -> Alignment:
    """Bound how well the motion keeps a line of `a`, taken where it stands at the start of the cycle."""
    start = motion.knot_poses[0]
    fixed = Datum.of(start[:3, :3] @ origin + start[:3, 3], start[:3, :3] @ axis)
    heights, radii = Datum.of(origin, axis).measure(a.corners)
    if motion.keeps(axis) or not axis.any():  # then only slides change heights, and they are linear
        gained = fixed.measure(motion.knot_path(origin[None]))[0]
        rise = float(gained.min()), float(gained.max())
        tilt = 0.0
    else:
        path, bend = motion.close_path(a.corners)
        gained = fixed.measure(path)[0] - heights
        rise = float(gained.min() - bend), float(gained.max() + bend)
        tilt = _tilt(motion, origin, axis, fixed)
    wander = np.inf
    if not heights_only:
        wander = _off_datum(motion, origin + np.outer([heights.min(), heights.max()], axis), fixed)
        wander += float(radii.max()) * tilt**2  # a tilted radius is shorter by 1 − cos of the tilt
    return Alignment(a.own(origin, axis), b.own(np.array(fixed.origin), np.array(fixed.axis)), rise, wander)


def _off_datum(motion: Relative, points: Floats, datum: Datum) -> float:
    """The greatest radius that any point between `points` ever has."""
    at_knots = float(datum.measure(motion.knot_path(points))[1].max())
    if at_knots > COAXIAL:
        return np.inf
    path, bend = motion.close_path(points)
    return float(datum.measure(path)[1].max() + bend)


def _tilt(motion: Relative, origin: Floats, axis: Floats, datum: Datum) -> float:
    """A bound on the sine of the angle between a moving line and a fixed one."""
    path, bend = motion.close_path(np.array([origin, origin + axis]))
    return float(np.linalg.norm(np.cross(path[:, 1] - path[:, 0], datum.axis), axis=1).max() + 2 * bend)
