"""Refusals of a linkage that closes on paper, but whose parts cannot be made."""

import math
from itertools import combinations

import numpy as np

from geomgen.errors import DesignError
from geomgen.kinematics.plane import unit
from geomgen.mechanisms.feed import cams, stock
from geomgen.mechanisms.feed.cams import Groove
from geomgen.mechanisms.feed.dimensions import Linkage, used
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.linkage import FeedPose, pose
from geomgen.mechanisms.feed.outlines import Fork
from geomgen.mechanisms.feed.results import FeedMotion
from geomgen.mechanisms.feed.stock import BLOCK, EYE, ROCK_BOSS, ROOM

_GROOVE_POINTS = 720
_UNDER_FRAME_TOP = stock.TAPPED_DEPTH + stock.MAIN_SHAFT / 2 + ROOM  # a bore misses the bracket's screws


def grooves(linkage: Linkage) -> tuple[Groove, Groove]:
    """The advance groove and the lift groove of M4's cam."""
    posed = pose(linkage, np.arange(_GROOVE_POINTS) * 360 / _GROOVE_POINTS)
    position = posed.position
    advance, lift = (
        cams.groove(position[roller], 1j * position.turn(lever).value, position.shaft)
        for roller, lever in (("advance_throw", "cam_follower"), ("lift_throw", "lower_arm"))
    )
    return advance, lift


def fits_cam(linkage: Linkage, sections: stock.Sections) -> bool:
    """Whether M4's grooves leave room for a main shaft and its hub."""
    advance = linkage.advance
    throws = advance.advance_eccentricity, linkage.lift.lift_eccentricity
    return cams.radius_round(sections, *throws, advance.roller.outer) <= advance.cam_radius + ROOM / 4


def check_cam(linkage: Linkage, both: tuple[Groove, Groove]) -> None:
    for name, groove in zip(("advance", "lift"), both, strict=True):
        faults = {
            f"has a pressure angle of {groove.pressure_angle:.0f}°, over {cams.MOST_PRESSURE_ANGLE:g}°": (
                groove.pressure_angle > cams.MOST_PRESSURE_ANGLE
            ),
            f"bends at a radius of {groove.tightest_bend:.1f} mm, too tight for its roller": (
                groove.tightest_bend < cams.LEAST_BEND * linkage.advance.roller.outer
            ),
            "cuts into the cam's bore or hub": not fits_cam(linkage, stock.SECTIONS[0]),
        }
        for fault, found in faults.items():
            if found:
                radius = linkage.advance.cam_radius
                raise DesignError(
                    f"The {name} groove {fault}. Raise cam_radius from {radius:g}.", "cam_radius"
                )


def slider_range(linkage: Linkage, posed: FeedPose) -> tuple[float, float]:
    """Where a guide must reach: from the hinge in M2, the lift shaft in M3, and the table's roller in M4."""
    if linkage.mechanism == "M2":
        riders = ["lift_throw"]
        origin = "hinge"
        guide = posed.face.value * unit(-linkage.mount.face_angle)
    elif linkage.mechanism == "M3":
        riders = ["bar_eye"]
        origin = "lift_shaft"
        guide = posed.position.turn("lift_rocker").value
    else:
        riders = ["block_1", "block_2"]
        origin = "lift_throw"
        guide = posed.position.turn("lift_table").value
    distances = np.real([(posed[rider].value - posed[origin].value) / guide for rider in riders])
    return float(distances.min()), float(distances.max())


def fork_of(motion: FeedMotion, roller: float) -> Fork:
    """M2's fork, round a roller of this diameter."""
    linkage = motion.linkage
    travel = slider_range(linkage, motion.sweep.posed)
    return Fork(unit(-linkage.mount.face_angle), linkage.lift.fork_offset, travel, roller)


def frame_shafts(linkage: Linkage) -> dict[str, complex]:
    """Where the shafts pass through the frame."""
    advance, lift = linkage.advance, linkage.lift
    shafts = {"main_shaft": 0j, "regulator_shaft": advance.regulator_shaft, "advance_shaft": advance.shaft}
    if linkage.mechanism != "M2":
        shafts["lift_shaft"] = lift.shaft
    if linkage.mechanism == "M4":
        shafts["guide_shaft"] = lift.shaft + 1j * stock.ARM_SPACING
        shafts["follower_shaft"] = advance.follower_shaft
    return shafts


def frame_top(inputs: FeedInputs, linkage: Linkage) -> float:
    """The height of the frame's top edge over the main shaft."""
    return linkage.mount.shaft_depth - inputs.plate_thickness - stock.BRACKET


def lock_screw(linkage: Linkage, setting: float) -> complex:
    """Where the regulator's locking screw stands, opposite pivot 4."""
    advance = linkage.advance
    return advance.regulator_shaft - stock.REGULATOR_TAIL * unit(advance.regulator_neutral - setting)


def check_parts(inputs: FeedInputs, linkage: Linkage, posed: FeedPose) -> None:
    """`posed` holds every setting of the regulator."""
    _check_lengths(linkage)
    _check_frame(inputs, linkage)
    if linkage.mechanism == "M4":
        _check_table(linkage, posed)
    if linkage.mechanism == "M3" and slider_range(linkage, posed)[0] < (ROCK_BOSS + BLOCK) / 2 + ROOM:
        raise DesignError(
            "The slider block runs into the lift shaft. Change bar_length or lengthen lift_arm.", "bar_length"
        )


def _check_lengths(linkage: Linkage) -> None:
    advance, lift = linkage.advance, linkage.lift
    lengths = vars(advance) | vars(lift)
    on_shaft = ("regulator_arm", "advance_rocker", "advance_arm", "follower_arm", "lift_rocker", "lift_arm")
    least = dict.fromkeys(on_shaft, (ROCK_BOSS + EYE) / 2)
    strap = 0.0
    if linkage.mechanism != "M4":
        stock.check_eccentric("advance_eccentricity", advance.advance_eccentricity, balls=False)
        stock.check_eccentric("lift_eccentricity", lift.lift_eccentricity, balls=linkage.mechanism == "M2")
        strap = stock.eccentric_bearing(advance.advance_eccentricity).outer / 2 + stock.STRAP_WALL
    least["lift_rod"] = stock.eccentric_bearing(lift.lift_eccentricity).outer / 2 + stock.STRAP_WALL + EYE / 2
    least["advance_rod"] = EYE if linkage.mechanism == "M4" else strap + EYE / 2
    for name, needed in least.items():
        if used(name, linkage.mechanism) and lengths[name] < needed:
            raise DesignError(
                f"{name} = {lengths[name]:g} mm leaves no metal between the part's bores. Raise it to "
                f"{math.ceil(needed)} mm or more.",
                name,
            )
    for train, room in (("advance", EYE), ("lift", EYE + BLOCK if linkage.mechanism == "M3" else EYE)):
        rocker, arm, angle = (lengths[f"{train}_{name}"] for name in ("rocker", "arm", "arm_angle"))
        if used(f"{train}_rocker", linkage.mechanism) and abs(arm * unit(angle) - rocker) < room:
            raise DesignError(
                f"The two joints of the {train} rocker run into each other. Change {train}_arm_angle.",
                f"{train}_arm_angle",
            )


def _check_table(linkage: Linkage, posed: FeedPose) -> None:
    """M4's table and feed bar keep metal round every bore. Neither turns, so any one pose shows it."""
    roller, eye, *others = (
        complex(posed[point].value.flat[0])
        for point in ("lift_throw", "bar_eye", "block_1", "block_2", "arm_end", "upper_end")
    )
    blocks, pivots = others[:2], others[2:]
    if min(abs(eye - block) for block in blocks) < stock.PIN + ROOM / 2:
        raise DesignError(
            "The drive link's pin runs into a slider block's. Change element_distance.", "element_distance"
        )
    bores = [0j, *(pivot - roller for pivot in pivots)]
    if min(map(abs, bores[1:])) < stock.PIN + ROOM / 2:
        raise DesignError("A pivot of the table runs into its roller. Change lift_shaft_x.", "lift_shaft_x")
    first, last = slider_range(linkage, posed)
    reach = stock.BLOCK_LENGTH / 2 + stock.SLOT_ROOM + 1  # its ends are rounded out to whole mm
    for bore in bores:
        beyond = max(first - reach - bore.real, bore.real - last - reach, 0)
        beside = max(abs((eye - roller - bore).imag) - BLOCK / 2, 0)
        if math.hypot(beyond, beside) < stock.PIN / 2 + ROOM / 3:
            raise DesignError(
                "The table's slot runs into one of its bores. Change guide_height.", "guide_height"
            )


def _check_frame(inputs: FeedInputs, linkage: Linkage) -> None:
    shafts = frame_shafts(linkage)
    moved_by = {"regulator_shaft": "regulator", "guide_shaft": "lift_shaft"}

    def refusal(shaft: str, fault: str, axis: str = "x") -> DesignError:
        fixed = {
            "follower_shaft": "follower_arm",
            "main_shaft": "regulator_x" if axis == "x" else "shaft_depth",
        }
        name = fixed.get(shaft, f"{moved_by.get(shaft, shaft)}_{axis}")
        return DesignError(f"The {shaft.replace('_', ' ')} {fault}. Change {name}.", name)

    for (first, here), (second, there) in combinations(shafts.items(), 2):
        if abs(here - there) < ROCK_BOSS:
            raise refusal(second, f"is only {abs(here - there):.1f} mm from the {first.replace('_', ' ')}")
    slot = [lock_screw(linkage, inputs.regulator_swing * step / 4) for step in range(-4, 5)]
    for name, centre in shafts.items():
        if (
            min(abs(centre - point) for point in slot)
            < (ROCK_BOSS + stock.SECTIONS[0].lock_screw.diameter) / 2
        ):
            raise refusal(name, "runs into the slot of the regulator's locking screw")
    under_plate = frame_top(inputs, linkage) - _UNDER_FRAME_TOP
    for name, centre in [*shafts.items(), *(("regulator_shaft", point) for point in slot)]:
        if centre.imag > under_plate:
            raise refusal(name, "is too near the needle plate for the frame to hold it", "z")
