"""The tables of a stratified survey. A run's parameters adapt them: see `_adapted`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from skatelib.survey import _rows as rows
from skatelib.survey.datras import catch_per_hour
from skatelib.tables import YEAR, Column, Rule, Schema, Wide
from skatelib.tables.common import COUNT_NAMES
from skatelib.tables.exchange import exchange_records

EFFORTS = ("duration", "distance", "swept_area")


def _label(name: str, meaning: str, *aliases: str) -> Column:
    return Column(name, "text", meaning, required=False, blank=True, aliases=aliases)


def _effort(name: str, meaning: str, measure: str, *aliases: str) -> Column:
    unit = f"any unit of {measure}"
    return Column(name, "number", meaning, unit, False, True, aliases=aliases, measures=(measure,))


_DURATION_NAMES = ("tow_duration", "haul_duration", "haul_dur", "towing_time", "tow_time_min")
_TOW_NAMES = [
    word + ending
    for word in ("tow", "set", "haul", "event")
    for ending in ("", "_id", "_no", "_number")
]
_TOW = Column("tow", "text", "The tow, as named in the table of tows", aliases=(*_TOW_NAMES,))
_ANY_YEAR = replace(YEAR, required=False, meaning="Needed unless no two tows share a name")
_STRATUM = Column("stratum", "text", "Name or number of the stratum", aliases=("strat", "strata"))
_SPECIES = _label(
    "species",
    "The parameter 'species' chooses among several",
    *("spec", "spp", "svspp", "species_code", "species_name", "scientific_name", "common_name"),
)
_SEASONS = (
    _label("season", "Only one in each year: choose with 'where'"),
    _label("quarter", "As season"),
    _label("survey", "As season", "survey_name"),
)
_CATCH_NAMES = {
    "fish": (*COUNT_NAMES, "abundance", "total_number", "totno", "catch_number"),
    "kg": ("weight", "wt", "kg", "biomass", "total_weight", "totwgt", "catch_weight"),
}
_CATCH = Column("catch", "number", "Catch, 0 if none", "fish or kg", blank=True, minimum=0)
_LENGTH = Column(
    "length",
    "number",
    "Length",
    "cm",
    blank=True,
    above=0,
    aliases=("len", "tl", "flen", "total_length", "fork_length", "length_class"),
)


def _read_datras(files: Path | Sequence[Path], species: Sequence[str] = ()) -> pd.DataFrame:
    paths = [files] if isinstance(files, Path) else files
    return catch_per_hour(*exchange_records(*paths), species)


def _adapted(schema: Schema, values: Mapping[str, Any]) -> Schema:
    """The schema for a run's `species`, `catch_unit`, `standardise` and `catches`."""
    given = values.get("species")
    species = [str(name) for name in (given if isinstance(given, list) else [given]) if name]
    if schema.parser:
        return replace(schema, parser=partial(_read_datras, species=species))
    columns = {column.name: column for column in schema.columns}
    if "catch" in columns and (unit := values.get("catch_unit")):
        columns["catch"] = replace(_CATCH, aliases=("cpue", *_CATCH_NAMES[unit]))
    if "duration" in columns:
        if values.get("catches") is not None:
            del columns["catch"]
            columns["tow"] = replace(columns["tow"], required=True)
        # Effort is read only if it is used, or so that a check can say that it should be.
        effort = values.get("standardise", "none")
        wanted = {"swept_area": ("swept_area", "distance", "width"), None: EFFORTS}
        for name in {*EFFORTS, "width"} - set(wanted.get(effort, [effort])):
            del columns[name]
        if effort in ("duration", "distance"):
            columns[effort] = replace(columns[effort], required=True)
    return replace(
        schema,
        columns=tuple(columns.values()),
        derive=partial(
            rows.tow_rows if "stratum" in columns else rows.caught_rows, species=species
        ),
        # A second column of species, such as its name beside its code, is then no mixture.
        never_pooled=() if species else schema.never_pooled,
    )


def _repeated_tows(tows: pd.DataFrame) -> pd.Series:
    return tows.duplicated(["year", "tow"]) if "tow" in tows else pd.Series(False, tows.index)


_ANY_CATCH = replace(_CATCH, aliases=("cpue", *_CATCH_NAMES["fish"], *_CATCH_NAMES["kg"]))

TOWS = Schema(
    "survey tows",
    (
        YEAR,
        replace(
            _TOW,
            meaning="Name or number of the tow, unique in its year; to match catches or lengths",
            required=False,
        ),
        replace(
            _STRATUM,
            meaning="Name or number of the stratum; needed if there are several",
            required=False,
            blank=True,
        ),
        _label("station", "Place fished; tows that share a year, stratum and station are repeats"),
        replace(_ANY_CATCH, meaning="Catch, 0 if none; not needed with a table of catches"),
        _effort("duration", "Time towed", "time", *_DURATION_NAMES),
        _effort("distance", "Distance towed", "length", "dist", "tow_distance", "distance_towed"),
        _effort("swept_area", "Area swept; or give distance and width", "area", "area_swept"),
        _effort("width", "Width of the net's path", "length", "net_width", "wing_spread"),
        _SPECIES,
        *_SEASONS,
    ),
    rules=(
        Rule(
            "tow",
            _repeated_tows,
            "This year already has a tow of this name. Remove the row if it is a copy. Otherwise "
            "name each tow by several columns, as in columns: {tow: [cruise, set]}",
        ),
    ),
    derive=rows.tow_rows,
    adapt=_adapted,
)
"""One row per tow, zero catches included."""

CATCHES = Schema(
    "catches",
    (
        _ANY_YEAR,
        _TOW,
        _SPECIES,
        replace(_ANY_CATCH, meaning="Catch; blank if not recorded"),
        *_SEASONS,
    ),
    derive=rows.caught_rows,
    adapt=_adapted,
)
"""One row for each tow and species caught. Rows for the same tow add up."""

STRATA = Schema(
    "strata",
    (
        replace(_STRATUM, aliases=(*_STRATUM.aliases, "rectangle", "stat_rec")),
        Column(
            "area",
            "number",
            "Area of the stratum; totals need its unit",
            "any unit of area",
            above=0,
            aliases=("stratum_area", "surface", "trawlable_units"),
        ),
    ),
    key=("stratum",),
    max_rows=10_000,
    derive=rows.known_rows,
)
"""One row per stratum of the area that the index is to describe."""

LENGTHS = Schema(
    "lengths",
    (
        replace(_ANY_YEAR, blank=True),
        _TOW,
        _SPECIES,
        *_SEASONS,
        _LENGTH,
        Column(
            "number",
            "number",
            "Fish of this length; 1 if the column is absent",
            required=False,
            blank=True,
            minimum=0,
            aliases=(*COUNT_NAMES, "numlen", "clen", "number_at_length"),
            hints=("freq", "numb", "raised"),
            changes_result=True,
        ),
    ),
    wide=Wide("length", "number"),
    derive=rows.caught_rows,
    adapt=_adapted,
)
"""Numbers at length in each tow. Rows for the same tow and length add up."""

DATRAS = Schema(
    "DATRAS hauls and lengths",
    (
        YEAR,
        replace(_TOW, meaning="The haul's year, quarter, country, ship, gear, station and number"),
        replace(_STRATUM, meaning="The statistical rectangle", blank=True),
        _label("depth_stratum", "To stratify by it, give columns: {stratum: depth_stratum}"),
        *_SEASONS[1:],
        *(_label(name, "For 'where'") for name in ("country", "ship", "gear")),
        replace(_LENGTH, meaning="Middle of the length class"),
        Column("number", "number", "Fish per hour", minimum=0),
        Column("counted", "number", "Fish measured", minimum=0),
    ),
    derive=rows.haul_rows,
    parser=_read_datras,
    adapt=_adapted,
)
"""An ICES exchange file, read as one species' catch per hour by haul and length."""
