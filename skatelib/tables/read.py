"""The table reader."""

from collections.abc import Mapping, Sequence

import pandas as pd

from skatelib.errors import InputError
from skatelib.tables import layout, names, reshape, unused, validate
from skatelib.tables.body import Body, file_body, frame_body, turned
from skatelib.tables.columns import assign
from skatelib.tables.conversion import Conversion, conversions
from skatelib.tables.files import read_unzipped
from skatelib.tables.grid import text_grids
from skatelib.tables.header import find_header
from skatelib.tables.layout import Use
from skatelib.tables.reading import Reading
from skatelib.tables.schema import Schema
from skatelib.tables.selection import located, selected
from skatelib.tables.source import Given, Source, source_of
from skatelib.tables.values import typed
from skatelib.tables.workbooks import is_workbook, worksheets

_ORIGIN = "data_origin"


def read_table(source: Given, *schemas: Schema) -> pd.DataFrame:
    """Read a text file or a workbook, or check a data frame, against the schema that fits it.

    `source` may be a mapping: `file`, and any of `sheet`, `columns` (our name to the header),
    `units` (those that the file is in), `where` (the rows to keep) and `ignore` (headers).

    The result has the schema's column names, types and units, and is sorted by its key. Its
    `attrs` hold the `notes` (what was converted, merged or passed over), the `changes` (those
    notes by which a number changed), the `layout` found, the known `units`, whether the file says
    that it is `simulated`, and for each of the file's `columns` its header, its use and its unit.
    Bad input raises `InputError`, naming the file, row, column and remedy.

    >>> from skatelib.tables import YEAR
    >>> read_table(pd.DataFrame({"Année": [2002, 2001]}), Schema("years", (YEAR,), key=("year",)))
       year
    0  2001
    1  2002
    """
    body, reading = _open(source_of(source), schemas)
    fit = layout.best_fit(body.headers, schemas, reading.source)
    body, choosers = selected(body, fit, reading)
    ignored = {p for name in reading.source.ignore for p in _ignored(body, name, fit, reading)}
    origins = set(layout.positions(body.headers, _ORIGIN))
    simulated = any("simulated" in str(cell).lower() for p in origins for cell in body.filled(p))
    if fit.years_across and len(body.cells):
        labels = [p for p in body.cells if p not in ignored | choosers]
        unused.check_pooling(body, labels, fit.schema, reading)
        body = turned(body, ignored | origins, reading)
        fit = layout.best_fit(body.headers, schemas, reading.source)
        ignored = {
            p for name in reading.source.ignore for p in layout.positions(body.headers, name)
        }
        choosers, origins = set(), set()
    schema, aside = fit.schema, choosers | ignored | origins
    if fit.grade:
        _check_size(len(body.cells), schema, reading)

    uses = assign(body, fit, schemas, aside, reading)
    reading.headers = {use.column.name: use.header for use in uses if use.series is None}
    taken = aside | {use.position for use in uses}
    spare = [p for p, header in enumerate(body.headers) if p not in taken and names.plain(header)]
    reading.unused = [body.headers[position] for position in spare]
    values = typed(body, uses, reading)
    unused.check_pooling(body, spare, schema, reading)
    unused.check_lookalikes(body, spare, uses, schemas, schema, reading)
    scales = conversions(body, uses, spare, schema, reading)
    unit_columns = {p for p in spare if body.headers[p] not in reading.unused}
    spare, taken = [p for p in spare if p not in unit_columns], taken | unit_columns
    frame = _table(body, values, scales, spare, sorted(ignored | choosers), schema, reading)
    _note_columns(body, uses, taken, ignored, reading)

    is_wide = schema.wide and any(use.series for use in uses)
    roles = dict.fromkeys(choosers, "chooses rows") | dict.fromkeys(origins, "origin")
    roles |= dict.fromkeys(unit_columns, "unit")
    frame.attrs = {
        "notes": list(dict.fromkeys(reading.notes)),
        "changes": [note for note in dict.fromkeys(reading.notes) if note in reading.changes],
        "layout": schema.name
        + (f", a column for each {schema.wide.names}" if is_wide and schema.wide else "")
        + (", years as columns" if reading.years_across else ""),
        "columns": _described(body, uses, scales, roles),
        "units": {k: unit for k, unit in reading.units.items() if k in frame and unit != "several"},
        "simulated": simulated,
    }
    return frame


def _open(source: Source, schemas: Sequence[Schema]) -> tuple[Body, Reading]:
    if isinstance(source.file, pd.DataFrame):
        reading = Reading(source, f"The {schemas[0].name} table")
        if source.sheet:
            raise InputError(f"{reading.label}: a data frame has no sheets. Remove 'sheet'.")
        return frame_body(source.file), reading
    if parser := schemas[0].parser:
        frame = parser(source.file)
        notes, changes = (list(frame.attrs.get(name, ())) for name in ("notes", "changes"))
        return frame_body(frame), Reading(source, str(source.file), notes, changes=changes)
    path, content = read_unzipped(source.file)
    grids = (worksheets if is_workbook(content) else text_grids)(path, content)
    header = find_header(grids, schemas, source)
    reading = Reading(source, header.grid.label, list(header.grid.notes))
    if header.grid.sheet and len(grids) > 1 and not source.sheet:
        reading.notes.append(f"Of {len(grids)} sheets, '{header.grid.sheet}' was read.")
    if not header.fit.grade:
        reading.label += f", row {header.row}"
        assign(Body(header.names, pd.DataFrame()), header.fit, schemas, set(), reading)
    return file_body(header, reading), reading


def _ignored(body: Body, name: str, fit: layout.Fit, reading: Reading) -> list[int]:
    # With years as columns, the name may be that of a row.
    if fit.years_across and any((body.labels(p) == name).any() for p in body.cells):
        return []
    return located(body, name, "ignore", reading)


def _check_size(rows: int, schema: Schema, reading: Reading) -> None:
    if not rows:
        raise InputError(f"{reading.label}: has a header and no rows. Add the data.")
    if rows > schema.max_rows * (100 if schema.sum_over else 1):
        raise InputError(
            f"{reading.label}: more than {schema.max_rows:,} rows, the limit for {schema.name}. "
            "Check that this is the right file, or choose rows with 'where'."
        )


def _table(
    body: Body,
    values: dict[Use, pd.Series],
    scales: Mapping[Use, Conversion],
    spare: Sequence[int],
    pooled: Sequence[int],
    schema: Schema,
    reading: Reading,
) -> pd.DataFrame:
    """The checked table, in long form. The user has agreed to pool the columns `pooled`."""
    for use in values:
        if use in scales and (factor := scales[use].factor) != 1:
            # Dividing by 10 gives 39.6 where multiplying by 0.1 gives 39.600000000000001.
            values[use] = values[use] * factor if factor > 1 else values[use] / (1 / factor)
        validate.check_values(values[use], use.column, use.header, reading)
    frame = reshape.long_form(values, schema, reading)
    if schema.derive:
        frame = schema.derive(frame, reading)
    if frame.empty:
        raise InputError(f"{reading.label}: no row has the values needed. Add the data.")

    key, rows = [name for name in schema.key if name in frame], len(frame)
    parts = [column.name for column in schema.sum_over if column.name in frame]
    used = {use.position for use in values}
    for position in (p for p in pooled if schema.sum_over and p not in used):
        # Only labels tell rows apart: an ignored amount or row number would let copies through.
        if unused.pooled_kind(body.headers[position]) or not body.is_numeric(position):
            parts.append(body.headers[position])
            frame[parts[-1]] = body.labels(position)
    if key and frame.duplicated(key + parts).any():
        labels = {body.headers[position]: body.labels(position) for position in spare}
        validate.check_key(frame, parts + key, labels, reading)
    if parts:
        frame = reshape.summed(frame, parts, schema, reading).drop(columns=parts, errors="ignore")
    validate.check_rules(frame, schema, reading)

    for column in (*schema.columns, *(use.column for use in values)):
        is_whole = column.kind in ("integer", "flag") and column.name in frame
        if is_whole and frame[column.name].notna().all():
            frame = frame.astype({column.name: "int64" if column.kind == "integer" else bool})
    known = [column.name for column in schema.columns if column.name in frame]
    frame = frame[known + [name for name in frame if name not in known]]
    extra = {body.headers[p]: body.cells[p] for p in spare if body.headers[p] not in frame}
    if extra and len(frame) == rows and frame.index.is_unique:
        frame = frame.join(pd.DataFrame(extra))
    return (frame.sort_values(key, kind="stable") if key else frame).reset_index(drop=True)


def _note_columns(
    body: Body, uses: Sequence[Use], taken: set[int], ignored: set[int], reading: Reading
) -> None:
    for use in uses:
        is_synonym = names.match(use.column, use.header)[0] == names.SYNONYM
        if is_synonym and use.series is None and use.column.name not in reading.source.columns:
            reading.notes.append(f"'{use.header}' was read as {use.column.name}.")
    left = {p: h for p, h in enumerate(body.headers) if p not in taken or p in ignored}
    if unnamed := [str(p + 1) for p, h in left.items() if not names.plain(h) and body.filled(p)]:
        reading.notes.append(f"Column {', '.join(unnamed)} has no header and was not used.")
    if named := [header for header in left.values() if names.plain(header)]:
        reading.notes.append(f"Columns not used: {', '.join(named)}.")


def _described(
    body: Body, uses: Sequence[Use], scales: Mapping[Use, Conversion], roles: Mapping[int, str]
) -> list[tuple[str, str, str]]:
    """For each of the file's columns: its header, what it was read as, and its unit."""
    read_as = {use.position: (use.column.name, str(scales.get(use, ""))) for use in uses}
    return [
        (header, *read_as.get(position, (roles.get(position, "not used"), "")))
        for position, header in enumerate(body.headers)
        if header
    ]
