"""The links and joints of one knitting system. The track gives the laws of the needles' slides."""

import math
from collections.abc import Sequence
from functools import partial

from geomgen.joints import Fixed, Follower, Joint, Link, Pin, Skeleton, Slide
from geomgen.joints.laws import sampled
from geomgen.kinematics.jet import Array
from geomgen.kinematics.motion import Floats, Vector
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.jamming import Land
from geomgen.mechanisms.knitting_cam.surround import GUIDED_SHANK, SLOT_PLAY, Surround
from geomgen.mechanisms.knitting_cam.track import Flank, Track
from geomgen.mechanisms.knitting_cam.wrap import UP

HOLDERS = {"raising_cam": "raising_block", "stitch_cam": "stitch_slide", "limiting_cam": "stitch_slide"}
END_FLOAT = 0.03  # mm, of the cylinder in the machine's bearing
_OIL_FILM = 0.01  # mm. The drag keeps a butt on its flank, so it has no more play than this. Assumed


def needle_name(index: int) -> str:
    return f"needle_{index + 1}"


def skeleton(inputs: KnittingCamInputs, track: Track, around: Surround, land: Land) -> Skeleton:
    """The machine's bed, which carries the cylinder and the carrier, has no part here."""
    links = [Link("bed", virtual=True), Link("cylinder_sector", material="tool_steel")]
    links += [
        Link(name, material="carbon_steel") for name in ("cam_carrier", "raising_block", "stitch_slide")
    ]
    links += [Link(cam.name, material="bearing_steel") for cam in track.cams]
    links += [Link(needle_name(index), material="needle_steel") for index in range(track.needles)]

    gearing = track.hand * track.run / track.radius / (2 * math.pi)
    joints: list[Joint] = [
        Pin("cylinder_turn", "bed", "cylinder_sector", end_play=END_FLOAT, law=lambda shaft: shaft * gearing)
    ]
    joints += [
        Fixed("cam_carrier_seat", "bed", "cam_carrier", (0.0, 0.0, track.raising.stroke / 2)),
        _screwed(track, "cam_carrier", "raising_block", track.raising_cam.screws, around.carrier_face),
        _screwed(track, "cam_carrier", "stitch_slide", around.clamps, around.carrier_face),
        *(
            _screwed(track, HOLDERS[cam.name], cam.name, cam.screws, around.cam_thickness)
            for cam in track.cams
        ),
    ]
    for index in range(track.needles):
        joints += _needle_joints(inputs, track, land, index)
    return Skeleton(links, joints, ground=["bed", "cam_carrier"], drive="cylinder_turn")


def _screwed(track: Track, holder: str, part: str, screws: Sequence[complex], depth: float) -> Fixed:
    centre = sum(screws) / len(screws)
    place = track.wrap.at(centre, depth), track.wrap.outward(centre)
    return Fixed(f"{part}_seat", holder, part, *place, held=("screws",), on_bench=holder == "stitch_slide")


def _needle_joints(inputs: KnittingCamInputs, track: Track, land: Land, index: int) -> list[Joint]:
    wrap = track.wrap
    needle = needle_name(index)
    butt = complex(track.first_position(index), inputs.butt_height / 2)
    slot = Slide(
        f"{needle}_lift",
        "cylinder_sector",
        needle,
        wrap.at(butt, -inputs.cam_clearance - inputs.shank_width),  # the spring keeps it on the floor
        UP,
        across=wrap.sideways(butt),
        size=inputs.needle_thickness,
        width=inputs.butt_height + 2 * min(inputs.tail_length, GUIDED_SHANK),  # assumed, once it has run in
        end_play=SLOT_PLAY,
        held=("spring",) if track.garter_seat else (),
        oil="drop",
        friction=inputs.friction * land.wall_leverage,
        law=sampled(partial(_lift, track, index), "mm"),
    )
    followers = [
        Follower(
            f"{needle}_on_{cam}",
            cam,
            needle,
            butt_face(inputs, track, index, cam),
            wrap.outward(butt),
            engaged=partial(_placed_by, track, index, flank),
            end_play=_OIL_FILM,
            friction=inputs.friction,
            oil="drop",
        )
        for cam, flank in track.flanks.items()
    ]
    return [slot, *followers]


def butt_face(inputs: KnittingCamInputs, track: Track, needle: int, cam: str) -> Vector:
    """On the face with which a butt meets a cam, at the cams' inner radius and shaft angle 0."""
    level = 0.0 if cam == "raising_cam" else inputs.butt_height
    return track.wrap.at(complex(track.first_position(needle), level))


def _lift(track: Track, needle: int, shaft_angle: Floats) -> Floats:
    return track.lift(track.position(needle, shaft_angle))


def _placed_by(track: Track, needle: int, flank: Flank, shaft_angle: Floats) -> Array:
    """From its strike to the next cam's: past a flank, a butt stays at the level where that left it."""
    leading = track.position(needle, shaft_angle) + track.butt_width / 2
    until = track.stitch.strike if flank is track.raising else math.inf
    return (flank.strike <= leading) & (leading < until)
