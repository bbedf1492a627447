"""One knitting system. The cylinder's axis is Z, the cams stand on +Y and arriving butts lie on Z = 0.

Shaft angle 0 to 360 is one run of the sector through the track, not a whole turn of the cylinder.
"""

from collections.abc import Sequence

import cadquery as cq
import numpy as np

from geomgen.joints import Stop, solve
from geomgen.mechanisms.charts import SHAFT_ANGLES
from geomgen.mechanisms.knitting_cam import setting
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.order import order
from geomgen.mechanisms.knitting_cam.outline import polyline
from geomgen.mechanisms.knitting_cam.parts import cams, carrier, holders
from geomgen.mechanisms.knitting_cam.parts.curved import place
from geomgen.mechanisms.knitting_cam.parts.needles import cylinder_sector, garter_spring, latch_needle
from geomgen.mechanisms.knitting_cam.sizing import KnittingCamSizing
from geomgen.mechanisms.knitting_cam.skeleton import HOLDERS, needle_name, skeleton
from geomgen.mechanisms.knitting_cam.surround import ADJUSTING_THREAD, BACKING, CARRIER_GRIP, CLAMP_THREAD
from geomgen.mechanisms.knitting_cam.track import SLIDE_LEDGE, Track
from geomgen.mechanisms.knitting_cam.wrap import UP, Wrap
from geomgen.solids.assembly import Assembly, Curve, Drive
from geomgen.solids.dimensions import Dimension, Length
from geomgen.solids.hardware import nut, screw, set_screw
from geomgen.solids.layout import Layout
from geomgen.solids.placing import along

_IN_CAM = 3.0  # of a screw, which then stops short of the thinnest cam's inner face
_CLAMP_LENGTH = 12.0
_ADJUSTING_LENGTH = 12.0
_CURVE_SPACING = 0.2  # mm; CAD runs one spline through a curve's points, which bows over a long step


def assemble(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Assembly:
    track, wrap = sizing.track, sizing.track.wrap
    motion = solve(skeleton(inputs, track, sizing.surround, sizing.land))
    layout = Layout(motion)
    _add_cams(layout, inputs, sizing, wrap)
    _add_adjustment(layout, sizing, wrap)
    _add_needles(layout, inputs, sizing, wrap)
    lifts = [f"{needle_name(index)}_lift" for index in range(track.needles)]
    drives = [Drive("cylinder_turn", "deg", motion.law("cylinder_turn"))]
    drives += [Drive(name, "mm", motion.law(name)) for name in lifts]
    return layout.assembly(
        dimensions=_dimensions(sizing, wrap),
        curves=_curves(inputs, track, wrap),
        drives=drives,
        settings=setting.settings(inputs, sizing),
        order=order(layout.instances),
        ranges=setting.ranges(inputs, sizing),
        instructions=setting.instructions(inputs, sizing),
    )


def _add_cams(layout: Layout, inputs: KnittingCamInputs, sizing: KnittingCamSizing, wrap: Wrap) -> None:
    around = sizing.surround
    layout.link(carrier.carrier(inputs, sizing), at=place(wrap, carrier.datum(sizing)))
    layout.link(holders.raising_block(inputs, sizing), at=place(wrap, holders.block_datum(sizing)))
    layout.link(holders.stitch_slide(sizing), at=place(wrap, holders.slide_datum(sizing)))
    makers = cams.raising_cam, cams.stitch_cam, cams.limiting_cam
    for cam, make in zip(sizing.track.cams, makers, strict=True):
        layout.link(make(inputs, sizing, wrap), at=place(wrap, cams.datum(cam)))
        depth = around.head_depth(cam)
        cap_screw = screw(sizing.hardware.threads[cam.name].name, depth - around.cam_thickness + _IN_CAM)
        held = [HOLDERS[cam.name], cam.name, *(["cam_carrier"] if depth > around.carrier_face else [])]
        layout.fasten(f"{cam.name}_screw", cap_screw, _seats(wrap, cam.screws, depth), held)


def _add_adjustment(layout: Layout, sizing: KnittingCamSizing, wrap: Wrap) -> None:
    """The slide lies along the block's end and up against the adjusting screw, and is clamped there."""
    around = sizing.surround
    both = ["stitch_slide", "cam_carrier"]
    guide = complex(around.guide, 0)
    along_block = wrap.at(guide, around.cam_thickness + BACKING / 2), wrap.sideways(guide)
    layout.join(Stop("slide_guide", "raising_block", "stitch_slide", *along_block))
    seats = _seats(wrap, around.clamps, around.carrier_face + CARRIER_GRIP)
    layout.fasten("clamp_screw", screw(CLAMP_THREAD.name, _CLAMP_LENGTH), seats, both)
    point, lip = (
        cq.Location(carrier.adjusting_place(sizing, wrap, level))
        for level in (sizing.track.stitch_cam.seat + SLIDE_LEDGE, around.carrier_top)
    )
    layout.fix(set_screw(ADJUSTING_THREAD.name, _ADJUSTING_LENGTH), point, both, "thread", "adjusting_screw")
    layout.fix(nut(ADJUSTING_THREAD.name), lip, ["adjusting_screw", "cam_carrier"], "nut", "lock_nut")


def _seats(wrap: Wrap, holes: Sequence[complex], depth: float) -> list[cq.Location]:
    return [along(wrap.at(hole, depth), wrap.outward(hole), UP) for hole in holes]


def _add_needles(layout: Layout, inputs: KnittingCamInputs, sizing: KnittingCamSizing, wrap: Wrap) -> None:
    track, around = sizing.track, sizing.surround
    starts = [track.first_position(index) for index in range(track.needles)]
    middle = complex((starts[0] + starts[-1]) / 2, around.cylinder_bottom)
    layout.link(cylinder_sector(inputs, around, track.garter_seat), at=place(wrap, middle))
    needle = latch_needle(inputs, around)
    for index, start in enumerate(starts):
        tail = wrap.at(complex(start, -inputs.tail_length), around.slot_radius - track.radius)
        layout.link(needle, needle_name(index), along(tail, wrap.sideways(start), UP))
    if track.garter_seat and sizing.hardware.garter:
        level = track.garter_seat.level
        spring = garter_spring(inputs, sizing.hardware.garter)
        layout.fix(spring, place(wrap, complex(middle.real, level)), "cylinder_sector", "groove")
        for index, start in enumerate(starts):
            on_shank = wrap.at(complex(start, level), -inputs.cam_clearance), wrap.outward(start)
            layout.join(Stop(f"{needle_name(index)}_keeper", needle_name(index), spring.name, *on_shank))


def _dimensions(sizing: KnittingCamSizing, wrap: Wrap) -> list[Dimension]:
    track = sizing.track
    crest = wrap.at(complex(track.raising.flat, track.raising.stroke))
    nose = wrap.at(complex(track.stitch.flat, track.stitch_cam.corners["blend"].point.imag))
    floor = wrap.at(complex(track.stitch.flat, track.limiting_cam.corners["floor"].point.imag))
    butt = wrap.at(track.first_position(0))
    return [
        Length(track.raising.stroke, butt, crest, "z", symbol="H₁"),
        Length(sizing.geometry.track_width, floor, nose, "z"),
    ]


def _curves(inputs: KnittingCamInputs, track: Track, wrap: Wrap) -> list[Curve]:
    """The middle of the butt as it runs, and each cam's working edge, all on the cams' inner face."""
    s = track.position(0, SHAFT_ANGLES)
    path = s + 1j * (track.lift(s) + inputs.butt_height / 2)
    curves = [Curve("butt_path", np.array([wrap.at(point) for point in path]))]
    for cam in track.cams:
        edge = polyline(cam.working_edge, _CURVE_SPACING)
        curves.append(Curve(f"{cam.name}_edge", np.array([wrap.at(point) for point in edge])))
    return curves
