"""A reading's MRS as a graph over its words, and as a tree in which each word has one governor.

Relations are tied to words by the derivation, so the MRS need have no character spans.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import NamedTuple

from delphin.mrs import CONSTANT_ROLE, EP, INTRINSIC_ROLE, MRS

from cdlogic.forest.forest import DerivationStep
from cdlogic.forest.placed import Span
from cdlogic.forest.reading import unify_all
from cdlogic.formats.mrs.extraction import Extractor
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule
from cdlogic.grammar.meanings import plain_predicate
from cdlogic.structures.workspace import MISSING, Workspace

SHARED_LABEL = "LBL"
"""The role of a link between two relations that have only their label in common."""


class Predicate(NamedTuple):
    """The parts of `_lemma_pos_sense`. An abstract predicate, such as `compound`, has no `pos`."""

    lemma: str
    pos: str = ""
    sense: str = ""

    @property
    def is_conjunction(self) -> bool:
        return self.pos in ("c", "coord") or self.lemma == "implicit_conj"

    @staticmethod
    def of(name: str) -> "Predicate":
        name = declared(name)
        return Predicate(*name[1:].split("_", 2)) if name.startswith("_") else Predicate(name)


FRAGMENT = Predicate("unknown")
"""What stands for the missing verb of a fragment."""


def declared(predicate: str) -> str:
    """A predicate; or, of a meet that the grammar does not name, the part that a word brought."""
    parts = predicate.split("&")
    if len(parts) == 1 or not any(part.endswith("_rel") for part in parts):
        return predicate
    return plain_predicate(next((part for part in parts if part.startswith("_")), parts[0]))


class Predication(NamedTuple):
    """A relation, with the word that it belongs to and the relations that fill its roles.

    One that a rule adds, as in a compound, belongs to the word of its last argument.
    """

    relation: EP
    predicate: Predicate
    word: Span
    is_lexical: bool
    """Whether the word's entry or a lexical rule has it."""
    targets: dict[str, int]


class Dependency(NamedTuple):
    """The relation number `holder` has the relation number `target` in this role."""

    holder: int
    role: str
    target: int


class Gist:
    """What one reading means. Relations are known by their places in `nodes`, as in `mrs.rels`.

    `above` has the tie by which each relation hangs in a tree from the `top`, and `depths` how far
    down it is. `words` are the spans of the reading's words, and `phrases` those of all its nodes.
    """

    def __init__(
        self, grammar: CompiledGrammar, extractor: Extractor, steps: list[DerivationStep]
    ) -> None:
        space = Workspace(grammar.hierarchy)
        signs = unify_all(grammar, space, steps)
        assert signs is not None
        self.mrs: MRS = extractor.mrs(space.freeze(signs[steps[0]]))
        self.words = sorted({(s.start, s.end) for s in steps if isinstance(s.use, EntryUse)})
        self._marks = {
            (step.start, step.end)
            for step in steps
            if step.tokens and not any(map(str.isalnum, "".join(t.form for t in step.tokens)))
        }
        self.phrases = {(step.start, step.end) for step in steps}
        sources = _sources(grammar, extractor, space, signs, steps)
        self._labels: dict[str, list[int]] = defaultdict(list)
        self._owners: dict[str, int] = {}
        self._qeqs = {each.hi: each.lo for each in self.mrs.hcons}
        for number, relation in enumerate(self.mrs.rels):
            self._labels[relation.label].append(number)
        for number, relation in sorted(enumerate(self.mrs.rels), key=lambda e: len(e[1].args)):
            if not relation.is_quantifier() and INTRINSIC_ROLE in relation.args:
                self._owners.setdefault(relation.args[INTRINSIC_ROLE], number)
        targets = [self._targets(number) for number in range(len(sources))]
        self.nodes = [
            Predication(
                relation,
                Predicate.of(relation.predicate),
                self._word_of(number, sources, targets),
                _is_lexical(grammar, sources[number]),
                targets[number],
            )
            for number, relation in enumerate(self.mrs.rels)
        ]
        top = self._filler(self.mrs.top or "", None)
        self.top = self._owners.get(self.mrs.index, 0) if top is None else top

    def _filler(self, variable: str, holder: int | None) -> int | None:
        """The relation whose own variable this is, or the head of those that a handle leads to."""
        if variable in self._owners:
            return self._owners[variable]
        group = [n for n in self._labels.get(self._qeqs.get(variable, variable), ()) if n != holder]

        def modifies(number: int) -> bool:
            filled = map(self._owners.get, self.mrs.rels[number].args.values())
            return any(other != number and other in group for other in filled)

        def rank(number: int) -> tuple[bool, bool]:
            return modifies(number), self.mrs.rels[number].iv != self.mrs.index

        return min(group, key=rank, default=None)

    def _targets(self, number: int) -> dict[str, int]:
        relation = self.mrs.rels[number]
        if relation.is_quantifier():
            bound = self._owners.get(relation.args.get(INTRINSIC_ROLE, ""))
            return {} if bound is None else {"RSTR": bound}
        roles = sorted(relation.args.keys() - {CONSTANT_ROLE})
        filled = ((role, self._filler(relation.args[role], number)) for role in roles)
        return {role: n for role, n in filled if n is not None and n != number}

    def _word_of(
        self, number: int, sources: list[DerivationStep], targets: list[dict[str, int]]
    ) -> Span:
        for _ in sources:
            span = sources[number].start, sources[number].end
            if span in self.words or not targets[number]:
                break
            *_, number = targets[number].values()
        inside = [word for word in self.words if span[0] <= word[0] < span[1]]
        return min(inside, key=self._marks.__contains__, default=span)

    @cached_property
    def ties(self) -> list[Dependency]:
        return [
            Dependency(n, *each)
            for n, node in enumerate(self.nodes)
            for each in node.targets.items()
        ]

    @cached_property
    def above(self) -> dict[int, Dependency | None]:
        """In the order of the walk, which takes all arguments before any modifier."""
        found: dict[int, Dependency | None] = {}
        while len(found) < len(self.nodes):
            number, tie = self._next_modifier(found) if found else (self.top, None)
            pending = deque([(number, tie)])
            while pending:
                number, tie = pending.popleft()
                if number not in found:
                    found[number] = tie
                    pending += (
                        (t, Dependency(number, r, t)) for r, t in self.nodes[number].targets.items()
                    )
        return found

    def _next_modifier(self, found: dict[int, Dependency | None]) -> tuple[int, Dependency | None]:
        labels = [node.relation.label for node in self.nodes]
        waiting = [tie for tie in self.ties if tie.holder not in found and tie.target in found]
        if waiting:
            tie = min(waiting, key=lambda each: labels[each.holder] != labels[each.target])
            return tie.holder, tie
        rest = [number for number in range(len(labels)) if number not in found]
        ties = (
            Dependency(n, SHARED_LABEL, o) for n in rest for o in found if labels[n] == labels[o]
        )
        return next(((tie.holder, tie) for tie in ties), (rest[0], None))

    def governor(self, number: int) -> int | None:
        """The relation that this one hangs from."""
        tie = self.above[number]
        return None if tie is None else tie.holder if tie.target == number else tie.target

    @cached_property
    def depths(self) -> dict[int, int]:
        depths: dict[int, int] = {}
        for number in self.above:
            governor = self.governor(number)
            depths[number] = 0 if governor is None else depths[governor] + 1
        return depths

    @cached_property
    def of_word(self) -> dict[Span, list[int]]:
        """The relations of each word that has some, the highest first."""
        found = defaultdict(list)
        for number in self.above:
            found[self.nodes[number].word].append(number)
        return dict(found)

    def below(self, number: int) -> set[int]:
        """A relation and all that hang from it."""
        found = {number}
        for other in self.above:
            if self.governor(other) in found:
                found.add(other)
        return found

    @cached_property
    def hosts(self) -> dict[Span, Span]:
        """For each word with no relation, the highest word of the least phrase around it."""
        hosts = {}
        for word in (each for each in self.words if each not in self.of_word):
            around = (p for p in self.phrases if p[0] <= word[0] and word[1] <= p[1])
            for start, end in sorted(around, key=lambda span: span[1] - span[0]):
                if inside := [each for each in self.of_word if start <= each[0] < end]:
                    hosts[word] = min(inside, key=lambda w: self.depths[self.of_word[w][0]])
                    break
        return hosts

    def members(self, number: int) -> list[int]:
        """A relation, and if it is a coordination all that it joins."""
        found = [number]
        for each in found:
            if self.nodes[each].predicate.is_conjunction:
                found += (n for n in self.nodes[each].targets.values() if n not in found)
        return found

    def sort(self, number: int) -> str:
        """That of a relation's own variable: `x` for a thing, and `e` for an event or a state."""
        return str(self.nodes[number].relation.args.get(INTRINSIC_ROLE, "u")[0])

    def properties(self, number: int) -> dict[str, str]:
        """Those of a relation's own variable, by the last parts of their names."""
        own = self.mrs.variables.get(self.nodes[number].relation.iv, {})
        return {name.rpartition(".")[2].upper(): value for name, value in own.items()}

    @cached_property
    def fingerprint(self) -> Hashable:
        """What isomorphic MRSs have in common. Few others share it."""
        names = [(n.relation.predicate, n.relation.carg) for n in self.nodes]
        ties = Counter((names[holder], role, names[target]) for holder, role, target in self.ties)
        own = Counter((name, *sorted(self.properties(n).items())) for n, name in enumerate(names))
        return frozenset(ties.items()), frozenset(own.items())


def _is_lexical(grammar: CompiledGrammar, step: DerivationStep) -> bool:
    return not isinstance(step.use, Rule) or step.use.name in grammar.cached(_lexical_rules)


def _lexical_rules(grammar: CompiledGrammar) -> set[str]:
    return {rule.name for rule in grammar.lexicon.rules} if grammar.lexicon else set()


def _sources(
    grammar: CompiledGrammar,
    extractor: Extractor,
    space: Workspace,
    signs: dict[DerivationStep, int],
    steps: list[DerivationStep],
) -> list[DerivationStep]:
    """For each relation of the top sign, the lowest node of the derivation that has it."""
    settings = extractor.settings
    path = grammar.path([*settings.path, *settings.rels])
    end_path = (*path[:-1], *grammar.path(["LAST"]))
    first, rest = grammar.path(["FIRST", "REST"])

    def relations(sign: int, end: int) -> Iterator[int]:
        cell = space.follow(sign, path)
        while cell != end and (item := space.arc(cell, first)) != MISSING:
            yield item
            cell = space.arc(cell, rest)

    lowest: dict[int, DerivationStep] = {}
    for step in reversed(steps):
        if step in signs:
            for item in relations(signs[step], space.follow(signs[step], end_path)):
                lowest.setdefault(item, step)
    return [lowest.get(item, steps[0]) for item in relations(signs[steps[0]], MISSING)]
