"""Why a forest lacks a reading: any at all, or one that is wanted."""

import attrs

from cdlogic.analysis.conditions import Phrase, condition
from cdlogic.analysis.definitions import UsableDefinitions
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.analysis.why.brackets import BracketPair, Brackets, placings, spelled_tokens
from cdlogic.analysis.why.causes import Cause
from cdlogic.analysis.why.notes import idiom_note, lacks_words
from cdlogic.analysis.why.search import Diagnosis, Diagnostician
from cdlogic.analysis.why.wanted import Wanted
from cdlogic.collector import collector_paused
from cdlogic.errors import InputError, did_you_mean
from cdlogic.forest import facts
from cdlogic.forest.facts import Fact
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.narrowing import Claim
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.parsing.parser import Parser
from cdlogic.words.lattice import Lattice


def diagnoses(
    forest: NarrowedForest, brackets: Brackets | None, root: str | None
) -> list[Diagnosis]:
    """Up to three, the likeliest first, or none if a reading has the brackets and the root."""
    diagnostician, lattice = forest.packed.grammar.cached(Diagnostician), forest.packed.lattice
    if brackets and len(tokens := spelled_tokens(brackets, lattice)) < len(lattice.tokens):
        path = Lattice._ordered(tokens, lattice.last, lattice.text)
        path.markup = lattice.markup
        forest = _again(forest.packed.grammar, forest, path)
    packed = forest.packed
    if root is not None:
        root = _root_named(packed, root)
        forest = _under(root, forest)
    forests = _bracketed(forest, brackets)
    if any(each.packed.count for each in forests):
        return []
    if _is_lost_to_idioms(forest, brackets):
        trees = "every such tree" if brackets or root or forest.history else "every tree"
        return [Diagnosis([Cause("idiom", idiom_note(forest.packed, trees))])]
    with collector_paused():
        found = [
            diagnostician.diagnoses(packed, forest.limits, _wanted(each, root)) for each in forests
        ]
    return min(found, key=lambda each: each[0].penalty)


def _bracketed(forest: NarrowedForest, brackets: Brackets | None) -> list[NarrowedForest]:
    """Its readings that have the brackets, for each way to place those."""
    packed = forest.packed
    if not (brackets and packed.lattice.last) or lacks_words(packed):
        return [forest]
    ways = placings(brackets, packed.lattice)
    return [forest.meeting([_claim(packed, brackets, way)], True) for way in ways]


def _is_lost_to_idioms(forest: NarrowedForest, brackets: Brackets | None) -> bool:
    """Whether the missing reading is there when idioms are not checked."""
    grammar = forest.packed.grammar
    if not (grammar.lexicon and forest.packed.failure.unidiomatic):
        return False
    if forest.is_narrowed and not forest.history:  # quasi-trees steered it
        return forest.packed.failure.all_unidiomatic
    unchecked = attrs.evolve(grammar, lexicon=attrs.evolve(grammar.lexicon, idioms=None))
    return any(each.packed.count for each in _bracketed(_again(unchecked, forest), brackets))


def _root_named(forest: PackedForest, name: str) -> str:
    roots = forest.grammar.roots
    name = name if name in roots or not forest.grammar.lexicon else name.lower()
    if name not in roots:
        hint = did_you_mean(name, roots, f"Its roots are {', '.join(roots)}.")
        raise InputError(f"the grammar does not parse with a root named '{name}'", hint=hint)
    return name


def _under(root: str, forest: NarrowedForest) -> NarrowedForest:
    """Those of its readings that one root accepts."""
    packed, roots = forest.packed, forest.packed.grammar.roots
    if len(roots) == 1 or not (packed.count or packed.failure.unidiomatic):
        return forest
    return _again(attrs.evolve(packed.grammar, roots={root: roots[root]}), forest)


def _again(
    grammar: CompiledGrammar, forest: NarrowedForest, lattice: Lattice | None = None
) -> NarrowedForest:
    """The same narrowings, by a variant of its grammar or on a part of its lattice."""
    parser, limits = Parser(grammar, all_features=forest.has_all_features), forest.limits
    again = NarrowedForest(parser, parser.parse(lattice or forest.packed.lattice, limits), limits)
    for step in forest.history:
        again = again.meeting(*step)
    return again


def _claim(
    forest: PackedForest, brackets: Brackets, way: list[tuple[BracketPair, int, int]]
) -> Claim:
    """In a .cfg a word need not be a phrase, so bare brackets around one ask for nothing."""
    words = set() if forest.grammar.lexicon else {token[:2] for token in forest.lattice.tokens}
    asking = [each for each in way if each[0].name or each[1:] not in words]
    return Claim(tuple(_fact(forest, brackets, *each) for each in asking))


def _fact(
    forest: PackedForest, brackets: Brackets, bracket: BracketPair, start: int, end: int
) -> Fact:
    """A name is a label if the grammar has such a label, and else a rule or an entry."""
    try:
        return condition(forest, Phrase((start, end), bracket.name)).having
    except InputError as error:
        assert bracket.name
        names, name = UsableDefinitions(forest.grammar, forest.lattice).names(), bracket.name
        if name in names or (name := name.lower()) in names:
            return Fact(facts.UNARY, start, end, name)
        hint = did_you_mean(name, names, error.hint or "")
        unknown = InputError(f"no label, rule or entry is named {bracket.name}", hint=hint)
        raise brackets._error(bracket, unknown) from None


def _wanted(forest: NarrowedForest, root: str | None) -> Wanted | None:
    """What its narrowings say for certain of a reading. One of several claims says nothing."""
    having: list[Fact] = []
    lacking: list[Fact] = []
    for claims, is_wanted in forest.history:
        if not is_wanted:
            lacking += [c.having[0] for c in claims if len(c.having) == 1 and not c.lacking]
        elif len(claims) == 1:
            having += claims[0].having
            lacking += claims[0].lacking
    if not (forest.history or forest.is_narrowed or root):
        return None
    return Wanted(tuple(having), tuple(lacking), root)
