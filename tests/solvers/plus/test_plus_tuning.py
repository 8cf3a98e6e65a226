"""FairSequencePlus can be retuned: other values take effect, and senseless ones are refused."""

import math
from dataclasses import FrozenInstanceError, fields, replace
from functools import cache

import pytest
import workloads
from venues import contested_venue

from matcher_fairseq import InputError, Problem, audit
from matcher_fairseq.solvers.fair_sequence import fair_sequence
from matcher_fairseq.solvers.kinds import Refused
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.plus import fair_sequence_plus
from matcher_fairseq.solvers.plus.knobs import Knobs
from matcher_fairseq.solvers.plus.tuning import (
    DEFAULT_TUNING,
    AnnealingTuning,
    BudgetTuning,
    CandidateTier,
    EarlyEnvyTuning,
    EnvyTuning,
    FloorTuning,
    Lift,
    LiftTuning,
    LongChainTuning,
    LowPaperTuning,
    OptimumTuning,
    PenaltyTuning,
    RandomChainTuning,
    RetryTuning,
    Tuning,
    WinBackTuning,
)

ROUNDING = 1e-9


@cache
def contested(*, with_rules=False):
    """Return a simulated venue whose optimum leaves envy, and breaks the rule if there is one."""
    scores, conflicts = workloads.dense(120, 64)
    institutions = [f"institute {reviewer % 9}" for reviewer in range(64)] if with_rules else None
    return Problem(scores, demands=3, max_papers=6, conflicts=conflicts, institutions=institutions)


@cache
def bundles_with(tuning, *, with_rules=False):
    """Return each paper's reviewers in the contested venue."""
    return fair_sequence_plus(contested(with_rules=with_rules), Options(), tuning).pairs.as_lists()


# For each field of `Tuning`, another value.
OTHER_VALUES = {
    "large_from_seats": 0,
    "candidates": (CandidateTier(price_factor=1, extra=3),),
    "budget": BudgetTuning(least=0.03, most=0.03),
    "annealing": AnnealingTuning(batches=8),
    "penalties": PenaltyTuning(gap=0),
    "random_chains": RandomChainTuning(most_links=5),
    "long_chains": LongChainTuning(from_papers=0),
    "optimum": OptimumTuning(heat=10),
    "low_papers": LowPaperTuning(low_share=0.3),
    "floors": FloorTuning(from_batch=99),
    "early_envy": EarlyEnvyTuning(bars_from_papers=0),
    "envy": EnvyTuning(temperature=0),
    "retries": RetryTuning(steepness=4),
    "win_back": WinBackTuning(heat=10),
    "lifts": LiftTuning(early=(), final=(Lift(papers=3, way=0.5),)),
}

# With these, stage 4 leaves envy; and then stage 5 leaves it too.
NO_EARLY_ENVY = EarlyEnvyTuning(counting_from_batch=99)
LEAVING_ENVY_TO_STAGE_5 = Tuning(early_envy=NO_EARLY_ENVY)
LEAVING_ENVY_TO_STAGE_6 = Tuning(early_envy=NO_EARLY_ENVY, envy=EnvyTuning(most_steps_per_paper=0))
# The tunings under which the venue reaches the stages that it would otherwise skip.
REACHING = {
    "envy": LEAVING_ENVY_TO_STAGE_5,
    "retries": LEAVING_ENVY_TO_STAGE_6,
    "win_back": LEAVING_ENVY_TO_STAGE_5,
}


@pytest.mark.parametrize("name", [field.name for field in fields(Tuning)])
def test_each_part_of_the_tuning_changes_the_result(name):
    with_rules = name == "optimum"  # stage 3 runs only under rules
    before = REACHING.get(name, DEFAULT_TUNING)
    after = replace(before, **{name: OTHER_VALUES[name]})
    assert bundles_with(after, with_rules=with_rules) != bundles_with(before, with_rules=with_rules)


def test_a_larger_default_budget_trades_the_total_for_the_low_papers():
    generous = Tuning(budget=BudgetTuning(least=0.03, most=0.03))
    usual_figures = audit(contested(), bundles_with(DEFAULT_TUNING))
    generous_figures = audit(contested(), bundles_with(generous))
    assert generous_figures.lowest_decile_mean > usual_figures.lowest_decile_mean
    assert generous_figures.share_of_optimum < usual_figures.share_of_optimum
    assert generous_figures.share_of_optimum >= 0.97 - ROUNDING


def test_how_often_the_kernels_return_changes_nothing():
    seldom = Tuning(long_chains=LongChainTuning(from_papers=0))
    often = Tuning(
        random_chains=RandomChainTuning(steps_per_call=777),
        long_chains=LongChainTuning(from_papers=0, chains_per_call=7),
    )
    assert bundles_with(often) == bundles_with(seldom)


EXTREMES = {
    "least": Tuning(
        large_from_seats=0,
        candidates=(),
        budget=BudgetTuning(least=0, most=0),
        annealing=AnnealingTuning(batches=2, cold_batches=2, least_steps=0, most_steps=0),
        penalties=PenaltyTuning(floor=0, uneven_load=0, gap=0),
        random_chains=RandomChainTuning(most_links=1, split_from_seats=0),
        long_chains=LongChainTuning(from_papers=0, most_links=1, sweeps=0),
        low_papers=LowPaperTuning(low_share=0, very_low_share=0, extra_turns=0),
        envy=EnvyTuning(patience=0),
        lifts=LiftTuning(early=(), final=(), joint=()),
    ),
    "most": Tuning(
        budget=BudgetTuning(least=1, most=1, before_lifts=1),
        annealing=AnnealingTuning(cold_batches=0, first_temperature=5, least_steps=200),
        random_chains=RandomChainTuning(most_links=62, candidate_one_in=100),
        long_chains=LongChainTuning(from_papers=0, most_links=62, give_up_ratio=100),
        low_papers=LowPaperTuning(low_share=1, very_low_share=1),
        floors=FloorTuning(from_batch=0, base_rank=1000, least_papers_per_rank=2),
        early_envy=EarlyEnvyTuning(bars_from_papers=0, bars_from_batch=0),
    ),
}


@pytest.mark.parametrize("extreme", EXTREMES)
def test_extreme_values_keep_the_guarantees(extreme):
    for seed in range(12):
        venue = contested_venue(seed)
        if not venue.is_feasible():
            continue
        problem = venue.problem()
        baseline = audit(problem, fair_sequence(problem, Options()).pairs.as_lists())
        found = fair_sequence_plus(problem, Options(), EXTREMES[extreme])
        ours = audit(problem, found.pairs.as_lists())
        assert ours.valid, f"seed {seed}"
        assert ours.welfare >= baseline.welfare - ROUNDING, f"seed {seed}"
        assert ours.min_score >= baseline.min_score - ROUNDING, f"seed {seed}"
        assert ours.wef1_violations <= baseline.wef1_violations, f"seed {seed}"


@pytest.mark.parametrize(
    ("group", "name", "value"),
    [
        (BudgetTuning, "most", 1.5),
        (BudgetTuning, "least", 0.5),  # above `most`
        (AnnealingTuning, "batches", 1),
        (AnnealingTuning, "batches", 16.5),
        (AnnealingTuning, "cold_batches", 17),  # above `batches`
        (AnnealingTuning, "last_temperature", 0),
        (PenaltyTuning, "floor", -1),
        (PenaltyTuning, "floor", "30"),
        (PenaltyTuning, "prohibitive", math.inf),
        (RandomChainTuning, "checks_per_step", 0),
        (LongChainTuning, "most_links", 63),
        (LowPaperTuning, "lift_batches", 3),
        (EnvyTuning, "penalty_growth", 0.9),
        (EnvyTuning, "temperature", math.nan),
        (Tuning, "envy", LiftTuning()),
    ],
)
def test_a_senseless_value_is_refused_by_name(group, name, value):
    with pytest.raises(InputError) as refusal:
        group(**{name: value})
    assert refusal.value.kind is Refused.BAD_OPTION
    assert refusal.value.notice.facts == {"what": f"{group.__name__}.{name}", "value": value}
    assert f"{group.__name__}.{name}" in str(refusal.value)
    assert repr(value) in str(refusal.value)


def test_a_senseless_item_is_refused_with_its_place():
    with pytest.raises(InputError) as refusal:
        LiftTuning(final=(Lift(papers=1, way=1), (2, 0.5)))
    assert refusal.value.notice.facts == {"what": "LiftTuning.final[1]", "value": (2, 0.5)}


def test_the_defaults_cannot_be_changed_in_place():
    with pytest.raises(FrozenInstanceError):
        DEFAULT_TUNING.envy.patience = 1


@pytest.mark.parametrize("group", [each for each in Knobs.__subclasses__() if each is not Tuning])
def test_every_parameter_is_explained(group):
    for field in fields(group):
        assert f" {field.name}: " in group.__doc__, f"{group.__name__}.{field.name}"
