"""Planning an assessment, and running its chapters as their inputs become ready."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd

from skatelib.assess.handover import Handover, LackingError, Output
from skatelib.assess.methods import METHODS
from skatelib.assess.rehearsal import placeholder
from skatelib.assess.settings import book_chapter, meant_in
from skatelib.assess.stock import Stock
from skatelib.book.examples import example_settings
from skatelib.book.markup import write_csv
from skatelib.book.record import read_results
from skatelib.errors import InputError
from skatelib.runner.jobs import Finished, Job, run_jobs
from skatelib.runner.prepare import prepare
from skatelib.words import listed

PASSED_ON = "passed_on"
# The key under which `data/starters.json` holds the example's settings.
EXAMPLE = "stock"
# A real stock may share a value or two with the example.
_FEWEST_COPIED = 4
State = Literal["ready", "skipped", "ran", "unchanged", "failed", "blocked"]


@dataclass
class Step:
    """One chapter of one assessment. `reason` says why it is skipped, failed or blocked."""

    chapter: str
    handover: Handover
    state: State = "ready"
    reason: str = ""
    output: Output | None = None

    @property
    def title(self) -> str:
        return METHODS[self.chapter].title

    @property
    def after(self) -> list[str]:
        """The chapters whose results it takes."""
        return [name for name in METHODS if name in self.handover.used]


@dataclass
class Assessment:
    """A stock, and a step for every method."""

    stock: Stock
    steps: dict[str, Step]

    @property
    def outputs(self) -> dict[str, Output]:
        return {name: step.output for name, step in self.steps.items() if step.output}

    @property
    def faults(self) -> list[str]:
        """The error of each chapter that failed."""
        return [f"{s.title}: {s.reason}" for s in self.steps.values() if s.state == "failed"]

    @property
    def copied_settings(self) -> list[str]:
        """The settings that have the values of the made-up example."""
        return example_settings(EXAMPLE, self.stock.settings)

    def rests_on(self, chapter: str) -> set[str]:
        """The tables, settings and chapters behind a chapter's result, at any remove."""
        step = self.steps[chapter]
        return step.handover.used.union(*map(self.rests_on, step.after))

    def is_simulated(self, chapter: str | None = None) -> bool:
        """Whether anything made up lies behind this chapter, or behind the stock as a whole."""
        copied = self.copied_settings
        made_up = {*self.stock.made_up, *(copied if len(copied) >= _FEWEST_COPIED else ())}
        return bool(made_up & self.rests_on(chapter) if chapter else made_up)


def plan(stock: Stock) -> Assessment:
    """Find the methods that the stock supports, and check all that each would be given."""
    rehearsed: dict[str, Output] = {}
    steps, faults = {}, []
    for chapter in METHODS:
        try:
            step = steps[chapter] = _step(stock, chapter, rehearsed)
            if step.state == "ready":
                prepared = prepare(book_chapter(chapter), step.handover.given)
                rehearsed[chapter] = placeholder(chapter, prepared)
        except InputError as error:
            faults.append(
                f"{METHODS[chapter].title} ({chapter}): {error} To go on without this method, "
                f"write in stock.yml: skip: [{chapter}]"
            )
    if faults:
        raise InputError("\n".join(faults))
    return Assessment(stock, steps)


def _step(stock: Stock, chapter: str, earlier: Mapping[str, Output]) -> Step:
    to = Handover(stock, earlier)
    if chapter in stock.settings.get("skip", ()):
        return Step(chapter, to, "skipped", "It is listed under 'skip'.")
    try:
        METHODS[chapter].prepare(to)
    except LackingError as lack:
        return Step(chapter, to, "skipped", f"It needs {lack}.")
    to.pass_on("seed")
    section = stock.sections.get(chapter, {})
    for name in (name for name in section if name in to.given and name != "priors"):
        to.choose(f"'{name}' of {chapter}", str(section[name]), "Stated in stock.yml")
    if priors := to.given.get("priors", {}) | (section.get("priors") or {}):
        section = section | {"priors": priors}
    to.given |= section | {"stock": stock.name}
    if meant := meant_in(chapter, stock.meant):
        to.given["meant"] = meant
    return Step(chapter, to)


Told = Callable[[str, Step], None]
"""Told of each step as it starts and as it ends, with the name of its stock's folder of results."""


def run(
    assessments: Mapping[Path, Assessment],
    workers: int | None,
    told: Told,
    scheduler: str | None = None,
) -> None:
    """Run each assessment's chapters into its folder, in rounds of all that are ready."""
    while True:
        jobs, steps = [], {}
        for out, assessment in assessments.items():
            for step in _next_round(assessment):
                if step.state == "ready":
                    jobs.append(_job(assessment, step, out))
                    steps[jobs[-1].name] = step
                told(out.name, step)
        if not any(s.state == "ready" for a in assessments.values() for s in a.steps.values()):
            return

        def finish(done: Finished, _: int, steps: Mapping[str, Step] = steps) -> None:
            step = steps[done.job.name]
            step.state, step.reason = done.status, done.error
            if done.status != "failed":
                step.output = Output(done.job.out, read_results(done.job.out))
            told(done.job.out.parent.name, step)

        if jobs:
            run_jobs(jobs, workers, finish, scheduler)


def _next_round(assessment: Assessment) -> Sequence[Step]:
    """The steps that wait for nothing, now with the real results of those before them."""
    steps, found = assessment.steps, []
    waiting = [chapter for chapter, step in steps.items() if step.state == "ready"]
    for chapter in (name for name in waiting if not set(steps[name].after) & set(waiting)):
        step = steps[chapter]
        if lost := [
            steps[name] for name in step.after if steps[name].state in ("failed", "blocked")
        ]:
            step.state = "blocked"
            step.reason = (
                f"It depends on {listed(f'“{s.title}”' for s in lost)}, which gave no result. Mend "
                f"that, or write in stock.yml: skip: [{', '.join(s.chapter for s in lost)}]"
            )
        else:
            # Only what it was planned on, so that the order of the runs cannot matter.
            earlier = {name: assessment.outputs[name] for name in step.after if steps[name].output}
            try:
                steps[chapter] = _step(assessment.stock, chapter, earlier)
            except InputError as error:
                step.state, step.reason = "failed", str(error)
        found.append(steps[chapter])
    return found


def _job(assessment: Assessment, step: Step, out: Path) -> Job:
    """The chapter's job, with the tables from earlier chapters written out as files."""
    given = dict(step.handover.given)
    simulated = assessment.is_simulated(step.chapter)
    if simulated and "simulated" not in given["stock"]:
        given["stock"] += " (uses simulated data)"
    for name, table in step.handover.given.items():
        if isinstance(table, pd.DataFrame):
            path = out / PASSED_ON / f"{name}.csv"
            path.parent.mkdir(parents=True, exist_ok=True)
            write_csv(table.assign(data_origin="simulated") if simulated else table, path)
            given[name] = str(path)
    notebook = book_chapter(step.chapter).path
    return Job(f"{out.name}: {step.chapter}", notebook, given, out / step.chapter)
