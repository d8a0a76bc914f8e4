"""The tables of fish and of stomachs. A blank costs a fish only the analyses that need it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from skatelib.life_history.codes import read_maturity, read_sexes, sex_of
from skatelib.life_history.stomachs import is_food, is_named
from skatelib.tables import Column, Rule, Schema
from skatelib.tables.names import stem
from skatelib.tables.reading import Reading
from skatelib.tables.reshape import leave_out_blank
from skatelib.words import counted, listed

POOLED = "all"
Settings = Mapping[str, Any]
_COUNTS = {"n", "count", "counts", "freq", "frequency", "n_fish", "number_of_fish"}
_COUNTS |= {"total", "n_total", "examined", "n_examined"}
_MOST_FISH = 200_000
_FEWEST_AVERAGED = 8
_CODED_BY = {"sex_codes": "sex", "mature_from": "mature", "maturity_codes": "mature"}


def _optional(name: str, kind: Any, meaning: str, **details: Any) -> Column:
    return Column(name, kind, meaning, required=False, blank=True, **details)


def _steps(tidy: Callable[[pd.DataFrame, Reading, Settings], pd.DataFrame]) -> dict[str, Any]:
    """A schema's `derive` and `adapt`: read the codes as the settings say, then `tidy`."""

    def derive(table: pd.DataFrame, reading: Reading, settings: Settings) -> pd.DataFrame:
        for setting, column in _CODED_BY.items():
            if settings.get(setting) is not None and column not in table:
                mapping = reading.source.mapping(columns={column: "YOUR_COLUMN"})
                problem = f"is missing, but '{setting}' is set. Remove that, or give: {mapping}"
                raise reading.column_error(column, problem)
        if "sex" in table:
            table = table.assign(sex=read_sexes(table["sex"], reading, settings.get("sex_codes")))
        return tidy(table, reading, settings)

    return {
        "derive": partial(derive, settings={}),
        "adapt": lambda schema, values: replace(schema, derive=partial(derive, settings=values)),
    }


def _note_blanks(fish: pd.DataFrame, reading: Reading, names: Mapping[str, str]) -> None:
    blanks = fish.filter(list(names)).isna().sum()
    if lacking := [
        f"{n:,} {'has' if n == 1 else 'have'} no {names[c]}" for c, n in blanks.items() if n
    ]:
        reading.notes.append(
            f"Of {len(fish):,} fish, {listed(lacking)}. Each is left out of only the analyses "
            "that need what it lacks."
        )


def _need_lengths(table: pd.DataFrame, reading: Reading) -> None:
    if table["length"].isna().all():
        raise reading.column_error("length", "is empty. Give the lengths of the fish.")


def _check_single_fish(fish: pd.DataFrame, reading: Reading) -> None:
    """Refuse rows that stand for several fish or their mean, and an age that is like a code."""
    if counts := [header for header in reading.unused if stem(header) in _COUNTS]:
        raise reading.column_error(
            counts[0],
            "looks like a number of fish, but each row is read as one. Give each fish a row, or "
            "count them in the columns 'immature' and 'mature'. If it is something else, give: "
            f"{reading.source.mapping(ignore=counts)}",
        )
    _check_no_mean_row(fish, reading)
    ages = fish["age"] if "age" in fish else pd.Series(dtype=float)
    if (ages == 99).any() and not ages.between(70, 99, inclusive="left").any():
        problem = "99 looks like a code for an unknown age. Leave the cell empty."
        raise reading.error((ages == 99).idxmax(), "age", problem, (ages == 99).sum())


def _check_no_mean_row(fish: pd.DataFrame, reading: Reading) -> None:
    """Refuse a last row that is the mean of those above it, though no label says so."""
    sizes = fish.filter(["length", "age", "weight", "other_length"])
    # A standard deviation or a count may follow the mean.
    for end in range(max(len(fish) - 3, _FEWEST_AVERAGED), len(fish)):
        own = sizes.iloc[end].dropna()
        above, decimals = sizes.iloc[:end][own.index], own.map(_decimals)
        is_mean = (own - above.mean()).abs() <= 0.51 * 10.0 ** -decimals.clip(upper=6)
        # A fish can be of about the mean size, but is measured no more finely than the others.
        if is_mean.all() and (decimals > above.map(_decimals).max()).any():
            problem = f"{own.iloc[0]:g} is the mean of the rows above it. Remove such rows."
            reading.doubt(fish.index[end], own.index[0], problem)


def _decimals(number: float) -> int:
    return len(f"{number:.8f}".rstrip("0").partition(".")[2])


def _from_counts(table: pd.DataFrame, reading: Reading, is_coded: bool) -> pd.DataFrame:
    """A row for each fish, from rows that count the immature and the mature."""
    if "mature" not in table or is_coded:
        remedy = "Count the others in 'mature', and set neither 'mature_from' nor 'maturity_codes'."
        raise reading.column_error("immature", f"counts fish. {remedy}")
    counts = table[["immature", "mature"]].apply(pd.to_numeric, errors="coerce")
    for name, count in counts.items():
        if (wrong := ~((count >= 0) & (count % 1 == 0))).any():
            problem = "must be a whole number of fish, with 0 for none."
            raise reading.error(wrong.idxmax(), str(name), problem, wrong.sum())
    if (total := counts.to_numpy().sum()) > _MOST_FISH:
        raise reading.column_error("mature", f"counts over {_MOST_FISH:,} fish, the limit.")
    reading.changed(f"'immature' and 'mature' were read as counts, of {total:,.0f} fish in all.")
    rows = table.drop(columns="immature")
    return pd.concat(
        rows.loc[rows.index.repeat(count.astype(int))].assign(mature=name == "mature")
        for name, count in counts.items()
    ).sort_index(kind="stable")


def _specimens(fish: pd.DataFrame, reading: Reading, settings: Settings) -> pd.DataFrame:
    _need_lengths(fish, reading)
    coding = settings.get("mature_from"), settings.get("maturity_codes")
    if "immature" in fish:
        return _from_counts(fish, reading, any(code is not None for code in coding))
    _check_single_fish(fish, reading)
    if "mature" in fish:
        fish = fish.assign(mature=read_maturity(fish["mature"], reading, *coding))
    names = {name: name for name in ("length", "age", "sex", "weight")}
    _note_blanks(fish, reading, names | {"mature": "state of maturity"})
    return fish


def _aged_females(fish: pd.DataFrame, reading: Reading, _: Settings) -> pd.DataFrame:
    _check_single_fish(fish, reading)
    fish = leave_out_blank("age", "length")(fish, reading)
    labels = list(fish["sex"].dropna().unique()) if "sex" in fish else []
    females = [label for label in labels if sex_of(label) == "F"]
    if not labels or (len(labels) == 1 and not sex_of(labels[0])):
        reading.notes.append("All the fish were taken to be female.")
        return fish
    if not females:
        raise reading.column_error(
            "sex",
            f"has {listed(labels)}, and only females are wanted. Say which they are, as in "
            "sex_codes: {female: 2}",
        )
    if others := (fish["sex"] != females[0]).sum():
        reading.changed(f"Left out {others:,} aged fish not known to be female.")
    return fish[fish["sex"] == females[0]]


def _stomachs(rows: pd.DataFrame, reading: Reading, _: Settings) -> pd.DataFrame:
    _need_lengths(rows, reading)
    # A note under the table would otherwise count as an empty stomach.
    is_bare = rows.drop(columns="stomach").isna().all(axis=1)
    if is_bare.any():
        reading.changed(
            f"Left out {counted(is_bare.sum(), 'row')} with nothing but a stomach's label. For an "
            "empty stomach of unknown length, write 'empty' as the prey."
        )
    rows = rows[~is_bare].copy()
    # People write the fish's details on its first row only, and a prey's group once.
    for owner, name in (
        ("stomach", "length"),
        ("stomach", "sex"),
        ("stomach", "haul"),
        ("prey", "group"),
    ):
        if name in rows:
            rows[name] = rows[name].where(
                rows[name].notna(), rows.groupby(owner)[name].transform("first")
            )
    _note_blanks(rows.drop_duplicates("stomach"), reading, {"length": "length", "sex": "sex"})
    if "haul" in rows and rows["haul"].isna().all():
        rows = rows.drop(columns="haul")
    elif "haul" in rows and len(lone := rows["stomach"][rows["haul"].isna()]):
        rows.loc[lone.index, "haul"] = "stomach " + lone
        reading.notes.append(
            f"With no haul, {counted(lone.nunique(), 'stomach')} counted as one haul each."
        )
    is_grouped = "group" in rows and rows["group"].notna().any()
    if is_grouped and len(lone := rows["prey"][is_named(rows) & rows["group"].isna()]):
        rows.loc[lone.index, "group"] = lone
        reading.notes.append(f"With no group, {lone.nunique():,} prey kept their own names.")
    return _zeros(rows, reading)


def _zeros(rows: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Say what the zeros were read as. Where every stomach lists every prey, they are absences."""
    amounts, named = rows.reindex(columns=["count", "weight"]), rows[is_named(rows)]
    traces = is_food(rows) & (amounts["weight"] == 0) & ~(amounts["count"] > 0)
    listings = named.groupby("stomach")["prey"].nunique()
    is_grid = (
        len(listings) > 1 and (listings == named["prey"].nunique()).all() and listings.min() > 1
    )
    absent = len(named) - is_food(rows).sum() + (traces.sum() if is_grid else 0)
    if is_grid:
        rows["prey"] = rows["prey"].mask(traces)
    elif traces.any():
        reading.notes.append(
            f"In {counted(traces.sum(), 'row')} a weight of 0 was read as a trace: the prey was "
            "there. A stomach with only traces has no shares by weight."
        )
    if absent:
        reading.notes.append(f"In {counted(absent, 'row')} a zero was read as the prey's absence.")
    return rows


def _one_per(owner: str, column: str, remedy: str) -> Rule:
    def broken(table: pd.DataFrame) -> pd.Series:
        codes = pd.Series(pd.factorize(table[column])[0], table.index)
        return table[owner].notna() & (codes != codes.groupby(table[owner]).transform("first"))

    return Rule(column, broken, f"differs from an earlier row of the same {owner}. {remedy}")


_LENGTH = Column(
    "length",
    "number",
    "Body length, in any one unit",
    blank=True,
    above=0,
    aliases=(
        "total_length",
        "fork_length",
        "tl",
        "fl",
        "len",
        "longueur_totale",
        "predator_length",
    ),
    measures=("length",),
)
_AGE = _optional(
    "age", "number", "Age", unit="years", minimum=0, maximum=500, aliases=("final_age",)
)
_SEX = _optional(
    "sex", "text", "Sex, such as F, M and U; or see sex_codes", aliases=("sex_code", "gender")
)
_SEX_RULES = (
    Rule(
        "sex",
        lambda table: table["sex"].astype(str).str.casefold() == POOLED,
        "'all' names the sexes pooled. Leave the cell empty if the sex is unknown.",
    ),
    Rule(
        "sex",
        lambda table: pd.Series(pd.factorize(table["sex"])[0] >= 6, table.index),
        "is a seventh label for sex. Use one label for each sex, or set 'sex_codes'.",
    ),
)

SPECIMENS = Schema(
    "specimens",
    (
        _LENGTH,
        _AGE,
        _SEX,
        _optional(
            "mature",
            "text",
            "1 or 0, mature or immature; or a stage, with mature_from or maturity_codes",
            aliases=(
                "maturity",
                "maturite",
                "mat",
                "maturity_stage",
                "maturity_code",
                "mat_stage",
                "mat_status",
                "maturity_status",
                "stage",
                "stade",
                "n_mature",
            ),
        ),
        _optional(
            "immature",
            "integer",
            "For a table of counts by length: the immature fish. 'mature' then counts the rest",
            minimum=0,
            aliases=("n_immature",),
        ),
        _optional(
            "weight",
            "number",
            "Body weight, in any one unit",
            above=0,
            aliases=("wt", "mass", "total_weight", "body_weight", "round_weight"),
            measures=("mass",),
        ),
        _optional(
            "other_length",
            "number",
            "A second measure of size, such as disc width or fork length",
            above=0,
            aliases=("disc_width", "disk_width", "dw"),
            measures=("length",),
        ),
    ),
    rules=_SEX_RULES,
    max_rows=_MOST_FISH,
    **_steps(_specimens),
)

AGED_FISH = Schema(
    "aged fish",
    (replace(_AGE, required=True), _LENGTH, replace(_SEX, meaning="Sex; only females are kept")),
    max_rows=_MOST_FISH,
    **_steps(_aged_females),
)

STOMACHS = Schema(
    "stomach contents",
    (
        Column(
            "stomach",
            "text",
            "Label of the fish, unique in the whole table",
            aliases=("id", "stomach_id", "fish_id", "predator_id", "estomac"),
        ),
        _LENGTH,
        Column(
            "prey",
            "text",
            "Name of the prey; blank or 'empty' for no food",
            blank=True,
            aliases=("prey_name", "prey_item", "prey_species", "proie"),
        ),
        _optional(
            "count",
            "number",
            "Number of this prey; blank if not counted",
            minimum=0,
            aliases=("number", "n", "prey_count", "prey_number"),
            hints=("cnt", "num"),
        ),
        _optional(
            "weight",
            "number",
            "Weight of this prey; 0 for a trace, blank if not weighed",
            minimum=0,
            aliases=("prey_weight", "prey_wt", "prey_mass"),
            hints=("wt", "twt", "mass"),
            measures=("mass",),
        ),
        _optional(
            "group", "text", "The prey's broader group, such as fish", aliases=("prey_group",)
        ),
        _SEX,
        _optional("haul", "text", "Label of the tow or set", aliases=("tow", "set")),
    ),
    rules=(
        *(
            _one_per("stomach", column, "Correct it, or give each fish a label of its own.")
            for column in ("length", "sex", "haul")
        ),
        _one_per("prey", "group", "Put each prey in one group."),
        Rule(
            "prey",
            lambda table: ~is_named(table) & (table.filter(["count", "weight"]) > 0).any(axis=1),
            "marks an empty stomach, but the row has a count or weight. Name the prey.",
        ),
        *_SEX_RULES,
    ),
    max_rows=500_000,
    **_steps(_stomachs),
)
