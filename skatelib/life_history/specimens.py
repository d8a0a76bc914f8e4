"""Tables with one row per fish: fits by sex, and a simulator."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from skatelib.errors import InputError
from skatelib.life_history.body_size import SizeFit
from skatelib.life_history.growth import length_at_age
from skatelib.life_history.schemas import POOLED, SPECIMENS

Fit = TypeVar("Fit")


@dataclass(frozen=True)
class FitsBySex(Generic[Fit]):
    """The `fits` of one method by group, and why each group in `skipped` has none."""

    fits: dict[str, Fit]
    skipped: dict[str, str]

    @property
    def pooled(self) -> Fit | None:
        """The fit to all fish together, if there is one."""
        return self.fits.get(POOLED)

    def estimates(self, **options: Any) -> pd.DataFrame:
        """The estimates of all groups, with the group in the column `model`."""
        fits: dict[str, Any] = self.fits
        if not fits:
            return pd.DataFrame(columns=["model", "parameter", "estimate", "lower", "upper", "n"])
        tables = {group: fit.estimates(**options) for group, fit in fits.items()}
        return pd.concat(tables, names=["model"]).reset_index("model").reset_index(drop=True)


def try_by_sex(
    method: Callable[..., Fit], specimens: pd.DataFrame, *columns: str, **options: Any
) -> FitsBySex[Fit]:
    """Call `method(*columns, **options)` for the sexes pooled ("all"), then for each sex.

    Each fit uses the fish that have all the columns; if none has, there are no fits. Fish of
    unknown sex count only in the pooled fit. A group that cannot be fitted is listed in `skipped`
    with the reason, and if that is the pooled group the sexes are not tried.
    """
    fish = specimens.reindex(columns=[*columns, "sex"]).dropna(subset=list(columns))
    fits: dict[str, Fit] = {}
    skipped: dict[str, str] = {}
    for group, rows in [(POOLED, fish), *fish.groupby("sex")] if len(fish) else []:
        try:
            fits[str(group)] = method(*(rows[name].to_numpy(float) for name in columns), **options)
        except InputError as error:
            skipped[str(group)] = str(error)
            if rows is fish:
                break
    return FitsBySex(fits, skipped)


def fit_by_sex(
    method: Callable[..., Fit], specimens: pd.DataFrame, *columns: str, **options: Any
) -> FitsBySex[Fit]:
    """As `try_by_sex`, but an error in the pooled fit is raised."""
    result = try_by_sex(method, specimens, *columns, **options)
    if POOLED in result.skipped:
        raise InputError(f"Columns {' and '.join(map(repr, columns))}: {result.skipped[POOLED]}")
    return result


def fill_lengths(specimens: pd.DataFrame, line: SizeFit | None) -> pd.DataFrame:
    """The fish with every column of `SPECIMENS`, and blank lengths found from `other_length`.

    A length stays blank if there is no `line`, or if the line makes it zero or less.
    """
    fish = specimens.reindex(columns=[column.name for column in SPECIMENS.columns])
    fish = fish.drop(columns="immature")  # the reader has turned any counts into rows
    if line:
        found = pd.Series(line.predict(fish["other_length"]), fish.index)
        fish["length"] = fish["length"].fillna(found[found > 0])
    return fish


def simulate_specimens(
    size: int,
    *,
    linf: float,
    k: float,
    t0: float,
    max_age: int,
    l50: Mapping[str, float],
    sigma: float = 0.07,
    length_weight: tuple[float, float] = (0.01, 3.0),
    seed: int = 0,
) -> pd.DataFrame:
    """Made-up fish with length, age, sex, mature and weight; all ages are equally common.

    `l50` gives each sex's length at 50% maturity, on a probit ogive whose scale is 6% of it.
    Length is lognormal around the growth curve with SD `sigma`, and weight around a L^b with 0.1.
    """
    rng = np.random.default_rng(seed)
    age = rng.integers(max(0, np.floor(t0) + 1), max_age + 1, size)
    length = length_at_age(age, linf, k, t0) * rng.lognormal(0, sigma, size)
    sex = pd.Series(rng.choice(list(l50), size))
    mature = length > sex.map(l50) * rng.normal(1, 0.06, size)
    weight = length_weight[0] * length ** length_weight[1] * rng.lognormal(0, 0.1, size)
    return pd.DataFrame(
        {"length": length, "age": age, "sex": sex, "mature": mature.astype(int), "weight": weight}
    )
