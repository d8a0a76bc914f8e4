"""Matching headers to a schema's columns, in the long layout or a wide one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from skatelib.tables import names
from skatelib.tables.schema import Column, Schema
from skatelib.tables.source import Source
from skatelib.tables.vocabulary import OTHER_QUANTITY, POOLED

# How a header row fits a schema.
NAMED, WIDE, NOT = 2, 1, 0


@dataclass(frozen=True)
class Fit:
    """A schema, and for each of its columns the positions of the headers that name it best."""

    schema: Schema
    grade: int
    found: int
    places: dict[str, list[int]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    years_across: bool = False


def positions(headers: Sequence[str], wanted: str) -> list[int]:
    """Where a header is: as the user wrote it, or else in any case or without its unit."""
    for form in (str, names.key, lambda header: names.key(names.unbracketed(header))):
        if found := [p for p, header in enumerate(headers) if form(header) == form(wanted) != ""]:
            return found
    return []


def all_positions(headers: Sequence[str], wanted: Sequence[str]) -> set[int]:
    return {position for header in wanted for position in positions(headers, header)}


def best_fit(headers: Sequence[str], schemas: Sequence[Schema], source: Source) -> Fit:
    """The schema that these headers fit best."""
    able = [s for s in schemas if s.others or set(source.columns) <= set(s.by_name)]
    fits = [_fit(headers, schema, source) for schema in able or schemas]
    return max(fits, key=lambda fit: (fit.grade, fit.found, -len(fit.missing)))


def _fit(headers: Sequence[str], schema: Schema, source: Source) -> Fit:
    places = {
        ours: found
        for ours, theirs in source.columns.items()
        if (found := [p for header in theirs for p in positions(headers, header)])
    }
    taken = all_positions(headers, source.ignore)
    taken |= {p for found in places.values() for p in found}
    # A column's own name comes before another's synonym: with "year" present, "time" is free.
    for rank in (names.EXACT, names.WITH_SUFFIX, names.SYNONYM):
        for name, column in schema.by_name.items():
            if name not in places and name not in source.columns:
                found = [
                    p
                    for p, header in enumerate(headers)
                    if p not in taken and names.match(column, header)[0] == rank
                ]
                if found:
                    places[name] = found
                    taken |= set(found)
    missing = [c.name for c in schema.columns if c.required and c.name not in places]
    years = [year for year in map(names.year_in, headers) if year]
    # In "Year, 2001, 2002" the first cell is a corner. Lengths do not step by 1 mm at 2 m.
    is_corner = places.get("year") == [0] and {b - a for a, b in pairwise(years)} == {1}
    if places and not missing and not is_corner:
        return Fit(schema, NAMED, len(places), places)
    labels = [header for header in headers if header and not names.year_in(header)]
    is_heading = len(years) > max(len(labels) - 3, 1) and not re.match(r"X?\d", headers[0])
    is_distinct = len(set(headers) - {"", *labels}) == len(years)
    if ("year" in missing or is_corner) and is_heading and is_distinct:
        return Fit(schema, WIDE, len(years), places, missing, years_across=True)
    if (wide := schema.wide) and set(missing) <= {wide.names, wide.values}:
        free = [header for p, header in enumerate(headers) if p not in taken]
        is_named = schema.by_name[wide.names].kind == "text" and len(missing) == 1
        if is_named and wide.values in places:
            return Fit(schema, NAMED, len(places), places, missing)
        if any(is_series(header, schema) for header in free) or (is_named and wide.names in places):
            return Fit(schema, WIDE, len(places), places, missing)
    return Fit(schema, NOT, len(places), places, missing)


def is_series(header: str, schema: Schema) -> bool:
    """Whether a header could be that of one index, fleet or class in a wide table."""
    if not schema.wide or not names.plain(header):
        return False
    if schema.by_name[schema.wide.names].kind != "text":
        return names.class_in(header) is not None
    stem, unlike = names.stem(header), schema.wide.unlike
    if any(POOLED[kind].fullmatch(stem) for kind in ("species", "area")):
        return False
    # The hours of "kg per hour" are a unit, and not a column of effort.
    name = re.sub(r"_per_.*|_(kg|n|t)_\w+", "", names.stem(header.replace("/", " per ")))
    return not OTHER_QUANTITY.search(name) and not (unlike and re.search(unlike, stem))


@dataclass(frozen=True)
class Use:
    """A file's column read as one of ours. In a wide table it belongs to one `series`."""

    position: int
    header: str
    column: Column
    series: str | None = None
