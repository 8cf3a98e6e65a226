"""From bytes to a table: encodings, separators, workbooks and matrices."""
