"""After an edit to a file of entries, the cached grammar must equal a fresh compile."""

import random
import shutil

import pytest
from mapping_cases import Case

import cdlogic
from cdlogic.formats import cache, grammars
from cdlogic.structures.builder import Builder

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


def entry(name, spelling=None, more=""):
    return f'{name} := word & [ STEM < "{spelling or name}" >{more} ].\n'


P, Q, R = entry("p"), entry("q"), entry("r")
FIRST = f"; é\n{P}\n{Q}#| a note |#\n{R}"
SECOND = entry("q2", "q") + entry("s")
CHOICES = 'u := word & [ STEM < $s( "u" | "q" ) >, CARG $c( "1" | "2" ) ] :where $s[1] => $c[2].\n'


@pytest.fixture
def folder(tmp_path):
    Case(entries=':include "first".\n:include "second".').write(tmp_path)
    (tmp_path / "first.tdl").write_text(FIRST, encoding="utf-8")
    (tmp_path / "second.tdl").write_text(SECOND)
    cdlogic.load(tmp_path)
    return tmp_path


def described(folder, use_cache, sentences=("p", "q", "r s", "t", "u")):
    try:
        grammar = cdlogic.load(folder, cache=use_cache)
    except cdlogic.InputError as error:
        return str(error)
    return {
        "warnings": list(map(str, grammar.warnings)),
        "entries": {
            word: [
                (
                    each.name,
                    each.stem,
                    piece.source.name,
                    piece.at,
                    piece.end,
                    piece.controls,
                    [(term.kind, term.at) for term in piece.body.walk()],
                )
                for each in entries
                for piece in each.pieces()
            ]
            for word, entries in grammar._compiled.lexicon.entries.items()
        },
        "readings": [
            sorted(
                [(node.name, str(node.model), str(node.structure)) for node in tree.subtrees()]
                for tree in grammar.parse(sentence)
            )
            for sentence in sentences
        ],
    }


def compiles_in_full(folder, monkeypatch, **options):
    """Loads with the cache, checks the result, and tells which way it went."""
    calls = []
    compile_ = grammars._compile
    with monkeypatch.context() as patch:
        patch.setattr(grammars, "_compile", lambda *given: calls.append(1) or compile_(*given))
        found = described(folder, True, **options)
    assert found == described(folder, False, **options)
    return bool(calls)


@pytest.mark.parametrize(
    "text",
    [
        FIRST.replace(Q, entry("q", "t", ', CARG "new"')),
        entry("t") + FIRST,
        FIRST + entry("q3", "q"),
        FIRST.replace(Q, Q + CHOICES),
        FIRST.replace(Q, ""),
        R + Q + P,
        FIRST.replace("; é", "; a longer comment"),
        FIRST.replace(Q, f"#| {Q} |#"),
        FIRST.replace("\n", "\r\n"),
        "",
    ],
)
def test_only_the_edit_is_compiled(folder, monkeypatch, text):
    for each in (text, FIRST):
        (folder / "first.tdl").write_bytes(each.encode())
        assert not compiles_in_full(folder, monkeypatch)


@pytest.mark.parametrize(
    "text",
    [
        FIRST + entry("s"),
        FIRST + Q,
        FIRST + entry("t") * 2,
        FIRST + 'q :+ [ CARG "more" ].',
        FIRST + "mute := word.",
        FIRST + entry("t", more=", CARG plain"),
        FIRST + entry("t", more=', CARG $c( "1" | "2" )').replace(".\n", " :where $c[1], $c[2]."),
        FIRST + entry("t|u", "t"),
        FIRST + entry("a9", "a"),
        FIRST + "%(letter-set (!v aeiou))",
        FIRST + ":end :instance.\n:begin :instance :status generic-lex-entry.",
        "#|" + FIRST,
        FIRST.replace("].", "]", 1),
    ],
)
def test_any_doubt_is_a_full_compile(folder, monkeypatch, text):
    (folder / "first.tdl").write_text(text, encoding="utf-8")
    assert compiles_in_full(folder, monkeypatch)
    for name, each in (("second", entry("mute") + SECOND), ("first", "\n" + text), ("first", P)):
        (folder / f"{name}.tdl").write_text(each, encoding="utf-8")
        compiles_in_full(folder, monkeypatch, sentences=())


def test_an_entry_that_the_outline_lacks_is_a_full_compile(tmp_path, monkeypatch):
    (tmp_path / "top.tdl").write_text("""
        string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        cat := *top*. n := cat. v := cat. s := cat. adv := cat.
        sign := *top* & [ STEM list, ARGS list, CAT cat ].
        :begin :instance :status rule.
        clause := sign & [ CAT s, ARGS < [ CAT n ], [ CAT v ] > ].
        modified := sign & [ CAT v, ARGS < [ CAT v ], [ CAT adv ] > ].
        :end :instance.
        :begin :instance. root := sign & [ CAT s ]. :end :instance.
        :begin :instance :status lex-entry. :include "words". :end :instance.""")
    text = ""
    for word, category, in_full in ("pnY", "qvY", "tvN", ("r", "adv", "Y")):
        text += f'{word} := sign & [ STEM < "{word}" >, CAT {category} ].\n'
        (tmp_path / "words.tdl").write_text(text)
        assert compiles_in_full(tmp_path / "top.tdl", monkeypatch) == (in_full == "Y")
    assert cdlogic.load(tmp_path / "top.tdl").parse("p q r").count == 1


def test_only_new_text_is_built_and_the_result_is_stored(folder, monkeypatch):
    built = []
    template = Builder.template
    monkeypatch.setattr(
        Builder,
        "template",
        lambda self, pieces: built.append(pieces[0].name) or template(self, pieces),
    )
    (folder / "first.tdl").write_text(R + entry("t") + Q + P)
    (folder / "second.tdl").write_text(entry("q2", "u") + entry("s"))
    cdlogic.load(folder)
    cdlogic.load(folder)
    assert built == ["t", "q2"]


def test_the_cached_file_does_not_grow_by_the_text(folder):
    sizes = []
    for number in range(3):
        (folder / "first.tdl").write_text(f";{str(number) * 5000}\n{P}")
        cdlogic.load(folder)
        sizes.append(cache._file_for(folder / "config.tdl", 200).stat().st_size)
    assert len(set(sizes)) == 1


def test_random_edits(folder, monkeypatch):
    chance = random.Random(0)
    pieces = [P, Q, R, entry("t"), CHOICES, "\n", " ", ";", "#|", "|#", ".", '"', "x"]
    ways = set()
    for _ in range(25):
        at = chance.randrange(len(FIRST))
        text = FIRST[:at] + chance.choice(pieces) + FIRST[at + chance.choice([0, 0, 1, 30]) :]
        for each in (text, FIRST):
            (folder / "first.tdl").write_text(each, encoding="utf-8")
            ways.add(compiles_in_full(folder, monkeypatch, sentences=()))
    assert ways == {True, False}


@pytest.mark.reference
def test_the_erg_after_an_edit(unpacked, tmp_path, monkeypatch):
    folder = shutil.copytree(unpacked("erg-2007"), tmp_path / "erg")
    cdlogic.load(folder)
    text = (folder / "lexicon.tdl").read_bytes()
    (folder / "lexicon.tdl").write_bytes(text.replace(b'< "dog" >', b'< "blicket" >'))
    assert not compiles_in_full(folder, monkeypatch, sentences=["The blicket barks."])
    assert cdlogic.load(folder).parse("The blicket barks.").count
