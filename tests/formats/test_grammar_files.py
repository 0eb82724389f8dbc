"""Which reader a file gets, and the NLTK grammars beyond plain .cfg and .fcfg."""

import random

import pytest
from damage import mangled
from slip_cases import files, write

import cdlogic

PCFG = """
S -> S S [0.25] | N 'ran' [.75]  # weighted
N -> 'elk' [0.5] | [0.5] '[1.0]' | 'elk' [0]
"""
DRT = r"""
% start S
S[SEM=<?subject(?verb)>] -> NP[SEM=?subject] VP[SEM=?verb]
S[SEM=<?one+?other>] -> S[SEM=?one] 'and' S[SEM=?other]
S[SEM=<([],[(?one | -?other)])>] -> S[SEM=?one] 'unless' S[SEM=?other]
NP[SEM=<?det(?noun)>] -> D[SEM=?det] N[SEM=?noun]
VP[SEM=<?verb(?object)>] -> V[SEM=?verb] NP[SEM=?object]
D[SEM=<\R S.(drs([x],[]) + R(x) + S(x))>] -> 'some'
D[SEM=<\R S.DRS([],[((([x][]) + R(x)) -> S(x))])>] -> 'each'
N[SEM=<\y.([],[elk(y) wild(y)])>] -> 'elk'
VP[SEM=<\y.([e],[ran(e,y)])>] -> 'ran'
V[SEM=<\O y.O(\z.([],[met(y,z)]))>] -> 'met'
"""
SCRIPT = """
(lkb-load-lisp (this-directory) "globals.lsp")
(read-tdl-type-files-aux (list (lkb-pathname (parent-directory) "types.tdl")
  ; (lkb-pathname (parent-directory) "old.tdl")
  ))
(read-cached-lex-if-available (lkb-pathname (parent-directory) "entries.tdl"))
(read-tdl-grammar-file-aux (lkb-pathname (parent-directory) "rules.tdl"))
(read-morph-file-aux (lkb-pathname (parent-directory) "lexical.tdl"))
(read-tdl-psort-file-aux (lkb-pathname (parent-directory) "roots.tdl"))
"""


@pytest.mark.parametrize("name", ["grammar", "grammar.txt"])
@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("# a := b [c]\nS -> A^<B> 'ran' | '[?'\nA^<B> -> 'elk'", 1),
        ("S -> N[NUM=pl] 'ran'\nN[NUM=(sg | pl)] -> 'elk'\nN -> 'elk'", 2),
        ("S -> N/?x 'ran'\nN/V -> 'elk'", 1),
        (PCFG, 1),
        ("; S -> NP VP\n" + files()["config.tdl"], 1),
        (files()["top.tdl"], 1),
    ],
    ids=["cfg", "fcfg", "slash", "pcfg", "config", "top"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_content_tells_the_format(tmp_path, name, text, count, encoding):
    path = write(tmp_path, files()) / name
    path.write_text(text, encoding=encoding, newline="\r\n")
    assert [
        cdlogic.load(path).parse("elk ran" if "'ran'" in text else "elk run").count for _ in "12"
    ] == [count] * 2
    assert not [each for each in cdlogic.check(path) if each.kind == "load-warning"]


@pytest.mark.parametrize("data", [b"", b"Plain words.\n", b"\x00\x01\x02"])
def test_what_is_no_grammar_is_called_so(tmp_path, data):
    (tmp_path / "file.dat").write_bytes(data)
    with pytest.raises(cdlogic.InputError, match="is not a grammar"):
        cdlogic.load(tmp_path / "file.dat")


@pytest.mark.parametrize("given", ["lkb/script", "."])
def test_a_script_gets_the_config_to_write_and_then_stands_for_it(tmp_path, given):
    parts = {name: text for name, text in files().items() if name not in ("config.tdl", "top.tdl")}
    write(tmp_path, parts | {"lkb/script": SCRIPT})
    with pytest.raises(cdlogic.InputError, match="scripts are not read") as caught:
        cdlogic.load(tmp_path / given)
    config, top = caught.value.hint.split("\n", 1)[1].split("\nand ")
    write(tmp_path, {"ace/config.tdl": config, "top.tdl": top.split("\n", 1)[1]})
    assert cdlogic.load(tmp_path / given, strict=True).parse("elk run").count == 1


def test_probabilities_change_no_count():
    grammar = cdlogic.loads(PCFG, "pcfg", strict=True)
    assert grammar.parse("elk ran [1.0] ran elk ran").count == 2
    assert grammar.parse("elk ran")[0].name == "S -> N 'ran'"


def test_probabilities_that_do_not_sum_to_one_get_a_warning():
    with pytest.warns(cdlogic.CdlogicWarning, match=r":2:1: the probabilities of N sum to 0\.7"):
        cdlogic.loads("S -> N [1]\nN -> 'a' [0.5]\nN -> 'b' [0.2] | 'c'", "pcfg")


@pytest.mark.parametrize("written", ["[1.5]", "[0.1.2]", "[NUM=sg]", "[0.5"])
def test_a_bad_probability_is_located(written):
    with pytest.raises(cdlogic.InputError, match=":1:10: this is not a probability"):
        cdlogic.loads(f"S -> 'a' {written}", "pcfg")


@pytest.mark.parametrize("value", ["passé", "Ωμέγα_2", "भूत", "过去"])
def test_a_value_outside_ascii_needs_no_quotes(value):
    with pytest.warns(cdlogic.CdlogicWarning, match=":2:5: NLTK would refuse"):
        grammar = cdlogic.loads(f"S -> V[T='{value}']\nV[T={value}] -> 'a'\nV[T=now] -> 'a'")
    assert grammar.parse("a").count == 1


@pytest.mark.parametrize(
    "sentence",
    ["some elk met each elk", "some elk ran and some elk ran", "each elk ran unless some elk ran"],
)
def test_discourse_representations_are_those_of_nltk(sentence):
    nltk = pytest.importorskip("nltk")
    theirs = nltk.grammar.FeatureGrammar.fromstring(DRT, logic_parser=nltk.sem.drt.DrtParser())
    (expected,) = nltk.FeatureChartParser(theirs).parse(sentence.split())
    (tree,) = cdlogic.loads(DRT).parse(sentence)
    assert tree.to_nltk().label()["SEM"] == expected.label()["SEM"]


def test_referents_of_one_name_are_told_apart():
    pytest.importorskip("nltk")
    (tree,) = cdlogic.loads(DRT).parse("some elk met some elk")
    assert str(tree.structure["SEM"]) == "([x,z1],[elk(x), wild(x), elk(z1), wild(z1), met(x,z1)])"


def test_a_term_with_an_open_variable_reaches_nltk_reduced():
    pytest.importorskip("nltk")
    grammar = cdlogic.loads(
        "S[T=?time, SEM=<at(?verb(elk), ?time)>] -> V[SEM=?verb]\nV[SEM=<\\x.ran(x)>] -> 'ran'"
    )
    label = grammar.parse("ran")[0].to_nltk().label()
    assert (str(label["SEM"]), str(label["T"])) == ("at(ran(elk),?time)", "?time")


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
@pytest.mark.parametrize(("text", "format"), [(PCFG, "pcfg"), (DRT, "fcfg")], ids=["pcfg", "drt"])
def test_damaged_text_gives_only_located_errors(text, format):
    chance, refused = random.Random(3), 0
    for _ in range(300):
        try:
            cdlogic.loads(mangled(text, chance, "[]()+:,.|'1\n", cuts=(0, 1, 1, 5)), format)
        except cdlogic.InputError as error:
            assert error.location and error.hint
            refused += 1
    assert 50 < refused < 300
