"""Choosing a survey table's rows as it is read: one species, one season, and known values."""

import json
import re
from collections.abc import Sequence

import pandas as pd

from skatelib.tables import Reading, cells, names
from skatelib.tables.reshape import leave_out_blank
from skatelib.tables.selection import some
from skatelib.tables.vocabulary import POOLED
from skatelib.words import counted

SUBSET = "chosen_where"
"""A column that marks a table from which rows were left out. It holds the `where`, as JSON."""
SEASON_NAMES = ("season", "quarter", "survey")


def _one_species(table: pd.DataFrame, reading: Reading, species: Sequence[str]) -> pd.Series:
    """Which rows are of the chosen species. With none chosen, the table may hold only one."""
    if "species" not in table:
        for header in reading.unused:
            if species and POOLED["species"].fullmatch(names.stem(header)):
                mapping = reading.source.mapping(columns={"species": header})
                raise reading.column_error(header, f"may name the species. If so, give: {mapping}")
        return pd.Series(True, table.index)
    found = table["species"].dropna().value_counts(sort=False).index
    if not species and len(found) > 1:
        raise reading.column_error(
            "species",
            f"has {len(found)} species ({some(found)}), which would be pooled. Choose one with "
            f"the parameter 'species', such as: -p species '{found[0]}'. To add up several, list "
            "them in brackets.",
        )
    for name in species:
        if _comparable(name) not in map(_comparable, found):
            problem = f"no row is of '{name}'. It has {some(found)}. Correct 'species'."
            raise reading.column_error("species", problem)
    if not species:
        return pd.Series(True, table.index)
    wanted = [name for name in found if _comparable(name) in map(_comparable, species)]
    chosen = table["species"].isin(wanted)
    reading.notes.append(f"Kept the {counted(chosen.sum(), 'row')} of species {some(wanted)}.")
    return chosen


def _comparable(species: str) -> str:
    return names.plain(species).lstrip("0")


def _one_season(table: pd.DataFrame, reading: Reading) -> None:
    for name in (name for name in SEASON_NAMES if name in table):
        values, header = table[name].dropna().unique(), reading.headers[name]
        if (table.groupby("year")[name].nunique() > 1).any():
            mapping = reading.source.mapping
            raise reading.column_error(
                name,
                f"has several values in one year ({some(values)}), whose tows would be pooled. "
                f"Choose one: {mapping(where={header: values[0]})} Or, to pool them: "
                f"{mapping(ignore=[header])}",
            )
        if len(values) > 1:
            reading.notes.append(f"'{header}' changes from year to year: {some(values, 5)}.")


def _weights_are_not_counts(reading: Reading) -> None:
    header = reading.headers.get("catch", "")
    if "catch" not in reading.units and re.search("w(ei)?gh?t|wt|biomass", names.stem(header)):
        reading.units["catch"] = "kg"
        reading.notes.append(f"'{header}' has no unit and was taken as kg.")


def _validity_is_settled(reading: Reading) -> None:
    """A tow with a torn net must not pass for one that found few fish."""
    for header in reading.unused:
        if re.fullmatch(r"(tow|haul|set)?(valid|validity|val|invalid)(code)?", names.key(header)):
            mapping = reading.source.mapping
            codes = list(dict.fromkeys(filter(None, map(cells.as_text, reading.unused[header]))))
            choices = (f"For '{c}' alone, give: {mapping(where={header: c})} " for c in codes[:4])
            raise reading.column_error(
                header,
                "seems to mark the valid tows, but all would be used. "
                f"It has {some(codes) or 'no codes'}. "
                f"{''.join(choices)}To use all: {mapping(ignore=[header])}",
            )


def _where(reading: Reading) -> dict[str, object]:
    """The mapping's conditions on all but the species, under our names for the columns."""
    ours = {header: name for name, header in reading.headers.items()}
    where = {ours.get(header, header): wanted for header, wanted in reading.source.where.items()}
    return {name: wanted for name, wanted in where.items() if name != "species"}


def known_rows(table: pd.DataFrame, reading: Reading, *needed: str) -> pd.DataFrame:
    """The rows that have these values, marked if they are not all the rows of the file."""
    kept, where = leave_out_blank(*needed)(table, reading), _where(reading)
    return kept.assign(**{SUBSET: json.dumps(where)}) if where or len(kept) < len(table) else kept


def tow_rows(table: pd.DataFrame, reading: Reading, species: Sequence[str] = ()) -> pd.DataFrame:
    _validity_is_settled(reading)
    _one_season(table, reading)
    _weights_are_not_counts(reading)
    if "catch" in table:
        table = _with_zeros(table, reading, species)
        blank = table["catch"].isna()
        if blank.sum() > (table["catch"] == 0).sum():
            problem = "is empty. Write 0 if none was caught; remove the row if it is not known."
            raise reading.error(blank.idxmax(), "catch", problem, int(blank.sum()))
    return known_rows(table, reading, "stratum", "catch")


def _with_zeros(table: pd.DataFrame, reading: Reading, species: Sequence[str]) -> pd.DataFrame:
    """One row for each tow. A tow that is listed only under other species caught none of ours."""
    chosen = _one_species(table, reading, species)
    if "tow" not in table:
        if len(species) > 1:
            raise reading.column_error("species", "adding up species needs a column 'tow'. Add it.")
        return table[chosen]
    if chosen.all() and len(species) < 2:
        return table
    if (twice := table.duplicated(["year", "tow", "species"]) & chosen).any():
        raise reading.error(twice.idxmax(), "tow", "is listed twice for its species. Keep one row.")
    tow = [table["year"], table["tow"]]
    catch = table["catch"].where(chosen, 0).groupby(tow).transform("sum", skipna=False)
    is_first = ~table.duplicated(["year", "tow"])
    if added := int((is_first & ~chosen.groupby(tow).transform("any")).sum()):
        reading.changed(f"Took {counted(added, 'tow')} with only other species as empty.")
    return table.assign(catch=catch)[is_first]


def caught_rows(table: pd.DataFrame, reading: Reading, species: Sequence[str] = ()) -> pd.DataFrame:
    """The chosen species' rows of a table of catches or of lengths."""
    _weights_are_not_counts(reading)
    covered = _where(reading)
    # A year with no fish of any of several species is missing from the file, and not empty.
    if "year" in table and "species" in table and table["species"].nunique() > 1:
        covered["year"] = [f"{year:g}" for year in table["year"].unique()]
    table = table[_one_species(table, reading, species)]
    if "length" not in table:
        return table.assign(**{SUBSET: json.dumps(covered)}) if covered else table
    if "number" not in table:
        reading.notes.append("With no column of numbers, each row was taken as one fish.")
        table = table.assign(number=1.0)
    return leave_out_blank("year", "length", "number")(table, reading)


def haul_rows(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    _one_season(table, reading)
    if "gear" in table and len(gears := table["gear"].dropna().unique()) > 1:
        reading.changed(f"The gears {some(gears)} were pooled. 'where' can choose one.")
    if lost := table["tow"][table["stratum"].isna()].nunique():
        reading.changed(f"Left out {counted(lost, 'haul')} with no rectangle or stratum.")
    return table.dropna(subset="stratum")
