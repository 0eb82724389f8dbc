"""The definitions that the lint looks at, in one form for TDL and .fcfg."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Literal

import attrs

from cdlogic.analysis.lint.wording import quoted
from cdlogic.errors import Location
from cdlogic.grammar.description import PhraseStructureDescription, Production, TypedDescription
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.untyped import category_name, laid_out
from cdlogic.source import Source
from cdlogic.structures import terms
from cdlogic.structures.builder import Builder
from cdlogic.structures.template import Template
from cdlogic.structures.terms import Definition, Term


@attrs.frozen(eq=False)
class Subject:
    """One entry, rule, root or type with choices, as it is written.

    `pieces` are its definition and any addenda. In a .cfg or .fcfg it has a `production`, whose
    daughters are in `slots`. Its template is built on demand, since a large lexicon's would not fit
    in memory.
    """

    role: Literal["entry", "rule", "lexical rule", "root", "type"]
    pieces: Sequence[Definition]
    builder: Builder
    rivalries: tuple[Hashable, ...] = ()
    """It can repeat another subject only if they share one of these."""
    slots: Sequence[tuple[int, Term]] = ()
    production: Production | None = None
    dropped: bool = False
    """The compiler left this entry or rule out."""

    @property
    def name(self) -> str:
        return self.pieces[0].name

    @property
    def title(self) -> str:
        """What a message calls it, such as "the entry ferme-noun"."""
        return f"the {self.role} {quoted(self.name) if self.production else self.name}"

    @property
    def location(self) -> Location:
        return self.pieces[0].location

    @property
    def writes_choices(self) -> bool:
        return any(piece.controls for piece in self.pieces) or any(self.choices())

    def choices(self) -> Iterator[tuple[Source, Term]]:
        """The disjunctions that it writes itself."""
        for piece in self.pieces:
            if piece.source.text.find("(", piece.at, piece.end) >= 0:
                for body in (piece.body, *(term for _, term in self.slots)):
                    yield from ((piece.source, t) for t in body.walk() if t.kind == terms.CHOICE)

    @property
    def described_by(self) -> Sequence[Definition]:
        """What the builder is given. A type stands for an instance that adds nothing to it."""
        if self.role != "type":
            return self.pieces
        first = self.pieces[0]
        return [first._replace(body=Term(terms.TYPE, first.name, (), first.at), controls=())]

    def template(self) -> Template:
        return self.builder.template(self.described_by, self.slots)


def typed_subjects(description: TypedDescription, grammar: CompiledGrammar) -> Iterator[Subject]:
    """The types with choices, the entries, the rules and the roots of a TDL grammar."""
    lexicon = grammar.lexicon
    assert lexicon
    builder, instances = lexicon.builder, description.instances
    for pieces in builder.disjunctive.values():
        yield Subject("type", pieces, builder)
    stems = defaultdict(list)
    for entries in lexicon.entries.values():
        for entry in entries:
            stems[entry.name].append(entry.stem)
    for name, instance in instances.get("lex-entry", {}).items():
        yield Subject(
            "entry", instance.pieces, builder, tuple(stems[name]), dropped=not stems[name]
        )
    kept = {rule.name for rule in (*grammar.rules, *lexicon.rules)}
    for name, instance in instances.get("rule", {}).items():
        spanning = name in description.settings.spanning_only_rules
        yield Subject("rule", instance.pieces, builder, (spanning,), dropped=name not in kept)
    irregular = defaultdict(set)
    for form, rule, stem in description.irregular_forms:
        irregular[rule].add((form, stem))
    for name, instance in instances.get("lex-rule", {}).items():
        spelling = instance.affix, frozenset(irregular[name])
        yield Subject(
            "lexical rule", instance.pieces, builder, (spelling,), dropped=name not in kept
        )
    as_written = Builder(
        grammar.hierarchy, description.settings.cons_type, builder.disjunctive, infer=False
    )
    for name in grammar.roots:
        yield Subject("root", instances["instance"][name].pieces, as_written)


def untyped_subjects(
    description: PhraseStructureDescription, grammar: CompiledGrammar
) -> Iterator[Subject]:
    """The productions of a .cfg or .fcfg. One that has just a terminal counts as an entry."""
    builder = Builder(grammar.hierarchy)
    for production in description.productions:
        name, _, daughters, controls, at, end, _ = production
        mother, slots, _ = laid_out(grammar.hierarchy, production)
        backbone = tuple(
            (symbol.text,) if symbol.kind == terms.LITERAL else category_name(symbol)
            for symbol in (production.mother, *daughters)
        )
        yield Subject(
            "entry" if [each.kind for each in daughters] == [terms.LITERAL] else "rule",
            [Definition(name, mother, controls, description.source, at, end)],
            builder,
            (backbone,),
            slots,
            production,
        )
