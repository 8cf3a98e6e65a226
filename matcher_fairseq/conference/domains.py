"""E-mail domains: which text is one, and which part of it tells an institution."""

import json
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from .affiliation_words import REMEMBERED

_DOMAIN = re.compile(r"(?:\*?@|\*\.)?((?:[a-z0-9-]+\.)+([a-z]{2,}))\.?", re.IGNORECASE)
_USUAL_ENDINGS = ("com", "org", "net", "edu", "gov", "mil", "int", "info", "test", "example")

if TYPE_CHECKING:
    from publicsuffixlist import PublicSuffixList


# Where anyone can get an address, or have one forwarded. The first have a domain in many countries.
_PROVIDERS_ANYWHERE = "aol gmail gmx googlemail hotmail live outlook protonmail yahoo yandex"
_PROVIDERS = (
    "126.com 139.com 163.com 189.cn abv.bg acm.org aliyun.com att.net bigpond.com bk.ru bluewin.ch "
    "bol.com.br btinternet.com comcast.net computer.org cox.net daum.net duck.com email.com "
    "fastmail.com fastmail.fm foxmail.com free.fr freenet.de hanmail.net hey.com hushmail.com "
    "icloud.com ieee.org inbox.ru interia.pl kakao.com laposte.net libero.it list.ru mac.com "
    "mail.com mail.de mail.ru mailbox.org me.com msn.com nate.com naver.com o2.pl onet.pl "
    "orange.fr pm.me pobox.com posteo.de posteo.net proton.me qq.com rambler.ru rediffmail.com "
    "riseup.net rocketmail.com sbcglobal.net seznam.cz sfr.fr sina.cn sina.com sina.com.cn "
    "sohu.com t-online.de tom.com tuta.com tuta.io tutanota.com tutanota.de ukr.net uol.com.br "
    "verizon.net virgilio.it wanadoo.fr web.de wp.pl ya.ru yeah.net ymail.com zoho.com zohomail.com"
)
PLACEHOLDER = "independent-researcher.org"  # which OpenReview gives those who have no institution
PROVIDERS_ANYWHERE = frozenset(_PROVIDERS_ANYWHERE.split())
PROVIDERS = frozenset(_PROVIDERS.split())


def domain_in(text: str) -> str | None:
    """Return the domain of an address, or a domain itself, in lower case; None for other text."""
    _, at, after = text.rpartition("@")
    if at and not after.isascii():
        return after.lower()
    return as_domain(after)


@lru_cache(REMEMBERED)
def registered_part(domain: str) -> str | None:
    """Return `uni.ac.uk` for `cs.uni.ac.uk`; None for a bare suffix or a public mail provider."""
    registered = _suffix_list().privatesuffix(domain)
    if registered is None or registered in PROVIDERS or registered == PLACEHOLDER:
        return None
    return None if registered.partition(".")[0] in PROVIDERS_ANYWHERE else registered


def with_parents(domain: str) -> list[str]:
    """Return `cs.uni.edu` and then `uni.edu`."""
    labels = domain.split(".")
    return [".".join(labels[start:]) for start in range(len(labels) - 1)]


@cache
def sister_domains() -> dict[str, str]:
    """Return openreview-py's table from a domain to its institution's main one.

    It is read as a file, since importing that library takes longer than a small run.
    """
    library = find_spec("openreview")
    assert library is not None
    assert library.origin is not None
    return json.loads(Path(library.origin).with_name("duplicate_domains.json").read_bytes())


@cache
def _suffix_list() -> "PublicSuffixList":
    """Return the library's own copy of the Public Suffix List. Nothing is downloaded."""
    from publicsuffixlist import PublicSuffixList  # only a venue with addresses needs it

    return PublicSuffixList()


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
        for each in with_parents(domain) if at else ():
            owners.setdefault(each, {})[owner] = None
    return {domain: list(found) for domain, found in owners.items()}
