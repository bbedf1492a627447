"""How the linkage moves, before it has any shapes; and why it cannot, in its designer's terms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geomgen.errors import DesignError
from geomgen.joints import LooseError, Motion, OpenLoopError, Sketch, State, solve
from geomgen.joints.transmission import transmission_angles
from geomgen.kinematics.jet import Jet
from geomgen.kinematics.plane import unit, xy
from geomgen.mechanisms.linkage.driving import Driving
from geomgen.mechanisms.linkage.scheme import Scheme, move

ANGLES = np.linspace(0, 360, 721)
FORCE_ANGLES = ANGLES[:-1:2]
_BACK_AGAIN = 1e-4  # mm
_NEAR_CHANGE = np.linspace(-np.pi, np.pi, 40)  # degrees, none of them round, so as to miss the point itself


@dataclass(frozen=True, eq=False)
class Movement:
    scheme: Scheme
    driving: Driving
    motion: Motion

    @cached_property
    def state(self) -> State:
        return self.motion.at(ANGLES)

    @cached_property
    def force_state(self) -> State:
        return State(self.motion, FORCE_ANGLES, self.state.values[:-1:2])

    def path(self, point: str) -> Jet:
        """As x + iy at ANGLES, with derivatives per radian."""
        path = self.state.point(self.scheme.at(point)[0], (*xy(self.scheme.points[point]), 0))
        return path[:, 0] + path[:, 1] * 1j

    def carried(self, link: str, place: complex) -> np.ndarray:
        """The path of any place on a link."""
        return self.state.place(link, (*xy(place), 0)) @ np.array([1, 1j, 0])

    @cached_property
    def places(self) -> dict[str, np.ndarray]:
        """The path of each point that a link or slider has."""
        points, at = self.scheme.points, self.scheme.at
        return {point: self.carried(at(point)[0], place) for point, place in points.items() if at(point)}

    def turn(self, link: str) -> np.ndarray:
        """Degrees since shaft angle 0."""
        pose = self.state.pose(link).value
        return np.degrees(np.unwrap(np.arctan2(pose[:, 1, 0], pose[:, 0, 0])))

    def travel(self, slider: str) -> np.ndarray:
        """Along its direction, since shaft angle 0."""
        return self.state.value(slide_joint(slider)).value

    @cached_property
    def transmissions(self) -> dict[str, np.ndarray]:
        """Degrees at FORCE_ANGLES: by the middle point of each dyad, and else by the link or slider."""
        return _by_place(self.scheme, transmission_angles(self.force_state))


def _by_place(scheme: Scheme, angles: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The two links of a dyad have one angle, which is named by the point that they share."""
    found: dict[str, np.ndarray] = {}
    for name, own in angles.items():
        shared = (
            point
            for point in scheme.bodies[name]
            for other in scheme.at(point)
            if other != name and other in angles and np.allclose(angles[other], own, atol=1e-3)
        )
        place = next(shared, name)
        found[place] = np.minimum(own, found.get(place, own))
    return found


def slide_joint(slider: str) -> str:
    return f"{slider} in guide"


def movement_of(scheme: Scheme, driving: Driving) -> Movement:
    _require_joined(scheme)
    try:
        movement = Movement(scheme, driving, solve(bare_sketch(scheme, driving)))
    except LooseError as error:
        raise _loose(list(error.links), f"with {error.freedoms} left over") from None
    except OpenLoopError as error:
        raise _jam(scheme, driving, error) from None
    if movement.motion.change_points:
        raise _change_point(movement)
    for point, places in movement.places.items():
        if abs(places[-1] - places[0]) > _BACK_AGAIN:
            raise move(point, f"After one cycle of {scheme.drive}, {point} is not back where it started.")
    return movement


def bare_sketch(scheme: Scheme, driving: Driving) -> Sketch:
    """Each pin joint is named by its point and its link."""
    sketch = Sketch(points=scheme.points, drive=f"{scheme.centre} {scheme.drive}")
    sketch.link("frame", scheme.frame)
    for name, points in scheme.bodies.items():
        sketch.link(name, points)
    sketch.pin(f"{scheme.centre} {scheme.drive}", "frame", scheme.drive, scheme.centre, law=driving.law)
    for point, joined in scheme.pins.items():
        seat, *eyes = ("frame", *joined) if point in scheme.frame else joined
        for eye in eyes:
            sketch.pin(f"{point} {eye}", eye, seat, point)
    for name, slider in scheme.sliders.items():
        sketch.slide(slide_joint(name), slider.on or "frame", name, slider.point, slider.direction)
    return sketch


def _point_of(scheme: Scheme, joint: str) -> str:
    slides = {slide_joint(name): slider.point for name, slider in scheme.sliders.items()}
    return slides.get(joint, joint.split()[0])


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _loose(links: list[str], how: str) -> DesignError:
    return DesignError(
        f"Too many freedoms, {how}: {_listed(links)} can move while the drive stands still. "
        "Add a link or a slider, or put a point on the frame."
    )


def _require_joined(scheme: Scheme) -> None:
    reached = scheme.joined_to([*scheme.guided, *(name for each in scheme.frame for name in scheme.at(each))])
    if adrift := [name for name in scheme.bodies if name not in reached]:
        raise _loose(adrift, "since no joint leads to the frame")


def _jam(scheme: Scheme, driving: Driving, error: OpenLoopError) -> DesignError:
    if locked := redundant(scheme):
        return DesignError(
            f"Too few freedoms: {_listed(locked)} hold each other, so {scheme.drive} cannot turn. "
            "Take away a link, a slider or a point of the frame."
        )
    point = _point_of(scheme, error.joint)
    turn = round(driving.turn(error.angle), 1) + 0.0  # never −0
    joined = ["the frame", *scheme.at(point)] if point in scheme.frame else scheme.at(point)
    where = f"at the joint {point} of {_listed(joined)}, {error.cause}"
    if driving.rocks and error.angle:
        end = "rock_to" if turn > 0 else "rock_from"
        return DesignError(
            f"The drive, {scheme.drive}, cannot rock past {turn:g}°: {where}. Keep {end} short of that, or "
            f"move {point}.",
            end,
        )
    cause = f"The drive, {scheme.drive}, cannot turn past shaft angle {round(error.angle, 1):g}°: {where}."
    return move(point, cause, ' Or set drive_motion = "rocking".' if error.angle else "")


def redundant(scheme: Scheme) -> list[str]:
    """The links of a part that has more constraints than freedoms, if there is one.

    Those are the links in which forces can balance with no load. The points are shifted a little at random,
    so that a dead centre does not count.
    """
    shifts = np.random.default_rng(0).normal(size=(len(scheme.points), 2)) @ [1, 1j]
    places = dict(zip(scheme.points, shifts + list(scheme.points.values()), strict=True))
    names = list(scheme.bodies)

    def wrench(body: str, force: complex, moment: float) -> np.ndarray:
        column = np.zeros((len(names), 3))
        column[names.index(body)] = force.real, force.imag, moment
        return column

    def push(body: str, point: str, force: complex) -> np.ndarray:
        return wrench(body, force, (places[point].conjugate() * force).imag)

    reactions = [wrench(scheme.drive, 0, 1)]
    for point in scheme.points:
        joined = scheme.at(point)
        for force in (1, 1j):
            if point in scheme.frame:
                reactions += [push(body, point, force) for body in joined]
            else:
                reactions += [push(body, point, force) - push(joined[0], point, force) for body in joined[1:]]
    for name, slider in scheme.sliders.items():
        across = unit(slider.direction + 90)
        on_block = np.array([push(name, slider.point, across), wrench(name, 0, 1)])
        if slider.on:
            on_block -= [push(slider.on, slider.point, across), wrench(slider.on, 0, 1)]
        reactions += list(on_block)
    stacked = np.array(reactions)
    ways, strengths, _ = np.linalg.svd(stacked.reshape(len(reactions), -1))
    balanced = ways[:, np.count_nonzero(strengths > 1e-12 * strengths[0]) :]
    loaded = np.abs(balanced).max(axis=1, initial=0) > 1e-8
    return [name for index, name in enumerate(names) if stacked[loaded, index].any()]


def _change_point(movement: Movement) -> DesignError:
    """Rigid links would go straight through, but any play or load may send them the other way."""
    scheme = movement.scheme
    angles = np.clip(movement.motion.change_points[0] + _NEAR_CHANGE, 0, 360)
    near = _by_place(scheme, transmission_angles(movement.motion.at(angles)))
    place = min(near, key=lambda each: near[each].min())
    angle = angles[near[place].argmin()]
    point = place if place in scheme.points else scheme.bodies[place][-1]
    return DesignError(
        f"Near shaft angle {angle:.0f}° the links at the joint {point} lie in line, and could go on either "
        "way. To carry a parallelogram through, add a third crank like the other two, with its pivot off "
        f"their line. Or let the drive rock short of that place (drive_motion), or move {point} "
        f"({point}.x, {point}.y).",
        f"{point}.x",
    )
