"""TEI feature structures, read and written."""

import pickle
import random
from collections import Counter

import pytest
from oracle import random_untyped
from oracle.syntax import fcfg_structure

import cdlogic
from cdlogic import InputError, structure, tei
from cdlogic.words.structure_tag import StructureTag


def symbols(*names):
    return "".join(f'<symbol value="{name}"/>' for name in names)


def alt(*names):
    return f"<vAlt>{symbols(*names)}</vAlt>"


def f(name, value):
    return f'<f name="{name}">{value}</f>'


def read(features, before="", attributes=""):
    return tei.loads(f'<div>{before}<fs xml:id="it" {attributes}>{features}</fs></div>')["it"]


def models(each):
    return Counter(map(str, each))


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (symbols("sg"), "sg"),
        (symbols("3"), "3"),
        (symbols("03"), "'03'"),
        (symbols(""), "''"),
        ("<string>3</string>", "'3'"),
        ("<string> a &lt; b </string>", "' a < b '"),
        (" plain text ", "'plain text'"),
        ('<binary value="1"/>', "True"),
        ('<numeric value="2.0"/>', "2"),
        ('<numeric value="1.50"/>', "'1.5'"),
        ('<numeric value="2" max="4"/>', "(2 | 3 | 4)"),
        ('<numeric value="0.0" max="1.3" trunc="true"/>', "(0 | 1)"),
        ("", "?x"),
        (alt("a", "b"), "(a | b)"),
        (alt("a"), "a"),
        (symbols("a", "b"), "(a | b)"),
        (f"<vAlt>{symbols('a')}{alt('b', 'c')}</vAlt>", "(a | (b | c))"),
        (f'<fs type="NP">{f("G", "a")}</fs>', "NP[G=a]"),
        (f"<vColl>{symbols('b', 'a')}</vColl>", "[b, a]"),
        (f'<coll org="set">{symbols("b", "a", "b")}</coll>', "{a, b}"),
        ('<vColl org="set"/>', "{/}"),
        (f'<vColl org="set">{symbols("a")}{alt("b", "c")}</vColl>', "({a, b} | {a, c})"),
        (f'<vColl org="bag">{symbols("b", "a", "b")}</vColl>', "('*bag*', a, b, b)"),
        (f'<vMerge org="set"><vColl>{symbols("b", "a")}</vColl>{symbols("c")}</vMerge>', "{a,b,c}"),
        ('<vNot><binary value="true"/></vNot>', "False"),
        (f"<vNot><vNot>{symbols('a')}</vNot></vNot>", "a"),
    ],
)
def test_values(value, expected):
    found = read(f("F", value))
    assert found == structure(f"[F={expected}]")
    assert tei.loads(tei.dumps(found)) == {0: found}


def test_a_label_shares_a_value_and_unifies_what_each_occurrence_says():
    first, second = (f'<vLabel name="1"><fs>{f(n, "x")}</fs></vLabel>' for n in "GH")
    assert read(f("A", first) + f("B", second)) == structure("[A=(1)[G=x, H=x], B->(1)]")


def test_a_shared_choice_is_one_choice():
    shared = read(
        f("A", f'<vLabel name="n">{alt("a", "b")}</vLabel>') + f("B", '<vLabel name="n"/>')
    )
    assert models(shared) == {"[A=a, B=a]": 1, "[A=b, B=b]": 1}


def test_each_pointer_makes_a_copy_with_its_own_choices_and_labels():
    library = f"""<fvLib><vAlt xml:id="ab">{symbols("a", "b")}</vAlt>
      <fs xml:id="open">{f("G", '<vLabel name="1"/>')}</fs></fvLib>
      <fLib><f xml:id="c" name="C" fVal="#ab"/></fLib>"""
    features = '<f name="A" fVal="#ab"/><f name="D" fVal="open"/>' + f("E", '<fs copyOf="#open"/>')
    found = read(features, library, 'feats="#c"')
    assert found == structure("[A=(a | b), C=(a | b), D=[G=?x], E=[G=?y]]")


def test_a_negation_holds_through_later_unifications():
    finite = read(f("MODE", f"<vNot>{alt('inf', 'part')}</vNot>"))
    assert finite.count == 1
    assert finite != structure("[MODE=?x]")
    assert "MODE != inf" in str(finite)
    assert "MODE != inf" in finite.pretty()
    assert finite & structure("[MODE=ind]") == structure("[MODE=ind]")
    assert (structure("[MODE=inf]") & finite).clash == "MODE must not be inf or part"
    assert models(structure("[MODE=(inf | ind | subj)]") & finite) == models(
        structure("[MODE=(ind | subj)]")
    )
    linked = structure("[MODE=?x, OTHER=?x, N=(1 | 2)]") & finite
    assert not linked & structure("[OTHER=part]")
    assert not any(each & structure("[OTHER=part]") for each in linked)
    assert (linked & structure("[OTHER=ind]")).count == 2
    assert not finite & read(f("MODE", f"<vNot>{symbols('ind')}</vNot>")) & structure("[MODE=ind]")
    assert tei.loads(tei.dumps(linked)) == {0: linked}


def test_a_part_keeps_its_negation():
    inner = read(f("A", f"<fs>{f('B', f'<vNot>{alt(1)}</vNot>')}</fs>"))["A"]
    assert not inner & structure("[B=1]")
    assert inner & structure("[B=2]")


DECLARATION = f"""<fsDecl type="n" baseTypes="word">
  <fDecl name="case"><vRange>{alt("nom", "acc", "gen")}</vRange>
    <vDefault>{symbols("nom")}</vDefault></fDecl></fsDecl>
<fsDecl type="word"><fsConstraints>
  <cond><fs>{f("num", "du")}</fs><then/><fs>{f("case", alt("nom", "acc"))}</fs></cond>
  <bicond>{f("a", "x")}<iff/>{f("b", "x")}</bicond>
</fsConstraints></fsDecl>"""


@pytest.mark.parametrize(
    ("features", "expected"),
    [
        (f("case", f"<vNot>{symbols('gen')}</vNot>"), "n[case=(nom | acc)]"),
        (f("case", "<default/>"), "n[case=nom]"),
        (f("case", "<vNot><default/></vNot>"), "n[case=(acc | gen)]"),
        (f("case", alt("nom", "abl")), "n[case=nom]"),
        (f("a", alt("x", "y")) + f("b", alt("x", "y")), "n[a=$r(x | y), b=$r(x | y)]"),
        (
            f("case", alt("nom", "gen")) + f("num", alt("sg", "du")),
            "n[case=$c(nom | gen), num=$n(sg | du)] :where $n=du => $c=nom",
        ),
    ],
)
def test_declarations_give_ranges_defaults_and_constraints(features, expected):
    assert models(read(features, DECLARATION, 'type="n"')) == models(structure(expected))


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("<vAlt/>", "has no alternatives"),
        ("<colour/>", "<colour> is not a value"),
        ("<symbol/>", "no attribute 'value'"),
        ('<binary value="maybe"/>', "not a truth value"),
        ('<numeric value="two"/>', "not a number"),
        ('<numeric value="0" max="1.5"/>', "infinitely many"),
        ('<numeric value="0" max="1000000"/>', "over 1,000 values"),
        ("<default/>", "is not declared"),
        ('<fs feats="#nowhere"/>', "nothing in this file has the id 'nowhere'"),
        ('<fs feats="other.xml#a"/>', "points into another file"),
        ('<fs feats="#it"/>', "not a feature"),
        ('<fs xml:id="loop"><f name="G" fVal="#loop"/></fs>', "lead back to it"),
        ("<fs>stray</fs>", "stray text"),
        ("<fs><symbol value='a'/></fs>", "cannot stand in <fs>"),
        (f"<fs>{f('G', 'a')}{f('G', 'b')}</fs>", "a and b do not unify"),
        ("<vNot><fs/></vNot>", "only the atoms"),
        (f"<vAlt><fs/><vNot>{symbols('a')}</vNot></vAlt>", "needs the values"),
        ('<vColl org="bag"><fs/></vColl>', "only atoms"),
        (f'<vColl org="set">{alt("a", "b") * 40}</vColl>', "over 4,096 sets"),
        ('<fs cdlogic:where="$r[1]"/>', "no disjunction is named"),
        ('<fs cdlogic:where="$r["/>', "in cdlogic:where"),
        ('<fs><f name="G">' * 300 + "</f></fs>" * 300, "nested"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_represented_is_a_located_error(value, message):
    with pytest.raises(InputError) as caught:
        read(f("F", f"\n{value}"))
    assert message in caught.value.message
    assert caught.value.location.line == 2


@pytest.mark.parametrize("values", ["<string/>", '<numeric value="0" max="1"/>'])
def test_a_range_that_cannot_be_listed_rules_nothing_out(values):
    declaration = f'<fsDecl type="t"><fDecl name="p"><vRange>{values}</vRange></fDecl></fsDecl>'
    assert read(f("p", '<numeric value=".5"/>'), declaration, 'type="t"')["p"] == "0.5"


def test_a_structure_that_breaks_its_declaration_is_an_error():
    with pytest.raises(InputError, match="breaks the <cond> of the type n on line 5"):
        read(f("case", "gen") + f("num", "du"), DECLARATION, 'type="n"')


@pytest.mark.slow
def test_pointers_that_double_are_refused():
    levels = (
        f'<fs xml:id="n{n}"><f name="A" fVal="#n{n + 1}"/><f name="B" fVal="#n{n + 1}"/></fs>'
        for n in range(60)
    )
    with pytest.raises(InputError, match="copy over"):
        tei.loads(f"<fvLib>{''.join(levels)}<fs xml:id='n60'/></fvLib>")


def test_on_error_keeps_the_other_structures():
    errors = []
    found = tei.loads('<p><fs/><fs feats="#x"/><fs id="b"/></p>', on_error=errors.append)
    assert list(found) == [0, "b"]
    assert [error.location.column for error in errors] == [9]


def test_the_variables_of_xmg_span_an_entry():
    found = tei.loads(f"""<grammar><entry name="e">
      <narg><fs>{f("A", '<vAlt coref="@X"><sym value="a"/><sym value="b"/></vAlt>')}</fs></narg>
      <arg><sym varname="@X"/></arg></entry></grammar>""")
    assert models(found["e"]) == {"[[A=a], a]": 1, "[[A=b], b]": 1}


@pytest.mark.parametrize(
    "text",
    [
        "[CASE=$r(acc | dat), AGR=[GEN=$r(masc | ?any), NUM=$r(sg | pl)]]",
        "[CAT=$c(noun | adj), GEN=$g(masc | fem)] :where $g=fem => $c=adj",
        "V[PER=$p(1 | 2 | 3), MOOD=$m(ind | subj | imp)] :where $p=2 <=> $m=imp",
        "(NP[A=(a | b)] | VP/NP)",
        "(1)[SELF->(1), T=(b, a), N=None, L=<walk(john)>, S='a b', Q='<&\"\\n']",
        "[a, ?x, [B=?x]]",
        "[a, b]",
        "[S={?x + ?y}, T=(?x, a)]",
    ],
)
def test_round_trips_are_equal(text, tmp_path):
    given = {"an id": structure(text), "id": structure(text), 2: structure(text)}
    tei.dump(given, tmp_path / "out.xml")
    assert tei.load(tmp_path / "out.xml") == given


def test_forty_controlled_pairs_are_written_without_multiplying_out():
    features = ", ".join(f"A{n}=$a{n}(x | y), B{n}=$b{n}(x | y)" for n in range(40))
    controls = ", ".join(f"$a{n}=x => $b{n}=x" for n in range(40))
    text = tei.dumps(structure(f"[{features}] :where {controls}"))
    assert text.count("<vAlt") == 80
    assert tei.loads(text)[0].count == 3**40


def test_a_plain_typed_structure_is_written_with_its_types():
    entry = cdlogic.load("fr").entry("mobile")
    with pytest.raises(InputError, match="typed structure with choices"):
        tei.dumps(entry)
    back = tei.loads(tei.dumps(entry_models := list(entry)))
    assert [each["*type*"] for each in back.values()] == [each.type for each in entry_models]


def random_structures(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        a, b = (structure(fcfg_structure(random_untyped.structure(rng))) for _ in "ab")
        yield from (each for each in (a, a & b) if 0 < each.count <= 40)


@pytest.mark.slow
def test_a_round_trip_keeps_the_models_of_random_structures():
    declared = controlled = 0
    for given in random_structures([*range(120), 1525, 1622, 1935]):
        text = tei.dumps(given)
        assert models(tei.loads(text)[0]) == models(given), f"{given}\n{text}"
        declared += "cdlogic:choices" in text
        controlled += "cdlogic:where" in text
    assert min(declared, controlled) > 10


def test_the_cases_of_a_tag_divide_its_models():
    paths = frozenset({"F", "G.F", "H"})

    def case_of(model):
        values = {path: model[path] for path in paths if path in model}
        return {path: {value} for path, value in values.items() if isinstance(value, str)}

    split = 0
    for given in random_structures(range(40)):
        tag = pickle.loads(pickle.dumps(StructureTag(given._unified)))
        cases = tag.cases(paths)
        assert all(case_of(model) in cases for model in given), str(given)
        for rank, case in enumerate(cases):
            kept = cdlogic.Token(0, 1, "", tag=tag.keeping(paths, [rank])).structure
            assert kept, str(given)
            assert models(kept) == models(each for each in given if case_of(each) == case)
        split += len(cases) > 1
    assert split > 10


def test_cases_leave_the_other_choices_alone():
    others = ", ".join(f"F{n}=(a | b)" for n in range(80))
    tag = StructureTag(structure(f"[pos=(N | V), codes={{z1, Hum}}, {others}]")._unified)
    paths = frozenset({"pos", "codes", "absent"})
    assert tag.cases(paths) == [{"pos": {pos}, "codes": {"z1", "Hum"}} for pos in "NV"]
    assert tag.codes == ("N|V", "Hum", "z1")
    assert cdlogic.Token(0, 1, "", tag=tag.keeping(paths, [1])).structure.count == 2**80
