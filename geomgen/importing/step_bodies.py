"""The bodies in a shape that the kernel has read: solids, watertight shells as solids, and open surfaces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Solid

from geomgen.importing.step_contents import DeclaredBody
from geomgen.solids.assembly import bounds

SEAM = 0.001
"""How far apart, in mm, the edges of two loose faces may be for the faces to count as joined."""

_FARTHEST = 1e8  # mm; the kernel makes an unbounded surface 1e100 across


@dataclass(frozen=True, eq=False)
class StepBody:
    shape: cq.Shape
    declared: DeclaredBody | None

    @property
    def is_solid(self) -> bool:
        return isinstance(self.shape, cq.Solid)

    @property
    def is_bounded(self) -> bool:
        return bool(np.abs(bounds(self.shape)).max() < _FARTHEST)


def unplaced(shape: cq.Shape) -> cq.Shape:
    """What all placed copies of a shape have in common, as a key."""
    return cq.Shape.cast(shape.wrapped.Located(TopLoc_Location()))


def pieces_of(
    shape: cq.Shape, known: Mapping[cq.Shape, DeclaredBody], declared: DeclaredBody | None = None
) -> Iterator[StepBody]:
    """The solids, shells and faces in a shape, each with the record that it was read from."""
    declared = known.get(unplaced(shape), declared)
    if shape.ShapeType() in ("Compound", "CompSolid"):
        for member in shape:
            yield from pieces_of(member, known, declared)
    elif shape.ShapeType() in ("Solid", "Shell", "Face") and shape.Faces():
        yield StepBody(shape, declared)


def bodies_of(pieces: Sequence[StepBody]) -> list[StepBody]:
    """The solids first, then the open surfaces. The surfaces of one record are one body."""
    solids = []
    shells: dict[DeclaredBody | None, list[cq.Shape]] = {}
    for piece in pieces:
        if piece.is_solid and all(map(_is_closed, piece.shape.Shells())):
            solids.append(piece)
        else:
            own = piece.shape.Shells() if piece.is_solid else [piece.shape]
            shells.setdefault(piece.declared, []).extend(own)
    surfaces = []
    for declared, own in shells.items():
        closed, still_open = _close(own)
        solids += [StepBody(solid, declared) for solid in closed]
        surfaces += [StepBody(_as_one(still_open), declared)] if still_open else []
    if len(surfaces) > 1:  # some programs write each face of a skin as a body of its own
        closed, still_open = _close([surface.shape for surface in surfaces])
        if closed:
            solids += [StepBody(solid, None) for solid in closed]
            surfaces = [StepBody(shape, None) for shape in still_open]
    return solids + surfaces


def _is_closed(shape: cq.Shape) -> bool:
    return shape.ShapeType() == "Shell" and bool(BRep_Tool.IsClosed_s(shape.wrapped))


def _as_one(shapes: Sequence[cq.Shape]) -> cq.Shape:
    return shapes[0] if len(shapes) == 1 else cq.Compound.makeCompound(shapes)


def _close(surfaces: Sequence[cq.Shape]) -> tuple[list[cq.Solid], list[cq.Shape]]:
    """The solids that these surfaces enclose, and the surfaces that are left."""
    closed = [shape for shape in surfaces if _is_closed(shape)]
    still_open = [shape for shape in surfaces if not _is_closed(shape)]
    if still_open:
        sewing = BRepBuilderAPI_Sewing(SEAM)
        for shape in still_open:
            sewing.Add(shape.wrapped)
        sewing.Perform()
        if not sewing.SewedShape().IsNull():
            sewn = [piece.shape for piece in pieces_of(cq.Shape.cast(sewing.SewedShape()), {})]
            sewn = [cq.Shell.makeShell([one]) if isinstance(one, cq.Face) else one for one in sewn]
            if any(map(_is_closed, sewn)):
                closed += filter(_is_closed, sewn)
                still_open = [shape for shape in sewn if not _is_closed(shape)]
    return _solids(closed), still_open


def _solids(shells: Sequence[cq.Shape]) -> list[cq.Solid]:
    """Solids with their faces turned outward. A shell inside another is a cavity."""
    if not shells:
        return []
    solid = TopoDS_Solid()
    builder = BRep_Builder()
    builder.MakeSolid(solid)
    for shell in shells:
        builder.Add(solid, shell.wrapped)
    fix = ShapeFix_Solid(solid)
    fix.Perform()
    return cq.Shape.cast(fix.Shape()).Solids() or [cq.Solid(solid)]
