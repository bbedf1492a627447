"""A linkage with parts of given sizes: its motion, its loads and its blows."""

from functools import cached_property

import numpy as np

from geomgen.joints import State, solve
from geomgen.mechanisms.dwell_linkage.blows import Blows, Peaks
from geomgen.mechanisms.dwell_linkage.inputs import DwellInputs
from geomgen.mechanisms.dwell_linkage.linkage import Linkage
from geomgen.mechanisms.dwell_linkage.loads import Balance, Loads
from geomgen.mechanisms.dwell_linkage.plan import Sizes, plan_for
from geomgen.mechanisms.dwell_linkage.rebound import Rebound, rebound_of
from geomgen.mechanisms.dwell_linkage.skeleton import declare

_TRAVEL_SAMPLES = 361


class Machine:
    """`loads`, `peaks` and `rebound` are at the design's speed."""

    def __init__(self, inputs: DwellInputs, linkage: Linkage, sizes: Sizes) -> None:
        self.inputs = inputs
        self.linkage = linkage
        self.sizes = sizes
        self.plan = plan_for(linkage, sizes, inputs.needle_radius)
        self.motion = solve(declare(inputs, linkage, self.plan, linkage.travel))
        self.balance = Balance(inputs, linkage, self.plan, self.motion)
        self.loads = self.balance.at(inputs.speed_rpm)

    @cached_property
    def cycle(self) -> State:
        """The designed motion, at every degree or so."""
        return self.motion.at(self.linkage.cycle(1))

    @cached_property
    def blows(self) -> Blows:
        return Blows(self.inputs, self.linkage, self.plan, self.balance)

    @cached_property
    def peaks(self) -> Peaks:
        return self.blows.peaks(self.loads, self.inputs.speed_rpm)

    @cached_property
    def rebound(self) -> Rebound:
        return rebound_of(self.linkage, self.blows, self.loads, self.inputs.speed_rpm)

    def greatest_travel(self, loads: Loads, rpm: float) -> float:
        """Of the slider, with the rebounds at some speed."""
        is_own = rpm == self.inputs.speed_rpm
        rebound = self.rebound if is_own else rebound_of(self.linkage, self.blows, loads, rpm)
        angles = np.linspace(0, 360, _TRAVEL_SAMPLES)
        return max(self.linkage.slider_travel(), float(rebound.travel(angles).max()))
