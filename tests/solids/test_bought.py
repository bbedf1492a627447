import math

import cadquery as cq
import pytest

from geomgen import DesignError
from geomgen.export.bom import bill_of_materials
from geomgen.solids import bought, machining
from geomgen.solids.assembly import Assembly, Instance
from geomgen.solids.hardware import nut
from geomgen.solids.shafts import ShaftSection, shaft, spacer
from geomgen.standards import bearings, bushes
from geomgen.standards.pads import Pad
from geomgen.standards.pins import cross_pin
from tests.drawings.samples import drawn

ROWS = (
    *bushes.SINTERED_BUSHES,
    *bushes.FLANGED_SINTERED_BUSHES,
    *bushes.WRAPPED_BUSHES,
    *bushes.FLANGED_WRAPPED_BUSHES,
    *bushes.SOLID_BUSHES,
    *bushes.FLANGED_SOLID_BUSHES,
    *bearings.NEEDLE_BEARINGS,
    *bearings.BALL_BEARINGS,
    *bearings.TRACK_ROLLERS,
    *bearings.CAM_FOLLOWERS,
)


def size(part):
    box = part.solid.BoundingBox()
    return pytest.approx((box.xlen, box.zmin, box.zmax), abs=1e-4)


def test_every_bearing_is_a_valid_solid_with_its_own_name():
    parts = [bought.bearing(row) for row in ROWS]
    assert all(part.solid.isValid() and len(part.solid.Faces()) <= 10 for part in parts)
    assert len({part.name for part in parts}) == len({part.standard for part in parts}) == len(ROWS)


def test_where_the_parts_lie():
    assert size(bought.bearing(bushes.sintered_bush(8, 12))) == (12, 0, 12)
    assert size(bought.bearing(bushes.sintered_bush(8, 12, flanged=True))) == (16, -2, 10)
    assert size(bought.bearing(bearings.needle_bearing(10, 10))) == (13.9835, 0, 10)  # squeezed by 14 N6
    assert size(bought.bearing(bearings.cam_follower(13))) == (13, -13, 10)
    assert size(bought.bearing(bearings.track_roller(6))) == (19, 0, 12)
    assert size(bought.washer(bushes.thrust_washer(4))) == (8, 0, 1)
    assert size(bought.pad(Pad(20, 6), 5.5)) == (20, 0, 5.5)


def test_a_cam_follower_takes_its_nut():
    follower = bought.bearing(bearings.cam_follower(16)).solid
    assert 0 < follower.distance(nut("M6").solid.translate(cq.Vector(0, 0, -15))) < 0.01


def test_equal_parts_count_together_under_their_designation():
    instances = [Instance(name, bought.bearing(bearings.needle_bearing(8, 10))) for name in "ab"]
    (item,) = bill_of_materials(Assembly(instances))
    assert (item.quantity, item.made) == (2, False)
    assert item.part.standard == "Drawn-cup needle bearing HK0810 - 8 x 12 x 10"


def test_an_oil_hole_reaches_the_bore_through_one_wall():
    housing = spacer("housing", 10, 18, 12)
    oiled = machining.with_oil_hole(housing, 10, 18, 6)
    assert not any(oiled.solid.isInside((0, y, 6)) for y in (5.1, 7, 8.9))
    assert oiled.solid.isInside((0, -5.3, 6)) and oiled.solid.isInside((0, -7, 6))
    with pytest.raises(DesignError, match="oil hole of the part 'housing' cuts nothing"):
        machining.with_oil_hole(housing, 10, 18, 20)


def test_a_flat_takes_off_a_segment():
    bar = shaft("bar", [ShaftSection(10, 30)]).part
    angle = 2 * math.acos(4.5 / 5)
    lost = bar.solid.Volume() - machining.with_flat(bar, 10, (10, 18), 30).solid.Volume()
    assert lost == pytest.approx(8 * 25 * (angle - math.sin(angle)) / 2, rel=1e-4)


def test_a_cross_pin_lies_within_its_hub_and_stops_it_turning():
    pin = cross_pin(10, 18)
    bar, hub = (
        machining.with_cross_hole(part, pin, 10, 6).solid
        for part in (shaft("bar", [ShaftSection(10, 30)]).part, spacer("hub", 10, 18, 12))
    )
    fitting = machining.cross_pin_fitting(pin, 6)
    driven = fitting.part.solid.moved(fitting.location)
    assert 0 < driven.distance(bar) < 0.01 and 0 < driven.distance(hub) < 0.01
    assert math.hypot(pin.length, pin.diameter) <= 18
    assert driven.intersect(hub.rotate((0, 0, 0), (0, 0, 1), 1)).Volume() > 0.1


def test_the_sheets_dimension_what_is_cut(tmp_path):
    pin, hub = cross_pin(10, 18), spacer("hub", 10, 18, 16, fits=("H7", ""))
    hub = machining.with_oil_hole(hub, 10, 18, 12)
    bar = machining.with_flat(shaft("bar", [ShaftSection(10, 40)]).part, 10, (20, 28))
    for part in (hub, bar):
        drawn(machining.with_cross_hole(part, pin, 10, 5), tmp_path)
