"""Compiles a .cfg or .fcfg grammar."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

import attrs

from cdlogic.errors import CdlogicWarning, did_you_mean
from cdlogic.grammar import twins
from cdlogic.grammar.description import PhraseStructureDescription, Production, Settings
from cdlogic.grammar.grammar import CompiledGrammar, Place, Rule, Terminal, terminal_type
from cdlogic.grammar.inert import FeatureUse
from cdlogic.grammar.outline.derive import MOST_PATHS, OutlineDraft
from cdlogic.grammar.outline.outline import Outline
from cdlogic.grammar.outline.paths import PathRanking
from cdlogic.source import Source
from cdlogic.structures import computed, terms, values
from cdlogic.structures.builder import Builder
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import RESTRICTED
from cdlogic.structures.tabulation import CaseTable, Tabulator
from cdlogic.structures.template import MOTHER, Template, aside_feature, daughter_feature
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import Workspace


def compile_untyped(description: PhraseStructureDescription) -> CompiledGrammar:
    """Check and compile a .cfg or .fcfg grammar, with the meaning that NLTK gives it."""
    source = description.source
    warnings = list(description.warnings)
    productions = list(_distinct(_usable(description, warnings)))
    earlier_twins = _find_twins(productions)

    use = FeatureUse()
    use.add(None, [description.start])
    for production in productions:
        use.add(production.mother, production.daughters)
    for later, earlier in earlier_twins.items():
        for other in earlier:
            use.compare(_differing_features(productions[later], productions[other]))
    compiler = _FcfgCompiler(source, use.inert())
    rules = [
        compiler.rule(production, [productions[other] for other in earlier_twins.get(index, ())])
        for index, production in enumerate(productions)
    ]
    categories = (_category(production.mother) for production in productions)
    has_open_categories = any(each and each.kind == terms.TAG for each in categories)
    # The chart must know the atoms themselves to compare twins, compute values or file a phrase.
    needs_atoms = has_open_categories or any(rule.shapes or rule.computed for rule in rules)
    rules = list(
        _tabulated(Tabulator(compiler.hierarchy, sets_last=needs_atoms), productions, rules)
    )
    start = computed.with_choices_outside(description.start)
    name = category_name(start) or "the start symbol"
    root = compiler.builder.template([Definition(name, start, (), source, start.at, start.at)])
    warnings += _never_matching(description)
    phrasal, terminals = _sorted_out(productions, rules)
    lexical = [rule for terminal in terminals.values() for rule in terminal.rules]
    hierarchy = compiler.hierarchy
    ranking = PathRanking(hierarchy, _graphs(phrasal), _graphs(lexical))
    draft = OutlineDraft(hierarchy, ranking.with_sources(MOST_PATHS))
    for rule in {rule.table or rule: rule for rule in lexical}.values():
        draft.add_entry(rule.template, rule.table)
    for word, terminal in terminals.items():
        if terminal.in_phrases:
            draft.add_terminal(terminal_type(hierarchy, word))
    outline = draft.finish(phrasal, [], [root])
    return CompiledGrammar(
        hierarchy=hierarchy,
        rules=phrasal,
        roots={name: root},
        root_places={name: Place(source, start.at)},
        quick_paths=ranking.ranked[:MOST_PATHS],
        sources=[source],
        warnings=warnings,
        terminals={
            word: _with_valences(terminal, terminal_type(hierarchy, word), outline)
            for word, terminal in terminals.items()
        },
        outline=outline,
        table_profiles={
            table: [outline.profiles_of_word(row.graph, (MOTHER,)) for row in table.rows]
            for table in dict.fromkeys(rule.table for rule in lexical)
            if table
        },
        settings=Settings(heads=description.heads, probabilities=_probabilities(description)),
        has_open_categories=has_open_categories,
    )


def _tabulated(
    tabulator: Tabulator, productions: list[Production], rules: list[Rule]
) -> Iterator[Rule]:
    """The rules with their tables. Words that have one pattern of choices share theirs."""
    space = Workspace(tabulator.hierarchy)
    tables: dict[Hashable, CaseTable | None] = {}
    for production, rule in zip(productions, rules, strict=True):
        graph, groups, network = rule.template
        if not groups or rule.computed:
            yield rule
            continue
        if [daughter.kind for daughter in production.daughters] == [terms.LITERAL]:
            space.clear()
            graph = space.freeze(space.without(space.load(graph), daughter_feature(1)))
        pattern = graph, groups, network.sizes, network.constraints()
        if pattern not in tables:
            tables[pattern] = tabulator.table(Template(graph, groups, network))
        yield attrs.evolve(rule, table=tables[pattern])


def _with_valences(terminal: Terminal, category: int, outline: Outline) -> Terminal:
    sketcher = outline.sketcher
    sketches = [sketcher.terminal(category) if terminal.in_phrases else None]
    sketches += [sketcher.mother(r.template.graph) if r.is_plain else None for r in terminal.rules]
    return terminal._replace(
        valences=[
            None if each is None else outline.profiles_of(outline.covering(each))
            for each in sketches
        ]
    )


def _never_matching(description: PhraseStructureDescription) -> Iterator[CdlogicWarning]:
    source, start = description.source, category_name(description.start)
    mothers = {category_name(production.mother) for production in description.productions}
    if start and mothers.isdisjoint([start, None]):
        hint = did_you_mean(start, filter(None, mothers), "Change the %start line.")
        yield source.warning(description.start.at, f"no production makes a {start}", hint)
    daughters = (d for production in description.productions for d in production.daughters)
    spaced = (d for d in daughters if d.kind == terms.LITERAL and len(d.text.split()) > 1)
    if terminal := next(spaced, None):
        message = f"'{terminal.text}' is one token, but sentences are split at white space"
        yield source.warning(terminal.at, message, "Quote each word on its own.")


def _graphs(rules: list[Rule]) -> list[bytes]:
    cases = (rule.table.rows if rule.table else [rule.template] for rule in rules)
    return [case.graph for each in cases for case in each]


def _sorted_out(
    productions: list[Production], rules: list[Rule]
) -> tuple[list[Rule], dict[str, Terminal]]:
    """The phrase rules, and by word the rules that have nothing but that word."""
    phrasal = []
    lexical: dict[str, list[Rule]] = defaultdict(list)
    in_phrases: set[str] = set()
    for production, rule in zip(productions, rules, strict=True):
        words = [d.text for d in production.daughters if d.kind == terms.LITERAL]
        if len(words) == rule.arity == 1:
            lexical[words[0]].append(rule)
        else:
            phrasal.append(rule)
            in_phrases.update(words)
    every = [*lexical, *sorted(in_phrases)]
    return phrasal, {word: Terminal(lexical.get(word, []), word in in_phrases) for word in every}


def _category(symbol: Term) -> Term | None:
    for part in symbol.parts:
        if part.kind == terms.FEATURE and part.text == terms.CATEGORY:
            return part.parts[0]
    return None


def category_name(symbol: Term) -> str | None:
    """The category of a mother or a daughter, or None if it has none or a variable."""
    category = _category(symbol)
    if category is None or category.kind != terms.LITERAL:
        return None
    return str(values.python_value(category.text))


def _usable(
    description: PhraseStructureDescription, warnings: list[CdlogicWarning]
) -> Iterator[Production]:
    source = description.source
    for production in description.productions:
        symbols = (production.mother, *production.daughters)
        categories = [_category(symbol) for symbol in symbols]
        for category in categories:
            if category and category.kind not in (terms.LITERAL, terms.TAG):
                hint = "Write one production for each category."
                raise source.error(category.at, "a category must be a name", hint)
        variable = next((c for c in categories[1:] if c and c.kind == terms.TAG), None)
        if variable:
            message = "as in NLTK, a daughter whose category is a variable matches nothing"
            warnings.append(source.warning(variable.at, message, "Name the category."))
        else:
            yield production


def _distinct(productions: Iterator[Production]) -> Iterator[Production]:
    seen: set[Hashable] = set()
    for production in productions:
        key = twins.identity(production)
        if key not in seen:
            seen.add(key)
            yield production


def _probabilities(description: PhraseStructureDescription) -> tuple[tuple[str, float], ...]:
    """A production that is repeated has its highest, which NLTK's Viterbi parser would take."""
    found: dict[Hashable, tuple[str, float]] = {}
    for production in description.productions:
        if production.probability is not None:
            name, before = found.get(key := twins.identity(production), (production.name, 0.0))
            found[key] = name, max(before, production.probability)
    return tuple(found.values())


def _find_twins(productions: list[Production]) -> dict[int, list[int]]:
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for index, production in enumerate(productions):
        phrasal = any(daughter.kind != terms.LITERAL for daughter in production.daughters)
        if phrasal and production.is_plain:
            alike[twins.skeleton(production)].append(index)
    earlier: dict[int, list[int]] = defaultdict(list)
    for indices in alike.values():
        variable = [index for index in indices if "?" in productions[index].name]
        for later in indices:
            second = productions[later]
            for index in indices if "?" in second.name else variable:
                first = productions[index]
                if (
                    index < later
                    and twins.could_coincide(first.mother, second.mother)
                    and all(map(twins.could_coincide, first.daughters, second.daughters))
                ):
                    earlier[later].append(index)
    return earlier


def _differing_features(first: Production, second: Production) -> Iterator[str]:
    for one, other in zip(
        (first.mother, *first.daughters), (second.mother, *second.daughters), strict=True
    ):
        same = set(map(twins.content, one.parts))
        for part in other.parts:
            if part.kind == terms.FEATURE and twins.content(part) not in same:
                yield part.text


def laid_out(
    hierarchy: Hierarchy, production: Production
) -> tuple[Term, list[tuple[int, Term]], list[tuple[str, ...]]]:
    """A production as a `Builder` takes it: mother, slots, and each computed value's path."""
    mother, daughters = production.mother, _daughters(hierarchy, production)
    expressions: list[tuple[Term, tuple[str, ...]]] = []
    if any(mark in production.name for mark in "({<") and production.has(terms.COMPOUND):
        daughters = list(map(computed.with_choices_outside, daughters))
        mother = computed.moved_aside(computed.with_choices_outside(mother), expressions)
    slots = [(daughter_feature(len(daughters) - i), d) for i, d in enumerate(daughters)]
    slots += [(aside_feature(i), term) for i, (term, _) in enumerate(expressions)]
    return mother, slots, [path for _, path in expressions]


def _daughters(hierarchy: Hierarchy, production: Production) -> list[Term]:
    return [
        _word(hierarchy, daughter) if daughter.kind == terms.LITERAL else daughter
        for daughter in production.daughters
    ]


def _word(hierarchy: Hierarchy, terminal: Term) -> Term:
    name = hierarchy.names[terminal_type(hierarchy, terminal.text)]
    return Term(terms.COMPOUND, name, (), terminal.at)


class _FcfgCompiler:
    """Turns productions into rules, in a new hierarchy in which `inert` features are restricted."""

    def __init__(self, source: Source, inert: set[str]) -> None:
        self.hierarchy = Hierarchy.untyped()
        self.builder = Builder(self.hierarchy)
        self._source = source
        self._inert = inert
        for name in sorted(inert):
            self.hierarchy.flag_feature(self.hierarchy.feature(name), RESTRICTED)

    def rule(self, production: Production, earlier_twins: list[Production]) -> Rule:
        mother, slots, paths = laid_out(self.hierarchy, production)
        checked = (
            aside_feature(index) for index, path in enumerate(paths) if self._inert.isdisjoint(path)
        )
        return Rule(
            production.name,
            Place(self._source, production.at),
            self._template(production, mother, slots),
            len(production.daughters),
            corner=self._corner(production),
            computed=tuple(checked),
            shapes=tuple(map(self._shape, [production, *earlier_twins])) if earlier_twins else (),
        )

    def _corner(self, production: Production) -> int:
        if not production.daughters:
            return -1
        first = production.daughters[0]
        if first.kind == terms.LITERAL:
            return terminal_type(self.hierarchy, first.text)
        category = _category(first)
        if category:
            return self.hierarchy.literal(category.text)
        return self.hierarchy.types[first.parts[0].text]

    def _shape(self, production: Production) -> bytes:
        slots = twins.shape_slots(production.mother, _daughters(self.hierarchy, production))
        return self._template(production, production.mother, slots).graph

    def _template(
        self, production: Production, mother: Term, slots: list[tuple[int, Term]]
    ) -> Template:
        name, _, _, controls, at, end, _ = production
        return self.builder.template(
            [Definition(name, mother, controls, self._source, at, end)], slots
        )
