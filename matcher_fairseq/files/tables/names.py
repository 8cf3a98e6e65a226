"""Finds an id among the known ones when it was typed or saved a little differently."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

Aliases = Mapping[str, str | tuple[str, ...]]
INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"
_EDGES = re.compile(f"^[\\s{INVISIBLE}]+|[\\s{INVISIBLE}]+$")
_GAPS = re.compile(f"[\\s{INVISIBLE}]+")
# A spreadsheet would run such text as a formula. Apostrophes count so that escaping is reversible.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")
_PERSON = re.compile(r"~\S+\d|[^@\s,;]+@[^@\s,;]+\.\w+")


def is_person(name: str) -> bool:
    """An OpenReview profile id, or an e-mail address."""
    return _PERSON.fullmatch(name) is not None


def trimmed(name: str) -> str:
    return _EDGES.sub("", name)


def loosely(name: str) -> str:
    """Without case, spaces or differences of Unicode form."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return _GAPS.sub("", folded)


def escaped(name: str) -> str:
    return f"'{name}" if _FORMULA.match(name) else name


def unescaped(name: str) -> str:
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def _without_accents(name: str) -> str:
    return "".join(
        c for c in unicodedata.normalize("NFKD", loosely(name)) if not unicodedata.combining(c)
    )


def _ascii_only(name: str) -> str:
    """What survives a wrong code page."""
    return re.sub(r"[^!->@-~]+", "", unicodedata.normalize("NFC", name)).lower()


def _as_number(name: str) -> str:
    """What survives a spreadsheet that takes the id for a number."""
    return repr(float(name)) if re.fullmatch(r"\d{1,15}(\.\d*)?([eE]\+?\d{1,2})?", name) else name


class Names:
    """`aliases` maps other names of the same people to these, or to all who share one."""

    def __init__(self, names: Sequence[str], aliases: Aliases | None = None) -> None:
        self.names, self.aliases = names, aliases or {}
        self.exact = {name: index for index, name in enumerate(names)}

    def _by(self, key: Callable[[str], str]) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for name in self.names:
            groups.setdefault(key(name), []).append(name)
        return groups

    @cached_property
    def _loose(self) -> dict[str, list[str]]:
        return self._by(loosely)

    @cached_property
    def _damaged(self) -> list[dict[str, list[str]]]:
        return [self._by(key) for key in (_without_accents, _as_number, _ascii_only)]

    @cached_property
    def _by_alias(self) -> dict[str, list[str]]:
        owners: dict[str, set[str]] = {}
        for alias, names in self.aliases.items():
            for name in [names] if isinstance(names, str) else names:
                if name in self.exact:
                    owners.setdefault(loosely(alias), set()).add(name)
        return {alias: sorted(names) for alias, names in owners.items()}

    def twins(self) -> list[list[str]]:
        return [names for names in self._loose.values() if len(names) > 1]

    def same_as(self, name: str, ours: bool = False) -> list[str]:
        """The known ids that this one is a spelling of. In a file of `ours`, ids are escaped."""
        spellings = (unescaped(name), name) if ours else (name, unescaped(name))
        exact = [spelling for spelling in spellings if spelling in self.exact]
        if exact or not self.exact:
            return exact[:1]
        if self.aliases.get(name) in self.exact:
            return [str(self.aliases[name])]
        loose = loosely(unescaped(name))
        return self._loose.get(loose) or self._by_alias.get(loose, [])

    def damaged_from(self, name: str, doubtful_encoding: bool) -> str | None:
        """A known id that this unknown one may be a damaged copy of."""
        accents, numbers, remains = self._damaged
        suspects = accents.get(_without_accents(name), []) + numbers.get(_as_number(name), [])
        if doubtful_encoding or len(_ascii_only(name)) >= 4 or "?" in name:
            plain = name.isascii() and "?" not in name
            suspects += [
                known
                for known in remains.get(_ascii_only(name), [])
                if not (plain and known.isascii())
            ]
        return suspects[0] if suspects else None
