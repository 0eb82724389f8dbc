"""The labels by which a model knows the nodes of a derivation. In TDL they are ACE's.

A rule's label is its name. An entry's is its lexical type, and below it stands its word, in quotes.
A production's is its text, in quotes too.
"""

from collections.abc import Iterable, Iterator, Sequence

from cdlogic.forest.reading import ReadingNode
from cdlogic.grammar.grammar import CompiledGrammar, Entry, EntryUse, Rule
from cdlogic.logic.formula import Context, Is
from cdlogic.structures import terms
from cdlogic.structures.choices import ChoiceCollector
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Token

ABOVE_ROOT = "^"
MOST_ANCESTORS = 3

ModelFeature = tuple[tuple[str, ...], str, str]
"""A local tree: its mother after some ancestors, outermost first; then two daughters, or ""."""


def quoted(text: str) -> str:
    """The label of a production, or of a word of a .cfg or .fcfg."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def form_label(tokens: Iterable[Token]) -> str:
    """The label of an entry's word. As in ACE, nothing in it is escaped."""
    return '"' + " ".join([token.form for token in tokens]) + '"'


class NodeLabels:
    """Gives the labels of one grammar's rules and entries, and remembers those of the entries."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        mapping = grammar.lexicon.mapping if grammar.lexicon else None
        self._generics = set(mapping.generics if mapping else ())
        self._types: dict[Entry, dict[str, list[Context]]] = {}

    def of_rule(self, rule: Rule) -> str:
        return rule.name if self._grammar.lexicon else quoted(rule.name)

    def lexical_types(self, use: EntryUse) -> dict[str, list[Context]]:
        """The labels that an entry may have, each with the selections that give it.

        It is the first type that its definition names. A generic entry's is that of its structure.
        """
        found = self._types.get(use.entry)
        if found is None:
            found = self._types[use.entry] = {}
            is_generic = use.entry in self._generics and not use.template.groups
            for name, context in [] if is_generic else self._first_types(use.entry.pieces()):
                found.setdefault(name or self._own_type(use), []).append(context)
            if not found:
                found[self._own_type(use)] = [()]
        return found

    def _own_type(self, use: EntryUse) -> str:
        hierarchy = self._grammar.hierarchy
        space = Workspace(hierarchy)
        return hierarchy.names[space.type_at(space.load(use.template.graph), (MOTHER,))]

    def _first_types(self, pieces: Sequence[Definition]) -> Iterator[tuple[str, Context]]:
        """The first type in each expansion of a definition, or "" where it has none."""
        choices = None
        pending: list[tuple[list[Term], Context]] = [([pieces[0].body], ())]
        while pending:
            stack, context = pending.pop()
            term = stack.pop() if stack else None
            if term is None or term.kind == terms.TYPE:
                yield term.text if term else "", context
            elif term.kind in (terms.AND, terms.ALTERNATIVE):
                pending.append(([*stack, *reversed(term.parts)], context))
            elif term.kind == terms.CHOICE and _names_a_type(term):
                if choices is None:
                    assert self._grammar.lexicon
                    choices = ChoiceCollector()
                    self._grammar.lexicon.builder.template(pieces, choices=choices)
                    known = len(choices.network().choices)
                variable = choices.variable(pieces[0], term, (), "", "")
                # One that the builder never met lies in an alternative that has no model.
                for rank, part in enumerate(term.parts if variable < known else ()):
                    pending.append(([*stack, part], (*context, Is(variable, 1 << rank))))
            else:
                pending.append((stack, context))

    def of_node(self, node: ReadingNode | Token) -> str:
        """The label of a node of one reading."""
        if isinstance(node, Token):
            return quoted(node.form)
        if isinstance(node.use, Rule):
            return self.of_rule(node.use)
        return next(
            name
            for name, contexts in self.lexical_types(node.use).items()
            for context in contexts
            if all(test.values >> node.model[test.variable] & 1 for test in context)
        )

    def features(self, top: ReadingNode, most: int = MOST_ANCESTORS) -> Iterator[ModelFeature]:
        """Each local tree of a reading, once with each number of ancestors up to `most`."""
        pending: list[tuple[ReadingNode, tuple[str, ...]]] = [(top, (ABOVE_ROOT,))]
        while pending:
            node, above = pending.pop()
            line = (*above, self.of_node(node))[-most - 1 :]
            if isinstance(node.use, EntryUse):
                below = [form_label(c for c in node.children if isinstance(c, Token))]
            else:
                below = list(map(self.of_node, node.children[:2]))
            first, second, *_ = *below, "", ""
            yield from ((line[start:], first, second) for start in range(len(line)))
            pending += [(child, line) for child in node.children if isinstance(child, ReadingNode)]


def _names_a_type(term: Term) -> bool:
    pending = [term]
    while pending:
        term = pending.pop()
        if term.kind == terms.TYPE:
            return True
        if term.kind in (terms.AND, terms.CHOICE, terms.ALTERNATIVE):
            pending += term.parts
    return False
