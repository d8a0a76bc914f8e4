"""How long the book takes to build with no results and no compiled code, apart from the labs.

Run with `python benchmarks/cold_build.py`, after `skatelib data fetch`. The labs run first and are
not timed. The build then finds them up to date, but none of the code that they compiled.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from skatelib.runner.jobs import Job, run_jobs
from skatelib.site.labs import book_labs


def main() -> None:
    with TemporaryDirectory() as scratch:
        out = Path(scratch) / "build"
        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch) / "compiled_for_labs")
        labs = [Job(x.name, x.path, {}, out / "labs" / x.name) for x in book_labs().values()]
        for done in run_jobs(labs, None, lambda *_: None):
            if done.status == "failed":
                raise SystemExit(done.error)

        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch) / "compiled")
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "skatelib", "build", "--out", out], check=True)
        print(f"The build took {time.perf_counter() - start:.0f} s.")


if __name__ == "__main__":
    main()
