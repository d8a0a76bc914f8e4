"""Made-up females of a small shark, in centimetres."""

from skatelib.life_history import simulate_specimens


def starter() -> dict[str, object]:
    """Parameter values for the example."""
    fish = simulate_specimens(150, linf=125, k=0.19, t0=-1.6, max_age=18, l50={"F": 85}, seed=1)
    return {
        "specimens": fish[["age", "length"]].round(1),
        "length_unit": "cm",
        "temperature": "uniform(14, 18)",
        "age_at_maturity": "scaled_beta(4, 4, 3.5, 6)",
        "litter_size": "scaled_beta(3, 4, 4, 16)",
        "breeding_interval": 1.0,
        "max_age": 22.0,
    }
