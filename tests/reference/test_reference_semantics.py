"""The `<...>` terms of readings against those that NLTK's own parser builds."""

import re
from itertools import chain, permutations, product

import pytest

import cdlogic
from cdlogic.formats import suite

nltk = pytest.importorskip("nltk")
pytestmark = pytest.mark.reference

MOST_READINGS = 30  # NLTK lists them all


class LenientParser(nltk.sem.logic.LogicParser):
    """Some grammars build ill-typed terms, such as `e(x)`, which NLTK prints but will not read."""

    def handle_variable(self, token, context):
        return self._applied(self.make_VariableExpression(token))

    def attempt_ApplicationExpression(self, function, context):
        return self._applied(function) if self.has_priority("APP", context) else function

    def _applied(self, function):
        if self.inRange(0) and self.token(0) == "(":
            while self.token() != ")":
                function = function(self.process_next_expression("APP"))
        return function


def orderings(value):
    """The terms in one of NLTK's structures, in each order in which cdlogic may write them."""
    if isinstance(value, nltk.sem.logic.Expression):
        return [[value]]
    if isinstance(value, dict):
        value = tuple(value[name] for name in sorted(value, key=str))
    elif isinstance(value, frozenset):
        return [terms for members in permutations(value) for terms in orderings(members)]
    parts = map(orderings, value) if isinstance(value, tuple) else []
    return [list(chain(*each)) for each in product(*parts)]


def nameless(expressions):
    """Terms as tuples, with variables numbered: NLTK's own `==` can capture one."""
    unbound = {}

    def shape(term, bound):
        if isinstance(term, nltk.sem.logic.VariableBinderExpression):
            return type(term).__name__, shape(term.term, [term.variable, *bound])
        if not isinstance(term, nltk.sem.logic.AbstractVariableExpression):
            return type(term).__name__, *term.visit(lambda part: shape(part, bound), tuple)
        if term.variable in bound:
            return bound.index(term.variable)
        name = term.variable.name
        return unbound.setdefault(name, f"?{len(unbound)}") if name[0] in "@?" else name

    return [shape(term, []) for term in expressions]


@pytest.mark.parametrize(
    "name",
    ["bindop", "discourse", "event", "hole", "sem0", "sem1", "sem2", "simple-sem", "storage"],
)
def test_terms_equal_nltks(reference, name):
    path = reference / "nltk" / "small" / f"{name}.fcfg"
    grammar = cdlogic.load(path, cache=False)
    theirs = nltk.grammar.FeatureGrammar.fromstring(path.read_text("utf-8"))
    peer = nltk.FeatureChartParser(theirs, max_time=None)  # a busy machine would pass its default
    compared = 0
    for item in suite.load(f"{path}.txt"):
        if item.expected > MOST_READINGS:
            continue
        labels = [tree.label() for tree in peer.parse(item.input.split())]
        theirs = [list(map(nameless, orderings(label))) for label in labels]
        for tree in grammar.parse(item.input):
            written = re.findall(r"<(.*?)(?<!-)>(?=[],)}])", str(tree.structure))
            ours = nameless(map(LenientParser().parse, written))
            matches = [forms for forms in theirs if ours in forms]
            assert matches, f"{item.input}: {tree.structure}"
            theirs.remove(matches[0])
            compared += len(ours)
        assert theirs == []
    assert compared
