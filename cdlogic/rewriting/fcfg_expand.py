"""Multiplies the choices of a .fcfg grammar out."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping

from cdlogic.grammar import twins
from cdlogic.grammar.description import PhraseStructureDescription, Production
from cdlogic.grammar.untyped import category_name, compile_untyped
from cdlogic.limits import Deadline, Limits
from cdlogic.rewriting import fcfg_lines, fcfg_text
from cdlogic.rewriting.comments import comment_after
from cdlogic.rewriting.edits import Edits
from cdlogic.rewriting.models import (
    DefinitionModels,
    has_choices,
    mapped,
    refuse_too_many,
    selected,
    unused,
    with_all_named,
)
from cdlogic.source import Source
from cdlogic.structures.builder import Builder
from cdlogic.structures.computed import with_choices_outside
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import daughter_feature
from cdlogic.structures.terms import AND, CHOICE, FEATURE, LITERAL, TAG, Definition, Term

_OPEN_VALUE = re.compile(r"\?any\d*_*")
_AS_NUMBER = {"True": "1", "False": "0"}
# Past this many look-alikes, a marker is cheaper than finding out that none is needed.
_MOST_COMPARED = 256


def expand(description: PhraseStructureDescription, limits: Limits) -> Edits:
    """The edits that replace each production with choices by a plain one for each of its models."""
    grammar = compile_untyped(description)
    edits = Edits(len(description.productions), grammar.warnings)
    if has_choices(description.start) or not all(p.is_plain for p in description.productions):
        _FcfgExpansion(description, limits, fcfg_lines.compares_values(grammar)).write(edits)
    return edits


class _DisjunctiveProduction:
    """A production with choices."""

    def __init__(self, production: Production, source: Source, limits: Limits) -> None:
        name, mother, daughters, controls, at, end, _ = production
        self.production = production
        self._symbols = [with_choices_outside(with_all_named(s)) for s in (mother, *daughters)]
        slots = [(daughter_feature(i), d) for i, d in enumerate(self._symbols) if i]
        definition = Definition(name, self._symbols[0], controls, source, at, end)
        hierarchy = Hierarchy.untyped()
        template = Builder(hierarchy).template([definition], slots)
        self.models = DefinitionModels(definition, template, hierarchy, limits)

    def resolved(self, deadline: Deadline, keeps_shapes: bool) -> Iterator[Production]:
        for _, ranks in self.models.listed(deadline):
            symbols = [_without_loose_marks(selected(symbol, ranks)) for symbol in self._symbols]
            uses = Counter(t.text for symbol in symbols for t in symbol.walk() if t.kind == TAG)
            mother, *daughters = symbols
            mother = _without_open_values(mother, uses, nested=not keeps_shapes)
            name = fcfg_text.production(mother, daughters)
            yield self.production._replace(
                name=name, mother=mother, daughters=tuple(daughters), controls=()
            )


def _without_loose_marks(symbol: Term) -> Term:
    """References to a mark in an alternative that was not selected share a variable."""
    defined = {p.text for t in symbol.walk() if t.kind == AND for p in t.parts if p.kind == TAG}

    def loosen(term: Term) -> Term:
        if fcfg_text.is_mark(term) and term.text not in defined:
            return term._replace(text=f"?mark_{term.text.replace('@', '_')}")
        return term

    return mapped(symbol, loosen)


def _without_open_values(symbol: Term, uses: Mapping[str, int], nested: bool) -> Term:
    """Leaves out again the features that factoring filled with `?any`."""

    def is_open(part: Term) -> bool:
        value = part.parts[0].text if part.kind == FEATURE and part.text[0] != "*" else ""
        return uses.get(value) == 1 and _OPEN_VALUE.fullmatch(value) is not None

    def drop(term: Term) -> Term:
        if term.kind != AND:
            return term
        return term._replace(parts=tuple(part for part in term.parts if not is_open(part)))

    return mapped(symbol, drop) if nested else drop(symbol)


class _Markers:
    """Keeps apart productions that NLTK would count once, by a feature that nothing tests."""

    def __init__(self, description: PhraseStructureDescription) -> None:
        self._feature = unused("MODEL", set(re.findall(r"\w+", description.source.text)))
        self._exact: set[Hashable] = set()
        self._phrasal: dict[Hashable, list[tuple[list[Term], bool]]] = defaultdict(list)
        self._marked: Counter[Hashable] = Counter()

    def note(self, production: Production) -> None:
        """Records a production that goes without a marker."""
        symbols = _as_compared(production)
        self._exact.add(tuple(map(twins.content, symbols)))
        if any(daughter.kind != LITERAL for daughter in production.daughters):
            self._phrasal[twins.skeleton(production)].append((symbols, "?" in production.name))

    def kept_apart(self, production: Production) -> Production:
        if not self._may_merge(production):
            self.note(production)
            return production
        skeleton = twins.skeleton(production)
        self._marked[skeleton] += 1
        number = Term(LITERAL, str(self._marked[skeleton]), (), 0)
        parts = (*production.mother.parts, Term(FEATURE, self._feature, (number,), 0))
        mother = production.mother._replace(parts=parts)
        name = fcfg_text.production(mother, production.daughters)
        return production._replace(name=name, mother=mother)

    def _may_merge(self, production: Production) -> bool:
        symbols = _as_compared(production)
        if tuple(map(twins.content, symbols)) in self._exact:
            return True
        alike = self._phrasal.get(twins.skeleton(production), [])
        others = [other for other, variables in alike if variables or "?" in production.name]
        return len(others) > _MOST_COMPARED or any(
            all(map(twins.could_coincide, symbols, other)) for other in others
        )


def _as_compared(production: Production) -> list[Term]:
    """Its symbols, with `+F` as `F=1`, since NLTK takes them for equal."""

    def as_number(term: Term) -> Term:
        is_truth = term.kind == LITERAL and term.text in _AS_NUMBER
        return term._replace(text=_AS_NUMBER[term.text]) if is_truth else term

    symbols = (production.mother, *production.daughters)
    return [mapped(symbol, as_number) if symbol.parts else symbol for symbol in symbols]


class _FcfgExpansion:
    """Lists the plain productions of a grammar when it is made, and then writes them as edits."""

    def __init__(
        self, description: PhraseStructureDescription, limits: Limits, keeps_shapes: bool
    ) -> None:
        self._description = description
        self._limits = limits
        self._deadline = deadline = Deadline(limits.seconds)
        markers = _Markers(description)
        distinct: dict[Hashable, _DisjunctiveProduction] = {}
        self._plain: dict[int, list[Production]] = {}  # by the identity of what they replace
        for production in description.productions:
            if production.is_plain:
                markers.note(production)
                continue
            self._plain[id(production)] = []
            if (key := twins.identity(production)) not in distinct:
                distinct[key] = _DisjunctiveProduction(production, description.source, limits)
        refuse_too_many([each.models for each in distinct.values()], limits)
        for each in distinct.values():
            resolved = each.resolved(deadline, keeps_shapes)
            self._plain[id(each.production)] = list(map(markers.kept_apart, resolved))

    def _replacing(self, productions: list[Production]) -> list[Production]:
        return [plain for each in productions for plain in self._plain.get(id(each), [each])]

    def write(self, edits: Edits) -> None:
        description, source = self._description, self._description.source
        productions = self._replacing(description.productions)
        if not productions:
            raise source.error(0, "no production has a model", "Check the controls.")
        edits.definitions_after = len(productions)
        start = f"% start {fcfg_text.symbol(self._start(productions))}"
        implied = fcfg_lines.start_is_implied(description)
        if not implied and has_choices(description.start):
            edits.replace(source, *self._directive(), start)
        for number, line in enumerate(fcfg_lines.lines_of(description)):
            if all(id(production) not in self._plain for production in line):
                continue
            written, end = comment_after(source.text, line[0].end, "#")
            if implied and not number:
                written.append(start)
            for plain in self._replacing(line):
                written.append(plain.name)
                if twice := fcfg_text.repeated_feature(plain.mother, *plain.daughters):
                    message = f"NLTK will not read this, because {twice.text} is written twice"
                    edits.warnings.append(source.warning(twice.at, message, "Write it once."))
            if written:
                edits.replace(source, line[0].at, end, "\n".join(written))
            else:
                edits.remove(source, line[0].at, end)

    def _directive(self) -> tuple[int, int]:
        text, at = self._description.source.text, self._description.start.at
        rest = re.compile(r"(?:\\[^\S\n]*\n|[^\n])*").match(text, at)
        assert rest
        return text.rindex("%", 0, at), rest.end()

    def _start(self, productions: list[Production]) -> Term:
        """NLTK has one start symbol, so its choices can only go if they rule nothing out."""
        start, source = self._description.start, self._description.source
        if not has_choices(start):
            return start
        alone = _DisjunctiveProduction(
            Production("", start, (), (), start.at, start.at), source, self._limits
        )
        refuse_too_many([alone.models], self._limits)
        models = [each.mother for each in alone.resolved(self._deadline, keeps_shapes=True)]
        general = _without_choices(start)
        name = category_name(start)
        mothers = (
            p.mother for p in productions if not name or category_name(p.mother) in (name, None)
        )
        if not has_choices(general) and all(any(_implies(m, s) for s in models) for m in mothers):
            return general
        raise source.error(
            next(term.at for term in start.walk() if term.kind == CHOICE),
            "the start symbol has choices, and a plain grammar can have only one start symbol",
            "Add a '% start' line without choices.",
        )


def _without_choices(symbol: Term) -> Term:
    def drop(term: Term) -> Term:
        kept = (p for p in term.parts if p.kind != FEATURE or p.parts[0].kind != CHOICE)
        return term._replace(parts=tuple(kept))

    return mapped(symbol, drop)


def _implies(specific: Term, general: Term) -> bool:
    """Whether all that `general` says is written in `specific` too."""
    return set(map(twins.content, general.parts)) <= set(map(twins.content, specific.parts))
