"""From draws of the maximum rate of increase to a prior for r, and the checks along the way."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skatelib.checks import Check
from skatelib.inference import Prior
from skatelib.inference.learning import compare_with_priors
from skatelib.inference.scaled_beta import fit_scaled_beta
from skatelib.life_history.bayesian_growth import GrowthPosterior
from skatelib.words import amount, decimal, listed, percent

_FEWEST_VIABLE, _NEARLY_ALL, _CLOSE = 0.1, 0.95, 0.05
_USUAL_CM = (20, 600)


@dataclass(frozen=True)
class RatePrior:
    """A scaled beta for the share of the draws that is `viable`, or above zero.

    `distance` is the largest gap between its cumulative probability and theirs. There is no
    `prior` when under a tenth are viable. If all are equal, it is a uniform within 0.1% of them.
    """

    prior: Prior | None
    distance: float
    viable: float


def prior_for_r(rates: ArrayLike) -> RatePrior:
    """The scaled beta that best matches the positive draws of r_max."""
    draws = np.asarray(rates, dtype=float)
    positive = draws[draws > 0]
    viable = len(positive) / draws.size
    if viable < _FEWEST_VIABLE:
        return RatePrior(None, np.nan, viable)
    if np.ptp(positive) == 0:
        ends = (float(f"{share * positive[0]:.5g}") for share in (0.999, 1.001))
        return RatePrior(Prior("uniform", tuple(ends)), np.nan, viable)
    return RatePrior(*fit_scaled_beta(positive), viable)


def check_prior_for_r(fitted: RatePrior) -> list[Check]:
    """Whether the prior left out few draws, and matches the rest."""
    grows = Check(
        "The stock can grow in nearly all draws",
        fitted.viable >= _NEARLY_ALL,
        f"The rate is zero or negative in {percent(1 - fitted.viable, 1)} of the draws.",
        "A prior for r leaves those out, and so is too hopeful. Review 'litter_size', "
        "'breeding_interval', 'age_at_maturity' and the estimate of M.",
    )
    if np.isnan(fitted.distance):
        return [grows]
    name = "The scaled beta matches the draws"
    detail = f"Their cumulative probabilities differ by at most {decimal(fitted.distance, 3)}."
    remedy = "Use tables/draws.csv to choose another form of prior."
    return [grows, Check(name, fitted.distance < _CLOSE, detail, remedy)]


def check_length_unit(by_age: pd.DataFrame, to_cm: float) -> Check:
    """Whether the lengths of `summarize_by_age`, times `to_cm`, could be a shark's or a ray's."""
    largest = float(np.exp(by_age["mean_log_length"].max()) * to_cm)
    return Check(
        "The lengths suit their unit",
        _USUAL_CM[0] <= largest <= _USUAL_CM[1],
        f"The largest mean length at age is {amount(largest)} cm.",
        "That is unusual for a fish with few, large young. Check 'length_unit': M depends on it.",
    )


def check_growth_priors(growth: GrowthPosterior) -> Check:
    """Whether the data, and not a prior's ends, set the limits of each growth parameter."""
    limited = compare_with_priors(growth.draws, growth.priors).query("prior_limited")
    verdicts = listed(f"for {row.parameter} {_told(row.verdict)}" for row in limited.itertuples())
    return Check(
        "The data bound the growth parameters",
        limited.empty,
        "No posterior runs on to an end of its prior." if limited.empty else f"F{verdicts[1:]}.",
        "Do not quote these as measurements. Try other priors, or age more old fish.",
    )


def _told(verdict: str) -> str:
    return "the posterior is only the prior" if verdict == "only the prior" else verdict
