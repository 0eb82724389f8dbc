"""The shipped examples have the forms that the MULTIFLEX talk lists."""

import pytest

import cdlogic

HEADS = {
    "ns": "pranie prania praniu pranie praniem praniu pranie",
    "np": "prania prań praniom prania praniami praniach prania",
}
PRANIE = [
    f"{head} {genitive}:{case}{rest}"
    for rest, heads in HEADS.items()
    for case, head in zip("MDCBILW", heads.split(), strict=True)
    for genitive in ("mózgu", "mózgów")
]
EXAMPLES = {
    ("en", "battle royal"): "battle royal:s, battle royals:p, battles royal:p",
    ("en", "student union"): "student union:s, students union:s, students' union:s, "
    "student unions:p, students unions:p, students' unions:p",
    ("en", "birth date"): "birth date:s, date of birth:s, birth dates:p, dates of birth:p",
    ("fr", "bateau-mouche"): "bateau-mouche:ms, bateaux-mouches:mp",
    ("fr", "liaison numérique"): "liaison numérique:fs, liaisons numériques:fp",
    ("fr", "bonhomme"): "bonhomme:ms, bonshommes:mp",
    ("fr", "cousin germain"): "cousin germain:ms, cousins germains:mp, "
    "cousine germaine:fs, cousines germaines:fp",
    ("fr", "franc-maçon"): "franc-maçon:ms, franc-maçonne:fs, francs-maçons:mp, "
    "francs-maçonnes:fp, franc maçon:ms, franc maçonne:fs, francs maçons:mp, francs maçonnes:fp",
    ("fr", "porte-serviette"): "porte-serviette:ms, porte-serviettes:ms, porte-serviettes:mp",
    ("pl", "pranie mózgu"): ", ".join(PRANIE),
}


@pytest.mark.parametrize(("language", "lemma"), EXAMPLES)
def test_an_example(language, lemma):
    entries = cdlogic.Paradigms(language).entries(language, on_error=pytest.fail)
    found = [f"{e.form}:{code}" for e in entries if e.lemma == lemma for code in e.inflections]
    assert sorted(found) == sorted(EXAMPLES[language, lemma].split(", "))


def test_compact_entries_are_choices_in_a_lattice():
    polish = cdlogic.Paradigms("pl")
    dictionary = cdlogic.Dictionary(polish.entries("pl"), tags=polish.tags)
    (token,) = [each for each in dictionary.lattice("o praniu mózgów").tokens if each.tag]
    assert (token.form, token.lemma) == ("praniu mózgów", "pranie mózgu")
    cases = token.tag.cases(frozenset(["Case", "Nb"]))
    assert cases == [{"Case": {"Dat"}, "Nb": {"sing"}}, {"Case": {"Loc"}, "Nb": {"sing"}}]
