"""The French DELA against what Unitex makes of it, and the dictionaries of the bug reports."""

import json

import pytest

import cdlogic
from cdlogic.cli.analyses import analyses_json
from cdlogic.formats import dela, dictionaries

pytestmark = pytest.mark.reference


@pytest.fixture(scope="module")
def french():
    try:
        dictionaries.find("fr")
    except cdlogic.InputError as error:
        pytest.skip(error.message)
    return cdlogic.Dictionary("fr")


def test_every_analysis_of_a_whole_word_that_unitex_finds(french, reference):
    whole = elided = 0
    for line in (reference / "lattice/sequoia-dev.jsonl").read_text("utf-8").splitlines():
        record = json.loads(line)
        text = record["text"]
        ours = set(map(tuple, json.loads(analyses_json(french.lattice(text), True))))
        for start, end, form, lemma, *tag in record["analyses"]:
            if lemma is None or text[start - 1 : start].isalpha() or text[end : end + 1].isalpha():
                continue  # Unitex cuts a word at a letter that its alphabet lacks
            if (start, end, form, lemma, *tag) in ours:
                whole += 1
            elif len(lemma) > 1:  # an elided word takes its apostrophe along
                assert (start, end + 1, f"{form}'", lemma, *tag) in ours
                elided += 1
            else:  # and is not the name of a letter
                assert text[end] == "'"
    assert (whole, elided) == (18_821, 458)


def test_fer_a_cheval(french):
    assert french.lattice("fer à cheval").paths == 3


def test_the_lines_that_unitex_rejects_are_reported_and_kept(french, reference):
    rejected = (reference / "lattice/dela-rejected-lines.tsv").read_text("utf-8").splitlines()
    numbers = {int(line.split("\t")[0]) for line in rejected}
    assert {warning.location.line for warning in french.warnings} == numbers
    assert len(french) == 792_120


def test_entries_come_back_from_the_compiled_file(french):
    lines = dictionaries.find("fr").read_text("utf-8").splitlines()[::23]
    for entry in dela.loads("\n".join(lines), report=lambda _: None):
        assert entry in french.lookup(entry.form)
        lattice = french.lattice(entry.form)
        assert entry.lemma in [t.lemma for t in lattice.starting_at(0) if t.end == lattice.last]


@pytest.mark.parametrize(
    ("pattern", "files", "forms", "lines"),
    [
        ("30_*.dic", 1, ["loutres"], [1]),
        ("31_*.dic", 1, ["ponts", "quais"], [2]),
        ("32_*.dic", 4, ["forêts", "2,5"], []),
    ],
)
def test_reported_dictionaries(reference, pattern, files, forms, lines):
    paths = list((reference.parent / "reports").glob(pattern))
    assert len(paths) == files
    for path in paths:
        faults = []
        entries = dela.load(path, faults.append)
        assert [entry.form for entry in entries] == forms
        assert [fault.location.line for fault in faults] == lines
        assert all(token.tag for token in cdlogic.Dictionary(entries).lattice(forms[-1]).tokens)
