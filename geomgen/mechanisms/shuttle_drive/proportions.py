"""The sizes and levels of the parts. Millimetres and degrees.

The shafts lie along Z and the front of the frame's bar is Z = 0. The linkage is behind the bar. In front of
it come the sector's arm, the gears, the bridge that carries the shuttle shaft, and the race. No layer
reaches into another, so the layout serves any swing and any pair of gears. The needle comes down from +Y.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

from geomgen.errors import DesignError
from geomgen.joints.masses import Span
from geomgen.mechanisms.advice import Refusal
from geomgen.mechanisms.shuttle_drive.gearing import Gearing
from geomgen.mechanisms.shuttle_drive.inputs import GEAR_MATERIALS, ShuttleDriveInputs
from geomgen.mechanisms.shuttle_drive.linkage import FourBar
from geomgen.standards.bearings import NeedleBearing, needle_bearing
from geomgen.standards.bushes import Bush, sintered_bush, wrapped_bush
from geomgen.standards.fasteners import Thread
from geomgen.standards.hubs import hub_diameter, hub_thread
from geomgen.standards.keys import KEY_LENGTHS
from geomgen.standards.pins import CrossPin, cross_pin
from geomgen.standards.sizes import at_most

ROOM = 1.0  # between moving parts that need not be close

BAR_THICKNESS = 12.0
HOUSING_WALL = 4.0  # round a bush or a needle bearing in the iron
PILLAR_WIDTH = 12.0
PILLAR_SCREW = "M5"
BRIDGE_THICKNESS = 10.0
END_PLAY = 0.15  # at each end of a shaft or of the rod's big end
WASHER = 1.0  # thickness of the main shaft's thrust washers
ROD_WASHER = 1.5  # and of the big end's. The small end has none, and floats by as much
RECESS = 1.0  # of the end of a shaft or a pin in its lever
EYE_WALL = 2.5  # of the rod
CLAMP_REACH = 2.6  # how far a lever's clamp and its screw stand from the axis, in shaft diameters

ARM_MATERIAL = "aluminium"  # in steel it would have two fifths of the drive's inertia
ARM_THICKNESS = 6.0
ARM_PAD = 3.0  # lifts the sector, so that the pinion passes over the arm
PAD_RELIEF = 2.25  # of that pad, behind the sector's root circle
RIM_WIDTH = 9.0  # of the sector, outside its root circle
RIM_SCREW = "M3"
RIM_DOWEL_INSET = 4.0  # along the rim, from its ends
RIM_SCREW_INSET = 11.0
PINION_OVERHANG = 0.5  # beyond each face of the sector

SPIGOT_HEIGHT = 1.5  # on the bridge; it centres the race
RACE_WALL = 8.0
RACE_SCREW = "M3"
RACE_SCREW_ANGLES = (30, 150, 270)
COVER_THICKNESS = 2.0
NEEDLE_DIRECTION = 90.0  # from the shuttle's axis to the needle bar
HORN_WIDTH = 2.5  # and of the bow that carries the horns
HORN_ANGLE = 16.0
HORN_RELIEF = 0.4  # inside the shuttle's wall
BOW_FILLET = 1.0  # where the bow leaves its spoke
SHUTTLE_LIFT = 2.0  # of its floor over the carriage
SHUTTLE_FLOOR = 1.0
SHUTTLE_WALL = 1.5
FLOOR_HUB = 3.5  # radius
RIB_WIDTH = 2.0
RIB_PLAY = 0.05  # on each side of the rib
RACE_RELIEF = 1.0  # between the shuttle's wall and the race
BODY_ANGLE = 179.0  # of the shuttle, from heel to throat
POINT_ANGLE = 40.0
TIP_RELIEF = 1.2  # inside the rib, so that the point cannot catch in the needle slot

_BUSH_INSET = 1.5  # the least at each face of the small end
_HORN_DROP = 2.0  # behind the shuttle's rib
_LEAST_HORN = 2.0  # of a horn beside the shuttle
_LEAST_WALL = 1.5
_RING_SPACE = 4.0  # on the main shaft, for its washer and ring
_DRIVE_END, _KEY = 2.5, 2.0  # lengths, in diameters of the main shaft
_THINNEST_KEYED = 6.0
_OIL_SPACE = 4.0  # the least between the two bearings of a shaft
_CROSS_PIN_WALL = 1.5  # on each side of a cross pin, along its hub
_CARRIAGE_WALL = 2.5
# The pinion's rim is as thick as its teeth are high. Only the thinnest shaft may leave less.
THINNEST_SHUTTLE_SHAFT = 3.0
_SEAT_OF_ROOT = 0.66
_HUB_RELIEF = 0.3  # of the pinion's hub inside the root circle, on the diameter, for the wire to pass
_DEPTH_OF_RACE = 0.35  # the shuttle's depth, of the race's radius
_RIM_HOLES = 5.0  # outside the root circle
_RIM_SCREW_ROOM = 3.5  # beside a screw's centre
_RIM_SCREW_SPACING = 45.0  # the most along the rim
_WEB = 3.5  # left round the arm's lightening hole
_SMALLEST_LIGHTENING = 6.0


@dataclass(frozen=True)
class Sections:
    """The sizes that follow from the loads."""

    main_shaft: float
    rocker_shaft: float
    pin: float  # at both ends of the rod
    shuttle_shaft: float
    shuttle_housing: float  # its length. A longer shaft twists more, which softens the blow on the teeth
    shank: float  # the rod's width
    bow: float  # the carriage's thickness
    rib: float  # the thickness of the shuttle's rib


@dataclass(frozen=True)
class Hub:
    """A boss that a cross pin holds on its shaft."""

    bore: float
    diameter: float

    @property
    def pin(self) -> CrossPin:
        return cross_pin(self.bore, self.diameter)

    @property
    def length(self) -> float:
        return self.pin.diameter + 2 * _CROSS_PIN_WALL


@dataclass(frozen=True)
class Proportions:
    inputs: ShuttleDriveInputs
    links: FourBar
    gears: Gearing
    sections: Sections

    # Bearings

    @cached_property
    def main_bearing(self) -> NeedleBearing:
        return needle_bearing(self.sections.main_shaft)

    @cached_property
    def rocker_bush(self) -> Bush:
        return sintered_bush(self.sections.rocker_shaft, math.inf, flanged=True)

    @cached_property
    def shuttle_bush(self) -> Bush:
        return sintered_bush(self.sections.shuttle_shaft, math.inf, flanged=True)

    @cached_property
    def big_end(self) -> NeedleBearing:
        """The rod is as thick as this bearing is wide."""
        return needle_bearing(self.sections.pin)

    @cached_property
    def small_end(self) -> Bush:
        return wrapped_bush(self.sections.pin, self.big_end.width - 2 * _BUSH_INSET)

    # The linkage

    @property
    def lever_thickness(self) -> float:
        sections = self.sections
        return float(
            max(sections.pin + 4, math.ceil(0.8 * max(sections.main_shaft, sections.rocker_shaft)) + 1)
        )

    def clamp_screw(self, shaft: float) -> Thread:
        return hub_thread(shaft, hub_diameter(shaft), self.lever_thickness)

    @property
    def drive_end(self) -> Span:
        """The stretch of the main shaft that is left for a pulley, beyond its ring."""
        start = math.ceil(self.layers["main_housing"][1] + _RING_SPACE)
        return _ahead(start, _DRIVE_END * self.sections.main_shaft)

    @property
    def key_length(self) -> float | None:
        """None for a main shaft that is too thin for a key, and has a flat."""
        shaft = self.sections.main_shaft
        return at_most(_KEY * shaft, KEY_LENGTHS) if shaft >= _THINNEST_KEYED else None

    @property
    def crank_sweep(self) -> float:
        """A radius."""
        return max(self.links.crank + self.sections.pin, CLAMP_REACH * self.sections.main_shaft)

    # The gears

    @property
    def gear_materials(self) -> tuple[str, str]:
        """The pinion's and the sector's."""
        return GEAR_MATERIALS[self.inputs.pinion_material], GEAR_MATERIALS[self.inputs.sector_material]

    @property
    def arm_hub(self) -> Hub:
        return Hub(self.sections.rocker_shaft, self.sections.rocker_shaft + 2 * HOUSING_WALL)

    @property
    def pinion_hub(self) -> Hub:
        seat = self.sections.shuttle_shaft
        room = 2 * self.gears.mesh.pinion.root_radius - _HUB_RELIEF
        return Hub(seat, min(seat + 2 * HOUSING_WALL, math.floor(10 * room) / 10))

    @property
    def pinion_width(self) -> float:
        return self.inputs.face_width + 2 * PINION_OVERHANG

    @property
    def sector_root(self) -> float:
        """A radius, as are the next two."""
        return self.gears.mesh.ring.root_radius

    @property
    def rim_middle(self) -> float:
        """Where the screws and dowels are."""
        return self.sector_root + _RIM_HOLES

    @property
    def sector_outside(self) -> float:
        return self.sector_root + RIM_WIDTH

    @property
    def rim_half_angle(self) -> float:
        for_screws = (RIM_SCREW_INSET + _RIM_SCREW_ROOM) / self.rim_middle
        return max(self.gears.sector_angle / 2, math.degrees(for_screws))

    @property
    def rim_screws(self) -> list[float]:
        """Their angles from the sector's centre line."""
        last = self.rim_half_angle - math.degrees(RIM_SCREW_INSET / self.rim_middle)
        spaces = math.ceil(2 * math.radians(last) * self.rim_middle / _RIM_SCREW_SPACING)
        return [last * (2 * n / spaces - 1) for n in range(spaces + 1)]

    @property
    def arm_tangent(self) -> float:
        """The angle at which the arm's straight sides leave its hub."""
        half = self.rim_half_angle
        inner = self.sector_root + PAD_RELIEF
        return min(half + math.degrees(math.acos(self.arm_hub.diameter / 2 / inner)), (half + 180) / 2)

    @property
    def lightening(self) -> tuple[float, float] | None:
        """The diameter of the hole in the arm's web, and how far out its centre is."""
        hub = self.arm_hub.diameter / 2
        inner = self.sector_root + PAD_RELIEF
        middle = (hub + inner) / 2
        half = math.radians(min(self.rim_half_angle, 90))
        diameter = math.floor(min(inner - hub - 2 * _WEB, 2 * middle * math.sin(half) - _WEB))
        return (diameter, middle) if diameter >= _SMALLEST_LIGHTENING else None

    # The carriage, the shuttle and the race

    @property
    def race_radius(self) -> float:
        return self.inputs.race_radius

    @property
    def race_bore(self) -> float:
        """A diameter."""
        return 2 * (self.race_radius - RIB_WIDTH + RACE_RELIEF)

    @property
    def race_outside(self) -> float:
        """A diameter."""
        return 2 * (self.race_radius + RACE_WALL)

    @property
    def horn_radii(self) -> Span:
        outer = self.race_radius - RIB_WIDTH - HORN_RELIEF
        return outer - HORN_WIDTH, outer

    @property
    def bow_radius(self) -> float:
        return sum(self.horn_radii) / 2

    @property
    def horn_height(self) -> float:
        """Above the bow."""
        return SHUTTLE_LIFT + max(self.shuttle_depth - self.sections.rib - _HORN_DROP, _LEAST_HORN)

    @property
    def carriage_angle(self) -> float:
        """Between the working faces of the horns."""
        return 360 - BODY_ANGLE - self.inputs.gap

    @property
    def carriage_hub(self) -> Hub:
        return Hub(self.sections.shuttle_shaft, self.sections.shuttle_shaft + 2 * _CARRIAGE_WALL)

    @property
    def spoke_width(self) -> float:
        return self.carriage_hub.diameter / 2

    @property
    def shuttle_depth(self) -> float:
        return float(round(_DEPTH_OF_RACE * self.race_radius))

    @property
    def point_lead(self) -> float:
        """As an angle."""
        return math.degrees(self.inputs.point_lead / self.race_radius)

    @property
    def shuttle_axis(self) -> float:
        """Its X."""
        return self.links.frame + self.gears.centre_distance

    @property
    def pillar(self) -> float:
        """From the rocker shaft to the middle of the pillar: outside the sector and beside the race."""
        reach = max(self.sector_outside + ROOM, self.gears.centre_distance + self.race_outside / 2)
        return float(math.ceil(reach + PILLAR_WIDTH / 2))

    @cached_property
    def layers(self) -> dict[str, Span]:
        """From where to where along Z each part lies, and each housing, bearing and seat."""
        return self._frame_layers() | self._front_layers()

    @property
    def _boss_height(self) -> float:
        """Of the rocker shaft's housing, on each side of the bar."""
        longest = max(self.main_bearing.width, _in_housing(self.rocker_bush))
        return max(3.0, math.ceil(longest + (_OIL_SPACE - BAR_THICKNESS) / 2))

    def _frame_layers(self) -> dict[str, Span]:
        rocker = -BAR_THICKNESS - self._boss_height, self._boss_height
        levers = _behind(rocker[0] - self.rocker_bush.flange_thickness - END_PLAY, self.lever_thickness)
        main = levers[1] + END_PLAY + WASHER, self._boss_height
        return {
            **_housing("main", main, self.main_bearing.width),
            **_housing("rocker", rocker, _in_housing(self.rocker_bush)),
            "levers": levers,
            "shaft_seat": (levers[0] + RECESS, levers[1]),
            "pin_seat": (levers[0], levers[1] - RECESS),
            "rod": _behind(levers[0] - END_PLAY - ROD_WASHER, self.big_end.width),
        }

    def _front_layers(self) -> dict[str, Span]:
        """The arm's and the carriage's hubs lie behind their plates, and the pinion's in front."""
        bush = self.shuttle_bush
        arm_hub = _ahead(
            self._boss_height + self.rocker_bush.flange_thickness + END_PLAY, self.arm_hub.length
        )
        arm = _ahead(arm_hub[1], ARM_THICKNESS)
        sector = _ahead(arm[1] + ARM_PAD, self.inputs.face_width)
        pinion = _ahead(sector[0] - PINION_OVERHANG, self.pinion_width)
        pinion_hub = _ahead(pinion[1], self.pinion_hub.length)
        length = max(self.sections.shuttle_housing, 2 * _in_housing(bush) + _OIL_SPACE)
        housing = _ahead(pinion_hub[1] + END_PLAY + bush.flange_thickness, length)
        bridge = _behind(housing[1] - SPIGOT_HEIGHT, BRIDGE_THICKNESS)
        carriage_hub = _ahead(housing[1] + bush.flange_thickness + END_PLAY, self.carriage_hub.length)
        carriage = _ahead(carriage_hub[1], self.sections.bow)
        shuttle = _ahead(carriage[1] + SHUTTLE_LIFT, self.shuttle_depth)
        return {
            "arm": arm,
            "arm_seat": (arm_hub[0], arm[1]),
            "sector": sector,
            "pinion": pinion,
            "pinion_seat": (pinion[0], pinion_hub[1]),
            **_housing("shuttle", housing, _in_housing(bush)),
            "bridge": bridge,
            "spigot": (bridge[1], housing[1]),
            "carriage": carriage,
            "carriage_seat": (carriage_hub[0], carriage[1] - RECESS),
            "shuttle": shuttle,
            "floor": _ahead(shuttle[0], SHUTTLE_FLOOR),
            "rib": _behind(shuttle[1], self.sections.rib),
            "race": (bridge[1], shuttle[1] + RIB_PLAY),
            "cover": _ahead(shuttle[1] + RIB_PLAY, COVER_THICKNESS),
        }

    @property
    def cross_pin_levels(self) -> dict[str, float]:
        """By the part that each pin holds."""
        return {
            "sector_arm": self.layers["arm"][0] - self.arm_hub.length / 2,
            "pinion": self.layers["pinion"][1] + self.pinion_hub.length / 2,
            "carriage": self.layers["carriage"][0] - self.carriage_hub.length / 2,
        }

    def middle(self, layer: str) -> float:
        return sum(self.layers[layer]) / 2


def _ahead(back: float, length: float) -> Span:
    return back, back + length


def _behind(front: float, length: float) -> Span:
    return front - length, front


def _in_housing(bush: Bush) -> float:
    return bush.width - bush.flange_thickness


def _housing(shaft: str, span: Span, bearing: float) -> dict[str, Span]:
    """A housing, with a bearing of this length at each end."""
    return {
        f"{shaft}_housing": span,
        f"{shaft}_back": _ahead(span[0], bearing),
        f"{shaft}_front": _behind(span[1], bearing),
    }


def require_room(sizes: Proportions) -> None:
    """Raises DesignError where the parts have no room."""
    links, sections = sizes.links, sizes.sections
    pinion = sizes.gears.mesh.pinion
    root = 2 * pinion.root_radius
    rim = max(pinion.tip_radius - pinion.root_radius, _LEAST_WALL)
    if sections.shuttle_shaft > max(root - 2 * rim, min(_SEAT_OF_ROOT * root, THINNEST_SHUTTLE_SHAFT)):
        raise Refusal(
            f"The pinion's root circle is {root:.2f} mm across, too small for a "
            f"{sections.shuttle_shaft:g} mm shaft. Raise module or pinion_teeth.",
            "module",
        )
    if sizes.sector_root < sizes.arm_hub.diameter / 2 + ROOM:
        raise Refusal(
            f"The sector's root radius of {sizes.sector_root:.2f} mm leaves no room for the "
            f"{sizes.arm_hub.diameter:g} mm hub of its arm. Raise module or ring_teeth.",
            "module",
        )
    if sizes.carriage_hub.diameter / 2 + 2 * BOW_FILLET > sizes.horn_radii[0]:
        raise Refusal("The carriage's hub fills its bow. Raise race_radius.", "race_radius")
    if sections.rib > sizes.shuttle_depth - SHUTTLE_FLOOR - ROOM:
        raise Refusal("The shuttle is too shallow for its rib. Raise race_radius.", "race_radius")
    if sections.shank > sizes.small_end.outer + EYE_WALL:
        raise Refusal("The rod's shank is as wide as its eyes. Shorten rod_length.", "rod_length")
    for name, length, shaft in (
        ("crank_radius", links.crank, sections.main_shaft),
        ("rocker_length", links.rocker, sections.rocker_shaft),
    ):
        if (shaft + sections.pin) / 2 + _LEAST_WALL > length:
            raise Refusal(f"A pin breaks into the bore of its lever. Raise {name}.", name)
    _refuse_crowding(sizes)


def _refuse_crowding(sizes: Proportions) -> None:
    """Whatever turns with the main shaft must stay off the rocker, the sector and the race."""
    links, sections = sizes.links, sizes.sections

    def from_main_shaft(length: float, angle: float) -> float:
        """To a line from the rocker shaft, at `angle` radians from the frame."""
        nearest = min(max(links.frame * math.cos(angle), 0.0), length)
        return abs(links.frame - cmath.rect(nearest, angle))

    pulley = sections.main_shaft / 2 + HOUSING_WALL
    rocker = max(hub_diameter(sections.rocker_shaft) / 2, sections.pin)
    clamp = CLAMP_REACH * sections.rocker_shaft
    sector_end = max(0.0, math.pi - math.radians(sizes.rim_half_angle) - links.swing / 2)
    to_rocker = min(from_main_shaft(links.rocker, links.folded) - rocker, links.frame - clamp)
    spare = {
        "The crank would strike the rocker": to_rocker - sizes.crank_sweep,
        "The sector would strike the main shaft": from_main_shaft(sizes.sector_outside, sector_end)
        - 2 * pulley,
        "The race would stand over the main shaft": sizes.shuttle_axis - sizes.race_outside / 2 - pulley,
    }
    for fault, room in spare.items():
        if room < ROOM:
            raise DesignError(
                f"{fault}: it needs {ROOM - room:.1f} mm more room. Lengthen frame_length and rod_length.",
                "frame_length",
            )
