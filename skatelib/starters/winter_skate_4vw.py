"""A made-up three-stage stock whose adult mortality doubles in 2010."""

import numpy as np
import pandas as pd

from skatelib import stage

STAGES = ["juvenile1", "juvenile2", "adult"]
MILLIONS_PER_INDEX = 0.05


def starter() -> dict[str, object]:
    years = np.arange(1998, 2025)
    effort = np.linspace(1, 0.3, len(years))

    def table(*values: float, factor: np.ndarray | float = 1.0) -> pd.DataFrame:
        columns = {name: value * factor for name, value in zip(STAGES, values, strict=True)}
        return pd.DataFrame({"year": years} | columns)

    life = {"recruitment_rate": "normal(2.4, 0.3, lower=0)"}
    waiting = {"juvenile1": 3.0, "juvenile2": 2.0}
    landings, discards = table(0, 0.03, 0.1, factor=effort), table(0.1, 0.02, 0, factor=effort)
    model = stage.StageModel(
        table(4, 2, 3),
        lag=3,
        priors=life
        | {f"duration_{name}": years for name, years in waiting.items()}
        | {"discard_survival": "beta(50, 50)"},
        mortality=stage.Blocks(2010),
        landings=landings,
        discards=discards,
    )
    truth = {"recruitment_rate": 2.4}
    for name, size, early, late in zip(
        STAGES, (5, 1.4, 3), (0.4, 0.25, 0.15), (0.4, 0.25, 0.3), strict=True
    ):
        truth |= {key: size for key in model.parameters if key.startswith(f"initial_{name}")}
        truth |= {f"M_{name}_1998_2009": early, f"M_{name}_2010_2024": late}
        truth |= {f"process_sd_{name}": 0.08, f"observation_sd_{name}": 0.35}
    indices = stage.simulate(model, seed=3, values=truth).model.indices

    def scaled(frame: pd.DataFrame, factor: float, decimals: int) -> pd.DataFrame:
        return (frame.set_index("year") * factor).round(decimals).reset_index()

    return {
        "indices": scaled(indices, 1 / MILLIONS_PER_INDEX, 1),
        "landings": scaled(landings, 1e6, -2),
        "discards": scaled(discards, 1e6, -2),
        "millions_per_index": dict.fromkeys(STAGES, MILLIONS_PER_INDEX),
        "lag": 3,
        "recruitment_prior": life["recruitment_rate"],
        "juvenile_years": waiting,
        "discard_survival_prior": "beta(50, 50)",
        "models": ["Zdec", "Mdec"],
        "block_starts": [2010],
        "last_year": 2020,
    }
