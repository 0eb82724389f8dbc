"""Signs of the generator's chart as trees of `Part`s, whose clashes are worded as a parse's are."""

from collections.abc import Sequence

import attrs

from cdlogic.analysis.why.causes import Cause, explained
from cdlogic.analysis.why.clashes import Clash, Part, familiar_features, fewest_clashes
from cdlogic.generation.chart import Seed, Sign
from cdlogic.generation.lookup import Alignment
from cdlogic.generation.meaning import Meaning, titles_of
from cdlogic.generation.why.bench import Bench, alignment_of
from cdlogic.grammar.grammar import Entry
from cdlogic.structures.template import MOTHER, Template, daughter_feature

INPUT = "input relation"
"""The kind of the part that a relation of the input is."""
_MOST_CLASHES = 3


class PartTrees:
    """Makes the parts of one input's signs. Each word and rule has its relations for daughters."""

    def __init__(self, bench: Bench, meaning: Meaning) -> None:
        self._bench = bench
        self._meaning = meaning
        self._grammar = bench.resources.grammar
        self._titles = titles_of(meaning)

    def of_sign(self, sign: Sign) -> list[Part]:
        """Those of the first derivation of a sign, each after its daughters."""
        return self.of_use(*_first_derivation(sign))

    def of_use(self, alignment: Alignment, daughters: Sequence[Sign]) -> list[Part]:
        """Those of an entry, or of a rule with its daughters in the order of finding."""
        nodes: list[tuple[Alignment, Sequence[Sign], list[int]]] = [(alignment, daughters, [])]
        for _, signs, below in nodes:
            below += range(len(nodes), len(nodes) + len(signs))
            nodes += ((*_first_derivation(sign), []) for sign in signs)
        parts: list[Part] = []
        places: dict[int, int] = {}
        for number, (use, _, below) in reversed(list(enumerate(nodes))):
            self._add(parts, use, [places[each] for each in below])
            places[number] = len(parts) - 1
        return parts

    def _add(self, parts: list[Part], alignment: Alignment, below: list[int]) -> None:
        (bearer, ranks), slots = alignment, []
        for path, rank in zip(bearer.paths, ranks, strict=False):
            if graph := self._bench.resources.reader.graph_of(self._meaning.relations[rank]):
                slots.append((path, len(parts)))
                parts.append(Part(Template(graph), (), INPUT, self._titles[rank], "", None))
        own = bearer.definition
        if isinstance(own, Entry):
            kind, words, pieces = "word", " ".join(own.stem), own.pieces()
        else:
            slots += [((daughter_feature(own.arity - n),), part) for n, part in enumerate(below)]
            found = [parts[each].words for each in (below[::-1] if own.leftward else below)]
            kind, words, pieces = "rule", " ".join(found), ()
            words = self._inflected(own.name, words.split()) if own.spells else words
        place = own.place.location
        parts.append(
            Part(bearer.template, (MOTHER,), kind, own.name, words, place, tuple(slots), pieces)
        )

    def _inflected(self, rule: str, words: list[str]) -> str:
        speller = self._bench.resources.lexicon.speller
        at = 0 if speller.is_prefix(rule) else -1
        words[at] = speller.inflect(rule, words[at]) or words[at]
        return " ".join(words)

    def under_root(self, parts: list[Part], rank: int) -> list[Part]:
        """The parts of a phrase, with a generation root above them."""
        resources = self._bench.resources
        name, slots = resources.settings.roots[rank], (((MOTHER,), len(parts) - 1),)
        pieces = self._grammar.hierarchy.catalogue.pieces("instance", name)
        place = pieces[0].location if pieces else None
        return [*parts, Part(resources.roots[rank], (MOTHER,), "root", name, "", place, slots)]

    def clashes(self, parts: list[Part]) -> list[Clash]:
        self._bench.deadline.check()
        familiar = familiar_features(self._grammar.quick_paths)
        return fewest_clashes(self._grammar.hierarchy, parts, self._bench.deadline, familiar)

    def causes(self, parts: list[Part], clashes: list[Clash]) -> list[Cause]:
        """The first few clashes in words, with a variable's name in place of its constant."""
        hierarchy, names = self._grammar.hierarchy, dict[str, str]()
        for variable, name in self._meaning.names.items():
            shown = hierarchy.show(variable.skolem)
            names[shown] = f"{names[shown]}/{name}" if shown in names else name
        causes = [explained(hierarchy, parts, clash) for clash in clashes[:_MOST_CLASHES]]
        return [self._reworded(cause, names) for cause in causes]

    def _reworded(self, cause: Cause, names: dict[str, str]) -> Cause:
        ending = f".{self._bench.resources.semantics.skolem_feature}"
        message, origins = cause.message.replace(f"{ending}:", ":", 1), []
        for origin in cause.origins:
            new = attrs.evolve(origin, value=names.get(origin.value, origin.value))
            # No definition wrote what the input gives.
            origins.append(attrs.evolve(new, stated=None, also=()) if new.kind == INPUT else new)
            message = message.replace(str(origin), str(origins[-1]))
        path = (cause.path or "").removesuffix(ending)
        return attrs.evolve(cause, message=message, path=path, origins=tuple(origins))


def _first_derivation(sign: Sign) -> tuple[Alignment, list[Sign]]:
    """The entry or the rule that first made a sign, and its daughters in the order of finding."""
    daughters: list[Sign] = []
    part: Seed | Sign = sign
    while isinstance(part, Sign):
        part, daughter = part.steps[0]
        daughters[:0] = [daughter] if daughter else []
    return alignment_of(part), daughters
