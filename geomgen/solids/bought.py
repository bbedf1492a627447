"""Bought bearings, rollers, washers, pins and pads, each as one plain turned solid on the Z axis.

Equal ones are the same Part, so that they count together in a bill of materials. A rolling bearing is a
solid ring: its rollers, cage and shields are not modelled, so its mass comes out too high. The limits of
their widths are assumed, after the usual classes.
"""

from functools import cache

from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLACK_OXIDE, BRIGHT_STEEL, BRONZE, DARK_STEEL, ORANGE
from geomgen.solids.dimensions import Diameter, Dimension, along_z
from geomgen.solids.hardware import core, label
from geomgen.solids.outlines import Point
from geomgen.solids.shapes import rod, tube, turned
from geomgen.standards.bearings import Bearing, CamFollower, NeedleBearing, TrackRoller
from geomgen.standards.bushes import Bush, ThrustWasher
from geomgen.standards.fits import AS_FITTED, either_way, modelled
from geomgen.standards.pads import Pad
from geomgen.standards.pins import CrossPin

# Deviations, mm.
_BEARING_WIDTH, _NEEDLES_WIDTH = (-0.12, 0.0), (-0.3, 0.0)
_WRAPPED_WIDTH, _WRAPPED_FLANGE = (-0.25, 0.25), (-0.2, 0.0)
_SOLID_WIDTH, _SOLID_FLANGE = (-0.2, 0.0), (-0.1, 0.0)


@cache
def bearing(row: Bearing, /) -> Part:
    """A bush, bearing or roller, from Z = 0 upward.

    A bush's flange lies below Z = 0. So does a cam follower's stud: Z = 0 is the face that it is fixed to.
    """
    if isinstance(row, Bush):
        return _bush(row)
    width = _NEEDLES_WIDTH if isinstance(row, NeedleBearing) else _BEARING_WIDTH
    sizes: list[Dimension] = [
        along_z(0, row.width, width),
        Diameter(row.outer, (0, 0, row.width / 2), fit="h7"),
    ]
    if isinstance(row, TrackRoller):
        kind = "roller"
        solid = turned(_roller_section(row))
    else:
        kind = "needles" if isinstance(row, NeedleBearing) else "bearing"
        solid = tube(_as_fitted(row), modelled(row.bore), (0, row.width))
    name = label(kind, row.code.replace("/", "_").replace("-", "_"))
    return Part(name, solid, "bearing_steel", BRIGHT_STEEL, standard=row.designation, dimensions=sizes)


def _as_fitted(row: Bearing) -> float:
    """Its outside, which a tight housing squeezes."""
    return min(row.outer, modelled(row.outer, row.housing_fit) - AS_FITTED)


def _bush(row: Bush) -> Part:
    bore = modelled(row.bore)
    flange = row.flange_thickness
    top = row.width - row.flange_thickness
    rim = row.flange_diameter or row.outer
    section = [(bore, -flange), (rim, -flange), (rim, 0), (row.outer, 0), (row.outer, top), (bore, top)]
    if row.sintered:
        kind = "bush"
        widths = either_way(row.width, 13)
        flanges = either_way(flange, 13)
    elif row.reamed:
        kind = "bronze_bush"
        widths = _SOLID_WIDTH
        flanges = _SOLID_FLANGE
    else:
        kind = "wrapped_bush"
        widths = _WRAPPED_WIDTH
        flanges = _WRAPPED_FLANGE
    name = label(("flanged_" if flange else "") + kind, f"{row.bore:g}x{row.outer:g}x{row.width:g}")
    sizes: list[Dimension] = [along_z(-flange, top, widths)]
    if flange:
        sizes.append(along_z(-flange, 0, flanges))
    if row.reamed:
        sizes.append(Diameter(row.bore, (0, 0, top / 2), fit="H7"))
    return Part(
        name,
        turned(section),
        row.material,
        BRONZE if row.sintered or row.reamed else DARK_STEEL,
        standard=row.designation,
        dimensions=sizes,
    )


def _roller_section(row: TrackRoller) -> list[Point]:
    """A cam follower has a side plate at its stud. A track roller has one on each side."""
    spare = row.width - row.tread
    low = spare if isinstance(row, CamFollower) else spare / 2
    tread: list[Point] = [
        (row.shoulder, 0),
        (row.shoulder, low),
        (row.outer, low),
        (row.outer, low + row.tread),
    ]
    if isinstance(row, CamFollower):
        end = -row.stud_length
        thread = core(row.thread)
        shank = end + row.thread_length
        return [
            (0, end),
            (thread, end),
            (thread, shank),
            (row.bore, shank),
            (row.bore, 0),
            *tread,
            (0, row.width),
        ]
    bore = modelled(row.bore)
    return [(bore, 0), *tread, (row.shoulder, low + row.tread), (row.shoulder, row.width), (bore, row.width)]


@cache
def washer(row: ThrustWasher, /) -> Part:
    """A thrust washer, lying on Z = 0."""
    solid = tube(row.outer, modelled(row.bore, row.bore_fit), (0, row.width))
    name = label("thrust_washer", f"{row.bore:g}x{row.outer:g}x{row.width:g}")
    return Part(
        name,
        solid,
        row.material,
        BRONZE,
        standard=row.designation,
        dimensions=[along_z(0, row.width, row.width_deviations)],
    )


@cache
def spring_pin(pin: CrossPin, /) -> Part:
    """As it is when driven in, without its slot, and centred on the origin."""
    solid = tube(pin.diameter, pin.diameter - 2 * pin.wall, (-pin.length / 2, pin.length / 2))
    name = label("spring_pin", f"{pin.diameter:g}x{pin.length:g}")
    return Part(name, solid, "spring_steel", BLACK_OXIDE, standard=pin.designation)


@cache
def pad(row: Pad, thickness: float | None = None, /) -> Part:
    """A buffer standing on Z = 0. Give the `thickness` to which it is squeezed, to model it under load."""
    solid = rod(row.diameter, (0, 0, 0), (0, 0, thickness or row.thickness))
    name = label("pad", f"{row.diameter:g}x{row.thickness:g}")
    return Part(name, solid, "polyurethane", ORANGE, standard=row.designation)
