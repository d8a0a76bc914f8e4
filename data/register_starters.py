"""Add the present starters, and any in the folders given, to `starters.json`.

Run it after changing a starter. Nothing is removed: users keep the starters of earlier releases.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from skatelib.assess.running import EXAMPLE
from skatelib.assess.settings import book_chapter
from skatelib.assess.starter import write_stock
from skatelib.assess.stock import load
from skatelib.book.examples import REGISTER, ending, sketch
from skatelib.life_history import AGED_FISH
from skatelib.runner.chapters import Chapter, book_chapters
from skatelib.runner.settings import read_mapping
from skatelib.runner.starter import write_starter
from skatelib.tables import read_table


def add_table(register: dict[str, Any], table: pd.DataFrame, written: list[str]) -> None:
    """Enter a table, by the columns that its file has."""
    columns = [column for column in written if column in table]
    for key, known in {"tables": sketch(table, columns), "endings": ending(table, columns)}.items():
        if known not in register.setdefault(key, []):
            register[key].append(known)


def add(register: dict[str, Any], chapter: Chapter, folder: Path) -> None:
    """Enter the settings and tables of the starter in `folder`."""
    settings = register["settings"].setdefault(chapter.name, {})
    for name, value in read_mapping(folder / "params.yml").items():
        parameter = chapter.parameters[name]
        entry = settings.setdefault(name, {"examples": []})
        entry["default"] = None if parameter.role == "stock" else parameter.default
        if value not in entry["examples"]:
            entry["examples"].append(value)
        if parameter.schemas:
            table = read_table(folder / value, *parameter.schemas)
            header = (folder / value).read_text(encoding="utf-8").partition("\n")[0].split(",")
            add_table(register, table, header)


def add_stock(register: dict[str, Any], folder: Path) -> None:
    """Enter the made-up stock in `folder`: its settings, and its tables as chapters read them."""
    stock = load(folder)
    settings = register["settings"].setdefault(EXAMPLE, {})
    # Many real stocks breed once a year.
    for name in stock.settings.keys() - {"breeding_interval"}:
        examples = settings.setdefault(name, {"examples": []})["examples"]
        examples += [stock.settings[name]] * (stock.settings[name] not in examples)
    register["settings"][EXAMPLE] = dict(sorted(settings.items()))
    females = read_table(stock.sources["specimens"], AGED_FISH)
    # With its column of tows emptied, the sheet of lengths is read as a market's.
    schemas = book_chapter("mean_length").parameters["mean_lengths"].schemas
    market = read_table(stock.sources["lengths"] | {"ignore": ["tow"]}, *schemas)
    for table in (*stock.tables.values(), females, market):
        add_table(register, table, [ours for _, ours, _ in table.attrs["columns"]])


if __name__ == "__main__":
    register = json.loads(REGISTER.read_text(encoding="utf-8"))
    for chapter in book_chapters():
        for earlier in sys.argv[1:]:
            add(register, chapter, Path(earlier) / chapter.name)
        with tempfile.TemporaryDirectory() as scratch:
            write_starter(chapter, Path(scratch))
            add(register, chapter, Path(scratch))
    with tempfile.TemporaryDirectory() as scratch:
        write_stock(Path(scratch))
        add_stock(register, Path(scratch))
    REGISTER.write_text(json.dumps(register, indent=1) + "\n", encoding="utf-8")
