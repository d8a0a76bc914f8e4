"""Rates of population increase, from life tables, survey trends and stock-recruit curves."""

from skatelib.demography.checks import (
    check_curves,
    check_leslie,
    check_life_table,
    check_observations,
    check_size,
    most_precise,
)
from skatelib.demography.intrinsic import (
    RateLine,
    conditional_rates,
    intrinsic_from_depletion,
    intrinsic_from_sizes,
    intrinsic_from_slope,
)
from skatelib.demography.leslie import LifeTable, life_table, rebound_potential
from skatelib.demography.lotka import euler_lotka, r_max
from skatelib.demography.maximum_rate import draw_r_max
from skatelib.demography.recruitment import (
    StockRecruitFit,
    beverton_holt,
    fit_stock_recruit,
    ricker,
)
from skatelib.demography.schemas import (
    ABUNDANCE_INDEX,
    OBSERVED_RATES,
    OBSERVED_SURVIVAL,
    PAIRED_RECRUITS,
    SPAWNERS_AND_RECRUITS,
)
from skatelib.demography.simulate import simulate_compensation, simulate_pairs
from skatelib.demography.surveys import fit_surveys, pair_recruits, summarize_fits
from skatelib.demography.trend import moving_rates, observed_rates
from skatelib.demography.uncertainty import (
    central_values,
    check_draws,
    draw_intervals,
    life_table_draws,
)

__all__ = [
    "ABUNDANCE_INDEX",
    "OBSERVED_RATES",
    "OBSERVED_SURVIVAL",
    "PAIRED_RECRUITS",
    "SPAWNERS_AND_RECRUITS",
    "LifeTable",
    "RateLine",
    "StockRecruitFit",
    "beverton_holt",
    "central_values",
    "check_curves",
    "check_draws",
    "check_leslie",
    "check_life_table",
    "check_observations",
    "check_size",
    "conditional_rates",
    "draw_intervals",
    "draw_r_max",
    "euler_lotka",
    "fit_stock_recruit",
    "fit_surveys",
    "intrinsic_from_depletion",
    "intrinsic_from_sizes",
    "intrinsic_from_slope",
    "life_table",
    "life_table_draws",
    "most_precise",
    "moving_rates",
    "observed_rates",
    "pair_recruits",
    "r_max",
    "rebound_potential",
    "ricker",
    "simulate_compensation",
    "simulate_pairs",
    "summarize_fits",
]
