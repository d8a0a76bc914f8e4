"""One chain of the No-U-Turn sampler, with steps that divide where the posterior is narrow.

This is WALNUTS (Bou-Rabee, Carpenter, Kleppe and Liu 2025, arXiv:2506.18746). A state-space
posterior is wide where process error is large, and has a narrow neck where it is small. A step that
suits the first diverges in the second. So each step is split into 1, 2, 4, ... equal parts, the
fewest that keep the energy steady. If the way back would be split differently the orbit stops
there, which keeps the posterior exact. A step that even the finest parts cannot follow diverges.

Once the usual length of an orbit is known, a chain can glide instead. This is plain Hamiltonian
Monte Carlo with the same steps. A glide goes one way and ends at its last point, so it gets about
twice as far for the work as an orbit, which grows both ways.

Everything compiled stays in this one file, because numba's cache watches only the file of the
function that it stores.
"""

import math
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from skatelib.tables.arrays import Floats

_DOUBLES = types.CPointer(types.double)
DENSITY_SIGNATURE = types.int64(types.uint64, _DOUBLES, _DOUBLES, _DOUBLES, _DOUBLES)
"""(size, position, gradient, log density, data) -> 0, or a positive code to reject the point."""

STATISTICS = ("lp", "diverging", "energy", "n_steps", "step_size")
_ENERGY_TOLERANCE = 0.5
_MAX_PARTS = 256
_JITTER = 0.15  # One length of step for every draw could resonate with the posterior.
_SHORTEST, _LONGEST = 0.3, 0.8  # A glide's share of a usual orbit, which varies for that reason.

# The rows of a point on an orbit. PULL is covariance × gradient, and ENERGY has two numbers only:
# the log density, and the Hamiltonian.
POSITION, GRADIENT, PULL, MOMENTUM, VELOCITY, ENERGY, ROWS = range(7)
_MOVED, _IRREVERSIBLE, _DIVERGED = range(3)

_OPTIONS = {"cache": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}
# These functions allocate nothing, so they need not count references, which is slow.
# With fastmath, each copy of a function may round in its own way, and the run that compiles calls
# other copies than later runs do. Inlining leaves one copy, so a seed always gives the same draws.
# For that reason too, compiled code has no whole powers such as x**2. They call one shared helper,
# which rounds as the first function in the process to use it does, even another package's.
_compiled = numba.njit(
    **_OPTIONS, _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
)


class Target(NamedTuple):
    """A density's address and data, and a guess at its covariance: that of a unit normal which is
    stretched along a few orthonormal directions, and then scaled."""

    address: int
    data: Floats
    scale: Floats
    directions: Floats
    stretch: Floats


@intrinsic
def _call(_: Any, function: Any, size: Any, x: Any, gradient: Any, logp: Any, data: Any) -> Any:
    """Call the density at an address. Passing it as data lets numba cache the caller."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, count, *arrays = arguments
        pointers = [
            context.make_array(kind)(context, builder, array).data
            for kind, array in zip(signature.args[2:], arrays, strict=True)
        ]
        kind = types.ExternalFunctionPointer(DENSITY_SIGNATURE, get_pointer=id)
        density = builder.inttoptr(address, context.get_function_pointer_type(kind))
        return builder.call(density, [count, *pointers])

    return types.int64(types.int64, types.int64, x, gradient, logp, data), generate


@_compiled
def _copy(source: Any, into: Any) -> None:
    for row in range(ROWS):
        for i in range(source.shape[1]):
            into[row, i] = source[row, i]


@_compiled
def _stretch(vector: Any, direction: Any, factor: float) -> None:
    along = 0.0
    for i in range(len(vector)):
        along += direction[i] * vector[i]
    for i in range(len(vector)):
        vector[i] += (factor - 1) * along * direction[i]


@_compiled
def _times_covariance(target: Any, vector: Any, product: Any) -> None:
    size = len(target.scale)
    for i in range(size):
        product[i] = vector[i] * target.scale[i]
    for k in range(len(target.stretch)):
        _stretch(product[:size], target.directions[k], target.stretch[k] * target.stretch[k])
    for i in range(size):
        product[i] *= target.scale[i]


@_compiled
def _evaluate(target: Any, point: Any) -> bool:
    """Fill in the log density, the gradient and the pull. False if the point is impossible."""
    size = len(target.scale)
    if _call(target.address, size, point[POSITION], point[GRADIENT], point[ENERGY], target.data):
        return False
    _times_covariance(target, point[GRADIENT], point[PULL])
    return True


@_compiled
def _kick(point: Any, time: float) -> None:
    kinetic = 0.0
    for i in range(point.shape[1]):
        point[MOMENTUM, i] += time * point[GRADIENT, i]
        point[VELOCITY, i] += time * point[PULL, i]
        kinetic += point[MOMENTUM, i] * point[VELOCITY, i] / 2
    point[ENERGY, 1] = kinetic - point[ENERGY, 0]


@_compiled
def _leapfrog(target: Any, start: Any, end: Any, step: float, parts: int) -> float:
    """Take a step in equal parts, and return the error in the energy."""
    _copy(start, end)
    part = step / parts
    for _ in range(parts):
        _kick(end, part / 2)
        for i in range(end.shape[1]):
            end[POSITION, i] += part * end[VELOCITY, i]
        if not _evaluate(target, end):
            return math.inf
        _kick(end, part / 2)
    error = abs(end[ENERGY, 1] - start[ENERGY, 1])
    return error if math.isfinite(error) else math.inf


@_compiled
def _step(target: Any, start: Any, end: Any, spare: Any, step: float) -> tuple[int, int, float]:
    """Step in the fewest parts. Returns the outcome, the work, and the error of a whole step."""
    parts, work, whole, onward = 1, 0, 0.0, True
    # Onward in ever more parts until the energy is steady, then back in ever fewer. One loop does
    # both, because every call of `_leapfrog` is compiled anew.
    while parts:
        source, into, time = (start, end, step) if onward else (end, spare, -step)
        error = _leapfrog(target, source, into, time, parts)
        whole, work = whole if work else error, work + parts
        if error <= _ENERGY_TOLERANCE:
            if not onward:
                return _IRREVERSIBLE, work, whole
            onward = False
        elif parts == _MAX_PARTS:
            return _DIVERGED, work, whole
        parts = 2 * parts if onward else parts // 2
    return _MOVED, work, whole


@_compiled
def _closing(early: Any, late: Any) -> bool:
    """Whether going on from either end would bring the two nearer."""
    backward = forward = 0.0
    for i in range(early.shape[1]):
        gap = late[POSITION, i] - early[POSITION, i]
        backward += gap * early[MOMENTUM, i]
        forward += gap * late[MOMENTUM, i]
    return backward < 0 or forward < 0


@_compiled
def _turned(orbit: Any, first: int, count: int) -> bool:
    """A U-turn in `count` points: over all, or over either half and the point beside it."""
    middle, last = first + count // 2, first + count - 1
    return _closing(orbit[first], orbit[last]) or (
        count > 2
        and (_closing(orbit[first], orbit[middle]) or _closing(orbit[middle - 1], orbit[last]))
    )


@_compiled
def _transition(
    target: Any, orbit: Any, step: float, uniforms: Any
) -> tuple[int, bool, int, float]:
    """Double an orbit from its middle point until it turns, and choose a point by its density.

    Returns that point's place, whether a step diverged, the work, and the whole steps' mean
    chance of rejection.
    """
    low = high = chosen = len(orbit) // 2
    energy, weight, work, steps, rejection = orbit[chosen, ENERGY, 1], 1.0, 0, 0, 0.0
    for doubling in range(len(uniforms)):
        count, way = high - low + 1, 1 if uniforms[doubling, 0] < 0.5 else -1
        new, added = high if way > 0 else low, 0.0
        for done in range(1, count + 1):
            new += way
            outcome, cost, error = _step(target, orbit[new - way], orbit[new], orbit[0], way * step)
            work, steps, rejection = work + cost, steps + 1, rejection - math.expm1(-error)
            span, valid = 2, outcome == _MOVED
            while valid and done % span == 0:
                valid = not _turned(orbit, new - span + 1 if way > 0 else new, span)
                span *= 2
            if not valid:
                return chosen, outcome == _DIVERGED, work, rejection / steps
            added += math.exp(energy - orbit[new, ENERGY, 1])
        low, high = min(low, new), max(high, new)
        if uniforms[doubling, 1] * weight < added:  # favours the new half, which lies further off
            left = uniforms[doubling, 2] * added
            for place in range(count):
                chosen = new - way * place
                left -= math.exp(energy - orbit[chosen, ENERGY, 1])
                if left <= 0:
                    break
        weight += added
        if _turned(orbit, low, 2 * count):
            break
    return chosen, False, work, rejection / steps


@_compiled
def _glide(
    target: Any, orbit: Any, step: float, length: int, uniform: float
) -> tuple[int, bool, int, float]:
    """Take `length` steps one way, and accept the last point by Metropolis's rule, or stay.

    Returns what `_transition` does.
    """
    start = last = len(orbit) // 2
    work, rejection = 0, 0.0
    for done in range(1, length + 1):
        new = start + 1 + done % 2
        outcome, cost, error = _step(target, orbit[last], orbit[new], orbit[0], step)
        last, work, rejection = new, work + cost, rejection - math.expm1(-error)
        if outcome != _MOVED:
            return start, outcome == _DIVERGED, work, rejection / done
    accepted = uniform < math.exp(orbit[start, ENERGY, 1] - orbit[last, ENERGY, 1])
    return last if accepted else start, False, work, rejection / length


@numba.njit(**_OPTIONS, nogil=True, _nrt=False)
def _chain(
    target: Any,
    orbit: Any,
    step: float,
    aim: float,
    glide: float,
    normals: Any,
    uniforms: Any,
    trace: Any,
) -> bool:
    point, size = orbit[len(orbit) // 2], len(target.scale)
    if not _evaluate(target, point):
        return False
    for draw in range(len(trace)):
        for k in range(len(target.stretch)):
            _stretch(normals[draw], target.directions[k], 1 / target.stretch[k])
        for i in range(size):
            point[MOMENTUM, i] = normals[draw, i] / target.scale[i]
        _times_covariance(target, point[MOMENTUM], point[VELOCITY])
        _kick(point, 0.0)
        varied = step * (1 + _JITTER * (2 * uniforms[draw, 0, 0] - 1))
        if glide:
            length = math.ceil(glide * (_SHORTEST + (_LONGEST - _SHORTEST) * uniforms[draw, 0, 1]))
            outcome = _glide(target, orbit, varied, length, uniforms[draw, 0, 2])
        else:
            outcome = _transition(target, orbit, varied, uniforms[draw, 1:])
        chosen, diverged, work, rejection = outcome
        _copy(orbit[chosen], point)
        for i in range(size):
            trace[draw, i], trace[draw, size + i] = point[POSITION, i], point[GRADIENT, i]
        trace[draw, -5], trace[draw, -4] = point[ENERGY, 0], diverged
        trace[draw, -3] = point[ENERGY, 1]
        trace[draw, -2], trace[draw, -1] = work, step
        if aim:  # The error grows as the cube of the step. Go a part of the way to the aim.
            step *= (aim / max(rejection, aim / 1000)) ** 0.1
    return True


def run_chain(
    target: Target,
    position: Floats,
    rng: np.random.Generator,
    *,
    draws: int,
    step: float,
    doublings: int,
    target_accept: float | None = None,
    glide: float = 0,
) -> Floats | None:
    """By draw: the position, the gradient and the `STATISTICS`. None if `position` is impossible.

    With a `target_accept` the step is tuned as the chain goes, so its draws are only a warm-up.
    Given `glide`, the steps in a usual orbit, each transition is a glide of a random length.
    """
    size = len(position)
    orbit = np.zeros((2 ** (doublings + 1) + 1, ROWS, max(size, 2)))
    orbit[len(orbit) // 2, POSITION, :size] = position
    trace = np.empty((draws, 2 * size + len(STATISTICS)))
    noise = rng.standard_normal((draws, size)), rng.random((draws, 1 + doublings, 3))
    aim = 0.0 if target_accept is None else 1 - target_accept
    return trace if _chain(target, orbit, float(step), aim, float(glide), *noise, trace) else None
