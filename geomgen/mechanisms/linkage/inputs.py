"""The inputs of a linkage: a few figures, its [linkage] table, and each point's `x` and `y` from that."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from pydantic import InstanceOf, model_serializer, model_validator

from geomgen.design.inputs import Declaration, Inputs, choice, flag, known_keys, quantity, tidy
from geomgen.kinematics.plane import xy
from geomgen.mechanisms.linkage.driving import MOTIONS
from geomgen.mechanisms.linkage.scheme import Scheme
from geomgen.mechanisms.linkage.table import COORDINATE, read_scheme, scheme_lines, scheme_table

STARTER = {
    "points": {"A": [0, 0], "B": [12, 0], "C": [58, 36], "D": [60, 0], "P": [40, 50], "E": [40, 110]},
    "frame": ["A", "D"],
    "drive": "crank",
    "trace": ["P"],
    "links": {"crank": ["A", "B"], "coupler": ["B", "C", "P"], "rocker": ["D", "C"], "rod": ["P", "E"]},
    "sliders": {"bar": {"point": "E", "direction": 90}},
}


class LinkageInputs(Inputs):
    own_tables: ClassVar[tuple[str, ...]] = ("linkage",)

    speed_rpm: float = quantity(1500, "rpm", 1, 10_000, "Turns or cycles of the drive in a minute.", "n")
    drive_motion: str = choice(MOTIONS[0], MOTIONS, "The drive turns steadily, or rocks harmonically.")
    rock_from: float = quantity(-15, "°", -180, 0, "If it rocks: its clockwise end, from where it is drawn.")
    rock_to: float = quantity(15, "°", 0, 180, "Its counter-clockwise end.")
    link_material: str = choice(
        "steel", ("steel", "aluminium"), "Of the links. The drive, and a link with a slot, are always steel."
    )
    gravity: bool = flag(True, "Whether the links' weight counts, along −Y.")
    linkage: InstanceOf[Scheme]

    def declarations(self) -> dict[str, Declaration]:  # type: ignore[override]
        """They depend on the points, so only an instance has them all."""
        return super().declarations() | _coordinates(self.linkage)

    def __getattr__(self, name: str) -> Any:
        if "." in name and name in (declared := _coordinates(self.linkage)):
            return declared[name].default
        return super().__getattr__(name)  # type: ignore[misc]

    @model_validator(mode="before")
    @classmethod
    def _convert(cls, given: Mapping[str, object]) -> dict[str, Any]:
        tidied = {tidy(name): value for name, value in given.items()}
        scheme = read_scheme(tidied.get("linkage", STARTER), tidied)
        figures = super().declarations()
        named = known_keys(given, [*figures, *_coordinates(scheme), "linkage"], "input")
        values = {name: figures[name].read(name, named[name]) for name in figures.keys() & named}
        return {**values, "linkage": scheme}

    @model_serializer
    def _plain(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in self.declarations()}
        return values | {"linkage": scheme_table(self.linkage)}

    def table_lines(self) -> list[str]:
        return scheme_lines(self.linkage)


def _coordinates(scheme: Scheme) -> dict[str, Declaration]:
    return {
        f"{point}.{axis}": replace(COORDINATE, default=value, description=f"Of {point}, at shaft angle 0.")
        for point, place in scheme.points.items()
        for axis, value in zip("xy", xy(place), strict=True)
    }
