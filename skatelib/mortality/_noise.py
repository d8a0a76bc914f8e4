"""Noise in mean size that lasts for years, from strong year classes and from good and bad years.

A strong year class lowers the mean while it is small and lifts it once it is large. A bad year
thins every fish then alive, so the mean stays low until later recruits have grown. Growth and
mortality fix the shape of both marks. Their sizes are unknown, so we average over a grid of them.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from skatelib.mortality.models import MeanLengthModel
from skatelib.tables.arrays import Floats

# The grid, all of whose points are equally likely before the data are seen.
_RECRUITMENT_SD = (0.05, 0.15, 0.3, 0.5, 0.8, 1.3)  # of the log of a year class's size
_MORTALITY_CV = (0.02, 0.06, 0.12, 0.24)  # of Z from year to year
_PERSISTENCE = (0.0, 0.45, 0.75)  # the correlation of either with the year before
_SIGMAS = np.geomspace(1e-3, 3, 50)  # sampling error, as a share of the scatter about one rate
# Fish differ in growth, and recruits follow their spawners. That shifts all the means alike, so no
# series can reveal it. We allow this standard error for it, as a share of Z.
_SHARED_ERROR = 0.05
_AGES = 200


@dataclass(frozen=True)
class Noise:
    """The yearly means' `covariance`, their sampling error `sigma`, and −2 log likelihood."""

    covariance: Floats
    sigma: float
    deviance: float


def marks(model: MeanLengthModel, z: float) -> tuple[Floats, Floats]:
    """How the mean size moves in each year after a rise of 1 in log recruits, and in log Z."""
    ages = np.arange(_AGES) + 0.5
    shares = np.exp(-z * ages) / np.exp(-z * ages).sum()
    sizes = model.size(model.length_after(ages))
    year_class = shares * (sizes - shares @ sizes)
    return year_class, z * np.cumsum(year_class)


def _covariance(mark: Floats, persistence: float, times: Floats) -> Floats:
    """Between the means at these times, if each year leaves this mark times a standard normal."""
    from scipy.signal import lfilter

    response = lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], mark)
    by_lag = np.correlate(response, response, "full")[len(mark) - 1 :]
    return np.interp(abs(times[:, None] - times), np.arange(len(mark)), by_lag, right=0)


class NoiseGrid:
    """Every size of noise that we allow, for means of `n` fish under a mortality of about `z`.

    `scatter` is the sigma that would explain all of the means' variation by sampling alone.
    """

    def __init__(self, model: MeanLengthModel, z: float, times: Floats, n: Floats, scatter: float):
        self.root_n, self.sigmas = np.sqrt(n), max(scatter, 1e-6) * _SIGMAS
        year_class, bad_year = marks(model, z)
        natural = []
        for persistence in _PERSISTENCE:
            recruits, deaths = (_covariance(m, persistence, times) for m in (year_class, bad_year))
            sizes = itertools.product(_RECRUITMENT_SD, _MORTALITY_CV)
            natural += [sd**2 * recruits + cv**2 * deaths for sd, cv in sizes]
        self.natural = np.array(natural) + (_SHARED_ERROR * bad_year.sum()) ** 2
        # Along these axes the errors are independent, whatever the sampling error is.
        spreads, self.axes = np.linalg.eigh(self.natural * np.outer(self.root_n, self.root_n))
        self.variances = spreads.clip(0)[:, None, :] + self.sigmas[:, None] ** 2

    def given(self, residuals: Floats, slopes: Floats) -> Noise:
        """The average noise, weighted by how well each size explains the `residuals`.

        A fit hides some noise in its parameters. Their `slopes` (rows) let the weights allow for
        that, as in restricted maximum likelihood.
        """
        from scipy.special import logsumexp, softmax

        _, strengths, directions = np.linalg.svd(slopes * self.root_n, full_matrices=False)
        fitted = directions[strengths > 1e-8 * strengths.max(initial=0)]
        turned = (np.vstack([residuals * self.root_n, fitted]) @ self.axes)[:, None]
        products = turned / self.variances[:, :, None] @ turned.swapaxes(2, 3)
        squares, pull, information = (
            products[..., 0, 0],
            products[..., 1:, :1],
            products[..., 1:, 1:],
        )
        regained = (pull * np.linalg.solve(information, pull)).sum(axis=(2, 3))
        deviance = squares - regained + np.log(2 * np.pi * self.variances).sum(axis=2)
        weights = softmax(-(deviance + np.linalg.slogdet(information)[1]) / 2)

        variance = weights.sum(axis=0) @ self.sigmas**2
        natural = np.tensordot(weights.sum(axis=1), self.natural, 1)
        average = logsumexp(-deviance / 2) - np.log(deviance.size) + np.log(self.root_n).sum()
        return Noise(natural + np.diag(variance / self.root_n**2), variance**0.5, -2 * average)
