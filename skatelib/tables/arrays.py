"""Checks of the numbers that callers pass straight to the methods."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skatelib.errors import InputError

Floats = NDArray[np.float64]


def checked(
    name: str,
    values: ArrayLike,
    *,
    above: float | None = None,
    minimum: float | None = None,
    below: float | None = None,
    maximum: float | None = None,
) -> Floats:
    """`values` as finite floats within the limits given, or an error that names them."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers.") from None
    valid, needs = np.isfinite(array), ["finite"]
    for words, limit, holds in (
        ("above", above, np.greater),
        ("at least", minimum, np.greater_equal),
        ("below", below, np.less),
        ("at most", maximum, np.less_equal),
    ):
        if limit is not None:
            valid = valid & holds(array, limit)
            needs.append(f"{words} {limit:g}")
    if not valid.all():
        remedy = " Remove or replace missing values." if np.isnan(array).any() else ""
        raise InputError(f"{name} must be {' and '.join(needs)}, not {array[~valid][0]:g}.{remedy}")
    return array


def same_length(**arrays: Floats) -> None:
    """Refuse arrays that are not columns of one table."""
    if any(a.ndim != 1 for a in arrays.values()) or len({len(a) for a in arrays.values()}) > 1:
        raise InputError(f"Give {' and '.join(map(repr, arrays))} as lists of equal length.")


def resample_count(resamples: int) -> None:
    """Refuse a bootstrap too small to place the ends of a 95% interval."""
    checked("For a 95% interval, 'resamples'", resamples, minimum=100)


def require_level(level: float) -> None:
    """Refuse an interval's level that is not a probability."""
    checked("'level', a probability such as 0.9,", level, above=0, below=1)
