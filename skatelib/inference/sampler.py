"""Sampling a PyMC model, through nutpie's public interface."""

from typing import Any
from unittest.mock import patch

import numpy as np

from skatelib.errors import InputError
from skatelib.inference.arviz_api import arviz, posterior_of, with_posterior

CHAINS = 4
MIN_DRAWS = 10
_FUSION_LIMIT = "pytensor.tensor.rewriting.elemwise.elemwise_max_operands_fct"


class Sampler:
    """A PyMC model, compiled once with the data that it holds now. Other data need a new one."""

    def __init__(self, model: Any) -> None:
        arviz()  # nutpie imports ArviZ, which would announce its next version.
        import nutpie
        import pytensor

        self._model = model
        self._data = {data: data.get_value() for data in model.data_vars}
        free = [variable.name for variable in model.free_RVs]
        # Only numba's functions need speed; C for the rest would add many seconds of compiling.
        # PyTensor's cache can give two functions one name, and then runs or links the wrong one
        # (numba's issue 10486). So each model is compiled afresh.
        flags = pytensor.config.change_flags(cxx="", mode="FAST_COMPILE", numba__cache=False)
        # Without C, PyTensor joins loops only up to NumPy's 32 arrays, though numba has no such
        # limit. Its usual limit saves a third of the time. Only speed depends on this private name.
        with flags, patch(_FUSION_LIMIT, lambda _: 1024, create=True):
            self._compiled = nutpie.compile_pymc_model(model, var_names=free)

    def sample(
        self,
        *,
        seed: int,
        draws: int = 1000,
        tune: int = 1000,
        target_accept: float = 0.9,
        thinning: int = 1,
    ) -> Any:
        """ArviZ data with `draws` from each of four chains, the same on any number of cores.

        Each draw is the last of `thinning` transitions, and counts a divergence in any of them.
        """
        import nutpie
        from joblib import cpu_count

        if draws < MIN_DRAWS or tune < MIN_DRAWS:
            raise InputError(f"'draws' and 'tune' must be at least {MIN_DRAWS}.")
        if not 0 < target_accept < 1:
            raise InputError(f"'target_accept' must lie between 0 and 1, not {target_accept}.")
        for data, compiled in self._data.items():
            if not np.array_equal(data.get_value(), compiled, equal_nan=True):
                raise InputError(
                    f"'{data.name}' has changed since the model was compiled. Compile it again."
                )
        try:
            idata = nutpie.sample(
                self._compiled,
                draws=draws * thinning,
                tune=tune,
                chains=CHAINS,
                cores=min(CHAINS, cpu_count()),
                seed=seed,
                target_accept=target_accept,
                save_warmup=False,
                progress_bar=False,
            )
        except RuntimeError as error:
            if "initialization" not in str(error).lower():
                raise
            raise InputError(
                "The sampler found no starting values that make the data possible. "
                "Check the data's units, and widen the priors."
            ) from error
        transformed = [name for name in idata.posterior.data_vars if name.endswith("__")]
        diverging = idata.sample_stats["diverging"].values.reshape(CHAINS, draws, thinning)
        idata = idata.isel(draw=slice(thinning - 1, None, thinning))
        idata.sample_stats["diverging"].values = diverging.any(axis=2)
        posterior = posterior_of(idata).drop_vars(transformed)
        return with_posterior(idata, _with_deterministics(posterior, self._model))


def _with_deterministics(posterior: Any, model: Any) -> Any:
    """Add the model's derived quantities. Compiling them would take longer than running them."""
    import pytensor

    derive = pytensor.function(
        model.free_RVs,
        model.deterministics,
        givens={variable: model.rvs_to_values[variable] for variable in model.observed_RVs},
        mode=pytensor.compile.Mode(linker="py", optimizer="stabilize"),
        on_unused_input="ignore",
    )
    free = [posterior[variable.name].values for variable in model.free_RVs]
    shape = free[0].shape[:2]
    with np.errstate(all="ignore"):  # NumPy's warnings would not name the quantity.
        draws = [derive(*(values[draw] for values in free)) for draw in np.ndindex(shape)]
    for variable, values in zip(model.deterministics, zip(*draws, strict=True), strict=True):
        named = model.named_vars_to_dims.get(variable.name) or [None] * variable.ndim
        dims = [dim or f"{variable.name}_dim_{axis}" for axis, dim in enumerate(named)]
        stacked = np.reshape(values, shape + np.shape(values[0]))
        posterior = posterior.assign({variable.name: (("chain", "draw", *dims), stacked)})
        labels = {dim: list(model.coords[dim]) for dim in dims if model.coords.get(dim)}
        posterior = posterior.assign_coords(labels)
    return posterior
