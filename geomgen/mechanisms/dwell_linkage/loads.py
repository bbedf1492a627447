"""The forces between the blows, from the joints, with the weight along −Y. Newtons and N·mm."""

from dataclasses import dataclass

import numpy as np

from geomgen.joints import Equilibrium, Forces, JointLoad, Load, Motion
from geomgen.kinematics.jet import Array
from geomgen.kinematics.motion import cross
from geomgen.kinematics.plane import xy
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.plan import Plan

_STEP = 5.0  # degrees


@dataclass(frozen=True)
class Loads:
    """At one speed, each at the shaft angles of `forces`."""

    forces: Forces
    spring: Array
    spring_needed: Array  # the least spring force that keeps the slider seated, or the arm on the stop
    tension: Array  # in the rod, at C

    @property
    def least_preload(self) -> float:
        """The preload of the weakest spring that would do, if its force rose in the same proportion."""
        return max(0.0, float((self.spring_needed / self.spring).max() * self.spring[0]))


class Balance:
    """The mechanism's equilibrium through the cycle, set up once for all speeds."""

    def __init__(self, inputs: DwellInputs, linkage: Linkage, plan: Plan, motion: Motion) -> None:
        self.angles = linkage.cycle(_STEP)
        self.dwell = np.flatnonzero(linkage.dwelling(self.angles))
        self.state = state = motion.at(self.angles)
        self._friction = inputs.friction
        self._stop_radius = plan.stop.radius

        self.travel = state.value("guide")
        self.spring = (
            plan.guide.spring.force(plan.guide.spring_length) + plan.guide.spring.rate * self.travel.value
        )
        resisting = Load("guide_bar_arm", torque=(0, 0, -linkage.hand * 1000 * inputs.load_torque))
        self.equilibrium = Equilibrium(state, [JointLoad("guide", -self.spring), resisting], down=(0, -1, 0))

        crank_pin, pin = (
            state.point("rod", (*xy(at), 0)).value for at in (linkage.crank_pin(0), linkage.start_pin)
        )
        self._toward_crank = (crank_pin - pin) / linkage.rod_length
        from_pivot = pin - (*xy(linkage.pivot), 0)
        self.lever = np.abs(cross(from_pivot, self._toward_crank)[:, 2])  # of the rod, about D

    def at(self, rpm: float) -> Loads:
        """The spring that is needed is the one that just keeps the seat, or in the dwell the stop, loaded.

        On the seat it is the spring's force less the seat's. In the dwell it is F∥ + μ·F⊥, from the force F
        on the slider along and across its guide.
        """
        forces = self.equilibrium.at(rpm)
        guide = forces["guide"]
        dwell = self.dwell
        needed = self.spring - forces["seat"].axial

        # With nothing left on the stop, the rod would pull less by the stop's moment over its own lever.
        slack = forces["anvil"].axial * self._stop_radius / self.lever
        on_slider = guide.force + slack[:, None] * self._toward_crank
        along = -np.sum(on_slider * guide.axis, axis=1)
        across = np.linalg.norm(cross(on_slider, guide.axis), axis=1)
        needed[dwell] = (along + self._friction * across)[dwell]

        tension = -np.sum(forces["pin"].force * self._toward_crank, axis=1)
        return Loads(forces, self.spring, needed, tension)
