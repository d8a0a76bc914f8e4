"""From a life history's maximum rate of increase to a prior for a production model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from skatelib.inference import Prior

# Twice the true Fmsy over r_max, among the tuning stocks of benchmarks/production_advice.py.
SHARE_OF_R_MAX = 0.65
SHARE_IF_EGGS_DIE = 0.9
_LOG_SD = 0.5
# Traits that allow no growth are wrong somewhere, since the species exists. It is surely slow.
_SLOWEST = 0.03


def r_prior_from_r_max(r_max: ArrayLike, *, with_egg_survival: bool = False) -> Prior:
    """A lognormal prior on r, which is twice Fmsy, from r_max or draws of it.

    r_max runs high: it counts eggs that never hatch, unless it was made `with_egg_survival`, and
    it lets the young die no faster than adults. So the prior is centred lower. It is at least as
    wide as the scatter among simulated skates.

    >>> round(float(r_prior_from_r_max(0.2).quantile(0.5)), 2)
    0.13
    """
    median, one_sd_above = np.maximum(np.quantile(np.asarray(r_max), [0.5, 0.84]), _SLOWEST)
    share = SHARE_IF_EGGS_DIE if with_egg_survival else SHARE_OF_R_MAX
    log_sd = max(_LOG_SD, math.log(one_sd_above / median))
    return Prior("lognormal", (round(math.log(share * median), 4), round(log_sd, 4)))
