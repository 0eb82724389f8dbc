"""Small grammars and models, and scores worked out from listed readings."""

import math

from cli.command_line import written

import cdlogic
from cdlogic.api.models import GrammarModel
from cdlogic.forest.ranking.labels import NodeLabels
from cdlogic.forest.ranking.table import packed_table

TYPES = """
list := *top*. cons := list & [ FIRST *top*, REST list ]. null := list. string := *top*.
cat := *top*. n := cat. v := cat. s := cat. num := *top*. sg := num. pl := num.
sign := *top* & [ STEM list, CAT cat, NUM num, ARGS list ].
noun := sign & [ CAT n ]. verb := sign & [ CAT v ]. name := noun.
:begin :instance :status rule.
compound := sign & [ CAT n, ARGS < [ CAT n ], [ CAT n ] > ].
clause := sign & [ CAT s, ARGS < [ CAT n ], [ CAT v ] > ].
:end :instance.
:begin :instance.
root := sign.
:end :instance.
"""
ENTRIES = """
fish_n := noun & [ STEM < "fish" > ].
fish_v := verb & [ STEM < "fish" > ].
kim := name & [ STEM < "kim" > ].
"""
FISH = "S -> N [0.2] | V [0.8]\nN -> 'fish' [1.0]\nV -> 'fish' [1.0]\n"


def tdl(entries=ENTRIES):
    lexicon = f":begin :instance :status lex-entry.\n{entries}\n:end :instance.\n"
    types, _, rules = TYPES.partition(":begin")
    return f":begin :type.\n{types}:end :type.\n:begin{rules}{lexicon}"


def write_grammar(folder, settings="", entries=ENTRIES):
    written(folder, "main.tdl", tdl(entries))
    config = 'grammar-top := "main.tdl".\nparsing-roots := root.\northo-max-rules := 3.\n'
    return written(folder, "config.tdl", f"{config}deleted-daughters := ARGS.\n{settings}")


def mem(*features):
    """A model's text, from lines such as `(1) ^ clause noun verb] 0.5`."""
    return "".join(f"({n}) [1 {each} {{0 0 0 0}} [0 0]\n" for n, each in enumerate(features))


def features_of(tree, most, above=("^",)):
    labels, node = tree._grammar.cached(NodeLabels), tree._node
    line = (*above, labels.of_node(node))
    if tree._grammar.lexicon and all(isinstance(child, str) for child in tree.children):
        below = ['"' + " ".join(tree.children) + '"']
    else:
        below = [labels.of_node(child) for child in node.children]
    for ancestors in range(min(most, len(above)) + 1):
        yield line[-ancestors - 1 :], *[*below, "", ""][:2]
    for child in tree.children:
        if not isinstance(child, str):
            yield from features_of(child, most, line)


def with_random_model(rng, forest, trees):
    """The forest again, under a model that has some of its features; and what scores a tree."""
    most, share = rng.randrange(4), rng.choice([0.2, 0.6, 1])
    features = sorted({feature for tree in trees for feature in features_of(tree, most)})
    weights = {each: rng.gauss(0, 1) for each in features if rng.random() < share}
    model = forest._packed.grammar.cached(GrammarModel)
    model.wanted, model._scorer = packed_table(weights), None

    def score(tree):
        return sum(weights.get(feature, 0) for feature in features_of(tree, most))

    return cdlogic.Forest(forest._parser, forest._packed, forest._limits), score


def share_of(trees, score, test):
    total = sum(math.exp(score(tree)) for tree in trees)
    return sum(math.exp(score(tree)) for tree in trees if test(tree)) / total


_RELATIONS = {
    "item": ["i-id :integer :key", "i-input :string"],
    "parse": ["parse-id :integer :key", "i-id :integer", "readings :integer"],
    "result": ["parse-id :integer :key", "result-id :integer", "derivation :string"],
    "preference": ["parse-id :integer :key", "result-id :integer"],
}
CHOSEN = [("kim fish", "clause")] * 3 + [("kim fish", "compound"), ("fish fish fish", "clause")]


def write_treebank(folder, items):
    """From pairs of a sentence and a derivation."""
    folder.mkdir()
    tables = (f"{name}:\n  " + "\n  ".join(fields) for name, fields in _RELATIONS.items())
    written(folder, "relations", "\n\n".join(tables) + "\n")
    rows = {"item": "{0}@{1}", "parse": "{0}@{0}@1", "result": "{0}@0@{2}", "preference": "{0}@0"}
    for name, row in rows.items():
        written(
            folder, name, "".join(row.format(n, *each) + "\n" for n, each in enumerate(items, 1))
        )
    return folder


def prepared(folder, entries=ENTRIES, more=()):
    config = write_grammar(folder, entries=entries)
    grammar = cdlogic.load(config)
    trees = [next(t for t in grammar.parse(text) if t.name == top) for text, top in CHOSEN]
    items = [(text, tree.udf()) for (text, _), tree in zip(CHOSEN, trees, strict=True)]
    return config, grammar, write_treebank(folder / "bank", [*items, *more]), trees
