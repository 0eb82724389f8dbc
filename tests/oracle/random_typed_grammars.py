"""Random TDL grammars, in which the features that packing ignores can fail."""

from oracle.models import definite_part_unifies
from oracle.random_choices import choice, control
from oracle.random_typed import STAGES, Values, World
from oracle.syntax import (
    Atom,
    Both,
    Choice,
    Definition,
    Difference,
    Features,
    Items,
    Tag,
    Type,
    at,
    tdl_section,
    walk,
)

STEMS = ("u", "v", "w")
_SIGN = {"ARGS": "list", "KEY_ARG": "bool", "RELS": "diff-list", "HEAD_DTR": "*top*"}


class TypedGrammar:
    """Rules with one daughter raise a stage, so none loops. Packing may ignore that feature."""

    def __init__(self, rng, anywhere=False):
        self.rng = rng
        self.stage = rng.choice(["STAGE", "STAGE", "RNAME"])
        self.curiosity = rng.choice([0, 0.15, 0.4])
        features = rng.choice(["AB", "AC", "ABC", "ACX", "ACL"])
        self.most = 6 if anywhere else 3
        self.world = world = World(rng, features, anywhere, **_SIGN, **{self.stage: "stage"})
        stems = [*STEMS, *rng.choices(STEMS, k=rng.choice([0, 1, 1, 2]))]
        self.entries = [
            world.instance(
                f"e{index}", lambda values, stem=stem: self._entry(values, stem), self.most, 2
            )
            for index, stem in enumerate(stems)
        ]
        arities = [2, *rng.choices([1, 2, 2, 3, None], k=rng.choice([0, 1, 1, 2]))]
        self.rules = [self._rule(f"r{i}", arity, 3) for i, arity in enumerate(arities)]
        self.lexical_rules = []
        for index in range(rng.choice([0, 1, 2, 3])):
            self.lexical_rules.append(self._rule(f"l{index}", 1, rng.choice([1, 2])))
            self.lexical_rules[-1].suffix = rng.choice(["", "s", "s", "t"])
        self.roots = [self._root(name) for name in ["root", "other"][: rng.randint(1, 2)]]

    def _items(self, values, counts):
        return [values.value("box") for _ in range(self.rng.choice(counts))]

    def _entry(self, values, stem):
        rng = self.rng

        def word():
            return Atom(rng.choice([stem, *STEMS]))

        spelling = rng.choice(
            [Items([Atom(stem)])] * 6
            + [
                Items([choice(rng, word)]),
                choice(rng, lambda: Items([word() for _ in range(rng.choice([1, 1, 2]))])),
            ]
        )
        relations = values.maybe_choice(lambda: Difference(self._items(values, [0, 1, 1, 2])), 0.2)
        fixed = Features([("STEM", spelling), ("RELS", relations), (self.stage, Type("s0"))])
        return [fixed, values.sign_features(rng.randint(1, 2))]

    def _inspection(self, values):
        """A look at the items, the length or the end of the relations, or at the spelling."""
        rng = self.rng
        anything = [Type("*top*")] * rng.choice([0, 0, 1, 2])
        link = Both([Type("box"), at("F", Tag("atom1"))])
        item = rng.choice([values.value("box"), values.value("box"), Tag("box1"), link])
        return rng.choice(
            [
                at("RELS.LIST", Items([*anything, item], Type("list"))),
                at("RELS.LIST", Items([*anything, item], Type("list"))),
                at("RELS", Difference([Type("*top*")] * rng.randint(0, 3))),
                at("RELS", Difference([*anything, item])),
                at("RELS.LIST", rng.choice([Type("null"), Type("cons"), Type("atoms")])),
                at("RELS.LAST", Type("null")),
                at("RELS.LIST", Tag("list1")),
                at("STEM", Items([rng.choice([Atom("u"), Atom("us"), Tag("string1")])])),
            ]
        )

    def _sign(self, values, count):
        parts = [values.sign_features(count)] if count else []
        if self.rng.random() < self.curiosity:
            parts.append(values.maybe_choice(lambda: self._inspection(values)))
        return parts

    def _entry_types(self):
        named = (term for entry in self.entries for term in walk(entry.body))
        return [
            term.text for term in named if isinstance(term, Type) and term.text in self.world.signs
        ]

    def _rule_body(self, values, arity, stage):
        rng, world = self.rng, self.world
        daughters = [self._sign(values, rng.choice([0, 1, 1, 2])) for _ in range(arity)]
        order = rng.sample(daughters, arity if rng.random() < 0.9 else arity - 1)
        for index, daughter in enumerate(order):
            ends = [("LIST", Tag(f"k{index}")), ("LAST", Tag(f"k{index + 1}"))]
            daughter.append(at("RELS", Features(ends)))
        start = values.maybe_choice(lambda: Items(self._items(values, [1]), Tag("k0")), 0.2)
        ends = [("LIST", rng.choice([Tag("k0"), start])), ("LAST", Tag(f"k{len(order)}"))]
        mother = [*self._sign(values, rng.randint(1, 2)), at("RELS", Features(ends))]
        if arity == 1:
            lower = Choice(None, [Type(name) for name in STAGES[:stage]])
            daughters[0].append(at(self.stage, rng.choice([*lower.parts, lower][: 2 * stage - 1])))
            if stage < 3 and rng.random() < 0.3:
                daughters[0].append(at("STEM", Tag("stem")))
                mother.append(at("STEM", Tag("stem")))
        elif rng.random() < 0.4:
            daughters[-1].append(at("KEY-ARG", Type("+")))
        if rng.random() < 0.3:
            rng.choice(daughters).append(Tag("head"))
            mother.append(at("HEAD-DTR", Both([Tag("head"), values.sign_features(1)])))
        plain = [name for name in world.signs if not world.choices_of([name])]
        types = ["sign", *self._entry_types()] if world.anywhere else ["sign"] * 6 + plain
        signs = [Both([Type(rng.choice(types)), *parts]) for parts in daughters]
        own_stage = Type(STAGES[stage if arity == 1 else 2])
        return Both([*mother, Features([(self.stage, own_stage), ("ARGS", Items(signs))])])

    def _rule(self, name, arity, stage):
        """Without an arity, the number of daughters is itself a choice."""

        def parts(values):
            if arity:
                return [self._rule_body(values, arity, stage)]
            return [Choice(None, [self._rule_body(values, count, stage) for count in (1, 2)])]

        return self.world.instance(name, parts, self.most if arity else self.most + 1, 2, 0.6)

    def _root(self, name):
        while True:
            values = Values(self.world, 2, 0.2)
            values.infer = False  # ACE reads a root without the types that its features imply
            parts = self._sign(values, self.rng.choice([0, 1, 1]))
            root = control(self.rng, Definition(name, Both([Type("sign"), *parts])))
            if definite_part_unifies(self.world.sorts, root):
                return root

    def words(self):
        suffixes = [rule.suffix for rule in self.lexical_rules]
        endings = [""] * 8 + suffixes * 2 + ["".join(suffixes[:2])]
        return [stem + ending for stem in STEMS for ending in endings]

    def text(self):
        sections = {
            "lex-entry": self.entries,
            "rule": self.rules,
            "lex-rule": self.lexical_rules,
            "": self.roots,
        }
        return self.world.text() + "".join(tdl_section(*each) for each in sections.items())
