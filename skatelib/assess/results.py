"""All that an assessment found, as `results.json` holds it."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from skatelib.assess import comparison, findings
from skatelib.assess.abundance import SURVEY, states_the_survey
from skatelib.assess.comparison import Estimate
from skatelib.assess.further import further_data
from skatelib.assess.methods import OTHERS
from skatelib.assess.running import Assessment, Step
from skatelib.assess.series import Series
from skatelib.assess.sheets import label
from skatelib.book.examples import TABLE_NOTICE
from skatelib.book.measured import is_conversion
from skatelib.book.record import Record, read_results, without_folders
from skatelib.checks import Check
from skatelib.runner.ownership import checksum
from skatelib.words import listed

# These steer the assessment, or its reading of the tables, whichever methods run.
_ALWAYS_USED = {"stock", "skip", "meant", "length_unit", "unit"}
_ALWAYS_SHOWN = ("catch", "indices")
# The report gives each table's origin, and 'lc' with its unit.
_SAID_ELSEWHERE = (TABLE_NOTICE, "No unit was given for 'cutoff', so")
_RAN = ("ran", "unchanged")


def gather(series: Series, found: Sequence[Estimate], out: Path, scratch: Path) -> dict[str, Any]:
    """The keys of any chapter's results, and those of an assessment."""
    assessment, stock = series.assessment, series.assessment.stock
    ran = [step for step in assessment.steps.values() if step.output]
    checks = [
        *comparison.check_agreement(found),
        *comparison.check_total_mortality(series.length_rates),
    ]
    checks += [c._replace(name=f"{step.title}: {c.name}") for step in ran for c in _checks(step)]
    mark: dict[str, Any] = {"simulated": True} if assessment.is_simulated() else {}
    entries = [finding.entry() | mark for finding in findings.findings(series, found)]
    Record(
        scratch,
        "assess",
        {"stock": stock.name} | stock.settings | stock.sources | stock.sections,
        stock.files,
        inputs={name: _input(assessment, name) for name in stock.sources},
        checks={check.name: check for check in checks},
        findings={entry["text"]: entry for entry in entries},
        limits=dict.fromkeys(_limits(series, ran)),
        notices=dict.fromkeys(_notices(series, out)),
    ).save()
    choices = [c for to in (*(step.handover for step in ran), series.biology) for c in to.choices]
    return read_results(scratch) | {
        "advice": findings.advice(series),
        "status": findings.status(series),
        "methods": method_entries(assessment),
        "choices": [choice._asdict() for choice in dict.fromkeys(choices)],
        "shared_inputs": comparison.shared_inputs(series, found),
        "further_data": further_data(series),
    }


def method_entries(assessment: Assessment) -> list[dict[str, Any]]:
    """Each of the book's chapters, with what became of it."""
    ours = [
        {"chapter": step.chapter, "title": step.title, "state": step.state, "reason": _reason(step)}
        | {"after": step.after if step.state != "skipped" else []}
        for step in assessment.steps.values()
    ]
    others = [
        {"chapter": name, "title": name, "state": "separate", "reason": f"It needs {needs}."}
        for name, needs in OTHERS.items()
    ]
    return ours + [entry | {"after": []} for entry in others]


def _reason(step: Step) -> str:
    """Why a step gave no result, without the folders of this machine."""
    reason = without_folders(step.reason, step.handover.stock.files)
    return re.sub(r"""(?<![^\s'"(])(?:/|[A-Z]:\\)(?:[^/\\'":]*[/\\]+)+""", "", reason)


def _input(assessment: Assessment, name: str) -> dict[str, str]:
    source = assessment.stock.sources[name]
    return {
        "name": name,
        "sha256": checksum(Path(source["file"])),
        "origin": "simulated" if name in assessment.stock.made_up else "user",
        "title": label(source),
    }


def _checks(step: Step) -> Iterator[Check]:
    assert step.output
    yield from step.handover.checks
    yield from (Check(**check) for check in step.output.results["checks"])
    yield from (Check.untested(**check) for check in step.output.results["untested"])


def warnings(assessment: Assessment) -> Iterator[str]:
    """What a user must know of the inputs, before or after the run."""
    stock = assessment.stock
    for name, table in stock.tables.items():
        yield from (f"{name}: {change}" for change in table.attrs["changes"])
    yield from filter(is_conversion, stock.notices)
    has_tows = assessment.steps["survey_index"].state in ("ready", *_RAN)
    if has_tows and states_the_survey(stock.tables.get("indices")):
        yield (
            f"Your index named {SURVEY} replaces the one from the tows. The survey's checks and "
            "limits concern the tows, and not your index."
        )
    yield from stock.warnings
    for step in assessment.steps.values():
        yield from step.handover.warnings if step.state in ("ready", *_RAN) else ()


def _limits(series: Series, ran: list[Step]) -> Iterator[str]:
    for step in series.assessment.steps.values():
        if step.state in ("failed", "blocked"):
            yield f"“{step.title}” gave no result. {_reason(step)}"
    yield from warnings(series.assessment)
    # Of the chapters' own limits, those of the one that gives the answer.
    answering = [step for step in ran if step.chapter in ("mean_length", "big_skate_bdm")]
    for step in answering[-1:] if series.model else answering or ran[:1]:
        assert step.output
        results = step.output.results
        yield from (line for line in results["limits"] if line not in results["notices"])
    for step in ran:
        assert step.output
        changes = [line for line in step.output.results["limits"] if line in _own_notices(step)]
        yield from (f"{step.title}: {change}" for change in changes)


def input_notices(assessment: Assessment) -> Iterator[str]:
    """What is known before the run of how the inputs are read and used."""
    stock = assessment.stock
    yield from stock.notices
    for name, table in stock.tables.items():
        yield from (f"{name}: {note}" for note in table.attrs["notes"])
    for step in assessment.steps.values():
        if step.state in ("ready", *_RAN):
            yield from (f"{step.title}: {notice}" for notice in _own_notices(step))


def _own_notices(step: Step) -> list[str]:
    """A chapter's notices, without those that the assessment gives for the stock as a whole."""
    stock = step.handover.stock
    notes = (note for table in stock.tables.values() for note in table.attrs["notes"])
    said = [*_SAID_ELSEWHERE, *notes, *stock.notices]
    told = step.handover.notices + (step.output.results["notices"] if step.output else step.notices)
    return [notice for notice in told if not any(part in notice for part in said)]


def _notices(series: Series, out: Path) -> Iterator[str]:
    assessment, stock = series.assessment, series.assessment.stock
    steps = assessment.steps.values()
    used = series.biology.used.union(*(step.handover.used for step in steps if step.output))
    yield from input_notices(assessment)
    if unused := [f"'{name}'" for name in stock.settings if name not in used | _ALWAYS_USED]:
        yield f"No method that ran needed {listed(unused, 'or')}."
    for name in (name for name in stock.tables if name not in (*used, *_ALWAYS_SHOWN)):
        yield f"No method that ran needed the table '{name}'."
    for step in (step for step in steps if not step.output):
        if step.chapter in stock.sections:
            yield f"The parameters under '{step.chapter}' were not used, since it did not run."
        if (out / step.chapter / "results.json").exists():
            yield f"The folder '{step.chapter}' is from an earlier run, and is no part of this one."
