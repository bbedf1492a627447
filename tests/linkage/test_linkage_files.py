"""The [linkage] table: reading it, changing its points, writing it again, and every refusal."""

import json
import math
import pickle
import re
from pathlib import Path

import pytest
from pytest import approx

import geomgen
from geomgen.batch.table import read_table
from geomgen.cli.options import open_design
from geomgen.design_file import design_text
from geomgen.serve.form import Form, read_form
from tests.linkage.cases import CASES, PARALLELOGRAM, SHAPER, table
from tests.refusals import refusal_of

TAKE_UP = Path(__file__).parents[2] / "examples" / "take-up-lever.toml"
ROCKER = CASES["crank-rocker"]
TYPED = """kind = "linkage"
[inputs]
speed_rpm = 1500

[linkage]
points = { A = [0, 0], B = [12, 0], C = [58, 36], D = [60, 0], P = [40, 50], E = [40, 110] }
frame = ["A", "D"]
drive = "crank"
trace = ["P"]

[linkage.links]
crank = ["A", "B"]
coupler = ["B", "C", "P"]
rocker = ["D", "C"]
rod = ["P", "E"]

[linkage.sliders]
bar = { point = "E", direction = 90 }
"""


def refusal(linkage, **inputs):
    return str(refusal_of("linkage", inputs | {"linkage": linkage}))


def changed(points=None, links=None, **more):
    return (
        ROCKER
        | {"points": ROCKER["points"] | (points or {}), "links": ROCKER["links"] | (links or {})}
        | more
    )


def test_set_reaches_the_points(tmp_path):
    (tmp_path / "mine.toml").write_text(TYPED)
    assert geomgen.load(tmp_path / "mine.toml").inputs == geomgen.new("linkage").inputs
    design = open_design(tmp_path / "mine.toml", ["C.x=2.25 in", "e.Y=115"])
    assert (design.inputs.linkage.points["C"], design.inputs.linkage.points["E"]) == (57.15 + 36j, 40 + 115j)
    with pytest.raises(geomgen.DesignError, match=r"Unknown input 'q\.x'"):
        open_design(tmp_path / "mine.toml", ["Q.x=1"])


def test_a_design_survives_changing_writing_json_and_pickling(tmp_path):
    original = geomgen.load(TAKE_UP)
    design = original.changed(**{"eye.x": -33.25}).changed(speed_rpm=900)
    scheme = design.inputs.linkage
    assert scheme.points == original.inputs.linkage.points | {"eye": -33.25 + 52j}
    assert (scheme.loads["eye"].during, scheme.masses["needle_bar"].grams) == ((330, 30), 12)
    (tmp_path / "again.toml").write_text(design_text(design), encoding="utf-8")
    assert geomgen.load(tmp_path / "again.toml") == design == pickle.loads(pickle.dumps(design))
    assert (
        geomgen.new("linkage", **json.loads(json.dumps(design.inputs.model_dump()))).inputs == design.inputs
    )
    assert len({design, original, original.changed()}) == 2


def test_a_new_table_replaces_the_old_points():
    assert (
        geomgen.new("linkage").changed(linkage=ROCKER).inputs == geomgen.new("linkage", linkage=ROCKER).inputs
    )


@pytest.mark.parametrize("key", ["Linkage", "LINKAGE"])
def test_a_table_is_used_however_its_name_is_spelt(key):
    links = {"crank": "AB", "coupler": "BC", "rocker": "DC"}
    four_bar = table({"A": 0, "B": 15, "C": 60 + 40j, "D": 65}, "AD", links)
    assert geomgen.new("linkage", **{key: four_bar}).inputs.model_dump()["C.y"] == 40


def test_names_in_any_script_are_written_back(tmp_path):
    links = {"crank": "AБ", "шатун": "БC", "rocker": "DC"}
    design = geomgen.new("linkage", linkage=table({"A": 0, "Б": 15, "C": 60 + 40j, "D": 65}, "AD", links))
    (tmp_path / "ru.toml").write_text(design_text(design), encoding="utf-8")
    assert geomgen.load(tmp_path / "ru.toml").inputs == design.inputs


def test_batch_columns_and_the_form_reach_the_points(tmp_path):
    base = geomgen.load(TAKE_UP)
    (tmp_path / "family.csv").write_text("name,eye.x,Knee.Y (cm)\nlong,-40,4.5\n")
    form = Form(kind="linkage", name="long", min_gap="0.05", inputs={"eye.x": "-40", "knee.y": "45"})
    for design in (read_table(tmp_path / "family.csv", base).variants[0].design, read_form(form, base)):
        scheme = design.inputs.linkage
        assert (scheme.points["eye"], scheme.points["knee"]) == (-40 + 52j, -2 + 45j)
        assert scheme.loads == base.inputs.linkage.loads


@pytest.mark.parametrize(
    ("linkage", "words"),
    [
        (changed(links={"rocker": ["D", "Q"]}), "The link rocker names an unknown point, 'Q'"),
        (changed(drive="crnak"), "Did you mean 'crank'"),
        (changed(drive="coupler"), "has no point on the frame"),
        (changed({"P": [60, 40]}), "C and P are both at [60, 40]"),
        (changed({"c": [1, 2]}), "'C' and 'c' count as the same"),
        (changed({"P": [1, 2, 3]}), "give two numbers"),
        (changed({"P": [1e6, 0]}), "P.x = 1000000: it is out of range"),
        (changed({"P": [math.nan, 0]}), "not a finite number"),
        (changed({f"Q{n}": [n, 500] for n in range(100)}), "105 points, over the limit of 100"),
        (changed(links={f"l{n}": ["A", "B"] for n in range(28)}), "31 links, over the limit of 30"),
        (changed(links={"../x": ["P", "D"]}), "cannot be a name"),
        (changed(links={"frame": ["P", "D"]}), "kept for another part"),
        (changed(links={"stub": ["P"]}), "needs two points"),
        (changed(links={"twin": ["B", "C"]}), "coupler and twin share B and C"),
        (changed(sliders={"block": {"point": "P"}}), "either a direction or a point"),
        (changed(sliders={"block": {"point": "P", "toward": "P"}}), "cannot run toward its own point"),
        (changed(sliders={"block": {"point": "P", "toward": "A", "on": "rokcer"}}), "Did you mean 'rocker'"),
        (
            changed(sliders={"block": {"point": "P", "toward": "A", "on": "coupler"}}),
            "pinned at P to coupler",
        ),
        (changed(sliders={"block": {"point": "P", "toward": "A", "on": "rocker"}}), "Too few freedoms"),
        (SHAPER | {"points": SHAPER["points"] | {"E": [25, 15]}}, "slot of block in lever runs too near E"),
        (
            changed({"shaking": [0, 99]}, {"rocker": ["shaking", "C"]}, frame=["A", "shaking"]),
            "named shaking_force",
        ),
        (changed(masses={"rocker": {"mass": 1, "point": "P"}}), "unknown point of rocker, 'P'"),
        (changed(masses={"rocker": -1}), "out of range"),
        (changed({"Q": [5, 99]}, loads={"Q": [1, 0]}), "no link or slider has it"),
        (changed({"Q": [5, 99]}, {"tail": ["P", "Q"]}), "1 left over: tail can move"),
        (changed(frame=["A"]), "2 left over: coupler and rocker can move"),
        (changed({"Q": [5, 99], "R": [50, 99]}, {"stray": ["Q", "R"]}), "no joint leads to the frame: stray"),
        (
            changed(
                {"P": [57, 40], "Q": [57, 99], "R": [0, 99]},
                {"rod": ["P", "Q"], "arm": ["R", "Q"]},
                frame=["A", "D", "R"],
            ),
            "C and P are 3 mm apart on coupler",
        ),
    ],
)
def test_a_refusal_names_its_cause(linkage, words):
    assert words in refusal(linkage)


def test_too_few_freedoms_names_only_the_links_that_are_locked():
    watt = CASES["Watt"]
    locked = watt | {
        "points": watt["points"] | {"P": [35, 50], "H": [0, 80]},
        "frame": [*watt["frame"], "H"],
        "links": watt["links"] | {"coupler": ["B", "C", "P"], "stay": ["P", "H"]},
    }
    assert refusal(locked).startswith("Too few freedoms: crank, coupler, rocker and stay hold each other")


def test_a_crank_that_cannot_turn_is_refused_with_the_angle_and_the_joint():
    text = refusal(changed({"B": [40, 0]}))
    reach = math.hypot(20, 40) + math.hypot(5, 40)
    angle = math.degrees(math.acos((40**2 + 65**2 - reach**2) / (2 * 40 * 65)))
    assert float(re.search(r"shaft angle ([\d.]+)°", text)[1]) == approx(angle, abs=0.1)
    assert "the joint C of coupler and rocker" in text and "C.x" in text


def test_a_parallelogram_is_refused_at_its_change_point():
    text = refusal(PARALLELOGRAM)
    assert text.startswith("Near shaft angle 90° the links at the joint C lie in line")
    assert "add a third crank" in text


def test_a_drive_that_rocks_too_far_is_told_how_far_it_can():
    reach = math.hypot(20, 40) + math.hypot(5, 40)
    angle = math.degrees(math.acos((40**2 + 65**2 - reach**2) / (2 * 40 * 65)))
    text = refusal(changed({"B": [40, 0]}), drive_motion="rocking", rock_from=-150)
    assert f"cannot rock past -{angle:.1f}°" in text and "rock_from" in text
    assert "1° or more" in refusal(ROCKER, drive_motion="rocking", rock_from=0, rock_to=0)


def test_a_slot_is_written_back_and_follows_its_points(tmp_path):
    design = geomgen.new("linkage", linkage=SHAPER).changed(**{"D.x": 20})
    assert design.inputs.linkage.sliders["block"].direction == approx(-90)
    (tmp_path / "shaper.toml").write_text(design_text(design), encoding="utf-8")
    assert geomgen.load(tmp_path / "shaper.toml").inputs == design.inputs
