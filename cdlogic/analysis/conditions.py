"""What a user can ask a reading to have, and how it becomes a condition on a forest."""

from collections.abc import Iterable
from typing import TypeAlias

import attrs

from cdlogic.analysis.definitions import UsableDefinitions
from cdlogic.analysis.residue.choices import Alternative, condition_of
from cdlogic.errors import InputError, did_you_mean
from cdlogic.forest import facts
from cdlogic.forest.facts import Fact
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.levels import LEVELS
from cdlogic.forest.narrowing import Claim, Condition
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.names import atom_names, feature_named, type_named
from cdlogic.source import normalize
from cdlogic.structures import values
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import DELETED, RESTRICTED
from cdlogic.words.lattice import Lattice


@attrs.frozen
class Phrase:
    """A requirement that a reading have a word or a constituent over some words.

    Give it to `Forest.require`, `forbid` or `best`. It may have a `category`, or else a `value` at
    a `path`.

    Attributes:
        words: Its words as they stand in the input, or its two vertices.
        category: Its label, as a tree shows it.
        path: A dotted path in its structure, such as `AGR.GEN`.
        value: What it has at `path` from its own words, rules and choices, or a supertype of that.
            A value that it leaves unspecified, or only gets from above, does not count.

    >>> forest = cdlogic.load("fr").parse("le pilote ferme la porte")
    >>> forest.require(Phrase("ferme", path="HEAD", value="adj")).count
    1
    """

    words: str | tuple[int, int]
    category: str | None = None
    path: str | None = attrs.field(default=None, kw_only=True)
    value: str | int | bool | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class Level:
    """A requirement that a word have a certain node in its quasi-tree.

    Give it to `Forest.require`, `forbid` or `best`.

    Attributes:
        words: The word as it stands in the input, or its two vertices.
        node: The node's name, as `Grammar.quasi_trees` shows it.
        level: `lexical`, `phrasal` or `propositional`.
    """

    words: str | tuple[int, int]
    node: str
    level: str = "phrasal"


Requirement: TypeAlias = Alternative | Phrase | Level | str


def condition(forest: PackedForest, wanted: Requirement) -> Condition:
    """A user's requirement as facts of this forest. A misspelt name is an `InputError`."""
    grammar = forest.grammar
    if isinstance(wanted, str):
        return Condition(Fact(facts.USE, 0, 0, _definition(forest, wanted)))
    if isinstance(wanted, Phrase):
        return Condition(_phrase(grammar, _span(forest.lattice, wanted.words), wanted))
    if isinstance(wanted, Level):
        return Condition(_level(forest, wanted))
    found = condition_of(wanted) if isinstance(wanted, Alternative) else None
    if found is None:
        hint = "Give a residue's alternative, a Phrase, a Level, or the name of a rule or entry."
        raise InputError(f"a forest cannot be narrowed by {wanted!r}", hint=hint)
    return found


def paths_of(claims: Iterable[Claim]) -> list[str]:
    """The dotted paths that the claims look at."""
    return [f.name for claim in claims for side in claim for f in side if f.kind == facts.FEATURE]


def needs_levels(claims: Iterable[Claim]) -> bool:
    """Whether some claim looks at a word's quasi-tree, which only a levelled forest has."""
    return any(fact.kind == facts.LEVEL for claim in claims for side in claim for fact in side)


def level_number(name: str) -> int:
    """The index in `LEVELS` of a level that a user named."""
    if name not in LEVELS:
        raise InputError(f"'{name}' is not a level", hint=f"Use one of {', '.join(LEVELS)}.")
    return LEVELS.index(name)


def hides(grammar: CompiledGrammar, paths: Iterable[str]) -> bool:
    """Whether a path has a feature that the chart leaves out, so as to pack."""
    features = (feature for path in paths for feature in grammar.path(path.split(".")))
    return any(grammar.hierarchy.flags_of_feature(feature) & RESTRICTED for feature in features)


def _definition(forest: PackedForest, name: str) -> str:
    names = UsableDefinitions(forest.grammar, forest.lattice).names()
    if forest.grammar.lexicon and name not in names:
        name = name.lower()
    if name not in names:
        hint = did_you_mean(name, names, "A production is named by its text.")
        raise InputError(f"no rule or entry is named '{name}'", hint=hint)
    return name


def _span(lattice: Lattice, words: str | tuple[int, int]) -> tuple[int, int]:
    if not isinstance(words, str):
        if not 0 <= words[0] <= words[1] <= lattice.last:
            raise InputError(f"{words} is not a span from vertex 0 to {lattice.last}")
        return words[0], words[1]
    spans = {(vertex, vertex) for vertex in range(lattice.last)}
    for form in normalize(words).lower().split():
        spans = {
            (s, t.end) for s, e in spans for t in lattice.starting_at(e) if t.form.lower() == form
        }
    if len(spans) != 1:
        problem = "more than once" if spans else "nowhere"
        hint = "Give its two vertices instead, as in Phrase((0, 2))."
        raise InputError(f"'{words}' stands {problem} in the input", hint=hint)
    return spans.pop()


def _level(forest: PackedForest, wanted: Level) -> Fact:
    from cdlogic.quasitrees.levels import Levels

    span, level = _span(forest.lattice, wanted.words), level_number(wanted.level)
    levels = forest.grammar.cached(Levels)
    words = [
        word for each in forest.lookups if (each.start, each.end) == span for word in each.words
    ]
    if not words:
        hint = "Only a word has a quasi-tree. For a constituent, give a Phrase."
        raise InputError(f"the grammar has no word for {wanted.words!r}", hint=hint)
    own = [(c.lexical, c.standing.name) for word in words for c in levels.cases(word.edge.value)]
    known = {*levels.naming.labels, *(pair[bool(level)] for pair in own)}
    known = set(map(levels.naming.projection, known)) if level else known
    if wanted.node not in known:
        hint = did_you_mean(wanted.node, known, "Give a node as quasi_trees() shows it.")
        raise InputError(f"no word has {wanted.node} at its {wanted.level} level", hint=hint)
    return Fact(facts.LEVEL, *span, wanted.node, (level,))


def _phrase(grammar: CompiledGrammar, span: tuple[int, int], phrase: Phrase) -> Fact:
    if (phrase.path is None) != (phrase.value is None) or (phrase.path and phrase.category):
        hint = "To ask for a category and a value, narrow twice."
        raise InputError("a Phrase takes a category, or a path and a value", hint=hint)
    if phrase.path is None or phrase.value is None:
        if phrase.category:
            _check_category(grammar, phrase.category)
        return Fact(facts.PHRASE, *span, phrase.category or "")
    hierarchy = grammar.hierarchy
    path = phrase.path.upper() if hierarchy.typed else phrase.path
    for name in path.split("."):
        if hierarchy.flags_of_feature(feature_named(hierarchy, name)) & DELETED:
            hint = "Give a Phrase for the daughter itself."
            raise InputError(f"a phrase does not keep its {name}", hint=hint)
    return Fact(facts.FEATURE, *span, path, (_type(hierarchy, phrase.value),))


def _check_category(grammar: CompiledGrammar, category: str) -> None:
    """A misspelt one would quietly forbid nothing."""
    if grammar.lexicon:
        known = {label.text for label in grammar.labels if label.suffix is None}
        # A slashed label is a plain one with something after it.
        slashes = [label.text for label in grammar.labels if label.suffix is not None]
        if any(category.startswith(name + slash) for name in known for slash in slashes):
            return
    else:
        known = atom_names(grammar.hierarchy)
    if category not in known:
        hint = did_you_mean(category, known, "Give a label as a tree shows it.")
        raise InputError(f"the grammar has no category {category}", hint=hint)


def _type(hierarchy: Hierarchy, value: str | int | bool) -> int:
    if not hierarchy.typed:
        return hierarchy.literal(values.atom(value))
    text = {"True": "+", "False": "-"}[str(value)] if isinstance(value, bool) else str(value)
    if len(text) > 1 and text[0] == text[-1] == '"':
        return hierarchy.literal(text[1:-1])
    return type_named(hierarchy, text)
