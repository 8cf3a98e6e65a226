"""When two affiliations, or two e-mail domains, are of one institution. Nothing else decides that.

Each gets keys, and two are of one institution if they share a key. So no two are ever compared.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from itertools import combinations

from .affiliations import Affiliation, Name, parse_affiliation, plain_key
from .domains import as_domain, is_surely_domain, registered_part, sister_domains, with_parents

# Names that share a word with more others are not compared for it. A higher limit finds more near
# misses among common names, most of them idle, and takes longer.
MOST_SHARING_A_WORD = 500
MOST_STARTING_ALIKE = 20  # likewise, for slips of spelling
LETTERS_ALIKE_AT_START = 3
LEAST_LIKENESS = 0.85  # of two spellings of one name. A lower one names more that are two.


def names_an_institution(text: str) -> bool:
    """Say whether text has more than placeholders such as N/A, countries, or a public domain."""
    if domain := _as_domain(text):
        return registered_part(domain) is not None
    return bool(parse_affiliation(text).sure)


def _as_domain(text: str) -> str | None:
    """Return the domain that an affiliation is. St.Gallen is none."""
    return as_domain(text) if is_surely_domain(text) else None


class Institutions:
    """The institutions of one conference.

    Args:
        affiliations: All that its papers and people give. A name that one of them gives as an
            institution is also found inside the others.
        same: The chair's corrections. The names or domains in a row are one institution, and one
            that is alone in its row is joined to nothing.
    """

    def __init__(self, affiliations: Iterable[str], same: Sequence[Sequence[str]] = ()) -> None:
        self._affiliations = list(dict.fromkeys(affiliations))
        self._same = same
        self._keys_by_text: dict[str, tuple[str, ...]] = {}
        self._keys_by_domain: dict[str, tuple[str, ...]] = {}
        alone = [row[0] for row in same if len(row) == 1]
        self._domains_alone = set(filter(None, map(_as_domain, alone)))
        self._names_alone = {plain_key(text) for text in alone}

    def keys_of(self, affiliation: str) -> tuple[str, ...]:
        """Return the keys of an affiliation's institutions."""
        if affiliation not in self._keys_by_text:
            own = self._keys_by_spelling.get(plain_key(affiliation)) or self._own_keys(affiliation)
            keys = (self._joined.get(key, key) for key in own)
            self._keys_by_text[affiliation] = tuple(dict.fromkeys(keys))
        return self._keys_by_text[affiliation]

    def keys_of_domain(self, domain: str) -> tuple[str, ...]:
        """Return the keys of a domain's institutions; none if anyone can have an address there."""
        if domain not in self._keys_by_domain:
            keys = (self._joined.get(key, key) for key in self._own_keys_of_domain(domain))
            self._keys_by_domain[domain] = tuple(dict.fromkeys(keys))
        return self._keys_by_domain[domain]

    def keys_among(self, affiliations: Iterable[str], domains: Iterable[str]) -> list[str]:
        """Return the keys of someone's institutions. A domain counts if the chair has joined it."""
        keys = [key for text in affiliations for key in self.keys_of(text)]
        for domain in domains if self._joined else ():
            keys += filter(self.is_joined, self.keys_of_domain(domain))
        return list(dict.fromkeys(keys))

    def is_joined(self, key: str) -> bool:
        """Say whether the chair has made this institution of several names or domains."""
        return key in self._joined

    def name_of(self, key: str) -> str:
        """Return what an institution is called in messages. No other has that name."""
        return self._names.get(key, key)

    def has_domain(self, key: str) -> bool:
        """Say whether the chair has given this institution a domain."""
        return key in self._domain_by_key

    def domain_of(self, key: str) -> str:
        """Return the domain by which an institution that has one is called in messages."""
        return self._domain_by_key.get(key) or key.split()[0]

    def is_vague(self, key: str) -> bool:
        """Say whether a key is of no institution, as that of "Department of Physics" is not."""
        return key not in self._given and not self.is_joined(key)

    def spellings(self) -> dict[str, list[str]]:
        """Return the affiliations of each institution that has several, by name, the most first."""
        by_key: dict[str, dict[str | None, str]] = defaultdict(dict)
        for text in self._affiliations:
            for key in self.keys_of(text):
                by_key[key].setdefault(plain_key(text), text)
        groups = {tuple(sorted(texts.values())): self.name_of(key) for key, texts in by_key.items()}
        in_order = sorted(groups, key=lambda texts: (-len(texts), groups[texts]))
        return {groups[texts]: list(texts) for texts in in_order if len(texts) > 1}

    def listed_in_vain(self, domains: Iterable[str]) -> list[str]:
        """Return the names in the corrections that no affiliation has, nor any of these domains."""
        in_use = {key for keys in self._keys_by_spelling.values() for key in keys}
        in_use.update(key for domain in set(domains) for key in self._own_keys_of_domain(domain))
        listed = dict.fromkeys(text for row in self._same for text in row)
        return [text for text in listed if self._listed_key(text) not in in_use]

    def _listed_key(self, text: str) -> str | None:
        """Return the key of the institution that the chair means by a name or a domain."""
        return next((name.key for name in self._parsed(text).sure), None)

    def _own_keys_of_domain(self, domain: str) -> list[str]:
        """Return the key of each listed domain that this one is within, and its registered part."""
        registered = registered_part(domain)
        if registered is None:
            return []
        keys: list[str] = []
        for each in with_parents(domain):
            if each in self._domains_alone:
                return [*keys, f"{each} alone"]
            if each in sister_domains() and (main := registered_part(sister_domains()[each])):
                keys.append(main)
            elif each == registered or each in self._domains_listed:
                keys.append(each)
        return keys

    @cached_property
    def _domains_listed(self) -> dict[str, None]:
        domains = (_as_domain(text) for row in self._same for text in row)
        return dict.fromkeys(filter(None, domains))

    @cached_property
    def _domain_by_key(self) -> dict[str, str]:
        """The first domain in each of the chair's groups."""
        keys = {domain: self._listed_key(domain) for domain in reversed(self._domains_listed)}
        return {self._joined[key]: domain for domain, key in keys.items() if key in self._joined}

    def _parsed(self, affiliation: str) -> Affiliation:
        """Return an affiliation's names. A domain, or one that is to stay alone, is not split."""
        if domain := _as_domain(affiliation):
            keys = self._own_keys_of_domain(domain)
            return Affiliation(tuple(Name(key, key.split()[0], (), ()) for key in keys))
        if (key := plain_key(affiliation)) and key in self._names_alone:
            return Affiliation((Name(f"{key} alone", affiliation, (), ()),))
        return parse_affiliation(affiliation)

    @cached_property
    def _given(self) -> dict[str, Name]:
        """The names that someone gives as an institution, or that the chair lists, by key."""
        texts = [*self._affiliations, *(text for row in self._same for text in row)]
        parsed = [each for each in map(self._parsed, texts) if not each.is_vague]
        return {name.key: name for each in parsed for name in each.sure}

    @cached_property
    def _places(self) -> set[str]:
        """The words that a university is named after. After a comma, such a word is its city."""
        return {"".join(name.own) for name in self._given.values() if "university" in name.words}

    def _names_in(self, affiliation: str) -> list[Name]:
        parsed = self._parsed(affiliation)
        trailing = [name for name in parsed.trailing if name.key not in self._places]
        known = [name for name in (*parsed.possible, *trailing) if name.key in self._given]
        return known if known and parsed.is_vague else [*parsed.sure, *known]

    def _own_keys(self, affiliation: str) -> list[str]:
        return [name.key for name in self._names_in(affiliation)]

    @cached_property
    def _keys_by_spelling(self) -> dict[str | None, list[str]]:
        """The keys before any are joined. Texts that differ only in punctuation share theirs."""
        keys: dict[str | None, list[str]] = defaultdict(list)
        for text in self._affiliations:
            keys[plain_key(text)] += self._own_keys(text)
        return dict(keys)

    @cached_property
    def _joined(self) -> dict[str, str]:
        """For each key that the chair has joined to others, the one that stands for them all."""
        joined: dict[str, str] = {}
        for row in self._same:
            keys = [key for text in row if (key := self._listed_key(text))]
            if len(row) > 1 and keys:
                merged = {joined.get(key, key) for key in keys}
                first = joined.get(keys[0], keys[0])
                joined |= {key: first for key, old in joined.items() if old in merged}
                joined |= dict.fromkeys(keys, first)
        return joined

    @cached_property
    def _names(self) -> dict[str, str]:
        """Each key's best spelling."""
        spellings: dict[str, Counter[str]] = defaultdict(Counter)
        for text in [*self._affiliations, *(text for row in self._same for text in row)]:
            for name in self._names_in(text):
                spellings[name.key][name.text] += 1

        names: dict[str, str] = {}
        taken = set()
        for key, times in sorted(spellings.items()):
            best = _best_spelling(times)
            while best in taken:
                best += "*"
            taken.add(best)
            names[key] = best
        return names

    @cached_property
    def near_misses(self) -> dict[str, set[str]]:
        """For each key, the others whose names may be of the same institution.

        One name has all of the other's words, is its initials, or differs from it by a slip.
        """
        names = list(self._given.values())
        near: dict[str, set[str]] = {}
        for pair in (*_one_within_other(names), *_with_initials(names), *_spelled_alike(names)):
            one, other = (self._joined.get(key, key) for key in pair)
            if one != other:
                near.setdefault(one, set()).add(other)
                near.setdefault(other, set()).add(one)
        return near


def _best_spelling(times: Counter[str]) -> str:
    """Return one in mixed case and in full if there is any, and of those the commonest."""

    def flaws(text: str) -> tuple[bool, bool, int, bool, str]:
        is_in_one_case = text.islower() or text.isupper()
        return is_in_one_case, "." in text, -times[text], text.isascii(), text

    return min(times, key=flaws)


def _one_within_other(names: Sequence[Name]) -> Iterator[tuple[str, str]]:
    """Compare each name with those that have its rarest word."""
    by_word: dict[str, list[Name]] = defaultdict(list)
    for name in names:
        for word in set(name.own):
            by_word[word].append(name)
    for name in names:
        others = min((by_word[word] for word in name.own), key=len, default=[])
        for other in others if len(others) <= MOST_SHARING_A_WORD else ():
            if all(word in other.words for word in name.words):
                yield name.key, other.key


def _with_initials(names: Sequence[Name]) -> Iterator[tuple[str, str]]:
    short = {
        name.words[0]: name for name in names if name.text.split(" ")[0].isupper() and name.words
    }
    for name in names:
        initials = "".join(word[0] for word in name.words)
        if len(initials) > 1 and initials in short:
            yield short[initials].key, name.key


def _spelled_alike(names: Sequence[Name]) -> Iterator[tuple[str, str]]:
    """Compare the names that have the same common words, and start alike. A code has no slips."""
    by_start: dict[tuple[str, ...], list[Name]] = defaultdict(list)
    for name in names:
        if (own := "".join(name.own)).isalpha():
            common = sorted(set(name.words) - set(name.own))
            by_start[(own[:LETTERS_ALIKE_AT_START], *common)].append(name)
    for alike in by_start.values():
        for one, other in combinations(alike if len(alike) <= MOST_STARTING_ALIKE else (), 2):
            likeness = SequenceMatcher(None, "".join(one.own), "".join(other.own))
            if likeness.quick_ratio() >= LEAST_LIKENESS and likeness.ratio() >= LEAST_LIKENESS:
                yield one.key, other.key
