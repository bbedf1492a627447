"""The paper's two methods, matched and published."""

import math
import random

import numpy as np
import pytest

import geomgen
from geomgen import DesignError
from tests.refusals import check_refused


def calculated(method="matched", **inputs):
    return geomgen.calculate(geomgen.new("spreader", method=method, **inputs))


def noted(words, **inputs):
    return any(words in note for note in calculated(**inputs).notes)


# The worked example of Gorobets and Manoilenko: each figure, and how far its printed rounding allows.
PRINTED = {
    "height": (3.5, 0),
    "overall_height": (4.5, 0),
    "speed_ratio": (0.8, 0),
    "first_nose_flat": (8, 0),
    "first_ramp_length": (2.8, 0),
    "first_nose_length": (10.8, 0),
    "entry_lag": (4.5, 0),
    "spreader_lag": (3.6, 0),
    "lip_width": (1.4, 0.05),
    "needle_travel_1": (24, 0),
    "needle_travel_2": (25.5, 0),
    "needle_stroke": (34, 0),
    "catch_angle_1": (28.1, 0.05),
    "catch_angle_2": (42.7, 0.05),
    "entry_rise_1": (16.5, 0),
    "entry_rise_2": (23.5, 0),
    "entry_angle_1": (268.3, 0.05),
    "entry_angle_2": (292.5, 0.05),
    "stroke_for_spreader_2": (22.5, 0.05),
    "stroke_for_lag": (8.7, 0.05),
    "loop_angle_1": (38.6, 0.1),
    "loop_angle_2": (38.6, 0.1),
    # These were printed from rounded cosines and a ratio cut to 0.81.
    "spreader_stroke": (41.7, 0.1),
    "nose_flat": (8.1, 0.1),
    "ramp_length": (2.8, 0.1),
    "nose_length": (10.9, 0.15),
}


@pytest.mark.parametrize("depth", [{}, {"travel_depth": 4}])
def test_the_published_method_gives_the_printed_figures(depth):
    results = calculated(method="published", **depth).results
    for name, (printed, rounding) in PRINTED.items():
        assert results[name] == pytest.approx(printed, abs=rounding + 1e-9), name


def test_the_published_method_cuts_the_ramp_for_the_inverse_of_its_motion():
    results = calculated(method="published").results
    assert results["spreader_stroke"] == pytest.approx(20.8 / (30 / 34 - 13 / 34))
    assert results["nose_flat"] == pytest.approx(10 * 34 / 41.6)
    assert results["ramp_ratio"] * results["stroke_ratio"] == pytest.approx(1)
    assert noted('Use method = "matched"', method="published")


def test_the_matched_method_by_hand():
    stroke = 29.5 * 4 / 3
    expected = {
        "needle_travel_1": 28,
        "needle_travel_2": 29.5,
        "needle_stroke": stroke,
        "spreader_stroke": 0.8 * stroke,
        "nose_flat": 8,
        "ramp_length": 2.8,
        "nose_length": 10.8,
        "ramp_angle": math.degrees(math.atan2(3.5, 2.8)),
        "lug_position": 7.1,
        "lip_width": 0.9 * 10 / 6.4,
        "entry_rise_2": 26 - 13.5,
        "travel_asked_1": 20.8,
        "travel_asked_2": 17.2,
        "travel_available_1": 0.8 * (12.5 - 2),
        "travel_available_2": 0.8 * (16.5 - 4.5),
    }
    calculation = calculated()
    assert {name: calculation.results[name] for name in expected} == pytest.approx(expected)
    (note,) = calculation.notes
    assert all(figure in note for figure in ("20.8", "17.2", "8.4", "9.6"))


def test_thread_per_stitch():
    results = calculated(fabric_thickness=2.5, stitch_length=3, stitch_width=4).results
    names = "thread_per_stitch", "thread_per_stitch_406", "thread_per_stitch_four_thread"
    assert [results[name] for name in names] == pytest.approx([46, 47, 64])


def test_the_shape_follows_a_given_stroke():
    results = calculated(spreader_stroke=59).results
    assert results["spreader_stroke"] == 59
    assert results["speed_ratio"] == results["stroke_ratio"] == pytest.approx(1.5)
    assert (results["nose_flat"], results["ramp_length"]) == pytest.approx((15, 5.25))


def test_travel_depth_changes_the_strokes_and_leaves_the_shape():
    results = calculated(travel_depth=4).results
    assert (results["needle_stroke"], results["spreader_stroke"]) == pytest.approx((34, 27.2))
    assert results["nose_length"] == pytest.approx(10.8)
    assert noted("travel_depth", travel_depth=4)


def test_the_lip_always_reaches_across_the_needle():
    results = calculated(needle_diameter=0.5, needle_gap=0.4).results
    assert results["lip_width"] == pytest.approx(0.9)


def test_the_needles_stay_out_of_the_fabric_for_the_feed_phase():
    calculation = calculated(feed_phase=100)
    rows = {row[0]: row[1:] for row in calculation.tables()[0].rows}
    assert rows["Both needles out of the fabric"][:2] == pytest.approx((130, 29.5))
    assert rows["First needle meets the fabric"][:2] == pytest.approx((230, 29.5))
    assert rows["Spreader 2 catches"][1:] == pytest.approx((4.5, 3.6))


@pytest.mark.parametrize(("method", "at_top"), [("matched", 10.8), ("published", 13.5 * 41.6 / 34)])
def test_the_plot_shows_where_the_tip_passes_the_ramp(method, at_top):
    plot = next(p for p in calculated(method=method).plots() if p.title.endswith("spreader 2"))
    tip = next(series for series in plot.series if series.label == "Tip of needle 2")
    assert np.interp(3.5, tip.y, tip.x) == pytest.approx(at_top)


@pytest.mark.parametrize(
    ("words", "inputs"),
    [
        ("lean equally", {"lug_height": 2}),
        ("may not slip off", {"stitch_width": 3}),
        ("outside the usual 75 to 90", {"lug_angle": 70}),
        ("will miss its loop", {"spreader_depth": 12}),
        ("on the lip of spreader 2", {"spreader_depth": 3, "loop_rise_1": 6, "loop_rise_2": 2}),
    ],
)
def test_notes(words, inputs):
    assert noted(words, **inputs)
    assert not noted(words)


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("catch_height_2", {"catch_height_2": 1.5, "point_length_2": 4}),
        (
            "catch_height_2",
            {"catch_height_1": 4, "catch_height_2": 1.5, "point_length_2": 10, "point_length_1": 2},
        ),
        ("point_length_1", {"point_length_1": 2, "needle_diameter": 1.2}),
        ("shank_diameter", {"needle_diameter": 1.5, "shank_diameter": 1.5}),
        ("stitch_width", {"stitch_width": 2.2}),
        ("stitch_width", {"stitch_width": 2.5, "needle_diameter": 1.7, "shank_diameter": 1.8}),
        ("spreader_depth", {"spreader_depth": 2}),
        ("travel_depth", {"method": "published", "plate_thickness": 4}),
        ("spreader_depth", {"stitch_width": 3, "spreader_depth": 20}),
        ("spreader_depth", {"stitch_width": 20, "spreader_depth": 4}),
        ("spreader_stroke", {"spreader_stroke": 5}),
        ("spreader_stroke", {"spreader_stroke": 140, "feed_phase": 40}),
        ("travel_depth", {"method": "published", "feed_phase": 30, "fabric_thickness": 0.5}),
        ("needle_gap", {"stitch_width": 18, "spreader_depth": 5, "needle_gap": 0.4}),
    ],
)
def test_an_impossible_design_names_the_input_to_change(name, inputs):
    check_refused("spreader", {"method": "matched"} | inputs, name)


def test_any_design_in_range_is_sized_or_refused():
    chance, declared = random.Random(1), geomgen.new("spreader").inputs.declarations()
    sized = 0
    for _ in range(2000):
        inputs = {
            name: chance.choice(
                d.choices or [d.default, d.default, d.low, d.high, chance.uniform(d.low, d.high)]
            )
            for name, d in declared.items()
        }
        try:
            results = calculated(**inputs).results
        except DesignError as refusal:
            assert refusal.input in str(refusal) and refusal.input in declared
            continue
        sized += 1
        assert all(value >= -1e-9 for name, value in results.items() if "available" not in name)
        assert results["catch_angle_1"] < 180 < results["entry_angle_1"] < 360
    assert sized > 200
