"""The solvers, and the steps that every run of one takes.

    library.solve       the library's entry; the command line and the worker join below it
    revising            turns a revision, a shortage or even loads into an ordinary problem
    dispatch            refuses what the solver cannot take, makes any draw, and calls the solver
    verification        checks the answer, and only then makes an `Assignment` of it

`table` says what each solver can do, and `options` what can be set. Both are quick to import: a
solver's own module is loaded when it is used.
"""
