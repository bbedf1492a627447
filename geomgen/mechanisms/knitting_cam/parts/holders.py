"""The block and the slide that seat the cams in the carrier. Each is a sector of a turned ring."""

from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.parts import turned
from geomgen.mechanisms.knitting_cam.parts.cams import LEVEL_TOLERANCE
from geomgen.mechanisms.knitting_cam.parts.curved import BREAKTHROUGH, drill, sector
from geomgen.mechanisms.knitting_cam.sizing import KnittingCamSizing
from geomgen.mechanisms.knitting_cam.surround import BACKING, CLAMP_THREAD, SLIDE_GRIP
from geomgen.mechanisms.knitting_cam.track import SLIDE_LEDGE, Cam
from geomgen.mechanisms.knitting_cam.wrap import DOWN, UP, Wrap
from geomgen.solids.assembly import Part
from geomgen.solids.colours import DARK_STEEL
from geomgen.solids.dimensions import Diameter, Dimension, Feature, Length
from geomgen.solids.screw_holes import roomy_width
from geomgen.solids.shapes import less, one_solid

OIL_PIPE = 2.5  # the diameter of the hole for the oil pipe
OIL_POINT = complex(-2, 1.5)  # at which that pipe aims: the butts, just before they strike the raising cam
BLOCK_MARGIN = 4.0  # before the raising cam
HEAD_ROOM = 1.0  # a counterbore's diameter over that of the head
OIL_TOLERANCE = 0.2  # ± mm, on the place of that hole

_SETBACK = 1.0  # of a ledge from the cams' inner face
_SLIDE_MARGIN = 2.0  # after its cams
_UNDER_STITCH_CAM = 1.5  # from the block's top to the top of a butt on the crest
_STEP = 1.0  # from the stitch cam's shoulder down to where the slide overhangs the block


def block_datum(sizing: KnittingCamSizing) -> complex:
    """The point of the track that is the origin of the block's frame."""
    return complex(sizing.track.raising_cam.middle, sizing.surround.carrier_floor)


def slide_datum(sizing: KnittingCamSizing) -> complex:
    return complex(sizing.track.limiting_cam.middle, sizing.track.limiting_cam.seat - SLIDE_LEDGE)


def screw_hole(sizing: KnittingCamSizing, cam: Cam) -> float:
    """Round a cam's screws: wide enough for the cam to be set."""
    return roomy_width(sizing.hardware.threads[cam.name].name)


def raising_block(inputs: KnittingCamInputs, sizing: KnittingCamSizing) -> Part:
    cam = sizing.track.raising_cam
    around = sizing.surround
    wrap = sizing.track.wrap.about(block_datum(sizing))
    front, back, bottom = around.cam_thickness, around.carrier_face, around.carrier_floor
    top = inputs.raising_stroke + inputs.butt_height - _UNDER_STITCH_CAM
    start, end = cam.start - BLOCK_MARGIN, around.guide
    section = [
        (_SETBACK, bottom),
        (back, bottom),
        (back, top),
        (front, top),
        (front, cam.seat),
        (_SETBACK, cam.seat),
    ]

    through = (front - BREAKTHROUGH, back + BREAKTHROUGH)
    middle = front + BACKING / 2
    clearance = screw_hole(sizing, cam)
    drills = [drill(wrap, clearance, screw, through) for screw in cam.screws]
    drills.append(drill(wrap, OIL_PIPE, OIL_POINT, through))
    face, rear = _curved_faces(wrap, complex(cam.middle, cam.screw_level), front, back)
    guide = turned.end_face(wrap, complex(end, cam.screw_level), middle, is_first=False)
    foot, ledge = (wrap.at(complex(start, level), front) for level in (bottom, cam.seat))
    dimensions: list[Dimension] = [
        turned.radius(face),
        turned.radius(rear),
        *turned.stations(wrap, end, [*cam.screws[::-1], complex(start, cam.screw_level)], back),
        *turned.stations(wrap, end, [OIL_POINT], back, OIL_TOLERANCE),
        Length(SLIDE_LEDGE, foot, ledge, "z", tolerance=LEVEL_TOLERANCE),
        Length(cam.screw_level - cam.seat, ledge, wrap.at(cam.screws[0], front), "z"),
        Diameter(clearance, wrap.at(cam.screws[0], middle), wrap.outward(cam.screws[0]), count=2),
        Diameter(OIL_PIPE, wrap.at(OIL_POINT, middle), wrap.outward(OIL_POINT)),
    ]
    return Part(
        "raising_block",
        one_solid(less(sector(wrap, section, start, end), drills), "raising_block"),
        "carbon_steel",
        DARK_STEEL,
        finish="Black oxide",
        dimensions=dimensions,
        datums=turned.datums(Feature(wrap.at(wrap.origin, middle), DOWN), rear, guide),
        frames=turned.true_faces(rear, face),
        notes=[turned.NOTE, "The end C guides the stitch slide."],
    )


def stitch_slide(sizing: KnittingCamSizing) -> Part:
    """A channel whose ledges seat the stitch cam and the limiting cam, so that their gap stays as it is."""
    track, around = sizing.track, sizing.surround
    wrap = track.wrap.about(slide_datum(sizing))
    front, back = around.cam_thickness, around.carrier_face
    ledge, lip = track.limiting_cam.seat, track.stitch_cam.seat
    bottom, top = ledge - SLIDE_LEDGE, lip + SLIDE_LEDGE
    start, end = around.slide_start, track.limiting_cam.end + _SLIDE_MARGIN
    section = [(_SETBACK, bottom), (back, bottom), (back, top), (_SETBACK, top)]
    section += [(_SETBACK, lip), (front, lip), (front, ledge), (_SETBACK, ledge)]

    below = bottom - BREAKTHROUGH
    step = track.shoulder - _STEP
    outside = back + BREAKTHROUGH
    notch = [(0.0, below), (outside, below), (outside, step), (0.0, step)]
    cuts = [sector(wrap, notch, start - BREAKTHROUGH, around.guide)]

    lower = complex(track.limiting_cam.middle, track.limiting_cam.screw_level)
    face, rear = _curved_faces(wrap, lower, front, back)
    guide = turned.end_face(wrap, complex(around.guide, lower.imag), front + BACKING / 2, is_first=True)
    foot, floor, roof = (wrap.at(complex(end, level), front) for level in (bottom, ledge, lip))
    dimensions: list[Dimension] = [
        turned.radius(face),
        turned.radius(rear),
        *turned.stations(wrap, around.guide, [complex(start, step), complex(end, step)], back),
        *turned.stations(wrap, around.guide, track.limiting_cam.screws, back, symbol="L"),
        *turned.stations(wrap, around.guide, track.stitch_cam.screws, back, symbol="U"),
        Length(SLIDE_LEDGE, floor, foot, "z"),
        Length(lip - ledge, floor, roof, "z", tolerance=LEVEL_TOLERANCE),
        Length(lower.imag - ledge, floor, wrap.at(track.limiting_cam.screws[0], front), "z"),
        Length(lip - track.stitch_cam.screw_level, roof, wrap.at(track.stitch_cam.screws[0], front), "z"),
        Length(SLIDE_LEDGE, roof, wrap.at(complex(end, top), front), "z"),
    ]

    inside = front - BREAKTHROUGH
    head = front + SLIDE_GRIP
    rows = []
    for row, cam in (("Upper", track.stitch_cam), ("Lower", track.limiting_cam)):
        thread = sizing.hardware.threads[cam.name]
        first = cam.screws[0]
        hole = screw_hole(sizing, cam)
        counterbore = thread.head_diameter + HEAD_ROOM
        rows.append((f"{row} holes", f"Ø{hole:g}, counterbored Ø{counterbore:g} from B"))
        cuts += [drill(wrap, hole, screw, (inside, outside)) for screw in cam.screws]
        cuts += [drill(wrap, counterbore, screw, (head, outside)) for screw in cam.screws]
        dimensions += [
            Diameter(hole, wrap.at(first, front + SLIDE_GRIP / 2), wrap.outward(first), count=2),
            Diameter(
                counterbore, wrap.at(first, head), wrap.outward(first), count=2, depth=BACKING - SLIDE_GRIP
            ),
        ]
    cuts += [drill(wrap, CLAMP_THREAD.tap_drill, clamp, (inside, outside)) for clamp in around.clamps]
    first = around.clamps[0]
    centre = wrap.at(first, front + BACKING / 2)
    dimensions.append(
        Diameter(CLAMP_THREAD.tap_drill, centre, wrap.outward(first), count=2, thread=CLAMP_THREAD.name)
    )
    return Part(
        "stitch_slide",
        one_solid(less(sector(wrap, section, start, end), cuts), "stitch_slide"),
        "carbon_steel",
        DARK_STEEL,
        finish="Black oxide",
        dimensions=dimensions,
        datums=turned.datums(Feature(wrap.at(complex(lower.real, ledge), front / 2), UP), rear, guide),
        frames=turned.true_faces(rear, face),
        data=[rows[0], ("Middle holes", CLAMP_THREAD.name), rows[1]],
        notes=[
            turned.NOTE,
            "The angles U are those of the upper holes, and L those of the middle and the lower ones.",
            "Turn the channel in one setting, with sharp inside corners: its two ledges set the limiter gap.",
        ],
    )


def _curved_faces(wrap: Wrap, point: complex, front: float, back: float) -> tuple[Feature, Feature]:
    """The face for the cams, and the back."""
    return turned.curved_face(wrap, point, front, False), turned.curved_face(wrap, point, back, True)
