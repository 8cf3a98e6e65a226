"""Every kind of column that a file may have, and the headers under which it is found."""

from dataclasses import dataclass, replace
from enum import Enum, auto


class Holds(Enum):
    """What a column's cells are, and so how they are parsed."""

    ID = auto()
    SCORE = auto()
    CONSTRAINT = auto()
    LIMIT = auto()
    COUNT = auto()
    MARK = auto()  # of whether the row is a conflict
    TEXT = auto()


@dataclass(frozen=True)
class Column:
    """One kind of column.

    Attributes:
        kind: Its name in `--columns KIND=NAME`, and in a table.
        holds: What its cells are.
        headers: Its usual headers, the likeliest first, as `plain_name` gives them.
        repeats: Whether every such header is read, with or without a number, and not just one.
            One that ends in "#" must have a number.
        is_never_dropped: Whether its usual headers are read even beside one that the user chose.
        may_be_tally: Whether it only counts, and is passed over, if all its cells are numbers.
        is_aside: Whether it only describes, and so has no say in what form a file is taken to have.
    """

    kind: str
    holds: Holds
    headers: tuple[str, ...]
    repeats: bool = False
    is_never_dropped: bool = False
    may_be_tally: bool = False
    is_aside: bool = False

    def preferring(self, headers: str) -> "Column":
        """Return the column with these headers before its usual ones."""
        return replace(self, headers=(*headers.split(), *self.headers))

    def only_under(self, headers: str) -> "Column":
        """Return the column with these headers in place of its usual ones."""
        return replace(self, headers=tuple(headers.split()))


def _single(kind: str, holds: Holds, headers: str) -> Column:
    return Column(kind, holds, tuple(headers.split()))


def _text(kind: str, headers: str) -> Column:
    return Column(kind, Holds.TEXT, tuple(headers.split()), repeats=True)


def _never_dropped(kind: str, headers: str) -> Column:
    return replace(_text(kind, headers), is_never_dropped=True)


def _aside(kind: str, headers: str) -> Column:
    return replace(_text(kind, headers), is_aside=True)


def _of_authors(half: Column) -> str:
    """Return the headers of a half of a name in a list of papers, such as "Author 2 - first"."""
    roles = ("author", "coauthor", "contact", "speaker", "presenter")
    with_role = [f"{role}{header}" for role in roles for header in half.headers]
    return " ".join([*with_role, *(f"{header}#" for header in half.headers)])


# Ids. The words for a kind of paper or reviewer come last, as a cell may have them too.
KINDS_OF_PAPER = "proposal application manuscript article project"
KINDS_OF_REVIEWER = "evaluator assessor panelist panellist"
PAPER = _single(
    "paper",
    Holds.ID,
    "paperid paper submissionid submission forum forumid noteid pid entityb head papernumber "
    "submissionnumber paperno id proposalid applicationid manuscriptid articleid projectid "
    f"abstractid {KINDS_OF_PAPER}",
)
REVIEWER = _single(
    "reviewer",
    Holds.ID,
    "reviewerid userid profileid email revieweremail useremail emailaddress reviewer user entitya "
    "tail profile member memberid pcmember bidder referee remail reviewername username name id "
    + KINDS_OF_REVIEWER,
)
AUTHOR = replace(REVIEWER.preferring("authorid authoremail author"), kind="author")
GROUP = _single("group", Holds.ID, "group usergroup groupid groupname tags tag")
INSTITUTION = _single(
    "institution", Holds.ID, "institution affiliation organization organisation domain"
)

# Words that a grid's corner may have, but that mean too little in any other header.
CORNERS = {
    "paper": ("abstract", "poster", "talk", "entry", "grant", "title", "applicant", "candidate"),
    "reviewer": ("judge", "expert", "examiner", "pc", "panelmember", "committeemember", "reader"),
}

# Headers over what people write for each other.
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "reason")

# Values of a pair.
SCORE = _single(
    "score",
    Holds.SCORE,
    "score aggregatescore affinityscore affinity similarity preference bid tpmsscore tpms "
    "relevance weight value label",
)
CONSTRAINT = _single(
    "constraint", Holds.CONSTRAINT, "constraint constraints constraintvalue value weight"
)
CONFLICT_MARK = _single(
    "conflict",
    Holds.MARK,
    "conflict conflicts conflicted isconflict hasconflict coi conflictofinterest conflicttype",
)
LIMIT = _single("limit", Holds.LIMIT, "limit probabilitylimit probability")
ACTION = _single("action", Holds.TEXT, "action")
DATE = _single("date", Holds.TEXT, "date")
NOTE = Column("note", Holds.TEXT, REMARKS)
FORMAT_VERSION = _single("format_version", Holds.TEXT, "formatversion")
ROUND = _single("round", Holds.TEXT, "round")

# Values of a paper or of a reviewer.
DEMAND = _single("demand", Holds.COUNT, "demand userdemand count numreviewers reviewers reviews")
MAXIMUM = _single(
    "maximum",
    Holds.COUNT,
    "maxpapers maximum max maxload maxreviews load quota quotaforreview capacity limit count "
    "papers",
)
MINIMUM = _single("minimum", Holds.COUNT, "minpapers minimum min minload minreviews")
TRACKS = _text("track", "track tracks trackname")
INSTITUTIONS_OF_PERSON = replace(INSTITUTION, holds=Holds.TEXT, repeats=True)
STATUS = _text("status", "status acceptancestatus decision")
WITHDRAWN = _text("withdrawn", "withdrawn deleted")
DISABLED = _text("disabled", "disabled")
ROLE = _single("role", Holds.TEXT, "roles")
REVIEWS_DONE = _single("reviews_done", Holds.TEXT, "reviews")
OWN_REVIEW = _single("own_review", Holds.TEXT, "review")  # that of whoever made the export

# What a paper is about, or a reviewer knows; and where people belong.
TITLE = _aside("title", "title papertitle submissiontitle")
ABSTRACT = _aside("abstract", "abstract paperabstract submissionabstract")
PRIMARY_TOPIC = _aside("primary_topic", "primarysubjectarea primaryarea primarytopic")
TOPICS = _aside(
    "topic",
    "topics topic keywords keyword keyphrases subjectareas subjectarea subjects areas area "
    "researchareas researcharea expertise interests researchinterests secondarysubjectareas "
    "secondarysubjectarea secondaryareas secondaryarea secondarytopics",
)
ONE_TOPIC = _single("topic", Holds.TEXT, "topic topics keyword subjectarea")
INSTITUTIONS_OF_AUTHORS = _aside(
    "institution",
    "institution institutions affiliation affiliations organization organizations organisation "
    "organisations authorinstitution authorinstitutions authoraffiliation authoraffiliations "
    "authoraffiliationinstitution authororganization authororganisation speakeraffiliation "
    "presenteraffiliation",
)
DOMAINS = _aside("domain", "domains emaildomain emaildomains authordomains")

# The other names of a person.
EMAILS = _never_dropped(
    "email",
    "email emails emailaddress revieweremail alternateemail alternateemails otheremail otheremails",
)
NAMES = _never_dropped("name", "name fullname reviewername othername othernames")
ALIASES = _never_dropped(
    "alias", "alias aliases otherid otherids username profileid userid reviewerid openreviewid id"
)
FIRST_NAME = _single("first_name", Holds.TEXT, "firstname first givenname given forename")
LAST_NAME = _single("last_name", Holds.TEXT, "lastname last familyname family surname")
PERSON_NUMBER = _single("person", Holds.TEXT, "person")

# Columns whose cells list several ids.
_CONFLICTS = (
    "conflicts conflictsofinterest cois conflictswith conflictdomains domainconflicts "
    "conflicteddomains conflict# coi#"
)
AUTHOR_IDS = _never_dropped(
    "author", "authoremails allauthoremails authorids authorusernames authoremail author username"
)
AUTHOR_NAMES = _never_dropped("author_name", "authornames authorname authors")
AUTHORS_FIRST_NAMES = _never_dropped("first_name", _of_authors(FIRST_NAME))
AUTHORS_LAST_NAMES = _never_dropped("last_name", _of_authors(LAST_NAME))
SPEAKERS = (
    "speakers speaker speakernames speakername speakeremails speakeremail presenters presenter "
    "presenternames presentername presenteremails presenteremail presentingauthor"
)
CO_AUTHORS = _never_dropped("coauthor", "coauthors coauthor contactemail")
PEOPLE_KEPT_APART = _never_dropped(
    "coauthor",
    "coauthors coauthor coauthorids coauthorid coauthoremails coauthoremail coauthornames "
    "coauthorname recentcoauthors collaborators collaborator keepapart",
)
PEOPLE_IN_CONFLICT = _never_dropped(
    "conflict", f"{_CONFLICTS} conflictreviewers conflictedreviewers pcconflicts"
)
PAPERS_IN_CONFLICT = _never_dropped(
    "conflict", f"{_CONFLICTS} conflictpapers conflictedpapers conflictingpapers"
)
PAPERS_AUTHORED = _never_dropped("authored", "authored authoredpapers authoredpaperids")
REVIEWER_LISTS = _text(
    "reviewer", "reviewers reviewer reviewerids revieweremails assignedreviewers emails"
)
PAPER_LISTS = _text("paper", "papers paperids submissions")

# Headers that no id is likely to be, so that a row with one of them is no row of ids.
_OF_PAIRS = (PAPER, AUTHOR, GROUP, INSTITUTION, SCORE, CONSTRAINT, CONFLICT_MARK, LIMIT, ACTION)
USUAL_HEADERS = frozenset(
    header for column in (*_OF_PAIRS, DEMAND, MAXIMUM, MINIMUM) for header in column.headers
) | {"title", "papertitle"}
