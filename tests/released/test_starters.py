"""The parameter files and tables of format version 1's starters still open."""

import pytest

from skatelib.runner.chapters import book_chapters
from skatelib.runner.prepare import prepare
from skatelib.runner.settings import gather


@pytest.mark.parametrize("chapter", book_chapters(), ids=lambda chapter: chapter.name)
def test_a_stored_starter_opens_with_all_its_tables(chapter, shared):
    folder = shared / "released" / "starters" / chapter.name
    given = gather(chapter.parameters, [], folder / "params.yml")
    prepared = prepare(chapter, given)
    assert set(prepared.tables) == {name for name in given if chapter.parameters[name].schemas}
    assert all(len(table) for table in prepared.tables.values())
