"""The round and flat faces of a solid, as numbers."""

from dataclasses import dataclass, field, replace

import cadquery as cq
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_Cylinder, GeomAbs_Plane, GeomAbs_Sphere
from OCP.TopAbs import TopAbs_REVERSED

from geomgen.kinematics.motion import Floats


@dataclass(frozen=True, eq=False)
class Round:
    """A cylinder between the centres of its ends, or a sphere with both ends at its centre."""

    ends: Floats  # (2, 3)
    diameter: float
    hole: bool

    def moved(self, pose: Floats) -> "Round":
        return replace(self, ends=self.ends @ pose[:3, :3].T + pose[:3, 3])


@dataclass(frozen=True, eq=False)
class Flat:
    """A plane face, by the corners (4, 3) of a rectangle round it and its outward normal."""

    corners: Floats
    normal: Floats

    def moved(self, pose: Floats) -> "Flat":
        return Flat(self.corners @ pose[:3, :3].T + pose[:3, 3], pose[:3, :3] @ self.normal)


@dataclass(frozen=True)
class Faces:
    cylinders: list[Round] = field(default_factory=list)
    spheres: list[Round] = field(default_factory=list)
    flats: list[Flat] = field(default_factory=list)

    def moved(self, pose: Floats) -> "Faces":
        return Faces(
            [each.moved(pose) for each in self.cylinders],
            [each.moved(pose) for each in self.spheres],
            [each.moved(pose) for each in self.flats],
        )


def faces_of(solid: cq.Shape, flats: bool = False) -> Faces:
    found = Faces()
    for face in solid.Faces():
        surface = BRepAdaptor_Surface(face.wrapped)
        kind = surface.GetType()
        reverse = face.wrapped.Orientation() == TopAbs_REVERSED
        along = surface.FirstVParameter(), surface.LastVParameter()
        if kind == GeomAbs_Cylinder:
            cylinder = surface.Cylinder()
            ends = cylinder.Location().Coord() + np.outer(along, cylinder.Axis().Direction().Coord())
            found.cylinders.append(Round(ends, 2 * cylinder.Radius(), reverse == cylinder.Direct()))
        elif kind == GeomAbs_Sphere:
            sphere = surface.Sphere()
            centre = np.array([sphere.Location().Coord()] * 2)
            found.spheres.append(Round(centre, 2 * sphere.Radius(), reverse == sphere.Direct()))
        elif kind == GeomAbs_Plane and flats:
            plane = surface.Plane()
            across = (surface.FirstUParameter(), surface.LastUParameter())
            corners = np.array([surface.Value(u, v).Coord() for u in across for v in along])
            normal = np.array(plane.Axis().Direction().Coord())
            found.flats.append(Flat(corners, -normal if reverse == plane.Direct() else normal))
    return found
