"""`skatelib batch` on stock folders: an assessment of each, gathered into two tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from skatelib.assess import running
from skatelib.assess.output import publish, require_place, reserving
from skatelib.assess.running import Assessment, Told
from skatelib.assess.stock import load
from skatelib.book.record import slug
from skatelib.errors import ChapterError, InputError
from skatelib.runner.batch import gathering, grid_label, grid_points
from skatelib.runner.cache import digest
from skatelib.runner.jobs import Finished, Job

Spec = Mapping[str, Any]


def assess_batch(
    folders: Sequence[Path],
    content: Spec,
    out: Path,
    workers: int | None,
    told: Told,
    scheduler: str | None = None,
) -> list[Finished]:
    """Assess each folder at each point of any grid. A stock with bad input stops no other."""
    out, jobs, labels = out.resolve(), {}, []
    points = grid_points(content.get("grid", {}), len(folders), "The batch")
    for folder, point in ((f.resolve(), point) for f in folders for point in points):
        label = {"stock": folder.name} | grid_label(point)
        name = slug(folder.name)[:50] + (f"-{digest([label])[:6]}" if point else "")
        if name.casefold() in jobs:
            raise InputError(f"Two stock folders are named like '{folder.name}'. Rename one.")
        jobs[name.casefold()] = Job(name, folder, point, out / "runs" / name)
        labels.append(label)

    with gathering(out, labels) as finished:
        assessments, faults = {}, {}
        for job in jobs.values():
            try:
                stock = load(job.notebook, content.get("parameters"), job.given)
                assessment = running.plan(stock)
                require_place(assessment, job.out)
                assessments[job.out] = assessment
            except InputError as error:
                faults[job.name] = Finished(job, "failed", error=str(error))
        running.run(assessments, workers, told, scheduler)
        finished += [
            faults.get(job.name) or _end(job, assessments[job.out]) for job in jobs.values()
        ]
    return finished


def _end(job: Job, assessment: Assessment) -> Finished:
    anew = any(step.is_staged for step in assessment.steps.values())
    try:
        with reserving(job.out) as scratch:
            results = publish(assessment, job.out, scratch)
    except (InputError, ChapterError, OSError) as error:
        return Finished(job, "failed", error=str(error))
    if faults := assessment.faults:
        return Finished(job, "failed", results, error=" ".join(faults))
    return Finished(job, "ran" if anew else "unchanged", results)
