"""All that a user can set for one command, typed and frozen. It loads no heavy library.

A setting is declared once, as a field. Its flag, its key in a settings file and its keyword in the
library follow from that.

    venue       the `Sources` of a conference's facts, and the chair's `Policy`
    choices     how to read files that do not explain themselves
    commands    which flags each command has
    flags       how a flag is described; `values` parses what follows it

A flag goes before a settings file, and that before a venue's form. None or an empty tuple means
"not given". No two fields share a name, and one for which a command has no flag keeps its default.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from ..solvers.options import OPTIONS
from ..solvers.table import DEFAULT_SOLVER, OUR_SOLVERS, SOLVERS, Compared
from . import values
from .choices import Choices
from .flags import ParsedValue, Takes, one_file, setting, switch
from .values import SYSTEMS, NamedFile
from .venue import Policy, Sources

DEFAULT_ALTERNATES = 3  # per paper, where neither a flag nor a venue's form says
DEFAULT_SUGGESTIONS = 5  # for each paper
DEFAULT_SECONDS_PER_SOLVER = 300  # in a comparison

WORDS = "words"
EMBEDDINGS = "embeddings"
# The weights of sentence-transformers/all-MiniLM-L6-v2, as ONNX. docs/benchmarks.md measures it.
DEFAULT_MODEL = "Xenova/all-MiniLM-L6-v2"
DEFAULT_TEXT_WEIGHT = 0.5

_MATCHERS_SOLVERS = [name for name, solver in SOLVERS.items() if not solver.is_ours]
_ALWAYS_COMPARED = [name for name, solver in SOLVERS.items() if solver.compared is Compared.ALWAYS]

OptionValue = int | float | tuple[float, ...] | Path


class SettingsFile(NamedTuple):
    """The file that `--settings` names.

    Attributes:
        path: The file.
        inputs: The files that its run read, resolved; none if it is written by hand.
        keys: The settings that it gives.
        beside: The fields of those that flags give beside it.
        inherited_previous: Its assignment to revise, unless that or the flag for it is new.
        has_other_venue: Whether one of its inputs has changed, or a flag changes the venue.
        changed: Those inputs.
        replaced: Its files and rules that flags have replaced, by their fields.
        content: The file's bytes, as they were read.
    """

    path: Path
    inputs: frozenset[Path]
    keys: tuple[str, ...] = ()
    beside: frozenset[str] = frozenset()
    inherited_previous: Path | None = None
    has_other_venue: bool = False
    changed: tuple[str, ...] = ()
    replaced: Mapping[str, ParsedValue] = MappingProxyType({})
    content: bytes = b""


@dataclass(frozen=True, kw_only=True)
class SolvingSettings:
    """Which solver runs, and how."""

    solver: str = setting(
        DEFAULT_SOLVER,
        f"{', '.join(OUR_SOLVERS)} (default: {DEFAULT_SOLVER}); where openreview-matcher is "
        f"installed, also {', '.join(_MATCHERS_SOLVERS)}",
        metavar="NAME",
        choices=tuple(SOLVERS),
    )
    num_alternates: int | None = setting(
        None,
        f"spare reviewers to list for each paper (default: the venue's, or {DEFAULT_ALTERNATES})",
        metavar="N",
        parse=values.count,
    )
    is_solver_named: bool = False  # by a flag or a settings file, and not left to the default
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

    previous: Path | None = one_file("an earlier assignment, of which the fewest pairs are changed")
    extra_changes: int | None = setting(
        None,
        "with --previous, up to this many more removals, against envy and for low papers",
        metavar="N",
        parse=values.count,
    )
    partial: bool = setting(
        False, "where no assignment is complete, fill the most seats", takes=Takes.NOTHING_OR_NO
    )
    even_loads: bool = setting(
        False,
        "make the highest load as low, and the lowest as high, as they can be",
        takes=Takes.NOTHING_OR_NO,
    )


def _ids(help: str, metavar: str) -> ParsedValue:
    return setting((), help, metavar=metavar, takes=Takes.ONE_EACH_TIME, is_in_files=False)


def _pairs(help: str) -> ParsedValue:
    metavar = ("PAPER", "REVIEWER")
    return setting((), help, metavar=metavar, takes=Takes.PAIR_EACH_TIME, is_in_files=False)


@dataclass(frozen=True, kw_only=True)
class AmendingSettings:
    """What `revise` is asked to change. The table of amendments records it, and run.toml not."""

    run_folder: Path | None = setting(
        None, "the folder of a run", metavar="RUN_DIR", parse=Path, is_positional=True
    )
    drop: Sequence[str] = _ids("they get no paper, but their written reviews stand", "REVIEWER")
    withdraw: Sequence[str] = _ids("it needs no review", "PAPER")
    conflict: Sequence[Sequence[str]] = _pairs("bar the pair")
    assign: Sequence[Sequence[str]] = _pairs("force the pair")
    allow: Sequence[Sequence[str]] = _pairs(
        "dismiss an inferred conflict, or an earlier amendment of the pair"
    )
    edited: Sequence[Path] = setting(
        (),
        "the assignment as people edited it: what they added is forced, and what they struck out "
        "is barred",
        metavar="FILE",
        parse=Path,
        takes=Takes.ONE_EACH_TIME,
        is_in_files=False,
    )


@dataclass(frozen=True, kw_only=True)
class ResultSettings:
    """Where the results go, and in what form."""

    output: Path = setting(
        Path(), "the folder for the results (default: the current one)", metavar="DIR", parse=Path
    )
    format: tuple[str, ...] = setting(
        (),
        "also write tables, a workbook or a system's import file (default: that of --from)",
        takes=Takes.SEVERAL,
        choices=("csv", "xlsx", *SYSTEMS),
    )
    report: Path | None = setting(
        None, "write a page with charts", metavar="FILE.html", parse=values.page_path
    )
    no_optimum: bool = switch("save time by not finding the best possible total")
    json: bool = switch("print one JSON object instead of tables")


@dataclass(frozen=True, kw_only=True)
class QuestionSettings:
    """What `audit`, `suggest`, `venue push` and `estimate` are asked about."""

    assignment: Path | None = setting(
        None, "an assignments.json, or rows of paper,reviewer", parse=Path, is_positional=True
    )
    paper: str | None = setting(None, "explain this paper's reviewers instead", metavar="ID")
    reviewer: str | None = setting(None, "explain this reviewer's papers instead", metavar="ID")
    papers_in_need: tuple[str, ...] = setting(
        (),
        "a paper that needs one more reviewer; may be repeated",
        name="paper",
        metavar="ID",
        takes=Takes.ONE_EACH_TIME,
    )
    count: int = setting(
        DEFAULT_SUGGESTIONS,
        f"the most people to name for a paper (default: {DEFAULT_SUGGESTIONS})",
        metavar="N",
        parse=values.count,
    )
    # The defaults are those of `estimate_guarantee`, which is too slow to import here.
    samples: int | None = setting(
        None, "the picking orders to sample (default: 200)", metavar="N", parse=values.count
    )
    sampling_seed: int | None = setting(
        None,
        "the seed of the sampling (default: 0)",
        name="seed",
        metavar="N",
        parse=values.whole_number,
    )


@dataclass(frozen=True, kw_only=True)
class ComparingSettings:
    """What `compare` puts side by side."""

    solvers: tuple[str, ...] | None = setting(  # None for the usual ones, and () for none
        None,
        f"the solvers to run (default: those of {' '.join(_ALWAYS_COMPARED)} "
        "that suit the venue's size; with probability limits, the randomized ones too)",
        metavar="NAME",
        takes=Takes.ANY_NUMBER,
        choices=tuple(SOLVERS),
    )
    other_runs: tuple[NamedFile, ...] = setting(
        (),
        "add a run that was made elsewhere; may be repeated",
        name="assignment",
        metavar="NAME=FILE",
        parse=values.named_file,
        takes=Takes.ONE_EACH_TIME,
    )
    vary: tuple[values.Variation, ...] = setting(
        (),
        "a row for each value of a setting that has a number, or numbers with commas between them; "
        "repeats give every combination, and the default solver is then FairSequencePlus, or "
        "FairRandomized under a limit",
        metavar=("KEY", "VALUE"),
        parse=values.variation,
        takes=Takes.PHRASE_EACH_TIME,
    )
    table: str | None = setting(
        None, "print only the table, in this form", choices=("csv", "markdown", "latex")
    )
    # This limit stops any solver's process. It takes the place of the option of the same name.
    seconds_per_solver: float = setting(
        DEFAULT_SECONDS_PER_SOLVER,
        f"when each solver is stopped (default: {DEFAULT_SECONDS_PER_SOLVER})",
        name="time_limit",
        metavar="SECONDS",
        parse=values.seconds,
    )


@dataclass(frozen=True, kw_only=True)
class ScoringSettings:
    """How `score` compares papers with reviewers, and where it writes."""

    publications: Path | None = setting(
        None,
        "rows of reviewer,title,abstract; or a folder with a BibTeX or JSONL file for each",
        metavar="FILE|DIR",
        parse=Path,
    )
    scores_file: Path | None = setting(
        None, "the CSV file to write", name="output", metavar="FILE", parse=Path, is_required=True
    )
    method: str | None = setting(
        None,
        f"how texts are compared (default: {WORDS}, or {EMBEDDINGS} with --model)",
        choices=(WORDS, EMBEDDINGS),
    )
    model: str | None = setting(
        None,
        f"a sentence model's folder, or name on Hugging Face (default: {DEFAULT_MODEL})",
        metavar="NAME|DIR",
    )
    cache: Path | None = setting(
        None,
        "where embeddings are kept (default: ~/.cache/matcher_fairseq)",
        metavar="DIR",
        parse=Path,
    )
    text_weight: float | None = setting(
        None,
        f"the text's share of a score; the rest is topics (default: {DEFAULT_TEXT_WEIGHT})",
        metavar="W",
        parse=values.share,
    )


@dataclass(frozen=True, kw_only=True)
class LiveSettings:
    """What the `venue` commands do on an OpenReview server.

    A settings file never posts, replaces, waives a check or names a server.
    """

    baseurl: str | None = setting(
        None, "the API v2 server (default: OPENREVIEW_BASEURL)", metavar="URL", is_in_files=False
    )
    configuration: str = setting(
        "",
        "the id of the assignment configuration's note",
        metavar="CONFIG_NOTE_ID",
        is_positional=True,
    )
    committee: str = setting(
        "", "the id of the committee's group", metavar="COMMITTEE_GROUP_ID", is_positional=True
    )
    folder: Path = setting(
        Path(), "the folder to save in", metavar="DIR", parse=Path, is_positional=True
    )
    runs: tuple[str, ...] = setting(
        (),
        "also save the proposed assignments under this title; may be repeated",
        name="run",
        metavar="TITLE",
        takes=Takes.ONE_EACH_TIME,
    )
    post: bool = switch("post the result as proposed assignments", is_in_files=False)
    replace: bool = switch(
        "save other edges under the title locally, and replace them", is_in_files=False
    )
    allow_missing_conflicts: bool = switch(
        "post even if an author on the committee has no conflict edge; authors stay barred",
        is_in_files=False,
    )
    no_files: bool = switch(
        "with --post, save nothing that names your own paper's reviewers", is_in_files=False
    )
    keep_deployed: bool = switch("count the deployed assignments, and propose only new pairs")
    revise_deployed: bool = switch(
        "change the deployed assignments as little as possible, and propose only the additions"
    )
    worker_has_plugin: bool = switch("confirm without a prompt")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One command's settings, by subject."""

    command: str  # its words, such as "match" or "venue pull"
    file: SettingsFile | None
    sources: Sources
    policy: Policy
    choices: Choices
    solving: SolvingSettings
    wishes: WishSettings
    amending: AmendingSettings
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
        named: dict[str, object] = dict(self.solving.options)
        for name, subject in SUBJECTS.items():
            for each in fields(subject):
                named[each.name] = getattr(getattr(self, name), each.name)
        has_form = self.live.configuration or self.sources.venue
        if has_form and not self.solving.is_solver_named:
            named["solver"] = None
        return named

    def paths(self) -> list[Path]:
        """Return the files and folders that it names, as often as it names each."""
        paths = [run.path for run in self.comparing.other_runs]
        for value in self.by_name().values():
            several = value if isinstance(value, tuple) else [value]
            paths += [each for each in several if isinstance(each, Path)]
        return paths


# The classes of the subjects, by their fields in `Settings`.
SUBJECTS: dict[str, ParsedValue] = {
    each.name: each.type for each in fields(Settings) if each.name not in ("command", "file")
}


def settings_from(
    command: str, given: Mapping[str, ParsedValue], file: SettingsFile | None = None
) -> Settings:
    """Return the settings in which each given value fills the field of its name."""
    named = {name: _frozen(value) for name, value in given.items()}
    named["options"] = MappingProxyType({name: named[name] for name in OPTIONS if name in named})
    named["is_solver_named"] = "solver" in given
    if "export" in named and not named.get("format"):
        named["format"] = (named["export"].system,)  # the result goes back to that system

    subjects = {}
    for name, subject in SUBJECTS.items():
        own = [each.name for each in fields(subject) if each.name in named]
        subjects[name] = subject(**{each: named[each] for each in own})
    return Settings(command=command, file=file, **subjects)


def _frozen(value: ParsedValue) -> ParsedValue:
    """Return a list as a tuple, and any other value as it is."""
    return tuple(value) if isinstance(value, list) else value
