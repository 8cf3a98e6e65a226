"""How the library, the command line and the worker each word a notice's remedy."""

from collections.abc import Mapping
from dataclasses import dataclass

from .notices import Notice, Remedy


@dataclass(frozen=True)
class FrontEnd:
    """One way of using the package, and what its users can type.

    Attributes:
        option_form: How an option is written, with `{}` for its name.
        remedies: The sentences of each remedy that it offers, with the notice's facts in braces.
    """

    option_form: str
    remedies: Mapping[Remedy, str]

    def option(self, name: str) -> str:
        """Return an option's name as a user writes it here."""
        return self.option_form.format(name)

    def word_remedy(self, notice: Notice) -> str:
        """Return the advice that goes with a notice, or "" if there is none to give here."""
        if notice.remedy is None or notice.remedy not in self.remedies:
            return ""
        return self.remedies[notice.remedy].format_map(notice.facts)

    def word(self, notice: Notice) -> str:
        """Return a notice's whole message: what happened, and then what to do."""
        advice = self.word_remedy(notice)
        if not advice:
            return notice.text
        return f"{notice.text} {advice}"


LIBRARY = FrontEnd(
    option_form="{}=",
    remedies={
        Remedy.REMOVE_ENVY_WITH_OTHER_SOLVER: (
            'Run {better_solver} instead, which usually removes them: solver="{better_solver}".'
        ),
        Remedy.HONOUR_LIMITS_WITH_OTHER_SOLVER: (
            '{better_solver} honours them all: solver="{better_solver}".'
        ),
        Remedy.ALLOW_EXTRA_CHANGES: (
            "Keeping earlier pairs can leave envy: extra_changes=N allows N more removals, to "
            "reduce it."
        ),
        Remedy.ALLOW_PARTIAL: "With partial=True, the most seats are filled.",
        Remedy.REPEAT_THE_DRAW: (
            "Give the seed, which is in the log, again (seed=) and relax a rule; or raise the "
            "limits."
        ),
        Remedy.GIVE_MORE_TIME: "It goes on for as many seconds as time_limit= gives it.",
        Remedy.LIST_THEM_ALL: "`to_dict()` lists {which}.",
    },
)

COMMAND_LINE = FrontEnd(
    option_form="--{}",
    remedies={
        Remedy.REMOVE_ENVY_WITH_OTHER_SOLVER: (
            "Run {better_solver} instead, which usually removes them: --solver {better_solver}."
        ),
        Remedy.HONOUR_LIMITS_WITH_OTHER_SOLVER: (
            "{better_solver} honours them all: --solver {better_solver}."
        ),
        Remedy.COMPARE_DESPITE_RULES: "`compare` shows the breaches of the others.",
        Remedy.ALLOW_EXTRA_CHANGES: (
            "Keeping earlier pairs can leave envy: --extra_changes N allows N more removals, to "
            "reduce it."
        ),
        Remedy.ALLOW_PARTIAL: "Where reviews are short, `match --partial` fills the most seats.",
        Remedy.REPEAT_THE_DRAW: (
            "Give the seed, which is in the log, again (--seed) and relax a rule; or raise the "
            "limits."
        ),
        Remedy.NAME_THE_SOLVER: "Name solvers with --solvers to run them all the same.",
        Remedy.RAISE_THE_TIME_LIMIT: "Raise --time_limit to try.",
        Remedy.GIVE_MORE_TIME: "It goes on for as many seconds as --time_limit gives it.",
        Remedy.LIST_THEM_ALL: "`audit --json` lists {which}.",
    },
)

# The solver classes with the matcher's interface. The worker fills their keywords from variables.
WORKER = FrontEnd(
    option_form="{}=",
    remedies={
        Remedy.REMOVE_ENVY_WITH_OTHER_SOLVER: (
            "Run {better_solver} instead, which usually removes them: in the worker, set "
            "MATCHER_FAIRSEQ_SOLVER={better_solver}."
        ),
        Remedy.HONOUR_LIMITS_WITH_OTHER_SOLVER: (
            "{better_solver} honours them all: in the worker, set "
            "MATCHER_FAIRSEQ_SOLVER={better_solver}."
        ),
        Remedy.REPEAT_THE_DRAW: (
            "Give the seed, which is in the log, again (MATCHER_FAIRSEQ_SEED or seed=) and relax "
            "a rule; or raise the limits."
        ),
        Remedy.GIVE_MORE_TIME: (
            "It goes on for as many seconds as MATCHER_FAIRSEQ_TIME_LIMIT (time_limit=) gives it."
        ),
        Remedy.UNSET_THE_SEED: (
            "Unless you are repeating a run, unset MATCHER_FAIRSEQ_SEED (seed=)."
        ),
    },
)
