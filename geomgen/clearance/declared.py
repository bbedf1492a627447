"""What a declared pin or slide promises, beyond that its parts do not overlap."""

from dataclasses import dataclass

import numpy as np

from geomgen.clearance import limits
from geomgen.clearance.alignment import COAXIAL, Alignment
from geomgen.clearance.bodies import Product
from geomgen.clearance.gauges import face_ranges, spread_over_nodes
from geomgen.clearance.pairing import Pairing, Shrink, ranges_of
from geomgen.clearance.relative import Relative
from geomgen.clearance.search import Scene
from geomgen.clearance.symmetry import Datum
from geomgen.clearance.timeline import timeline_of
from geomgen.kinematics.motion import Floats, Tabulated, slide

_STEADY = 0.005  # mm by which a height may vary and still count as held by the pin
_STRAIGHT = 0.1  # mm by which a slide may leave its line


class NotAJoint(Exception):
    """Two parts do not move as their declared kind of contact says. The message says how."""


@dataclass(frozen=True)
class Stroke:
    direction: Floats
    ends: tuple[int, int]  # the knots at which it has gone least and most far


def pin_alignment(pairing: Pairing) -> Alignment:
    """The pin's axis. Raises NotAJoint if the parts leave it, or leave each other along it."""
    kept = pairing.alignment
    if kept is None or kept.wander > COAXIAL:
        raise NotAJoint("They are declared a pin, but their motion keeps no common axis.")
    if kept.rise[1] - kept.rise[0] <= _STEADY:
        return kept
    mine, theirs = _length_along(pairing.moving, kept.moving), _length_along(pairing.fixed, kept.fixed)
    at_start = max(mine[0] - theirs[1], theirs[0] - mine[1], 0.0)
    at_worst = max(mine[0] + kept.rise[1] - theirs[1], theirs[0] - mine[1] - kept.rise[0])
    if at_worst > at_start + (limits.NEAR if at_start else 0.0):
        raise NotAJoint(
            f"They are declared a pin, but the motion carries it {at_worst:.3g} mm out of its hole."
        )
    return kept


def _length_along(product: Product, datum: Datum) -> tuple[float, float]:
    """The heights that a part's faces round the axis span; or the whole part's, if it has no such face."""
    ranges = face_ranges(product.tree(), ranges_of(product, 0.0, datum))
    round_it = product.symmetry.about(datum, COAXIAL)
    ranges = ranges[round_it] if round_it.any() else ranges
    return float(ranges[:, 0].min()), float(ranges[:, 1].max())


def beside_pin(pairing: Pairing, kept: Alignment) -> Scene:
    """The pair, leaving out the faces that the pin holds apart by their radii or their heights."""
    mine = _held_ranges(pairing.moving, kept.moving)
    theirs = _held_ranges(pairing.fixed, kept.fixed)
    if kept.rise[1] - kept.rise[0] > _STEADY:
        mine[:, :2] = -np.inf, np.inf
    scene = pairing.scene()
    mating = spread_over_nodes(scene.moving, mine), spread_over_nodes(scene.fixed, theirs)
    return scene._replace(gauge=scene.gauge._replace(mating_moving=mating[0], mating_fixed=mating[1]))


def _held_ranges(product: Product, datum: Datum) -> Floats:
    """Each face's heights and radii when shrunk, so that faces which just touch count as apart.

    A face round the axis is measured from its own axis, at its corners, which are on the exact surface.
    """
    shrink = (limits.CONTACT_DEPTH + limits.SECOND_TRY) / 2
    ranges = face_ranges(product.tree(), ranges_of(product, shrink, datum))
    triangles = product.mesh.triangles
    faces = product.mesh.surfaces.faces
    for face in np.flatnonzero(product.symmetry.about(datum, COAXIAL)):
        own = triangles[slice(*np.searchsorted(triangles["face"], [face, face + 1]))]
        corners = own["points"][:, :3] + shrink * own["shift"]
        axis = np.array(datum.axis) if product.symmetry.spheres[face] else faces["frame"][face, 3]
        heights = datum.measure(corners)[0]
        radii = Datum.of(faces["frame"][face, 0], axis).measure(corners)[1]
        ranges[face] = heights.min(), heights.max(), radii.min(), radii.max()
    return ranges


def stroke_of(pairing: Pairing) -> Stroke:
    """Raises NotAJoint if the motion is not along one line, or carries the slide off its guide."""
    path = pairing.motion.knot_path(pairing.a.corners)
    moves = path - path[0]
    shifts = moves.mean(axis=1)
    farthest = shifts[np.linalg.norm(shifts, axis=1).argmax()]
    direction = farthest / (np.linalg.norm(farthest) + 1e-300)
    travel = shifts @ direction
    off_line = np.linalg.norm(moves - travel[:, None, None] * direction, axis=2).max()
    kept = pairing.alignment
    turns_in_its_guide = kept is not None and kept.wander <= _STRAIGHT < kept.rise[1] - kept.rise[0]
    if off_line > _STRAIGHT and not turns_in_its_guide:
        raise NotAJoint(
            f"They are declared a slide, but their motion is {off_line:.3g} mm off a straight line."
        )
    stroke = Stroke(direction, (int(travel.argmin()), int(travel.argmax())))
    for knot in stroke.ends:
        at_end = pairing.search(pairing.scene(), limits.NEAR, 0.0, limits.MOST_CANDIDATES, (knot, knot))
        if at_end.lower >= limits.NEAR:
            angle = pairing.motion.angle(knot)
            raise NotAJoint(f"They are declared a slide, but at {angle:g}° it has left its guide.")
    return stroke


def blocked_end(pairing: Pairing, stroke: Stroke, extra: float, shrink: Shrink) -> int | None:
    """The knot at an end of the stroke from which the slide cannot run on by `extra`, if there is one."""
    if not stroke.direction.any():
        return None
    for knot, onward in zip(stroke.ends, (-extra, extra), strict=True):
        law = Tabulated(np.array([0.0, 1.0]), np.array([0.0, onward]))
        overrun = Relative((slide(stroke.direction, law),), (), (0, 1))
        at_end = pairing.motion.knot_poses[knot] @ pairing.a.placement
        timeline = timeline_of(overrun, at_end, pairing.b.placement, pairing.moving.corners)
        scene = Scene(pairing.moving.tree(shrink[0]), pairing.fixed.tree(shrink[1]), timeline)
        if pairing.search(scene, limits.APART, limits.APART, limits.MOST_CANDIDATES).lower < limits.APART:
            return knot
    return None
