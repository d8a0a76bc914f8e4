"""Random values of uncertain life-history traits."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skatelib.errors import InputError
from skatelib.inference.priors import parse_prior

Trait: TypeAlias = str | float | NDArray[np.float64]


def draw_traits(
    traits: Mapping[str, Trait], size: int, *, seed: int | np.random.Generator = 0
) -> pd.DataFrame:
    """Independent draws of positive traits, each a prior, a fixed number or `size` draws.

    A trait's draws depend on the seed and its name, and not on the other traits.

    >>> draw_traits({"litter": "uniform(2, 14)", "interval": 1}, 100).min().round().tolist()
    [2.0, 1.0]
    """
    start = np.random.default_rng(seed).integers(2**63)
    columns = {}
    for name, trait in traits.items():
        if not isinstance(trait, str):
            values = np.asarray(trait, dtype=float)
            if values.shape not in ((), (size,)):
                raise InputError(f"'{name}' must be a number, a prior or {size:,} draws.")
            if not np.all(np.isfinite(values) & (values > 0)):
                raise InputError(f"'{name}' must be above zero, and finite.")
            columns[name] = np.full(size, values)
        elif (prior := parse_prior(trait)).support[0] < 0:
            raise InputError(
                f"'{name}' must be above zero, but {prior} allows negative values. "
                "Raise its lower limit, or add one such as lower=0.01."
            )
        else:
            columns[name] = prior.draw(np.random.default_rng([start, *name.encode()]), size)
    return pd.DataFrame(columns)
