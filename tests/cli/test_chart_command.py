"""`cdlogic chart`, and the members of `Forest` that it stands on."""

import pytest
from command_line import run

import cdlogic

AGREEING = """S[NUM=?n] -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> 'the' N[NUM=?n]
N[NUM=(sg | pl)] -> 'sheep'
N[NUM=sg] -> 'dog'
V[NUM=pl] -> 'sleep'
"""
AFFIXED = """:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
bool := *top*. + := bool. - := bool.
sign := *top* & [ STEM list, ARGS list, COUNT bool, PLURAL bool, RELS list ].
:end :type.
:begin :instance :status lex-entry.
dog := sign & [ STEM < "dog" >, COUNT +, PLURAL -, RELS < "dog" > ].
mud := sign & [ STEM < "mud" >, COUNT -, PLURAL -, RELS < "mud" > ].
:end :instance.
:begin :instance :status lex-rule.
plural := %suffix (* s) sign & [ PLURAL +, RELS #r, ARGS < [ COUNT +, PLURAL -, RELS #r ] > ].
:end :instance.
:begin :instance. root := sign & [ PLURAL - ]. :end :instance.
"""


def parse(sentence, text=AGREEING):
    return cdlogic.loads(text, "tdl" if text is AFFIXED else "fcfg").parse(sentence)


def test_phrases_are_listed_without_a_reading_and_beside_an_unknown_word():
    phrases = parse("the dog sleep furiously").phrases()
    assert [(each.id, str(each), each.used) for each in phrases] == [
        ("1-2.1", "(N dog)", False),
        ("2-3.1", "(V sleep)", False),
        ("0-2.1", "(NP the (N dog))", False),
    ]


def test_a_phrase_keeps_the_choices_that_it_shows():
    (phrase,) = parse("the sheep sleep").phrases("the sheep")
    (choice,) = phrase.structure.residue()
    assert (choice.label, {each.label for each in choice.alternatives}) == ("NUM", {"sg", "pl"})
    assert phrase.used
    assert [each.words for each in phrase.daughters] == ["sheep"]


def test_semantics_that_a_parse_leaves_out_is_computed_and_tells_phrases_apart():
    text = "% start N\nN[SEM=<f(?a, ?b)>] -> N[SEM=?a] N[SEM=?b]\nN[SEM=<x>] -> 'x'"
    forest = parse("x x x", text)
    found = {str(each.structure["SEM"]) for each in forest.phrases((0, 3))}
    assert found == {str(tree.structure["SEM"]) for tree in forest}
    assert len(found) == 2


def test_a_narrowed_forest_has_the_same_phrases_and_uses_fewer():
    forest = parse("x x x", "N -> N N | 'x'")
    narrowed = forest.require(cdlogic.Phrase((0, 2)))
    assert narrowed.phrases() == forest.phrases()
    assert [each.id for each in narrowed.phrases() if not each.used] == ["1-3.1"]


def test_billions_of_readings_stay_packed_and_print_briefly():
    phrases = parse("x " * 24, "N -> N N | 'x'").phrases()
    assert len(phrases) == 24 * 25 // 2
    crowded = parse("x", "\n".join(f"N[K={k}] -> 'x'" for k in range(100))).phrases()
    assert repr(crowded).endswith("and 40 more")
    assert len(crowded.pretty().split("\n")) == 101


def test_a_daughter_may_be_left_open():
    forest = parse("the dog sleep")
    assert forest.try_rule("S -> NP V", "0-2.1")["NUM"] == "sg"
    assert forest.try_rule("S -> NP V", None, "2-3.1")["NUM"] == "pl"
    (cause,) = forest.try_rule("S -> NP V", "0-2.1", "2-3.1").why()
    assert (cause.path, {each.words for each in cause.origins}) == ("NUM", {"dog", "sleep"})


def test_lexical_rules_and_roots_are_tried_on_stems_entries_and_words():
    forest = parse("dogs", AFFIXED)
    (word,) = forest.phrases()
    (stem,) = word.daughters
    assert (word.structure["STEM.FIRST"], word.structure["RELS.FIRST"]) == ("dogs", "dog")
    assert forest.phrase(stem.id) == stem
    assert forest.try_rule("plural", stem)["PLURAL"] == "+"
    assert [cause.path for cause in forest.try_rule("plural", "mud").why()] == ["COUNT"]
    assert [(c.kind, c.path) for c in forest.try_rule("root", word).why()] == [("root", "PLURAL")]
    assert forest.try_rule("root", stem)["COUNT"] == "+"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda f: f.phrases("cat"), "stands nowhere"),
        (lambda f: f.phrases((1, 9)), "not a span"),
        (lambda f: f.phrase("dog"), "not a phrase's id"),
        (lambda f: f.phrase("0-2.7"), "no phrase 0-2.7"),
        (lambda f: f.phrase("0-9.1"), "no phrase 0-9.1"),
        (lambda f: f.try_rule("S -> NP VP"), "no rule or root"),
        (lambda f: f.try_rule("S", None, None), "takes 1 daughter"),
        (lambda f: f.try_rule("S", "dog"), "neither a phrase's id"),
        (lambda f: f.try_rule("S", 3), "cannot be a daughter"),
        (lambda f: f.try_rule("S", parse("dog").phrases()[0]), "not from this grammar"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(cdlogic.InputError, match=words):
        call(parse("the dog sleep"))


def test_a_chart_past_a_limit_suggests_a_span():
    text = "% start N\nN[T=[L=?a, R=?b]] -> N[T=?a] N[T=?b]\nN[T=x] -> 'x'"
    forest = cdlogic.loads(text, limits=cdlogic.Limits(edges=2000)).parse("x " * 12)
    with pytest.raises(cdlogic.LimitError, match="shorter span"):
        forest.phrases()
    assert len(forest.phrases((0, 4))) == 5


def test_the_command_lists_shows_and_tries(tmp_path):
    (grammar := tmp_path / "g.fcfg").write_text(AGREEING)
    chart = ["chart", grammar, "the dog sleep", "--json"]
    for span in ("the dog", "0-2"):
        ((phrase,),) = run(*chart, "--span", span).column("phrases")
        assert (phrase["id"], phrase["daughters"], phrase["used"]) == ("0-2.1", ["1-2.1"], False)
    assert run(*chart, "--phrase", "0-2.1").column("structure") == ["NP[NUM=sg]"]
    tried = [*chart, "--try", "S -> NP V", "--daughter"]
    (record,) = run(*tried, "0-2.1", "--daughter", "2-3.1").records
    assert (record["fits"], record["causes"][0]["path"]) == (False, "NUM")
    assert run(*tried, "_", "--daughter", "2-3.1").column("structure") == ["S[NUM=pl]"]
    assert run(*chart, "--daughter", "0-2.1").status == 2
    assert "no phrase 0-2.9" in run(*chart, "--phrase", "0-2.9").err
