"""The ratings of a linkage as it is planned, and the larger sizes that would meet those that fail."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from geomgen.joints import Equilibrium, Forces, Load, Reaction, restack
from geomgen.kinematics.plane import unit, xy
from geomgen.mechanisms.linkage.frame import FramePlate
from geomgen.mechanisms.linkage.inputs import LinkageInputs
from geomgen.mechanisms.linkage.movement import FORCE_ANGLES, slide_joint
from geomgen.mechanisms.linkage.sections import (
    LINK_THICKNESSES,
    LIP,
    PLATES,
    SHEAVE_RELIEF,
    SLIDER_LENGTHS,
    Sections,
)
from geomgen.mechanisms.linkage.skeleton import GUIDE_SCREW, HARD, LIP_THICKNESS, Plan
from geomgen.ratings import Rating, failing, fatigue, governing
from geomgen.ratings.bearings import bearing
from geomgen.ratings.joints import Detail, rate_joints
from geomgen.ratings.links import LinkShape, Slot, rate_link
from geomgen.ratings.rating import peak
from geomgen.standards.bearings import NEEDLE_BEARINGS, Bearing, NeedleBearing
from geomgen.standards.bushes import SINTERED_BUSHES, WRAPPED_BUSHES
from geomgen.standards.fasteners import ring
from geomgen.standards.sizes import at_least

Remedy = Callable[[Sections], Sections]

PIN_BORES = (3, 4, 5, 6, 8, 10, 12, 16)
SHAFT_BORES = (6, 8, 10, 12, 16, 20, 25)
SHEAVES = (12, 14, 15, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50)
_RESERVE = 1.15  # on the forces when a part is chosen, since a larger one is heavier


@cache
def bearings(bore: float, needles: bool = True, long: bool = False) -> list[Bearing]:
    """Those of one bore, in the order of preference: a sintered bush needs no oiling."""
    rows: tuple[Bearing, ...] = (*SINTERED_BUSHES, *WRAPPED_BUSHES, *(NEEDLE_BEARINGS if needles else ()))
    shortest = min(1.5 * bore, 16) if long else min(bore, 12)
    return [row for row in rows if row.bore == bore and shortest <= row.width <= min(2 * bore, 20)]


class Loaded:
    """A plan with its motion and forces."""

    def __init__(self, plan: Plan, inputs: LinkageInputs) -> None:
        self.plan = plan
        self.sections = plan.sections
        self.scheme = plan.scheme
        self.rpm = inputs.speed_rpm
        self.state = restack(plan.sketch(), self.sections.movement.force_state)
        self.motion = self.state.motion
        self.frame = FramePlate(plan)
        self.loads = [self._load(point) for point in self.scheme.loads]
        self.equilibrium = Equilibrium(self.state, self.loads, (0, -1, 0) if inputs.gravity else None)

    def _load(self, point: str) -> Load:
        """On a slider if the point has one, and else on its first link."""
        load = self.scheme.loads[point]
        bodies = self.scheme.at(point)
        body = bodies[-1] if bodies[-1] in self.scheme.sliders else bodies[0]
        start, end = load.during
        acting = (FORCE_ANGLES - start) % 360 <= np.ceil((end - start) % 360 or 360)
        at = (*xy(self.scheme.points[point]), sum(self.plan.spans[body]) / 2)
        return Load(body, np.outer(acting, (*xy(load.force), 0)), at)

    @cached_property
    def ratings(self) -> tuple[Rating, ...]:
        return self.rate(self.rpm)

    @property
    def least_margin(self) -> float:
        """It is 1 if every rating is met."""
        return min([1.0, *(rating.margin for rating in self.ratings)])

    @property
    def merit(self) -> tuple[float, float]:
        """For comparing plans: the least margin in steps of 5 %, and then how little the others lack."""
        margins = [min(rating.margin, 1) for rating in self.ratings]
        return math.floor(20 * math.log(max(self.least_margin, 1e-9))), sum(margins) - len(margins)

    @cached_property
    def _details(self) -> dict[str, Detail]:
        sections, scheme = self.sections, self.scheme
        details = {
            "housing in frame": Detail(outer=2 * sections.housing),
            "crank on shaft": Detail(outer=dict(sections.eyes[scheme.drive])[scheme.centre]),
        }
        details |= dict.fromkeys(("main_bearing", "rear_bearing"), Detail(length=sections.shaft.width))
        for point, row in sections.pins.items():
            details |= dict.fromkeys(self.plan.pin_joints(point).values(), Detail(length=row.width))
        for name, slider in scheme.sliders.items():
            length, width = sections.block(name)
            if slider.on:  # half the slot's depth, which is what the check as drawn holds it to
                details[slide_joint(name)] = Detail(area=length * sections.thickness(slider.on) / 2)
            else:
                details[slide_joint(name)] = Detail(area=length * LIP)
                details[f"{name}_guide screws"] = Detail(screw=GUIDE_SCREW, count=4, outer=width)
        return details

    @cached_property
    def _shapes(self) -> dict[str, LinkShape]:
        sections = self.sections
        points = self.scheme.points
        shapes = {}
        for link, eyes in sections.eyes.items():
            places = [points[point] for point in self.scheme.links[link]]
            slots = []
            for block in self.scheme.slots(link):
                (start, end), width = sections.guide(block)
                slider = self.scheme.sliders[block]
                places += [points[slider.point] + each * unit(slider.direction) for each in (start, end)]
                slots.append(Slot(end - start, width, sections.cheek(link)))
            walls = {points[point]: sections.wall(link, point) for point, _ in eyes}
            depth = sections.shank(link) or min(diameter for _, diameter in eyes)
            shapes[link] = LinkShape(places, walls, depth, sections.web(link), slots)
        return shapes

    def rate(self, rpm: float) -> tuple[Rating, ...]:
        found = list(rate_joints(self.equilibrium, rpm, self._details))
        forces = self.equilibrium.at(rpm)
        groove = ring(self.sections.shaft.bore).groove_diameter  # the drive comes in behind it
        found.append(
            fatigue.shaft("main_shaft", "bearing_steel", groove, 0, forces.drive / 1000, fatigue.GROOVE)
        )
        for link, shape in self._shapes.items():
            found += rate_link(self.state, forces, link, shape, self.loads)
        found += [self._lips(name, forces[slide_joint(name)]) for name in self.scheme.guided]
        found += [self._sheave(point, forces) for point in self.sections.eccentrics]
        return governing([*found, *self.frame.ratings(forces)])

    def _sheave(self, point: str, forces: Forces) -> Rating:
        """At its shoulder, as a tube whose wall is everywhere as thin as at the thinnest: σ = M/W."""
        sections = self.sections
        shoulder = self.plan.sheave(point)[0]
        outer = sections.pins[point].bore
        inner = sections.shaft.bore + SHEAVE_RELIEF + 2 * sections.throw(point)
        straps = [forces[joint] for joint in self.plan.pin_joints(point).values()]
        moment = sum(
            peak(each.radial * (each.joint.origin[2] - shoulder)) + peak(each.tilting) for each in straps
        )
        stress = 32 * moment * outer / (math.pi * (outer**4 - inner**4))
        return fatigue.section(self.scheme.drive, HARD, [-stress, stress], outer, fatigue.SHOULDER.bending)

    def _lips(self, slider: str, guide: Reaction) -> Rating:
        """A block that is tilted lifts one half of a lip, which bends as a cantilever."""
        length, width = self.sections.block(slider)
        force = peak(guide.torque) / (width - LIP) + 2 * peak(guide.tilting) / length
        stress = 6 * force * LIP / (length / 2 * LIP_THICKNESS**2)
        material = self.plan.guide_material(slider)
        notch = fatigue.SHOULDER.bending
        return fatigue.section(f"{slider}_guide", material, [0, stress], LIP, notch)

    def remedies(self) -> Iterator[Remedy]:
        """For each part that fails, the change that would serve."""
        failed: dict[str, dict[str, float]] = defaultdict(dict)  # margins, by part and check
        for rating in failing(self.ratings):
            failed[rating.part][rating.check] = rating.margin
        sections, scheme = self.sections, self.scheme
        for point, row in sections.pins.items():
            joints = self.plan.pin_joints(point)
            pin = failed[next(iter(joints.values()))]
            if pin or any(failed[f"{joint}_bush"] for joint in joints.values()):
                bores = SHEAVES if point in sections.eccentrics else PIN_BORES
                needles = all(self.plan.material(eye) != "aluminium" for eye in scheme.pins[point])
                room = min(map(sections.thickness, joints))
                margin = min(pin.values(), default=_RESERVE)
                rows = [
                    each
                    for bore in _next(bores, row)
                    for each in bearings(bore, needles, point in scheme.lone_pins)
                ]
                larger = self._larger(row, rows or [row], list(joints.values()), margin, room)
                yield partial(_with_pin, point, larger)
        shaft = list(failed["main_shaft"].values())
        shaft += [margin for check, margin in failed[scheme.drive].items() if check == "hub torque"]
        if shaft or failed["main_bearing_bush"] or failed["rear_bearing_bush"]:
            mains = ["main_bearing", "rear_bearing"]
            margin = min(shaft, default=_RESERVE)
            rows = [each for bore in _next(SHAFT_BORES, sections.shaft) for each in bearings(bore)]
            yield partial(with_shaft, self._larger(sections.shaft, rows, mains, margin, np.inf))
        for link in scheme.links:
            weak = any(not check.startswith("bearing") for check in failed[link])
            if weak and sections.steps[link] + 1 < len(LINK_THICKNESSES):
                yield partial(_with_step, link)
        for name, slider in scheme.sliders.items():
            checks = {
                each for each in failed[slider.on or f"{name}_guide"] if not slider.on or "bearing" in each
            }
            if "bearing sliding speed" in checks:
                yield partial(_hardened, name)
            if checks - {"bearing sliding speed"} and sections.steps[name] + 1 < len(SLIDER_LENGTHS):
                yield partial(_with_step, name)
        plates = failed["bridge"] or failed["frame"].keys() - {"hub torque"}
        if plates and sections.plate_step + 1 < len(PLATES):
            yield partial(replace, frame_step=sections.plate_step + 1)

    def _larger(
        self, row: Bearing, rows: list[Bearing], joints: list[str], margin: float, room: float
    ) -> Bearing:
        """The least of `rows` that would pass, on a journal whose `margin` grows with the cube of its size.

        Any width up to `room` is as good as another. If none passes, it is the one that comes nearest.
        """
        reactions = [self.equilibrium.at(self.rpm)[joint] for joint in joints]

        @cache
        def least_margin(trial: Bearing) -> float:
            margins = [margin * (trial.bore / row.bore) ** 3]
            for each in reactions:
                force = each.radial + 4 * each.tilting / trial.width
                rpm = each.speed * 30 / np.pi
                margins += [rating.margin for rating in bearing("", trial, _RESERVE * force, rpm)]
            return min(margins)

        rows.sort(key=lambda each: (each.bore, isinstance(each, NeedleBearing), max(each.width, room)))
        return next((each for each in rows if least_margin(each) >= 1), None) or max(rows, key=least_margin)


def _next(bores: Sequence[float], row: Bearing) -> list[float]:
    """A bearing's own bore, and the next two."""
    return [bore for bore in bores if bore >= row.bore][:3]


def _with_pin(point: str, row: Bearing, sections: Sections) -> Sections:
    return replace(sections, pins=sections.pins | {point: row})


def _with_step(body: str, sections: Sections) -> Sections:
    return replace(sections, steps=sections.steps | {body: sections.steps[body] + 1})


def _hardened(slider: str, sections: Sections) -> Sections:
    return replace(sections, hardened=sections.hardened | {slider})


def with_shaft(row: Bearing, sections: Sections) -> Sections:
    """An eccentric grows with its shaft."""
    sections = replace(sections, shaft=row)
    for point in sections.eccentrics:
        if sections.pins[point].bore < (least := sections.least_sheave(point)):
            sections = _with_pin(point, bearings(at_least(least, SHEAVES))[0], sections)
    return sections
