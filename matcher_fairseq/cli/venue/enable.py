"""`matcher-fairseq venue enable`"""

import argparse

from ...errors import InputError
from ...solvers.table import button_names

ONLY_WITH_PLUGIN = """\
This adds solver buttons to the configuration form of {committee} on {server}.
It is only for an instance whose matcher worker has this plugin loaded. A worker without it, such
as that of openreview.net, would silently run MinMax under the new names. There, use
`matcher-fairseq venue match` instead."""


def enable(args: argparse.Namespace) -> None:
    from ...venue.buttons import add_buttons
    from ...venue.session import Session

    session = Session(args.baseurl)
    print(ONLY_WITH_PLUGIN.format(committee=args.committee, server=session.baseurl))
    if not (args.worker_has_plugin or _confirmed()):
        raise InputError("Nothing was changed. Answer yes, or give --worker_has_plugin.")
    added = add_buttons(session, args.committee, button_names())
    print(f"Added {', '.join(added)}." if added else "The buttons are there already.")
    print("Running the matching set-up again resets them.")


def _confirmed() -> bool:
    try:
        return (
            input("Does this instance's worker have the plugin? Type yes: ").strip().lower()
            == "yes"
        )
    except (EOFError, OSError):
        return False
