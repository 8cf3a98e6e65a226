"""From cells to named columns.

Each module builds on those above it:

    columns         every kind of column, with its usual headers
    layouts         which of those each kind of file has
    headings        how well one cell of a header fits one column
    resolver        the one place where a header meets a layout
    grids, plans    find the header, the grid or the plain rows at the top of a file
    named_cells     applies such a plan to text, to sheets or to Parquet
"""
