"""A structure with choices stands for the plain ones that it multiplies out to."""

import pytest
from oracle import random_untyped
from oracle.compare import assert_same_models, assert_solvers_agree
from oracle.graphs import Untyped
from oracle.models import LostChoicesError, conjunction, models
from oracle.random_typed import World
from oracle.seeds import assert_varied, outcome, outcomes, slow
from oracle.syntax import Atom, Items, at, fcfg_structure, tdl_section

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


def check_operands(sorts, definitions, structures, context):
    listed = [models(sorts, definition) for definition in definitions]
    for structure, expected in zip(structures, listed, strict=True):
        assert_same_models(sorts, structure, expected, context)
    a, b, c = structures
    expected = conjunction(sorts, listed[:2])
    for structure in (a & b, b & a):
        assert_same_models(sorts, structure, expected, context)
    yield outcome(len(expected))
    expected = conjunction(sorts, listed)
    for structure in ((a & b) & c, a & (b & c), (c & a) & b):
        assert_same_models(sorts, structure, expected, context)
    yield outcome(len(expected))


def check_solvers(structures, context):
    a, b, c = structures
    for structure in (a, a & b, a & b & c):
        if structure.count > 100:
            yield "too big"
        else:
            assert_solvers_agree(structure, context)
            yield outcome(structure.count)


def untyped_case(rng):
    definitions = [random_untyped.structure(rng) for _ in range(3)]
    texts = list(map(fcfg_structure, definitions))
    return definitions, list(map(cdlogic.structure, texts)), "\n".join(texts)


def typed_case(rng, check):
    world = World(rng)

    def parts(values):
        return [at("STEM", Items([Atom("w")])), values.sign_features(rng.randint(1, 4))]

    definitions = [world.instance(name, parts, 16, 4, rng.choice([0.3, 0.6])) for name in "xyz"]
    text = world.text() + tdl_section("lex-entry", definitions)
    try:
        grammar = cdlogic.loads(text, "tdl")
        yield from check(world.sorts, definitions, list(map(grammar.entry, "xyz")), text)
    except cdlogic.InputError as error:
        assert "has choices" in str(error) and world.may_be_refused(), text
        yield "refused"
    except LostChoicesError:
        # The oracle stops before cdlogic is asked, and cdlogic may not drop those choices.
        with pytest.raises(cdlogic.InputError, match="has choices"):
            grammar.entry("x") & grammar.entry("y") & grammar.entry("z")
        yield "refused"


def untyped_models(rng):
    return check_operands(Untyped(), *untyped_case(rng))


def typed_models(rng):
    return typed_case(rng, check_operands)


def untyped_solvers(rng):
    return check_solvers(*untyped_case(rng)[1:])


def typed_solvers(rng):
    return typed_case(rng, lambda _, __, structures, text: check_solvers(structures, text))


@pytest.mark.parametrize(
    ("check", "seeds"),
    [(untyped_models, 20), slow(untyped_models, 100), slow(typed_models, 35)],
)
def test_unification_in_any_order_has_the_models_of_multiplying_out(check, seeds):
    assert_varied(outcomes(check, seeds))


@pytest.mark.slow
@pytest.mark.parametrize("check", [untyped_solvers, typed_solvers])
def test_the_three_solvers_agree(check):
    assert_varied(outcomes(check, 45))
