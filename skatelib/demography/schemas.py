"""The tables that the demographic methods read."""

from dataclasses import replace

import pandas as pd

from skatelib.tables import YEAR, Column, Schema
from skatelib.tables.common import INDEX_NAMES
from skatelib.tables.names import stem
from skatelib.tables.reading import Reading

_BIRTH_YEARS = ("brood_year", "year_class", "yearclass", "cohort", "birth_year")
_YEAR_OR_BROOD = replace(YEAR, aliases=(*YEAR.aliases, *_BIRTH_YEARS))

_ABUNDANCE = Column(
    "abundance",
    "number",
    "Stock size at the time, in any one unit",
    required=False,
    above=0,
    hints=("biomass", "population", "size", "index", "n"),
)
_SURVEY = Column(
    "survey",
    "text",
    "Name of the survey; each is fitted alone",
    required=False,
    aliases=("season", "series"),
)
_RECRUITS = Column(
    "recruits",
    "number",
    "Index of recruits, in numbers",
    blank=True,
    minimum=0,
    aliases=("recruit", "recruitment"),
    measures=("count per effort",),
)
_SPAWNERS = replace(
    _RECRUITS,
    name="spawners",
    meaning="Index of mature fish that year, in the recruits' unit",
    aliases=("spawner", "adults"),
    unit_of="recruits",
)
_PARENTS = replace(
    _RECRUITS,
    name="parent_spawners",
    meaning="Index of the mature fish that produced these recruits, in the recruits' unit",
    aliases=(),
    unit_of="recruits",
)


def _by_brood(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Recruits that are listed by their year of birth already stand beside their parents."""
    header = reading.headers.get("year", "year")
    if not any(word in stem(header) for word in ("brood", "class", "cohort", "birth")):
        return table
    reading.changed(
        f"The rows are by '{header}', so the spawners are taken to be the parents of the recruits "
        "beside them, and are not lagged again."
    )
    return table.rename(columns={"spawners": "parent_spawners"})


def _error_of(name: str, unit: str, *aliases: str) -> Column:
    meaning = f"Standard error of {name}"
    error = Column(f"{name}_se", "number", meaning, unit, required=False, blank=True, minimum=0)
    return replace(error, maximum=2, aliases=aliases, hints=("se", "sd", "error"))


OBSERVED_RATES = Schema(
    "observed rates",
    (
        Column(
            "r_observed",
            "number",
            "Rate of increase: the slope of log abundance",
            "per year",
            minimum=-2,
            maximum=2,
        ),
        Column(
            "fishing_mortality",
            "number",
            "F at the time",
            "per year",
            minimum=0,
            maximum=5,
            aliases=("f",),
        ),
        _ABUNDANCE,
        _error_of("r_observed", "per year", "r_se"),
        _error_of("fishing_mortality", "per year", "f_se"),
    ),
    max_rows=200,
)
OBSERVED_SURVIVAL = Schema(
    "observed survival",
    (
        Column(
            "first_year_survival",
            "number",
            "Share of newborns or eggs that would reach age 1 without fishing",
            "fraction",
            above=0,
            maximum=1,
        ),
        _ABUNDANCE,
        _error_of("first_year_survival", "fraction", "survival_se", "se"),
    ),
    max_rows=200,
)
ABUNDANCE_INDEX = Schema(
    "abundance index",
    (
        YEAR,
        Column(
            "value",
            "number",
            "Index of numbers",
            blank=True,
            minimum=0,
            aliases=("index", *INDEX_NAMES),
        ),
    ),
    key=("year",),
    max_rows=1000,
)
SPAWNERS_AND_RECRUITS = Schema(
    "spawners and recruits as surveyed",
    (_YEAR_OR_BROOD, _SPAWNERS, _RECRUITS, _SURVEY),
    key=("survey", "year"),
    max_rows=1000,
    derive=_by_brood,
)
PAIRED_RECRUITS = Schema(
    "spawners and recruits already lagged",
    (_YEAR_OR_BROOD, _PARENTS, _RECRUITS, _SURVEY),
    key=("survey", "year"),
    max_rows=1000,
)
