"""The linkage as it is made: its layers' heights, its frame, and every joint with its bearing and fits."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geomgen.joints import Mass, Sketch
from geomgen.joints.masses import Span, bar, belt, disc, lump, slab
from geomgen.kinematics.plane import unit
from geomgen.mechanisms.linkage.layers import Layers, sweeps
from geomgen.mechanisms.linkage.movement import slide_joint
from geomgen.mechanisms.linkage.scheme import Scheme
from geomgen.mechanisms.linkage.sections import PLATES, SHEAVE_RELIEF, SUNK, Sections, washer
from geomgen.standards.bearings import Bearing, NeedleBearing
from geomgen.standards.bushes import ThrustWasher, thrust_washer
from geomgen.standards.fasteners import ring

PLAY = 0.5  # on each side of an eye or a slider: a loop must take up the errors of all its layers
SHAFT_PLAY, _SHAFT_WASHER = 0.2, 0.5
LIP_THICKNESS = 2.0  # of a guide
COLLAR = 1.5  # on the main shaft
PILLAR = 18.0
PILLAR_THREAD = "M8"
_PAST_PILLAR = 5.0  # from a pillar to all that moves
GUIDE_SCREW = "M5"
HARD = "case_hardening_steel"
PRESS = ("H7", "s6")
SLIDE_FITS = ("H7", "f7")
_CHAMFER, _HEAD_SHARE = 0.5, 0.25  # a pin's end, and its head's length in diameters
_BEARING_SPAN = 4.0  # the housing's length, in diameters of the shaft
_INTO_EYE = 0.7  # a shank's mass counts from this share of an eye's radius, which allows for its blends


@dataclass(frozen=True)
class Plan:
    """Z = 0 is the face of the frame. A link stands on the back of its layer."""

    sections: Sections
    layers: Layers
    link_material: str

    @property
    def scheme(self) -> Scheme:
        return self.sections.scheme

    @cached_property
    def gap(self) -> float:
        """Between layers: room for a pin's head, or for its washer, ring and end."""
        end = max((_end(row.bore) for row in self.sections.pins.values()), default=0)
        return round(2 * (max(end, _HEAD_SHARE * self.sections.thickest_pin) + self.sections.passing)) / 2

    @property
    def plate(self) -> float:
        """The thickness of the frame and the bridge."""
        return PLATES[self.sections.plate_step]

    @cached_property
    def spans(self) -> dict[str, Span]:
        """The back and front of each link, slider and plate."""
        spans = {"frame": (-self.plate, 0.0)}
        back = self.gap + COLLAR
        for layer in range(self.layers.count):
            names = [name for name, own in self.layers.layer.items() if own == layer]
            spans |= {name: (back, back + self.sections.thickness(name)) for name in names}
            for link in (name for name in names if self.scheme.slots(name)):
                spans[link] = spans[link][0] + self.sections.proud, spans[link][1] + self.sections.proud
            back = max((spans[name][1] for name in names), default=back) + self.gap
            if layer in self.layers.wide:
                back += PLAY + LIP_THICKNESS
        return spans | {"bridge": (back + COLLAR, back + COLLAR + self.plate)}

    @property
    def housing_length(self) -> float:
        shaft = self.sections.shaft
        return float(math.ceil(max(_BEARING_SPAN * shaft.bore, 2 * shaft.width + 8, self.plate + 8)))

    def mount(self, point: str) -> str:
        """The plate on which a pivot or a guide stands."""
        return "bridge" if point in self.layers.bridged else "frame"

    def on_pin(self, point: str) -> list[str]:
        """The link or plate that seats a pin, and then those that turn on it, from the nearest."""
        names = list(self.scheme.pins[point])
        if point in self.scheme.frame:
            names.insert(0, self.mount(point))
        return sorted(names, key=lambda name: self.spans[name], reverse=self.points_back(point))

    def points_back(self, point: str) -> bool:
        """Whether a pin stands toward the frame: from the bridge, or as an eccentric behind the crank."""
        if point in self.sections.eccentrics:
            return min(self.scheme.pins[point], key=self.spans.__getitem__) != self.scheme.drive
        return point in self.layers.bridged

    def pin_joints(self, point: str) -> dict[str, str]:
        """The name of the joint of each link that turns on a pin. The first is the pin's own."""
        first, *others = self.on_pin(point)[1:]
        own = f"{'eccentric' if point in self.sections.eccentrics else 'pin'}_{point}"
        return {first: own} | {name: f"{own}_{name}" for name in others}

    def sheave(self, point: str) -> tuple[float, float, float]:
        """The levels of an eccentric's shoulder, of the nearer wall of its ring's groove, and of its end."""
        way, side = (-1, 0) if self.points_back(point) else (1, 1)
        last = self.spans[self.on_pin(point)[-1]][side]
        bore = self.sections.pins[point].bore
        groove = washer(bore).width + PLAY
        end = math.ceil(2 * _end(bore)) / 2
        return self.spans[self.scheme.drive][side], last + way * groove, last + way * end

    def material(self, body: str) -> str:
        """A slide is bronze on steel, or else hardened on both sides."""
        scheme = self.scheme
        hardened = self.sections.hardened
        if slider := scheme.sliders.get(body):
            return "bronze" if slider.on and body not in hardened else HARD
        if hardened.intersection(scheme.slots(body)) or (body == scheme.drive and self.sections.eccentrics):
            return HARD
        steel = self.link_material == "steel" or body == scheme.drive or scheme.slots(body)
        return "carbon_steel" if steel else "aluminium"

    def guide_material(self, slider: str) -> str:
        return HARD if slider in self.sections.hardened else "bronze"

    @cached_property
    def pillars(self) -> list[complex]:
        """Two, beyond all that moves, on the shortest line through the middle of what the bridge carries."""
        if not self.layers.bridged:
            return []
        middle = complex(np.mean([self.scheme.points[point] for point in sorted(self.layers.bridged)]))
        ways = np.array([[unit(angle) for angle in range(0, 360, 15)]])
        reach = np.max([each.reach(ways).max(axis=0) for each in sweeps(self.sections).values()], axis=0)
        centre = (self.scheme.points[self.scheme.centre] * ways[0].conj()).real
        reach = np.maximum(reach, centre + self.sections.housing / 2) - (middle * ways[0].conj()).real
        half_turn = len(reach) // 2
        best = int(np.argmin(reach[:half_turn] + reach[half_turn:]))
        both = best, best + half_turn
        places = [middle + ways[0, way] * (reach[way] + PILLAR / 2 + _PAST_PILLAR) for way in both]
        return [complex(round(place.real), round(place.imag)) for place in places]

    def sketch(self) -> Sketch:
        scheme = self.scheme
        bore_length = self.sections.shaft.width + 2 * SUNK
        layers = {
            **self.spans,
            "main_bearing": (-bore_length, 0.0),
            "rear_bearing": (-self.housing_length, bore_length - self.housing_length),
        }
        sketch = Sketch(layers=layers, points=scheme.points, drive="main_bearing")
        sketch.link("frame", (), "frame", material="carbon_steel")
        if self.layers.bridged:
            sketch.link("pillars", virtual=True)
            sketch.link("bridge", (), "bridge", material="carbon_steel")
            sketch.fixed("pillars on frame", "frame", "pillars", scheme.centre)
            sketch.fixed("bridge on pillars", "bridge", "pillars", scheme.centre)
        for name, points in scheme.bodies.items():
            sketch.link(name, points, name, material=self.material(name), mass=self.masses[name])
        self._main_shaft(sketch)
        for point in scheme.pins:
            self._pin(sketch, point)
        for name in scheme.sliders:
            self._slide(sketch, name)
        return sketch

    def _main_shaft(self, sketch: Sketch) -> None:
        centre = self.scheme.centre
        crank = self.scheme.drive
        row = self.sections.shaft
        sketch.link("housing", material="carbon_steel")
        length = (-self.housing_length, self.spans[crank][1])
        mass = disc("bearing_steel", row.bore, length, self.scheme.points[centre])
        sketch.link("main_shaft", round=True, material="bearing_steel", mass=mass)
        pressed = {"fits": PRESS, "held": ("press",)}
        sketch.fixed("housing in frame", "frame", "housing", centre, size=self.sections.housing, **pressed)
        thrust = thrust_washer(row.bore, _SHAFT_WASHER)
        for name, held, washers in (
            ("main_bearing", "collar", (None, thrust)),
            ("rear_bearing", "ring", (thrust, None)),
        ):
            details = {"layer": name, "held": (held,), "washers": washers, **_running(row, SHAFT_PLAY)}
            law = self.sections.movement.driving.law if name == sketch.drive else None
            sketch.pin(name, "housing", "main_shaft", centre, law=law, **details)
        sketch.fixed("crank on shaft", crank, "main_shaft", centre, size=row.bore, **pressed)

    def _pin(self, sketch: Sketch, point: str) -> None:
        """Each eye has a spacer that reaches its neighbour toward the seat, and a washer beyond."""
        row = self.sections.pins[point]
        names = self.on_pin(point)
        thrust = washer(row.bore)
        forward = not self.points_back(point)
        sheave = point in self.sections.eccentrics
        held = {"held": ("shoulder", "ring")} if sheave else {"seat": PRESS, "held": ("head", "ring")}
        for eye, joint in self.pin_joints(point).items():
            spacer = ThrustWasher("bronze", row.bore, thrust.outer, self._spacer(point, eye), turned=True)
            washers = (spacer, thrust) if forward else (thrust, spacer)
            details = {**held, "washers": washers, **_running(row, PLAY)}
            sketch.pin(joint, eye, names[0], point, **details)

    def _spacer(self, point: str, eye: str) -> float:
        names = self.on_pin(point)
        neighbour = names[names.index(eye) - 1]
        behind, ahead = sorted((self.spans[neighbour], self.spans[eye]))
        between = 0 if neighbour == names[0] else washer(self.sections.pins[point].bore).width
        return round(ahead[0] - behind[1] - PLAY - between, 6)

    def _slide(self, sketch: Sketch, name: str) -> None:
        """A guide's lips hold its block in its layer. A slot is open, and leaves that to the block's pin."""
        slider = self.scheme.sliders[name]
        length, width = self.sections.block(name)
        guide = slider.on or f"{name}_guide"
        details: dict[str, object] = {"size": width, "width": length, "fits": SLIDE_FITS, "oil": "drop"}
        if slider.on:
            details |= {"floating": True}
        else:
            sketch.link(guide, material=self.guide_material(name))
            sketch.fixed(f"{guide} screws", self.mount(slider.point), guide, slider.point, held=("screws",))
            details |= {"held": ("gib",), "end_play": 2 * PLAY}
        sketch.slide(
            slide_joint(name), guide, name, slider.point, slider.direction, layer=slider.on or name, **details
        )

    @cached_property
    def masses(self) -> dict[str, Mass]:
        return {body: self._mass(body) for body in self.scheme.bodies}

    @property
    def mass(self) -> float:
        """Of all that moves but the main shaft, in grams."""
        return float(sum(each.grams for each in self.masses.values()))

    def _mass(self, body: str) -> Mass:
        """With what it carries, and with its pins, bushes and spacers."""
        scheme = self.scheme
        material = self.material(body)
        z = (0.0, self.sections.thickness(body))
        total = self._plate_mass(body)
        back = self.spans[body][0]
        if body == scheme.drive:
            total -= disc(material, self.sections.shaft.bore, z, scheme.points[scheme.centre])
        for block in scheme.slots(body):
            total -= slab(material, self.sections.guide_corners(block), z)
        for point in scheme.bodies[body]:
            if body not in scheme.pins.get(point, ()):
                continue
            row = self.sections.pins[point]
            names = self.on_pin(point)
            at = scheme.points[point]
            if body == names[0] and point in self.sections.eccentrics:
                shoulder, _, end = self.sheave(point)
                span = (shoulder - back, end - back)
                bore = self.sections.shaft.bore + SHEAVE_RELIEF
                total += disc(material, row.bore, span, at)
                total -= disc(material, bore, span, scheme.points[scheme.centre])
            elif body == names[0]:
                levels = [level - back for name in names for level in self.spans[name]]
                total += disc("bearing_steel", row.bore, (min(levels) - 2, max(levels) + 2), at)
                total -= disc(material, row.bore, z, at)
            else:
                length = self._spacer(point, body) + washer(row.bore).width
                way = (z[1], z[1] + length) if self.points_back(point) else (-length, 0.0)
                total += disc("bronze", thrust_washer(row.bore).outer, way, at)
                total -= disc("bronze", row.bore, way, at)
                lining = getattr(row, "material", "bearing_steel")
                width = (0, row.width)
                total += disc(lining, row.outer, width, at) - disc(lining, row.bore, width, at)
                total -= disc(material, row.outer, z, at)
        if carried := scheme.masses.get(body):
            points = [carried.point] if carried.point else scheme.bodies[body]
            total += lump(carried.grams, complex(np.mean([scheme.points[each] for each in points])), z[1] / 2)
        return total

    def _plate_mass(self, body: str) -> Mass:
        """Of a link or slider before its holes are bored."""
        scheme = self.scheme
        material = self.material(body)
        z = (0.0, self.sections.thickness(body))
        if slider := scheme.sliders.get(body):
            length, width = self.sections.block(body)
            at = scheme.points[slider.point]
            half = unit(slider.direction) * length / 2
            return bar(material, at - half, at + half, width, z)
        relief = (z[1] - self.sections.web(body)) / 2
        total = self._outline_mass(body, (relief, z[1] - relief))
        for point, diameter in self.sections.bosses(body) if relief else ():
            for side in ((0, relief), (z[1] - relief, z[1])):
                total += disc(material, diameter, side, scheme.points[point])
        return total

    def _outline_mass(self, link: str, z: Span) -> Mass:
        material = self.material(link)
        eyes = self.sections.eyes[link]
        centres = np.array([self.scheme.points[point] for point, _ in eyes])
        radii = np.array([diameter / 2 for _, diameter in eyes])
        if shank := self.sections.shank(link):
            way = (centres[1] - centres[0]) / abs(centres[1] - centres[0])
            start, end = centres + _INTO_EYE * radii * np.array([way, -way])
            first, second = (
                disc(material, 2 * radius, z, at) for radius, at in zip(radii, centres, strict=True)
            )
            return bar(material, start, end, shank, z) + first + second
        return belt(material, self.sections.outline(link), z)


def _end(bore: float) -> float:
    """What a pin needs beyond its last eye, for a washer, the end play, a ring and a chamfer."""
    return washer(bore).width + PLAY + ring(bore).groove_width + ring(bore).margin + _CHAMFER


def _running(row: Bearing, end_play: float) -> dict[str, object]:
    """Nothing loads a planar linkage along its pins, so the washers only keep the links in their layers."""
    if isinstance(row, NeedleBearing):
        oil = "grease"
    elif row.needs_oil:
        oil = "drop"
    else:
        oil = "self-lubricating"
    return {"bearing": row, "end_play": end_play, "oil": oil, "floating": True}
