"""Finds the reviewers whom COLUMN=VALUE means, and makes the rules on who may share a paper."""

from collections.abc import Iterable, Sequence
from typing import TypedDict

from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.logs import Notices
from ..messages.wording import counted, joined, listed, named
from ..problem.pairs import Pairs
from ..settings.values import EACH, CountedSelector, Selector
from ..settings.venue import Policy
from .columns import Column, columns_on_offer, headers_in
from .facts import Facts, GroupRule

VALUES_LISTED = 20  # in an error; the rest are only counted


class RuleArguments(TypedDict, total=False):
    """The keywords of `Problem` that make rules, and the wish for diversity."""

    attribute_constraints: list[GroupRule]
    institutions: list[list[str]]
    max_per_institution: int
    authors: Pairs | None
    bids: Pairs | None
    keep_apart: Pairs | None
    diversity: list[str | None]
    diversity_reward: float | None


def selected(selector: Selector, facts: Facts, flag: str) -> set[str]:
    """Return the ids of the members who have any of a selector's values, even if left out.

    Args:
        selector: The column and its values.
        facts: The conference.
        flag: What the user typed, for an error.

    Raises:
        InputError: If there is no such column, nobody has one of the values, or a comma in them
            can be read in two ways.
    """
    column = Column(selector.column, facts, flag)
    holders = column.holders()

    def holding_any(values: Iterable[str]) -> set[str]:
        keys = [key for value in values for key in column.keys_meant_by(value)]
        return {person for key in keys for person in holders.get(key, ())}

    if unknown := [value for value in selector.values if not holding_any([value])]:
        values = column.distinct_values()
        text = (
            f"{flag}: no reviewer has {joined(map(repr, unknown), 'or')} under {selector.column}."
        )
        if values:
            text += f" The values are {listed(map(repr, values), VALUES_LISTED)}."
        else:
            text += " That column is empty."
        raise refusal(BadFile.NOBODY_SELECTED, text, unknown=unknown, values=values)

    # Someone may have just "Korea, Republic of", and others only a part of it.
    for phrase in selector.phrases:
        parts = [part.strip() for part in phrase.split(",")]
        if holding_any([phrase]) and holding_any([phrase]) != holding_any(parts):
            text = (
                f"{flag}: {phrase!r} may be one value or several. For one, write "
                f"'{selector.column}=\"{phrase}\"'; for any of them, "
                f"'{selector.column}={','.join(parts)}'."
            )
            raise refusal(BadFile.TWO_READINGS, text, value=phrase)
    return holding_any(selector.values)


def selected_indices(
    name: str, given: CountedSelector, facts: Facts, notices: Notices
) -> list[int]:
    """Return the indices of the reviewers whom the flag of this name selects.

    If all whom it selects are left out, that is an error for `at_least`, and else a warning.
    """
    flag = f"--{name} {given}"
    ids = selected(given.selector, facts, flag)
    indices = sorted(facts.columns_of(ids))
    if not indices:
        text = f"{flag} selects only reviewers who take no part: {listed(sorted(ids))}."
        if name == "at_least":
            raise refusal(BadFile.NOBODY_SELECTED, text, flag=name)
        notices.warn(AboutFile.UNUSED_CHOICE, text, flag=name)
    return indices


def not_selected(selectors: Sequence[Selector], facts: Facts, notices: Notices) -> frozenset[str]:
    """Return the reviewers who fail any selector of `--only`, and refuse it if all do."""
    if not selectors:
        return frozenset()
    members = set(facts.reviewers)
    for selector in selectors:
        members &= selected(selector, facts, f"--only {selector}")
    wanted = joined(map(str, selectors))
    if not members:
        text = f"--only leaves nobody, as no reviewer who takes part has {wanted}."
        if len(selectors) > 1:
            text += " For any of several values, write COLUMN=VALUE,VALUE."
        raise refusal(BadFile.NOBODY_SELECTED, text, flag="only")
    content = f"{len(members):,} of {counted(len(facts.reviewers), 'reviewer')}"
    notices.mention_flag("only", wanted, content)
    return frozenset(facts.reviewers) - members


def rules_of(facts: Facts, policy: Policy, notices: Notices, *, most_seats: int) -> RuleArguments:
    """Return the rules that the sources and the policy give, for papers of up to `most_seats`."""
    groups = [{**rule, "members": facts.columns_of(rule["members"])} for rule in facts.rules.groups]
    groups += _bounds_on_selected(facts, policy, notices)
    if most_seats > 1:
        groups += _one_seat_a_person(facts)
    rules = RuleArguments(
        attribute_constraints=groups,
        authors=facts.rules.authors,
        bids=facts.rules.bids,
        keep_apart=facts.rules.keep_apart,
    )
    if policy.no_reciprocal:
        rules["authors"] = _all_authorships(facts, notices)
    if policy.max_per_institution is not None:
        rules["institutions"] = _institutions_in_one_spelling(facts, notices)
        rules["max_per_institution"] = policy.max_per_institution
    if policy.diversity is not None:
        rules["diversity"] = _labels_under(policy.diversity, facts, notices)
        rules["diversity_reward"] = policy.diversity_reward
    elif policy.diversity_reward is not None:
        text = f"--diversity_reward needs --diversity COLUMN. {columns_on_offer(facts)}"
        raise refusal(BadFile.FLAGS_DO_NOT_FIT, text, headers=headers_in(facts))
    return rules


def _all_authorships(facts: Facts, notices: Notices) -> Pairs:
    if not facts.authorships:
        text = "--no_reciprocal has no effect, as no reviewer is known to be an author."
        notices.warn(AboutFile.UNUSED_CHOICE, text, flag="no_reciprocal")
    given = facts.rules.authors
    return facts.authorships if given is None else facts.authorships.union(given)


def _bounds_on_selected(facts: Facts, policy: Policy, notices: Notices) -> list[GroupRule]:
    """Return the rules of `--at_least` and `--at_most`."""
    rules = []
    for flag, comparator, bounds in (
        ("at_least", ">=", policy.at_least),
        ("at_most", "<=", policy.at_most),
    ):
        for bound in dict.fromkeys(bounds):
            if bound.selector.wildcard:
                whom = _by_labels(f"--{flag} {bound}", bound.selector, facts, notices)
            else:
                members = selected_indices(flag, bound, facts, notices)
                whom = {"name": str(bound.selector), "members": members}
                notices.mention_flag("selected", whom["name"], counted(len(members), "reviewer"))
            rules.append({"comparator": comparator, "bound": bound.count, **whom})
    return rules


def _by_labels(flag: str, selector: Selector, facts: Facts, notices: Notices) -> GroupRule:
    """Return the name and the labels of a rule whose selector has a wildcard."""
    column = Column(selector.column, facts, flag)
    spellings: dict[str, str] = {}

    def in_one_spelling(labels: Iterable[str]) -> list[str]:
        return [spellings.setdefault(column.key(label), label) for label in labels]

    of_reviewers = [in_one_spelling(column.all_labels_of(each)) for each in facts.committee]
    if not spellings:
        text = f"{flag}: that column is empty for every reviewer who takes part."
        raise refusal(BadFile.EMPTY_CELL, text, column=selector.column)
    content = f"{counted(len(spellings), 'value')} ({listed(sorted(spellings.values()))})"
    if unknown := of_reviewers.count([]):
        content += f"; none for {counted(unknown, 'reviewer')}"
    if selector.wildcard == EACH:
        notices.mention_flag("selected", str(selector), content)
        return {"name": selector.column, "labels": of_reviewers}

    held = set(spellings.values())
    of_papers = [in_one_spelling(labels) for labels in column.labels_of_papers()]
    if not any(of_papers):
        text = (
            f"{flag}: no paper has a value under {selector.column}, and none is known for an "
            "author. Give --papers a list with that column."
        )
        raise refusal(BadFile.MISSING_COLUMN, text, column=selector.column)
    alone = sum(held.isdisjoint(labels) for labels in of_papers)
    if alone == len(of_papers):
        theirs = listed(sorted({label for labels in of_papers for label in labels}))
        text = f"{flag} selects nobody, as no reviewer has any of the papers' values: {theirs}."
        notices.warn(AboutFile.UNUSED_CHOICE, text, flag=flag)
    elif alone:
        content += f"; none in common for {counted(alone, 'paper')}"
    notices.mention_flag("selected", str(selector), content)
    return {"name": str(selector), "labels": of_reviewers, "paper_labels": of_papers}


def _one_seat_a_person(facts: Facts) -> list[GroupRule]:
    """Return a rule for each person with several ids: never two of them on a paper."""
    rules = []
    for ids in facts.same_people:
        members = facts.columns_of(ids)
        if len(members) > 1:
            name = f"one person's ids {', '.join(ids)}"
            rules.append({"name": name, "comparator": "<=", "bound": 1, "members": members})
    return rules


def _institutions_in_one_spelling(facts: Facts, notices: Notices) -> list[list[str]]:
    """Return each reviewer's institutions, and warn of those who have none."""
    institutions = facts.institutions
    keys = [
        institutions.keys_among(each.institutions, each.all_domains) for each in facts.committee
    ]
    if lacking := [name for name, own in zip(facts.reviewers, keys, strict=True) if not own]:
        text = f"No institution is known for {named('reviewer', lacking)}."
        notices.warn(AboutFile.NO_INSTITUTION, text, ids=lacking)
    return [[institutions.name_of(key) for key in own] for own in keys]


def _labels_under(name: str, facts: Facts, notices: Notices) -> list[str | None]:
    """Return each reviewer's label for `--diversity` in one spelling, or None if it is unknown."""
    flag = f"--diversity {name}"
    column = Column(name, facts, flag)
    spellings: dict[str, str] = {}
    labels: list[str | None] = []
    with_several = []
    for reviewer in facts.reviewers:
        own = column.labels_of(reviewer)
        labels.append(spellings.setdefault(column.key(own[0]), own[0]) if own else None)
        if len(set(map(column.key, own))) > 1:
            with_several.append(reviewer)

    if not spellings:
        text = f"{flag}: that column is empty for every reviewer who takes part."
        raise refusal(BadFile.EMPTY_CELL, text, column=name)
    if with_several:
        text = (
            f"{flag} takes one label each, so only the first counts for "
            f"{named('reviewer', with_several)}."
        )
        notices.warn(AboutFile.SEVERAL_LABELS, text, ids=with_several)

    content = f"{counted(len(spellings), 'label')} ({listed(sorted(spellings.values()))})"
    if None in labels:
        content += f"; unknown for {counted(labels.count(None), 'reviewer')}"
    notices.mention_flag("diversity", name, content)
    return labels
