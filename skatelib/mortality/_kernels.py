"""Compiled mean sizes with their gradients, and a local least-squares descent.

A parameter vector `x` holds the n + 1 mortality rates, then the n change years.

Give each fish the weight exp(−decay × years since it recruited), and call the sum over the stock
a moment. With decay 0 it is the number of fish; with decay K, their summed shortfall from Linf.
Mean length and mean weight are both sums of moments divided by the number of fish.

The functions share one file because Numba's cache notices edits only to a function's own file.
"""

import math

import numpy as np
from numba import njit

from skatelib.mortality._types import Setup
from skatelib.tables.arrays import Floats

_compiled = njit(cache=True, error_model="numpy")


@_compiled
def _continuous_moment(times: Floats, x: Floats, decay: float, out: Floats) -> None:
    """Solve dD/dt = 1 − (Z + decay) D. Row 0 of `out` is D; row 1 + i is its slope in x[i]."""
    size, changes = len(x), len(x) // 2
    start = np.zeros(size + 1)
    start[0] = 1 / (x[0] + decay)
    start[1] = -start[0] * start[0]
    column = 0
    for period in range(changes + 1):
        level = 1 / (x[period] + decay)
        excess = start[0] - level
        began = x[changes + period] if period else math.inf
        ends = x[changes + period + 1] if period < changes else math.inf
        while column < len(times):
            closing = times[column] > ends
            elapsed = max(min(times[column], ends) - began, 0.0)
            left = math.exp(-elapsed / level) if period else 1.0
            for row in range(1, size + 1):
                out[row, column] = start[row] * left
            out[0, column] = level + excess * left
            out[1 + period, column] -= (1 - left) * (level * level) + excess * elapsed * left
            out[1 + changes + period, column] += excess * left / level
            if closing:
                for row in range(size + 1):
                    start[row] = out[row, column]
                start[2 + changes + period] -= excess * left / level
                break
            column += 1


@_compiled
def _annual_moment(setup: Setup, x: Floats, decay: float, out: Floats) -> None:
    """The same for one pulse of recruits a year. The last age class holds all older fish."""
    size, changes = len(x), len(x) // 2
    times, recruits, selectivity = setup.times, setup.recruits, setup.selectivity
    oldest = len(selectivity) - 1
    stock = np.zeros((oldest + 1, size + 1))
    number, slope = setup.initial_recruits, 0.0
    for age in range(oldest + 1):
        share = selectivity[age]
        survival = math.exp(-(1 - share) * setup.natural_mortality - share * x[0] - decay)
        if age == oldest:
            number, slope = number / (1 - survival), slope - share * survival / (1 - survival)
        stock[age, 0], stock[age, 1] = number, number * slope
        number, slope = number * survival, slope - share

    hazard = np.zeros(size + 1)
    year = min(setup.first_year, math.floor(x[changes + 1])) if changes else setup.first_year
    column = 0
    while column < len(times):
        hazard[0] = 0.0
        for period in range(changes + 1):
            began = x[changes + period] if period else -math.inf
            ends = x[changes + period + 1] if period < changes else math.inf
            hazard[1 + period] = max(min(ends, year) - max(began, year - 1), 0.0)
            hazard[0] += hazard[1 + period] * x[period]
            if period:
                inside = year - 1 <= began < year
                hazard[1 + changes + period] = x[period - 1] - x[period] if inside else 0.0
        for age in range(oldest, -1, -1):
            share = selectivity[age]
            survival = math.exp(-(1 - share) * setup.natural_mortality - share * hazard[0] - decay)
            for row in range(size, -1, -1):
                dying = share * hazard[row] * stock[age, 0] if row else 0.0
                survivors = survival * (stock[age, row] - dying)
                stock[age, row] = 0.0
                stock[min(age + 1, oldest), row] += survivors
        since = year - setup.first_year
        stock[0, 0] += recruits[since] if since >= 0 else setup.initial_recruits
        while column < len(times) and times[column] <= year:
            for row in range(size + 1):
                out[row, column] = 0.0
                for age in range(oldest + 1):
                    out[row, column] += stock[age, row]
            column += 1
        year += 1


@_compiled
def predict(setup: Setup, x: Floats) -> Floats:
    """Mean size at each time (row 0), and its slope in each parameter (the other rows)."""
    rows, columns = len(x) + 1, len(setup.times)
    mean, number = np.zeros((rows, columns)), np.zeros((rows, columns))
    moment = np.zeros((rows, columns))
    for power in range(len(setup.coefficients)):
        target = moment if power else number
        if len(setup.recruits):
            _annual_moment(setup, x, power * setup.k, target)
        else:
            _continuous_moment(setup.times, x, power * setup.k, target)
        for row in range(rows if power else 0):
            for column in range(columns):
                mean[row, column] += setup.coefficients[power] * moment[row, column]
    for column in range(columns):
        inverse = 1 / number[0, column]
        ratio = mean[0, column] * inverse
        mean[0, column] = setup.coefficients[0] + ratio
        for row in range(1, rows):
            mean[row, column] = (mean[row, column] - ratio * number[row, column]) * inverse
    return mean


@njit(cache=True, fastmath=True, forceinline=True)  # inlined to round alike in every run
def _products(
    mean: Floats,
    observed: Floats,
    weights: Floats,
    mixing: Floats,
    x: Floats,
    k: float,
    out: Floats,
) -> None:
    """Weighted cross-products of the residuals (row 0) and the slopes, for Z in log(Z + K)."""
    for column in range(len(observed)):
        mean[0, column] = observed[column] - mean[0, column]
    for row in range(len(x) + 1):
        scale = x[row - 1] + k if 0 < row <= len(x) // 2 + 1 else 1.0
        for column in range(len(observed)):
            mean[row, column] *= weights[column] * scale
        for column in range(len(mixing) - 1, -1, -1):
            total = 0.0
            for earlier in range(column + 1):
                total += mixing[column, earlier] * mean[row, earlier]
            mean[row, column] = total
        for other in range(row + 1):
            total = 0.0
            for column in range(len(observed)):
                total += mean[row, column] * mean[other, column]
            out[row, other] = out[other, row] = total


@_compiled
def _step(
    products: Floats, damping: float, x: Floats, low: Floats, high: Floats, gap: float
) -> Floats:
    """A damped Gauss-Newton step. A stiff spring holds each constraint that it would break."""
    size, first = len(x), len(x) // 2 + 1
    trace = 1e-300
    for i in range(size):
        trace += products[i + 1, i + 1]
    held, tied, step = np.zeros(size), np.zeros(size + 1), np.zeros(size)
    system = np.zeros((size, size))
    for i in range(size):
        held[i] = low[i] == high[i]
    again = True
    while again:
        for i in range(size):
            step[i] = products[0, i + 1] / trace
            for j in range(i + 1):
                system[i, j] = products[i + 1, j + 1] / trace
            # A step of ten years counts as much as a step of one in log(Z + K).
            system[i, i] += damping * (1.0 if i < first else 0.01)
            system[i, i] += 1e12 * held[i] + 1e3 * (tied[i] + tied[i + 1])
            if tied[i]:
                system[i, i - 1] -= 1e3
        for i in range(size):  # Cholesky factor, with forward substitution
            for j in range(i + 1):
                total = system[i, j]
                for m in range(j):
                    total -= system[i, m] * system[j, m]
                system[i, j] = total / system[j, j] if j < i else math.sqrt(max(total, 1e-30))
            for m in range(i):
                step[i] -= system[i, m] * step[m]
            step[i] /= system[i, i]
        for i in range(size - 1, -1, -1):
            for m in range(i + 1, size):
                step[i] -= system[m, i] * step[m]
            step[i] /= system[i, i]
        again = False
        for i in range(size):
            outward = x[i] <= low[i] + 1e-9 if step[i] < 0 else x[i] >= high[i] - 1e-9
            if outward and not held[i]:
                held[i], again = 1.0, True
            touching = i > first and x[i] - x[i - 1] <= gap + 1e-6
            if touching and not tied[i] and step[i] < step[i - 1]:
                tied[i], again = 1.0, True
    for i in range(size):
        step[i] *= 1 - held[i]
    return step


@_compiled
def descend(
    setup: Setup,
    observed: Floats,
    weights: Floats,
    mixing: Floats,
    starts: Floats,
    lows: Floats,
    highs: Floats,
    gap: float,
    tolerance: float,
    iterations: int,
) -> Floats:
    """Levenberg-Marquardt from each row of `starts`, in place. Returns the sums of squares."""
    size, first = starts.shape[1], starts.shape[1] // 2 + 1
    sums, trial = np.zeros(len(starts)), np.zeros(size)
    products, proposed = np.zeros((size + 1, size + 1)), np.zeros((size + 1, size + 1))
    for start in range(len(starts)):
        x, low, high = starts[start], lows[start], highs[start]
        best, damping, step = math.inf, 0.03, np.zeros(size)
        for _ in range(iterations):
            for i in range(size):
                if i < first:
                    moved = x[i] + (x[i] + setup.k) * math.expm1(min(step[i], 1.5))
                else:
                    moved = max(x[i] + step[i], trial[i - 1] + gap if i > first else -math.inf)
                trial[i] = min(max(moved, low[i]), high[i])
            _products(predict(setup, trial), observed, weights, mixing, trial, setup.k, proposed)
            if proposed[0, 0] < best:
                gain, best = best - proposed[0, 0], proposed[0, 0]
                products, proposed = proposed, products
                for i in range(size):
                    x[i] = trial[i]
                if gain <= tolerance * best and damping < 1e-3:
                    break
                damping = max(damping / 5, 1e-12)
            elif damping > 1e3:
                break
            else:
                damping *= 6
            step = _step(products, damping, x, low, high, gap)
        sums[start] = best
    return sums
