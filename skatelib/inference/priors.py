"""Priors written as text, such as `normal(7.5, 3.16, lower=0)`. Parsed, never evaluated."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skatelib.errors import InputError, suggest
from skatelib.inference.spellings import usual_form


class _Family(NamedTuple):
    arguments: tuple[str, ...]
    rule: str
    valid: Callable[..., bool]
    scipy: Callable[..., Any]


_FAMILIES = {
    "uniform": _Family(
        ("low", "high"), "low < high", lambda a, b: a < b, lambda s, a, b: s.uniform(a, b - a)
    ),
    "normal": _Family(
        ("mean", "sd"), "sd > 0", lambda _, sd: sd > 0, lambda s, m, sd: s.norm(m, sd)
    ),
    "lognormal": _Family(
        ("log_mean", "log_sd"),
        "log_sd > 0 and log_mean on the log scale",
        lambda m, sd: sd > 0 and abs(m) < 700,
        lambda s, m, sd: s.lognorm(sd, scale=math.exp(m)),
    ),
    "loguniform": _Family(
        ("low", "high"),
        "0 < low < high",
        lambda a, b: 0 < a < b,
        lambda s, a, b: s.loguniform(a, b),
    ),
    "beta": _Family(
        ("a", "b"), "a, b > 0", lambda a, b: min(a, b) > 0, lambda s, a, b: s.beta(a, b)
    ),
    "scaled_beta": _Family(
        ("a", "b", "low", "high"),
        "a, b > 0 and low < high",
        lambda a, b, low, high: min(a, b) > 0 and low < high,
        lambda s, a, b, low, high: s.beta(a, b, low, high - low),
    ),
    "gamma": _Family(
        ("shape", "rate"),
        "shape, rate > 0",
        lambda a, b: min(a, b) > 0,
        lambda s, a, rate: s.gamma(a, scale=1 / rate),
    ),
    "inverse_gamma": _Family(
        ("shape", "scale"),
        "shape, scale > 0",
        lambda a, b: min(a, b) > 0,
        lambda s, a, scale: s.invgamma(a, scale=scale),
    ),
}


@dataclass(frozen=True)
class Prior:
    """A distribution, truncated to `lower` and `upper` where they are finite."""

    family: str
    arguments: tuple[float, ...]
    lower: float = -math.inf
    upper: float = math.inf

    def __str__(self) -> str:
        bounds = {"lower": self.lower, "upper": self.upper}
        parts = [f"{value:.10g}" for value in self.arguments]
        parts += [f"{name}={value:.10g}" for name, value in bounds.items() if math.isfinite(value)]
        return f"{self.family}({', '.join(parts)})"

    @cached_property
    def _whole(self) -> Any:
        from scipy import stats

        return _FAMILIES[self.family].scipy(stats, *self.arguments)

    @cached_property
    def mass(self) -> float:
        """The share of the untruncated distribution that lies between the bounds."""
        return float(self._whole.cdf(self.upper) - self._whole.cdf(self.lower))

    @property
    def support(self) -> tuple[float, float]:
        """The smallest and largest possible values."""
        low, high = self._whole.support()
        return max(float(low), self.lower), min(float(high), self.upper)

    def logpdf(self, x: ArrayLike) -> NDArray[np.float64]:
        """The log density."""
        x = np.asarray(x, dtype=float)
        inside = (x >= self.lower) & (x <= self.upper)
        return np.where(inside, self._whole.logpdf(x) - math.log(self.mass), -np.inf)

    def pdf(self, x: ArrayLike) -> NDArray[np.float64]:
        """The density."""
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> NDArray[np.float64]:
        """The probability of a value up to `x`."""
        return np.clip((self._whole.cdf(x) - self._whole.cdf(self.lower)) / self.mass, 0, 1)

    def quantile(self, probability: ArrayLike) -> NDArray[np.float64]:
        """The inverse of `cdf`."""
        return self._whole.ppf(self._whole.cdf(self.lower) + np.asarray(probability) * self.mass)

    def scaled(self, factor: float) -> "Prior":
        """The distribution of `factor` times the quantity."""
        first, second, *ends = self.arguments
        arguments = {
            "lognormal": (first + math.log(factor), second),
            "gamma": (first, second / factor),
            "inverse_gamma": (first, second * factor),
            "beta": (first, second, 0, factor),
            "scaled_beta": (first, second, *(end * factor for end in ends)),
        }.get(self.family, (first * factor, second * factor))
        family = "scaled_beta" if self.family == "beta" else self.family
        return Prior(family, arguments, self.lower * factor, self.upper * factor)

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> NDArray[np.float64]:
        """Random values."""
        return self.quantile(rng.random(size))


def parse_prior(text: str | Prior) -> Prior:
    """Read a prior. The second argument of a normal is its SD.

    The families are uniform, normal, lognormal, loguniform, beta, scaled_beta, gamma and
    inverse_gamma. Any may be truncated with `lower=` and `upper=`.

    >>> parse_prior("beta(20, 80, lower=0.15, upper=0.25)").support
    (0.15, 0.25)
    """
    if isinstance(text, Prior):
        return text

    def fault(problem: str) -> InputError:
        return InputError(f"The prior {text!r} {problem}")

    call = (
        re.fullmatch(r"\s*(\w+)\s*\(([^()]*)\)\s*", usual_form(text))
        if isinstance(text, str)
        else None
    )
    if call is None:
        raise fault(
            "is not of the form normal(7.5, 3.16, lower=0). Inside YAML's {...} or [...], "
            "put quotes around it."
        )
    name = call[1].lower()
    if name not in _FAMILIES:
        raise fault(f"has an unknown family. {suggest(name, _FAMILIES)}")
    family = _FAMILIES[name]
    arguments: list[float] = []
    bounds: dict[str, float] = {}
    for part in call[2].split(","):
        keyword, _, value = (piece.strip() for piece in part.rpartition("="))
        try:
            number = float(value.replace("−", "-"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise fault(f"has {value!r} where a finite number belongs.")
        if not keyword:
            arguments.append(number)
        elif keyword in ("lower", "upper") and keyword not in bounds:
            bounds[keyword] = number
        else:
            raise fault(f"has '{keyword}='. Only lower= and upper= are named, once each.")
    if len(arguments) != len(family.arguments) or not family.valid(*arguments):
        raise fault(
            f"must be {name}({', '.join(family.arguments)}) with {family.rule}. "
            "Write decimals with a point."
        )
    prior = Prior(name, tuple(arguments), **bounds)
    if not prior.mass > 1e-9:
        raise fault("has almost no probability between its bounds. Widen them.")
    return prior
