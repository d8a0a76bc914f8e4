"""Learn, check and re-run data-poor fish stock assessment."""

from skatelib._caches import provide_caches

__version__ = "0.2.0"

# This does nothing unless the home folder is read-only. No model could be imported there.
provide_caches()
