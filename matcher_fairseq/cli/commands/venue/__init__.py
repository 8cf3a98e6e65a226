"""The commands that work with a live OpenReview venue.

`check`, `match`, `pull`, `push` and `enable` are the commands. `opening` has the steps with which
they reach the venue, and `transfer` those that download its problem and post a result. `limits`
checks that what is posted does not ignore a probability limit by oversight.
"""
