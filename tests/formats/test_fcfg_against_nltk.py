"""What NLTK reads, the reader reads with the same meaning."""

import json
import warnings

import nltk
import pytest
from nltk import featstruct
from nltk.sem.logic import Expression, Variable

from cdlogic.formats import fcfg
from cdlogic.structures import terms, values

SEQUENCES = {
    "tuple": featstruct.FeatureValueTuple,
    "concatenation": featstruct.FeatureValueConcat,
    "set": featstruct.FeatureValueSet,
    "union": featstruct.FeatureValueUnion,
}
SPECIAL = {terms.CATEGORY: featstruct.TYPE, terms.SLASH: featstruct.SLASH}


class Logic:
    """NLTK hashes a term by its bound names but compares it without them, which upsets sets."""

    def __init__(self, expression):
        self.expression = expression

    def __eq__(self, other):
        return isinstance(other, Logic) and self.expression == other.expression

    def __hash__(self):
        return 0

    def __repr__(self):
        return f"<{self.expression}>"


def comparable(value, seen):
    """An NLTK value as nested tuples, with a number for each structure that is met again."""
    if isinstance(value, featstruct.FeatStruct):
        if id(value) in seen:
            return "again", seen[id(value)]
        seen[id(value)] = len(seen)
        if isinstance(value, list):
            return "list", [comparable(item, seen) for item in value]
        names = sorted((n for n in value if (n, value[n]) != (featstruct.SLASH, False)), key=repr)
        return "structure", [(name, comparable(value[name], seen)) for name in names]
    if isinstance(value, Expression):
        return Logic(value)
    if isinstance(value, tuple | frozenset):
        collect = tuple if isinstance(value, tuple) else frozenset
        return type(value), collect(comparable(item, seen) for item in value)
    return type(value), value


def nltk_atom(value):
    if isinstance(value, values.LogicTerm):
        return Expression.fromstring(value.text)
    if isinstance(value, tuple | frozenset):
        return SEQUENCES["tuple" if isinstance(value, tuple) else "set"](map(nltk_atom, value))
    return value


def nltk_value(term, marks):
    if term.kind == terms.LITERAL:
        return nltk_atom(values.python_value(term.text))
    if term.kind == terms.TAG:
        return Variable(term.text) if term.text[0] == "?" else marks[term.text]
    if term.kind == terms.COMPOUND and term.text[0] == "<":
        expression = Expression.fromstring(term.text[1:-1])
        variables = sorted("?" + v.name.removeprefix("?") for v in expression.variables())
        assert sorted(part.text for part in term.parts) == variables
        return expression
    if term.kind == terms.COMPOUND:
        build = SEQUENCES.get(term.text.split("/")[0], featstruct.FeatList)
        return build([nltk_value(part, marks) for part in term.parts])
    first, *rest = term.parts
    built = featstruct.FeatDict() if first.kind == terms.TYPE else nltk_value(first, marks)
    marks.update({part.text: built for part in rest if part.kind == terms.TAG})
    for part in rest:
        if part.kind == terms.FEATURE:
            built[SPECIAL.get(part.text, part.text)] = nltk_value(part.parts[0], marks)
    if first.kind == terms.TYPE:
        assert first.text == (terms.SLASHED if featstruct.SLASH in built else terms.UNSLASHED)
        assert featstruct.TYPE not in built or rest[0].text == terms.CATEGORY
    return built


def assert_reads_as_nltk(text, features=True):
    def ours(term):
        if term.kind == terms.LITERAL:
            return term.text
        built = nltk_value(term, {})
        return comparable(built, {}) if features else nltk.Nonterminal(built[featstruct.TYPE])

    def theirs(symbol):
        return comparable(symbol, {}) if isinstance(symbol, featstruct.FeatStruct) else symbol

    reader = featstruct.FeatStructReader(fdict_class=nltk.grammar.FeatStructNonterminal)
    nonterminal = reader.read_partial if features else nltk.grammar.standard_nonterm_parser
    with warnings.catch_warnings(action="ignore"):
        start, expected = nltk.grammar.read_grammar(text, nonterminal)
    grammar = fcfg.loads(text, features=features)
    assert ours(grammar.start) == theirs(start)
    for production, peer in zip(grammar.productions, expected, strict=True):
        symbols = [ours(term) for term in (production.mother, *production.daughters)]
        assert symbols == [theirs(s) for s in (peer.lhs(), *peer.rhs())], production.name


@pytest.mark.parametrize(
    "text",
    [
        "# note\n\n  S[F=a] -> A B | 'x' \"it's\" | \nA ->\n",
        "% start B[+F]\nA -> B\n%start C/D\n",
        "%start []\nA -> B",
        "S -> A \\\n   B | \\  \n 'two \\\n   words'\n# not continued \\\nA[F='a \\\n b'] -> 'a'",
        "S -> A \\\n\nA -> 'a' '#' '|' '\\' ':where'",
        "S/?x -> NP[]/NP VP[F=a] / ?x A/B/C[+G] D/[F=a] E /(1)F[G->(1)]",
        "?x[F=?y] -> ?x [F=1] 3 x-bar é A[]B[]'c'",
        "A[+F, -G, H=True, I=None, J=-3, K=007, L='3', M=0, N='None', ] -> 'a'",
        r'''A[F="a'b", G='\n\d', H=r'\n', I=u'é', J="""a"b""", K='', L='a\'b'] -> B''',
        "A[ F = a , a.b=c, ?d=e, $=f, é=g, a|b=c, +1] -> B",
        "A[F=(1)[G=a], H->(1), I=(2) B[J -> (2)]] -> B[F=(1)[], G->(1)] (1)C[D->(1)]",
        "A[F=[a, 1, ?x, [G=b], ], G=[(1)[H=a], ->(1)], H=(2)[a, b], I->(2), J=[[a]]] -> B",
        "A[F=(), G=(/), H=(a), I=(a, (b, 1),), J=(?x, a), K=(1), L=([G=a], b)] -> B",
        "A[F={}, G={/}, H={b, a, b}, I={?x, {a}}, J={(a, b), ')'}] -> B",
        "A[F=(?x + ?y), G=(a + (b, c)), H=(?x+), I=(a, ?x + (b + ?y)), J=((?x, a) + b)] -> B",
        "A[F={?x+?y}, G={a + {b, c}}, H={{<fn(?x)>} + ?y}, I={(a, b) + c}] -> B",
        r"A[F=<\x y.(fn(x) -> gn(y))>, G=<?a(?b, ?a)>, H=<app(?a, ?b)>, I=<app(?a1,?b)>] -> B",
        "A[F=<(a | b) <-> c>, G=<@x>, H=<?x>] -> B",
        "[F=a, *type*=A] -> [*type*=?x, *slash*=B] [*type*=3] C[-*slash*] D[+*slash*]",
        "A[*slash*=B]/C -> A[F=B[]/C, G=?x[H=a], I=-3[]]",
    ],
)
def test_fcfg(text):
    assert_reads_as_nltk(text)


def test_cfg():
    assert_reads_as_nltk("%start S/NP\nS -> S/NP A^<B> 'a''b'|3 /x None é-1|", features=False)


@pytest.mark.reference
@pytest.mark.parametrize("size", ["small", "large"])
def test_reference_grammars(reference, size):
    paths = sorted((reference / "nltk" / size).glob("*cfg"))
    assert paths
    for path in paths:
        assert_reads_as_nltk(fcfg.load(path).source.text, features=path.suffix == ".fcfg")


@pytest.mark.reference
def test_reference_grammars_with_disjunctions(reference):
    for line in (reference / "disjunctive.jsonl").read_text(encoding="utf-8").splitlines():
        text = json.loads(line)["grammar"]
        names = [production.name for production in fcfg.loads(text).productions]
        assert names == text.splitlines()[1:]
