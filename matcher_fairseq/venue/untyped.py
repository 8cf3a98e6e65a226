"""Names for what comes from the server or from openreview-py, neither of which has types."""

from typing import Any, TypeAlias

Json: TypeAlias = Any  # any value in a reply, not yet checked
JsonObject: TypeAlias = dict[str, Json]
StoredEdge: TypeAlias = JsonObject  # an edge as the server lists it, with the fields asked for

# Objects of openreview-py.
ApiClient: TypeAlias = Any
ApiInvitation: TypeAlias = Any
ApiNote: TypeAlias = Any
ApiProfile: TypeAlias = Any
