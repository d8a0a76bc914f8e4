"""The model's log density and its gradient, compiled once by numba for every model structure.

The sampler's coordinates are not the model's own. The changes of variable are exact:

- Each parameter has the unbounded coordinate of `inference.coordinates`.
- A log abundance x is guided by its observation. With prediction m, process SD s, observation SD
  t and w = s² / (s² + t²), x = m + w (log(index / q) − m) + s √(1 − w) e. This removes the funnel
  at small s. Missing and censored years have w = 0.
- A random walk's slow waves are measured in units that shrink as its SD grows, because the data
  then fix the waves themselves.

The gradient is a hand-written reverse pass; `d_name` is the derivative of the log density with
respect to `name`. `_density.py` packs the data.
"""

import math
from typing import Any

import numba
import numpy as np

from skatelib.inference.compiled import DENSITY_SIGNATURE
from skatelib.inference.coordinates import PRIOR_COLUMNS, parameter

# numba renews its cache only when this file changes. A test holds this digest of `coordinates`.
BUILT_FROM = "4d2ce3312e78"

# The header of the packed data, and the columns of its tables of stages and cells.
YEARS, STAGES, LAG, COUNT, WIDTH, PRERECRUIT, DISCARD, TRANSITION, FLOOR, LENGTH, HEADER = range(11)
KIND, FIRST, TERMS, AGES, STAGE_COLUMNS = range(5)
STATUS, LOG_INDEX, LANDED, DISCARDED, SURVEY_VARIANCE, CELL_COLUMNS = range(6)

LINEAR, REGRESSION, WALK, ASYMPTOTIC, SIGMOID = range(5)
MISSING, OBSERVED, CENSORED = range(3)

_OPTIONS = {
    "cache": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp"},
    "forceinline": True,  # as fastmath needs: see `inference.walnuts`
}
# These functions allocate nothing, so they need not count references, which is slow.
_compiled = numba.njit(**_OPTIONS, _nrt=False)


@_compiled
def _square(x: float) -> float:
    return x * x  # not x**2: see `inference.walnuts`


@_compiled
def _log_normal_cdf(z: float) -> tuple[float, float]:
    """log Φ(z) and its derivative, by the asymptotic series where erfc would underflow."""
    log_pdf = -0.5 * (z * z + math.log(2 * math.pi))
    if z > -30:
        log_cdf = math.log(0.5 * math.erfc(-z / math.sqrt(2)))
    else:
        v = 1 / (z * z)
        log_cdf = log_pdf + math.log((1 - v * (1 - 3 * v * (1 - 5 * v))) / -z)
    return log_cdf, math.exp(log_pdf - log_cdf)


@_compiled
def _shape(kind: int, time: float, steepness: float, midpoint: float) -> tuple[float, float, float]:
    """A curved trend before scaling, and its derivatives in steepness and midpoint."""
    if kind == ASYMPTOTIC:
        height = math.exp(-steepness * time)
        return height, -time * height, 0.0
    height = 1 / (1 + math.exp(steepness * (midpoint - time)))
    bend = height * (1 - height)
    return height, bend * (time - midpoint), -bend * steepness


@_compiled
def _lowest(rate: Any) -> int:
    lowest = 0
    for t in range(len(rate)):
        if rate[t] < rate[lowest]:
            lowest = t
    return lowest


@_compiled
def _wave_shrinkage(sd: float, k: int, years: int) -> float:
    """The posterior SD of a walk's wave number k, were log mortality seen each year with SD 1."""
    return 1 / math.sqrt(1 + _square(sd * years / (math.pi * k)))


@_compiled
def _mortality(stage: Any, design: Any, values: Any, rate: Any, slopes: Any) -> None:
    """Fill one stage's mortality by year. Curved trends also fill `slopes`, by term and year."""
    kind, first, terms, years = int(stage[KIND]), int(stage[FIRST]), int(stage[TERMS]), len(rate)
    if kind <= WALK:
        skip = 2 if kind == WALK else 0
        for t in range(years):
            rate[t] = 0.0
        for k in range(terms - skip):
            value = values[first + skip + k]
            for t in range(years):
                rate[t] += value * design[k, t]
        if kind == REGRESSION:
            lift = values[first] - rate[_lowest(rate)]
            for t in range(years):
                rate[t] += lift
        if kind == WALK:
            for t in range(years):
                slopes[0, t] = math.exp(values[first + 1] * rate[t])
                slopes[1, t] = values[first] * slopes[0, t] * rate[t]
                rate[t] = values[first] * slopes[0, t]
        return
    start, change, steepness = values[first], values[first + 1] - values[first], values[first + 2]
    midpoint = values[first + 3] if kind == SIGMOID else 0.0
    low, high = _shape(kind, 0.0, steepness, midpoint), _shape(kind, 1.0, steepness, midpoint)
    rise = high[0] - low[0]
    for t in range(years):
        now = _shape(kind, design[0, t], steepness, midpoint)
        progress = (now[0] - low[0]) / rise
        rate[t] = start + change * progress
        slopes[0, t], slopes[1, t] = 1 - progress, progress
        slopes[2, t] = change * (now[1] - low[1] - progress * (high[1] - low[1])) / rise
        slopes[3, t] = change * (now[2] - low[2] - progress * (high[2] - low[2])) / rise


@_compiled
def _mortality_gradient(
    stage: Any, design: Any, values: Any, rate: Any, slopes: Any, d_rate: Any, d_values: Any
) -> None:
    kind, first, terms, years = int(stage[KIND]), int(stage[FIRST]), int(stage[TERMS]), len(rate)
    if kind == REGRESSION:
        d_lift = d_rate.sum()
        d_values[first] += d_lift
        d_rate[_lowest(rate)] -= d_lift
    direct = 0 if kind < WALK else 2 if kind == WALK else terms
    for k in range(direct):
        for t in range(years):
            d_values[first + k] += d_rate[t] * slopes[k, t]
    if kind == WALK:
        for t in range(years):
            d_rate[t] *= rate[t] * values[first + 1]
    for k in range(terms - direct):
        total = 0.0
        for t in range(years):
            total += d_rate[t] * design[k, t]
        d_values[first + direct + k] += total


@_compiled
def _steady_ages(moving: Any, survival: float, ages: Any) -> None:
    """Fill `ages`, as `ages.steady_ages` does."""
    surviving, total = 1.0, 0.0
    for a in range(len(ages)):
        ages[a] = surviving * (1 - moving[a - 1] if a else 1.0)
        surviving *= survival
        total += ages[a]
    for a in range(len(ages)):
        ages[a] /= total


@_compiled
def _steady_ages_gradient(moving: Any, ages: Any, d_ages: Any, d_moving: Any) -> float:
    """Add to `d_moving`, and return the derivative in the log of survival."""
    mean, d_log_survival = 0.0, 0.0
    for a in range(len(ages)):
        mean += d_ages[a] * ages[a]
    for a in range(1, len(ages)):
        if moving[a - 1] < 1:
            d_log_fish = (d_ages[a] - mean) * ages[a]
            d_log_survival += a * d_log_fish
            d_moving[a - 1] -= d_log_fish / (1 - moving[a - 1])
    return d_log_survival


@numba.njit(**_OPTIONS)
def evaluate(position: Any, data: Any, gradient: Any, values: Any, paths: Any) -> float:
    """The log density, less a constant. Fills the gradient, the parameters' values, and `paths`:
    abundance, mortality and exploitation, each by stage and year."""
    years, stages, lag = int(data[YEARS]), int(data[STAGES]), int(data[LAG])
    count, width, adult = int(data[COUNT]), int(data[WIDTH]), int(data[STAGES]) - 1
    end_priors = HEADER + count * PRIOR_COLUMNS
    end_forms = end_priors + stages * STAGE_COLUMNS
    end_cells = end_forms + years * stages * CELL_COLUMNS
    priors = data[HEADER:end_priors].reshape(count, PRIOR_COLUMNS)
    forms = data[end_priors:end_forms].reshape(stages, STAGE_COLUMNS)
    cells = data[end_forms:end_cells].reshape(years, stages, CELL_COLUMNS)
    designs = data[end_cells:].reshape(stages, width, years)
    # Where each group of parameters begins, in the order of StageModel.parameters.
    prerecruit, discard, transition = (
        int(data[PRERECRUIT]),
        int(data[DISCARD]),
        int(data[TRANSITION]),
    )
    catchability = transition + adult
    process, observation = catchability + stages, catchability + 2 * stages
    initial = catchability + 3 * stages

    logp, stretch, d_values = 0.0, np.empty(count), np.zeros(count)
    for i in range(count):
        values[i], stretch[i], term, gradient[i] = parameter(position[i], priors[i])
        logp += term
    for s in range(stages):
        sd = int(forms[s, FIRST]) + 1
        for k in range(1, years if forms[s, KIND] == WALK else 0):
            stretch[sd + k] = _wave_shrinkage(values[sd], k, years)
            values[sd + k] *= stretch[sd + k]
            logp += (_square(position[sd + k]) - _square(values[sd + k])) / 2
            logp += math.log(stretch[sd + k])
            gradient[sd + k], d_values[sd + k] = 0.0, -values[sd + k]
    survival = values[prerecruit] if prerecruit else 1.0
    births = values[0] * survival / 2
    dying = 1 - values[discard] if discard else 1.0

    number, d_number = np.empty((lag + years, stages)), np.zeros((lag + years, stages))
    for s in range(adult):
        number[lag - 1, s] = values[initial + s]
    for t in range(lag):
        number[t, adult] = values[initial + adult + t]
    rate, d_rate, slopes = paths[1], np.empty((stages, years)), np.empty((stages, 4, years))
    fixed = np.empty((stages, 5))
    for s in range(stages):
        _mortality(forms[s], designs[s], values, rate[s], slopes[s])
        variance = _square(values[process + s]) + _square(values[observation + s])
        fixed[s, 0], fixed[s, 1] = math.log(values[catchability + s]), 1 / variance
        fixed[s, 2], fixed[s, 3] = math.sqrt(1 / variance), 0.5 * math.log(variance)
        fixed[s, 4] = values[transition + s] if s < adult else 0.0

    # A stage with a duration has ages, and its `transition` parameter is that duration.
    oldest = int(forms[:, AGES].max())
    ages, d_ages = np.zeros((years + 1, stages, oldest + 1)), np.zeros((stages, oldest + 1))
    moving, d_moving = np.ones((stages, oldest + 1)), np.zeros((stages, oldest + 1))
    first_survival = np.empty(stages)
    for s in range(adult):
        if forms[s, AGES]:
            for a in range(oldest):
                moving[s, a] = min(max(a + 2 - fixed[s, 4], 0.0), 1.0)
            killed = cells[0, s, LANDED] + dying * cells[0, s, DISCARDED]
            first_survival[s] = 1 / (math.exp(rate[s, 0]) + killed / values[initial + s])
            _steady_ages(moving[s], first_survival[s], ages[0, s])

    tape = np.empty((years, stages, 7))
    for t in range(years):
        row = lag + t
        leaving = births * number[t, adult]
        for s in range(stages):
            log_q, precision, inverse_sd = fixed[s, 0], fixed[s, 1], fixed[s, 2]
            sigma, tau, log_sd = values[process + s], values[observation + s], fixed[s, 3]
            if cells[t, s, SURVEY_VARIANCE] > 0:
                tau = math.sqrt(tau * tau + cells[t, s, SURVEY_VARIANCE])
                precision = 1 / (sigma * sigma + tau * tau)
                inverse_sd, log_sd = math.sqrt(precision), -0.5 * math.log(precision)
            tape[t, s, 3], tape[t, s, 4], tape[t, s, 5] = tau, precision, inverse_sd
            entering, last_year, share = leaving, number[row - 1, s], fixed[s, 4]
            if forms[s, AGES]:
                share = 0.0
                for a in range(oldest):
                    share += ages[t, s, a] * moving[s, a]
            leaving = last_year * share
            present = last_year * (1 - share) + entering
            if forms[s, AGES]:
                tape[t, s, 6] = per_fish = 1 / present
                ages[t + 1, s, 0] = entering * per_fish
                for a in range(oldest):
                    ages[t + 1, s, a + 1] = (
                        ages[t, s, a] * (1 - moving[s, a]) * last_year * per_fish
                    )
            killed = cells[t, s, LANDED] + dying * cells[t, s, DISCARDED]
            floored = present - killed < data[FLOOR] * present
            left = data[FLOOR] * present if floored else present - killed
            x = math.log(left) - max(rate[s, t], 0.0)
            e = position[count + t * stages + s]
            logp -= 0.5 * e * e
            residual = 0.0
            if cells[t, s, STATUS] == OBSERVED:
                residual = cells[t, s, LOG_INDEX] - log_q - x
                logp -= 0.5 * residual * residual * precision + log_sd
                x += sigma * (sigma * precision * residual + tau * inverse_sd * e)
            else:
                x += sigma * e
            if cells[t, s, STATUS] == CENSORED:
                z = (cells[t, s, LOG_INDEX] - log_q - x) / tau
                term, hazard = _log_normal_cdf(z)
                logp += term
                residual = -hazard / tau
                d_values[observation + s] += residual * z * values[observation + s] / tau
            number[row, s] = paths[0, s, t] = math.exp(x)
            paths[2, s, t] = killed / present
            tape[t, s, 0] = residual
            tape[t, s, 1] = 1 / (present if floored else left)
            tape[t, s, 2] = 0.0 if floored else cells[t, s, DISCARDED] / left

    d_births = 0.0
    for t in range(years - 1, -1, -1):
        row, d_entering = lag + t, 0.0
        for s in range(adult, -1, -1):
            tau, precision, inverse_sd = tape[t, s, 3], tape[t, s, 4], tape[t, s, 5]
            sigma, residual = values[process + s], tape[t, s, 0]
            i = count + t * stages + s
            e, d_x = position[i], d_number[row, s] * number[row, s]
            if cells[t, s, STATUS] == OBSERVED:
                weight, pull = sigma * sigma * precision, residual * precision
                d_log_q = pull - weight * d_x
                d_mean = d_x + d_log_q
                gradient[i] = d_x * sigma * tau * inverse_sd - e
                shared = pull * pull - precision
                d_values[process + s] += sigma * shared + d_x * (1 - weight) * (
                    2 * sigma * pull + tau * inverse_sd * e
                )
                d_tau = tau * shared + d_x * weight * (sigma * inverse_sd * e - 2 * tau * pull)
                d_values[observation + s] += d_tau * values[observation + s] / tau
            else:
                d_log_q = residual  # the censored term's derivative in x, or 0 if missing
                d_mean = d_x + d_log_q
                gradient[i] = d_mean * sigma - e
                d_values[process + s] += d_mean * e
            d_values[catchability + s] += d_log_q / values[catchability + s]
            d_rate[s, t] = -d_mean if rate[s, t] > 0 else 0.0
            rate[s, t] = max(rate[s, t], 0.0)
            if discard:
                d_values[discard] += d_mean * tape[t, s, 2]
            d_present = d_mean * tape[t, s, 1]
            d_leaving, d_entering, last_year = d_entering, d_present, number[row - 1, s]
            if forms[s, AGES]:
                per_fish, d_last_year = tape[t, s, 6], 0.0
                for a in range(oldest):
                    d_present -= d_ages[s, a] * ages[t + 1, s, a] * per_fish
                d_entering = d_present + d_ages[s, 0] * per_fish
                for a in range(oldest):
                    d_staying = d_present + d_ages[s, a + 1] * per_fish
                    d_fish = d_staying + moving[s, a] * (d_leaving - d_staying)
                    d_moving[s, a] += (d_leaving - d_staying) * ages[t, s, a] * last_year
                    d_last_year += d_fish * ages[t, s, a]
                    d_ages[s, a] = d_fish * last_year
                d_number[row - 1, s] += d_last_year
            else:
                d_number[row - 1, s] += d_present + fixed[s, 4] * (d_leaving - d_present)
                if s < adult:
                    d_values[transition + s] += (d_leaving - d_present) * last_year
        d_number[t, adult] += d_entering * births
        d_births += d_entering * number[t, adult]

    for s in range(adult):
        if forms[s, AGES]:
            d_log_survival = _steady_ages_gradient(moving[s], ages[0, s], d_ages[s], d_moving[s])
            d_rate[s, 0] -= d_log_survival * first_survival[s] * math.exp(rate[s, 0])
            d_killed = -d_log_survival * first_survival[s] / values[initial + s]
            killed = cells[0, s, LANDED] + dying * cells[0, s, DISCARDED]
            d_values[initial + s] -= d_killed * killed / values[initial + s]
            if discard:
                d_values[discard] -= d_killed * cells[0, s, DISCARDED]
            for a in range(oldest):
                if 0 < moving[s, a] < 1:
                    d_values[transition + s] -= d_moving[s, a]

    d_values[0] += d_births * survival / 2
    if prerecruit:
        d_values[prerecruit] += d_births * values[0] / 2
    for s in range(adult):
        d_values[initial + s] += d_number[lag - 1, s]
    for t in range(lag):
        d_values[initial + adult + t] += d_number[t, adult]
    for s in range(stages):
        _mortality_gradient(forms[s], designs[s], values, rate[s], slopes[s], d_rate[s], d_values)
        sd = int(forms[s, FIRST]) + 1
        for k in range(1, years if forms[s, KIND] == WALK else 0):
            # The derivative of the log of the shrinkage.
            by_sd = -values[sd] * _square(stretch[sd + k] * years / (math.pi * k))
            d_values[sd] += (1 + d_values[sd + k] * values[sd + k]) * by_sd
    for i in range(count):
        gradient[i] += d_values[i] * stretch[i]
    return logp


@numba.cfunc(DENSITY_SIGNATURE, cache=True, error_model="numpy")
def for_sampler(size: int, position: Any, gradient: Any, logp: Any, data: Any) -> int:
    """`evaluate`, as a C function."""
    logp[0] = total = evaluate(
        numba.carray(position, size),
        numba.carray(data, int(data[LENGTH])),
        numba.carray(gradient, size),
        np.empty(int(data[COUNT])),
        np.empty((3, int(data[STAGES]), int(data[YEARS]))),
    )
    for i in range(size):
        total += gradient[i]
    return 0 if math.isfinite(total) else 1
