"""From a wide table to a long one, and from fleets to their total."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from skatelib.tables import conversion, names, units
from skatelib.tables.layout import Use
from skatelib.tables.reading import Reading
from skatelib.tables.schema import Column, Schema
from skatelib.tables.selection import some
from skatelib.tables.vocabulary import STATISTICS, TOTAL
from skatelib.words import counted

_MOST_FLEETS = 200


def long_form(values: Mapping[Use, pd.Series], schema: Schema, reading: Reading) -> pd.DataFrame:
    """The typed columns as one table, with the series of a wide table stacked."""
    common: dict[str, pd.Series] = {}
    series: dict[str, dict[str, pd.Series]] = {}
    for use, column in values.items():
        name = use.column.name
        if use.series is not None:
            series.setdefault(use.series, {})[name] = column
        elif name not in common:
            common[name] = column
        elif use.column.kind == "text":
            common[name] = common[name] + "-" + column
        else:
            common[name] = common[name] + column
            reading.changed(f"'{use.header}' was added to the {name}.")
    if not schema.wide or not series:
        return pd.DataFrame(common)
    label, value = schema.by_name[schema.wide.names], schema.wide.values
    labels: Mapping[str, object] = {header: header for header in series}
    if label.kind != "text":
        labels = _classes([*series], label, reading)
    elif len(series) == 1 and names.key(header := next(iter(series))) in STATISTICS:
        labels = {header: label.name}
    reading.notes.append(
        f"Read a column for each {label.name}: {some(series, 8)}."
        if len(series) > 1
        else f"Read '{next(iter(series))}' as the only {label.name}."
    )
    frame = pd.concat(
        pd.DataFrame({**common, label.name: labels[header], **columns})
        for header, columns in series.items()
    )
    if label.kind == "text" and label not in schema.sum_over:
        return frame
    if label in schema.sum_over and not schema.by_name[value].blank:
        empty = frame[value].isna().groupby(level=0).all()
        if empty.any():
            problem = f"is empty, as it is for every {label.name}. Write 0 if there was none."
            raise reading.error(empty.idxmax(), next(iter(series)), problem)
    blank = frame[value].isna()
    unsampled = blank.groupby(level=0).transform("all")
    years = frame.get("year")
    if years is not None and (gaps := sorted(set(years[unsampled]) - set(years[~blank]))):
        listed = ", ".join(f"{year:g}" for year in gaps)
        reading.notes.append(f"Years with no values were left as gaps: {listed}.")
    if zeros := int((blank & ~unsampled).sum()):
        reading.changed(f"Took {counted(zeros, 'empty cell')} beside other values as none.")
    return frame[~blank]


def _classes(headers: list[str], column: Column, reading: Reading) -> dict[str, float]:
    """The length or age that each header stands for, in the column's unit."""
    found: dict[str, float] = {}
    for header in headers:
        middle, is_plus = names.class_in(header) or (np.nan, False)
        if np.isnan(middle) or (is_plus and column.kind != "integer"):
            raise reading.column_error(
                header,
                f"has no midpoint. Head it with one {column.name}, or list it under 'ignore'.",
            )
        if middle in found.values() or (column.kind == "integer" and not middle.is_integer()):
            raise reading.column_error(header, f"is not a {column.name} of its own. Correct it.")
        if is_plus:
            reading.notes.append(f"The plus group {header} was read as one {column.name}.")
        found[header] = middle
    written = {names.class_unit(header) for header in headers} - {""}
    if len(written) > 1:
        raise reading.column_error(headers[0], f"the headers mix {some(written)}. Use one unit.")
    title = f"{column.name} ({written.pop()})" if written else column.name
    unit = conversion.stated(column, title, reading.source.units.get(column.name), reading)
    factor = conversion.convert(
        column, title, unit, units.parse(column.unit) or unit, reading
    ).factor
    if ranges := [header for header in headers if {*"-–"} & {*header} or header[0] in "(["]:
        reading.changed(f"Classes such as {ranges[0]} were read as {found[ranges[0]]:g}.")
    return {header: middle * factor for header, middle in found.items()}


def summed(frame: pd.DataFrame, parts: list[str], schema: Schema, reading: Reading) -> pd.DataFrame:
    """The table with the rows that share a key added up. They differ in the columns `parts`."""
    key = [name for name in schema.key if name in frame]
    amounts = [c.name for c in schema.columns if c.name in frame and c.name not in key]
    if not frame.duplicated(key).any():
        return frame
    for part in parts:
        _check_named_units(frame[part], part, schema, reading)
        frame = _without_totals(frame, part, key, amounts, reading)
        _check_subtotals(frame, part, key, amounts, reading)
    for part in parts:
        values = frame[part].dropna().unique()
        if len(values) > 1:
            name = reading.headers.get(part, part)
            reading.changed(f"Summed over {name}: {some(values, 8)}.")
            years = frame.groupby(part)["year"].agg(["min", "max", "nunique"])
            if holes := list(years.index[years["max"] - years["min"] >= years["nunique"]]):
                reading.changed(f"Some years have nothing for {some(holes, 5)}: taken as 0.")
    totals = frame.assign(row=frame.index).groupby(key, dropna=False)
    result = totals[amounts].sum(min_count=1).assign(row=totals["row"].first())
    return result.reset_index().set_index("row").rename_axis(None)


def _check_named_units(labels: pd.Series, part: str, schema: Schema, reading: Reading) -> None:
    """Refuse to add rows named "Trawl (t)" to rows named "Line (kg)". Headers are converted."""
    if schema.wide and part == schema.wide.names and part not in reading.headers:
        return
    found = {units.parse(names.bracketed(str(label))) for label in labels.dropna().unique()}
    named = sorted(unit.name for unit in found if unit and unit.measure in ("mass", "count"))
    if len(named) > 1:
        raise reading.column_error(
            part, f"its names mix units ({some(named)}). Convert the rows to one unit."
        )


def _check_subtotals(
    frame: pd.DataFrame, part: str, key: list[str], amounts: list[str], reading: Reading
) -> None:
    """Refuse a fleet that is the sum of some of its neighbours, as EU is of Spain and France."""
    by_part = frame.groupby([*key, part])[amounts].sum().sum(axis=1).unstack(part)
    fleets = list(frame[part].dropna().unique())
    table = by_part.reindex(columns=fleets).fillna(0).to_numpy(float)
    for own, name in enumerate(fleets[:_MOST_FLEETS]):
        # Fewer values could agree by chance.
        if len(set(table[:, own]) - {0}) < 5:
            continue
        for side in (np.arange(own)[::-1], np.arange(own + 1, len(fleets))):
            side = side[table[:, side].any(axis=0)]
            sums = table[:, side].cumsum(axis=1)
            agrees = np.isclose(sums, table[:, [own]], rtol=0.002).all(axis=0)
            if agrees[1:].any():
                members = [fleets[other] for other in sorted(side[: agrees[1:].argmax() + 2])]
                raise reading.column_error(
                    part,
                    f"'{name}' is the sum of {some(members)}, which would count twice. Leave out "
                    "either it or them, with 'ignore' for columns or 'where' for rows.",
                )


def _without_totals(
    frame: pd.DataFrame, part: str, key: list[str], amounts: list[str], reading: Reading
) -> pd.DataFrame:
    """The table without a fleet that is the total of the others, which would count twice."""
    by_part = frame.groupby([*key, part])[amounts].sum().sum(axis=1).unstack(part)
    for name in by_part:
        own, rest = by_part[name], by_part.drop(columns=name).sum(axis=1, min_count=1)
        both = own.notna() & rest.notna()
        is_called_total = TOTAL.search(names.plain(str(name))) and "other" not in str(name).lower()
        # A printed total is rounded apart from its parts.
        rounding = 1 if is_called_total and (own[both] % 1 == 0).all() else 0
        agrees = both.any() and np.allclose(own[both], rest[both], rtol=0.01, atol=rounding + 1e-8)
        if agrees and (is_called_total or (by_part.shape[1] > 2 and (own[both] > 0).sum() > 2)):
            reading.changed(f"'{name}' is the total of the others, and was not added to them.")
            shared = frame.set_index(key).index.isin(own.index[both])
            return frame[~((frame[part] == name).to_numpy() & shared)]
        if is_called_total and both.any():
            raise reading.column_error(
                part,
                f"'{name}' looks like a total, but is not the sum of the others. Rename it, or "
                "leave out either it or them with 'where' or 'ignore'.",
            )
    return frame


def leave_out_blank(*columns: str) -> Callable[[pd.DataFrame, Reading], pd.DataFrame]:
    """A `Schema.derive` that leaves out, and counts, the rows that lack one of these values."""

    def derive(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
        for name in (name for name in columns if name in table):
            if blanks := int(table[name].isna().sum()):
                reading.changed(f"Left out {counted(blanks, 'row')} with no {name}.")
                table = table[table[name].notna()]
        return table

    return derive
