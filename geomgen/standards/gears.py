"""Involute spur gears, and the mesh of a pinion inside a ring. Millimetres; angles in radians.

Teeth have the usual basic rack: addendum 1·m, dedendum 1.25·m. Profile shift and the three kinds of
interference follow the conventions of the KHK and SDP/SI gear handbooks: a positive shift moves the
teeth of either gear outwards, and the tips are not shortened.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from geomgen.kinematics.roots import root

ADDENDUM = 1.0
DEDENDUM = 1.25
RACK_FILLET = 0.38
"""The basic rack's root radius, in modules."""

_STEEPEST = math.radians(89)


def involute(angle: float) -> float:
    """inv α = tan α − α.

    >>> round(involute(math.radians(20)), 6)
    0.014904
    """
    return math.tan(angle) - angle


def inverse_involute(value: float) -> float:
    """The angle whose involute is `value`, which must not be negative."""
    return root(lambda angle: involute(angle) - value, 0.0, _STEEPEST, 1e-15)


@dataclass(frozen=True)
class Gear:
    """An external or internal spur gear.

    A ring's tooth space has the shape of an external tooth, so both are called a *lobe* here. In the
    gear's own frame a lobe is centred on +X.
    """

    teeth: int
    module: float
    pressure_angle: float = math.radians(20)
    shift: float = 0.0  # in modules
    internal: bool = False
    thinning: float = 0.0  # taken off each tooth for backlash, along the reference circle
    fillet: float = 0.0  # the root fillet's radius

    @property
    def side(self) -> int:
        """+1 if the teeth point outwards, −1 if inwards."""
        return -1 if self.internal else 1

    @property
    def pitch_angle(self) -> float:
        return math.tau / self.teeth

    @property
    def radius(self) -> float:
        """Of the reference circle."""
        return self.module * self.teeth / 2

    @property
    def base_radius(self) -> float:
        return self.radius * math.cos(self.pressure_angle)

    @property
    def tip_radius(self) -> float:
        return self.radius + (self.shift + self.side * ADDENDUM) * self.module

    @property
    def root_radius(self) -> float:
        return self.radius + (self.shift - self.side * DEDENDUM) * self.module

    @property
    def lobe_width(self) -> float:
        """Along the reference circle."""
        nominal = self.module * (math.pi / 2 + 2 * self.shift * math.tan(self.pressure_angle))
        return nominal - self.side * self.thinning

    def pressure_angle_at(self, radius: float) -> float:
        """Zero on and inside the base circle."""
        return math.acos(min(1.0, self.base_radius / radius))

    def half_angle(self, radius: float) -> float:
        """From a lobe's centre line to its flank: the involute, or a radial line inside the base circle."""
        at_base = self.lobe_width / (2 * self.radius) + involute(self.pressure_angle)
        return at_base - involute(self.pressure_angle_at(radius))

    def thickness(self, radius: float) -> float:
        """A tooth's thickness along a circle. It is negative beyond the point of a pointed tooth."""
        lobe = 2 * self.half_angle(radius)
        return radius * (self.pitch_angle - lobe if self.internal else lobe)

    def span(self) -> tuple[int, float]:
        """A number of lobes, and the base tangent length across them, touching near mid-height."""
        middle = self.radius + self.shift * self.module
        roll = math.tan(self.pressure_angle_at(middle))
        at_base = self.half_angle(self.base_radius)
        lobes = max(1, round(2 * (roll - at_base) / self.pitch_angle) + 1)
        return lobes, self.base_radius * (2 * at_base + (lobes - 1) * self.pitch_angle)


@dataclass(frozen=True)
class InternalMesh:
    """A pinion inside a ring, at the centre distance where teeth without thinning have no backlash."""

    pinion: Gear
    ring: Gear

    @property
    def ratio(self) -> float:
        return self.ring.teeth / self.pinion.teeth

    @property
    def working_involute(self) -> float:
        """inv αw = inv α + 2·tan α·(x2 − x1)/(z2 − z1). The gears mesh only if it is positive."""
        pinion, ring = self.pinion, self.ring
        spread = (ring.shift - pinion.shift) / (ring.teeth - pinion.teeth)
        return involute(pinion.pressure_angle) + 2 * math.tan(pinion.pressure_angle) * spread

    @cached_property
    def working_angle(self) -> float:
        return inverse_involute(self.working_involute)

    @property
    def centre_distance(self) -> float:
        return (self.ring.base_radius - self.pinion.base_radius) / math.cos(self.working_angle)

    @property
    def working_scale(self) -> float:
        """The working pitch circles' size over the reference circles'."""
        return math.cos(self.pinion.pressure_angle) / math.cos(self.working_angle)

    @property
    def backlash(self) -> float:
        """Along the working pitch circles."""
        return (self.pinion.thinning + self.ring.thinning) * self.working_scale

    @property
    def _tip_angles(self) -> tuple[float, float]:
        pinion, ring = self.pinion, self.ring
        return pinion.pressure_angle_at(pinion.tip_radius), ring.pressure_angle_at(ring.tip_radius)

    @property
    def contact_path(self) -> tuple[float, float]:
        """Where contact starts and ends, along the line of action from the ring's base circle."""
        pinion_tip, ring_tip = self._tip_angles
        between_bases = self.centre_distance * math.sin(self.working_angle)
        return (
            self.ring.base_radius * math.tan(ring_tip),
            between_bases + self.pinion.base_radius * math.tan(pinion_tip),
        )

    @property
    def contact_ratio(self) -> float:
        start, end = self.contact_path
        return (end - start) / (self.ring.base_radius * self.ring.pitch_angle)

    @property
    def contact_reach(self) -> float:
        """How far either side of the line of centres flanks touch, seen from the ring's centre."""
        rolls = (length / self.ring.base_radius for length in self.contact_path)
        return max(abs(math.atan(roll) - self.working_angle) for roll in rolls)

    @property
    def tip_crossing(self) -> tuple[float, float] | None:
        """Where the tip circles cross, from the line of centres: seen from the pinion's and ring's axes."""
        inner = self.pinion.tip_radius
        outer = self.ring.tip_radius
        apart = self.centre_distance
        if not abs(outer - apart) < inner < outer + apart:
            return None
        return (
            math.acos((outer**2 - inner**2 - apart**2) / (2 * apart * inner)),
            math.acos((outer**2 - inner**2 + apart**2) / (2 * apart * outer)),
        )

    @property
    def involute_interference(self) -> bool:
        """The ring's tips reach the pinion inside its base circle, where it has no involute."""
        return self.contact_path[0] < self.centre_distance * math.sin(self.working_angle)

    @property
    def trochoid_interference(self) -> bool:
        """The pinion's tips strike the ring's tips as they leave the mesh."""
        if self.tip_crossing is None:
            return True
        (at_pinion, at_ring), (pinion_lead, ring_lead) = self.tip_crossing, self._tip_leads
        return (at_pinion + pinion_lead) / self.ratio < at_ring + ring_lead

    @property
    def trimming_interference(self) -> bool:
        """The pinion cannot enter the mesh radially: it has to slide in along its axis."""
        pinion_tip, ring_tip = self._tip_angles
        cosines = (math.cos(pinion_tip) / math.cos(ring_tip)) ** 2
        at_pinion = (1 - cosines) / (1 - self.ratio**-2)
        at_ring = (1 / cosines - 1) / (self.ratio**2 - 1)
        if max(at_pinion, at_ring) > 1:  # the pinion is wider than the ring's tip circle
            return True
        at_pinion, at_ring = (math.asin(math.sqrt(max(0.0, square))) for square in (at_pinion, at_ring))
        pinion_lead, ring_lead = self._tip_leads
        return (at_pinion + pinion_lead) / self.ratio < at_ring + ring_lead

    @property
    def _tip_leads(self) -> tuple[float, float]:
        """inv αa − inv αw: the angle from each flank's tip to its point on the working pitch circle."""
        pinion_tip, ring_tip = self._tip_angles
        return involute(pinion_tip) - self.working_involute, involute(ring_tip) - self.working_involute
