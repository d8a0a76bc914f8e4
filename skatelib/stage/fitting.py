"""Fitting a model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from skatelib.errors import InputError
from skatelib.inference import Convergence, check_convergence, summarize_draws
from skatelib.inference.arviz_api import from_dict
from skatelib.stage.ages import Ages, shares_moving
from skatelib.stage.model import StageModel
from skatelib.stage.trajectories import Trajectories, expected_year, initial_history
from skatelib.tables.arrays import Floats
from skatelib.words import listed

_MIN_DRAWS = 10
_TARGET_ACCEPT = 0.9
_THINNING = 3  # The process SDs mix slowly, and a transition costs less than using a draw does.
_MAX_STORED = 30_000_000
_CHANGED = {
    "process": "This fit's process equations were changed, and this step would use the standard "
    "ones. Carry `fit.paths` forward with your own equations.",
    "survey": "This fit's survey errors are neither lognormal nor Student-t with a variable named "
    "observation_df, or its indices are not the model's, so the library cannot simulate or score "
    "surveys from it.",
}


def _paths_of(model: StageModel) -> tuple[str, ...]:
    return ("abundance", "mortality", *["exploitation"] * (model.symbol == "M"))


@dataclass(frozen=True, eq=False, repr=False)
class StageFit:
    """A model's posterior.

    `idata` is ArviZ data. It holds each parameter, and `abundance`, `mortality` and (with
    removals) `exploitation` by `year` and `stage`. `settings` are the options given to `fit`, and
    `attempts` is the number of times that the sampler was run.
    """

    model: StageModel
    idata: Any
    convergence: Convergence
    settings: Mapping[str, Any]
    attempts: int

    def __post_init__(self) -> None:
        posterior, paths = self.idata.posterior, _paths_of(self.model)
        if absent := [name for name in (*self.model.parameters, *paths) if name not in posterior]:
            raise InputError(
                f"This posterior lacks {listed(absent)}, which summaries and projections need. "
                "Build the model on pymc_population, and sample it with fit_pymc."
            )
        for name in paths:
            if posterior[name].shape[2:] != self.model.index.shape:
                raise InputError(f"This posterior's {name} is not by the model's years and stages.")

    @cached_property
    def draws(self) -> dict[str, Floats]:
        """The draws of the model's parameters and of any added in PyMC, with the chains joined."""
        posterior = self.idata.posterior
        rescaled = {f"{name}_unit" for name in posterior}  # see `prior_variable`
        added = [name for name, x in posterior.items() if x.ndim == 2 and name not in rescaled]
        names = (*self.model.parameters, *added)
        return {name: posterior[name].values.ravel().astype(float) for name in names}

    @property
    def paths(self) -> Trajectories:
        """Abundance, mortality and exploitation over the fitted years, in the order of `draws`."""
        model, posterior = self.model, self.idata.posterior
        shape = (-1, *model.index.shape)
        found = [posterior[name].values.reshape(shape).astype(float) for name in _paths_of(model)]
        abundance, mortality = found[:2]
        fished = found[2] if model.symbol == "M" else np.zeros_like(abundance)
        return Trajectories(
            model.years,
            model.stages,
            abundance,
            mortality,
            fished,
            self.draws,
            model.survey_variance,
        )

    @property
    def expected(self) -> Floats:
        """Abundance by draw, year and stage, before that year's process error."""
        return np.concatenate([year.abundance for year in self._each_year()], axis=1)

    @property
    def moving(self) -> Floats:
        """The share θ of the fish counted that move up next, by draw, year and stage."""
        shares = [shares_moving(self.model, self.draws, year.ages) for year in self._each_year()]
        return np.transpose(shares, (2, 0, 1))

    @cached_property
    def last_ages(self) -> Ages:
        """The last year's ages in each stage that has a duration."""
        *_, last = self._each_year()
        return last.ages

    def _each_year(self) -> Iterator[Trajectories]:
        model, paths, p = self.model, self.paths, self.draws
        history = np.concatenate([initial_history(model, p), paths.abundance], axis=1)
        ages = None
        for t in range(len(model.years)):
            before = history[:, t : t + model.lag]
            year = expected_year(model, p, before, t, paths.mortality[:, t], ages)
            ages = year.ages
            yield year

    def require_standard(self, *parts: Literal["process", "survey"]) -> None:
        """Refuse to go on if `fit_pymc` found that these equations are not the library's."""
        for part in parts:
            if part in self.settings.get("changed", ()):
                raise InputError(_CHANGED[part])

    def summary(self, *, level: float = 0.95) -> pd.DataFrame:
        """Each parameter's median (`estimate`), central interval and SD."""
        return summarize_draws(self.draws, level)


def fit(
    model: StageModel,
    *,
    seed: int,
    draws: int = 1500,
    chains: int = 4,
    target_accept: float | None = None,
    retries: int = 3,
) -> StageFit:
    """Sample the posterior by Hamiltonian Monte Carlo, keeping `draws` from each chain.

    The No-U-Turn rule finds a length of path during warm-up, and is used throughout any later
    attempt. Every third transition is kept, and a divergence in any of them counts.
    `target_accept` is by default 0.9. The posterior narrows where process error is small, and falls
    off a cliff where catch nears the stock; the sampler divides its steps there. If fishing takes
    about a quarter of the adults for decades, keep the prior of `process_sd` above half the
    observation SD as well.

    A sample that fails its convergence check is discarded and the check's own remedy applied, at
    most `retries` times: much shorter steps after a divergence, and otherwise twice the draws. The
    result says whether the last attempt passed. A seed gives the same draws on any number of cores.
    """
    if target_accept is None:
        target_accept = _TARGET_ACCEPT
    if draws < _MIN_DRAWS or chains < 2 or retries < 0 or not 0 < target_accept < 1:
        raise InputError(
            f"Sampling needs at least {_MIN_DRAWS} draws, 2 chains and 0 retries, "
            "and a target_accept between 0 and 1."
        )
    most = _MAX_STORED // (chains * model.index.size)
    if draws > most:
        raise InputError(f"{draws:,} draws would not fit in memory. Ask for at most {most:,}.")
    settings = {"seed": seed, "draws": draws, "chains": chains, "target_accept": target_accept}
    used: dict[str, Any] = dict(settings)
    for attempt in range(1, retries + 2):
        idata = _sample(model, used, glide=attempt == 1)
        if idata.sample_stats["diverging"].any() and attempt <= retries:
            used["step_size"] = float(idata.sample_stats["step_size"].median()) / 4
        elif (convergence := check_convergence(idata)).passed:
            break
        else:
            used["draws"] = min(2 * used["draws"], most)
    convergence = replace(convergence, attempts=attempt)
    return StageFit(model, idata, convergence, settings | {"retries": retries}, attempt)


def _sample(model: StageModel, settings: Mapping[str, Any], glide: bool) -> Any:
    from skatelib.inference.compiled import sample_compiled
    from skatelib.stage import _kernel
    from skatelib.stage._density import Density

    density = Density(model)
    options = {"thinning": _THINNING, "glide": glide, **settings}
    chains = sample_compiled(_kernel.for_sampler, density.data, density.start, **options)
    shape = chains.positions.shape[:2]
    result = density(chains.positions.reshape(-1, density.size))
    posterior = {name: result.values[:, i].reshape(shape) for name, i in density.columns.items()}
    paths = _paths_of(model)
    for name, path in zip(paths, result.paths, strict=False):
        # Single precision halves the memory, and is far finer than the Monte Carlo error.
        posterior[name] = path.reshape(*shape, *path.shape[1:]).astype(np.float32)
    idata = from_dict(
        posterior,
        sample_stats=chains.statistics,
        constant_data={"index": model.index},
        coords={"year": model.years, "stage": list(model.stages)},
        dims={name: ["year", "stage"] for name in (*paths, "index")},
    )
    idata.posterior.attrs.update(settings)
    return idata
