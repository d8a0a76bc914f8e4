"""What a notebook learns from, and asks of, the IPython kernel that runs it."""

import ast
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

from skatelib._warnings import hide_import_warnings


def injected_names(namespace: Mapping[str, Any]) -> list[str]:
    """The parameters that papermill set, read from the cell that it inserted."""
    cells = [cell for cell in namespace.get("In", ()) if cell.startswith("# Parameters\n")]
    lines = ast.parse(cells[-1]).body if cells else []
    return [ast.unparse(line.targets[0]) for line in lines if isinstance(line, ast.Assign)]


def _annotated_lines(namespace: Mapping[str, Any]) -> Iterator[ast.AnnAssign]:
    for cell in namespace.get("In", ()):
        with suppress(SyntaxError, ValueError):
            yield from (line for line in ast.parse(cell).body if isinstance(line, ast.AnnAssign))


def annotations(namespace: dict[str, Any]) -> dict[str, Any]:
    """Each parameter's type."""
    if "__annotations__" in namespace:
        return namespace["__annotations__"]
    # From Python 3.14 a script keeps a function that gives them. A kernel runs each line as a
    # script of its own and so keeps only the last, but it has the cells' text.
    if "In" not in namespace:
        return namespace["__annotate__"](1) if "__annotate__" in namespace else {}
    types = {ast.unparse(line.target): line.annotation for line in _annotated_lines(namespace)}
    return {n: eval(ast.unparse(kind), namespace) for n, kind in types.items() if n in namespace}


def defaults(namespace: dict[str, Any], given: Collection[str]) -> dict[str, Any]:
    """Each parameter's value before papermill set those `given`."""
    found = {name: None if name in given else namespace[name] for name in annotations(namespace)}
    for line in _annotated_lines(namespace) if given else ():
        if line.value and ast.unparse(line.target) in given:
            with suppress(ValueError):
                found[ast.unparse(line.target)] = ast.literal_eval(line.value)
    return found


class _Skip:
    def __init__(self, sources: Collection[str]) -> None:
        self.sources = {source.strip() for source in sources}

    def __call__(self, lines: list[str]) -> list[str]:
        return ["pass\n"] if "".join(lines).strip() in self.sources else lines


def skip_cells(sources: Collection[str]) -> None:
    """Make the kernel pass over these cells. JupyterLab and bare papermill know nothing of tags."""
    from IPython import get_ipython

    if shell := get_ipython():
        kept = [step for step in shell.input_transformers_cleanup if not isinstance(step, _Skip)]
        shell.input_transformers_cleanup[:] = [*kept, _Skip(sources)]


def silence_notices() -> None:
    """Hide what libraries announce on import; it says nothing about the analysis."""
    warnings.filterwarnings("ignore", "IProgress not found")
    hide_import_warnings()


def show(content: dict[str, Any], kind: str, **details: Any) -> None:
    """Display content in the notebook, marked with how a page should set it."""
    from IPython.display import display

    display(content, raw=True, metadata={"skatelib": {"kind": kind, **details}})


def show_note(style: str, title: str, body: str) -> None:
    """Display a box; `style` is "note", "warning" or "source", and the body is Markdown."""
    quoted = f"> **{title}.** " + body.replace("\n", "\n> ")
    show({"text/markdown": quoted}, "note", style=style, title=title, body=body)
