"""The types, instances, meets and words of a TDL grammar."""

from collections import defaultdict
from collections.abc import Sequence

from cdlogic.analysis.show.exhibit import Excerpt, Exhibit, alternatives, gathered, near_names
from cdlogic.analysis.show.paths import features_in, having_path, value_at
from cdlogic.errors import InputError
from cdlogic.forest.word_edges import word_leaves
from cdlogic.grammar.grammar import CompiledGrammar, Entry, EntryUse, Rule
from cdlogic.grammar.provenance.selections import builder_of
from cdlogic.grammar.provenance.values import bare_instance, infers, stated_at
from cdlogic.limits import Limits
from cdlogic.parsing.parser import Parser
from cdlogic.source import normalize, small_letters
from cdlogic.structures import terms
from cdlogic.structures.catalogue import TYPE
from cdlogic.structures.signature import TOP
from cdlogic.structures.structure import resolve
from cdlogic.structures.terms import Definition, Term, conjuncts

_KINDS = {
    "lex-entry": "entry",
    "generic-lex-entry": "generic entry",
    "lex-rule": "lexical rule",
}


class Subtypes(dict[int, list[int]]):
    """The declared types that name each type as a parent. Get it from `CompiledGrammar.cached`."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        hierarchy = grammar.hierarchy
        super().__init__((type_, []) for type_ in range(hierarchy.declared_count))
        for type_ in sorted(self, key=hierarchy.names.__getitem__):
            for parent in hierarchy.parents[type_]:
                self[parent].append(type_)


class TypedShowcase:
    """Answers one request. With a `path`, each exhibit has the value there and its writers."""

    def __init__(self, parser: Parser, path: str | None, limits: Limits) -> None:
        self._parser = parser
        self._grammar = parser.grammar
        self._hierarchy = hierarchy = parser.grammar.hierarchy
        self._catalogue = hierarchy.catalogue
        self._path = None if path is None else features_in(hierarchy, path)
        self._limits = limits

    def named(self, written: str) -> Exhibit:
        """The type or instance of that name with any namesakes, or failing that the word."""
        name = normalize(written).lower()
        found = self._catalogue.instances_named(name)
        if name in self._hierarchy.types:
            found.insert(0, (TYPE, self._catalogue.pieces(TYPE, name)))
        if found:
            first, *others = having_path(found, lambda each: self._definition(name, *each))
            return first._replace(namesakes=tuple(others))
        if word := self._word(written):
            return word
        known = {each for named in self._catalogue.readers.values() for each in named}
        assert self._grammar.lexicon
        hint = near_names(name, known) or near_names(name, set(self._grammar.lexicon.entries))
        hint = hint or "Give the name that stands before :=, or a word."
        raise InputError(f"no type, instance or word is named '{written}'", hint=hint)

    def word(self, written: str) -> Exhibit:
        if word := self._word(written):
            return word
        assert self._grammar.lexicon
        hint = near_names(small_letters(written), set(self._grammar.lexicon.entries))
        raise InputError(f"no entry is spelled '{written}'", hint=hint)

    def meet(self, one: str, other: str) -> Exhibit:
        """The type that two types meet in, which may be undeclared, or that there is none."""
        hierarchy, both = self._hierarchy, f"{one} and {other}"
        meet = hierarchy.meet(self._type(one), self._type(other))
        if meet < 0:
            return Exhibit(f"{one} & {other}", "no meet", note=f"{both} have no common subtype.")
        name = hierarchy.names[meet]
        if meet < hierarchy.declared_count:
            declared = self._definition(name, TYPE, self._catalogue.pieces(TYPE, name))
            return declared._replace(note=f"It is the meet of {both}.")
        parents = tuple(hierarchy.names[parent] for parent in hierarchy.parents[meet])
        first = self._catalogue.pieces(TYPE, parents[0])[0]
        body = Term(terms.AND, "", tuple(Term(terms.TYPE, p, (), first.at) for p in parents), 0)
        below = {t for t in range(hierarchy.declared_count) if hierarchy.is_below(t, meet)}
        highest = sorted(
            hierarchy.names[t] for t in below if below.isdisjoint(hierarchy.parents[t])
        )
        note = f"It is the meet of {both}, which the grammar does not declare."
        exhibit = Exhibit(name, "meet", (), parents, tuple(highest), note=note)
        return self._expanded(exhibit, "meet", [first._replace(name=name, body=body, controls=())])

    def _type(self, written: str) -> int:
        name, types = normalize(written).lower(), self._hierarchy.types
        if name in types:
            return types[name]
        hint = near_names(name, set(types))
        if self._catalogue.instances_named(name):
            hint = "It is an instance, and only types have a meet."
        raise InputError(f"the grammar has no type {written}", hint=hint)

    def _definition(self, name: str, status: str, pieces: Sequence[Definition]) -> Exhibit:
        exhibit = self._as_written(name, status, pieces)
        if status == TYPE and self._hierarchy.types[name] == TOP:
            if self._path:
                raise InputError(f"{name} has no features", hint="Give one of its subtypes.")
            return exhibit
        return self._expanded(exhibit, status, pieces)

    def _as_written(self, name: str, status: str, pieces: Sequence[Definition]) -> Exhibit:
        excerpts = tuple(Excerpt(p.location, p.source.text[p.at : p.end]) for p in pieces)
        parents = tuple(dict.fromkeys(term.text for _, term in conjuncts(pieces, terms.TYPE)))
        if status != TYPE:
            is_root = status == "instance" and name in self._grammar.roots
            kind = "root" if is_root else _KINDS.get(status, status)
            return Exhibit(name, kind, excerpts, parents)
        names, type_ = self._hierarchy.names, self._hierarchy.types[name]
        parents = parents or tuple(names[parent] for parent in self._hierarchy.parents[type_])
        children = tuple(names[child] for child in self._grammar.cached(Subtypes)[type_])
        return Exhibit(name, "type", excerpts, parents, children)

    def _expanded(self, exhibit: Exhibit, status: str, pieces: Sequence[Definition]) -> Exhibit:
        hierarchy, limits = self._hierarchy, self._limits
        built = bare_instance(pieces[0]) if status == TYPE else pieces
        try:
            whole = resolve(
                hierarchy, builder_of(hierarchy, infers(status)).template(built), limits
            )
            if not whole.weights.scale:
                raise InputError(f"{exhibit.name} has no model", pieces[0].location)
        except InputError as error:  # loading builds only the instances that parsing uses
            if self._path:
                raise
            return exhibit._replace(note=f"It cannot be expanded: {error.message}.")
        if not self._path:
            return exhibit._replace(expanded=whole)
        value = value_at(hierarchy, exhibit.name, whole, self._path, limits)
        types, stated = stated_at(hierarchy, status, pieces, self._grammar.path(self._path), limits)
        return exhibit._replace(
            expanded=value,
            path=".".join(self._path),
            value=alternatives([hierarchy.show(type_) for type_ in types or [TOP]]),
            stated=tuple(stated),
        )

    def _word(self, written: str) -> Exhibit | None:
        def shown(entry: Entry) -> Exhibit:
            pieces = entry.pieces()
            exhibit = self._as_written(entry.name, "lex-entry", pieces)
            exhibit = exhibit._replace(affixes=tuple(sorted(found[entry], key=len)))
            return self._expanded(exhibit, "lex-entry", pieces) if self._path else exhibit

        lexicon, found = self._grammar.lexicon, self._analyses(written)
        generics = lexicon.mapping.generics if lexicon and lexicon.mapping else []
        # A generic entry fits any string, so with those no name would ever be unknown.
        entries = having_path([entry for entry in found if entry not in generics], shown)
        return gathered(written, "word", entries) if entries else None

    def _analyses(self, text: str) -> dict[Entry, dict[tuple[str, ...], None]]:
        """The entries that cover the whole text, each with the affix rules that take it there."""
        parser, limits = self._parser, self._limits
        lattice = parser.parse(parser.tokenizer.tokenize(text, limits), limits).lattice
        found: dict[Entry, dict[tuple[str, ...], None]] = defaultdict(dict)
        with parser.tables(lattice, limits) as tables:
            for lookup in tables.lexical.look_up(lattice)[0]:
                for word in lookup.words if (lookup.start, lookup.end) == (0, lattice.last) else ():
                    use, *rules = (leaf.use for leaf in reversed(list(word_leaves(word.edge))))
                    assert isinstance(use, EntryUse)
                    affixes = tuple(r.name for r in rules if isinstance(r, Rule) and r.spells)
                    found[use.entry][affixes] = None
        return found
