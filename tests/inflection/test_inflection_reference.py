"""Unitex's own dictionaries give Unitex's lines, but for the differences in docs/inflection.md."""

import re
import shutil
import warnings

import pytest
from inflection_tools import inflected

import cdlogic
from cdlogic.formats import dela

pytestmark = pytest.mark.reference

NAMES = {
    "en": "compounds shipped-dlc",
    "fr": "compounds shipped-adj shipped-delac-metiers shipped-delac-sample shipped-dlc "
    "shipped-noms shipped-verbes simple syntax",
    "mg": "simple",
    "operators": "simple",
    "pl": "compounds shipped-dlc simple",
    "pt-BR": "compounds shipped-dlc simple",
    "sr-Latn": "compounds",
}
FILES = [f"{language}/{name}" for language, names in NAMES.items() for name in names.split()]
SLIPS = ("V_PresInd_deVir.grf", "V_PretImpI_Ter_Vir.grf", "V_PresInd_Vir.grf")


def expected_lines(root, name):
    return set((root / f"{name}.expected.dic").read_text(encoding="utf-8").splitlines())


def test_every_expected_file_is_compared(unpacked):
    root = unpacked("inflection")
    assert set(root.glob("*/*.expected.dic")) == {root / f"{name}.expected.dic" for name in FILES}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [name for name in FILES if name != "pt-BR/simple"])
def test_the_lines_are_unitexs(unpacked, name):
    root = unpacked("inflection")
    lines, errors = inflected((root / name).parent / "Inflection", root / f"{name}.dic")
    expected = expected_lines(root, name)
    if name == "fr/shipped-delac-metiers":  # a line with a code and a comment
        tail = "administratif d'assurances,agent administratif d'assurances.N+profession"
        comment = "/agente -> francais du canada"
        # The entry names N8, whose plural is in -a.
        expected |= {f"agent {tail}:ms{comment}", f"agea {tail}:mp{comment}"}
    assert set(lines) == expected
    failing = ["'carte postale' yields no form"] if name == "fr/shipped-delac-sample" else []
    assert [error.message for error in errors] == failing


def test_portuguese_differs_by_a_misplaced_colon_and_a_space(unpacked, tmp_path):
    root = unpacked("inflection")
    lemmas = root / "pt-BR/simple.dic"
    with pytest.warns(cdlogic.CdlogicWarning, match="colon") as caught:
        lines, errors = inflected(root / "pt-BR/Inflection", lemmas)
    assert not errors
    assert sorted(each.message.location.file.rpartition("/")[2] for each in caught) == sorted(SLIPS)
    assert {"tinhas,ter.V:I2s", "tinha-lo,ter.V+PRO:I2s"} <= set(lines)

    # With the colon escaped, it is a letter, as Unitex takes it.
    escaped = shutil.copytree(root / "pt-BR/Inflection", tmp_path / "escaped")
    for name in SLIPS:
        text = (escaped / name).read_text(encoding="utf-16")
        (escaped / name).write_text(re.sub(":/", r"\\:/", text), encoding="utf-16")
    expected = {line.rstrip() for line in expected_lines(root, "pt-BR/simple")}
    assert set(inflected(escaped, lemmas)[0]) == expected
    assert len(set(lines) - expected) == len(expected - set(lines)) == 56


@pytest.mark.parametrize("name", ["pl/compounds", "sr-Latn/compounds", "fr/simple", "fr/syntax"])
def test_compact_entries_say_what_the_lines_say(unpacked, name):
    def readings(entries):
        return {(*entry[:3], code) for entry in entries for code in entry.inflections or [""]}

    root = unpacked("inflection")
    paradigms = cdlogic.Paradigms((root / name).parent / "Inflection")
    with warnings.catch_warnings(action="error"):
        compact = list(paradigms.entries(root / f"{name}.dic"))
    assert readings(compact) == readings(dela.load(root / f"{name}.expected.dic"))
    assert any(len(entry.inflections) > 1 for entry in compact)
