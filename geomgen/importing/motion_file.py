"""A motion file as it is written. Its names are looked up later, once the STEP file has been read."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar, cast, get_args

import numpy as np

from geomgen.design.contacts import (
    DeclaredAllowance,
    DeclaredContact,
    DeclaredTolerance,
    read_allowance,
    read_contact,
    read_tolerance,
)
from geomgen.design.inputs import Declaration, known_keys, shown
from geomgen.design.reading import beside, check_format, number, table, tables, vector
from geomgen.design.text import read_toml
from geomgen.errors import GeomgenError
from geomgen.importing.law_table import MOST_BYTES, MOST_ROWS, read_law
from geomgen.importing.request import read_names, read_travel
from geomgen.kinematics.motion import Floats, Tabulated, Vector

MOST_TURNS = 1000

JointKind = Literal["pin", "slide", "ball", "fixed", "gear", "follower"]

_KEYS = ("format", "path_error", "unwrap", "ground", "motion", "joint", "contact", "allow", "tolerance")
_JOINT_KIND = Declaration("pin", "", choices=get_args(JointKind))
_JOINT_KEYS = {
    "pin": ("origin", "axis", "drive"),
    "slide": ("origin", "axis", "drive"),
    "ball": ("origin",),
    "fixed": (),
    "gear": ("ratio",),
    "follower": ("origin", "normal"),
}
_PATH_ERROR = Declaration(0.0, "", "mm", 0, 10)
_FLAG = Declaration(False, "")
_NEARLY_A_TURN = 330  # degrees

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class DeclaredMotion:
    part: str
    kind: Literal["turn", "slide"]
    origin: Vector | None  # of a turn
    axis: Vector  # as typed: not of unit length
    law: Tabulated
    table: Path | None
    notes: Sequence[str]  # on rows of the table that were left out


@dataclass(frozen=True)
class DeclaredJoint:
    parts: tuple[str, str]
    kind: JointKind
    origin: Vector | None
    axis: Vector | None
    normal: Vector | None  # of a follower's slot
    ratio: float | None  # of a gear
    drive: tuple[float, float] | None


@dataclass(frozen=True)
class MotionFile:
    path: Path
    path_error: float
    ground: Sequence[str]
    motions: Sequence[DeclaredMotion]
    joints: Sequence[DeclaredJoint]
    contacts: Sequence[DeclaredContact]
    allowances: Sequence[DeclaredAllowance]
    tolerances: Sequence[DeclaredTolerance]

    @property
    def files(self) -> list[Path]:
        """Itself and its tables."""
        return [self.path, *(motion.table for motion in self.motions if motion.table)]


@contextmanager
def located(path: Path, key: str = "", index: int = 0) -> Iterator[None]:
    """Say in an error which entry of the motion file caused it."""
    try:
        yield
    except GeomgenError as error:
        where = f", [[{key}]] {index}" if key else ""
        raise GeomgenError(f"In the motion file {path}{where}: {error}") from None


def read_motion_file(path: Path) -> MotionFile:
    given = read_toml(path, "motion file", MOST_BYTES)
    with located(path):
        document = known_keys(given, _KEYS, "key")
        check_format(document, path)
        path_error = _PATH_ERROR.read_number("path_error", document.get("path_error", 0))
        unwrap = _unwrap(document, None)
        entries = {key: tables(document, key) for key in ("motion", "joint", "contact", "allow", "tolerance")}
        ground = read_names(document.get("ground", []), "ground")
        if not (ground or any(entries.values())):
            raise GeomgenError("It has no [[motion]], [[joint]], [[contact]], [[allow]] or [[tolerance]].")

    def each(key: str, read: Callable[[dict[str, Any]], Entry]) -> list[Entry]:
        found = []
        for index, entry in enumerate(entries[key], 1):
            with located(path, key, index):
                found.append(read(entry))
        return found

    motions = each("motion", lambda entry: _motion(entry, path.parent, unwrap))
    joints = each("joint", _joint)
    with located(path):
        if len(drives := [str(index) for index, joint in enumerate(joints, 1) if joint.drive]) > 1:
            raise GeomgenError(
                f"The joints {' and '.join(drives)} each have a `drive`. Keep one, and move the others with "
                "a gear joint or a [[motion]]."
            )
    contacts, allowances = each("contact", read_contact), each("allow", read_allowance)
    return MotionFile(
        path, path_error, ground, motions, joints, contacts, allowances, each("tolerance", read_tolerance)
    )


def _joint(given: dict[str, Any]) -> DeclaredJoint:
    entry = known_keys(given, ("parts", "kind", "origin", "axis", "normal", "ratio", "drive"), "key")
    parts = read_names(entry.pop("parts", []), "parts")
    if len(parts) != 2:
        raise GeomgenError('It needs the names of two parts: parts = ["base", "crank"].')
    kind = cast(JointKind, _JOINT_KIND.read("kind", entry.pop("kind", _JOINT_KIND.default)))
    if spare := [key for key in entry if key not in _JOINT_KEYS[kind]]:
        raise GeomgenError(f"A {kind} joint takes no `{spare[0]}`.")
    ratio = number(entry["ratio"], "ratio", "") if "ratio" in entry else None
    if kind == "gear" and not ratio:
        raise GeomgenError("A gear joint needs the second's turn for each turn of the first: ratio = -0.5.")
    if kind == "follower" and len(entry) < 2:
        raise GeomgenError(
            "A follower joint needs the `origin` of its pin, and the `normal` of its slot's wall."
        )
    unit = "°" if kind == "pin" else "mm"
    return DeclaredJoint(
        (parts[0], parts[1]),
        kind,
        origin=vector(entry["origin"], "origin", "mm") if "origin" in entry else None,
        axis=_direction(entry["axis"], "axis") if "axis" in entry else None,
        normal=_direction(entry["normal"], "normal") if "normal" in entry else None,
        ratio=ratio,
        drive=read_travel(entry["drive"], "drive", unit) if "drive" in entry else None,
    )


def _unwrap(entry: dict[str, Any], default: bool | None) -> bool | None:
    return bool(_FLAG.read("unwrap", entry["unwrap"])) if "unwrap" in entry else default


def _motion(given: dict[str, Any], folder: Path, unwrap: bool | None) -> DeclaredMotion:
    entry = known_keys(given, ("part", "turn", "slide", "angle", "value", "table", "unwrap"), "key")
    if not isinstance(entry.get("part"), str | int):
        raise GeomgenError('It needs the name of one part: part = "arm".')
    if ("turn" in entry) == ("slide" in entry):
        raise GeomgenError("It needs either `turn` or `slide`. For both, write two entries.")
    kind: Literal["turn", "slide"] = "turn" if "turn" in entry else "slide"
    keys = ("origin", "axis") if kind == "turn" else ("axis",)
    line = known_keys(table(entry[kind], kind), keys, f"{kind} key")
    if missing := [key for key in keys if key not in line]:
        raise GeomgenError(f"`{kind}` needs {missing[0]} = [x, y, z].")
    axis = _direction(line["axis"], "axis")
    file = beside(folder, entry["table"], "table") if "table" in entry else None
    notes: list[str] = []
    angle, value = _law(entry, file, "°" if kind == "turn" else "mm", notes)
    origin = None
    if kind == "turn":
        origin = vector(line["origin"], "origin", "mm")
        value = _turns(angle, value, _unwrap(entry, unwrap))
    elif _unwrap(entry, False):
        raise GeomgenError("`unwrap` is for the angles of a turn, not for a slide.")
    return DeclaredMotion(
        str(entry["part"]).strip(), kind, origin, axis, Tabulated(angle, value), file, notes
    )


def _direction(given: object, key: str) -> Vector:
    axis = vector(given, key, "")
    if np.linalg.norm(axis) < 1e-9:
        raise GeomgenError(f"{key} = [0, 0, 0] has no direction.")
    return axis


def _law(entry: dict[str, Any], file: Path | None, unit: str, notes: list[str]) -> tuple[Floats, Floats]:
    given = entry.keys() & {"angle", "value", "table"}
    if file and given == {"table"}:
        angle, value = read_law(file, unit, on_note=notes.append)
    elif given == {"angle", "value"}:
        angle, value = _numbers(entry["angle"], "angle", "°"), _numbers(entry["value"], "value", unit)
    else:
        raise GeomgenError("It needs either `angle` and `value`, or `table`.")
    if len(angle) != len(value):
        raise GeomgenError(f"It has {len(angle)} angles but {len(value)} values.")
    if len(angle) < 2:
        raise GeomgenError("It needs at least two angles.")
    if len(falls := np.flatnonzero(np.diff(angle) <= 0)):
        raise GeomgenError(f"The angles must rise, but {angle[falls[0] + 1]:g} follows {angle[falls[0]]:g}.")
    return angle, value


def _numbers(given: object, name: str, unit: str) -> Floats:
    if not isinstance(given, list):
        raise GeomgenError(f"{name} = {shown(given)}: give a list of numbers, such as [0, 360].")
    if len(given) > MOST_ROWS:
        raise GeomgenError(f"`{name}` has {len(given)} rows, over the limit of {MOST_ROWS}.")

    def read(entry: object) -> float:
        if type(entry) is float and abs(entry) < 1e9:  # a short cut, since a table may have many rows
            return entry
        return number(entry, name, unit)

    return np.array([read(entry) for entry in given], float)


def _turns(angle: Floats, value: Floats, unwrap: bool | None) -> Floats:
    """The values of a turn as they are meant."""
    if unwrap:
        unwrapped = np.unwrap(value, period=360)
        if np.ptp(value) > 0 and np.ptp(unwrapped) < 1e-9:
            raise GeomgenError(
                "With unwrap = true it would not turn at all. Add rows, or set unwrap = false."
            )
        value = unwrapped
    elif unwrap is None and (row := _wrap(angle, value)) is not None:
        raise GeomgenError(
            f"The value jumps from {value[row]:g}° to {value[row + 1]:g}° after shaft angle {angle[row]:g}°, "
            "as in a table that wraps at 360°. Add unwrap = true if the part takes the short way round, or "
            "unwrap = false if it really turns that far."
        )
    if np.abs(np.diff(value)).sum() > 360 * MOST_TURNS:
        raise GeomgenError(f"It turns more than the limit of {MOST_TURNS} revolutions.")
    return value


def _wrap(angle: Floats, value: Floats) -> int | None:
    """The first row after which the values seem to wrap round, as measured angles do at ±180° or 360°."""
    if np.ptp(value) > 360.001:
        return None
    widths, steps = np.diff(angle), np.diff(value)
    is_long = np.abs(steps) > 180
    usual_rate = np.abs(steps / widths)[~is_long].max(initial=0)
    for row in np.flatnonzero(is_long).tolist():
        length = abs(steps[row])
        keeps_pace = length <= 1.5 * usual_rate * widths[row] or np.isclose(length, widths[row])
        is_one_turn_from_rest = usual_rate == 0 and np.isclose(length, 360)
        fits_the_short_way = 360 - length <= 1.5 * usual_rate * widths[row]
        if (length >= _NEARLY_A_TURN or fits_the_short_way) and not (is_one_turn_from_rest or keeps_pace):
            return row
    return None
