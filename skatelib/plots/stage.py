"""Figures for the stage-structured model. Most have a panel for each stage."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skatelib.plots.theme import COLORS, GREY, outer_legend, panels
from skatelib.plots.validation import plot_priors_and_posteriors
from skatelib.stage import StageFit, StageModel, Trajectories
from skatelib.stage.priors import FIXED_WIDTH
from skatelib.stage.trajectories import Quantity

_LINES = ("-", "--", "-.", ":")
_DEPTH = 1000
_STAGES = {"juvenile": "juveniles", "juvenile1": "small juveniles", "juvenile2": "large juveniles"}
_FORMS = {"bar": "constant", "dec": "blocks", "trend": "trend", "walk": "random walk"}


def stage_name(stage: str) -> str:
    """A stage as a sentence names it."""
    return (_STAGES | {"adult": "adults"}).get(stage, stage.replace("_", " "))


def plot_survey(indices: pd.DataFrame, ylabel: str) -> Figure:
    """Indices as they were given, by year (the frame's index) and stage."""
    figure, axes = _stage_panels(list(indices), ylabel)
    for panel, stage in zip(axes, indices, strict=True):
        panel.plot(indices[stage], "o-", color="black", markersize=3.5, lw=0.6, clip_on=False)
        panel.set_ylim(bottom=0)
    return figure


def plot_indices(model: StageModel, ylabel: str) -> Figure:
    """The indices on a log scale, with censored zeros at the detection limit."""
    figure, axes = _stage_panels(model.stages, ylabel, yscale="log")
    for column, panel in enumerate(axes):
        _draw_survey(panel, model.years, model.index[:, column], model.limits[column])
    outer_legend(figure, *axes)
    return figure


def plot_fits(fits: Mapping[str, StageFit], ylabel: str) -> Figure:
    """The indices under each fit's median, and the first's 95% band. The fits share their data."""
    model = next(iter(fits.values())).model
    figure, axes = _stage_panels(model.stages, ylabel, yscale="log")
    _draw_paths(axes, {name: fit.paths for name, fit in fits.items()}, "index")
    for column, panel in enumerate(axes):
        _draw_survey(panel, model.years, model.index[:, column], model.limits[column])
    outer_legend(figure, *axes)
    return figure


def plot_rates(
    fits: Mapping[str, StageFit], quantity: Quantity = "mortality", bands: bool = True
) -> Figure:
    """Each fit's median mortality or exploitation by year, and the first's 95% band."""
    symbols = " or ".join(dict.fromkeys(fit.model.symbol for fit in fits.values()))
    ylabel = f"{symbols} (per year)"
    if quantity == "exploitation":
        ylabel = "Share killed"
    figure, axes = _stage_panels(next(iter(fits.values())).model.stages, ylabel)
    _draw_paths(axes, {name: fit.paths for name, fit in fits.items()}, quantity, bands)
    for panel in axes:
        panel.set_ylim(bottom=0)
    outer_legend(figure, *axes)
    return figure


def plot_parameters(fit: StageFit, names: Sequence[str] | None = None) -> Figure:
    """Priors against posteriors: of those named, or of all but the initial abundances.

    A parameter that was given as a number is left out.
    """
    names = names or [name for name in fit.model.parameters if not name.startswith("initial_")]
    names = [name for name in names if np.ptp(fit.model.parameters[name].support) > 2 * FIXED_WIDTH]
    priors = {name: fit.model.parameters[name] for name in names}
    labels = {name: _parameter_label(name) for name in names}
    figure = plot_priors_and_posteriors(fit.draws, priors, labels)
    if len(names) > 6:
        figure.set_figheight(1.45 * np.ceil(len(names) / 3))
    return figure


def plot_adults(fit: StageFit, ylabel: str) -> Figure:
    """The adults' index and fit, beside their mortality."""
    model, (figure, (left, right)) = fit.model, panels(2)
    for panel, quantity in ((left, "index"), (right, "mortality")):
        _draw_band(panel, _adults(fit.paths, quantity), COLORS[0], "Estimate")
    _draw_survey(left, model.years, model.index[:, -1], model.limits[-1])
    left.set(title="Adults", xlabel="Year", ylabel=ylabel, ylim=(0, None))
    right.set(title="Their mortality", xlabel="Year", ylabel=f"{model.symbol} (per year)")
    right.set_ylim(bottom=0)
    outer_legend(figure, left)
    return figure


def plot_projections(fit: StageFit, scenarios: Mapping[str, Trajectories], ylabel: str) -> Figure:
    """Fitted and projected adults on a log scale, with a panel for each scenario."""
    past = _adults(fit.paths, "abundance")
    figure, axes = panels(len(scenarios), columns=3, sharey=True)
    for panel, (name, future) in zip(axes, scenarios.items(), strict=True):
        _draw_band(panel, past, GREY, "Fitted")
        ahead = pd.concat([past.tail(1), _adults(future, "abundance")])
        _draw_band(panel, ahead, COLORS[0], "Projected")
        title = f"{name} a year" if name[0].isdigit() else name.capitalize()
        panel.set(title=title, xlabel="Year", yscale="log")
    for panel in axes[::3]:
        panel.set_ylabel(ylabel)
    top = max(panel.dataLim.ymax for panel in axes)
    bottom = max(min(panel.dataLim.ymin for panel in axes), past.estimate.min() / 100)
    axes[0].set_ylim(bottom / 1.5, top * 1.5)
    outer_legend(figure, *axes)
    return figure


def plot_forecast(fit: StageFit, scores: pd.DataFrame, ylabel: str) -> Figure:
    """The fit, then the forecast from `score_forecast` under the surveys that followed."""
    model, past = fit.model, fit.paths.summary("index")
    figure, axes = _stage_panels(model.stages, ylabel, yscale="log")
    for column, (panel, stage) in enumerate(zip(axes, model.stages, strict=True)):
        later, limit = scores[scores["stage"] == stage], model.limits[column]
        _draw_band(panel, past[past["stage"] == stage], GREY, "Fitted")
        _draw_band(panel, later, COLORS[0], "Forecast")
        _draw_survey(panel, model.years, model.index[:, column], limit)
        years, observed = later["year"].to_numpy(), later["observed"].to_numpy()
        _draw_survey(panel, years, observed, later["limit"].iloc[0], COLORS[3], "Later")
        _limit_depth(panel, limit)
    outer_legend(figure, *axes)
    return figure


def plot_recovery(fit: StageFit, truth: Trajectories) -> Figure:
    """Estimated mortality over the true mortality of a simulation."""
    figure, axes = _stage_panels(truth.stages, f"{fit.model.symbol} (per year)")
    _draw_paths(axes, {"Estimate": fit.paths}, "mortality")
    for panel, rate in zip(axes, truth.mortality[0].T, strict=True):
        panel.plot(truth.years, rate, "--", color="black", label="Truth")
        panel.set_ylim(bottom=0)
    outer_legend(figure, *axes)
    return figure


def plot_series(table: pd.DataFrame, ylabels: Mapping[str, str]) -> Figure:
    """A panel for each column in `ylabels` of a yearly table, such as covariates or removals."""
    figure, axes = panels(len(ylabels), height=2.4)
    for panel, (column, ylabel) in zip(axes, ylabels.items(), strict=True):
        panel.plot(table["year"], table[column], color=COLORS[0])
        panel.set(xlabel="Year", ylabel=ylabel)
    return figure


def _parameter_label(name: str) -> str:
    words = re.sub(r"(\d{4})_(\d{4})", r"\1–\2", name).replace("_sd", "_SD").replace("_", " ")
    return textwrap.fill(words, 16)


def _adults(paths: Trajectories, quantity: Any) -> pd.DataFrame:
    return paths.summary(quantity).tail(len(paths.years))


def _stage_panels(stages: Sequence[str], ylabel: str, **options: str) -> tuple[Figure, list[Axes]]:
    """Two stages side by side; more in a stack, where each keeps the page's width."""
    stacked = len(stages) > 2
    figure, axes = panels(len(stages), 1 if stacked else 2, 1.9 if stacked else 3.2, sharex=True)
    for panel, stage in zip(axes, stages, strict=True):
        panel.set(title=stage_name(stage).capitalize(), **options)
    for panel in axes if stacked else axes[:1]:
        panel.set_ylabel(ylabel)
    for panel in axes[-1:] if stacked else axes:
        panel.set_xlabel("Year")
    return figure, axes


def _draw_paths(
    axes: list[Axes], paths: Mapping[str, Trajectories], quantity: Quantity, bands: bool = True
) -> None:
    for order, (name, each) in enumerate(paths.items()):
        color, line = COLORS[order % len(COLORS)], _LINES[order % len(_LINES)]
        label = f"{name}: {_FORMS[name[1:]]}" if name[1:] in _FORMS else name
        parts = each.summary(quantity).groupby("stage", sort=False)
        for panel, (_, part) in zip(axes, parts, strict=True):
            _draw_band(panel, part, color, label, line, bands and not order)


def _draw_band(
    panel: Axes, part: pd.DataFrame, color: str, label: str, line: str = "-", band: bool = True
) -> None:
    if band:
        panel.fill_between(
            part["year"], part["lower"], part["upper"], color=color, alpha=0.17, lw=0
        )
    panel.plot(part["year"], part["estimate"], line, color=color, label=label)


def _draw_survey(
    panel: Axes,
    years: np.ndarray,
    index: np.ndarray,
    limit: float,
    color: str = "black",
    label: str = "Survey",
) -> None:
    panel.plot(years[index > 0], index[index > 0], "o", color=color, markersize=3.5, label=label)
    if (zero := index == 0).any():
        level = np.full(zero.sum(), limit)
        panel.plot(years[zero], level, "v", color=color, mfc="none", ms=5, label=f"{label} (0)")


def _limit_depth(panel: Axes, smallest: float) -> None:
    """Keep a collapse from squeezing everything else to the top of a log axis."""
    top = panel.dataLim.ymax * 1.5
    panel.set_ylim(max(panel.dataLim.ymin / 1.5, smallest / _DEPTH), top)
