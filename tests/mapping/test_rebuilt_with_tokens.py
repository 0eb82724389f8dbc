"""A stored derivation is rebuilt with a grammar that maps tokens."""

import pytest
from mapping_cases import JOIN, NATIVE_WINS, Case

import cdlogic
from cdlogic.analysis.why.rebuilt import Rebuilder, rebuilt
from cdlogic.formats import suite, udf
from cdlogic.limits import NO_DEADLINE


def causes(grammar, sentence, derivation):
    forest = grammar.parse(sentence)
    return rebuilt(grammar._parser, forest._packed, udf.read(derivation), grammar.limits)


def mapped(tmp_path, sentence, before, **changes):
    grammar = cdlogic.load(Case({}, **before).write(tmp_path))
    derivations = [tree.udf() for tree in grammar.parse(sentence)]
    grammar = cdlogic.load(Case({}, **before | changes).write(tmp_path))
    return [cause for each in derivations for cause in causes(grammar, sentence, each)]


def test_a_lexical_filter(tmp_path):
    (cause,) = mapped(tmp_path, "xs", {"generics": "any := unknown."}, filters=NATIVE_WINS)[-1:]
    assert cause.message == "a lexical filter removes the entry any from 'xs'"


def test_a_token_that_an_entry_no_longer_takes(tmp_path):
    generic = 'any := unknown & [ TOKENS.+LIST < [ +FORM "{}" ] > ].'.format
    (cause,) = mapped(tmp_path, "q", {"generics": generic("q")}, generics=generic("z"))
    assert cause.path == "TOKENS.+LAST.+FORM"
    assert [(o.kind, o.value) for o in cause.origins] == [("word", '"z"'), ("token", '"q"')]


def test_tokens_that_are_no_longer_joined(tmp_path):
    found = mapped(tmp_path, "a b", {"tokens": JOIN}, tokens="")
    assert {c.message for c in found} == {
        "the derivation has the words 'ab', but the tokens are 'a b'"
    }


@pytest.mark.reference
def test_the_redwoods_trees_unify_with_their_tokens(unpacked):
    folder = unpacked("erg-2025")
    grammar = cdlogic.load(folder)
    items = [item for item in suite.load(folder / "treebank/dev") if len(item.input) < 25]
    standing = 0
    for item in items[:25]:
        forest, tree = grammar.parse(item.input)._packed, udf.read(item.record.chosen[0].derivation)
        if not rebuilt(grammar._parser, forest, tree, grammar.limits):
            standing += 1
            (found,) = Rebuilder(grammar._parser, forest, grammar.limits, NO_DEADLINE).breaks(tree)
            assert found.cause.message.startswith("the tree unifies")
    assert standing >= 10
