"""An instance as the proof sees it: a mesh in its part's frame, a placement, and a chain of steps."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import cadquery as cq
import numpy as np

from geomgen.clearance.limits import EDGE_ERROR, FINEST_EDGE_ERROR
from geomgen.clearance.mesh.mesh import Mesh
from geomgen.clearance.mesh.meshing import mesh_part
from geomgen.clearance.symmetry import Datum, Symmetry
from geomgen.clearance.tree import Tree, shrunk, tree_of
from geomgen.kinematics.motion import Chain, Floats
from geomgen.solids.assembly import Instance, Part, box_corners, matrix_of

Kept = TypeVar("Kept")


class Product:
    """What the instances of one part share. Raises CannotMesh."""

    def __init__(self, part: Part, edge_error: float = EDGE_ERROR) -> None:
        self.part = part
        self.shape: cq.Shape = part.solid if part.envelope is None else part.envelope
        self.mesh: Mesh = mesh_part(self.shape, edge_error)
        self.corners = box_corners(self.mesh.box)
        self.size = float(np.linalg.norm(self.mesh.box[1] - self.mesh.box[0]))
        self.symmetry = Symmetry(self.mesh)
        self._kept: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    def kept(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """Make something once, for all the pairs and threads that ask for it."""
        with self._lock:
            if key not in self._kept:
                self._kept[key] = make()
            found: Kept = self._kept[key]
            return found

    def tree(self, shrink: float = 0.0) -> Tree:
        if shrink:
            return self.kept(("tree", shrink), lambda: shrunk(self.tree(), shrink))
        return self.kept("tree", lambda: tree_of(self.mesh))

    @property
    def finest(self) -> "Product":
        return self.kept("finest", lambda: Product(self.part, FINEST_EDGE_ERROR))

    def shell_points(self, shrink: float) -> Floats:
        """A point (n, 3) on each of the part's separate surfaces."""
        triangles = self.mesh.triangles[self.mesh.shell_triangles]
        return np.asarray(triangles["points"][:, 0] + shrink * triangles["shift"][:, 0])


class MeshedBody:
    def __init__(self, instance: Instance, product: Product, chain: Chain) -> None:
        self.name = instance.name
        self.instance = instance
        self.product = product
        self.placement = matrix_of(instance.location)
        self.corners = self.placed(product.corners)
        self.chain = self._without_spin(chain)

    def placed(self, points: Floats) -> Floats:
        """Points of the part, in the assembly as it stands before anything has moved."""
        return points @ self.placement[:3, :3].T + self.placement[:3, 3]

    def own(self, origin: Floats, axis: Floats) -> Datum:
        """A line of the assembly, in the part's frame."""
        rotation = self.placement[:3, :3]
        return Datum.of((origin - self.placement[:3, 3]) @ rotation, axis @ rotation)

    def _without_spin(self, chain: Chain) -> Chain:
        """A ball or a turned part fills the same room however it spins about its own axis."""
        while chain and chain[0].kind == "turn":
            if not self.product.symmetry.is_turned(
                self.own(np.array(chain[0].origin), np.array(chain[0].axis))
            ):
                break
            chain = chain[1:]
        return chain
