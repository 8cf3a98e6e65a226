"""From a file's bytes to a table of typed columns, in three steps.

    formats/    bytes to cells: encodings, separators, workbooks and arrays
    headers/    cells to named columns: the layouts, and the one resolver of headers
    values/     named columns to ids, numbers and conflicts

`reader` runs them. No step after `headers` looks at a header again, and none changes a table: each
makes a new one. What a conference system does differently comes in as a `dialect`.
"""
