"""What the reader adds to NLTK's notation, and what it records about the text."""

import subprocess
import sys

import pytest
from damage import SAVINGS

from cdlogic.formats import fcfg
from cdlogic.structures import terms


def sketch(term):
    parts = [sketch(part) for part in term.parts if part.kind != terms.TYPE]
    return {
        terms.AND: f"[{' '.join(parts)}]",
        terms.FEATURE: f"{term.text}:{''.join(parts)}",
        terms.CHOICE: f"{term.text}({'|'.join(parts)})",
        terms.ALTERNATIVE: "".join(parts),
        terms.COMPOUND: f"{term.text}({' '.join(parts)})",
    }.get(term.kind, term.text)


def of_kind(kind, *roots):
    return [term for root in roots for term in root.walk() if term.kind == kind]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[F=( a | 'b' | ?x )]", "[F:(a|b|?x)]"),
        ("[F=$r(a|(b|$s([G=1] | [])))]", "[F:r(a|(b|s([G:1]|[])))]"),
        ("[F=((a, b) | (1) | () | {a})]", "[F:((a, b)|(1)|()|{a})]"),
        ("[F=((a | b), c), G=((a | b))]", "[F:tuple/2((a|b) c) G:tuple/1((a|b))]"),
        ("[F=(<a | b>), G=('|')]", "[F:(<(a | b)>) G:('|')]"),
        ("[F=[$r(a | b), c]]", "[F:list/2(r(a|b) c)]"),
        ("[F=((1)[] | (1)[G=a]), H=(->(1) | b)]", "[F:([1@0]|[G:a 1@0]) H:(1@0|b)]"),
        ("S/$r(NP | ?x)", "[*type*:S *slash*:r([*type*:NP]|[*type*:?x])]"),
        ("(NP[+F] |\n [G=a])", "([*type*:NP F:True]|[G:a])"),
        ("[F=?i, F=[G=f]]", "[F:?i F:[G:f]]"),
    ],
)
def test_structures(text, expected):
    assert sketch(fcfg.loads_structure(text).body) == expected


def test_a_structure_has_its_own_controls():
    definition = fcfg.loads_structure("[F=$r(a | b),\n G=$s(c | d)]\n:where $r=a => $s[2], $s=d\n")
    assert [control.kind for control in definition.controls] == [terms.IMPLIES, terms.IS]


def test_alternatives_keep_their_spelling():
    body = fcfg.loads_structure("[F=(  'a' | [G = b] |c)]").body
    assert [term.text for term in of_kind(terms.ALTERNATIVE, body)] == ["'a'", "[G = b]", "c"]


def test_marks_are_local_to_a_nonterminal():
    (rule,) = fcfg.loads("A[F=(1)[], G->(1)] -> B[F=(1)[]]").productions
    defined, used, other = (tag.text for tag in of_kind(terms.TAG, rule.mother, *rule.daughters))
    assert defined == used != other


def test_a_control_goes_to_the_productions_that_have_its_names():
    text = "A[F=$f(a|b)] -> B[G=$g(a|b)] | 'c' :where $f=a => $g=b, \\\n $f[1], $none[1] # note"
    first, second = fcfg.loads(text).productions
    assert [control.text for control in first.controls] == ["", "f", "none"]
    assert [control.text for control in second.controls] == ["f", "none"]
    assert text[second.controls[1].at :] == "$none[1] # note"


def test_names_are_as_written_on_one_line():
    text = "A[F=a,  G=b]->  B[H=$h(a|b)] \\\n\tC| 'x  y' |  :where  $h=a  # note \\\nB -> 'b'"
    grammar = fcfg.loads(text)
    assert [production.name for production in grammar.productions] == [
        "A[F=a, G=b] -> B[H=$h(a|b)] C :where $h=a",
        "A[F=a, G=b] -> 'x  y'",
        "A[F=a, G=b] ->",
        "B -> 'b'",
    ]
    assert text[grammar.productions[0].at : grammar.productions[0].end].endswith("$h=a")


def test_positions_hold_across_continued_lines():
    grammar = fcfg.loads("# top\nS -> A \\  \n    B[F=a, \\\n  G=?x]")
    (variable,) = of_kind(terms.TAG, *grammar.productions[0].daughters)
    assert grammar.source.locate(variable.at)[1:3] == (4, 5)


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [("A -> 'a' | ''", 12, "not an empty rule"), ("A -> B [F=a]", 8, "a daughter of their own")],
)
def test_warnings(text, column, message):
    (warning,) = fcfg.loads(text).warnings
    assert message in warning.message
    assert warning.location.column == column


@pytest.mark.parametrize("way", SAVINGS)
@pytest.mark.parametrize(("name", "parts"), [("g.cfg", 2), ("G.CFG", 2), ("g.fcfg", 3), ("g", 3)])
def test_files(tmp_path, way, name, parts):
    (tmp_path / name).write_bytes(SAVINGS[way]("S/NP -> \\\n 'été'\n"))
    (production,) = fcfg.load(tmp_path / name).productions
    assert len(production.mother.parts) == parts
    assert production.daughters[0].text == "été"


def test_loading_does_not_import_nltk():
    program = (
        "import sys; from cdlogic.formats import fcfg;"
        "fcfg.loads('A[F=<f(?x)>, G={<a> + <b>}] -> B'); sys.exit('nltk' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
