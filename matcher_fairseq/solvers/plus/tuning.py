"""Every number that steers FairSequencePlus: a class for each stage and for each shared part.

Name what you want to change, and the rest keeps its default:

    tuning = Tuning(annealing=AnnealingTuning(steps_per_seat=28), envy=EnvyTuning(patience=48))
    found = fair_sequence_plus(problem, Options(), tuning)

A value that makes no sense raises an `InputError`. The terms are explained in `__init__`. Batches
are numbered from 0, and what is set for a batch beyond the last never happens.
"""

from dataclasses import dataclass, field

from .knobs import Amount, Count, Growth, Knobs, Links, OneOrMore, Positive, Share, TwoOrMore

# What several stages share.


@dataclass(frozen=True, kw_only=True)
class BudgetTuning(Knobs):
    """The budget of a run that sets no fairness budget, and how any budget is divided.

    Attributes:
        usual: The budget of most venues, as a share of the best total. Raising it helps the low
            papers, and lowers the total.
        contested: The same where papers compete hard, so that fairness costs more and is worth
            more. It is also the budget that earns a batch its full steps.
        contested_from_envious: A venue is contested if its best total leaves more than this share
            of the papers envious. Raising it keeps more venues at `usual`.
        with_draw: The budget under probability limits. It is counted from the total that a draw has
            on average, so a lucky draw spends more, and the total varies less.
        least_with_draw: What is left after the unluckiest draw. Raising it helps the low papers of
            such a draw, and lets the total vary more.
        before_lifts: The share of the budget at which stage 4 stops spending, except on lifts, and
            to which stage 7 tries to return. Raising it favours the low papers as a group over the
            very lowest.
    """

    usual: Share = 0.004
    contested: Share = 0.0095
    contested_from_envious: Share = 1 / 30
    with_draw: Share = 0.0065
    least_with_draw: Share = 0.0005
    before_lifts: Share = 0.92

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("usual", "contested")


@dataclass(frozen=True, kw_only=True)
class AnnealingTuning(Knobs):
    """The length and the temperatures of one annealing, which stages 4, 6 and 7 each run.

    Attributes:
        batches: The batches of one annealing. Raising it cools more gently, and takes longer.
        cold_batches: How many of them, at the end, have no temperature. Raising it settles the
            result better, and leaves fewer for searching.
        first_temperature: That of the first batch, in spreads, before a stage's `heat` multiplies
            it. Raising it strays further from the start.
        last_temperature: That of the last warm batch, in spreads. Raising it leaves more for the
            cold batches to mend.
        steps_per_seat: The steps of a batch, per seat, at the budget `BudgetTuning.contested` or
            more. A smaller budget gets fewer, in proportion. Raising it trades time for quality.
        least_effort: The share of those steps that even a budget of 0 gets. Raising it trades time
            for quality where the budget is small.
        least_steps: The fewest steps of a batch. Raising it searches small venues for longer.
        most_steps: The most steps of a batch at that budget. Raising it searches large venues for
            longer.
        spreads_per_range: The spread is at least the median range of a paper's scores divided by
            this, as the optimum's scores may all be equal. Raising it cools the search there.
    """

    batches: TwoOrMore = 16
    cold_batches: Count = 2
    first_temperature: Positive = 0.02
    last_temperature: Positive = 0.002
    steps_per_seat: Amount = 14.0
    least_effort: Share = 0.35
    least_steps: Count = 4000
    most_steps: Count = 600_000
    spreads_per_range: Positive = 20.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("cold_batches", "batches")
        self._require_order("last_temperature", "first_temperature")
        self._require_order("least_steps", "most_steps")


@dataclass(frozen=True, kw_only=True)
class PenaltyTuning(Knobs):
    """The penalties that are the same in all stages.

    Attributes:
        floor: Points of total per point that a paper is below its floor. Raising it gives up more
            to bring such a paper up.
        uneven_load: Tolerances per review of difference between two loads. It is tiny, so that it
            only breaks ties. Raising it far would trade scores for even loads.
        lost_label: What losing a label costs, as a multiple of its reward. It is above 1, as low
            papers' scores count for more too, and few candidates could bring a label back. Raising
            it keeps more of the start's diversity, and helps low papers less.
        prohibitive: The penalty per violation, in spreads, where none may be traded for score.
            Raising it changes nothing; lowering it far allows such trades.
    """

    floor: Amount = 30.0
    uneven_load: Amount = 8.0
    lost_label: Growth = 20.0
    prohibitive: Positive = 1e8


@dataclass(frozen=True, kw_only=True)
class CandidateTier(Knobs):
    """One ranking of the reviewers, whose best become each paper's candidates.

    Attributes:
        price_factor: Reviewers rank by score less this multiple of their price. Raising it favours
            those whom few papers want.
        extra: How many reviewers are taken, beyond the largest demand. Raising it widens the
            search, and tries each candidate less often.
    """

    price_factor: Amount
    extra: Count


@dataclass(frozen=True, kw_only=True)
class RandomChainTuning(Knobs):
    """The short, random chains that do most of the work.

    Attributes:
        seed: The seed of their random numbers. Another gives another result, about as good.
        most_links: The exchanges of the longest chain. Raising it reaches further, with slower
            steps.
        candidate_one_in: Where the aims explore, one reviewer in this many is still picked among
            the candidates, and the others among all who are scored. Raising it explores more.
        checks_per_step: This many checks of one paper's envy of another count as a step, which
            limits the time in a venue where all papers must be checked. Raising it tries more
            chains there, in more time.
        split_from_seats: From this many seats on, batches that ignore envy work on two halves of
            the papers at once. Raising it keeps more venues whole, on one thread.
        steps_per_call: The steps between two returns to Python. Raising it delays Ctrl-C, and does
            not change the result.
    """

    seed: Count = 0
    most_links: Links = 3
    candidate_one_in: OneOrMore = 2
    checks_per_step: OneOrMore = 8
    split_from_seats: Count = 12_000
    steps_per_call: OneOrMore = 100_000


@dataclass(frozen=True, kw_only=True)
class LongChainTuning(Knobs):
    """The long chains, which are steered by what it costs to free each reviewer.

    Attributes:
        most_links: The exchanges of the longest chain. Raising it reaches further, and takes more
            memory.
        link_cost: What each link adds to a chain's estimated cost, in spreads. Raising it favours
            shorter chains.
        urgent_link_cost: The same for a paper below the baseline's lowest, for which any chain that
            ends will do.
        sweeps: The passes over all reviewers that estimate the costs. Raising it sees further, in
            more time.
        tries_per_seat: The chains that are tried from each seat. Raising it trades time for gain.
        give_up_ratio: A chain is dropped when the estimated cost of ending it is above this
            multiple of its gain so far. Raising it follows more chains that seldom pay.
        most_papers_with_envy: The papers from which they start in a batch that counts envy. Raising
            it helps more papers, in more time.
        chains_per_call: The chains between two returns to Python. Raising it delays Ctrl-C, and
            does not change the result.
    """

    most_links: Links = 16
    link_cost: Amount = 0.02
    urgent_link_cost: Amount = 0.5
    sweeps: Count = 6
    tries_per_seat: Count = 2
    give_up_ratio: Amount = 2.0
    most_papers_with_envy: Count = 1000
    chains_per_call: OneOrMore = 20_000


# The stages, in order.


@dataclass(frozen=True, kw_only=True)
class StartTuning(Knobs):
    """Stages 2 and 3: the start with the largest total, and the one with diversity.

    Attributes:
        accepted_gap: In a large venue, where each flow takes seconds, an auction or a flow will do
            once it is known to be within this share of the optimum. Raising it starts sooner, from
            a lower total.
        annealed_from_gap: A start that lacks more than this share of the optimum is first annealed
            for the total. Raising it saves that time more often.
        heat: The factor on the first temperature there. Raising it strays further from the start.
        reward_tries: The most auctions with a reward for diversity. More find a reward that keeps
            the baseline's total more surely.
        least_reward_kept: The least share of its reward that a try which cost too much passes to
            the next. Raising it needs more tries.
        most_reward_kept: The largest such share. Raising it ends nearer the highest reward that
            would do, after more tries.
    """

    accepted_gap: Share = 0.006
    annealed_from_gap: Share = 0.015
    heat: Positive = 3.0
    reward_tries: Count = 6
    least_reward_kept: Share = 0.1
    most_reward_kept: Share = 0.7

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("least_reward_kept", "most_reward_kept")


@dataclass(frozen=True, kw_only=True)
class LowPaperTuning(Knobs):
    """Stage 4: raising the low papers. The steepness is the weight of their penalty.

    That penalty grows with the square of what a paper's mean lacks of not being low. At a steepness
    of 1, a paper of average demand that lacks one spread pays one spread per seat.

    Attributes:
        low_share: The share of the papers that count as low. Raising it helps more, and each less.
        very_low_share: The share of the papers that pay a second penalty. Raising it does the same
            for that penalty.
        very_low_weight: The second penalty, as a multiple of the steepness. Raising it moves help
            from the low papers to the very low.
        extra_turns: How many more turns a low paper gets to start a chain, for each turn of the
            others. Raising it moves steps to the low papers, which counts where steps are few.
        first_steepness: The steepness of the first batch. Raising it spends the budget sooner.
        most_steepness: The limit to which it may grow. Raising it spends more where help is dear.
        spending_target: The share of the budget toward which the steepness is steered. The rest is
            for the very lowest and for envy. Raising it leaves less for those.
        least_correction: After a batch, the ratio of that target to what is spent corrects the
            steepness, but counts as no less than this. Raising it eases off more slowly.
        most_correction: The ratio counts as no more than this. Raising it steepens more quickly.
        correction_power: The power of that ratio that multiplies the steepness. Raising it reacts
            faster both ways, and may overshoot.
        long_chain_batches: The batches that begin with long chains. More of them take more time,
            and help where few reviewers have room.
        lift_batches: The batches that end with `LiftTuning.early`. They are early because later the
            envy that a lift causes could not be removed.
    """

    low_share: Share = 0.14
    very_low_share: Share = 0.1
    very_low_weight: Amount = 3.0
    extra_turns: Count = 12
    first_steepness: Amount = 0.8
    most_steepness: Amount = 8.0
    spending_target: Share = 0.85
    least_correction: Share = 0.7
    most_correction: Growth = 1.3
    correction_power: Amount = 2.0
    long_chain_batches: tuple[Count, ...] = (0, 1, 2, 3, 5, 8)
    lift_batches: tuple[Count, ...] = (3, 5)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("first_steepness", "most_steepness")


@dataclass(frozen=True, kw_only=True)
class FloorTuning(Knobs):
    """Stage 4's floors, which are no higher than the mean of a paper of some rank from the bottom.

    Attributes:
        from_batch: The first batch with such floors. Raising it leaves the search free for longer.
        base_rank: That rank, in papers, before the next two adjust it. Raising it allows higher
            floors, which cost more.
        papers_per_extra_rank: The rank grows by one for this many papers. Raising it lowers the
            floors of large venues.
        least_papers_per_rank: The rank is at most the number of papers divided by this. Raising it
            lowers the floors of small venues.
        hopeless_share: A paper whose ceiling per seat is below this share of that mean does not
            hold the others' floors down. Raising it sets more papers aside in that way.
    """

    from_batch: Count = 2
    base_rank: Count = 10
    papers_per_extra_rank: OneOrMore = 500
    least_papers_per_rank: TwoOrMore = 10
    hopeless_share: Share = 0.25


@dataclass(frozen=True, kw_only=True)
class EnvyTuning(Knobs):
    """Stage 5: removing envy.

    A paper is in trouble if it is part of a violation, or its total is below the baseline's lowest.
    The trouble is the number of such papers, plus two for each violation. The stall is a count that
    grows with each batch that makes no progress, and returns to 0 with one that does.

    Attributes:
        lowest_penalty: Spreads per violation, at the start. Raising it ends violations sooner, at
            more cost in total.
        highest_penalty: The limit of that penalty, in spreads. Raising it pays more for the last
            violations.
        penalty_growth: The factor on the penalty in each batch. Raising it reaches the limit
            sooner.
        temperature: That of every batch, in spreads. Raising it leaves dead ends more easily, and
            costs total.
        progress_ratio: A batch makes progress if it leaves less than this share of the trouble
            after the last that did. Raising it goes on for smaller gains.
        patience: The stall above which the stage gives up. Raising it tries for longer.
        floors_patience: The stall above which the papers in trouble lose stage 4's floors. Raising
            it protects the lowest papers for longer.
        steps_divisor: A batch has the steps of an annealing's batch divided by this. Raising it
            makes batches shorter.
        least_steps: The fewest steps that this division may leave. Raising it lengthens the batches
            of small venues.
        least_steps_per_paper: The fewest steps of a batch, per paper in trouble. Raising it is more
            patient where many are.
        most_steps_per_paper: The limit on a batch's steps, per paper in trouble. Raising it works
            longer on the last few.
        most_steps_in_all: The steps after which stages 5 to 7 end, unless there is a time limit.
            Only a large venue in much trouble gets there. Raising it trades minutes for violations.
    """

    lowest_penalty: Positive = 0.1
    highest_penalty: Positive = 10.0
    penalty_growth: Growth = 1.5
    temperature: Amount = 0.08
    progress_ratio: Share = 0.98
    patience: Count = 24
    floors_patience: Count = 8
    steps_divisor: OneOrMore = 8
    least_steps: Count = 4000
    least_steps_per_paper: Count = 50
    most_steps_per_paper: Count = 4000
    most_steps_in_all: Count = 24_000_000

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("lowest_penalty", "highest_penalty")


@dataclass(frozen=True, kw_only=True)
class RetryTuning(Knobs):
    """Stage 6: melting the troubled region, for violations that will not go.

    Attributes:
        heat: The factor on the first temperature. Raising it strays further from the best result.
        first_penalty: Spreads per violation, in the first batch. Raising it lets the search pass
            through fewer violations.
        last_penalty: The same in the last batch. Raising it pays more for the last violations.
    """

    heat: Positive = 30.0
    first_penalty: Positive = 0.075
    last_penalty: Positive = 7.5


@dataclass(frozen=True, kw_only=True)
class WinBackTuning(Knobs):
    """Stage 7: winning back the total that was spent beyond the budget.

    Attributes:
        heat: The factor on the first temperature. Raising it strays further from the best result.
        penalty_kept: The share of the low papers' penalties that each batch keeps. Raising it takes
            from them more slowly.
        lower_floors_from_batch: From this batch on, each that is over budget lowers stage 4's
            floors. Raising it protects the lowest papers for longer, and ends over budget more
            often.
        floor_step: The share of their height that the floors then lose. Raising it wins the total
            back sooner, and may take more from the lowest papers than was needed.
    """

    heat: Positive = 0.5
    penalty_kept: Share = 0.5
    lower_floors_from_batch: Count = 8
    floor_step: Share = 0.05


@dataclass(frozen=True, kw_only=True)
class Lift(Knobs):
    """One attempt to raise the lowest few papers toward the next one.

    Attributes:
        papers: How many of the lowest it raises; those with equal means count as one. Raising it
            aims higher, for more papers.
        way: The share of the way from the lowest mean to the next paper's. Raising it aims higher,
            but rivals for one reviewer cannot all go the whole way.
        with_long_chains: Whether long chains are tried first.
    """

    papers: OneOrMore
    way: Share
    with_long_chains: bool = False


@dataclass(frozen=True, kw_only=True)
class LiftTuning(Knobs):
    """Stage 8, and the lifts within stage 4. Longer lists of lifts try harder, in more time.

    Attributes:
        early: The lifts within stage 4, which ignore envy.
        final: The lifts of stage 8.
        most_urgent_papers: A lift of up to this many papers has the urgent penalty in place of
            `PenaltyTuning.floor`. Raising it lets larger lifts, too, pay almost any cost in total.
        urgent_penalty: Points of total per point below the floor. It is so high that only the
            budget limits such a lift, and raising it changes little.
        base_steps: The steps that every lift gets. Raising it trades time for the lowest papers.
        steps_divisor: A lift also gets the steps of an annealing's batch divided by this. Raising
            it makes lifts shorter.
        most_steps_per_paper: The limit on those further steps, per paper that is lifted. Raising it
            lengthens the lifts of large venues.
    """

    early: tuple[Lift, ...] = (
        Lift(papers=1, way=1.0),
        Lift(papers=1, way=0.5),
        Lift(papers=1, way=0.2),
        Lift(papers=1, way=0.02),
        Lift(papers=1, way=0.3),
        Lift(papers=1, way=0.02),
        Lift(papers=1, way=0.02),
    )
    final: tuple[Lift, ...] = (
        Lift(papers=1, way=1.0, with_long_chains=True),
        Lift(papers=1, way=0.5),
        Lift(papers=1, way=0.2),
        Lift(papers=1, way=0.02),
        Lift(papers=2, way=1.0),
        Lift(papers=2, way=0.5),
        Lift(papers=4, way=1.0),
        Lift(papers=1, way=0.3),
        Lift(papers=8, way=1.0),
        Lift(papers=16, way=1.0),
        Lift(papers=1, way=0.3),
        Lift(papers=1, way=0.02),
        Lift(papers=1, way=0.02),
    )
    most_urgent_papers: Count = 2
    urgent_penalty: Amount = 1e4
    base_steps: Count = 2000
    steps_divisor: OneOrMore = 32
    most_steps_per_paper: Count = 4000


@dataclass(frozen=True, kw_only=True)
class Tuning(Knobs):
    """All parameters of FairSequencePlus. The class of each group explains it.

    Attributes:
        candidates: The rankings from which papers get their candidates, besides the reviewers with
            whom they start. Low price factors give a low paper its best reviewers, however many
            others want them. High ones give a paper that loses a reviewer some who are easy to get.
    """

    candidates: tuple[CandidateTier, ...] = (
        CandidateTier(price_factor=0.0, extra=0),
        CandidateTier(price_factor=0.6, extra=2),
        CandidateTier(price_factor=1.0, extra=8),
        CandidateTier(price_factor=1.5, extra=2),
        CandidateTier(price_factor=5.0, extra=0),
    )
    budget: BudgetTuning = field(default_factory=BudgetTuning)
    annealing: AnnealingTuning = field(default_factory=AnnealingTuning)
    penalties: PenaltyTuning = field(default_factory=PenaltyTuning)
    random_chains: RandomChainTuning = field(default_factory=RandomChainTuning)
    long_chains: LongChainTuning = field(default_factory=LongChainTuning)

    start: StartTuning = field(default_factory=StartTuning)
    low_papers: LowPaperTuning = field(default_factory=LowPaperTuning)
    floors: FloorTuning = field(default_factory=FloorTuning)
    envy: EnvyTuning = field(default_factory=EnvyTuning)
    retries: RetryTuning = field(default_factory=RetryTuning)
    win_back: WinBackTuning = field(default_factory=WinBackTuning)
    lifts: LiftTuning = field(default_factory=LiftTuning)


DEFAULT_TUNING = Tuning()
