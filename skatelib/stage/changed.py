"""Sampling a PyMC model that someone has changed."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from skatelib.errors import InputError
from skatelib.inference import check_convergence
from skatelib.stage.comparison import log_likelihood
from skatelib.stage.fitting import StageFit
from skatelib.stage.model import StageModel
from skatelib.stage.trajectories import by_stage
from skatelib.words import listed

_DRAWS_COMPARED = 3
_THINNING = 3
_TARGET_ACCEPT = 0.96  # With longer steps, chains stick where the process error is small.


def fit_pymc(
    model: StageModel,
    changed: Any,
    *,
    seed: int,
    draws: int = 1500,
    target_accept: float | None = None,
) -> StageFit:
    """Sample `changed`, a PyMC model built on `pymc_population(model)` or on a copy of its code.

    It is slower than `fit`, and seldom converges unless the priors keep `process_sd` away from
    zero. `target_accept` is by default 0.96, and every third transition is kept. A sample that
    does not converge is run once more, with shorter steps and twice the draws.

    Every summary and plot takes the result. Projections, forecasts and scores need to know the
    equations, so they refuse a fit whose density shows that those were changed. They do know
    Student-t survey errors, if the degrees of freedom are a variable named `observation_df`.
    """
    from skatelib.inference.sampler import Sampler

    if not changed.observed_RVs and len(changed.potentials) <= len(model.stages):
        raise InputError("This PyMC model has no survey. Add one, as pymc_model does.")
    sampler, accept = Sampler(changed), target_accept or _TARGET_ACCEPT
    for attempt in (1, 2):
        options: dict[str, Any] = {"draws": draws * attempt, "target_accept": accept}
        idata = sampler.sample(seed=seed, thinning=_THINNING, glide=attempt == 1, **options)
        if (convergence := check_convergence(idata, _checkable(model, changed, idata))).passed:
            break
        accept = 1 - (1 - accept) / 5
    convergence = replace(convergence, attempts=attempt)
    fit = StageFit(model, idata, convergence, {"seed": seed, **options}, attempt)
    return replace(fit, settings={**fit.settings, "changed": changed_parts(fit, changed)})


def _checkable(model: StageModel, changed: Any, idata: Any) -> list[str]:
    """All variables but a user's derived ones that are not finite, which no new sample can mend."""
    needed = (*model.parameters, "abundance", "mortality", "exploitation")
    added = [x.name for x in changed.deterministics if x.name not in needed]
    left_out = [name for name in added if not np.isfinite(idata.posterior[name].values).all()]
    if left_out:
        warnings.warn(
            f"Some draws of {listed(left_out)} are infinite or not a number. The convergence check "
            "leaves them out, and their summaries may be blank.",
            stacklevel=3,
        )
    return [name for name in idata.posterior.data_vars if name not in left_out]


def changed_parts(fit: StageFit, changed: Any) -> tuple[str, ...]:
    """Which of "process" and "survey" have another density in PyMC than the library gives them.

    The process is the potentials named process_STAGE, and the survey all else that is not a prior.
    """
    import pymc as pm
    import pytensor

    process = [x for x in changed.potentials if x.name.startswith("process_")]
    survey = [x for x in changed.potentials if x not in process]
    survey += [pm.logp(x, changed.rvs_to_values[x]) for x in changed.observed_RVs]
    sums = [pm.math.sum([term.sum() for term in terms]) for terms in (process, survey)]
    plain = pytensor.compile.Mode(linker="py", optimizer=None)  # compiling would take far longer
    density = pytensor.function(changed.free_RVs, sums, mode=plain, on_unused_input="ignore")
    free = [fit.idata.posterior[x.name].values[0] for x in changed.free_RVs]
    theirs = np.array([density(*(x[draw] for x in free)) for draw in range(_DRAWS_COMPARED)]).T
    # Differences between draws, because a constant changes no posterior.
    gaps = np.ptp(theirs - _standard_densities(fit)[:, :_DRAWS_COMPARED], axis=1)
    return tuple(part for part, gap in zip(("process", "survey"), gaps, strict=True) if gap > 1e-3)


def _standard_densities(fit: StageFit) -> np.ndarray:
    """The log densities of the process and of the survey, by draw, less constants."""
    model, paths, p = fit.model, fit.paths, fit.draws
    sigma = by_stage(p, "process_sd", model.stages)[:, None]
    error = np.log(paths.abundance / fit.expected) / sigma
    process = -(0.5 * error**2 + np.log(sigma)).sum(axis=(1, 2))
    df = p["observation_df"][:, None, None] if "observation_df" in p else None
    survey = log_likelihood(model, np.log(paths.index), paths.observation_sd, df)
    return np.array([process, survey.sum(axis=1)])
