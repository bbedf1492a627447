"""Further cuts in a finished part, of which only the new faces are tested."""

import math

import pytest
from pytest import approx

from geomgen.errors import DesignError
from geomgen.solids.assembly import Part
from geomgen.solids.machining import OilHole, with_oil_holes
from geomgen.solids.outlines import polygon
from geomgen.solids.shapes import box, one_solid, prism, reworked, rod, tube

BLOCK = box((0, 20), (0, 10), (0, 5))


def test_a_hole_takes_its_volume():
    drilled = reworked("block", BLOCK, cut=[rod(4, (10, 5, 0), (10, 5, 5))])
    assert drilled.Volume() == approx(1000 - math.pi * 4 * 5)


def test_a_cut_that_parts_it_is_refused():
    with pytest.raises(DesignError, match="falls into 2 pieces"):
        reworked("block", BLOCK, cut=[box((9, 11), (0, 10), (0, 5))])


def test_a_new_face_that_crosses_itself_is_refused():
    crossed = prism(polygon([(0, 0), (20, 10), (20, 0), (0, 6)]), (0, 5))
    with pytest.raises(DesignError, match="not a valid solid"):
        one_solid(crossed, "block", sound=BLOCK)


def test_one_oil_hole_that_misses_is_refused_among_others_that_do_not():
    bush = Part("bush", tube(14, 8, (0, 10)))
    assert len(with_oil_holes(bush, [OilHole(8, 14, 3), OilHole(8, 14, 7)]).solid.Faces()) == 4 + 2
    with pytest.raises(DesignError, match="cuts nothing"):
        with_oil_holes(bush, [OilHole(8, 14, 3), OilHole(8, 14, 30)])
