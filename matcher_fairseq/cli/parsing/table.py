"""Every command and its flags. The code of a command is the module of its name in `commands/`."""

from pathlib import Path

from ...scoring.choices import DEFAULT_MODEL, DEFAULT_TEXT_WEIGHT, EMBEDDINGS, WORDS
from ..settings import QuestionSettings
from . import values
from .flag import Command, Flag, FlagGroup, Takes, file_flag, group, switch
from .shared_flags import (
    ACCEPT_PARTIAL,
    BY_COLUMN,
    COLUMNS,
    ENCODING,
    EXPORT,
    INPUTS,
    OUTPUT,
    PROBABILITY_LIMITS,
    READING,
    REPORT,
    REPORT_OR_JSON,
    RULES,
    SETTINGS_FILE,
)
from .solver_flags import EVEN_LOADS, ONE_SOLVER, PARTIAL, SEVERAL_SOLVERS, WISHES

_ASSIGNMENT = Flag(
    "assignment", "an assignments.json, or rows of paper,reviewer", parse=Path, is_positional=True
)

_MATCH = Command(
    "assign reviewers, and write assignments.json and alternates.json",
    (*INPUTS, ONE_SOLVER, WISHES, OUTPUT, REPORT),
)

_CHECK = Command(
    "say how the files are understood, and whether an assignment exists; write nothing",
    (*INPUTS, group(PARTIAL)),
)

_SCORE = Command(
    "make scores from topics and text, for --scores",
    (
        group(
            file_flag("papers", "the papers, with their titles, abstracts, topics and authors"),
            file_flag("reviewers", "the reviewers, with their topics"),
            EXPORT,
            Flag(
                "publications",
                "rows of reviewer,title,abstract; or a folder with a BibTeX or JSONL file for each",
                metavar="FILE|DIR",
                parse=Path,
            ),
            file_flag("authors", "rows of paper,author, if the list of papers has no authors"),
            Flag(
                "output",
                "the CSV file to write",
                metavar="FILE",
                parse=Path,
                other_field="scores_file",
                is_required=True,
            ),
            title="files",
        ),
        group(
            Flag(
                "method",
                f"how texts are compared (default: {WORDS}, or {EMBEDDINGS} with --model)",
                choices=(WORDS, EMBEDDINGS),
            ),
            Flag(
                "model",
                f"a sentence model's folder, or name on Hugging Face (default: {DEFAULT_MODEL})",
                metavar="NAME|DIR",
            ),
            Flag(
                "cache",
                "where embeddings are kept (default: ~/.cache/matcher_fairseq)",
                metavar="DIR",
                parse=Path,
            ),
            Flag(
                "text_weight",
                f"the text's share of a score; the rest is topics (default: {DEFAULT_TEXT_WEIGHT})",
                metavar="W",
                parse=values.share,
            ),
            title="text",
        ),
        group(ENCODING, COLUMNS, title="reading files"),
    ),
    epilog="No text leaves this machine. Only a model that is named is downloaded, once.",
)

_AUDIT = Command(
    "check any assignment, and report its welfare, envy and loads",
    (
        group(_ASSIGNMENT),
        FlagGroup(
            (
                Flag("paper", "explain this paper's reviewers instead", metavar="ID"),
                Flag("reviewer", "explain this reviewer's papers instead", metavar="ID"),
            ),
            is_exclusive=True,
        ),
        group(ACCEPT_PARTIAL),
        *INPUTS,
        REPORT_OR_JSON,
    ),
)

_SUGGEST = Command(
    "name emergency reviewers for a paper, or for each paper of someone who drops out",
    (
        group(_ASSIGNMENT._replace(help="the assignment so far, in any form that audit takes")),
        FlagGroup(
            (
                Flag("paper", "the paper that needs one more reviewer", metavar="ID"),
                Flag("reviewer", "the reviewer who drops out", metavar="ID"),
            ),
            is_exclusive=True,
            is_required=True,
        ),
        group(
            Flag(
                "count",
                f"the most people to name for a paper (default: {QuestionSettings.count})",
                metavar="N",
                parse=values.count,
            ),
            switch("json", "print one JSON object"),
        ),
        *INPUTS,
    ),
)

_COMPARE = Command(
    "run several solvers on one venue, and print their figures side by side",
    (*INPUTS, SEVERAL_SOLVERS, group(PARTIAL, EVEN_LOADS), REPORT_OR_JSON),
)

_ESTIMATE = Command(
    "estimate alpha and gamma of GRRR's welfare guarantee by sampling; these are not bounds",
    (
        *INPUTS,
        # The defaults are those of `estimate_guarantee`, which is too slow to import here.
        group(
            Flag(
                "samples",
                "the picking orders to sample (default: 200)",
                metavar="N",
                parse=values.count,
            ),
            Flag(
                "seed",
                "the seed of the sampling (default: 0)",
                metavar="N",
                parse=values.whole_number,
                other_field="sampling_seed",
            ),
        ),
    ),
)

_WARM = Command("compile every solver now, so that no later run waits for the compiler")

# The commands for a live venue. A settings file never posts, replaces, waives a check or names a
# server.

_CREDENTIALS = "Set OPENREVIEW_TOKEN, or OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD; else it asks."
_SERVER = Flag(
    "baseurl", "the API v2 server (default: OPENREVIEW_BASEURL)", metavar="URL", is_in_files=False
)
_CONFIGURATION = group(
    Flag(
        "configuration",
        "the id of the assignment configuration's note",
        metavar="CONFIG_NOTE_ID",
        is_positional=True,
    ),
    _SERVER,
)
_POSTING = group(
    switch(
        "replace", "save other edges under the title locally, and replace them", is_in_files=False
    ),
    switch(
        "allow_missing_conflicts",
        "post even if an author on the committee has no conflict edge; authors stay barred",
        is_in_files=False,
    ),
    switch("keep_deployed", "count the deployed assignments, and propose only new pairs"),
    file_flag("reviewers", "your own columns on the venue's reviewers, such as a level or region"),
    file_flag(
        "constraints",
        "your own conflicts and forced pairs, beside the venue's",
        takes=Takes.SEVERAL_EACH_TIME,
    ),
    PROBABILITY_LIMITS,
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
        group(
            switch("post", "post the result as proposed assignments", is_in_files=False),
            switch(
                "no_files",
                "with --post, save nothing that names your own paper's reviewers",
                is_in_files=False,
            ),
            file_flag(
                "keep",
                "an assignment, such as the reviews already written, all of whose pairs are forced",
            ),
            SETTINGS_FILE,
        ),
        ONE_SOLVER,
        WISHES,
        OUTPUT,
        REPORT,
        _POSTING,
        RULES,
        BY_COLUMN,
        READING,
    ),
    epilog=_CREDENTIALS,
)

_VENUE_PULL = Command(
    "save a configuration's problem as files, for --venue",
    (
        _CONFIGURATION,
        group(
            Flag("folder", "the folder to save in", metavar="DIR", parse=Path, is_positional=True),
            Flag(
                "run",
                "also save the proposed assignments under this title; may be repeated",
                metavar="TITLE",
                takes=Takes.ONE_EACH_TIME,
                other_field="runs",
            ),
            switch("keep_deployed", "also save the deployed assignments, to be kept"),
        ),
    ),
    epilog=_CREDENTIALS,
)

_VENUE_PUSH = Command(
    "check a saved assignment against the venue, and post it",
    (
        _CONFIGURATION,
        group(
            _ASSIGNMENT,
            Flag(
                "output",
                "the folder in which --replace saves what it replaces",
                metavar="DIR",
                parse=Path,
            ),
            ACCEPT_PARTIAL,
        ),
        _POSTING,
        RULES,
        BY_COLUMN,
        READING,
    ),
    epilog=_CREDENTIALS,
)

_VENUE_ENABLE = Command(
    "add our solvers to a committee's buttons",
    (
        group(
            Flag(
                "committee",
                "the id of the committee's group",
                metavar="COMMITTEE_GROUP_ID",
                is_positional=True,
            ),
            _SERVER,
            switch("worker_has_plugin", "confirm without a prompt"),
        ),
    ),
    epilog=_CREDENTIALS,
)

# By the words that call them, in the order of `--help`.
COMMANDS = {
    "match": _MATCH,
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
    "venue enable": _VENUE_ENABLE,
    "estimate": _ESTIMATE,
    "warm": _WARM,
}

MATCHING_COMMANDS = (_MATCH, _VENUE_MATCH)  # those that write a run.toml
