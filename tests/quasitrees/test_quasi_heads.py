"""How heads and projections are found, and how a grammar declares them."""

import pytest
from quasi_cases import levels

import cdlogic

TYPES = """
:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
head := *top*. noun := head. verb := head. det := head.
sign := *top* & [ STEM list, HEAD head, VAL list, ARGS list, HEAD-DTR *top* ].
label := sign & [ LABEL-NAME string ].
np := sign & [ HEAD noun, VAL < > ].
:end :type.
:begin :instance :status lex-entry.
the := sign & [ STEM < "the" >, HEAD det, VAL < > ].
dog := sign & [ STEM < "dog" >, HEAD noun, VAL < [ HEAD det ] > ].
sees := sign & [ STEM < "sees" >, HEAD verb, VAL < np, np > ].
:end :instance.
:begin :instance :status rule.
left := sign & [ HEAD #h, VAL < >, ARGS < #x, [ HEAD #h, VAL < #x > ] > ].
right := sign & [ HEAD #h, VAL #rest & cons, ARGS < [ HEAD #h, VAL < #x . #rest > ], #x > ].
compound := sign &
  [ HEAD noun, VAL #v, ARGS < [ HEAD noun, VAL cons ], [ HEAD noun, VAL #v & cons ] > ].
:end :instance.
:begin :instance.
root := sign & [ HEAD verb, VAL < > ].
"""
LABELS = """
l1 := label & [ HEAD verb, VAL < >, LABEL-NAME "{}" ].
l2 := label & [ HEAD verb, VAL < sign >, LABEL-NAME "{}" ].
l3 := label & [ HEAD verb, VAL < sign, sign >, LABEL-NAME "V" ].
l4 := label & [ HEAD noun, VAL < >, LABEL-NAME "{}" ].
l5 := label & [ HEAD noun, VAL cons, LABEL-NAME "N" ].
l6 := label & [ HEAD det, LABEL-NAME "D" ].
"""


def above(grammar, sentence):
    before, after = grammar.quasi_trees(sentence), grammar.parse(sentence).quasi_trees()
    for one, other in zip(before.words, after.words, strict=True):
        for lexical, (phrasal, takers) in levels(other).items():
            assert levels(one)[lexical][0] == phrasal and levels(one)[lexical][1] >= takers
    nodes = ((a.lexical, *a.phrasal, *a.propositional) for word in after.words for a in word.alive)
    return ["<".join(each) for each in nodes]


def typed(folder, labels=("S", "VP", "NP"), settings="", text=TYPES):
    (folder / "top.tdl").write_text(
        f"{text}{LABELS.format(*labels) if labels else ''}:end :instance."
    )
    (folder / "config.tdl").write_text(
        'grammar-top := "top.tdl". parsing-roots := root. label-path := LABEL-NAME.\n'
        f"deleted-daughters := ARGS HEAD-DTR.\n{settings}"
    )
    return cdlogic.load(folder)


@pytest.mark.parametrize("labels", [("S", "VP", "NP"), ("Phrase", "SV", "SN"), ("IP", "VP", "NP")])
def test_a_shared_head_makes_the_projection_whatever_the_labels(tmp_path, labels):
    s, vp, np = labels
    assert above(typed(tmp_path, labels), "the dog sees the dog") == [
        f"D<D<{np}", f"N<{np}<{s}", f"V<{vp}<{s}", f"D<D<{np}", f"N<{np}<{vp}",
    ]  # fmt: skip


def test_a_kind_of_noun_with_a_label_of_its_own_projects_an_np(tmp_path):
    text = TYPES.replace("det := head.", "det := head. name := noun.").replace(
        "sees :=", 'kim := sign & [ STEM < "kim" >, HEAD name, VAL < > ].\nsees :='
    )
    text += 'l0 := label & [ HEAD name, STEM < "kim" >, LABEL-NAME "Name" ].'
    assert above(typed(tmp_path, text=text), "kim sees kim") == [
        "Name<NP<S",
        "V<VP<S",
        "Name<NP<VP",
    ]


def test_without_labels_the_nodes_are_the_types_of_head(tmp_path):
    assert above(typed(tmp_path, ()), "the dog sees the dog")[:3] == [
        "det<det<noun", "noun<noun<verb", "verb<verb<verb",
    ]  # fmt: skip


def test_a_head_daughter_is_named_in_the_rule_or_in_the_config(tmp_path):
    def compound(**changes):
        return above(typed(tmp_path, **changes), "the dog dog sees the dog")[1:3]

    assert compound() == ["N<NP<NP", "N<NP<NP"]
    assert compound(settings="head-daughters := compound 1.") == ["N<NP<S", "N<NP<NP"]
    named = TYPES.replace(
        "VAL #v, ARGS < [ HEAD noun, VAL cons ], [",
        "VAL #v, HEAD-DTR #d, ARGS < [ HEAD noun, VAL cons ], #d & [",
    )
    assert compound(text=named) == ["N<NP<NP", "N<NP<S"]


def test_a_config_declares_a_projection(tmp_path):
    assert (
        above(typed(tmp_path, settings='heads := "DP: D".'), "the dog sees the dog")[0] == "D<DP<NP"
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('heads := "DP: Dd".', "no label is Dd"),
        ("head-daughters := compund 1.", "(?s)no rule is named compund.*'compound'"),
        ("head-daughters := compound 3.", "compound has no daughter 3"),
    ],
)
def test_a_declaration_that_declares_nothing_is_a_located_warning(tmp_path, settings, message):
    with pytest.warns(cdlogic.CdlogicWarning, match=message):
        (warning,) = typed(tmp_path, settings=settings).warnings
    assert warning.location.line == 3


@pytest.mark.parametrize("settings", ["heads := DP.", "head-daughters := compound."])
def test_a_malformed_declaration_is_an_error(tmp_path, settings):
    with pytest.raises(cdlogic.InputError, match="takes"):
        typed(tmp_path, settings=settings)


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("S -> NP VP\nNP -> A N\nVP -> V", ["A<A<NP", "N<NP<S", "V<VP<S"]),
        ("S -> NP VP\nNP -> Nbar\nNbar -> A N\nVP -> V", ["A<A<NP", "N<NP<S", "V<VP<S"]),
        ("S -> NP VP\nNP -> Nom\nNom -> AP N\nAP -> A\nVP -> V", ["A<AP<NP", "N<NP<S", "V<VP<S"]),
        ("S -> G H\nG[F=?f] -> A N[F=?f]\nH -> V", ["A<A<G", "N<G<S", "V<H<S"]),
        ("S -> G V\nG -> A N", ["A<A<G", "N<N<G", "V<V<S"]),
        ("#% heads G: A\nS -> G V\nG -> A N", ["A<G<S", "N<N<G", "V<V<S"]),
        ("#% heads NP: A\nS -> NP V\nNP -> A N", ["A<NP<S", "N<N<NP", "V<V<S"]),
        ("% start NP\nNP -> A N V", ["A<A<NP", "N<NP<NP", "V<V<NP"]),
    ],
)
def test_a_production_s_head_is_told_by_names_features_or_a_declaration(tmp_path, rules, expected):
    (tmp_path / "g.fcfg").write_text(f"{rules}\nA -> 'a'\nN -> 'n'\nV -> 'v'")
    for _ in ("compiled", "from the cache"):
        assert above(cdlogic.load(tmp_path / "g.fcfg"), "a n v") == expected


@pytest.mark.parametrize(
    ("line", "message"), [("#% heads S Noun", "ignored"), ("#% heads S: Nuon", "(?s)Nuon.*'Noun'")]
)
def test_a_mistake_in_a_comment_s_declaration_is_a_warning(line, message):
    with pytest.warns(cdlogic.CdlogicWarning, match=message):
        assert cdlogic.loads(f"{line}\nS -> Noun\nNoun -> 'n'").parse("n").count == 1
