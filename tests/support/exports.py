"""One invented conference, as each system would export it."""

import csv
import io
from xml.sax.saxutils import escape

PEOPLE = {"7": "ida", "2": "jo", "3": "kit", "4": "lu"}  # member numbers overlap with papers'
PAPERS = ["1", "2", "3"]
CONFLICTS = {("1", "ida"), ("2", "kit")}
AUTHORS = {("3", "lu")}
# Whoever is in conflict is the keenest. Nobody bids on paper 3 but its author.
BIDS = {("1", "ida"): "yes", ("1", "jo"): "maybe", ("2", "kit"): "yes", ("2", "lu"): "maybe"}
BIDS |= {("3", "lu"): "yes", ("3", "kit"): "no"}
BEST = [("1", "jo"), ("2", "lu"), ("3", "ida")]
NUMBERS = {name: number for number, name in PEOPLE.items()}


def mail(name):
    return f"{name}@example.org"


def as_text(rows, separator=","):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows(rows)
    return out.getvalue()


def as_xml_workbook(sheets):
    def row(cells, index=""):
        data = (f'<Cell><Data ss:Type="String">{escape(cell)}</Data></Cell>' for cell in cells)
        return f"<Row{index}>{''.join(data)}</Row>"

    space, third = "urn:schemas-microsoft-com:office:spreadsheet", ' ss:Index="3"'
    tables = (
        f'<Worksheet ss:Name="{name}"><Table>{row([name])}{row(rows[0], third)}'
        f"{''.join(map(row, rows[1:]))}</Table></Worksheet>"
        for name, rows in sheets.items()
    )
    top = f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
    return f"{top}{''.join(tables)}</Workbook>"


def _authors_of(paper, spell):
    return [spell("outsider"), *(spell(name) for own, name in AUTHORS if own == paper)]


def easychair_short():
    return {
        "reviewer.csv": [[n, name.title(), mail(name), "pc"] for n, name in PEOPLE.items()],
        "bid.csv": [[NUMBERS[r], p, bid] for (p, r), bid in BIDS.items()],
        "conflict.csv": [[NUMBERS[r], p] for p, r in sorted(CONFLICTS | AUTHORS)],
    }


def easychair_long():
    bids = BIDS | dict.fromkeys(sorted(CONFLICTS), "conflict")
    return {
        "committee.csv": [
            ["#", "person #", "first name", "last name", "email", "affiliation", "role"],
            *([n, str(9 - int(n)), r, "X", mail(r), "U", "PC member"] for n, r in PEOPLE.items()),
        ],
        "submission.csv": [
            ["#", "title", "authors", "deleted?"],
            *([p, "On conflict", "Someone Else", "no"] for p in PAPERS),
            ["9", "Gone", "Someone Else", "yes"],
        ],
        "author.csv": [
            ["submission #", "email", "person #"],
            ["1", mail("outsider"), "3"],
            *([p, "home@example.net", str(9 - int(NUMBERS[r]))] for p, r in AUTHORS),
        ],
        "bidding.csv": [
            ["member #", "member name", "submission #", "bid"],
            *([NUMBERS[r], r, p, bid] for (p, r), bid in bids.items()),
        ],
    }


def cmt():
    words = {"yes": "Eager", "maybe": "Willing", "no": "Not Willing"}
    return {
        "Papers.txt": [
            ["Paper ID", "Created", "Primary Contact Author Email", "Author Emails", "Conflicts"],
            *([p, "1/2/2030", "-", "*; ".join(_authors_of(p, mail)), "2"] for p in PAPERS),
        ],
        "Reviewers.txt": [
            ["First Name", "Last Name", "E-mail", "Organization"],
            *([r, "X", mail(r), "U"] for r in NUMBERS),
        ],
        "ReviewerConflicts.txt": [
            ["# Paper ID", "Reviewer Email"],
            *([p, mail(r)] for p, r in sorted(CONFLICTS)),
        ],
        "Bids.txt": [
            ["Paper ID", "Reviewer Email", "Bid"],
            *([p, mail(r), words[bid]] for (p, r), bid in BIDS.items()),
        ],
    }


def hotcrp():
    numbers = {"yes": "20X", "maybe": "5", "no": "-20"}
    preferences = {pair: numbers[bid] for pair, bid in BIDS.items()} | {("2", "kit"): "-100"}
    return {
        "c-pcinfo.csv": [
            ["given_name", "family_name", "email", "roles"],
            *([r, "X", mail(r), "pc"] for r in NUMBERS),
            ["Ad", "Min", mail("admin"), "sysadmin"],
        ],
        "c-allprefs.csv": [
            ["paper", "title", "email", "conflict", "preference"],
            *([p, "Conflict", mail(r), "", value] for (p, r), value in preferences.items()),
        ],
        "c-pcconflicts.csv": [["paper", "email", "conflicttype"], ["1", mail("ida"), "Advisor"]],
        "c-authors.csv": [
            ["paper", "title", "email"],
            *([p, "T", author] for p in PAPERS for author in _authors_of(p, mail)),
        ],
    }


def softconf():
    numbers = {"yes": "1", "maybe": "2", "no": "3", "conflict": "4", "": ""}
    bids = BIDS | dict.fromkeys(CONFLICTS, "conflict")
    return {
        "Submission_Information.csv": [
            ["Submission ID", "Track", "All Author Emails"],
            *([p, "Main, long", "; ".join(_authors_of(p, mail))] for p in PAPERS),
        ],
        "Profile_Information.csv": [
            ["Username", "Email", "Roles"],
            *([r, mail(r), "committee:Main, long" if r < "k" else "committee"] for r in NUMBERS),
            ["outsider", mail("outsider"), "Author"],
        ],
        "Bid_Information.csv": [
            ["Submission ID/Username", *NUMBERS, ""],
            *([p, *(numbers[bids.get((p, r), "")] for r in NUMBERS), ""] for p in PAPERS),
        ],
    }


# The system, its files, and its id for a person.
EXPORTS = {
    "easychair, short": ("easychair", easychair_short, NUMBERS.get),
    "easychair, long": ("easychair", easychair_long, NUMBERS.get),
    "cmt": ("cmt", cmt, mail),
    "hotcrp": ("hotcrp", hotcrp, mail),
    "softconf": ("softconf", softconf, str),
}
