"""The carrier: a curved channel for the raising block and the stitch slide. Its foot bolts to the bed."""

import cadquery as cq
import numpy as np

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.parts import turned
from geomgen.mechanisms.knitting_cam.parts.curved import BREAKTHROUGH, drill, sector
from geomgen.mechanisms.knitting_cam.parts.holders import (
    BLOCK_MARGIN,
    HEAD_ROOM,
    OIL_PIPE,
    OIL_POINT,
    OIL_TOLERANCE,
    screw_hole,
)
from geomgen.mechanisms.knitting_cam.sizing import KnittingCamSizing
from geomgen.mechanisms.knitting_cam.surround import (
    ADJUSTING_THREAD,
    BACKING,
    BED_BOLTS,
    CARRIER_GRIP,
    CARRIER_WALL,
    CLAMP_THREAD,
)
from geomgen.mechanisms.knitting_cam.wrap import UP, Wrap
from geomgen.solids.assembly import Part
from geomgen.solids.dimensions import Diameter, Dimension, Feature, Length
from geomgen.solids.outlines import slot
from geomgen.solids.placing import along
from geomgen.solids.shapes import less, one_solid, prism, rod

_FLANGE = 18.0  # the foot's width outside the wall
_END_MARGIN = 4.0  # beyond the last cam
_BOLT_HOLE = 6.6  # wide, so that the carrier can be clocked true
_CLAMP_SLOT = 5.8  # and so that the slide can be pushed against the block
_OVERTRAVEL = 0.5  # of that slot at each end, so that the slide reaches every setting
_BOLT_MARGIN = 6.0  # from a bolt to the carrier's end


def datum(sizing: KnittingCamSizing) -> complex:
    """The point of the track that is the origin of the carrier's frame: mid-way along its underside."""
    return complex((sizing.track.start + sizing.track.end) / 2, sizing.surround.carrier_bottom)


def adjusting_place(sizing: KnittingCamSizing, wrap: Wrap, level: float) -> Vector:
    """A point on the axis of the adjusting screw, which stands over the middle of the slide."""
    return wrap.at(
        complex(sizing.track.limiting_cam.middle, level), sizing.surround.cam_thickness + BACKING / 2
    )


def carrier(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Part:
    track, around = sizing.track, sizing.surround
    wrap = track.wrap.about(datum(sizing))
    front = around.cam_thickness
    wall = around.carrier_face
    back = around.carrier_face + CARRIER_WALL
    bottom = around.carrier_bottom
    floor = around.carrier_floor
    roof = around.carrier_roof
    top = around.carrier_top
    start = track.start - BLOCK_MARGIN
    middle = wrap.origin.real
    end = track.end + _END_MARGIN
    section = [(front, bottom), (back + _FLANGE, bottom), (back + _FLANGE, floor), (back, floor), (back, top)]
    section += [(front, top), (front, roof), (wall, roof), (wall, floor), (front, floor)]

    thread = sizing.hardware.threads["raising_cam"]
    screws = track.raising_cam.screws
    hole = screw_hole(sizing, track.raising_cam)
    through, sunk = (wall - BREAKTHROUGH, back + BREAKTHROUGH), (wall + CARRIER_GRIP, back + BREAKTHROUGH)
    spot_face, clamp_face = thread.head_diameter + HEAD_ROOM, CLAMP_THREAD.head_diameter + HEAD_ROOM
    cuts = [drill(wrap, hole, screw, through) for screw in screws]
    cuts += [drill(wrap, spot_face, screw, sunk) for screw in screws]
    cuts.append(drill(wrap, OIL_PIPE, OIL_POINT, through))

    clamps = tuple(clamp - 1j * (track.setting + _OVERTRAVEL) for clamp in around.clamps)
    travel = inputs.stitch_adjustment + 2 * _OVERTRAVEL
    cuts += [_slot(wrap, _CLAMP_SLOT, clamp, travel, through) for clamp in clamps]
    cuts += [_slot(wrap, clamp_face, clamp, travel, sunk) for clamp in clamps]
    tapped = (adjusting_place(sizing, wrap, level) for level in (roof - BREAKTHROUGH, top + BREAKTHROUGH))
    cuts.append(rod(ADJUSTING_THREAD.tap_drill, *tapped))

    bolts = (start + _BOLT_MARGIN, middle, end - _BOLT_MARGIN)
    bolt_depth = back + _FLANGE / 2
    for s in bolts:
        under, over = complex(s, bottom - BREAKTHROUGH), complex(s, floor + BREAKTHROUGH)
        cuts.append(rod(_BOLT_HOLE, wrap.at(under, bolt_depth), wrap.at(over, bolt_depth)))

    axis = (0.0, 0.0, 0.0)
    first = screws[0]
    in_wall = wall + CARRIER_GRIP / 2
    face = turned.curved_face(wrap, complex(middle, floor + 1), wall, looks_out=False)
    first_end = turned.end_face(wrap, complex(start, first.imag), in_wall, is_first=True)
    seat = wrap.at(complex(start, floor), wall)
    bolt_centres = [wrap.at(complex(s, bottom), bolt_depth) for s in bolts]
    dimensions: list[Dimension] = [
        Length(roof - floor, seat, wrap.at(complex(start, roof), wall), "z"),
        Length(first.imag - floor, seat, wrap.at(first, wall), "z", tolerance=turned.STATION_TOLERANCE),
        turned.radius(face),
        *turned.stations(wrap, start, [*screws, *clamps], back),
        *turned.stations(wrap, start, [OIL_POINT], back, OIL_TOLERANCE),
        *turned.stations(
            wrap, start, [complex(middle, bottom), complex(end, bottom)], bolt_depth, OIL_TOLERANCE
        ),
        Length(wrap.radius + bolt_depth, bolt_centres[1], axis, "y"),
        Diameter(_BOLT_HOLE, bolt_centres[1], count=BED_BOLTS),
        Diameter(
            ADJUSTING_THREAD.tap_drill, adjusting_place(sizing, wrap, top), thread=ADJUSTING_THREAD.name
        ),
        Diameter(hole, wrap.at(first, in_wall), wrap.outward(first), count=len(screws)),
        Diameter(
            spot_face, wrap.at(first, sunk[0]), wrap.outward(first), count=len(screws), depth=back - sunk[0]
        ),
        Diameter(OIL_PIPE, wrap.at(OIL_POINT, in_wall), wrap.outward(OIL_POINT)),
    ]
    for clamp in clamps:
        dimensions += _slot_sizes(wrap, clamp, wall, clamp_face)
    return Part(
        "cam_carrier",
        one_solid(less(sector(wrap, section, start, end), cuts), "cam_carrier"),
        "carbon_steel",
        finish="Black oxide",
        dimensions=dimensions,
        datums=turned.datums(
            Feature(wrap.at(complex(middle, floor), front + BACKING / 2), UP), face, first_end
        ),
        frames=turned.true_faces(face),
        notes=[
            turned.NOTE,
            f"The slots, and their faces for the screws' heads, have their centres {travel:g} apart.",
        ],
    )


def _slot_sizes(wrap: Wrap, lower: complex, wall: float, face_width: float) -> list[Dimension]:
    """The widths of a slot and of its face, and the wall that is left under that."""

    def beside(depth: float, offset: float) -> Vector:
        x, y, z = np.add(wrap.at(lower, depth), np.multiply(offset, wrap.sideways(lower)))
        return x, y, z

    face = wall + CARRIER_GRIP
    slot_width = _CLAMP_SLOT
    under = lower - 1j * (slot_width + face_width) / 4
    return [
        Length(slot_width, beside(face, -slot_width / 2), beside(face, slot_width / 2)),
        Length(face_width, beside(face, -face_width / 2), beside(face, face_width / 2)),
        Length(CARRIER_GRIP, wrap.at(under, wall), wrap.at(under, face)),
    ]


def _slot(wrap: Wrap, width: float, lower: complex, travel: float, depths: tuple[float, float]) -> cq.Solid:
    """A radial slot that runs up from the centre `lower`."""
    cutter = prism(slot(width, (0, 0), (travel, 0)), depths)
    return cutter.moved(along(wrap.at(lower), wrap.outward(lower), UP))
