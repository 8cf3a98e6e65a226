"""The command `venue enable`, which adds our solvers to the buttons of a committee's form."""

from ....errors import InputError
from ....messages.notices import General, Notice
from ....settings import Settings
from ....solvers.table import button_names
from ....venue.buttons import add_buttons
from ....venue.session import Session
from .. import DONE

ONLY_WITH_PLUGIN = """\
This adds solver buttons to the configuration form of {committee} on {server}.
It is only for an instance whose matcher worker has this plugin loaded. A worker without it, such
as that of openreview.net, would silently run MinMax under the new names. There, use
`matcher-fairseq venue match` instead."""


def run(settings: Settings) -> int:
    """Add the buttons, once the user has confirmed that the server's worker can run them."""
    live = settings.live
    session = Session(live.baseurl)
    print(ONLY_WITH_PLUGIN.format(committee=live.committee, server=session.baseurl))
    if not (live.worker_has_plugin or _user_confirms()):
        text = "Nothing was changed. Answer yes, or give --worker_has_plugin."
        raise InputError(Notice(General.BAD_INPUT, text))
    added = add_buttons(session, live.committee, button_names())
    print(f"Added {', '.join(added)}." if added else "The buttons are there already.")
    print("Running the matching set-up again resets them.")
    return DONE


def _user_confirms() -> bool:
    """Ask whether the worker has the plugin. Where nobody can answer, that is a no."""
    try:
        answer = input("Does this instance's worker have the plugin? Type yes: ")
    except (EOFError, OSError):
        return False
    return answer.strip().lower() == "yes"
