"""What the fitter sets, and how far the stitch and the lift may then stray."""

from collections.abc import Iterator

import numpy as np

from geomgen.joints import Fixed, Pin, Skeleton
from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.feed.element import END_ROOM, SIDE_ROOM
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.magnet import Magnet
from geomgen.mechanisms.feed.parts.presser import Presser
from geomgen.mechanisms.feed.parts.surface import GUIDE_EDGE, GUIDE_PLAY, PLATE_BORDER
from geomgen.mechanisms.feed.results import FeedSizing
from geomgen.mechanisms.feed.stock import BAR, BAR_OFFSET, BRACKET
from geomgen.solids.settings import Gauge, Range, Reading, Setting
from geomgen.standards.fits import END_PLAY

_X, _Y, _Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_FEELER = 0.05  # ± mm
_MICROMETER = 0.02  # ± mm
_IN_LINE = 0.01  # ± mm, by a straightedge
_SQUARE = 0.1  # ± degrees
_SCALE = 0.25  # ± degrees, of the regulator
_FEELER_DEPTH = 1.0  # under the top of the plate or the element


def settings(
    inputs: FeedInputs, sizing: FeedSizing, skeleton: Skeleton, guides: list[str], wall: float
) -> list[Setting]:
    """In the order in which they are made. `wall` is the Y of the frame's face."""
    angle = sizing.motion.linkage.advance.regulator_angle
    found = [
        *_end_plays(skeleton),
        Setting("regulator_lock", "turn", angle, _SCALE, "The regulator, clockwise from neutral"),
        Setting("plate_bracket", "turn", 90, _SQUARE, "The arms of plate_bracket, to the frame's face", _Z),
        *_plate(inputs, sizing, wall),
    ]
    found += _guides(inputs, sizing, guides, wall)
    return [
        *found,
        *_element(inputs, sizing),
        *(_presser(inputs, sizing, sizing.magnet) if sizing.magnet else ()),
    ]


def _plate(inputs: FeedInputs, sizing: FeedSizing, wall: float) -> Iterator[Setting]:
    """Countersunk screws centre the plate on its bracket, so it is set by moving that."""
    x = sizing.element.slot_x
    side = inputs.element_width / 2 + SIDE_ROOM
    on_frame = x, wall, -inputs.plate_thickness - BRACKET - _FEELER_DEPTH
    gauge = Gauge("frame", "needle_plate", on_frame, (x, side, -inputs.plate_thickness / 2), (0, -1, 0))
    text = "From the frame's face to the rear wall of the slots in needle_plate, by moving plate_bracket"
    yield Setting("plate_bracket", "place", round(wall - side, 6), _MICROMETER, text, _Y, gauge)


def _guides(inputs: FeedInputs, sizing: FeedSizing, names: list[str], wall: float) -> Iterator[Setting]:
    """The first is set from the frame, and a second from the first."""
    cheek = inputs.element_width / 2 + BAR_OFFSET + (BAR + GUIDE_PLAY) / 2
    z = sizing.guides.bottom + _FEELER_DEPTH
    first, *others = ((x, cheek, z) for x in sizing.guides.places)
    gauge = Gauge("frame", names[0], (first[0], wall, z), first, (0, -1, 0))
    text = f"From the frame's face to the inside of the rear cheek of {names[0]}"
    yield Setting(names[0], "place", round(wall - cheek, 6), _MICROMETER, text, _Y, gauge)
    for name, second in zip(names[1:], others, strict=True):
        text = f"The rear cheek of {name} in line with that of {names[0]}"
        yield Setting(name, "place", 0, _IN_LINE, text, _Y, Gauge(names[0], name, first, second, _Y))
    for name in names:
        text = f"The cheeks of {name} to feed_bar: tighten it with a {_FEELER:g} feeler on each side"
        yield Setting(name, "turn", 0, _SQUARE, text, _X)
        text = f"The top of {name} under that of plate_bracket"
        yield Setting(name, "place", GUIDE_EDGE, 2 * _FEELER, text, _Z)


def _end_plays(skeleton: Skeleton) -> Iterator[Setting]:
    """A feeler gauge between each running shaft's front bearing and its first hub sets its end play."""
    for bearing in skeleton.joints:
        if isinstance(bearing, Pin) and bearing.bearing and bearing.held == ("neighbour",):
            hub = next(
                each for each in skeleton.joints if isinstance(each, Fixed) and each.second == bearing.second
            )
            face = f"{bearing.name}_front_washer" if bearing.washers[1] else f"{bearing.name}_bush"
            axis = np.array(bearing.axis)
            start = bearing.origin + bearing.faces[1] * axis + (0, 0, bearing.size / 2 + 1)
            gauge = Gauge(face, hub.first, tuple(start), tuple(start + END_PLAY * axis), bearing.axis)
            text = f"End play of {bearing.second}: pull it forward, and put a feeler behind {hub.first}"
            yield Setting(hub.name, "place", 2 * END_PLAY, END_PLAY / 2, text, gauge=gauge)


def on_element(
    sizing: FeedSizing, along: float = 0.0, y: float = 0.0, below: float = 0.0, angle: float = 0.0
) -> Vector:
    """Where a point of the element is at a shaft angle."""
    posed = sizing.motion.at([angle])
    point = complex(posed.on_face(along, below).value[0])
    return point.real, y, point.imag


def _top(sizing: FeedSizing) -> float:
    """The shaft angle at which the element is highest."""
    return round((sizing.motion.stroke.z.peak() - sizing.motion.start_angle) % 360, 1)


def _element(inputs: FeedInputs, sizing: FeedSizing) -> Iterator[Setting]:
    """It is set in the plate, which takes out every size between the two."""
    top = _top(sizing)
    side = inputs.element_width / 2
    reach = inputs.element_length / 2 - END_ROOM
    below = sizing.motion.lift + _FEELER_DEPTH
    for kind, direction, along, which in (("place", _Y, -reach, "−X"), ("turn", _Z, reach, "+X")):
        wall = on_element(sizing, along, side + SIDE_ROOM, below, top)[0], side + SIDE_ROOM, -_FEELER_DEPTH
        gauge = Gauge(
            "needle_plate", "feed_element", wall, on_element(sizing, along, side, below), (0, -1, 0), top
        )
        text = f"Behind feed_element in its slot, at its {which} end, with feed_bar pulled forward"
        yield Setting("feed_element", kind, SIDE_ROOM + _FEELER, _FEELER, text, direction, gauge)  # type: ignore[arg-type]
    way = -sizing.motion.stroke.direction  # at shaft angle 0, it is nearest this end of the slots
    corner = on_element(sizing, way * inputs.element_length / 2, side - _FEELER_DEPTH, _FEELER_DEPTH)
    end = sizing.element.slot_x + way * sizing.element.slot_length / 2, corner[1], -_FEELER_DEPTH
    gauge = Gauge("needle_plate", "feed_element", end, corner, (-way, 0, 0))
    text = "From the end of its slot to the nearer end of feed_element"
    yield Setting("feed_element", "place", round(abs(corner[0] - end[0]), 2), _FEELER, text, _X, gauge)
    plate = on_element(sizing, angle=top)[0], 0.0, 0.0
    gauge = Gauge("needle_plate", "feed_element", plate, on_element(sizing), _Z, top, "together", loaded=True)
    text = "The middle of feed_element over the plate, pressed down: shim under it, or under plate_bracket"
    yield Setting("feed_element", "place", sizing.motion.lift, _FEELER, text, _Z, gauge)


def _presser(inputs: FeedInputs, sizing: FeedSizing, magnet: Magnet) -> Iterator[Setting]:
    """It hangs from the machine's presser bar, and is set on the needle plate."""
    x = sizing.element.needle_x
    height = inputs.fabric_thickness
    sizes = Presser(inputs, magnet, x - magnet.magnet_x)
    edge = inputs.element_width / 2 + PLATE_BORDER
    heel = magnet.magnet_x + sizes.pocket[1]
    side = sizes.half_width
    hole, foot = (x, 0.0, -_FEELER_DEPTH), (x, 0.0, height + _FEELER_DEPTH)
    for direction, name in ((_X, "X"), (_Y, "Y")):
        gauge = Gauge("needle_plate", "presser_guide", hole, foot, direction)
        text = (
            f"The needle holes of presser_guide and needle_plate in line along {name}: put a pin through both"
        )
        yield Setting("presser_guide", "place", 0, _FEELER, text, direction, gauge)
    gauge = Gauge("needle_plate", "presser_guide", (x + 1.4, 0.0, 0.0), (x + 1.4, 0.0, height), _Z)
    yield Setting(
        "presser_guide", "place", height, _FEELER, "The sole of presser_guide over the plate", _Z, gauge
    )
    gauge = Gauge(
        "needle_plate", "presser_guide", (heel, edge, 0.0), (heel, side, height + _FEELER_DEPTH), (0, -1, 0)
    )
    text = "From the rear edge of needle_plate to the side of presser_guide, at its +X end"
    yield Setting("presser_guide", "turn", edge - side, _FEELER, text, _Z, gauge)
    text = "The sides of presser_shank, flush with those of presser_guide"
    yield Setting("presser_shank", "place", 0, 2 * _IN_LINE, text, _Y)
    yield Setting("presser_shank", "turn", 0, _SQUARE, text, _Z)


def ranges(sizing: FeedSizing) -> list[Range]:
    """The stitch and the lift. The element must come over the plate, and a magnet's must reach it."""
    motion = sizing.motion
    middle = on_element(sizing)
    top = _top(sizing)
    takes, leaves = ((each - motion.start_angle) % 360 for each in motion.stroke.holding)
    forward = (motion.stroke.direction, 0, 0)
    fed = [
        Reading("feed_element", middle, forward, angle, sign) for angle, sign in ((leaves, 1), (takes, -1))
    ]
    raised = [Reading("feed_element", middle, _Z, top), Reading("needle_plate", (0, 0, 0), _Z, top, -1)]
    least = sizing.magnet.duty.inputs.magnet_height if sizing.magnet else 0.0
    return [
        Range("stitch_length", motion.stitch_length, "mm", fed),
        Range("lift", motion.lift, "mm", raised, least),
    ]
