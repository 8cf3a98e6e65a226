"""Finds an id among the known ones when it was typed or saved a little differently."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from ..tables.spelling import loosely, unescaped, without_accents
from .personal_names import as_written, in_any_order, likeness, may_be_one_person

Aliases = Mapping[str, str | Collection[str]]  # from another name to the id, or ids, that have it
Index = dict[str, list[str]]  # from some key to the ids that have it

# Fewer letters that survive a wrong code page could be anyone's. More let short ids slip through.
FEWEST_SURVIVING_LETTERS = 4


class Names:
    """The ids of the papers or of the reviewers, and the other names that they go by.

    Attributes:
        ids: The ids.
        aliases: Their other names.
        exact: The index of each id.
    """

    def __init__(
        self, ids: Sequence[str], aliases: Aliases | None = None, *, are_people: bool = False
    ) -> None:
        self.ids = ids
        self.aliases = aliases or {}
        self.exact = {name: index for index, name in enumerate(ids)}
        self._are_people = are_people

    def same_as(self, name: str, *, is_escaped: bool = False) -> list[str]:
        """Return the known ids that this is a spelling of, by the closest way that finds any.

        Args:
            name: An id or a name, as some file has it.
            is_escaped: Whether that file is one of ours, in which formulas are escaped.
        """
        if not self.exact:
            return []
        plain = unescaped(name)
        for spelling in (plain, name) if is_escaped else (name, plain):
            if spelling in self.exact:
                return [spelling]
        owner = self.aliases.get(name)
        if isinstance(owner, str) and owner in self.exact:
            return [owner]
        loose = loosely(plain)
        return self._by_spelling.get(loose) or self._by_alias.get(loose) or self._by_name(plain)

    def all_meant_by(self, name: str) -> list[str]:
        """As `same_as`, with anyone else who has that name but for accents or titles."""
        found = self.same_as(name)
        key = as_written(name) if self._are_people else None
        if key is None:
            return found
        return sorted({*found, *self._by_written_name.get(key, ())})

    def alike(self, name: str) -> list[str]:
        """Return the ids whose name or address is much like this text, or stands within it."""
        candidates = self._by_likeness.get(likeness(name), ())
        found = {owner for known, owner in candidates if may_be_one_person(name, known)}
        for one, next_one in pairwise(name.split()):
            found.update(self._by_written_name.get(as_written(f"{one} {next_one}") or "", ()))
        return sorted(found)

    def twins(self) -> list[list[str]]:
        """Return each group of ids that differ only in case, spaces or Unicode form."""
        return [ids for ids in self._by_spelling.values() if len(ids) > 1]

    def damaged_from(self, name: str, *, has_guessed_encoding: bool) -> str | None:
        """Return a known id that this unknown one may be a damaged copy of."""
        by_letters, by_number, by_ascii = self._by_damage
        suspects = by_letters.get(_letters(name), []) + by_number.get(_as_a_number(name), [])
        surviving = _ascii_only(name)
        if has_guessed_encoding or len(surviving) >= FEWEST_SURVIVING_LETTERS or "?" in name:
            is_plain = name.isascii() and "?" not in name
            for known in by_ascii.get(surviving, []):
                if not (is_plain and known.isascii()):
                    suspects.append(known)
        return suspects[0] if suspects else None

    def with_owners(self) -> Iterator[tuple[str, str]]:
        """Yield each id and each alias, with the id that it belongs to."""
        for name in self.ids:
            yield name, name
        for alias, owners in self.aliases.items():
            for owner in [owners] if isinstance(owners, str) else owners:
                if owner in self.exact:
                    yield alias, owner

    def _by_name(self, name: str) -> list[str]:
        written = as_written(name) if self._are_people else None
        if written is None:
            return []
        found = self._by_written_name.get(written)
        return found or self._by_unordered_name.get(in_any_order(name) or "", [])

    def _ids_by(self, key_of: Callable[[str], str]) -> Index:
        index: Index = {}
        for name in self.ids:
            index.setdefault(key_of(name), []).append(name)
        return index

    def _owners_by(self, key_of: Callable[[str], str | None]) -> Index:
        owners: dict[str, set[str]] = {}
        for name, owner in self.with_owners():
            if key := key_of(name):
                owners.setdefault(key, set()).add(owner)
        return {key: sorted(ids) for key, ids in owners.items()}

    @cached_property
    def _by_spelling(self) -> Index:
        return self._ids_by(loosely)

    @cached_property
    def _by_alias(self) -> Index:
        return self._owners_by(loosely) if self.aliases else {}

    @cached_property
    def _by_written_name(self) -> Index:
        return self._owners_by(as_written)

    @cached_property
    def _by_unordered_name(self) -> Index:
        return self._owners_by(in_any_order)

    @cached_property
    def _by_likeness(self) -> dict[str | None, list[tuple[str, str]]]:
        index: dict[str | None, list[tuple[str, str]]] = {}
        for name, owner in self.with_owners():
            if key := likeness(name):
                index.setdefault(key, []).append((name, owner))
        return index

    @cached_property
    def _by_damage(self) -> tuple[Index, Index, Index]:
        return self._ids_by(_letters), self._ids_by(_as_a_number), self._ids_by(_ascii_only)


def _letters(name: str) -> str:
    """Return what survives the loss of accents."""
    return without_accents(loosely(name))


def _ascii_only(name: str) -> str:
    """Return what survives a wrong code page."""
    return re.sub(r"[^!->@-~]+", "", unicodedata.normalize("NFC", name)).lower()


def _as_a_number(name: str) -> str:
    """Return what survives a spreadsheet that takes the id for a number."""
    if re.fullmatch(r"\d{1,15}(\.\d*)?([eE]\+?\d{1,2})?", name):
        return repr(float(name))
    return name
