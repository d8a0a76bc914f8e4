"""Fitting a surplus production model to catch and indices of abundance."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skatelib.errors import InputError
from skatelib.inference import Convergence, Prior, summarize_draws
from skatelib.inference.learning import compare_with_priors
from skatelib.production.dynamics import before_catch, exponent
from skatelib.production.model import Model
from skatelib.production.observations import catch_from, prepare_indices
from skatelib.production.priors import (
    PROCESS_CORRELATION,
    SHAPE,
    Belief,
    depletion_years,
    is_fixed,
    resolve_catchability,
    resolve_priors,
    resolve_shape,
    with_depletion_in,
)
from skatelib.production.schemas import CATCH
from skatelib.tables import read_table

_MOST_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class SchaeferFit:
    """A posterior (`idata`, ArviZ data), with the `model` that gave it.

    Weights are in the units of the catch. Biomass is that at the start of a year, and runs to the
    year after the last catch. `notices` say how the indices were changed or filled in.
    """

    model: Model = field(repr=False)
    idata: Any = field(repr=False)
    convergence: Convergence
    _options: dict[str, Any] = field(repr=False)
    notices: tuple[str, ...] = ()

    @property
    def catch(self) -> pd.DataFrame:
        """The recorded catch."""
        return self.model.catch[self.model.unrecorded :].reset_index(drop=True)

    @property
    def indices(self) -> pd.DataFrame:
        """The indices as they were fitted."""
        return self.model.indices

    @property
    def priors(self) -> dict[str, Prior]:
        """All the priors, defaults included, apart from those on the shape and catchability."""
        return self.model.priors

    @property
    def catchability(self) -> dict[str, Prior]:
        """The priors on q, by index."""
        return self.model.catchability

    @property
    def process_error(self) -> bool:
        """Whether this is the state-space form."""
        return self.model.process_error

    @property
    def shape(self) -> float | NDArray[np.float64]:
        """Bmsy / K: a number, or its draws if it was estimated."""
        return self._stacked("shape") if isinstance(self.model.shape, Prior) else self.model.shape

    def _stacked(self, name: str) -> NDArray[np.float64]:
        values = self.idata.posterior[name].to_numpy()
        return values.reshape(-1, *values.shape[2:])

    @cached_property
    def biomass(self) -> pd.DataFrame:
        """Biomass, with a row for each draw and a column for each year."""
        return pd.DataFrame(self._stacked("biomass"), columns=self.idata.posterior["year"].values)

    @cached_property
    def harvest_rates(self) -> pd.DataFrame:
        """F = C / B, with a row for each draw and a column for each year of catch."""
        return self._catches / self.biomass.iloc[:, :-1]

    @property
    def _catches(self) -> NDArray[np.float64]:
        if self.model.catch_varies:
            return self._stacked("catch")[:, :-1]
        return self.catch.catch.to_numpy()

    @cached_property
    def process_errors(self) -> pd.DataFrame:
        """The log of biomass over what growth and catch alone would give, from the second year."""
        growth = {"r": self.curve_r, "K": self.draws.K, "m": exponent(self.shape)}
        columns = {name: np.reshape(np.asarray(x), (-1, 1)) for name, x in growth.items()}
        expected = before_catch(self.biomass.iloc[:, :-1].to_numpy(), **columns) - self._catches
        return np.log(self.biomass.iloc[:, 1:] / np.maximum(expected, 1e-300))

    @property
    def curve_r(self) -> NDArray[np.float64]:
        """Each draw's r as `project_biomass` takes it with the fit's `shape`: Fmsy × m."""
        return self.draws.Fmsy.to_numpy() * exponent(self.shape)

    @cached_property
    def draws(self) -> pd.DataFrame:
        """A row for each draw, and a column for each parameter and reference point.

        Bmsy = shape × K, and MSY = Fmsy Bmsy. `depletion` is B / K at the start;
        `final_depletion` and `B_over_Bmsy` are after the last catch. `F_over_Fmsy` is for the last
        year, with F = C / B. Each index has `q[name]` and the SD of its log errors `sigma[name]`.
        """
        r, K, final = self._stacked("r"), self._stacked("K"), self.biomass.iloc[:, -1]
        Bmsy, Fmsy = self.shape * K, r / self.model.r_over_fmsy
        columns = {
            "r": r,
            "K": K,
            "depletion": self._stacked("depletion"),
            "MSY": Fmsy * Bmsy,
            "Bmsy": Bmsy,
            "Fmsy": Fmsy,
            "final_depletion": final / K,
            "B_over_Bmsy": final / Bmsy,
            "F_over_Fmsy": self.harvest_rates.iloc[:, -1] / Fmsy,
        }
        if isinstance(self.model.shape, Prior):
            columns["Bmsy_over_K"] = self.shape
        for position, name in enumerate(np.array(self.idata.posterior.coords.get("series", []))):
            columns[f"q[{name}]"] = self._stacked("q")[:, position]
            columns[f"sigma[{name}]"] = np.sqrt(self._stacked("observation_variance")[:, position])
        if self.process_error:
            columns["process_sd"] = np.sqrt(self._stacked("process_variance"))
        return pd.DataFrame(columns)

    def estimates(self) -> pd.DataFrame:
        """The median, 95% interval and SD of each column of `draws`."""
        return summarize_draws(dict(self.draws.items()))

    def priors_and_draws(self) -> dict[str, tuple[Prior, NDArray[np.float64]]]:
        """Each proper prior, with the draws of what it concerns: a column for each, if several."""
        later = self.model.later_depletions
        found = {
            name: (
                prior,
                np.asarray(self.draws[name]) if name in self.draws else self._stacked(name),
            )
            for name, prior in self.priors.items()
            if name not in later
        }
        for name, year in later.items():
            found[name] = self.priors[name], (self.biomass[year] / self.draws.K).to_numpy()
        if isinstance(self.model.shape, Prior):
            found["shape"] = self.model.shape, self._stacked("shape")
        for name, prior in self.catchability.items():
            found[f"q[{name}]"] = prior, self.draws[f"q[{name}]"].to_numpy()
        return found

    def prior_check(self) -> pd.DataFrame:
        """How far each posterior has moved from its prior, but for variances and fixed values."""
        found = self.priors_and_draws()
        priors = {
            name: prior
            for name, (prior, _) in found.items()
            if name != "observation_variance" and not is_fixed(prior)
        }
        return compare_with_priors({name: found[name][1] for name in priors}, priors)

    def refit(self, **changes: Any) -> "SchaeferFit":
        """Fit again, with some arguments of `fit_schaefer` changed. `priors` are merged in."""
        priors, added = dict(self._options["priors"]), dict(changes.get("priors") or {})
        if not changes.get("process_error", True):
            priors.pop("process_variance", None)
            changes.setdefault("process_correlation", None)
        for name, other in {"r": "Fmsy", "Fmsy": "r", "K": "MSY", "MSY": "K"}.items():
            if name in added:
                priors.pop(other, None)
        tables = {"catch": self.catch, "indices": self.indices, "catchability": self.catchability}
        changes["priors"] = priors | added
        return fit_schaefer(**tables | self._options | changes)

    def without_indices(self) -> "SchaeferFit":
        """What the priors say alone, knowing only that the stock survived the catch.

        It is sampled once, whatever its convergence check says, since only its deciles are used.
        """
        model = replace(self.model, indices=self.indices[:0], catchability={})
        return sample_model(model, self._options | {"draws": self.side_draws, "retry": False})

    def thinned(self) -> "SchaeferFit":
        """The fit with few enough draws for a table of every draw at every index value."""
        step = 1 + len(self.draws) * len(self.indices) // _MOST_CELLS
        return replace(self, idata=self.idata.isel(draw=slice(None, None, step)))

    @property
    def side_draws(self) -> int:
        """The draws in each chain of a refit that serves only as a check."""
        return max(self._options["draws"] // 2, min(self._options["draws"], 750))


def sample_model(model: Model, options: dict[str, Any]) -> SchaeferFit:
    """The fit of a model whose tables and priors have been checked."""
    from skatelib.production._posterior import Posterior

    settings = {name: options[name] for name in ("draws", "target_accept", "seed", "retry")}
    idata, convergence = Posterior(model).sample(**settings)
    return SchaeferFit(model, idata, convergence, options)


def fit_schaefer(
    catch: pd.DataFrame,
    indices: pd.DataFrame,
    *,
    priors: Mapping[str, Belief] | None = None,
    catchability: Mapping[str, Belief] | None = None,
    process_error: bool = True,
    last_year: int | None = None,
    draws: int = 1500,
    target_accept: float = 0.9,
    seed: int,
    shape: str | float | Prior = SHAPE,
    index_errors: pd.DataFrame | None = None,
    index_timing: Mapping[str, float] | None = None,
    catch_cv: float = 0.0,
    flat_catchability: str = "log",
    process_correlation: float | None = None,
    retry: bool = True,
) -> SchaeferFit:
    """Sample the posterior of a surplus production model, with `draws` from each of four chains.

        B[t + 1] = B[t] + Fmsy m B[t] (1 - (B[t] / K)^(m - 1)) / (m - 1) - C[t]
        log I[j, t] ~ normal(log(q[j] B[t]), sqrt(sigma[j]² + log(1 + cv[j, t]²)))

    `shape` sets m: a prior on Bmsy / K, "schaefer" (2), "fox" (1), or a number for Bmsy / K. With a
    fixed shape r is Fmsy × m, as in JABBA. With a prior on the shape it is 2 Fmsy, as for Schaefer.
    `catch` and `indices` follow `CATCH` and `INDICES`. `index_errors` holds log-scale standard
    errors, and `index_timing` each index's share of the year gone (0.5 for July).

    With `process_error`, each year's biomass, the first included, is multiplied by a lognormal
    error with median 1. Its `process_correlation` from year to year is 0.5 by default, or 0 with
    your own prior on its variance. The catch has such errors with `catch_cv`. If an index starts
    before the catch, the earlier catch is estimated. A trajectory that the catch would drive to
    zero has no weight.

    `priors` may name `Fmsy` or `r`; `MSY` or `K`; `depletion` (B / K in the first year of catch);
    `final_depletion`, or B / K at the start of any year, as `depletion_2005`;
    `observation_variance` (sigma², for each index); and `process_variance`. Those on MSY and later
    depletion are lognormal. A number fixes r, Fmsy, `depletion`, a variance or a catchability. The
    fit holds all the priors that it used. They are cut off at zero, at r = 2 and at depletion =
    1.5. `catchability` gives indices lognormal priors on q; the rest are flat on the
    `flat_catchability` scale, "log" or "linear".

    `last_year` leaves out all later data, keeping the priors. A sample that fails the convergence
    check is drawn again, with steps up to 8 times shorter or chains up to 16 times longer, unless
    `retry` is false. The fit's `convergence` counts the attempts.
    """
    if draws < 10 or not 0 < target_accept < 1:
        raise InputError("Sampling needs at least 10 'draws', and a 'target_accept' within 0 to 1.")
    if not 0 <= catch_cv <= 1:
        raise InputError(f"'catch_cv' is a fraction from 0 to 1 (0.1 for 10%), not {catch_cv}.")
    if flat_catchability not in ("log", "linear"):
        raise InputError(f"'flat_catchability' is log or linear, not {flat_catchability!r}.")
    recorded = read_table(catch, CATCH)[["year", "catch"]]
    indices, notices = prepare_indices(indices, recorded.year, index_errors, index_timing)
    q_priors = resolve_catchability(catchability or {}, list(indices["index"].unique()))
    _require_catch(recorded)
    catch, given = catch_from(indices.year.min(), recorded), dict(priors or {})
    correlation = _checked_correlation(process_correlation, process_error, given)
    unrecorded = len(catch) - len(recorded)
    beliefs = with_depletion_in(recorded.year.min(), given) if unrecorded else given
    full_priors = resolve_priors(
        beliefs, catch.catch.max(), process_error, list(catch.year), scaled=bool(q_priors)
    )
    if last_year is not None:
        catch, indices = catch[catch.year <= last_year], indices[indices.year <= last_year]
        if indices.empty:
            raise InputError(f"No index has a value by {last_year}. Choose a later last year.")
        _require_catch(catch[unrecorded:])
        q_priors = {name: q for name, q in q_priors.items() if name in set(indices["index"])}
        for name, year in depletion_years(full_priors).items():
            if year > last_year + 1:
                del full_priors[name]

    settings: dict[str, Any] = {"shape": resolve_shape(shape), "catch_cv": catch_cv}
    settings["flat_catchability"] = flat_catchability
    model = Model(
        catch,
        indices.reset_index(drop=True),
        full_priors,
        q_priors,
        process_correlation=correlation,
        unrecorded=unrecorded,
        **settings,
    )
    options = settings | {"priors": given, "process_error": process_error}
    options |= {"process_correlation": process_correlation}
    options |= {"draws": draws, "target_accept": target_accept, "seed": seed, "retry": retry}
    return replace(sample_model(model, options), notices=tuple(notices))


def _checked_correlation(
    given: float | None, process_error: bool, priors: Mapping[str, Belief]
) -> float:
    if given is None:
        return PROCESS_CORRELATION if process_error and "process_variance" not in priors else 0.0
    if not process_error:
        raise InputError("'process_correlation' needs 'process_error' to be true.")
    if not 0 <= given < 1:
        raise InputError(f"'process_correlation' is at least 0 and below 1, not {given}.")
    return given


def _require_catch(catch: pd.DataFrame) -> None:
    if not catch.catch.max() > 0:
        raise InputError(
            f"The catch is zero in every year to {catch.year.max()}, so nothing shows how the "
            "stock responds to fishing. The model needs at least one catch."
        )
