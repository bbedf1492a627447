"""A planar mechanism, declared by named points and layers. Points are x + iy, and angles are degrees.

A sketch is either drawn or dimensioned. A drawn one has `points`, as they stand at shaft angle 0, and each
link lists the names of its own. In a dimensioned one each link gives its points in its own frame, which is
its part's, and a `branch` says which way each dyad is put together.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geomgen.joints.masses import Span
from geomgen.joints.model import Fixed, Follower, Gear, Joint, JointError, Link, Pin, Skeleton, Slide, Stop
from geomgen.joints.planar import Coupling, Position
from geomgen.kinematics.jet import jet
from geomgen.kinematics.plane import Plane, heading, unit, xy

_APART = 1e-6  # mm


@dataclass(frozen=True, eq=False)
class FlatLink:
    points: dict[str, complex]
    layer: str
    details: dict[str, Any]


@dataclass(eq=False)
class Sketch:
    """The first link is the ground. `layers` gives each layer's back and front along the plane's normal."""

    plane: Plane = field(default_factory=Plane)
    layers: Mapping[str, Span] = field(default_factory=dict)
    points: Mapping[str, complex] = field(default_factory=dict)
    drive: str | None = None
    travel: tuple[float, float] = (0.0, 360.0)
    links: dict[str, FlatLink] = field(default_factory=dict, init=False)
    couplings: list[Coupling] = field(default_factory=list, init=False)

    def link(
        self,
        name: str,
        points: Mapping[str, complex] | Iterable[str] = (),
        layer: str = "",
        **details: Any,
    ) -> None:
        """Its part stands on the back of its layer. A shaft or a roller needs no points.

        `details` are further fields of the Link, such as its `mass`.
        """
        if name in self.links:
            raise JointError(f"Two links are named {name!r}.")
        own = dict(points) if isinstance(points, Mapping) else {each: self._drawn(each) for each in points}
        self.links[name] = FlatLink(own, layer, details)

    def pin(self, name: str, first: str, second: str, at: str | None = None, **details: Any) -> None:
        """A Pin at the point `at` of both links, or at the point of its own name.

        Its law is the angle of the second link's frame in the first's. At a dyad's middle, `branch` is +1 if,
        seen from the second link's other pin, this one lies clockwise of the first link's other pin. If
        either link slides, it is +1 for the place that is farther along the guide.
        """
        self._add(Pin, name, first, second, at, details)

    def slide(self, name: str, first: str, second: str, at: str, direction: float, **details: Any) -> None:
        """The second link's point `at` runs along a line of the first, at `direction` in the first's frame.

        The line passes through the first's point `through`, which is `at` by default.
        At a dyad's middle, `branch` is +1 if the second link's pin lies ahead of the first's.
        """
        self._add(Slide, name, first, second, at, details, direction)

    def fixed(self, name: str, first: str, second: str, at: str | None = None, **details: Any) -> None:
        """The links share a point, and the second's frame is turned by `angle` in the first's."""
        self._add(Fixed, name, first, second, at, details)

    def follower(
        self, name: str, cam: str, roller: str, at: str, flat: float | None = None, **details: Any
    ) -> None:
        """A roller with its centre `at`. In a fork it runs as a slide does, in the direction `flat`."""
        self._add(Follower, name, cam, roller, at, details, flat)

    def stop(self, name: str, first: str, second: str, at: str, direction: float, **details: Any) -> None:
        """The first link pushes the second's point `at`, along `direction` in the first's frame."""
        self._add(Stop, name, first, second, at, details, direction)

    def gear(self, name: str, first: str, second: str, at: tuple[str, str], **details: Any) -> None:
        """Two gears with their centres `at`, and a `ratio`."""
        self._add(Gear, name, first, second, at[1], details | {"through": at[0]})

    def _add(
        self,
        kind: type[Joint],
        name: str,
        first: str,
        second: str,
        at: str | None,
        details: dict[str, Any],
        direction: float | None = None,
    ) -> None:
        """`layer` is where the joint bears: by default, in the layer of the link with the hole."""
        angle, branch, layer = details.pop("angle", 0.0), details.pop("branch", 0), details.pop("layer", None)
        point = at or name
        through = details.pop("through", None)
        on_both = kind in (Pin, Slide, Fixed) or (kind is Follower and direction is not None)
        on_second = self._point(second, point)
        on_first = self._point(first, through or point) if on_both or through else on_second
        if layer is None:
            layer = self._link(second if kind in (Follower, Stop) else first).layer
        self.couplings.append(
            Coupling(
                kind, name, (first, second), (on_first, on_second), direction, angle, branch, layer, details
            )
        )

    def _link(self, name: str) -> FlatLink:
        if name not in self.links:
            raise JointError(f"There is no link {name!r}. The links are {', '.join(self.links)}.")
        return self.links[name]

    def _drawn(self, point: str) -> complex:
        if point not in self.points:
            raise JointError(f"There is no point {point!r}. The points are {', '.join(self.points)}.")
        return complex(self.points[point])

    def _point(self, link: str, point: str) -> complex:
        points = self._link(link).points
        if point not in points:
            if not self.points and any(points.values()):
                raise JointError(f"The link {link!r} has no point {point!r}. It has {', '.join(points)}.")
            points[point] = self._drawn(point) if self.points else 0j
        return complex(points[point])

    def at(self, angles: ArrayLike) -> Position:
        """The dyads in closed form, which is quick enough for a sizing to try many dimensions.

        Shaft angles are degrees, of any shape. A fixed joint's `angle` may be an array too.
        """
        points = {name: link.points for name, link in self.links.items()}
        return Position(points, self.couplings, self.drive, angles, drawn=bool(self.points))

    def skeleton(self) -> Skeleton:
        """The same mechanism in space, as it stands at shaft angle 0."""
        if self.points:
            stands = dict.fromkeys(self.links, (0j, 1 + 0j))
        else:
            start = self.at(0.0)
            start.hang_the_rest()
            stands = {
                name: (complex(start.place(name, 0j).value), complex(jet(start.turn(name)).value))
                for name in self.links
            }
        links = []
        for name, link in self.links.items():
            origin, turn = stands[name]
            back, front = self._span(link.layer)
            frame = self.plane.frame(origin, heading(turn), back)
            links.append(Link(name, frame=frame, thickness=round(front - back, 9), **link.details))
        joints = [self._joint(coupling, stands) for coupling in self.couplings]
        return Skeleton(links, joints, list(self.links)[:1], self.drive, self.travel)

    def _span(self, layer: str) -> Span:
        if layer and layer not in self.layers:
            raise JointError(f"There is no layer {layer!r}. The layers are {', '.join(self.layers)}.")
        return self.layers[layer] if layer else (0.0, 0.0)

    def _joint(self, coupling: Coupling, stands: Mapping[str, tuple[complex, complex]]) -> Joint:
        kind = coupling.kind
        plane = self.plane
        span = self._span(coupling.layer)
        (first_origin, first_turn), (second_origin, second_turn) = (stands[link] for link in coupling.links)
        on_first = first_origin + first_turn * coupling.points[0]
        point = second_origin + second_turn * coupling.points[1]
        direction = heading(first_turn) + (coupling.direction or 0.0)
        details = {"width": round(span[1] - span[0], 9), **coupling.details}
        axis = plane.normal
        apart = 0.0
        if kind in (Pin, Fixed):
            apart = abs(point - on_first)
        elif kind is Stop:
            axis = plane.direction(direction)
        elif kind is Gear:
            ratio = details["ratio"]
            axis = plane.direction(heading(point - on_first) + 90)
            point = (on_first - ratio * point) / (1 - ratio) if ratio != 1 else point  # the pitch point
        elif coupling.direction is not None:
            apart = abs(((point - on_first) / unit(direction)).imag)
            if kind is Slide:
                axis = plane.direction(direction)
                details.setdefault("across", plane.direction(direction + 90))
            else:
                details["normal"] = plane.direction(direction + 90)
        joint = kind(coupling.name, *coupling.links, plane.point(xy(point), sum(span) / 2), axis, **details)
        if not np.less(apart, _APART):
            raise joint.error(f"stands {apart:.3g} mm open. A loop that is not made of dyads must be drawn")
        return joint
