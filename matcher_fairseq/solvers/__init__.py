"""The solvers, and what every run of one does.

    library       the library's `solve`; the command line and the worker join below it
    solve         check, draw, adjust, solve and verify, in that order
    run           the clock, the work, the threads and the progress of one run
    randomized/   the draw of the pairs that a solver may use, under probability limits
    revision/     turns a revision, a shortage or even loads into an ordinary problem
    answers       calls the solver on that, and makes any extra changes
    verification  checks the answer, and only then makes an `Assignment` of it

The solvers are `picking/` (FairSequence), `plus/`, `grrr/` and `baselines/`. They share `optimum/`,
`exchanges/` and `feasibility/`. `table` says what each can do, and `options` what can be set. Both
are quick to import: a solver's own module is loaded when it is used.
"""
