"""The [linkage] table of a design file: reading it, and writing it again."""

import re
from collections.abc import Collection, Mapping
from itertools import combinations
from typing import Any

from geomgen.design.inputs import Declaration, known_keys, shown, suggestion, tidy
from geomgen.design.reading import table
from geomgen.design.text import toml_text
from geomgen.errors import DesignError
from geomgen.kinematics.plane import heading, xy
from geomgen.mechanisms.linkage.scheme import Carried, PointLoad, Scheme, Slider, move

MOST_LINKS = 30
MOST_POINTS = 100
COORDINATE = Declaration(0.0, "", "mm", -2000, 2000)

_ANGLE = Declaration(0.0, "", "°", -360, 360)
_FORCE = Declaration(0.0, "", "N", -100_000, 100_000)
_MASS = Declaration(0.0, "", "g", 0, 100_000)
_KEYS = ("points", "frame", "drive", "trace", "links", "sliders", "loads", "masses")
_ONE_PLACE = 0.001  # mm
_NAME = re.compile(r"[^\W\d_][\w-]{0,29}")
# The names of the parts that are added, and those that Windows does not allow for a file.
_TAKEN = re.compile(
    r"frame|bridge|housing|main_(shaft|bearing).*|rear_bearing.*|pillars?(_\d.*)?|con|prn|aux|nul|(com|lpt)\d"
    r"|(pin|ring|screw|nut|spacer|bush|wrapped_bush|thrust_washer|needles)_(\d|m\d|hk\d).*"
)


def read_scheme(given: object, moved: Mapping[str, object] | None = None) -> Scheme:
    """`moved` has coordinates, such as `C.x`, that take the place of the table's own."""
    entries = known_keys(table(given, "[linkage]"), _KEYS, "[linkage] key")
    if missing := [key for key in ("points", "frame", "drive", "links") if key not in entries]:
        raise DesignError(f"[linkage] needs {missing[0]}. For an example, run: geomgen new linkage")
    points = {
        name: _pair(value, name, COORDINATE, moved or {})
        for name, value in _named(entries, "points", MOST_POINTS).items()
    }
    links = {
        name: _points(value, f"The link {name}", points)
        for name, value in _named(entries, "links", MOST_LINKS).items()
    }
    sliders = {
        name: _slider(name, value, points, links)
        for name, value in _named(entries, "sliders", MOST_LINKS).items()
    }
    bodies = links | {name: (slider.point,) for name, slider in sliders.items()}
    scheme = Scheme(
        points,
        _points(entries["frame"], "The frame", points),
        _known(entries["drive"], links, "The drive", "link"),
        _points(entries.get("trace", []), "The trace", points),
        links,
        sliders,
        {
            _known(point, points, "A load", "point"): _load(point, value)
            for point, value in _named(entries, "loads", MOST_POINTS).items()
        },
        {
            (body := _known(name, bodies, "A mass", "link or slider")): _mass(body, value, bodies[body])
            for name, value in _named(entries, "masses", MOST_POINTS).items()
        },
    )
    _check_links(scheme)
    _check_names(scheme)
    _check_points(scheme)
    return scheme


def _named(entries: Mapping[str, Any], key: str, most: int) -> dict[str, Any]:
    named = table(entries.get(key, {}), f"[linkage] {key}")
    if len(named) > most:
        raise DesignError(f"The linkage has {len(named)} {key}, over the limit of {most}.")
    for name in named:
        if not (isinstance(name, str) and _NAME.fullmatch(name)):
            raise DesignError(
                f"{shown(name)} cannot be a name in [linkage] {key}. Start with a letter, and use up to 30 "
                "letters, digits, hyphens and underscores."
            )
    _require_distinct(named)
    return named


def _require_distinct(names: Collection[str]) -> None:
    for first, second in combinations(names, 2):
        if tidy(first) == tidy(second):
            raise DesignError(f"The names {first!r} and {second!r} count as the same. Change one.")


def _known(given: object, names: Collection[str], who: str, what: str) -> str:
    for name in names:
        if isinstance(given, str) and tidy(name) == tidy(given):
            return name
    raise DesignError(f"{who} names an unknown {what}, {shown(given)}. {suggestion(str(given), names)}")


def _points(given: object, who: str, points: Collection[str]) -> tuple[str, ...]:
    listed = [given] if isinstance(given, str) else given
    if not isinstance(listed, list | tuple) or len(listed) > MOST_POINTS:
        raise DesignError(f'{who} needs a list of points, such as ["A", "B"], not {shown(given)}.')
    names = tuple(_known(each, points, who, "point") for each in listed)
    if twice := [name for name in names if names.count(name) > 1]:
        raise DesignError(f"{who} names the point {twice[0]} twice.")
    return names


def _pair(given: object, name: str, declared: Declaration, moved: Mapping[str, object]) -> complex:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise DesignError(f"{name} = {shown(given)}: give two numbers in {declared.unit}, such as [12, 0].")
    x, y = (
        declared.read_number(f"{name}.{axis}", moved.get(tidy(f"{name}.{axis}"), value))
        for axis, value in zip("xy", given, strict=True)
    )
    return complex(x, y)


def _slider(name: str, given: object, points: Mapping[str, complex], links: Collection[str]) -> Slider:
    who = f"The slider {name}"
    entry = known_keys(table(given, who), ("point", "direction", "toward", "on"), "key of a slider")
    if "point" not in entry or ("direction" in entry) == ("toward" in entry):
        raise DesignError(
            f'{who} needs its point, and either a direction or a point that it runs toward: {{ point = "E", '
            'direction = 90 } or { point = "E", toward = "A" }.'
        )
    point = _known(entry["point"], points, who, "point")
    host = entry.get("on", "frame")
    on = None if isinstance(host, str) and tidy(host) == "frame" else _known(host, links, who, "link")
    if "direction" in entry:
        return Slider(point, _ANGLE.read_number(f"The direction of {name}", entry["direction"]), on)
    if (toward := _known(entry["toward"], points, who, "point")) == point:
        raise DesignError(f"{who} cannot run toward its own point, {point}. Name another.")
    return Slider(point, heading(points[toward] - points[point]), on, toward)


def _load(point: str, given: object) -> PointLoad:
    keys = ("force", "from", "to")
    entry = known_keys(given, keys, "key of a load") if isinstance(given, dict) else {"force": given}
    start, end = (
        _ANGLE.read_number(f"The load on {point}: {key}", entry.get(key, default))
        for key, default in (("from", 0), ("to", 360))
    )
    if start == end:
        raise DesignError(f"The load on {point} starts and ends at {start:g}°, so it never acts.")
    return PointLoad(_pair(entry.get("force"), f"The force on {point}", _FORCE, {}), (start, end))


def _mass(body: str, given: object, points: Collection[str]) -> Carried:
    keys = ("mass", "point")
    entry = known_keys(given, keys, "key of a mass") if isinstance(given, dict) else {"mass": given}
    grams = _MASS.read_number(f"The mass on {body}", entry.get("mass"))
    if "point" not in entry:
        return Carried(grams)
    return Carried(grams, _known(entry["point"], points, f"The mass on {body}", f"point of {body}"))


def _check_names(scheme: Scheme) -> None:
    _require_distinct([*scheme.links, *scheme.sliders])
    added = [f"pin_{point}" for point in scheme.pins] + [f"{name}_guide" for name in scheme.sliders]
    added += [f"eccentric_{point}" for point in scheme.links[scheme.drive]] + [f"{scheme.drive}_ring"]
    for name in scheme.bodies:
        if _TAKEN.fullmatch(tidy(name)) or any(f"{tidy(name)}_".startswith(f"{tidy(one)}_") for one in added):
            raise DesignError(f"The name {name!r} is kept for another part or file. Rename that link.")


def _check_links(scheme: Scheme) -> None:
    for name, points in scheme.links.items():
        if len(points) < (1 if scheme.slots(name) else 2):
            raise DesignError(f"The link {name} needs two points or more, or one and a slider that is on it.")
    rigid = [*scheme.links.items(), ("the frame", scheme.frame)]
    for (first, own), (second, other) in combinations(rigid, 2):
        if len(shared := [point for point in own if point in other]) > 1:
            raise DesignError(
                f"Too few freedoms: {first} and {second} share {' and '.join(shared)}, so they cannot turn "
                "on each other. Make them one link, or take a point from one."
            )
    if not set(scheme.links[scheme.drive]) & set(scheme.frame):
        raise DesignError(f"The drive, {scheme.drive}, has no point on the frame to turn about.")
    for name, slider in scheme.sliders.items():
        if slider.point in (scheme.links[slider.on] if slider.on else scheme.frame):
            raise DesignError(
                f"Too few freedoms: the slider {name} is pinned at {slider.point} to "
                f"{slider.on or 'the frame'}, on which it is to slide."
            )
    for (first, one), (second, another) in combinations(scheme.sliders.items(), 2):
        if (one.point, one.on) == (another.point, another.on):
            raise DesignError(f"Too few freedoms: the sliders {first} and {second} share {one.point}.")


def _check_points(scheme: Scheme) -> None:
    for (first, here), (second, there) in combinations(scheme.points.items(), 2):
        if abs(here - there) < _ONE_PLACE:
            place = f"[{here.real:g}, {here.imag:g}]"
            raise move(second, f"{first} and {second} are both at {place}. To pin links, give them one name.")
    for point in (*scheme.trace, *scheme.loads):
        if not scheme.at(point):
            raise DesignError(f"The point {point} is traced or loaded, but no link or slider has it.")


def scheme_table(scheme: Scheme) -> dict[str, Any]:
    """The plain table that `read_scheme` reads."""
    return {
        "points": {name: list(xy(place)) for name, place in scheme.points.items()},
        "frame": list(scheme.frame),
        "drive": scheme.drive,
        "trace": list(scheme.trace),
        "links": {name: list(points) for name, points in scheme.links.items()},
        "sliders": {name: _slider_table(slider) for name, slider in scheme.sliders.items()},
        "loads": {
            point: {"force": list(xy(load.force)), "from": load.during[0], "to": load.during[1]}
            for point, load in scheme.loads.items()
        },
        "masses": {
            name: {"mass": mass.grams} | ({"point": mass.point} if mass.point else {})
            for name, mass in scheme.masses.items()
        },
    }


def _slider_table(slider: Slider) -> dict[str, Any]:
    way = {"toward": slider.toward} if slider.toward else {"direction": slider.direction}
    return {"point": slider.point, **way, **({"on": slider.on} if slider.on else {})}


_REMARKS = {
    "frame": "the points that stand still",
    "drive": "turns about its point on the frame",
    "trace": "the points whose paths are wanted",
    "points": "x and y in mm, at shaft angle 0",
    "links": "links that share a point are pinned there",
    "sliders": 'on the frame, or in a link: block = { point = "B", toward = "D", on = "lever" }',
    "loads": "N, between shaft angles: P = { force = [0, -5], from = 90, to = 180 }",
    "masses": 'g, besides the links\' own: coupler = { mass = 5, point = "P" }',
}


def scheme_lines(scheme: Scheme) -> list[str]:
    entries = scheme_table(scheme)
    lines = ["[linkage]"]
    for key, remark in _REMARKS.items():
        if isinstance(entries[key], dict):
            lines += ["", f"[linkage.{key}]  # {remark}"]
            for name, value in entries[key].items():
                lines.append(f"{name if name.isascii() else toml_text(name)} = {_inline(value)}")
        else:
            lines.append(f"{key} = {_inline(entries[key])}  # {remark}")
    return [*lines, ""]


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return toml_text(value) if isinstance(value, str) else repr(value).removesuffix(".0")
