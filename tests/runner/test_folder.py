import os
import subprocess
import sys

import pytest

from skatelib.errors import InputError
from skatelib.runner import folder as module
from skatelib.runner.folder import finished_results, replacing
from skatelib.runner.ownership import LOCK, locked

FIRST = {"report.html": "1", "tables/old.csv": "1", "results.json": "{}"}
SECOND = {"report.html": "2", "tables/new.csv": "2", "results.json": "{}"}


def with_a_part(files):
    return files | {f"part/{name}": content for name, content in files.items()}


def write(out, files):
    with replacing(out) as scratch:
        for name, content in files.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_text(content)


def contents(out):
    return {p.relative_to(out).as_posix(): p.read_text() for p in out.rglob("*") if p.is_file()}


def test_a_new_result_replaces_the_old_and_keeps_the_users_files(tmp_path):
    write(tmp_path, FIRST)
    (tmp_path / "tables" / "mine.csv").write_text("mine")
    write(tmp_path, SECOND)
    assert set(contents(tmp_path)) == {*SECOND, "tables/mine.csv"}
    assert finished_results(tmp_path)
    (tmp_path / "tables" / "new.csv").unlink()
    assert finished_results(tmp_path) is None


def test_a_result_inside_another_is_replaced_with_it_and_stays_a_result(tmp_path):
    write(tmp_path, with_a_part(FIRST))
    write(tmp_path, with_a_part(SECOND))
    assert set(contents(tmp_path)) == set(with_a_part(SECOND))
    for folder in (tmp_path, tmp_path / "part"):
        assert set(finished_results(folder)["files"]) == set(SECOND)


def test_a_users_table_with_the_name_of_a_new_one_costs_neither(tmp_path):
    write(tmp_path, FIRST)
    (tmp_path / "tables" / "new.csv").write_text("mine")
    write(tmp_path, SECOND)
    found = contents(tmp_path)
    assert (found["tables/new.csv"], found["tables/new.kept-1.csv"]) == ("2", "mine")


def test_a_users_file_is_never_overwritten(tmp_path):
    (tmp_path / "notebook.ipynb").write_text("mine")
    with pytest.raises(InputError, match="would be overwritten"):
        write(tmp_path, FIRST)
    assert contents(tmp_path) == {"notebook.ipynb": "mine"}


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("step", range(12))
def test_a_stop_at_any_step_of_the_swap_leaves_the_earlier_result(tmp_path, step, killed):
    write(tmp_path, with_a_part(FIRST))
    before, move, steps = contents(tmp_path), module._move, iter(range(100))

    def stopping(source, target):
        if next(steps) == step:
            raise KeyboardInterrupt
        move(source, target)

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(module, "_move", stopping)
        if killed:  # no clean-up runs, so the next command has to mend the folder
            patch.setattr(module, "_restore", lambda folder: None)
        write(tmp_path, with_a_part(SECOND))
    if killed:
        assert step == 0 or finished_results(tmp_path) is None
        with pytest.raises(ZeroDivisionError), replacing(tmp_path):
            raise ZeroDivisionError
    assert contents(tmp_path) == before


def test_two_commands_cannot_share_a_folder(tmp_path):
    with locked(tmp_path), pytest.raises(InputError, match="Another command"):
        write(tmp_path, FIRST)


def test_the_lock_is_in_the_folder_whatever_the_temporary_folder(tmp_path):
    program = "import sys, pathlib; from skatelib.runner.ownership import locked\n"
    program += "with locked(pathlib.Path(sys.argv[1])): pass"
    (tmp_path / "elsewhere").mkdir()
    other = os.environ | {"TMPDIR": str(tmp_path / "elsewhere")}
    with locked(tmp_path / "out"):
        command = [sys.executable, "-c", program, tmp_path / "out"]
        assert b"Another command" in subprocess.run(command, env=other, capture_output=True).stderr


def test_a_lock_that_cannot_be_opened_says_what_to_delete(tmp_path):
    (tmp_path / LOCK).mkdir()
    with pytest.raises(InputError, match=f"delete {LOCK}"), locked(tmp_path):
        pass


def test_a_lock_that_a_killed_command_left_blocks_nobody(tmp_path):
    (tmp_path / LOCK).touch()
    write(tmp_path, FIRST)
    assert set(contents(tmp_path)) == set(FIRST)


def test_a_file_that_was_saved_again_is_not_trusted_and_not_lost(tmp_path):
    write(tmp_path, FIRST)
    (tmp_path / "tables" / "old.csv").write_text("my notes")
    assert finished_results(tmp_path) is None
    write(tmp_path, FIRST)
    assert finished_results(tmp_path)
    assert contents(tmp_path)["tables/old.kept-1.csv"] == "my notes"


def test_a_file_that_is_open_elsewhere_is_named_and_the_result_stays(tmp_path, monkeypatch):
    write(tmp_path, FIRST)
    before, move = contents(tmp_path), module._move

    def as_on_windows(source, target):
        if source == tmp_path / "report.html":
            raise PermissionError(13, "in use", str(source), None, str(target))
        move(source, target)

    monkeypatch.setattr(module, "_move", as_on_windows)
    with pytest.raises(InputError, match=r"report\.html\. Close the program") as refusal:
        write(tmp_path, SECOND)
    assert ".incomplete" not in str(refusal.value)
    assert contents(tmp_path) == before
