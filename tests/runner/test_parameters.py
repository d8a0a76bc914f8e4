from pathlib import Path

import pytest

from skatelib.book.measured import read_inputs
from skatelib.book.parameters import resolve
from skatelib.errors import InputError
from skatelib.runner.chapters import named_chapter
from skatelib.runner.settings import gather, parse_yaml, read_mapping


def values(chapter, *words, file=None):
    pairs = list(zip(words[::2], words[1::2], strict=True))
    return resolve(chapter.parameters, gather(chapter.parameters, pairs, file))


def test_the_cell_gives_defaults_help_and_columns(chapter):
    scale, index = chapter.parameters["scale"], chapter.parameters["index"]
    assert (scale.default, scale.help) == (2.0, "What to multiply the mean by.")
    assert index.schemas[0].describe()["Unit"].tolist() == ["", "kg"]


def test_command_line_values_take_the_parameters_type(chapter):
    found = values(chapter, "crash", "false", "scale", "1e3", "index", "a.csv", "stock", "2024")
    assert (found["crash"], found["scale"], found["stock"]) == (False, 1000, "2024")
    assert found["index"] == str(Path.cwd() / "a.csv")


def test_a_file_gives_paths_from_its_own_folder_and_pairs_override_it(chapter):
    file = chapter.path.with_name("params.yml")
    file.write_bytes("index: index.csv\r\nscale: 5\r\nseed: 010\r\nstock: Île".encode("utf-16"))
    found = values(chapter, "scale", "7", file=file)
    assert found["index"] == str(file.with_name("index.csv"))
    assert (found["scale"], found["seed"], found["stock"]) == (7, 10, "Île")


def test_the_studys_values_do_not_reach_a_users_stock(chapter):
    found = values(chapter, "index", "a.csv", "scale", "1")
    assert found["start"] is None
    assert "level" not in found


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("scael", "1"), "Did you mean 'scale'"),
        (("meant", "[scael]"), "Did you mean 'scale'"),
        (("scale", "big"), "'scale' cannot be 'big'"),
        (("scale", "1,5"), "'scale' cannot be '1,5'"),
        (("scale", "-1"), "greater than 0"),
        (("scale", ".nan"), "finite"),
        (("seed", "true"), "'seed' cannot be True"),
        (("crash", "1"), "boolean"),
        (("priors", "{rat: 'uniform(0, 1)'}"), "Did you mean 'rate'"),
        (("priors", "{rate: uniform(0, 1)}"), "put quotes around it"),
        (("priors", "{rate: ["), "line 1"),
        (("seed", "1", "seed", "2"), "given twice"),
        (("stock", "Cod"), "give its data too"),
        (("index", "a.csv"), "also give 'scale'"),
        (("index", "a.csv", "scale", "1", "level", "2"), "only to the study's stock"),
    ],
)
def test_bad_parameters_are_refused(chapter, words, message):
    with pytest.raises(InputError, match=message):
        values(chapter, *words)


def test_a_repeated_setting_in_a_file_is_refused(chapter):
    file = chapter.path.with_name("params.yml")
    file.write_text("seed: 1\nseed: 2\n")
    with pytest.raises(InputError, match=r"params\.yml, line 2.*given twice"):
        values(chapter, file=file)


def test_a_table_may_be_a_mapping_in_a_file_or_on_the_command_line(chapter):
    file = chapter.path.with_name("params.yml")
    file.write_text("index: {file: index.csv, columns: {value: kg}}\nscale: 1")
    found = values(chapter, file=file)["index"]
    assert found == {"file": str(file.with_name("index.csv")), "columns": {"value": "kg"}}
    found = values(chapter, "index", "{file: a.xlsx, sheet: B}", file=file)["index"]
    assert found == {"file": str(Path.cwd() / "a.xlsx"), "sheet": "B"}


@pytest.mark.parametrize(
    ("name", "message"), [("alias.yml", "counting repeats"), ("deep.yml", "nested more than")]
)
def test_a_file_that_would_fill_the_memory_is_refused(name, message):
    with pytest.raises(InputError, match=rf"{name}, line 2.*{message}"):
        read_mapping(Path(__file__).parents[1] / "cases" / "limits" / name)


def test_an_ordinary_alias_is_read_and_one_inside_itself_is_not():
    assert parse_yaml("a: &p {r: 1}\nb: {<<: *p, k: 2}", "f")["b"] == {"r": 1, "k": 2}
    with pytest.raises(InputError, match="counting repeats"):
        parse_yaml("a: &p [*p]", "f")


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("species", "[105883, 160901]"),
        ("species", "[Raja clavata, Raja montagui]"),
        ("species", "Raja clavata"),
        ("datras", "[HH.csv, HL.csv]"),
        ("tows", "{file: a.csv, where: {year: [2001, 2002]}}"),
        ("classes", "{small: 10, large: 40 cm}"),
        ("meant", "[cutoff]"),
    ],
)
def test_a_value_means_the_same_on_the_command_line_as_in_a_file(
    tmp_path, monkeypatch, name, typed
):
    parameters = named_chapter("survey_index").parameters
    monkeypatch.chdir(tmp_path)
    Path("params.yml").write_text(f"{name}: {typed}")
    assert gather(parameters, [(name, typed)], None) == gather(parameters, [], Path("params.yml"))


@pytest.mark.parametrize("name", ["[draft] Cod", "[Cod]", "Cod: north", "#4"])
def test_a_name_stays_text_whatever_yaml_would_make_of_it(chapter, name):
    assert gather(chapter.parameters, [("stock", name)], None) == {"stock": name}


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"natural_mortality": 20}, "natural_mortality"),
        ({"natural_mortality": "uniform(10, 30)"}, "natural_mortality"),
        ({"linf": 950, "k": 0.12}, "linf"),
    ],
)
def test_a_likely_slip_stops_a_chapter_unless_it_is_meant(given, name):
    parameters = named_chapter("demography").parameters
    given = {"fecundity": 9, "age_at_maturity": 1, "max_age": 3, "natural_mortality": 1} | given
    with pytest.raises(InputError, match=rf"set meant: \[{name}\]"):
        read_inputs(parameters, resolve(parameters, given))
    notices = read_inputs(parameters, resolve(parameters, given | {"meant": [name]})).notices
    assert any(f"'meant' lists '{name}'" in notice for notice in notices)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("k:\xa00.2\nb:\n\xa0\xa0c: 1", {"k": 0.2, "b": {"c": 1}}),
        (
            "where: {country: [NO, DK], valid: True}",
            {"where": {"country": ["NO", "DK"], "valid": True}},
        ),
        (
            "a: [0,1,2]\nb: [[1990,2000], [2000,2010]]",
            {"a": [0, 1, 2], "b": [[1990, 2000], [2000, 2010]]},
        ),
        ("a: [0.1,0.2, 0.3]", {"a": [0.1, 0.2, 0.3]}),
        ("a: 1:30.0", {"a": "1:30.0"}),
    ],
)
def test_yaml_is_read_as_its_writer_meant(typed, expected):
    assert parse_yaml(typed, "params.yml") == expected


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("scale: [0,1, 0,2]", "line 2, column 11: a number seems to have a comma"),
        ("scale: [1,500,000]", "a number seems to have a comma"),
        ("scale: 0,2", "0.5 for 0,5"),
        ("scale: '0.2'", "without quotes"),
        ("scale:", "Give it a value"),
        ("scale:0.2", "line 2, .* a space after the colon"),
        ("SCALE: 2", "Did you mean 'scale'"),
        ("priors: {rate: “flat”}", "straight quotes"),
    ],
)
def test_a_slip_in_a_file_is_named_with_the_file_and_a_remedy(chapter, tmp_path, line, message):
    (tmp_path / "params.yml").write_text(f"seed: 1\n{line}\nwait: 0\n", encoding="utf-8")
    with pytest.raises(InputError, match=rf"params\.yml.*{message}"):
        values(chapter, file=tmp_path / "params.yml")


def test_yes_and_no_serve_for_a_switch(chapter):
    assert [values(chapter, "crash", word)["crash"] for word in ("Yes", "off")] == [True, False]
