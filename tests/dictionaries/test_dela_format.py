import pickle
import random
from itertools import combinations

import pytest
from damage import SAVINGS, mangled
from dela_cases import SMALL

import cdlogic
from cdlogic.formats import dela, tagtable
from cdlogic.words.codes import DelaEntry, TagTable


def read(text):
    faults = []
    return dela.loads(text, report=faults.append), faults


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a,b.N+x+y:ms:fp/note, here.", [("a", "b", ("N", "x", "y"), ("ms", "fp"), "note, here.")]),
        (r"3\,5,.NB", [("3,5", "3,5", ("NB",), (), "")]),
        (r"M. X,M\. X.N+a\+b:\:", [("M. X", "M. X", ("N", "a+b"), (":",), "")]),
        ("km/h,.N+u=1 \t", [("km/h", "km/h", ("N", "u=1"), (), "")]),
        ("a=bs,a=b.N", [("a bs", "a b", ("N",), (), ""), ("a-bs", "a-b", ("N",), (), "")]),
        (r"E\=m,.N", [("E=m", "E=m", ("N",), (), "")]),
        ("/ a,b.N\n\n  ", []),
    ],
)
def test_a_line_is_read_and_written_back(line, expected):
    assert read(line) == (expected, [])
    assert read(dela.dumps(read(line)[0])) == (expected, [])


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("rues rue N fp", 14, "no comma"),
        (",a.N", 1, "form is empty"),
        ("a,b", 4, "no dot"),
        ("a,b.", 5, "part of speech"),
        ("a,b.N+", 7, "code after"),
        ("a,b.N::ms", 7, "inflection after"),
        ("a,b.N\\", 6, "backslash"),
        pytest.param("a " * 6000 + ",.N", 1, "10,000", id="long"),
    ],
)
def test_a_bad_line_is_located_and_the_rest_are_kept(line, column, cause):
    entries, [fault] = read(f"x,.N\n{line}\ny,.N")
    assert [entry.form for entry in entries] == ["x", "y"]
    assert fault.location[1:3] == (2, column)
    assert cause in fault.message


def test_a_repeat_is_kept_once_and_reported_on_every_line():
    entries, faults = read("a,.N+x+x:fs:sf\nb,.N+x+x:fs:sf\nc,.N:s:ms")
    assert [e[2:4] for e in entries] == [(("N", "x"), ("fs",))] * 2 + [(("N",), ("s", "ms"))]
    assert [fault.location.line for fault in faults] == [1, 1, 2, 2, 3]


@pytest.mark.parametrize("entry", [("a\nb", "a", ("N",)), ("a", "a", ()), ("a", "a", ("N", ""))])
def test_what_cannot_be_read_back_is_not_written(entry, tmp_path):
    with pytest.raises(cdlogic.InputError, match="cannot be written"):
        dela.dump([DelaEntry(*entry)], tmp_path / "out.dic")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("way", SAVINGS)
def test_files_saved_on_windows(way, tmp_path):
    (tmp_path / "a.dic").write_bytes(SAVINGS[way](SMALL))
    assert dela.load(tmp_path / "a.dic") == dela.loads(SMALL)
    (tmp_path / "a.tags").write_bytes(SAVINGS[way]("é a=été\n[V]\nm b=c\n"))
    table = tagtable.load(tmp_path / "a.tags")
    assert (table.letters, table.by_pos) == ({"é": {"a": "été"}}, {"V": {"m": {"b": "c"}}})


def test_mangled_dictionaries_give_located_warnings_and_survive_a_round_trip():
    rng = random.Random(1)
    for _ in range(400):
        entries, faults = read(mangled(SMALL[:200], rng, ",.+:/\\= \n\t'é"))
        assert all(fault.location.line and fault.hint for fault in faults)
        assert read(dela.dumps(entries))[0] == entries


def test_mangled_tag_tables_give_located_errors():
    rng = random.Random(2)
    errors = []
    for _ in range(300):
        try:
            tagtable.loads(mangled("m a=b c=d # e\n[V]\nm a=e\n", rng, [*"[]=# \nm", "pos=x"]))
        except cdlogic.InputError as error:
            errors.append(error)
    assert errors
    assert all(error.location and error.hint for error in errors)


def structure(tag):
    return cdlogic.Token(0, 1, "x", tag=tag).structure


def test_inflections_become_choices():
    tag = tagtable.french().tag(["V", "z1"], ["P1s", "P3s", "S1s", "S3s", "Y2s"])
    mange = structure(tag)
    assert (mange.count, mange["pos"], mange["number"]) == (5, "V", "s")
    assert (mange & cdlogic.structure("[person=2]"))["tense"] == "Y"
    assert not mange & cdlogic.structure("[tense=Y, person=3]")
    assert cdlogic.Token(0, 1, "x").structure is None


def test_a_structure_has_exactly_the_models_of_its_codes():
    table = tagtable.french()
    codes = ["P1s", "P3s", "S1s", "S3p", "Y2s", "Kms", "W"]
    for size in (2, 3, 5):
        for some in combinations(codes, size):
            models = sorted(map(str, structure(table.tag(["V"], some))))
            assert models == sorted(str(structure(table.tag(["V"], [one]))) for one in some)


def test_a_letter_that_the_table_lacks_is_kept():
    table = TagTable({"m": {"gender": "m"}, "f": {"gender": "f"}}, {"V": {"m": {"voice": "mid"}}})
    assert structure(table.tag(["N"], ["mxf"]))["other"] == {"x", "f"}
    assert table.tag(["V"], ["m"]).cases(frozenset(["voice", "gender"])) == [{"voice": {"mid"}}]


def test_tags_are_shared_and_narrowed_by_case():
    table = tagtable.french()
    tag = table.tag(("V",), ("P1s", "P3s", "S3s", "W"))
    person = frozenset(["person"])
    assert tag.cases(person) == [{"person": {"1"}}, {"person": {"3"}}, {}]
    assert tag.keeping(person, [1]) is table.tag(["V"], ["P3s", "S3s", "P3s"])
    assert pickle.loads(pickle.dumps(tag)).rows() == tag.rows()
