import math

import pytest

from geomgen import DesignError
from geomgen.solids.keys import keyed_bore, keyed_bore_dimensions, with_key
from geomgen.solids.outlines import circle
from geomgen.solids.shafts import ShaftSection, shaft
from geomgen.solids.shapes import face, prism
from geomgen.standards import fits
from geomgen.standards.keys import key_for


@pytest.mark.parametrize(("diameter", "section"), [(8, (2, 2)), (17, (5, 5)), (18, (6, 6)), (50, (14, 9))])
def test_a_key_fits_both_keyways_and_stops_the_hub_turning(diameter, section):
    keyed = with_key(shaft("shaft", [ShaftSection(diameter, 40)]), diameter, 20, 28)
    (fitting,) = keyed.fittings
    key, (width, height) = fitting.part.solid.moved(fitting.location), section
    width = sum(fits.limits(width, "P9")) / 2 - 0.002  # as fitted
    assert key.Volume() == pytest.approx(height * ((28 - section[0]) * width + math.pi * width**2 / 4))
    hub = prism(face(circle(2 * diameter), [keyed_bore(diameter)]), (0, 40))
    assert key.intersect(keyed.part.solid).Volume() == pytest.approx(0, abs=1e-6)
    assert 0 < key.distance(hub) < 0.01
    assert key.intersect(hub.rotate((0, 0, 0), (0, 0, 1), 1)).Volume() > 0.1


def test_a_shaft_without_a_key_is_refused():
    with pytest.raises(DesignError, match="Keys fit 6 to 50 mm"):
        key_for(5)


@pytest.mark.parametrize(
    ("diameter", "seat", "way"), [(16, (12.9, 13), (18.3, 18.4)), (25, (20.8, 21), (28.3, 28.5))]
)
def test_keyway_depths_have_the_limits_of_din_6885(diameter, seat, way):
    keyed = with_key(shaft("shaft", [ShaftSection(diameter, 40)]), diameter, 20, 28)
    for dimensions, limits in ((keyed.part.dimensions, seat), (keyed_bore_dimensions(diameter, 0), way)):
        (depth,) = [each for each in dimensions if getattr(each, "deviations", None)]
        assert [depth.value + each for each in depth.deviations] == pytest.approx(limits)
