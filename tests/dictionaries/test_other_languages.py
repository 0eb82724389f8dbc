"""French elisions and codes are for French dictionaries."""

import pytest
from dictionaries.dela_cases import dictionary, words

import cdlogic

ITALIAN = "il,.DET:ms\nlo,.DET:ms\nla,lo.DET:fs\nle,lo.DET:fp\nsi,.PRO\nse,.PRO\nisola,.N:fs\n"
INSTRUMENTAL = "kotem,kot.N:sI\n"


def test_an_elided_word_is_as_written():
    italian = dictionary(ITALIAN + "l',lo.DET:ms:fs\ndell',di.PREP\n")
    assert words(italian.lattice("l'isola")) == ["l',lo.DET:ms:fs", "isola,isola.N:fs"]
    assert words(italian.lattice("dell’isola")) == ["dell’,di.PREP", "isola,isola.N:fs"]


def test_another_language_borrows_no_french_elision():
    lattice = dictionary(ITALIAN).lattice("l'isola s'isola")
    assert [token.form for token in lattice.tokens if token.lemma] == ["isola", "isola"]


def test_a_french_elision_displaces_no_entry():
    french = dictionary("le,.DET:ms\nla,le.DET:fs\nle,.PRO:3ms\nl',le.DET+Eli:ms:fs\nami,.N:ms")
    assert sorted(words(french.lattice("l'ami"))) == [
        "ami,ami.N:ms",
        "l',le.DET+Eli:ms:fs",
        "l',le.PRO:3ms",
    ]


def test_letters_that_cannot_be_french_ask_for_a_table():
    with pytest.warns(cdlogic.CdlogicWarning, match="(?s)no feature 'tense'.*--tags"):
        found = cdlogic.LocalGrammar().find("<tense=I>", dictionary(INSTRUMENTAL).lattice("kotem"))
    assert found == []


def test_a_table_gives_them_their_meaning():
    polish = dictionary(INSTRUMENTAL, tags={"I": {"case": "inst"}, "s": {"number": "sg"}})
    assert len(cdlogic.LocalGrammar().find("<case=inst>", polish.lattice("kotem"))) == 1


def test_a_few_unknown_letters_leave_a_dictionary_french():
    french = dictionary("allait,aller.V:I3s\nami,.N:msX")
    assert len(cdlogic.LocalGrammar().find("<tense=I>", french.lattice("allait"))) == 1
