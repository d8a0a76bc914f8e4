import numpy as np
import pytest

from skatelib.inference import Convergence, check_convergence
from skatelib.inference.arviz_api import from_dict


def check(draws, divergences=0):
    diverging = np.zeros(draws.shape[:2], bool)
    diverging[0, :divergences] = True
    posterior = {"x": draws, "constant": np.ones(draws.shape[:2])}
    return check_convergence(from_dict(posterior, sample_stats={"diverging": diverging}))


@pytest.fixture
def independent():
    return np.random.default_rng(0).normal(size=(4, 1000, 3))


def test_independent_draws_pass_with_ess_near_their_number(independent):
    result = check(independent)
    assert result.passed
    assert result.ess_bulk == pytest.approx(4000, rel=0.2)


def test_each_way_of_spoiling_a_fit_fails_with_its_remedy(independent):
    apart, broken = independent.copy(), independent.copy()
    apart[0, :, 2] += 1
    broken[0, 0, 1] = np.nan
    sticky = np.repeat(independent[:, :50], 20, axis=1)
    assert "chains disagree" in check(apart).remedies[0]
    assert any("too few effective" in remedy for remedy in check(sticky).remedies)
    assert "target_accept" in check(independent, divergences=1).remedies[0]
    assert not check(broken).passed
    assert not check(np.zeros((4, 100))).passed


def test_a_repeated_sample_says_so():
    assert "attempt" not in Convergence(1.0, 500, 500, 0).detail
    assert "attempt 3" in Convergence(1.0, 500, 500, 0, attempts=3).detail
