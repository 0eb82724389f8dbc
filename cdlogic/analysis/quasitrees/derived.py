"""The quasi-trees that a grammar gives the words of a lattice.

They come from the grammar's *outline*, its context-free approximation. That cuts each word and rule
down to a few paths, its *sketch*, and the resulting context-free grammar is the *skeleton*.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from cdlogic.analysis.quasitrees.usage import Usage
from cdlogic.forest import edges
from cdlogic.forest.edges import Edge
from cdlogic.forest.levels import WordKey, word_key
from cdlogic.forest.outside import Outsides
from cdlogic.forest.word import Lookup, Word
from cdlogic.forest.word_edges import entry_leaf, word_leaves
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.outline.outline import WordGroup
from cdlogic.grammar.outline.profiles import SkeletonFacts
from cdlogic.grammar.outline.skeleton import nodes_of_word
from cdlogic.grammar.outline.table import ANYTHING, Valence
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.network import Network
from cdlogic.logic.weights import satisfying
from cdlogic.parsing.lexical.dependencies import Dependencies, Values
from cdlogic.parsing.lexical.lexicon import unknown_among
from cdlogic.quasitrees.categories import category_of
from cdlogic.quasitrees.levels import Levels, WordCase
from cdlogic.quasitrees.model import UNKNOWN, Branch, Derived, EntryChoices, Option, WordSlot
from cdlogic.quasitrees.takers import Ascent, StateStanding, StepsByDaughter
from cdlogic.structures.structure import resolve
from cdlogic.words.lattice import Lattice, Token

_WordCase = tuple[Word, int, WordCase]  # with the rank of the case among the word's
_TokenOptions = tuple[tuple[Token, ...], list[Option]]


class _Sentence(NamedTuple):
    """What is worked out once for a sentence, and bears on the options of each of its words."""

    ascent: Ascent
    is_closed: bool  # the ascent is that of its own words, so it knows their neighbours better
    unmet: Values  # what some word asks of another, and none supplies
    licensed: set[object] | None  # the analyses that the lexical filters leave
    usage: Usage | None
    networks: dict[object, Network]  # by entry, filled as they are met
    limits: Limits
    deadline: Deadline


class Deriver:
    """Derives the alternatives of words, each with its nodes at the three levels.

    One serves all the sentences of a grammar: get it from `CompiledGrammar.cached`.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self.grammar = grammar
        self.levels = grammar.cached(Levels)
        self._outline = outline = grammar.outline
        self._dependencies = Dependencies(grammar)
        # The last group has every word, so that a phrase can need one on either side.
        groups = (*map(self._group_name, outline.groups), "a word")
        self._any_word = 1 << len(outline.groups)
        self.derived = Derived(outline.table.openers, groups)
        self._lexicon_ascent: Ascent | None = None

    def _group_name(self, group: WordGroup) -> str:
        hierarchy = self.grammar.hierarchy
        if not group.position:
            return category_of(hierarchy, group.type)
        features = self._outline.sketcher.paths[group.position - 1]
        path = ".".join(hierarchy.feature_names[feature] for feature in features)
        return f"a word with {path or 'the type'} {hierarchy.show(group.type)}"

    @cached_property
    def _steps(self) -> StepsByDaughter:
        skeleton = self._outline.skeleton()
        offers = [valence.offers | self._any_word for valence in self._outline.profiles]
        facts = SkeletonFacts(skeleton, offers, 2 * self._any_word - 1)
        return StepsByDaughter(self.grammar, self.levels, skeleton, facts)

    @cached_property
    def _lexicon(self) -> list[StateStanding]:
        words = enumerate(map(self.levels.of_outline, self._outline.words))
        return [(node, standing) for number, standing in words for node in nodes_of_word(number)]

    def _ascent(self, cases: list[WordCase], is_open: bool, deadline: Deadline) -> Ascent:
        """Which phrases can take each word on its way to a root, given these words.

        If the sentence `is_open`, any word of the lexicon may join them.
        """
        if self.grammar.lexicon is None:
            # There a word's standing is its category, which the outline has.
            self._lexicon_ascent = self._lexicon_ascent or Ascent(
                self._steps, self._lexicon, deadline
            )
            return self._lexicon_ascent
        own = [
            (n, c.standing) for c in cases if c.number is not None for n in nodes_of_word(c.number)
        ]
        return Ascent(self._steps, [*own, *self._lexicon] if is_open else own, deadline)

    def is_foreseen(self, lookups: list[Lookup]) -> bool:
        """Whether the outline knows all the words. If not, it may miss phrases that they make."""
        return all(case.number is not None for case in self._all_cases(lookups))

    def _all_cases(self, lookups: list[Lookup]) -> list[WordCase]:
        words = dict.fromkeys(word for lookup in lookups for word in lookup.words)
        return [case for word in words for case in self.levels.cases(word.edge.value)]

    def slots(
        self,
        lookups: list[Lookup],
        lattice: Lattice,
        unknown: Sequence[Token],
        limits: Limits,
        usage: Usage | None = None,
        licensed: list[Lookup] | None = None,
    ) -> list[WordSlot]:
        """The words of a sentence in order of span, each with its alternatives.

        With `usage`, they have only the branches and the links that readings have. `licensed` is
        what the lexical filters leave. Those aside, a word alone keeps all that it can be in any
        sentence.
        """
        deadline = Deadline(limits.seconds)
        last = max([*(each.end for each in lookups), *(each.end for each in unknown)], default=0)
        alone = [each for each in lookups if usage is None and (each.start, each.end) == (0, last)]
        is_open = bool(alone or unknown) or not self.is_foreseen(lookups)
        sentence = _Sentence(
            self._ascent(self._all_cases(lookups), is_open, deadline),
            not is_open and self.grammar.lexicon is not None,
            self._dependencies.unmet(lookups),
            None if licensed is None else {_analysis(k, w) for k in licensed for w in k.words},
            usage,
            {},
            limits,
            deadline,
        )
        found: list[_TokenOptions] = []
        for lookup in lookups:
            options = list(self._options(lookup, sentence, lookup in alone))
            if options or len(lookup.tokens) == 1:
                found.append((lookup.tokens, options))
        nowhere = unknown_among(lattice, unknown)
        found += (((token,), [_without_entry(token in nowhere, usage)]) for token in unknown)
        return _by_word(found)

    def _options(self, lookup: Lookup, sentence: _Sentence, is_alone: bool) -> Iterator[Option]:
        for cases in self._alike(lookup, frozenset() if is_alone else sentence.unmet):
            sentence.deadline.check()
            word, _, case = cases[0]
            removal = self._removal(lookup, cases[0], sentence, is_alone)
            branches = [
                branch._replace(profile=ANYTHING) if is_alone else branch
                for branch in self._branches(case, sentence, removal)
            ]
            if sentence.usage:
                branches = _as_used(branches, sentence.usage, lookup, cases)
            choices = self._choices(cases, sentence.networks, sentence.limits)
            yield Option(_name(word.edge), tuple(branches), choices, case.key)

    def _removal(
        self, lookup: Lookup, ranked: _WordCase, sentence: _Sentence, is_alone: bool
    ) -> str | None:
        """Why a case is out before propagation starts, if it is."""
        word, _, case = ranked
        if lacking := self._dependencies.lacking(case.graph, sentence.unmet):
            return None if is_alone else lacking
        if sentence.licensed is not None and _analysis(lookup, word) not in sentence.licensed:
            return "a lexical filter drops it"
        return None

    def _alike(self, lookup: Lookup, unmet: Values) -> Iterable[list[_WordCase]]:
        """The cases of a lookup's words. Those of one analysis that look the same are together."""
        alike: dict[object, list[_WordCase]] = defaultdict(list)
        for word in lookup.words:
            for rank, case in enumerate(self.levels.cases(word.edge.value)):
                look = word.family and (
                    self._outline.sketcher.phrase(case.graph),
                    case.key,
                    self._dependencies.lacking(case.graph, unmet),
                )
                alike[(id(word.family), look) if look else (word, rank)].append((word, rank, case))
        return alike.values()

    def _branches(
        self, case: WordCase, sentence: _Sentence, lacking: str | None
    ) -> Iterator[Branch]:
        ascent = sentence.ascent
        below = case.lexical, case.standing.name
        if case.number is None:
            yield Branch((*below, UNKNOWN), ANYTHING, lacking)
            return
        nodes = self._outline.profiles_of(case.number)
        takers = {node: ascent.takers((node, case.standing)) for node in nodes}
        if not any(takers.values()):
            among = " with these words" if self.grammar.lexicon else ""
            yield Branch(
                (*below, UNKNOWN), ANYTHING, lacking or f"no rule leads it to a root{among}"
            )
        groups = 2 * self._any_word - 1
        for taker, node in sorted((name, each) for each in nodes for name in takers[each]):
            kind, followers, offers, *_ = self._outline.profiles[node]
            followers = ascent.followers[node] if sentence.is_closed else followers
            needs = [groups & ~spared for spared in takers[node][taker]]
            valence = Valence(kind, followers, offers | self._any_word, *needs)
            yield Branch((*below, taker), valence, lacking)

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


def _analysis(lookup: Lookup, word: Word) -> object:
    return lookup.tokens, word.family or word


def _without_entry(is_unknown: bool, usage: Usage | None) -> Option:
    """A word that has no entry could be anything, which leaves the others all that they can be."""
    reason = "the grammar does not know it" if is_unknown else "no line of tag-entries maps it"
    removed = None if usage is None else reason
    name = "unknown word" if is_unknown else "unmapped word"
    return Option(name, (Branch((UNKNOWN, UNKNOWN, UNKNOWN), ANYTHING, removed),))


def _by_word(found: list[_TokenOptions]) -> list[WordSlot]:
    """One slot for all the copies that token mapping has made of a word, in order of span."""
    words: dict[WordKey, list[_TokenOptions]] = defaultdict(list)
    for tokens, options in found:
        words[word_key(tokens)].append((tokens, options))
    slots = []
    for (start, end, _), copies in words.items():
        form = min(" ".join(token.form for token in tokens) for tokens, _ in copies)
        every = tuple(option for _, each in copies for option in each)
        slots.append(WordSlot(start, end, form, every, copies[0][0]))
    return sorted(slots, key=lambda slot: (slot.start, slot.end))


def _as_used(
    foreseen: list[Branch], usage: Usage, lookup: Lookup, cases: list[_WordCase]
) -> list[Branch]:
    """The branches that readings give some cases. If there are none, those before, as removed."""
    valences: dict[str, tuple[int, int]] = {}
    for word, rank, _ in cases:
        for taker, bit in usage.takers.get((lookup.tokens, word, rank), {}).items():
            kind, followers = valences.get(taker, (0, 0))
            valences[taker] = kind | bit, followers | usage.followers[bit]
    return [
        Branch((*foreseen[0].nodes[:2], taker), Valence(kind, followers, 0, 0, 0))
        for taker, (kind, followers) in sorted(valences.items())
    ] or [
        Branch(each.nodes, Valence(0, 0, 0, 0, 0), each.removed or "no reading has it")
        for each in foreseen
    ]


def _name(edge: Edge) -> str:
    leaves = [*word_leaves(edge)][::-1]
    return " + ".join(
        leaf.definition.name if leaf.definition else repr(leaf.use) for leaf in leaves
    )
