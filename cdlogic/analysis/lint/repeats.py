"""Entries, rules and alternatives that repeat another, or are a special case of one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.settled import Settler
from cdlogic.analysis.lint.subjects import Subject
from cdlogic.analysis.lint.subsumption import subsumes
from cdlogic.analysis.lint.wording import place, quoted
from cdlogic.grammar.twins import content
from cdlogic.structures.template import Template


def rival_groups(subjects: Iterable[Subject]) -> list[list[Subject]]:
    """The sets of definitions that could repeat each other, such as entries with one spelling."""
    groups: dict[Hashable, list[Subject]] = defaultdict(list)
    for subject in subjects:
        for rivalry in subject.rivalries:
            groups[subject.role, rivalry].append(subject)
    distinct = dict.fromkeys(tuple(group) for group in groups.values() if len(group) > 1)
    return list(map(list, distinct))


def repeats(rivals: list[Subject], settler: Settler) -> Iterator[tuple[Subject, Finding]]:
    """The rivals that equal another, or are a special case of one.

    At most one finding for each. Of two that are the same, the later is reported.
    """
    originals: dict[Template, Subject] = {}
    for subject in rivals:
        original = originals.setdefault(settler.whole(subject.template()), subject)
        if original is not subject:
            yield subject, _duplicate(subject, original)
    distinct = list(originals.items())
    for index, (template, subject) in enumerate(distinct):
        wider = None
        for other_index, (other_template, other) in enumerate(distinct):
            if other_index == index or not subsumes(settler, other_template, template):
                continue
            if not subsumes(settler, template, other_template):
                wider = wider or other
            elif other_index < index:
                yield subject, _duplicate(subject, other)
                break
        else:
            if wider:
                yield subject, _subsumed(subject, wider)


def repeated_alternatives(subject: Subject) -> Iterator[Finding]:
    """The alternatives that are written twice in a disjunction.

    One with a name is passed over, since a name may tie equal values to unequal ones.
    """
    for source, choice in subject.choices():
        ranks: dict[Hashable, int] = {}
        for rank, alternative in enumerate(() if choice.text else choice.parts, 1):
            first = ranks.setdefault(content(alternative.parts[0]), rank)
            if first < rank:
                yield Finding(
                    "duplicate",
                    source.locate(alternative.at),
                    f"{quoted(alternative.text)} repeats alternative {first} of its disjunction",
                    "Each reading with it counts twice. Remove one, or correct it.",
                )


def _cited(other: Subject, subject: Subject) -> str:
    return f"{other.title} ({place(other.location, subject.location)})"


def _duplicate(subject: Subject, original: Subject) -> Finding:
    message = f"{subject.title} is the same as {_cited(original, subject)}"
    if subject.name == original.name:
        message = f"{subject.title} repeats {place(original.location, subject.location)}"
    hint = "Remove one, or add what should tell them apart."
    return Finding("duplicate", subject.location, message, hint)


def _subsumed(subject: Subject, wider: Subject) -> Finding:
    message = f"{subject.title} is a special case of {_cited(wider, subject)}"
    hint = "The other applies wherever this one does. Remove this one, or narrow the other."
    return Finding("subsumed", subject.location, message, hint)
