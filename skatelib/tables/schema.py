"""What a table must hold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from skatelib.tables.reading import Reading
from skatelib.tables.vocabulary import FLEET


@dataclass(frozen=True)
class Column:
    """One column: its type, meaning and allowed values.

    A column that is not `required` may be absent, and one that allows `blank` may have empty
    cells. `minimum` and `maximum` are inclusive; `above` is exclusive. `aliases` are other
    headers. `spellings` turns cells, in any case, into a value, or into None for "unknown".

    A `unit` that the reader knows ("cm", "years", "fraction", "fish", "kg per tow") is binding:
    other units are converted to it. Any other text leaves the values in the user's unit, which
    must be one of the `measures` ("mass", "length", "time", "area", "count", "count per effort") if
    any are listed, and is converted to that of the column `unit_of`.

    When an optional column is absent, an unused numeric column stops the reading if its header
    resembles the name or holds one of the `hints`. If the absence `changes_result` unseen, so
    does any numeric column that is not known to be something else.
    """

    name: str
    kind: Literal["integer", "number", "text", "flag"]
    meaning: str
    unit: str = ""
    required: bool = True
    blank: bool = False
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    spellings: Mapping[str, object] = field(default_factory=dict, hash=False)
    measures: tuple[str, ...] = ()
    unit_of: str = ""
    hints: tuple[str, ...] = ()
    changes_result: bool = False


@dataclass(frozen=True)
class Rule:
    """A condition across columns. `broken` marks the offending rows; `problem` gives the remedy."""

    column: str
    broken: Callable[[pd.DataFrame], pd.Series]
    problem: str


@dataclass(frozen=True)
class Wide:
    """A second layout, with a column of `values` for each of the `names`.

    Where `names` is a numeric column, the headers are numbers, such as lengths. Otherwise a
    header that is wholly `like` is surely a series, and one with a part that is `unlike` is not.
    Both are regular expressions. The user must say what any other column of numbers is.
    """

    names: str
    values: str
    unlike: str = ""
    like: str = FLEET


@dataclass(frozen=True)
class Schema:
    """A table's columns and rules.

    No two rows may share a `key`, and rows come back sorted by it. The `consecutive` column may
    skip no value. `others` describes all further columns of a wide table; without it they are
    kept as they are and noted as unused.

    Rows that differ only in the `sum_over` columns, such as fleets, are added up. An unused
    column of a kind in `never_pooled` ("species", "area", "survey") may hold only one value.
    `derive` may change the typed table, in long form, before its key and rules are checked. It
    keeps the index, which holds the row numbers. A `parser` turns files in a format of
    their own into the data frame to check. `adapt` gives the schema for a chapter's settings.
    """

    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    consecutive: str | None = None
    others: Column | None = None
    rules: tuple[Rule, ...] = ()
    max_rows: int = 2_000_000
    wide: Wide | None = None
    sum_over: tuple[Column, ...] = ()
    never_pooled: tuple[str, ...] = ("species",)
    derive: Callable[[pd.DataFrame, Reading], pd.DataFrame] | None = None
    parser: Callable[[Path | list[Path]], pd.DataFrame] | None = None
    adapt: Callable[["Schema", Mapping[str, Any]], "Schema"] | None = None

    @property
    def by_name(self) -> dict[str, Column]:
        """Every column that a file may have."""
        return {column.name: column for column in (*self.columns, *self.sum_over)}

    def describe(self) -> pd.DataFrame:
        """The columns, their meanings and units, for a reader."""
        rows = [
            (
                column.name if column is not self.others else f"(any other: {column.name})",
                column.meaning,
                column.unit,
                ("required" if column.required and column is not self.others else "optional")
                + (", may be blank" if column.blank else ""),
            )
            for column in (
                *self.columns,
                *self.sum_over[:1],
                *([self.others] if self.others else []),
            )
        ]
        return pd.DataFrame(rows, columns=["Column", "Meaning", "Unit", "Need"])


YEAR = Column(
    "year",
    "integer",
    "Calendar year",
    minimum=0,
    maximum=9999,
    aliases=("yr", "years", "yy", "yyyy", "fyear", "fishing_year", "survey_year", "time"),
)
