"""The exploded view, and the fitter's lists."""

from itertools import combinations

import cadquery as cq
import numpy as np
import pytest

from geomgen.drawings.exploded import exploded
from geomgen.drawings.fitting import fitting_lists
from geomgen.joints import Fixed, Pin
from geomgen.ratings.order import Step
from geomgen.solids.assembly import Assembly, Drive, Instance, Part, bounds, contacts_of
from geomgen.solids.hardware import nut, screw, set_screw
from geomgen.solids.settings import Gauge, Setting
from tests.drawings.samples import block, drilled, outcome_of, part_of, write_drawings
from tests.sheets import Drawing, check_sheets

JOINTS = [
    Fixed("seat", "base", "stud", (20, 20, 5), size=6, fits=("H7", "s6"), held=("press",)),
    Pin("hinge", "lever", "stud", (20, 20, 13), size=6, fits=("H7", "g6"), oil="drop"),
    Fixed("screwed", "base", "screw", held=("thread",)),
]


def machine(**details):
    instances = [
        Instance("base", part_of(drilled(block(80, 40, 10), 6, (20, 20)), name="base")),
        Instance(
            "stud", part_of(cq.Workplane().circle(3).extrude(18), name="stud"), cq.Location((20, 20, 0))
        ),
        Instance(
            "lever", part_of(drilled(block(40, 12, 4), 6, (6, 6)), name="lever"), cq.Location((14, 14, 11))
        ),
        Instance("screw", screw("M6", 10), cq.Location((70, 20, 10))),
    ]
    return Assembly(instances, contacts_of(JOINTS), joints=JOINTS, **details)


def rows(assembly, title):
    numbers = {each.name: number for number, each in enumerate(assembly.instances, 1)}
    return next(each.rows for each in fitting_lists(assembly, numbers) if each.title.startswith(title))


def test_copies_on_one_axis_are_not_drawn_off_to_one_spot():
    bar, cube = part_of(block(50, 10, 10), name="bar"), part_of(block(10, 10, 10), name="cube")
    cubes = [Instance(f"cube_{x}", cube, cq.Location((x, 0, 0))) for x in (25, 38)]
    joints = [Fixed(each.name, "bar", each.name, axis=(1, 0, 0)) for each in cubes]
    instances = [Instance("bar", bar), *cubes]
    shifts = exploded(Assembly(instances, joints=joints), instances).shifts
    assert abs((25 + shifts[1, 0]) - (38 + shifts[2, 0])) > 9.999


def test_a_screwed_part_leaves_by_its_own_side_and_the_screw_by_its_head():
    """The pad is on top of the base, and its screw comes from below. A screw is no part's support."""
    hole = cq.Solid.makeCylinder(3.3, 10, (20, 20, 0))
    base = part_of(cq.Workplane(obj=cq.Solid.makeBox(40, 40, 10).cut(hole)), name="base")
    pad = part_of(cq.Workplane(obj=cq.Solid.makeBox(20, 20, 8, (10, 10, 10))), name="pad")
    from_below = cq.Location((20, 20, 0), (1, 0, 0), 180)
    instances = [Instance("base", base), Instance("screw", screw("M6", 10), from_below), Instance("pad", pad)]
    joints = [Fixed(f"{a} {b}", a, b) for a, b in (("base", "screw"), ("pad", "screw"), ("base", "pad"))]
    shifts = exploded(Assembly(instances, joints=joints), instances).shifts
    assert shifts[1, 2] < 0 < shifts[2, 2] and not shifts[:, :2].any()


def test_a_part_is_not_drawn_off_through_a_wall():
    """Its joint's axis is Z, but it lies in a channel that is open only along X."""
    channel = cq.Solid.makeBox(40, 30, 30).cut(cq.Solid.makeBox(40, 10, 10, (0, 10, 10)))
    key = part_of(cq.Workplane(obj=cq.Solid.makeBox(10, 10, 10, (20, 10, 10))), name="key")
    instances = [
        Instance("channel", part_of(cq.Workplane(obj=channel), name="channel")),
        Instance("key", key),
    ]
    shifts = exploded(Assembly(instances, joints=[Fixed("seat", "channel", "key")]), instances).shifts
    assert shifts[1, 0] > 20 and not shifts[1, 1:].any()


def test_exploded_parts_stand_apart_on_their_axes():
    assembly = machine()
    shifts = exploded(assembly, assembly.instances).shifts
    assert not shifts[0].any() and not shifts[:, :2].any()
    boxes = [bounds(each.solid) + shift for each, shift in zip(assembly.instances, shifts, strict=True)]
    assert all(np.maximum(a[0] - b[1], b[0] - a[1]).max() > 1 for a, b in combinations(boxes, 2))


def test_the_lists_are_on_the_sheets(tmp_path):
    feeler = Gauge("base", "lever", (20, 20, 10), (20, 20, 11), (0, 0, 1), 90)
    setting = Setting("seat", "place", 1, 0.05, "Press the stud to this gap", gauge=feeler)
    outcome = outcome_of(machine(settings=[setting], instructions=["Fit shims under the lever."]))
    write_drawings(outcome, tmp_path)
    check_sheets(tmp_path, outcome)
    drawing = Drawing(tmp_path / "drawings" / "assembly.dxf")
    words = " ".join(drawing.words)
    assert len(drawing.papers) == 3
    assert b"/Count 3" in (tmp_path / "drawings" / "assembly.pdf").read_bytes()
    assert words.index("Start with base.") < words.index("Pass stud") < words.index("Fit lever to stud.")
    assert "Press the stud to this gap 1 ±0.05 base to lever, pushed apart; shaft at 90°" in words
    assert "A drop of oil stud in lever" in words and "Fit shims under the lever." in words


def test_a_long_order_runs_on_over_further_sheets(tmp_path):
    order = [Step(("stud",), f"Do thing {count}. " + "Then wait. " * (count % 25)) for count in range(90)]
    outcome = outcome_of(machine(order=[*order, Step((), "Check it. " * 900)]))
    write_drawings(outcome, tmp_path)
    check_sheets(tmp_path, outcome)
    drawing = Drawing(tmp_path / "drawings" / "assembly.dxf")
    words = " ".join(drawing.words)
    assert len(drawing.papers) > 3 and words.count("Check") == 900
    assert all(f"Do thing {count}." in words for count in range(90))


def test_a_torque_suits_what_the_screw_bears_on():
    pad = Part("pad", cq.Solid.makeBox(5, 5, 5), "pom")
    parts = {
        "cap": screw("M6", 10),
        "soft": screw("M4", 10),
        "pad": pad,
        "stop": set_screw("M5", 10),
        "nut": nut("M5"),
    }
    joints = [Fixed("a", "pad", "soft"), Fixed("b", "stop", "nut")]
    assembly = Assembly([Instance(*each) for each in parts.items()], contacts_of(joints))
    torques = {where: torque for _, _, torque, where in rows(assembly, "Screw torques")}
    # VDI 2230 gives 11.3 N·m for M6 of class 8.8 at 90 % of yield, with a friction of 0.14. Here it is 70 %.
    assert float(torques["cap"].split()[0]) == pytest.approx(11.3 * 7 / 9, rel=0.06)
    assert "N·m" not in torques["soft"] + torques["stop"]


def test_strokes_and_phases_come_from_the_drives():
    drives = [
        Drive("bar", "mm", lambda angle: 17 * np.sin(np.radians(angle))),
        Drive("rocker", "deg", lambda angle: np.maximum(-8 * np.cos(np.radians(angle)), -4)),
        Drive("shaft", "deg", lambda angle: angle),
    ]
    assert rows(machine(drives=drives), "Strokes") == [
        ("bar", "34 mm", "270°", "90°"),
        ("rocker", "12°", "300° to 60°", "180°"),
    ]
