"""The developed track, measured with shapely, and the designs that cannot exist."""

from contextlib import suppress

import numpy as np
import pytest
import shapely

import geomgen
from geomgen.mechanisms.knitting_cam.inputs import KnittingCamInputs
from geomgen.mechanisms.knitting_cam.outline import polyline
from geomgen.mechanisms.knitting_cam.reverse import solved
from geomgen.mechanisms.knitting_cam.sizing import size
from geomgen.mechanisms.knitting_cam.track import lay_out
from tests.refusals import check_refused

SHAPING = (
    "raising_angle",
    "stitch_angle",
    "raising_stroke",
    "stitch_stroke",
    "limiter_gap",
    "blend_radius",
    "dwell_length",
    "butt_height",
    "surface_speed",
)


def polygon(cam):
    points = polyline(cam.outline, arc_steps=60)
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


@pytest.fixture(scope="module")
def designs():
    """Seeded designs from all over the declared ranges."""
    random, declared, found = np.random.default_rng(7), KnittingCamInputs.declarations(), []
    for _ in range(60):
        values = {name: random.uniform(declared[name].low, declared[name].high) for name in SHAPING}
        travel = random.uniform(0.2, 2)
        setting = random.choice([0, travel])
        inputs = KnittingCamInputs(
            **values, needle_length=90, stitch_adjustment=travel, stitch_setting=setting
        )
        with suppress(geomgen.DesignError):
            found.append((inputs, lay_out(inputs, solved(inputs), overrun=random.uniform(0, 5))))
    return found


def test_the_butt_rides_both_flanks_and_passes_the_limiter_by_its_gap(designs):
    assert len(designs) > 40
    assert {"blend" in track.limiting_cam.corners for _, track in designs} == {True, False}
    for inputs, track in designs:
        s = track.position(0, np.linspace(0, 360, 721))
        z = track.lift(s)
        butts = shapely.box(s - track.butt_width / 2, z, s + track.butt_width / 2, z + inputs.butt_height)
        raising, stitch, limiter = cams = [polygon(cam) for cam in track.cams]
        assert all(cam.is_valid for cam in cams)
        assert not any(shapely.intersects(cam.buffer(-1e-3), butts).any() for cam in cams)
        steps = np.sign(np.diff(z).round(9))
        driven = np.where(steps[:-1] == steps[1:], steps[1:], 0)
        assert shapely.distance(raising, butts[1:-1][driven > 0]).max() < 1e-3
        assert shapely.distance(stitch, butts[1:-1][driven < 0]).max() < 1e-3
        assert shapely.distance(limiter, butts).min() == pytest.approx(inputs.limiter_gap, abs=1e-3)
        strokes = [
            0,
            inputs.raising_stroke,
            inputs.raising_stroke - inputs.stitch_stroke + inputs.stitch_setting,
        ]
        assert [z[0], z.max(), z[-1]] == pytest.approx(strokes)


def test_every_screw_has_metal_round_it(designs):
    for _, track in designs:
        for cam in track.cams:
            first, second = cam.screws
            assert abs(second - first) > 7.9
            assert all(polygon(cam).contains(shapely.Point(s.real, s.imag).buffer(3)) for s in cam.screws)


@pytest.mark.parametrize(
    ("inputs", "culprit"),
    [
        ({"cylinder_needles": 400}, "cylinder_needles"),
        ({"needle_length": 35, "tail_length": 20}, "needle_length"),
        ({"blend_radius": 10, "stitch_stroke": 4}, "blend_radius"),
        ({"cylinder_diameter": 40, "cylinder_needles": 72, "stitch_angle": 15}, "stitch_stroke"),
        ({"heel_speed": 1, "heel_rpm": 100}, "heel_rpm"),
        ({"cylinder_rpm": 2000}, "cylinder_rpm"),
        ({"stitch_setting": 1.5}, "stitch_setting"),
        ({"limiter_gap": -0.1}, "limiter_gap"),
    ],
)
def test_a_design_that_cannot_exist_names_the_input(inputs, culprit):
    check_refused("knitting-cam", inputs, culprit)


@pytest.mark.parametrize(
    ("inputs", "name", "step"),
    [
        ({"cylinder_needles": 400}, "cylinder_needles", 1),
        ({"needle_length": 35, "tail_length": 20}, "needle_length", -1),
        ({"blend_radius": 10, "stitch_stroke": 4}, "blend_radius", 0.01),
    ],
)
def test_the_value_that_a_refusal_offers_is_the_limit(inputs, name, step):
    message = check_refused("knitting-cam", inputs, name)
    offered = float(message.split(f"{name} to ")[1].split()[0])
    size(KnittingCamInputs(**inputs | {name: offered}))
    with pytest.raises(geomgen.DesignError):
        size(KnittingCamInputs(**inputs | {name: offered + step}))
