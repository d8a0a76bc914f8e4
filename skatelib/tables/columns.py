"""Deciding what each of a file's columns is read as."""

from collections.abc import Sequence
from dataclasses import replace

from skatelib.errors import InputError, suggest
from skatelib.tables import names, units
from skatelib.tables.body import Body
from skatelib.tables.layout import Fit, Use
from skatelib.tables.reading import Reading
from skatelib.tables.schema import Schema
from skatelib.tables.selection import located, some
from skatelib.tables.unused import adds_up
from skatelib.tables.wide import wide_uses


def assign(
    body: Body, fit: Fit, schemas: Sequence[Schema], aside: set[int], reading: Reading
) -> list[Use]:
    """A use for each column that has one. Those at the positions `aside` are no series."""
    schema, source = fit.schema, reading.source
    for ours, theirs in source.columns.items():
        if ours not in schema.by_name and not schema.others:
            known = dict.fromkeys(name for one in schemas for name in one.by_name)
            raise InputError(
                f"{reading.label}: 'columns' has '{ours}', which is not a column of "
                f"{schema.name}. {suggest(ours, known)} Write our name first, then yours."
            )
        for header in theirs:
            located(body, header, "columns", reading)
    if not fit.grade:
        raise missing_columns(body.headers, fit, schemas, reading)
    places = {name: list(found) for name, found in fit.places.items()}
    taken = aside | {position for found in places.values() for position in found}
    free = [p for p, header in enumerate(body.headers) if p not in taken and names.plain(header)]
    _check_one_table(body, fit, free, reading)
    uses = wide_uses(body, schema, schema.wide, places, free, reading) if schema.wide else []
    if not uses and set(fit.missing) - set(places):
        raise missing_columns(body.headers, fit, schemas, reading)

    for name, found in places.items():
        column = schema.by_name.get(name) or replace(schema.others or names.ANY, name=name)
        first, *rivals = (body.headers[position] for position in found)
        # A label may join several columns, such as cruise and set, and a catch may add them up.
        can_join = column.kind == "text" or adds_up(column, schema)
        is_joined = can_join and len(source.columns.get(name, [])) == len(found)
        if rivals and not is_joined:
            choice = source.mapping(columns={name: first}, ignore=rivals)
            raise InputError(
                f"{reading.label}: two columns are named '{name}' or mean it: "
                f"{some([first, *rivals])}. Rename one"
                + ("." if first in rivals else f", or choose: {choice}")
            )
        uses += [Use(position, body.headers[position], column) for position in found]
    for position in free if schema.others else []:
        if schema.others and (body.is_numeric(position) or not body.filled(position)):
            header = body.headers[position]
            name = names.without_unit(header) if units.parse(schema.others.unit) else header
            if any(use.column.name == name for use in uses):
                raise InputError(f"{reading.label}: two columns are named '{name}'. Rename one.")
            uses.append(Use(position, header, replace(schema.others, name=name)))
    return uses


def missing_columns(
    headers: Sequence[str], fit: Fit, schemas: Sequence[Schema], reading: Reading
) -> InputError:
    """The error for a header that lacks a column."""
    wanted = "; or ".join(", ".join(c.name for c in s.columns if c.required) for s in schemas)
    return InputError(
        f"{reading.label}: no column named {some(fit.missing)}. The header has "
        f"{some(filter(None, headers), 30)}, and the table needs: {wanted}. Add or rename "
        f"it, or name yours in the mapping, as in columns: {{{fit.missing[0]}: YOUR_HEADER}}"
    )


def _check_one_table(body: Body, fit: Fit, free: list[int], reading: Reading) -> None:
    """Refuse a second table beside the first, whose values would take the first one's years."""
    first, *again = fit.places.get("year", [len(body.headers)])
    for p in (p for p in (*again, *free) if first < p < len(body.headers) - 1):
        is_year = {"year", "yr"} & set(names.stem(body.headers[p]).split("_"))
        is_apart = not body.headers[p - 1] or fit.schema.key == ("index", "year")
        if is_year and is_apart and not body.labels(p).equals(body.labels(first)):
            raise reading.column_error(
                body.headers[p],
                "starts a second table, with years of its own. Put all the values under one "
                "column of years, or give each table a file or a sheet of its own.",
            )
