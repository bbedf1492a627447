"""M4's cam, with a groove in each face."""

import math
from dataclasses import replace

import cadquery as cq
import numpy as np

from geomgen.kinematics.plane import xy
from geomgen.mechanisms.feed.cams import Groove, rim
from geomgen.mechanisms.feed.dimensions import Linkage
from geomgen.mechanisms.feed.layers import groove_depth
from geomgen.mechanisms.feed.lift_law import lift_law
from geomgen.mechanisms.feed.parts import arcs
from geomgen.mechanisms.feed.parts.drive import on_a_flat
from geomgen.mechanisms.feed.stock import HUB_LENGTH, SPIGOT, Sections
from geomgen.solids.assembly import Part
from geomgen.solids.colours import YELLOW
from geomgen.solids.dimensions import Datum, Diameter, Dimension, Feature, Frame, Length
from geomgen.solids.drafting import Listing, Section, lift_table
from geomgen.solids.outlines import circle
from geomgen.solids.placing import Fitted
from geomgen.solids.plates import bore
from geomgen.solids.shapes import face, machined, prism, reworked, tube
from geomgen.standards.fits import RUNNING_CLEARANCE, modelled

_TABLE_STEP = 10
_PROFILE = 0.02  # the zone of each wall, which just leaves the roller its room
_FACE_TOLERANCE = 0.05
_FLAT = 0.02
ARC_TOLERANCE = 0.001  # between a groove's arcs and its law


def _groove(groove: Groove, half: float) -> cq.Face:
    """The roller runs clockwise, so outward is to its left."""
    bows = arcs.fitted(groove.centre, -1j * groove.outward, ARC_TOLERANCE)
    return face(arcs.parallel(bows, half), [arcs.parallel(bows, -half)])


def _radii(name: str, groove: Groove) -> Listing:
    angles, path = np.arange(0, 360, _TABLE_STEP), -groove.centre  # the set screw faces −X
    radii = np.interp(angles, np.angle(path, deg=True), np.abs(path), period=360)
    title = f"{name} groove: roller's centre, counter-clockwise from the set screw, seen from the hub"
    return lift_table(title, angles.tolist(), radii.tolist(), of="Radius")


def _walls(groove: Groove, half: float, level: float) -> list[Frame]:
    """The profile of both walls, from the bore."""
    centre, outward = complex(groove.centre[0]), complex(groove.outward[0])
    walls = (
        Feature((*xy(centre + side * half * outward), level), (*xy(-side * outward), 0.0)) for side in (1, -1)
    )
    return [Frame("profile", _PROFILE, wall, ("A",)) for wall in walls]


def feed_cam(
    linkage: Linkage, grooves: tuple[Groove, Groove], sections: Sections, width: float, spigot: float
) -> Fitted:
    """A disc with the advance groove in its back, and the lift groove in its front, by the hub."""
    advance = linkage.advance
    lift = linkage.lift
    shaft = sections.main_shaft
    hub = sections.hub
    half = advance.roller.outer / 2 + RUNNING_CLEARANCE
    depth = groove_depth(advance.roller)
    diameter, centre = rim(grooves, advance.roller.outer, depth / width)
    law = lift_law(lift.working_share, lift.lift_eccentricity, lift.level_share)
    advancing = 360 * (advance.cam_share or 0.0)
    data = [
        ("Law", f"advance: modified trapezoid; lift: constant jerk. As arcs within {ARC_TOLERANCE:g} mm"),
        ("Groove width", f"{2 * half:g} mm, for a roller of Ø{advance.roller.outer:g}"),
        ("Mean radius", f"{advance.cam_radius:g} mm"),
        ("Advance stroke (back)", f"{2 * advance.advance_eccentricity:.3f} mm in {advancing:.1f}°"),
        ("Lift stroke (hub side)", f"{2 * lift.lift_eccentricity:.3f} mm in {math.degrees(law.ramp):.1f}°"),
        ("Dwell of the lift", f"{math.degrees(2 * law.start):.1f}°"),
    ]
    edge = centre + diameter / 2 - 1
    land = (shaft + hub) / 4
    floors = [complex(groove.centre[0]) for groove in grooves]
    dimensions: list[Dimension] = [
        Diameter(shaft, (0, 0, width / 2), fit="H7"),
        Diameter(diameter, (*xy(centre), width / 2)),
        Length(width, (*xy(edge), 0), (*xy(edge), width), "z", tolerance=_FACE_TOLERANCE),
        Length(depth, (*xy(edge), 0), (*xy(floors[0]), depth), "z"),
        Length(depth, (*xy(edge), width), (*xy(floors[1]), width - depth), "z"),
        Length(spigot, (*xy(edge), 0), ((shaft + SPIGOT) / 2, 0, -spigot), "z", tolerance=_FACE_TOLERANCE),
        Length(HUB_LENGTH, (*xy(edge), width), (land, 0, width + HUB_LENGTH), "z"),
    ]
    blank = face(circle(diameter, xy(centre)), [bore(shaft).outline])
    front, back = Feature((*xy(edge), width)), Feature((*xy(edge), 0), (0, 0, -1))
    spans = (0, depth), (width - depth, width)
    disc = Part(
        "feed_cam",
        machined(
            "feed_cam",
            prism(blank, (0, width)),
            tube(hub, modelled(shaft), (width, width + HUB_LENGTH)),
            tube(shaft + 2 * SPIGOT, modelled(shaft), (-spigot, 0)),
        ),
        "case_hardening_steel",
        YELLOW,
        finish="Case-harden to 58–62 HRC, grind the grooves",
        blank=blank,
        dimensions=dimensions,
        data=data,
        datums=[Datum("A", Feature((0, 0, width / 2), diameter=shaft)), Datum("B", front)],
        frames=[
            *(
                frame
                for groove, z in zip(grooves, spans, strict=True)
                for frame in _walls(groove, half, sum(z) / 2)
            ),
            Frame("flatness", _FLAT, front),
            Frame("parallelism", _FLAT, back, ("B",)),
        ],
        views=[Section((0, 0, width / 2), "y")],
        tables=[_radii(name, groove) for name, groove in zip(("Advance", "Lift"), grooves, strict=True)],
        notes=(
            "Cut both grooves from the STEP file: their angle to each other sets the timing.",
            "The rim is off centre, to balance the grooves.",
        ),
    )
    cam = on_a_flat(disc, shaft, hub, (width, width + HUB_LENGTH))
    cuts = [prism(_groove(groove, half), z) for groove, z in zip(grooves, spans, strict=True)]
    solid = reworked(disc.name, cam.part.solid, cut=cuts, input="cam_radius")
    return replace(cam, part=replace(cam.part, solid=solid))
