"""The files that a run writes as it goes."""

import json
import math
import platform
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from skatelib.book.markup import write_csv
from skatelib.checks import Check

FORMAT_VERSION = 1
OUT_VARIABLE = "SKATELIB_OUT"
# How the runner hands the kernel what it noticed while checking.
NOTICES_VARIABLE = "SKATELIB_NOTICES"
ESTIMATE_COLUMNS = ["model", "parameter", "estimate", "lower", "upper"]
_PACKAGES = (
    "skatelib",
    "numpy",
    "scipy",
    "pandas",
    "statsmodels",
    "pymc",
    "arviz",
    "nutpie",
    "numba",
)


@cache
def versions() -> dict[str, str]:
    """The versions that results depend on."""
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def read_results(folder: Path) -> dict[str, Any]:
    """A run's `results.json`. The lists that version 0.1 did not write are empty."""
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    added = ("findings", "limits", "notices", "untested")
    return results | {key: [] for key in added if key not in results}


def write_results(folder: Path, results: dict[str, Any]) -> None:
    """Save `results.json`."""

    def plain(value: object) -> str:
        return "(data frame)" if isinstance(value, pd.DataFrame) else str(value)

    content = json.dumps(results, indent=2, default=plain)
    (folder / "results.json").write_text(content + "\n", encoding="utf-8")


def without_folders(value: Any, files: Collection[Path]) -> Any:
    """Values or sentences with these files by name alone, as results are sent to other people.

    >>> without_folders({"catch": [f"{Path('a/b.csv')}: row 2", 3]}, [Path("a/b.csv")])
    {'catch': ['b.csv: row 2', 3]}
    """
    if isinstance(value, dict):
        return {key: without_folders(item, files) for key, item in value.items()}
    if isinstance(value, list):
        return [without_folders(item, files) for item in value]
    for file in files if isinstance(value, str | Path) else ():
        value = str(value).replace(str(file), file.name).replace(file.as_posix(), file.name)
    return value


def slug(name: str) -> str:
    """A name that is safe as a file name on every system."""
    return (
        re.sub(r"[^\w=+-]+", "_", unicodedata.normalize("NFC", name)).strip("_")[:80] or "unnamed"
    )


@dataclass(frozen=True)
class Finding:
    """One plain sentence of a run's answer and, where it has one, its number."""

    text: str
    name: str | None = None
    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    unit: str = ""

    def entry(self) -> dict[str, Any]:
        """The finding as `results.json` holds it. JSON has no infinity, so such a limit is null."""
        if self.name is None:
            return {"text": self.text}
        numbers = {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        finite = {
            key: float(value) if value is not None and math.isfinite(value) else None
            for key, value in numbers.items()
        }
        return {"text": self.text, "name": self.name, **finite, "unit": self.unit}


def _minor(check: Check) -> dict[str, bool]:
    return {"minor": True} if check.minor else {}


@dataclass
class Record:
    """A run's inputs, checks and files. With no `folder`, as in JupyterLab, nothing is written."""

    folder: Path | None
    chapter: str
    parameters: dict[str, Any]
    # The user's files, whose folders are not recorded.
    sources: Collection[Path] = ()
    inputs: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Keyed, so that running a cell again repeats nothing.
    checks: dict[str, Check] = field(default_factory=dict)
    findings: dict[str, dict[str, Any]] = field(default_factory=dict)
    limits: dict[str, None] = field(default_factory=dict)
    notices: dict[str, None] = field(default_factory=dict)

    def path(self, kind: str, name: str, suffix: str) -> Path | None:
        """Where to write a figure, table or posterior."""
        if self.folder is None:
            return None
        (self.folder / kind).mkdir(exist_ok=True)
        return self.folder / kind / f"{slug(name)}{suffix}"

    def save_table(self, frame: pd.DataFrame, name: str) -> None:
        if path := self.path("tables", name, ".csv"):
            write_csv(frame, path)

    def save(self) -> None:
        if self.folder:
            results = {
                "format_version": FORMAT_VERSION,
                "chapter": self.chapter,
                "parameters": self.parameters,
                "seed": self.parameters.get("seed"),
                "versions": versions(),
                "inputs": list(self.inputs.values()),
                "findings": list(self.findings.values()),
                "limits": list(self.limits),
                "notices": list(self.notices),
                "checks": [
                    {"name": check.name, "passed": check.passed, "detail": check.report}
                    | _minor(check)
                    for check in self.checks.values()
                    if check.passed is not None
                ],
                "untested": [
                    {"name": check.name, "reason": check.detail} | _minor(check)
                    for check in self.checks.values()
                    if check.passed is None
                ],
            }
            write_results(self.folder, without_folders(results, self.sources))
