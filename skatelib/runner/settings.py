"""Parameter values from the command line and from YAML files."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from skatelib.book.parameters import Parameter, check_names
from skatelib.errors import InputError
from skatelib.tables.files import read_text

_DEEPEST = 20
_MOST_VALUES = 250_000
_MOST_LETTERS = 3_000_000


class _Loader(yaml.SafeLoader):
    """YAML without its traps: 1e3 is a number, 010 is ten, and a repeated key is an error."""

    def __init__(self, source: str) -> None:
        super().__init__(source)
        self._depth, self._values = 0, 0
        self._sizes: dict[yaml.Node | None, int] = {}

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node | None:
        # An alias repeats all that it names, so a few lines can stand for billions of values.
        before, event = self._values, self.peek_event()
        self._depth += 1
        if self._depth > _DEEPEST:
            problem = f"lists or mappings are nested more than {_DEEPEST} deep"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)
        node = super().compose_node(parent, index)
        self._depth -= 1
        is_alias = isinstance(event, yaml.AliasEvent)
        self._values += self._sizes.get(node, _MOST_VALUES) if is_alias else 1
        self._sizes.setdefault(node, self._values - before)
        if self._values > _MOST_VALUES:
            problem = f"there are more than {_MOST_VALUES:,} values, counting repeats by alias"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"'{key.value}' is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _integer(loader: _Loader, node: yaml.ScalarNode) -> int | str:
    return int(node.value) if re.fullmatch(r"[-+]?\d+", node.value) else node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _integer)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
_Loader.add_implicit_resolver("tag:yaml.org,2002:null", re.compile("^None$"), ["N"])
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*([eE][-+]?\d+)?$"), list("-+0123456789")
)


def parse_yaml(source: str, label: str) -> Any:
    """YAML as plain values, or an InputError naming the line."""
    if len(source) > _MOST_LETTERS:
        raise InputError(f"{label}: is too long for a file of settings. Put data in a table.")
    try:
        return yaml.load(source, _Loader)
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{label}, line {mark.line + 1}, column {mark.column + 1}" if mark else label
        raise InputError(
            f"{place}: {getattr(error, 'problem', error)}. Write each setting once as "
            "name: value, indent with spaces, and put single quotes around paths and priors."
        ) from None


def read_mapping(path: Path) -> dict[str, Any]:
    """A YAML file of `name: value` lines."""
    content = parse_yaml(read_text(path), str(path))
    if not isinstance(content, dict):
        raise InputError(
            f"{path}: must hold lines of the form name: value, with a space after ':'."
        )
    return content


def locate(
    parameters: Mapping[str, Parameter], values: Mapping[str, Any], folder: Path
) -> dict[str, Any]:
    """The values, with the paths of tables made absolute from `folder`."""
    check_names(values, parameters)

    def placed(value: Any) -> Any:
        if isinstance(value, dict) and "file" in value:
            return value | {"file": placed(value["file"])}
        if isinstance(value, list):
            return [placed(part) for part in value]
        return (
            str((folder / Path(value).expanduser()).resolve()) if isinstance(value, str) else value
        )

    return {n: placed(value) if parameters[n].schemas else value for n, value in values.items()}


def gather(
    parameters: Mapping[str, Parameter], pairs: list[tuple[str, str]], file: Path | None
) -> dict[str, Any]:
    """Values from a parameter file, overridden by `-p NAME VALUE` pairs."""
    values = locate(parameters, read_mapping(file), file.parent) if file else {}
    check_names([name for name, _ in pairs], parameters)
    typed: dict[str, Any] = {}
    for name, raw in pairs:
        if name in typed:
            raise InputError(f"-p {name} is given twice. Keep one.")
        typed[name] = _typed(parameters[name], raw)
    return values | locate(parameters, typed, Path.cwd())


def _typed(parameter: Parameter, raw: str) -> Any:
    """A `-p` value, read as YAML unless the parameter takes it as the text that it is."""
    label = f"-p {parameter.name}"
    is_mapping = parameter.schemas and re.match(r"\s*(\{.*:|file: )", raw, re.DOTALL)
    if raw in ("null", "None") or is_mapping or not parameter.accepts(raw):
        return parse_yaml(raw, label)
    # A parameter may take both a name and a list of names. And a name may start with a bracket.
    with suppress(InputError):
        if raw.lstrip().startswith(("[", "{")) and parameter.accepts(
            value := parse_yaml(raw, label)
        ):
            return value
    return raw
