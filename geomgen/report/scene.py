"""An assembly as the 3-D view reads it: a mesh for each part, and the motion tables that were checked."""

from typing import Any

import numpy as np

from geomgen.kinematics.motion import Step, Tabulated
from geomgen.report.arrays import packed
from geomgen.report.meshes import DisplayMesh, Meshes, has_open_faces
from geomgen.results import MovingLine
from geomgen.solids.assembly import Assembly, Colour, Curve, Instance, Part
from geomgen.summary import labels_of


def scene(assembly: Assembly, meshes: Meshes) -> dict[str, Any]:
    steps = list(dict.fromkeys(step for chain in assembly.motion.values() for step in chain))
    part_number = {part: number for number, part in enumerate(meshes)}
    step_number = {step: number for number, step in enumerate(steps)}
    labels = labels_of(assembly)
    return {
        "parts": [_part(part, mesh) for part, mesh in meshes.items()],
        "steps": [_step(step) for step in steps],
        "instances": [
            _instance(instance)
            | {
                "label": labels[instance.name],
                "part": part_number[instance.part],
                "steps": [step_number[step] for step in assembly.motion[instance.name]],
            }
            for instance in assembly.instances
        ],
        "curves": [_curve(curve) for curve in assembly.curves],
        "lines": [_moving_line(line) for line in assembly.moving_lines],
    }


def _colour(colour: Colour) -> str:
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in np.clip(colour, 0, 1))


def _part(part: Part, mesh: DisplayMesh) -> dict[str, Any]:
    return {
        "colour": _colour(part.colour),
        "drawn": len(mesh.triangles) > 0,
        "open": has_open_faces(part),
        "points": packed(mesh.points, "f4"),
        "normals": packed(np.round(mesh.normals * 127), "i1"),
        "triangles": packed(mesh.triangles, "u4"),
        "edges": packed(mesh.edges, "u4"),
    }


def _step(step: Step) -> dict[str, Any]:
    assert isinstance(step.law, Tabulated)
    table = {"angle": packed(step.law.angle), "value": packed(step.law.value)}
    return {"kind": step.kind, "origin": step.origin, "axis": step.axis, **table}


def _instance(instance: Instance) -> dict[str, Any]:
    transform = instance.location.wrapped.Transformation()
    turn = transform.GetRotation()
    return {
        "name": instance.name,
        "obstacle": instance.obstacle,
        "position": transform.TranslationPart().Coord(),
        "rotation": [turn.X(), turn.Y(), turn.Z(), turn.W()],
        "scale": transform.ScaleFactor(),  # -1 where a STEP file mirrors a part
    }


def _curve(curve: Curve) -> dict[str, Any]:
    points = np.concatenate([curve.points, curve.points[:1]]) if curve.closed else curve.points
    return {"name": curve.name, "segments": packed(np.stack([points[:-1], points[1:]], axis=1), "f4")}


def _moving_line(line: MovingLine) -> dict[str, Any]:
    """For each angle, the two ends of every segment."""
    points = np.asarray(line.points, float)
    segments = np.stack([points[:, :-1], points[:, 1:]], axis=2)
    return {
        "name": line.name,
        "colour": _colour(line.colour),
        "angles": packed(line.angles),
        "segments": packed(segments, "f4"),
    }
