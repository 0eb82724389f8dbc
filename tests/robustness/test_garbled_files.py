"""A file that was garbled by a code page is named as such, and no sound file is."""

import gzip
import warnings

import pytest

import cdlogic
from cdlogic.source import Source

GRAMMAR = "S -> W\nW -> 'tea'\nW -> '{}'\n"


def warned(path, data, use=Source.read):
    path.write_bytes(data)
    with warnings.catch_warnings(record=True, action="always") as caught:
        use(path)
    return [each.message for each in caught]


@pytest.mark.parametrize(
    ("word", "code_page", "saved_as"),
    [
        *((word, "cp1252", "utf-8") for word in ("café", "été", "voilà", "l’eau", "żółw", "кот")),
        *((word, "latin-1", "utf-8") for word in ("Straße", "Ávila", "にほん", "猫")),
        ("café", "cp1252", "utf-16"),
        ("café", "cp1252", "utf-8-sig"),
        ("café", "cp850", "utf-16"),
        ("café", "cp437", "utf-8"),
    ],
)
def test_text_that_was_encoded_twice(tmp_path, word, code_page, saved_as):
    text = GRAMMAR.format(word).encode().decode(code_page).replace("\n", "\r\n")
    [warning] = warned(tmp_path / "g.cfg", text.encode(saved_as))
    named = code_page if code_page in ("cp850", "cp437") else "Windows-1252"
    assert f"UTF-8 that was read as {named}" in warning.message
    assert f"'{word}'" in warning.hint
    assert warning.location[1:3] == (3, 6)


@pytest.mark.parametrize("word", ["café", "été", "für", "Mädchen", "niño", "garçon", "irmão"])
def test_text_in_cp850(tmp_path, word):
    [warning] = warned(tmp_path / "g.cfg", GRAMMAR.format(word).encode("cp850"))
    assert "cp850" in warning.message
    assert f"In cp850 (OEM) this is '{word}'" in warning.hint
    assert warning.location[1:3] == (3, 7)


def test_mac_roman_is_offered_where_it_fits_too(tmp_path):
    [warning] = warned(tmp_path / "s.txt", "das Mädchen\n".encode("mac-roman"))
    assert "in Mac Roman 'Mädchen'" in warning.hint


def test_one_pasted_line_far_down_a_sound_file(tmp_path):
    text = "été\n" + "plain\n" * 100_000 + "le cafÃ©\n"
    [warning] = warned(tmp_path / "s.txt", text.encode())
    assert warning.location[1:3] == (100_002, 4)


@pytest.mark.parametrize(
    "data",
    [
        "IRMÃ»\nMAÇÃ”\nÚžas\nVÝŠÍŠ\nGruß“\nÉ…\nvoilà\xa0»\ncafé\xa0»\n├─a\nA×²\n".encode(),
        "; cafÃ© in a comment\n".encode(),
        "„Mädchen“ l’été… 5‰ 3£ a†\nŠkoda cœur ¡hola!\n".encode("cp1252"),
        "; coding: cp850\ncafé\n".encode("cp850"),
        '<?xml version="1.0" encoding="IBM850"?><w>café</w>'.encode("cp850"),
        "testテストcase\n".encode("shift-jis"),
        gzip.compress("café\n".encode("cp850"), 0, mtime=0),
    ],
    ids=["look-alikes", "comment", "cp1252", "declared", "declared in XML", "Shift JIS", "gzip"],
)
def test_no_false_alarm(tmp_path, data):
    assert warned(tmp_path / "file", data) == []


@pytest.mark.parametrize(
    ("name", "text", "use"),
    [
        ("g.cfg", GRAMMAR.format("café"), cdlogic.load),
        ("d.dic", "café,.N:ms\n", cdlogic.Dictionary),
        ("d.dic", "café,N1\n", lambda path: list(cdlogic.Paradigms("fr").lines(path))),
        ("s.txt", "café\n", lambda path: list(cdlogic.load("fr").test(path))),
    ],
)
def test_each_reader_warns_once_and_the_cache_does_not_hide_it(
    tmp_path, monkeypatch, name, text, use
):
    data = text.encode("cp850")
    assert [len(warned(tmp_path / name, data, use)) for _ in range(2)] == [1, 0]
    monkeypatch.setattr(cdlogic.source, "_warned", set())  # as in a new process
    assert len(warned(tmp_path / name, data, use)) == 1
