"""Judges any assignment, whoever made it.

`audit` is the entry. It measures with `envy`, `reviewers` and `topics`, against the venue's
`yardsticks`, and gathers the results as `figures`, which `summary` puts into words. `explain` and
`suggestions` answer questions about one paper or reviewer.
"""
