"""Semantic lookup: the entries and rules whose relations are in the input, and where they are."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

from cdlogic.generation.meaning import InputRelation, Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.surface import SentenceWriter
from cdlogic.grammar import entries
from cdlogic.grammar.grammar import Entry, Rule
from cdlogic.grammar.meanings import (
    CONSTANT_MARK,
    EMPTY,
    Sense,
    key_of,
    predicate_of,
    relation_paths,
    senses_of,
)
from cdlogic.limits import Deadline
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import MISSING, Workspace


class Bearer:
    """An entry or a rule in one sense. `paths` lead from its template's root to its relations."""

    def __init__(
        self, definition: Entry | Rule, whole: Template, sense: Sense, resources: Resources
    ) -> None:
        grammar = resources.grammar
        self.definition = definition
        self.whole = whole
        """The template with all its senses."""
        self.template = sense.template
        self.key = key_of(grammar.hierarchy, sense.relations)
        self.predicates = [predicate_of(grammar.hierarchy, p) for p, _ in sense.relations]
        self.constants = [constant for _, constant in sense.relations]
        is_entry = isinstance(definition, Entry)
        rels = grammar.settings.lex_rels_path if is_entry else resources.settings.rule_rels_path
        self.paths = relation_paths(grammar.hierarchy, rels, len(sense.relations))
        self.is_lexical = is_entry or definition in resources.lexicon.rules


class Alignment(NamedTuple):
    """A sense, with the rank of the input relation that each of its own relations stands for."""

    bearer: Bearer
    ranks: tuple[int, ...]

    @property
    def covers(self) -> int:
        return sum([1 << rank for rank in self.ranks])

    def names(self, rank: int, constant: int) -> bool:
        """Whether its own relation for one of the input has this CARG, and not just room for it."""
        return (rank, constant) in zip(self.ranks, self.bearer.constants, strict=False)


class SemanticIndex:
    """Finds entries and rules by their first relations. It expands an entry on first use."""

    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._grammar = grammar = resources.grammar
        self._space = Workspace(grammar.hierarchy)
        self._rules: dict[str, list[Bearer]] = defaultdict(list)
        for rule in (*grammar.rules, *resources.lexicon.rules):
            if rule.name not in resources.settings.ignored:
                for bearer in self._bearers(rule, rule.template):
                    self._rules[bearer.key].append(bearer)
        self.empty_rules = self._rules.pop(EMPTY, [])
        self.keys = {*self._rules, *resources.by_meaning} - {EMPTY}
        self._relatives: dict[str, list[str]] = {}
        self._senses: dict[Entry, list[Bearer]] = {}
        self._generics: dict[tuple[Bearer, str], Bearer] = {}

    def _bearers(self, definition: Entry | Rule, template: Template) -> list[Bearer]:
        resources, is_entry = self._resources, isinstance(definition, Entry)
        rels = (
            self._grammar.settings.lex_rels_path if is_entry else resources.settings.rule_rels_path
        )
        # A word shows post-generation rules only what is no longer a choice.
        is_lexical = is_entry or definition in resources.lexicon.rules
        apart = self._grammar.cached(SentenceWriter).tested_paths if is_lexical else ()
        senses = senses_of(self._space, self._grammar.hierarchy, template, rels, apart)
        return [Bearer(definition, template, sense, resources) for sense in senses]

    def senses(self, entry: Entry) -> list[Bearer]:
        """An entry, once for each list of relations that it can have."""
        if entry not in self._senses:
            template = entries.template_of(self._grammar, self._space, entry)
            self._senses[entry] = self._bearers(entry, template)
        return self._senses[entry]

    def candidates(self, relation: InputRelation) -> Iterator[Bearer]:
        """The senses whose first relation may stand for this one."""
        predicate = relation.predicate
        if predicate not in self._relatives:
            self._relatives[predicate] = self._resources.names.relatives(predicate, self.keys)
        constants = [] if relation.constant is None else [CONSTANT_MARK + relation.constant]
        for key in (*self._relatives[predicate], *constants):
            yield from self._rules.get(key, ())
            for entry in self._resources.by_meaning.get(key, ()):
                yield from (bearer for bearer in self.senses(entry) if bearer.key == key)

    def alignments(self, meaning: Meaning, deadline: Deadline) -> Iterator[Alignment]:
        """Each way to pair a sense's relations with the input's, judging by predicates alone."""
        are_related, relations = self._resources.names.are_related, meaning.relations
        places: dict[str, list[int]] = {}

        def ranks_of(predicate: str) -> list[int]:
            if predicate not in places:
                ranks = range(len(relations))
                places[predicate] = [
                    r for r in ranks if are_related(predicate, relations[r].predicate)
                ]
            return places[predicate]

        for first, relation in enumerate(relations):
            for bearer in self.candidates(relation):
                deadline.check()
                found: list[tuple[int, ...]]
                found = [(first,)] if first in ranks_of(bearer.predicates[0]) else []
                for predicate in bearer.predicates[1:]:
                    found = [
                        (*each, r) for each in found for r in ranks_of(predicate) if r not in each
                    ]
                yield from (Alignment(bearer, ranks) for ranks in found)

    def generics(self, relation: InputRelation) -> Iterator[Bearer]:
        """The generic entries that have a relation's predicate, spelled as its CARG."""
        mapping, constant = self._resources.lexicon.mapping, relation.constant
        for entry in mapping.generics if mapping and constant else ():
            if entry.name in self._resources.settings.generics:
                for bearer in self.senses(entry):
                    if constant and bearer.predicates[:1] == [relation.predicate]:
                        yield self._generic(entry, bearer, constant)

    def _generic(self, entry: Entry, bearer: Bearer, constant: str) -> Bearer:
        if (bearer, constant) not in self._generics:
            grammar, space = self._grammar, self._space
            word = grammar.hierarchy.literal(constant)
            orth_path = grammar.settings.orth_path
            template = entries.respelled(space, grammar.hierarchy, bearer.template, orth_path, word)
            root = space.load(template.graph)
            carg = space.follow(root, (MOTHER, *grammar.path(self._resources.settings.carg_path)))
            if carg != MISSING:
                space.replace(carg, space.new(word))
            template = template._replace(graph=space.freeze(root))
            spelled = Entry(entry.name, (constant,), entry.pieces)
            generic = self._generics[bearer, constant] = copy(bearer)
            generic.definition, generic.whole, generic.template = spelled, template, template
            generic.key = CONSTANT_MARK + constant
        return self._generics[bearer, constant]

    def memory(self) -> int:
        """Roughly how many bytes its entries take."""
        return 10_000 * (len(self._senses) + len(self._generics))
