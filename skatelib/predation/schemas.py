"""The tables that a predation analysis reads."""

from dataclasses import replace

import pandas as pd

from skatelib.tables import YEAR, Column, Schema, Wide, units
from skatelib.tables.common import COUNT_NAMES, FLEETS, LANDED
from skatelib.tables.reading import Reading
from skatelib.tables.reshape import leave_out_blank

_AGE = Column("age", "integer", "Age", "years", minimum=0, maximum=200)


def _single_fish(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Thousands or millions become fish. The effort that they are counted per stays the user's."""
    table = leave_out_blank("number")(table, reading)
    counted, _, effort = f" {reading.units.get('number', '')}".partition(" per ")
    if counted.strip() and (size := units.factor(counted.strip(), "fish")) != 1:
        reading.changed(f"Numbers in {counted.strip()} were multiplied by {size:,.0f}.")
        reading.units["number"] = f"numbers per {effort}" if effort else "numbers"
        return table.assign(number=size * table["number"])
    return table


SURVEY_AT_AGE = Schema(
    "survey numbers at age",
    (
        YEAR,
        _AGE,
        Column(
            "number",
            "number",
            "Fish per standard tow, or in all. In a surveyed year, an age with no row is zero",
            blank=True,
            minimum=0,
            aliases=(*COUNT_NAMES, "abundance"),
            measures=("count per effort",),
        ),
    ),
    key=("year", "age"),
    max_rows=20_000,
    wide=Wide("age", "number"),
    derive=_single_fish,
)

BIOLOGY_AT_AGE = Schema(
    "size and maturity at age",
    (
        Column(
            "first_year",
            "integer",
            "First year of the period that the row describes; leave out for one set of values",
            required=False,
            minimum=0,
            maximum=9999,
            hints=("year", "period"),
        ),
        _AGE,
        Column(
            "weight",
            "number",
            "Mean weight of a fish",
            "kg",
            above=0,
            aliases=("mean_weight", "wt"),
        ),
        Column(
            "weight_sd",
            "number",
            "SD of weight",
            "kg",
            required=False,
            minimum=0,
            aliases=("sd_weight",),
            hints=("sd", "stdev"),
        ),
        Column(
            "length",
            "number",
            "Mean length, for a catchability curve",
            "cm",
            False,
            above=0,
            aliases=("mean_length",),
        ),
        Column(
            "mature",
            "number",
            "Proportion mature",
            "fraction",
            minimum=0,
            maximum=1,
            aliases=("maturity", "proportion_mature"),
        ),
    ),
    key=("first_year", "age"),
    max_rows=20_000,
)

LANDINGS = Schema(
    "landings",
    (YEAR, replace(LANDED, aliases=(*LANDED.aliases, "catch", "total"))),
    key=("year",),
    max_rows=1_000,
    wide=Wide("fleet", "landings", "pue|index|survey|biomass|abundance|discard|ssb|rate|value"),
    sum_over=FLEETS,
    never_pooled=("species", "area"),
)

PREDATORS = Schema(
    "predator numbers",
    (
        YEAR,
        Column(
            "number",
            "number",
            "Predators that feed where the stock lives",
            "individuals",
            blank=True,
            above=0,
            aliases=(*COUNT_NAMES, "abundance", "predators", "seals", "total"),
        ),
    ),
    key=("year",),
    max_rows=1_000,
    derive=leave_out_blank("number"),
)

STAGE_KILL = Schema(
    "fish killed by fishing",
    (
        YEAR,
        Column(
            "juvenile",
            "number",
            "Number of juveniles landed or discarded dead",
            "fish",
            minimum=0,
            aliases=("juveniles",),
        ),
        Column(
            "adult",
            "number",
            "Number of adults landed or discarded dead",
            "fish",
            minimum=0,
            aliases=("adults",),
        ),
    ),
    key=("year",),
    consecutive="year",
    max_rows=1_000,
    sum_over=FLEETS,
)
