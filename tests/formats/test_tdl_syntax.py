import random

import pytest
from damage import mangled

from cdlogic.errors import InputError
from cdlogic.formats import tdl
from cdlogic.formats.controls import read_controls
from cdlogic.limits import Limits
from cdlogic.source import Source
from cdlogic.structures import terms
from cdlogic.words.spelling import Affix, LetterSet

OPERATORS = {
    terms.AND: "and",
    terms.LIST: "list",
    terms.NOT: "not",
    terms.ALL: "all",
    terms.ANY: "any",
    terms.IMPLIES: "implies",
    terms.IFF: "iff",
}
PREFIXES = {terms.TAG: "#", terms.CHOICE: "$", terms.IS: "is ", terms.RANK: "rank "}


def shown(term):
    if term.kind == terms.LITERAL:
        return f"«{term.text}»"
    if term.kind == terms.ALTERNATIVE:
        return shown(term.parts[0])
    name = OPERATORS.get(term.kind) or PREFIXES.get(term.kind, "") + term.text
    if term.kind in (terms.TYPE, terms.TAG, terms.PATTERN):
        return name
    return f"{name}({', '.join(map(shown, term.parts))})"


def definition(text):
    (pieces,) = tdl.loads(text).types.values()
    return pieces[-1]


def value(text):
    return definition(f"x := [ F {text} ].").body.parts[0].parts[0]


def rules(text):
    grammar = tdl.loads(f":begin :instance :status lex-rule.\n{text}\n:end :instance.")
    return grammar.instances["lex-rule"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Noun & #Agr", "and(noun, #agr)"),
        ("[ ]", "and()"),
        ("[ a.B . c\n.D +, E - ]", "and(A(B(C(D(+)))), E(-))"),
        ("[ , A b,, C d, ]", "and(A(b), C(d))"),
        ("[A[B<c>]]", "A(B(list(c, null)))"),
        (r'"Say \"hi\"; \\ #| ."', '«Say "hi"; \\ #| .»'),
        ('""', "«»"),
        ("'Pred_rel", "«PRED_REL»"),
        (r'^[a-z;"]+\$(x|y)$', r'^[a-z;"]+\$(x|y)$'),
        ("< >", "null"),
        ("<...>", "list"),
        ("< a, b & c >", "list(a, and(b, c), null)"),
        ("< a, ... >", "list(a, list)"),
        ("< a . #r >", "list(a, #r)"),
        ("<a.b>", "list(a, b)"),
        ("< [ ], [ ] >", "list(and(), and(), null)"),
        ("< a, >", "list(a, cons)"),
        ("( a )", "a"),
        ("(a|b)", "$(a, b)"),
        ("(#a|#b)", "$(#a, #b)"),
        ("$R( a & [ G b ] | < ( c | d ) > )", "$r(and(a, G(b)), list($(c, d), null))"),
        ("$r( a )", "$r(a)"),
        ("( #| no |# a ; nor\n | b #| nor #| this |# |# )", "$(a, b)"),
        ("qa:l'=a/b!", "qa:l'=a/b!"),
        ("v1.5(b)", "v1.5(b)"),
    ],
)
def test_values(written, expected):
    assert shown(value(written)) == expected


@pytest.mark.parametrize(
    ("written", "items"),
    [("<! a, b!>", "list(a, b, and(list, #T))"), ("<!!>", "and(list, #T)")],
)
def test_difference_lists(written, items):
    term = value(written)
    tag = term.parts[2].parts[0].text
    assert shown(term).replace(tag, "T") == f"and(diff-list, LIST({items}), LAST(#T))"


def test_each_difference_list_has_a_tag_of_its_own():
    term = value("[ A <! !>, B <! <! !> !> ]")
    assert len({part.text for part in term.walk() if part.kind == terms.TAG}) == 3


@pytest.mark.parametrize(
    "text",
    [
        "X :< a & [ F b ].",
        'x := """one "quoted" ; word.\n""" a & """two""" [ F b ] """three""".',
        'x := a & "old\nstyle" [ F b ].',
        'x := a & "old" & [ F b ] & "again".',
        "x #| why |# := ( a & [ F b ] ) ; not yet.\n.",
    ],
)
def test_spellings_of_one_definition(text):
    read = definition(text)
    assert (read.name, shown(read.body)) == ("x", "and(a, F(b))")
    assert (read.at, read.end) == (0, len(text))


def test_definitions_need_no_space_between_them():
    assert list(tdl.loads("a := b.c := d. st._1 := e.").types) == ["a", "c", "st._1"]


def test_terms_know_where_they_are_written():
    text = "x := a & [ ONE . TWO $r( #t |  < b >  ; why\n) ]."
    found = {term.text: term.at for term in definition(text).body.walk()}
    for name, written in [("TWO", "TWO"), ("r", "$r"), ("t", "#t"), ("< b >", "<"), ("b", "b")]:
        assert found[name] == text.index(written)


def test_addenda_are_separate_and_a_redefinition_drops_them():
    grammar = tdl.loads('a := p. a :+ q. a :+ """doc""".\nb := p. b :+ q.\nB := r.')
    assert [shown(piece.body) for piece in grammar.types["a"]] == ["and(p)", "and(q)", "and()"]
    assert [shown(piece.body) for piece in grammar.types["b"]] == ["and(r)"]
    (warning,) = grammar.warnings
    assert warning.location.line == 3
    assert ":2:1" in warning.message


def test_a_bar_outside_parentheses_is_part_of_a_name():
    grammar = tdl.loads("grey|gray := adj & [ KIND dark|pale ].")
    assert shown(grammar.types["grey|gray"][0].body) == "and(adj, KIND(dark|pale))"
    assert [warning.location.column for warning in grammar.warnings] == [5, 31]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("$Cat=noun=>$gen=Masc", ["implies(is cat(«noun»), is gen(«Masc»))"]),
        ("$a[1], ; why\n !$b[ 12 ]", ["rank a(«1»)", "not(rank b(«12»))"]),
        ("$a=+ & $b=- & $c=1", ["all(is a(«+»), is b(«-»), is c(«1»))"]),
        (
            "!$a=x & $b=x | $c=x => $d=x <=> $e=x",
            ["iff(implies(any(all(not(is a(«x»)), is b(«x»)), is c(«x»)), is d(«x»)), is e(«x»))"],
        ),
        ("$a=x => $b=x => $c=x", ["implies(is a(«x»), implies(is b(«x»), is c(«x»)))"]),
        ("!($a=x | $b=#t)", ["not(any(is a(«x»), is b(«#t»)))"]),
        ('$a=< [ F ">" ] ><=>$b="x" """doc"""', ['iff(is a(«< [ F ">" ] >»), is b(«"x"»))']),
    ],
)
def test_controls(written, expected):
    assert [shown(c) for c in definition(f"x := a :where {written}.").controls] == expected


def test_an_addendum_may_add_only_controls():
    added = definition("x := $r( a | b ). x :+ :where $r=a.")
    assert (shown(added.body), len(added.controls)) == ("and()", 1)


def test_controls_outside_tdl_end_before_another_right_hand_side():
    text = "$a=?x | $b='it' | $c=NP[F->(1)] | 'word'"
    (control,), end = read_controls(Source("rules", text), 0, len(text), 10)
    assert shown(control) == "any(is a(«?x»), is b(«'it'»), is c(«NP[F->(1)]»))"
    assert text[end:] == " | 'word'"


def test_affixes_may_use_sets_that_are_defined_later():
    read = rules(
        "plural :=\n%suffix (* S) (!cy !cies)\n  (?v ?v\\)\\!;) ; why\n( a | b ).\n"
        "%prefix (\\* (a b)\nopen := c.\n"
        "%(letter-set (!c bD\\)))\n%(wild-card (?v ae))"
    )
    consonant = LetterSet("!c", frozenset("bd)"), True)
    vowel = LetterSet("?v", frozenset("ae"), False)
    assert read["plural"].affix == Affix(
        False,
        (((), ("s",)), ((consonant, "y"), (consonant, *"ies")), ((vowel,), (vowel, *")!;"))),
    )
    assert shown(read["plural"].pieces[0].body) == "and($(a, b))"
    assert read["open"].affix == Affix(True, ((("*",), tuple("(a b")),))


def test_a_question_mark_is_a_letter_in_a_grammar_without_wild_cards():
    assert rules("r := %prefix (* ?a) t.")["r"].affix.patterns == (((), ("?", "a")),)
    with pytest.raises(InputError, match=r"wild card \?a is not defined"):
        rules("%(wild-card (?v ae))\nr := %prefix (* ?a) t.")


def test_a_redefined_rule_loses_its_affix():
    assert rules("r := %suffix (* s) t. r := t.")["r"].affix is None


@pytest.mark.parametrize("length", [1500, 50_000])
def test_long_lists(length):
    term = value("< " + ", ".join(f'"i{n}"' for n in range(length)) + " >")
    assert [part.text for part in term.parts[-2:]] == [f"i{length - 1}", "null"]
    assert len(term.parts) == length + 1


@pytest.mark.parametrize(
    "nested",
    [
        lambda n: "[ F " * n + "a" + " ]" * n,
        lambda n: "< " * n + "a" + " >" * n,
        lambda n: "( a | " * n + "b" + " )" * n,
        lambda n: "[ " + ".".join("F" * n) + " a ]",
        lambda n: "a :where " + "!" * n + "$r=a",
        lambda n: "a :where " + "$r=a => " * n + "$r=a",
    ],
)
def test_nesting_is_bounded_by_its_limit_alone(nested):
    limits = Limits(nesting=3000)
    assert "x" in tdl.loads(f"x := {nested(3000)}.", limits=limits).types
    with pytest.raises(InputError, match="--max-nesting") as raised:
        tdl.loads(f"x := {nested(3001)}.", limits=limits)
    assert raised.value.location


# `¦` marks the place that the error must point at.
@pytest.mark.parametrize(
    ("marked", "said"),
    [
        ('a := b &\n [ WORDS < "left" ¦"right" > ].', "comma between the items"),
        ("a := [ F b\n  ¦G c ].", "comma between features"),
        ("a := b ¦[ F c ].", "with '&'"),
        ("a := ( b ¦c ).", "between alternatives"),
        ("a := b & [ F c ]¦\n\nd := e.", "no final dot"),
        ("a := b¦\n:end :type.", "no final dot"),
        (':include "x"¦\na := b.', "no final dot"),
        ("a := ¦[ F [ G c ].\nd := e.", "'[' is not closed"),
        ("a := ¦[ F c,\nd := e.", "'[' is not closed"),
        ("a := [ F ¦< c ].", "'<' is not closed"),
        ("a := [ F ¦<! c > ].", "'<!' is not closed"),
        ("a := ¦( b | c.", "'(' is not closed"),
        ("a := [ F c ] ¦].", "closes nothing"),
        ('a := [ F ¦"b ].\nc := [ F "d" ].', "string is not closed"),
        ('a := [ F ¦"b ].', "string is not closed"),
        ('a := b ¦"""c.', "docstring is not closed"),
        ("a := [ F ¦^b ].", "regular expression is not closed"),
        ("a := [ F ¦].", "a value for F"),
        ("a := b & ¦.", "expected a value"),
        ("a := ( b | ¦).", "expected a value"),
        ("a := [ F b ¦| c ].", "( a | b )"),
        ("a := [ F ¦$r ].", "$name( a | b )"),
        ("a := < b ¦... >.", "before '...'"),
        ("a := < b . c¦, d >.", "tail"),
        ("a := b. ¦& [ F c ].", "expected a name"),
        ("noun := a. ¦nuon :+ b.", "Did you mean 'noun'?"),
        ("a := b. ¦:where $r=c.", "Remove the dot"),
        ("a := b :where ¦r=c.", "$name=alternative"),
        ("a := b :where $r=c¦ $s=d.", "comma between controls"),
        ("a := b :where ¦($r=c.", "'(' is not closed"),
        ("¦%(letter-set (v aeiou))", "(!v aeiou)"),
        ("a := ¦%suffix (s) b.", "pair of patterns"),
        (
            ":begin :instance :status lex-rule. a := %suffix (y ¦!cies) b.",
            "letter set !c is not defined",
        ),
    ],
)
def test_mistakes_are_located_and_explained(marked, said):
    with pytest.raises(InputError) as raised:
        tdl.loads(marked.replace("¦", ""), name="toy.tdl")
    before = marked[: marked.index("¦")].split("\n")
    assert raised.value.location[:3] == ("toy.tdl", len(before), len(before[-1]) + 1)
    assert said in f"{raised.value.message} {raised.value.hint}"


def test_damaged_text_gives_only_located_errors():
    sound = """%(letter-set (!v aeiou))
        :begin :instance :status lex-rule. #| block |#
        r := %suffix (!v !vs) (* es) t & "old" [ A.B < #x, "s" . #y >, C <! ^p$, 'q !> ].
        r :+ \"""doc\""" $n( a | [ D < ... > ] ) :where !($n=a & $n[2]) => $n=[ D < > ]. ; end
        :end :instance."""
    assert tdl.loads(sound).warnings == []
    chance = random.Random(7)
    refused = 0
    for _ in range(3000):
        text = mangled(sound, chance, "[]<>()|&.,:;!#$%^\"'\\\n", cuts=(0, 1, 1, 5, 1000))
        try:
            tdl.loads(text)
        except InputError as error:
            assert error.location and error.hint, text
            refused += 1
    assert 1000 < refused < 3000
