"""The tables of a survival experiment, and the discards that it is applied to."""

from dataclasses import replace

import pandas as pd

from skatelib.discards.measures import weighed_or_counted
from skatelib.discards.schemas import AMOUNTS, DEPTH
from skatelib.tables import YEAR, Column, Reading, Rule, Schema
from skatelib.tables.common import DISCARDED
from skatelib.tables.reshape import leave_out_blank
from skatelib.tables.vocabulary import SEXES

_SEXES = {word: {"F": "female", "M": "male"}.get(str(sex)) for word, sex in SEXES.items()}
_SPECIES_NAMES = ("scientific_name", "common_name", "species_name", "species_code", "spec", "spp")
_TOW_NAMES = tuple(
    word + ending
    for word in ("tow", "haul", "set")
    for ending in ("", "_id", "_no", "_nr", "_num", "_number")
)


def _examined(fish: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    return leave_out_blank("time")(leave_out_blank("dead")(fish, reading), reading)


VITALITY = Schema(
    "fish",
    (
        Column(
            "dead",
            "flag",
            "1 if dead when examined, 0 if alive",
            blank=True,
            spellings={"dead": True, "mort": True, "alive": False, "live": False, "vivant": False},
        ),
        Column(
            "time",
            "number",
            "Time out of water",
            "h",
            blank=True,
            minimum=0,
            aliases=("hours", "air_time", "deck_time", "air_exposure", "exposure"),
        ),
        Column(
            "length",
            "number",
            "Length",
            "cm",
            required=False,
            blank=True,
            above=0,
            aliases=("total_length", "tl"),
            hints=("len", "size"),
        ),
        Column("species", "text", "Species", required=False, blank=True, aliases=_SPECIES_NAMES),
        Column(
            "tow",
            "text",
            "The tow or set; its fish are not taken as independent",
            required=False,
            blank=True,
            aliases=_TOW_NAMES,
        ),
        Column("sex", "text", "Sex", required=False, blank=True, spellings=_SEXES),
        replace(DEPTH, required=False, blank=True),
        Column(
            "catch_weight",
            "number",
            "The tow's whole catch",
            "kg",
            required=False,
            blank=True,
            minimum=0,
        ),
    ),
    max_rows=100_000,
    derive=_examined,
)
"""One row per fish examined on deck."""

HANDLING_TIMES = Schema(
    "handling times",
    (
        replace(VITALITY.by_name["time"], aliases=("hours", "handling_time", "deck_time")),
        Column(
            "discards",
            "number",
            "The tow's discards of your species; without it all tows count alike",
            "any one unit",
            required=False,
            minimum=0,
            aliases=DISCARDED.aliases,
            hints=DISCARDED.hints,
        ),
    ),
    derive=leave_out_blank("time"),
)
"""One row per commercial tow whose handling was timed."""

DISCARDS = Schema(
    "discards",
    (
        YEAR,
        Column(
            "estimate",
            "number",
            "Discards, alive or dead",
            "t, or fish if a column 'unit' or the header says so",
            measures=AMOUNTS,
            minimum=0,
            aliases=("discards", *DISCARDED.aliases),
        ),
        Column(
            "lower",
            "number",
            "Lower limit",
            "as estimate",
            measures=AMOUNTS,
            required=False,
            minimum=0,
            unit_of="estimate",
            hints=("low", "lo", "lwr", "lcl", "lci", "min"),
        ),
        Column(
            "upper",
            "number",
            "Upper limit",
            "as estimate",
            measures=AMOUNTS,
            required=False,
            minimum=0,
            unit_of="estimate",
            hints=("high", "hi", "upr", "ucl", "uci", "max"),
        ),
        Column(
            "level",
            "number",
            "Probability between the limits; 0.9 if not given",
            "fraction",
            required=False,
            above=0,
            maximum=0.9999,
        ),
    ),
    key=("year",),
    rules=(
        Rule("lower", lambda t: t["lower"] > t["estimate"], "is above the estimate. Correct it."),
        Rule("upper", lambda t: t["upper"] < t["estimate"], "is below the estimate. Correct it."),
    ),
    max_rows=1000,
    derive=lambda t, reading: weighed_or_counted(t, ("estimate", "lower", "upper"), "t", reading),
)
"""Annual discards, with or without limits."""
