"""The risks to an age-structured stock, and what it would take to meet a target."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from skatelib.errors import InputError
from skatelib.predation.age_model import CURVES, AgeModel
from skatelib.predation.futures import Futures, draw_futures
from skatelib.predation.projection import Action, AgeProjection, Predation, project_ages
from skatelib.predation.response import Form
from skatelib.predation.risk import Requirement, decision_table, extirpation_risk, find_cut

Case: TypeAlias = tuple[str, Form]
"""A stock-recruit curve and a functional response."""
PROJECTED: tuple[Form, ...] = ("type_2", "type_3")


@dataclass(frozen=True, eq=False, repr=False)
class AgeOutlook:
    """Futures of a `model`, all on the same random numbers, with any action from `action_year`.

    A cut in M, or a reduction of the predators, must meet its target in `target_year` with
    probability `chance`. `cut_year` judges a cut in another year, up to `horizon` years ahead.
    `fishing` is the future F, by default the model's recent one. The other settings go to
    `draw_futures` and `project_ages`.

    A `simple` projection has no good or bad year classes, and applies F to every age. Both make it
    gloomier than the estimates imply: a steady stock then seems to need a cut in M.
    """

    model: AgeModel
    _: KW_ONLY
    action_year: int
    target_year: int
    horizon: int
    survey_cv: float
    draws: int
    seed: int
    cut_year: int | None = None
    chance: float = 0.5
    fishing: float | None = None
    plus_group: bool = False
    threshold: float = 1000
    cap: float = 4.0
    simple: bool = False
    # The last year's abundance under each action tried, which searches for other targets reuse.
    _ends: dict[tuple[str | Case, float], pd.Series] = field(default_factory=dict, init=False)

    def varied(self, **changes: Any) -> "AgeOutlook":
        """The outlook of a model with some inputs changed."""
        return replace(self, model=replace(self.model, **changes))

    @cached_property
    def futures(self) -> Futures:
        """The random draws."""
        return draw_futures(
            self.model.at_age,
            self.model.curves.values(),
            self.model.responses.values(),
            mortality=self.model.recent_m,
            mortality_se=self.model.blocks["z_se"].iloc[-1],
            fishing=self.model.recent_f if self.fishing is None else self.fishing,
            survey_cv=self.survey_cv,
            horizon=self.horizon,
            draws=self.draws,
            seed=self.seed,
            plus_group=self.plus_group,
            fished_age=0 if self.simple else self.model.fished_age,
            process_error=not self.simple,
        )

    @property
    def cases(self) -> list[Case]:
        """Each curve with each projected response; none without predators."""
        return [(curve, form) for curve in CURVES for form in PROJECTED if self.model.responses]

    @property
    def cut_judged_in(self) -> int:
        """The year in which a cut in M must meet its target."""
        return self.cut_year or self.target_year

    def after_cut(self, curve: str, cut: float = 0.0) -> AgeProjection:
        """The long projection, with the recent M lowered by the fraction `cut`."""
        action = Action(self.action_year, mortality_cut=cut)
        return project_ages(self.futures, curve, action=action, threshold=self.threshold)

    def extirpation(self, curve: str, cut: float = 0.0) -> pd.Series:
        """The risk of extirpation by each year of `after_cut`."""
        return extirpation_risk(self.after_cut(curve, cut).abundance, self.threshold)

    def cuts_needed(self, target: float) -> dict[str, Requirement]:
        """For each curve, the smallest cut in M that gives `target` fish in time."""
        return {curve: self._search(curve, target) for curve in CURVES}

    def with_predator(
        self, case: Case, action: Action | None = None, blame: float = 1.0
    ) -> AgeProjection:
        """The projection to the target year, in which the predator's feeding sets M."""
        if self.model.predators is None:
            raise InputError("This projection needs a model with 'predators'.")
        curve, form = case
        return project_ages(
            self.futures,
            curve,
            predation=Predation(form, self.model.predators, self.model.residual_m, blame, self.cap),
            action=action,
            until=self.target_year,
            threshold=self.threshold,
        )

    def reductions_needed(self, target: float) -> dict[Case, Requirement]:
        """For each case, the smallest reduction of the predators that gives `target` fish."""
        return {case: self._search(case, target) for case in self.cases}

    def early_m(self, case: Case, reduction: float) -> float:
        """The median over futures of mean M in the first three years of a reduction."""
        if np.isnan(reduction):
            return np.nan
        mortality = self.with_predator(case, Action(self.action_year, 0, reduction)).mortality
        return mortality.loc[self.action_year :].head(3).mean().median()

    def decisions(
        self, shares: Sequence[float], actions: Mapping[str, Action], target: float
    ) -> dict[Case, pd.DataFrame]:
        """For each case, the decision table of the risk of fewer than `target` fish."""

        def shortfall(case: Case, share: float, action: Action) -> float:
            return (self.with_predator(case, action, share).abundance.iloc[-1] < target).mean()

        return {c: decision_table(partial(shortfall, c), shares, actions) for c in self.cases}

    def _search(self, way: str | Case, target: float) -> Requirement:
        return find_cut(lambda cut: (self._end(way, cut) >= target).mean(), chance=self.chance)

    def _end(self, way: str | Case, fraction: float) -> pd.Series:
        if (way, fraction) not in self._ends:
            if isinstance(way, str):
                projection = project_ages(
                    self.futures,
                    way,
                    action=Action(self.action_year, mortality_cut=fraction),
                    until=self.cut_judged_in,
                    threshold=self.threshold,
                )
            else:
                projection = self.with_predator(way, Action(self.action_year, reduction=fraction))
            self._ends[way, fraction] = projection.abundance.iloc[-1].copy()
        return self._ends[way, fraction]
