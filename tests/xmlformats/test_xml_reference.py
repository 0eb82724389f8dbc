"""Other people's XML files, and the examples in the chapter of the MAF draft on ambiguities."""

import re

import pytest

from cdlogic import InputError, structure, tei
from cdlogic.formats import lattices, maf

pytestmark = [pytest.mark.reference, pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")]

STRUCTURES = {
    "mte_fslib_en.xml": 136,
    "mte_fslib2_en.xml": 136,
    "nkjp_liner2_ann_morphosyntax.xml.gz": 80,
    "tei_isofs_flib.xml": 3,
    "tei_testfs_clergerie.xml": 13,
    "tei_testjustfs.xml": 1,
    "xmg_geni_valuation.xml": 1,
}
LATTICES = {
    "fsc_erg_brackets.xml": (8, 1),
    "maf_tiger2_standoff.xml": (10, 4),
    "smaf_jacy_example.xml": (3, 1),
}


@pytest.fixture
def folder(reference):
    return reference / "xml"


def test_every_file_is_tested_here(folder):
    others = {"tei_testfsd.xml", "tei_guidelines_fs_chapter.xml"}
    assert {path.name for path in folder.glob("*.xml*")} == {*STRUCTURES, *LATTICES, *others}


@pytest.mark.parametrize("name", STRUCTURES)
def test_structures_are_read_and_written_back(folder, name):
    found = tei.load(folder / name)
    assert len(found) == STRUCTURES[name]
    assert tei.loads(tei.dumps(found)) == found


def test_the_two_multext_east_libraries_are_equal(folder):
    by_pointers = tei.load(folder / "mte_fslib_en.xml")
    assert by_pointers == tei.load(folder / "mte_fslib2_en.xml")
    assert by_pointers["Nc-s"] == structure("[CATEGORY=Noun, Type=common, Number=singular]")
    assert len(set(by_pointers.values())) == 136


def test_declarations_alone_hold_no_structure_but_constrain_one(folder):
    with pytest.raises(InputError, match="only declarations of types"):
        tei.load(folder / "tei_testfsd.xml")
    instance = """<fs type="GPSG"><f name="INV"><vNot><default/></vNot></f><f name="VFORM">
      <vAlt><symbol value="FIN"/><symbol value="INF"/></vAlt></f></fs></TEI>"""
    text = (folder / "tei_testfsd.xml").read_text("utf-8").replace("</TEI>", instance)
    assert tei.loads(text) == {0: structure("GPSG[+INV, VFORM=FIN]")}


def test_the_examples_of_the_guidelines(folder):
    errors = []
    found = tei.load(folder / "tei_guidelines_fs_chapter.xml", on_error=errors.append)
    assert len(found) == 53
    reasons = [re.search("has the id|default value|infinitely many", e.message)[0] for e in errors]
    assert sorted(reasons) == ["default value"] * 2 + ["has the id"] * 8 + ["infinitely many"]
    assert list(tei.loads(tei.dumps(found)).values()) == list(found.values())


@pytest.mark.parametrize("name", LATTICES)
def test_lattices_are_read_and_written_as_maf(folder, name):
    [lattice] = lattices.load(folder / name)
    assert (len(lattice.tokens), lattice.paths) == LATTICES[name]
    for form in ("mixed", "expanded"):
        [back] = maf.loads(maf.dumps(lattice, form=form))
        assert [each[:4] + each[5:] for each in back.tokens] == [
            each[:4] + each[5:] for each in lattice.tokens
        ]


@pytest.fixture
def examples(reference):
    chapters = list((reference.parent / "papers").glob("000_*"))
    if not chapters:
        pytest.skip("the MAF chapter is not beside the reference data")
    return re.findall(r"^<.*", chapters[0].read_text("utf-8"), re.M)


def words(lattice):
    return [(each.start, each.end, each.form, each.lemma, each.tag) for each in lattice.tokens]


def test_every_example_of_the_maf_chapter(examples):
    # The last two are cut from a longer text: they lack their token, and one its `fsm`.
    porte = '<token id="t0">porte</token>'
    examples[-2:] = [f"{porte}<fsm>{examples[-2]}</fsm>", porte + examples[-1]]
    found = [maf.loads(example)[0] for example in examples]
    assert [each.paths for each in found] == [1, 1, 2, 3, 1, 4, 1, 1, 1, 1, 1, 1, 2, 2]
    assert found[0].tokens[0].structure["person"] == structure("[F=(first | third)]")["F"]
    assert {each.lemma for each in found[3].tokens} == {
        *("fer", "à", "cheval", "à_cheval", "fer_à_cheval")
    }
    for first, *expansions in (found[6:8], found[8:12], found[12:]):
        assert all(words(each) == words(first) for each in expansions)
    for lattice in found:
        for form in ("mixed", "expanded"):
            assert words(maf.loads(maf.dumps(lattice, form=form))[0]) == words(lattice)
