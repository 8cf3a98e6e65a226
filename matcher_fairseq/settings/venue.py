"""The settings that make a problem: where the facts come from, and what the chair chooses."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from . import values
from .choices import kind_of_column
from .flags import ParsedValue, Takes, one_file, setting, several_files, switch
from .values import SYSTEMS, CountedSelector, ExportedFolder, Selector

DEFAULT_DEMAND = 3  # reviews of a paper, where neither a flag nor a venue's form says
RELATIONS = "relations"  # the column of the members whom a profile names


def _file_or_relations(text: str) -> Path | str:
    return text if text == RELATIONS and not Path(text).is_file() else Path(text)


@dataclass(frozen=True, kw_only=True)
class Sources:
    """The files and folders that say what a conference is."""

    venue: Path | None = setting(
        None, "a folder from `venue pull`, instead of --scores", metavar="DIR", parse=Path
    )
    scores: tuple[Path, ...] = several_files(
        "rows of paper,reviewer,score; a missing pair scores 0"
    )
    bids: tuple[Path, ...] = several_files(
        "rows or a grid of bids, as words or numbers; added to the scores"
    )
    export: ExportedFolder | None = setting(
        None,
        f"a folder as {', '.join(SYSTEMS)} export it",
        name="from",
        metavar=("SYSTEM", "DIR"),
        takes=Takes.SYSTEM_AND_FOLDER,
    )
    papers: Path | None = one_file(
        "the papers that take part; may have title, authors, demand and track"
    )
    reviewers: Path | None = one_file(
        "who takes part; may have name, institution, min, max and track"
    )
    constraints: tuple[Path, ...] = several_files(
        "conflicts, as rows of paper,reviewer; with a third column, -1 is one and 1 forces a pair"
    )
    keep: Path | None = one_file("an earlier assignment, all of whose pairs are forced")
    amendments: Path | None = one_file("the table of later changes that `revise` keeps")
    demands: Path | None = one_file("rows of paper,count, for papers whose demand differs")
    max_papers: Path | None = one_file(
        "rows of reviewer,count, for reviewers whose maximum differs"
    )
    user_group: str | None = setting(
        None, "use only this group of --user_group_file", metavar="NAME"
    )
    user_group_file: Path | None = one_file("rows of group,reviewer, for --user_group")
    probability_limits: float | Path | None = setting(
        None,
        "each pair's greatest chance, for randomized solvers: one, or paper,reviewer,limit rows",
        metavar="LIMIT|FILE",
        parse=values.limit_or_file,
    )
    attribute_constraints: Path | None = one_file(
        "the matcher's JSON of bounds on groups of reviewers"
    )
    institutions: Path | None = one_file(
        "rows of reviewer,institution: at most one of each on a paper"
    )
    same_institution: Path | None = one_file(
        "rows of names or domains that are one institution; a name alone is joined to nothing"
    )
    authors: Path | None = one_file("rows of paper,author: two people never review each other")
    reciprocal_bids: Path | None = one_file(
        "rows of paper,reviewer,bid: the rule of --authors holds only where both bid above 0"
    )
    keep_apart: Path | str | None = setting(
        None,
        "rows of two people, or a list of reviewers with co-authors: never on one paper; or "
        f"`{RELATIONS}`, for those in OpenReview's profiles",
        metavar="FILE",
        parse=_file_or_relations,
    )


@dataclass(frozen=True)
class Form:
    """The values that a chair has filled in on OpenReview, in an assignment configuration."""

    configuration: str
    title: str
    user_demand: int
    min_papers: int
    max_papers: int
    alternates: int
    allow_zero_score_assignments: bool
    solver: str
    probability_limit: float
    perturbation: float
    bad_match_thresholds: list[float]

    def limit_fault(self) -> str:
        """Return why the form's probability limit cannot be used, or "" if it can."""
        if 0 < self.probability_limit <= 1:
            return ""
        return (
            f"The form's randomized_probability_limits is {self.probability_limit:g}, and cannot "
            "be used: a limit must be in (0, 1]. Mend it, or give --probability_limits."
        )


def _counted_selectors(
    help: str, parse: Callable[[str], object] = values.counted_selector
) -> ParsedValue:
    """Declare a setting that takes a number and a selector, and may be repeated."""
    return setting((), help, metavar=("N", "COLUMN=VALUE"), parse=parse, takes=Takes.TWO_EACH_TIME)


@dataclass(frozen=True, kw_only=True)
class Policy:
    """The chair's choices: weights, demands, loads and rules."""

    weights: tuple[float, ...] = setting(
        (),
        "one for each file of scores, and then of bids (default: 1)",
        metavar="W",
        parse=values.finite_number,
        takes=Takes.SEVERAL,
    )
    min_positive_bids: int | None = setting(
        None,
        "set aside the positive bids of anyone who made fewer than this",
        metavar="N",
        parse=values.count,
    )
    num_reviewers: int | None = setting(
        None,
        f"the reviews that each paper needs (default: {DEFAULT_DEMAND})",
        metavar="N",
        parse=values.demand,
    )
    min_papers_default: int | None = setting(
        None, "the fewest papers for a reviewer (default: 0)", metavar="N", parse=values.count
    )
    min_per_submission: int | None = setting(
        None,
        "the fewest papers for a reviewer for each that they wrote, up to their maximum",
        metavar="N",
        parse=values.count,
    )
    max_papers_default: int | None = setting(
        None, "the most papers for a reviewer", metavar="N", parse=values.count
    )
    allow_zero_score_assignments: bool | None = setting(
        None,
        "let pairs that score 0, or have no score, be assigned; with bids they always can be",
        takes=Takes.NOTHING,
    )
    max_per_institution: int | None = setting(
        None,
        "the most reviewers of one institution on a paper (default: 1)",
        metavar="N",
        parse=values.count,
    )
    no_reciprocal: bool = switch(
        "two people never review each other's papers, by the known authors"
    )
    conflicts_from: tuple[str, ...] = setting(
        (),
        "bar whoever shares an institution, an e-mail domain or another submission with an author",
        takes=Takes.SEVERAL_EACH_TIME,
        choices=("institution", "domain", "coauthors"),
    )
    only: tuple[Selector, ...] = setting(
        (),
        "only these reviewers take part; here and below VALUE,VALUE means either, and the flag "
        "may be repeated",
        metavar="COLUMN=VALUE",
        parse=values.selector,
        takes=Takes.ONE_EACH_TIME,
    )
    at_least: tuple[CountedSelector, ...] = _counted_selectors(
        "the fewest of these reviewers on a paper; the value @paper means those who share one "
        "with the paper",
        values.lower_bound,
    )
    at_most: tuple[CountedSelector, ...] = _counted_selectors(
        "the most of these reviewers on a paper; also with @paper, or with @each for those who "
        "have the same value",
        values.upper_bound,
    )
    max_papers_for: tuple[CountedSelector, ...] = _counted_selectors(
        "these reviewers' maximum, in place of the default"
    )
    diversity: str | None = setting(
        None,
        "seek many distinct labels of this column on each paper",
        metavar="COLUMN",
        parse=values.column_name,
    )
    diversity_reward: float | None = setting(
        None,
        "what each such label is worth (default: 5%% of the median paper's best score)",
        metavar="X",
        parse=values.reward,
    )

    @property
    def columns(self) -> list[str]:
        """The names of the reviewers' columns that it goes by."""
        counted = (*self.at_least, *self.at_most, *self.max_papers_for)
        selectors = (*self.only, *(each.selector for each in counted))
        names = [selector.column for selector in selectors]
        return names if self.diversity is None else [*names, self.diversity]

    @property
    def paper_columns(self) -> list[str]:
        """The names of the papers' columns that it goes by."""
        selectors = [each.selector for each in (*self.at_least, *self.at_most)]
        return [each.column for each in selectors if each.wildcard == values.PAPER]

    def with_one_rule_on_institutions(self) -> "Policy":
        """Return the policy with `max_per_institution` in place of any `institution=@each`."""
        of_institutions = [
            bound
            for bound in self.at_most
            if bound.selector.wildcard == values.EACH
            and kind_of_column(bound.selector.column) == "institution"
        ]
        if not of_institutions:
            return self
        counts = [bound.count for bound in of_institutions]
        if self.max_per_institution is not None:
            counts.append(self.max_per_institution)
        others = tuple(bound for bound in self.at_most if bound not in of_institutions)
        return replace(self, at_most=others, max_per_institution=min(counts))

    def with_defaults(self, form: Form | None) -> "Policy":
        """Return the policy in which a venue's form, or else the defaults, fill what is not set."""
        defaults: dict[str, ParsedValue] = {
            "num_reviewers": DEFAULT_DEMAND,
            "min_papers_default": 0,
        }
        if form is not None:
            defaults = {
                "num_reviewers": form.user_demand,
                "min_papers_default": form.min_papers,
                "max_papers_default": form.max_papers,
                "allow_zero_score_assignments": form.allow_zero_score_assignments,
            }
        unset = {name: value for name, value in defaults.items() if getattr(self, name) is None}
        return replace(self, **unset)
