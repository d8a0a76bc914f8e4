"""Figures for the steps from a growth curve to the maximum rate of increase."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skatelib.inference import Prior
from skatelib.life_history import GrowthPosterior
from skatelib.plots.theme import COLORS, GREY, outer_legend, panels

_STYLES = ("-", "--", "-.", ":")


def plot_length_by_age(
    by_age: pd.DataFrame, unit: str, posterior: GrowthPosterior | None = None
) -> Figure:
    """Geometric mean length at age, with one SD either side; and the posterior curve if given."""
    figure, (axes,) = panels()
    mean, sd = np.exp(by_age["mean_log_length"]), by_age["sd_log_length"].fillna(0)
    spread = [mean * (1 - np.exp(-sd)), mean * (np.exp(sd) - 1)]
    axes.errorbar(by_age["age"], mean, spread, fmt="o", color=GREY, ms=4, lw=1, label="Fish")
    if posterior:
        ages = np.linspace(by_age["age"].min(), 2 * by_age["age"].max(), 80)
        low, middle, high = np.quantile(posterior.curves(ages), [0.025, 0.5, 0.975], axis=1)
        axes.plot(ages, middle, color=COLORS[0], label="Posterior median")
        axes.fill_between(ages, low, high, color=COLORS[0], alpha=0.2, lw=0, label="95% interval")
        outer_legend(figure, axes)
    axes.set(xlabel="Age (years)", ylabel=f"Length ({unit})", ylim=(0, None))
    return figure


def plot_inputs(draws: Mapping[str, np.ndarray]) -> Figure:
    """A histogram for each set of draws, whose key is its axis label."""
    figure, axes = panels(len(draws), height=1.9)
    for panel, (label, values) in zip(axes, draws.items(), strict=True):
        panel.hist(values, 30, density=True, histtype="stepfilled", alpha=0.7, lw=0)
        panel.set(xlabel=label, yticks=[])
    figure.supylabel("Density", fontsize="medium")
    return figure


def plot_intervals(table: pd.DataFrame, xlabel: str) -> Figure:
    """Each row's `estimate`, with a line from `lower` to `upper`."""
    figure, (axes,) = panels(height=1 + 0.3 * len(table))
    axes.plot(table["estimate"], table.index, "o", color=COLORS[0])
    axes.hlines(table.index, table["lower"], table["upper"], color=COLORS[0])
    axes.set(xlabel=xlabel, xlim=(0, None), ylim=(len(table) - 0.5, -0.5))
    return figure


def plot_distributions(
    draws: Mapping[str, np.ndarray],
    xlabel: str,
    *,
    priors: Mapping[str, Prior] | None = None,
    marks: Mapping[str, float] | None = None,
) -> Figure:
    """The density of each set of draws, with any `priors` as curves and `marks` as lines.

    Draws that are all the same are a line too.
    """
    figure, (axes,) = panels(height=3.2)
    limits = np.array([np.quantile(values, [0.0005, 0.99]) for values in draws.values()])
    edges = np.linspace(limits.min(), limits.max(), 90)
    for position, (label, values) in enumerate(draws.items()):
        color = COLORS[position % len(COLORS)]
        if np.ptp(values) == 0:
            axes.axvline(values[0], color=color, ls=_STYLES[position % 4], lw=1.4, label=label)
            continue
        density = np.histogram(values, edges)[0] / len(values) / np.diff(edges)
        if len(draws) <= 2:
            axes.stairs(density, edges, fill=True, color=color, alpha=0.2, lw=0)
        axes.stairs(density, edges, color=color, ls=_STYLES[position % 4], lw=1.4, label=label)
    grid = np.linspace(edges[0], edges[-1], 400)
    for position, (label, prior) in enumerate((priors or {}).items()):
        axes.plot(
            grid, prior.pdf(grid), color="black", ls=_STYLES[position % 4], lw=1.2, label=label
        )
    for label, value in (marks or {}).items():
        axes.axvline(value, color="black", ls=":", label=label)
    axes.set(xlabel=xlabel, ylabel="Density")
    if not axes.patches:
        axes.set(ylabel="", yticks=[])
        axes.update_datalim([(0, 0)])
        axes.autoscale_view()
    outer_legend(figure, axes)
    return figure
