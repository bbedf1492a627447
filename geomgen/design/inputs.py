"""Input declarations. Validation, starter files, the form and the docs tables all come from these."""

import difflib
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, ClassVar, Self, cast

from pydantic import BaseModel, ConfigDict, Field, model_validator

from geomgen.design.units import narrow, readings
from geomgen.errors import DesignError

Value = float | int | str | bool | None

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Declaration:
    """One input. A default of None makes it optional: the mechanism works it out."""

    default: Value
    description: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    symbol: str = ""
    whole: bool = False
    choices: tuple[str, ...] = ()

    @property
    def is_flag(self) -> bool:
        return isinstance(self.default, bool)

    @property
    def allowed(self) -> str:
        """The range or the choices, in words."""
        if self.is_flag:
            return "true or false"
        if self.choices:
            return ", ".join(self.choices)
        return span_text(self.low, self.high, self.unit)

    def read(self, name: str, given: object) -> Value:
        """The value that `given` stands for, or a DesignError naming the input, value and range."""
        try:
            return self._read(given)
        except (ValueError, OverflowError) as error:
            raise DesignError(f"{name} = {shown(given)}: {error}. Allowed: {self.allowed}.", name) from None

    def read_number(self, name: str, given: object) -> float:
        """`read`, for an input that is a number and is not optional."""
        return float(cast(float, self.read(name, given)))

    def _read(self, given: object) -> Value:
        if given is None and self.default is None:
            return None
        if self.is_flag or self.choices:
            words: Mapping[str, Value] = _TRUTH if self.is_flag else {tidy(c): c for c in self.choices}
            if tidy(str(given)) not in words:
                raise ValueError("it is not one of the choices")
            return words[tidy(str(given))]
        if isinstance(given, str):
            values = readings(given, self.unit)
        elif isinstance(given, numbers.Real) and not isinstance(given, bool):
            values = [float(given)]
        else:
            raise ValueError("it is not a number")
        if not all(map(math.isfinite, values)):
            raise ValueError("it is not a finite number")
        inside = [value for value in values if self.low <= value <= self.high]
        if not inside:
            raise ValueError("it is out of range")
        if len(inside) > 1:
            raise ValueError(f"it could mean {inside[0]:g} or {inside[1]:g}; write the one you mean")
        if self.whole and not inside[0].is_integer():
            raise ValueError("it is not a whole number")
        return int(inside[0]) if self.whole else inside[0]


def _field(declaration: Declaration) -> Any:
    field: Any = Field(default=declaration.default, description=declaration.description)
    field.metadata.append(declaration)
    return field


def quantity(
    default: float | None, unit: str, low: float, high: float, description: str, symbol: str = ""
) -> Any:
    """Declare a number in `unit` ("mm", "°", "" …), from `low` to `high` inclusive."""
    value = None if default is None else float(default)
    return _field(Declaration(value, description, unit, low, high, symbol))


def count(default: int | None, low: int, high: int, description: str, symbol: str = "") -> Any:
    """Declare a whole number."""
    return _field(Declaration(default, description, "", low, high, symbol, whole=True))


def choice(default: str | None, choices: Iterable[str], description: str) -> Any:
    """Declare one word out of several."""
    return _field(Declaration(default, description, choices=tuple(choices)))


def flag(default: bool, description: str) -> Any:
    """Declare a yes-or-no input."""
    return _field(Declaration(default, description))


class Inputs(BaseModel):
    """The base of each mechanism's inputs. Construction converts units and raises DesignError."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    own_tables: ClassVar[tuple[str, ...]] = ()  # fields that a design file gives beside [inputs]

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        return _declarations(cls)

    @model_validator(mode="before")
    @classmethod
    def _convert(cls, given: Mapping[str, object]) -> dict[str, Value]:
        declared = cls.declarations()
        named = known_keys(given, declared, "input")
        return {name: declared[name].read(name, value) for name, value in named.items()}

    def changed(self, **changes: object) -> Self:
        """A validated copy with some inputs changed."""
        known = [*self.declarations(), *self.own_tables]
        named = known_keys(changes, known, "input")
        kept = self.model_dump()
        if named.keys() & self.own_tables:  # the inputs that the old table gave go with it
            kept = {name: kept[name] for name in type(self).model_fields}
        return self.model_validate(kept | named)

    def table_lines(self) -> list[str]:
        """Its `own_tables`, as lines of a design file."""
        return []


@cache
def _declarations(model: type[Inputs]) -> dict[str, Declaration]:
    return {
        name: item
        for name, field in model.model_fields.items()
        for item in field.metadata
        if isinstance(item, Declaration)
    }


@lru_cache(maxsize=1024)  # each row of a batch asks for every input's name
def tidy(key: str) -> str:
    """A key with its case, spaces and hyphens evened out."""
    return re.sub(r"[\s_-]+", "_", narrow(key).strip()).casefold()


def span_text(low: float, high: float, unit: str) -> str:
    return f"{low:g} to {high:g}{'' if unit == '°' else ' '}{unit}".strip()


def shown(value: object) -> str:
    """A user's value as an error message quotes it."""
    try:
        text = f"{value:.12g}" if isinstance(value, float) else repr(value)
    except (ValueError, RecursionError):  # thousands of digits, or of levels
        return "..."
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them."""
    names = {tidy(name): name for name in known}
    if nearest := difflib.get_close_matches(tidy(word[:200]), names, n=1):
        return f"Did you mean {names[nearest[0]]!r}?"
    return f"Known: {', '.join(list(names.values())[:60])}{', ...' if len(names) > 60 else ''}."


def known_keys(given: Mapping[str, Any], known: Iterable[str], what: str) -> dict[str, Any]:
    """`given` under its proper key names. Unknown and repeated keys are refused."""
    names = {tidy(name): name for name in known}
    result: dict[str, Any] = {}
    for key, value in given.items():
        name = names.get(tidy(str(key)))
        if name is None:
            raise DesignError(f"Unknown {what} {shown(key)}. {suggestion(str(key), names.values())}")
        if name in result:
            raise DesignError(f"The {what} {name!r} is given twice. Keep one.", name)
        result[name] = value
    return result
