"""What the chapter on growth, maturity and body size shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skatelib.book.sections import Sections
from skatelib.book.sections import life_history_findings as told
from skatelib.life_history import FitsBySex, GrowthFit, MaturityFit, SizeFit
from skatelib.life_history.growth_shapes import SexTest
from skatelib.life_history.schemas import POOLED
from skatelib.life_history.specimen_checks import residuals_by_age
from skatelib.plots import life_history as plots
from skatelib.words import amount, counted, decimal, interval

Ogives = Mapping[str, FitsBySex[MaturityFit]]
Curves = Mapping[str, FitsBySex[Any]]
_FIXED_NAMES = {"Linf": "Linf_fixed", "K": "K_fixed_Linf", "t0": "t0_fixed_Linf"}


def _ogive_estimates(ogives: Ogives) -> pd.DataFrame:
    fitted = {column: result for column, result in ogives.items() if result.fits}
    return pd.concat(
        result.estimates(prefix=column[0].upper()) for column, result in fitted.items()
    )


def _shape_estimates(curves: Curves, ranking: pd.DataFrame) -> pd.DataFrame:
    """L0 of the main curve, the parameters of the others, and every AIC weight."""
    others = [
        result.estimates().assign(curve=name)
        for name, result in curves.items()
        if result.fits and name != "von_bertalanffy"
    ]
    weights = ranking[["model", "curve", "n"]].assign(
        parameter="AIC_weight", estimate=ranking["weight"]
    )
    rows = pd.concat([*others, weights])
    rows["parameter"] += "_" + rows.pop("curve")
    births = [
        (group, "L0", fit.l0, *fit.interval(0) * (np.nan if fit.on_bound else 1), fit.n)
        for group, fit in curves["von_bertalanffy"].fits.items()
    ]
    columns = ["model", "parameter", "estimate", "lower", "upper", "n"]
    return pd.concat([pd.DataFrame(births, columns=columns), rows]) if births else rows


@dataclass
class LifeHistory(Sections):
    """Figures, tables and sentences on a sample of fish, whose lengths are in `length_unit`."""

    length_unit: str | None = None
    weight_unit: str | None = None

    @property
    def _unit(self) -> str:
        return self.length_unit or "input units"

    def _absent(self, result: FitsBySex, title: str, needs: str) -> None:
        self.run.note(title, result.skipped.get(POOLED, f"It would need {needs}."))

    def conversion(self, fish: pd.DataFrame, conversion: FitsBySex[SizeFit]) -> None:
        """The line from another measure to length."""
        self.uses, line = fish, conversion.pooled
        if line is None:
            return self._absent(conversion, "No conversion", "a column `other_length`")
        self.run.estimates(conversion.estimates(), uses=fish)
        labels = "Other length", f"Length ({self._unit})"
        self.run.figure(
            plots.plot_size_fit(fish["other_length"], fish["length"], line, *labels),
            "length_conversion",
            caption="The two measures of size, and the line that converts one to the other.",
            alt="Scatter plot of length against the other measure, with a fitted straight line.",
            uses=fish,
        )
        filled = (fish["length"].isna() & (line.predict(fish["other_length"]) > 0)).sum()
        self.run.say(f"""
            From {line.n:,} fish, $c$ = {amount(line.intercept)} and $d$ = {amount(line.slope, 4)}
            (R² {decimal(line.r_squared, 3)}). This fills {counted(filled, "blank length")}.""")

    def sample(self, fish: pd.DataFrame) -> None:
        """How many fish have each measure, and their lengths."""
        counts = fish.groupby(plots.sex_labels(fish).rename("Sex")).agg(
            Fish=("length", "size"),
            Shortest=("length", "min"),
            Longest=("length", "max"),
            Aged=("age", "count"),
            Oldest=("age", "max"),
            Staged=("mature", "count"),
            Weighed=("weight", "count"),
        )
        caption = "The sample. Staged fish are those whose maturity is known."
        self.run.table(counts, "sample", caption, self.uses, digits=4)
        self._lengths(fish, "lengths")

    def _lengths(self, fish: pd.DataFrame, name: str, headline: bool = False) -> None:
        self.run.figure(
            plots.plot_lengths(fish, self._unit),
            name,
            caption="Lengths of the fish. A growth curve needs both ends of the range.",
            alt="Histogram of fish length, stacked by sex.",
            uses=self.uses,
            headline=headline,
        )

    def growth(self, growth: FitsBySex[GrowthFit]) -> None:
        """The parameters of each group's curve."""
        if growth.pooled is None:
            return self._absent(growth, "No growth curve", "a column `age`")
        self.run.estimates(growth.estimates(), uses=self.uses)
        caption = f"Growth with Linf free ({self._unit}; K per year; t0 in years)."
        self.run.table(growth.estimates(), "growth", caption, self.uses)
        if not growth.pooled.linf_is_open:  # other methods take their growth from this file
            self.run.save(growth.pooled.draws, "growth_draws", self.uses)
        if lost := 1000 - len(growth.pooled.draws):
            self.run.notice(f"No growth curve fitted {counted(lost, 'bootstrap sample')} of 1,000.")

    def fixed_growth(
        self, fish: pd.DataFrame, growth: FitsBySex[GrowthFit], pinned: FitsBySex[GrowthFit]
    ) -> None:
        """The curve with Linf fixed, beside the free one."""
        if growth.pooled and pinned.pooled:
            rows = pinned.estimates().replace({"parameter": _FIXED_NAMES})
            self.run.estimates(rows, uses=self.uses)
            self.run.figure(
                plots.plot_growth(fish, growth.pooled, pinned.pooled, self._unit),
                "growth",
                caption="Length at age of all fish, with 95% bands. Dotted lines mark Linf.",
                alt="Length against age, with two growth curves that run past the data.",
                uses=self.uses,
            )
            self.run.say(told.fixed_linf_sentence(growth.pooled, pinned.pooled))

    def residuals(self, fish: pd.DataFrame, curve: GrowthFit | None) -> None:
        """The curve's misses by age, and how Linf and K trade off."""
        if curve:
            self.run.figure(
                plots.plot_growth_diagnostics(residuals_by_age(fish, curve), curve, self._unit),
                "growth_diagnostics",
                caption="Left: mean residuals of the free curve, with two standard errors. "
                "Right: Linf and K in each bootstrap sample; the cross is the estimate.",
                alt="Mean residual against age, and a scatter plot of K against Linf.",
                uses=self.uses,
            )

    def shapes(self, fish: pd.DataFrame, curves: Curves, ranking: pd.DataFrame) -> None:
        """Each shape of growth curve, and its support."""
        fits = {told.CURVE_NAMES[name]: fit.pooled for name, fit in curves.items() if fit.pooled}
        if not fits:
            return self.run.note("No shapes to compare", "They need a growth curve.")
        self.run.estimates(_shape_estimates(curves, ranking), uses=self.uses)
        self.run.figure(
            plots.plot_shapes(fish, fits, self._unit),
            "growth_shapes",
            caption="Each shape of growth curve, fitted to all fish.",
            alt="Length against age, with curves that agree among the data and part beyond them.",
            uses=self.uses,
        )
        shown = ranking.replace({"curve": told.CURVE_NAMES}).drop(columns=["n", "aic"])
        caption = f"The curves ranked by AIC (Linf and L0 in {self._unit}, K per year)."
        formats = {"delta_aic": "{:.1f}", "weight": "{:.0%}"}
        self.run.table(shown, "growth_shapes", caption, self.uses, formats=formats)

    def sex_test(self, test: SexTest | None, shape: str) -> None:
        """Whether each sex needs its own curve."""
        self.run.say(told.sex_test_sentence(test, shape))
        if test:
            names = ["growth_sex_chi_squared", "growth_sex_p"]
            rows = pd.DataFrame({"parameter": names, "estimate": test[:2], "n": test.n})
            self.run.estimates(rows, POOLED, self.uses)

    def ogives(self, fish: pd.DataFrame, ogives: Ogives, link: str) -> None:
        """The ogives by length and by age."""
        if not any(result.fits for result in ogives.values()):
            return self._absent(ogives["length"], "No ogive", "a column `mature`")
        self.run.estimates(_ogive_estimates(ogives), uses=self.uses)
        self.run.figure(
            plots.plot_ogives(fish, ogives, self._unit),
            "maturity",
            caption=f"Shares mature (points) and {link} ogives with 95% bands.",
            alt="S-shaped curves of the share mature against length and, where known, age.",
            uses=self.uses,
        )

    def links(self, ogives: Ogives, others: Ogives, other_link: str) -> None:
        """Length and age at maturity, beside those from the other shape of ogive."""
        if not any(result.fits for result in others.values()):
            return
        rows = _ogive_estimates(others)
        self.run.estimates(rows.assign(parameter=rows.parameter + f"_{other_link}"), uses=self.uses)
        beside = rows[["model", "parameter", "estimate"]].rename(columns={"estimate": other_link})
        caption = (
            f"Length (L, {self._unit}) and age (A, years) at maturity, with the {other_link} fit."
        )
        self.run.table(
            _ogive_estimates(ogives).merge(beside, how="left"), "maturity", caption, self.uses
        )

    def age_from_curve(
        self, ages: Mapping[str, pd.DataFrame], by_age: FitsBySex[MaturityFit]
    ) -> None:
        """The age at which each growth curve reaches L50, beside the ogive's A50."""
        if not ages:
            return self.run.note("No age from the curve", "It would need growth and L50.")
        rows = pd.concat(row.assign(model=group) for group, row in ages.items())
        self.run.estimates(rows, uses=self.uses)
        direct = pd.Series({group: fit.midpoint for group, fit in by_age.fits.items()}, dtype=float)
        shown = rows.set_index("model").drop(columns=["parameter", "n"])
        caption = (
            "Age at maturity (years) from each group's free growth curve. The interval treats the "
            "errors of the curve and of L50 as independent."
        )
        self.run.table(
            shown.assign(**{"A50 from the ogive": direct}), "age_at_maturity", caption, self.uses
        )

    def weights(self, fish: pd.DataFrame, weights: FitsBySex[SizeFit]) -> None:
        """Weight against length."""
        line = weights.pooled
        if line is None:
            return self._absent(weights, "No length-weight curve", "a column `weight`")
        self.run.estimates(weights.estimates(), uses=self.uses)
        unit = self.weight_unit or "input units"
        labels = f"Length ({self._unit})", f"Weight ({unit})"
        self.run.figure(
            plots.plot_size_fit(fish["length"], fish["weight"], line, *labels),
            "length_weight",
            caption="Weight against length on logarithmic axes, for the sexes pooled.",
            alt="Scatter plot of weight against length on log axes, with a fitted straight line.",
            uses=self.uses,
        )
        caption = f"The coefficients, for length in {self._unit} and weight in {unit}."
        self.run.table(weights.estimates(), "length_weight", caption, self.uses, digits=4)
        odd = np.abs(np.log(fish["weight"] / line.predict(fish["length"]))) > 4 * line.sigma
        self.run.say(f"""
            Multiply by {decimal(np.exp(line.sigma**2 / 2), 3)} for the *mean* weight. The fit keeps
            {counted(odd.sum(), "fish", "fish")} more than four standard deviations from the line,
            where recording errors tend to lie.""")

    def findings(
        self,
        fish: pd.DataFrame,
        curves: Curves,
        ranking: pd.DataFrame,
        test: SexTest | None,
        ogives: Ogives,
        weights: FitsBySex[SizeFit],
    ) -> None:
        """The answer, for the top of the page."""
        subject = (
            "made-up skates"
            if self.run.study and self.run.is_simulated(self.uses)
            else self.subject
        )
        findings = [
            *told.maturity_findings(ogives["length"], ogives["age"], subject, self._unit),
            told.growth_finding(curves["von_bertalanffy"], self._unit),
            *told.shape_findings(ranking, test, fish["length"].max(), self._unit),
            *told.sexes_findings(ogives["length"], self._unit),
            told.sample_finding(fish, weights.pooled, self._unit),
        ]
        limit = "The intervals take ages and stages as exact, and the fish as a random sample."
        self.run.findings(findings, [limit], self.uses)
        if ranking.empty:
            return self._lengths(fish, "overview", headline=True)
        best = ranking["curve"].iloc[0]
        self.run.figure(
            plots.plot_overview(
                fish, curves[best].fits[POOLED], ogives["length"].pooled, self._unit
            ),
            "overview",
            caption=f"The length and age of each fish, with the {told.CURVE_NAMES[best]} curve.",
            alt="Length against age, with a rising curve and any length at maturity as a line.",
            uses=self.uses,
            headline=True,
        )

    def beside_published(self, printed: pd.DataFrame, ogives: Ogives) -> None:
        """The barndoor skate's length and age at maturity, beside ours."""
        table = printed[["parameter", "model"]].copy()
        ours = table.merge(_ogive_estimates(ogives), how="left")
        for name, rows in {"Barndoor skate": printed, "This chapter": ours}.items():
            table[name] = [
                interval(r.estimate, r.lower, r.upper, places=1) for r in rows.itertuples()
            ]
        caption = "Length (cm) and age (years) at 50% maturity, with 95% intervals."
        self.run.table(table, "maturity_beside_published", caption, (printed, self.uses))
