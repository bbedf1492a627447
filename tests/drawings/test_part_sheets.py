import math
import random
import shutil
import subprocess
from pathlib import Path

import cadquery as cq
import ezdxf
import pytest

from geomgen.dimensioning.parts import dimension_faults
from geomgen.errors import GeomgenError
from geomgen.solids.dimensions import Angle, Diameter, Length, Radius
from geomgen.solids.outlines import circle
from geomgen.solids.plates import bore, link, plate, tapped
from geomgen.solids.shafts import spacer
from geomgen.solids.springs import compression_spring
from geomgen.standards.springs import Spring
from tests.drawings.samples import block, drawn, drilled, part_of, write
from tests.sheets import Drawing, Gauge, Printed, check_complete, check_dimension, check_sheet


def values(drawing):
    return sorted(each.value for each in drawing.dimensions)


def test_a_part_that_declares_nothing_gets_each_size_once(tmp_path):
    stock = block(47, 23, 9).cut(block(11, 23, 9).translate((36, 0, 5)))
    drawing = drawn(part_of(drilled(stock, 6.5, (13, 8))), tmp_path)
    assert sorted(drawing.figures) == sorted(["47", "23", "9", "36", "5", "13", "8", "Ø6.5"])
    assert {"HIDDEN", "CENTRE", "VISIBLE"} <= {entity.dxf.layer for entity in drawing.space}


def test_a_declared_length_takes_the_place_of_an_automatic_one(tmp_path):
    apart = Length(21, (13, 8, 0), (34, 8, 0), "x", "a", 0.02)
    drawing = drawn(part_of(drilled(block(50, 23, 4), 5, (13, 8), (34, 8)), apart), tmp_path)
    assert sorted(drawing.figures) == sorted(["50", "23", "4", "13", "8", "a = 21 ±0.02", "2× Ø5"])


def test_a_size_that_closes_a_chain_is_in_brackets(tmp_path):
    chain = [Length(x, (0, 0, 0), (x, 8, 0), "x") for x in (13, 34)]
    apart = Length(21, (13, 8, 0), (34, 8, 0), "x", "a", reference=True)
    drawing = drawn(part_of(drilled(block(50, 23, 4), 5, (13, 8), (34, 8)), *chain, apart), tmp_path)
    assert {"13", "34", "a = (21)"} <= {*drawing.figures}


def test_a_link_has_its_fits_with_their_limits(tmp_path):
    drawing = drawn(link("rod", [bore(8), bore(12, (60, 0))], 4), tmp_path)
    assert {"Ø8 H7", "Ø12 H7", "60 ±0.02", "4"} <= {*drawing.figures}
    assert {"+15 / 0", "8.015", "8.000", "+18 / 0", "12.018", "ISO 2768-fH"} <= {*drawing.words}
    assert any(figure.startswith("(") for figure in drawing.figures)  # the overall length follows from these


def test_a_bush_is_drawn_in_section(tmp_path):
    drawing = drawn(spacer("bush", 10, 14, 20, fits=("H7", "p6")), tmp_path)
    assert sorted(drawing.figures) == ["20", "Ø10 H7", "Ø14 p6"]
    assert "+29 / +18" in drawing.words
    slopes = [
        (line.dxf.end - line.dxf.start).angle_deg % 180 for line in drawing.space.query("LINE[layer=='THIN']")
    ]
    assert sum(slope == pytest.approx(45) for slope in slopes) > 20


def test_threads_blind_holes_and_chamfers(tmp_path):
    disc = plate("disc", circle(30), 5, [tapped("M4", (8, 0))])
    assert "M4" in drawn(disc, tmp_path).figures
    pin = (
        cq.Workplane().circle(6).extrude(30).faces(">Z").chamfer(1).cut(cq.Workplane().circle(2).extrude(12))
    )
    assert {"Ø4, 12 deep", "1 × 45°", "Ø12", "30"} == {*drawn(part_of(pin), tmp_path).figures}


def test_sloping_faces_are_placed_by_their_sharp_corners(tmp_path):
    wedge = cq.Workplane().polyline([(0, 0), (40, 0), (40, 7), (22, 19), (0, 19)]).close().extrude(3)
    drawing = drawn(part_of(wedge.edges("|Z").fillet(2)), tmp_path)
    assert sorted(drawing.figures) == sorted(["40", "19", "3", "22", "7", "5× R2"])


def test_a_radial_hole_gets_its_angle(tmp_path):
    hole = cq.Workplane("YZ").center(0, 5).circle(1.5).extrude(12).rotate((0, 0, 0), (0, 0, 1), 25)
    assert (
        "25°" in drawn(part_of(cq.Workplane().circle(10).circle(4).extrude(10).cut(hole)), tmp_path).figures
    )


def test_a_row_of_slots_is_one_pitch_and_one_width(tmp_path):
    comb = block(40, 10, 3)
    for count in range(8):
        comb = comb.cut(block(1.5, 4, 3).translate((5 + 4 * count, 6, 0)))
    assert {"7 × 4 = 28", "8× 1.5"} <= {*drawn(part_of(comb), tmp_path).figures}


@pytest.mark.parametrize("seed", range(3))
def test_a_crowded_plate_keeps_its_text_apart(tmp_path, seed):
    chance = random.Random(seed)
    stock, centres = block(90, 60, 4), []
    for column, row in chance.sample([(c, r) for c in range(8) for r in range(5)], 14):
        centres.append(
            (round(8 + 10 * column + chance.random(), 2), round(8 + 10 * row + chance.random(), 2))
        )
        stock = drilled(stock, chance.choice([2, 2.5, 3, 3.5, 4, 5, 6]), centres[-1])
    drawing = drawn(part_of(stock), tmp_path)
    assert {value for centre in centres for value in centre} <= {*values(drawing)}
    assert any(each.kind == "ordinate" for each in drawing.dimensions)


@pytest.mark.parametrize("size", [0.8, 14, 900])
def test_any_size_finds_a_standard_scale(tmp_path, size):
    drawing = drawn(part_of(block(size, size / 2, size / 4)), tmp_path)
    assert values(drawing) == [size / 4, size / 2, size]
    assert 35 < size * drawing.scale < 460


def test_a_slanting_plane_gets_a_view_of_its_own(tmp_path):
    diagonal = Length(math.hypot(30, 20, 10), (0, 0, 0), (30, 20, 10), symbol="d")
    drawing = drawn(part_of(block(30, 20, 10), diagonal), tmp_path)
    assert "d = 37.42" in drawing.figures
    assert {"View A", "A"} <= {*drawing.words}


def test_a_developed_blank_and_a_pitch_circle(tmp_path):
    shell = cq.Workplane().circle(20).circle(17).extrude(12).intersect(block(30, 30, 12))
    flat = cq.Face.makePlane(12, 17 * math.pi / 2, (17 * math.pi / 4, 6, 0))
    developed = Length(17 * math.pi / 2, (0, 0, 0), (17 * math.pi / 2, 0, 0), "x", "s", view="blank")
    pitch = Radius(18.5, (0, 0, 0), (14.8, 11.1, 0), construction=True)
    drawing = drawn(part_of(shell, developed, pitch, blank=flat), tmp_path)
    assert {"s = 26.7", "R18.5", "R17", "R20"} <= {*drawing.figures}
    assert "Developed outline" in drawing.words


def test_a_spring_has_its_table(tmp_path):
    drawing = drawn(compression_spring("spring", Spring(1, 8, 5, 25), 15), tmp_path)
    assert drawing.figures == ["(15)"]
    assert {"Wire diameter", "Free length", "25.00 mm"} <= {*drawing.words}


@pytest.mark.parametrize(
    "wrong",
    [
        Length(30.01, (0, 0, 0), (30, 0, 0), "x", "b"),
        Length(30, (0, 0, 0), (30, 20, 0), symbol="b"),
        Length(math.nan, (0, 0, 0), (30, 0, 0), symbol="b"),
        Radius(2.1, (10, 10, 0), (12, 10, 0), symbol="b"),
        Angle(89.9, (0, 0, 0), (30, 0, 0), (0, 20, 0), "b"),
    ],
)
def test_a_value_that_is_not_between_its_points_is_refused(tmp_path, wrong):
    with pytest.raises(GeomgenError, match=r"'sample' is refused: its \w+ b = .* measures"):
        write(part_of(block(30, 20, 10), wrong), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("stray", "reason"),
    [
        (Length(33, (0, 0, 0), (33, 0, 0), "x"), "(33, 0, 0) is not on the part"),
        (Diameter(4.1, (10, 10, 5)), "no face of that size"),
        (Diameter(4, (11, 10, 5)), "no face of that size"),
        (Diameter(4, (10, 10, 5), count=2), "has 1 of that size"),
        (Diameter(4, (10, 10, 5), depth=7), "is 10 deep"),
        (Radius(5, (10, 10, 0), (15, 10, 0)), "no arc of that radius"),
    ],
)
def test_a_dimension_that_is_not_on_the_solid_is_left_off_and_told(tmp_path, stray, reason):
    part = part_of(drilled(block(30, 22, 10), 4, (10, 10)), stray)
    assert reason in dimension_faults(part)[0]
    drawing = Drawing(write(part, tmp_path))
    assert "is left off" in " ".join(drawing.words)
    assert values(drawing) == [4, 10, 10, 10, 22, 30]


def test_the_checks_catch_a_spoilt_sheet(tmp_path):
    part = part_of(block(30, 20, 10))
    path = write(part, tmp_path)
    with pytest.raises(AssertionError, match="off the solid"):
        check_sheet(path, [block(30.1, 20, 10).findSolid()])

    def spoilt(change):
        document = ezdxf.readfile(path)
        change(document.modelspace())
        document.saveas(tmp_path / "spoilt.dxf")
        shutil.copy(path.with_suffix(".pdf"), tmp_path / "spoilt.pdf")
        return tmp_path / "spoilt.dxf"

    def reword(space):
        space.query("DIMENSION")[0].get_geometry_block().query("MTEXT")[0].text = "11"

    for change, complaint in [
        (reword, "is drawn"),
        (lambda space: space.add_entity(space.query("TEXT")[0].copy()), "overlapping text"),
        (lambda space: space.query("TEXT")[0].translate(1000, 0, 0), "off the sheet"),
    ]:
        with pytest.raises(AssertionError, match=complaint):
            check_sheet(spoilt(change), [part.solid])


@pytest.mark.parametrize("name", ["Ширитель №2", r"a\P{b} %%c ^J <>", "x" * 500, "two\nlines\x00"])
def test_a_designs_name_stays_text(tmp_path, name):
    corner = Angle(90, (0, 0, 0), (30, 0, 0), (0, 20, 0), "α")
    drawing = drawn(part_of(block(30, 20, 10), corner), tmp_path, name)
    shown = " ".join(name.replace("\0", "").split())[:30]
    if "%" in name:
        assert r"a\P{b} %%%%%%c ^ J <>" in [entity.dxf.text for entity in drawing.space.query("TEXT")]
    else:
        assert any(word.startswith(shown) for word in drawing.words)
    if shutil.which("pdftotext"):
        command = ["pdftotext", "-raw", "-enc", "UTF-8", tmp_path / "sample.pdf", "-"]
        text = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
        assert shown in text
        assert all(figure in text for figure in drawing.figures)


def test_the_same_part_gives_the_same_pdf(tmp_path):
    files = [
        write(link("rod", [bore(8), bore(5, (40, 9))], 4), tmp_path).with_suffix(".pdf").read_bytes()
        for _ in "ab"
    ]
    assert files[0] == files[1]


def hole(diameter, z, at=(12, 9)):
    return cq.Workplane(origin=(*at, z[0])).circle(diameter / 2).extrude(z[1] - z[0])


@pytest.mark.parametrize(
    "above",
    [
        hole(9, (17, 20)),
        cq.Workplane(obj=cq.Solid.makeCone(2.5, 3.5, 1, (12, 9, 19))),
        block(30, 30, 2).translate((5, 0, 14)),
    ],
    ids=["counterbore", "chamfer", "slot"],
)
def test_a_holes_depth_is_never_that_of_its_last_stretch_alone(tmp_path, above):
    drawing = drawn(part_of(block(30, 22, 20).cut(hole(5, (7, 20))).cut(above)), tmp_path)
    assert [text for text in drawing.figures if "Ø5" in text] == ["Ø5"]
    assert "7" in drawing.figures  # its floor, from the underside


@pytest.mark.parametrize(("floor", "reason"), [(4, "not all of one depth"), (0, "not all blind")])
def test_one_callout_does_not_cover_holes_of_two_depths(floor, reason):
    stock = block(30, 22, 10).cut(hole(4, (3, 10))).cut(hole(4, (floor, 10), (22, 9)))
    (fault,) = dimension_faults(part_of(stock, Diameter(4, (12, 9, 5), count=2)))
    assert reason in fault


def test_arcs_that_a_radius_does_not_count_get_their_own(tmp_path):
    stock, corner = block(30, 20, 3).edges("|Z").fillet(5), ((5, 5, 0), (2, 1, 0))
    figures = drawn(part_of(stock, Radius(5, *corner, symbol="r")), tmp_path).figures
    assert {"r = R5", "3× R5"} <= {*figures}
    assert "has 4 of that size, not 5" in dimension_faults(part_of(stock, Radius(5, *corner, 5)))[0]


def test_a_length_may_not_end_part_way_along_a_face():
    short = Length(29, (0, 10, 10), (29, 10, 10), "x")
    assert "(29, 10, 10) is not on the part" in dimension_faults(part_of(block(30, 20, 10), short))[0]


@pytest.mark.parametrize(("note", "printed"), [("Chamfer 2 × 45°.", False), ("Deburr 0.2 × 45°.", True)])
def test_a_note_stands_only_for_the_size_that_it_gives(tmp_path, note, printed):
    pin = part_of(cq.Workplane().circle(6).extrude(30).faces(">Z").chamfer(2), notes=[note])
    assert ("2 × 45°" in drawn(pin, tmp_path).figures) == printed


def test_a_row_whose_ends_are_placed_still_gets_its_pitch(tmp_path):
    strip = drilled(block(50, 12, 2), 3, *((7 + 8 * n, 5) for n in range(5)))
    ends = [Length(x, (0, 5, 0), (x, 5, 0), "x") for x in (7, 39)]
    assert "4 × 8 = 32" in drawn(part_of(strip, *ends), tmp_path).figures


def test_sizes_beyond_the_standards_tables(tmp_path):
    ring = part_of(cq.Workplane().circle(150).extrude(0.3), Diameter(300, (0, 0, 0.1), fit="h7"))
    words = drawn(ring, tmp_path).words
    assert {"Ø300 h7", "see the standard", "Sizes under 0.5 mm that have no tolerance: ±0.02."} <= {*words}


def test_ordinates_do_not_cross_a_long_part(tmp_path):
    plate = drilled(block(500, 60, 5), 5, (10, 11), (20, 25), (480, 33), (490, 47))
    drawing = drawn(part_of(plate, Length(14, (10, 11, 0), (20, 25, 0), "y")), tmp_path)
    at = {each.text: each.label.dxf.insert for each in drawing.dimensions if each.direction[1]}
    assert min(at["22"].x, at["36"].x) - at["14"].x > 500
    # The overall size stands between its own arrows, where it cannot be taken for an ordinate.
    assert at["11"].y < at["60"].y < at["11"].y + 60


def test_ordinates_that_nearly_coincide_take_opposite_sides(tmp_path):
    plate = drilled(block(60, 40, 3), 4, (10, 6), (30, 6), (30.3, 34), (50, 6))
    at = {each.text: each.label.dxf.insert.y for each in drawn(part_of(plate), tmp_path).dimensions}
    assert at["30.3"] - at["30"] > 40


@pytest.mark.parametrize(
    ("lost", "complaint"), [("Ø6.5", "R3.250 has no size"), ("13", "x = 13.000 has no place")]
)
def test_the_checks_catch_a_missing_dimension(tmp_path, lost, complaint):
    part = part_of(drilled(block(47, 23, 9), 6.5, (13, 8)))
    drawing = Drawing(write(part, tmp_path))
    drawing.dimensions = [each for each in drawing.dimensions if each.text != lost]
    with pytest.raises(AssertionError, match=complaint):
        check_complete(drawing, Gauge([part.solid]))


@pytest.mark.parametrize(
    ("text", "complaint"), [("2× Ø5, 13 deep", "the part has 1"), ("Ø5, 12 deep", "long")]
)
def test_the_checks_catch_a_wrong_count_or_depth(tmp_path, text, complaint):
    part = part_of(block(30, 22, 20).cut(hole(5, (7, 20))))
    (callout,) = (each for each in Drawing(write(part, tmp_path)).dimensions if each.sign)
    assert callout.text == "Ø5, 13 deep"
    callout.label.text = text
    with pytest.raises(AssertionError, match=complaint):
        check_dimension(Printed(callout.entity), Gauge([part.solid]))


@pytest.mark.parametrize("limit", [4, 26])
def test_two_fits_on_one_diameter_stand_on_their_own_stretches(tmp_path, limit):
    seat = cq.Workplane(origin=(0, 0, limit)).circle(4).extrude(30 - limit)
    rod = cq.Workplane().circle(4).extrude(limit).union(seat, clean=False)
    fits = Diameter(8, (0, 0, limit / 2), fit="g6"), Diameter(8, (0, 0, 15 + limit / 2), fit="p6")
    drawing = drawn(part_of(rod, *fits, Length(limit, (4, 0, 0), (4, 0, limit), "z")), tmp_path)
    entities = {each.text: each.entity.dxf for each in drawing.dimensions}
    start = min(entities["30"].defpoint2.x, entities["30"].defpoint3.x)
    running, pressed = (entities[text].defpoint.x - start for text in ("Ø8 g6", "Ø8 p6"))
    assert 0 < running < limit < pressed < 30
    thin = [line.dxf.start.x - start for line in drawing.space.query("LINE[layer=='THIN']")]
    assert pytest.approx(limit) in thin


def test_a_guides_running_clearance_is_in_no_figure(tmp_path):
    slotted = block(30, 20, 10).cut(block(6.01, 20, 4).translate((6.995, 0, 6)))
    width = Length(6, (6.995, 0, 8), (13.005, 0, 8), "x", fit="H7")
    assert sorted(drawn(part_of(slotted, width), tmp_path).figures) == ["10", "20", "30", "6", "6 H7", "7"]


def test_a_countersink_under_a_counterbore_has_its_angle(tmp_path):
    seat = cq.Solid.makeCone(1.5, 3, 1.5, (12, 9, 2))
    sunk = drilled(block(30, 22, 5), 3, (12, 9)).cut(hole(6, (3.5, 5))).cut(seat)
    assert {"Ø6, 1.5 deep", "1.5 × 45°", "Ø3"} <= {*drawn(part_of(sunk), tmp_path).figures}


def test_a_row_is_found_although_a_hole_is_level_with_one_of_its_steps(tmp_path):
    corners = [point for n in range(7) for point in ((4 * n, 10 + n), (4 * n + 4, 10 + n))]
    stairs = cq.Workplane().polyline([(0, 0), *corners, (28, 0)]).close().extrude(3)
    assert "5 × 4 = 20" in drawn(part_of(drilled(stairs, 3, (12, 4))), tmp_path).figures


def test_the_manuals_example_runs():
    page = (Path(__file__).parents[2] / "docs" / "drawings.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0], {})
