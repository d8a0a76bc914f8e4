"""Replacing a folder's result with a new one, so that a failure leaves the earlier one whole."""

import json
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from skatelib._caches import can_write
from skatelib.book.record import read_results, write_results
from skatelib.errors import InputError
from skatelib.runner.ownership import (
    checksum,
    explaining_open_files,
    locked,
    require_closed,
    spare_name,
)

STAGE = ".unfinished"
"""Where the parts of a result wait until all are ready."""
_WORK = ".incomplete"
_OF_A_RUN = ("results.json", "report.html", "notebook.ipynb", "tables/estimates.csv")
_SUBFOLDERS = ("tables", "figures", "posteriors")
# The tables that one run made for another. Each result has them anew.
PASSED_ON = "passed_on"


@contextmanager
def replacing(folder: Path, written: Sequence[str] = _OF_A_RUN) -> Iterator[Path]:
    """Give a scratch folder whose files replace the result in `folder` if the block succeeds.

    Only files that the earlier `results.json` lists are replaced; the user's others are kept. A
    subfolder with a `results.json` of its own replaces the result in that subfolder.
    """
    with locked(folder):
        with explaining_open_files():
            _restore(folder)
        require_room(folder, written)
        scratch = folder / _WORK / "new"
        try:
            scratch.mkdir(parents=True)
            yield scratch
            with explaining_open_files():
                _swap(folder)
        except Exception as error:
            if stored_results(folder):
                error.add_note(f"The earlier results in {folder} are as they were.")
            raise
        finally:
            _restore(folder)


def recover(folder: Path) -> None:
    """Put back the result that a killed command was replacing."""
    with locked(folder), explaining_open_files():
        _restore(folder)


def require_room(folder: Path, written: Sequence[str] = _OF_A_RUN) -> None:
    """Find out before a long run, not after it, that something is in the way of its results."""
    for path in (folder, *(folder / name for name in (*_SUBFOLDERS, PASSED_ON))):
        if os.path.lexists(path) and not can_write(path):
            raise InputError(
                f"{path} must be a folder that can be written to. Move it, or choose another "
                "folder for the results."
            )
    owned = _owned(folder)
    for name in written:
        if (folder / name).exists() and name not in owned:
            raise InputError(
                f"{folder / name} is not from an earlier run and would be overwritten. "
                "Move it, or choose another folder."
            )
    for name in owned:
        require_closed(folder / name)


def finished_results(folder: Path) -> dict[str, Any] | None:
    """The folder's `results.json`, if every file of that result is in place and as written."""
    results = stored_results(folder)
    whole = results and all((folder / name).is_file() for name in results["files"])
    try:
        return results if whole and not changed_files(folder) else None
    except OSError:
        return None


def changed_files(folder: Path) -> list[str]:
    """The files of the folder's result that were saved again since, as by a spreadsheet."""
    written = stored_results(folder).get("checksums", {})
    return [n for n in _owned(folder) if n in written and checksum(folder / n) != written[n]]


def kept_notices(folder: Path, new: Path | None = None) -> list[str]:
    """What becomes of the user's files, when the result in `new` replaces the one in `folder`."""
    reasons = dict.fromkeys(changed_files(folder), "was changed after the last run")
    reasons |= dict.fromkeys(_in_the_way(folder, new) if new else (), "is also a result's name")
    return [
        f"{name} {reason}. Your version is kept as {spare_name(folder / name).name}."
        for name, reason in reasons.items()
    ]


def stored_results(folder: Path) -> dict[str, Any]:
    """The folder's `results.json`, or nothing if no finished run wrote one."""
    try:
        results = read_results(folder)
        return results if all(isinstance(name, str) for name in results["files"]) else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _owned(folder: Path) -> list[str]:
    names = stored_results(folder).get("files", [])
    inside = [name for name in names if (folder / name).resolve().is_relative_to(folder.resolve())]
    return [name for name in inside if (folder / name).is_file()]


def _files(result: Path) -> list[str]:
    """A new result's files, without those of the results inside it."""
    inner = [path.parent for path in result.glob("*/results.json")]
    paths = [p for p in result.rglob("*") if p.is_file() and not any(map(p.is_relative_to, inner))]
    return sorted(path.relative_to(result).as_posix() for path in paths)


def _in_the_way(folder: Path, new: Path) -> list[str]:
    """The user's files with the name of a table or figure, which only the finished run can tell."""
    owned = _owned(folder)
    taken = [name for name in _files(new) if name not in owned and (folder / name).exists()]
    return [name for name in taken if not name.startswith(f"{PASSED_ON}/")]


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _swap(folder: Path) -> None:
    """Move old files out and new ones in, under a journal that lets `_restore` undo it."""
    work = folder / _WORK
    new = work / "new"
    leaving, arriving = [], []
    # A results.json leaves first and arrives last, so it never describes a mixed folder.
    for part in [*(Path(path.parent.name) for path in new.glob("*/results.json")), Path()]:
        files = _seal(new / part)
        _keep_users_files(folder / part, new / part)
        replaced = [name for name in files if (folder / part / name).is_file()]
        names = sorted({*_owned(folder / part), *replaced}, key="results.json".__eq__)
        leaving += [(part / name).as_posix() for name in names]
        arriving += [(part / name).as_posix() for name in files]
    (work / "journal.tmp").write_text(json.dumps(arriving), encoding="utf-8")
    (work / "journal.tmp").replace(work / "journal")
    for name in reversed(leaving):
        _move(folder / name, work / "old" / name)
    for name in arriving:
        _move(new / name, folder / name)
    (work / "journal").unlink()


def _seal(result: Path) -> list[str]:
    """Enter a result's files and their checksums in its `results.json`, and list them."""
    checksums = {n: checksum(result / n) for n in _files(result) if n != "results.json"}
    files = [*checksums, "results.json"]
    write_results(result, read_results(result) | {"files": files, "checksums": checksums})
    return files


def _keep_users_files(folder: Path, new: Path) -> None:
    for name in changed_files(folder):
        shutil.copy2(folder / name, spare_name(folder / name))
    for name in _in_the_way(folder, new):
        (folder / name).replace(spare_name(folder / name))


def _restore(folder: Path) -> None:
    """Undo a swap that did not finish, and clear the scratch files."""
    work = folder / _WORK
    if (work / "journal").exists():
        for name in reversed(json.loads((work / "journal").read_text(encoding="utf-8"))):
            if not (work / "new" / name).exists() and (folder / name).exists():
                _move(folder / name, work / "new" / name)
        old = [path for path in (work / "old").rglob("*") if path.is_file()]
        for path in sorted(old, key=lambda path: (path.name == "results.json", -len(path.parts))):
            _move(path, folder / path.relative_to(work / "old"))
        (work / "journal").unlink()
    shutil.rmtree(work, ignore_errors=True)
