"""The solver buttons of a committee's configuration form."""

from collections.abc import Iterable
from typing import NamedTuple

from openreview.api import Invitation

from ..errors import VenueError
from ..messages.notices import General, Notice
from . import ApiClient, JsonObject
from .session import Session


class _SolverField(NamedTuple):
    """The field of a form in which the organizer picks a solver."""

    venue: str  # the id of the venue that owns the form
    definition: JsonObject  # the whole field, as the form's invitation has it
    buttons: list[str]  # the list inside `definition`, not a copy


def add_buttons(session: Session, committee: str, solvers: Iterable[str]) -> list[str]:
    """Give a committee's form a button for each solver, and return those that it lacked."""
    form = f"{committee}/-/Assignment_Configuration"
    field = _read_solver_field(session, form)
    added = [solver for solver in solvers if solver not in field.buttons]
    if not added:
        return []
    field.buttons.extend(added)
    _write_solver_field(session, form, field)
    if _read_solver_field(session, form).buttons != field.buttons:
        text = f"The server accepted the change, but {form} does not show it."
        raise VenueError(Notice(General.VENUE_FAILED, text, {"form": form}))
    return added


def _read_solver_field(session: Session, form: str) -> _SolverField:
    invitation = session.invitation(form)
    try:
        definition = invitation.edit["note"]["content"]["solver"]
        buttons = definition["value"]["param"]["enum"]
    except (KeyError, TypeError):
        buttons = None
    if not isinstance(buttons, list):
        text = f"{form} has no list of solvers; has matching been set up?"
        raise VenueError(Notice(General.VENUE_FAILED, text, {"form": form}))
    return _SolverField(invitation.domain, definition, buttons)


def _write_solver_field(session: Session, form: str, field: _SolverField) -> None:
    change = Invitation(id=form, edit={"note": {"content": {"solver": field.definition}}})

    def edit(client: ApiClient) -> None:
        client.post_invitation_edit(
            invitations=f"{field.venue}/-/Edit",
            readers=[field.venue],
            writers=[field.venue],
            signatures=[field.venue],
            invitation=change,
        )

    session.call(f"change {form}", edit)
