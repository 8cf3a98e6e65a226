"""Who is who: finds an id or a person's name, though it was typed or saved differently."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from ..spelling import in_plain_letters, loosely, unescaped, without_accents

_TITLES = "dr prof professor mr mrs ms miss mx sir dame phd msc bsc md ing dipl habil assoc asst"
TITLES = frozenset([*_TITLES.split(), "jr", "sr", "ii", "iii"])
_NOT_IN_A_NAME = re.compile(r"[\d@~_;|/\[\]()<>]")
_LONGEST_NAME = 80  # characters

Aliases = Mapping[str, Collection[str]]  # from another name to the ids that have it
Index = dict[str, list[str]]  # from some key to the ids that have it

# Fewer letters that survive a wrong code page could be anyone's. More let short ids slip through.
FEWEST_SURVIVING_LETTERS = 4
# Shorter ids differ by one letter all the time. A larger number misses more slips.
SHORTEST_WITH_A_SLIP = 7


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
        if name in self.exact and not is_escaped:
            return [name]
        plain = unescaped(name)
        for spelling in (plain, name) if is_escaped else (name, plain):
            if spelling in self.exact:
                return [spelling]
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

    def look_alikes(self, unknown: Collection[str]) -> dict[str, str]:
        """Return a known id for each of these unknown ones that may be a slip for it."""
        if not unknown:
            return {}
        if self._are_people:
            candidates = [*self._one_slip_from(unknown), *self._called_alike(unknown)]
        else:
            candidates = list(self._numbered_the_same(unknown))
        found: dict[str, str] = {}
        for name, own in candidates:
            found.setdefault(name, own)
        return found

    def _one_slip_from(self, unknown: Collection[str]) -> Iterator[tuple[str, str]]:
        by_remainder: Index = {}
        for name in unknown:
            for remainder in _less_one_letter(name):
                by_remainder.setdefault(remainder, []).append(name)
        for known, owner in self.with_owners():
            for remainder in _less_one_letter(known):
                for name in by_remainder.get(remainder, ()):
                    if not _differ_by_number(name, known):
                        yield name, owner

    def _called_alike(self, unknown: Collection[str]) -> Iterator[tuple[str, str]]:
        for name in unknown:
            with_that_mailbox = [owner for _, owner in self._by_likeness.get(name.casefold(), ())]
            for own in (*self.alike(name), *with_that_mailbox):
                if not _differ_by_number(name, own):
                    yield name, own

    def _numbered_the_same(self, unknown: Collection[str]) -> Iterator[tuple[str, str]]:
        """Yield "#7" with "7", and "7" with "paper7"; but not "S7" with "L7", of another track."""
        by_digits = self._ids_by(_digits)
        for name in unknown:
            for own in by_digits.get(_digits(name), ()):
                if name.isdecimal() or own.isdecimal():
                    yield name, own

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
            for owner in sorted(owners):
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


def _less_one_letter(name: str) -> list[str]:
    """Return a name whole, and without each letter in turn. Two that differ by a slip share one."""
    plain = name.casefold()
    if len(plain) < SHORTEST_WITH_A_SLIP:
        return []
    return [plain[:place] + plain[place + 1 :] for place in range(len(plain) + 1)]


def _digits(name: str) -> str:
    return re.sub(r"\D", "", name)


def _differ_by_number(one: str, other: str) -> bool:
    """Say whether both have a number, and not the same, as two people with one name do."""
    return bool(_digits(one) and _digits(other)) and _digits(one) != _digits(other)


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


def name_words(name: str) -> list[str]:
    """Return a name's words, given name first, without case, accents or titles.

    There are none if it cannot be a name, as with an address or an id that has digits.
    """
    name = re.sub(r"\s+\([^()\d]*\)$", "", name)  # an affiliation
    if len(name) > _LONGEST_NAME or _NOT_IN_A_NAME.search(name):
        return []
    plain = in_plain_letters(name)
    plain = re.sub(r"\bph\.\s*d\b", "phd", re.sub("['\u2019`]", "", plain))
    parts = [re.findall(r"[^\W\d_]+", part) for part in plain.split(",")]
    if sum(word not in TITLES for part in parts for word in part) >= 2:  # Ing is a surname too
        parts = [[word for word in part if word not in TITLES] for part in parts]
    parts = [part for part in parts if part]
    if len(parts) > 2:
        return []
    return [word for part in reversed(parts) for word in part]


def as_written(name: str) -> str | None:
    """Return a key that "Dr. Ann B. Ash" and "Ash, Ann" share; or None if it is no full name."""
    words = _full_words(name)
    return "".join(words) if words else None


def in_any_order(name: str) -> str | None:
    """Return a key that "Ash Ann" shares with those too; or None if it is no full name."""
    words = _full_words(name)
    return " ".join(sorted(words)) if words else None


def _full_words(name: str) -> list[str]:
    """Return a full name's words, without any initials if two words are left."""
    if not re.search(r"[\s,]", name.strip()):
        return []  # one word, or a username such as ann.ash
    words = name_words(name)
    spelled_out = [word for word in words if len(word) > 1]
    if len(spelled_out) >= 2:
        return spelled_out
    return words if len(words) >= 2 else []


def likeness(name: str) -> str | None:
    """Return a key that a name or an address shares with all that may be the same person's."""
    words = _words_of_name_or_address(name)
    if len(words) >= 2:
        surname = re.sub("(?<=[aou])e", "", words[-1])  # Mueller may be Müller
        return f"{words[0][0]} {surname}"
    mailbox, at, _ = name.casefold().partition("@")
    return mailbox if at else None


def may_be_one_person(one: str, other: str) -> bool:
    """Return whether, of two with the same `likeness`, one's given name starts the other's.

    So "A. Ash", "Ann Marie Ash" and "ann.ash@example.org" may be "Ann Ash", but not "Amy Ash".
    """
    given = ["".join(_words_of_name_or_address(name)[:1]) for name in (one, other)]
    shorter, longer = sorted(given, key=len)
    return longer.startswith(shorter)


def _words_of_name_or_address(name: str) -> list[str]:
    mailbox, at, _ = name.partition("@")
    if at or name.startswith("~"):
        return name_words(re.sub(r"[\d~_.]+", " ", mailbox))
    words = name_words(name)
    if len(words) >= 2 and len(words[-1]) == 1 and len(words[0]) > 1:  # "Ash A."
        return [*words[1:], words[0]]
    return words
