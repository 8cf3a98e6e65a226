"""All that a user has set for one command, typed and frozen.

A flag goes before a settings file, and that before a venue's form. `parsing` merges the first two,
and `form` adds the third once the venue has been read.

A field has its flag's name unless a comment gives another, and no two fields share a name. None or
an empty tuple means "not given": the venue's form, `files` or `solvers` then has the default. A
field for which the command has no flag stays at its default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from ..files.selectors import CountedSelector, Selector
from ..solvers.options import OPTIONS
from ..solvers.table import DEFAULT_SOLVER

DEFAULT_ALTERNATES = 3  # per paper, where neither a flag nor a venue's form says

# What a flag's parser made of a user's text. The field that takes it says which type that is.
ParsedValue = Any
OptionValue = int | float | tuple[float, ...] | Path
Subject = TypeVar("Subject")


class ExportedFolder(NamedTuple):
    """The two values of `--from`."""

    system: str  # such as "hotcrp"
    folder: Path  # of the files that it exported


class NamedFile(NamedTuple):
    """An assignment that was made elsewhere."""

    name: str  # of its row in a comparison
    path: Path  # of its pairs


class SettingsFile(NamedTuple):
    """The file that `--settings` names.

    Attributes:
        path: The file.
        inputs: The files that its run read, resolved; none if it is written by hand.
        inherited_previous: Its assignment to revise, unless that or the flag for it is new.
        has_other_venue: Whether one of its inputs has changed, or a flag changes the venue.
    """

    path: Path
    inputs: frozenset[Path]
    inherited_previous: Path | None = None
    has_other_venue: bool = False


@dataclass(frozen=True, kw_only=True)
class SourceSettings:
    """Where the venue comes from, and its demands and loads."""

    venue: Path | None = None  # a folder from `venue pull`
    scores: tuple[Path, ...] = ()
    bids: tuple[Path, ...] = ()
    export: ExportedFolder | None = None  # --from
    papers: Path | None = None
    reviewers: Path | None = None
    weights: tuple[float, ...] = ()  # one for each file of scores
    constraints: tuple[Path, ...] = ()  # conflicts and forced pairs
    keep: Path | None = None  # an assignment whose pairs are all forced
    num_reviewers: int | None = None  # per paper
    demands: Path | None = None  # the papers that need another number
    min_papers_default: int | None = None
    max_papers_default: int | None = None
    max_papers: Path | None = None  # the reviewers who have another maximum
    allow_zero_score_assignments: bool | None = None
    user_group: str | None = None  # the only reviewers who take part
    user_group_file: Path | None = None
    probability_limits: float | Path | None = None  # one for all pairs, or a file of them


@dataclass(frozen=True, kw_only=True)
class RuleSettings:
    """The rules on who may review together, and all that goes by the reviewers' columns."""

    attribute_constraints: Path | None = None  # bounds on groups, such as one senior a paper
    institutions: Path | None = None
    authors: Path | None = None  # so that two people never review each other
    reciprocal_bids: Path | None = None  # narrows that rule to people who bid on each other
    max_per_institution: int | None = None  # on one paper
    keep_apart: Path | None = None  # people who never share a paper
    conflicts_from: tuple[str, ...] = ()  # what a reviewer may not share with an author
    only: tuple[Selector, ...] = ()  # whoever takes part fits them all
    at_least: tuple[CountedSelector, ...] = ()  # on each paper
    at_most: tuple[CountedSelector, ...] = ()  # likewise
    max_papers_for: tuple[CountedSelector, ...] = ()  # in place of the default
    diversity: str | None = None  # the column of labels
    diversity_reward: float | None = None  # for each distinct label on a paper


@dataclass(frozen=True, kw_only=True)
class ReadingSettings:
    """How to read files that do not explain themselves."""

    encoding: str | None = None
    bid_map: tuple[tuple[str, float], ...] = ()  # a bid's word, and its score
    columns: tuple[tuple[str, str], ...] = ()  # a kind of column, and its header
    score_columns: tuple[tuple[str, float], ...] = ()  # a header, and its weight
    reviewer_first: bool = False


@dataclass(frozen=True, kw_only=True)
class SolvingSettings:
    """Which solver runs, and how."""

    solver: str = DEFAULT_SOLVER
    is_solver_named: bool = False  # by a flag or a settings file, and not left to the default
    num_alternates: int | None = None  # per paper
    # Those of `solvers.options.OPTIONS` that were given, by name. The order is still a file.
    options: Mapping[str, OptionValue] = field(default_factory=dict)

    @property
    def seed(self) -> int | None:
        """The seed, if one was given."""
        seed = self.options.get("seed")
        return seed if isinstance(seed, int) else None

    @property
    def alternates_per_paper(self) -> int:
        """The number of alternates that was set, or else the default."""
        return DEFAULT_ALTERNATES if self.num_alternates is None else self.num_alternates


@dataclass(frozen=True, kw_only=True)
class WishSettings:
    """What a chair may ask for after the first match."""

    previous: Path | None = None  # an assignment to change as little as possible
    extra_changes: int | None = None  # removals beyond the fewest, for fairness
    partial: bool = False  # whether papers may be short of reviewers
    even_loads: bool = False


@dataclass(frozen=True, kw_only=True)
class ResultSettings:
    """Where the results go, and in what form."""

    output: Path = Path()  # a folder
    format: tuple[str, ...] = ()  # the forms to write beside JSON
    report: Path | None = None  # an HTML page
    no_optimum: bool = False  # whether an audit skips the best possible total
    json: bool = False  # whether to print JSON in place of tables


@dataclass(frozen=True, kw_only=True)
class QuestionSettings:
    """What `audit`, `suggest` and `estimate` are asked."""

    paper: str | None = None  # the id of the one paper in question
    reviewer: str | None = None  # or of the one reviewer
    count: int = 5  # of suggestions for each paper
    samples: int | None = None  # of picking orders, for an estimate
    sampling_seed: int | None = None  # --seed of `estimate`


@dataclass(frozen=True, kw_only=True)
class ComparingSettings:
    """What `compare` puts side by side."""

    solvers: tuple[str, ...] | None = None  # None for the usual ones, and () for none
    other_runs: tuple[NamedFile, ...] = ()  # --assignment
    seconds_per_solver: float = 300  # --time_limit


@dataclass(frozen=True, kw_only=True)
class ScoringSettings:
    """How `score` compares papers with reviewers, and where it writes."""

    scores_file: Path = Path()  # --output of `score`
    publications: Path | None = None
    method: str | None = None  # of comparing texts
    model: str | None = None  # a sentence model's name or folder
    cache: Path | None = None  # the folder that keeps embeddings
    text_weight: float | None = None  # against the topics, from 0 to 1


@dataclass(frozen=True, kw_only=True)
class LiveSettings:
    """What the `venue` commands do on an OpenReview server."""

    baseurl: str | None = None
    configuration: str = ""  # the id of an assignment configuration's note
    committee: str = ""  # the id of the group whose form `venue enable` changes
    folder: Path = Path()  # where `venue pull` saves
    runs: tuple[str, ...] = ()  # --run: the titles of the proposed assignments that it saves too
    post: bool = False
    replace: bool = False  # whether other edges under the title may be replaced
    allow_missing_conflicts: bool = False  # whether to post though an author has no conflict edge
    no_files: bool = False  # whether to post without saving the result
    keep_deployed: bool = False  # whether the deployed pairs count, as in a second round
    worker_has_plugin: bool = False  # confirms `venue enable` without a prompt


@dataclass(frozen=True, kw_only=True)
class CommandSettings:
    """One command's settings, by subject."""

    command: str  # its words, such as "match" or "venue pull"
    assignment: Path  # the file that `audit`, `suggest` and `venue push` work on
    file: SettingsFile | None
    sources: SourceSettings
    rules: RuleSettings
    reading: ReadingSettings
    solving: SolvingSettings
    wishes: WishSettings
    results: ResultSettings
    question: QuestionSettings
    comparing: ComparingSettings
    scoring: ScoringSettings
    live: LiveSettings

    def by_name(self) -> dict[str, object]:
        """Return every subject's fields, and the solvers' options that were given, by name.

        For a venue from OpenReview, a solver that nobody named is None. So run.toml leaves it out,
        and repeating the run does not turn the default into a choice to ignore the form's limit.
        """
        subjects = (
            self.sources,
            self.rules,
            self.reading,
            self.solving,
            self.wishes,
            self.results,
            self.question,
            self.comparing,
            self.scoring,
            self.live,
        )
        values: dict[str, object] = dict(self.solving.options)
        for subject in subjects:
            values.update(vars(subject))
        has_form = self.live.configuration or self.sources.venue
        if has_form and not self.solving.is_solver_named:
            values["solver"] = None
        return values


def settings_from(
    command: str, given: Mapping[str, ParsedValue], file: SettingsFile | None
) -> CommandSettings:
    """Return the settings in which each given value fills the field of its name."""
    values = {name: _frozen(value) for name, value in given.items()}
    options = {name: values[name] for name in OPTIONS if name in values}
    values["options"] = MappingProxyType(options)
    values["is_solver_named"] = "solver" in given
    if "export" in values and not values.get("format"):
        values["format"] = (values["export"].system,)  # the result goes back to that system
    return CommandSettings(
        command=command,
        assignment=values.get("assignment", Path()),
        file=file,
        sources=_filled(SourceSettings, values),
        rules=_filled(RuleSettings, values),
        reading=_filled(ReadingSettings, values),
        solving=_filled(SolvingSettings, values),
        wishes=_filled(WishSettings, values),
        results=_filled(ResultSettings, values),
        question=_filled(QuestionSettings, values),
        comparing=_filled(ComparingSettings, values),
        scoring=_filled(ScoringSettings, values),
        live=_filled(LiveSettings, values),
    )


def _frozen(value: ParsedValue) -> ParsedValue:
    """Return a list as a tuple, and any other value as it is."""
    return tuple(value) if isinstance(value, list) else value


def _filled(subject: type[Subject], values: Mapping[str, ParsedValue]) -> Subject:
    """Make one subject's dataclass from those of the values that it has a field for."""
    names = [each.name for each in fields(subject)]  # type: ignore[arg-type]
    return subject(**{name: values[name] for name in names if name in values})
