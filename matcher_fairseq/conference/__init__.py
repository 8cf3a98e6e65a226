"""One model of a conference, and the one builder that makes a `Problem` of it.

    facts         what every source yields; its `members` are the papers and the people
    names         who is who, however an id or a name is written
    institutions  when two `affiliations`, or two e-mail `domains`, are of one institution
    reviews       what a conference system already holds
    amendments    the chair's later changes; `leaving` takes papers and people out
    builder       applies the chair's policy, with the help of the next four
    deployed      what a venue on OpenReview has deployed, and whom it has invited
    bids          which bids count
    selection     whom a value in one of the `columns` means, and the rules on who shares a paper
    undeclared    the conflicts that nobody declared, by the `ties` between reviewers and authors

Nothing here knows a file, a header or a cell.
"""

from dataclasses import dataclass
from functools import cached_property

from ..messages.logs import Notices
from ..problem import Problem
from ..settings import Settings
from ..settings.venue import Policy
from .builder import Setup, build
from .facts import Facts


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Conference(Facts):
    """A conference's papers and people, with all that is needed to match them.

    Attributes:
        papers: Each paper by its id, with its `title` and the ids of its `authors`.
        people: Each member of the committee and each author by their id, with their `name` and
            their `institutions`.
        policy: The chair's choices, with those that the files imply.
        settings: The settings with which it was read, for a report.
        notices: What the user has been told about it.

    Only `papers`, `people` and `problem` are public. The rest serves the package, and may change.
    """

    policy: Policy
    settings: Settings
    notices: Notices

    def problem(self) -> Problem:
        """Return the conference's `Problem`, with its ids and rules.

        Raises:
            InputError: If the settings do not fit the conference, as where a reviewer has no
                maximum or nobody has a selected value.
        """
        return self.setup.problem

    @cached_property
    def setup(self) -> Setup:
        """The problem with all that came of building it. It is built once, when first needed."""
        return build(self, self.policy, self.notices)

    def __repr__(self) -> str:
        papers, reviewers = self.shape
        return f"<Conference: {papers} papers, {reviewers} reviewers>"
