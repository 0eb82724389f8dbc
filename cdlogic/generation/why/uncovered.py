"""Why no entry or rule covers a relation of the input."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from cdlogic.analysis.why.causes import Cause
from cdlogic.generation.lookup import Alignment, Bearer
from cdlogic.generation.meaning import InputRelation, Meaning, titles_of
from cdlogic.generation.why.bench import Bench, in_words
from cdlogic.generation.why.parts import PartTrees
from cdlogic.grammar.grammar import Entry
from cdlogic.grammar.meanings import CONSTANT_MARK, senses_of
from cdlogic.nearest import KnownWords
from cdlogic.structures.workspace import Workspace

_MOST_ENTRIES_EXPANDED = 2000
_MOST_TRIED = 16


class PredicateInventory:
    """Who has which predicate, in any place among its relations, and whether or not it is ignored.

    Of a large lexicon it knows only each entry's first relation, and then it is not `whole`.
    """

    def __init__(self, bench: Bench) -> None:
        self._resources = resources = bench.resources
        grammar, entries = resources.grammar, [e for each in resources.named.values() for e in each]
        self.is_whole = len(entries) <= _MOST_ENTRIES_EXPANDED
        self.bearers: dict[str, list[Bearer]] = defaultdict(list)
        found = [b for entry in entries if self.is_whole for b in bench.index.senses(entry)]
        space, rels = Workspace(grammar.hierarchy), resources.settings.rule_rels_path
        for rule in (*grammar.rules, *resources.lexicon.rules):
            senses = senses_of(space, grammar.hierarchy, rule.template, rels)
            found += [Bearer(rule, rule.template, sense, resources) for sense in senses]
        ignored = [e for e in entries if e.name in resources.settings.ignored and not self.is_whole]
        self.ignored: dict[str, list[Entry]] = defaultdict(list)
        for entry in ignored:
            for key in entry.meanings:
                self.ignored[key].append(entry)
        for bearer in found:
            for key in dict.fromkeys([bearer.key, *bearer.predicates]):
                self.bearers[key].append(bearer)

    def is_declared(self, predicate: str) -> bool:
        """Whether the grammar knows a predicate, though maybe no entry has it."""
        resources, semi = self._resources, self._resources.settings.semi
        is_listed = predicate in self.bearers or (semi and predicate in semi.predicates)
        return bool(is_listed or resources.names.declared_type(predicate))

    @cached_property
    def _keys(self) -> set[str]:
        return {*self.bearers, *self._resources.by_meaning}

    @cached_property
    def _words(self) -> KnownWords:
        return KnownWords(self._keys)

    def near(self, key: str) -> list[str]:
        """Other senses of a predicate's word, then near spellings. A constant has its mark."""
        lemma = key[: key.find("_", 1) + 1] if key.startswith("_") else ""
        senses = sorted(each for each in self._keys if lemma and each.startswith(lemma))
        spelled = self._words.nearest(key, 8)
        found = dict.fromkeys([*(e for e in spelled if e in senses), *senses, *spelled])
        is_constant = key.startswith(CONSTANT_MARK)
        return [e for e in found if e != key and e.startswith(CONSTANT_MARK) == is_constant][:3]


class Uncovered:
    """Explains the relations of one input that no seed of the chart has."""

    def __init__(self, bench: Bench, inventory: PredicateInventory, meaning: Meaning) -> None:
        self._bench = bench
        self._inventory = inventory
        self._meaning = meaning
        self._resources = bench.resources
        self._titles = titles_of(meaning)
        found = list(bench.index.alignments(meaning, bench.deadline))
        self._alignments = [each for each in found if not bench.is_blank(each, meaning)]

    def causes(self, ranks: list[int]) -> list[Cause]:
        """One that only lacks its partner is passed over if another has a fault of its own."""
        found = {rank: list(self._own_faults(rank)) for rank in ranks}
        causes = [cause for each in found.values() for cause in each]
        return list(dict.fromkeys(causes or map(self._lone, ranks)))

    def wordless(self, ranks: list[int]) -> list[Cause]:
        """Why entries do not fit relations that only rules cover, if there are such entries."""
        words = [a for a in self._alignments if isinstance(a.bearer.definition, Entry)]
        tried = [each for each in words if set(ranks).issuperset(each.ranks)]
        return list(self._misfit(tried[:_MOST_TRIED])) if tried else []

    def _own_faults(self, rank: int) -> Iterator[Cause]:
        relation, title = self._meaning.relations[rank], self._titles[rank]
        if not self._resources.reader.graph_of(relation):
            message = f"no relation of the grammar can have the roles and variables of {title}"
            yield Cause("relation", message)
        elif tried := [each for each in self._alignments if rank in each.ranks]:
            yield from self._misfit(tried[:_MOST_TRIED])
        elif ignored := self._ignored(relation):
            verb = "have" if ignored[1:] else "has"
            message = f"only {in_words(ignored)} {verb} {title}, and the config's lists of"
            yield Cause("relation", f"{message} ignored signs keep that out of generation")
        elif relation.constant is not None and not self._holders(relation):
            yield self._unknown_constant(relation)
        elif not (self._holders(relation) or self._may_be_later(relation)):
            yield self._unknown_predicate(relation.predicate)

    def _key(self, relation: InputRelation) -> str:
        constant = relation.constant
        return relation.predicate if constant is None else CONSTANT_MARK + constant

    def _ignored(self, relation: InputRelation) -> list[str]:
        key, ignored = self._key(relation), self._resources.settings.ignored
        names = [each.definition.name for each in self._inventory.bearers.get(key, ())]
        names += [entry.name for entry in self._inventory.ignored.get(key, ())]
        is_only = ignored.issuperset(names) and not self._resources.by_meaning.get(key)
        return list(dict.fromkeys(names)) if is_only else []

    def _holders(self, relation: InputRelation) -> list[Bearer]:
        """The entries and rules that have a relation's predicate, and its constant if first."""
        related, index = self._resources.names.are_related, self._bench.index
        found = [*index.candidates(relation), *self._inventory.bearers.get(relation.predicate, ())]
        found += [b for other in self._meaning.relations for b in index.candidates(other)]
        return [
            bearer
            for bearer in dict.fromkeys(found)
            if bearer.definition.name not in self._resources.settings.ignored
            for place, predicate in enumerate(bearer.predicates)
            if related(predicate, relation.predicate)
            and predicate not in self._bench.open_predicates
            if place
            or not (bearer.key.startswith(CONSTANT_MARK) or relation.constant)
            or bearer.key == self._key(relation)
        ]

    def _may_be_later(self, relation: InputRelation) -> bool:
        """Whether some entry of a large lexicon may have it after its first relation."""
        inventory = self._inventory
        is_abstract = not relation.predicate.startswith("_")
        return not inventory.is_whole and is_abstract and inventory.is_declared(relation.predicate)

    def _unknown_predicate(self, predicate: str) -> Cause:
        message = f"no entry or rule has the predicate {predicate}"
        if constants := [b for b in self._inventory.bearers.get(predicate, ()) if b.key]:
            names = in_words([each.definition.name for each in constants])
            return Cause("relation", f"{predicate} has no CARG, as it has in {names}")
        return Cause("unknown predicate", message + _nearest(self._inventory.near(predicate)))

    def _unknown_constant(self, relation: InputRelation) -> Cause:
        key, predicate = self._key(relation), relation.predicate
        others = [b for b in self._bench.index.candidates(relation) if b.key == key]
        message = f'no entry has {predicate} with the CARG "{relation.constant}"'
        if others:
            predicates = list(dict.fromkeys([bearer.predicates[0] for bearer in others]))
            return Cause("unknown predicate", f"{message}; that goes with {in_words(predicates)}")
        near = [f'{each}"' for each in self._inventory.near(key)]
        generic = "no generic entry of generic-les-for-semantic-index fits"
        return Cause("unknown constant", f"{message}, and {generic}{_nearest(near)}")

    def _lone(self, rank: int) -> Cause:
        relation, title = self._meaning.relations[rank], self._titles[rank]
        related = self._resources.names.are_related
        needs: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for bearer in self._holders(relation):
            free, lacking = [each.predicate for each in self._meaning.relations], []
            for predicate in bearer.predicates:
                partner = next((each for each in free if related(each, predicate)), None)
                free.remove(partner) if partner else lacking.append(predicate)
            if bearer.key.startswith(CONSTANT_MARK) and not lacking:
                lacking = [f'{bearer.predicates[0]}({bearer.key}")']
            needs[tuple(lacking)].append(bearer.definition.name)
        ways = [
            f"{in_words(list(lacking))} (in {in_words(list(dict.fromkeys(needs[lacking])), 2)})"
            for lacking in sorted(filter(None, needs), key=len)
        ]
        if not ways:
            message = f"no entry or rule starts with {title}, or has it beside the other relations"
            return Cause("relation", message)
        message = f"{title} comes only together with what the MRS lacks: {in_words(ways, 3, 'or')}"
        return Cause("relation", message)

    def _misfit(self, tried: list[Alignment]) -> Iterator[Cause]:
        """Why the entry or the rule that comes nearest does not take the input's relations."""
        trees = PartTrees(self._bench, self._meaning)
        roles = [list(self._other_roles(each)) for each in tried]
        if all(roles):
            yield from min(roles, key=len)
            return
        fitting = [trees.of_use(a, []) for a, other in zip(tried, roles, strict=True) if not other]
        clashes, parts = min(((trees.clashes(p), p) for p in fitting), key=lambda c: len(c[0]))
        message = f"the {parts[-1].kind} {parts[-1].name} does not fit the input's relations"
        yield Cause("relation", message + (":" if clashes else ", by its controls or a cycle"))
        yield from trees.causes(parts, clashes)

    def _other_roles(self, alignment: Alignment) -> Iterator[Cause]:
        (bearer, ranks), hierarchy = alignment, self._resources.grammar.hierarchy
        if bearer.template.groups:  # an alternative may bring the role
            return
        space, names = Workspace(hierarchy), hierarchy.feature_names
        nodes = space.grow_paths(space.load(bearer.template.graph), bearer.paths)
        for node, rank in zip(nodes, ranks, strict=True):
            own = [feature for feature, _ in space.arcs(node)]
            if extra := [names[r] for r, _ in self._meaning.relations[rank].roles if r not in own]:
                place = bearer.definition.place.location
                holder = f"{bearer.definition.name} ({place.file}:{place.line})"
                message = (
                    f"{holder} has {self._titles[rank]}, but with no {in_words(extra, 5, 'or')}"
                )
                yield Cause("relation", message)


def _nearest(near: list[str]) -> str:
    return f"; the nearest {'are' if near[1:] else 'is'} {in_words(near)}" if near else ""
