import hashlib
import inspect

import pytest

from skatelib.inference import coordinates
from skatelib.life_history import _growth_kernel
from skatelib.stage import _kernel


@pytest.mark.parametrize("kernel", [_kernel, _growth_kernel])
def test_a_kernels_file_changes_with_the_coordinates_that_it_builds_in(kernel):
    digest = hashlib.sha256(inspect.getsource(coordinates).encode()).hexdigest()[:12]
    assert digest == kernel.BUILT_FROM, f"Set BUILT_FROM in {kernel.__name__} to {digest}."
