"""A made-up stock whose adult mortality rises with a predator, under a steady small fishery."""

import numpy as np
import pandas as pd

from skatelib import stage

_FISH_PER_INDEX = 0.02  # millions
_WEIGHTS = {"juvenile": 0.8, "adult": 3.2}
_ADULT_SHARE = 0.8
_PRIORS = {
    "recruitment_rate": "normal(4, 0.8, lower=0)",
    "duration": "uniform(3.5, 4.5)",
    "discard_survival": "beta(25, 25)",
}
_TRUTH = {
    "recruitment_rate": 4,
    "duration_juvenile": 4,
    "discard_survival": 0.5,
    "catchability_juvenile": 1,
    "catchability_adult": 1,
    "process_sd_juvenile": 0.12,
    "process_sd_adult": 0.08,
    "observation_sd_juvenile": 0.3,
    "observation_sd_adult": 0.25,
    "initial_juvenile_1995": 12,
    "initial_adult_1993": 4,
    "initial_adult_1994": 4,
    "initial_adult_1995": 4,
    "M_juvenile": 0.42,
    "M_adult_lowest": 0.2,
    "M_adult_slope_predators": 0.09,
}


def starter() -> dict[str, object]:
    years = np.arange(1996, 2024)
    predators = pd.DataFrame({"year": years, "predators": np.round(400 * 1.05 ** (years - 1996))})
    tonnes = pd.DataFrame({"year": years, "landings": np.linspace(900, 200, 28).round()})
    tonnes["discards"] = (0.4 * tonnes["landings"]).round()
    shares = {"juvenile": 1 - _ADULT_SHARE, "adult": _ADULT_SHARE}
    landings, discards = (
        tonnes[["year"]].assign(
            **stage.numbers_by_stage(tonnes[kind] / 1000, shares=shares, mean_weights=_WEIGHTS)
        )
        for kind in ("landings", "discards")
    )
    model = stage.StageModel(
        pd.DataFrame({"year": years, "juvenile": 1.0, "adult": 1.0}).query("year != 2020"),
        lag=3,
        priors=_PRIORS,
        mortality={"juvenile": "constant", "adult": stage.Covariates("predators")},
        landings=landings,
        discards=discards,
        covariates=predators,
    )
    indices = stage.simulate(model, seed=1, values=_TRUTH).model.indices.set_index("year")
    return {
        "indices": (indices / _FISH_PER_INDEX).round(1).reset_index(),
        "models": ["Zdec", "Mdec", "Mcov"],
        "refits": ["peels"],
        "peels": 3,
        "lag": 3,
        "recruitment_prior": _PRIORS["recruitment_rate"],
        "juvenile_years": _PRIORS["duration"],
        "catchability_priors": dict.fromkeys(_WEIGHTS, "normal(1, 0.1, lower=0)"),
        "observation_sd_priors": dict.fromkeys(_WEIGHTS, "uniform(0.2, 0.6)"),
        "removals": tonnes,
        "millions_per_index": dict.fromkeys(_WEIGHTS, _FISH_PER_INDEX),
        "mean_weights": dict(_WEIGHTS),
        "adult_share": _ADULT_SHARE,
        "discard_survival_prior": _PRIORS["discard_survival"],
        "covariates": predators,
    }
