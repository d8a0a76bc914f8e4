"""Growth, natural mortality, maturity and r: as stated, or else from the stock's own fish."""

import math

import numpy as np
import pandas as pd

from skatelib import life_history as lh
from skatelib.assess.handover import STATED, Handover
from skatelib.inference import parse_prior
from skatelib.life_history.codes import sex_of
from skatelib.life_history.natural_mortality import HAMEL_COPE_LOG_SD, THEN_GROWTH_LOG_SD
from skatelib.words import amount, interval

GROWTH = "'linf' and 'k', or aged fish in 'specimens' that are old enough to show Linf"
MORTALITY = "'natural_mortality', or 'max_age' to estimate it from"


def described(value: float | str, unit: str = "") -> str:
    """A number, or a prior's median and 95% interval."""
    if not isinstance(value, str):
        return f"{amount(value)} {unit}".strip()
    return f"{interval(*parse_prior(value).quantile([0.5, 0.025, 0.975]))} {unit}".strip()


def _lognormal(median: float, log_sd: float) -> str:
    return f"lognormal({math.log(median):.4f}, {log_sd:.4f})"


def has_ages(to: Handover) -> bool:
    """Whether the specimens could give a growth curve."""
    fish = to.stock.tables.get("specimens", pd.DataFrame()).reindex(columns=["age", "length"])
    return fish.dropna().age.nunique() >= 3


def growth(to: Handover) -> pd.DataFrame | None:
    """Linf (cm) and K: the estimate in the first row, then any bootstrap draws of the pair."""
    if linf := to.setting("linf"):
        k = to.setting("k")
        to.choose("Growth", f"Linf {amount(linf)} cm; K {amount(k)} a year", STATED)
        return pd.DataFrame({"Linf": [linf], "K": [k]})
    fitted = to.result("life_history") if has_ages(to) else None
    if fitted is None or not fitted.has("growth_draws"):
        return None
    rows = pd.DataFrame({name: fitted.estimate(name, "all") for name in ("Linf", "K")})
    if rows.loc["lower"].isna().any():  # the fit stopped at a limit of its search
        return None
    linf, k = (interval(*rows.loc[["estimate", "lower", "upper"], name]) for name in rows)
    to.choose("Growth", f"Linf {linf} cm; K {k} a year", "Fitted to the specimens, sexes pooled")
    best = rows.loc[["estimate"]].astype(float)
    return pd.concat([best, fitted.table("growth_draws")[["Linf", "K"]]], ignore_index=True)


def natural_mortality(to: Handover) -> float | str | None:
    """M per year, as a number or a prior. An estimate has the scatter of its rule among stocks."""
    if value := to.setting("natural_mortality"):
        origin = STATED
    elif max_age := to.setting("max_age"):
        value = _lognormal(float(lh.hamel_cope_m(max_age)), HAMEL_COPE_LOG_SD)
        origin = "From 'max_age', by Hamel and Cope's (2022) rule"
    elif (curve := growth(to)) is not None:
        draws = np.log(lh.then_growth_m(curve.Linf, curve.K))
        value = _lognormal(math.exp(draws[0]), math.hypot(THEN_GROWTH_LOG_SD, draws.std()))
        origin = "From growth, by Then et al.'s (2015) rule"
    else:
        return None
    to.choose("Natural mortality M", described(value, "a year"), origin)
    return value


def age_at_maturity(to: Handover) -> float | str | None:
    """The age at which half of the females are mature, as a number or a prior."""
    if value := to.setting("age_at_maturity"):
        to.choose("Age at maturity", described(value, "years"), STATED)
        return value
    fish = to.stock.tables.get("specimens", pd.DataFrame())
    fitted = to.result("life_history") if {"age", "mature"} <= set(fish) else None
    if fitted is None:
        return None
    females = [str(label) for label in fish.get("sex", pd.Series()).dropna().unique()]
    females = [label for label in females if sex_of(label) == "F"]
    row = fitted.estimate("A50", *females, "all")
    if row is None or not 0 < row.lower < row.upper < math.inf:
        return None
    if not fish.age.min() <= row.estimate <= fish.age.max():  # only the curve's tail says so
        return None
    value = _lognormal(row.estimate, math.log(row.upper / row.lower) / (2 * 1.96))
    whose = "sexes pooled" if row.name == "all" else "females"
    to.choose("Age at maturity", described(value, "years"), f"Fitted to the specimens, {whose}")
    return value


def prior_on_r(to: Handover) -> dict[str, object]:
    """The production chapter's parameters that set its prior on r."""
    name = "Prior on the growth rate r"
    stated = to.stock.sections.get("big_skate_bdm", {}).get("priors") or {}
    if "Fmsy" in stated and not {"r", "resilience"} & set(to.stock.settings):
        to.choose("Prior on Fmsy", described(stated["Fmsy"], "a year"), STATED)
        return {}
    if prior := to.setting("r"):
        to.choose(name, described(prior, "a year"), STATED)
        return {"priors": {"r": prior}}
    if resilience := to.setting("resilience"):
        to.choose(name, f"FishBase's resilience class '{resilience}'", STATED)
        return {"resilience": resilience}
    rate = to.result("big_skate_rmax")
    if rate:
        table = rate.table("r_prior")[["parameter", "prior"]]
        origin = "The maximum rate of increase, less an allowance for deaths that it leaves out"
        to.choose(name, described(table.prior[0], "a year"), origin)
        return {"r_prior": table}
    to.choose(
        name,
        "Wide enough for most slow-growing fishes",
        "The general default; set 'r' or 'resilience'",
    )
    return {}
