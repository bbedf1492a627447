"""The two blows of each cycle: the rocker's on the stop, and the slider's on its seat. Newtons and N·mm.

The first stops the output, and the second starts it again.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from geomgen.joints import Equilibrium, Forces, Load, Mass
from geomgen.kinematics.jet import Array
from geomgen.kinematics.motion import cross
from geomgen.kinematics.plane import xy
from geomgen.mechanisms.dwell_linkage import masses
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.loads import Balance, Loads
from geomgen.mechanisms.dwell_linkage.plan import Plan
from geomgen.mechanisms.dwell_linkage.two_masses import Bouncing, TwoMasses, damping_for
from geomgen.standards.physics import angular_speed
from geomgen.standards.strength import strength

JOINT_STIFFNESS = 50_000.0
"""N/mm along the rod, of the seat, the pin, the strap and the bushes together. Assumed."""

_LEAST_DRIVEN = 0.01  # of the rocker's inertia: the shaft and its coupling weigh something


@dataclass(frozen=True)
class Peaks:
    """What the blows come to at one speed."""

    energy: float  # J, at the stop
    push: float  # on the stop, as the blow begins
    stop: float  # the greatest force on it
    seat: float  # the greatest torque of the seat on the rocker
    twist: float  # the greatest that either blow adds in the output shaft
    torques: Array  # what each blow adds to the torque on the rocker
    unit: Forces  # in the two blows, for 1 N·mm of that

    def of(self, share: Array) -> float:
        """A load of `unit`, in the blow that makes it greater. It comes on top of the steady load."""
        return float(np.abs(share * self.torques).max())

    def force(self, joint: str) -> float:
        return self.of(self.unit[joint].magnitude)


class Blows:
    """Both blows, set up once for all speeds."""

    def __init__(self, inputs: DwellInputs, linkage: Linkage, plan: Plan, balance: Balance) -> None:
        self._linkage = linkage
        self._balance = balance
        self._stop_radius = plan.stop.radius
        self._first, self._last = first, last = int(balance.dwell[0]), int(balance.dwell[-1])
        self._swings = np.r_[last + 1 : len(balance.angles), :first]  # from one dwell to the next
        self._seat_damping = damping_for(inputs.seat_restitution)

        # The arm's speed on one side of each jump, and the slider's on the other, for a shaft at 1 rad/s.
        arm, slider = np.abs(balance.state.value("output").d1), np.abs(balance.travel.d1)
        self.arrival, self.departure = float(arm[first - 1]), float(arm[last + 1])
        self.seat_lever = float(slider[last]) / self.departure  # mm of travel for each radian of the arm
        stop_lever = float(slider[first]) / self.arrival
        rate = plan.guide.spring.rate

        rocker_mass = masses.rocker_mass(linkage, plan)
        rocker = 1000 * masses.about_output(linkage, rocker_mass)
        inertias = rocker, max(1000 * inputs.driven_inertia, _LEAST_DRIVEN * rocker)
        pad = plan.stop.pad
        self.on_stop = TwoMasses(
            *inertias,
            shaft=shaft_stiffness(plan),
            contact=pad.stiffness * plan.stop.radius**2,
            spring=rate * stop_lever**2,
            contact_damping=damping_for(pad.restitution),
        )
        self.on_seat = TwoMasses(
            *inertias,
            shaft=shaft_stiffness(plan),
            contact=drive_stiffness(linkage, plan) * float(balance.lever[last + 1]) ** 2,
            spring=rate * self.seat_lever**2,
        )
        self._unit_forces = self._for_unit_torque(rocker_mass)

    def _for_unit_torque(self, rocker: Mass) -> Forces:
        """Each joint's load in the two blows, while 1 N·mm slows the rocker and all that it drives."""
        linkage = self._linkage
        inertia = self.on_stop.rocker + self.on_stop.driven
        state = self._balance.state.motion.at(self._balance.angles[[self._first, self._last + 1]])
        slowing = np.array([0, 0, linkage.hand / inertia])  # rad/s²
        reach = state.point("rocker", rocker.centre).value - (*xy(linkage.pivot), 0)
        force = 1e-6 * rocker.grams * cross(slowing, reach)
        torque = 1e-6 * rocker.inertia @ slowing
        loads = [
            Load("rocker", force, tuple(rocker.centre), torque),
            Load("guide_bar_arm", torque=self.on_stop.driven * slowing),
        ]
        return Equilibrium(state, loads).at(0)

    def peaks(self, loads: Loads, rpm: float) -> Peaks:
        speed = angular_speed(rpm)
        pushes = np.array([self._stop_push(loads)[0], self._seat_push(loads)[0]])
        on_stop, stop_twist = self.on_stop.strike(self.arrival * speed, pushes[0])
        on_seat, seat_twist = self.on_seat.strike(self.departure * speed, pushes[1])
        return Peaks(
            energy=(self.on_stop.rocker + self.on_stop.driven) * (self.arrival * speed) ** 2 / 2000,
            push=float(pushes[0]) / self._stop_radius,
            stop=on_stop / self._stop_radius,
            seat=on_seat,
            twist=max(stop_twist, seat_twist),
            torques=np.array([on_stop, on_seat]) - pushes,
            unit=self._unit_forces,
        )

    def off_the_stop(self, loads: Loads, rpm: float) -> Bouncing:
        """Through the dwell."""
        angles = self._balance.angles[self._balance.dwell]
        times = (angles - angles[0]) / (6 * rpm)
        return self.on_stop.bounce(self.arrival * angular_speed(rpm), times, self._stop_push(loads))

    def off_the_seat(self, loads: Loads, rpm: float) -> Bouncing:
        """Through both swings. The losses of the whole drive are those of `seat_restitution`."""
        angles = self._balance.angles[self._swings]
        times = (angles - angles[0]) % 360 / (6 * rpm)
        damped = replace(self.on_seat, contact_damping=self._seat_damping, shaft_damping=self._seat_damping)
        return damped.bounce(self.departure * angular_speed(rpm), times, self._seat_push(loads))

    def _stop_push(self, loads: Loads) -> Array:
        """The torque that holds the rocker on the stop. Far above the top speed there may be none."""
        return loads.forces["anvil"].axial[self._balance.dwell].clip(min=0) * self._stop_radius

    def _seat_push(self, loads: Loads) -> Array:
        return loads.forces["seat"].axial[self._swings].clip(min=0) * self.seat_lever


def shaft_stiffness(plan: Plan) -> float:
    """G·π·d⁴/(32·l) in N·mm/rad, from the middle of the rocker's hub to the middle of the coupling."""
    steel = strength(masses.SHAFT_MATERIAL)
    length = plan.level - sum(plan.coupling) / 2
    return steel.modulus / (2 + 2 * steel.poisson) * math.pi * plan.output.shaft**4 / 32 / length


def drive_stiffness(linkage: Linkage, plan: Plan) -> float:
    """In N/mm along the rod: the overhung main shaft, the rod, the rocker's arm and the joints in series."""
    steel = strength(masses.SHAFT_MATERIAL).modulus
    thickness = plan.guide.thickness
    front, rear = sum(plan.main_housing.front_seat) / 2, sum(plan.main_housing.rear_seat) / 2
    second_moment = math.pi * plan.main.shaft**4 / 64
    shaft = (plan.level - front) ** 2 * (plan.level - rear) / (3 * steel * second_moment)
    rod = linkage.rod_length / (strength(masses.ROD_MATERIAL).modulus * plan.rod.depth * thickness)
    arm = linkage.rocker_length**3 / (3 * steel * thickness * (2 * plan.stop.flank) ** 3 / 12)
    return 1 / (shaft + rod + arm + 1 / JOINT_STIFFNESS)
