"""From named columns to a table of ids, numbers and conflicts. `typed_table` is the entry."""
