"""Parameters that have a unit, so that `1663 mm` serves as well as a bare number.

Wrap the type: `linf: Stock[InCm[Positive]]`. The notebook then always sees centimetres. Numbers,
priors, and lists or mappings of them may each end in a unit.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeVar

from skatelib.errors import InputError
from skatelib.inference.priors import parse_prior
from skatelib.tables import units

T = TypeVar("T")
LengthUnit = Literal["mm", "cm", "m", "in"]
WeightUnit = Literal["g", "kg", "t", "lb"]
# The parameters that give the unit of a chapter's bare numbers, and what each measures.
CHAPTER_UNITS = {"length_unit": "length", "weight_unit": "mass"}

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WITH_UNIT = re.compile(rf"\s*((?>{_NUMBER})|\w+\s*\(.*\))\s*((?:[^\W\d]|/)[^()]*)")


@dataclass(frozen=True)
class Measured:
    """The `unit` in which a notebook needs a parameter; for a mapping, it may differ by key.

    "length_unit" and "weight_unit" stand for the unit of the chapter's tables.
    """

    unit: str | Mapping[str, str] = field(hash=False)


InCm = Annotated[T, Measured("cm")]
InKg = Annotated[T, Measured("kg")]
InTonnes = Annotated[T, Measured("t")]
InHours = Annotated[T, Measured("h")]
InYears = Annotated[T, Measured("years")]
PerYear = Annotated[T, Measured("per year")]
InLengthUnit = Annotated[T, Measured("length_unit")]


def declares_unit(value: Any) -> bool:
    """Whether any part of a value ends in a unit.

    >>> declares_unit([1, "2 cm"]), declares_unit("uniform(1, 2)"), declares_unit("1e3")
    (True, False, False)
    """
    if isinstance(value, dict | list):
        return any(map(declares_unit, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str) and bool(_WITH_UNIT.fullmatch(value))


def without_units(value: Any) -> Any:
    """The value as it was written, but for its units.

    >>> without_units({"a": ["1663 mm", 2], "b": "uniform(1,2) h"})
    {'a': [1663.0, 2], 'b': 'uniform(1, 2)'}
    """
    if isinstance(value, dict):
        return {key: without_units(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_units(item) for item in value]
    if isinstance(value, str) and (found := _WITH_UNIT.fullmatch(value)):
        return str(parse_prior(found[1])) if "(" in found[1] else float(found[1])
    return value


def converted(value: Any, wanted: str | Mapping[str, str], bare: str | None = None) -> Any:
    """The value in the `wanted` unit. Parts that declare no unit are in `bare`, if that is given.

    >>> converted({"a": "1663 mm", "b": 2}, "cm", bare="m"), converted("uniform(1, 2) h", "min")
    ({'a': 166.3, 'b': 200}, 'uniform(60, 120)')
    """
    if isinstance(value, dict):
        by_key = dict.fromkeys(value, wanted) if isinstance(wanted, str) else wanted
        return {k: converted(v, by_key[k], bare) if k in by_key else v for k, v in value.items()}
    if isinstance(value, list):
        return [converted(item, wanted, bare) for item in value]
    if not isinstance(wanted, str):
        return value
    if isinstance(value, str) and (found := _WITH_UNIT.fullmatch(value)):
        value, bare = found[1] if "(" in found[1] else float(found[1]), found[2].strip()
    if bare is None:
        return value
    if isinstance(value, str) and "(" in value:
        return str(parse_prior(value).scaled(_factor(bare, wanted)))
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = float(f"{value * _factor(bare, wanted):.12g}")
        return int(number) if number.is_integer() else number
    return value


def _factor(given: str, wanted: str) -> float:
    unit = units.parse(given)
    if measure := CHAPTER_UNITS.get(wanted):  # the tables' unit is not known yet
        if unit and unit.measure == measure and not unit.per:
            return 1.0
        raise InputError(f"'{given}' is not a unit of {measure}. Correct it.")
    return units.factor(given, wanted)
