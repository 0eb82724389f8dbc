"""MAF, read and written."""

import itertools
import pickle
import random
import re
import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

import pytest

import cdlogic
from cdlogic import CdlogicWarning, InputError, Lattice, LocalGrammar, Token, structure, tei
from cdlogic.formats import maf
from cdlogic.words.codes import DelaEntry

FORMS = ("mixed", "expanded")


def tokens(text):
    return "".join(f'<token id="t{n}">{word}</token>' for n, word in enumerate(text.split()))


def word(ids, lemma, more=""):
    return f'<wordForm tokens="{ids}" lemma="{lemma}" {more}/>'


def arc(source, target, label, more=""):
    return f'<transition source="{source}" target="{target}" {more}>{label}</transition>'


def read(body):
    [lattice] = maf.loads(f"<maf>{body}</maf>")
    return lattice


def paths(lattice, show=lambda token: token.lemma):
    found = {0: [()]}
    for token in lattice.tokens:
        found.setdefault(token.end, []).extend((*p, show(token)) for p in found[token.start])
    return Counter(found[lattice.last])


def analysis(token):
    tag = token.tag and (token.tag.codes, token.tag.inflections, token.structure.count)
    return token.form, token.characters, token.lemma, tag


def assert_round_trips(lattice, forms=FORMS):
    for form in forms:
        text = maf.dumps(lattice, form=form)
        ids = re.findall(r'\bid="(.*?)"', text)
        assert len(ids) == len(set(ids)), text
        ElementTree.fromstring(text)
        [back] = maf.loads(text)
        assert paths(back, analysis) == paths(lattice, analysis), text
        assert (back.text, back.offset) == (lattice.text, lattice.offset)


RAILWAY = f"""{tokens("chemin de fer")}<fsm init="a" final="d">
  {arc("c", "d", word("t2", "fer"))}{arc("a", "d", word("t0 t1 t2", "chemin_de_fer"))}
  {arc("a", "b", word("t0", "chemin"))}{arc("b", "c", word("t1", "de"))}
  {arc("b", "d", word("t1 t2", "de_fer"))}</fsm>"""
TAGSET = """<tagset><fLib>
  <f id="pos.v" name="pos"><symbol value="V"/></f><f id="pos.n" name="pos"><symbol value="N"/></f>
  <f id="pos.p" name="pos"><symbol value="PRO"/></f><f id="per.13" name="person" fVal="#odd"/>
  <f id="per.3" name="person"><symbol value="3"/></f></fLib>
  <fvLib><vAlt id="odd"><symbol value="1"/><symbol value="3"/></vAlt></fvLib></tagset>"""


def test_an_fsm_has_its_paths_whatever_the_order_of_its_transitions():
    lattice = read(RAILWAY)
    assert set(paths(lattice)) == {
        ("chemin_de_fer",),
        ("chemin", "de_fer"),
        ("chemin", "de", "fer"),
    }
    assert lattice.text == "chemin de fer"
    assert all(lattice.text[slice(*each.characters)] == each.form for each in lattice.tokens)
    assert_round_trips(lattice)
    with pytest.raises(InputError, match="linear form of MAF cannot hold"):
        maf.dumps(lattice, form="linear")


def test_the_three_forms_and_the_way_back():
    alternatives = f"<wfAlt>{word('t1', 'voile')}{word('t1', 'voiler')}</wfAlt>"
    lattice = read(tokens("la voile") + word("t0", "le") + alternatives)
    assert_round_trips(lattice, ("linear", *FORMS))
    expanded = maf.dumps(lattice, form="expanded")
    [fsm] = ElementTree.fromstring(expanded).iter("fsm")
    assert fsm.attrib == {"init": "s0", "final": "s2", "tinit": "s0", "tfinal": "s2"}
    assert [label.tag for (label,) in fsm] == ["token"] * 2 + ["wordForm"] * 3
    linear = maf.dumps(maf.loads(expanded), form="linear")
    assert linear == maf.dumps(lattice, form="linear")
    flow = [each.tag for each in ElementTree.fromstring(linear)]
    assert flow[1:] == ["token", "wordForm", "token", "wfAlt"]


def test_the_mixed_form_has_an_fsm_only_where_words_overlap():
    lattice = read(f'<wordForm lemma="un"><token>un</token></wordForm>{RAILWAY}')
    flow = [each.tag for each in ElementTree.fromstring(maf.dumps(lattice))]
    assert flow[1:] == ["token", "wordForm", "token", "token", "token", "fsm"]
    assert_round_trips(lattice)


def test_compact_tags_come_from_the_library_wherever_it_stands():
    body = tokens("chante") + word("t0", "chanter", 'tag="pos.v #per.13"')
    for lattice in (read(TAGSET + body), read(body + TAGSET)):
        assert lattice.tokens[0].structure == structure("[pos=V, person=(1 | 3)]")
        assert lattice.tokens[0].tag.inflections == ("person=1", "person=3")
        assert 'tag="pos.v #per.13"' in maf.dumps(lattice)
        assert_round_trips(lattice)


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        ("pos.det num@pl ...", "[pos=det, num=pl]"),
        ("NN Hum", "[pos=NN, codes={Hum}]"),
        ("#", "[pos='#']"),
        (".", "[pos='.']"),
        ("t0", "[pos=t0]"),
    ],
)
def test_without_a_library_a_tag_spells_its_features(tag, expected):
    lattice = read(tokens("x") + word("t0", "x", f'tag="{tag}"'))
    assert lattice.tokens[0].structure == structure(expected)


def test_a_written_tag_does_not_capture_a_name_that_spells_itself():
    lattice = read(tokens("a b") + word("t0", "a", 'tag="V"') + word("t1", "b"))
    plain, other = lattice.tokens
    third = read(tokens("b") + word("t0", "b", 'tag="V person.3"')).tokens[0].tag
    changed = Lattice([plain, other._replace(tag=third)], lattice.text)
    changed.markup = lattice.markup
    assert 'xml:id="V"' in maf.dumps(changed)
    assert_round_trips(changed)


def test_markup_inside_a_token_adds_no_space():
    assert_round_trips(read("<token><c>a</c><c>b</c></token>"))


def test_a_lattice_can_go_to_another_process():
    lattice = read(TAGSET + tokens("chante") + word("t0", "chanter", 'tag="pos.v per.13"'))
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).tokens[0].structure)"
    run = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(lattice), capture_output=True, check=True
    )
    assert run.stdout.strip() == b"[person=(1 | 3), pos=V]"


def test_an_entry_names_the_lemma():
    lattice = read(tokens("a") + '<wordForm tokens="#t0" entry="urn:lex:fr:%E0_pied"/>')
    assert lattice.tokens[0].lemma == "à_pied"


def test_words_of_one_token_follow_each_other_and_a_compound_stands_beside_its_parts():
    words = [("t0", "à"), ("t0", "le"), ("t1 t2", "ab"), ("t1", "a"), ("t2", "b"), ("t1 t2", "AB")]
    lattice = read(tokens("au a b") + "".join(word(*each) for each in words))
    assert set(paths(lattice)) == {("à", "le", "ab"), ("à", "le", "a", "b"), ("à", "le", "AB")}
    assert_round_trips(lattice)


def test_a_row_that_looks_like_a_compound_beside_its_parts_stays_a_row():
    row = [arc(n, n + 1, word(ids, "w")) for n, ids in enumerate(["t0", "t1", "t0 t1"])]
    assert_round_trips(read(f"{tokens('a b')}<fsm>{''.join(row)}</fsm>"))


def test_a_file_of_tokens_alone_is_their_lattice():
    lattice = read('<token join="right">l\'</token><token>eau</token><token join="left">.</token>')
    assert lattice.text == "l'eau."
    assert [each.characters for each in lattice.tokens] == [(0, 2), (2, 5), (5, 6)]
    assert "wordForm" not in maf.dumps(lattice)
    assert_round_trips(lattice)


def test_sentences_keep_their_offsets_in_the_document():
    sentences = (f'<s n="{n}"><token from="{n}" to="{n + 2}">ah</token></s>' for n in (0, 50_000))
    found = maf.loads(f"<maf><p>{''.join(sentences)}</p></maf>")
    for each in (found, maf.loads(maf.dumps(found))):
        assert [(s.text, s.offset, s.tokens[0].characters) for s in each] == [
            ("ah", 0, (0, 2)),
            ("ah", 50_000, (0, 2)),
        ]


def test_a_token_that_no_word_covers_is_reported_and_kept():
    with pytest.warns(CdlogicWarning, match="no word form covers the token 'b'"):
        lattice = read(tokens("a b") + word("t0", "a"))
    assert ">b</token>" in maf.dumps(lattice)


def test_a_round_trip_keeps_what_the_lattice_does_not_use():
    parts = '<wordForm lemma="Tag"><token phonetic="ta:k">tag</token></wordForm>'
    text = f"""<maf document="a.txt" xmlns:o="urn:o"><o:meta>by <o:b>me</o:b>!</o:meta>
      <wordForm xml:id="w" entry="urn:lex:Tagwerk">{parts}</wordForm>
      <token id="u" from="PT1S" to="PT2S">x</token><fsm n="local">
      {arc("a", "b", f'<wfAlt cert="low">{word("u", "x")}{word("u", "y")}</wfAlt>', 'p="0.7"')}
      {arc("a", "b", word("u", "z"), 'p="0.3"')}</fsm></maf>"""
    for form in FORMS:
        once = maf.dumps(maf.loads(text), form=form)
        for kept in (
            *re.findall(r'(?:document|entry|from|n|cert|p|phonetic)=".*?"', text),
            '"Tag"',
        ):
            assert kept in once
        assert "<o:meta>by <o:b>me</o:b>!</o:meta>" in once
        assert maf.dumps(maf.loads(once), form=form) == once
    assert_round_trips(maf.loads(text)[0])


def test_controls_survive_in_a_word_form():
    mobile = structure("[pos=$c(N | A), gender=$g(m | f)] :where $g=f => $c=A")
    [content] = re.findall(r"<fs.*</fs>", tei.dumps(mobile), re.S)
    lattice = read(f'<wordForm lemma="mobile"><token>mobile</token>{content}</wordForm>')
    rebuilt = Lattice(lattice.tokens, lattice.text)
    for each in (lattice, rebuilt, pickle.loads(pickle.dumps(lattice))):
        assert maf.loads(maf.dumps(each))[0].tokens[0].structure == mobile


@pytest.mark.parametrize("library", [TAGSET, ""])
def test_filtering_removes_and_narrows_what_is_written(library):
    verb = '<fs><f name="pos">V</f><f name="person" id="p"><vAlt><symbol value="1"/>'
    verb += '<symbol value="3"/></vAlt></f></fs>'
    lattice = read(f"""{library}{tokens("il chante chante")}
      <wordForm tokens="t0" lemma="il"><fs><f name="pos">PRO</f></fs></wordForm>
      <wfAlt>{word("t1", "chant", 'tag="pos.n"')}
        <wordForm id="v" tokens="t1" entry="urn:chanter">{verb}</wordForm></wfAlt>
      <wordForm tokens="t2" lemma="again"><fs feats="#p"/></wordForm>""")
    rules = LocalGrammar.loads("forbid a: <PRO> <N|n>; forbid b: <PRO> <V person=1>;")
    filtered = rules.filter(lattice).lattice
    assert_round_trips(filtered)
    text = maf.dumps(filtered)
    _, chante, again = maf.loads(text)[0].tokens
    assert chante.structure == structure("[pos=V, person=3]")
    assert again.structure == structure("[person=(1 | 3)]")
    assert 'entry="urn:chanter"' in text


ENTRIES = [
    ("le", "le", ("DET", "z1"), ("ms",)),
    ("le", "le", ("PRO", "z1"), ("3ms",)),
    ("passe", "passe", ("N", "z1", "Abst", "a+b\\"), ("ms", "fs")),
    ("passe", "passer", ("V",), ("P1s", "P3s", "S1s", "S3s", "Y2s", "W")),
    ("pomme", "pomme", ("N",), ("fs", "xq")),
    ("de", "de", ("PREP",), ()),
    ("pomme de terre", "pomme de terre", ("N", "NDN"), ("fs",)),
    ("été", "être", ("V",), ("Kms",)),
]
TEXT = 'Le passe a <e\u0301te\u0301> &\tla "pomme  de terre". Il le passe ]]>.'


@pytest.mark.parametrize("tags", [None, {"m": {"genre": "masc"}, "s": {"nombre": "sg"}}])
def test_text_to_maf_and_back(tags):
    dictionary = cdlogic.Dictionary([DelaEntry(*each) for each in ENTRIES], tags=tags)
    given = [*dictionary.lattices(TEXT), dictionary.lattice("")]
    assert [each.offset > 0 for each in given] == [False, True, False]
    singular = "nombre=sg" if tags else "number=s person=1"
    rules = LocalGrammar.loads(f"forbid a: <DET> <V>; forbid b: <PRO> <N|V {singular}>;")
    back = maf.loads("".join(maf.stream(iter(given))))
    for one, other in zip(given, back, strict=True):
        assert paths(one, analysis) == paths(other, analysis)
        assert_round_trips(one)
        filtered = [rules.filter(each).lattice for each in (one, other)]
        assert paths(filtered[0], analysis) == paths(filtered[1], analysis)
        assert_round_trips(filtered[1])
        for mine, theirs in zip(one.tokens, other.tokens, strict=True):
            assert not mine.tag or set(mine.structure) == set(theirs.structure)


def test_an_edited_library_counts_and_not_its_labels():
    lattice = cdlogic.Dictionary([DelaEntry(*ENTRIES[0])]).lattice("le")
    [back] = maf.loads(maf.dumps(lattice).replace('value="DET"', 'value="ART"'))
    assert back.tokens[0].tag.codes == ("ART", "z1")


def test_lattices_of_several_files_share_a_document():
    body = tokens("a") + word("t0", "a", 'id="w" tag="pos.v"')
    given = [read(body), read(TAGSET + body), Lattice.linear(["b"]), read(body)]
    for order in (given, given[1:], given[2:]):
        back = maf.loads(maf.dumps(order))
        assert [paths(each, analysis) for each in back] == [paths(each, analysis) for each in order]


def test_a_lattice_made_by_hand():
    hand = [
        Token(0, 1, "dog", tags=(("NN", 0.9),), rules=("plural",)),
        Token(0, 1, " "),
        (1, 2, ""),
    ]
    [back] = maf.loads(maf.dumps(Lattice(hand, "other text")))
    assert [each._replace(id=None) for each in back.tokens] == list(Lattice(hand).tokens)


def test_a_stream_takes_one_lattice_at_a_time():
    pieces = maf.stream(Lattice.linear([str(n)]) for n in itertools.count())
    assert ">2</token>" in list(itertools.islice(pieces, 4))[-1]


def test_a_failed_dump_leaves_the_file_alone(tmp_path):
    maf.dump(Lattice.linear(["a"]), tmp_path / "out.xml")
    with pytest.raises(InputError, match=r"U\+0001"):
        maf.dump(Lattice.linear(["\x01"]), tmp_path / "out.xml")
    assert maf.load(tmp_path / "out.xml")[0].text == "a"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (word("t9", "x"), "no token of this sentence has the id 't9'"),
        ('<token id="t0">b</token>', "two tokens have the id 't0'"),
        ("<wfAlt/>", "no alternatives"),
        ("<wfAlt><token/></wfAlt>", "cannot stand in <wfAlt>"),
        ("<wordForm/>", "has no text"),
        (TAGSET.replace("\n", "") + word("t0", "a", 'tag="pos.x"'), "the id 'pos.x'"),
        (word("t0", "a", 'tag="pos.n pos.v"'), "do not unify"),
        ('<wordForm tokens="t0"><f name="a"/></wordForm>', "in no <fs>"),
        (
            '<wordForm tokens="t0"><fs/><fs><f name="a"><vNot><str/></vNot></f></fs></wordForm>',
            "vNot",
        ),
        (arc("a", "b", word("t0", "a")), "in no <fsm>"),
        (f"<fsm>{arc('a', 'b', '')}</fsm>", "0 labels"),
        (f"<fsm>{arc('a', 'b', '<wordForm><token/></wordForm>')}</fsm>", "gives no meaning"),
        (f"<fsm>{arc('a', 'a', word('t0', 'a'))}</fsm>", "the state a lies on a cycle"),
        (
            f"<fsm init='a' final='c'>{arc('a', 'b', word('t0', 'a'))}</fsm>",
            "b to the final state c",
        ),
        (f"<fsm init='z' final='b'>{arc('a', 'b', word('t0', 'a'))}</fsm>", "initial state z"),
        ("<fsm init='a' final='b'/>", "no path leads"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_located(body, message):
    with pytest.raises(InputError) as caught:
        read(f"{tokens('a')}\n{body}")
    assert message in caught.value.message
    assert caught.value.location.line == 2


def random_graph(rng, last):
    edges = [(n, n + 1) for n in range(last)]
    return edges + [tuple(sorted(rng.sample(range(last + 1), 2))) for _ in range(rng.randint(0, 2))]


def listed(edges, values):
    lattice = Lattice(Token(*edge, "", id=rank) for rank, edge in enumerate(edges))
    found = paths(lattice, lambda token: token.id)
    return [{each for rank in path for each in values[rank]} for path in found]


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
def test_the_validity_condition_agrees_with_listed_paths():
    outcomes = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        surface, words = random_graph(rng, rng.randint(2, 4)), random_graph(rng, rng.randint(1, 3))
        covers = [rng.sample(range(len(surface)), rng.randint(1, 2)) for _ in words]
        arcs = [arc(*edge, f'<token id="t{n}">x{n}</token>') for n, edge in enumerate(surface)]
        for rank, (edge, ids) in enumerate(zip(words, covers, strict=True)):
            arcs.append(arc(*edge, word(" ".join(f"t{n}" for n in ids), rank)))
        token_paths = listed(surface, [[n] for n in range(len(surface))])
        valid = all(any(p <= each for each in token_paths) for p in listed(words, covers))
        outcomes[valid] += 1
        if valid:
            assert_round_trips(read(f"<fsm>{''.join(arcs)}</fsm>"))
        else:
            with pytest.raises(InputError, match="on no one path of tokens"):
                read(f"<fsm>{''.join(arcs)}</fsm>")
    assert min(outcomes[True], outcomes[False]) > 50


def test_a_long_ambiguous_lattice_is_never_listed():
    arcs = []
    for n, side in itertools.product(range(300), "ab"):
        arcs.append(arc(n, n + 1, f'<token id="{side}{n}">{side}</token>'))
        arcs.append(arc(n, n + 1, word(f"{side}{n}", side)))
    lattice = read(f"<fsm>{''.join(arcs)}</fsm>")
    assert lattice.paths == maf.loads(maf.dumps(lattice))[0].paths == 2**300


@pytest.mark.parametrize(
    "word", ['<wordform lemma="x"/>', '<word tokens="a"/>', "<Token>b</Token>"]
)
def test_a_misspelt_element_is_not_taken_for_metadata(word):
    with pytest.raises(cdlogic.InputError, match=r"2:1: MAF has no element"):
        maf.loads(f'<maf><token id="a">a</token>\n{word}</maf>')


def test_a_negation_stays_with_its_word_form():
    [lattice] = maf.loads("""<maf><token id="t0">porte</token>
      <wordForm tokens="t0" tag="pos.V"><fs>
        <f name="person"><vAlt><symbol value="1"/><symbol value="3"/></vAlt></f>
        <f name="mood"><vNot><symbol value="imp"/></vNot></f>
        <f name="pos"><vNot><symbol value="N"/></vNot></f>
      </fs></wordForm></maf>""")
    assert lattice.tokens[0].tag.inflections == ("mood!=imp,person=1", "mood!=imp,person=3")
    rules = cdlogic.LocalGrammar.loads("forbid a: <person=1>; forbid b: <mood=imp>;")
    narrowed = rules.filter(lattice).lattice
    for each in (narrowed, maf.loads(maf.dumps(narrowed))[0], pickle.loads(pickle.dumps(narrowed))):
        [word] = each.tokens
        assert word.tag.inflections == ("mood!=imp,person=3",)
        assert (word.structure & cdlogic.structure("[mood=(imp | ind)]"))["mood"] == "ind"
