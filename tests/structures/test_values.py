import random

import pytest
from nltk.featstruct import FeatStruct
from nltk.sem.logic import Expression, Variable

from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import fcfg
from cdlogic.structures import reduction, values
from cdlogic.structures.values import LogicTerm

WRITTEN = [
    *["sg", "'sg'", "3", "03", "'3'", "-3", "0", "-0", "1", "True", "'True'", "False", "None"],
    *["''", "'a, b'", '"it\'s"', r"'\\'", "'<a>'", "'('", "'é'", "a", "(a)", "{a}", "<a>"],
    *["()", "(/)", "{}", "(a, b)", "(b, a)", "{a, b}", "{b, a, a}", "(True)", "(1)", "{1, True}"],
    *["((a), {b, '}'})", "(<a -> b>, <a <-> b>)", "(a + (b))", "<a & b & c>", "<a & (b & c)>"],
    *[
        r"<\x y.fn(x,y)>",
        r"<\z.\x . fn(z)(x)>",
        r"<\x y.fn(y,x)>",
        r"<\y.fn(x,y)>",
        r"<\z.fn(x,z)>",
    ],
    *["<some x.fn(x)>", "<exists y.(fn(y))>", "<a != b>", "<not (a == b)>", "<(a and b) ^ c>"],
]


def read(written):
    return fcfg.loads_structure(f"[F={written}]").body.parts[1].parts[0]


def evaluated(written, **bindings):
    term = read(written)
    texts = [read(bindings[p.text[1:]]).text if p.text[0] == "?" else p.text for p in term.parts]
    return values.evaluate(term.text, texts)


def nltk_value(written):
    return FeatStruct(f"[F={written}]")["F"]


def test_texts_are_equal_when_nltks_values_are():
    pairs = [(read(written).text, nltk_value(written)) for written in WRITTEN]
    for text, value in pairs:
        for other_text, other_value in pairs:
            same = other_text in (text, values.EQUAL_ATOMS.get(text))
            assert same == (value == other_value), (text, other_text)


@pytest.mark.parametrize("written", WRITTEN)
def test_atoms_read_back(written):
    text = read(written).text
    assert read(values.show(text)).text == text
    assert nltk_value(values.show(text)) == nltk_value(written)
    assert values.atom(values.python_value(text)) == text


def test_renaming_captures_no_free_variable():
    assert read(r"<\y.see(x,y)>").text != read(r"<\x.see(x,x)>").text


def test_python_values():
    value = ("a b", -3, None, frozenset({(), "x"}), LogicTerm("fn(a)"), 10**5000)
    assert values.python_value(values.atom(value)) == value
    assert values.python_value("True") is True


@pytest.mark.parametrize(
    ("written", "a", "b"),
    [
        ("(?a, ?b)", "(x, y)", "z"),
        ("(?a + ?b + w)", "(x, (y, ')'))", "{z}"),
        ("(?a + ?b)", "()", "''"),
        ("{?a, ?b}", "x", "x"),
        ("{?a + ?b}", "{x, <fn(y,z)>}", "(x, y)"),
        ("{?a + ?b}", "{/}", "{/}"),
        ("<?a(?b)>", r"<\P.all x.(dog(x) -> P(x))>", r"<\y.exists x.see(y,x)>"),
        ("<app(?a,?b)>", r"<\x y.see(x,y)>", "<y>"),
        (r"<\x.?b(x,?a)>", "<x>", "<see>"),
    ],
)
def test_evaluation_is_nltks(written, a, b):
    bindings = {Variable("?a"): nltk_value(a), Variable("?b"): nltk_value(b)}
    expected = nltk_value(written).substitute_bindings(bindings)
    assert nltk_value(evaluated(written, a=a, b=b)) == expected


def test_evaluation_waits_for_every_part():
    assert values.evaluate(read("(?a + ?b)").text, ["x", None]) is None
    assert values.is_computed(read("<fn(?a)>").text)
    assert not values.is_computed(read("[?a, b]").text)


@pytest.mark.parametrize(
    ("a", "message"), [("john", "cannot put john"), (r"<\P.P(P)>", "cannot reduce")]
)
def test_terms_that_cannot_be_evaluated(a, message):
    with pytest.raises(InputError, match=message):
        evaluated("<?a(?a)>", a=a)


def test_without_nltk_terms_stay_unreduced_with_one_warning(monkeypatch):
    monkeypatch.setattr(reduction, "_nltk_semantics", lambda: None)
    values._warn_unreduced.cache_clear()
    with pytest.warns(CdlogicWarning, match=r"\.\[nltk\]") as caught:
        results = [evaluated("<?a(?b)>", a=r"<\x.hum(x)>", b=name) for name in ("<jo>", "<al>")]
    values._evaluate_logic.cache_clear()
    assert results == [r"<(\x.hum(x))(jo)>", r"<(\x.hum(x))(al)>"]
    assert len(caught) == 1


@pytest.mark.parametrize("written", ["[?a, b]", "(?a)", "(?a + b)", "{?a, b}", "{?a + ?b}"])
def test_compounds_are_shown_as_written(written):
    term = read(written)
    assert values.show_compound(term.text, [part.text for part in term.parts]) == written


def test_an_open_term_is_reduced_as_far_as_it_is_known():
    operator = read("<?a(?b)>").text
    assert values.show_compound(operator, [r"<\x.walk(x)>", "?who"]) == "<walk(?who)>"
    assert values.show_compound(operator, ["[F=a]", "<jo>"]) == "<?a(jo)>"


def random_term(generator, depth):
    if depth == 0:
        return generator.choice(["x", "y", "z", "e", "P", "jo"])
    shapes = ["({})", "-{}", r"\x.{}", r"\P y.{}", "all z.{}", "exists e.{}", "fn({})", "P({},{})"]
    shapes += ["{} & {}", "{} | {}", "{} -> {}", "{} <-> {}", "{} = {}", "{} != {}", "({})({})"]
    parts = [random_term(generator, generator.randrange(depth)) for _ in range(2)]
    return generator.choice(shapes).format(*parts)


def test_random_terms_keep_the_meaning_that_nltk_gives_them():
    generator = random.Random(1)
    compared = 0
    for _ in range(2000):
        written = random_term(generator, 6)
        try:
            expected = Expression.fromstring(written)
        except Exception:
            continue
        text = values.atom(LogicTerm(written))
        assert Expression.fromstring(text[1:-1]) == expected, written
        assert values.atom(LogicTerm(text[1:-1])) == text
        compared += 1
    assert compared > 500
