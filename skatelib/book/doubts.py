"""Inputs that are possible but most likely a slip. They stop a run, unless they are `meant`."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from skatelib.book.parameters import Parameter
from skatelib.errors import InputError
from skatelib.inference.priors import parse_prior
from skatelib.words import amount, listed

# Hardly any fish has a yearly rate above this, but a percentage usually is.
FASTEST = 3
# A ceiling is meant to be beyond any real rate.
_CEILINGS = ("predation_cap",)
# Longer fish exist, but lengths in millimetres are far likelier.
LONGEST_CM = 300


def unless_meant(meant: Collection[str], name: str | list[str], doubt: str, remedy: str) -> str:
    """Stop for a `doubt` about one or more parameters; or, if all are `meant`, give a notice.

    >>> unless_meant(["k"], "k", "'k' is 4 a year.", "Correct it.")
    "'k' is 4 a year. It is used as it is, since 'meant' lists 'k'."
    """
    names = [name] if isinstance(name, str) else name
    if not set(names) <= set(meant):
        to_paste = ", ".join(dict.fromkeys([*meant, *names]))
        raise InputError(f"{doubt} {remedy} If it is right as it is, set meant: [{to_paste}]")
    return f"{doubt} It is used as it is, since 'meant' lists {listed(map(repr, names))}."


def largest(value: Any) -> float:
    """The largest number in a value. A prior counts as its median.

    >>> largest({"a": [1, 2], "b": "uniform(2, 4)", "c": None})
    3.0
    """
    if isinstance(value, dict | list):
        return max(map(largest, value.values() if isinstance(value, dict) else value), default=0)
    if isinstance(value, str) and "(" in value:
        return float(parse_prior(value).quantile([0.5])[0])
    return value if isinstance(value, int | float) else 0


def check_rates(parameters: Mapping[str, Parameter], values: Mapping[str, Any]) -> Iterator[str]:
    """Stop at a yearly rate that looks like a percentage. The values are already per year."""
    for name, value in values.items():
        unit = parameters[name].unit
        if isinstance(unit, Mapping) and isinstance(value, dict):
            rates = {
                f"{key} of '{name}'": value[key] for key in value if unit.get(key) == "per year"
            }
        else:
            rates = {f"'{name}'": value} if unit == "per year" else {}
        for place, rate in rates.items():
            if (size := largest(rate)) > FASTEST and name not in _CEILINGS:
                yield unless_meant(
                    values.get("meant", ()),
                    name,
                    f"{place} is about {amount(size)} a year, too high for almost any fish.",
                    "Give an instantaneous rate, such as 0.2, and not a percentage.",
                )


def check_bare_length(meant: Collection[str], name: str, value: Any) -> Iterator[str]:
    """Stop at a length that was given with no unit, and is too long to be in centimetres."""
    if (size := largest(value)) > LONGEST_CM:
        doubt = f"'{name}' has no unit, and {amount(size, 6)} cm would be a giant."
        yield unless_meant(meant, name, doubt, f"Write the unit after it, as in {size:g} mm.")
