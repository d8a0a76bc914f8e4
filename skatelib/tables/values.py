"""From columns of raw cells to typed values."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from skatelib.tables import cells, names
from skatelib.tables.body import Body
from skatelib.tables.layout import Use
from skatelib.tables.reading import Reading

_TYPES = {"integer": "float64", "number": "float64", "flag": "boolean", "text": object}
_SPLIT_YEAR = re.compile(r"\s*(\d{4}) ?[/–-] ?(\d{2}|\d{4})\s*")
_DATE = re.compile(
    r"(?:(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\w{1,3}[-/.](\d{4}))(?:[ T]\d\d?:.*)?"
)
_RANGE = re.compile(r"\s*[\d.,]+ ?[-–] ?[\d.,]+\s*")
_LONG_GAP = 25


def typed(body: Body, uses: Sequence[Use], reading: Reading) -> dict[Use, pd.Series]:
    """Each used column as values of its kind."""
    distinct = {use: body.cells[use.position].dropna().unique() for use in uses}
    numeric = [distinct[use] for use in uses if use.column.kind in ("integer", "number")]
    mark = cells.decimal_mark(numeric, body.delimiter)
    found = {}
    for use in uses:
        raw, column = body.cells[use.position], use.column
        values = _split_years(distinct[use], reading) if column.name == "year" else {}
        if column.name == "year" and column.kind == "integer" and not values:
            values = _years_of_dates(distinct[use], reading)
        elif column.name == "length" and column.kind == "number":
            values = _midpoints(distinct[use], reading)
        elif column.name == "age" and column.kind == "integer":
            values = _plus_groups(distinct[use], reading)
        for cell in distinct[use]:
            try:
                values[cell] = values.get(cell) or cells.convert(cell, column, mark)
            except cells.CellError as error:
                row = raw.index[(raw == cell).fillna(False)][0]
                raise reading.error(row, use.header, str(error)) from None
        converted = [values.get(cell) for cell in raw.to_numpy(object)]
        series = pd.Series(converted, index=raw.index, dtype=_TYPES[column.kind])
        if column.kind == "text":
            series = _one_spelling(series, use.header, reading).infer_objects()
        elif column.name == "year":
            series = _full_years(series, use.header, reading)
        found[use] = series
    return found


def _one_spelling(text: pd.Series, header: str, reading: Reading) -> pd.Series:
    """Names that differ only in case, under the commonest of their spellings."""
    usual: dict[str, str] = {}
    merged = {}
    for name in text.value_counts(sort=False).sort_values(ascending=False, kind="stable").index:
        if usual.setdefault(name.casefold(), name) != name:
            merged[name] = usual[name.casefold()]
    if not merged:
        return text
    pairs = ", ".join(f"'{old}' as '{new}'" for old, new in list(merged.items())[:5])
    reading.changed(f"In '{header}', names that differ only in case were merged: {pairs}.")
    return text.map(lambda name: merged.get(name, name))


def _split_years(distinct: Sequence[object], reading: Reading) -> dict[object, object]:
    """Fishing years such as 2001/02, as their first year."""
    spans = {cell: found for cell in distinct if (found := _SPLIT_YEAR.fullmatch(str(cell)))}
    # 2001-02 could be February, but then other cells would not end in the following year.
    if not spans or not all(str(int(span[1]) + 1).endswith(span[2]) for span in spans.values()):
        return {}
    first = next(iter(spans.values()))
    reading.notes.append(f"Years such as {first[0].strip()} were read as {first[1]}.")
    return {cell: float(span[1]) for cell, span in spans.items()}


def _years_of_dates(distinct: Sequence[object], reading: Reading) -> dict[object, object]:
    """Dates as their calendar years, which are plain whether the day or the month comes first."""
    years = {
        cell: float(found[1] or found[2])
        for cell in distinct
        if (found := _DATE.fullmatch(str(cell).strip()))
    }
    # One date among plain years is a cell in the wrong format.
    if not years or any(map(cells.is_number, set(distinct) - set(years))):
        return {}
    # A spreadsheet shows the number 2001 as a day in 1905.
    if set(years.values()) == {1905}:
        return {}
    reading.notes.append(f"Dates such as {next(iter(years))} were read as their calendar years.")
    return dict(years)


def _midpoints(distinct: Sequence[object], reading: Reading) -> dict[object, object]:
    """Length classes such as 40-45, as their midpoints."""
    ranges = {
        cell: found[0]
        for cell in distinct
        if _RANGE.fullmatch(str(cell)) and (found := names.class_in(str(cell).strip()))
    }
    for cell, middle in list(ranges.items())[:1]:
        reading.changed(f"Classes such as {cell} were read as {middle:g}.")
    return dict(ranges)


def _plus_groups(distinct: Sequence[object], reading: Reading) -> dict[object, object]:
    """The last class of a table of ages, such as 10+, as its first age."""
    groups = [cell for cell in distinct if re.fullmatch(r"\s*\d+\+\s*", str(cell))]
    reading.notes += [f"The plus group {cell} was read as one age." for cell in groups]
    return {cell: float(str(cell).strip(" +")) for cell in groups}


def _full_years(years: pd.Series, header: str, reading: Reading) -> pd.Series:
    """Years with their century restored, or an error for one that is mistyped."""
    seen = np.unique(years.dropna())
    if len(seen) < 2 or seen[0] < 0:
        return years
    gaps = np.diff(seen)
    before, after = seen[gaps.argmax()], seen[gaps.argmax() + 1]
    if seen[-1] < 100:
        # Years numbered from 1 are fine, but 98, 99, 00 must not be sorted as they stand.
        if gaps.max() > max(100 - seen[-1] + seen[0], 1):
            years = years + np.where(years >= after, 1900, 2000)
            reading.changed(f"Two-digit years were read as {years.min():.0f} to {years.max():.0f}.")
        elif seen[0] > 1:
            reading.notes.append(f"Years {seen[0]:g} to {seen[-1]:g} were read without a century.")
    elif gaps.max() > _LONG_GAP:
        is_early = (years <= before).sum() <= (years >= after).sum()
        if before < 1600 or after > date.today().year + 1:
            odd = before if (is_early or after > 1600) and after <= date.today().year else after
            odd = after if before < 100 < after < 1600 else odd
            raise reading.error(
                years.index[years == odd][0],
                header,
                f"{odd:g} is far from the other years. Write each year with its four digits.",
            )
        reading.notes.append(f"No year lies between {before:g} and {after:g}. Check both.")
    return years
