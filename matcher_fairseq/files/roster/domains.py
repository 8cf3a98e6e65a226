"""E-mail domains, as a list of conflicts may name them."""

import re
from collections.abc import Iterable

_DOMAIN = re.compile(r"(?:\*?@|\*\.)?((?:[a-z0-9-]+\.)+([a-z]{2,}))\.?", re.IGNORECASE)
_USUAL_ENDINGS = ("com", "org", "net", "edu", "gov", "mil", "int", "info", "test", "example")


def as_domain(text: str) -> str | None:
    """Return the domain that text such as `uni.edu` or `@uni.edu` could be, in lower case."""
    match = _DOMAIN.fullmatch(text)
    return match[1].lower() if match else None


def is_surely_domain(text: str) -> bool:
    """Return whether text is a domain, and could hardly be a username such as `ann.ash`."""
    match = _DOMAIN.fullmatch(text)
    if match is None:
        return False
    ending = match[2].lower()
    return "@" in text or len(ending) == 2 or ending in _USUAL_ENDINGS


def by_domain(owned_addresses: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """Return who is at each domain, given names with their owners. Those not addresses are skipped.

    Someone at `cs.uni.edu` is at `uni.edu` too.
    """
    owners: dict[str, dict[str, None]] = {}
    for address, owner in owned_addresses:
        _, at, domain = address.lower().rpartition("@")
        labels = domain.split(".") if at else []
        for start in range(len(labels) - 1):
            owners.setdefault(".".join(labels[start:]), {})[owner] = None
    return {domain: list(found) for domain, found in owners.items()}
