"""Random TDL hierarchies, and random values over them.

Types come in three storeys: atoms, boxes that hold atoms, and signs that hold both. A constraint
speaks only of lower storeys, or of earlier boxes, so expansion ends. Signs have choices, and with
`anywhere` boxes have too, and so do the types that daughters name.
"""

from oracle.graphs import Typed
from oracle.models import TooBigError, definite_part_unifies, models
from oracle.random_choices import choice, control
from oracle.syntax import (
    Atom,
    Both,
    Definition,
    Difference,
    Features,
    Items,
    Tag,
    Type,
    tdl_definition,
)

STAGES = ("s0", "s1", "s2", "s3", "s4")
_KINDS = {"A": "atom", "B": "atom", "C": "box", "X": "any", "L": "list", "D": "diff-list"}


def declare(name, *parents, **features):
    pairs = [(feature.replace("_", "-"), Type(value)) for feature, value in features.items()]
    return Definition(name, Both([*map(Type, parents), *([Features(pairs)] if pairs else [])]))


def _fixed_types():
    yield from (declare(name, "*top*") for name in ("string", "list", "bool", "stage", "atom"))
    yield from (declare(name, "stage") for name in STAGES)
    yield declare("+", "bool")
    yield declare("null", "list")
    yield declare("cons", "list", FIRST="*top*", REST="list")
    yield declare("diff-list", "*top*", LIST="list", LAST="list")
    # A constraint that runs down a list, one meet at a time.
    yield declare("atoms", "list")
    yield declare("atoms-null", "atoms", "null")
    yield declare("atoms-cons", "atoms", "cons", FIRST="atom", REST="atoms")
    yield declare("box", "*top*", F="atom", G="atom")


def _is_big(sorts, definition):
    try:
        return not models(sorts, definition, 4)
    except TooBigError:
        return True


class World:
    """A random hierarchy. `features` are those that its signs have, besides the parser's."""

    def __init__(self, rng, features="ABCXLD", anywhere=False, **parser_features):
        self.rng, self.features, self.anywhere = rng, features, anywhere
        self.types = list(_fixed_types())
        self.atoms, self.boxes, self.signs = ["atom"], ["box"], ["sign"]
        self.box_features = {"F": "box", "G": "box"}
        for index in range(rng.randint(3, 6)):
            self.types.append(declare(f"a{index}", *self._parents(self.atoms)))
            self.atoms.append(f"a{index}")
        self.sorts = Typed(self.types)
        for index in range(rng.randint(2, 5)):
            self._add_type(f"b{index}", self.boxes, self._box_type)
        sign = {f: _KINDS[f].replace("any", "*top*") for f in features} | parser_features
        if anywhere and "C" in features and rng.random() < 0.4:
            sign["C"] = rng.choice(self.boxes)
        self.types.append(declare("sign", "*top*", STEM="list", **sign))
        self.sorts = Typed(self.types)
        for index in range(rng.randint(1, 5)):
            self._add_type(f"t{index}", self.signs, self._sign_type)

    def _parents(self, family):
        return self.rng.sample(family, min(len(family), self.rng.choice([1, 1, 2, 2])))

    def _add_type(self, name, family, make):
        for _ in range(10):
            definition = make(declare(name, *self._parents(family)))
            sorts = Typed([*self.types, definition])
            bare = Definition("", Type(name))
            if definite_part_unifies(sorts, bare) and not (self.anywhere and _is_big(sorts, bare)):
                self.types.append(definition)
                self.sorts = sorts
                family.append(name)
                if name.upper() in sorts.introducers:
                    self.box_features[name.upper()] = name
                return

    def _box_type(self, definition):
        rng = self.rng
        values = Values(self, rng.choice([0, 1, 1, 2]) if self.anywhere else 0, 0.5)
        inherited = (
            self.names_of([parent.text for parent in definition.body.parts])
            if self.anywhere
            else ()
        )
        features = rng.sample(["F", "G", definition.name.upper()], rng.randint(0, 3))
        if features:
            definition.body.parts.append(Features([(f, values.value("atom")) for f in features]))
        if not self.anywhere:
            return definition
        if rng.random() < 0.25:
            inner = values.maybe_choice(lambda: Type(rng.choice(self.boxes)))
            definition.body.parts.append(Features([(f"IN-{definition.name.upper()}", inner)]))
        return control(rng, definition, inherited, 0.3)

    def _sign_type(self, definition):
        rng = self.rng
        values = Values(self, rng.choice([0, 1, 2]), 0.4)
        inherited = self.names_of([parent.text for parent in definition.body.parts])
        if values.choices and rng.random() < 0.25:
            definition.body.parts.append(choice(rng, lambda: values.sign_features(1)))
        elif rng.random() < 0.8:
            definition.body.parts.append(values.sign_features(rng.randint(1, 2)))
        return control(rng, definition, inherited, 0.3)

    def choices_of(self, names):
        above = set().union(*(self.sorts.above(self.sorts.sorts[name]) for name in names))
        return [each for name in sorted(above) for each in self.sorts.definitions[name].choices()]

    def names_of(self, names):
        return {each.name for each in self.choices_of(names) if each.name}

    def instance(self, name, parts, most, choices=3, tags=0.3):
        """A definition with 1 to `most` models. `parts` gives its conjuncts, from some `Values`."""
        rng = self.rng
        for attempt in range(40 if self.anywhere else 1000):
            values = Values(self, rng.randint(0, choices), tags)
            parents = rng.choices(self.signs, k=rng.choice([1, 1, 2])) if attempt < 20 else ["sign"]
            if self.anywhere and rng.random() < 0.8:
                # A daughter's type would bring its choices to a mother of a more general one.
                parents = [rng.choice([t for t in self.signs if len(self.sorts.sorts[t]) == 1])]
            conjuncts = [*map(Type, parents), *parts(values)]
            if rng.random() < 0.3:
                conjuncts = [values.types(), *conjuncts[len(parents) :]]
                parents = []
            definition = control(rng, Definition(name, Both(conjuncts)), self.names_of(parents))
            try:
                if definite_part_unifies(self.sorts, definition) and models(
                    self.sorts, definition, most
                ):
                    return definition
            except TooBigError:
                continue
        if self.anywhere:
            raise TooBigError  # the values of every sign may have too many models already
        raise AssertionError(f"found no {name} that has a model")

    def text(self):
        return "\n".join(map(tdl_definition, self.types)) + "\n"

    def may_be_refused(self):
        """Whether two types can meet in one with choices that neither of them has."""
        sorts = self.sorts
        for first in self.signs:
            for second in self.signs:
                meet = sorts.sorts[first] & sorts.sorts[second]
                had = sorts.above(sorts.sorts[first]) | sorts.above(sorts.sorts[second])
                for name in sorts.above(meet) - had if meet else ():
                    if sorts.definitions[name].choices() or sorts.definitions[name].controls:
                        return True
        return False


class Values:
    """Tags are named by kind, so that most of them join values that can unify."""

    def __init__(self, world, choices, tags):
        self.world, self.rng, self.choices, self.tags = world, world.rng, choices, tags
        self.infer = True

    def maybe_choice(self, make, share=0.4):
        if self.choices and self.rng.random() < share:
            self.choices -= 1
            return choice(self.rng, lambda: self.maybe_choice(make, 0.2))
        return make()

    def value(self, kind, depth=2):
        return self.maybe_choice(lambda: self._tagged(kind, depth))

    def _tagged(self, kind, depth):
        rng = self.rng
        if kind == "any":
            kind = rng.choice(["atom", "atom", "box", "list", "list", "string"])
        if rng.random() > self.tags:
            return self._plain(kind, depth)
        tag = Tag(kind + rng.choice("112"))
        return tag if rng.random() < 0.7 else Both([tag, self.value(kind, depth)])

    def _plain(self, kind, depth):
        rng, world = self.rng, self.world
        if kind == "atom":
            return Type(rng.choice(world.atoms))
        if kind == "string":
            return rng.choice([Atom("p"), Atom("q"), Type("string")])
        if kind == "box":
            feature = rng.choice(list(world.box_features))
            parts = [Type(rng.choice(world.boxes)), Features([(feature, self.value("atom"))])]
            if not self.infer:
                return Both([Type(world.box_features[feature]), parts[1]])
            return rng.choice([*parts, Both(parts)])
        if not depth or (kind == "list" and rng.random() < 0.2):
            return Type(rng.choice(["list", "atoms", "null", "cons"]))
        kinds = rng.choices(["atom", "atom", "any"], k=rng.choice([0, 1, 1, 2]))
        items = [self.value(each, depth - 1) for each in kinds]
        if kind == "diff-list":
            end = Features([(rng.choice(["LIST", "LAST"]), self.value("list", depth - 1))])
            return rng.choice([Difference(items), end])
        tail = rng.choice([None, Type("list"), self.value("list", depth - 1)])
        return Items(items, tail if items else None)

    def sign_features(self, count):
        features = self.rng.sample(self.world.features, min(count, len(self.world.features)))
        return Features([(feature, self.value(_KINDS[feature])) for feature in features])

    def types(self):
        """A top-level disjunction of types, some with features or with a second disjunction."""

        def alternative():
            name = Type(self.rng.choice(self.world.signs))
            if self.rng.random() < 0.6:
                return name
            return Both([name, self.maybe_choice(lambda: self.sign_features(1), 0.2)])

        first = choice(self.rng, alternative)
        return first if self.rng.random() < 0.8 else Both([first, choice(self.rng, alternative)])
