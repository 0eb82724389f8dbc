"""Random forests beside their readings as the oracle lists them, and what each reading has."""

import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from oracle import random_untyped
from oracle.graphs import Untyped
from oracle.models import TooBigError
from oracle.parser import Parser
from oracle.random_typed_grammars import TypedGrammar

import cdlogic
from cdlogic.analysis.residue.choices import condition_of

MOST_LISTED = 40
_CONFIG = """grammar-top := "main.tdl".
parsing-roots := root other.
deleted-daughters := ARGS HEAD-DTR.
parsing-packing-restrictor := RELS.
"""


class Case(NamedTuple):
    forest: cdlogic.Forest
    trees: list
    oracle: Parser
    tokens: list
    context: str


class _BottomUp(Parser):
    def _resolve(self, top):
        return top


def _tokens(rng, words):
    forms = rng.choices(words, k=rng.choice([1, 2, 2, 3, 3, 4]))
    tokens = {(start, start + 1, form) for start, form in enumerate(forms)}
    for _ in range(rng.choice([0, 0, 1, 2])):
        start = rng.randrange(len(forms))
        tokens.add((start, rng.randint(start + 1, len(forms)), rng.choice(words)))
    return sorted(tokens)


def _cases(rng, grammar, oracle, words, text):
    for _ in range(4):
        tokens = _tokens(rng, words)
        forest = grammar.parse(cdlogic.Lattice(cdlogic.Token(*token) for token in tokens))
        if forest.count <= MOST_LISTED:
            yield Case(forest, list(forest), oracle, tokens, f"{tokens}\n{text}")


def untyped(rng):
    text, start, productions = random_untyped.grammar(rng)
    oracle = _BottomUp(Untyped(), [start], productions)
    return _cases(rng, cdlogic.loads(text), oracle, random_untyped.WORDS, text)


def typed(rng):
    made = TypedGrammar(rng)
    oracle = _BottomUp(made.world.sorts, made.roots, made.rules, made.entries, made.lexical_rules)
    text = made.text()
    try:
        with tempfile.TemporaryDirectory() as name:
            (Path(name) / "main.tdl").write_text(text)
            (Path(name) / "config.tdl").write_text(_CONFIG)
            grammar = cdlogic.load(name, cache=False) if made.roots[1:] else None
        yield from _cases(rng, grammar or cdlogic.loads(text, "tdl"), oracle, made.words(), text)
    except cdlogic.InputError as error:
        if "has choices" not in str(error):
            raise


def _paths(tokens, vertex=0):
    leaving = [token for token in tokens if token[0] == vertex]
    return [[token, *rest] for token in leaving for rest in _paths(tokens, token[1])] or [[]]


def oracle_readings(case):
    """Each as its phrases, with their values from the bottom up. None if they are too many."""

    def phrases(top):
        below = (child for child in top.children if not isinstance(child, str))
        return [top, *(each for child in below for each in phrases(child))]

    try:
        return [
            phrases(top)
            for _, ends, forms in (zip(*path, strict=True) for path in _paths(case.tokens))
            for top in case.oracle.readings(forms, (0, *ends))
        ]
    except TooBigError:
        return None


def _is_entry(node, typed):
    words = all(isinstance(child, str) for child in node.children)
    return words and (typed or len(node.children) == 1)


def _splits(case, node):
    """Where each daughter ends. A bare word of a lattice is found among the tokens."""
    ends = [[node.span[0]]]
    for child in node.children:
        if isinstance(child, str):
            ends = [[*e, t[1]] for e in ends for t in case.tokens if (t[0], t[2]) == (e[-1], child)]
        else:
            ends = [[*e, child.span[1]] for e in ends if e[-1] == child.span[0]]
    return next(each[1:-1] for each in ends if each[-1] == node.span[1])


def _has(case, tree, fact):
    over = [node for node in tree.subtrees() if node.span == (fact.start, fact.end)]
    named = [node for node in over if node.name == fact.name]
    match fact.kind:
        case "phrase":
            return bool(over)
        case "category":
            return bool(over) and over[-1].label == fact.name
        case "entry":
            return any(_is_entry(node, case.oracle.sorts.typed) for node in named)
        case "unary":
            return bool(named)
        case "value":
            return any(node._node.model[fact.detail[0]] == fact.detail[1] for node in named)
    at, found = fact.detail
    for node in named:
        splits = [] if _is_entry(node, case.oracle.sorts.typed) else _splits(case, node)
        splits = splits[::-1] if node._node.use.leftward else splits
        if splits and (splits[-1] if not found else [*splits[:-1], None][found - 1]) == at:
            return True
    return False


def takes(case, tree, alternative):
    having, lacking = condition_of(alternative)
    return _has(case, tree, having) and not (lacking and _has(case, tree, lacking))


def selections(case, tree, choices):
    return tuple(tuple(takes(case, tree, each) for each in c.alternatives) for c in choices)


def alternatives(residue):
    return [each for choice in residue for each in choice.alternatives]


def same_trees(forest, trees):
    return forest.count == len(trees) and Counter(forest) == Counter(trees)
