"""What the chapter on mortality from mean length shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skatelib import datasets, mortality
from skatelib.book.sections import mortality_words as words
from skatelib.book.sections.mortality import Histories
from skatelib.mortality import MeanLengthFit, MortalityHistory
from skatelib.mortality.series import size_column
from skatelib.plots import mortality as plots
from skatelib.words import decimal

ERROR_FORMATS = dict.fromkeys(["k_error", "linf_error", "lc_error"], "{:+.0%}")
_CLASSIC_Z = "Z from equation 2 (per year)"


def goosefish_stand_in(seed: int) -> pd.DataFrame:
    """Means simulated from the published history, for when the real ones are not fetched."""
    table = datasets.load("gedamke2006_ch4_tables_2_3").query("region == 'north'")
    north = table.set_index("parameter").estimate
    return mortality.simulate_mean_lengths(
        mortality.MeanLengthModel(linf=126, k=0.108, lc=30),
        MortalityHistory(north.filter(like="Z"), north.filter(like="year")),
        range(1963, 2003),
        n=45,
        sigma=north["sigma"],
        rng=np.random.default_rng(seed),
    )


def _classic(fit: MeanLengthFit) -> pd.Series | None:
    """The Beverton-Holt estimate of each year, which needs a mean length below Linf."""
    model, data = fit.model, fit.data
    if model.length_weight:
        return None
    possible = data.mean_length.where(data.mean_length < model.linf)
    z = mortality.beverton_holt_z(possible, model.linf, model.k, model.lc)
    return pd.Series(z, data.year, name="z")


@dataclass
class MeanLengths(Histories):
    """Figures, tables and sentences on mortality from mean length."""

    weight_unit: str | None = None

    def data(
        self, given: pd.DataFrame, data: pd.DataFrame, model: mortality.MeanLengthModel
    ) -> None:
        """The yearly means `data`, made from the table `given`."""
        self.uses = given
        if self.run.study:
            self.subject = "northern goosefish"
        if model.length_weight:
            self.unit = self.weight_unit
        self.means(data, model)
        if size_column(given) == "length":
            measured = given["count"].sum() if "count" in given else len(given)
            if small := round(measured - data.n.sum()):
                self.run.notice(f"Of {measured:,.0f} fish, {small:,} are below lc and not used.")

    def response(self, since: np.ndarray, by_k: Mapping[float, np.ndarray]) -> None:
        """The classic estimate after a jump in mortality, for several growth rates."""
        curves = pd.DataFrame(by_k, pd.Index(since, name="Years since the change"))
        self.run.figure(
            plots.plot_curves(curves.add_prefix("K = "), _CLASSIC_Z, [0.4, 1]),
            "response",
            caption="Equation 2 takes years to notice a jump in Z, the more so if growth is slow.",
            alt="Three curves rise from 0.4 to 1.0 over five to ten years.",
            uses=(),
        )

    def lags(self, lags: Sequence[Sequence[float]], rates: np.ndarray, k: float) -> None:
        """How long the classic estimate takes to catch up, from each rate to each other."""
        table = pd.DataFrame(lags, pd.Index(rates, name="From Z"), rates)
        caption = f"Years until equation 2 is within 10% of a new Z, rounded up, for K = {k:g}."
        self.run.table(np.ceil(table).rename(columns="to {:g}".format), "lags", caption, ())
        self.run.say(f"""
            A rise from 0.2 to 0.6 shows after {decimal(table.at[0.2, 0.6], 1)} years, but the fall
            back takes {decimal(table.at[0.6, 0.2], 1)}. Large fish can be removed quickly. To
            return, they must grow.""")

    def accrual(self, accrued: pd.DataFrame, fit: MeanLengthFit) -> None:
        """The latest rate as each year's assessment would have had it."""
        annual = _classic(fit)
        self.run.figure(
            plots.plot_accrual(accrued, fit, annual),
            "accrual",
            caption="The latest rate, as it would have been estimated in each year. A square with "
            "no error bar is on a bound.",
            alt="Estimates with error bars by last year of data, around the final stepped line.",
            uses=self.uses,
        )
        self.run.save(accrued, "estimates_by_last_year", self.uses)
        settled = accrued[accrued.last_year >= max(fit.history.change_years, default=0) + 3]
        if len(settled) > 1 and annual is not None:
            yearly = annual.loc[settled.last_year]
            self.run.say(f"""
                From {settled.last_year.min()} on, the estimate stays between
                {decimal(settled.estimate.min())} and {decimal(settled.estimate.max())}. Equation 2,
                applied to the same years one at a time, gives {decimal(yearly.min())} to
                {decimal(yearly.max())}.""")

    def sensitivity(self, table: pd.DataFrame) -> None:
        """The estimates under wrong inputs."""
        caption = "Estimates under wrong inputs."
        self.run.table(table, "sensitivity", caption, self.uses, formats=ERROR_FORMATS)

    def cutoffs(self, table: pd.DataFrame) -> None:
        """The estimates at other cut-offs."""
        self.run.table(
            table, "cutoffs", "The means recomputed at each lc, and refitted.", self.uses
        )

    def findings(
        self,
        best: MeanLengthFit,
        result: pd.DataFrame,
        fits: Sequence[MeanLengthFit],
        sensitivity: pd.DataFrame,
    ) -> None:
        """The answer, for the top of the page. `result` has the intervals of `best`."""
        annual = _classic(best)
        findings = [
            words.latest_finding(best, result, self.subject),
            words.change_finding(best, result, [fit.changes for fit in fits]),
            *words.rival_findings(best, fits),
            words.growth_finding(sensitivity[f"Z{best.changes + 1}"]),
            words.size_finding(best, self.unit),
        ]
        limit = (
            "The method assumes that young fish arrive steadily. If their numbers are falling, "
            "true mortality is higher than this. Z counts all deaths, and fish that leave."
        )
        self.run.findings(findings, [limit], self.uses)
        self.run.figure(
            plots.plot_histories(best, result, annual=annual),
            "mortality",
            caption="Total mortality over time. The bands leave out the doubt in the dates.",
            alt="Total mortality as a stepped line with shaded intervals, by year.",
            uses=self.uses,
            headline=True,
        )
        if annual is not None:
            self.run.save(annual.reset_index(), "beverton_holt", self.uses)

    def weights(
        self, times: np.ndarray, mean: np.ndarray, at_mean: np.ndarray, known: bool
    ) -> None:
        """Mean weight beside the weight at the mean length. `known`: the user gave the curve."""
        curves = {"Mean weight": mean, "Weight at the mean length": at_mean}
        unit = (self.weight_unit or "your unit") if known else "% of weight at L∞"
        label = f"Weight ({unit})"
        self.run.figure(
            plots.plot_curves(pd.DataFrame(curves, pd.Index(times, name="Year")), label),
            "mean_weight",
            caption="The weights implied by the estimated mortality"
            + ("." if known else ", if weight grows as the cube of length."),
            alt="Two curves by year, with mean weight above the weight of a fish of mean length.",
            uses=self.uses,
        )

    def failure(self, since: np.ndarray, by_z: Mapping[float, np.ndarray]) -> None:
        """The classic estimate after a missing year class, for each true mortality."""
        curves = pd.DataFrame(by_z, pd.Index(since, name="Years since recruitment failed"))
        self.run.figure(
            plots.plot_curves(curves.add_prefix("True Z = "), _CLASSIC_Z, list(by_z)),
            "recruitment_failure",
            caption="A missing year class first hides mortality, then exaggerates it.",
            alt="Two curves dip sharply below the true rate, then rise a little above it.",
            uses=(),
        )
        z = max(by_z)
        self.run.say(f"""
            With a true $Z$ of {z:g}, the estimate drops to {decimal(curves[z].min())} and later
            peaks at {decimal(curves[z].max())}.""")

    def gear(self, table: pd.DataFrame, truth: MortalityHistory, fish: pd.DataFrame) -> None:
        """Estimates by cut-off, from gear that misses small fish."""
        curves = table.set_index("lc")[["Z1", "Z2"]].rename_axis("Cut-off (cm)")
        curves.columns = ["Before the change", "After it"]
        self.run.figure(
            plots.plot_curves(curves, plots.Z_LABEL, truth.z),
            "cutoff",
            caption="Estimates level off near the truth (thin lines) once no fish are missed.",
            alt="Two estimates of mortality rise with the cut-off and then flatten.",
            uses=fish,
        )
        self.run.say(f"""
            In this simulation a true $Z$ of {truth.z[1]:g} is estimated at
            {decimal(curves.at[30, "After it"])} with the cut-off at 30 cm, and at
            {decimal(curves.at[50, "After it"])} with it at 50 cm.""")

    def false_changes(self, tables: Sequence[pd.DataFrame]) -> None:
        """How often each rule chose a change, from `compare_fits` of series that have none."""
        changed = pd.concat(tables).query("changes > 0")
        self.run.say(f"""
            In {len(tables)} simulated series with a constant $Z$ and varying recruitment, AIC
            chose a false change in {changed.chosen_by_aic.sum()}, and the score in
            {changed.chosen.sum()}.""")
