"""Runs the command line as `python -m matcher_fairseq`."""

import sys

from .cli import main_of_process

if __name__ == "__main__":
    sys.exit(main_of_process())
