"""Putting parts on the links of a solved skeleton, and gathering them into an assembly."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import cadquery as cq

from geomgen.joints import Fixed, Joint, JointError, Motion, Pin, Skeleton
from geomgen.joints.model import Keeper, LowerPair
from geomgen.kinematics.motion import PATH_ERROR, Chain
from geomgen.solids import bought
from geomgen.solids.assembly import Assembly, Instance, Part, contacts_of, location_of, matrix_of
from geomgen.solids.hinges import Hinge, along_joint, counterbored, hinges, turned_washer
from geomgen.solids.mating import require_mating
from geomgen.solids.placing import Fitted
from geomgen.solids.pressing import press_fits
from geomgen.standards.bearings import TrackRoller
from geomgen.standards.fits import play

_RECESS = 0.5  # a bearing that lies this deep in its hole touches no washer, mm


class Layout:
    """An assembly in the making. A mechanism gives each link its part, and fixes small parts to them.

    The pins, bushes and washers that the joints call for are added at the end.
    """

    def __init__(self, *motions: Motion) -> None:
        self.instances: dict[str, Instance] = {}
        self._joints: list[Joint] = []  # between instances
        self._motions = motions
        self._hinges = [hinge for motion in motions for hinge in hinges(motion.skeleton)]
        self._sunk: dict[tuple[Any, ...], Part] = {}
        self._pins: dict[tuple[Any, ...], Fitted] = {}

    def _motion(self, link: str) -> Motion:
        for motion in self._motions:
            if link in motion.chains:
                return motion
        raise JointError(f"There is no link {link!r} for that part.")

    def frame(self, link: str) -> cq.Location:
        """Where a link's own frame stands at shaft angle 0."""
        return location_of(self._motion(link).skeleton.link(link).frame)

    def link(self, item: Part | Fitted, name: str | None = None, at: cq.Location | None = None) -> str:
        """Give a link its part: by default, the link of the part's name. `at` is in the link's frame."""
        fitted = item if isinstance(item, Fitted) else Fitted(item, ())
        name = name or fitted.part.name
        motion = self._motion(name)
        part = fitted.part
        if (material := motion.skeleton.link(name).material) not in ("", part.material):
            raise JointError(f"The link {name!r} is declared as {material}, but its part is {part.material}.")
        if sinks := tuple(sink for hinge in self._hinges if (sink := hinge.counterbore(name))):
            if (part, sinks) not in self._sunk:
                self._sunk[part, sinks] = counterbored(part, sinks)
            part = self._sunk[part, sinks]
        hubs = [each for each in motion.skeleton.joints if isinstance(each, Fixed) and each.first == name]
        location = self.frame(name) * at if at else self.frame(name)
        shafts = [hub.second for hub in hubs if hub.size]
        self._add(name, Fitted(part, fitted.fittings), location, motion.chains[name], shafts)
        return name

    def fix(
        self,
        item: Part | Fitted,
        location: cq.Location,
        to: str | Sequence[str],
        held: Keeper | tuple[Keeper, ...],
        name: str | None = None,
    ) -> str:
        """Add a part that moves with the instances `to`, and touches them. Its screws grip the first."""
        fitted = item if isinstance(item, Fitted) else Fitted(item, ())
        name = name or fitted.part.name
        others = [to] if isinstance(to, str) else list(to)
        self.place(fitted, location, others[0], name)
        for other in others:
            self._fixed(other, name, location, (held,) if isinstance(held, str) else held)
        return name

    def place(self, item: Fitted, location: cq.Location, on: str, name: str) -> None:
        """Add a part that moves with the instance `on`. Its joints are left to `join`."""
        carrier = self.instances.get(on)
        self._add(name, item, location, carrier.motion if carrier else self._motion(on).chains[on], [on])

    def fasten(
        self, name: str, part: Part, seats: Iterable[cq.Location], to: Sequence[str], held: Keeper = "thread"
    ) -> None:
        """Add screws or dowels as `<name>_1`, `<name>_2`…"""
        for number, seat in enumerate(seats, 1):
            self.fix(part, seat, to, held, f"{name}_{number}")

    def pin(self, joint: str, item: Part | Fitted, at: cq.Location) -> None:
        """Give a joint this pin in place of the usual one. `at` is in the frame of the link that seats it."""
        [hinge] = [each for each in self._hinges if each.main.name == joint]
        self._add_pin(hinge, item, self.frame(hinge.main.second) * at)

    def join(self, joint: Joint) -> None:
        """Add a joint between instances that takes no part in the motion, such as a spring's seat."""
        self._joints.append(joint)

    def assembly(self, **details: Any) -> Assembly:
        """The finished assembly, once its solids mate. `details` are its dimensions, curves and drives."""
        for hinge in self._hinges:
            if hinge.main.name not in self.instances:
                pin, location = hinge.pin()
                self._add_pin(hinge, self._shared(pin), location)
        journals: dict[Joint, str] = {
            joint: hinge.main.name for hinge in self._hinges for joint in hinge.joints
        }
        for motion in self._motions:
            skeleton = motion.skeleton
            virtual = {link.name for link in skeleton.links if link.virtual}
            if missing := [name for name in motion.chains if name not in (*self.instances, *virtual)]:
                raise JointError(f"The link {missing[0]!r} has no part.")
            for joint in skeleton.joints:
                if isinstance(joint, LowerPair) and not virtual & set(joint.links):
                    self._add_bearing(skeleton, joint, journals.get(joint, joint.second))
                elif not virtual & set(joint.links):
                    self._joints.append(joint)
        # The tables keep within half of PATH_ERROR, which leaves the rest for the solver.
        error = max(PATH_ERROR, *(PATH_ERROR / 2 + motion.error for motion in self._motions))
        joints = tuple(self._joints)
        instances = tuple(self.instances.values())
        details["allowances"] = (*press_fits(self.instances, joints), *details.get("allowances", ()))
        assembly = Assembly(
            instances, contacts_of(joints), path_error=error, joints=joints, motions=self._motions, **details
        )
        require_mating(assembly)
        return assembly

    def _add(
        self, name: str, item: Fitted, location: cq.Location, chain: Chain, shafts: Sequence[str]
    ) -> None:
        """Add an instance, and its fittings as `<name>_<fitting>`. Those that grip bear on `shafts`."""
        if name in self.instances:
            raise JointError(f"Two instances are named {name!r}.")
        self.instances[name] = Instance(name, item.part, location, chain)
        for fitting in item.fittings:
            own = f"{name}_{fitting.name}"
            seat = location * fitting.location
            self._add(own, Fitted(fitting.part, ()), seat, chain, ())
            self._fixed(name, own, seat, (fitting.held,))
            for shaft in shafts if fitting.grips else ():
                self._fixed(shaft, own, seat, ())

    def _fixed(self, first: str, second: str, location: cq.Location, held: tuple[Keeper, ...]) -> None:
        _, _, axis, origin = matrix_of(location)[:3].T
        self._joints.append(
            Fixed(f"{second} on {first}", first, second, tuple(origin), tuple(axis), held=held)
        )

    def _shared(self, pin: Fitted) -> Fitted:
        """Equal pins are one part. Unequal ones of one name get a number."""
        key = (pin.part.name, *pin.part.dimensions)
        if key not in self._pins:
            namesakes = sum(other[0] == pin.part.name for other in self._pins)
            name = f"{pin.part.name}_{namesakes + 1}" if namesakes else pin.part.name
            self._pins[key] = replace(pin, part=replace(pin.part, name=name))
        return self._pins[key]

    def _add_pin(self, hinge: Hinge, item: Part | Fitted, location: cq.Location) -> None:
        main = hinge.main
        fitted = item if isinstance(item, Fitted) else Fitted(item, ())
        self._add(main.name, fitted, location, self._motion(main.second).chains[main.second], ())
        loose = main.seat is not None and play(main.size, *main.seat)[0] >= 0
        origin, width = hinge.seat
        self._joints.append(
            (Pin if loose else Fixed)(
                f"{main.name} in {main.second}",
                main.second,
                main.name,
                origin,
                main.axis,
                size=main.size,
                width=width,
                fits=main.seat,
                held=main.held,
            )
        )

    def _add_bearing(self, skeleton: Skeleton, joint: LowerPair, journal: str) -> None:
        """A pin or slide between instances: the bush in its hole if it has one, and its washers."""
        bore = joint.first
        chain = self.instances[joint.first].motion
        if joint.bearing and not isinstance(joint.bearing, TrackRoller):
            # A bush's Z = 0 is the underside of its flange, from which it reaches into the hole.
            way = -1 if joint.flanges[0] else 1
            level = way * joint.width / 2 if any(joint.flanges) else -joint.bearing.width / 2
            location = along_joint(skeleton, joint, level, flip=bool(joint.flanges[1]))
            bore = f"{joint.name}_bush"
            self._add(bore, Fitted(bought.bearing(joint.bearing), ()), location, chain, ())
            housing = (f"{bore} in {joint.first}", joint.first, bore, joint.origin, joint.axis)
            self._joints.append(Fixed(*housing, size=joint.bearing.outer, width=joint.width, held=("press",)))
        if not isinstance(joint, Pin):
            self._joints.append(replace(joint, first=bore))
            return
        self._joints.append(replace(joint, first=bore, second=journal, seat=None))
        recessed = joint.bearing is not None and joint.bearing.width <= joint.width - 2 * _RECESS
        for side, washer, face in zip(("back", "front"), joint.washers, joint.faces, strict=True):
            if washer:
                name = f"{joint.name}_{side}_washer"
                location = along_joint(skeleton, joint, face, flip=side == "front")
                part = turned_washer(washer) if washer.turned else bought.washer(washer)
                self._add(name, Fitted(part, ()), location, chain, ())
                for seat in dict.fromkeys([joint.first if recessed else bore, joint.first]):
                    self._fixed(seat, name, location, ("neighbour",))
                centre = location * cq.Location((0, 0, washer.width / 2))
                place = tuple(matrix_of(centre)[:3, 3]), joint.axis
                self._joints.append(Pin(name, name, journal, *place, size=washer.bore, held=("neighbour",)))
