"""With no C++ compiler, PyMC models are sampled and nothing warns of it."""

import subprocess
import sys
from importlib.metadata import version

import pytest

from skatelib.paths import LABS, NOTEBOOKS
from skatelib.runner.chapters import Chapter
from skatelib.runner.execute import run_chapter

SAMPLE = """
# %%
import pymc as pm
import pytensor

from skatelib.inference.sampler import Sampler

assert not pytensor.config.cxx
with pm.Model() as model:
    pm.Normal("x")
assert Sampler(model).sample(seed=1, draws=50).posterior["x"].std() > 0
"""


@pytest.fixture(autouse=True)
def no_compiler(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("PYTENSOR_FLAGS", raising=False)


def printed(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_a_lab_hides_the_warning():
    if version("pytensor").startswith("2."):  # Later versions give no warning to hide.
        assert b"g++ not detected" in printed("import pytensor")
    assert printed("import skatelib.labs, pytensor") == b""


def test_a_run_samples_and_prints_nothing(chapter, tmp_path):
    chapter.path.write_bytes(chapter.path.read_bytes() + SAMPLE.encode())
    assert run_chapter(Chapter(chapter.path), {}, tmp_path / "out").stray == []


def test_notebooks_import_pymc_after_skatelib_so_that_jupyterlab_is_quiet_too():
    sources = [p.read_text("utf-8") for p in (*LABS.glob("*.py"), *NOTEBOOKS.glob("*.py"))]
    starts = [s.partition(f"\nimport {name}") for s in sources for name in ("pymc", "pytensor")]
    befores = [before for before, found, _ in starts if found]
    assert befores
    assert all("\nfrom skatelib" in before for before in befores)
