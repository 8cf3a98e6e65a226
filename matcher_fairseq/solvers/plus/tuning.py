"""The numbers that matter most to FairSequencePlus. The others stand beside their stages.

To try another value, call `fair_sequence_plus(problem, Run(), Tuning(steps_per_seat=28))`. Whatever
they are, the result is valid and no worse than FairSequence's. `__init__` explains the terms.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """What trades the total against the low papers, and both against time.

    Attributes:
        usual_budget: The default budget of most venues, as a share of the best total.
        contested_budget: The same where papers compete hard, so that fairness costs more and is
            worth more. It is also the budget that earns a batch its full steps.
        budget_with_draw: The same under probability limits. It is counted from the total that a
            draw has on average, so a lucky draw spends more, and the total varies less.
        accepted_gap: In a large venue, a start will do once it is known to be within this share of
            the optimum. Raising it starts sooner, from a lower total.
        batches: The batches of one annealing. Raising it cools more gently, and takes longer.
        first_temperature: That of the first batch, in spreads. Raising it strays further.
        last_temperature: That of the last warm batch. Raising it leaves more for the cold to mend.
        steps_per_seat: The full steps of a batch, per seat. Raising it trades time for quality.
        most_steps: The limit on those. Raising it searches large venues for longer.
        low_share: The share of the papers that count as low. Raising it helps more, and each less.
        very_low_share: The same for those that pay a second penalty.
        extra_turns: How many more turns a low paper gets to start a chain, for each turn of the
            others. Raising it moves steps to the low papers, which counts where steps are few.
        patience: The batches without progress after which removing envy gives up.
        work_on_envy: The work after which it ends in any case, unless there is a time limit. Only a
            large venue in much trouble gets there. Raising it trades minutes for violations.
        seed: That of the random chains. Another gives another result, about as good.
    """

    usual_budget: float = 0.004
    contested_budget: float = 0.0095
    budget_with_draw: float = 0.0065
    accepted_gap: float = 0.006
    batches: int = 16
    first_temperature: float = 0.02
    last_temperature: float = 0.002
    steps_per_seat: float = 14.0
    most_steps: int = 120_000
    low_share: float = 0.14
    very_low_share: float = 0.1
    extra_turns: int = 12
    patience: int = 24
    work_on_envy: float = 300
    seed: int = 0


DEFAULT_TUNING = Tuning()
