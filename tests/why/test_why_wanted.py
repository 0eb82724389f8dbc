"""Why the reading that is meant is missing, though there are others."""

import json
from itertools import combinations

import pytest
from click.testing import CliRunner

import cdlogic
from cdlogic.cli.main import cdlogic as command

TEXT = """% start S
S -> NP[N=?n] VP[N=?n] | NP[N=?n] VP[N=?n] '.'
S -> NP
NP[N=?n] -> N[N=?n] | 'the' N[N=?n] | NP[N=?n] PP
N[N=?n] -> N N[N=?n]
PP -> 'in' NP
VP[N=?n] -> V[N=?n] | V[N=?n] NP
N[N=pl] -> 'dogs' | 'barks'
N[N=sg] -> 'town'
V[N=sg] -> 'barks'
"""
SENTENCE = "the dogs in town barks"


@pytest.fixture(scope="module")
def forest():
    return cdlogic.loads(TEXT).parse(SENTENCE)


@pytest.mark.parametrize(
    "want",
    [
        "[[the dogs [in town]] [barks]]",
        "[the dogs in town] barks",
        "the dogs in town [VP: barks]",
        "[V:barks]",
        "[In Town] Barks!",
    ],
)
def test_brackets_lead_to_the_clash(forest, want):
    assert forest.count and not forest.why()
    causes = forest.why(want)
    assert [[origin.words for origin in cause.origins] for cause in causes] == [["dogs", "barks"]]
    assert causes.tree == "[S: [NP: [NP: the dogs] [PP: in town]] barks]"
    assert forest.why(causes.tree) == causes


def test_a_bracket_has_a_cause_exactly_if_no_reading_has_it(forest):
    words = SENTENCE.split()
    spans = {tree.span for reading in forest for tree in reading.subtrees()}
    for start, end in combinations(range(len(words) + 1), 2):
        want = " ".join([*words[:start], "[", *words[start:end], "]", *words[end:]])
        is_terminal = words[start:end] in (["the"], ["in"])
        assert bool(forest.why(want)) != ((start, end) in spans or is_terminal), want


def test_some_daughters_of_a_flat_rule_are_no_phrase():
    forest = cdlogic.loads("S -> A[N=x] A A\nA[N=y] -> 'a'").parse("a a a")
    for want in ("[a a] a", "a [a a]"):
        (cause,) = forest.why(want)
        assert cause.message == "no rule comes near to making the wanted phrase of 'a a'"


def test_a_forest_narrowed_to_nothing_is_explained(forest):
    for narrowed in (
        forest.require(cdlogic.Phrase("barks", "VP")),
        forest.require("V[N=sg] -> 'barks'"),
        forest.forbid("N[N=pl] -> 'barks'"),
    ):
        assert not narrowed
        assert [cause.path for cause in narrowed.why()] == ["N"]


def test_a_mark_that_is_a_token_may_stay_outside_the_bracket():
    forest = cdlogic.loads(TEXT).parse("the dogs barks .")
    assert [cause.path for cause in forest.why("[the dogs] [VP: barks]")] == ["N"]


@pytest.mark.parametrize(
    ("want", "message", "column"),
    [
        ("[the [dogs] in town barks", "not closed", 1),
        ("the dogs] in town barks", "closes nothing", 9),
        ("the [NP: ] dogs", "no word", 5),
        ("the [Np: dogs]", "no label, rule or entry is named Np", 5),
        ("the [do]gs", "cuts a word", 5),
        ("[the cats]", "not those of", None),
    ],
)
def test_bad_brackets_are_located(forest, want, message, column):
    with pytest.raises(cdlogic.InputError, match=message) as raised:
        forest.why(want)
    assert (raised.value.location and raised.value.location.column) == column


def test_a_backslash_makes_a_bracket_or_a_colon_plain():
    assert cdlogic.Brackets(r"[Note\: \[1\]] [10:30]").sentence == "Note: [1] 10:30"


def test_a_root_that_refuses_what_another_accepts(tmp_path):
    (tmp_path / "grammar.tdl").write_text("""
    string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
    mood := *top*. plain := mood. loose := mood. done := *top*. yes := done. no := done.
    sign := *top* & [ STEM list, ARGS list, MOOD mood, DONE done ].
    :begin :instance. strict := sign & [ MOOD plain ]. any := sign. :end :instance.
    :begin :instance :status lex-entry. hi := sign & [ STEM < "hi" >, DONE no ]. :end :instance.
    :begin :instance :status rule.
    say := sign & [ MOOD loose, DONE yes, ARGS < [ DONE no ] > ]. :end :instance.""")
    (tmp_path / "config.tdl").write_text(
        'grammar-top := "grammar.tdl". parsing-roots := strict any.'
    )
    forest = cdlogic.load(tmp_path).parse("hi")
    assert (forest.count, forest.why(root="any"), forest.why("[say: hi]")) == (1, (), ())
    assert [(cause.kind, cause.path) for cause in forest.why(root="strict")] == [("root", "MOOD")]
    with pytest.raises(cdlogic.InputError, match="strict"):
        forest.why(root="strikt")


def test_the_command_takes_the_sentence_from_the_brackets(tmp_path):
    (tmp_path / "g.fcfg").write_text(TEXT)
    arguments = ["why", str(tmp_path / "g.fcfg"), "--want"]
    record = json.loads(
        CliRunner().invoke(command, [*arguments, "dogs [VP: barks]", "--json"]).stdout
    )
    assert (record["input"], record["readings"], record["tree"]) == (
        "dogs barks",
        1,
        "[S: dogs barks]",
    )
    assert [origin["stated"]["line"] for origin in record["causes"][0]["origins"]] == [8, 10]
    shown = CliRunner().invoke(command, [*arguments, "dogs [N: barks]"]).stdout
    assert shown == "dogs barks\n  1 reading, among them the wanted one\n"


def test_a_derivation_from_before_an_edit():
    before = cdlogic.loads(TEXT).parse("the town barks").require(cdlogic.Phrase("barks", "VP"))[0]
    assert cdlogic.loads(TEXT).parse("the town barks").why(derivation=before.derivation) == ()
    after = cdlogic.loads(TEXT.replace("V[N=sg]", "V[N=pl]")).parse("the town barks")
    assert after.count
    assert "V[N=pl] -> 'barks'" in after.why(derivation=before.udf())[0].message
    with pytest.raises(cdlogic.InputError, match="neither"):
        after.why("[the town]", derivation=before.udf())


def test_a_wanted_phrase_may_have_an_empty_daughter():
    for rule in ("D W[N=?n]", "W[N=?n] D"):
        grammar = cdlogic.loads(f"S -> NP[N=sg]\nNP[N=?n] -> {rule}\nD ->\nW[N=pl] -> 'w'")
        assert [cause.path for cause in grammar.parse("w").why("[S: [NP: w]]")] == ["N"]


@pytest.mark.parametrize("sign", "+,")
def test_a_sign_alone_may_be_bracketed(sign):
    forest = cdlogic.loads(f"S -> N Op N\nOp -> '{sign}'\nN -> 'x'").parse(f"x {sign} x")
    assert forest.why(f"x [Op: {sign}] x") == ()
    assert "no rule comes near" in forest.why(f"x [N: {sign}] x")[0].message


def test_the_words_of_a_lattice_are_those_of_the_tree():
    grammar = cdlogic.loads("""S -> N[F=?x] V[F=?x]
    N[F=a] -> 'ice'
    N[F=b] -> 'i'
    V[F=a] -> 'melts'
    V[F=c] -> 'scream'""")
    forest = grammar.parse(cdlogic.Lattice([(0, 1, "zzz"), (0, 1, "i"), (1, 2, "scream")]))
    assert forest.why().tree == "[S: i scream]"
    forest = grammar.parse(cdlogic.Lattice([(0, 1, "ice"), (0, 1, "i"), (1, 2, "melts")]))
    assert forest.why("[S: ice melts]") == ()
    assert [origin.words for origin in forest.why("[S: i melts]")[0].origins] == ["i", "melts"]


def test_a_bracket_parts_two_words():
    assert cdlogic.Brackets("[the dog]sleeps[well][now].").sentence == "the dog sleeps well now."
