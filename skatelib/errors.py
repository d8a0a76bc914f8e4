"""The errors that commands report without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. The message says where, why and what to do."""


class ChapterError(RuntimeError):
    """A chapter or the build failed. `trace` holds the details for whoever mends it."""

    def __init__(self, message: str, trace: str = "") -> None:
        super().__init__(message)
        self.trace = trace


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence offering the valid name nearest to a mistyped one."""
    options = list(valid)
    nearest = [option for option in options if option.casefold() == name.casefold()]
    nearest = nearest or difflib.get_close_matches(name, options, n=1, cutoff=0.4)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(options)}."
