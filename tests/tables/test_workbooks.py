"""Workbooks of each format, their faulty cells, and files too large to read."""

import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from skatelib.mortality import CATCH_RATES
from skatelib.production import CATCH
from skatelib.tables import InputError

RATES = [CATCH_RATES]
XLS = (Path(__file__).parent / "catch_rates.xls").read_bytes()


def xlsx(recruits=None, **others):
    book = openpyxl.Workbook()
    for row in (["year", "recruits", "older"], [2001, 1.5, 2], [2002, recruits, 3]):
        book.active.append(row)
    for place, value in others.items():
        book.active[place] = value
    book.save(content := io.BytesIO())
    return content.getvalue()


def ods(recruits="<table:table-cell/>", below=""):
    def cell(value):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        return f'<table:table-cell office:value-type="{kind}"><text:p>{value}</text:p></table:table-cell>'  # noqa: E501

    rows = [map(cell, ("year", "recruits", "older")), map(cell, (2001, 1.5, 2))]
    rows.append([cell(2002), recruits, cell(3)])
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Rates">{body}{below}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def far_ods_row(cell):
    return (
        '<table:table-row table:number-rows-repeated="1048000">'
        f'<table:table-cell table:number-columns-repeated="1000" {cell}/></table:table-row>'
    )


READ = {
    "xlsx": (xlsx(), {}),
    "xlsx with #N/A": (xlsx("#N/A"), {}),
    "xlsx with an error elsewhere": (xlsx(D1="note", D2="#REF!"), {}),
    "ods": (ods(), {}),
    "ods padded with empty cells": (ods(below=far_ods_row("")), {}),
    "xls": (XLS, {"sheet": "good"}),
}
FAILED = (
    '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="">'
    "<text:p>#DIV/0!</text:p></table:table-cell>"
)
STOPPED = {
    "xlsx error": (xlsx("#DIV/0!"), {}, "row 3, column 'recruits'.*#DIV/0!"),
    "ods error": (ods(FAILED), {}, "row 3, column 'recruits'.*#DIV/0!"),
    "xls error": (XLS, {"sheet": "Broken"}, "row 3, column 'Recruits'.*#DIV/0!"),
    "ods formula": (ods('<table:table-cell table:formula="of:=1+1"/>'), {}, "never calculated"),
    "two sheets": (XLS, {}, "both have the columns.*sheet: Good"),
    "no such sheet": (XLS, {"sheet": "Goad"}, "Did you mean 'Good'"),
    "xlsx far value": (xlsx(XFD1048576=1), {}, "as far as row 1,048,576"),
    "ods far value": (
        ods(below=far_ods_row('office:value-type="float" office:value="1"')),
        {},
        "as far as row",
    ),
    "cut xls": (XLS[:700], {}, "not a readable workbook"),
    "50,000 columns": ("year,recruits,older" + ",x" * 50_000 + "\n1,2,3", {}, "2,000 columns"),
}


@pytest.mark.parametrize("name", READ)
def test_every_format_gives_the_same_table(table, name):
    content, mapping = READ[name]
    found = table(content, RATES, **mapping)[["year", "recruits", "older"]]
    np.testing.assert_array_equal(found, [[2001, 1.5, 2], [2002, np.nan, 3]])


@pytest.mark.parametrize("name", STOPPED)
def test_stopped(table, name):
    content, mapping, message = STOPPED[name]
    with pytest.raises(InputError, match=message):
        table(content, RATES, **mapping)


@pytest.mark.parametrize("name", ["marks.xls", "marks.ods"])
def test_hidden_cells_and_raised_marks_are_seen_in_the_other_formats(table, name):
    content = (Path(__file__).parent / name).read_bytes()
    for sheet, problem in {"row": "from row 3", "column": "'line'", "mark": "'20¹'"}.items():
        with pytest.raises(InputError, match=problem):
            table(content, [CATCH], sheet=sheet)
    assert table(content, [CATCH], sheet="row", hidden="skip").catch.tolist() == [11]
    assert table(content, [CATCH], sheet="column", hidden="skip").catch.tolist() == [10, 20]
