"""Maturity ogives: the share of fish that are mature, by length or by age."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from skatelib.errors import InputError
from skatelib.life_history.growth import age_at_length
from skatelib.life_history.growth_fit import GrowthFit
from skatelib.tables.arrays import Floats, checked, same_length

# By name, since scipy.special is slow to load and many who import this package never need it.
_CURVES = {"probit": "ndtr", "logit": "expit"}
_LINKS = {"probit": "ndtri", "logit": "logit"}
_Z = 1.959964


@dataclass(frozen=True)
class MaturityFit:
    """An ogive P = F((x − midpoint) / scale), with F the normal (probit) or logistic (logit) curve.

    `covariance` is that of (midpoint, scale). `observed` is the range of x. When mature and
    immature fish do not overlap, the best ogive is a step: `scale` is then 0, `midpoint` is the
    middle of the gap between them, and there are no intervals. When they overlap at just one
    length or age, the best ogive is a step too, but one that ignores the share mature there. The
    fit is then `penalised`, by Firth's method, which keeps its slope finite.
    """

    link: str
    midpoint: float
    scale: float
    covariance: Floats = field(repr=False)
    aic: float
    n: int
    n_mature: int
    observed: tuple[float, float]
    penalised: bool = False

    @property
    def is_measured(self) -> bool:
        """Whether maturity clearly rises, and passes one half within the data."""
        rises = (
            self.scale == 0 or self.penalised or self.scale >= _Z * np.sqrt(self.covariance[1, 1])
        )
        return bool(rises and self.observed[0] <= self.midpoint <= self.observed[1])

    @property
    def doubt(self) -> str:
        """Why the midpoint should not be trusted; empty when no reason is found."""
        if self.scale == 0:
            return "mature and immature fish do not overlap, so there is no interval"
        if self.scale < _Z * np.sqrt(self.covariance[1, 1]):
            return "the rise in maturity could be chance"
        if not self.observed[0] <= self.midpoint <= self.observed[1]:
            return "the 50% point lies outside the data"
        if self.penalised:
            return "only one class holds both mature and immature fish, so the slope is a guess"
        return ""

    def estimates(self, prefix: str = "L") -> pd.DataFrame:
        """The points of 50% and 95% maturity (L50, L95), with 95% delta-method intervals."""
        steps = getattr(scipy.special, _LINKS[self.link])(np.array([0.5, 0.95]))
        points, error = self.midpoint + steps * self.scale, _Z * self._error(steps)
        values = {"estimate": points, "lower": points - error, "upper": points + error}
        return pd.DataFrame({"parameter": [f"{prefix}50", f"{prefix}95"], **values, "n": self.n})

    def predict(self, x: ArrayLike) -> Floats:
        """The share mature at these lengths or ages."""
        distance = np.asarray(x, dtype=float) - self.midpoint
        if self.scale == 0:
            return np.heaviside(distance, 0.5)
        return getattr(scipy.special, _CURVES[self.link])(distance / self.scale)

    def interval(self, x: ArrayLike) -> Floats:
        """The lower and upper 95% limits of the share mature."""
        scale = self.scale or np.nan
        steps = (np.asarray(x, dtype=float) - self.midpoint) / scale
        error = _Z * self._error(steps) / scale
        return getattr(scipy.special, _CURVES[self.link])(np.array([steps - error, steps + error]))

    def _error(self, steps: Floats) -> Floats:
        """The standard error of midpoint + steps × scale."""
        (first, both), (_, second) = self.covariance
        return np.sqrt(first + 2 * steps * both + steps**2 * second)


def fit_maturity(
    x: ArrayLike, mature: ArrayLike, *, link: Literal["probit", "logit"] = "probit"
) -> MaturityFit:
    """Fit an ogive by maximum likelihood. `x` is each fish's length or age; `mature` is 0 or 1.

    >>> round(fit_maturity([1, 2, 3, 4, 5, 6], [0, 0, 1, 0, 1, 1]).midpoint, 2)
    3.5
    """
    x, y = checked("x", x), checked("mature", mature)
    same_length(x=x, mature=y)
    if link not in _CURVES:
        raise InputError(f"'link' must be 'probit' or 'logit', not {link!r}.")
    if not np.isin(y, (0, 1)).all():
        raise InputError("'mature' must be 0 or 1. Turn maturity stages into those two values.")
    if len(set(y)) < 2:
        state = "mature" if y.any() else "immature"
        raise InputError(f"All {len(y)} fish are {state}. An ogive needs fish of both kinds.")
    young, adult = x[y == 0], x[y == 1]
    if adult.mean() <= young.mean():
        raise InputError(
            "Mature fish are no larger or older than immature ones. Check that 1 means mature."
        )
    sample = (len(y), len(adult), (float(x.min()), float(x.max())))
    if young.max() < adult.min():
        middle = float(young.max() + adult.min()) / 2
        return MaturityFit(link, middle, 0.0, np.full((2, 2), np.nan), np.nan, *sample)

    centre, spread = x.mean(), x.std()
    design = np.column_stack([np.ones(len(x)), (x - centre) / spread])
    penalised = bool(young.max() == adult.min())
    (intercept, slope), variance, aic = (_penalised if penalised else _likeliest)(design, y, link)
    if not slope > 0:
        raise InputError("Maturity does not rise steadily in these data. Check them for errors.")
    jacobian = spread / slope * np.array([[-1, intercept / slope], [0, -1 / slope]])
    covariance = jacobian @ variance @ jacobian.T
    midpoint = float(centre - spread * intercept / slope)
    if midpoint <= 0:
        raise InputError(
            f"Of these fish, {y.mean():.0%} are mature, and most are at every length or age. "
            "Stage smaller fish."
        )
    return MaturityFit(link, midpoint, float(spread / slope), covariance, aic, *sample, penalised)


def _likeliest(design: Floats, y: Floats, link: str) -> tuple[Floats, Floats, float]:
    """The coefficients (blank if the search failed), their covariance, and the AIC."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    family = families.Binomial(getattr(families.links, link.capitalize())())
    with np.errstate(over="ignore"):  # a steep logit overflows harmlessly far from its midpoint
        fit = GLM(y, design, family).fit()
        return fit.params * (1 if fit.converged else np.nan), fit.cov_params(), float(fit.aic)


def _penalised(design: Floats, y: Floats, link: str) -> tuple[Floats, Floats, float]:
    """The same, with the likelihood multiplied by the square root of the information."""
    from scipy import optimize, stats

    curve = stats.norm if link == "probit" else stats.logistic

    def parts(coefficients: Floats) -> tuple[float, Floats]:
        z = design @ coefficients
        weights = np.exp(2 * curve.logpdf(z) - curve.logcdf(z) - curve.logcdf(-z))
        return curve.logcdf((2 * y - 1) * z).sum(), design.T * weights @ design

    def cost(coefficients: Floats) -> float:
        likelihood, information = parts(coefficients)
        return -likelihood - np.linalg.slogdet(information)[1] / 2

    options = {"xatol": 1e-7, "fatol": 1e-9, "maxiter": 2000}
    best = optimize.minimize(cost, [0.1, 1], method="Nelder-Mead", options=options).x
    likelihood, information = parts(best)
    return best, np.linalg.pinv(information).astype(float), float(4 - 2 * likelihood)


def age_at_maturity(growth: GrowthFit, ogive: MaturityFit, *, seed: int = 0) -> pd.DataFrame:
    """The age at which the growth curve reaches the L50 of an ogive by length, as one row.

    The 95% interval combines the errors of both fits, taken as independent. A curve that never
    reaches L50 gives an infinite age.
    """

    def ages(length: Floats, linf: Floats, k: Floats, t0: Floats) -> Floats:
        reached = length < linf
        return np.where(reached, age_at_length(np.where(reached, length, 0), linf, k, t0), np.inf)

    lower = upper = np.nan
    if ogive.scale:
        error = np.sqrt(ogive.covariance[0, 0])
        lengths = np.random.default_rng(seed).normal(ogive.midpoint, error, len(growth.draws))
        draws = ages(lengths, *growth.draws.to_numpy().T)
        lower, upper = np.quantile(draws, [0.025, 0.975], method="nearest")
    estimate = ages(*np.array([[ogive.midpoint], [growth.linf], [growth.k], [growth.t0]]))
    values = {"estimate": estimate, "lower": lower, "upper": upper}
    return pd.DataFrame({"parameter": ["A50_growth"], **values, "n": growth.n})
