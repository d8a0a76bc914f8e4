"""A Sphinx extension for two settings that save time, and that Jupyter Book does not offer."""

import gc
from typing import Any

from sphinx.application import Sphinx

# Sphinx cuts the pages into as many batches. Small ones keep a second core busy from the start.
_WRITERS = 8


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    gc.disable()  # The process is short, and nearly all that it makes is needed until it ends.
    app.connect("env-updated", _write_in_parallel)
    return {}


def _write_in_parallel(app: Sphinx, _: object) -> None:
    """Reading is over by now. It must stay in one process, which collects the glossary's terms."""
    app.parallel = _WRITERS
