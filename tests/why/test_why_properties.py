"""On random grammars: without the named values a sentence parses, and no fewer would do."""

from itertools import product

import pytest
from oracle.seeds import outcomes

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

FEATURES = "FGH"
SKELETON = [
    ("S", ["X", "V"]),
    ("X", ["D", "N"]),
    ("X", ["N"]),
    ("V", ["T", "X"]),
    *((category, word) for category, word in zip("DDNNNTV", "ddnnmtv", strict=True)),
]
SENTENCES = ["n v", "d n v", "d m v", "m t n", "d n t m", "d m t d n"]
TYPES = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
value := *top*. a := value. b := value. c := value. head := *top*.
hs := head. hx := head. hv := head. hd := head. hn := head. ht := head.
sign := *top* & [ STEM list, ARGS list, HEAD head, F value, G value, H value ].
:begin :instance. root := sign & [ HEAD hs ]. :end :instance."""


def productions(rng, choices):
    """Each a mother's category, its daughters or its word, and the values of all its symbols."""

    def value(feature, is_word):
        if not is_word:
            return rng.choice([None, None, "?" + feature, "?" + feature, "?" + feature, ("a",)])
        return rng.choice([None, tuple(rng.sample("abc", rng.choice([1, 1, 1 + choices])))])

    for mother, below in SKELETON:
        is_word = isinstance(below, str)
        symbols = range(1 if is_word else len(below) + 1)
        yield mother, below, [{f: value(f, is_word) for f in FEATURES} for _ in symbols]


def written(value):
    return (
        value if isinstance(value, str) else f"( {' | '.join(value)} )" if value[1:] else value[0]
    )


def fcfg(rules):
    def symbol(name, values):
        return f"{name}[{', '.join(f'{f}={written(v)}' for f, v in values.items() if v)}]"

    lines = []
    for mother, below, (own, *rest) in rules:
        right = " ".join(map(symbol, below, rest)) if rest else f"'{below}'"
        lines.append(f"{symbol(mother, own)} -> {right}")
    return cdlogic.loads("\n".join(lines))


def tdl(rules):
    def sign(name, values):
        pairs = (f", {f} {written(v).replace('?', '#')}" for f, v in values.items() if v)
        return f"sign & [ HEAD h{name.lower()}{''.join(pairs)} ]"

    lines = []
    for index, (mother, below, (own, *rest)) in enumerate(rules):
        part = f"ARGS < {', '.join(map(sign, below, rest))} >" if rest else f'STEM < "{below}" >'
        status = "rule" if rest else "lex-entry"
        definition = f"r{index} := {sign(mother, own)} & [ {part} ]."
        lines.append(f":begin :instance :status {status}. {definition} :end :instance.")
    return cdlogic.loads("\n".join(lines) + TYPES, "tdl")


def without(rules, dropped):
    """`dropped` has lines and features. Variables stay, so that agreement is still asked for."""

    def kept(line, values):
        return {
            f: None if (line, f) in dropped and isinstance(v, tuple) else v
            for f, v in values.items()
        }

    return [(m, b, [kept(line, s) for s in ss]) for line, (m, b, ss) in enumerate(rules, 1)]


def trees(rules, category, words):
    """Each tree as the values of its production's symbols, and its subtrees."""
    for mother, below, symbols in rules:
        if mother != category:
            continue
        if isinstance(below, str):
            yield from [(symbols, ())] if words == [below] else []
            continue
        cuts = [(words[:at], words[at:]) for at in range(1, len(words))] if below[1:] else [[words]]
        for pieces in cuts:
            each = [trees(rules, *pair) for pair in zip(below, pieces, strict=True)]
            yield from ((symbols, subtrees) for subtrees in product(*each))


def tied(tree, feature):
    """The values that are tied to the top's feature, and the other sets that are tied together."""
    (own, *daughters), subtrees = tree
    shared, others = [], []
    for values, subtree in zip(daughters, subtrees, strict=True):
        top, rest = tied(subtree, feature)
        others += rest
        if isinstance(values[feature], str):
            shared += top
        else:
            others.append([*top, *filter(None, [values[feature]])])
    if isinstance(own[feature], str):
        return shared, others
    return [*filter(None, [own[feature]])], [*others, shared]


def bounds_on_clashes(rules, sentence):
    """Values that must agree and cannot have at least one clash, and at most one for two values."""
    bounds = []
    for tree in trees(rules, "S", sentence.split()):
        sets = [each for f in FEATURES for top, rest in [tied(tree, f)] for each in (top, *rest)]
        failing = [each for each in sets if not set("abc").intersection(*each)]
        bounds.append((len(failing), sum(len(each) // 2 for each in failing)))
    return map(min, zip(*bounds, strict=True))


def check(load, choices, rng):
    rules = list(productions(rng, choices))
    grammar = load(rules)
    for sentence in SENTENCES:
        forest = grammar.parse(sentence)
        causes = forest.why()
        context = f"{sentence}\n{rules}\n" + "\n".join(map(str, causes))
        assert bool(causes) != bool(forest), context
        if forest or any(cause.path == "HEAD" for cause in causes):
            yield "other"
            continue
        assert all(cause.origins for cause in causes), context
        dropped = {(origin.line, cause.path) for cause in causes for origin in cause.origins}
        assert load(without(rules, dropped)).parse(sentence), context
        yield min(len(causes), 2)
        least, most = bounds_on_clashes(rules, sentence)
        assert least <= len(causes) <= most, context


@pytest.mark.slow
@pytest.mark.parametrize("choices", [False, True])
@pytest.mark.parametrize("load", [fcfg, tdl])
def test_without_the_named_values_the_sentence_parses(load, choices):
    shares = outcomes(lambda rng: check(load, choices, rng), 10)
    assert shares[1] > 0.1, shares
    assert shares[2] > 0.01, shares
