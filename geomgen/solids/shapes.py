"""Plain solids to build parts from, and the guard that a part is one valid solid."""

from collections.abc import Iterable, Sequence

import cadquery as cq
from OCP.BRep import BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_BooleanOperation, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepCheck import BRepCheck_NoError, BRepCheck_Shell
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Vec
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_ListOfShape

from geomgen.errors import DesignError
from geomgen.kinematics.motion import Vector
from geomgen.solids.outlines import Point, circle

Span = tuple[float, float]


def one_solid(
    shape: cq.Shape, name: str, input: str | None = None, sound: cq.Shape | None = None
) -> cq.Solid:
    """The shape's one valid solid. Anything else is refused, naming `input` as the one to change.

    If it was made from a `sound` solid, the faces that it keeps from that are not tested again.
    """
    solids = shape.Solids()
    if len(solids) == 1 and _is_valid(solids[0], sound):
        return solids[0]
    fault = f"falls into {len(solids)} pieces" if len(solids) > 1 else "is not a valid solid"
    advice = f" Change {input}." if input else ""
    raise DesignError(f"With these sizes the part {name!r} {fault}.{advice}", input)


def _is_valid(solid: cq.Solid, sound: cq.Shape | None) -> bool:
    shells = solid.Shells()
    if sound is None or len(shells) > 1:
        return solid.isValid()
    shell = BRepCheck_Shell(shells[0].wrapped)
    is_closed = shell.Closed() == shell.Orientation() == BRepCheck_NoError
    return is_closed and cq.Compound.makeCompound(set(solid.Faces()) - set(sound.Faces())).isValid()


def machined(name: str, *stock: cq.Shape, cut: Sequence[cq.Shape] = (), input: str | None = None) -> cq.Solid:
    """The pieces of `stock` joined, less everything in `cut`, as one valid solid."""
    return _tidied(less(_combined(BRepAlgoAPI_Fuse(), stock[0], stock[1:]), cut), name, input)


def reworked(
    name: str, solid: cq.Shape, *added: cq.Shape, cut: Sequence[cq.Shape] = (), input: str | None = None
) -> cq.Solid:
    """As `machined`, but quicker, for the solid of a part that is known to be valid."""
    return _tidied(less(_combined(BRepAlgoAPI_Fuse(), solid, added), cut), name, input, solid)


def _tidied(shape: cq.Shape, name: str, input: str | None, sound: cq.Shape | None = None) -> cq.Solid:
    try:
        return one_solid(shape.clean(), name, input, sound)
    except DesignError:  # merging faces can spoil a valid solid, as where a hole crosses a cylinder's seam
        return one_solid(shape, name, input, sound)


def less(shape: cq.Shape, cut: Sequence[cq.Shape]) -> cq.Shape:
    """No faces are merged, so two fits of one diameter keep the edge between them."""
    return _combined(BRepAlgoAPI_Cut(), shape, cut)


def _combined(
    operation: BRepAlgoAPI_BooleanOperation, shape: cq.Shape, tools: Sequence[cq.Shape]
) -> cq.Shape:
    """Without cadquery's history, which costs much and is never read."""
    if not tools:
        return shape
    operation.SetArguments(shape_list([shape]))
    operation.SetTools(shape_list(tools))
    operation.SetToFillHistory(False)
    operation.SetCheckInverted(False)
    operation.SetRunParallel(True)
    operation.Build()
    return cq.Shape.cast(operation.Shape())


def shape_list(shapes: Sequence[cq.Shape]) -> TopTools_ListOfShape:
    listed = TopTools_ListOfShape()
    for shape in shapes:
        listed.Append(shape.wrapped)
    return listed


def box(x: Span, y: Span, z: Span) -> cq.Solid:
    """The box between two values on each axis."""
    length, width, height = (abs(high - low) for low, high in (x, y, z))
    return cq.Solid.makeBox(length, width, height, (min(x), min(y), min(z)))


def rod(diameter: float, start: Vector, end: Vector) -> cq.Solid:
    """A cylinder between the centres of its ends."""
    axis = cq.Vector(end) - cq.Vector(start)
    return cq.Solid.makeCylinder(diameter / 2, axis.Length, start, axis)


def tube(outer: float, inner: float, z: Span) -> cq.Solid:
    """A tube on the Z axis, by its diameters."""
    return prism(face(circle(outer), [circle(inner)]), z)


def turned(profile: Iterable[Point]) -> cq.Solid:
    """A solid of revolution about Z, from the corners (diameter, z) of its closed section."""
    corners = [cq.Vector(diameter / 2, 0, z) for diameter, z in profile]
    distinct = [corner for index, corner in enumerate(corners) if corner != corners[index - 1]]
    section = face(cq.Wire.makePolygon(distinct, close=True))
    return cq.Solid.revolve(section, 360, (0, 0, 0), (0, 0, 1))


def face(outline: cq.Wire, holes: Iterable[cq.Wire] = ()) -> cq.Face:
    """A flat face. Its holes lie wholly inside the outline and apart from each other."""
    builder = BRepBuilderAPI_MakeFace(outline.wrapped, True)
    plane = BRep_Tool.Surface_s(builder.Face())
    for hole in holes:
        filled = BRepBuilderAPI_MakeFace(plane, hole.wrapped, True).Face()  # this settles its direction
        builder.Add(TopoDS.Wire(BRepTools.OuterWire_s(filled).Reversed()))
    return cq.Face(builder.Face())


def prism(section: cq.Wire | cq.Face, z: Span) -> cq.Solid:
    """An outline or face on XY, extruded between two heights."""
    flat = face(section) if isinstance(section, cq.Wire) else section
    foot = flat.translate(cq.Vector(0, 0, z[0])) if z[0] else flat
    return cq.Solid(BRepPrimAPI_MakePrism(foot.wrapped, gp_Vec(0, 0, z[1] - z[0]), True).Shape())
