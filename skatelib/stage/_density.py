"""A model packed into one array of numbers for the compiled kernel."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skatelib.errors import InputError
from skatelib.inference import Prior
from skatelib.inference.coordinates import LOG_ROOT_2PI, UNIT, coordinate
from skatelib.stage import _kernel as kernel
from skatelib.stage.model import SURVIVAL_FLOOR, StageModel

_STANDARD_NORMAL = Prior("normal", (0.0, 1.0))
_CANDIDATE_STARTS = 100
# Only the sampler's speed depends on these. Log survival is linear in mortality and in the log of
# recruitment.
_LAYOUTS = {
    # Vague priors put most of their weight on a mortality that would wipe the stock out.
    "mortality": {"knee": 0.04, "lowest_start": 0.02},
    # Below its knee a coordinate is a log. A wide knee makes a long tail, where chains linger.
    "process_sd": {"knee": 0.3, "widest_knee": 0.05},
    "recruitment_rate": {"knee": 4.0},
}


class Evaluation(NamedTuple):
    """The kernel's results for each of several positions. `paths` holds abundance, mortality and
    exploitation, each by position, year and stage."""

    logp: NDArray[np.float64]
    gradient: NDArray[np.float64]
    values: NDArray[np.float64]
    paths: NDArray[np.float64]


class Density:
    """A model's posterior density over the sampler's coordinates.

    `columns` says where each named parameter lies among the values; the others are the steps of
    random walks. Abundance is packed in units of the initial adults and rounded in its twelfth
    digit, so that a change of units gives the very same draws.
    """

    def __init__(self, model: StageModel) -> None:
        self._shape = (len(model.stages), len(model.years))
        adults = model.parameters[model._initial_names(model.stages[-1])[0]]
        self._unit = float(adults.quantile(0.5))

        terms = sum(len(curve.terms) for curve in model._curves.values())
        names: list[str | None] = [*list(model.parameters)[:-terms]]
        width = max(curve.design.shape[1] for curve in model._curves.values())
        forms, designs = [], np.zeros((len(model.stages), width, len(model.years)))
        for design, (stage, curve) in zip(designs, model._curves.items(), strict=True):
            ages = model.age_counts.get(stage, 0)
            forms.append((curve.kind, len(names), len(curve.terms) + curve.steps, ages))
            names += [*model._mortality_names(stage), *[None] * curve.steps]
            design[: curve.design.shape[1]] = curve.design.T
        self.columns = {name: i for i, name in enumerate(names) if name}
        self.size = len(names) + model.index.size

        described = [model._described[name] if name else (_STANDARD_NORMAL, "") for name in names]
        self._units = np.array([self._unit if kind == "initial" else 1 for _, kind in described])
        laid_out = [coordinate(prior, **_LAYOUTS.get(kind, {})) for prior, kind in described]
        rows, constants, self._starts = map(np.array, zip(*laid_out, strict=True))
        rows[:, UNIT] = _rounded(rows[:, UNIT] / self._units)
        self._constant = constants.sum() - LOG_ROOT_2PI * (
            model.index.size + (model.index > 0).sum()
        )

        status = np.select([model.index > 0, model.index == 0], [kernel.OBSERVED, kernel.CENSORED])
        level = np.where(model.index > 0, model.index, model.limits)
        level, landed, discarded = (_rounded(x / self._unit) for x in (level, *model._removals))
        cells = np.stack([status, np.log(level), landed, discarded, model.survey_variance], axis=-1)

        header = np.zeros(kernel.HEADER)
        header[[kernel.STAGES, kernel.YEARS]] = self._shape
        header[[kernel.LAG, kernel.COUNT, kernel.WIDTH]] = model.lag, len(names), width
        header[kernel.PRERECRUIT] = self.columns.get("prerecruit_survival", 0)
        header[kernel.DISCARD] = self.columns.get("discard_survival", 0)
        header[kernel.TRANSITION] = 1 + header[[kernel.PRERECRUIT, kernel.DISCARD]].max()
        header[kernel.FLOOR] = SURVIVAL_FLOOR
        self.data = np.concatenate([np.ravel(x) for x in (header, rows, forms, cells, designs)])
        self.data[kernel.LENGTH] = len(self.data)

    def __call__(self, positions: NDArray[np.float64]) -> Evaluation:
        """Evaluate each row of `positions`."""
        positions = np.ascontiguousarray(positions, dtype=float)
        gradient = np.empty_like(positions)
        values = np.empty((len(positions), len(self._units)))
        paths = np.empty((len(positions), 3, *self._shape))
        logp = [
            kernel.evaluate(position, self.data, *outputs)
            for position, *outputs in zip(positions, gradient, values, paths, strict=True)
        ]
        paths[:, 0] *= self._unit
        return Evaluation(
            np.array(logp) + self._constant,
            gradient,
            values * self._units,
            paths.transpose(1, 0, 3, 2),
        )

    def candidates(self, rng: np.random.Generator, count: int) -> NDArray[np.float64]:
        """Random positions, with each parameter in the middle of its prior."""
        lower, upper = self._starts.T
        parameters = rng.uniform(lower, upper, (count, len(lower)))
        errors = rng.uniform(-0.5, 0.5, (count, self.size - len(lower)))
        return np.hstack([parameters, errors])

    def start(self, rng: np.random.Generator) -> NDArray[np.float64]:
        """The best of a few random positions, which avoids starting from a collapsed stock."""
        positions = self.candidates(rng, _CANDIDATE_STARTS)
        logp = self(positions).logp
        if not np.isfinite(logp).any():
            raise InputError(
                "The priors make the indices impossible. Check the units of the initial "
                "abundance and the removals, and that mortality is a yearly rate."
            )
        return positions[np.nanargmax(logp)]


def _rounded(values: NDArray[np.float64]) -> NDArray[np.float64]:
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.round(mantissa * 2.0**38), exponent - 38)
