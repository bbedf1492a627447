"""The results of a linkage: some for each of its own points and links, and some for the whole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from geomgen.errors import DesignError
from geomgen.mechanisms.linkage.movement import ANGLES, slide_joint
from geomgen.mechanisms.linkage.strength import Loaded
from geomgen.ratings.rating import peak
from geomgen.results import Result, result
from geomgen.standards.physics import angular_speed


@dataclass(frozen=True, kw_only=True)
class Overall:
    least_transmission_angle: float | None = result(
        "°", "Least of any loop: in a dyad, the acute angle between its links", "μ"
    )
    drive_torque: float = result("N·m", "Greatest torque on the crank, either way", "T")
    mean_drive_torque: float = result("N·m", "The loads' work in a cycle over 2π, without friction", "T_m")
    shaking_force: float = result("N", "Greatest force of the links' inertia on the frame", "F_s", "|Σ m·a|")
    moving_mass: float = result("g", "Of the links and sliders, with their pins and what they carry", "m")
    layers: int = result("", "Layers that the links lie in")
    shaft_diameter: float = result("mm", "Of the main shaft", "d")


def overall(loaded: Loaded) -> Overall:
    forces = loaded.equilibrium.at(loaded.rpm)
    angles = loaded.sections.movement.transmissions.values()
    return Overall(
        least_transmission_angle=min((float(each.min()) for each in angles), default=None),
        drive_torque=peak(forces.drive) / 1000,
        mean_drive_torque=round(_work(loaded) / math.tau, 9) + 0.0,
        shaking_force=peak(np.linalg.norm(forces.shaking_force, axis=1)),
        moving_mass=loaded.plan.mass,
        layers=loaded.plan.layers.count,
        shaft_diameter=float(loaded.sections.shaft.bore),
    )


def _work(loaded: Loaded) -> float:
    """What the drive does against the loads in one cycle, in J. Weight and inertia take none."""
    work = 0.0
    for point, load in loaded.scheme.loads.items():
        start, end = np.interp(np.mod(load.during, 360), ANGLES, loaded.sections.movement.places[point])
        work += (load.force.conjugate() * (start - end)).real / 1000
    return float(work)


def followed(loaded: Loaded) -> list[str]:
    """The traced points, and those of the sliders on the frame."""
    return list(
        dict.fromkeys([*loaded.scheme.trace, *(each.point for each in loaded.scheme.guided.values())])
    )


def speeds(loaded: Loaded, point: str) -> tuple[np.ndarray, np.ndarray]:
    """A point's speed in m/s and its acceleration in m/s², at the movement's angles."""
    path = loaded.sections.movement.path(point)
    omega = angular_speed(loaded.rpm)
    return np.abs(path.d1) * omega / 1000, np.abs(path.d2) * omega**2 / 1000


def joint_forces(loaded: Loaded) -> dict[str, np.ndarray]:
    """By point, at each whole degree: the greatest force between its pin or shaft and any link on it."""
    forces = loaded.equilibrium.at(loaded.rpm)
    scheme = loaded.scheme
    found = {scheme.centre: forces["crank on shaft"].radial}
    for point in scheme.pins:
        eyes = [forces[joint].force for joint in loaded.plan.pin_joints(point).values()]
        greatest = np.linalg.norm([*eyes, np.sum(eyes, axis=0)], axis=2).max(axis=0)
        found[point] = np.maximum(found.get(point, 0), greatest)
    return found


def named_results(loaded: Loaded) -> Iterator[Result]:
    scheme = loaded.scheme
    movement = loaded.sections.movement

    taken = {each.name for each in fields(Overall)}

    def entry(name: str, value: float, unit: str, description: str) -> Result:
        if name in taken:
            raise DesignError(f"Two results would be named {name}. Rename that point or link.")
        taken.add(name)
        return Result(name, round(float(value), 9), unit, description, "", "")

    for point in followed(loaded):
        places = movement.places[point]
        speed, acceleration = speeds(loaded, point)
        if point in scheme.trace:
            yield entry(f"{point}_stroke_x", np.ptp(places.real), "mm", f"Width of the path of {point}")
            yield entry(f"{point}_stroke_y", np.ptp(places.imag), "mm", "Its height")
            yield entry(f"{point}_path_length", np.abs(np.diff(places)).sum(), "mm", "Its length")
        yield entry(f"{point}_speed", speed.max(), "m/s", f"Greatest speed of {point}")
        yield entry(f"{point}_acceleration", acceleration.max(), "m/s²", "Its greatest acceleration")
    for name in scheme.sliders:
        guide = loaded.equilibrium.at(loaded.rpm)[slide_joint(name)]
        yield entry(f"{name}_stroke", np.ptp(movement.travel(name)), "mm", f"Stroke of {name}")
        yield entry(f"{name}_side_force", peak(guide.radial), "N", "Greatest force on its guide")
    for name in scheme.links:
        if name != scheme.drive:
            swing = min(np.ptp(movement.turn(name)), 360)
            yield entry(f"{name}_swing", swing, "°", f"Swing of {name}: 360 if it turns fully")
    for point, force in joint_forces(loaded).items():
        yield entry(f"{point}_force", force.max(), "N", f"Greatest force in the joint at {point}")
