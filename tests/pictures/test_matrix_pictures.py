import random
import re

import pytest
from picture_cases import DEN, MOBILE, texts

import cdlogic
from cdlogic import structure

TYPES = """
:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
case := *top*. nom := case. acc := case.
sign := *top* & [ STEM list, CASE case, COMPS list, ARGS list, OTHER list ].
:end :type.
:begin :instance :status lex-entry.
a := sign & [ STEM < "a" >, COMPS < nom, acc, ... > ].
b := sign & [ STEM < "b" >, COMPS < nom . #rest >, OTHER #rest, CASE ( nom | acc ) ].
:end :instance.
:begin :instance.
root := sign.
:end :instance.
"""


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


def test_a_named_disjunction_has_its_name_and_braces():
    assert structure(DEN).pretty().splitlines() == lines("""
        ⎡ Det                          ⎤
        ⎢ AGR  ⎡ GEN $r { masc ∨ _ } ⎤ ⎥
        ⎢      ⎣ NUM $r { sg ∨ pl }  ⎦ ⎥
        ⎣ CASE $r { acc ∨ dat }        ⎦
    """)


def test_dead_alternatives_stay_where_they_were():
    dative = structure(DEN) & structure("[CASE=dat]")
    assert re.findall(r"✗\w+", dative.pretty()) == ["✗masc", "✗sg", "✗acc"]
    assert "CASE $r { ✗acc ∨ dat }" in (structure("[CASE=dat]") & structure(DEN)).pretty()
    assert "NUM $r { ✗sg ∨ pl }" in dative["AGR"].pretty()
    assert '<span class="cd-dead">acc</span>' in dative._repr_html_()
    assert r"{\color{gray}\textit{acc}}" in dative.latex()
    assert str(dative) == "Det[AGR=[GEN=?x1, NUM=pl], CASE=dat]"


def test_an_alternative_that_its_own_controls_kill_is_shown_below():
    assert structure("[A=$a(x | y)] :where $a=x").pretty() == "[ A x ]\n$a { x ∨ ✗y }"


def test_controls_count_dead_alternatives_too():
    whole = structure("[A=$a([P=1] | [P=2] | [P=3]), B=$b(u | v)] :where $a[3] => $b=v")
    left = whole & structure("[A=[P=(2 | 3)]]")
    assert "where $a[3] ⇒ $b=v" in left.pretty()
    assert structure(MOBILE).pretty().endswith("where $c=noun ⇒ $g=masc")


def test_shared_values_have_tags_even_in_a_cycle():
    shown = structure("(1)[A=[X=(2)[N=sg]], B->(2), C=?v, D=?v, SELF->(1)]").pretty()
    assert "A    [ X #2 ]" in shown
    assert "B    #2 [ N sg ]" in shown
    assert re.findall(r"#\d", shown) == ["#1", "#2", "#2", "#3", "#3", "#1"]


def test_typed_lists_are_angled_and_unconstrained_features_are_left_out():
    grammar = cdlogic.loads(TYPES, "tdl")
    assert grammar.entry("a").pretty().splitlines() == lines("""
        ⎡ sign                      ⎤
        ⎢ STEM  < "a" >             ⎥
        ⎣ COMPS < nom, acc | list > ⎦
    """)
    shown = grammar.entry("b").pretty()
    assert "COMPS < nom | #1 >" in shown
    assert "CASE  { nom ∨ acc }" in shown


def test_no_model_is_drawn_as_its_clash():
    failed = structure("[AGR=[NUM=sg]]") & structure("[AGR=[NUM=pl]]")
    assert {"AGR.NUM", "sg ≠ pl"} <= set(texts(failed.svg()))
    assert failed.pretty() == str(failed)
    assert failed.latex() == r"$\bot$"


def test_wide_characters_keep_the_brackets_in_line():
    assert structure("[A='睡觉', B='abcd']").pretty() == "⎡ A '睡觉' ⎤\n⎣ B abcd   ⎦"


def test_a_long_list_needs_no_recursion():
    items = ", ".join(["nom"] * 1200)
    entry = cdlogic.loads(TYPES.replace("nom, acc, ...", items), "tdl").entry("a")
    assert texts(entry.svg()).count("nom") == 1200
    assert entry._repr_html_().count(">nom<") == entry.latex().count("{nom}") == 1200


@pytest.mark.parametrize("seed", range(40))
def test_exactly_the_values_of_no_model_are_dead(seed):
    generator = random.Random(seed)

    def disjunctive():
        features = generator.sample("ABCD", 3)
        values = [" | ".join(generator.sample([f"{f}{n}" for n in range(4)], 3)) for f in features]
        names = [generator.choice(["", "", "$n"]) for _ in features]
        parts = map("{}={}({})".format, features, names, values)
        return f"[{', '.join(parts)}]"

    written = disjunctive(), disjunctive()
    both = structure(written[0]) & structure(written[1])
    living = {atom for model in both for atom in re.findall(r"[A-D]\d", str(model))}
    dead = set(re.findall(r"[A-D]\d", "".join(written))) - living if both else set()
    shown = both.pretty() if both else ""
    assert set(re.findall(r"(?<!✗)[A-D]\d", shown)) == living
    assert set(re.findall(r"✗([A-D]\d)", shown)) == dead


def test_a_type_that_every_alternative_implies_is_not_repeated():
    picture = cdlogic.load("fr").entry("mobile").pretty()
    assert re.search(r"\$cat ⎧ +⎡ noun", picture)
    assert "∧" not in picture


def test_a_choice_below_the_matrix_keeps_its_controls():
    part = structure("[A=[CAT=$c(noun | adj)], GEN=$g(masc | fem)] :where $c=noun => $g=masc")["A"]
    assert part.count == 3
    assert part.pretty().splitlines() == [
        "[ CAT $c { noun ∨ adj } ]",
        "$g { masc ∨ fem }",
        "where $c=noun ⇒ $g=masc",
    ]
