"""Quasi-trees as variables and implications, in one network with the choices of their entries.

Each word has a variable for its option and one for each level. Each link is an implication,
and each branch that propagation removed is a conflict.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from cdlogic.forest.levels import LEVELS
from cdlogic.grammar.outline.table import BOUNDARY
from cdlogic.limits import Deadline
from cdlogic.logic import formula
from cdlogic.logic.formula import And, Formula, Iff, Is, Not, Or, implies
from cdlogic.logic.network import Choice, Network
from cdlogic.quasitrees.arcs import Arc, Arcs
from cdlogic.quasitrees.model import EntryChoices, WordSlot


def network_of(arcs: Arcs, deadline: Deadline) -> Network:
    """The network whose models are the ways to pick a path and a living branch for each word."""
    return _NetworkCompiler(arcs, deadline).network()


class _NetworkCompiler:
    """Gathers the variables and the implications of one network."""

    def __init__(self, arcs: Arcs, deadline: Deadline) -> None:
        self._arcs = arcs
        self._deadline = deadline
        self._offering: dict[tuple[int, int, int], Formula] = {}
        self._choices: list[Choice] = []
        self._controls: list[Formula] = []
        self._present: dict[WordSlot, Formula] = {}
        self._taken: dict[Arc, Formula] = {}

    def network(self) -> Network:
        arcs = self._arcs
        for slot in arcs.of_slot:
            self._deadline.check()
            self._add_word(slot)
        self._add_paths()
        self._controls.append(
            self._one_of(arcs.first, arcs.openers) if arcs.of_slot else formula.TRUE
        )
        # Two arcs of one option may have the same nodes, and then either can support them.
        supports: dict[Formula, list[Formula]] = defaultdict(list)
        for arc in arcs.all:
            self._deadline.check()
            supports[self._taken[arc]] += [] if arc.removed else [And(tuple(self._links(arc)))]
        self._controls += [implies(taken, Or(tuple(each))) for taken, each in supports.items()]
        return Network(tuple(self._choices), tuple(dict.fromkeys(self._controls)))

    def _variable(self, label: str, alternatives: Iterable[str], live: Formula) -> int:
        self._choices.append(Choice(label, tuple(alternatives), live))
        return len(self._choices) - 1

    def _add_word(self, slot: WordSlot) -> None:
        label = f"{slot.form}@{slot.start + 1}"
        present: Formula = formula.TRUE
        if any(
            s is not slot and s.start < slot.end and slot.start < s.end for s in self._arcs.of_slot
        ):
            present = Is(self._variable(f"{label} path", ("on", "off"), formula.TRUE), 1)
        self._present[slot] = present
        arcs = self._arcs.of_slot[slot]
        if not arcs:
            self._controls.append(Not(present))
            return
        option = self._variable(f"{label} entry", (each.name for each in slot.options), present)
        tests = {arc: [Is(option, 1 << slot.options.index(arc.option))] for arc in arcs}
        for level, name in enumerate(LEVELS):
            nodes = list(dict.fromkeys(str(arc.branch.nodes[level]) for arc in arcs))
            variable = self._variable(f"{label} {name}", nodes, present)
            for arc in arcs:
                tests[arc].append(Is(variable, 1 << nodes.index(str(arc.branch.nodes[level]))))
        self._taken.update({arc: And(tuple(tests[arc])) for arc in arcs})
        entries: dict[int, list[tuple[int, EntryChoices]]] = defaultdict(list)
        for rank, each in enumerate(slot.options):
            branches = (And(tuple(tests[arc][1:])) for arc in arcs if arc.option is each)
            self._controls.append(implies(Is(option, 1 << rank), Or(tuple(branches))))
            if each.choices:
                entries[id(each.choices.network)].append((rank, each.choices))
        for options in entries.values():
            self._add_entry(label, option, options)

    def _add_entry(self, label: str, option: int, options: list[tuple[int, EntryChoices]]) -> None:
        """An entry's own choices are live where one of its options is taken."""
        network, offset = options[0][1].network, len(self._choices)
        used = Is(option, sum(1 << rank for rank, _ in options))
        for choice in network.choices:
            live = And((used, formula.shifted(choice.live, offset)))
            self._variable(f"{label} {choice.label}", choice.alternatives, live)
        for constraint in (*network.controls, *network.conflicts):
            self._controls.append(implies(used, formula.shifted(constraint, offset)))
        for rank, (_, values) in options:
            for variable, mask in enumerate(values, offset):
                self._controls.append(implies(Is(option, 1 << rank), Is(variable, mask)))

    def _add_paths(self) -> None:
        """The words that are present make one path."""
        arcs = self._arcs
        for vertex in sorted({v for slot in arcs.of_slot for v in (slot.start, slot.end)}):
            leaving = [self._present[slot] for slot in arcs.of_slot if slot.start == vertex]
            arriving = [self._present[slot] for slot in arcs.of_slot if slot.end == vertex]
            self._controls += (Not(And(pair)) for pair in combinations(leaving, 2))
            if arcs.first < vertex < arcs.last:
                self._controls.append(Iff(Or(tuple(arriving)), Or(tuple(leaving))))

    def _one_of(self, vertex: int, kinds: int) -> Formula:
        if vertex == self._arcs.last:
            return formula.TRUE if kinds & BOUNDARY else formula.FALSE
        return self._any([arc for arc in self._arcs.leaving[vertex] if arc.valence.kind & kinds])

    def _any(self, arcs: Sequence[Arc]) -> Formula:
        return Or(tuple(dict.fromkeys(self._taken[arc] for arc in arcs if not arc.removed)))

    def _links(self, arc: Arc) -> Iterator[Formula]:
        """What an arc needs of the other words."""
        valence, slot = arc.valence, arc.slot
        yield self._one_of(slot.end, valence.followers)
        gaps = (slot.start, self._arcs.last), (self._arcs.first, slot.end), (slot.start, slot.end)
        for needs, gap in zip(valence[3:], gaps, strict=True):
            for bit in (bit for bit in range(needs.bit_length()) if needs >> bit & 1):
                yield self._offered_outside(bit, *gap)
        for tie in self._arcs.ties:
            if (partners := self._arcs.partners(tie, arc)) is not None:
                yield self._any(partners)

    def _offered_outside(self, group: int, start: int, end: int) -> Formula:
        """Some word of the group is taken, before `start` or after `end`."""
        if (group, start, end) not in self._offering:
            outside = (a for a in self._arcs.all if a.slot.end <= start or a.slot.start >= end)
            offering = [arc for arc in outside if arc.valence.offers >> group & 1]
            self._offering[group, start, end] = self._any(offering)
        return self._offering[group, start, end]
