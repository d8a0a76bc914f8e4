"""Which prior each parameter gets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from skatelib.errors import InputError, suggest
from skatelib.inference import Prior, parse_prior

DEFAULT_PRIORS = {
    "catchability": "normal(1, 0.1, lower=0)",
    "process_sd": "uniform(0, 1)",
    "observation_sd": "uniform(0.1, 1.5)",
    "mortality": "uniform(0, 3)",
    "slope": "normal(0, 1)",
    "steepness": "uniform(1, 15)",
    "midpoint": "uniform(0, 1)",
    "walk_sd": "normal(0, 0.1, lower=0)",
}
_SHARED = ("recruitment_rate", "prerecruit_survival", "discard_survival")
_BY_STAGE = ("duration", "transition", "initial", *DEFAULT_PRIORS)
_PROPORTIONS = ("transition", "prerecruit_survival", "discard_survival", "midpoint")
LONGEST_DURATION = 50
FIXED_WIDTH = 0.001
_FIRST_YEARS = 5
_INITIAL_LOG_SD = 1.0


def named_priors(**kinds: str | float | Mapping[str, str | float] | None) -> dict[str, str | float]:
    """The `priors` of a `StageModel`, from one prior, one for each stage, or None of each kind.

    >>> named_priors(transition="beta(2, 8)", process_sd={"adult": "uniform(0, 1)"}, initial=None)
    {'transition': 'beta(2, 8)', 'process_sd_adult': 'uniform(0, 1)'}
    """
    priors: dict[str, str | float] = {}
    for kind, given in kinds.items():
        if isinstance(given, str | int | float):
            priors[kind] = given
        else:
            priors |= {f"{kind}_{stage}": prior for stage, prior in (given or {}).items()}
    return priors


class PriorSet:
    """Priors by name. `process_sd_adult` overrides `process_sd`, which overrides the default."""

    def __init__(self, priors: Mapping[str, str | float | Prior], stages: Sequence[str]) -> None:
        kinds = {kind: kind for kind in (*_SHARED, *_BY_STAGE)}
        kinds |= {f"{kind}_{stage}": kind for kind in _BY_STAGE for stage in stages}
        del kinds[f"duration_{stages[-1]}"], kinds[f"transition_{stages[-1]}"]
        self._priors = {}
        for name, text in (DEFAULT_PRIORS | dict(priors)).items():
            if name not in kinds:
                raise InputError(f"There is no prior called '{name}'. {suggest(name, kinds)}")
            if kinds[name] == "duration":
                self._priors[name] = duration_prior(name, text)
            elif isinstance(text, int | float):
                raise InputError(f"'{name}' takes a prior, such as range(0.1, 0.3), not a number.")
            else:
                self._priors[name] = _within_range(name, kinds[name], parse_prior(text))

    def find(self, kind: str, stage: str | None = None) -> Prior | None:
        """The prior, if there is one."""
        return self._priors.get(f"{kind}_{stage}", self._priors.get(kind))

    def require(self, kind: str, stage: str | None = None) -> Prior:
        """The prior, or an error that asks for it."""
        if (prior := self.find(kind, stage)) is None:
            name = f"{kind}_{stage}" if stage else kind
            raise InputError(f"Give a prior for '{name}': it depends on the species and fishery.")
        return prior

    def moving_up(self, stage: str) -> str:
        """Which kind of prior says how fish leave a juvenile stage: duration or transition."""
        given = [kind for kind in ("duration", "transition") if self.find(kind, stage)]
        if len(given) != 1:
            raise InputError(
                f"Give 'duration_{stage}', the years that a fish spends in that stage; or "
                f"'transition_{stage}', the share that leaves it each year; but not both."
            )
        return given[0]


def duration_prior(name: str, years: str | float | Prior) -> Prior:
    """A prior on the years in a stage, which ends at one year and at a greatest age.

    A number becomes a prior too narrow to matter.

    >>> print(duration_prior("duration", 5), duration_prior("duration", "normal(5, 1)"))
    uniform(5, 5.001) normal(5, 1, lower=1, upper=9)
    """
    prior = parse_prior(
        f"uniform({years}, {years + FIXED_WIDTH})" if isinstance(years, int | float) else years
    )
    if not 1 <= prior.quantile(0.5) <= LONGEST_DURATION:
        raise InputError(
            f"'{name}' is {years}. Give the years that a fish spends in the stage, from 1 to "
            f"{LONGEST_DURATION}, and not the share that leaves it."
        )
    oldest = min(math.ceil(prior.quantile(0.999)), 2 * LONGEST_DURATION)
    low, high = prior.support
    return replace(
        prior, lower=1 if low < 1 else prior.lower, upper=oldest if high > oldest else prior.upper
    )


def initial_from_data(index: NDArray[np.float64], catchability: Prior) -> Prior:
    """A wide lognormal about the abundance that a stage's first five positive indices imply."""
    level = np.log(index[index > 0][:_FIRST_YEARS] / catchability.quantile(0.5)).mean()
    return Prior("lognormal", (float(level), _INITIAL_LOG_SD))


def _within_range(name: str, kind: str, prior: Prior) -> Prior:
    low, high = prior.support
    ceiling = 1 if kind in _PROPORTIONS else math.inf
    if kind != "slope" and (low < 0 or high > ceiling):
        bounds = "lower=0, upper=1" if ceiling == 1 else "lower=0"
        raise InputError(
            f"The prior for '{name}', {prior}, allows impossible values. Truncate it: {bounds}."
        )
    return prior
