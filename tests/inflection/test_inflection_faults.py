"""Bad input is reported with its place, and costs only its own entry."""

import random
import warnings

import pytest
from damage import SAVINGS, mangled
from inflection_tools import EQUIVALENCES, MORPHOLOGY, drawn, folder, inflected, parallel, series

import cdlogic
from cdlogic.formats import alphabet

GRAPHS = {
    "N1": parallel("<E>/:ms", "s/:mp"),
    "N_loop": drawn([2], ("s", 3), ("x", 2, 1)),
    "N_ping": series(":N_pong"),
    "N_pong": series("a", ":N_ping"),
    "N_caller": series(":Absent"),
    "N_cut": parallel("a", "b").partition('"b"')[0],
    "N_link": drawn([7]),
    "N_junk": "no graph",
    "N_open": drawn([]),
    "N_korean": series("J"),
    "N_jamo": series("ㅂ"),
    "N_far": series("::N1"),
    "N_angle": series("<e$"),
    "N_many": series(*["a+b"] * 9, *[":N_wide"] * 3),
    "N_wide": series(*["a+b"] * 9),
    "NC_1": series("<$1:Nb=$n>", "<$2>", "<$3>/<Nb=$n>"),
    "NC_category": series("<$1:Numb=p>"),
    "NC_value": series("<$1>/<Nb=dual>"),
    "NC_equation": series("<$1:Nb==p>"),
    "NC_output": series("<$1>/<Nb==$n>"),
    "NC_heir": series("<$1:Gen==$g>"),
    "NC_many": series(*(f"<$1:Nb=$n{n}>" for n in range(40))),
}


@pytest.fixture(scope="module")
def graphs(tmp_path_factory):
    return cdlogic.Paradigms(folder(tmp_path_factory.mktemp("graphs"), **GRAPHS))


@pytest.mark.parametrize(
    ("entry", "message", "hint"),
    [
        ("an,N99", "no graph named 'N99'", "Add N99.grf"),
        ("an,n1", "no graph named 'n1'", "Did you mean 'N1'?"),
        ("an,N_caller", "no graph named 'Absent'", "N_caller.grf:7."),
        ("an,N_loop", "the graph N_loop loops", "N_loop.grf:8."),
        ("an,N_ping", "N_ping calls N_pong calls N_ping", "N_pong.grf:8."),
        ("an,N_cut", "box 3 of 4 is missing", "N_cut.grf:"),
        ("an,N_link", "links of box 0", "N_link.grf:5."),
        ("an,N_junk", "not a Unitex graph", "N_junk.grf:1."),
        ("an,N_open", "'an' yields no form", "No path of N_open"),
        ("an,N_korean", "Korean", "N_korean.grf:7."),
        ("an,N_jamo", "Korean", "N_jamo.grf:7."),
        ("an,N_far", "repository", "N_far.grf:7."),
        ("an,N_angle", "does not close its <", "N_angle.grf:7."),
        ("an,N_many", "too many", "N_many.grf:"),
        ("an,N1[:fs]", "yields no form", "filter"),
        ("an,N1+Hum[:mp]", "this filter comes after a code", "V3[:W]+z1"),
        ("an,N1+Hum+z1![:mp]", "this filter comes after a code", "V3[:W]+z1"),
        ("an,NC_category", "unknown category 'Numb'", "NC_category.grf:7."),
        ("an,NC_value", "no value 'dual'", "<E>, s, p"),
        ("an,NC_equation", "'Nb==p' is no equation", "NC_equation.grf:7."),
        ("an,NC_output", "cannot inherit", "NC_output.grf:7."),
        ("an(an.N1:s),NC_heir", "unit 1 has no Gen to inherit", "NC_heir.grf:7."),
        ("an(an.N1:ms),NC_many", "more than 100,000 forms", "NC_many.grf:7."),
        ("an(an.N1:fs) neuf,NC_1", "'an neuf' yields no form", "No path of NC_1"),
        ("an(an.N1:mx) neuf,NC_1", "unknown feature letter 'x'", "Equivalences.txt"),
        ("an(an.N9:ms) neuf,NC_1", "no graph named 'N9'", ""),
        ("an(an.NC_1:ms) neuf,NC_1", "NC_1 is a multi-word graph", ""),
        ("an(an.N1:ms),NC_1", "asks for unit 2, but 'an' has 1", "NC_1.grf:8."),
        ("an neuf,NC_1", "has no annotation", "NC_1.grf:7."),
        ("an(an.N1:ms) neuf,N1", "a graph for simple words", ""),
        ("an(an.N1) neuf,NC_1", "not well formed", ""),
        ("an N1", "no comma", ""),
        (",N1", "lemma is empty", ""),
        ("an,", "graph is missing", ""),
        ("an,12", "part of speech", ""),
        ("an,N1+", "code after '+' is missing", ""),
        ("an,N1[:ms", "'[' cannot stand here", ""),
    ],
)
def test_a_faulty_entry_is_reported_and_the_others_are_written(graphs, entry, message, hint):
    lines, (error,) = inflected(graphs, f"a,N1[:mp]\n{entry}\nb,N1[:mp]")
    assert lines == ["as,a.N:mp", "bs,b.N:mp"]
    assert (error.location.line, error.location.text) == (2, entry)
    assert message in error.message
    assert hint in error.hint


def test_a_missing_subgraph_costs_only_its_paths_and_is_reported_for_each_entry():
    paradigms = cdlogic.Paradigms.loads("""
        category Nb: s, p
        word N1: <E> / s | :Plural
        word Plural: :Absent
        compound NC: <$1:Nb=$n> / <Nb=$n>
    """)
    lines, errors = inflected(paradigms, "a,N1\nb(b.N1:s),NC\nc,N1")
    assert lines == ["a,a.N:s", "b,b.N:s", "c,c.N:s"]
    assert [(each.location.line, each.message) for each in errors] == [
        (line, "there is no graph named 'Absent'") for line in (1, 2, 3)
    ]


def test_without_a_handler_a_fault_is_a_warning(graphs):
    with pytest.warns(cdlogic.CdlogicWarning, match="<text>:1:1: there is no graph"):
        assert list(graphs.lines(["an,N99\n", "a,N1[:ms]\n"])) == ["a,a.N:ms"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("Morphology.txt", "French\nNb: s, p", "<CATEGORIES> is missing"),
        ("Morphology.txt", "<CATEGORIES>\nNb s p", "this is no category"),
        ("Morphology.txt", "<CLASSES>\nnoun: (Nb,<var>)", "unknown category 'Nb'"),
        ("Equivalences.txt", "French\ns: Number=s", "unknown category 'Number'"),
        ("Equivalences.txt", "French\nsg: Nb=s", "this is no equivalence"),
        ("Equivalences.txt", "s: Nb=s\ns: Nb=p", "already stands for Nb=s"),
    ],
)
def test_a_faulty_morphology_costs_only_the_compounds(tmp_path, name, text, message):
    (folder(tmp_path, N1=GRAPHS["N1"], NC_1=GRAPHS["NC_1"]) / name).write_text(text)
    lines, (error,) = inflected(tmp_path, "an(an.N1:ms) neuf,NC_1\nan,N1[:mp]")
    assert lines == ["ans,an.N:mp"]
    assert message in error.message
    assert f"{name}:2." in error.hint


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("paradigms 2", (1, 1), "not version 1"),
        ("wrod N1: s", (1, 1), "Did you mean 'word'?"),
        ("word N1 s", (1, 9), "no colon"),
        ("word N1:", (1, 1), "has no path"),
        ("word N1:\n  ( s | x", (2, 3), "not closed"),
        ("word N1: s )", (1, 12), "closes nothing"),
        ("word N1: s | | x", (1, 14), "alternative is missing"),
        ("word N1: s |\n  x", (1, 13), "alternative is missing"),
        ("word N1: s / m s", (1, 12), "no output"),
        ("word N1: s / m ( x )", (1, 16), "ends its alternative"),
        ("word N1: sX", (1, 11), "'X' has no meaning"),
        ("word N1: s+x", (1, 11), "'+' has no meaning"),
        ('word N1: "s', (1, 10), "not closed"),
        ("word N1: s\nword N1: x", (2, 1), "also defined in <text>:1:1"),
        ("compound NC: $1", (1, 14), "A unit is written <$1>"),
        ("compound NC: <$1> / ms", (1, 19), "no output"),
        ("category Nb: sing, pl", (1, 14), "needs a letter"),
        ("category Nb: s p", (1, 14), "is no value"),
        ("category Nb: s\ncategory Case: s", (2, 16), "already stands for Nb=s"),
        ("category Nb: s\ncategory Nb: p", (2, 1), "already has the values s"),
    ],
)
def test_a_fault_in_the_notation(text, place, message):
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.Paradigms.loads(text)
    assert caught.value.location[1:3] == place
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"), [("Aa\nabc", "2:1"), ("#za", "backward"), ("", "no l")]
)
def test_a_fault_in_an_alphabet(text, message):
    with pytest.raises(cdlogic.InputError, match=message):
        alphabet.loads(text)


FILES = {
    "Alphabet.txt": "#az\nÉé\nÊê\nç\n",
    "Morphology.txt": MORPHOLOGY,
    "Equivalences.txt": EQUIVALENCES,
    "N1.grf": parallel("<E>/:ms", r"<t$>t$\"s\"/:mp"),
    "NC_1.grf": series("<$1:Gen==$g;Nb=$n>", "<$2>", "<$3:Nb=$n>/<Gen=$g;Nb=$n>"),
    "more.paradigms": 'paradigms 1\ncategory Gr: <E>, dim=D\nword "A(1)": # é\n  :N1\n'
    '  ( LLCe | "é" ) / +X:Dms\ncompound NC_2: <$3> "-" <$1:Nb=p> / <Nb=p>\n',
    "words.dic": "été(été.N1:ms) fêté(fêté.N1:ms),NC_1\nété(été.A(1):ms) sec,NC_2+z/ok\n",
}
LINES = [
    "été fêté,été fêté.N:ms",
    "étés fêtés,été fêté.N:mp",
    "sec-étés,été sec.N+z:p/ok",
]


@pytest.mark.parametrize("way", SAVINGS)
def test_files_saved_the_windows_way(tmp_path, way):
    for name, text in FILES.items():
        (tmp_path / name).write_bytes(SAVINGS[way](text))
    assert inflected(tmp_path, tmp_path / "words.dic") == (LINES, [])


@pytest.mark.parametrize("name", FILES)
def test_damaged_files_give_only_located_errors(tmp_path, name):
    chance = random.Random(name)
    for each, text in FILES.items():
        (tmp_path / each).write_text(text, encoding="utf-8")
    faults = []
    for _ in range(120):
        text = mangled(FILES[name], chance, "\\\"'<>$£:/+=;,.()[]|#!^ \n\t019LREx")
        (tmp_path / name).write_text(text, encoding="utf-8")
        with warnings.catch_warnings(action="ignore", category=cdlogic.CdlogicWarning):
            try:
                list(
                    cdlogic.Paradigms(tmp_path).entries(
                        tmp_path / "words.dic", on_error=faults.append
                    )
                )
            except cdlogic.InputError as error:
                faults.append(error)
    assert faults
    assert all(fault.location and fault.hint for fault in faults)
