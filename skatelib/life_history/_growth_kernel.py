"""The log posterior of the growth curve and its gradient, compiled once by numba.

`data` holds the number of ages and the sum of squares within them; then the priors' rows for Linf,
K, t0 and sigma; then each age, its number of fish and their mean log length.
"""

import math
from typing import Any

import numba
import numpy as np

from skatelib.inference.compiled import DENSITY_SIGNATURE
from skatelib.inference.coordinates import PRIOR_COLUMNS, parameter
from skatelib.tables.arrays import Floats

# numba renews its cache only when this file changes. A test holds this digest of `coordinates`.
BUILT_FROM = "4d2ce3312e78"

_PRIORS, _AGES = 2, 2 + 4 * PRIOR_COLUMNS


@numba.njit(cache=True, error_model="numpy", forceinline=True)  # `parameter` uses fastmath
def evaluate(position: Floats, data: Floats, gradient: Floats, values: Floats) -> float:
    """The log density, less a constant. Fills the gradient and the four parameters' values."""
    logp, stretch = 0.0, np.empty(4)
    for i in range(4):
        prior = data[_PRIORS + i * PRIOR_COLUMNS :]
        values[i], stretch[i], term, gradient[i] = parameter(position[i], prior)
        logp += term
    linf, k, t0, sigma = values[0], values[1], values[2], values[3]

    fish, squares = 0.0, data[1]
    by_linf = by_k = by_t0 = 0.0  # slopes of minus half the sum of squares
    for row in range(_AGES, len(data), 3):
        elapsed, n, mean = data[row] - t0, data[row + 1], data[row + 2]
        grown = -math.expm1(-k * elapsed)
        residual = mean - math.log(linf * grown)
        fish += n
        squares += n * residual * residual
        by_linf += n * residual / linf
        by_k += n * residual * elapsed * (1 - grown) / grown
        by_t0 -= n * residual * k * (1 - grown) / grown
    for i, slope in enumerate((by_linf, by_k, by_t0, squares / sigma - fish * sigma)):
        gradient[i] += stretch[i] * slope / (sigma * sigma)
    return logp - fish * math.log(sigma) - squares / (2 * sigma * sigma)


@numba.cfunc(DENSITY_SIGNATURE, cache=True, error_model="numpy")
def for_sampler(size: int, position: Any, gradient: Any, logp: Any, packed: Any) -> int:
    """`evaluate`, as a C function."""
    data, slopes = numba.carray(packed, _AGES + 3 * int(packed[0])), numba.carray(gradient, size)
    logp[0] = total = evaluate(numba.carray(position, size), data, slopes, np.empty(size))
    return 0 if math.isfinite(total + slopes[0] + slopes[1] + slopes[2] + slopes[3]) else 1
