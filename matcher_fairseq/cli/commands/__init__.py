"""A module for each command. Its `run` takes the settings, and returns one of these exit codes.

A module is imported only when its command runs, so it may import at its top all that it needs.
Scripts rely on the codes.
"""

DONE = 0
BAD_INPUT = 2  # as argparse gives for a bad flag
NO_SOLUTION = 3
SOLVER_FAILED = 4
OUT_OF_MEMORY = SOLVER_FAILED
INVALID_ASSIGNMENT = 5
VENUE_FAILED = 6  # OpenReview failed or refused, or `venue check` found trouble
INTERRUPTED = 130  # as a shell reports SIGINT
BROKEN_PIPE = 141  # as a shell reports SIGPIPE
