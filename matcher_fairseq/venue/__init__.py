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
    deployment                find the proposed assignments that have been deployed
    download/                 read all that makes the problem
    live                      the papers and `people` of one configuration
    edges, journal            read many edges, and resume after a failure
    configuration, form       the organizer's form
    session                   requests, with `credentials`, `replies` and `waiting`

Only the command line uses this package, so its messages may name flags.
"""
