"""The feed as solids in motion. Z is up, the feed runs along X, and the plate's top is Z = 0."""

from dataclasses import dataclass, replace

import cadquery as cq
import numpy as np

from geomgen.joints import Fixed, Skeleton, Stop, solve
from geomgen.kinematics.plane import unit, xy
from geomgen.mechanisms.feed import skeleton, stock
from geomgen.mechanisms.feed.assembling import INSTRUCTIONS, OIL_BATH, order
from geomgen.mechanisms.feed.carrying import add_presser, carrier_motion, clamp
from geomgen.mechanisms.feed.element import FLANGE
from geomgen.mechanisms.feed.fitting import frame_shafts, frame_top, grooves, lock_screw
from geomgen.mechanisms.feed.guides import GUIDE
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.parts import surface
from geomgen.mechanisms.feed.parts.bar import SCREW_PLACES
from geomgen.mechanisms.feed.parts.feed_element import element_screw, feed_element
from geomgen.mechanisms.feed.parts.frame import frame
from geomgen.mechanisms.feed.results import FeedSizing
from geomgen.mechanisms.feed.settings import ranges, settings
from geomgen.mechanisms.feed.stock import BAR_OFFSET, BRACKET, SCREW, WALL
from geomgen.mechanisms.feed.trains import Trains
from geomgen.solids.assembly import Assembly, Curve, Drive
from geomgen.solids.dimensions import Dimension, Length
from geomgen.solids.hardware import longest_screw, screw
from geomgen.solids.layout import Layout
from geomgen.solids.placing import XZ, Fitted, WorkPlane, along
from geomgen.solids.settings import Thrust

_CURVE_ANGLES = np.arange(360.0)


@dataclass(frozen=True, eq=False)
class _Feed:
    inputs: FeedInputs
    sizing: FeedSizing
    plane: WorkPlane  # the frame's face, with the main shaft at its origin
    layout: Layout

    @property
    def wall(self) -> float:
        """The Y of the frame's face. The needle stands at Y = 0."""
        return self.plane.origin[1]


def assemble(inputs: FeedInputs, sizing: FeedSizing) -> Assembly:
    linkage = sizing.motion.linkage
    magnet = sizing.magnet
    sketch = skeleton.feed(linkage, start=sizing.motion.start_angle, sections=sizing.sections)
    wall = sum(sketch.layers["bar"]) / 2 + BAR_OFFSET + inputs.element_width / 2
    sketch.plane = plane = WorkPlane(XZ.u, XZ.v, (0, wall, -linkage.mount.shaft_depth))
    motion = solve(sketch)
    carrying = [carrier_motion(inputs, sizing, magnet)] if magnet else []
    feed = _Feed(inputs, sizing, plane, Layout(motion, *carrying))

    _frame_and_plate(feed, motion.skeleton)
    Trains(inputs, sizing, motion.skeleton, sketch.layers, feed.layout).add()
    _element(feed)
    guides = _guides(feed)
    start = complex(sizing.motion.at(np.zeros(1)).middle.value[0])
    drives = [
        Drive("main_shaft", "deg", motion.law("main_bearing")),
        Drive("advance_rocker", "deg", motion.law("advance_shaft_bearing")),
        Drive("element_x", "mm", lambda angles: (sizing.motion.at(angles).middle.value - start).real),
        Drive("element_z", "mm", lambda angles: (sizing.motion.at(angles).middle.value - start).imag),
    ]
    if magnet:
        drives += add_presser(feed.layout, inputs, sizing, magnet, carrying[0])
    touching = [(name, "feed_bar") for name in guides]
    if inputs.mechanism == "M2":
        touching.append(("fork_roller", "lift_eccentric_ring"))
    oiling = [OIL_BATH] if linkage.advance.roller is stock.FAST_ROLLER else []
    curves = _curves(feed, sketch.layers.get("cam"))
    assembly = feed.layout.assembly(
        dimensions=_dimensions(feed),
        curves=curves,
        drives=drives,
        instructions=(*INSTRUCTIONS, *oiling),
        settings=settings(inputs, sizing, motion.skeleton, guides, wall),
        thrusts=[Thrust(*pair, (0, 1, 0)) for pair in touching],
        ranges=ranges(sizing),
    )
    steps = tuple(order(assembly, inputs.mechanism))
    return replace(
        assembly, order=steps, joints=(*assembly.joints, *([clamp(sizing, magnet)] if magnet else []))
    )


def _at(x: float, y: float, z: float) -> cq.Location:
    return cq.Location((x, y, z))


def _frame_and_plate(feed: _Feed, joints: Skeleton) -> None:
    inputs = feed.inputs
    element = feed.sizing.element
    linkage = feed.sizing.motion.linkage
    layout = feed.layout
    screws = [element.slot_x + side * surface.plate_screw_span(feed.sizing.guides) for side in (-1, 1)]
    wall = layout.link(frame(joints, feed.sizing, inputs.regulator_swing, frame_top(inputs, linkage), screws))
    level = -inputs.plate_thickness - BRACKET
    fork = surface.plate_bracket(inputs, feed.sizing.guides, feed.wall)
    bracket = layout.fix(fork, _at(element.slot_x, 0, level), wall, "screws")
    heads = [_at(x, feed.wall + WALL / 2, level + surface.BRACKET_SCREW_SEAT) for x in screws]
    layout.fasten("bracket_screw", screw(SCREW.name, surface.SCREW_LENGTH), heads, [wall, bracket])
    seat = _at(element.slot_x, 0, -inputs.plate_thickness)
    plate = layout.fix(surface.needle_plate(inputs, element, feed.sizing.guides), seat, bracket, "screws")
    layout.fasten("plate_screw", surface.plate_screw(), [_at(x, 0, 0) for x in screws], [bracket, plate])
    behind = feed.plane.place(xy(lock_screw(linkage, linkage.advance.regulator_angle)), -WALL, flip=True)
    lock = longest_screw(feed.sizing.sections.lock_screw.name, 2 * WALL)
    layout.fix(lock, behind, ["regulator", wall], "thread", "regulator_screw")


def _element(feed: _Feed) -> None:
    inputs = feed.inputs
    element = feed.sizing.element
    start = feed.sizing.motion.at(np.zeros(1))
    cos, sin = xy(start.face.value[0])
    face = along(feed.plane.point(xy(start.middle.value[0]), feed.wall), (-sin, 0, cos), (cos, 0, sin))
    name = "feed_element"
    side = inputs.element_width / 2 + BAR_OFFSET
    feed.layout.place(Fitted(feed_element(inputs, element), ()), face, "feed_bar", name)
    seat = (face * _at(0, side, -element.element_height)).toTuple()[0]  # where it is shimmed and turned
    feed.layout.join(Fixed(f"{name} on feed_bar", "feed_bar", name, seat, (-sin, 0, cos), held=("screws",)))
    level = FLANGE - element.element_height
    heads = [face * _at(x, side, level) for x in SCREW_PLACES]
    feed.layout.fasten("element_screw", element_screw(), heads, ["feed_bar", name])


def _guides(feed: _Feed) -> list[str]:
    """Each is screwed inside an arm of the bracket, from outside."""
    inputs = feed.inputs
    guides = feed.sizing.guides
    layout = feed.layout
    names = []
    part = surface.bar_guide(inputs, guides)
    fastener = screw(SCREW.name, surface.GUIDE_SCREW_LENGTH)
    y, z = inputs.element_width / 2 + BAR_OFFSET, -inputs.plate_thickness - BRACKET / 2
    for number, (side, x) in enumerate(zip(guides.sides, guides.places, strict=True), 1):
        place = along((x - GUIDE / 2, y, z), (1, 0, 0), (0, 1, 0))
        names.append(name := layout.fix(part, place, "plate_bracket", "screws", f"bar_guide_{number}"))
        outside = guides.middle + side * (guides.reach + surface.ARM_WIDTH)
        heads = [along((outside, y + behind, z), (side, 0, 0)) for behind in surface.GUIDE_SCREWS]
        layout.fasten(f"{name}_screw", fastener, heads, [name, "plate_bracket"])
        layout.join(
            Stop(
                f"{name}_cheeks",
                name,
                "feed_bar",
                (x, y + stock.BAR / 2, guides.bottom),
                (0, -1, 0),
                held=("cover",),
            )
        )
    return names


def _dimensions(feed: _Feed) -> list[Dimension]:
    linkage = feed.sizing.motion.linkage
    main = feed.plane.point((0, 0))
    shafts = frame_shafts(linkage)
    plate = (feed.sizing.element.slot_x, -feed.inputs.element_width / 2 - surface.PLATE_BORDER, 0.0)
    dimensions: list[Dimension] = [Length(linkage.mount.shaft_depth, main, plate, "z", "H", view="front")]
    for at in (shafts[name] for name in ("advance_shaft", "lift_shaft") if name in shafts):
        centre = feed.plane.point(xy(at))
        if at.real:
            dimensions.append(Length(abs(at.real), main, centre, "x", view="front"))
        if at.imag:
            dimensions.append(Length(abs(at.imag), main, centre, "z", view="front"))
    return dimensions


def _curves(feed: _Feed, cam_faces: tuple[float, float] | None) -> list[Curve]:
    def curve(name: str, points: np.ndarray, offset: float) -> Curve:
        origin = np.array(feed.plane.point((0, 0), offset))
        return Curve(name, origin + np.column_stack([points.real, 0 * points.real, points.imag]), closed=True)

    motion = feed.sizing.motion
    curves = [curve("element_path", feed.sizing.motion.at(_CURVE_ANGLES).middle.value, feed.wall)]
    if cam_faces:
        advance, lift = (each.centre * unit(motion.start_angle) for each in grooves(motion.linkage))
        curves += [curve("advance_groove", advance, cam_faces[0]), curve("lift_groove", lift, cam_faces[1])]
    return curves
