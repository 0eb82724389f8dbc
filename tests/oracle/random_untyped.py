"""Random .fcfg structures and grammars with choices."""

from oracle.graphs import Untyped
from oracle.models import TooBigError, definite_part_unifies, models
from oracle.random_choices import choice, control
from oracle.syntax import (
    CATEGORY,
    SLASH,
    Atom,
    Both,
    Definition,
    Features,
    Tag,
    fcfg,
    fcfg_production,
)

WORDS = ("u", "v", "w")
_SOLID = ("S", "A", "B")
_NULLABLE = ("E", "O")


class _Values:
    """Few features, atoms and variables, so that disjunctions keep running into each other."""

    def __init__(self, rng, choices, variables):
        self.rng, self.choices, self.variables, self.marks = rng, choices, variables, []
        self.mark_count = 0

    def value(self, depth):
        rng = self.rng
        if self.choices and rng.random() < 0.45:
            self.choices -= 1
            return choice(rng, lambda: self._alternative(depth))
        if self.marks and rng.random() < 0.15:
            return Tag(rng.choice(self.marks))
        if rng.random() < self.variables:
            return Tag(rng.choice("xxyyz"))
        if depth and rng.random() < 0.45:
            return self.marked(lambda: Features(self.pairs("FG", rng.randint(0, 2), depth - 1)))
        return Atom(rng.choice("aaabbc"))

    def _alternative(self, depth):
        """Its marks end with it: multiplied out, a pointer to them could dangle."""
        outer = list(self.marks)
        value, self.marks = self.value(depth), outer
        return value

    def marked(self, structure, share=0.25):
        if self.rng.random() > share:
            return structure()
        self.mark_count += 1
        self.marks.append(str(self.mark_count))
        return Both([Tag(self.marks[-1]), structure()])

    def pairs(self, features, count, depth):
        names = self.rng.sample(features, count)
        if names and self.rng.random() < 0.15:
            names.append(self.rng.choice(names))
        return [(name, self.value(depth)) for name in names]

    def category(self, name, counts, slashes=0.0):
        rng, self.marks = self.rng, []
        pairs = [(CATEGORY, Atom(name)), *self.pairs("FGH", rng.choice(counts), 1)]
        if rng.random() < slashes:

            def gap():
                return Features([(CATEGORY, Atom(rng.choice("AB")))])

            pairs.append((SLASH, rng.choice([Tag("g"), gap(), choice(rng, gap)])))
        return Features(pairs)


def structure(rng):
    values = _Values(rng, rng.randint(1, 5), rng.choice([0.3, 0.6, 0.8]))
    depth = rng.randint(0, 2)
    body = values.marked(lambda: Features(values.pairs("FGHIJ", rng.randint(2, 5), depth)), 0.1)
    return control(rng, Definition("", body))


def _skeletons(rng):
    """Mothers and daughters such that nothing derives itself over one span."""
    for word in WORDS:
        for _ in range(rng.randint(1, 2)):
            yield rng.choice("AAAB"), [word]
    yield "S", [rng.choice("AAB"), "A"]
    yield "A", rng.sample(["A", rng.choice("AB")], 2)
    for _ in range(rng.randint(2, 4)):
        mother = rng.choice("SSAAB")
        daughters = rng.choices(["A", "A", "A", "A", "B", "S", "u"], k=rng.choice([1, 2, 2, 3]))
        if len(daughters) == 1:
            daughters = [rng.choice(_SOLID[_SOLID.index(mother) + 1 :] or WORDS)]
        if len(daughters) < 3 and rng.random() < 0.3:
            daughters.insert(rng.randint(0, len(daughters)), rng.choice(_NULLABLE))
        yield mother, daughters
    yield "O", []
    yield "E", rng.choice([[], [], ["O"], ["O", "O"]])
    yield rng.choice([("E", ["w"]), ("S", ["A"]), ("B", ["E", "v"])])


def _production(rng, mother, daughters, slashes):
    while True:
        values = _Values(rng, rng.randint(0, 2), 0.3 if set(daughters) <= set(WORDS) else 0.75)
        body = values.category(mother, [1, 2, 2, 3], slashes)
        symbols = [
            d if d in WORDS else values.category(d, [0, 1, 1, 2], slashes) for d in daughters
        ]
        production = control(rng, Definition("", body, daughters=tuple(symbols)))
        try:
            if definite_part_unifies(Untyped(), production):
                models(Untyped(), production, most=4)
                return production
        except TooBigError:
            continue


def grammar(rng):
    """Its text, its start category and its distinct productions."""
    productions, plain = [], set()
    slashes = rng.choice([0, 0, 0, 0.2])
    for mother, daughters in _skeletons(rng):
        production = _production(rng, mother, daughters, slashes)
        if not production.choices():
            # Plain productions that may coincide count as NLTK says, and are tested against it.
            if (mother, *daughters) in plain:
                production.body.pairs.insert(1, ("N", Atom(f"n{len(productions)}")))
            plain.add((mother, *daughters))
        production.name = fcfg_production(production)
        productions.append(production)
    start = Definition("", _Values(rng, 2, 0.3).category("S", [0, 0, 1, 2]))
    if not definite_part_unifies(Untyped(), start):
        start = Definition("", Features([(CATEGORY, Atom("S"))]))
    lines = [production.name for production in [*productions, rng.choice(productions)]]
    distinct = {production.name: production for production in productions}
    return "\n".join([f"% start {fcfg(start.body)}", *lines]), start, list(distinct.values())
