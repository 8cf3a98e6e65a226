"""Compiled pieces that the solvers share. Nothing here is public.

A kernel is a function that Numba compiles. It may not allocate, so each data structure here is a
named tuple of arrays: Python makes it, and kernels change it in place. A single number that
changes lives in a small array too, often a `tally` whose places have names.

The problem, as kernels read it:
    rows            the scores, and which pairs are eligible
    rulebook        the rules: bounds on groups of reviewers, and no reciprocal reviewing

An assignment in the making:
    bundles         each paper's reviewers, and each reviewer's load and seats
    permission      whether the rules allow a reviewer in a seat
    shortlists      each paper's best reviewer with room
    best_reviewers  each paper's best few by score less fee, and its ceiling

Envy:
    envy            whether one paper envies another by more than one reviewer, and how many do
    watchers        the few papers that could envy a bundle

Tools:
    chunked_lists   many growing lists in one pool
    tournament      a priority queue
    threads         work on several cores
    jit             when kernels are compiled; `compiler` does it, and `cache` keeps the code

The words that they share:
    seat            one review that a paper needs
    bundle          the reviewers in a paper's seats
    room            how many more papers a reviewer may take
    judge           the paper by whose scores a bundle is valued

Two habits of the hottest loops are for speed alone. An index is cast with `np.uint64`, which
spares the test for a negative one. Conditions are joined with `&`, which makes one branch where
`and` would make several that the processor cannot predict.
"""
