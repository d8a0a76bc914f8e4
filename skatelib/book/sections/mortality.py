"""What both chapters on mortality from mean lengths show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from skatelib import mortality
from skatelib.book.sections import Sections
from skatelib.book.sections import mortality_words as words
from skatelib.mortality import MeanLengthFit
from skatelib.plots import mortality as plots
from skatelib.words import counted, decimal

Intervals = Mapping[MeanLengthFit, pd.DataFrame]


def _name(fit: MeanLengthFit) -> str:
    return "given years" if fit.years_given else f"changes={fit.changes}"


def _titled(fits: Sequence[MeanLengthFit]) -> dict[str, MeanLengthFit]:
    return {
        "Given years" if fit.years_given else counted(fit.changes, "change"): fit for fit in fits
    }


@dataclass
class Histories(Sections):
    """Fitted mortality histories. `unit` is that of the means, if known;

    `prefix` starts the names of the models in the estimates.
    """

    unit: str | None = None
    prefix: str = ""

    def means(self, data: pd.DataFrame, model: mortality.MeanLengthModel) -> None:
        """The yearly means and the samples behind them."""
        self.run.figure(
            plots.plot_means(data, model.column, self.unit),
            "data",
            caption="Each year's mean and the sample behind it. Larger dots have more fish.",
            alt="Panels by year: the means as dots, and the numbers of fish as bars.",
            uses=self.uses,
        )
        self.run.say(f"""
            {words.samples_sentence(data)} We take $L_\\infty$ = {model.linf:g}, $K$ = {model.k:g}
            per year and $L_c$ = {model.lc:g} as known.""")

    def constant(self, fit: MeanLengthFit) -> None:
        """The fit with no change in mortality."""
        self.run.figure(
            plots.plot_fits({"": fit}, self.unit),
            "constant",
            caption=f"Observed means (dots), and a constant Z of {decimal(fit.history.z[0])}.",
            alt="Yearly means as dots, with the line that one constant mortality predicts.",
            uses=self.uses,
        )

    def models(self, intervals: Intervals, best: MeanLengthFit) -> None:
        """Draw and compare the fits, and record their estimates as `changes=N` or `given years`."""
        fits = list(intervals)
        self.run.figure(
            plots.plot_fits(_titled(fits), self.unit),
            "fits",
            caption="Observed means (dots), predictions (line) and change years (dotted).",
            alt="One panel for each number of changes, with the fitted line through the means.",
            uses=self.uses,
        )
        table = mortality.compare_fits(fits)
        table["chosen"] = [_name(fit) == _name(best) for fit in fits]
        if best.years_given:
            table["years_given"] = table.chosen
        scores = dict.fromkeys(["aic", "delta_aic", "score"], "{:.2f}")
        self.run.table(
            table.assign(on_bound=[", ".join(fit.on_bound) for fit in fits]),
            "model_comparison",
            "The models compared. Only the score allows for natural noise. An estimate on a bound "
            "was set by a limit of the search.",
            uses=self.uses,
            formats={"negative_log_likelihood": "{:.3f}", **scores},
        )
        for fit in fits:
            rows = intervals[fit].assign(negative_log_likelihood=fit.nll, aic=fit.aic, chosen=False)
            self.run.estimates(rows, self.prefix + _name(fit), self.uses)
        self.run.save(best.data, "fitted", self.uses)
        self.run.say(words.choice_sentence(table))

    def residuals(self, fits: Sequence[MeanLengthFit]) -> None:
        """Every fit's residuals."""
        self.run.figure(
            plots.plot_residuals(_titled(fits)),
            "residuals",
            caption="Observed minus predicted, in standard errors of sampling alone.",
            alt="Bars above and below zero by year, one panel for each number of changes.",
            uses=self.uses,
        )

    def surface(self, surface: pd.DataFrame, fit: MeanLengthFit) -> None:
        """The likelihood over the first change year, or the first two."""
        self.run.figure(
            plots.plot_surface(surface, fit),
            "likelihood_surface",
            caption="The loss of log likelihood, and the two rates, for each year of change. "
            "A loss below 1.92 (dotted) marks the 95% interval."
            if fit.changes == 1
            else "The loss of log likelihood when the first two changes are moved. The cross is "
            "the best fit, and a loss below 3 marks the joint 95% region.",
            alt="The likelihood over the possible change years, best where the loss is zero.",
            uses=self.uses,
        )
        self.run.save(surface, "likelihood_surface", self.uses)

    def estimates(self, best: MeanLengthFit, intervals: pd.DataFrame) -> None:
        """The chosen model's estimates."""
        caption = "The chosen model with natural noise, and 95% limits. Rates are per year."
        self.run.table(intervals, "chosen_model", caption, self.uses)
        name = f"{self.prefix}{_name(best)} with natural noise"
        self.run.estimates(intervals.assign(chosen=True), name, self.uses)
