"""What PyMC's libraries announce on import, and would mislead a user of skatelib."""

import logging
import warnings


def hide_import_warnings() -> None:
    """Call before PyMC is imported, and only in a notebook or a process of skatelib's own."""
    # Every sampler here compiles with Numba, so a missing C++ compiler costs nothing. PyTensor's
    # own flag for this would leave one of its two warnings on Windows.
    logging.getLogger("pytensor.configdefaults").addFilter(
        lambda record: not record.getMessage().startswith("g++ not ")
    )
    warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing", FutureWarning)
