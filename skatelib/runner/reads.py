"""Which of the user's files their notebook reads, so that a change in one outdates its result."""

import importlib.util
import os
import sys
from pathlib import Path
from typing import Any

from skatelib.paths import PACKAGE


def watch(log: str) -> None:
    """In the kernel: allow imports from its folder, and list in `log` each file that is read."""
    # Last on the path, so that a user's module cannot hide a library's.
    sys.path.append(str(Path.cwd()))
    listing = os.open(log, os.O_WRONLY | os.O_CREAT)

    def note(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(details[0], str | Path):
            path, _, flags = details
            if not flags & (os.O_WRONLY | os.O_RDWR):
                os.write(listing, os.fsencode(Path(path).absolute()) + b"\n")

    sys.addaudithook(note)


def files_read(log: Path, folder: Path, ours: list[Path]) -> list[str]:
    """The files in a log that are not `ours`, as they were reached from the notebook's `folder`."""
    ours = [root for root in (*ours, PACKAGE, Path(sys.prefix)) if not folder.is_relative_to(root)]
    found = set()
    for line in map(os.fsdecode, set(log.read_bytes().splitlines())):
        path = Path(importlib.util.source_from_cache(line) if _is_bytecode(line) else line)
        if path.is_relative_to(folder) and not any(map(path.is_relative_to, ours)):
            hidden = any(part[0] == "." and part != ".." for part in path.relative_to(folder).parts)
            if path.is_file() and not hidden:
                found.add(path.relative_to(folder).as_posix())
    return sorted(found)


def _is_bytecode(name: str) -> bool:
    return name.endswith(f".{sys.implementation.cache_tag}.pyc") and "__pycache__" in name
