"""The stage model as plain PyMC, to read and to change."""

from typing import Any

import numpy as np

from skatelib.stage.ages import a_year_older, moving_up, steady_ages
from skatelib.stage.model import SURVIVAL_FLOOR, StageModel


def pymc_population(model: StageModel) -> Any:
    """The priors and the process equations, with no survey yet."""
    import pymc as pm
    import pytensor.tensor as pt

    from skatelib.inference.pymc_priors import prior_variables

    stages, lag, dims = model.stages, model.lag, ("year", "stage")
    with pm.Model(coords={"year": model.years, "stage": stages}, check_bounds=False) as population:
        p = prior_variables(model.parameters)
        guess = np.log(np.where(model.index > 0, model.index, np.nanmean(model.index, axis=0)))
        log_n = pm.Flat("log_abundance", dims=dims, initval=guess)
        abundance = pm.Deterministic("abundance", pt.exp(log_n), dims=dims)

        # Each stage's abundance, led by its values before the first year.
        history = [
            pt.concatenate([[p[name] for name in model._initial_names(stage)], abundance[:, s]])
            for s, stage in enumerate(stages)
        ]
        entering = p["recruitment_rate"] / 2 * p.get("prerecruit_survival", 1) * history[-1][:-lag]

        mortality, exploitation = [], []
        for s, stage in enumerate(stages):
            # Mortality, and the fish that fishing kills.
            curve = model._curves[stage]
            terms = pt.stack([p[name] for name in model._mortality_names(stage)])
            if curve.steps:
                terms = pt.concatenate([terms, pm.Normal(f"walk_{stage}", shape=curve.steps)])
            mortality.append(curve(terms, pt))
            landed, discarded = (removed[:, s] for removed in model._removals)
            killed = landed + (1 - p.get("discard_survival", 0)) * discarded

            # Growth and recruitment.
            last_year = history[s][-len(model.years) - 1 : -1]
            share = p.get(f"transition_{stage}", 0)
            if stage in model.age_counts:
                moving = moving_up(p[f"duration_{stage}"], model.age_counts[stage], pt)
                ages = steady_ages(moving, mortality[s][0], killed[0] / last_year[0], pt)
                share = oldest_share(ages, moving, last_year, entering)
            leaving = last_year * share
            present = last_year - leaving + entering
            entering = leaving

            # PyTensor takes minutes to compile zero over a variable, so we avoid that.
            exploitation.append(killed / present if any(landed + discarded) else 0 * landed)
            escaping = present * pt.maximum(1 - exploitation[s], SURVIVAL_FLOOR)

            # Process error.
            process = pm.Normal.dist(pt.log(escaping) - mortality[s], p[f"process_sd_{stage}"])
            pm.Potential(f"process_{stage}", pm.logp(process, log_n[:, s]))

        pm.Deterministic("mortality", pt.stack(mortality, axis=1), dims=dims)
        pm.Deterministic("exploitation", pt.stack(exploitation, axis=1), dims=dims)
    return population


def oldest_share(first_ages: Any, moving: Any, last_year: Any, entering: Any) -> Any:
    """The share of a stage that moves up in each year, found by following its ages."""
    import pytensor
    import pytensor.tensor as pt

    later = pytensor.scan(
        lambda fish, new, ages, moving: a_year_older(ages, moving, fish, new[None], pt),
        sequences=[last_year[:-1], entering[:-1]],
        outputs_info=first_ages,
        non_sequences=moving,
        return_updates=False,
    )
    return (pt.concatenate([first_ages[None], later]) * moving).sum(axis=(1, 2))


def pymc_model(model: StageModel) -> Any:
    """The population and its survey: the posterior that `fit` samples."""
    import pymc as pm

    with pymc_population(model) as whole:
        for s, stage in enumerate(model.stages):
            index, seen = model.index[:, s], model.index[:, s] > 0
            mean = pm.math.log(whole[f"catchability_{stage}"]) + whole["log_abundance"][:, s]
            sd = pm.math.sqrt(whole[f"observation_sd_{stage}"] ** 2 + model.survey_variance[:, s])
            pm.Normal(f"log_index_{stage}", mean[seen], sd[seen], observed=np.log(index[seen]))

            # A zero says only that the index was below the detection limit.
            if (index == 0).any():
                unseen = pm.Normal.dist(mean[index == 0], sd[index == 0])
                pm.Potential(f"zeros_{stage}", pm.logcdf(unseen, np.log(model.limits[s])))
    return whole
