"""What all the XML readers share: safety, encodings and errors. And SMAF and FSC."""

import gzip
import random
import re
import sys

import pytest
from damage import SAVINGS

import cdlogic
from cdlogic import CdlogicWarning, InputError, Token, structure, tei
from cdlogic.formats import lattices, maf

MAF = """<maf>
<tagset><fLib><f id="n" name="pos"><symbol value="N"/></f></fLib></tagset>
<token id="a" from="0" to="5">cœurs</token>
<wfAlt><wordForm tokens="a" lemma="cœur" tag="n"/><wordForm tokens="a" entry="urn:%E9"/></wfAlt>
<fsm init="0" final="1" tinit="0" tfinal="1">
<transition source="0" target="1"><token id="b">brisés</token></transition>
<transition source="0" target="1"><wordForm tokens="b" cdlogic:tags='[["A", 1]]'>
<fs><f name="n"><vAlt><symbol value="1"/><symbol value="2"/></vAlt></f></fs></wordForm></transition>
</fsm></maf>"""
SMAF = """<smaf><text>Zoé has 42</text><lattice init="v0" final="v3">
<edge type="pos" id="p1" deps="t8"><slot name="tag">VBZ</slot><slot name="weight">0.75</slot></edge>
<edge type="token" id="t8" cfrom="4" cto="7" source="v1" target="v2">has</edge>
<edge type="token" id="t7" cfrom="0" cto="3" source="v0" target="v1">Zoé</edge>
<edge type="pos" id="p2" deps="t8"><slot name="tag">NNS</slot></edge>
<edge type="ersatz" id="e9" cfrom="8" cto="10" source="v2" target="v3">
<slot name="name">TwoDigits</slot><slot name="surface">42</slot></edge>
</lattice></smaf>"""
FSC = """<fsc><chart id="c"><text>Zoé naps</text><lattice init="v0" final="v2">
<edge source="v1" target="v2"><fs type="token"><f name="+FORM"><str>naps</str></f>
<f name="+FROM"><str>4</str></f><f name="+TO"><str>8</str></f><f name="+TNT"><fs type="tnt">
<f name="+TAGS" org="list"><str>VBZ</str><str>NNS</str></f>
<f name="+PRBS" org="list"><str>7.5e-1</str><str>0.25</str></f></fs></f></fs></edge>
<edge source="v0" target="v1"><fs type="token"><f name="+FORM"><str>Zoé</str></f></fs></edge>
</lattice></chart></fsc>"""
TEI = """<div xmlns:cdlogic="urn:cdlogic:xml:1">
<fsDecl type="t"><fDecl name="d">
<vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange>
<vDefault><symbol value="x"/></vDefault></fDecl><fsConstraints>
<cond><f name="d">y</f><then/><fs><f name="a">1</f></fs></cond></fsConstraints></fsDecl>
<fLib><f xml:id="e" name="é"><vNot><string>œ</string></vNot></f></fLib>
<fs type="t" feats="#e" cdlogic:choices="q:2" cdlogic:where="$r[1] => !$q[2]">
<f name="a"><vLabel name="1"><vAlt cdlogic:choice="r"><numeric value="1" max="3"/><fs/></vAlt>
</vLabel></f><f name="d"><default/></f>
<f name="b"><vAlt cdlogic:choice="q" cdlogic:ranks="1 2"><binary value="true"/><fs/></vAlt></f>
<f name="c"><vMerge org="set"><vColl org="bag"><sym value="k"/></vColl><vLabel name="1"/></vMerge>
</f></fs></div>"""


def contents(path, sample):
    if sample is TEI:
        return tei.load(path)
    return [(each.text, each.tokens) for each in lattices.load(path)]


def test_smaf_gives_offsets_ids_and_tags():
    [lattice] = lattices.loads(SMAF)
    assert lattice.text == "Zoé has 42"
    assert lattice.tokens == (
        Token(0, 1, "Zoé", (0, 3), 7),
        Token(1, 2, "has", (4, 7), 8, (("VBZ", 0.75), ("NNS", 1.0))),
        Token(2, 3, "TwoDigits", (8, 10), 9),
    )


def test_fsc_gives_offsets_and_tags_and_parses():
    [lattice] = lattices.loads(FSC)
    assert lattice.tokens[1] == Token(1, 2, "naps", (4, 8), 1, (("VBZ", 0.75), ("NNS", 0.25)))
    assert cdlogic.loads("S -> 'Zoé' 'naps'").parse(lattice).count == 1


def test_fsc_reports_a_feature_that_the_parser_does_not_get():
    with pytest.warns(CdlogicWarning, match=r"3:1: the parser is not given the feature \+CLASS"):
        list(lattices.loads(FSC.replace("+FROM", "+CLASS")))


@pytest.mark.parametrize(
    ("sample", "old", "new", "line", "message"),
    [
        (SMAF, '"ersatz"', '"oscar"', 6, "the type 'oscar'"),
        (SMAF, 'p2" deps="t8"', 'p2" deps="t1"', 5, "'t1' is not the id of one token"),
        (SMAF, "0.75", "likely", 2, "not a number"),
        (SMAF, 'source="v2"', 'source="v9"', 3, "no path leads"),
        (FSC, "<str>0.25</str>", "", 2, "2 tags and 1 probabilities"),
        (FSC, '"+FORM"><str>Z', '"+ORTH"><str>Z', 6, "has no form"),
        (MAF, "</wfAlt>", "</wfalt>", 4, "mismatched tag"),
        (MAF, "brisés", "&eacute;", 6, "undefined entity"),
        (TEI, "div", "div", 1, "not a lattice"),
        (TEI, "xml:1", "xml:2", 1, "this version of cdlogic reads"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_faults_are_located(sample, old, new, line, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        list(lattices.loads(sample.replace(old, new)))
    assert caught.value.location.line == line


@pytest.mark.parametrize("root", ["", "<maf>"])
def test_columns_count_characters(root):
    with pytest.raises(InputError) as caught:
        maf.loads(f'{root}<token>œœœ</token><wordForm tokens="x"/>{root.replace("<", "</")}')
    assert caught.value.location.column == len(root) + 19


def test_prefixes_do_not_matter():
    renamed = re.sub(r"<(/?)(?=\w)", r"<\1tei:", TEI).replace("cdlogic:c", "n:c")
    renamed = re.sub(r"cdlogic:(?=where|ranks)", "n:", renamed).replace("xmlns:cdlogic", "xmlns:n")
    assert tei.loads(renamed) == tei.loads(TEI)


SAVED = SAVINGS | {
    "utf-16": lambda text: ('<?xml version="1.0" encoding="UTF-8"?>' + text).encode("utf-16"),
    "declared": lambda text: ('<?xml version="1.0" encoding="latin9"?>' + text).encode("latin9"),
    "multibyte": lambda text: ("<?xml version='1.0' encoding='GB18030'?>" + text).encode("gb18030"),
    "resaved": lambda text: ('\n <?xml version="1.0" encoding="iso-8859-1"?>' + text).encode(),
    "UTF8": lambda text: ('<?xml version="1.0" encoding="UTF8"?>' + text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
SAMPLES = pytest.mark.parametrize("sample", [MAF, SMAF, FSC, TEI], ids=lambda text: text[1:4])


@SAMPLES
@pytest.mark.parametrize("way", SAVED)
def test_every_way_to_save_a_file_gives_the_same(tmp_path, sample, way):
    (tmp_path / "plain.xml").write_bytes(sample.encode())
    (tmp_path / "saved.xml").write_bytes(SAVED[way](sample))
    assert contents(tmp_path / "saved.xml", sample) == contents(tmp_path / "plain.xml", sample)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'<?xml version="1.0" encoding="klingon"?><a>\xe9</a>', "klingon is not known"),
        (b'<?xml version="1.0" encoding="shift_jis"?><a>\x81</a>', "not valid shift_jis"),
        (gzip.compress(b"<maf/>", mtime=0)[:-9], "cannot unpack"),
        (b"\n", "is empty"),
        (b"<maf><s>", "The <s> on line 1 is still open"),
    ],
)
def test_unreadable_bytes_name_their_cause(tmp_path, data, message):
    (tmp_path / "bad.xml").write_bytes(data)
    with pytest.raises(InputError, match=message):
        maf.load(tmp_path / "bad.xml")


def with_doctype(doctype, value):
    return f'<!DOCTYPE fs {doctype}>\n<fs><f name="A">{value}</f></fs>'


def test_the_entities_of_the_file_itself_are_expanded():
    doctype = '[<!ENTITY e "é"><!ENTITY word "&e;t&e;"><!ATTLIST symbol value CDATA "&word;">]'
    for value in ("&word;<!-- &none; -->", '<symbol value="&word;"/>', "<symbol/>"):
        assert tei.loads(with_doctype(doctype, value)) == {0: structure("[A='été']")}


@pytest.mark.parametrize(
    "doctype",
    [
        'SYSTEM "{dtd}"',
        'PUBLIC "-//x" "{dtd}"',
        '[<!ENTITY % outer SYSTEM "{dtd}"> %outer;]',
        '[<!ENTITY secret SYSTEM "{text}">]',
        '[<!ENTITY inner SYSTEM "{text}"><!ENTITY secret "&inner;">]',
    ],
)
def test_no_other_file_is_loaded(tmp_path, doctype):
    dtd, text = tmp_path / "outer.dtd", tmp_path / "secret.txt"
    dtd.write_text('<!ENTITY secret "leaked"><!ATTLIST fs type CDATA "leaked">')
    text.write_text("leaked")
    doctype = doctype.format(dtd=dtd.as_uri(), text=text.as_uri())
    assert tei.loads(with_doctype(doctype, "a")) == {0: structure("[A=a]")}
    for value in ("&secret;", '<symbol value="a&secret;"/>'):
        with pytest.raises(
            InputError, match=r"external entity|not declared in this file"
        ) as caught:
            tei.loads(with_doctype(doctype, value))
        assert caught.value.location.line == 2


def laughs(levels, width):
    return ['<!ENTITY e0 "ha">'] + [
        f'<!ENTITY e{n + 1} "{f"&e{n};" * width}">' for n in range(levels)
    ]


@pytest.mark.parametrize(
    ("declarations", "value", "message"),
    [
        (laughs(9, 10), "&e9;", "would expand"),
        (laughs(9, 10)[::-1], "&e9;", "used before it is declared"),
        ([each.replace("&e", "&#38;e") for each in laughs(9, 10)], "&e9;", "would expand"),
        (laughs(5000, 1), "&e5000;", "more than 16 deep"),
        (['<!ENTITY e "&e;">'], "&e;", "used before it is declared"),
        ([f'<!ENTITY e "{"x" * 50_000}">'], "&e;" * 5000, "would expand"),
        ([f'<!ATTLIST fs n CDATA "{"x" * 100_000}">'], "<fs/>" * 5000, "default attributes"),
    ],
    ids=["laughs", "backward", "escaped", "deep", "circular", "quadratic", "defaults"],
)
def test_bombs_are_refused(declarations, value, message):
    with pytest.raises(InputError, match=message) as caught:
        tei.loads(with_doctype(f"[{''.join(declarations)}]", value))
    assert caught.value.location


def test_a_gzip_bomb_is_refused(tmp_path):
    (tmp_path / "bomb.xml.gz").write_bytes(gzip.compress(b" " * 1_000_000) * 80)
    with pytest.raises(InputError, match="unpacks to over"):
        maf.load(tmp_path / "bomb.xml.gz")


def test_depth_costs_no_stack():
    depth = 3 * sys.getrecursionlimit()
    [lattice] = maf.loads(f"<maf>{'<a>' * depth}{'</a>' * depth}<token>x</token></maf>")
    assert maf.dumps(lattice).count("<a") == depth


@pytest.mark.slow
@SAMPLES
@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_damaged_files_get_located_errors(sample):
    """Most damage keeps the XML well-formed, to reach the readers behind the parser."""
    kinds = [r'"[^"<]*"', r"<[^<>]*/>|<(\w+)[^<>]*>[^<]*</\1>", r' [\w:]+="[^"]*"', r"(?s)."]
    read = 0
    for seed in range(300):
        rng, text = random.Random(seed), sample
        for _ in range(rng.randint(1, 3)):
            kind = rng.choices(kinds, (4, 4, 2, 1))[0]
            spot = rng.choice(list(re.finditer(kind, text)))
            other = rng.choice([*re.finditer(kind, sample + TEI + MAF)])[0]
            new = rng.choice([other, other, other + spot[0], '""' if kind == kinds[0] else ""])
            text = text[: spot.start()] + new + text[spot.end() :]
        try:
            found = tei.loads(text) if sample is TEI else list(lattices.loads(text))
        except InputError as error:
            assert error.location, text
            continue
        read += 1
        if sample is TEI:
            back = tei.loads(tei.dumps(found))
            assert [each.count for each in back.values()] == [s.count for s in found.values()], text
        else:
            back = maf.loads(maf.dumps(found))
            assert [each.paths for each in back] == [each.paths for each in found], text
    assert read > 10
