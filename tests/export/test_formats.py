import math
from dataclasses import replace

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from OCP.Interface import Interface_Static

from geomgen.errors import GeomgenError
from geomgen.export.flat import write_flat
from geomgen.export.posing import posed_text
from geomgen.export.step import write_assembly, write_part
from geomgen.export.stl import write_stl
from geomgen.kinematics.motion import turn
from geomgen.solids.assembly import Assembly, Instance, Part
from geomgen.solids.dimensions import Diameter, Length
from geomgen.solids.keys import keyed_bore, keyed_bore_dimensions
from geomgen.solids.outlines import rectangle, slot
from geomgen.solids.plates import bore, link, plate
from geomgen.solids.shapes import box, face, turned
from geomgen.solids.springs import compression_spring
from geomgen.standards.fits import modelled
from geomgen.standards.springs import Spring
from tests.readback import check_assembly_step, check_flat, check_part_step, check_stl, read_flat, read_step


@pytest.fixture(scope="module")
def assembly():
    arm = link("arm", [bore(6), bore(4, (30, 0))], 3, shank=4, colour=(0.8, 0.3, 0.1))
    block = Part("block", box((0, 2), (0, 3), (0, 4)).moved(cq.Location((5, 0, 0), (0, 0, 90))))
    bodies = [box((0, 1), (0, 1), (0, 1)), box((0, 1), (0, 1), (0, 1)).moved(cq.Location((3, 0, 0)))]
    housing = Part("Корпус 'A'", cq.Compound.makeCompound(bodies))
    return Assembly(
        [
            Instance("arm", arm, motion=(turn((0, 0, 0), (0, 0, 1), lambda angle: angle),)),
            Instance("block_1", block, cq.Location((0, 0, 10))),
            Instance("block_2", block, cq.Location((0, 0, 20), (90, 0, 0))),
            Instance("Корпус", housing, cq.Location((0, 0, -9)), obstacle=True),
        ]
    )


def test_an_assembly_has_named_instances_of_shared_products(assembly, tmp_path, capfd):
    path = tmp_path / "сборка é.step"
    write_assembly(assembly, "demo", path)
    assert capfd.readouterr() == ("", "")
    products = {name: item.product for name, item in read_step(path).items()}
    assert products == {"arm": "demo_arm", "block_1": "demo_block", "block_2": "demo_block"}
    check_assembly_step(path, assembly, "demo")


def test_a_posed_assembly_can_hold_the_obstacles(assembly, tmp_path):
    path = tmp_path / "worst.step"
    write_assembly(assembly, "Петлитель", path, angle=90, obstacles=True)
    check_assembly_step(path, assembly, "Петлитель", angle=90, obstacles=True)
    assert read_step(path)["arm"].shape.BoundingBox().ymax == pytest.approx(34)
    with pytest.raises(AssertionError, match="out of place"):
        check_assembly_step(path, assembly, "Петлитель", angle=0, obstacles=True)


def test_a_written_assembly_can_be_posed_without_the_kernel(assembly, tmp_path):
    source, path = tmp_path / "assembly.step", tmp_path / "worst.step"
    own = Assembly([each for each in assembly.instances if not each.obstacle])
    assert posed_text(source, own, 90) is None
    write_assembly(assembly, "demo", source)
    assert posed_text(source, assembly, 90) is None  # the file has no obstacles
    path.write_text(posed_text(source, own, 90))
    check_assembly_step(path, own, "demo", angle=90)
    assert read_step(path)["arm"].shape.BoundingBox().ymax == pytest.approx(34)
    source.write_text(source.read_text()[:-40])  # another process is still writing it
    assert posed_text(source, own, 90) is None


def test_an_obstacle_named_like_a_part_is_a_product_of_its_own(assembly, tmp_path):
    twin = Instance("theirs", replace(assembly["block_1"].part), obstacle=True)
    write_assembly(Assembly([twin, *assembly.instances]), "demo", tmp_path / "a.step", obstacles=True)
    items = read_step(tmp_path / "a.step")
    assert (items["block_1"].product, items["theirs"].product) == ("demo_block", "demo_block_2")


def test_a_part_is_in_millimetres_whatever_the_process_was_set_to(assembly, tmp_path):
    block = assembly["block_1"].part
    write_part(block, "demo", tmp_path / "first.step")
    Interface_Static.SetCVal_s("write.step.unit", "INCH")
    Interface_Static.SetCVal_s("write.step.schema", "AP203")
    write_part(block, "demo", tmp_path / "second.step")
    check_part_step(tmp_path / "second.step", block, "demo")
    first, second = ((tmp_path / f"{n}.step").read_text().partition("DATA;")[2] for n in ("first", "second"))
    assert first == second


@pytest.mark.parametrize(
    ("solid", "volume"),
    [
        (turned([(0, 0), (0.3, 2), (0.3, 30), (0, 30)]), math.pi * 0.15**2 * (28 + 2 / 3)),
        (cq.Solid.makeSphere(0.5, angleDegrees1=-90), 4 / 3 * math.pi * 0.5**3),
        (cq.Solid.makeTorus(20, 1), 2 * math.pi**2 * 20),
    ],
    ids=["needle", "ball", "torus"],
)
def test_small_round_solids_are_watertight_and_keep_their_volume(solid, volume, tmp_path):
    write_stl(Part("p", solid), tmp_path / "деталь.stl")
    mesh = trimesh.load_mesh(tmp_path / "деталь.stl")
    assert mesh.is_watertight
    assert mesh.volume == pytest.approx(volume, rel=0.005)


def test_the_chord_tolerance_is_absolute(tmp_path):
    write_stl(Part("disc", cq.Solid.makeCylinder(500, 2)), tmp_path / "disc.stl")
    mesh = trimesh.load_mesh(tmp_path / "disc.stl")
    wall = np.abs(mesh.face_normals[:, 2]) < 0.5
    assert np.hypot(*mesh.triangles_center[wall, :2].T).min() > 500 - 0.01


def test_an_open_shape_is_not_written_as_stl(tmp_path):
    open_box = cq.Solid.makeSolid(cq.Shell.makeShell(box((0, 1), (0, 1), (0, 1)).Faces()[1:]))
    with pytest.raises(GeomgenError, match="watertight"):
        write_stl(Part("lid", open_box), tmp_path / "lid.stl")
    assert not (tmp_path / "lid.stl").exists()


def test_a_spring_reads_back(tmp_path):
    spring = compression_spring("spring", Spring(1, 8, 3.5, 14), 8)
    write_part(spring, "demo", tmp_path / "s.step")
    write_stl(spring, tmp_path / "s.stl")
    check_part_step(tmp_path / "s.step", spring, "demo")
    check_stl(tmp_path / "s.stl", spring)


@pytest.mark.parametrize("mirror", [None, "YZ", "XY"])
def test_lines_and_arcs_are_written_exactly(mirror, tmp_path):
    cutout = slot(4, (20, 10), (30, 10))
    part = plate("p", rectangle((0, 40), (0, 20), 3), 2, [bore(6, (8, 8), fit="")], [cutout])
    blank, solid = (shape.mirror(mirror) if mirror else shape for shape in (part.blank, part.solid))
    path = tmp_path / "контур.dxf"
    write_flat(blank, path)
    check_flat(path, blank, solid)
    area = 800 - (4 - math.pi) * 9 - 9 * math.pi - (40 + 4 * math.pi)
    assert read_flat(path).area == pytest.approx(area, abs=0.01)
    space = ezdxf.readfile(path).modelspace()
    assert sorted(map(len, space.query("LWPOLYLINE"))) == [4, 8]
    assert [circle.dxf.radius for circle in space.query("CIRCLE")] == [pytest.approx(3)]


def test_fitted_bores_and_keyways_are_cut_with_stock(tmp_path):
    holes = [bore(6, (20, 0)), bore(6, (30, 0), fit=""), bore(2, (38, 0))]
    keyed = keyed_bore_dimensions(16, 1)
    part = plate("p", rectangle((-14, 44), (-14, 14)), 2, holes, [keyed_bore(16)], dimensions=keyed)
    write_flat(part.blank, tmp_path / "p.dxf", part.dimensions)
    check_flat(tmp_path / "p.dxf", part.blank, part.solid, stocked=True)
    circles = ezdxf.readfile(tmp_path / "p.dxf").modelspace().query("CIRCLE")
    cut = {round(circle.dxf.center.x): 2 * circle.dxf.radius for circle in circles}
    assert cut == pytest.approx({20: 5.5, 30: 6, 38: 1.6}, abs=0.01)
    [keyway] = [ring for ring in read_flat(tmp_path / "p.dxf").interiors if ring.length > 40]
    width = 2 * max(y for x, y in keyway.coords if x > 9)
    assert width == pytest.approx(5 - 0.027 - 0.5, abs=1e-3)  # the middle of 5 P9, less 0.25 on each wall


def test_fitted_faces_on_the_outer_loop_are_cut_with_stock(tmp_path):
    """A jaw of 8 H7 at one end, a bore of 6 H7 that is slit at the other, and a width of 20 h9."""
    jaw, split, half = modelled(8, "H7") / 2, modelled(6, "H7") / 2, modelled(20, "h9") / 2
    openings = [face(rectangle((-1, 12), (-jaw, jaw))), face(rectangle((30, 41), (-0.5, 0.5)))]
    openings.append(cq.Face.makeFromWires(cq.Wire.makeCircle(split, (30, 0, 0), (0, 0, 1))))
    [blank] = face(rectangle((0, 40), (-half, half))).cut(*openings).Faces()
    sizes = [
        Length(8, (5, -jaw, 0), (5, jaw, 0), fit="H7"),
        Diameter(6, (30, 0, 1), fit="H7"),
        Length(20, (5, -half, 0), (5, half, 2), "y", fit="h9"),
        Length(40, (0, 5, 0), (40, 5, 0), "x"),
    ]
    write_flat(blank, tmp_path / "fork.dxf", sizes)
    check_flat(tmp_path / "fork.dxf", blank, stocked=True)
    region = read_flat(tmp_path / "fork.dxf")
    assert region.bounds == pytest.approx((0, -half - 0.25, 40, half + 0.25), abs=1e-4)
    rooms = [region.distance(shapely.Point(x, 0)) for x in (5, 11, 30, 38)]
    assert rooms == pytest.approx([jaw - 0.25, 1, split - 0.25, 0.5], abs=1e-3)

    disc = cq.Face.makeFromWires(cq.Wire.makeCircle(modelled(20, "g6") / 2, (0, 0, 0), (0, 0, 1)))
    write_flat(disc, tmp_path / "disc.dxf", [Diameter(20, (0, 0, 1), fit="g6")])
    [rim] = ezdxf.readfile(tmp_path / "disc.dxf").modelspace().query("CIRCLE")
    assert rim.dxf.radius == pytest.approx(modelled(20, "g6") / 2 + 0.25)


def test_a_spline_becomes_a_few_arcs_within_five_microns(tmp_path):
    def cam(turns):
        return (20 + 3 * np.cos(6 * np.pi * turns)) * np.exp(2j * np.pi * turns)

    points = [cq.Vector(point.real, point.imag) for point in cam(np.arange(360) / 360)]
    blank = face(cq.Wire.assembleEdges([cq.Edge.makeSpline(points, periodic=True)]))
    write_flat(blank, tmp_path / "cam.dxf")
    exact = cam(np.arange(3000) / 3000)
    region = read_flat(tmp_path / "cam.dxf")
    assert (
        shapely.hausdorff_distance(region.exterior, shapely.LinearRing(np.c_[exact.real, exact.imag])) < 0.005
    )
    assert len(ezdxf.readfile(tmp_path / "cam.dxf").modelspace()[0]) < 80


def test_a_wrong_outline_is_caught(tmp_path):
    write_flat(face(rectangle((0, 10), (0, 5))), tmp_path / "a.dxf")
    with pytest.raises(AssertionError):
        check_flat(tmp_path / "a.dxf", face(rectangle((0, 10), (0.01, 5.01))))


def test_a_blank_off_the_xy_plane_is_refused(tmp_path):
    with pytest.raises(GeomgenError, match="flat on XY"):
        write_flat(face(rectangle((0, 10), (0, 5))).rotate((0, 0, 0), (1, 0, 0), 5), tmp_path / "a.dxf")
