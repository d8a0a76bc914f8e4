"""The answers that an assessment reports, as tidy tables with medians and 95% intervals."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from skatelib.stage.ages import steady_years
from skatelib.stage.fitting import StageFit
from skatelib.stage.model import SURVIVAL_FLOOR
from skatelib.stage.mortality import Covariates, slope_suffix
from skatelib.stage.trajectories import Trajectories
from skatelib.tables.arrays import Floats

_INTERVAL = ["estimate", "lower", "upper"]
_EARLY_YEARS = 10


def _interval(draws: Floats) -> Floats:
    return np.quantile(draws, [0.5, 0.025, 0.975])


def mortality_change(fits: Mapping[str, StageFit]) -> pd.DataFrame:
    """By model and stage: mortality in the `first` and `last` years, the interval for last minus
    first, and `p_rose`, which is NaN where the model allows no change."""
    rows = []
    for name, fit in fits.items():
        for stage, rate in zip(fit.model.stages, fit.paths.mortality.T, strict=True):
            change = rate[-1] - rate[0]
            rose = np.mean(change > 0) if change.any() else np.nan
            rows.append((name, stage, *np.median(rate[[0, -1]], axis=1), *_interval(change), rose))
    return pd.DataFrame(rows, columns=["model", "stage", "first", "last", *_INTERVAL, "p_rose"])


def trend_coefficients(fits: Mapping[str, StageFit]) -> pd.DataFrame:
    """By model, stage and `term`: the coefficients of each linear or quadratic trend, written as
    mortality = β0 + β1 t + β2 t² with t in decades since the first year, and `p_positive`."""
    rows = []
    for name, fit in fits.items():
        decades = (len(fit.model.years) - 1) / 10
        for stage, form in fit.model.forms.items():
            if form not in ("linear", "quadratic"):
                continue
            times = np.array([0, 1] if form == "linear" else [0, 1, 0.5]) * decades
            rates = [fit.draws[point] for point in fit.model._mortality_names(stage)]
            _, *slopes = np.linalg.solve(np.vander(times, increasing=True), rates)
            for term, slope in zip(("linear", "quadratic"), slopes, strict=False):
                rows.append((name, stage, term, *_interval(slope), np.mean(slope > 0)))
    return pd.DataFrame(rows, columns=["model", "stage", "term", *_INTERVAL, "p_positive"])


def years_as_juvenile(fit: StageFit) -> Floats:
    """By draw: the durations of the juvenile stages, added up.

    A stage with a fixed transition has the duration that would give it in a steady stock, under
    that stage's mean mortality from all causes.
    """
    paths, years = fit.paths, []
    deaths = paths.mortality - np.log(np.maximum(1 - paths.exploitation, SURVIVAL_FLOOR))
    for s, stage in enumerate(fit.model.stages[:-1]):
        if stage in fit.model.age_counts:
            years.append(fit.draws[f"duration_{stage}"])
        else:
            rate = np.maximum(deaths[..., s].mean(axis=1), 1e-9)
            years.append(steady_years(fit.draws[f"transition_{stage}"], rate))
    return sum(years, np.zeros(len(deaths)))


def generation_time(fit: StageFit, juvenile_years: float | None = None) -> float:
    """Years from spawning to maturity, plus the mean life of an adult at the first year's rate.

    `juvenile_years` replaces the fit's own `years_as_juvenile`.
    """
    youth = juvenile_years or years_as_juvenile(fit)
    adulthood = 1 / np.maximum(fit.paths.mortality[:, 0, -1], 1e-9)
    return float(np.median(fit.model.lag + youth + adulthood))


def adult_decline(fits: Mapping[str, StageFit], years: float) -> pd.DataFrame:
    """By model: the share of the adults lost over the last `years`, from the `start` to the `end`.

    A shorter fit gives the loss over its own years, and nothing is extrapolated. A gain is
    negative. `p_30`, `p_50` and `p_80` are the chances of a loss of at least that percentage.
    """
    rows = []
    for name, fit in fits.items():
        adults, dates = fit.paths.abundance[..., -1], fit.model.years
        start = max(len(dates) - 1 - max(round(years), 1), 0)
        lost = 1 - adults[:, -1] / adults[:, start]
        chances = (np.mean(lost >= share) for share in (0.3, 0.5, 0.8))
        rows.append((name, dates[start], dates[-1], *_interval(lost), *chances))
    return pd.DataFrame(rows, columns=["model", "start", "end", *_INTERVAL, "p_30", "p_50", "p_80"])


def covariate_slopes(fits: Mapping[str, StageFit]) -> pd.DataFrame:
    """By model, stage and covariate: the change in mortality for one SD, and `p_positive`."""
    rows = []
    for name, fit in fits.items():
        for stage, form in fit.model.forms.items():
            for covariate in form.names if isinstance(form, Covariates) else ():
                slope = fit.draws[f"{fit.model.symbol}_{stage}{slope_suffix(covariate)}"]
                rows.append((name, stage, covariate, *_interval(slope), np.mean(slope > 0)))
    return pd.DataFrame(rows, columns=["model", "stage", "covariate", *_INTERVAL, "p_positive"])


def outlook(fit: StageFit, scenarios: Mapping[str, Trajectories]) -> pd.DataFrame:
    """By scenario and stage: a projection's final abundance over that in the last fitted year.

    `p_decline` is the probability that the ratio is under 1, and `p_early_level` that abundance
    ends above its mean in the first ten fitted years. `floored` is the probability that catch
    exceeds the stage in some year.
    """
    past, rows = fit.paths.abundance, []
    early = past[:, :_EARLY_YEARS].mean(axis=1)
    for name, future in scenarios.items():
        for s, stage in enumerate(future.stages):
            final = future.abundance[:, -1, s]
            ratio = final / past[:, -1, s]
            chances = ratio < 1, final > early[:, s], future._exhausted[..., s].any(axis=1)
            rows.append((name, stage, *_interval(ratio), *np.mean(chances, axis=1)))
    columns = ["scenario", "stage", *_INTERVAL, "p_decline", "p_early_level", "floored"]
    return pd.DataFrame(rows, columns=columns)
