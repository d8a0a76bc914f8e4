"""A made-up two-stage stock whose adult mortality doubles."""

import pandas as pd

from skatelib import stage


def starter() -> dict[str, object]:
    """Parameters and indices for a survey of 1995-2024."""
    priors = {"recruitment_rate": "normal(4, 0.5, lower=0)"}
    model = stage.StageModel(
        pd.DataFrame({"year": range(1995, 2025), "juvenile": 40.0, "adult": 30.0}),
        lag=1,
        priors=priors | {"duration": 4},
        mortality=stage.Blocks(2010),
    )
    truth = {"recruitment_rate": 4.0, "initial_juvenile_1994": 80, "initial_adult_1994": 30}
    truth |= {"Z_juvenile_1995_2009": 0.49, "Z_juvenile_2010_2024": 0.49}
    truth |= {"Z_adult_1995_2009": 0.25, "Z_adult_2010_2024": 0.5}
    for name in model.stages:
        truth |= {f"process_sd_{name}": 0.08, f"observation_sd_{name}": 0.3}
    return {
        "indices": stage.simulate(model, seed=1, values=truth).model.indices.round(3),
        "fish_per_index": 20_000.0,
        "lag": 1,
        "juvenile_years": 4.0,
        "block_starts": [2010],
        "priors": priors,
        "future_f": {"juvenile": 0.01, "adult": 0.04},
        "recovery_period": [1995, 2004],
        "recovery_years": 30,
        "horizon": 60,
        "predator_share": 0.8,
        "adult_weight": 2.5,
        "herd_sizes": {"Bay": 2500.0, "Offshore": 12000.0},
        "herd_presence": {"Bay": 0.8, "Offshore": 0.15},
        "ration": 1.5,
        "local_diet_share": 0.08,
    }
