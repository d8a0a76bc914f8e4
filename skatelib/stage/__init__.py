"""A Bayesian stage-structured state-space model, for any number of stages and any lag.

Describe the population with `StageModel`, then `fit` it. `compare` ranks fits, `project` carries
one forward, and `predictive_check`, `peel` and `score_forecast` test it. `simulate` makes data with
a known truth, and `pymc_model` gives the same model as plain PyMC. To change it, add to
`pymc_population` and sample with `fit_pymc`.
"""

from skatelib.stage.changed import fit_pymc
from skatelib.stage.comparison import compare
from skatelib.stage.diagnostics import Peels, peel, predictive_check
from skatelib.stage.fitting import StageFit, fit
from skatelib.stage.forecasts import score_forecast
from skatelib.stage.model import StageModel
from skatelib.stage.mortality import Blocks, Covariates
from skatelib.stage.priors import DEFAULT_PRIORS
from skatelib.stage.projection import project
from skatelib.stage.readable import pymc_model, pymc_population
from skatelib.stage.removals import numbers_by_stage
from skatelib.stage.schemas import COVARIATES, INDICES, REMOVALS
from skatelib.stage.simulation import Simulation, simulate
from skatelib.stage.summaries import (
    adult_decline,
    covariate_slopes,
    generation_time,
    mortality_change,
    outlook,
    trend_coefficients,
    years_as_juvenile,
)
from skatelib.stage.trajectories import Trajectories

__all__ = [
    "COVARIATES",
    "DEFAULT_PRIORS",
    "INDICES",
    "REMOVALS",
    "Blocks",
    "Covariates",
    "Peels",
    "Simulation",
    "StageFit",
    "StageModel",
    "Trajectories",
    "adult_decline",
    "compare",
    "covariate_slopes",
    "fit",
    "fit_pymc",
    "generation_time",
    "mortality_change",
    "numbers_by_stage",
    "outlook",
    "peel",
    "predictive_check",
    "project",
    "pymc_model",
    "pymc_population",
    "score_forecast",
    "simulate",
    "trend_coefficients",
    "years_as_juvenile",
]
