"""What the fitter does and sets, and the results that move when parts are out of place."""

import cmath
import math
from collections.abc import Collection

from geomgen.joints import Skeleton
from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.shuttle_drive import proportions as p
from geomgen.mechanisms.shuttle_drive.proportions import Proportions
from geomgen.mechanisms.shuttle_drive.sizing import ShuttleDriveSizing
from geomgen.mechanisms.shuttle_drive.skeleton import heel_start
from geomgen.ratings.order import Step, written_order
from geomgen.solids.settings import Gauge, Range, Reading, Setting, Thrust
from geomgen.standards.fasteners import ring

_X = (1.0, 0.0, 0.0)
_Y = (0.0, 1.0, 0.0)
_Z = (0.0, 0.0, 1.0)
_BACK = (0.0, 0.0, -1.0)
_FEELER = 0.05  # ± mm, as are the next two
_DIAL = 0.01
_RULE = 0.1

SMALL_END_FACES = (Thrust("rod", "rocker", _Z), Thrust("rod", "rocker_pin_ring", _Z))
"""The small end floats between these, with no load on either."""


def settings(skeleton: Skeleton, sizing: ShuttleDriveSizing) -> list[Setting]:
    """In the order in which they are made."""
    sizes = sizing.sizes
    levers, carriage = sizes.layers["levers"][1], sizes.layers["carriage_seat"][0]
    behind = sizes.layers["levers"][0]

    def end_play(seat: str, face: str, level: float, way: Vector, ringed: bool = False) -> Setting:
        joint = skeleton[seat]
        hub = joint.first
        groove = ring(joint.size)
        play = 2 * p.END_PLAY + (groove.groove_width - groove.thickness if ringed else 0.0)
        x, y = joint.origin[0] + joint.size / 2 + p.ROOM, joint.origin[1]
        feeler = Gauge(hub, face, (x, y, level), (x, y, level + way[2] * p.END_PLAY), way)
        text = f"End play between {hub} and {face}"
        return Setting(joint.name, "place", play, _FEELER, text, gauge=feeler)

    return [
        *_sector_settings(),
        end_play("crank_pin_seat", "big_end_front_washer", behind, _BACK, ringed=True),
        end_play("rocker_hub", "rocker_back_bush", levers, _Z),
        end_play("crank_hub", "main_back_back_washer", levers, _Z, ringed=True),
        end_play("carriage_hub", "shuttle_front_bush", carriage, _BACK),
        _mesh_setting(sizing),
        _point_setting(sizes),
    ]


def _sector_settings() -> list[Setting]:
    return [
        Setting(
            "sector_rim",
            "place",
            0.0,
            _DIAL,
            f"Centre the teeth of sector on rocker_shaft, along {name}",
            way,
        )
        for name, way in (("X", _X), ("Y", _Y))
    ]


def _gear_axes(sizes: Proportions) -> tuple[Vector, Vector]:
    """On the two shafts, level with the gears' hubs."""
    return (sizes.links.frame, 0.0, sizes.middle("arm")), (sizes.shuttle_axis, 0.0, sizes.middle("pinion"))


def _mesh_setting(sizing: ShuttleDriveSizing) -> Setting:
    """The gauge stands for the backlash, which is what the fitter measures.

    The gear is internal, so the mesh is deepest with the shafts pushed apart. Play can then only open it.
    """
    sizes = sizing.sizes
    angle = float(round(sizing.forward_stroke / 2))
    on_rocker, on_shuttle = _gear_axes(sizes)
    turned = sizing.running.cycle.shuttle.carriage.at(math.radians(angle))[0] / sizes.gears.gear_ratio
    along = math.cos(turned), -math.sin(turned), 0.0  # it turns with the rocker shaft, to +X
    dial = Gauge("rocker_shaft", "shuttle_shaft", on_rocker, on_shuttle, along, angle, "apart", loaded=True)
    text = (
        "With the teeth pressed toward each other, slide bridge for this centre distance, at which the "
        f"backlash is {sizes.inputs.backlash:g}"
    )
    return Setting("bridge_foot", "place", sizes.gears.centre_distance, _DIAL, text, _X, dial)


def _point_setting(sizes: Proportions) -> Setting:
    """The gauge reads the horn at the heel, which sets the point, against its place in the race.

    The shuttle is held on that horn, so it pushes the carriage back through the backlash.
    """
    horn = cmath.rect(1, math.radians(heel_start(sizes)))
    place = (
        sizes.shuttle_axis + sizes.bow_radius * horn.real,
        sizes.bow_radius * horn.imag,
        sizes.middle("floor"),
    )
    rule = Gauge("race", "carriage", place, place, (-horn.imag, horn.real, 0.0), pushed="together")
    text = (
        "At 0°, hold the shuttle on the horn at its heel. Turn rocker on its shaft until the point is "
        f"{sizes.inputs.point_lead:g} mm short of the middle of the needle slot. It may be out by"
    )
    return Setting("rocker_hub", "turn", 0.0, _RULE, text, gauge=rule)


def ranges(skeleton: Skeleton, sizing: ShuttleDriveSizing) -> list[Range]:
    """The swing, and the backlash as the shafts' places change it: by −2·tan αw·Δa."""
    sizes, end = sizing.sizes, sizing.forward_stroke
    turns = [Reading("carriage", None, _Z, end), Reading("carriage", None, _Z, 0.0, -1.0)]
    on_rocker, on_shuttle = _gear_axes(sizes)
    slope = 2 * math.tan(sizes.gears.mesh.working_angle)
    apart = [
        Reading("rocker_shaft", on_rocker, _X, 0.0, slope),
        Reading("shuttle_shaft", on_shuttle, _X, 0.0, -slope),
    ]
    bearings = (skeleton[f"{shaft}_{end}"] for shaft in ("rocker", "shuttle") for end in ("front", "back"))
    tightest = min(each.play[0] / each.play[1] for each in bearings)
    return [
        Range("shuttle_swing", sizing.shuttle_swing, "°", turns),
        Range("backlash", sizes.inputs.backlash, "mm", apart, least=0.0, pushed_back=tightest),
    ]


def instructions(sizing: ShuttleDriveSizing) -> list[str]:
    timed = sizing.timing
    inputs = sizing.sizes.inputs
    found = [
        "Shaft angle 0° has crank and rod stretched out in line. Seen from +Z the crank turns anticlockwise."
    ]
    if timed.needle_bottom_angle is not None:
        found += [
            f"Couple the needle bar so that it is lowest at {timed.needle_bottom_angle:.1f}°. It must have "
            f"risen {inputs.loop_rise:g} mm when the point reaches it, at {timed.catch_angle:.1f}°.",
            "Set the needle 0.05 to 0.1 mm in front of the point, with the shuttle against race_cover.",
        ]
    return found


def order(sizing: ShuttleDriveSizing, instances: Collection[str]) -> list[Step]:
    """The bridge is built up on the bench, since its pinion has to enter the sector along its axis."""
    spoke = (heel_start(sizing.sizes) - sizing.sizes.carriage_angle / 2) % 360
    steps = {
        "*_bush": "Press the bushes and needle bearings into frame, bridge and rod.",
        "rocker_shaft sector_arm sector_arm_cross_pin": (
            "Drill and pin sector_arm to rocker_shaft, and pass that through frame from the front."
        ),
        "sector sector_screw_* sector_dowel_*": (
            "Screw sector to its arm, with its tips running true within 0.02. Ream the arm through the "
            "sector's holes, and dowel."
        ),
        "main_shaft main_shaft_* main_*_washer": (
            "Pass main_shaft, with its ring and a washer, through frame from the front. Add the other washer."
        ),
        "crank crank_screw crank_pin rocker rocker_screw rocker_pin": (
            f"Press the pins in, to about {p.RECESS:g} mm short of the far faces. Clamp the levers with "
            "their end play."
        ),
        "rod *_end_*_washer *_pin_ring": "Fit rod, with a washer at each face of its big end, and the rings.",
        "shuttle_shaft pinion* carriage* bridge": (
            "Drill and pin pinion to shuttle_shaft. Pass that through bridge from behind, and drill and pin "
            "carriage with its end play."
        ),
        "bridge_screw_* bridge_dowel_*": (
            f"At 0°, set the sector's centre line {sizing.sector_swing / 2:.0f}° clockwise of +X. Slide the "
            f"pinion into mesh, with the carriage's spoke nearest to {spoke:.0f}°. Set the mesh, tighten, "
            "ream both parts together, and dowel."
        ),
        "race shuttle race_cover race_screw_*": (
            "Fit race with its slot toward +Y, then shuttle and race_cover. Set the point at the rocker."
        ),
    }
    return written_order(steps.items(), instances)
