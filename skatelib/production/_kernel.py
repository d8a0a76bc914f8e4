"""The log posterior of `pymc_model` and its gradient, compiled, in coordinates that sample well.

A position holds the two places of `_survivors`; the logits of the bounded parameters (Fmsy,
each index's variance, and then Bmsy / K and the process variance if they are estimated); and any
standardised errors of the process, of the catch, and of the catch before the record. Each log q is
integrated out exactly.

`data` is the header below, then a row for each prior, the catch, a row for each index, and a row
for each observation. `_posterior` packs it.
"""

import math
from typing import Any

import numba
import numpy as np

from skatelib.inference.compiled import DENSITY_SIGNATURE
from skatelib.production._survivors import (
    BY_G,
    BY_M,
    BY_PLACES,
    BY_R,
    Stock,
    compiled,
    logistic,
    pull_back,
    trajectory,
)
from skatelib.production.dynamics import EXPONENTS, PEAKS
from skatelib.production.priors import DensityTerms
from skatelib.tables.arrays import Floats

# numba renews its cache only when this file changes, though it builds in code and tables from
# others. A test holds this digest of them, so that no update can leave a stale density in use.
BUILT_FROM = "b318da477dff"

# EXPONENT is 0 when the shape is estimated. LATER counts the priors on depletion in a later year.
LENGTH, YEARS, SERIES, POINTS, LATER, EXPONENT, PEAK, PROCESS, CORRELATION = range(9)
# UNRECORDED counts the years before the catch record. MSY's mean and precision are of its log.
CATCH_SD, UNRECORDED, UNRECORDED_SD, MSY_MEAN, MSY_PRECISION, LIMITS = range(9, 15)
_HEADER = LIMITS + 4
# A prior's row holds its range, the year that it concerns, and its terms.
_LOW, _HIGH, _YEAR, _TERMS = range(4)
_ROW = _TERMS + len(DensityTerms._fields)


@compiled
def _square(x: float) -> float:
    return x * x  # not x**2: see `inference.walnuts`


@compiled
def log_prior(x: float, terms: Floats) -> tuple[float, float]:
    """The log density that `DensityTerms` describes, and its slope."""
    left, left_power, right, right_power, mean, precision, log_mean, log_precision = terms[:8]
    rate, inverse_rate, gap = terms[8], terms[9], math.log(x) - log_mean
    value = (
        -(precision * _square(x - mean) + log_precision * _square(gap)) / 2
        - rate * x
        - inverse_rate / x
    )
    slope = -precision * (x - mean) - log_precision * gap / x - rate + inverse_rate / _square(x)
    if left_power:
        value, slope = value + left_power * np.log(x - left), slope + left_power / (x - left)
    if right_power:
        value, slope = value + right_power * np.log(right - x), slope - right_power / (right - x)
    return value, slope


@compiled
def _indices(
    points: Floats, series: Floats, variances: Floats, log_B: Floats, by_v: Floats, by_B: Floats
) -> float:
    """The log likelihood. Adds its slopes in the variances and in log biomass to `by_v`, `by_B`.

    A row of `points` is (series, year, timing, log index, sampling variance). A row of `series`
    is the precision of the prior on log q, and its tilt: 1 for a prior that is flat on q.
    """
    precision, pull, total = series[:, 0].copy(), series[:, 1].copy(), 0.0
    weights, residuals = np.empty(len(points)), np.empty(len(points))
    for i in range(len(points)):
        j, t, timing = int(points[i, 0]), int(points[i, 1]), points[i, 2]
        expected = log_B[t] + timing * (log_B[t + 1] - log_B[t]) if timing else log_B[t]
        weights[i], residuals[i] = 1 / (variances[j] + points[i, 4]), points[i, 3] - expected
        precision[j] += weights[i]
        pull[j] += weights[i] * residuals[i]
        total += math.log(weights[i]) - weights[i] * _square(residuals[i])
    for j in range(len(series)):
        total += _square(pull[j]) / precision[j] - math.log(precision[j])
    for i in range(len(points)):
        j, t, timing = int(points[i, 0]), int(points[i, 1]), points[i, 2]
        weight, error = weights[i], residuals[i] - pull[j] / precision[j]
        by_v[j] += weight * (weight * (_square(error) + 1 / precision[j]) - 1) / 2
        by_B[t] += (1 - timing) * weight * error
        if timing:
            by_B[t + 1] += timing * weight * error
    return total / 2


@compiled
def _correlated(shocks: Floats, correlation: float) -> Floats:
    """Errors with an SD of 1, each correlated with the one before, from independent `shocks`."""
    errors, fresh = shocks.copy(), math.sqrt(1 - _square(correlation))
    for t in range(1, errors.size):
        errors[t] = correlation * errors[t - 1] + fresh * shocks[t]
    return errors


@compiled
def _by_shocks(by_errors: Floats, correlation: float) -> Floats:
    """Slopes in the shocks of `_correlated`, from those in its errors."""
    slopes = by_errors.copy()
    for t in range(slopes.size - 2, -1, -1):
        slopes[t] += correlation * slopes[t + 1]
    slopes[1:] *= math.sqrt(1 - _square(correlation))
    return slopes


@compiled
def evaluate(position: Floats, data: Floats, gradient: Floats, found: Floats) -> float:
    """The log density. Fills `found` with the bounded parameters, d, K, log B and the catch."""
    years, count, later = int(data[YEARS]), int(data[SERIES]), int(data[LATER])
    m, process, catch_sd = data[EXPONENT], data[PROCESS] > 0, data[CATCH_SD]
    m_varies, limits = m == 0, data[LIMITS:_HEADER]
    bounded = 1 + count + m_varies + process
    end = _HEADER + (bounded + 2 + later) * _ROW
    priors, recorded = data[_HEADER:end].reshape(-1, _ROW), data[end : end + years]
    series = data[end + years : end + years + 2 * count].reshape(count, 2)
    points = data[end + years + 2 * count :].reshape(int(data[POINTS]), 5)
    values, log_B = found[: bounded + 2], found[bounded + 2 : bounded + 3 + years]
    catch = found[bounded + 3 + years :]

    total, by_value = 0.0, np.zeros(bounded + 2)
    for i in range(bounded):
        up, down = logistic(position[2 + i])
        values[i] = priors[i, _LOW] * down + priors[i, _HIGH] * up
        total += math.log(up * down)
    fmsy, peak, m_by_peak = values[0], data[PEAK], 0.0
    if m_varies:
        peak = values[1 + count]
        k = np.searchsorted(PEAKS, peak)
        m_by_peak = (EXPONENTS[k] - EXPONENTS[k - 1]) / (PEAKS[k] - PEAKS[k - 1])
        m = EXPONENTS[k] + m_by_peak * (peak - PEAKS[k])

    first_shock, unrecorded = 2 + bounded, int(data[UNRECORDED])
    first_error = first_shock + process * (years + 1)
    first_step = position.size - unrecorded
    process_sd, g = math.sqrt(values[bounded - 1]), np.ones(years + 1)
    errors = _correlated(position[first_shock:first_error], data[CORRELATION])
    for t in range(errors.size):
        g[t] = math.exp(process_sd * errors[t])
    for t in range(years):
        catch[t] = recorded[t] * (math.exp(catch_sd * position[first_error + t]) if catch_sd else 1)
    walk = 0.0
    for t in range(unrecorded - 1, -1, -1):
        walk += data[UNRECORDED_SD] * position[first_step + t]
        catch[t] *= math.exp(walk)
    stock = Stock(fmsy * m, m, m_varies, g, catch)
    path = trajectory(stock, position[:2], limits)
    if not math.isfinite(path.log_jacobian):
        return -np.inf
    values[bounded], values[bounded + 1], log_K = path.d, 1 / path.u, -math.log(path.u)
    for t in range(years + 1):
        log_B[t] = log_K + math.log(path.runs[0, 0, t])

    by_log = np.zeros(years + 1)
    total += path.log_jacobian + _indices(points, series, values[1:], log_B, by_value[1:], by_log)
    by_value[bounded + 1] = by_log.sum() * path.u
    for i in range(bounded + 2 + later):
        t = int(priors[i, _YEAR])
        x = values[i] if i < bounded + 2 else path.runs[0, 0, t]
        value, slope = log_prior(x, priors[i, _TERMS:])
        total += value
        if i < bounded + 2:
            by_value[i] += slope
        else:
            by_log[t] += slope * x
    gap = math.log(fmsy * peak) + log_K - data[MSY_MEAN]
    total -= data[MSY_PRECISION] * _square(gap) / 2
    by_log_msy = -data[MSY_PRECISION] * gap
    by_value[bounded + 1] += by_log_msy * path.u

    of = by_value[bounded], by_value[bounded + 1], by_log
    by = pull_back(stock, position[:2], limits, path, of)
    gradient[0], gradient[1] = by[BY_PLACES], by[BY_PLACES + 1]
    by_value[0] += by[BY_R] * m + by_log_msy / fmsy
    if m_varies:
        by_value[1 + count] += (by[BY_M] + by[BY_R] * fmsy) * m_by_peak + by_log_msy / peak
    by_log_g, by_log_catch = by[BY_G : BY_G + errors.size], by[BY_G + years + 1 :]
    by_shocks, by_walk = _by_shocks(by_log_g, data[CORRELATION]), 0.0
    for i in range(first_shock, position.size):
        total -= _square(position[i]) / 2
        if i < first_error:
            t = i - first_shock
            gradient[i] = by_shocks[t] * process_sd - position[i]
            by_value[bounded - 1] += by_log_g[t] * errors[t] / (2 * process_sd)
        elif i < first_step:
            gradient[i] = by_log_catch[i - first_error] * catch_sd - position[i]
        else:
            by_walk += by_log_catch[i - first_step]
            gradient[i] = by_walk * data[UNRECORDED_SD] - position[i]
    for i in range(bounded):
        up, down = logistic(position[2 + i])
        gradient[2 + i] = by_value[i] * (priors[i, _HIGH] - priors[i, _LOW]) * up * down + down - up
    return total


@compiled
def _width(data: Floats) -> int:
    return int(data[SERIES] + (data[EXPONENT] == 0) + data[PROCESS] + 2 * data[YEARS]) + 4


@compiled
def natural(positions: Floats, data: Floats) -> Floats:
    """What `evaluate` finds at each row of `positions`."""
    found, gradient = np.empty((len(positions), _width(data))), np.empty(positions.shape[1])
    for row in range(len(positions)):
        evaluate(positions[row], data, gradient, found[row])
    return found


@numba.cfunc(DENSITY_SIGNATURE, cache=True, error_model="numpy")
def for_sampler(size: int, position: Any, gradient: Any, logp: Any, packed: Any) -> int:
    """`evaluate`, as a C function."""
    data, slopes = numba.carray(packed, int(packed[LENGTH])), numba.carray(gradient, size)
    logp[0] = total = evaluate(numba.carray(position, size), data, slopes, np.empty(_width(data)))
    return 0 if math.isfinite(total + slopes.sum()) else 1
