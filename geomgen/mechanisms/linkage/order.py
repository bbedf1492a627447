"""The order of assembly: every press fit on the bench, and then layer by layer from the frame."""

from collections.abc import Iterator

from geomgen.mechanisms.linkage.sections import SUNK
from geomgen.mechanisms.linkage.skeleton import Plan
from geomgen.ratings.order import Step


def order(plan: Plan) -> Iterator[Step]:
    scheme = plan.scheme
    yield Step(("frame", "housing"), "Press housing into frame from behind, and finish its bore.")
    yield Step(
        ("main_bearing_bush", "rear_bearing_bush"),
        f"Press a bearing into each end of housing, {SUNK:g} mm below its face.",
    )
    for name in ("frame", *scheme.bodies, "bridge"):
        yield from _on_the_bench(plan, name)
    yield from _guides(plan, "frame")
    for name in sorted(scheme.bodies, key=plan.layers.layer.__getitem__):
        if name == scheme.drive:
            yield _main_shaft(plan)
        yield from _laid(plan, name)
    if plan.pillars:
        yield from _bridge(plan)


def _main_shaft(plan: Plan) -> Step:
    """An eccentric behind the crank goes through its straps, which are already in their places."""
    crank = plan.scheme.drive
    parts = ["main_bearing_front_washer", "rear_bearing_back_washer", "main_shaft_ring"]
    text = f"Pass main_shaft, with {crank}, through housing, with a washer at each end, and fit its ring."
    for point in filter(plan.points_back, plan.sections.eccentrics):
        joints = plan.pin_joints(point)
        parts += [*(each for joint in joints.values() for each in _washers(joint)), _ring(plan, point)]
        text = (
            f"Lay {_ring(plan, point)}, spacers and washers in line with the eye of {' and '.join(joints)}. "
            f"{text} Lead the rear sheave through them all, and then seat that ring from the side."
        )
    return Step(tuple(parts), text)


def _pin(plan: Plan, point: str) -> str:
    return f"the sheave at {point}" if point in plan.sections.eccentrics else f"pin_{point}"


def _ring(plan: Plan, point: str) -> str:
    sheaves = plan.sections.eccentrics
    if point not in sheaves:
        return f"pin_{point}_ring"
    return f"{plan.scheme.drive}_ring_{point}" if len(sheaves) > 1 else f"{plan.scheme.drive}_ring"


def _on_the_bench(plan: Plan, name: str) -> Iterator[Step]:
    """A pin's head stands behind its link, where no press could reach it later."""
    bushes = [f"{joints[name]}_bush" for joints in map(plan.pin_joints, plan.scheme.pins) if name in joints]
    points = [point for point in plan.scheme.pins if point not in plan.sections.eccentrics]
    pins = [f"pin_{point}" for point in points if plan.on_pin(point)[0] == name]
    if bushes:
        yield Step(tuple(bushes), f"Press {', '.join(bushes)} into {name}, to the middle of the eye.")
    if pins:
        yield Step(tuple(pins), f"Press {', '.join(pins)} into {name}, up to the head.")
    if name == plan.scheme.drive:
        yield Step(("main_shaft", name), f"Press main_shaft into {name}, to the end of the fitted bore.")


def _guides(plan: Plan, plate: str) -> Iterator[Step]:
    for name, slider in plan.scheme.guided.items():
        if plan.mount(slider.point) == plate:
            screws = [f"{name}_guide_screw_{number}" for number in range(1, 5)]
            text = f"Slide {name} into {name}_guide, and screw that to {plate}."
            yield Step((f"{name}_guide", name, *screws), text)


def _washers(joint: str) -> list[str]:
    return [f"{joint}_back_washer", f"{joint}_front_washer"]


def _laid(plan: Plan, name: str) -> Iterator[Step]:
    """A link goes on the pins that stand toward it from behind. The last on a pin takes its ring."""
    scheme = plan.scheme
    added = [] if name in (scheme.drive, *scheme.guided) else [name]
    points = [each for each in scheme.pins if not plan.points_back(each) and name in plan.pin_joints(each)]
    for point in points:
        added += _washers(plan.pin_joints(point)[name])
    rings = [_ring(plan, point) for point in points if plan.on_pin(point)[-1] == name]
    host = scheme.sliders[name].on if name in scheme.sliders else None
    if points:
        text = f"Put {name} on {', '.join(_pin(plan, each) for each in points)}, between spacers and washers."
        if host:
            text += f" It goes in the slot of {host}."
        if rings:
            text += f" Fit {', '.join(rings)}."
        yield Step((*added, *rings), text)
    elif added:
        place = f"the slot of {host}" if host else "its place"
        yield Step(tuple(added), f"Lay {name} in {place}, on a packing piece until its pins are joined.")


def _bridge(plan: Plan) -> Iterator[Step]:
    numbers = (1, 2)
    points = sorted(plan.layers.bridged)
    pillars = [f"pillar_{number}{part}" for number in numbers for part in ("", "_frame_nut")]
    yield Step(tuple(pillars), "Fix the pillars to frame.")
    yield from _guides(plan, "bridge")
    washers = [
        each for point in points for joint in plan.pin_joints(point).values() for each in _washers(joint)
    ]
    yield Step(
        ("bridge", *washers, *(f"pillar_{number}_bridge_nut" for number in numbers)),
        f"Lower bridge on the pillars, leading {', '.join(f'pin_{each}' for each in points)} through "
        "spacers, links and washers. Fit its nuts.",
    )
    rings = tuple(f"pin_{point}_ring" for point in points)
    yield Step(rings, f"Fit {', '.join(rings)} from the side.")
