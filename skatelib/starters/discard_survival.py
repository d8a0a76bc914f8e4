"""Made-up rays examined on deck, and made-up discards."""

import numpy as np
import pandas as pd

from skatelib.discards import MortalityModel, simulate_vitality


def starter() -> dict[str, object]:
    model = MortalityModel(
        ("time", "length", "species"),
        pd.Series({"intercept": -0.5, "time": 3.5, "length": -0.03, "species[blonde ray]": 0.5}),
        {"species": ["blonde ray", "spotted ray"]},
    )
    counts = {"blonde ray": 140, "spotted ray": 160}
    ranges = {"time": (0.05, 2.0), "length": (25.0, 95.0), "depth": (10.0, 90.0)}
    tonnes = np.array([42.0, 38.0, 51.0, 35.0, 30.0, 33.0])
    fish = simulate_vitality(model, counts, ranges=ranges, seed=1)
    return {
        "fish": fish.assign(tow=np.arange(len(fish)) % 25 + 1),
        "discards": pd.DataFrame(
            {
                "year": range(2018, 2024),
                "estimate": tonnes,
                "lower": 0.7 * tonnes,
                "upper": 1.5 * tonnes,
            }
        ),
        "handling_time": "uniform(0.4, 0.8)",
        "delayed_mortality": "beta(2, 8)",
    }
