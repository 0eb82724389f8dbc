"""The quasi-trees that a grammar gives the words of a lattice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from cdlogic.analysis.outside import Outsides
from cdlogic.analysis.quasitrees.levels import Levels
from cdlogic.analysis.quasitrees.model import Branch, Derived, EntryChoices, Option, Slot, Unnamed
from cdlogic.analysis.quasitrees.naming import ANY_PHRASE, Naming
from cdlogic.forest import edges
from cdlogic.forest.edges import Edge
from cdlogic.forest.word import Lookup, Word
from cdlogic.forest.word_edges import entry_leaf, word_leaves
from cdlogic.grammar.grammar import Grammar
from cdlogic.grammar.labels import Labeller
from cdlogic.grammar.outline.outline import Case
from cdlogic.grammar.outline.profiles import Facts
from cdlogic.grammar.outline.skeleton import PHRASE, UNFINISHED
from cdlogic.grammar.outline.table import ANYTHING
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.network import Network
from cdlogic.logic.weights import satisfying
from cdlogic.parsing.lexical.dependencies import Dependencies, Values
from cdlogic.structures.structure import resolve
from cdlogic.words.lattice import Token

_UNKNOWN = Unnamed("?")

# The phrasal and propositional labels that readings give a case of a word; None if not known.
Usage = dict[tuple[Lookup, Word, int], set[tuple[str, str]] | None]
_WordCase = tuple[Word, int, Case]  # with the rank of the case among the word's


class Deriver:
    """Serves all the sentences of one grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.outline = outline = grammar.outline
        self.skeleton = outline.skeleton()
        self._naming = Naming(grammar, outline)
        self._labeller = Labeller(grammar)
        self._dependencies = Dependencies(grammar)
        self.labels = [
            None if kind == UNFINISHED else self._naming.sketch(sketch)
            for kind, sketch in zip(self.skeleton.kinds, self.skeleton.sketches, strict=True)
        ]
        named = zip(self.skeleton.kinds, self.labels, strict=True)
        self.names_phrases = any(kind == PHRASE and each is not ANY_PHRASE for kind, each in named)
        self.derived = Derived(
            outline.table.openers, tuple(map(self._naming.group, outline.groups))
        )
        self._all_groups = (1 << len(outline.groups)) - 1
        self._branches: dict[int, dict[tuple[str, str], tuple[int, int]]] = {}

    @cached_property
    def _levels(self) -> Levels:
        offers = [profile.offers for profile in self.outline.profiles]
        facts = Facts(self.skeleton, offers, self._all_groups)
        return Levels(facts.steps, self.skeleton.roots, self.labels.__getitem__, facts)

    def slots(
        self,
        lookups: list[Lookup],
        unknown: tuple[Token, ...],
        limits: Limits,
        usage: Usage | None = None,
    ) -> list[Slot]:
        """With `usage`, what no reading has is marked as removed."""
        deadline = Deadline(limits.seconds)
        unmet = self._dependencies.unmet(lookups)
        options: dict[tuple[Token, ...], list[Option]] = defaultdict(list)
        networks: dict[object, Network] = {}
        for lookup in lookups:
            options[lookup.tokens] += []
            for cases in self._alike(lookup, unmet):
                deadline.check()
                word, _, case = cases[0]
                lacking = self._dependencies.lacking(case.graph, unmet)
                used = None if usage is None else _used_by_any(usage, lookup, cases)
                option = Option(
                    _name(word.edge),
                    tuple(self._branches_of(case, lacking, used)),
                    self._choices(cases, networks, limits),
                )
                options[lookup.tokens].append(option)
        # An unknown word could be anything, which leaves the others all that they can be.
        for token in unknown:
            removed = None if usage is None else "the grammar does not know it"
            anything = Branch((_UNKNOWN, _UNKNOWN, _UNKNOWN), ANYTHING, removed)
            options[token,].append(Option("unknown word", (anything,)))
        return [
            Slot(tokens[0].start, tokens[-1].end, " ".join(t.form for t in tokens), tuple(each))
            for tokens, each in options.items()
            if each or len(tokens) == 1
        ]

    def _alike(self, lookup: Lookup, unmet: Values) -> Iterable[list[_WordCase]]:
        """The cases of a lookup's words. Those of one analysis that look the same are together."""
        alike: dict[object, list[_WordCase]] = defaultdict(list)
        for word in lookup.words:
            for rank, case in enumerate(self.outline.cases(word.edge.value)):
                look = word.family and (
                    self.outline.sketcher.phrase(case.graph),
                    self._labeller.category(case.graph),
                    self._dependencies.lacking(case.graph, unmet),
                )
                alike[(id(word.family), look) if look else (word, rank)].append((word, rank, case))
        return alike.values()

    def _branches_of(
        self, case: Case, lacking: str | None, used: set[tuple[str, str]] | None
    ) -> Iterator[Branch]:
        sketch = self.outline.sketcher.phrase(case.graph)
        lexical = self._labeller.category(case.graph) or self._naming.sketch(sketch)
        for node in self.outline.nodes(case.number):
            profile = self.outline.profile(node)
            if node is not None and node not in self._branches:
                self._branches[node] = self._levels.branches(node)
            above = {(_UNKNOWN, _UNKNOWN): (-1, -1)} if node is None else self._branches[node]
            if not above:
                yield Branch((lexical, _UNKNOWN, _UNKNOWN), profile, "no rule leads it to a root")
            for labels, (before, after) in sorted(above.items()):
                needs = self._all_groups & ~before, self._all_groups & ~after
                own = profile._replace(needs_before=needs[0], needs_after=needs[1])
                for each in sorted(used) if used and not self.names_phrases else [labels]:
                    unused = "no reading has it" if used is not None and each not in used else None
                    yield Branch((lexical, *each), own, lacking or unused)

    def _choices(
        self, cases: list[_WordCase], networks: dict[object, Network], limits: Limits
    ) -> EntryChoices | None:
        """The values that the entry's own choices can take in these cases of a word."""
        entry = entry_leaf(cases[0][0].edge).definition
        if entry is None or not entry.template.groups:
            return None
        if entry not in networks:
            resolved = resolve(self.grammar.hierarchy, entry.template, limits)
            networks[entry] = resolved.template.network
        deadline = Deadline(limits.seconds)
        outsides = Outsides(deadline)
        masks = [0] * len(networks[entry].choices)
        for word, _, case in cases:
            order = edges.bottom_up(word.edge)
            edges.count(order, deadline)
            top = satisfying(case.context, word.edge.choice_sizes)
            for edge, (_, _, transition), outside in outsides.spread(order, top):
                if edge.use is entry and transition:
                    for variable, row in enumerate(outsides.by_alternative(transition, outside)):
                        masks[variable] |= sum(1 << value for value, n in enumerate(row) if n)
        return EntryChoices(networks[entry], masks)


def _used_by_any(
    usage: Usage, lookup: Lookup, cases: list[_WordCase]
) -> set[tuple[str, str]] | None:
    used = [usage.get((lookup, word, rank), set()) for word, rank, _ in cases]
    return None if None in used else {branch for each in used for branch in each or ()}


def _name(edge: Edge) -> str:
    leaves = [*word_leaves(edge)][::-1]
    return " + ".join(
        leaf.definition.name if leaf.definition else repr(leaf.use) for leaf in leaves
    )
