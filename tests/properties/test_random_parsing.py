"""A grammar with choices has exactly the readings of the same grammar multiplied out."""

import copy
import tempfile
from functools import partial
from pathlib import Path

import pytest
from oracle import random_untyped
from oracle.compare import assert_residue_is_a_tally, assert_same_readings
from oracle.graphs import Untyped
from oracle.models import TooBigError
from oracle.parser import Parser
from oracle.random_typed_grammars import TypedGrammar
from oracle.seeds import assert_varied, outcome, outcomes

import cdlogic
from cdlogic.parsing.parser import Parser as Engine
from cdlogic.parsing.parser import Route

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

MOST_LISTED = 120
CONFIG = """grammar-top := "main.tdl".
parsing-roots := root other.
deleted-daughters := ARGS HEAD-DTR.
parsing-packing-restrictor := {}.
"""


def sentence(rng, words):
    forms = rng.choices(words, k=rng.choice([1, 1, 2, 2, 2, 3, 3, 4]))
    return [(start, start + 1, form) for start, form in enumerate(forms)]


def lattice(rng, words):
    tokens = sentence(rng, words)[:3]
    last = len(tokens)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(last)
        tokens.append((start, rng.randint(start + 1, last), rng.choice(words)))
    return sorted(set(tokens))


def paths(tokens, vertex=0):
    leaving = [token for token in tokens if token[0] == vertex]
    return [[token, *rest] for token in leaving for rest in paths(tokens, token[1])] or [[]]


def as_lattice(tokens):
    return cdlogic.Lattice(cdlogic.Token(*token) for token in tokens)


def on_each_route(grammar):
    """The grammar again for each way of carrying choices, with tables of its own."""
    grammars = []
    for route in (Route.DELAYED, Route.SPLIT, Route.FORMULAS):
        grammars.append(copy.copy(grammar))
        grammars[-1]._parser = Engine(grammar._compiled, route)
    return grammars


def check_readings(grammar, oracle, inputs, text):
    """One grammar takes several inputs, since it remembers unifications between them."""
    grammars = on_each_route(grammar)
    for tokens in inputs:
        forests, expected = [each.parse(as_lattice(tokens)) for each in grammars], []
        assert len({forest.count for forest in forests}) == 1, f"{tokens}\n{text}"
        if forests[0].count > MOST_LISTED:
            yield "too big"
            continue
        try:
            for path in paths(tokens):
                _, ends, forms = zip(*path, strict=True)
                expected += oracle.readings(forms, (0, *ends))
        except TooBigError:
            yield "too big"
            continue
        for each in forests:
            assert_same_readings(oracle.sorts, each, expected, f"{tokens}\n{text}")
        yield outcome(len(expected))


def check_residue(grammar, oracle, inputs, text):
    def is_entry(tree):
        words = all(isinstance(child, str) for child in tree.children)
        return words and (oracle.sorts.typed or len(tree.children) == 1)

    grammars = on_each_route(grammar)
    for tokens in inputs:
        forests = [each.parse(as_lattice(tokens)) for each in grammars]
        if forests[0].count > MOST_LISTED:
            yield "too big"
        else:
            for each in forests:
                assert_residue_is_a_tally(each, is_entry, f"{tokens}\n{text}")
            yield outcome(forests[0].count)


def inputs(rng, words):
    return [make(rng, words) for make in (sentence, sentence, sentence, lattice)]


def untyped(check, rng):
    text, start, productions = random_untyped.grammar(rng)
    oracle = Parser(Untyped(), [start], productions)
    return check(cdlogic.loads(text), oracle, inputs(rng, random_untyped.WORDS), text)


def load_tdl(text, config):
    if not config:
        return cdlogic.loads(text, "tdl")
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "main.tdl").write_text(text)
        (Path(name) / "config.tdl").write_text(config)
        return cdlogic.load(name, cache=False)


def typed(check, rng):
    made = TypedGrammar(rng)
    oracle = Parser(made.world.sorts, made.roots, made.rules, made.entries, made.lexical_rules)
    # Only a config can name a second root. No restrictor may change the readings.
    restrictor = rng.choice(["STEM RELS RNAME", "RELS", "RELS A F", "C LAST", "ARGS"])
    text, config = made.text(), CONFIG.format(restrictor) if len(made.roots) > 1 else ""
    try:
        yield from check(load_tdl(text, config), oracle, inputs(rng, made.words()), config + text)
    except cdlogic.InputError as error:
        assert "has choices" in str(error) and made.world.may_be_refused(), config + text
        yield "refused"


@pytest.mark.parametrize(("grammars", "seeds"), [(untyped, 50), (typed, 25)])
def test_sentences_and_lattices_have_the_readings_of_multiplying_out(grammars, seeds):
    assert_varied(outcomes(partial(grammars, check_readings), seeds))


@pytest.mark.parametrize(("grammars", "seeds"), [(untyped, 50), (typed, 25)])
def test_the_residue_is_a_tally_of_the_readings(grammars, seeds):
    assert_varied(outcomes(partial(grammars, check_residue), seeds))
