"""The charts and tables of a linkage."""

import numpy as np

from geomgen.mechanisms.charts import over_cycle
from geomgen.mechanisms.linkage.inputs import LinkageInputs
from geomgen.mechanisms.linkage.movement import ANGLES, FORCE_ANGLES, Movement
from geomgen.mechanisms.linkage.results import followed, joint_forces, speeds
from geomgen.mechanisms.linkage.sizing import LinkageSizing
from geomgen.results import Plot, Series, Table

_TABLE_STEP = 30  # of ANGLES: every 15°


def plots(inputs: LinkageInputs, sizing: LinkageSizing) -> list[Plot]:
    loaded = sizing.loaded
    scheme = inputs.linkage
    movement = loaded.sections.movement
    forces = loaded.equilibrium.at(inputs.speed_rpm)
    rates = {point: speeds(loaded, point) for point in followed(loaded)}
    turns = {
        name: movement.turn(name) for name in scheme.links if name != scheme.drive or movement.driving.rocks
    }
    moving = [
        ("Sliders", "Travel, mm", {name: movement.travel(name) for name in scheme.sliders}),
        ("Links", "Turn, °", turns),
        ("Speed", "Speed, m/s", {point: both[0] for point, both in rates.items()}),
        ("Acceleration", "Acceleration, m/s²", {point: both[1] for point, both in rates.items()}),
    ]
    shaking = {"Along X": forces.shaking_force[:, 0], "Along Y": forces.shaking_force[:, 1]}
    loading = [
        ("Transmission angle", "Angle, °", movement.transmissions),
        ("Joint forces", "Force, N", joint_forces(loaded)),
        ("Drive torque", "Torque, N·m", {scheme.drive: forces.drive / 1000}),
        ("Shaking force", "Force, N", shaking),
    ]
    return [
        _paths(movement, followed(loaded)),
        *(over_cycle(title, label, curves, angles=ANGLES) for title, label, curves in moving if curves),
        *(
            over_cycle(title, label, curves, angles=FORCE_ANGLES)
            for title, label, curves in loading
            if curves
        ),
    ]


def _paths(movement: Movement, points: list[str]) -> Plot:
    scheme = movement.scheme
    series = [
        Series(f"Path of {each}", movement.places[each].real, movement.places[each].imag) for each in points
    ]
    for name, own in scheme.links.items():
        own = (*own, *(scheme.sliders[block].point for block in scheme.slots(name)))
        closed = (*own, own[0]) if len(own) > 2 else own
        corners = np.array([scheme.points[point] for point in closed])
        series.append(Series(name, corners.real, corners.imag, "dashed"))
    pivots = np.array([scheme.points[point] for point in scheme.frame])
    series.append(Series("Frame", pivots.real, pivots.imag, "points"))
    return Plot("Paths, and the links at shaft angle 0", "X, mm", "Y, mm", series, equal=True)


def tables(inputs: LinkageInputs, sizing: LinkageSizing) -> list[Table]:
    loaded = sizing.loaded
    scheme = inputs.linkage
    plan, sections = loaded.plan, loaded.sections
    links = [
        (name, layer + 1, plan.spans[name][0], sections.thickness(name), float(mass.grams))
        for name, layer in sorted(plan.layers.layer.items(), key=lambda entry: entry[1])
        if (mass := loaded.motion.skeleton.link(name).mass)
    ]
    pins = [(scheme.centre, "main_shaft", "housing", sections.shaft.designation)]
    for point, row in sections.pins.items():
        seat, *eyes = plan.on_pin(point)
        pins.append((point, seat, ", ".join(eyes), row.designation))
    found = [
        Table("Layers", ("Link", "Layer", "From the frame, mm", "Thickness, mm", "Mass, g"), links),
        Table("Joints", ("Point", "Pin or shaft of", "Bearings in", "Bearing"), pins),
    ]
    for point in scheme.trace:
        places = sections.movement.places[point]
        columns = np.column_stack([ANGLES, places.real, places.imag, *speeds(loaded, point)]).round(9)
        heading = ("Shaft angle, °", "X, mm", "Y, mm", "Speed, m/s", "Acceleration, m/s²")
        found.append(Table(f"Path of {point}", heading, columns[:-1:_TABLE_STEP].tolist()))
    return found
