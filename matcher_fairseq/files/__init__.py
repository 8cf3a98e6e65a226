"""Every file that the command line reads or writes.

Reading goes in steps, and each has its folder:

    tables/     from bytes to a table of typed columns
    roster/     from the ids in those tables to the venue's papers and reviewers
    systems/    all that is special to one conference system, reader beside writer

`sources` reads the files that the flags name, and `venue_files` makes a problem of them. `pulled`
does both for a venue that came from a server. `rule_files` adds the rules, with `keep_apart` and
`column_rules`; `unselected` applies `--only`, and `undeclared` finds the conflicts that nobody
declared. `profiles` reads what `score` needs. `saving` writes a run's files.
"""
