"""The paper's spreader, with its lip and ramp.

In its own frame the nose is at the origin, X runs back from it, Y is up from the underside and Z points
at the needles: the blade lies below Z = 0 and the lip above. That is spreader 2. Spreader 1 is its mirror
image in X.
"""

from math import radians, tan

import cadquery as cq

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.spreader.inputs import SpreaderInputs
from geomgen.mechanisms.spreader.mounting import ADJUSTMENT
from geomgen.mechanisms.spreader.paper_outline import (
    STRAIGHT,
    CrankedShank,
    lip_corners,
    lug_corners,
    nose_lengths,
    sweep,
)
from geomgen.mechanisms.spreader.parts.spreaders import (
    SHANK_CORNER,
    mirrored_pair,
    rounded,
    slot_ends,
    tab_corners,
    tab_face,
    tab_slot,
)
from geomgen.mechanisms.spreader.results import Shape
from geomgen.mechanisms.spreader.workings import BLUNT_END
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Angle, Dimension, Feature, Length
from geomgen.solids.drafting import Detail
from geomgen.solids.outlines import Point, polygon
from geomgen.solids.placing import along
from geomgen.solids.shapes import Span, face, machined, prism

_BEND_RADIUS = 2.0
_LUG_INSET = 0.05  # from the blade's rounded edges
_OVERRUN = 0.5  # of a cutter or an inset piece
_TOLERANCE = 0.02
_DETAIL = 0.65  # the radius of the circle round nose, lug and lip, over their length


def spreaders(inputs: SpreaderInputs, shape: Shape, tab: CrankedShank) -> tuple[Part, Part]:
    """Spreaders 1 and 2."""
    seat = -tab.offset - tab.thickness
    mount = prism(tab_face(shape.height, tab), (seat, -tab.offset))
    pieces = _blade(inputs, shape, tab), _lug_solid(inputs, shape), mount
    solid = machined("spreader", *pieces, input="edge_radius")
    blank = _blank(inputs, shape, tab)
    notes = (
        f"Round the edges of nose, blade, lip and lug to R{inputs.edge_radius:g}; polish them to Ra 0.2.",
        "l1, l2, A and α apply where the ramp meets the blade, to the sharp corners.",
        "The ramp is swept back by γ across the lip.",
        f"The nose reaches full height {nose_lengths(inputs, shape)[0]:.2f} behind its tip.",
    )
    polished = [Feature((shape.nose_length + _OVERRUN, shape.height, -inputs.blade_thickness / 2), (0, 1, 0))]
    reach = lip_corners(shape)[0][0]
    nose = (reach / 2, shape.height / 2, 0)
    details = [Detail(nose, _DETAIL * reach, "z"), Detail(nose, _DETAIL * reach, "y")]
    return mirrored_pair(
        solid, blank, lambda hand: _dimensions(inputs, shape, tab, hand), notes, polished, details
    )


def _blade(inputs: SpreaderInputs, shape: Shape, tab: CrankedShank) -> cq.Shape:
    """Blade, lip and arm: cut in plan, then the nose's slope and the ramp, then every edge rounded."""
    thickness = inputs.blade_thickness
    height = shape.height
    tip = BLUNT_END * inputs.edge_radius
    crown, pointed = nose_lengths(inputs, shape)
    lip = [
        (shape.nose_flat - _OVERRUN, 0),
        (shape.nose_flat - _OVERRUN, shape.lip_width),
        *lip_corners(shape),
    ]
    front, back = _bends(inputs, tab)
    end = [(tab.start, -tab.crank), (tab.start, -tab.crank - thickness)]
    point = [(pointed, -thickness), (0, -tip), (0, 0)]
    corners = [*lip, *front, *end, *back, *point]
    radii = [_BEND_RADIUS if corner in front + back else 0.0 for corner in corners]
    plan = polygon([(x, -z) for x, z in corners], radii)
    stock = prism(plan, (0, height)).moved(along((0, 0, 0), (0, 1, 0), (1, 0, 0)))

    over = height + _OVERRUN
    depth = shape.lip_width + _OVERRUN
    slope = polygon([(0, tip), (crown, height), (crown, over), (0, over)])
    run = _OVERRUN * shape.ramp_length / height
    foot, top = (shape.nose_flat - run, -_OVERRUN), (shape.nose_length + run, over)
    ahead = -shape.nose_length - depth * sweep(shape)
    ramp = face(polygon([(ahead, foot[1]), foot, top, (ahead, top[1])]))
    cuts = [
        prism(slope, (-thickness - _OVERRUN, depth)),
        cq.Solid.extrudeLinear(ramp, (depth * sweep(shape), 0, depth)),
    ]
    sharp = machined("spreader", stock, cut=cuts)

    def exposed(edge: cq.Edge) -> bool:
        """All but the arm's end, the seams of its bends and the two inside corners at the lip's root."""
        box = edge.BoundingBox()
        upright = box.ylen > height - _TOLERANCE
        root = max(abs(box.zmin), abs(box.zmax)) < _TOLERANCE / 2 and box.xmin > 0
        behind_lip = box.xmin > lip_corners(shape)[-1][0]
        return box.xmin < tab.start - _TOLERANCE and not (upright and (root or behind_lip))

    return rounded(sharp, inputs.edge_radius, [edge for edge in sharp.Edges() if exposed(edge)])


def _bends(inputs: SpreaderInputs, tab: CrankedShank) -> tuple[list[Point], list[Point]]:
    """The crank's sharp corners as (X, Z): out along the needle side, then back along the far side."""
    mitre = inputs.blade_thickness * tan(radians(45 / 2))
    front = [(tab.crank_start, 0), (tab.crank_start + tab.crank, -tab.crank)]
    return front, [(x - mitre, z - inputs.blade_thickness) for x, z in reversed(front)]


def _lug_span(inputs: SpreaderInputs) -> Span:
    inset = inputs.edge_radius + _LUG_INSET
    return inset - inputs.blade_thickness, -inset


def _lug_solid(inputs: SpreaderInputs, shape: Shape) -> cq.Shape:
    """The lug with its two sloping faces carried on a little way into the blade."""
    front, toe, heel, back = lug_corners(inputs, shape)
    sunk = 2 * inputs.edge_radius
    ends = [
        (x + (x - low) * sunk / inputs.lug_height, sunk) for (x, _), (low, _) in ((back, heel), (front, toe))
    ]
    sharp = prism(polygon([toe, heel, *ends]), _lug_span(inputs))
    return rounded(sharp, inputs.edge_radius, [e for e in sharp.Edges() if e.BoundingBox().ymin < 0])


def _blank(inputs: SpreaderInputs, shape: Shape, tab: CrankedShank) -> cq.Face:
    """The side profile, to be cut through the whole thickness."""
    radius = inputs.edge_radius
    nose = [(nose_lengths(inputs, shape)[0], shape.height), (0, BLUNT_END * radius), (0, 0)]
    corners = [*nose, *lug_corners(inputs, shape), (tab.start, 0), *tab_corners(shape.height, tab)]
    radii = [radius] * 3 + [0, radius, radius, 0, 0] + [SHANK_CORNER] * 3
    return face(polygon(corners, radii), [tab_slot(shape.height, tab)])


def _dimensions(inputs: SpreaderInputs, shape: Shape, tab: CrankedShank, hand: int) -> list[Dimension]:
    """The calculated sizes under their symbols, then what places the shank. `hand` is −1 for the mirror."""
    height = shape.height
    middle = -inputs.blade_thickness / 2
    lip = shape.lip_width

    def at(x: float, y: float, z: float = middle) -> Vector:
        return hand * x, y, z

    nose = at(0, inputs.edge_radius, -inputs.edge_radius)
    foot, top = at(shape.nose_flat, 0), at(shape.nose_length, height)
    front, toe = (at(*corner) for corner in lug_corners(inputs, shape)[:2])
    (land, _), (run_out, _) = lip_corners(shape)
    arm = tab.crank_start - STRAIGHT / 2
    level = height / 2
    seat = -tab.offset - tab.thickness
    base = height - tab.height
    first, second = (at(*centre, seat) for centre in slot_ends(shape.height, tab))
    root = shape.nose_flat
    swept = at(root, 0, 0), at(root, 0, lip), at(root + lip * sweep(shape), 0, lip)
    return [
        Length(height, at(arm, 0), at(arm, height), "y", "b", _TOLERANCE, view="top"),
        Length(shape.nose_flat, nose, foot, "x", "l1", _TOLERANCE, view="top"),
        Length(shape.ramp_length, foot, top, "x", "l2", view="top", reference=True),
        Length(shape.nose_length, nose, top, "x", "A", _TOLERANCE, view="top"),
        Angle(shape.ramp_angle, foot, at(shape.nose_length, 0), top, "α", view="top", reference=True),
        Length(shape.lug_position, nose, front, "x", "l3", view="top"),
        Length(inputs.lug_height, front, toe, "y", "l4", view="top"),
        Angle(inputs.lug_angle, front, at(shape.nose_length, 0), toe, "τ", view="top"),
        Length(lip, at(run_out, 0, 0), at(land, 0, lip), "z", "f", view="front"),
        Angle(shape.ramp_taper, *swept, "γ", view="front"),
        Length(land, nose, at(land, 0, lip), "x", view="front"),
        Length(run_out, nose, at(run_out, 0, 0), "x", view="front"),
        *(Length(x, nose, at(x, 0, z), "x", view="front") for side in _bends(inputs, tab) for x, z in side),
        Length(inputs.blade_thickness, at(arm, level, 0), at(arm, level, 2 * middle), "z", view="front"),
        Length(-seat, at(arm, level, 0), at(tab.start, level, seat), "z", "", _TOLERANCE, view="front"),
        Length(tab.height, at(tab.middle, base, seat), at(tab.middle, height, seat), "y", "", _TOLERANCE),
        Length(tab.middle - ADJUSTMENT, nose, first, "x", view="top"),
        Length(2 * ADJUSTMENT, first, second, "x", view="top"),
    ]
