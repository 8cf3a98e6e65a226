"""A live OpenReview venue, through openreview-py and API v2.

OpenReview's terms, as they are used here:

- A *note* is a stored record. Each paper is one, and so is each assignment *configuration*: the
  form that an organizer fills in to ask for a match.
- An *edge* links a *head*, usually a paper, to a *tail*, usually a reviewer, and has a weight or a
  label. Scores, bids, conflicts and assignments are all edges.
- An *invitation* names one sort of note or edge, and prescribes who may read and write it.
- A *group* is a list of people, such as the committee of reviewers.

From the top down:

    check, buttons            look a configuration over; add our solvers to its form
    posting                   post an assignment, with `proposals`, `templates` and `safety`
    download/                 read the conference's facts
    live                      the papers and `people` of one configuration
    edges, journal            read many edges, and resume after a failure
    configuration             the organizer's form
    session                   requests, with `replies` for what goes wrong

Only the command line uses this package, so its messages may name flags.
The types here name what comes from the server or from openreview-py, neither of which has any.
"""

from typing import Any, TypeAlias

Json: TypeAlias = Any  # any value in a reply, not yet checked
JsonObject: TypeAlias = dict[str, Json]
StoredEdge: TypeAlias = JsonObject  # an edge as the server lists it, with the fields asked for

# Objects of openreview-py.
ApiClient: TypeAlias = Any
ApiInvitation: TypeAlias = Any
ApiNote: TypeAlias = Any
ApiProfile: TypeAlias = Any
