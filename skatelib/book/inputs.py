"""Loading a chapter's data, with its origin recorded and shown."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from skatelib import datasets
from skatelib.book import examples
from skatelib.book.kernel import show_note
from skatelib.book.markup import text
from skatelib.book.parameters import Parameter, files_of
from skatelib.book.record import Record
from skatelib.datasets.catalog import entry
from skatelib.words import counted, listed

Source: TypeAlias = str | pd.DataFrame | pd.Series
Uses: TypeAlias = Source | Sequence[Source | None] | None
# The key of `attrs` under which a table, and what pandas makes from it, names its input.
_ORIGIN = "skatelib_input"
# The input that stands for a starter's settings, on which every result rests.
EXAMPLE = "made-up settings"


def _checksum(source: pd.DataFrame | list[Path]) -> str:
    if isinstance(source, pd.DataFrame):
        return hashlib.sha256(source.to_csv(index=False, lineterminator="\n").encode()).hexdigest()
    return hashlib.sha256(b"".join(file.read_bytes() for file in source)).hexdigest()


def _marked(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    frame.attrs[_ORIGIN] = name
    return frame


class Inputs:
    """The part of `Run` that loads data."""

    _record: Record
    _parameters: dict[str, Parameter]
    _tables: dict[str, pd.DataFrame]

    def read(self, parameter: str) -> Any:
        """The data frame given for a `Table` parameter, checked by its schema; or None if unset."""
        source = self._record.parameters[parameter]
        if source is None:
            return None
        frame = self._tables[parameter].copy()
        files = files_of(source)
        title = listed(file.name for file in files) if files else "a data frame"
        origin = "simulated" if examples.is_made_up(frame) else "user"
        notes = frame.attrs.pop("notes") + ([examples.TABLE_NOTICE] if origin != "user" else [])
        changes = frame.attrs.pop("changes")
        frame.attrs.pop("columns", None)  # pandas copies `attrs` at every step
        self._record.notices |= dict.fromkeys(f"{parameter}: {note}" for note in notes)
        self._record.limits |= dict.fromkeys(f"{parameter}: {note}" for note in changes)
        content = files or (source["file"] if isinstance(source, dict) else source)
        self._add(parameter, _checksum(content), origin, title)
        summary = f"{parameter}: {counted(len(frame), 'row')} from {title}. {' '.join(notes)}"
        show_note("note", "Your data", text(summary))
        return _marked(frame, parameter)

    def notice(self, notice: str, changed: bool = False) -> None:
        """Say, in plain text, what was converted, merged, left out or not used.

        If a number was `changed` by it, the top of the report says so too.
        """
        self._record.notices[notice] = None
        if changed:
            self._record.limits[notice] = None
        self._record.save()
        show_note("note", "Notice", text(notice))

    def dataset(
        self, name: str, stand_in: Callable[[], pd.DataFrame] | None = None
    ) -> pd.DataFrame:
        """A catalogued table. `stand_in()` replaces a public one that has not been fetched."""
        dataset = entry(name)
        if stand_in and not datasets.is_available(name):
            frame = stand_in()
            self._add(name, _checksum(frame), "simulated", dataset.title, stand_in=True)
            show_note(
                "warning",
                "Simulated stand-in",
                f"The public table “{dataset.title}” has not been fetched, so made-up numbers "
                "take its place. To use the real ones, run `skatelib data fetch` and build again.",
            )
            return _marked(frame, name)
        frame = datasets.load(name)
        if name not in self._record.inputs:
            self._add(name, dataset.sha256, dataset.origin, dataset.title)
            credit = f"Source: {dataset.owner.rstrip('.')}. {dataset.caveats}"
            show_note(
                "source", f"{dataset.origin.capitalize()} data: {dataset.title}", text(credit)
            )
        return _marked(frame, name)

    def simulated(self, name: str, frame: pd.DataFrame, description: str) -> pd.DataFrame:
        """Declare made-up or illustrative data, so that all that uses it is labelled."""
        self._add(name, _checksum(frame), "simulated", description)
        show_note("warning", "Simulated data", description)
        return _marked(frame, name)

    def is_simulated(self, uses: Uses = None) -> bool:
        """Whether any of the named inputs (by default, all so far) is simulated or a stand-in."""
        return any(used["origin"] == "simulated" for used in self._used(uses))

    def _mark_example_settings(self) -> None:
        """Label a stock that is only a starter's settings."""
        chapter, values = self._record.chapter, self._record.parameters
        main = [
            n for n, p in self._parameters.items() if p.role == "main" and values[n] is not None
        ]
        tables = [self._tables[name] for name in main if self._parameters[name].schemas]
        if not tables and examples.is_example_stock(chapter, values):
            self._add(EXAMPLE, "", "simulated", "The starter's made-up settings")

    def _add(self, name: str, sha256: str, origin: str, title: str, **details: Any) -> None:
        self._record.inputs[name] = {
            "name": name,
            "sha256": sha256,
            "origin": origin,
            "title": title,
            **details,
        }
        self._record.save()

    def _used(self, uses: Uses) -> list[dict[str, Any]]:
        inputs = self._record.inputs
        if uses is None:
            return list(inputs.values())
        sources = [uses] if isinstance(uses, Source) else [s for s in uses if s is not None]
        names = [s if isinstance(s, str) else s.attrs.get(_ORIGIN) for s in sources]
        # A table that has lost its mark, as in a merge, may rest on anything loaded so far.
        if None in names:
            return list(inputs.values())
        return [found for name, found in inputs.items() if name in {*names, EXAMPLE}]

    def _origins(self, uses: Uses) -> str:
        return " + ".join(sorted({used["origin"] for used in self._used(uses)})) or "parameters"
