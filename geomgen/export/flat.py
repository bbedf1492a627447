"""DXF outlines for cutting: full size in millimetres, a circle or one closed polyline for each loop."""

import math
from collections.abc import Sequence
from pathlib import Path

import cadquery as cq
import numpy as np
from ezdxf import units
from ezdxf.filemanagement import new
from numpy.typing import NDArray
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.GCPnts import GCPnts_TangentialDeflection
from OCP.GeomAbs import GeomAbs_CurveType
from OCP.TopAbs import TopAbs_REVERSED

from geomgen.errors import GeomgenError
from geomgen.export.stock import opening_stock, stocked_outline
from geomgen.kinematics.arcs import Arc, Points, fitted
from geomgen.solids.dimensions import Dimension

ARC_TOLERANCE = 0.005
"""How far the arcs that stand for a spline may stray from it, mm."""

_FIT = 0.6 * ARC_TOLERANCE  # at the samples; the rest is for what lies between them
_SAMPLE_SAG = 0.0002
_SAMPLE_TURN = 0.05
_FEWEST_SAMPLES = 33
_LEVEL = 1e-4  # mm
_SHORTEST = 1e-6  # mm


def write_flat(face: cq.Face, path: Path, dimensions: Sequence[Dimension] = ()) -> None:
    """Write a face that is parallel to XY as seen from +Z, its outer loop first.

    The faces to which `dimensions` give a fit are written with their stock.
    """
    if face.BoundingBox().zlen > _LEVEL:
        raise GeomgenError(f"The outline for {Path(path).name} does not lie flat on XY.")
    document = new("R2000", units=units.MM)
    outline = stocked_outline(face, dimensions)
    openings = ((wire, opening_stock(wire, dimensions)) for wire in face.innerWires())
    for wire, stock in ((outline, 0.0), *openings):
        if circle := _circle(wire):
            document.modelspace().add_circle((circle[0].real, circle[0].imag), circle[1] - stock)
        else:
            rows = [(arc.start.real, arc.start.imag, arc.bulge) for arc in _loop(_smaller(wire, stock))]
            document.modelspace().add_lwpolyline(rows, format="xyb", close=True)
    box = outline.BoundingBox()
    document.modelspace().reset_extents((box.xmin, box.ymin, 0), (box.xmax, box.ymax, 0))
    document.set_modelspace_vport(1.2 * max(box.xlen, box.ylen), (box.center.x, box.center.y))
    document.saveas(path)


def _circle(wire: cq.Wire) -> tuple[complex, float] | None:
    """The centre and the radius of a loop that is one circle, in however many arcs."""
    edges = wire.Edges()
    if any(edge.geomType() != "CIRCLE" for edge in edges):
        return None
    circles = np.array([(edge.arcCenter().x, edge.arcCenter().y, edge.radius()) for edge in edges])
    x, y, radius = circles[0].tolist()
    return (complex(x, y), radius) if np.ptp(circles, axis=0).max() < _SHORTEST else None


def _smaller(wire: cq.Wire, stock: float) -> cq.Wire:
    if not stock:
        return wire
    either_way = (wire.offset2D(way * stock, "intersection") for way in (-1, 1))
    return next(loops[0] for loops in either_way if loops[0].BoundingBox().xlen < wire.BoundingBox().xlen)


def _loop(wire: cq.Wire) -> list[Arc]:
    arcs: list[Arc] = []
    explorer = BRepTools_WireExplorer(wire.wrapped)
    while explorer.More():
        edge = explorer.Current()
        arcs += _arcs(BRepAdaptor_Curve(edge), edge.Orientation() == TopAbs_REVERSED)
        explorer.Next()
    return [arc for arc in arcs if abs(arc.end - arc.start) > _SHORTEST]


def _arcs(curve: BRepAdaptor_Curve, backward: bool) -> list[Arc]:
    first, last = curve.FirstParameter(), curve.LastParameter()

    def points(parameters: "list[float] | NDArray[np.float64]") -> Points:
        ordered = parameters[::-1] if backward else parameters
        return np.array([complex(*curve.Value(parameter).Coord()[:2]) for parameter in ordered])

    if curve.GetType() == GeomAbs_CurveType.GeomAbs_Line:
        return [Arc(*points([first, last]))]
    if curve.GetType() == GeomAbs_CurveType.GeomAbs_Circle:
        arcs = 1 if last - first <= math.pi + 1e-9 else 2  # a bulge cannot describe a whole circle
        on = points(np.linspace(first, last, 2 * arcs + 1))
        return [Arc.through(*on[2 * arc : 2 * arc + 3]) for arc in range(arcs)]
    samples = GCPnts_TangentialDeflection(curve, _SAMPLE_TURN, _SAMPLE_SAG, _FEWEST_SAMPLES)
    coarse = np.array([samples.Parameter(index + 1) for index in range(samples.NbPoints())])
    # Long straight stretches get few samples, and an arc could bow away unseen between them.
    fine = np.interp(np.arange(4 * len(coarse) - 3) / 4, np.arange(len(coarse)), coarse)
    return fitted(points(fine), _FIT)
