"""Who is named for a clash and for a load error, in small grammars."""

import attrs
import pytest

import cdlogic
from cdlogic.analysis.why import blame, causes

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

GRAMMAR = """\
string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
case := *top*.
non-dat := case.
non-acc := case.
nom := non-dat & non-acc.
acc := non-dat.
dat := non-acc.
head := *top*.
noun := head & [ CASE case ].
verb := head.
sign := *top* & [ STEM list, HEAD head, SUBJ list, ARGS list ].
pronoun := sign & [ HEAD noun, SUBJ < > ].
object := pronoun &
  [ HEAD.CASE acc ].
verb-lex := sign & [ HEAD verb, SUBJ < sign > ].
finite := verb-lex.
verb-lex :+ [ SUBJ < [ HEAD.CASE
                       nom ] > ].
headed := sign & [ HEAD #head, ARGS < sign, [ HEAD #head ] > ].
subj-head := headed & [ SUBJ < >,
  ARGS < #subj, [ SUBJ < #subj > ] > ].
:begin :instance :status lex-entry.
him := object & [ STEM < "him" > ].
sleeps := finite & [ STEM < "sleeps" > ].
:end :instance.
:begin :instance :status rule.
sh := subj-head.
:end :instance.
:begin :instance.
root := sign & [ HEAD verb, SUBJ < > ].
:end :instance.
"""


def with_types(types, entry=""):
    text = GRAMMAR.replace(":begin", f"{types}\n:begin", 1)
    return text.replace(":end", f"{entry}\n:end", 1)


def line_of(text, piece):
    return text[: text.index(piece)].count("\n") + 1


def origins(text, sentence):
    (cause,) = cdlogic.loads(text, "tdl").parse(sentence).why()
    return {origin.value: origin for origin in cause.origins}


@pytest.mark.parametrize("is_restored", [False, True])
def test_each_side_names_the_line_of_its_constraint(tmp_path, is_restored):
    (path := tmp_path / "g.tdl").write_text(GRAMMAR, encoding="utf-8")
    grammar = [cdlogic.load(path), cdlogic.load(path)][is_restored]
    assert grammar._compiled.is_restored == is_restored
    (cause,) = grammar.parse("him sleeps").why()
    acc, nom = (origin.stated for origin in cause.origins)
    assert (nom.name, nom.kind, nom.file, nom.line) == ("verb-lex", "addendum", str(path), 21)
    assert (acc.name, acc.kind, acc.line, acc.path) == ("object", "type", 17, "HEAD.CASE")
    assert [(hop.how, hop.name, hop.to, hop.line) for hop in nom.chain] == [
        ("inherits", "sleeps", "finite", 27),
        ("inherits", "finite", "verb-lex", 19),
    ]
    assert [(hop.how, hop.name, hop.to, hop.line) for hop in acc.chain] == [
        ("inherits", "him", "object", 26),
        ("shared", "subj-head", "#subj", 24),
    ]
    assert f"written in an addendum to verb-lex ({path}:21)" in cause.message
    assert "shared by #subj in subj-head (g.tdl:24)" in cause.message
    assert attrs.asdict(cause)["origins"][0]["stated"]["line"] == 17


def test_the_picture_of_a_clash_has_the_line_of_each_writer():
    picture = cdlogic.loads(GRAMMAR, "tdl").parse("him sleeps").why()._repr_html_()
    assert (picture.count("written in"), "&gt;:17" in picture) == (2, True)


def test_all_that_is_involved_is_listed_with_the_writers_first(monkeypatch):
    seen = []
    monkeypatch.setattr(
        causes, "TracedClash", lambda *given: seen.append(given) or blame.TracedClash(*given)
    )
    origins(GRAMMAR, "him sleeps")
    first_roles = {}
    for suspect in blame.TracedClash(*seen[0]).suspects():
        first_roles.setdefault(suspect.name, suspect.role)
    assert list(first_roles.items()) == [
        ("object", "value"),
        ("verb-lex", "value"),
        ("subj-head", "tie"),
        ("sleeps", "instance"),
        ("him", "instance"),
        ("sh", "instance"),
        ("finite", "chain"),
    ]


def test_a_meet_names_all_its_writers_and_first_the_one_that_clashes():
    text = with_types(
        "a := pronoun & [ HEAD.CASE non-dat ].\nb := pronoun & [ HEAD.CASE non-acc ].\n"
        "ab := a & b.\nwants := sign & [ HEAD verb, SUBJ < [ HEAD.CASE acc ] > ].",
        'he := ab & [ STEM < "he" > ].\nseems := wants & [ STEM < "seems" > ].',
    )
    nom = origins(text, "he seems")["nom"]
    assert [(each.name, each.value) for each in (nom.stated, *nom.also)] == [
        ("b", "non-acc"),
        ("a", "non-dat"),
    ]
    assert "written as non-acc in b (" in str(nom)


def test_a_value_that_a_meet_brings_is_traced_to_both_types():
    text = with_types(
        "x := noun.\ny := noun.\nxy := x & y & [ CASE dat ].\nxs := pronoun & [ HEAD x ].",
        'it := xs & [ STEM < "it" >, HEAD y ].',
    )
    stated = origins(text, "it sleeps")["dat"].stated
    assert stated.name == "xy"
    assert {hop.name for hop in stated.chain if hop.how != "shared"} == {"it", "xs"}
    assert [hop.to for hop in stated.chain if hop.how == "meet"] == ["xy"]


def test_a_type_that_a_feature_brings_is_traced_to_the_feature():
    text = with_types("", 'odd := sign & [ STEM < "odd" >, SUBJ < sign >,\n HEAD.CASE nom ].')
    stated = origins(text, "him odd")["noun"].stated
    assert (stated.name, stated.line) == ("odd", line_of(text, " HEAD.CASE nom ]."))
    assert stated.chain[0].message == "odd uses HEAD.CASE, a feature of noun"


def test_an_inherited_alternative_is_named():
    text = with_types(
        "oblique := pronoun & [ HEAD.CASE ( acc |\n dat ) ].",
        'her := oblique & [ STEM < "her" >, HEAD.CASE non-acc ].',
    )
    stated = origins(text, "her sleeps")["dat"].stated
    assert (stated.name, stated.alternative) == ("oblique", "dat")
    assert stated.line == line_of(text, " dat ) ]")


def test_a_second_value_that_is_ignored_is_not_named_from_the_cache(tmp_path):
    text = with_types(
        "slip := pronoun & [ HEAD.CASE dat,\n HEAD.CASE acc ].", "em := slip & object2."
    ).replace("object2", '[ STEM < "em" > ]')
    (path := tmp_path / "g.tdl").write_text(text, encoding="utf-8")
    fresh, again = (cdlogic.load(path)._compiled.hierarchy.catalogue for _ in range(2))
    assert again.pieces("type", "slip")[0].body == fresh.pieces("type", "slip")[0].body
    assert "acc" not in [term.text for term in again.pieces("type", "slip")[0].body.walk()]


def test_in_a_feature_grammar_the_production_is_the_writer():
    grammar = cdlogic.loads("S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'she'\nV[NUM=pl] -> 'go'")
    (cause,) = grammar.parse("she go").why()
    stated = [(each.stated.name, each.stated.line) for each in cause.origins]
    assert stated == [("N[NUM=sg] -> 'she'", 2), ("V[NUM=pl] -> 'go'", 3)]
    assert "written" not in cause.message


def test_a_lone_structure_has_no_writer():
    (cause,) = (cdlogic.structure("[A=x]") & cdlogic.structure("[A=y]")).why()
    assert [origin.stated for origin in cause.origins] == [None, None]


def load_error(text):
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.loads(text, "tdl")
    return caught.value


def test_a_type_that_does_not_unify_names_both_writers_and_the_tag():
    error = load_error(with_types("bad := subj-head & [ ARGS < object, finite > ]."))
    assert "nom is written in an addendum to verb-lex at SUBJ.FIRST.HEAD.CASE (" in error.hint
    assert "acc is written in object at HEAD.CASE (<string>:17)" in error.hint
    assert "inherited: finite < verb-lex" in error.hint
    assert "#subj in subj-head ties ARGS.FIRST to ARGS.REST.FIRST.SUBJ.FIRST (" in error.hint


def test_an_entry_that_does_not_unify_names_the_supertype():
    error = load_error(with_types("", 'me := object & [ STEM < "me" >, HEAD.CASE dat ].'))
    assert "acc is written in object at HEAD.CASE (<string>:17)" in error.hint
    assert "dat is written in me at HEAD.CASE" in error.hint


def test_a_feature_on_the_wrong_type_names_who_gave_that_type():
    error = load_error(with_types("bad := finite & [ HEAD.CASE nom ]."))
    assert "verb is written in verb-lex at HEAD (<string>:18)" in error.hint
    assert "bad uses HEAD.CASE, a feature of noun" in error.hint


def test_an_undeclared_meet_whose_constraints_clash_is_located():
    text = with_types(
        "early := sign & [ HEAD x & y ].\nx := noun & [ CASE nom ].\ny := noun & [ CASE dat ].\n"
        "x1 := x.\nx2 := x1.\nx3 := x2.\none := x3 & y.\nz1 := x.\nz2 := z1.\ntwo := z2 & y."
    )
    error = load_error(text)
    assert error.message == "the constraints of x & y do not unify"
    assert error.location
    assert "nom is written in x at CASE" in error.hint
    assert "dat is written in y at CASE" in error.hint
