"""The groups of flags that several commands have.

Where the help quotes a default that `files` owns, importing that would make `--help` slow. A test
holds the two together.
"""

from collections.abc import Callable
from pathlib import Path

from ..settings import DEFAULT_ALTERNATES
from . import values
from .flag import Flag, Takes, file_flag, group, switch
from .values import SYSTEMS

PROBABILITY_LIMITS = Flag(
    "probability_limits",
    "each pair's greatest chance, for randomized solvers: one, or paper,reviewer,limit rows",
    metavar="LIMIT|FILE",
    parse=values.limit_or_file,
)

EXPORT = Flag(
    "from",
    f"a folder as {', '.join(SYSTEMS)} export it",
    metavar=("SYSTEM", "DIR"),
    takes=Takes.SYSTEM_AND_FOLDER,
    other_field="export",
)

SOURCES = group(
    Flag("venue", "a folder from `venue pull`, instead of --scores", metavar="DIR", parse=Path),
    file_flag(
        "scores",
        "rows of paper,reviewer,score; a missing pair scores 0",
        takes=Takes.SEVERAL_EACH_TIME,
    ),
    file_flag(
        "bids",
        "rows or a grid of bids, as words or numbers; added to the scores",
        takes=Takes.SEVERAL_EACH_TIME,
    ),
    EXPORT,
    file_flag("papers", "the papers that take part; may have title, authors, demand and track"),
    file_flag("reviewers", "who takes part; may have name, institution, min, max and track"),
    Flag(
        "weights",
        "one for each file of scores, and then of bids (default: 1)",
        metavar="W",
        parse=values.finite_number,
        takes=Takes.SEVERAL,
    ),
    file_flag(
        "constraints",
        "conflicts, as rows of paper,reviewer; with a third column, -1 is one and 1 forces a pair",
        takes=Takes.SEVERAL_EACH_TIME,
    ),
    file_flag("keep", "an earlier assignment, all of whose pairs are forced"),
    Flag(
        "num_reviewers",
        "the reviews that each paper needs (default: 3)",
        metavar="N",
        parse=values.demand,
    ),
    file_flag("demands", "rows of paper,count, for papers whose demand differs"),
    Flag(
        "min_papers_default",
        "the fewest papers for a reviewer (default: 0)",
        metavar="N",
        parse=values.count,
    ),
    Flag("max_papers_default", "the most papers for a reviewer", metavar="N", parse=values.count),
    file_flag("max_papers", "rows of reviewer,count, for reviewers whose maximum differs"),
    switch(
        "allow_zero_score_assignments",
        "let pairs that score 0, or have no score, be assigned; with bids they always can be",
    ),
    Flag("user_group", "use only this group of --user_group_file", metavar="NAME"),
    file_flag("user_group_file", "rows of group,reviewer, for --user_group"),
    PROBABILITY_LIMITS,
    title="the venue",
)

SETTINGS_FILE = Flag(
    "settings",
    "a run.toml, or one written by hand; flags override it",
    metavar="FILE",
    parse=Path,
    is_in_files=False,
)

RULES = group(
    file_flag("attribute_constraints", "the matcher's JSON of bounds on groups of reviewers"),
    file_flag("institutions", "rows of reviewer,institution: at most one of each on a paper"),
    file_flag("authors", "rows of paper,author: two people never review each other"),
    file_flag(
        "reciprocal_bids",
        "rows of paper,reviewer,bid: the rule of --authors holds only where both bid above 0",
    ),
    Flag(
        "max_per_institution",
        "the most reviewers of one institution on a paper (default: 1)",
        metavar="N",
        parse=values.count,
    ),
    file_flag(
        "keep_apart",
        "rows of two people, or a list of reviewers with co-authors: never on one paper",
    ),
    Flag(
        "conflicts_from",
        "bar whoever shares an institution, an e-mail domain or another submission with an author",
        takes=Takes.SEVERAL_EACH_TIME,
        choices=("institution", "domain", "coauthors"),
    ),
    title="rules",
)


def _counted_selector(
    name: str, help: str, parse: Callable[[str], object] = values.counted_selector
) -> Flag:
    """Return a flag that takes a number and a selector, and may be repeated."""
    return Flag(name, help, metavar=("N", "COLUMN=VALUE"), parse=parse, takes=Takes.TWO_EACH_TIME)


BY_COLUMN = group(
    Flag(
        "only",
        "only these reviewers take part; here and below VALUE,VALUE means either, and the flag "
        "may be repeated",
        metavar="COLUMN=VALUE",
        parse=values.selector,
        takes=Takes.ONE_EACH_TIME,
    ),
    _counted_selector("at_least", "the fewest of these reviewers on a paper", values.lower_bound),
    _counted_selector("at_most", "the most of these reviewers on a paper"),
    _counted_selector("max_papers_for", "these reviewers' maximum, in place of the default"),
    Flag(
        "diversity",
        "seek many distinct labels of this column on each paper",
        metavar="COLUMN",
        parse=values.column_name,
    ),
    Flag(
        "diversity_reward",
        "what each such label is worth (default: 5%% of the median paper's best score)",
        metavar="X",
        parse=values.reward,
    ),
    title="by any column of --reviewers, or of an export's committee",
)

ENCODING = Flag(
    "encoding",
    "the encoding of files that are not Unicode (default: cp1252)",
    metavar="NAME",
    parse=values.encoding,
)

COLUMNS = Flag(
    "columns",
    "which column is the paper, reviewer, author, conflict, demand, maximum, track, ...",
    metavar="KIND=NAME",
    parse=values.column,
    takes=Takes.SEVERAL_EACH_TIME,
)

READING = group(
    ENCODING,
    Flag(
        "bid_map",
        "scores for bid words; or WORD=conflict",
        metavar="WORD=SCORE",
        parse=values.bid,
        takes=Takes.SEVERAL_EACH_TIME,
    ),
    COLUMNS,
    Flag(
        "score_columns",
        "the columns of scores to add up",
        metavar="NAME[=WEIGHT]",
        parse=values.score_column,
        takes=Takes.SEVERAL_EACH_TIME,
    ),
    switch(
        "reviewer_first",
        "read the reviewer first where neither a header nor the ids show the order",
    ),
    title="reading files",
)

# All that a command needs to read a venue from files.
INPUTS = (SOURCES, group(SETTINGS_FILE), RULES, BY_COLUMN, READING)

ACCEPT_PARTIAL = Flag(
    "partial", "accept papers that are short of reviewers", takes=Takes.NOTHING_OR_NO
)

OUTPUT = group(
    Flag(
        "num_alternates",
        f"spare reviewers to list for each paper (default: the venue's, or {DEFAULT_ALTERNATES})",
        metavar="N",
        parse=values.count,
    ),
    Flag(
        "output", "the folder for the results (default: the current one)", metavar="DIR", parse=Path
    ),
    Flag(
        "format",
        "also write assignments.csv, or a system's import file (default: that of --from)",
        takes=Takes.SEVERAL,
        choices=("csv", *SYSTEMS),
    ),
    title="output",
)

REPORT = group(
    Flag("report", "write a page with charts", metavar="FILE.html", parse=values.page_path),
    switch("no_optimum", "save time by not finding the best possible total"),
    title="report",
)

REPORT_OR_JSON = group(
    *REPORT.flags, switch("json", "print one JSON object instead of tables"), title=REPORT.title
)
