"""How the sheet of a sector holds its faces: from a flat seat A, a curved face B and a radial end C."""

import math
from collections.abc import Iterable

from geomgen.kinematics.motion import Vector
from geomgen.mechanisms.knitting_cam.wrap import Wrap
from geomgen.solids.dimensions import Angle, Datum, Dimension, Feature, Frame, Radius

RADIUS_TOLERANCE = 0.01  # ± mm, on the radii that add up to cam_clearance
STATION_TOLERANCE = 0.05  # ± mm round the cylinder, on the ends and the holes that place the cams
NOTE = "Heights are from A. Angles are from C, about the axis of B. Holes in the curved faces are radial."


def _times(way: float, direction: Vector) -> Vector:
    return way * direction[0], way * direction[1], way * direction[2]


def curved_face(wrap: Wrap, point: complex, depth: float, looks_out: bool) -> Feature:
    return Feature(wrap.at(point, depth), _times(1 if looks_out else -1, wrap.outward(point)))


def end_face(wrap: Wrap, point: complex, depth: float, is_first: bool) -> Feature:
    """The first end is the one that the butts reach first."""
    return Feature(wrap.at(point, depth), _times(-wrap.hand if is_first else wrap.hand, wrap.sideways(point)))


def datums(seat: Feature, curved: Feature, end: Feature) -> list[Datum]:
    return [Datum(letter, feature) for letter, feature in zip("ABC", (seat, curved, end), strict=True)]


def true_faces(datum: Feature, *others: Feature) -> list[Frame]:
    """The form of the curved datum, and the other curved faces from it."""
    zone = 2 * RADIUS_TOLERANCE
    return [Frame("profile", zone, datum), *(Frame("profile", zone, each, ("B",)) for each in others)]


def radius(face: Feature, symbol: str = "") -> Radius:
    x, y, z = face.point
    return Radius(math.hypot(x, y), (0, 0, z), face.point, symbol=symbol, tolerance=RADIUS_TOLERANCE)


def stations(
    wrap: Wrap,
    end: float,
    places: Iterable[complex],
    depth: float,
    tolerance: float = STATION_TOLERANCE,
    symbol: str = "",
) -> list[Dimension]:
    """The angles from the end at s = `end` to other ends and to radial holes, drawn at a `depth`."""
    degrees = max(round(math.degrees(tolerance / (wrap.radius + depth)), 2), 0.02)
    found: list[Dimension] = []
    for place in places:
        start = complex(end, place.imag)
        vertex = 0.0, 0.0, wrap.at(place)[2]
        angle = abs(wrap.turn(place) - wrap.turn(start))
        found.append(Angle(angle, vertex, wrap.at(start, depth), wrap.at(place, depth), symbol, degrees))
    return found
