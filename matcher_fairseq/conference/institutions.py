"""When two institutions, or two e-mail domains, are the same. Nothing else decides that."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from ..spelling import in_plain_letters

_DOMAIN = re.compile(r"(?:\*?@|\*\.)?((?:[a-z0-9-]+\.)+([a-z]{2,}))\.?", re.IGNORECASE)
_USUAL_ENDINGS = ("com", "org", "net", "edu", "gov", "mil", "int", "info", "test", "example")

if TYPE_CHECKING:
    from publicsuffixlist import PublicSuffixList

# What people enter in place of an institution or an author, as `institution_key` gives it.
_PLACEHOLDERS = (
    "none na nil null nan unknown other tba tbd private self selfemployed freelance freelancer "
    "independent independentresearcher independentscholar individual unaffiliated noaffiliation "
    "notapplicable retired student anonymous anonymousauthor anonymousauthors etal"
)
PLACEHOLDERS = frozenset(["", *_PLACEHOLDERS.split()])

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
PROVIDERS_ANYWHERE = frozenset(_PROVIDERS_ANYWHERE.split())
PROVIDERS = frozenset(_PROVIDERS.split())

BETWEEN_PARTS = re.compile(r"[,/()]| and | - ")
REMEMBERED = 2**16  # texts. A venue repeats few institutions and domains very often.


@lru_cache(REMEMBERED)
def institution_key(text: str) -> str | None:
    """Return what all spellings of one institution share; None for a placeholder, such as N/A.

    That is its name without case, accents, spaces or punctuation.
    """
    plain = in_plain_letters(text).strip().replace("&", "and").removeprefix("the ")
    key = re.sub(r"[\W_]+", "", plain)
    return None if key in PLACEHOLDERS else key


def keys_of_parts(institution: str) -> set[str]:
    """Return the keys of the parts of a name such as "Physics, North University (NU)"."""
    keys = {institution_key(part) for part in BETWEEN_PARTS.split(institution)}
    return {key for key in keys if key is not None and key != institution_key(institution)}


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
    if registered is None or registered in PROVIDERS:
        return None
    return None if registered.partition(".")[0] in PROVIDERS_ANYWHERE else registered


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
        labels = domain.split(".") if at else []
        for start in range(len(labels) - 1):
            owners.setdefault(".".join(labels[start:]), {})[owner] = None
    return {domain: list(found) for domain, found in owners.items()}
