"""`matcher-fairseq audit`"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..messages.logs import warn
from ..messages.wording import counted
from .flags import add_input_flags, add_partial_flag
from .inputs import read_inputs
from .reporting import add_report_flags, prepare_report, print_json, write_report, yardsticks_for

if TYPE_CHECKING:
    from ..files.venue_files import Inputs
    from ..problem.pairs import Pairs

INVALID = 5


def add_parser(commands: Any) -> None:
    text = "check any assignment, and report its welfare, envy and loads"
    parser = commands.add_parser("audit", help=text, description=text)
    parser.add_argument(
        "assignment", type=Path, help="an assignments.json, or rows of paper,reviewer"
    )
    subject = parser.add_mutually_exclusive_group()
    subject.add_argument("--paper", metavar="ID", help="explain this paper's reviewers instead")
    subject.add_argument("--reviewer", metavar="ID", help="explain this reviewer's papers instead")
    add_partial_flag(parser)
    add_input_flags(parser)
    add_report_flags(parser)
    parser.set_defaults(run=run)


def accept_short_papers(inputs: "Inputs", pairs: "Pairs") -> "Inputs":
    from ..auditing.audit import as_served
    from ..solvers.feasibility.proofs import who
    from ..solvers.shortage import AS_SERVED

    served = as_served(inputs.problem, pairs)
    if (missing := inputs.problem.demands - served.demands).any():
        inputs.roster.reader.warn(
            f"This assignment is partial, with {counted(int(missing.sum()), 'more review')} "
            f"needed for {who('paper', served.papers, missing > 0)}. {AS_SERVED}"
        )
    return inputs._replace(problem=served)


def run(args: argparse.Namespace) -> int:
    from ..auditing.audit import Audit
    from ..auditing.summary.text import explanation_as_text
    from ..comparing import Run
    from ..files.assignments import read_assignment

    inputs = read_inputs(args)
    prepare_report(args)
    given = read_assignment(args.assignment, inputs.problem, inputs.roster)
    whole = inputs.problem
    inputs = accept_short_papers(inputs, given.pairs) if args.partial else inputs
    audit, case = Audit(yardsticks_for(inputs.problem, args), given), None
    warn(inputs.problem.notices)
    if args.paper is not None or args.reviewer is not None:
        # An explanation goes by the true demands.
        judge = Audit(yardsticks_for(whole, args), given) if args.partial else audit
        noun = "reviewer" if args.paper is None else "paper"
        explain = judge.explain if noun == "paper" else judge.explain_reviewer
        case = explain(inputs.roster.spelling(getattr(args, noun), noun))
    if args.json:
        print_json(case or audit.to_dict())
    else:
        print(explanation_as_text(case) if case else audit)
    if case and not audit.valid:
        warn([f"The assignment is not valid. {audit.breaches[0].message}"])
    write_report(args, inputs, [Run(args.assignment.name, audit)])
    return 0 if audit.valid else INVALID
