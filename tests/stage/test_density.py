"""The compiled density against the readable PyMC model.

The sampler's coordinates u map to the PyMC model's values T(u), so the two are the same when

    compiled(u) = PyMC(T(u)) + log |det T'(u)|,

and likewise for the gradient. T' is measured here by differences, not taken from the library.
"""

import numpy as np
import pandas as pd
import pytest
from scipy.special import log_ndtr

from skatelib import stage
from skatelib.stage import _kernel
from skatelib.stage._density import Density
from skatelib.stage.trajectories import carry_forward, initial_history

YEARS = np.arange(2001, 2009)
STRAIGHT = {"a": "constant", "b": stage.Blocks(2004, 2007), "c": "linear", "d": "quadratic"}
CURVED = {"a": "asymptotic", "b": "sigmoid", "c": stage.Covariates("x", "y"), "d": "random_walk"}
# Every family, whole and truncated on each side.
PRIORS = {
    "recruitment_rate": "normal(4, 2, lower=0)",
    "discard_survival": "beta(3, 7)",
    "transition": "beta(20, 80, lower=0.15, upper=0.25)",
    "catchability": "lognormal(0, 0.2)",
    "process_sd": "uniform(0, 1)",
    "process_sd_a": "gamma(3, 8)",
    "observation_sd": "inverse_gamma(5, 2)",
    "observation_sd_a": "loguniform(0.2, 2)",
    "mortality": "uniform(0, 1)",
    "mortality_a": "gamma(2, 3, upper=2)",
    "slope": "normal(0, 0.3, upper=0.4)",
}
DURATIONS = {"duration_a": "uniform(3.2, 3.9)", "duration_c": "uniform(1.1, 1.9)"}


def build(forms, lag, removals, **priors):
    rng = np.random.default_rng(3)

    def table(names, scale):
        return pd.DataFrame({"year": YEARS} | {s: scale * rng.lognormal(0, 0.4, 8) for s in names})

    indices = table(forms, 30)
    indices.iloc[2, 1], indices.iloc[[4, 7], -1] = np.nan, 0
    options = {"covariates": table("xy", 1)}
    if removals:
        options |= {"landings": table(forms, 1), "discards": table(forms, 2)}
        options["survey_cv"] = table(forms, 0.3)
        options["landings"].iloc[6, 1] = 1e5  # far more than the stock: survival is floored
    shared = {k: v for k, v in PRIORS.items() if "a" in forms or not k.endswith("_a")}
    if "duration_a" in priors:
        shared["transition_b"] = shared.pop("transition")
    return stage.StageModel(indices, lag=lag, priors=shared | priors, mortality=forms, **options)


def readable_density(model, density):
    """The PyMC model's log density and gradient, at [parameters' values, log abundances]."""
    import pytensor

    readable = stage.pymc_model(model)
    readable.rvs_to_transforms = dict.fromkeys(readable.rvs_to_transforms)
    inputs = [readable.rvs_to_values[variable] for variable in readable.free_RVs]
    logp = sum(term.sum() for term in readable.logp(sum=False))
    # Neither optimised nor compiled: that would take minutes, for two evaluations.
    plain = pytensor.compile.Mode(linker="py", optimizer=None)
    function = pytensor.function(inputs, [logp, *pytensor.grad(logp, inputs)], mode=plain)

    count = density.size - model.index.size
    places = density.columns | {
        "log_abundance": np.arange(count, density.size).reshape(model.index.shape),
        "walk_d": [i for i in range(count) if i not in density.columns.values()],
    }
    for kind in {"uniform", "normal"} & set(readable.coords):
        places[f"{kind}_priors"] = [places[name] for name in readable.coords[kind]]

    def evaluate(point):
        # PyMC holds two families as a variable on (0, 1): value, slope and d log(slope).
        point, slope, bend = point.copy(), np.ones(len(point)), np.zeros(len(point))
        for name, prior in model.parameters.items():
            (low, high), i = prior.arguments[-2:], places[name]
            if prior.family == "loguniform":
                slope[i], bend[i] = 1 / (point[i] * np.log(high / low)), -1 / point[i]
                point[i] = np.log(point[i] / low) / np.log(high / low)
            if prior.family == "scaled_beta":
                point[i], slope[i] = (point[i] - low) / (high - low), 1 / (high - low)
        where = [places[variable.name.removesuffix("_unit")] for variable in readable.free_RVs]
        value, *parts = function(*(point[place] for place in where))
        gradient = np.empty(len(point))
        for place, part in zip(where, parts, strict=True):
            gradient[place] = part
        return value + np.log(slope).sum(), gradient * slope + bend

    return evaluate


def to_model(density, positions):
    result = density(positions)
    return np.hstack([result.values, np.log(result.paths[0]).reshape(len(positions), -1)])


def jacobian(density, position):
    step = 1e-4 * np.eye(density.size)
    return (to_model(density, position + step) - to_model(density, position - step)).T / 2e-4


def log_determinant(density, position):
    return np.linalg.slogdet(jacobian(density, position))[1]


@pytest.mark.parametrize("removals", [False, True], ids=["Z", "M"])
@pytest.mark.parametrize(
    ("forms", "lag", "priors"),
    [
        (STRAIGHT, 2, {"initial_d": "normal(30, 10, lower=0)"}),
        (CURVED, 5, {"prerecruit_survival": "scaled_beta(3, 5, 0.2, 0.9)"}),
        (STRAIGHT, 1, DURATIONS),
    ],
    ids=["straight", "curved", "ages"],
)
def test_same_density_and_gradient_as_pymc(forms, lag, priors, removals):
    model = build(forms, lag, removals, **priors)
    density = Density(model)
    readable = readable_density(model, density)
    rng = np.random.default_rng(4)
    for position in density.candidates(rng, 2) + rng.normal(0, 0.3, (2, density.size)):
        ours = density(position[None])
        assert (ours.paths[2] > 1).any() == removals
        logp, gradient = readable(to_model(density, position[None])[0])
        assert ours.logp[0] == pytest.approx(logp + log_determinant(density, position), abs=1e-5)

        volume = [
            (log_determinant(density, position + h) - log_determinant(density, position - h)) / 4e-3
            for h in 2e-3 * np.eye(density.size)
        ]
        expected = gradient @ jacobian(density, position) + volume
        np.testing.assert_allclose(ours.gradient[0], expected, rtol=1e-5, atol=1e-4)


@pytest.mark.parametrize(
    ("forms", "lag"), [({"d": "linear"}, 1), ({"c": stage.Covariates("x"), "d": "quadratic"}, 9)]
)
def test_gradient_with_one_stage_long_lags_and_mortality_at_zero(forms, lag):
    density = Density(build(forms, lag, True, slope="normal(-1, 0.1)"))
    position = density.candidates(np.random.default_rng(0), 1)
    if "c" in forms:  # a quadratic that starts and stays low dips under zero before it rises
        position[0, [density.columns[f"M_d_{point}"] for point in ("start", "middle")]] = -5
    step = 1e-6 * np.eye(density.size)
    measured = (density(position + step).logp - density(position - step).logp) / 2e-6
    result = density(position)
    assert (result.paths[1] == 0).any() == ("c" in forms)
    np.testing.assert_allclose(result.gradient[0], measured, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("priors", [{}, DURATIONS, DURATIONS | {"duration_a": "range(2, 9)"}])
def test_projections_use_the_dynamics_that_are_fitted(priors):
    still = dict.fromkeys(["process_sd", "process_sd_a"], "uniform(0, 1e-9)")
    model = build(CURVED, 5, True, prerecruit_survival="beta(5, 5)", **still, **priors)
    density = Density(model)
    result = density(density.candidates(np.random.default_rng(0), 3))
    values = {name: result.values[:, i] for name, i in density.columns.items()}
    history = initial_history(model, values)
    paths = carry_forward(
        model, values, history, model.years, result.paths[1], model._removals, None
    )
    np.testing.assert_allclose(paths.abundance, result.paths[0], rtol=1e-6)
    np.testing.assert_allclose(paths.exploitation, result.paths[2], rtol=1e-6)


@pytest.mark.parametrize("z", [-200.0, -30.1, -29.9, -5.0, 0.0, 9.0])
def test_censored_term_is_exact_far_into_the_tail(z):
    value, slope = _kernel._log_normal_cdf(z)
    assert value == pytest.approx(log_ndtr(z), rel=1e-10, abs=1e-15)
    assert slope == pytest.approx((log_ndtr(z + 1e-5) - log_ndtr(z - 1e-5)) / 2e-5, rel=1e-6)
