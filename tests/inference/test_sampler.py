import numpy as np
import pytest

from skatelib.errors import InputError
from skatelib.inference import check_convergence
from skatelib.inference.sampler import Sampler


def normal_model(values):
    import pymc as pm

    with pm.Model() as model:
        pm.Normal("y", pm.Normal("mean", 11, 1), 1, observed=pm.Data("values", values))
    return model


@pytest.fixture(scope="module")
def model():
    return normal_model(np.full(8, 2.0))


@pytest.fixture(scope="module")
def sampler(model):
    return Sampler(model)


def test_gives_the_conjugate_posterior_in_silence(sampler, capfd):
    idata = sampler.sample(seed=1)
    assert check_convergence(idata).passed
    assert float(idata.posterior["mean"].mean()) == pytest.approx(27 / 9, abs=0.04)
    assert float(idata.posterior["mean"].std()) == pytest.approx(1 / 3, abs=0.03)
    assert capfd.readouterr() == ("", "")


def test_a_change_of_data_is_refused_and_not_ignored(model, sampler):
    model["values"].set_value(np.zeros(8))
    try:
        with pytest.raises(InputError, match="'values' has changed"):
            sampler.sample(seed=1)
    finally:
        model["values"].set_value(np.full(8, 2.0))


def test_so_is_a_change_of_data_that_pymc_does_not_know_of():
    import pymc as pm
    import pytensor

    values = pytensor.shared(np.ones(3), name="values")
    with pm.Model() as model:
        pm.Normal("y", pm.Normal("mean"), observed=values)
    sampler = Sampler(model)
    values.set_value(np.zeros(3))
    with pytest.raises(InputError, match="'values' has changed"):
        sampler.sample(seed=1)


def test_the_seed_alone_fixes_the_draws(sampler, monkeypatch):
    def draws(seed, cores):
        monkeypatch.setattr("skatelib.inference.compiled.cpu_count", lambda: cores)
        return sampler.sample(seed=seed, draws=50).posterior["mean"].values

    assert np.array_equal(draws(0, 1), draws(0, 4))
    assert not np.array_equal(draws(0, 1), draws(1, 1))


@pytest.mark.parametrize(
    ("options", "message"), [({"draws": 0}, "at least"), ({"target_accept": 1}, "between 0 and 1")]
)
def test_impossible_requests_are_refused(sampler, options, message):
    with pytest.raises(InputError, match=message):
        sampler.sample(seed=1, **options)


def test_impossible_data_are_refused():
    with pytest.raises(InputError, match="no starting values"):
        Sampler(normal_model(np.array([np.inf]))).sample(seed=1)


def test_discrete_variables_are_refused():
    import pymc as pm

    with pm.Model() as model:
        pm.Poisson("litters", 3)
    with pytest.raises(InputError, match="continuous variables can be sampled, not litters"):
        Sampler(model)


def test_bounded_variables_of_any_shape_follow_their_priors():
    import pymc as pm
    from scipy import stats

    with pm.Model() as model:
        pm.Gamma("rate", 3, 2)
        pm.Beta("share", [[2, 5, 9]], [[4], [1]])
        pm.Dirichlet("diet", [1, 2, 7])
    idata = Sampler(model).sample(seed=1, draws=2000)
    assert check_convergence(idata).passed
    truths = {
        "rate": stats.gamma(3, scale=1 / 2),
        "share": stats.beta([[2, 5, 9]], [[4], [1]]),
        "diet": stats.beta([1, 2, 7], [9, 8, 3]),
    }
    assert set(idata.posterior.data_vars) == set(truths)
    for name, truth in truths.items():
        ranks = truth.cdf(idata.posterior[name].values)
        for share in (0.1, 0.5, 0.9):
            np.testing.assert_allclose((ranks < share).mean(axis=(0, 1)), share, atol=0.03)


def test_nothing_is_compiled_through_pytensors_cache(model, monkeypatch):
    from pytensor.link.numba.cache import NumbaPyTensorCacheLocator

    used = []
    locate = NumbaPyTensorCacheLocator.get_cache_path
    monkeypatch.setattr(
        NumbaPyTensorCacheLocator, "get_cache_path", lambda self: used.append(self) or locate(self)
    )
    Sampler(model).sample(seed=1, draws=10)
    assert not used


def test_a_model_of_many_scalars_is_joined_into_one_loop(recwarn):
    import pymc as pm

    with pm.Model() as model:
        parts = pm.Normal("parts", shape=40)
        pm.Normal("total", sum(parts[i] ** 2 for i in range(40)), 50, observed=40.0)
    draws = Sampler(model).sample(seed=1, draws=200).posterior["parts"].values
    assert draws.std() == pytest.approx(1, abs=0.05)
    assert not [warning for warning in recwarn if "fusion" in str(warning.message)]


def test_derived_quantities_follow_from_each_draw_and_the_data():
    import pymc as pm

    with pm.Model(coords={"site": ["north", "south"]}) as model:
        sd = pm.HalfNormal("sd")
        seen = pm.Normal("seen", 0, sd, observed=[1.0, -2.0], dims="site")
        pm.Deterministic("scaled", seen / sd, dims="site")
        pm.Deterministic("multiples", sd * np.arange(3))
    posterior = Sampler(model).sample(seed=1, draws=20, thinning=2).posterior
    sd = posterior["sd"].values
    np.testing.assert_allclose(posterior["scaled"].sel(site="south"), -2 / sd)
    np.testing.assert_allclose(posterior["multiples"], sd[..., None] * np.arange(3))
