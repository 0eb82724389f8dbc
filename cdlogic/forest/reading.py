"""One reading: its derivation unified once more, with every feature and the selected models."""

from itertools import count
from weakref import WeakKeyDictionary

from cdlogic.forest.forest import DerivationStep, PackedForest
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule, Spelling
from cdlogic.structures import computed
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import MOTHER, aside_feature, daughter_feature
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.lattice import Token

_Unified = tuple[Workspace, dict[DerivationStep, int]]


class _Graphs:
    """The frozen structures of a derivation's nodes. The first node is the top.

    A TDL sign is large, and an MRS needs only the top one. So the others are frozen only if one is
    asked for. Only a grammar's latest reading keeps its workspace: any other is unified again.
    """

    def __init__(self, grammar: CompiledGrammar, derivations: list[DerivationStep]) -> None:
        self._grammar = grammar
        self._derivations = derivations
        space, mothers = unified = self._unified()
        wanted = derivations[:1] if grammar.lexicon else mothers
        self._frozen = {each: space.freeze(mothers[each]) for each in wanted}
        if grammar.lexicon:
            latest = grammar.cached(_latest_reading)
            latest.clear()
            latest[self] = unified

    def of(self, derivation: DerivationStep) -> bytes:
        if derivation not in self._frozen:
            # It is taken out, so that no two threads use one workspace.
            try:
                space, mothers = self._grammar.cached(_latest_reading).pop(self)
            except KeyError:
                space, mothers = self._unified()
            self._frozen = {each: space.freeze(mother) for each, mother in mothers.items()}
        return self._frozen[derivation]

    def _unified(self) -> _Unified:
        space = Workspace(self._grammar.hierarchy)
        mothers = unify_all(self._grammar, space, self._derivations)
        if mothers is None:
            raise ValueError("a reading of the forest does not unify")
        return space, mothers


def _latest_reading(_: CompiledGrammar) -> WeakKeyDictionary[_Graphs, _Unified]:
    return WeakKeyDictionary()


class ReadingNode:
    """A phrase or word of one reading: its rule or entry, the selected model, and its children."""

    __slots__ = ("_derivation", "_graphs", "children", "end", "model", "start", "use")

    def __init__(
        self,
        use: Rule | EntryUse,
        derivation: DerivationStep,
        graphs: _Graphs,
        children: "list[ReadingNode | Token]",
    ) -> None:
        self.use = use
        self.model = derivation.model
        self.start = derivation.start
        self.end = derivation.end
        self.children = children
        self._derivation = derivation
        self._graphs = graphs

    @property
    def graph(self) -> bytes:
        """The node's value in the whole reading, with all that flows down to it."""
        return self._graphs.of(self._derivation)


def reading(forest: PackedForest, index: int) -> ReadingNode:
    """The tree of reading number `index`, from 0, with the full structure of each node."""
    derivations = forest.derivation(index)
    graphs = _Graphs(forest.grammar, derivations)
    nodes: dict[DerivationStep, ReadingNode | Token] = {}
    for derivation in reversed(derivations):
        use = derivation.use
        if isinstance(use, str):
            nodes[derivation] = derivation.tokens[0]
        elif not isinstance(use, Spelling):
            children = [nodes[d] for d in derivation.daughters if d in nodes]
            if isinstance(use, EntryUse):
                children += derivation.tokens
            elif not use.leftward:
                children.reverse()
            nodes[derivation] = top = ReadingNode(use, derivation, graphs, children)
    return top


def unify_all(
    grammar: CompiledGrammar, space: Workspace, derivations: list[DerivationStep]
) -> dict[DerivationStep, int] | None:
    """Unify a derivation in the workspace, and give the structure of each node but terminals.

    The nodes come each before its daughters. The result is None if a daughter does not fit.
    """
    mothers: dict[DerivationStep, int] = {}
    slots: list[tuple[Rule, int]] = []
    for derivation in reversed(derivations):
        use = derivation.use
        if isinstance(use, Spelling):
            mothers[derivation] = space.load(use.graph)
        elif not isinstance(use, str):
            root = use.template.instantiate(space, derivation.model)
            for remaining, daughter in enumerate(derivation.daughters, 1):
                wanted = space.arc(root, daughter_feature(remaining))
                if daughter in mothers and not space.unify(wanted, mothers[daughter]):
                    return None
            first = len(slots)
            while (slot := space.arc(root, aside_feature(len(slots) - first))) != MISSING:
                assert isinstance(use, Rule)
                with use.place.blamed():
                    computed.evaluate(space, grammar.hierarchy, slot)
                slots.append((use, slot))
            mothers[derivation] = space.arc(root, MOTHER)
            if isinstance(use, Rule) and grammar.lexicon:
                space.trim(mothers[derivation], DELETED)
    numbers = count(1)
    for rule, slot in slots:
        with rule.place.blamed():
            computed.complete(space, grammar.hierarchy, slot, numbers)
    return mothers
