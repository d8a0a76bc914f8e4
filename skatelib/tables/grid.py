"""From a file's bytes to grids of raw cells."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from skatelib.errors import InputError
from skatelib.tables.files import decode
from skatelib.tables.marks import Marks

MAX_COLUMNS = 2_000
SPACES = " "
_DELIMITERS = [",", ";", "\t", "|", SPACES]
_SAMPLE = 10_000

Row = tuple[int, list[object]]


@dataclass(frozen=True)
class Grid:
    """The rows of a worksheet or a text file."""

    label: str
    rows: Callable[[], Iterable[Row]]
    delimiter: str | None = None
    sheet: str = ""
    marks: Callable[[], Marks] = Marks


def text_grids(path: Path, content: bytes) -> list[Grid]:
    """A text file as a workbook of one sheet."""
    import clevercsv

    # DOS programs end a file with Ctrl-Z.
    text = decode(path, content).rstrip("\x1a")
    dialect = clevercsv.Sniffer().sniff(text[:_SAMPLE], _DELIMITERS)
    delimiter = (dialect and dialect.delimiter) or ","
    # The spaces in the header of a single column separate no values.
    if delimiter == SPACES and not re.search(r"(?m)^ *[\d.,]+ +\S|\S +[\d.,]+\r?$", text):
        delimiter = ","
    return [Grid(str(path), partial(_split, path, text, delimiter), delimiter)]


def _split(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == SPACES:
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cells[MAX_COLUMNS:]):
                raise InputError(
                    f"{path}, row {line}: more than {MAX_COLUMNS:,} columns. "
                    "Remove those not needed."
                )
            # An unclosed quote swallows the rows after it.
            if any(_holds_a_row(cell, delimiter, len(cells)) for cell in cells if "\n" in cell):
                raise csv.Error("a quoted cell runs over the following rows")
            yield line, list(cells[:MAX_COLUMNS])
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, row {line}: {error}. Close or remove the quote.") from None


def _holds_a_row(cell: str, delimiter: str, width: int) -> bool:
    """Whether a later line of the cell has as many parts as a row; notes may span lines too."""
    lines = cell.splitlines()[1:]
    return any(line.count(delimiter) >= max(width - 1, 1) for line in lines)
