"""Where a table is and how to read it: a path, a data frame, or a mapping that holds one."""

import sys
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

import pandas as pd
import yaml
from pandas.api.types import is_list_like, is_scalar
from pydantic import BaseModel, BeforeValidator, Field, ValidationError

from skatelib.errors import InputError, suggest

Given: TypeAlias = str | PathLike[str] | pd.DataFrame | Mapping[str, Any]
# YAML reads a header or a value such as 2001 as a number, and yes as True.
_Word = Annotated[str, BeforeValidator(lambda v: str(v) if is_scalar(v) else v)]
_Words = Annotated[list[_Word], BeforeValidator(lambda v: v if is_list_like(v) else [v])]
_Paths = Annotated[list[Path], Field(min_length=1)]
_Range = Annotated[dict[Literal["from", "to"], int | float], Field(min_length=1)]


class Source(BaseModel, frozen=True, extra="forbid", arbitrary_types_allowed=True):
    """A table's mapping. `columns` gives, for our name, the user's header or headers."""

    file: Path | pd.DataFrame | _Paths = Field(description="survey.xlsx")
    sheet: _Word | None = Field(None, description="Hauls")
    columns: dict[_Word, _Words] = Field({}, description="{catch: cpue_kg}")
    units: dict[_Word, _Word] = Field({}, description="{length: mm}")
    where: dict[_Word, _Range | _Word | Annotated[list[_Word], Field(min_length=1)]] = Field(
        {}, description="{species: cod, year: {from: 1971, to: 2004}}"
    )
    ignore: _Words = Field([], description="[vessel]")
    meant: _Words = Field([], description="[catch]")
    decimal: Literal[".", ","] | None = Field(None, description="','")
    hidden: Literal["skip", "read"] | None = Field(None, description="skip (or read)")

    def mapping(self, **additions: Any) -> str:
        """This source with some additions, as YAML for the user to paste."""
        written = dict(self)
        written["file"] = self.file.as_posix() if isinstance(self.file, Path) else "FRAME"
        if isinstance(self.file, list):
            written["file"] = [path.as_posix() for path in self.file]
        for key, added in additions.items():
            if isinstance(added, dict):
                added = written[key] | added
            written[key] = written[key] + added if isinstance(added, list) else added
        written["columns"] = {ours: theirs for ours, theirs in written["columns"].items() if theirs}
        kept = {key: value for key, value in written.items() if value}
        return yaml.safe_dump(
            kept, default_flow_style=True, sort_keys=False, allow_unicode=True, width=sys.maxsize
        ).strip()


def source_of(given: Given) -> Source:
    """The source that a table parameter describes, or an error about its form."""
    keys = given if isinstance(given, Mapping) else {"file": given}
    try:
        return Source.model_validate({k: v for k, v in keys.items() if v is not None})
    except ValidationError as error:
        key, known = str(error.errors()[-1]["loc"][0]), Source.model_fields
    if key not in known:
        raise InputError(f"A table's mapping has no key '{key}'. {suggest(key, known)}")
    raise InputError(f"A table's mapping needs '{key}' in this form: {known[key].description}")
