"""The end of stage 2, where rules are so tight that no flow and no auction gave a good start."""

from ..run_state import RunState
from ..start import Start
from ..workbench import Workbench


def raise_total(run: RunState, start: Start) -> Start:
    """Return the start; but if it is far below the optimum, anneal it for the total alone first."""
    tuning = run.tuning.start
    gap = start.optimum - start.result.total
    if gap <= tuning.annealed_from_gap * abs(start.optimum) + run.tolerance or run.is_cut_short:
        return start
    # Nothing is spent here. The budget only sets the steps of a batch.
    bench = Workbench(run, start, budget=gap)
    for _, temperature in bench.cooling("Raising the total", heat=tuning.heat):
        bench.anneal_all_papers(bench.plain_aims._replace(temperature=temperature))
    raised = run.rate(bench.exchanges.pairs, start.result.origin)
    if raised.total <= start.result.total + run.tolerance:
        return start
    return start._replace(result=raised._replace(is_exchanged=True))
