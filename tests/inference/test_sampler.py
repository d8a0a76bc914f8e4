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


def test_the_seed_alone_fixes_the_draws(sampler, monkeypatch):
    def draws(seed, cores):
        monkeypatch.setattr("joblib.cpu_count", lambda: cores)
        return sampler.sample(seed=seed, draws=50, tune=50).posterior["mean"].values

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


def test_thinning_hides_no_divergence(sampler, monkeypatch):
    import nutpie

    def diverging_once(*arguments, **settings):
        idata = sample(*arguments, **settings)
        idata.sample_stats["diverging"].values[:] = np.arange(40) == 4
        return idata

    sample = nutpie.sample
    monkeypatch.setattr(nutpie, "sample", diverging_once)
    idata = sampler.sample(seed=1, draws=20, tune=50, thinning=2)
    assert idata.posterior["mean"].shape == (4, 20)
    assert (idata.sample_stats["diverging"].values == (np.arange(20) == 2)).all()


def test_nothing_is_compiled_through_pytensors_cache(model, monkeypatch):
    from pytensor.link.numba.cache import NumbaPyTensorCacheLocator

    used = []
    locate = NumbaPyTensorCacheLocator.get_cache_path
    monkeypatch.setattr(
        NumbaPyTensorCacheLocator, "get_cache_path", lambda self: used.append(self) or locate(self)
    )
    Sampler(model).sample(seed=1, draws=10, tune=10)
    assert not used


def test_a_model_of_many_scalars_is_joined_into_one_loop(recwarn):
    import pymc as pm

    with pm.Model() as model:
        parts = pm.Normal("parts", shape=40)
        pm.Normal("total", sum(parts[i] ** 2 for i in range(40)), 50, observed=40.0)
    draws = Sampler(model).sample(seed=1, draws=200, tune=200).posterior["parts"].values
    assert draws.std() == pytest.approx(1, abs=0.05)
    assert not [warning for warning in recwarn if "fusion" in str(warning.message)]


def test_derived_quantities_follow_from_each_draw_and_the_data():
    import pymc as pm

    with pm.Model(coords={"site": ["north", "south"]}) as model:
        sd = pm.HalfNormal("sd")
        seen = pm.Normal("seen", 0, sd, observed=[1.0, -2.0], dims="site")
        pm.Deterministic("scaled", seen / sd, dims="site")
        pm.Deterministic("multiples", sd * np.arange(3))
    posterior = Sampler(model).sample(seed=1, draws=20, tune=50, thinning=2).posterior
    sd = posterior["sd"].values
    np.testing.assert_allclose(posterior["scaled"].sel(site="south"), -2 / sd)
    np.testing.assert_allclose(posterior["multiples"], sd[..., None] * np.arange(3))
