"""The three cams. Each stands on +Y of the cylinder's axis Z, with its seat on Z = 0."""

import math
from collections.abc import Sequence
from dataclasses import replace

import cadquery as cq

from geomgen.kinematics.motion import Vector
from geomgen.kinematics.plane import heading
from geomgen.mechanisms.knitting_cam import garter
from geomgen.mechanisms.knitting_cam.fatigue import Hook
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.parts import turned
from geomgen.mechanisms.knitting_cam.parts.curved import BREAKTHROUGH, developed, drill, wrapped
from geomgen.mechanisms.knitting_cam.sizing import KnittingCamSizing
from geomgen.mechanisms.knitting_cam.track import Cam
from geomgen.mechanisms.knitting_cam.wrap import Wrap
from geomgen.solids.assembly import Part
from geomgen.solids.colours import BLUE, GREEN, ORANGE
from geomgen.solids.dimensions import Angle, Datum, Diameter, Dimension, Feature, Frame, Length, Radius
from geomgen.solids.drafting import Listing, Surface, lift_table
from geomgen.solids.outlines import circle
from geomgen.solids.shapes import face, less, one_solid, tube
from geomgen.standards.fasteners import Thread

PROFILE_TOLERANCE = 0.04  # the whole zone of a working edge
LEVEL_TOLERANCE = PROFILE_TOLERANCE / 2  # ± mm, on the heights that add up to the limiter gap
ANGLE_TOLERANCE = 0.1  # ± degrees
_FLANK_ROWS = 4  # of the lift table, on a sloping straight
_BLEND_ROWS = 2
_POLISH = 0.2  # Ra of a working edge, µm
_BACK_OFF = 0.5  # of a flank with a narrow land, at the outer face
_BACK_OFF_ZONE = 0.2

_COLOURS = {"raising_cam": BLUE, "stitch_cam": ORANGE, "limiting_cam": GREEN}


def datum(cam: Cam) -> complex:
    """The point of the track that is the origin of the cam's own frame."""
    return complex(cam.middle, cam.seat)


def raising_cam(inputs: KnittingCamInputs, sizing: KnittingCamSizing, track_wrap: Wrap) -> Part:
    cam, flank = sizing.track.raising_cam, sizing.track.raising
    wrap = track_wrap.about(datum(cam))
    dimensions = [_level(wrap, cam, "blend"), *_flank(wrap, cam, flank.angle, "α₁")]
    return _cam(inputs, sizing, wrap, cam, dimensions, ("Stroke H₁", f"{flank.stroke:g} mm"))


def stitch_cam(inputs: KnittingCamInputs, sizing: KnittingCamSizing, track_wrap: Wrap) -> Part:
    cam, flank = sizing.track.stitch_cam, sizing.track.stitch
    wrap = track_wrap.about(datum(cam))
    heel, back = cam.corners["heel"].point, cam.corners["exit"].point
    dimensions = [_level(wrap, cam, "blend"), *_flank(wrap, cam, flank.angle, "α₂")]
    dimensions.append(_slope(wrap, back, heel, heading(back - heel)))
    return _cam(inputs, sizing, wrap, cam, dimensions, ("Stroke H₂", f"{inputs.stitch_stroke:g} mm"))


def limiting_cam(inputs: KnittingCamInputs, sizing: KnittingCamSizing, track_wrap: Wrap) -> Part:
    cam = sizing.track.limiting_cam
    wrap = track_wrap.about(datum(cam))
    guard = _flank(wrap, cam, sizing.track.stitch.angle, "α₂") if "blend" in cam.corners else []
    dimensions = [_level(wrap, cam, "floor"), *guard]
    return _cam(inputs, sizing, wrap, cam, dimensions, ("Gap to the butt Δ", f"{inputs.limiter_gap:g} mm"))


def _cam(
    inputs: KnittingCamInputs,
    sizing: KnittingCamSizing,
    wrap: Wrap,
    cam: Cam,
    dimensions: Sequence[Dimension],
    purpose: tuple[str, str],
) -> Part:
    thickness = sizing.surround.cam_thickness
    thread = sizing.hardware.threads[cam.name]
    stock, land_notes = _stock(sizing, wrap, cam)
    cuts = [
        drill(wrap, thread.tap_drill, screw, (-BREAKTHROUGH, thickness + BREAKTHROUGH))
        for screw in cam.screws
    ]
    relief, relieving = _relief(inputs, sizing, wrap, cam)
    solid = one_solid(less(stock, [*cuts, *relief]), cam.name)
    holes = [circle(thread.tap_drill, wrap.flat(screw)) for screw in cam.screws]
    profile = _profile(wrap, cam, sizing.land.width / 2)
    middle = complex(cam.middle, cam.screw_level)
    inner, back = (turned.curved_face(wrap, middle, depth, looks_out=depth > 0) for depth in (0, thickness))
    radii = [turned.radius(inner), turned.radius(back)]
    notes = [
        f"The flat outline is developed at the inner face, radius {wrap.radius:g} mm, and seen from the "
        "cylinder's axis. Angles and blends are true there. It is the finished shape, not one to bend.",
        "Turn as a ring, then cut the outline and the holes with the tool pointing at the axis.",
        "The table holds at the inner face. Its angles are about the cylinder's axis, from the end C.",
        "Tap the holes before hardening.",
        f"Butts travel from {'right to left' if wrap.hand > 0 else 'left to right'}, seen from the axis.",
        *land_notes,
        *(["The groove in the inner face passes the garter spring."] if relief else []),
    ]
    if inputs.solve_for.endswith(("angle", "angles")) and Hook.of(inputs).placeholders:
        notes.append("The flank angles were solved from placeholder fatigue data.")
    return Part(
        cam.name,
        solid,
        "bearing_steel",
        _COLOURS[cam.name],
        finish="Harden to 60–62 HRC, then grind",
        blank=face(developed(wrap, cam.outline), holes),
        dimensions=[*dimensions, *radii, *_holes(wrap, cam, thickness, thread), *relieving],
        data=[("Developed at radius", f"{wrap.radius:g} mm"), purpose],
        tables=[_lift_table(wrap, cam)],
        surfaces=[Surface(profile.feature, _POLISH, "polish")],
        datums=_datums(wrap, cam, back, thickness),
        frames=[profile, *_back_off(sizing, wrap, cam), *turned.true_faces(back, inner)],
        notes=notes,
    )


def _stock(sizing: KnittingCamSizing, wrap: Wrap, cam: Cam) -> tuple[cq.Solid, list[str]]:
    """The cam before its holes, with a note of its land if it is backed off."""
    thickness = sizing.surround.cam_thickness
    land = sizing.land.width
    if not _is_backed_off(sizing, cam):
        return wrapped(wrap, [(0, cam.outline), (thickness, cam.outline)]), []
    layers = [(0, cam.outline), (land, cam.outline), (thickness, cam.backed_off(_BACK_OFF))]
    note = (
        f"Leave a land {land:g} mm wide along the inner face. Behind it, back the working edge off evenly "
        f"toward the seat, by {_BACK_OFF:g} mm at the outer face."
    )
    return wrapped(wrap, layers).clean(), [note]


def _back_off(sizing: KnittingCamSizing, wrap: Wrap, cam: Cam) -> list[Frame]:
    """The profile of the face behind a narrow land."""
    if not _is_backed_off(sizing, cam):
        return []
    behind = _profile(wrap, cam, (sizing.land.width + sizing.surround.cam_thickness) / 2)
    x, y, z = behind.feature.point
    middle = replace(behind.feature, point=(x, y, z - behind.feature.direction[2] * _BACK_OFF / 2))
    return [replace(behind, zone=_BACK_OFF_ZONE, feature=middle)]


def _is_backed_off(sizing: KnittingCamSizing, cam: Cam) -> bool:
    return sizing.land.backed_off and cam.name in sizing.track.flanks


def _relief(
    inputs: KnittingCamInputs, sizing: KnittingCamSizing, wrap: Wrap, cam: Cam
) -> tuple[list[cq.Solid], list[Dimension]]:
    """The turned groove through which the garter spring passes the stitch cam, if it has to."""
    track, seat = sizing.track, sizing.track.garter_seat
    if not (cam is track.stitch_cam and seat and seat.relief):
        return [], []
    depth = garter.COIL + garter.PASSING - inputs.cam_clearance
    top = complex(cam.middle, track.shoulder + seat.relief)
    height = garter.relief_height(inputs)
    upper, lower = wrap.at(top, depth), wrap.at(top - 1j * height, depth)
    groove = tube(2 * (wrap.radius + depth), 2 * (wrap.radius - BREAKTHROUGH), (lower[2], upper[2]))
    return [groove], [Radius(wrap.radius + depth, (0, 0, upper[2]), upper), Length(height, lower, upper, "z")]


def _datums(wrap: Wrap, cam: Cam, back: Feature, thickness: float) -> list[Datum]:
    down = math.copysign(1, cam.seat - cam.screw_level)
    seat = Feature(wrap.at(datum(cam), thickness / 2), (0, 0, down))
    end = complex(cam.set_end, cam.screw_level)
    return turned.datums(seat, back, turned.end_face(wrap, end, thickness / 2, cam.set_end == cam.start))


def _profile(wrap: Wrap, cam: Cam, depth: float) -> Frame:
    """On the flat of the working edge, and so on all of it."""
    flat = min(cam.working_edge, key=lambda segment: abs((segment.end - segment.start).imag))
    toward_track = 0.0, 0.0, math.copysign(1, cam.screw_level - cam.seat)
    return Frame(
        "profile", PROFILE_TOLERANCE, Feature(wrap.at(flat.at(0.5), depth), toward_track), ("A", "B", "C")
    )


def _lift_table(wrap: Wrap, cam: Cam) -> Listing:
    """The ends of each straight and blend between the rounded corners, and points between them."""
    chain = cam.working_edge[1:-1]
    points = [chain[0].start]
    for segment in chain:
        sloping = abs((segment.end - segment.start).imag) > PROFILE_TOLERANCE
        if segment.centre is not None:
            steps = _BLEND_ROWS
        elif sloping:
            steps = _FLANK_ROWS
        else:
            steps = 1
        points += [segment.at(step / steps) for step in range(1, steps + 1)]
    points.sort(key=lambda point: abs(point.real - cam.set_end))
    from_end = wrap.about(complex(cam.set_end, cam.seat))
    angles = [round(abs(from_end.turn(each)), 3) for each in points]
    heights = [abs(each.imag - cam.seat) for each in points]
    return lift_table("Working edge from the seat A", angles, heights, of="Height")


def _on_blank(wrap: Wrap, point: complex) -> Vector:
    return *wrap.flat(point), 0.0


def _level(wrap: Wrap, cam: Cam, corner: str) -> Length:
    """From the seat to the flat that faces the butts."""
    level = cam.corners[corner].point.imag
    blend = cam.blends[corner]
    on_flat = min(blend.start, blend.end, key=lambda point: abs(point.imag - level))
    ends = _on_blank(wrap, complex(on_flat.real, cam.seat)), _on_blank(wrap, on_flat)
    return Length(abs(level - cam.seat), *ends, "y", tolerance=LEVEL_TOLERANCE, view="blank")


def _slope(wrap: Wrap, start: complex, end: complex, angle: float, symbol: str = "") -> Angle:
    """The angle of a side to the butts' travel, drawn at its corner `start`."""
    points = start, complex((start + end).real / 2, start.imag), (start + end) / 2
    vertex, level, sloping = (_on_blank(wrap, point) for point in points)
    return Angle(angle, vertex, level, sloping, symbol, ANGLE_TOLERANCE if symbol else None, "blank")


def _flank(wrap: Wrap, cam: Cam, angle: float, symbol: str) -> list[Dimension]:
    """The slope from the corner "entry" to "blend": where it starts, its angle and its last radius."""
    corner, blend, entry = cam.corners["blend"], cam.blends["blend"], cam.corners["entry"].point
    seat, start = _on_blank(wrap, complex(cam.start, cam.seat)), _on_blank(wrap, entry)
    rise = abs(entry.imag - cam.seat)
    run = entry.real - cam.start
    centre, point = _on_blank(wrap, blend.arc_centre), _on_blank(wrap, blend.at(0.5))
    return [
        Length(run, seat, start, "x", view="blank") if run else Length(rise, seat, start, "y", view="blank"),
        _slope(wrap, entry, corner.point, angle, symbol),
        Radius(corner.radius, centre, point, view="blank"),
    ]


def _holes(wrap: Wrap, cam: Cam, thickness: float, thread: Thread) -> list[Dimension]:
    first = cam.screws[0]
    corner = _on_blank(wrap, complex(cam.set_end, cam.seat))
    centre = wrap.at(first, thickness / 2)
    axis = wrap.outward(first)
    return [
        Diameter(thread.tap_drill, centre, axis, count=len(cam.screws), thread=thread.name),
        Length(abs(cam.screw_level - cam.seat), corner, _on_blank(wrap, first), "y", view="blank"),
        *(
            Length(abs(screw.real - cam.set_end), corner, _on_blank(wrap, screw), "x", view="blank")
            for screw in cam.screws
        ),
    ]
