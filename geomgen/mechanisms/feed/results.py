"""What the sizing finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geomgen.mechanisms.feed.bosses import Boss
from geomgen.mechanisms.feed.dimensions import Linkage
from geomgen.mechanisms.feed.element import Element
from geomgen.mechanisms.feed.guides import Guides
from geomgen.mechanisms.feed.linkage import FeedPose, pose
from geomgen.mechanisms.feed.magnet import Magnet
from geomgen.mechanisms.feed.stock import Sections
from geomgen.mechanisms.feed.stroke import Criteria, RegulatorSweep, Stroke
from geomgen.ratings import TOP_SPEED, Rating
from geomgen.results import result, section


@dataclass(frozen=True, eq=False, kw_only=True)
class FeedMotion:
    """A solved linkage and what its element does. Shaft angles count from the element's rearmost point."""

    stitch_length: float = result(
        "mm",
        "Travel of the element's middle while it holds the fabric.",
        "T",
        "A to D; magnet: B to C",
    )
    reverse: bool = result("", "Whether it feeds toward −X.")
    lift: float = result("mm", "Greatest height of the element's middle over the plate.", "h", "max z")
    working_share: float = result("", "Share of the turn spent above the plate.", "k", "(φD − φA) / 360°")
    criteria: Criteria = section()
    rise_angle: float = result("°", "Shaft angle at which the face rises through the plate.", "A", "z = 0")
    engage_angle: float = result("°", "Shaft angle at which the magnet takes hold.", "B", "z = hm")
    release_angle: float = result("°", "Shaft angle at which it lets go.", "C", "z = hm")
    sink_angle: float = result("°", "Shaft angle at which the face sinks through the plate.", "D", "z = 0")
    start_angle: float = result("°", "Direction of crank 1-2 from +X at shaft angle 0.", "φ0")
    longest_forward: float = result("mm", "Longest stitch that the regulator gives toward +X.")
    longest_reverse: float = result("mm", "Longest stitch that it gives toward −X.")
    transmission_angle: float = result("°", "Least angle between two hinged links, at any setting.")
    pressure_angle: float | None = result("°", "M4: greatest pressure angle in the cam's grooves.")
    dimensions: Linkage = section()  # as results show them
    linkage: Linkage
    sweep: RegulatorSweep

    @property
    def stroke(self) -> Stroke:
        return self.sweep.chosen

    def at(self, shaft_angles: ArrayLike) -> FeedPose:
        return pose(self.linkage, np.asarray(shaft_angles) + self.start_angle)


@dataclass(frozen=True, eq=False, kw_only=True)
class FeedSizing:
    motion: FeedMotion = section()
    element: Element = section()
    magnet: Magnet | None = section()
    link_thickness: float = result(
        "mm", "Of every rod, link and rocker.", "", "the least that meets the ratings"
    )
    main_shaft_diameter: float = result("mm", "Of the main shaft.", "", "the least that meets the ratings")
    top_speed_rpm: float = result(*TOP_SPEED)
    ratings: tuple[Rating, ...]
    notes: Sequence[str]
    guides: Guides
    sections: Sections
    bosses: Mapping[str, Boss]  # by shaft
