"""Any prior as an unbounded coordinate, for a compiled density.

A bounded parameter is a softened clip of its coordinate: linear between the bounds and exponential
near them. A logit would bend the straight ridges of a posterior.
"""

import math
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy import special

from skatelib.inference.priors import Prior
from skatelib.tables.arrays import Floats

FAMILY, SHIFT, SCALE, ALPHA, BETA, ANCHOR, KNEE, SPAN, LOGGED, UNIT, PRIOR_COLUMNS = range(11)
FLAT, NORMAL, BETA_FAMILY, LOG_GAMMA = range(4)
LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)

# These functions allocate nothing, so they need not count references, which is slow.
_compiled = numba.njit(
    cache=True,
    error_model="numpy",
    fastmath={"reassoc", "contract", "arcp"},
    forceinline=True,  # as fastmath needs: see `walnuts`
    _nrt=False,
)


class Coordinate(NamedTuple):
    """A prior's `row` for `parameter`, the `constant` that `parameter` omits from its log density,
    and the coordinates between which a chain `starts`."""

    row: Floats
    constant: float
    starts: Floats


class _Standardised(NamedTuple):
    """A prior as `parameter` sees it: (v − shift) / scale has a standard density, whose log lacks
    `constant`. v is the value itself, or log(value / unit) where there is a unit."""

    family: int
    constant: float
    shift: float = 0.0
    scale: float = 1.0
    unit: float | None = None


def _standardise(prior: Prior) -> _Standardised:
    a, b, *ends = prior.arguments
    match prior.family:
        case "uniform":
            return _Standardised(FLAT, -math.log(b - a))
        case "loguniform":
            return _Standardised(FLAT, -math.log(math.log(b / a)), unit=a)
        case "normal":
            return _Standardised(NORMAL, -LOG_ROOT_2PI, a, b)
        case "lognormal":
            return _Standardised(NORMAL, -LOG_ROOT_2PI, scale=b, unit=math.exp(a))
        case "gamma":
            return _Standardised(LOG_GAMMA, -special.gammaln(a), unit=1 / b)
        case "inverse_gamma":
            return _Standardised(LOG_GAMMA, -special.gammaln(a), scale=-1, unit=b)
    low, high = ends or (0, 1)
    return _Standardised(BETA_FAMILY, -special.betaln(a, b), low, high - low)


def coordinate(
    prior: Prior, *, knee: float = 1, widest_knee: float = math.inf, lowest_start: float = 0.25
) -> Coordinate:
    """Lay a prior out for `parameter`. The options change only how well a sampler does.

    The coordinate turns linear `knee` interquartile ranges from a bound, and within `widest_knee`
    unless it is a log. Chains start between the quantiles `lowest_start` and 0.75.
    """
    family, constant, shift, scale, unit = _standardise(prior)
    constant -= math.log(abs(scale) * prior.mass)
    points = np.array([*prior.support, *prior.quantile([0.25, 0.75, lowest_start, 0.75])])
    if unit:
        with np.errstate(divide="ignore"):
            points = np.log(points / unit).round(10)
    (low, high), quartiles, starts = points.reshape(3, 2)

    anchor, width, span = 0.0, 0.0, math.inf
    if math.isfinite(low) or math.isfinite(high):
        width = min(float(np.ptp(quartiles)) * knee, math.inf if unit else widest_knee)
        span = (high - low) / width
        constant += math.log(width * -math.expm1(-span))
        anchor, width = (low, width) if math.isfinite(low) else (high, -width)
        inside = (starts - anchor) / width
        starts = np.sort(inside + np.log(np.expm1(-inside) / np.expm1(inside - span)))
    shapes = prior.arguments[:2] if family in (BETA_FAMILY, LOG_GAMMA) else (0, 0)
    row = (family, shift, scale, *shapes, anchor, width, span, bool(unit), unit or 1)
    return Coordinate(np.array(row, dtype=float), constant, starts)


@_compiled
def _softplus(u: float) -> tuple[float, float]:
    """log(1 + exp(u)) and its derivative."""
    if u < -700:
        return 0.0, 0.0
    small = math.exp(-abs(u))
    # log1p is slow, and needed only where a short series does as well.
    excess = math.log(1 + small) if small > 1e-4 else small * (1 - small * (0.5 - small / 3))
    return max(u, 0.0) + excess, (1.0 if u > 0 else small) / (1 + small)


@_compiled
def parameter(u: float, prior: Any) -> tuple[float, float, float, float]:
    """A coordinate's value and log prior with its Jacobian, each followed by its derivative."""
    value, slope, logp, d_u = u, 1.0, 0.0, 0.0
    if prior[KNEE] != 0:
        near, near_slope = _softplus(u)
        far, far_slope = _softplus(u - prior[SPAN])
        value, slope = near - far, near_slope - far_slope
        logp, d_u = u - near - far, 1 - near_slope - far_slope
        value, slope = prior[ANCHOR] + prior[KNEE] * value, prior[KNEE] * slope
    y, d_y = (value - prior[SHIFT]) / prior[SCALE], 0.0
    if prior[FAMILY] == NORMAL:
        logp, d_y = logp - 0.5 * y * y, -y
    elif prior[FAMILY] == BETA_FAMILY:
        logp += (prior[ALPHA] - 1) * math.log(y) + (prior[BETA] - 1) * math.log1p(-y)
        d_y = (prior[ALPHA] - 1) / y - (prior[BETA] - 1) / (1 - y)
    elif prior[FAMILY] == LOG_GAMMA:
        logp, d_y = logp + prior[ALPHA] * y - math.exp(y), prior[ALPHA] - math.exp(y)
    d_u += d_y * slope / prior[SCALE]
    if prior[LOGGED]:
        value = math.exp(value)
        slope *= value
    return prior[UNIT] * value, prior[UNIT] * slope, logp, d_u
