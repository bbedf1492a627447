"""The condensed programmes against HiGHS, which solves the whole ones."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import geomgen
from geomgen.as_drawn.condensed import Condenser
from geomgen.as_drawn.loops import Loops
from geomgen.as_drawn.network import Network
from geomgen.as_drawn.shares import Shares
from tests.as_drawn.rigs import Arm, FourBar
from tests.as_drawn.test_fitted_spreader import example

CASES = {
    "four-bar": (lambda: FourBar().assembly(), "rod", "frame"),
    "arm": (lambda: Arm().assembly(), "arm", "base"),
    "spreader": (lambda: example()[0], "spreader_2", "needle_1"),
    "feed": (lambda: geomgen.assemble(geomgen.new("feed")), "feed_element", "needle_plate"),
}


@pytest.mark.parametrize("case", CASES)
def test_condensing_changes_no_worst_case(case):
    make, first, second = CASES[case]
    assembly = make()
    angles = np.array([20.0, 200.0, *(each.gauge.angle for each in assembly.settings if each.gauge)])
    loops = Loops(Network(assembly, (0.0, 360.0)), angles, 1.0)
    twists = (loops.twist(first) - loops.twist(second))[:2]
    shares = Shares(loops, 2)
    unmoved = np.tile(np.eye(6), (2, 1, 1))
    terms = shares.of_members(first, second)
    small, _ = Condenser(shares).condensed(terms, unmoved, np.zeros(0, np.intp), np.zeros((0, 2)))
    assert small.twists.shape[2] < twists.shape[2]
    for angle in (0, 1):
        rows = loops.equations.rows[angle][loops.equations.basic[angle] >= 0]
        rows = np.pad(rows, [(0, 0), (0, twists.shape[2] - loops.looped)])
        bounds = np.column_stack([loops.low[angle], loops.high[angle]])
        for wrench in np.random.default_rng(angle).normal(size=(12, 6)) * [1, 1, 1, 30, 30, 30]:
            whole = linprog(-wrench @ twists[angle], A_eq=rows, b_eq=np.zeros(len(rows)), bounds=bounds)
            rates = small.programs.balanced(angle, wrench @ small.twists[angle])
            greatest = np.maximum(rates * small.low[angle], rates * small.high[angle]).sum()
            assert greatest == approx(-whole.fun, rel=1e-3)
