"""What users stored with a release opens whole in every later one.

A folder here has files as that release wrote or shipped them. Never edit them; add a folder.
"""

from pathlib import Path

import pytest

import cdlogic
from cdlogic import tei
from cdlogic.corpus import run_suite
from cdlogic.formats import maf

STORED = Path(__file__).parent / "0.1.0"
SENTENCE = "le pilote mange la pomme de terre"

pytestmark = pytest.mark.filterwarnings("error::cdlogic.CdlogicWarning")


@pytest.fixture(scope="module")
def french():
    return cdlogic.load(STORED / "grammar" / "fr", cache=False)


@pytest.fixture(scope="module")
def dictionary():
    return cdlogic.Dictionary(STORED / "words.dic", tags=STORED / "lexicon" / "fr.tags")


def test_a_tdl_grammar_with_its_suite_and_tag_entries(french, dictionary):
    outcomes = list(french.test(STORED / "grammar" / "fr" / "suite.txt"))
    assert [outcome.ok for outcome in outcomes] == [True] * 117
    assert french.entry("mobile").count == 3
    assert french.parse(dictionary.lattice(SENTENCE)).count == 2


def test_a_factored_fcfg():
    forest = cdlogic.load(STORED / "factored.fcfg").parse("der Lehrer grüße den Lehrer")
    moods = [tree.children[1].structure["MOOD"] for tree in forest]
    assert sorted(moods) == ["imp"] * 2 + ["ind"] * 2 + ["subj"] * 4


def test_a_local_grammar(dictionary):
    rules = cdlogic.LocalGrammar(STORED / "grammar" / "local" / "fr.rules")
    lattice = dictionary.lattice(SENTENCE)
    with pytest.warns(cdlogic.CdlogicWarning, match="no entry of the dictionary"):
        left = rules.filter(lattice).lattice
    assert (len(rules.rules), lattice.paths, left.paths) == (59, 16, 2)


def test_patterns_for_questions(french):
    question = french.parse("le pilote ferme la porte").ask().question
    assert question.prompt == "Choisissez la bonne interprétation."
    assert sorted(item.text for item in question.items) == [
        "le pilote ferme (adjectif) la (pronom) porte (verbe)",
        "le pilote ferme (verbe) la (article) porte (nom)",
    ]


def test_paradigms():
    paradigms = cdlogic.Paradigms(STORED / "lexicon" / "fr.paradigms")
    lines = list(paradigms.lines(STORED / "lexicon" / "fr.dic"))
    assert len(lines) == 33
    assert "bateaux-mouches,bateau-mouche.N:mp" in lines


@pytest.mark.parametrize(
    ("sentence", "actions", "part"),
    [
        ("le pilote ferme la porte", ["choose"], "(V ferme)"),
        (
            "le pilote regarde la porte de la ferme avec le pilote",
            ["skip", "choose"],
            "(N (N (N porte) (PP (P de) (NP (Det la) (N ferme)))) (PP (P avec)",
        ),
    ],
)
def test_decisions(french, sentence, actions, part):
    dialogue = french.parse(sentence).ask()
    assert dialogue.replay(STORED / "decisions.json") == []
    assert [decision.action for decision in dialogue.decisions] == actions
    [tree] = dialogue.forest
    assert part in str(tree)


def test_a_profile_as_gold_and_as_an_earlier_run():
    profile = STORED / "profile"
    outcomes = list(run_suite(cdlogic.load(STORED / "semantic"), profile, since=profile))
    assert [(each.expected, each.ok, each.change) for each in outcomes] == [
        (2, True, None),
        (1, True, None),
        (0, True, None),
    ]
    assert [each.mrs.shared for each in outcomes[:2]] == [2, 1]


def analyses(lattice):
    rows = [(*t[:4], t.lemma, t.tag.codes, t.tag.inflections) for t in lattice.tokens if t.tag]
    return lattice.text, lattice.offset, lattice.paths, sorted(rows)


@pytest.mark.parametrize(
    ("form", "text"),
    [("linear", "La pomme. Le pilote"), ("mixed", SENTENCE), ("expanded", SENTENCE)],
)
def test_maf(dictionary, form, text):
    stored = maf.load(STORED / f"{form}.maf.xml")
    assert list(map(analyses, stored)) == list(map(analyses, dictionary.lattices(text)))


def test_tei():
    stored = tei.load(STORED / "structures.tei.xml")
    negation = stored.pop("negation")
    assert not negation & cdlogic.structure("[mood=imp]")
    assert negation & cdlogic.structure("[mood=ind]")
    assert stored == {
        "controls": cdlogic.structure(
            "[CAT=$c(noun | adj), GEN=$g(masc | fem)] :where $g=fem => $c=adj"
        ),
        "a name with spaces": cdlogic.structure(
            "N[A=$r(1 | [B=(x | y)]), C=$r(a | b), S={a, b}, T=(a, b), +F, P=(1)[], Q->(1)]"
        ),
    }
