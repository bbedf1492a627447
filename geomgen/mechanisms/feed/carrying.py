"""The upper half of a magnetic feed in motion: a mechanism of its own, hung from the machine's head."""

from functools import partial

import cadquery as cq
import numpy as np

from geomgen.joints import Link, Motion, Skeleton, Slide, Stop, solve
from geomgen.joints.laws import sampled
from geomgen.kinematics.jet import Array
from geomgen.kinematics.motion import Floats, Law
from geomgen.mechanisms.feed.inputs import FeedInputs
from geomgen.mechanisms.feed.linkage import FeedPose
from geomgen.mechanisms.feed.magnet import HEADROOM, Magnet, release
from geomgen.mechanisms.feed.parts import presser
from geomgen.mechanisms.feed.results import FeedSizing
from geomgen.mechanisms.feed.settings import on_element
from geomgen.mechanisms.feed.stock import SCREW
from geomgen.solids.assembly import Drive
from geomgen.solids.hardware import longest_screw
from geomgen.solids.layout import Layout
from geomgen.solids.placing import along
from geomgen.solids.springs import compression_spring
from geomgen.standards.fits import RUNNING_CLEARANCE

_FINE_ANGLES = np.arange(0, 360, 0.1)


def _is_held(sizing: FeedSizing, angles: Floats) -> Array:
    """From B to C."""
    engages, releases = sizing.motion.engage_angle, sizing.motion.release_angle
    return (angles - engages) % 360 <= (releases - engages) % 360


def _carrier_laws(inputs: FeedInputs, sizing: FeedSizing, magnet: Magnet) -> tuple[Law, Law]:
    """The carrier goes with the element from B to C, then its spring brings it home. The face lifts it."""
    stroke, start = sizing.motion.stroke, sizing.motion.start_angle
    held = stroke.releases - stroke.engages
    taken = stroke.x.at(stroke.engages)
    way = 1 if stroke.x.at(stroke.releases) >= taken else -1

    def shifted(angles: Floats, posed: FeedPose) -> Floats:
        since = (angles + start - stroke.engages) % 360
        coasting = way * magnet.coasting(*release(stroke), since - held)
        return np.where(since <= held, posed.middle.value.real - taken, coasting)

    def rise(angles: Floats) -> Floats:
        posed = sizing.motion.at(angles)
        middle = posed.middle.value
        slope = posed.face.value.imag / posed.face.value.real
        under = middle.imag - posed.depth + slope * (magnet.magnet_x + shifted(angles, posed) - middle.real)
        return np.maximum(under + np.abs(slope) * magnet.magnet_length / 2 - inputs.magnet_height, 0)

    return lambda angles: shifted(angles, sizing.motion.at(angles)), rise


def carrier_motion(inputs: FeedInputs, sizing: FeedSizing, magnet: Magnet) -> Motion:
    shift, rise = _carrier_laws(inputs, sizing, magnet)
    x, z = (float(law(np.zeros(1))[0]) for law in (shift, rise))
    sole, place = np.eye(4), np.eye(4)
    sole[:3, 3] = magnet.magnet_x, 0, inputs.fabric_thickness
    place[:3, 3] = sole[:3, 3] + (x, 0, inputs.magnet_height + z)
    links = [
        Link("presser_guide", frame=sole),
        Link("run", virtual=True),
        Link("magnet_carrier", frame=place),
    ]
    origin = tuple(place[:3, 3])
    ledge = tuple(place[:3, 3] + (0, magnet.carrier.deck_width / 2 - 0.5, magnet.carrier.deck_height))

    def resting(angles: Floats) -> Array:
        return ~_is_held(sizing, angles)

    joints = [
        Slide("magnet_x", "presser_guide", "run", origin, (1, 0, 0), law=sampled(shift, "mm")),
        Slide("magnet_z", "run", "magnet_carrier", origin, (0, 0, 1), law=sampled(rise, "mm")),
        Stop("carrier_rails", "presser_guide", "magnet_carrier", ledge, held=("cover",), engaged=resting),
    ]
    return solve(Skeleton(links, joints, ["presser_guide"]))


def clamp(sizing: FeedSizing, magnet: Magnet) -> Stop:
    """The element carries the magnet through the fabric. So the two never touch, and get no contact."""
    stroke = sizing.motion.stroke
    under_magnet = on_element(sizing, magnet.magnet_x - stroke.x.at(stroke.engages))
    return Stop(
        "clamp", "magnet", "feed_element", under_magnet, (0, 0, -1), engaged=partial(_is_held, sizing)
    )


def add_presser(
    layout: Layout, inputs: FeedInputs, sizing: FeedSizing, magnet: Magnet, motion: Motion
) -> list[Drive]:
    sizes = presser.Presser(inputs, magnet, sizing.element.needle_x - magnet.magnet_x)
    guide, carrier = layout.link(presser.presser_guide(sizes)), layout.link(presser.magnet_carrier(sizes))
    sole = layout.frame(guide)
    cap = sole * cq.Location((sum(sizes.pocket) / 2, 0, sizes.top))
    shank = layout.fix(presser.presser_shank(sizes), cap, guide, "screws")
    heads = [cap * cq.Location((0, side * presser.SCREW_SIDE, sizes.cap)) for side in (-1, 1)]
    part = longest_screw(SCREW.name, sizes.cap + sizes.top - sizes.roof - HEADROOM / 2)
    layout.fasten("presser_screw", part, heads, [guide, shank])
    layout.fix(presser.magnet_block(sizes), layout.frame(carrier), carrier, "bond")

    travel = _carrier_laws(inputs, sizing, magnet)[0](_FINE_ANGLES)
    first = sizes.pocket[0] + travel.max() + RUNNING_CLEARANCE / 2
    last = sizes.pocket[1] + travel.min() - RUNNING_CLEARANCE / 2
    spring = compression_spring("return_spring", magnet.spring, last - first, magnet.carrier.spring_length)
    name = layout.fix(spring, sole * along((first, 0, sizes.spring_axis), (1, 0, 0)), [guide, shank], "cover")
    for end, x, way in zip(("near", "far"), sizes.pocket, (-1, 1), strict=True):
        post = layout.frame(carrier) * cq.Location((x, 0, sizes.spring_axis - inputs.magnet_height))
        layout.join(Stop(f"{end}_post", name, carrier, post.toTuple()[0], (way, 0, 0)))
    return [Drive(joint, "mm", motion.law(joint)) for joint in ("magnet_x", "magnet_z")]
