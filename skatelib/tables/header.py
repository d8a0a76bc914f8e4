"""Finding the sheet and the row that hold a table's header."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from skatelib.errors import InputError, suggest
from skatelib.tables import cells, layout, units
from skatelib.tables.grid import Grid, Row
from skatelib.tables.schema import Schema
from skatelib.tables.source import Source

_TITLE_ROWS = 50


@dataclass(frozen=True)
class Header:
    """A row that may be the header. `score` says how well it fits; more is better."""

    grid: Grid
    row: int
    names: list[str]
    fit: layout.Fit
    above_data: bool

    @property
    def score(self) -> tuple[bool, bool, int, int]:
        # Two catches near 2,000 t can make a row of data look like a row of years.
        found = 0 if self.fit.years_across and self.fit.found < 3 else self.fit.found
        return self.fit.grade > 0, self.above_data, self.fit.grade, found


def find_header(grids: Sequence[Grid], schemas: Sequence[Schema], source: Source) -> Header:
    """The row that names the columns, on the sheet that fits."""
    best = []
    for grid in _chosen(grids, source):
        top = islice(grid.rows(), 2 * _TITLE_ROWS)
        rows = [(number, row) for number, row in top if not all(map(cells.is_blank, row))]
        candidates = [
            _candidate(grid, rows[position:], schemas, source)
            for position, (number, _) in enumerate(rows)
            if number <= _TITLE_ROWS or position == 0
        ]
        if candidates:
            best.append(max(candidates, key=lambda header: header.score))
    if not best:
        raise InputError(f"{grids[0].label}: is empty. Add a header row and the data.")
    header = max(best, key=lambda header: header.score)
    rivals = [h.grid for h in best if h.score[:3] == header.score[:3]]
    if header.fit.grade and len(rivals) > 1:
        raise InputError(
            f"{rivals[0].label} and sheet '{rivals[1].sheet}' both have the columns. "
            f"Name the one that you mean: {source.mapping(sheet=rivals[0].sheet)}"
        )
    return header


def _chosen(grids: Sequence[Grid], source: Source) -> Sequence[Grid]:
    if source.sheet is None:
        return grids
    sheets = {grid.sheet.strip().casefold(): grid for grid in grids if grid.sheet}
    if not sheets:
        raise InputError(f"{source.file}: is a text file, which has no sheets. Remove 'sheet'.")
    if found := sheets.get(source.sheet.strip().casefold()):
        return [found]
    known = [grid.sheet for grid in grids]
    raise InputError(f"{source.file}: no sheet '{source.sheet}'. {suggest(source.sheet, known)}")


def _candidate(grid: Grid, rows: list[Row], schemas: Sequence[Schema], source: Source) -> Header:
    (number, row), below = rows[0], [row for _, row in rows[1:]]
    headers = [cells.as_text(cell) for cell in row]
    fit = layout.best_fit(headers, schemas, source)
    # A title, or a sheet of notes, may use our names too, but has no numbers under them.
    above_data = any(cells.is_number(cell) for row in below[:2] for cell in row)
    return Header(grid, number, headers, fit, fit.found > 0 and above_data)


def is_row_of_units(row: Sequence[object]) -> bool:
    """Whether a row holds only the units of the headers above it."""
    texts = [cells.as_text(cell) for cell in row if not cells.is_missing(cell) and cell != "-"]
    return not any(map(cells.is_number, texts)) and all(map(units.parse, texts))
