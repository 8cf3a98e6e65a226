"""Every command and its flags, which are named here by their fields in the settings."""

from collections.abc import Callable
from pathlib import Path

from ..messages.wording import joined
from ..solvers.options import DEFAULTS, OPTIONS
from ..solvers.table import OUR_SOLVERS, solvers_that_read
from . import SUBJECTS, values
from .flags import Command, Flag, FlagGroup, Takes, flags_of

# An option that is not named here is a count or a finite number. Its range is checked by `Options`.
_SPECIAL_PARSERS: dict[str, Callable[[str], object]] = {
    "seed": values.whole_number,  # a secret one is far larger than any count
    "time_limit": values.seconds,
    "order": Path,
}
_OPTIONS_WITH_SEVERAL_VALUES = ("bad_match_thresholds",)


def _flag_of_option(name: str) -> Flag:
    """Return the flag of one of the solvers' options."""
    return Flag(
        _help_of(name),
        metavar=OPTIONS[name].placeholder,
        parse=_parser_of(name),
        takes=Takes.SEVERAL if name in _OPTIONS_WITH_SEVERAL_VALUES else Takes.ONE,
        name=name,
        field=name,
    )


def _parser_of(option: str) -> Callable[[str], object]:
    """Return the function that parses one value of an option."""
    if option in _SPECIAL_PARSERS:
        return _SPECIAL_PARSERS[option]
    numbers = OPTIONS[option].numbers
    if numbers is not None and numbers.are_whole:
        return values.count
    return values.finite_number


def _help_of(option: str) -> str:
    """Return whom an option is for, unless that is all of ours; what it does; and its default."""
    text = OPTIONS[option].meaning
    readers = solvers_that_read(option)
    if readers and not set(OUR_SOLVERS).issubset(readers):
        text = f"for {joined(readers)}: {text}"
    if OPTIONS[option].usual:
        text += f" (default: {OPTIONS[option].usual})"
    elif DEFAULTS[option] is not None:
        text += f" (default: {DEFAULTS[option]:g})"
    return text.replace("%", "%%")  # argparse would take it for a placeholder


FLAGS = {
    **{name: flag for subject in SUBJECTS.values() for name, flag in flags_of(subject).items()},
    **{name: _flag_of_option(name) for name in OPTIONS},
    "settings": Flag(
        "a run.toml, or one written by hand; flags override it",
        metavar="FILE",
        parse=Path,
        name="settings",
        field="settings",
        is_in_files=False,
    ),
}


def _group(*flags: str | Flag, title: str | None = None) -> FlagGroup:
    """Return a group of flags that may be combined freely."""
    return FlagGroup(tuple(FLAGS[each] if isinstance(each, str) else each for each in flags), title)


def _worded(field: str, help: str) -> Flag:
    """Return a flag with the help that it has in one command."""
    return FLAGS[field]._replace(help=help)


SOURCES = _group(
    "venue",
    "scores",
    "bids",
    "export",
    "papers",
    "reviewers",
    "weights",
    "constraints",
    "keep",
    "amendments",
    "num_reviewers",
    "demands",
    "min_papers_default",
    "max_papers_default",
    "max_papers",
    "allow_zero_score_assignments",
    "user_group",
    "user_group_file",
    "probability_limits",
    title="the venue",
)
RULES = _group(
    "attribute_constraints",
    "institutions",
    "authors",
    "no_reciprocal",
    "reciprocal_bids",
    "max_per_institution",
    "keep_apart",
    "conflicts_from",
    "same_institution",
    "min_positive_bids",
    "min_per_submission",
    title="rules",
)
BY_COLUMN = _group(
    "only",
    "at_least",
    "at_most",
    "max_papers_for",
    "diversity",
    "diversity_reward",
    title="by any column of --reviewers, or of an export's committee",
)
READING = _group(
    "encoding", "bid_map", "columns", "score_columns", "reviewer_first", title="reading files"
)
# All that a command needs to read a venue from files.
INPUTS = (SOURCES, _group("settings"), RULES, BY_COLUMN, READING)
ABOUT_THE_VENUE = {
    flag.name for group in (SOURCES, RULES, BY_COLUMN, READING) for flag in group.flags
}

# The options of the paper's other algorithms and of the baselines, which few chairs need.
FOR_RESEARCH = _group(
    "sample_size",
    "order",
    "iterations",
    "welfare_share",
    "bad_match_thresholds",
    title="for research: the paper's algorithms and the baselines",
)
_USUAL_OPTIONS = [name for name in OPTIONS if FLAGS[name] not in FOR_RESEARCH.flags]

ONE_SOLVER = _group("solver", *_USUAL_OPTIONS, title="solving")
SEVERAL_SOLVERS = _group(
    "solvers",
    "other_runs",
    "vary",
    "seconds_per_solver",
    *(name for name in _USUAL_OPTIONS if name != "time_limit"),
    title="solving",
)
WISHES = _group("previous", "extra_changes", "partial", "even_loads", title="after the first match")
AMENDING = _group(
    "drop",
    "withdraw",
    "conflict",
    "assign",
    "allow",
    "edited",
    title="amendments, each of which may be repeated",
)
OUTPUT = _group("num_alternates", "output", "format", title="output")
REPORT = _group("report", "no_optimum", title="report")
REPORT_OR_JSON = _group(*REPORT.flags, "json", title=REPORT.title)
ACCEPT_PARTIAL = _worded("partial", "accept papers that are short of reviewers")

_MATCH = Command(
    "assign reviewers, and write assignments.json and alternates.json",
    (*INPUTS, ONE_SOLVER, WISHES, OUTPUT, REPORT, FOR_RESEARCH),
)


_REVISE = Command(
    "change a run's assignment as little as possible, and remember why",
    (
        _group("run_folder"),
        AMENDING,
        *_MATCH.groups,
    ),
    epilog="The settings are the run's own, and the result is saved in RUN_DIR or in --output.",
)


_CHECK = Command(
    "say how the files are understood, and whether an assignment exists; write nothing",
    (*INPUTS, _group("partial")),
)


_SCORE = Command(
    "make scores from topics and text, for --scores",
    (
        _group(
            _worded("papers", "the papers, with their titles, abstracts, topics and authors"),
            _worded("reviewers", "the reviewers, with their topics"),
            "export",
            "publications",
            _worded("authors", "rows of paper,author, if the list of papers has no authors"),
            "scores_file",
            title="files",
        ),
        _group("method", "model", "cache", "text_weight", title="text"),
        _group("encoding", "columns", title="reading files"),
    ),
    epilog="No text leaves this machine. Only a model that is named is downloaded, once.",
)

_AUDIT = Command(
    "check any assignment, and say whether it is ready to send",
    (
        _group("assignment"),
        _group("paper", "reviewer")._replace(is_exclusive=True),
        _group(ACCEPT_PARTIAL),
        *INPUTS,
        REPORT_OR_JSON,
    ),
)

_SUGGEST = Command(
    "name emergency reviewers for a paper, or for each paper of someone who drops out",
    (
        _group(_worded("assignment", "the assignment so far, in any form that audit takes")),
        _group(
            "papers_in_need",
            _worded("reviewer", "the reviewer who drops out"),
        )._replace(is_exclusive=True, is_required=True),
        _group("count", _worded("json", "print one JSON object")),
        *INPUTS,
    ),
)

_COMPARE = Command(
    "run several solvers on one venue, and print their figures side by side",
    (
        *INPUTS,
        SEVERAL_SOLVERS,
        _group("partial", "even_loads"),
        _group(*REPORT_OR_JSON.flags, "table", title=REPORT.title),
        FOR_RESEARCH,
    ),
)


_ESTIMATE = Command(
    "for research: sample alpha and gamma of GRRR's welfare guarantee; these are not bounds",
    (*INPUTS, _group("samples", "sampling_seed")),
)

_WARM = Command("compile every solver now, so that no later run waits for the compiler")


_CREDENTIALS = "Set OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD; else it asks."


_CONFIGURATION = _group("configuration", "baseurl")
_POSTING = _group(
    "replace",
    "allow_missing_conflicts",
    "keep_deployed",
    "revise_deployed",
    _worded("reviewers", "your own columns on the venue's reviewers, such as a level or region"),
    _worded("constraints", "your own conflicts and forced pairs, beside the venue's"),
    "amendments",
    "probability_limits",
    title="reading the venue, and posting to it",
)

_VENUE = Command("work with a live OpenReview venue", has_subcommands=True)


_VENUE_CHECK = Command(
    "report rights, invitations, members and sizes; it only reads",
    (_CONFIGURATION,),
    epilog=_CREDENTIALS,
)


_VENUE_MATCH = Command(
    "solve a configuration, and with --post propose the result",
    (
        _CONFIGURATION,
        _group(
            "post",
            "no_files",
            _worded(
                "keep",
                "an assignment, such as the reviews already written, all of whose pairs are forced",
            ),
            "settings",
        ),
        ONE_SOLVER,
        WISHES,
        OUTPUT,
        REPORT,
        _POSTING,
        AMENDING,
        RULES,
        BY_COLUMN,
        READING,
        FOR_RESEARCH,
    ),
    epilog=_CREDENTIALS,
)

_VENUE_PULL = Command(
    "save a configuration's problem as files, for --venue",
    (
        _CONFIGURATION,
        _group(
            "folder",
            "runs",
            _worded("keep_deployed", "also save the deployed assignments, to be kept"),
            _worded("revise_deployed", "also save the deployed assignments, to be revised"),
        ),
    ),
    epilog=_CREDENTIALS,
)

_VENUE_PUSH = Command(
    "check a saved assignment against the venue, and post it",
    (
        _CONFIGURATION,
        _group(
            "assignment",
            _worded("output", "the folder in which --replace saves what it replaces"),
            ACCEPT_PARTIAL,
        ),
        _POSTING,
        AMENDING,
        RULES,
        BY_COLUMN,
        READING,
    ),
    epilog=_CREDENTIALS,
)

_VENUE_SUGGEST = Command(
    "name emergency reviewers, given the deployed assignments; it only reads",
    (
        _CONFIGURATION,
        *_SUGGEST.groups[1:3],
        _group("reviewers", "constraints", "amendments", "settings"),
        RULES,
        BY_COLUMN,
        READING,
    ),
    epilog=_CREDENTIALS,
)

_VENUE_ENABLE = Command(
    "add our solvers to a committee's buttons",
    (_group("committee", "baseurl", "worker_has_plugin"),),
    epilog=_CREDENTIALS,
)

# By the words that call them, in the order of `--help`.
COMMANDS = {
    "match": _MATCH,
    "revise": _REVISE,
    "check": _CHECK,
    "score": _SCORE,
    "audit": _AUDIT,
    "suggest": _SUGGEST,
    "compare": _COMPARE,
    "venue": _VENUE,
    "venue check": _VENUE_CHECK,
    "venue match": _VENUE_MATCH,
    "venue pull": _VENUE_PULL,
    "venue push": _VENUE_PUSH,
    "venue suggest": _VENUE_SUGGEST,
    "venue enable": _VENUE_ENABLE,
    "warm": _WARM,
    "estimate": _ESTIMATE,
}
MATCHING_COMMANDS = (_MATCH, _REVISE, _VENUE_MATCH)  # those that write a run.toml
