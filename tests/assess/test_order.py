"""The order of the runs, with stand-ins for the chapters."""

import pytest

from skatelib.assess import running
from skatelib.assess.rehearsal import placeholder
from skatelib.book.record import write_results
from skatelib.runner.chapters import Chapter
from skatelib.runner.folder import STAGE
from skatelib.runner.jobs import Finished
from skatelib.runner.prepare import prepare

SETTINGS = {"lc": 50, "discard_mortality": 0.3, "max_age": 30}
SETTINGS |= {"litter_size": 10, "breeding_interval": 2, "temperature": 9}


@pytest.fixture
def rounds(monkeypatch, planned, ray, tmp_path):
    def run(failing):
        started = []

        def run_jobs(jobs, workers, progress, scheduler):
            started.append([job.out.name for job in jobs])
            for job in jobs:
                if job.out.name == failing:
                    progress(Finished(job, "failed", error="It broke."), len(jobs))
                    continue
                tables = placeholder(job.out.name, prepare(Chapter(job.notebook), job.given)).tables
                (job.out / "tables").mkdir(parents=True)
                for name, table in tables.items():
                    table.to_csv(job.out / "tables" / f"{name}.csv", index=False)
                write_results(job.out, {"files": [f"tables/{name}.csv" for name in tables]})
                progress(Finished(job, "ran"), len(jobs))

        monkeypatch.setattr(running, "run_jobs", run_jobs)
        assessment = planned(*ray, **SETTINGS, meant=["lc"])  # the placeholder's Linf is vast
        running.run({tmp_path / "out": assessment}, None, lambda *_: None)
        return started, assessment

    return run


def test_chapters_run_together_unless_one_needs_another(rounds, tmp_path):
    started, assessment = rounds(failing=None)
    assert started == [
        ["survey_index", "life_history", "discards"],
        ["mean_length", "big_skate_rmax"],
        ["big_skate_bdm"],
    ]
    passed = {path.stem for path in (tmp_path / "out" / STAGE / "passed_on").iterdir()}
    assert passed == {"mean_lengths", "catch", "indices", "r_prior"}
    assert not assessment.faults


def test_a_failure_stops_only_what_depends_on_it(rounds):
    _, assessment = rounds(failing="discards")
    states = {name: step.state for name, step in assessment.steps.items()}
    assert (states["mean_length"], states["big_skate_rmax"]) == ("ran", "ran")
    assert states["big_skate_bdm"] == "blocked"
    assert "skip: [discards]" in assessment.steps["big_skate_bdm"].reason
    assert assessment.faults == ["Discards: It broke."]
