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
    EnvyTuning,
    FloorTuning,
    Lift,
    LiftTuning,
    LongChainTuning,
    LowPaperTuning,
    PenaltyTuning,
    RandomChainTuning,
    RetryTuning,
    StartTuning,
    Tuning,
    WinBackTuning,
)

ROUNDING = 1e-9


@cache
def contested(*, with_labels=False):
    """Return a simulated venue whose optimum leaves envy."""
    scores, conflicts = workloads.dense(120, 64)
    labels = [reviewer % 5 for reviewer in range(64)] if with_labels else None
    return Problem(scores, demands=3, max_papers=6, conflicts=conflicts, diversity=labels)


@cache
def bundles_with(tuning, *, with_labels=False):
    """Return each paper's reviewers in the contested venue."""
    found = fair_sequence_plus(contested(with_labels=with_labels), Options(), tuning)
    return found.pairs.as_lists()


# For each field of `Tuning`, another value.
OTHER_VALUES = {
    "candidates": (CandidateTier(price_factor=1, extra=3),),
    "budget": BudgetTuning(usual=0.03, contested=0.03),
    "annealing": AnnealingTuning(batches=8),
    "penalties": PenaltyTuning(floor=0),
    "random_chains": RandomChainTuning(most_links=5),
    "long_chains": LongChainTuning(tries_per_seat=0),
    "start": StartTuning(reward_tries=0),
    "low_papers": LowPaperTuning(low_share=0.3),
    "floors": FloorTuning(from_batch=99),
    "envy": EnvyTuning(temperature=0),
    "retries": RetryTuning(heat=3),
    "win_back": WinBackTuning(heat=10),
    "lifts": LiftTuning(early=(), final=(Lift(papers=3, way=0.5),)),
}

# The tunings under which the venue reaches the stages that it would otherwise skip.
NO_BUDGET = Tuning(budget=BudgetTuning(usual=0, contested=0))
REACHING = {
    "envy": NO_BUDGET,
    "retries": replace(NO_BUDGET, envy=EnvyTuning(patience=0, progress_ratio=0)),
    "win_back": NO_BUDGET,
}


@pytest.mark.parametrize("name", [field.name for field in fields(Tuning)])
def test_each_part_of_the_tuning_changes_the_result(name):
    with_labels = name == "start"  # a small venue's start is exact but for diversity
    before = REACHING.get(name, DEFAULT_TUNING)
    after = replace(before, **{name: OTHER_VALUES[name]})
    changed = bundles_with(after, with_labels=with_labels)
    assert changed != bundles_with(before, with_labels=with_labels)


def test_a_larger_default_budget_trades_the_total_for_the_low_papers():
    generous = Tuning(budget=BudgetTuning(usual=0.03, contested=0.03))
    usual_figures = audit(contested(), bundles_with(DEFAULT_TUNING))
    generous_figures = audit(contested(), bundles_with(generous))
    assert generous_figures.lowest_decile_mean > usual_figures.lowest_decile_mean
    assert generous_figures.share_of_optimum < usual_figures.share_of_optimum
    assert generous_figures.share_of_optimum >= 0.97 - ROUNDING


def test_how_often_the_kernels_return_changes_nothing():
    often = Tuning(
        random_chains=RandomChainTuning(steps_per_call=777),
        long_chains=LongChainTuning(chains_per_call=7),
    )
    assert bundles_with(often) == bundles_with(DEFAULT_TUNING)


EXTREMES = {
    "least": Tuning(
        candidates=(),
        budget=BudgetTuning(usual=0, contested=0),
        annealing=AnnealingTuning(batches=2, cold_batches=2, least_steps=0, most_steps=0),
        penalties=PenaltyTuning(floor=0, uneven_load=0),
        random_chains=RandomChainTuning(most_links=1, split_from_seats=0),
        long_chains=LongChainTuning(most_links=1, sweeps=0),
        low_papers=LowPaperTuning(low_share=0, very_low_share=0, extra_turns=0),
        envy=EnvyTuning(patience=0),
        lifts=LiftTuning(early=(), final=()),
    ),
    "most": Tuning(
        budget=BudgetTuning(usual=1, contested=1, before_lifts=1),
        annealing=AnnealingTuning(cold_batches=0, first_temperature=5, least_steps=200),
        random_chains=RandomChainTuning(most_links=62, candidate_one_in=100),
        long_chains=LongChainTuning(most_links=62, give_up_ratio=100),
        low_papers=LowPaperTuning(low_share=1, very_low_share=1),
        floors=FloorTuning(from_batch=0, base_rank=1000, least_papers_per_rank=2),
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
        (BudgetTuning, "contested", 1.5),
        (BudgetTuning, "usual", 0.5),  # above `contested`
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
