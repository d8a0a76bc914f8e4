"""How often a fit in the winter skate chapters needs a second attempt.

Run with `python benchmarks/stage_attempts.py [--seeds 4]`, after `skatelib data fetch`. One build
says little: another processor rounds differently, and so draws as if from another seed.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from skatelib.runner.chapters import named_chapter
from skatelib.runner.jobs import Job, run_jobs

CHAPTERS = ("winter_skate_4t", "winter_skate_4vw")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=4)
    seeds = range(1, parser.parse_args().seeds + 1)
    with TemporaryDirectory() as scratch:
        runs = {f"{name}_{seed}": (name, seed) for name in CHAPTERS for seed in seeds}
        jobs = [
            Job(label, named_chapter(name).path, {"seed": seed}, Path(scratch) / label)
            for label, (name, seed) in runs.items()
        ]
        for done in run_jobs(jobs, None, lambda *_: None):
            if done.status == "failed":
                raise SystemExit(done.error)
        tables = {job.name: pd.read_csv(job.out / "tables" / "convergence.csv") for job in jobs}
    fits = pd.concat(tables).droplevel(1)
    repeated = fits[fits["Attempts"] > 1]
    print(f"{len(repeated)} of {len(fits)} fits needed a second attempt.")
    print(f"The smallest ESS was {fits[['Bulk ESS', 'Tail ESS']].min(axis=None):,.0f}.")
    if len(repeated):
        print(repeated.to_string())


if __name__ == "__main__":
    main()
