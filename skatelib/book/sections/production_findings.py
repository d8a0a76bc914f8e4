"""The sentences of the production chapter, as plain functions of results."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skatelib.book.record import Finding
from skatelib.inference import Prior
from skatelib.production import Dcac, SchaeferFit
from skatelib.production.advice import CatchLimit
from skatelib.production.dynamics import SHAPES
from skatelib.production.form import Form
from skatelib.production.sensitivity import Sensitivity
from skatelib.words import amount, chance, decimal, interval, listed, percent

_ZONES = ("critical", "cautious", "healthy")
_FIRM_TAILS = 100  # the tail ESS
_NOTABLE = 1.2
PRIORS_DECIDE = "The priors decide this result, so trust it only as far as you trust them: "


def middle_and_ends(draws: ArrayLike) -> tuple[float, float, float]:
    """The median and the 95% interval."""
    median, lower, upper = np.nanquantile(np.asarray(draws, dtype=float), [0.5, 0.025, 0.975])
    return median, lower, upper


def spread(draws: ArrayLike) -> str:
    """A median with its 95% interval, unless all draws are the same."""
    median, lower, upper = middle_and_ends(draws)
    return interval(median, lower, upper) if lower < upper else amount(median)


def index_sentence(name: str, values: pd.Series) -> str:
    """How far an index ranges."""
    if len(values) == 1:
        return f"“{name}” has one value, which counts only with a catchability prior."
    ratio = decimal(values.max() / values.min(), 1)
    return f"“{name}” has {len(values)} values, the largest {ratio} times the smallest."


def model_sentence(fit: SchaeferFit) -> str:
    """The form of the model that was fitted."""
    shape = fit.model.shape
    if isinstance(shape, Prior):
        curve = "Pella-Tomlinson model, with Bmsy/K estimated,"
    else:
        named = {peak: f"{name.capitalize()} model" for name, peak in SHAPES.items()}
        curve = named.get(shape, f"Pella-Tomlinson model, with Bmsy/K fixed at {amount(shape)},")
    form = "state-space" if fit.process_error else "observation-error"
    error = f" The catch has a CV of {percent(fit.model.catch_cv)}." if fit.model.catch_cv else ""
    return f"We fitted the {curve} in its {form} form, with {len(fit.draws):,} draws.{error}"


def assumptions(fit: SchaeferFit) -> str:
    """What the intervals and risks leave out."""
    unsure = [] if isinstance(fit.model.shape, Prior) else ["another shape of production curve"]
    unsure += [] if fit.process_error else ["good and bad years"]
    unsure += ["an index that does not follow biomass", "lasting changes in productivity"]
    scale = (
        " The stock's size also rests on the prior for catchability." if fit.catchability else ""
    )
    return f"The intervals and risks do not allow for {listed(unsure, 'or')}.{scale}"


def form_sentence(form: Form | None, unit: str) -> str:
    """How wide the intervals become when nothing of the model's form is taken as known."""
    if form is None:
        return "The fit already estimates both the shape and process error."
    if not form.usable:
        return "A refit with the shape and process error free was sampled too poorly to report."
    sentence = _rough_intervals("the shape and process error free", form.estimates, unit)
    if form.convergence.ess_tail >= _FIRM_TAILS:
        return sentence
    return f"{sentence} Few draws reached these limits, so they may move with the seed."


def wider_sentence(found: Sensitivity, unit: str) -> str | None:
    """The intervals under wider priors, if they differ enough for a reader to care."""
    if found.shifts is None or np.abs(np.log(found.shifts.to_numpy())).max() < np.log(_NOTABLE):
        return None
    estimates = found.fits["wider limits"].estimates().set_index("parameter")
    return _rough_intervals("wider priors", estimates, unit)


def _rough_intervals(change: str, estimates: pd.DataFrame, unit: str) -> str:
    lower, upper = estimates.lower, estimates.upper
    return (
        f"With {change}, the 95% intervals are roughly "
        f"{decimal(lower.B_over_Bmsy)} to {decimal(upper.B_over_Bmsy)} for B/Bmsy and "
        f"{amount(lower.MSY, 2)} to {amount(upper.MSY, 2)} {unit} for MSY."
    )


def status_finding(fit: SchaeferFit, status: pd.DataFrame, priors_decide: bool) -> Finding:
    """Biomass against Bmsy after the last catch, and the likeliest zone."""
    now = status.iloc[-1]
    zone = max(_ZONES, key=lambda name: now[f"p_{name}"])
    median, lower, upper = middle_and_ends(fit.draws.B_over_Bmsy)
    sentence = (
        f"{PRIORS_DECIDE + 'at' if priors_decide else 'At'} the start of {now.year:.0f} the stock "
        f"is most likely in the {zone} zone (chance {chance(now[f'p_{zone}'])}), at "
        f"{decimal(median)} times Bmsy, the biomass that gives the largest lasting yield (95% "
        f"interval {decimal(lower)} to {decimal(upper)})."
    )
    return Finding(sentence, "B_over_Bmsy", median, lower, upper)


def zones_sentence(limits: tuple[float, float]) -> str:
    """The zones, for a run that sets its own."""
    return (
        f"The zones are this run's own: critical up to {amount(limits[0])} Bmsy, and healthy from "
        f"{amount(limits[1])} Bmsy."
    )


def kobe_finding(fit: SchaeferFit, status: pd.DataFrame) -> Finding:
    """Fishing pressure in the last year, and the probability of each Kobe quadrant."""
    last, ends = status.iloc[-2], middle_and_ends(fit.draws.F_over_Fmsy)
    sentence = (
        f"In {last.year:.0f} the harvest rate was {interval(*ends, places=2)} times Fmsy, the rate "
        f"that gives MSY; the Kobe chances are {chance(last.p_green)} green (above Bmsy, no "
        f"overfishing), {chance(last.p_orange)} orange (overfishing only), {chance(last.p_yellow)} "
        f"yellow (below Bmsy only) and {chance(last.p_red)} red (both)."
    )
    return Finding(sentence, "F_over_Fmsy", *ends)


def _risk(share: float) -> str:
    """A stated limit, with all its digits."""
    return f"{amount(100 * share)}%"


def limit_finding(limit: CatchLimit, unit: str) -> Finding:
    """The catch limit with its rule, or why there is none."""
    years, interim = limit.project(0), limit.future["interim"]
    first, last = years.year.iloc[[0, -1]]
    span = f"from {first} to {last}" if last > first else f"in {first}"
    if interim:
        before = [
            f"{amount(c)} {unit} in {first - len(interim) + i}" for i, c in enumerate(interim)
        ]
        span += f", after {listed(before)}"
    critical = f"the critical zone (under {amount(limit.future['limits'][0])} Bmsy)"
    if limit.catch is None:
        worst = years.p_critical.max()
        risk = percent(worst, 2) if abs(worst - limit.accepted_risk) < 0.005 else chance(worst)
        reason = (
            f"even with no fishing, the yearly risk of {critical} reaches {risk}, above the "
            f"accepted {_risk(limit.accepted_risk)}"
            if worst > limit.accepted_risk
            else "the smallest catch would already pass the accepted risks"
        )
        return Finding(f"No catch qualifies as a limit {span}: {reason}.")
    sentence = (
        f"The catch limit is {amount(limit.catch)} {unit} a year {span}: the largest constant "
        f"catch, up to MSY, that in every year holds the risk of {critical} to "
        f"{_risk(limit.accepted_risk)} and that of overfishing to {_risk(limit.overfishing_risk)}."
    )
    return Finding(sentence, "catch_limit", limit.catch, unit=unit)


def binding_sentence(limit: CatchLimit) -> str:
    """Which part of the rule sets the limit."""
    if limit.catch is None:
        return "No catch meets the rule, so the table shows the stock with no fishing."
    cause = {"MSY": "median MSY", "overfishing": "risk of overfishing"}
    return f"The limit is set by the {cause.get(limit.binds, 'risk of the critical zone')}."


def reconciling_finding(limit: CatchLimit, results: Mapping[str, Dcac], unit: str) -> Finding:
    """DCAC's sustainable yields, by where they come from, judged by the limit's rule."""
    medians = {source: result.draws.Ysust.median() for source, result in results.items()}
    values = listed(f"{amount(value)} {unit} {source}" for source, value in medians.items())
    largest = max(medians.values())
    subject, worst = "the larger" if len(medians) > 1 else "it", limit.project(largest).max()
    verdict = {
        None: f"{'both are' if len(medians) > 1 else 'it is'} within the rule",
        "MSY": f"{subject} is above MSY",
        "overfishing": f"{subject} runs a risk of overfishing of {chance(worst.p_overfishing)}",
        "critical": f"{subject} runs a risk of the critical zone of {chance(worst.p_critical)}",
    }[limit.broken_by(largest)]
    sentence = (
        f"Depletion-corrected average catch, {values}, is what the stock bore at its past sizes "
        f"and no limit for today; {verdict}."
    )
    return Finding(
        sentence, "Ysust", *middle_and_ends(next(iter(results.values())).draws.Ysust), unit
    )


def msy_finding(fit: SchaeferFit, unit: str) -> Finding:
    """MSY, and what it is not."""
    ends = middle_and_ends(fit.draws.MSY)
    sentence = (
        f"The maximum sustainable yield (MSY) is {interval(*ends)} {unit} a year: a ceiling, which "
        "a stock below Bmsy cannot keep up and which allows nothing for error."
    )
    return Finding(sentence, "MSY", *ends, unit)


def dcac_finding(result: Dcac, unit: str) -> Finding:
    """The sustainable yield of DCAC."""
    sentence = (
        f"Depletion-corrected average catch (DCAC) is {spread(result.draws.Ysust)} {unit} a year: "
        "what the stock sustained at its past sizes, which may be too much for it today."
    )
    return Finding(sentence, "Ysust", *middle_and_ends(result.draws.Ysust), unit)


def bare_catch_findings(catch: pd.DataFrame, unit: str) -> list[Finding]:
    """The little that a catch says with no index and no assumptions."""
    peak, last = catch.loc[catch.catch.idxmax()], catch.iloc[-1]
    return [
        Finding("A catch alone gives neither the stock's status nor a catch that it can sustain."),
        Finding(
            f"From {catch.year.min()} to {catch.year.max()} the catch averaged "
            f"{amount(catch.catch.mean())} {unit} a year."
        ),
        Finding(
            f"It was highest in {peak.year:.0f}, at {amount(peak.catch)} {unit}, and was "
            f"{amount(last.catch)} {unit} in the last year."
        ),
    ]


def catch_only_findings(result: Dcac, unit: str) -> list[Finding]:
    """What can be said without an index."""
    return [
        Finding("With no index of abundance, the state of the stock is unknown."),
        dcac_finding(result, unit),
        Finding(f"The catch averaged {amount(result.mean_catch)} {unit} a year."),
    ]
