"""What a lab's notebook uses: its figures, sliders and self-checks."""

from skatelib._warnings import hide_import_warnings
from skatelib.labs.lab import Lab

__all__ = ["Lab"]

# Only a lab imports this package, and some import PyMC on the next line.
hide_import_warnings()
