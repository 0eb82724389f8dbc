"""A grammar with choices has exactly the readings of the same grammar multiplied out."""

import math
import re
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
from oracle.routes import on_each_route
from oracle.seeds import assert_varied, outcome, outcomes, slow

import cdlogic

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


@pytest.mark.parametrize(
    ("grammars", "seeds"),
    [(untyped, 8), slow(untyped, 50), slow(typed, 25)],
)
def test_sentences_and_lattices_have_the_readings_of_multiplying_out(grammars, seeds):
    assert_varied(outcomes(partial(grammars, check_readings), seeds))


@pytest.mark.slow
@pytest.mark.parametrize(("grammars", "seeds"), [(untyped, 50), (typed, 25)])
def test_the_residue_is_a_tally_of_the_readings(grammars, seeds):
    assert_varied(outcomes(partial(grammars, check_residue), seeds))


def ballast(rng, atoms, feature):
    """Features that no rule tests, with over 2**64 models: (their text, how many models)."""
    one, other = atoms
    free = rng.randint(65, 70)
    values = [f"({one} | {other})"] * free
    # Two tied choices make a bundle of cases, and nine such pairs are too many for one.
    tied = rng.choice([0, 1, 2, 9])
    values += [f"$z{number}({one} | {other})" for number in range(tied)] * 2
    return ", ".join(map(feature.format, range(len(values)), values)), 2 ** (free + tied)


def check_weights(grammar, oracle, weights, inputs, text):
    def weight(node):
        if isinstance(node, str):
            return 1
        return weights.get(node.name, 1) * math.prod(map(weight, node.children))

    grammars = on_each_route(grammar)
    for rank, tokens in enumerate(inputs):
        readings = [
            reading
            for path in paths(tokens)
            for reading in oracle.readings([t[2] for t in path], (0, *[t[1] for t in path]))
        ]
        if rank and not readings:
            continue  # one such input is enough
        expected = sum(map(weight, readings))
        for forest in (each.parse(as_lattice(tokens)) for each in grammars):
            assert forest.count == expected, f"{tokens}\n{text}"
            assert forest._packed.goal.scale() == expected, f"{tokens}\n{text}"
        yield "several" if expected > 2**64 else outcome(min(expected, 1))


def heavy_untyped(rng):
    text, start, productions = random_untyped.grammar(rng)
    lines, weights = text.split("\n"), {}
    for production in productions:
        if production.choices() and re.match(r"\w\[\w", production.name):
            features, weights[production.name] = ballast(rng, "ab", "Z{}={}")
            heavy = production.name.replace("[", f"[{features}, ", 1)
            lines = [heavy if line == production.name else line for line in lines]
    # Features that no daughter names would be left out of the chart.
    lines.append(f"Unused -> A[{', '.join(f'Z{number}=c' for number in range(90))}]")
    text, oracle = "\n".join(lines), Parser(Untyped(), [start], productions)
    sentences = inputs(rng, random_untyped.WORDS)
    return check_weights(cdlogic.loads(text), oracle, weights, sentences, text)


def heavy_typed(rng):
    made = TypedGrammar(rng)
    oracle = Parser(made.world.sorts, made.roots, made.rules, made.entries, made.lexical_rules)
    features = ", ".join(f"Z{number} bit" for number in range(90))
    text = f"""{made.text()}
        :begin :type. bit := *top*. on := bit. off := bit.
        ballast := *top* & [ {features} ]. sign :+ [ Z *top* ]. :end :type."""
    weights = {}
    for name in (each.name for each in [*made.entries, *made.rules]):
        features, weights[name] = ballast(rng, ("on", "off"), "Z{} {}")
        text, found = re.subn(rf"(?m)^{name} :=", f"{name} := [ Z [ {features} ] ] &", text)
        assert found == 1
    config = CONFIG.format(rng.choice(["RELS", "RELS Z"])) if len(made.roots) > 1 else ""
    try:
        grammar = load_tdl(text, config)
        short = [tokens for tokens in inputs(rng, made.words()) if len(tokens) < 4]
        yield from check_weights(grammar, oracle, weights, short, config + text)
    except cdlogic.InputError as error:
        assert "has choices" in str(error) and made.world.may_be_refused(), config + text
        yield "refused"


@pytest.mark.slow
@pytest.mark.parametrize(("grammars", "seeds"), [(heavy_untyped, 8), (heavy_typed, 10)])
def test_counts_stay_exact_past_machine_integers(grammars, seeds):
    assert_varied(outcomes(grammars, seeds))
