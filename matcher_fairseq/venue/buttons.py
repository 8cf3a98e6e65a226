"""The solver buttons of a committee's configuration form."""

from collections.abc import Iterable
from typing import Any

from openreview.api import Invitation

from ..errors import VenueError
from .session import Session


def _solver_field(session: Session, name: str) -> tuple[Any, dict[str, Any]]:
    invitation = session.invitation(name)
    try:
        field = invitation.edit["note"]["content"]["solver"]
        if isinstance(field["value"]["param"]["enum"], list):
            return invitation, field
    except (KeyError, TypeError):
        pass
    raise VenueError(f"{name} has no list of solvers; has matching been set up?")


def add_buttons(session: Session, committee: str, solvers: Iterable[str]) -> list[str]:
    """Returns the names that were added."""
    name = f"{committee}/-/Assignment_Configuration"
    invitation, field = _solver_field(session, name)
    buttons, venue = field["value"]["param"]["enum"], invitation.domain
    added = [solver for solver in solvers if solver not in buttons]
    if not added:
        return []
    buttons += added
    change = Invitation(id=name, edit={"note": {"content": {"solver": field}}})
    session.call(
        f"change {name}",
        lambda client: client.post_invitation_edit(
            f"{venue}/-/Edit", [venue], [venue], [venue], change
        ),
    )
    if _solver_field(session, name)[1]["value"]["param"]["enum"] != buttons:
        raise VenueError(f"The server accepted the change, but {name} does not show it.")
    return added
