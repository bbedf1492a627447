import math
import subprocess
import sys
from itertools import pairwise

import pytest

from geomgen.errors import DesignError, GeomgenError
from geomgen.standards import fasteners, fits, sizes
from geomgen.standards.materials import MATERIALS

BANDS = (1, 3, 6, 10, 18, 30, 50, 80, 120, 180, 250)


@pytest.mark.parametrize(
    ("size", "fit", "expected"),
    [
        (12, "H7", (0, 18)),
        (18, "g6", (-17, -6)),
        (10.001, "p6", (18, 29)),
        (10, "p6", (15, 24)),
        (3, "k6", (0, 6)),
        (5, "m6", (4, 12)),
        (25, "n6", (15, 28)),
        (25, "f7", (-41, -20)),
        (40, "F8", (25, 64)),
        (60, "G7", (10, 40)),
        (100, "h9", (-87, 0)),
        (120, "H11", (0, 220)),
        (3, "P9", (-31, -6)),
        (5, "P9", (-42, -12)),
        (14, "P9", (-61, -18)),
        (3, "N7", (-14, -4)),
        (12, "N6", (-20, -9)),
        (8, "P7", (-24, -9)),
        (25, "K7", (-15, 6)),
        (40, "M7", (-25, 0)),
        (20, "R7", (-41, -20)),
        (8, "r6", (19, 28)),
        (12, "s7", (28, 46)),
    ],
)
def test_published_limits(size, fit, expected):
    assert fits.deviations(size, fit) == expected


def test_the_play_of_a_sliding_fit():
    assert fits.play(8, "H7", "g6") == (5, 29)
    assert fits.limits(8, "g6") == (7.986, 7.995)


def test_a_locating_fit_may_have_no_interference_and_a_press_fit_always_has():
    assert [fits.least_interference(8, "H7", shaft) for shaft in ("m6", "p6", "r6", "s6")] == [-9, 0, 4, 8]


@pytest.mark.parametrize(("low", "high"), list(pairwise(BANDS))[1:])
def test_the_table_follows_the_formulas_of_the_standard(low, high):
    mean = math.sqrt(low * high)
    unit = 0.45 * mean ** (1 / 3) + 0.001 * mean
    width = {grade: fits.deviations(high, f"H{grade}")[1] for grade in range(5, 14)}
    for grade, multiple in enumerate((7, 10, 16, 25, 40, 64, 100, 160, 250), 5):
        assert width[grade] == pytest.approx(multiple * unit, rel=0.05, abs=0.7)
    below = {"d": 16 * mean**0.44, "e": 11 * mean**0.41, "f": 5.5 * mean**0.41, "g": 2.5 * mean**0.34}
    for letter, offset in below.items():
        assert fits.deviations(high, f"{letter}7")[1] == pytest.approx(-offset, rel=0.04, abs=0.7)
    above = {"k": 0.6 * mean ** (1 / 3), "m": width[7] - width[6], "n": 5 * mean**0.34}
    for letter, offset in above.items():
        assert fits.deviations(high, f"{letter}6")[0] == pytest.approx(offset, abs=1)
    assert 0 <= fits.deviations(high, "p6")[0] - width[7] <= 5


@pytest.mark.parametrize("size", BANDS)
def test_a_modelled_bore_is_within_its_drawing(size):
    least, greatest = fits.limits(size, "H7")
    assert least < fits.modelled(size) <= greatest + 1e-12
    for fit in ("g6", "f7", "m6", "p6", "D7", "P9"):
        least, greatest = fits.limits(size, fit)
        assert least < fits.modelled(size, fit) < greatest
    assert fits.overlap(size, "H7", "m6") == 0 < fits.overlap(size, "H7", "p6")


@pytest.mark.parametrize(
    ("size", "fit"), [(0, "H7"), (251, "H7"), (math.nan, "H7"), (60, "s6"), (8, "N9"), (8, "k8"), (8, "")]
)
def test_what_is_not_in_the_table_is_refused(size, fit):
    with pytest.raises(GeomgenError, match="table"):
        fits.deviations(size, fit)


def test_choosing_a_size():
    assert (sizes.at_least(6.1), sizes.at_least(0.1 * 3 * 20), sizes.at_most(7.9)) == (8, 6, 6)
    with pytest.raises(DesignError, match=r"2, 2\.5, 3.*Change speed") as caught:
        sizes.at_least(51, input="speed")
    assert caught.value.input == "speed"


@pytest.mark.parametrize("thread", fasteners.THREADS.values(), ids=fasteners.THREADS)
def test_threads_are_consistent(thread):
    assert thread.tap_drill == pytest.approx(thread.diameter - thread.pitch, abs=0.051)
    assert thread.diameter < thread.clearance_hole < min(thread.head_diameter, thread.nut_width)


@pytest.mark.parametrize("shaft", sizes.SHAFTS)
def test_every_shaft_has_a_ring_that_stands_proud_of_it(shaft):
    ring = fasteners.ring(shaft)
    assert ring.groove_diameter < shaft < ring.groove_diameter + 2 * ring.back <= ring.outer_diameter + 1e-9
    assert 0.03 < ring.groove_width - ring.thickness < 0.16


def test_refusals_list_what_exists():
    with pytest.raises(DesignError, match="M6, M8"):
        fasteners.thread("M7")
    with pytest.raises(DesignError, match="6, 8, 10"):
        fasteners.ring(7)


def test_a_cubic_decimetre_of_steel_weighs_7850_grams():
    assert MATERIALS["carbon_steel"].mass(1e6) == pytest.approx(7850)


def test_standards_do_not_load_the_kernel():
    modules = ", ".join(f"geomgen.standards.{name}" for name in ("fits", "fasteners", "springs"))
    subprocess.run(
        [sys.executable, "-c", f"import sys, {modules}; assert 'OCP' not in sys.modules"], check=True
    )
