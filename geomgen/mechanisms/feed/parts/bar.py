"""The feed bar. Its hinge is at the origin, and the seat for the element is level, along X."""

from collections.abc import Sequence
from dataclasses import replace

import cadquery as cq

from geomgen.joints import Skeleton
from geomgen.kinematics.plane import xy
from geomgen.mechanisms.feed import outlines
from geomgen.mechanisms.feed.outlines import Fork
from geomgen.mechanisms.feed.parts.links import BAR, belted, between, joined
from geomgen.mechanisms.feed.stock import BUSHED_EYE, HINGE, SCREW
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Diameter, Dimension, Length
from geomgen.solids.hinges import holes
from geomgen.solids.outlines import circle, slot
from geomgen.solids.plates import CENTRE_TOLERANCE, plate
from geomgen.solids.shapes import face, prism, reworked, rod
from geomgen.standards.fits import modelled

SCREW_PLACES = (-4.0, 4.0)  # from the seat's middle
_TAPPED = 8.5  # deep enough with no shim under the element
_BETWEEN_CHEEKS = 0.01  # the tolerance on its thickness
_BOSS = BUSHED_EYE - 0.4  # just within the outline of the eye
_FORK_FIT = "G7"  # round a ball bearing, which must roll on one jaw and clear the other
_FINISHES = {
    "case_hardening_steel": "Case-harden the fork's jaws 0.5 to 0.8 mm deep to 58–62 HRC, grind",
    "aluminium": "Grind both faces, hard-anodise, then ream the bores",
    "carbon_steel": "Grind both faces, black oxide",
}
_PLACE_TOLERANCE = 0.05  # ± mm


def feed_bar(
    skeleton: Skeleton, seat: complex, rails: Sequence[float], hinged: bool, fork: Fork | None = None
) -> Part:
    """`seat` is the seat's middle. A `hinged` bar has a long boss at the origin."""
    bores = holes(skeleton, "feed_bar")
    joints = [complex(*bore.at) for bore in bores]
    outline, declared = _outline(seat, joints, rails, fork)
    if hinged and abs(joints[-1].imag) > CENTRE_TOLERANCE:
        declared.append(between(0, joints[-1], "l7–12"))
    own = skeleton.link("feed_bar")
    thickness = own.thickness
    finish = _FINISHES[own.material]
    bar = plate(
        "feed_bar", outline, thickness, bores, dimensions=declared, material=own.material, finish=finish
    )

    mouths = [(seat.real + place, seat.imag, thickness / 2) for place in SCREW_PLACES]
    drills = [rod(SCREW.tap_drill, (x, y, z), (x, y - _TAPPED, z)) for x, y, z in mouths]
    inside = (mouths[0][0], seat.imag - _TAPPED / 2, thickness / 2)
    hinge = (0.0, 0.0, thickness / 2)
    dimensions: tuple[Dimension, ...] = (
        *bar.dimensions,
        Diameter(SCREW.tap_drill, inside, "y", count=len(mouths), thread=SCREW.name, depth=_TAPPED),
        Length(
            mouths[1][0] - mouths[0][0], inside, (mouths[1][0], *inside[1:]), "x", tolerance=_PLACE_TOLERANCE
        ),
        Length(abs(inside[0]), hinge, inside, "x", tolerance=_PLACE_TOLERANCE),
        Length(thickness / 2, (*inside[:2], 0), inside, "z", tolerance=CENTRE_TOLERANCE),
        Length(abs(seat.imag), hinge, (*xy(seat), thickness / 2), "y", tolerance=CENTRE_TOLERANCE),
        Length(thickness, (*xy(seat), 0), (*xy(seat), thickness), "z", tolerance=_BETWEEN_CHEEKS),
    )
    bosses = []
    if hinged:
        bosses.append(prism(face(circle(_BOSS), [bores[0].outline]), (thickness, HINGE)))
        rim = (_BOSS + bores[0].diameter) / 4
        dimensions += (Length(HINGE, (rim, 0, 0), (rim, 0, HINGE), "z"),)
    solid = reworked(bar.name, bar.solid, *bosses, cut=drills)
    return replace(bar, solid=solid, dimensions=dimensions, colour=BAR, blank=None if hinged else bar.blank)


def _outline(
    seat: complex, joints: Sequence[complex], rails: Sequence[float], fork: Fork | None
) -> tuple[cq.Wire, list[Dimension]]:
    belts = [belted(belt) for belt in outlines.bar(seat, joints, rails, fork)]
    if fork is None:
        return joined(*belts).outerWire(), []

    half = modelled(fork.roller, _FORK_FIT) / 2
    opening = slot(2 * half, xy(fork.at(fork.throat)), xy(fork.at(fork.tip + fork.outer)))
    profile = joined(*belts, belted(fork.jaws())).cut(face(opening))
    sides = [(*xy(fork.at(fork.mouth, side * half)), 0.0) for side in (1, -1)]
    declared: list[Dimension] = [Length(fork.roller, sides[0], sides[1], fit=_FORK_FIT)]
    if abs(jaw := fork.offset - half) > CENTRE_TOLERANCE and fork.direction == 1:
        declared.append(Length(abs(jaw), (0, 0, 0), sides[0], "y", tolerance=CENTRE_TOLERANCE))
    return max(profile.Faces(), key=lambda piece: piece.Area()).outerWire(), declared
