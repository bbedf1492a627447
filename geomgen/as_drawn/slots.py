"""The faces round a block in its slot that can touch only where the working faces do."""

import numpy as np

from geomgen.as_drawn.mates import TOUCHING
from geomgen.as_drawn.members import Member, aligned
from geomgen.joints import Slide
from geomgen.kinematics.motion import cross

_TURNS = np.linspace(0, 2 * np.pi, 64, endpoint=False)


def mouths(slot: Member, joint: Slide, walls: set[int]) -> set[int]:
    """The flat faces in which a slot runs out. Each shares an edge with both its walls."""
    if not slot.drawn:
        return set()
    faces = slot.drawn.body.faces
    inside = slot.placed(np.concatenate([faces[wall].points for wall in walls]))
    return {
        flat.face
        for flat in slot.flats
        if aligned(flat.normal, np.array(joint.axis))
        and len(faces[flat.face].neighbours & walls) > 1
        and ((inside - flat.points[0]) @ flat.normal).max() < TOUCHING
    }


def rims(slot: Member, joint: Slide, walls: set[int]) -> set[int]:
    """The faces that an open slot breaks through. Its block can reach them only across its walls or ends."""
    if not (slot.drawn and joint.floating):
        return set()
    depth = cross(np.array(joint.axis), np.array(joint.across))
    faces = slot.drawn.body.faces
    return {
        flat.face
        for flat in slot.flats
        if aligned(flat.normal, depth) and len(faces[flat.face].neighbours & walls) > 1
    }


def sunk_faces(block: Member, joint: Slide, cheeks: set[int]) -> set[int]:
    """Those that lie within the outline of both cheeks, and below them at every size, as a needle's latch."""
    if not block.drawn:
        return set()
    across = np.array(joint.across)
    axis = np.array(joint.axis)
    body = block.drawn.body
    around = np.outer(np.cos(_TURNS), axis) + np.outer(np.sin(_TURNS), cross(axis, across))
    sides = [flat for flat in block.flats if flat.face in cheeks]
    outline = np.min([(flat.points @ around.T).max(axis=0) for flat in sides], axis=0)

    def is_sunk(face: int) -> bool:
        points = block.placed(body.faces[face].points)
        zone = block.zone(face)
        own = block.growth(face).reach() + (zone.high if zone else 0.0)
        return bool(((points @ around.T).max(axis=0) < outline + TOUCHING).all()) and all(
            ((flat.points[0] - points) @ flat.normal).min()
            > own + (flat.normal @ (block.shift(face) - block.shift(flat.face))).reach()
            for flat in sides
        )

    return set(filter(is_sunk, range(len(body.faces))))
