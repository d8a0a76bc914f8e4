"""From a wide table to a long one."""

from collections.abc import Callable, Mapping

import pandas as pd

from skatelib.tables import conversion, names, units
from skatelib.tables.layout import Use
from skatelib.tables.reading import Reading
from skatelib.tables.schema import Column, Schema
from skatelib.tables.selection import some
from skatelib.tables.vocabulary import STATISTICS
from skatelib.words import counted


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
    frame = pd.concat(
        pd.DataFrame({**common, label.name: labels[header], **columns})
        for header, columns in series.items()
    )
    if label.kind == "text" and label not in schema.sum_over:
        return frame
    frame = frame[frame[value].notna()]
    if len(set(labels.values())) < len(labels):
        reading.changed(f"The sexes were added up in each {label.name} class.")
        place = [frame.index, frame[label.name]]
        frame[value] = frame.groupby(place)[value].transform("sum")
        frame = frame[~pd.MultiIndex.from_arrays(place).duplicated()]
    return frame


def _classes(headers: list[str], column: Column, reading: Reading) -> dict[str, float]:
    """The length or age that each header stands for, in the column's unit."""
    found: dict[str, float] = {}
    for header in headers:
        middle, is_plus = names.class_in(header) or (-1.0, False)
        if middle < 0 or (is_plus and column.kind != "integer"):
            raise reading.column_error(
                header,
                f"has no midpoint. Head it with one {column.name}, or list it under 'ignore'.",
            )
        sex = names.class_sex(header)
        twins = [names.class_sex(other) for other in found if found[other] == middle]
        is_repeat = twins and not (sex and all(twins) and sex not in twins)
        if is_repeat or (column.kind == "integer" and not middle.is_integer()):
            raise reading.column_error(header, f"is not a {column.name} of its own. Correct it.")
        if is_plus:
            reading.notes.append(f"The plus group {header} was read as one {column.name}.")
        found[header] = middle
    written = {names.class_unit(header) for header in headers} - {""}
    if len(written) > 1:
        raise reading.column_error(headers[0], f"the headers mix {some(written)}. Use one unit.")
    title = f"{column.name} ({written.pop()})" if written else column.name
    unit = conversion.stated(column, title, reading.source.units.get(column.name), reading)
    factor = conversion.convert(column, title, unit, units.parse(column.unit) or unit, reading)
    if ranges := [header for header in headers if {*"-–"} & {*header} or header[0] in "(["]:
        reading.notes.append(f"Classes such as {ranges[0]} were read as {found[ranges[0]]:g}.")
    return {header: middle * factor for header, middle in found.items()}


def leave_out_blank(*columns: str) -> Callable[[pd.DataFrame, Reading], pd.DataFrame]:
    """A `Schema.derive` that leaves out, and counts, the rows that lack one of these values."""

    def derive(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
        for name in (name for name in columns if name in table):
            if blanks := int(table[name].isna().sum()):
                reading.changed(f"Left out {counted(blanks, 'row')} with no {name}.")
                table = table[table[name].notna()]
        return table

    return derive
