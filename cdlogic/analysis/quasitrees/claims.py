"""The constraints of quasi-trees as claims on a levelled forest: the ways to break each one."""

from collections.abc import Iterator, Sequence

from cdlogic.forest.facts import LEVEL, Fact
from cdlogic.forest.levels import LEXICAL
from cdlogic.forest.narrowing import Claim
from cdlogic.quasitrees.model import Constraint, LevelNode, Restriction, Selection, Tie, WordSlot
from cdlogic.words.lattice import Lattice

_ANY_NODE = ""


def violations(
    constraint: Constraint, slots: Sequence[WordSlot], lattice: Lattice
) -> Iterator[Claim]:
    """The claims on a forest that break a constraint: a reading does if it meets any of them."""
    numbers = {token: number for number, token in reversed([*enumerate(lattice.tokens)])}

    def has(slot: WordSlot, level: int, node: LevelNode) -> Fact:
        # A grammar's nodes are labels, so a structure matches none.
        name = node if isinstance(node, str) else f"\0{node}"
        return Fact(
            LEVEL, slot.start, slot.end, name, (level, *map(numbers.__getitem__, slot.tokens))
        )

    if isinstance(constraint, Restriction):
        fact = has(constraint.slot, constraint.level, constraint.node)
        present = has(constraint.slot, LEXICAL, _ANY_NODE)
        yield Claim((present,), (fact,)) if constraint.wanted else Claim((fact,))
    elif isinstance(constraint, Tie):
        other = has(constraint.other, constraint.other_level, constraint.other_node)
        yield Claim((has(constraint.slot, constraint.level, constraint.node),), (other,))
    elif isinstance(constraint, Selection):
        for left, right in ((a, b) for a in slots for b in slots if a.end == b.start):
            having = has(left, constraint.level, constraint.left), has(right, LEXICAL, _ANY_NODE)
            yield Claim(having, tuple(has(right, constraint.level, n) for n in constraint.right))
    else:
        for head in slots:
            before = [s for s in slots if s.end <= head.start and constraint.side != "after"]
            after = [s for s in slots if s.start >= head.end and constraint.side != "before"]
            offers = tuple(has(s, constraint.level, constraint.needed) for s in before + after)
            yield Claim((has(head, LEXICAL, constraint.head),), offers)
