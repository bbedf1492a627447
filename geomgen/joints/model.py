"""Links and joints, declared as they stand at shaft angle 0, in the assembly's frame and in millimetres.

A joint's `first` link has the hole: the bore, slot, socket or groove. Its `second` goes in it. The joint's
value is how far the second has turned or slid on the first, about or along `axis`.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import ClassVar, Literal, Protocol, get_args

import numpy as np

from geomgen.errors import GeomgenError
from geomgen.joints.masses import Mass
from geomgen.kinematics.jet import Array, Jet
from geomgen.kinematics.motion import Floats, Vector
from geomgen.standards.bearings import Bearing
from geomgen.standards.bushes import Bush, ThrustWasher
from geomgen.standards.fits import play

JointLaw = Callable[[Jet], Jet]
"""The shaft angle in radians, to a pin's turn in radians or a slide's travel in mm. It must not jump."""

Phase = Callable[[Floats], Array]
"""Shaft angles in degrees, to whether something holds at each."""

Keeper = Literal[
    "head", "ring", "collar", "shoulder", "neighbour", "cover", "nut",
    "press", "set screw", "clamp", "key", "cross pin", "screws", "dowels", "thread", "groove", "bond",
    "flat", "bearing", "spring", "gib",
]  # fmt: skip
"""What holds a joint together.

A `neighbour` is the part beside it on the same pin or shaft, a `flat` takes a set screw, and a `bearing` is
one that takes thrust itself.
"""

Oil = Literal["", "drop", "oil hole", "wick", "splash", "grease", "self-lubricating", "dry"]


class JointError(GeomgenError):
    """A declaration that contradicts itself, or solids that do not agree with it."""


@dataclass(frozen=True, eq=False)
class Link:
    """A rigid part. Its instance in the assembly has the same name."""

    name: str
    mass: Mass | None = None  # in the part's own frame
    round: bool = False  # a pin, washer or roller: it may be free to spin about its own axis
    frame: Floats = field(default_factory=lambda: np.eye(4))  # where the part's own frame stands
    thickness: float = 0.0  # from Z = 0 in its own frame: the length of a pin that it takes up
    material: str = ""  # a key of standards.materials.MATERIALS
    virtual: bool = False  # it has no part, and only puts two joints in series


@dataclass(frozen=True, eq=False)
class Joint:
    """What all kinds share. `origin` is the middle of the bearing surface."""

    kind: ClassVar[str]
    name: str
    first: str
    second: str
    origin: Vector = (0.0, 0.0, 0.0)
    axis: Vector = (0.0, 0.0, 1.0)
    _: KW_ONLY
    size: float = 0.0  # the nominal diameter, or a slot's width; 0 if the joint has no faces to check
    width: float = 0.0  # of the bearing surface, along the axis
    fits: tuple[str, str] | None = None  # ISO 286 classes of the hole and of what goes in it
    held: tuple[Keeper, ...] = ()
    end_play: float = 0.0  # along a pin's axis, or across a slide's slot
    oil: Oil = ""
    bearing: Bearing | None = None  # a bought one, which has its own size and fits

    def __post_init__(self) -> None:
        if self.first == self.second:
            raise self.error("joins a part to itself")
        if not all(map(math.isfinite, (*self.origin, *self.axis))) or not any(self.axis):
            raise self.error("needs a finite origin, and an axis that is not zero")
        length = math.hypot(*self.axis)
        object.__setattr__(self, "origin", tuple(float(each) for each in self.origin))
        object.__setattr__(self, "axis", tuple(float(each) / length for each in self.axis))
        if unknown := [keeper for keeper in self.held if keeper not in _KEEPERS]:
            raise self.error(f"cannot be held by {unknown[0]!r}. Choose from {', '.join(_KEEPERS)}")
        if self.oil not in _OILS:
            raise self.error(f"cannot be oiled by {self.oil!r}. Choose from {', '.join(_OILS[1:])}")
        if self.bearing:
            size = self.bearing.outer if isinstance(self, Follower) else self.bearing.bore
            if self.fits or self.size not in (0, size):
                raise self.error(f"takes its size and fits from its bearing, {self.bearing.designation}")
            object.__setattr__(self, "size", size)
        if self.fits:
            if not self.size > 0:
                raise self.error("has fits, so it needs a size")
            if not (self.fits[0][:1].isupper() and self.fits[1][:1].islower()):
                raise self.error(f"has the fits {'/'.join(self.fits)}. The hole's class comes first")
            self._check_fits()

    def _check_fits(self) -> None:
        if self.play[0] < 0:
            raise self.error(
                f"must move, but {self.fit_label} can be {-1000 * self.play[0]:.0f} µm tight. "
                "Give it a running fit"
            )

    def error(self, fault: str) -> JointError:
        return JointError(f"The {self.kind} joint {self.name!r} of {self.first} and {self.second} {fault}.")

    @property
    def links(self) -> tuple[str, str]:
        return self.first, self.second

    @property
    def fit_label(self) -> str:
        return f"{self.size:g} {'/'.join(self.fits or ())}".strip()

    @property
    def play(self) -> tuple[float, float]:
        """The least and the greatest clearance across `size`, mm. Interference is negative."""
        own = self.bearing.play if self.bearing else (0, 0)
        least, most = play(self.size, *self.fits) if self.fits else own
        return least / 1000, most / 1000

    @property
    def hole(self) -> tuple[float, str]:
        """The size and class of the hole in the first link."""
        if self.bearing:
            return self.bearing.outer, self.bearing.housing_fit
        return self.size, self.fits[0] if self.fits else ""

    @property
    def journal_fit(self) -> str:
        """The class of what goes in the hole, or in its bearing."""
        if self.bearing:
            return self.bearing.shaft_fit
        return self.fits[1] if self.fits else ""


_KEEPERS, _OILS = get_args(Keeper), get_args(Oil)


@dataclass(frozen=True, eq=False, kw_only=True)
class LowerPair(Joint):
    """A joint with one freedom. A `law` gives its value, where the loops alone do not.

    A law only says how the joint moves. It is `powered` if something outside the declaration makes it do so,
    such as a motor or a seat. Otherwise a follower, a stop or the other joints must carry the load.
    """

    law: JointLaw | None = None
    powered: bool | Phase = False
    friction: float = 0.0  # the coefficient
    flange_behind: bool = False  # a bush's flange is in front, toward +axis, unless this is set
    floating: bool = False  # a pin that takes no thrust, or an open slot: other joints keep its links' layers

    @property
    def flanges(self) -> tuple[float, float]:
        """How far its bush stands out behind the hole, and in front."""
        flange = self.bearing.flange_thickness if isinstance(self.bearing, Bush) else 0.0
        return (flange, 0.0) if self.flange_behind else (0.0, flange)


@dataclass(frozen=True, eq=False, kw_only=True)
class Pin(LowerPair):
    """A hinge. The second link is itself the journal, unless a separate pin has a `seat` in it.

    Joints on one axis with the same second link share that pin, and it takes the first one's name.
    """

    kind = "pin"
    seat: tuple[str, str] | None = None  # the classes of the second link's hole, and of the pin in it
    pin_part: str = ""  # the name of that pin's part, if its sizes are not to name it
    washers: tuple[ThrustWasher | None, ThrustWasher | None] = (None, None)  # behind the hole, and in front

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.seat:
            if not self.journal_fit:
                raise self.error("has a separate pin, so it needs a size and fits, or a bearing")
            if sum(play(self.size, *self.seat)) > 0 and not set(self.held) - {"head", "press"}:
                raise self.error(
                    f"has a pin that is loose in its {'/'.join(self.seat)} seat, and can fall out"
                )

    @property
    def faces(self) -> tuple[float, float]:
        """Its two thrust faces, along the axis from `origin`: beyond the hole, the flange and the washers."""
        back, front = (
            self.width / 2 + flange + (washer.width if washer else 0.0)
            for flange, washer in zip(self.flanges, self.washers, strict=True)
        )
        return -back, front


@dataclass(frozen=True, eq=False, kw_only=True)
class Slide(LowerPair):
    """A block in a slot, or a bar in a bore. It does not turn."""

    kind = "slide"
    across: Vector | None = None  # the direction in which a slot measures `size`; None for a round bar


@dataclass(frozen=True, eq=False)
class Ball(Joint):
    kind = "ball"


@dataclass(frozen=True, eq=False)
class Fixed(Joint):
    """Two links that move as one: a hub on its shaft, or two parts screwed together."""

    kind = "fixed"
    on_bench: bool = field(default=False, kw_only=True)  # made first, as its screws are later out of reach

    def _check_fits(self) -> None:
        if set(self.held) <= {"press"} and sum(self.play) > 0:
            raise self.error(
                f"must not move, but {self.fit_label} can be {1000 * self.play[1]:.0f} µm loose. "
                "Give it a press fit, or say what holds it"
            )


@dataclass(frozen=True, eq=False, kw_only=True)
class Follower(Joint):
    """A roller or a butt on a cam, which is the first link. `origin` and `axis` are the roller's.

    Against a flat face with this `normal`, as in a fork, the joint itself sets the motion. On any other cam
    a law does, and the follower carries the force, square to the roller's path over the cam.
    """

    kind = "follower"
    normal: Vector | None = None
    engaged: Phase | None = None  # when it bears, if not always
    friction: float = 0.0  # the coefficient, for one that slides on its cam


@dataclass(frozen=True, eq=False, kw_only=True)
class Stop(Joint):
    """A face of the first link, square to `axis`, that the second meets at its own point `origin`."""

    kind = "stop"
    engaged: Phase | None = None  # when it bears; None if it only takes blows


@dataclass(frozen=True, eq=False, kw_only=True)
class Gear(Joint):
    """Two gears in mesh, each on a pin of one carrier, or a gear and a rack on a slide.

    `ratio` is the second's turn for each turn of the first. On parallel axes it is negative if they turn
    opposite ways; on others each counts about its own pin's axis. A rack counts in mm for each degree.
    Forces need `origin`, the pitch point, and `axis`, the direction in which the teeth pass through it.
    """

    kind = "gear"
    ratio: float
    pressure_angle: float = 20.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not math.isfinite(self.ratio) or self.ratio == 0:
            raise self.error("needs a ratio that is not zero")


@dataclass(frozen=True, eq=False)
class Skeleton:
    """A mechanism without its shapes. Links that no moving joint reaches stay still.

    The shaft angle is the value of the joint `drive`: degrees for a pin, and mm for a slide.
    """

    links: Sequence[Link]
    joints: Sequence[Joint]
    ground: Sequence[str]
    drive: str | None = None  # None if laws move everything
    travel: tuple[float, float] = (0.0, 360.0)
    slack: float = 1e-6  # how far a loop may stay open, mm: the rounding in the joints' places

    def __post_init__(self) -> None:
        for what, named in (("links", self.links), ("joints", self.joints)):
            if repeated := [name for name, times in Counter(n.name for n in named).items() if times > 1]:
                raise JointError(f"Two {what} are named {repeated[0]!r}.")
        names = {link.name for link in self.links}
        for joint in self.joints:
            if unknown := set(joint.links) - names:
                raise joint.error(f"names {unknown.pop()!r}, which is not a link")
        if unknown := set(self.ground) - names:
            raise JointError(f"The ground names {unknown.pop()!r}, which is not a link.")
        if self.drive is not None and not isinstance(self._joints.get(self.drive), LowerPair):
            raise JointError(f"The drive must be a pin or a slide, and {self.drive!r} is neither.")
        if not (all(map(math.isfinite, self.travel)) and self.travel[0] < self.travel[1]):
            raise JointError(f"The travel must rise, not run from {self.travel[0]:g} to {self.travel[1]:g}.")

    @cached_property
    def _joints(self) -> dict[str, Joint]:
        return {joint.name: joint for joint in self.joints}

    @cached_property
    def _links(self) -> dict[str, Link]:
        return {link.name: link for link in self.links}

    def __getitem__(self, name: str) -> Joint:
        return self._joints[name]

    def link(self, name: str) -> Link:
        return self._links[name]

    def law(self, joint: Joint) -> JointLaw | None:
        """The joint's own law, or the shaft angle if it is the drive and has none."""
        if not isinstance(joint, LowerPair):
            return None
        if joint.law or joint.name != self.drive:
            return joint.law
        return lambda shaft: shaft if isinstance(joint, Pin) else shaft * math.degrees(1)

    def place(self, shaft_angle: float) -> str:
        """A place in the cycle, in words."""
        if self.drive is not None and isinstance(self[self.drive], Slide):
            return f"a travel of {round(shaft_angle, 2) + 0.0:g} mm"
        return f"shaft angle {round(shaft_angle, 2) + 0.0:g}°"


class Named(Protocol):
    """A joint, in space or in a sketch."""

    @property
    def name(self) -> str: ...

    @property
    def links(self) -> tuple[str, str]: ...


class OpenLoopError(JointError):
    """A loop that cannot close. The mechanism jams at `joint` when the shaft reaches `angle`."""

    def __init__(self, joint: Named, angle: float, place: str, cause: str) -> None:
        super().__init__(
            f"The mechanism cannot pass {place}: at the joint {joint.name!r} of "
            f"{' and '.join(joint.links)}, {cause}."
        )
        self.joint = joint.name
        self.angle = angle
        self.cause = cause


class LooseError(JointError):
    """Links that can move while the drive stands still."""

    def __init__(self, links: Sequence[str], freedoms: int) -> None:
        count = "1 freedom is" if freedoms == 1 else f"{freedoms} freedoms are"
        super().__init__(
            f"{', '.join(links)} can move while the drive stands still: {count} left over. "
            "Add the joint that is missing."
        )
        self.links = tuple(links)
        self.freedoms = freedoms
