"""The linkage's parts on its links. The layout adds the pins, bushes, spacers, washers and rings."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle

import numpy as np

from geomgen.joints import Fixed, Motion
from geomgen.kinematics.plane import unit, xy
from geomgen.mechanisms.linkage import moving_parts, parts
from geomgen.mechanisms.linkage.inputs import LinkageInputs
from geomgen.mechanisms.linkage.movement import ANGLES, slide_joint
from geomgen.mechanisms.linkage.order import order
from geomgen.mechanisms.linkage.sizing import LinkageSizing
from geomgen.mechanisms.linkage.skeleton import GUIDE_SCREW, PILLAR_THREAD, Plan
from geomgen.results import MovingLine
from geomgen.solids import colours
from geomgen.solids.assembly import Assembly, Curve, Drive
from geomgen.solids.hardware import longest_screw, nut
from geomgen.solids.layout import Layout
from geomgen.solids.placing import XY
from geomgen.solids.settings import Range, Reading

_TINTS = (colours.ORANGE, colours.BLUE, colours.GREEN, colours.YELLOW, colours.VIOLET, colours.RED)
_SPARE_THREAD = 1.5  # in a guide, beyond the end of its screw


def assemble(inputs: LinkageInputs, sizing: LinkageSizing) -> Assembly:
    plan = sizing.loaded.plan
    motion = sizing.loaded.motion
    scheme = inputs.linkage
    layout = Layout(motion)
    layout.link(parts.frame(plan, motion.skeleton))
    _add_drive(layout, plan, motion)
    if plan.pillars:
        _add_bridge(layout, plan, motion)
    for name, colour in zip(scheme.bodies, cycle(_TINTS)):
        if name in scheme.guided:
            _add_guide(layout, plan, name)
        if name in scheme.sliders:
            part, at = moving_parts.slider(plan, motion.skeleton, name, colour)
        else:
            part, at = moving_parts.moving_link(plan, motion.skeleton, name, colour)
        layout.link(part, at=at)
    drives = [Drive(name, "mm", motion.law(slide_joint(name))) for name in scheme.sliders]
    if plan.sections.movement.driving.rocks:
        drives.insert(0, Drive(scheme.drive, "deg", motion.law("main_bearing")))
    paths = {point: _path(plan, point) for point in scheme.trace}
    return layout.assembly(
        curves=[Curve(f"path_{point}", path, closed=True) for point, path in paths.items()],
        moving_lines=[
            MovingLine(f"path of {point}", (0, 360), [path, path]) for point, path in paths.items()
        ],
        order=list(order(plan)),
        drives=drives,
        ranges=[
            each for name in scheme.sliders if name not in scheme.guided for each in _engagement(plan, name)
        ],
    )


def _add_drive(layout: Layout, plan: Plan, motion: Motion) -> None:
    housing, at = parts.housing(plan)
    layout.link(housing, at=at)
    shaft = parts.main_shaft(plan, motion.skeleton)
    layout.link(shaft, at=XY.place(xy(plan.scheme.points[plan.scheme.centre])))


def _add_bridge(layout: Layout, plan: Plan, motion: Motion) -> None:
    layout.link(parts.bridge(plan, motion.skeleton))
    pillar = parts.pillar(plan)
    for number, place in enumerate(plan.pillars, 1):
        name = f"pillar_{number}"
        seat = partial(XY.place, xy(place))
        layout.place(pillar, seat(0), "frame", name)
        for plate, outside in (("frame", 0), ("bridge", 1)):
            span = plan.spans[plate]
            middle = span[0] + parts.SPIGOT_LENGTH / 2 if outside else -parts.SPIGOT_LENGTH / 2
            spigot = Fixed(
                f"{name} in {plate}",
                plate,
                name,
                (*xy(place), middle),
                size=parts.PILLAR_SPIGOT,
                width=parts.SPIGOT_LENGTH,
                fits=("H7", "h6"),
                held=("shoulder", "nut"),
            )
            layout.join(spigot)
            at = seat(span[outside], flip=not outside)
            layout.fix(nut(PILLAR_THREAD), at, [name, plate], "thread", f"{name}_{plate}_nut")


def _add_guide(layout: Layout, plan: Plan, name: str) -> None:
    guide, at = parts.guide(plan, name)
    layout.link(guide, at=at)
    mount = plan.mount(plan.scheme.sliders[name].point)
    back, front = plan.spans[mount]
    outside = front if mount == "bridge" else back
    seats = [
        XY.place(xy(each), outside, flip=mount == "frame") for each in parts.guide_screws_on_plate(plan, name)
    ]
    screw = longest_screw(GUIDE_SCREW, plan.plate + parts.TAPPED_DEPTH - _SPARE_THREAD)
    layout.fasten(f"{guide.name}_screw", screw, seats, [guide.name, mount])


def _engagement(plan: Plan, block: str) -> Iterator[Range]:
    """Only their pins keep a block and its link level. Half the slot's depth must stay on the block."""
    slider = plan.scheme.sliders[block]
    travel = plan.sections.movement.travel(block)
    link = str(slider.on)
    at = plan.scheme.points[slider.point]
    level = sum(plan.spans[block]) / 2
    limit = plan.sections.proud + plan.sections.thickness(link) / 2
    for end, index in (("start", travel.argmin()), ("end", travel.argmax())):
        under = at + travel[index] * unit(slider.direction)
        angle = float(ANGLES[index])
        readings = [
            Reading(block, (*xy(at), level), XY.normal, angle),
            Reading(link, (*xy(under), level), XY.normal, angle, -1),
        ]
        yield Range(f"{block} out of level at the {end} of its slot", 0, "mm", readings, -limit, limit)


def _path(plan: Plan, point: str) -> np.ndarray:
    """On the front of the foremost link that has the point."""
    places = plan.sections.movement.places[point][::2]
    link = max(plan.scheme.at(point), key=lambda name: plan.spans[name][1])
    front = plan.spans[link][1]
    if link in plan.scheme.links and point not in plan.scheme.pins:
        front -= (plan.sections.thickness(link) - plan.sections.web(link)) / 2
    return np.column_stack([places.real, places.imag, np.full(len(places), front)])
