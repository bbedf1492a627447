"""Binary STL files in millimetres. A mesh is written only if it is watertight and holds the part's volume."""

from pathlib import Path
from tempfile import TemporaryDirectory

import cadquery as cq
import numpy as np
from numpy.typing import NDArray
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.StlAPI import StlAPI_Writer

from geomgen.dimensioning.body import distinct_rows, unmeshed_copy
from geomgen.errors import GeomgenError
from geomgen.failures import TEMPORARY_PREFIX, check_room
from geomgen.kinematics.motion import cross
from geomgen.solids.assembly import Part
from geomgen.solids.springs import SpringPart

CHORD_TOLERANCE = 0.01  # mm
VOLUME_TOLERANCE = 0.005
_VOLUME_ERROR = 0.9 * VOLUME_TOLERANCE  # the rest is for the kernel's own figure: 0.03 % out on a spring
_TURN = 0.32  # radians between neighbouring triangles, at most
_ATTEMPTS = 5
_TITLE = b"geomgen, millimetres".ljust(80)
_COUNT_BYTES = 4
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def write_stl(part: Part, path: Path) -> None:
    for attempt in range(_ATTEMPTS):
        chord = CHORD_TOLERANCE / 2**attempt
        turn = _TURN / 1.4**attempt
        own = isinstance(part, SpringPart) and part.triangles
        stored = own(chord, turn).astype(np.float32) if own else triangles(meshed(part.solid, chord, turn))
        proper = (stored != np.roll(stored, 1, axis=1)).any(axis=2).all(axis=1)  # some collapse at a pole
        corners = stored[proper].astype(float)
        enclosed = np.einsum("ij,ij", corners[:, 0], cross(corners[:, 1], corners[:, 2])) / 6
        if abs(enclosed - part.volume) < _VOLUME_ERROR * part.volume and _watertight(corners):
            Path(path).write_bytes(_encoded(corners))
            return
    raise GeomgenError(
        f"The part {part.name!r} gives no watertight mesh of its own volume. Change its sizes slightly."
    )


def meshed(shape: cq.Shape, chord: float, turn: float) -> cq.Shape:
    """A copy of the shape with triangles that stray about `chord` mm and bend about `turn` radians."""
    copy = unmeshed_copy(shape)
    BRepMesh_IncrementalMesh(copy.wrapped, chord, False, turn, False)
    return copy


def triangles(shape: cq.Shape) -> NDArray[np.float32]:
    """A meshed shape's triangles (n, 3, 3), face after face. A file is the quick way out of the kernel."""
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    with TemporaryDirectory(prefix=TEMPORARY_PREFIX) as folder:
        path = Path(folder) / "mesh.stl"
        written = writer.Write(shape.wrapped, str(path))
        data = path.read_bytes() if path.exists() else b""
        start = len(_TITLE) + _COUNT_BYTES
        count = int.from_bytes(data[len(_TITLE) : start], "little")
        if written and len(data) == start + count * _RECORD.itemsize:
            return np.frombuffer(data, _RECORD, offset=start)["corners"]
        check_room(path)  # the kernel does not say why it failed
        return np.zeros((0, 3, 3), np.float32)


def _encoded(corners: NDArray[np.float64]) -> bytes:
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records = np.zeros(len(corners), _RECORD)
    records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    records["corners"] = corners
    return _TITLE + len(records).to_bytes(_COUNT_BYTES, "little") + records.tobytes()


def _watertight(corners: NDArray[np.float64]) -> bool:
    """Whether every side is run once in each direction."""
    points = corners.reshape(-1, 3)
    _, start = distinct_rows(*points.T)  # a number for each point
    end = np.roll(start.reshape(-1, 3), 1, axis=1).ravel()
    forward, backward = np.sort(start * len(points) + end), np.sort(end * len(points) + start)
    return np.array_equal(forward, backward) and bool(np.diff(forward).all())
