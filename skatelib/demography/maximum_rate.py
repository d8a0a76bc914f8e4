"""From what is known of a species' breeding to draws of its maximum rate of increase."""

from dataclasses import replace

import numpy as np

from skatelib.demography.lotka import r_max
from skatelib.errors import InputError
from skatelib.inference import parse_prior
from skatelib.inference.traits import Trait, draw_traits
from skatelib.tables.arrays import Floats


def as_share(egg_survival: Trait) -> Trait:
    """A share as it is; or its prior, ended at 1 if a tail runs past that.

    >>> as_share(0.6), as_share("gamma(6, 10)")
    (0.6, 'gamma(6, 10, upper=1)')
    """
    prior = parse_prior(egg_survival) if isinstance(egg_survival, str) else None
    if np.max(prior.quantile(0.75) if prior else egg_survival) > 1:
        raise InputError("'egg_survival' is a share, from 0 to 1. Write 0.6 for 60%.")
    return str(replace(prior, upper=1)) if prior and prior.support[1] > 1 else egg_survival


def draw_r_max(
    *,
    litter_size: Trait,
    breeding_interval: Trait,
    age_at_maturity: Trait,
    natural_mortality: Trait,
    egg_survival: Trait | None = None,
    juvenile_mortality: bool = True,
    age_at_selectivity: float = 1.0,
    size: int = 40_000,
    seed: int = 2013,
) -> Floats:
    """Draws of the maximum rate of increase (per year), from traits in years.

    Each trait is a number, a prior or `size` draws. `litter_size` counts both sexes, and
    `egg_survival` is the share of them that hatch: all, if it is unset. The young then die at the
    adults' rate until they mature (Pardo et al. 2016), unless `juvenile_mortality` is false.
    See `r_max` for the equation, and for an `age_at_selectivity` above 1.

    >>> rates = draw_r_max(
    ...     litter_size=60, breeding_interval=1, age_at_maturity=8, natural_mortality=0.15
    ... )
    >>> round(float(np.median(rates)), 3)
    0.385
    """
    stated = {
        "litter_size": litter_size,
        "breeding_interval": breeding_interval,
        "age_at_maturity": age_at_maturity,
        "natural_mortality": natural_mortality,
        "egg_survival": 1.0 if egg_survival is None else as_share(egg_survival),
    }
    litter, interval, maturity, m, hatching = draw_traits(stated, size, seed=seed).to_numpy().T
    daughters = hatching * litter / (2 * interval)
    if juvenile_mortality:
        # The floor keeps an extreme draw of M from leaving exactly no survivors.
        daughters = daughters * np.exp(-m * maturity).clip(1e-300)
    return r_max(daughters, maturity, m, age_at_selectivity=age_at_selectivity)
