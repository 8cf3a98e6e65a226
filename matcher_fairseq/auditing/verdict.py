"""Whether an assignment can be sent out, and if not, why not and what to do."""

from collections.abc import Mapping, Sequence
from enum import Enum
from textwrap import fill
from typing import NamedTuple

from ..messages.wording import counted, in_natural_order, joined, named, printable
from ..problem import Problem
from ..problem.breaches import Breach
from ..problem.rules import KEEP_APART
from .figures import PlainDict

LINE_WIDTH = 100  # characters, for sentences; a table or a command is as wide as it needs


class State(Enum):
    """The four verdicts, the worst first. Each value is its words."""

    NOT_VALID = "Not valid"
    INCOMPLETE = "Incomplete"
    CHECK = "Check before sending"
    READY = "Ready to send"


class Concern(Enum):
    """What a reason is about, the worst first. Each value names its section of the report."""

    BREACHES = "breaches"
    SHORT_PAPERS = "short-papers"
    LIKELY_CONFLICTS = "likely-conflicts"
    WARNING = "warnings"
    ENVY = "envy"
    NEAR_MISSES = "near-misses"


STATE_OF = {Concern.BREACHES: State.NOT_VALID, Concern.SHORT_PAPERS: State.INCOMPLETE}


class Reason(NamedTuple):
    """One reason not to send an assignment out as it is.

    Attributes:
        concern: What it is about.
        text: What was found.
        advice: What to do, unless the text says so.
        command: A command that does that, or shows more; or "".
    """

    concern: Concern
    text: str
    advice: str = ""
    command: str = ""


class Verdict:
    """The reasons against sending an assignment out, and what they come to.

    Attributes:
        reasons: The worst first.
        checked: Sentences on what was checked, and what was not.
    """

    def __init__(self, reasons: Sequence[Reason], checked: str) -> None:
        self.reasons = sorted(reasons, key=lambda reason: list(Concern).index(reason.concern))
        self.checked = checked

    @property
    def state(self) -> State:
        """That of its worst reason."""
        if not self.reasons:
            return State.READY
        return STATE_OF.get(self.reasons[0].concern, State.CHECK)

    def to_dict(self) -> PlainDict:
        """Return the keys that it adds to an audit's JSON."""
        reasons = [{**each._asdict(), "concern": each.concern.value} for each in self.reasons]
        return {"verdict": self.state.value, "reasons": reasons}

    def __str__(self) -> str:
        lines = [self.state.value]
        for number, reason in enumerate(self.reasons, start=1):
            lines.append(_paragraph(f"{reason.text} {reason.advice}", first=f"{number}. "))
            if reason.command:
                lines.append(f"     {printable(reason.command)}")
        if not self.reasons:
            lines.append(_paragraph(self.checked, first=""))
        return "\n".join(lines)


def _paragraph(text: str, first: str) -> str:
    return fill(
        printable(text),
        LINE_WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )


def reasons_in(
    problem: Problem, breaches: Sequence[Breach], unfilled: Mapping[int, int], violations: int
) -> list[Reason]:
    """Return the reasons that a problem shows by itself. Its demands leave out the `unfilled`."""
    reasons = []
    if breaches:
        reasons.append(_about_breaches(breaches))
    if unfilled:
        reasons.append(_about_short_papers(problem, unfilled))
    if violations:
        text = (
            f"WEF1 does not hold. In {counted(violations, 'case')}, a paper would rather have "
            "another's reviewers, even without the best of them."
        )
        reasons.append(Reason(Concern.ENVY, text, "See whether the envious papers can do better."))
    return reasons


def _about_breaches(breaches: Sequence[Breach]) -> Reason:
    kinds = ", ".join(dict.fromkeys(breach.kind for breach in breaches))
    text = f"It breaks {counted(len(breaches), 'requirement')} ({kinds}). {breaches[0].message}"
    return Reason(Concern.BREACHES, text, "Mend it, or check that these are its settings.")


def _about_short_papers(problem: Problem, unfilled: Mapping[int, int]) -> Reason:
    def papers(indices: Sequence[int]) -> str:
        return named("paper", sorted((problem.papers[at] for at in indices), key=in_natural_order))

    missing = counted(sum(unfilled.values()), "review")
    text = f"It lacks {missing}, for {papers(list(unfilled))}."
    if without := [paper for paper in unfilled if problem.demands[paper] == 0]:
        text += f" There is no reviewer at all for {papers(without)}."
    return Reason(
        Concern.SHORT_PAPERS,
        text,
        "Recruit reviewers for them, or raise the maximums of any who are full.",
    )


def what_was_checked(problem: Problem, *, looked_for_undeclared: str = "") -> str:
    """Return sentences on what a verdict covers, given any on undeclared conflicts."""
    couples = sum(group.kind == KEEP_APART for group in problem.rules.groups)
    counts = [
        "every demand and load",
        counted(len(problem.conflicts), "conflict"),
        counted(len(problem.forced), "forced pair"),
    ]
    if len(problem.rules.names()) > couples:
        counts.append("every rule")
    if couples:
        counts.append(f"{counted(couples, 'couple')} to keep apart")
    undeclared = looked_for_undeclared or "Conflicts that nobody declared could not be looked for."
    return f"Checked: {joined([*counts, 'envy'])}. {undeclared}"
