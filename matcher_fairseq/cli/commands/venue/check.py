"""The command `venue check`, which tries a live venue and only reads from it."""

from ....messages.wording import counted, printable
from ....settings import Settings
from ....venue.check import check
from .. import DONE, VENUE_FAILED
from . import open_venue


def run(settings: Settings) -> int:
    """Print each section of the check as it is ready. The exit code says if there was trouble."""
    troubles = 0
    for section in check(open_venue(settings.live)):
        indented = [f"  {printable(str(finding))}" for finding in section.findings]
        print(section.title, *indented, sep="\n", flush=True)
        troubles += sum(finding.is_trouble for finding in section.findings)
    if troubles:
        print(f"\n{counted(troubles, 'trouble')} to mend.")
        return VENUE_FAILED
    print("\nNo trouble was found.")
    return DONE
