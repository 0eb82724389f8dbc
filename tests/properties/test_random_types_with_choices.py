"""Types with choices, as daughters and as values, mean what they multiply out to."""

import tempfile
from pathlib import Path

import pytest
from oracle.compare import assert_same_models, assert_same_readings
from oracle.models import TooBigError, models
from oracle.parser import Parser
from oracle.random_typed import World
from oracle.random_typed_grammars import TypedGrammar
from oracle.seeds import outcome, outcomes
from oracle.syntax import Both, Features, Items, Tag, Type, at, tdl_section
from test_random_parsing import CONFIG, MOST_LISTED

import cdlogic
from cdlogic.formats import tdl
from cdlogic.structures.declare import declare_types
from cdlogic.structures.structure import resolve

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


def has_value_choices(listed):
    return any(place for model in listed for place, _ in model.ranks)


def definitions(rng):
    """Each is built alone, since a grammar would be refused for the meets between them."""
    world = World(rng, "ACXL", anywhere=True, ARGS="list", HEAD_DTR="*top*")

    def parts(values):
        def sign():
            kind = values.maybe_choice(lambda: Type(rng.choice(world.signs)))
            return Both([kind, values.sign_features(1)])

        def daughter():
            return values.maybe_choice(lambda: rng.choice([sign(), sign(), Tag("head")]), 0.2)

        daughters = Items([daughter() for _ in range(rng.choice([0, 1, 1, 2]))])
        head = [at("HEAD-DTR", Both([Tag("head"), sign()]))] * (rng.random() < 0.3)
        again = Features([("C", values.value("box")), ("X", values.value("box"))])
        extra = [again] * (rng.random() < 0.6)
        return [values.sign_features(rng.randint(1, 3)), *extra, *head, at("ARGS", daughters)]

    for _ in range(4):
        definition = world.instance("x", parts, 40, 5, rng.choice([0.3, 0.6]))
        text = world.text() + tdl_section("rule", [definition])
        description = tdl.loads(text)
        builder = declare_types(description.types, "*top*", "cons", [])
        template = builder.template(description.instances["rule"]["x"].pieces)
        limits = cdlogic.Limits()
        resolved = resolve(builder.hierarchy, template, limits)
        expected = models(world.sorts, definition)
        structure = cdlogic.Structure(builder.hierarchy, resolved, limits)
        assert_same_models(world.sorts, structure, expected, text)
        yield "in values" if has_value_choices(expected) else "at the top"


@pytest.mark.slow
def test_a_definition_has_the_models_of_multiplying_out():
    shares = outcomes(definitions, 40)
    assert shares["in values"] > 0.3, shares


def names_a_daughter_with_choices(oracle):
    uses = (*oracle.rules, *oracle.lexical_rules)
    return any(use.graph.get(place).tested for use in uses for place in use.wanted)


def grammars(rng):
    made = TypedGrammar(rng, anywhere=True)
    oracle = Parser(made.world.sorts, made.roots, made.rules, made.entries, made.lexical_rules)
    config = CONFIG.format(rng.choice(["STEM RELS RNAME", "RELS A F", "C LAST", "ARGS"]))
    text = made.text()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "grammar"
        folder.mkdir()
        (folder / "main.tdl").write_text(text)
        (folder / "config.tdl").write_text(config)
        try:
            grammar = cdlogic.load(folder, cache=False)
        except cdlogic.InputError as error:
            assert "has choices" in error.message and error.location, config + text
            yield "refused"
            return
        plain = cdlogic.load(cdlogic.expand(folder, Path(name) / "plain").output, cache=False)
        assert "(" not in (Path(name) / "plain/main.tdl").read_text().replace("%suffix (", "")
    for length in (1, 1, 2, 2, 2):
        words = rng.choices(made.words(), k=length)
        forest, context = grammar.parse(" ".join(words)), f"{words}\n{config}{text}"
        assert plain.parse(" ".join(words)).count == forest.count, context
        try:
            if forest.count > MOST_LISTED:
                raise TooBigError
            assert_same_readings(oracle.sorts, forest, oracle.readings(words), context)
        except TooBigError:
            yield "too big"
            continue
        yield outcome(forest.count)
        if forest.count and names_a_daughter_with_choices(oracle):
            yield "with such a daughter"
        if forest.count and any(label[0] in "CXL" for label in labels(forest[0])):
            yield "with such a value"


def labels(tree):
    return (label for node in tree.subtrees() for label in node.model if ".$" in label)


@pytest.mark.slow
def test_a_grammar_and_its_expansion_have_the_readings_of_multiplying_out():
    shares = outcomes(grammars, 40)
    assert shares["several"] > 0.1 and shares["none"] > 0.05, shares
    assert shares["with such a daughter"] > 0.03 and shares["with such a value"] > 0.01, shares
    assert shares["refused"] + shares["too big"] < 0.3, shares
