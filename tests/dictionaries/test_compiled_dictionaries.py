"""Unitex's .bin and .inf, written here byte by byte, and its files that are not read."""

import random

import pytest
from cli.command_line import run, written
from damage import SAVINGS, mangled

import cdlogic
from cdlogic.formats import dela

# Each form, its line of the .inf, and the DELAF lines that this stands for.
WORDS = [
    ("ox", ".N:s", "ox,.N:s"),
    ("oxen", "2.N+Anl+z1:p,.X", "oxen,ox.N+Anl+z1:p\noxen,.X"),
    ("été", ".N:ms,3être.V:Kms", "été,.N:ms\nété,être.V:Kms"),
    ("fers à-feu", "1 0-0.N:mp", "fers à-feu,fer à-feu.N:mp"),
    ("Jo Roy", "_6Roy.N", "Jo Roy,Roy.N"),
    ("deux", "4\\2\\,\\0\\..DET", "deux,2\\,0\\..DET"),
    ("a.b", ".ABR", "a\\.b,.ABR"),
    ("yaktubu", "__2a3a5a.V:I3", "yaktubu,kataba.V:I3"),
]
INF = "".join(f"{line}\n" for line in [f"{len(WORDS):010}", *(line for _, line, _ in WORDS)])
ENTRIES = sorted(dela.loads("\n".join(lines for _, _, lines in WORDS)))
TWO, THREE, FOUR, VARIABLE = range(4)
# The header before the initial offset. The old layout has none.
LAYOUTS = {
    "old": (),
    "new": (1, 1, VARIABLE, VARIABLE, VARIABLE),
    "new, of fixed sizes": (1, 0, TWO, THREE, FOUR),
}


def number(value, encoding):
    if encoding != VARIABLE:
        return value.to_bytes(encoding + 2)
    if value < 0x80:
        return bytes([value])
    more = -(-(value >> 5).bit_length() // 8)
    return bytes([(more + 3) << 5 | value & 0x1F]) + (value >> 5).to_bytes(more, "little")


def binary(lines, layout):
    """A trie of the forms, each with the number of its line. A state follows its targets."""
    _, of_states, of_lines, of_characters, of_offsets = layout or (0, 0, THREE, TWO, THREE)
    nexts = sorted({form[0] for form in lines if form})
    data = bytearray(9 if layout else 4 + 2 + 5 * len(nexts))

    def state(rests):
        targets = {}
        for first in sorted({rest[0] for rest in rests if rest}):
            below = state({rest[1:]: n for rest, n in rests.items() if rest[:1] == first})
            targets[first] = len(data)
            data.extend(below)
        if of_states:
            own = number(2 * len(targets) + ("" in rests), VARIABLE)
        else:
            own = number(len(targets) | ("" not in rests) << 15, TWO)
        own += number(rests[""], of_lines) if "" in rests else b""
        for first, offset in targets.items():
            own += number(ord(first), of_characters) + number(offset, of_offsets)
        return own

    initial = state(lines)
    if layout:
        return bytes(layout) + len(data).to_bytes(4) + data[9:] + initial
    return len(data).to_bytes(4) + initial + data[4 + len(initial) :]


def compiled(folder, layout=(), inf=None):
    lines = {form: rank for rank, (form, _, _) in enumerate(WORDS)}
    (folder / "words.bin").write_bytes(binary(lines, layout))
    (folder / "words.inf").write_bytes(INF.encode("utf-16") if inf is None else inf)
    return folder / "words.bin"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_entries_are_those_of_the_delaf(tmp_path, layout):
    path = compiled(tmp_path, LAYOUTS[layout])
    assert sorted(dela.load(path)) == ENTRIES
    [record] = run("lattice", "--dictionary", path, "--json", "Oxen").records
    assert sorted(row[3:5] for row in record["analyses"]) == [["ox", "N+Anl+z1"], ["oxen", "X"]]


@pytest.mark.parametrize("way", SAVINGS)
def test_however_the_inf_is_saved(tmp_path, way):
    assert sorted(dela.load(compiled(tmp_path, inf=SAVINGS[way](INF)))) == ENTRIES


def test_an_inf_with_stray_white_space(tmp_path):
    inf = INF.replace("\n", " \t\n  \n")
    assert sorted(dela.load(compiled(tmp_path, inf=inf.encode()))) == ENTRIES


def test_letters_beyond_sixteen_bits(tmp_path):
    (tmp_path / "d.bin").write_bytes(binary({"\ud801\udc28s": 0}, LAYOUTS["new"]))
    written(tmp_path, "d.inf", "0000000001\n1.N:p\n")
    assert dela.load(tmp_path / "d.bin") == dela.loads("𐐨s,𐐨.N:p")


def test_codes_on_the_transitions_need_no_inf(tmp_path):
    final, middle = bytes([1]), bytes([2, ord("s"), 2 * 9 + 1]) + b":p\0"
    initial = bytes([2, ord("a"), 2 * 10 + 1]) + b"1.N\0"
    header = bytes([2, 2, VARIABLE, VARIABLE, VARIABLE, 0, 0, 0, 10 + len(middle)])
    (tmp_path / "d.bin2").write_bytes(header + final + middle + initial)
    assert dela.load(tmp_path / "d.bin2") == dela.loads("as,a.N:p")


def test_the_cache_follows_the_inf(tmp_path):
    for pos in "NV":
        path = compiled(tmp_path, inf=INF.replace(".N:s", f".{pos}:s").encode())
        assert [entry.codes for entry in cdlogic.Dictionary(path).lookup("ox")] == [(pos,)]


def test_a_delaf_that_is_named_bin(tmp_path):
    assert len(cdlogic.Dictionary(written(tmp_path, "d.bin", "ox,.N:s\n"))) == 1


def test_each_half_names_the_other(tmp_path):
    path = compiled(tmp_path)
    with pytest.raises(cdlogic.InputError, match=r"whose words are in .*words\.bin"):
        cdlogic.Dictionary(path.with_suffix(".inf"))
    path.with_suffix(".inf").unlink()
    with pytest.raises(cdlogic.InputError, match=r"needs its codes, .*words\.inf"):
        cdlogic.Dictionary(path)


@pytest.mark.parametrize(
    ("suffix", "damaged", "reason"),
    [
        (".bin", lambda data: data[:-7], "but its header says"),
        (".bin", lambda data: b"\x09" + data[1:], "does not start as one does"),
        (".bin", lambda data: data[:8] + b"\0\0\4" + data[11:], "leads back to itself"),
        (".bin", lambda data: data[:8] + b"\7\0\0" + data[11:], "past its end"),
        (".inf", lambda _: INF.rpartition("__")[0].encode(), "7 lines follow this count"),
        (".inf", lambda _: b"0000000001\n.N\n", "of an .inf that is shorter"),
        (".inf", lambda _: INF.replace(".N:s", "9.N:s").encode(), "of a longer form"),
        (".inf", lambda _: INF.replace(".ABR", "ABR").encode(), "no part of speech"),
    ],
)
def test_damage_is_named(tmp_path, suffix, damaged, reason):
    path = compiled(tmp_path).with_suffix(suffix)
    path.write_bytes(damaged(path.read_bytes()))
    with pytest.raises(cdlogic.InputError, match=f"damaged compiled dictionary: .*{reason}"):
        cdlogic.Dictionary(path.with_suffix(".bin"))


def test_a_few_bytes_that_stand_for_too_many_forms(tmp_path):
    """Forty states in a row, each with two transitions to the next."""
    ends = [number(4 + 12 * step, THREE) for step in range(1, 41)]
    states = b"".join(b"\x80\2\0a" + end + b"\0b" + end for end in ends) + bytes(5)
    (tmp_path / "words.bin").write_bytes(number(4 + len(states), FOUR) + states)
    written(tmp_path, "words.inf", INF)
    with pytest.raises(cdlogic.InputError, match="has over 20,000,000 forms"):
        cdlogic.Dictionary(tmp_path / "words.bin")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_damage_gives_a_dictionary_or_an_input_error(tmp_path, layout):
    rng, refused = random.Random(0), 0
    for _ in range(300):
        is_in_inf = rng.random() < 0.5
        inf = mangled(INF, rng, list("\\,.:+_- 19\n")) if is_in_inf else INF
        path = compiled(tmp_path, LAYOUTS[layout], inf.encode())
        data = bytearray(path.read_bytes())
        for _ in range(0 if is_in_inf else rng.randint(1, 3)):
            data[rng.randrange(len(data))] = rng.choice([0, 1, 0x80, 0xD8, rng.randrange(256)])
        path.write_bytes(data)
        try:
            assert cdlogic.Dictionary(path, cache=False).lattice("oxen été").paths
        except cdlogic.InputError:
            refused += 1
    assert 0 < refused < 300


GRAPH = '#Unigraph\nSIZE 9 9\n#\n3\n"<E>" 0 0 1 2 \n"" 9 0 0 \n"{}" 5 0 1 1 \n'
UNREAD = {
    "a.fst2": ("0000000001\n-1 a\n: 1 1 \nt \nf \n%<E>\n%<N>\nf\n", "compiled Unitex graph"),
    "a.grf": (GRAPH.format("<N>"), "a Unitex graph (.grf)"),
    "no-suffix": (GRAPH.format("<N>"), "a Unitex graph (.grf)"),
    "rule.grf": (GRAPH.format("<!><N><!>+<=><V><=>"), "an ELAG rule"),
    "all.rul": ("\ta.elg\n<all-0.elg>\n", "an ELAG rule"),
    "all.lst": ("a.grf\nb/c.grf\n", "an ELAG rule"),
}


@pytest.mark.parametrize("name", UNREAD)
def test_graphs_are_refused_by_name_wherever_they_are_given(tmp_path, name):
    text, kind = UNREAD[name]
    path, words = tmp_path / name, written(tmp_path, "d.dic", "ox,.N\n")
    path.write_text(text, encoding="utf-16")
    commands = [
        ("lattice", "--dictionary", path),
        ("lattice", "--dictionary", words, "--rules", path),
    ]
    if path.suffix:
        commands += [("lattice", "--dictionary", words, "--find", path), ("parse", path)]
    for command in commands:
        result = run(*command, "ox")
        assert result.status == 2
        assert kind in result.err and "--rules" in result.err


def test_a_folder_of_compiled_inflection_graphs(tmp_path):
    written(tmp_path, "N1.fst2", UNREAD["a.fst2"][0])
    with pytest.raises(cdlogic.InputError, match=r"(?s)\(\.fst2\).*folder of the \.grf files"):
        cdlogic.Paradigms(tmp_path)


def analyses(path):
    return {(*entry[:3], each) for entry in dela.load(path) for each in entry.inflections or [""]}


@pytest.mark.reference
@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_unitexs_own(unpacked):
    folder = unpacked("compiled-dela")
    for name in "fr/motsGramf-", "pt-BR/abrev-sigl":
        assert analyses(folder / f"{name}.bin") == analyses(folder / f"{name}.dic")
    english = dela.load(folder / "en/dela-en-public.bin")
    assert len({entry.form for entry in english}) == 399_611
