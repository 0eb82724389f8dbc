"""What provenance names really gives the value, on whole grammars."""

import random
from functools import reduce

import attrs
import pytest

from cdlogic import InputError, Limits
from cdlogic.formats import compiled, grammars
from cdlogic.grammar.description import Instance
from cdlogic.grammar.provenance.clauses import VALUE, clauses_of
from cdlogic.grammar.provenance.selections import builder_of
from cdlogic.grammar.provenance.values import bare_instance, infers, stated_at
from cdlogic.structures import terms
from cdlogic.structures.catalogue import TYPE
from cdlogic.structures.declare import declare_types
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import Workspace

STATUSES = (TYPE, "lex-entry", "lex-rule", "rule", "instance")
NOTHING = Term(terms.AND, "", (), 0)


def restored(grammar):
    index, block = compiled.dumps(grammar)
    return compiled.loads(index, memoryview(block), grammar.sources)


def built(hierarchy, status, pieces):
    pieces = bare_instance(pieces[0]) if status == TYPE else pieces
    return builder_of(hierarchy, infers(status)).template(pieces)


def questions(hierarchy, count, seed):
    """A definition without choices, a path in it by a random walk, and the type there."""
    rng, space, catalogue = random.Random(seed), Workspace(hierarchy), hierarchy.catalogue
    names = {status: sorted(catalogue.names(status)) for status in STATUSES}
    while count:
        status = rng.choice([each for each in STATUSES if names[each]])
        pieces = catalogue.pieces(status, rng.choice(names[status]))
        try:
            template = built(hierarchy, status, pieces)
        except InputError:  # an instance that the grammar never builds
            continue
        space.clear()
        node, path = space.arc(space.load(template.graph), MOTHER), ()
        while (arcs := space.arcs(node)) and (not path or rng.random() < 0.9):
            [(feature, node)] = rng.choices(arcs, [len(space.reachable([v])) for _, v in arcs])
            path += (feature,)
        if path and not template.groups:
            count -= 1
            yield status, pieces, path, space.type_of(node)


def type_shown_as(hierarchy, text):
    return next(t for t in range(len(hierarchy.names)) if hierarchy.show(t) == text)


def check_accounts(hierarchy, count):
    for status, pieces, path, value in questions(hierarchy, count, 1):
        _, statements = stated_at(hierarchy, status, pieces, path, Limits())
        context = pieces[0].name, [hierarchy.feature_names[f] for f in path]
        types = (type_shown_as(hierarchy, each.value) for each in statements)
        assert reduce(hierarchy.meet, types, TOP) == value, context
        for each in statements:
            way = [hop for hop in each.chain if hop.how in ("inherits", "value", "feature")]
            assert (way[0].name if way else each.name) == pieces[0].name, context


def rewritten(description, hierarchy, status, statements, replacement):
    """The description with another term in place of each statement. None if one is not a name."""
    types = {name: list(pieces) for name, pieces in description.types.items()}
    instances = {n: Instance(list(i.pieces)) for n, i in description.instances[status].items()}
    for statement in statements:
        is_type = statement.name in types and statement.kind != "instance"
        pieces = types[statement.name] if is_type else instances[statement.name].pieces
        for index, piece in enumerate(pieces):
            clause = clauses_of(hierarchy, piece, is_type, False)
            for name in filter(None, statement.path.split(".")):
                clause = clause.under(hierarchy.feature(name))
            found = [
                term
                for term, type_, way in clause.typings
                if (way, term.kind, term.text) == (VALUE, terms.TYPE, statement.value)
                and type_ == hierarchy.types[statement.value]
                and piece.source.locate(term.at)[:2] == (statement.file, statement.line)
            ]
            if found:
                pieces[index] = piece._replace(body=replaced(piece.body, found[0], replacement))
                break
        else:
            return None
    return attrs.evolve(description, types=types, instances={status: instances})


def replaced(term, old, new):
    parts = tuple(replaced(part, old, new) for part in term.parts)
    return new if term is old else term._replace(parts=parts)


def hierarchy_of(description):
    settings = description.settings
    hierarchy = declare_types(
        description.types, settings.top_type, settings.cons_type, []
    ).hierarchy
    hierarchy.catalogue = description.catalogue()
    return hierarchy


def type_at(hierarchy, status, name, names):
    space = Workspace(hierarchy)
    graph = built(hierarchy, status, hierarchy.catalogue.pieces(status, name)).graph
    path = (MOTHER, *map(hierarchy.feature, names))
    return hierarchy.names[space.type_at(space.load(graph), path)]


def check_edits(folder, count):
    """Narrowing a named constraint narrows the value. Without them all, others are named."""
    description = grammars.read(grammars.find(folder), "tdl", Limits())
    hierarchy = grammars.compile_description(description).hierarchy
    for status, pieces, path, value in questions(hierarchy, 200 * count, 2):
        _, statements = stated_at(hierarchy, status, pieces, path, Limits())
        name, names = pieces[0].name, [hierarchy.feature_names[f] for f in path]
        if status == TYPE or {each.value for each in statements} != {hierarchy.names[value]}:
            continue
        without = rewritten(description, hierarchy, status, statements, NOTHING)
        if without is None or value == TOP:
            continue
        probe = Term(terms.TYPE, "probe", (), 0)
        narrowed = rewritten(description, hierarchy, status, statements[:1], probe)
        parent = Term(terms.TYPE, hierarchy.names[value], (), 0)
        narrowed.types["probe"] = [Definition("probe", parent, (), pieces[0].source, 0, 0)]
        try:
            assert type_at(hierarchy_of(narrowed), status, name, names) == "probe", (name, names)
        except InputError:  # some other definition narrows that value in another way
            continue
        loosened = hierarchy_of(without)
        if type_at(loosened, status, name, names) == hierarchy.names[value]:
            own, path = loosened.catalogue.pieces(status, name), map(loosened.feature, names)
            for other in stated_at(loosened, status, own, tuple(path), Limits())[1]:
                implied = other.chain and any(hop.how == "feature" for hop in other.chain)
                assert implied or other.value != hierarchy.names[value], (name, names)
        if not (count := count - 1):
            return
    pytest.fail("too few constraints could be edited")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["de", "en", "fr"])
def test_the_named_constraints_meet_in_the_value(name):
    check_accounts(restored(grammars.load(name, Limits(), use_cache=False)).hierarchy, 150)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["de", "fr"])
def test_editing_a_named_constraint_changes_the_value(name):
    check_edits(name, 12)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["de", "en", "fr"])
def test_the_cache_gives_back_every_definition(name):
    fresh = grammars.load(name, Limits(), use_cache=False)
    one, other = fresh.hierarchy.catalogue, restored(restored(fresh)).hierarchy.catalogue
    for status in one.readers:
        assert set(one.names(status)) == set(other.names(status))
        for each in one.names(status):
            assert one.pieces(status, each) == other.pieces(status, each)


@pytest.mark.reference
@pytest.mark.parametrize(
    "name", ["erg-2007", "erg-2025", "porgram", "matrix/German", "matrix/wh-apn", "matrix/Hindi"]
)
def test_the_named_constraints_meet_in_the_value_in_real_grammars(unpacked, name):
    archive, _, folder = name.partition("/")
    check_accounts(
        restored(grammars.load(unpacked(archive) / folder, Limits(), use_cache=False)).hierarchy,
        300,
    )


@pytest.mark.reference
@pytest.mark.parametrize("name", ["porgram", "matrix/wh-apn"])
def test_editing_a_named_constraint_changes_the_value_in_real_grammars(unpacked, name):
    archive, _, folder = name.partition("/")
    check_edits(unpacked(archive) / folder, 15)
