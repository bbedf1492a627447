"""What a STEP file holds: its tree, bodies and faults, and the joints that it seems to have."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import cadquery as cq

from geomgen.errors import GeomgenError
from geomgen.importing.linkage.connection import Connection, size
from geomgen.importing.linkage.features import features_of
from geomgen.importing.linkage.inference import apparent_joints
from geomgen.importing.linkage.mates import Mates
from geomgen.importing.motion import facts_of, ground_of, inferred
from geomgen.importing.request import Driving
from geomgen.importing.step import StepFile, body_name
from geomgen.importing.step_bodies import StepBody
from geomgen.importing.step_names import Node

_DECIMALS = 4


@dataclass(frozen=True)
class Inspection:
    path: Path
    linked_files: Sequence[Path]
    step: StepFile
    ground: Sequence[str]
    joints: Sequence[Connection]
    drive: Connection | None
    travel: tuple[float, float] | None
    notes: Sequence[str]

    def as_dict(self) -> dict[str, Any]:
        nodes = {node.path: node for node in self.step.nodes}
        measured = cache(_body)
        parts = []
        for instance in self.step.instances:
            node = nodes[instance.path]
            box = instance.solid.BoundingBox()
            parts.append(
                {
                    "name": instance.name,
                    "path": instance.path,
                    "product": (node.parent if node.kind == "body" and node.parent else node).product,
                    "box": [
                        _rounded((box.xmin, box.ymin, box.zmin)),
                        _rounded((box.xmax, box.ymax, box.zmax)),
                    ],
                    "bodies": list(map(measured, self.step.bodies[instance.name])),
                }
            )
        children: dict[Node | None, list[Node]] = {}
        for node in self.step.nodes:
            children.setdefault(node.parent, []).append(node)
        return {
            "file": str(self.path),
            "linked_files": list(map(str, self.linked_files)),
            "tree": [_branch(root, children) for root in children.get(None, ())],
            "parts": parts,
            "ground": list(self.ground),
            "joints": [self._joint(joint) for joint in self.joints],
            "unchecked": [asdict(entry) for entry in self.step.unchecked],
            "notes": list(self.notes),
        }

    def _joint(self, joint: Connection) -> dict[str, Any]:
        entry: dict[str, Any] = {"parts": list(joint.parts), "kind": joint.kind, "reason": joint.reason}
        entry |= {key: _rounded(value.tolist(), 9) for key, value in joint.place.items()}
        return entry | ({"drive": self.travel} if joint is self.drive else {})


def inspect_step(path: Path, linked_files: Sequence[Path], step: StepFile, driving: Driving) -> Inspection:
    """With a drive, the joints are those that `check` would use. Without a ground, the largest part is it."""
    notes = list(step.assembly().notes)
    mates = Mates(features_of(step.instances))
    ground = ground_of(step, driving.ground)
    if not ground and mates.features:
        movers = step.named(driving.drive) if driving.drive else []
        ground = [max(mates.features, key=lambda part: (part not in movers, size(mates.features[part])))]
        if len(mates.features) > 1:
            notes.append(f"The largest part, {ground[0]}, was taken as the ground. --ground names another.")
    if driving.drive and ground:
        step.named(driving.drive)  # a wrong name is an error, though a mechanism that will not run is a note
        try:
            linkage = inferred(step, mates, ground, driving, (), {}).linkage
        except GeomgenError as error:
            notes.append(f"With these joints it cannot be driven. {error}")
        else:
            return Inspection(
                path, linked_files, step, ground, linkage.joints, linkage.drive, linkage.travel, notes
            )
    joints = apparent_joints(facts_of(step, mates, ground)) if ground else []
    return Inspection(path, linked_files, step, ground, joints, None, None, notes)


def _branch(node: Node, children: dict[Node | None, list[Node]]) -> dict[str, Any]:
    branch = {"name": node.path.rpartition("/")[2], "path": node.path, "kind": node.kind}
    return branch | {"children": [_branch(child, children) for child in children.get(node, ())]}


def _body(body: StepBody) -> dict[str, Any]:
    shape: cq.Shape = body.shape
    return {
        "name": body_name(body),
        "kind": "solid" if body.is_solid else "surface",
        "faces": len(shape.Faces()),
        "volume": round(shape.Volume(), _DECIMALS) if body.is_solid else None,
        "valid": shape.isValid(),
    }


def _rounded(values: Sequence[float], decimals: int = _DECIMALS) -> list[float]:
    return [round(value, decimals) + 0.0 for value in values]
