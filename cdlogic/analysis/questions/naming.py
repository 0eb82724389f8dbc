"""Restates claims in words, spans and names, so that a saved answer outlives its grammar.

A `Fact` holds the numbers of choices and types, which change when the grammar is edited. `named`
replaces those, and `FactFinder` finds them again.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from cdlogic.analysis.abridge import abridged, numbered
from cdlogic.analysis.definitions import UsableDefinitions
from cdlogic.analysis.questions.contrast import Rival, contrast
from cdlogic.analysis.questions.question import Claim
from cdlogic.analysis.residue.choices import words_between
from cdlogic.forest import facts as kinds
from cdlogic.forest.facts import Fact
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.structures.template import Template
from cdlogic.words.lattice import Lattice

Tokens = tuple[tuple[int, int, str], ...]
NamedFact = Mapping[str, Any]
"""Its keys are those that `formats.decisions` checks."""

_WRITTEN = {
    kinds.WORD: "word", kinds.PHRASE: "phrase", kinds.CATEGORY: "category", kinds.PART: "part",
    kinds.ENTRY: "entry", kinds.UNARY: "rule", kinds.USE: "use", kinds.SPLIT: "split",
    kinds.VALUE: "alternative", kinds.FEATURE: "feature",
}  # fmt: skip
_KINDS = {written: kind for kind, written in _WRITTEN.items()}
_OF_DEFINITIONS = (kinds.ENTRY, kinds.UNARY, kinds.USE, kinds.SPLIT, kinds.VALUE)


class NamedClaim(NamedTuple):
    """A claim as it is saved: the facts that its readings have, and those that they lack."""

    having: tuple[NamedFact, ...]
    lacking: tuple[NamedFact, ...]


class GoneError(Exception):
    """What a fact names is no longer there. The message says what."""


def tokens_of(lattice: Lattice) -> Tokens:
    """The span and form of each token, which are saved to tell later if the words have changed."""
    return tuple(sorted({(token.start, token.end, token.form) for token in lattice.tokens}))


def named(grammar: CompiledGrammar, lattice: Lattice, claim: Claim) -> NamedClaim:
    """A claim in the form in which it is saved."""
    definitions = UsableDefinitions(grammar, lattice)
    return NamedClaim(*(tuple(_named(definitions, lattice, f) for f in side) for side in claim))


def _named(definitions: UsableDefinitions, lattice: Lattice, fact: Fact) -> NamedFact:
    grammar = definitions.grammar
    kind, start, end, name, detail, address = fact
    record: dict[str, Any] = {"fact": _WRITTEN[kind], "span": [start, end]}
    record |= {"words": words_between(lattice, start, end), "name": name}
    if kind in _OF_DEFINITIONS and (backbone := definitions.listed.backbone(name)):
        record["outline"] = backbone
    if kind == kinds.PART:
        record["part"] = list(detail)
    elif kind == kinds.SPLIT:
        record["at"], record["daughters"] = detail
    elif kind == kinds.WORD and detail:
        record["ends"], record["ranks"] = list(detail[::2]), list(detail[1::2])
    elif kind == kinds.VALUE:
        template = definitions.template(fact)
        record["choice"] = _choices(template)[detail[0]]
        record["alternative"] = _alternatives(grammar, template, detail[0])[detail[1]]
    elif kind == kinds.FEATURE:
        record["value"] = grammar.hierarchy.names[detail[0]]
        record["literal"] = grammar.hierarchy.is_literal(detail[0])
    if address:
        record["within"], record["path"] = list(address[:2]), list(address[2:])
    return record


def _choices(template: Template) -> list[str]:
    return numbered(choice.label for choice in template.network.choices)


def _alternatives(grammar: CompiledGrammar, template: Template, variable: int) -> list[str]:
    """As written. Those that are written alike also have the features that tell them apart."""
    texts = list(template.network.choices[variable].alternatives)
    ranks = defaultdict(list)
    for rank, text in enumerate(texts):
        ranks[text].append(rank)
    for alike in (each for each in ranks.values() if len(each) > 1):
        found = contrast(grammar, [Rival(template, (variable, rank)) for rank in alike])
        for rank, features in zip(alike, found.texts, strict=True):
            texts[rank] += f" ({features})" if features else ""
    return [*numbered(texts), ""]  # the last is the value of a choice that is not live


class FactFinder:
    """Finds named facts again, in a grammar and a lattice that may both have changed."""

    def __init__(self, grammar: CompiledGrammar, lattice: Lattice, tokens_then: Tokens) -> None:
        self._grammar = grammar
        self._definitions = UsableDefinitions(grammar, lattice)
        self._then, self._now = tokens_then, tokens_of(lattice)

    def fact(self, record: NamedFact) -> Fact:
        """The fact that a saved record means now. Raises `GoneError` if what it names is gone."""
        try:
            start, end = self._vertices(record["span"])
            fact = Fact(_KINDS[record["fact"]], start, end, record["name"])
            if fact.kind in _OF_DEFINITIONS and not self._definitions.find(fact):
                fact = fact._replace(name=self._edited(fact.name, record.get("outline")))
            address = (*self._vertices(record.get("within", ())), *record.get("path", ()))
            return fact._replace(detail=self._detail(fact, record), address=address)
        except KeyError:
            raise GoneError(f"“{record['words']}” is now divided into other words") from None

    def _vertices(self, vertices: Iterable[int]) -> tuple[int, ...]:
        return tuple(self._moved[vertex] for vertex in vertices)

    @cached_property
    def _moved(self) -> dict[int, int]:
        """If the tokens changed, a vertex is known by the letters that come before it."""
        if self._then == self._now:
            return {0: 0} | {vertex: vertex for token in self._now for vertex in token[:2]}
        now = {letters: vertex for vertex, letters in _letters_before(self._now).items()}
        then = _letters_before(self._then)
        return {vertex: now[letters] for vertex, letters in then.items() if letters in now}

    def _edited(self, name: str, backbone: str | None) -> str:
        found = backbone and self._definitions.listed.with_backbone(backbone)
        if not found:
            raise GoneError(f"the grammar no longer has {abridged(name)}")
        return found

    def _detail(self, fact: Fact, record: NamedFact) -> tuple[int, ...]:
        kind = fact.kind
        if kind == kinds.PART:
            return self._vertices(record["part"])
        if kind == kinds.SPLIT:
            return self._moved[record["at"]], record["daughters"]
        if kind == kinds.WORD:
            pairs = zip(
                self._vertices(record.get("ends", ())), record.get("ranks", ()), strict=False
            )
            return tuple(number for pair in pairs for number in pair)
        if kind == kinds.VALUE:
            return self._selection(fact, record["choice"], record["alternative"])
        if kind == kinds.FEATURE:
            return (self._type(fact.name, record["value"], record["literal"]),)
        return ()

    def _selection(self, fact: Fact, choice: str, alternative: str) -> tuple[int, int]:
        name, template = fact.name, self._definitions.template(fact)
        choices = _choices(template)
        if choice not in choices:
            raise GoneError(f"{abridged(name)} no longer has the choice {choice}")
        variable = choices.index(choice)
        size = template.network.sizes[variable]
        alternatives = _alternatives(self._grammar, template, variable)[:size]
        if alternative not in alternatives:
            raise GoneError(f"{abridged(name)} no longer has {choice} = {alternative}")
        return variable, alternatives.index(alternative)

    def _type(self, path: str, value: str, is_literal: bool) -> int:
        hierarchy = self._grammar.hierarchy
        for feature in path.split("."):
            if feature not in hierarchy.features:
                raise GoneError(f"the grammar no longer has the feature {feature}")
        if not is_literal and value not in hierarchy.types:
            raise GoneError(f"the grammar no longer has the type {value}")
        return hierarchy.literal(value) if is_literal else hierarchy.types[value]


def _letters_before(tokens: Tokens) -> dict[int, str]:
    before = {0: ""}
    for start, end, form in sorted(tokens):
        if start in before:
            before.setdefault(end, before[start] + "".join(form.casefold().split()))
    return before
