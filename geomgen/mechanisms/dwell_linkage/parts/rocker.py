"""The rocker, and what runs in its guide.

The rocker, the slider and the retainer share one frame: the seated pin C on the Z axis, X along the guide,
and Z = 0 on the lower face of the rocker's web.
"""

import cmath
import math
from collections.abc import Sequence

from geomgen.kinematics.motion import Vector
from geomgen.kinematics.plane import xy
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.masses import ROCKER_MATERIAL, SLIDER_MATERIAL
from geomgen.mechanisms.dwell_linkage.plan import Plan, in_guide
from geomgen.mechanisms.dwell_linkage.proportions import ROOM, Guide, tapped_depth
from geomgen.mechanisms.dwell_linkage.skeleton import PIN_FITS, RUNNING_FITS
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLUE, BRONZE
from geomgen.solids.dimensions import Angle, Diameter, Dimension, Length
from geomgen.solids.keys import keyed_bore, keyed_bore_dimensions
from geomgen.solids.machining import with_oil_hole
from geomgen.solids.outlines import Point, circle, polygon, rectangle
from geomgen.solids.placing import XY
from geomgen.solids.shapes import box, face, machined, prism, rod
from geomgen.standards.fits import modelled

_SPIGOT_PLAY = 0.5  # in the spring's bore, on the diameter
_PLACE_TOLERANCE = 0.05  # ± mm, on what sets the length DC
_SLOT_TOLERANCE = 0.1  # ± mm, from the seat to the mouth
_SLOPE_TOLERANCE = 0.2  # ± degrees
_SETBACK = 0.45  # the most of a side that the rounding at one of its ends may take


def rocker(linkage: Linkage, plan: Plan) -> Part:
    """A web with a boss on each face, a slot whose end is the seat, and a tail with an anvil for the stop."""
    guide, hub, stop = plan.guide, plan.output, plan.stop
    corners = [in_guide(linkage, corner) for corner in plan.outline]
    pivot = in_guide(linkage, 0)
    middle = guide.thickness / 2
    side = modelled(guide.width) / 2
    boss = (hub.length - guide.thickness) / 2

    def rounding(corner: complex) -> float:
        if math.isclose(corner.real, guide.mouth) or corner in corners[:2]:
            return 0.0
        if math.isclose(corner.real, guide.seat) and math.isclose(abs(corner.imag), guide.width / 2):
            return guide.seat_radius
        return guide.prong

    def fitted(corner: complex) -> Point:
        """The slot's walls stand at the modelled width of its fit."""
        on_wall = corner.real >= guide.seat - 1e-9 and math.isclose(abs(corner.imag), guide.width / 2)
        return (corner.real, math.copysign(side, corner.imag)) if on_wall else xy(corner)

    outline = polygon([fitted(corner) for corner in corners], _fitting(corners, list(map(rounding, corners))))
    keyed = keyed_bore(hub.shaft).moved(XY.place(xy(pivot)))
    blank = face(outline, [keyed])
    depth = tapped_depth(guide.screw)
    bosses = prism(face(circle(hub.diameter, xy(pivot)), [keyed]), (-boss, guide.thickness + boss))
    holes = [
        rod(guide.screw.tap_drill, (guide.mouth, y, middle), (guide.mouth - depth, y, middle))
        for y in (guide.screw_offset, -guide.screw_offset)
    ]
    anvil = [*corners[:2], *(in_guide(linkage, corner + stop.anvil) for corner in plan.outline[1::-1])]
    thinner = (guide.thickness - modelled(guide.thickness, "d8")) / 2
    back, front = thinner, guide.thickness - thinner
    rise = (plan.anvil_height - guide.thickness) / 2
    stock = (
        prism(blank, (back, front)),
        bosses,
        prism(polygon(list(map(xy, anvil))), (-rise, guide.thickness + rise)),
    )
    solid = machined("rocker", *stock, cut=holes, input="rocker_length")

    def at(point: complex) -> Vector:
        return point.real, point.imag, middle

    shaft = at(pivot)
    seat = at(guide.seat)
    prong = complex(guide.mouth, guide.screw_offset)
    flank = [in_guide(linkage, complex(x, -stop.flank)) for x in (0, -stop.radius)]
    dimensions: list[Dimension] = [
        *keyed_bore_dimensions(hub.shaft, middle, xy(pivot)),
        Length(guide.width, at(complex(0, -side)), at(complex(0, side)), "y", fit=RUNNING_FITS[0]),
        Length(guide.thickness, (guide.mouth, side, back), (guide.mouth, side, front), "z", fit="d8"),
        Length(guide.mouth - guide.seat, seat, at(prong), "x", tolerance=_SLOT_TOLERANCE),
        Length(2 * guide.screw_offset, at(prong), at(prong.conjugate()), "y"),
        Diameter(
            guide.screw.tap_drill, at(prong - depth / 2), "x", count=2, thread=guide.screw.name, depth=depth
        ),
        Length(stop.flank, shaft, at(flank[0])),
        Length(stop.anvil, at(anvil[1]), at(anvil[2])),
        Length(guide.thickness, at(anvil[2]), at(anvil[3])),
        Length(
            boss + back, (pivot.real, pivot.imag + hub.diameter / 2, -boss), (guide.mouth, side, back), "z"
        ),
    ]
    if (run := abs(guide.seat - pivot.real)) > _PLACE_TOLERANCE:
        dimensions.append(Length(run, shaft, seat, "x", tolerance=_PLACE_TOLERANCE))
    if (offset := abs(pivot.imag - side)) > _PLACE_TOLERANCE:
        dimensions.append(Length(offset, shaft, at(complex(0, side)), "y", tolerance=_PLACE_TOLERANCE))
    if linkage.guide_angle % 90:
        dimensions.append(_slope(linkage.guide_angle, flank[1], flank[0], middle))
    notes = (
        f"The seat and the slot put the slider's pin {linkage.rocker_length:g} mm from the bore, "
        f"with the slot at {linkage.guide_angle:g}° to that line.",
        "The anvil, on the straight flank of the tail, meets the buffer.",
    )
    finish = "Quench and temper to 32–38 HRC; nitride the slot and the seat, 0.2 mm deep"
    return Part(
        "rocker", solid, ROCKER_MATERIAL, BLUE, finish, blank=blank, dimensions=dimensions, notes=notes
    )


def _slope(angle: float, start: complex, end: complex, z: float) -> Angle:
    """The angle of an edge to the X axis."""
    vertex, level, sloping = ((*xy(point), z) for point in (start, start + abs(end - start), end))
    return Angle(angle, vertex, level, sloping, symbol="γ", tolerance=_SLOPE_TOLERANCE)


def _fitting(corners: Sequence[complex], radii: Sequence[float]) -> list[float]:
    """The radii, each cut down to a half millimetre that its two sides have room for."""
    found = []
    for index, (corner, radius) in enumerate(zip(corners, radii, strict=True)):
        before, after = corner - corners[index - 1], corners[(index + 1) % len(corners)] - corner
        turn = abs(cmath.phase(after / before))
        room = _SETBACK * min(abs(before), abs(after)) / max(math.tan(turn / 2), 1e-9)
        found.append(min(radius, math.floor(2 * room) / 2))
    return found


def spigot(guide: Guide, travel: float) -> tuple[float, float]:
    """The diameter and length of the stubs that centre the spring. They stay apart at full travel."""
    diameter = math.floor(10 * (guide.spring.inner_diameter - _SPIGOT_PLAY)) / 10
    return diameter, min(math.ceil(2 * guide.spring.wire), math.floor(guide.spring_length - travel - 1) / 2)


def slider(guide: Guide, travel: float) -> Part:
    """A block with a groove down each side for the prongs. It goes into the slot from the open end."""
    half = guide.slider_length / 2
    side = modelled(guide.width, RUNNING_FITS[1]) / 2
    middle = guide.thickness / 2
    flange = guide.width / 2 + guide.lip
    groove = (middle - modelled(guide.thickness) / 2, middle + modelled(guide.thickness) / 2)
    height = (middle - guide.slider_height / 2, middle + guide.slider_height / 2)
    chamfer = guide.seat_chamfer
    stub, length = spigot(guide, travel)
    neck = [(-half, side - chamfer), (chamfer - half, side), (half, side), (half, flange), (-half, flange)]
    cuts = [
        *(prism(polygon([(x, sign * y) for x, y in neck]), groove) for sign in (1, -1)),
        rod(modelled(guide.pin, PIN_FITS[0]), (0, 0, height[0]), (0, 0, height[1])),
    ]
    stock = (
        box((-half, half), (-flange, flange), height),
        rod(stub, (half, 0, middle), (half + length, 0, middle)),
    )
    dimensions: list[Dimension] = [
        Diameter(guide.pin, (0, 0, middle), fit=PIN_FITS[0]),
        Length(half, (-half, 0, middle), (0, 0, middle), "x", tolerance=_PLACE_TOLERANCE),
        Length(2 * half, (-half, 0, height[1]), (half, 0, height[1]), "x"),
        Length(guide.width, (half, -side, middle), (half, side, middle), "y", fit=RUNNING_FITS[1]),
        Length(guide.thickness, (half, flange, groove[0]), (half, flange, groove[1]), "z", fit="H7"),
        Diameter(stub, (half + length / 2, 0, middle), "x"),
    ]
    notes = (f"Chamfer the seat end {chamfer:g} × 45° inside both grooves.",)
    solid = machined("slider", *stock, cut=cuts)
    part = Part("slider", solid, SLIDER_MATERIAL, BRONZE, dimensions=dimensions, notes=notes)
    return with_oil_hole(part, guide.pin, guide.slider_length, (groove[1] + height[1]) / 2, angle=180)


def spring_retainer(guide: Guide, travel: float) -> Part:
    """A bar across the prongs. In its own frame it lies on Z = 0, with the spring's spigot on top."""
    stub, length = spigot(guide, travel)
    top = guide.retainer
    offset = guide.screw_offset
    half = guide.retainer_height / 2
    holes = [circle(guide.screw.clearance_hole, (x, 0)) for x in (offset, -offset)]
    blank = face(rectangle((-guide.half_width, guide.half_width), (-half, half), ROOM), holes)
    solid = machined("spring_retainer", prism(blank, (0, top)), rod(stub, (0, 0, top), (0, 0, top + length)))
    dimensions: list[Dimension] = [
        Diameter(guide.screw.clearance_hole, (offset, 0, top / 2), count=2),
        Length(2 * offset, (-offset, 0, 0), (offset, 0, 0), "x"),
        Diameter(stub, (0, 0, top + length / 2)),
    ]
    return Part("spring_retainer", solid, "carbon_steel", blank=blank, dimensions=dimensions)
