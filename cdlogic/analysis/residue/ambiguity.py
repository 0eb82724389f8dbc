"""Over many sentences: what causes their ambiguity, and what none of their readings uses."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import attrs

from cdlogic.analysis.residue.choices import OpenChoice, condition_of
from cdlogic.forest import facts as kinds
from cdlogic.forest.edges import Edge, bottom_up
from cdlogic.forest.forest import PackedForest
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Place, Rule
from cdlogic.structures.template import Template


@attrs.frozen
class Culprit:
    """An entry or a rule that stands in the open choices of a survey's sentences.

    Attributes:
        name: The name of the entry or rule. A production is named by its text.
        items: The number of sentences in which it does.
        choices: The number of open choices that it stands in, over all the sentences.
        bits: Its share of the information that it would take to settle those choices. Choices that
            depend on each other each count.
    """

    name: str
    items: int
    choices: int
    bits: float


@attrs.frozen
class Unused:
    """A rule, an entry of a word that occurs, or an alternative, that no reading of a survey has.

    Attributes:
        name: The name of the rule or entry.
        choice: The label of the choice, or None if the whole definition is unused.
        alternative: The alternative as it is written, or None likewise.
        file: The file of the definition.
        line: The line of the definition, from 1.
    """

    name: str
    choice: str | None
    alternative: str | None
    file: str
    line: int


class Ambiguity:
    """Sums up the open choices and the uses of definitions, a sentence at a time."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._items, self._choices = Counter[str](), Counter[str]()
        self._bits: dict[str, float] = {}
        lexical = grammar.lexicon.rules if grammar.lexicon else []
        self._met: dict[str, tuple[Template, Place]] = {
            rule.name: (rule.template, rule.place) for rule in (*grammar.rules, *lexical)
        }
        self._used: set[tuple[str, tuple[int, ...]]] = set()

    def add(self, forest: PackedForest, choices: Sequence[OpenChoice]) -> None:
        """Take in one sentence. `choices` includes those with one alternative left."""
        for word in (word for lookup in forest.lookups for word in lookup.words):
            for use in _uses(word.edge):
                if use.name not in self._met:
                    place = use.place if isinstance(use, Rule) else use.entry.place
                    self._met[use.name] = use.template, place
        self._used.update((use.name, ()) for use in _uses(forest.goal))
        involved: set[str] = set()
        for choice in choices:
            total = sum(each.readings for each in choice.alternatives)
            names = set()
            for each in choice.alternatives:
                condition = condition_of(each)
                assert condition
                fact = condition.lacking or condition.having
                if fact.kind == kinds.VALUE:
                    self._used.add((fact.name, fact.detail))
                if each.readings < total and fact.kind != kinds.CATEGORY:
                    surprise = math.log2(total) - math.log2(each.readings)
                    share = each.readings / forest.count * surprise
                    self._bits[fact.name] = self._bits.get(fact.name, 0) + share
                    names.add(fact.name)
            self._choices.update(names)
            involved |= names
        self._items.update(involved)

    def culprits(self) -> list[Culprit]:
        """The definitions in open choices, those with the most bits first."""
        found = (Culprit(n, self._items[n], self._choices[n], b) for n, b in self._bits.items())
        return sorted(found, key=lambda culprit: (-culprit.bits, culprit.name))

    def unused(self) -> Iterator[Unused]:
        """What no reading has had so far, by file and line."""
        for name, (template, place) in sorted(
            self._met.items(), key=lambda m: m[1][1].location[:2]
        ):
            missing: list[tuple[str | None, str | None]] = [(None, None)]
            if (name, ()) in self._used:
                missing = [
                    (choice.label, text)
                    for variable, choice in enumerate(template.network.choices)
                    for rank, text in enumerate(choice.alternatives)
                    if (name, (variable, rank)) not in self._used
                ]
            for label, text in missing:
                yield Unused(name, label, text, *place.location[:2])


def _uses(top: Edge) -> Iterator[Rule | EntryUse]:
    return (edge.definition for edge in bottom_up(top) if edge.definition)
