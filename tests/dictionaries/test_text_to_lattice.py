import io
import os
import pickle
import random
import subprocess
import sys
import unicodedata
from itertools import islice, repeat

import pytest
from damage import ENCODINGS, mangled
from dela_cases import SMALL, dictionary, words

import cdlogic
from cdlogic.formats import alphabet, dictionaries, text
from cdlogic.words import matcher, sentences
from cdlogic.words.codes import DelaEntry

FRENCH = dictionary()


def test_fer_a_cheval_has_three_paths():
    lattice = FRENCH.lattice(" fer  à\xa0cheval ")
    assert lattice.paths == 3
    assert [(t.start, t.end, t.characters, t.lemma) for t in lattice.tokens] == [
        (0, 1, (1, 4), "fer"),
        (0, 3, (1, 14), "fer à cheval"),
        (1, 2, (6, 7), "à"),
        (1, 3, (6, 14), "à cheval"),
        (2, 3, (8, 14), "cheval"),
    ]


def test_paths_are_counted_and_not_listed():
    assert FRENCH.lattice("fer à cheval " * 500).paths == 3**500
    assert FRENCH.lattice(" ").paths == 0


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("l’œuf", ["l’,le.DET:ms:fs", "l’,le.PRO:3ms", "œuf,oeuf.N:ms"]),
        ("L'in", ["L',le.DET:ms:fs", "L',le.PRO:3ms", "in"]),
        ("soeur ŒUF", ["soeur,sœur.N:fs", "ŒUF,oeuf.N:ms"]),
        ("D’abord", ["D’,de.PREP", "D’abord,d'abord.ADV", "abord"]),
        ("parce qu'il", ["parce", "parce qu',parce que.CONJS", "qu',que.CONJS", "il,il.PRO:3ms"]),
        ("j'y", ["j", "'", "y"]),
        ("ETE Été ete", ["ETE,été.N:ms", "Été,été.N:ms", "ete"]),
        ("Paris paris", ["Paris,Paris.N+PR:ms", "Paris,pari.N:mp", "paris,pari.N:mp"]),
        ("1984, 3,5 et 10 000. 12 3456", ["1984", ",", "3,5", "et", "10 000", ".", "12", "3456"]),
        (
            "carbone 14 carbone 145",
            ["carbone", "carbone 14,carbone 14.N:ms", "14", "carbone", "145"],
        ),
        ("porte‑clés", ["porte", "porte‑clés,porte-clés.N:ms:mp", "‑", "clés"]),
        ("porte - clés", ["porte", "-", "clés"]),
        ("che\xadvaux l²", ["che\xadvaux,cheval.N:mp", "l,l.N:ms", "²"]),
    ],
)
def test_what_people_type(typed, expected):
    assert words(FRENCH.lattice(typed)) == expected


def test_offsets_count_the_characters_as_typed():
    typed = unicodedata.normalize("NFD", "été à cheval")
    lattice = FRENCH.lattice(typed)
    assert lattice.text == typed
    assert [(t.form, t.characters) for t in lattice.tokens] == [
        ("été", (0, 5)),
        ("à", (6, 8)),
        ("à cheval", (6, 15)),
        ("cheval", (9, 15)),
    ]


def test_lookup():
    assert FRENCH.lookup("Fers  à cheval") == [
        DelaEntry("fers à cheval", "fer à cheval", ("N", "Conc"), ("mp",))
    ]
    assert [entry.form for entry in FRENCH.lookup("soeur") + FRENCH.lookup("d’")] == ["sœur", "de"]
    assert "fer à" not in FRENCH
    assert len(FRENCH) == len(SMALL.splitlines())


def test_an_alphabet_says_what_letters_and_capitals_are():
    strict = dictionary("été,.N\nte,.PRO\nñ,.X", alphabet=alphabet.loads("Ee\nÉé\nTt"))
    assert words(strict.lattice("ETE ÉTÉ teñ")) == ["ETE", "ÉTÉ,été.N", "te,te.PRO", "ñ,ñ.X"]


def test_several_sources_merge_their_inflections(tmp_path):
    (tmp_path / "a.dic").write_text("vert,.A:ms\nvert clair,.A", encoding="utf-8")
    more = [DelaEntry("vert", "", ("A",), ("x",)), DelaEntry("clair", "clair", ("A",))]
    both = cdlogic.Dictionary([tmp_path / "a.dic"], iter(more), tags={"x": {"odd": "yes"}})
    for each in (both, pickle.loads(pickle.dumps(both))):
        lattice = each.lattice("Vert clair")
        assert words(lattice) == ["Vert,vert.A:ms:x", "Vert clair,vert clair.A", "clair,clair.A"]
        assert lattice.tokens[0].tag.rows()[1]["odd"] == "yes"
    assert words(cdlogic.Dictionary([]).lattice("Vert")) == ["Vert"]


def test_against_trying_every_entry_on_every_span(monkeypatch):
    monkeypatch.setattr(matcher, "_MOST_KEPT", 5)
    rng = random.Random(3)
    may_be = {"E": "EeéÉ", "É": "Éé", "B": "Bb"}

    def phrase(most):
        parts = ["".join(rng.choices("eeébbEÉB", k=rng.randint(1, 2))) for _ in range(most)]
        return "".join(rng.choice("  -") + part for part in parts[: rng.randint(1, most)])[1:]

    for _ in range(40):
        entries = [DelaEntry(phrase(3), phrase(3), (rng.choice("NV"),)) for _ in range(80)]
        made = cdlogic.Dictionary(entries[:50], entries[50:] if rng.random() < 0.5 else entries)
        typed = f" {phrase(30)} "
        expected = {
            (start - 1, start - 1 + len(form), lemma, codes)
            for form, lemma, codes, _, _ in entries
            for start in range(1, len(typed) - len(form))
            if not typed[start - 1].isalpha() and not typed[start + len(form)].isalpha()
            if all(b in may_be.get(a, a) for a, b in zip(typed[start:], form, strict=False))
        }
        found = [
            (*t.characters, t.lemma, t.tag.codes) for t in made.lattice(typed[1:]).tokens if t.tag
        ]
        assert sorted(found) == sorted(expected)


def test_any_text_gives_a_sound_lattice():
    rng = random.Random(4)
    odd = [*"'’ʼ \n\xad\u0301\u200b\ud800\0-İßŒ9²😀", "d'", "A" * 300]
    for _ in range(400):
        typed = mangled("D'abord l'été, fer à cheval", rng, odd)
        lattice = FRENCH.lattice(typed)
        assert cdlogic.Lattice(lattice.tokens).tokens == lattice.tokens
        for token in lattice.tokens:
            assert unicodedata.normalize("NFC", typed[slice(*token.characters)]) == token.form


def test_the_cache_is_used_and_rebuilt_when_stale_or_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("CDLOGIC_CACHE", str(tmp_path / "cache"))
    path = tmp_path / "a.dic"
    path.write_text("un,.DET\nbad\n")

    def load():
        with pytest.warns(cdlogic.CdlogicWarning, match=r"a\.dic:2:4"):
            return words(cdlogic.Dictionary(path).lattice("un"))

    assert load() == ["un,un.DET"]
    [stored] = (tmp_path / "cache").iterdir()
    sound = stored.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(dictionaries, "_compile", None)
        assert load() == ["un,un.DET"]
    flipped = [sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :] for at in (0, 13, 200)]
    for damaged in (b"", sound[:100], *flipped):
        stored.unlink()
        stored.write_bytes(damaged)
        assert load() == ["un,un.DET"]
        assert stored.read_bytes() == sound
    path.write_text("un,.PRO\nbad\n")
    assert load() == ["un,un.PRO"]
    monkeypatch.setenv("CDLOGIC_CACHE", str(path / "not a folder"))
    assert load() == ["un,un.PRO"]


PROSE = [
    "M. Roy et J. Dupont (cf. p. 12) lisent l'art.",
    "Il fait 3.5 degrés... ou\npresque !",
    "« Vraiment ? »",
    "Un titre",
    "un autre",
    "Fin, etc.",
    "12 restent.",
]
RUNNING = "  {} {}  {}\n{}\n \n{}{{S}}{} {}\n".format(*PROSE)


def test_sentences_and_their_offsets():
    found = [(lattice.offset, lattice.text) for lattice in FRENCH.lattices(RUNNING)]
    assert found == [(RUNNING.index(sentence), sentence) for sentence in PROSE]


def test_sentences_lose_nothing_wherever_the_chunks_end(monkeypatch):
    monkeypatch.setattr(sentences, "LONGEST", 150)
    rng = random.Random(5)
    for _ in range(150):
        whole = mangled(RUNNING * 3, rng, [*".!\n »A", "mot " * 60, "." * 90, "x" * 200])
        size = rng.randint(1, 90)
        chunks = [whole[at : at + size] for at in range(0, len(whole), size)]
        found = list(sentences.sentences(chunks, {"M"}))
        assert found == list(sentences.sentences([whole], {"M"}))
        assert all(whole.startswith(each, at) and len(each) <= 150 for at, each in found)
        kept = "".join(each for _, each in found)
        assert "".join(kept.split()) == "".join(whole.replace("{S}", "").split())


def test_lattices_come_lazily_even_with_no_full_stop():
    first, second = islice(FRENCH.lattices(repeat("fer")), 2)
    assert (first.last, second.offset) == (2500, 10_000)


@pytest.mark.parametrize("way", ENCODINGS)
def test_text_saved_on_windows(way, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK", 15)
    data = ENCODINGS[way]("l’œuf à\n\ncheval été")
    assert list(text.lines(text.chunks(io.BytesIO(data), "x"))) == ["l’œuf à", "", "cheval été"]


def test_random_bytes_are_text_or_a_located_error():
    rng = random.Random(6)
    errors = []
    for _ in range(300):
        data = rng.choice([b"", b"\xff\xfe", b"\xfe\xff"]) + rng.randbytes(rng.randrange(40))
        try:
            "".join(text.chunks(io.BytesIO(data), "x")).encode()
        except cdlogic.InputError as error:
            errors.append(error)
    assert errors
    assert all(error.location for error in errors)


def test_a_cached_dictionary_imports_no_reader(tmp_path):
    (tmp_path / "a.dic").write_text("un,.DET\n")
    script = (
        "import sys, cdlogic; assert 'un' in cdlogic.Dictionary(sys.argv[1]);"
        "print(*(f'cdlogic.formats.dela.{n}' in sys.modules for n in ('reading', 'compressed')))"
    )
    command = [sys.executable, "-c", script, tmp_path / "a.dic"]
    environment = os.environ | {"CDLOGIC_CACHE": str(tmp_path / "cache")}
    runs = [subprocess.check_output(command, env=environment, text=True) for _ in range(2)]
    assert runs == ["True True\n", "False False\n"]
