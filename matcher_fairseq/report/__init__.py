"""Runs side by side, in the terminal and on the HTML page.

Only the command line shows these, so any advice is in its words. `comparison` makes the table of
runs. `page` puts it together with the `conclusions`, the `charts` and the `listings`, whose papers
and reviewers open to what the `directory` has on them.
"""
