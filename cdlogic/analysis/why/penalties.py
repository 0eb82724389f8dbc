"""How unlikely a clash is to be the fault, and a rule to be the one that was meant.

A sentence with no reading has many trees that nearly unify. These penalties rank them as a linguist
would, and all come from the grammar's own shape: none from the name of a feature or of a rule.

- Likeliest are two atoms of a small inventory, such as cases. Then come types with features; a plus
  against a minus, which is how a bare stem fails; two of a large inventory, such as predicates; and
  lists, signs or heads.
- A value on which two words disagree is likelier than a word against a rule or a root, or than two
  rules. The further features that they disagree on add little, since one wrong form has several.
- Few rules and binary ones are likelier than unary rules, and than `spanning-only-rules`, which
  make fragments. The first of the `parsing-roots` is likelier than the others.

In a .cfg or .fcfg, categories must match and all clashes weigh the same, so the fewest win.
"""

from collections.abc import Hashable, Iterable, Iterator

from cdlogic.analysis.why.brought import brought_clashes
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.structures.signature import TOP
from cdlogic.structures.workspace import Workspace

VALUE = 24
"""Two atoms of a small inventory, such as two cases. In a .fcfg, every clash."""
BUNDLE = 34
"""Two types with features, from a small inventory."""
FLAG = 36
"""A plus and a minus. Most such features are the grammar's bookkeeping."""
CLASS = 42
"""Two of a large inventory, such as predicates. A word of another class is no mere slip."""
SHAPE = 48
"""Two lists, signs or heads. With enough of those passed over, anything parses."""
COMPANION = 3
"""A further clash in the step of a `VALUE`: one wrong form often has several wrong features."""

_MOST_IN_A_SMALL_INVENTORY = 150
_RULE, _UNARY_RULE, _FRAGMENT_RULE = 2, 3, 12
LEXICAL_RULE = 1
LATER_ROOT = 4
MOST_CLASHES = 40  # that one unification passes over, with all that they bring

TypePair = tuple[int, int]


class Penalties:
    """Those of one grammar.

    The *inventory* of a clash is the narrowest type that some feature declares for its values and
    that is above both types: `case` for `nom` and `acc`.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._hierarchy = hierarchy = grammar.hierarchy
        self._space = Workspace(hierarchy, guarded=False)
        self._declared = hierarchy.declared_values()
        self._inventories = set(self._declared.values()) - {TOP}
        settings = grammar.settings
        stem, head = (hierarchy.features.get(name, -1) for name in (settings.orth_path[0], "HEAD"))
        shapes = hierarchy.types.get(settings.list_type), hierarchy.introducers.get(stem)
        self._shapes = [each for each in (*shapes, self._declared.get(head)) if each]
        self._signs = [hierarchy.types[name] for name in "+-" if name in hierarchy.types]
        self._rated: dict[TypePair, tuple[int, int]] = {}
        self._brought: dict[TypePair, list[TypePair]] = {}

    def of_rule(self, rule: Rule) -> int:
        if not self._hierarchy.typed:
            return 0  # nothing tells its rare productions, and a long chain of them is ordinary
        if rule.spanning:
            return _FRAGMENT_RULE
        return _UNARY_RULE if rule.arity == 1 else _RULE

    def of_clash(self, first: int, second: int) -> int:
        return self._rating((first, second))[0]

    def of_step(self, clashes: Iterable[TypePair]) -> int:
        """That of all the clashes of one unification, each before those that it brings."""
        own: list[TypePair] = []
        free: list[TypePair] = []
        for pair in clashes:
            if pair in free:
                free.remove(pair)
            else:
                own.append(pair)
                free += self._brought_by(pair)
        return self.of_form([(pair, pair) for pair in own])

    def of_form(self, clashes: Iterable[tuple[TypePair, Hashable]]) -> int:
        """That of clashes that one wrong form of a word may have caused, each with its feature.

        After a `VALUE`, a light clash is a `COMPANION` unless it is another feature of the same
        inventory. Two of those, as the cases of a subject and an object, are two faults.
        """
        rated = [(*self._rating(pair), feature) for pair, feature in self._once(clashes)]
        rated.sort(key=lambda each: each[0])
        total, features = 0, dict[int, object]()
        for penalty, inventory, feature in rated:
            is_apart = features.setdefault(inventory, feature) != feature and penalty != FLAG
            follows = total and rated[0][0] == VALUE and penalty <= FLAG and inventory != TOP
            total += COMPANION if follows and not is_apart else penalty
        return total

    def _once(
        self, clashes: Iterable[tuple[TypePair, object]]
    ) -> Iterator[tuple[TypePair, object]]:
        """A grammar may keep one value at two places without sharing it. Its clash counts once."""
        seen = set()
        for each in clashes:
            if (
                each not in seen
                or self._rating(each[0])[1] == TOP
                or self.of_clash(*each[0]) != VALUE
            ):
                seen.add(each)
                yield each

    def _brought_by(self, pair: TypePair) -> list[TypePair]:
        if pair not in self._brought:
            is_value = self._rating(pair)[0] < SHAPE
            self._brought[pair] = brought_clashes(self._hierarchy, *pair) if is_value else []
        return self._brought[pair]

    def _rating(self, pair: TypePair) -> tuple[int, int]:
        """The penalty of a clash, and its inventory."""
        if pair not in self._rated:
            self._rated[pair] = self._rate(*pair) if self._hierarchy.typed else (VALUE, TOP)
        return self._rated[pair]

    def _rate(self, first: int, second: int) -> tuple[int, int]:
        below, size = self._hierarchy.is_below, self._hierarchy.count_below
        if any(below(each, shape) for each in (first, second) for shape in self._shapes):
            return SHAPE, TOP
        above = [each for each in self._inventories if below(first, each) and below(second, each)]
        inventory = min(above, key=lambda each: (size(each), each), default=TOP)
        if not above or size(inventory) > _MOST_IN_A_SMALL_INVENTORY:
            return CLASS, inventory
        if self._signs and all(below(sign, inventory) for sign in self._signs):
            return FLAG, inventory
        return BUNDLE if self.has_features(first) or self.has_features(second) else VALUE, inventory

    def has_features(self, type_: int) -> bool:
        self._space.clear()
        return self._hierarchy.typed and bool(self._space.arcs(self._space.instance(type_)))
