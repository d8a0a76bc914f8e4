"""Adding up the fleets of each year, and keeping totals out of the data."""

import numpy as np
import pandas as pd

from skatelib.tables import names, units
from skatelib.tables.reading import Reading
from skatelib.tables.schema import Schema
from skatelib.tables.selection import some
from skatelib.tables.vocabulary import SUMMARY, TOTAL
from skatelib.words import counted

_MOST_FLEETS = 200


def check_no_summaries(labels: pd.Series, header: str, reading: Reading) -> None:
    """Refuse the rows Mean or Total among single records."""
    found = labels.astype(str).str.fullmatch(SUMMARY, case=False)
    if 0 < found.sum() <= len(labels) / 2:
        problem = f"'{labels[found.idxmax()]}' seems to summarise other rows. Remove such rows."
        reading.doubt(found.idxmax(), header, problem)


def summed(frame: pd.DataFrame, parts: list[str], schema: Schema, reading: Reading) -> pd.DataFrame:
    """The table with the rows that share a key added up. They differ in the columns `parts`."""
    key = [name for name in schema.key if name in frame]
    amounts = [c.name for c in schema.columns if c.name in frame and c.name not in key]
    if not frame.duplicated(key).any():
        return frame
    frame = frame.assign(row=frame.index, amount=frame[amounts].sum(axis=1)).reset_index(drop=True)
    frame = _without_totals(frame, parts, key, reading)
    for part in (part for part in parts if frame[part].nunique() > 1):
        by_part = frame.groupby([*key, part])["amount"].sum().unstack(part)
        by_part = by_part.reindex(columns=frame[part].dropna().unique())
        _check_units(by_part, part, reading)
        _check_subtotals(by_part.fillna(0), frame, part, reading)
        reading.changed(f"Summed over {reading.headers.get(part, part)}: {some(by_part, 8)}.")
        if key == ["year"]:
            _check_absences(by_part, frame, part, reading)
    totals = frame.groupby(key, dropna=False)
    result = totals[amounts].sum(min_count=1).assign(row=totals["row"].first())
    return result.reset_index().set_index("row").rename_axis(None)


def _says_total(label: object) -> bool:
    name = "" if pd.isna(label) else names.plain(str(label))
    return not label or pd.isna(label) or bool(TOTAL.search(name) and "other" not in name)


def _without_totals(
    frame: pd.DataFrame, parts: list[str], key: list[str], reading: Reading
) -> pd.DataFrame:
    """The table without the rows that add up others. Their labels say "total", or are empty."""
    unnamed, groups = frame[parts].map(_says_total), [frame[name] for name in key]
    is_total = unnamed.sum(axis=1) > unnamed.sum(axis=1).groupby(groups).transform("min")
    own = frame["amount"][is_total]
    rest = frame["amount"].mask(is_total, 0).groupby(groups).transform("sum")[is_total]
    # A printed total is rounded apart from its parts.
    agrees = np.isclose(own, rest, rtol=0.01, atol=int((own % 1 == 0).all()))
    if not agrees.all():
        odd = own.index[~agrees][0]
        reading.doubt(
            frame["row"][odd],
            (unnamed.loc[odd] & ~unnamed.all()).idxmax(),
            f"is empty or says 'total', but {own[odd]:g} is not the sum of the others, "
            f"{rest[odd]:g}, and would be added to them. Name the row, or remove it.",
        )
    elif len(own):
        reading.changed(f"Left out {counted(len(own), 'total')} of the other rows or columns.")
        return frame[~is_total]
    return frame


def _check_units(by_part: pd.DataFrame, part: str, reading: Reading) -> None:
    """Refuse to add rows named "Trawl (t)" to rows named "Line (kg)". Headers are converted."""
    found = {units.parse(names.bracketed(str(label))) for label in by_part}
    named = sorted(unit.name for unit in found if unit and unit.measure in ("mass", "count"))
    if len(named) > 1 and part in reading.headers:
        problem = f"its names mix units ({some(named)}). Convert the rows to one unit."
        raise reading.column_error(part, problem)


def _check_subtotals(
    by_part: pd.DataFrame, frame: pd.DataFrame, part: str, reading: Reading
) -> None:
    """Refuse a fleet that is the sum of some of its neighbours, as EU is of Spain and France."""
    table, fleets = by_part.to_numpy(float), by_part.columns
    for own, name in enumerate(fleets[:_MOST_FLEETS]):
        # Fewer values could agree by chance.
        if len(set(table[:, own]) - {0}) < 3:
            continue
        before, after = np.arange(own)[::-1], np.arange(own + 1, len(fleets))
        for side in (np.r_[before, after], after):
            side = side[table[:, side].any(axis=0)]
            agrees = np.isclose(table[:, side].cumsum(axis=1), table[:, [own]], rtol=0.01).all(0)
            if agrees[1:].any():
                members = fleets[np.sort(side[: agrees[1:].argmax() + 2])]
                reading.doubt(
                    frame["row"][frame[part] == name].iloc[0],
                    part,
                    f"'{name}' is the sum of {some(members)}, which would count twice. Leave out "
                    "either it or them, with 'ignore' for columns or 'where' for rows.",
                )


def _check_absences(
    by_part: pd.DataFrame, frame: pd.DataFrame, part: str, reading: Reading
) -> None:
    """A fleet with no value counts as 0. Refuse that where most of the catch would vanish."""
    by_part = by_part.drop(columns=list(filter(_says_total, by_part)))
    before, has_value = by_part.shift(), by_part.notna()
    # A year that has only a total lacks nothing.
    is_absent = ~has_value & has_value.any(axis=1).to_numpy()[:, None]
    gone = before.where(is_absent & by_part.shift(2).notna())
    gone = gone.drop(columns=reading.source.meant, errors="ignore")
    for year in by_part.index[gone.sum(axis=1) > before.sum(axis=1) / 2]:
        reading.doubt(
            frame["row"][frame["year"] == year].iloc[0],
            part,
            f"{year:g} has nothing for {some(gone.loc[year].dropna().index, 5)}, which took most "
            "of the year before. Give an estimate, or 0 if there was none.",
        )
    if len(absent := by_part.columns[is_absent.any()]):
        reading.changed(f"Some years have nothing for {some(absent, 5)}: taken as 0.")
