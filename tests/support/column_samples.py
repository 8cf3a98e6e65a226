"""A sample file for every layout, in which every column makes a difference to the venue.

A sheet maps each column's kind, as `--columns` takes it, to its usual header and its cells. Blank
cells at the end are left out, and a key that is no kind is a column that is never renamed. Each
sample is read beside a list of papers and a list of reviewers, which name each other.
"""

from dataclasses import dataclass, replace

from matcher_fairseq.settings.choices import KINDS
from matcher_fairseq.sources.systems import cmt, easychair, hotcrp, softconf
from matcher_fairseq.sources.tables.headers import layouts
from matcher_fairseq.sources.tables.headers.layouts import Layout

USERNAMES = ("ida", "jo", "kit", "lu", "mo", "ned")
ADDRESSES = tuple(f"{name}@example.org" for name in USERNAMES)
NUMBERS = ("11", "12", "13", "14", "15", "16")
MARKS = ("-1", "0", "0", "-1")
TICKS = ("x", "", "", "x")
INSTITUTIONS_COUNT = ("--max_per_institution", "1")  # or those of an export are left unused


@dataclass(frozen=True)
class Venue:
    """Where a sample is read.

    Attributes:
        system: The system whose folder holds the files, or "" if each file is named after its flag.
        sheets: The files, by name.
        words: More of the command line.
    """

    system: str
    sheets: dict
    words: tuple = ()


@dataclass(frozen=True, eq=False)
class Sample:
    """One file in one form: "rows", "grid" or the index of one of its layout's list forms."""

    name: str
    venue: Venue
    file: str
    layout: Layout
    form: str | int = "rows"

    @property
    def sheet(self):
        return self.venue.sheets[self.file]

    @property
    def kinds(self):
        return [kind for kind in self.sheet if kind in KINDS]


def headed(sheet, **headers):
    """Return a sheet with other headers for some kinds."""
    return {kind: (headers.get(kind, header), *cells) for kind, (header, *cells) in sheet.items()}


def as_kind(sheet, old, new, header):
    """Return a sheet in which one column is of another kind."""
    changed = headed(sheet, **{old: header})
    return {new if kind == old else kind: column for kind, column in changed.items()}


def without(sheet, *kinds):
    return {kind: column for kind, column in sheet.items() if kind not in kinds}


def papers(people):
    return {
        "paper": ("Paper ID", "101", "102", "103", "104", "105", "106", "107", "108", "109"),
        "title": ("Title", *(f"On {topic}" for topic in "ABCDEFGHI")),
        "abstract": ("Abstract", "All about A."),
        "primary_topic": ("Primary Subject Area", "Owls"),
        "topic": ("Keywords", "", "Wrens"),
        "institution": ("Affiliations", "East U"),
        "domain": ("Domains", "east.example"),
        "demand": ("Demand", "2"),
        "track": ("Track", "Birds"),
        "author": ("Author Emails", "", "ida@home.example"),
        "author_name": ("Authors", "", "", "Jo Jay", "Kit Kerr"),
        "first_name": ("Author First Name", "", "", "", "", "Kit"),
        "last_name": ("Author Last Name", "", "", "", "", "Kerr"),
        "coauthor": ("Co-authors", "", "", "", "", "lulu"),
        "conflict": ("Conflicts", people[2]),
        "status": ("Status", *[""] * 7, "Withdrawn"),
        "withdrawn": ("Deleted?", *[""] * 8, "yes"),
    }


def reviewers(people):
    return {
        "reviewer": ("Reviewer", *people),
        "minimum": ("Minimum", "1"),
        "maximum": ("Maximum", "", "1"),
        "track": ("Track", "", "Bats"),
        "institution": ("Affiliation", "North U", "North U"),
        "conflict": ("Conflicts", "", "", "102; 103"),
        "authored": ("Authored", "", "", "", "102"),
        "email": ("Alternate email", "ida@home.example"),
        "name": ("Full name", "", "Jo Jay"),
        "alias": ("Aliases", "", "", "", "lulu"),
        "first_name": ("First name", "", "", "Kit"),
        "last_name": ("Last name", "", "", "Kerr"),
        "primary_topic": ("Primary Subject Area", "Owls"),
        "topic": ("Expertise", "", "Wrens"),
        "domain": ("Domains", "west.example"),
        "disabled": ("Disabled", *[""] * 5, "yes"),
    }


# The lists above say nothing of papers 106 and 107, which are left to the files of pairs.
def pairs(people):
    return {"paper": ("Paper", "106", "107", "107"), "reviewer": ("Reviewer", *people[:3])}


def scores(people):
    return pairs(people) | {"score": ("Score", "1", "2", "3"), "conflict": ("Conflict", "", "yes")}


def bids(people):
    return scores(people) | {"score": ("Bid", "yes", "maybe", "no")}


def constraints(people):
    return pairs(people) | {"constraint": ("Constraint", "-1", "1", "0")}


def marked(people):
    return pairs(people) | {"conflict": ("Conflict", "1", "0", "1")}


def actions(people):
    return headed(pairs(people), reviewer="email") | {
        "action": ("action", "primaryreview", "metareview", "secondaryreview"),
        "round": ("round", "R1", "R2", "R2"),
    }


def authors():
    return {
        "paper": ("Paper", "106", "107"),
        "author": ("Email", "ida@home.example"),  # who has none goes by name
        "first_name": ("First name", "", "Kit"),
        "last_name": ("Last name", "", "Kerr"),
        "institution": ("Affiliation", "West U"),
    }


def publications(people):
    return {
        "reviewer": ("Reviewer", *people[:2]),
        "title": ("Title", "On owls", "On wrens"),
        "abstract": ("Abstract", "All about them."),
    }


def quotas(people):
    return {
        "reviewer": ("Reviewer", people[2], people[3]),
        "maximum": ("Quota", "1", "3"),
        "minimum": ("Minimum", "0", "2"),
    }


def grids(people, values, person="reviewer"):
    """Return a grid with the papers down its side, and one with the reviewers there."""
    first, second, third, fourth = values
    one, other = people[:2]
    by_paper = {one: (one, first, second), other: (other, third, fourth)}
    by_person = {"106": ("106", first, third), "107": ("107", second, fourth)}
    return (
        {"paper": ("Paper", "106", "107")} | by_paper,
        {person: (person, one, other)} | by_person,
    )


def lists(layout, form, people):
    """Return a sheet in one of a layout's list forms, with a different list in each column."""
    side = next(kind for kind in layout.id_kinds if kind != form.kind)
    keys = {"paper": ("106", "107", "101"), "group": ("main", "main", "main")}.get(side, people[:3])
    listed = ("106", "107") if form.kind == "paper" else (people[0], people[3])
    sheet = {side: (side, *keys)}
    for row, source in enumerate(form.sources):
        sheet[source.kind] = (source.headers[0], *[""] * row, "; ".join(listed))
    return sheet


def samples_of(venue, file, layout, sheets, people, grid_values=None):
    """Return samples of one file: the given sheets, by their names, and every other form."""
    found = [(name, sheet, "rows") for name, sheet in sheets.items()]
    for index, form in enumerate(layout.list_forms):
        sheet = lists(layout, form, people)
        found.append((f"lists ({', '.join(sheet)})", sheet, index))
    if grid_values:
        by_paper, by_person = grids(people, grid_values, layout.person)
        found += [("grid", by_paper, "grid"), ("turned grid", by_person, "grid")]
    return [
        Sample(
            f"{venue.system or 'flag'} {file} {name}".strip(),
            replace(venue, sheets=venue.sheets | {file: sheet}),
            file,
            layout,
            form,
        )
        for name, sheet, form in found
    ]


def of_rosters(venue, *roster_layouts):
    return [
        Sample(f"{venue.system or 'flag'} {file}", venue, file, layout)
        for file, layout in zip(venue.sheets, roster_layouts, strict=True)
    ]


def of_bids(venue, file, layout, people):
    sheets = {"": bids(people)}
    return samples_of(venue, file, layout, sheets, people, ("yes", "no", "maybe", "conflict"))


def of_constraints(venue, file, layout, people):
    sheets = {"": constraints(people), "marked": marked(people)}
    return samples_of(venue, file, layout, sheets, people, MARKS)


def of_flags():
    people = ADDRESSES
    venue = Venue("", {"papers": papers(people), "reviewers": reviewers(people)})

    def of(flag, layout, sheet, *words, grid=None, **more):
        own = Venue("", venue.sheets | more, words)
        sheets = sheet if "" in sheet else {"": sheet}
        return samples_of(own, flag, layout, sheets, people, grid)

    as_scores = {
        "": scores(people),
        "as bids": as_kind(scores(people), "score", "bid", "Bid"),
        "as preferences": pairs(people) | {"preference": ("Preference", "20", "-100", "5")},
    }
    limits = pairs(people) | {"limit": ("Limit", "0.5", "0", "0.25")}
    demands = {"paper": ("Paper", "106", "107"), "demand": ("Demand", "2", "3")}
    groups = {"group": ("Group", "main", "main", "spare"), "reviewer": ("Reviewer", *people[:3])}
    institutions = {
        "reviewer": ("Reviewer", people[2], people[3]),
        "institution": ("Institution", "South U", "South U"),
    }
    apart = {"reviewer": ("Reviewer", *people[2:4]), "coauthor": ("Co-author", *people[:2])}
    kept = {"": pairs(people), "actions": actions(people)}
    order = {"paper": ("Paper", "107", "101", "106", "102", "105", "103", "104")}
    with_usernames = {"username": ("Username", "", "", "", "lulu")}
    with_usernames = without(reviewers(people), "alias") | with_usernames
    return [
        *of_rosters(venue, layouts.PAPERS, layouts.REVIEWERS),
        *samples_of(venue, "reviewers", layouts.REVIEWERS, {"usernames": with_usernames}, people),
        *of("scores", layouts.SCORES, as_scores, grid=("1", "2", "3", "4")),
        *of_bids(venue, "bids", layouts.BIDS, people),
        *of_constraints(venue, "constraints", layouts.CONSTRAINTS, people),
        *of("probability_limits", layouts.LIMITS, limits, grid=("0.5", "0", "1", "0.25")),
        *of("demands", layouts.DEMANDS, demands),
        *of("max_papers", layouts.MAXIMUMS, quotas(people)),
        *of("user_group_file", layouts.GROUPS, groups, "--user_group", "main"),
        *of("institutions", layouts.INSTITUTIONS, institutions),
        *of("keep_apart", layouts.KEEP_APART, apart),
        *of("authors", layouts.AUTHORS, authors(), grid=TICKS),
        *of("reciprocal_bids", layouts.BIDS, bids(people), authors=authors()),
        *of("keep", layouts.ASSIGNMENT, kept, "--num_reviewers", "3", grid=TICKS),
        *of("order", layouts.ORDER, order, "--solver", "RRR"),
        *of("publications", layouts.PUBLICATIONS, publications(people)),
        *samples_of(venue, "papers", layouts.PAPERS, {"from cmt": cmt_papers()}, people),
        *samples_of(venue, "papers", layouts.PAPERS, {"from hotcrp": hotcrp_data()}, people),
    ]


def of_easychair():
    people = NUMBERS
    committee = headed(reviewers(people), reviewer="#")
    committee["person"] = ("person #", "501", "502", "503", "504", "501", "506")
    sheets = {"submission.csv": headed(papers(people), paper="#"), "committee.csv": committee}
    venue = Venue("easychair", sheets, INSTITUTIONS_COUNT)
    written_by = headed(authors(), paper="submission #") | {"person": ("person #", "502", "900")}
    topics = {"paper": ("submission #", "106", "110"), "topic": ("topic", "Birds", "Bats")}
    interests = {"reviewer": ("member #", *people[:2]), "topic": topics["topic"]}
    # Where no file lists the papers, their topics bring them in.
    unlisted = Venue("easychair", {"reviewer.csv": {"reviewer": ("#", *people)}})
    return [
        *of_rosters(venue, easychair.SUBMISSIONS, easychair.COMMITTEE),
        *of_bids(venue, "bidding.csv", easychair.BIDS, people),
        *of_bids(venue, "bid.csv", easychair.BIDS, people),
        *of_constraints(venue, "conflict.csv", easychair.CONFLICTS, people),
        *samples_of(venue, "author.csv", easychair.AUTHORS, {"": written_by}, people, TICKS),
        *samples_of(unlisted, "submission_topic.csv", layouts.PAPER_TOPICS, {"": topics}, people),
        *samples_of(venue, "reviewer_topic.csv", easychair.MEMBER_TOPICS, {"": interests}, people),
    ]


def cmt_papers():
    """Return CMT's own list, whose column of conflicts only counts them."""
    return without(papers(ADDRESSES), "conflict") | {
        "contact": ("Primary Contact Author Email", "zed@far.example"),
        "tally of conflicts": ("Conflicts", "2", "1"),
        "tally of reviewers": ("Reviewers", "0", "0"),
    }


def of_cmt():
    people = ADDRESSES
    committee = headed(reviewers(people), reviewer="E-mail")
    venue = Venue(
        "cmt", {"Papers.txt": papers(people), "Reviewers.txt": committee}, INSTITUTIONS_COUNT
    )
    return [
        *of_rosters(venue, cmt.PAPERS, cmt.REVIEWERS),
        *samples_of(venue, "Papers.txt", cmt.PAPERS, {"with tallies": cmt_papers()}, people),
        *of_constraints(venue, "ReviewerConflicts.txt", layouts.CONSTRAINTS, people),
        *of_bids(venue, "Bids.txt", layouts.BIDS, people),
        *samples_of(venue, "Quotas.txt", layouts.MAXIMUMS, {"": quotas(people)}, people),
    ]


def hotcrp_data():
    """Return data.csv, which has no tally for the paper that the chair's conflict hides."""
    sheet = headed(papers(ADDRESSES), paper="ID")
    return sheet | {
        "paper": (*sheet["paper"], "110"),
        "reviews_done": ("# Reviews", "1/2", *["0"] * 8),
        "own_review": ("Review", *[""] * 9, "Conflict"),
    }


def of_hotcrp():
    people = ADDRESSES
    committee = headed(reviewers(people), reviewer="email")
    committee["role"] = ("roles", "chair pc", "pc", "pc", "pc", "sysadmin", "pc")
    venue = Venue(
        "hotcrp", {"c-data.csv": hotcrp_data(), "c-pcinfo.csv": committee}, INSTITUTIONS_COUNT
    )
    assigned = replace(venue, sheets=venue.sheets | {"c-pcassignments.csv": actions(people)})
    typed = {"": pairs(people) | {"type": ("conflicttype", "Advisor", "Personal", "Other")}}
    topics = {"paper": ("paper", "106"), "topic": ("topic", "Birds")}
    written = headed(pairs(people), reviewer="email")
    written["review"] = ("review", "106A", "107A", "107B")
    written["reviewername"] = ("reviewername", "I. Ivy", "J. Jay", "K. Kerr")
    return [
        *of_rosters(venue, hotcrp.DATA, hotcrp.PC_INFO),
        *of_bids(venue, "c-allprefs.csv", layouts.BIDS, people),
        *of_bids(venue, "c-revprefs.csv", layouts.BIDS, people),
        *samples_of(venue, "c-pcconflicts.csv", hotcrp.PC_CONFLICTS, typed, people, TICKS),
        *samples_of(venue, "c-authors.csv", layouts.AUTHORS, {"": authors()}, people),
        *samples_of(venue, "c-topics.csv", layouts.PAPER_TOPICS, {"": topics}, people),
        Sample("hotcrp c-pcassignments.csv", assigned, "c-pcassignments.csv", layouts.ASSIGNMENT),
        *samples_of(venue, "c-reviews.csv", hotcrp.WRITTEN, {"": written}, people),
    ]


def of_softconf():
    people = USERNAMES
    profiles = headed(reviewers(people), reviewer="Username")
    profiles["role"] = ("Roles", *["committee"] * 4, "Author", "committee")
    sheets = {
        "Submission_Information.csv": headed(papers(people), paper="Submission ID"),
        "Profile_Information.csv": profiles,
    }
    venue = Venue("softconf", sheets, INSTITUTIONS_COUNT)
    numbers = ("1", "2", "3", "4")
    numbered = {"": scores(people) | {"score": ("Bid", "1", "2", "4")}}
    numbered["own corner"] = headed(grids(people, numbers)[0], paper="Submission ID/Username")
    return [
        *of_rosters(venue, softconf.SUBMISSIONS, softconf.PROFILES),
        *samples_of(venue, "Bid_Information.csv", layouts.BIDS, numbered, people, numbers),
        *of_constraints(venue, "conflicts.csv", layouts.CONSTRAINTS, people),
        *samples_of(venue, "quotas.csv", layouts.MAXIMUMS, {"": quotas(people)}, people),
    ]


SAMPLES = [*of_flags(), *of_easychair(), *of_cmt(), *of_hotcrp(), *of_softconf()]
