"""The methods' estimates on common scales, and whether they agree. Nothing is averaged."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import hypot, isfinite, nan
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skatelib.assess.abundance import SURVEY, states_the_survey
from skatelib.assess.methods import METHODS
from skatelib.assess.series import Series
from skatelib.assess.sheets import TABLES
from skatelib.book.sections.production_findings import middle_and_ends
from skatelib.checks import Check
from skatelib.demography import observed_rates
from skatelib.words import decimal, interval, listed

MODEL, LENGTHS, BIOLOGY = METHODS["big_skate_bdm"].title, "Mean length", "Life history"
AGREEMENT = "The methods agree on "
TREND, HARVEST, PRESSURE, SIZE, RATE = "trend", "F", "F_over_Fmsy", "B_over_Bmsy", "r"
LABELS = {
    SIZE: "Biomass / Bmsy",
    TREND: "Trend in abundance (% a year)",
    "Z": "Total mortality Z (a year)",
    HARVEST: "Fishing mortality (a year)",
    PRESSURE: "Fishing mortality / Fmsy",
    RATE: "Growth rate of a small stock (a year)",
}
TREND_YEARS, _FEWEST_VALUES = 10, 4
# The settings whose sharing makes two estimates alike.
_SHARED_SETTINGS = ("natural_mortality", "max_age", "fmsy_over_m", "linf")


class Estimate(NamedTuple):
    """A method's value of a quantity in `LABELS`, its 95% interval, and the `inputs` behind it."""

    quantity: str
    method: str
    years: str
    estimate: float
    lower: float
    upper: float
    inputs: frozenset[str] = frozenset()

    @property
    def shown(self) -> str:
        places = 1 if self.quantity == TREND else 3 if 0 < self.estimate < 0.05 else 2
        if decimal(self.lower, places) == decimal(self.upper, places):
            return decimal(self.estimate, places)
        return interval(self.estimate, self.lower, self.upper, places)


def _ends(values: ArrayLike) -> tuple[float, float, float]:
    estimate, lower, upper = np.asarray(values, dtype=float)
    return estimate, lower, upper


def _span(first: float, last: float) -> str:
    return f"{first:.0f}–{last:.0f}" if round(last) > round(first) else f"{last:.0f}"


def estimates(series: Series) -> list[Estimate]:
    """Every estimate, grouped by quantity."""
    found = [*_trends(series), *_from_lengths(series), *_from_the_model(series)]
    if rate := series.assessment.outputs.get("big_skate_rmax"):
        row = rate.table("estimates").set_index("parameter").loc["r_max"]
        inputs = _inputs(series, "big_skate_rmax")
        found.append(Estimate(RATE, BIOLOGY, "", row.estimate, row.lower, row.upper, inputs))
    return sorted(found, key=lambda one: list(LABELS).index(one.quantity))


def _inputs(series: Series, chapter: str, *more: str) -> frozenset[str]:
    names = series.assessment.rests_on(chapter).union(more)
    # The survey's chapter reads the lengths, but its index does not use them.
    unused = {"strata", "tow_catches"} | ({"lengths"} if chapter != "mean_length" else set())
    return frozenset(names & {*TABLES, *_SHARED_SETTINGS} - unused)


def trend_years(series: Series) -> tuple[int, int] | None:
    """The last ten years of the indices; or all their years, if those hold too few values."""
    seen = series.indices[series.indices.value > 0]
    if seen.empty:
        return None
    last = int(series.indices.year.max())
    for first in (max(last - TREND_YEARS + 1, seen.year.min()), seen.year.min()):
        if (seen[seen.year >= first].groupby("index").size() >= _FEWEST_VALUES).any():
            return int(first), last
    return None


def _trends(series: Series) -> Iterator[Estimate]:
    if (years := trend_years(series)) is None:
        return
    own_survey = states_the_survey(series.assessment.stock.tables.get("indices"))
    for name, index in series.indices.groupby("index", sort=False):
        if (index.value[index.year.between(*years)] > 0).sum() >= _FEWEST_VALUES:
            zeros = (index.value[index.year.between(*years)] == 0).any()
            row = observed_rates(index, {"latest": years}, keep_zeros=zeros).iloc[0]
            limits = _ends(100 * np.expm1([row.r_observed, row.lower, row.upper]))
            from_tows = name == SURVEY and not own_survey
            inputs = _inputs(series, "survey_index") if from_tows else frozenset({f"index {name}"})
            yield Estimate(TREND, str(name), _span(row.first_year, row.last_year), *limits, inputs)
    biomass = series.paths(SIZE)
    if biomass is not None and (recent := biomass.loc[:, years[0] : years[1]]).shape[1] > 1:
        slopes = np.polyfit(recent.columns.astype(float), np.log(recent.clip(lower=1e-6).T), 1)[0]
        span, limits = _span(*recent.columns[[0, -1]]), middle_and_ends(100 * np.expm1(slopes))
        names = {f"index {name}" for name in series.indices["index"]}
        yield Estimate(TREND, MODEL, span, *limits, _inputs(series, "big_skate_bdm") | names)


def _latest_period(series: Series) -> tuple[int, int] | None:
    """The years of the mean lengths' last rate."""
    if series.length_rates is None or series.periods is None:
        return None
    first, last = series.periods[["first", "last"]].iloc[-1]
    return round(first), round(last)


def _from_lengths(series: Series) -> Iterator[Estimate]:
    if (years := _latest_period(series)) and (rates := series.length_rates) is not None:
        inputs = _inputs(series, "mean_length", *series.biology.used)
        for quantity in rates.filter(["Z", HARVEST, PRESSURE]):
            yield Estimate(
                quantity, LENGTHS, _span(*years), *middle_and_ends(rates[quantity]), inputs
            )


def _from_the_model(series: Series) -> Iterator[Estimate]:
    if (model := series.model) is None:
        return
    inputs, rows = _inputs(series, "big_skate_bdm"), model.table("estimates")
    rows = rows[rows.model == "base"].set_index("parameter")[["estimate", "lower", "upper"]]
    year = model.table("status").year.max()
    yield Estimate(SIZE, MODEL, str(year), *_ends(rows.loc[SIZE]), inputs)
    # Twice Fmsy is r for a Schaefer stock, and its equal for any other shape.
    yield Estimate(RATE, MODEL, "", *_ends(2 * rows.loc["Fmsy"]), inputs)
    first, last = _latest_period(series) or (year - 1, year - 1)
    for quantity, column in {HARVEST: "harvest_rate", PRESSURE: PRESSURE}.items():
        paths = series.paths(column)
        assert paths is not None
        period = paths.loc[:, first:last]
        period = period if period.shape[1] else paths.iloc[:, -1:]
        span = _span(*period.columns[[0, -1]])
        ends = middle_and_ends(period.mean(axis=1))
        if quantity == PRESSURE and span == str(year - 1):  # as in the findings, from every draw
            ends = _ends(rows.loc[PRESSURE])
        yield Estimate(quantity, MODEL, span, *ends, inputs)


def disagree(one: Estimate, other: Estimate) -> bool:
    """Whether two estimates differ by more than their intervals allow, if they are independent."""
    low, high = sorted((one, other), key=lambda estimate: estimate.estimate)
    reach = hypot(low.upper - low.estimate, high.estimate - high.lower)
    # The life history's rate is a maximum, so a lower one does not contradict it.
    return high.method != BIOLOGY and bool(high.estimate - low.estimate > reach)


def _pairs(found: Sequence[Estimate], quantity: str) -> list[tuple[Estimate, Estimate]]:
    usable = [one for one in found if one.quantity == quantity and isfinite(one.upper - one.lower)]
    return list(combinations(usable, 2))


def subject(quantity: str) -> str:
    """A quantity as a sentence names it."""
    return {
        TREND: "the trend in abundance",
        HARVEST: "fishing mortality",
        PRESSURE: "fishing mortality against Fmsy",
        RATE: "the growth rate of a small stock",
    }[quantity]


def check_agreement(found: Sequence[Estimate]) -> list[Check]:
    """For each quantity with several estimates, whether they agree."""
    checks = []
    for quantity in LABELS:
        if not (pairs := _pairs(found, quantity)):
            continue
        apart = [pair for pair in pairs if disagree(*pair)]
        named = dict.fromkeys(one for pair in apart or pairs for one in pair)
        unit = "% a year" if quantity == TREND else ""
        told = listed(f"{one.shown}{unit} by “{one.method}”" for one in named)
        checks.append(
            Check(
                AGREEMENT + subject(quantity),
                not apart,
                f"It is {told}.",
                "An assumption of at least one is wrong. Find out which, and do not average them.",
                minor=True,
            )
        )
    return checks


def check_total_mortality(rates: pd.DataFrame | None) -> list[Check]:
    """Whether the mean lengths leave room for natural deaths."""
    if rates is None:
        return []
    z, m = (interval(*middle_and_ends(rates[name]), places=2) for name in ("Z", "M"))
    return [
        Check(
            "Total mortality is at least natural mortality",
            bool((rates.Z > rates.M).mean() >= 0.025),
            f"Z is {z}, and M is {m}.",
            "Check the growth curve, 'lc' and M. Falling recruitment also makes Z look low.",
        )
    ]


def shared_inputs(series: Series, found: Sequence[Estimate]) -> list[str]:
    """For each pair of methods that are set side by side, what both rest on."""
    shared: dict[tuple[str, str], frozenset[str]] = {}
    for one, other in (pair for quantity in LABELS for pair in _pairs(found, quantity)):
        first, second = sorted((one.method, other.method), key=lambda name: name == MODEL)
        shared[first, second] = shared.get((first, second), frozenset()) | one.inputs & other.inputs

    def named(name: str) -> str:
        return "that index" if name.startswith("index ") else f"'{name}'"

    notes = []
    if series.model and "r_prior" in series.assessment.steps["big_skate_bdm"].handover.given:
        shared.pop((BIOLOGY, MODEL), None)
        notes.append(f"“{BIOLOGY}” gives the maximum, and the prior of “{MODEL}” lies below it.")
    return notes + [
        f"“{first}” and “{second}” both rest on {listed(map(named, sorted(names)))}."
        for (first, second), names in shared.items()
        if names
    ]


def as_table(found: Sequence[Estimate]) -> pd.DataFrame:
    """The estimates, with the columns of any chapter's `estimates.csv`."""
    table = pd.DataFrame(found, columns=Estimate._fields).replace([np.inf, -np.inf], nan)
    table = table.rename(columns={"quantity": "parameter", "method": "model"})
    return table[["model", "parameter", "estimate", "lower", "upper", "years"]]
