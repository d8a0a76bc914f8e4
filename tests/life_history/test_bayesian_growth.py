import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from skatelib.errors import InputError
from skatelib.inference import parse_prior
from skatelib.inference.scaled_beta import fit_scaled_beta
from skatelib.life_history import sample_growth, simulate_specimens, summarize_by_age
from skatelib.life_history._growth_kernel import evaluate
from skatelib.life_history.bayesian_growth import _pack


@pytest.fixture
def fish():
    return simulate_specimens(40, linf=250, k=0.08, t0=-1.3, max_age=13, l50={"F": 1}, sigma=0.15)


def test_posterior_from_the_summary_equals_integration_over_single_fish(fish):
    priors = {
        "Linf": "scaled_beta(2, 3, 200, 350)",
        "K": "uniform(0.01, 0.3)",
        "t0": "uniform(-3, -0.01)",
    }
    by_age = summarize_by_age(fish["age"], fish["length"])
    assert (by_age["n"] == 1).any()
    posterior = sample_growth(by_age, priors=priors, seed=1)
    assert posterior.convergence.passed

    linf, k, t0 = np.meshgrid(
        np.linspace(200, 350, 50),
        np.linspace(0.02, 0.16, 120),
        np.linspace(-3, -0.4, 60),
        sparse=True,
    )
    squares = sum(
        np.log(length / (linf * (1 - np.exp(-k * (age - t0))))) ** 2
        for age, length in zip(fish["age"], fish["length"], strict=True)
    )
    # Under a log-uniform prior, sigma integrates out to this power of the sum of squares.
    weight = squares ** (-len(fish) / 2) * stats.beta(2, 3, 200, 150).pdf(linf)
    weight /= weight.sum()
    for name, grid in (("Linf", linf), ("K", k), ("t0", t0)):
        mean = np.sum(weight * grid)
        sd = np.sqrt(np.sum(weight * (grid - mean) ** 2))
        error = 4 / np.sqrt(posterior.convergence.ess_bulk)
        assert posterior.draws[name].mean() == pytest.approx(mean, abs=error * sd)
        assert posterior.draws[name].std() == pytest.approx(sd, rel=error)
    variance = np.sum(weight * squares) / (len(fish) - 2)
    assert np.mean(posterior.draws["sigma"] ** 2) == pytest.approx(variance, rel=0.02)
    assert posterior.residuals()["residual"].abs().max() < 4


POSITIVE = [
    "uniform(0.01, 0.3)",
    "loguniform(0.01, 5)",
    "normal(0.1, 0.1, lower=0)",
    "lognormal(-2, 0.5, upper=0.4)",
    "beta(2, 12)",
    "gamma(3, 20, lower=0.05)",
    "inverse_gamma(4, 0.5)",
]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    linf=st.sampled_from(["scaled_beta(2, 3, 200, 350)", "lognormal(5.5, 0.2)"]),
    k=st.sampled_from(POSITIVE),
    t0=st.sampled_from(["uniform(-3, -0.01)", "normal(-1, 1, upper=-0.1)"]),
    sigma=st.sampled_from(POSITIVE),
    seed=st.integers(0, 1000),
)
def test_the_compiled_density_is_that_of_single_fish(linf, k, t0, sigma, seed):
    rng, age = np.random.default_rng(seed), np.r_[0, 1, 1, 2.5, 4, 4, 4, 9]
    length = 250 * (1 - np.exp(-0.1 * (age + 1))) * rng.lognormal(0, 0.1, len(age))
    priors = {"Linf": linf, "K": k, "t0": t0, "sigma": sigma}
    priors = {name: parse_prior(text) for name, text in priors.items()}
    data, starts = _pack(summarize_by_age(age, length), priors)

    def at(position):
        gradient, values = np.empty((2, 4))
        return evaluate(position, data, gradient, values), gradient, values

    gaps = []
    for position in rng.uniform(*starts, (3, 4)):
        logp, gradient, values = at(position)
        steps = [(at(position + h), at(position - h)) for h in 1e-6 * np.eye(4)]
        slopes = [(up[0] - down[0]) / 2e-6 for up, down in steps]
        assert gradient == pytest.approx(slopes, rel=1e-4, abs=1e-4)
        jacobian = np.linalg.slogdet([(up[2] - down[2]) / 2e-6 for up, down in steps])[1]
        curve = values[0] * (1 - np.exp(-values[1] * (age - values[2])))
        theirs = stats.norm.logpdf(np.log(length), np.log(curve), values[3]).sum()
        theirs += sum(p.logpdf(x) for p, x in zip(priors.values(), values, strict=True))
        gaps.append(logp - theirs - jacobian)
    assert np.ptp(gaps) < 1e-5


@pytest.mark.parametrize(
    ("youngest", "priors"), [(0.3, {}), (1 / 12, {}), (2 / 3, {"t0": "uniform(-3, 0.666667)"})]
)
def test_the_prior_on_t0_may_end_at_a_fractional_age(fish, youngest, priors):
    by_age = summarize_by_age(fish["age"] - fish["age"].min() + youngest, fish["length"])
    assert sample_growth(by_age, priors=priors, draws=200).draws["t0"].max() < youngest


def test_old_fish_alone_leave_k_to_its_prior():
    age = np.repeat(np.arange(20, 30), 2)
    by_age = summarize_by_age(age, 100 * np.exp(np.tile([-0.1, 0.1], 10)))
    posterior = sample_growth(by_age, priors={"K": "uniform(1, 3)", "t0": "uniform(-2, 0)"})
    assert posterior.convergence.passed
    assert np.quantile(posterior.draws["K"], [0.1, 0.9]) == pytest.approx([1.2, 2.8], abs=0.04)
    assert np.median(posterior.draws["Linf"]) == pytest.approx(100, abs=0.3)


@pytest.mark.parametrize(
    ("options", "message"), [({"draws": 0}, "at least"), ({"target_accept": 1}, "between 0 and 1")]
)
def test_impossible_requests_are_refused(fish, options, message):
    with pytest.raises(InputError, match=message):
        sample_growth(summarize_by_age(fish["age"], fish["length"]), **options)


@pytest.mark.parametrize(
    ("priors", "message"),
    [
        ({"t0": "uniform(-1, 2)"}, "above the youngest age"),
        ({"K": "normal(0.1, 0.1)"}, "K allows negative"),
        ({"Linf": "uniform(2000, 3500)"}, "same unit"),
        ({"linf": "uniform(200, 350)"}, "Did you mean 'Linf'"),
    ],
)
def test_impossible_priors_are_named(fish, priors, message):
    with pytest.raises(InputError, match=message):
        sample_growth(summarize_by_age(fish["age"], fish["length"]), priors=priors)


@pytest.mark.parametrize("truth", [(3, 15, 0.25, 0.65), (5, 2, 0.001, 0.004), (1, 1, 10, 30)])
def test_scaled_beta_recovers_a_known_distribution(truth):
    known = stats.beta(*truth)
    prior, distance = fit_scaled_beta(known.rvs(40_000, random_state=0))
    levels = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
    assert known.cdf(prior.quantile(levels)) == pytest.approx(levels, abs=0.01)
    assert distance < 0.01


def test_scaled_beta_reports_a_poor_match():
    draws = np.random.default_rng(0).normal(np.repeat([1, 2, 5], 1000), 0.05)
    prior, distance = fit_scaled_beta(draws)
    assert distance == pytest.approx(stats.kstest(draws, prior.cdf).statistic, abs=1e-3)
    assert distance > 0.05


def test_scaled_beta_needs_a_spread():
    with pytest.raises(InputError, match="not all the same"):
        fit_scaled_beta(np.ones(200))
