"""The share of a group of look-alike fish that is one species, by depth and time of year."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from skatelib.discards._logistic import LogisticFit, fit_logistic, fit_many, is_estimable
from skatelib.errors import InputError
from skatelib.tables.frames import require_rows

YEAR_DAYS = 365
_DAYS_BEFORE = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_MAX_DEGREE = 4


def day_of_year(dates: pd.DataFrame) -> np.ndarray:
    """Days from 1 to 365, from `month` and, where given, `day`."""
    if not dates["month"].isin(range(1, 13)).all():
        raise InputError("Column 'month' must hold whole numbers from 1 to 12.")
    day = dates["day"].fillna(15).to_numpy(float) if "day" in dates else 15.0
    return _DAYS_BEFORE[dates["month"].to_numpy(int) - 1] + day


def mid_day(days: ArrayLike) -> float:
    """The middle of the shortest stretch of the calendar that holds all the days.

    >>> mid_day([355, 360, 20])
    5.0
    """
    ordered = np.unique(days)
    gaps = np.diff(ordered, append=ordered[0] + YEAR_DAYS)
    first = ordered[(gaps.argmax() + 1) % len(ordered)]
    return float((first + (YEAR_DAYS - gaps.max()) / 2 - 1) % YEAR_DAYS + 1)


def _powers(depth: ArrayLike, degree: int) -> np.ndarray:
    return np.vander(np.asarray(depth, float), degree + 1, increasing=True)


@dataclass(frozen=True)
class ShareModel:
    """Seasonal curves logit(share) = b0 + b1 depth + b2 depth² + …, joined around the year.

    `seasons` has `season`, `mid_day` and the coefficients `b0`, `b1`, … (depth in metres). A
    fitted model adds their standard errors (`b0_se`, …), `sets`, `shallowest`, `deepest` and
    `separated`, and keeps the sets behind it in `composition`.
    """

    seasons: pd.DataFrame
    composition: pd.DataFrame | None = field(default=None, repr=False)

    @classmethod
    def from_curves(cls, curves: pd.DataFrame) -> "ShareModel":
        """Known lines: `season`, `first_date` and `last_date` ("MM-DD"), `intercept`, `slope`."""
        require_rows(curves, "curves", ["season", "first_date", "last_date"], [])
        first, last = (
            pd.to_datetime("2001-" + curves[name]).dt.day_of_year
            for name in ("first_date", "last_date")
        )
        middle = (first + (last - first) % YEAR_DAYS / 2 - 1) % YEAR_DAYS + 1
        columns = {"mid_day": middle, "b0": curves["intercept"], "b1": curves["slope"]}
        return cls(curves[["season"]].assign(**columns).reset_index(drop=True))

    @cached_property
    def coefficients(self) -> np.ndarray:
        """One row per season and one column per power of depth."""
        return self.seasons.filter(regex=r"^b\d$").to_numpy(float)

    @property
    def degree(self) -> int:
        """The highest power of depth."""
        return self.coefficients.shape[1] - 1

    @cached_property
    def _lines(self) -> "ShareModel | None":
        """The straight lines that take over where a polynomial has no data."""
        if self.degree == 1 or self.composition is None:
            return None
        lines = fit_shares(self.composition, degree=1).seasons.set_index("season")
        return ShareModel(lines.loc[self.seasons["season"]].reset_index())

    def _blend(self, day: ArrayLike) -> np.ndarray:
        """The weight of each season (rows) on each day (columns)."""
        middles = self.seasons["mid_day"].to_numpy(float)
        days, places = np.unique(np.asarray(day, float), return_inverse=True)
        weights = [np.interp(days, middles, one, period=YEAR_DAYS) for one in np.eye(len(middles))]
        return np.array(weights)[:, places.reshape(np.shape(day))]

    def _design(self, day: ArrayLike, depth: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The matrix X and the offset for which log odds = X @ flattened coefficients + offset."""
        weights, powers = self._blend(day), _powers(depth, self.degree)
        offset = np.zeros(len(powers))
        if self._lines:
            beyond = self.extrapolated(day, depth)
            weights = weights - beyond
            offset = (beyond * (self._lines.coefficients @ powers[:, :2].T)).sum(axis=0)
        return np.hstack([weight[:, None] * powers for weight in weights]), offset

    def extrapolated(self, day: ArrayLike, depth: ArrayLike) -> np.ndarray:
        """How much of each prediction comes from seasons not surveyed at that depth.

        There is a row for each season, and a column for each pair of day and depth.
        """
        shallowest, deepest = (self.seasons[[end]].to_numpy() for end in ("shallowest", "deepest"))
        depths = np.asarray(depth, float)
        return self._blend(day) * ((depths < shallowest) | (depths > deepest))

    def predict(self, day: ArrayLike, depth: ArrayLike) -> np.ndarray:
        """The share on a day of the year at a depth; the two broadcast.

        Coefficients change linearly from each season's mid-date to the next, across New Year too.
        A polynomial swings wildly outside its data, so beyond a season's own surveyed depths that
        season's straight line is used instead.
        """
        days, depths = np.broadcast_arrays(day, depth)
        x, offset = self._design(days.ravel(), depths.ravel())
        return expit(x @ self.coefficients.ravel() + offset).reshape(days.shape)

    def refit(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Coefficients for resamples, and whether each separated, by resample and season.

        `weights` has one row per resample, saying how much each row of `composition` counts.
        """
        if self.composition is None:
            raise InputError("Known curves have no sets to resample. Use fit_shares.")
        depth, count, total = self.composition[["depth", "count", "total"]].to_numpy(float).T
        fits = []
        for season in self.seasons["season"]:
            rows = (self.composition["season"] == season).to_numpy()
            x, drawn = _powers(depth[rows], self.degree), weights[:, rows]
            fits.append(fit_many(x, drawn * count[rows], drawn * total[rows]))
        coefficients, separated = zip(*fits, strict=True)
        return np.stack(coefficients, axis=1), np.stack(separated, axis=1)


def _informative(composition: pd.DataFrame) -> pd.DataFrame:
    """The sets that caught any of the group; the others say nothing about its make-up."""
    require_rows(composition, "composition", ["season"], ["depth", "count", "total"])
    if (composition["count"] > composition["total"]).any():
        raise InputError("In 'composition', 'total' must include 'count', so cannot be smaller.")
    for season, sets in composition.groupby("season", observed=True):
        if not is_estimable(_powers(sets.loc[sets["total"] > 0, "depth"], 1)):
            raise InputError(
                f"Season '{season}' needs at least three sets that caught fish, at two or more "
                "depths. Merge it with a neighbouring season, or remove it."
            )
    return composition[composition["total"] > 0].reset_index(drop=True)


def _fit(x: np.ndarray, sets: pd.DataFrame) -> LogisticFit:
    return fit_logistic(x, sets["count"].to_numpy(float), sets["total"].to_numpy(float))


def compare_degrees(composition: pd.DataFrame) -> pd.DataFrame:
    """AIC for each season (rows) and each degree of polynomial from 1 to 4 (columns).

    A cell is blank where a curve above degree 1 cannot be estimated or separates.
    """
    table = {}
    for season, sets in _informative(composition).groupby("season", sort=False, observed=True):
        row = dict.fromkeys(range(1, _MAX_DEGREE + 1), np.nan)
        for degree in row:
            x = _powers(sets["depth"], degree)
            if is_estimable(x) and (not (fit := _fit(x, sets)).separated or degree == 1):
                row[degree] = fit.aic
        table[season] = row
    return pd.DataFrame(table).T.rename_axis("season")


def fit_shares(composition: pd.DataFrame, *, degree: int | None = None) -> ShareModel:
    """Fit each season's binomial regression of `count` out of `total` on a polynomial in depth.

    All seasons take one degree, so that their coefficients can be interpolated. By default it is
    the degree with the lowest AIC summed over the seasons. A season in which depth sorts the
    species perfectly has no maximum likelihood curve. It gets Firth's penalised one, and is
    marked `separated`.
    """
    if degree is None:
        degree = int(compare_degrees(composition).sum(skipna=False).idxmin())
    if degree not in range(1, _MAX_DEGREE + 1):
        raise InputError(f"'degree' must be from 1 to {_MAX_DEGREE}, not {degree}.")
    require_rows(composition, "composition", ["season", "month"], [])
    informative = _informative(composition)
    rows = []
    for season, sets in informative.groupby("season", observed=True):
        x = _powers(sets["depth"], degree)
        if not is_estimable(x):
            raise InputError(f"Season '{season}' has too few depths for degree {degree}. Lower it.")
        fit = _fit(x, sets)
        rows.append(
            {
                "season": season,
                "mid_day": mid_day(day_of_year(composition[composition["season"] == season])),
                **{f"b{power}": value for power, value in enumerate(fit.coefficients)},
                **{f"b{power}_se": value for power, value in enumerate(fit.se)},
                "sets": len(sets),
                "shallowest": sets["depth"].min(),
                "deepest": sets["depth"].max(),
                "separated": fit.separated,
            }
        )
    seasons = pd.DataFrame(rows).sort_values("mid_day", ignore_index=True)
    if len(tied := seasons.loc[seasons.duplicated("mid_day", keep=False), "season"]):
        raise InputError(
            f"Seasons {', '.join(map(str, tied))} have the same mid-date. "
            "Merge them, or correct their dates."
        )
    return ShareModel(seasons, informative)


def season_effects(composition: pd.DataFrame) -> pd.DataFrame:
    """Type III Wald tests for logit(share) = depth + season + depth × season.

    Columns: `term`, `df`, `chi_square` and `p`. Fish are taken to be independent, so p is too
    small if the fish of one set tend to be alike.
    """
    sets = _informative(composition)
    levels = pd.get_dummies(sets["season"].astype(str)).to_numpy(float)
    contrasts = levels[:, :-1] - levels[:, -1:]
    if not (count := contrasts.shape[1]):
        raise InputError("Seasons cannot be compared: 'composition' has only one.")
    depth = sets[["depth"]].to_numpy(float)
    fit = _fit(np.hstack([np.ones_like(depth), depth, contrasts, depth * contrasts]), sets)
    terms = {
        "depth": slice(1, 2),
        "season": slice(2, 2 + count),
        "depth × season": slice(2 + count, None),
    }
    rows = [(term, *fit.wald(columns)) for term, columns in terms.items()]
    return pd.DataFrame(rows, columns=["term", "df", "chi_square", "p"])


def year_effects(composition: pd.DataFrame) -> pd.DataFrame:
    """Wald tests of a linear trend over the years, in each season surveyed in three or more.

    Each gets the model depth + year + depth × year, then the model without the interaction.
    Columns: `season`, `model`, `term`, `estimate`, `se` and `p`. With no such season, or no
    `year` column, there are no rows.
    """
    rows = []
    informative = _informative(composition)
    for season, sets in informative.groupby("season", sort=False, observed=True):
        if "year" not in sets or sets["year"].nunique() < 3:
            continue
        depth, year = sets["depth"].to_numpy(float), sets["year"].to_numpy(float)
        x = np.column_stack([np.ones_like(depth), depth, year, depth * year])
        if not is_estimable(x):
            continue
        for model, size in (("interaction", 4), ("additive", 3)):
            fit = _fit(x[:, :size], sets)
            for i, term in enumerate(("intercept", "depth", "year", "depth × year")[:size]):
                p = fit.wald(slice(i, i + 1))[2]
                rows.append((season, model, term, fit.coefficients[i], fit.se[i], p))
    return pd.DataFrame(rows, columns=["season", "model", "term", "estimate", "se", "p"])


def binned_shares(composition: pd.DataFrame, edges: ArrayLike) -> pd.DataFrame:
    """The share of all fish in each season and depth bin, for plotting beside the curves.

    Bins include their deeper edge. Columns: `season`, `shallow`, `deep`, `depth` (the mean over
    fish), `sets` and `share`.
    """
    sets, limits = _informative(composition), np.asarray(edges, float)
    if not sets["depth"].between(limits[0], limits[-1], inclusive="right").all():
        raise InputError("'edges' must reach from above the shallowest set to the deepest.")
    bins = np.searchsorted(limits, sets["depth"])
    sums = (
        sets[["season", "count", "total"]]
        .assign(shallow=limits[bins - 1], deep=limits[bins])
        .assign(depth=sets["depth"] * sets["total"], sets=1)
        .groupby(["season", "shallow", "deep"], as_index=False, observed=True)
        .sum()
    )
    shares = sums.assign(depth=sums["depth"] / sums["total"], share=sums["count"] / sums["total"])
    return shares.drop(columns=["count", "total"])
