import json
import pickle

import pytest

from cdlogic import InputError, Lattice, LimitError, Limits, LocalGrammar, Token
from cdlogic.cli.finding import LatticeSearch
from cdlogic.cli.matches import analysis_text
from cdlogic.formats import maf
from cdlogic.words.codes import TagTable
from cdlogic.words.local import filtering

FEATURES = {"gender": "mf", "number": "sp", "person": "123", "tense": "PSYK"}
TABLE = TagTable({c: {name: c} for name, letters in FEATURES.items() for c in letters})
WORDS = {
    "le": ["le.DET:ms", "le.PRO:3ms"],
    "les": ["le.DET:mp:fp"],
    "l’": ["le.DET:ms:fs"],
    "il": ["il.PRO:3ms"],
    "passe": ["passe.N:ms", "passe.N:fs", "passer.V:P3s:S3s:P1s:S1s:Y2s"],
    "pomme": ["pomme.N+Conc+z1:fs"],
    "de": ["de.PREP"],
    "terre": ["terre.N:fs"],
    "pomme de terre": ["pomme de terre.N+NDN:fs"],
    "élèves": ["élève.N:mp:fp"],
    "verte": ["vert.A:fs"],
    "vert": ["vert.A:ms", "vert.N:ms"],
}
ROCHE = """
forbid article-verb: <DET> <V>;
forbid article-feminine: <DET "le"> <N gender=f>;
forbid clitic: <PRO "le"> !<PRO|V>;
"""


def lattice(text):
    words, tokens = text.split(), []
    for start in range(len(words)):
        offset = sum(len(word) + 1 for word in words[:start])
        for end in range(start + 1, min(start + 3, len(words)) + 1):
            form = " ".join(words[start:end])
            bare = Token(start, end, form, (offset, offset + len(form)))
            for line in WORDS.get(form.lower(), []):
                lemma, codes = line.split(".")
                codes, *inflections = codes.split(":")
                tag = TABLE.tag(codes.split("+"), inflections)
                tokens.append(bare._replace(lemma=lemma, tag=tag))
            if form.lower() not in WORDS and end == start + 1:
                tokens.append(bare)
    return Lattice(tokens, text)


def paths(graph):
    found = {0: [()]}
    for token in graph.tokens:
        longer = [(*path, str(token.tag)) for path in found[token.start]]
        found.setdefault(token.end, []).extend(longer)
    return sorted(" ".join(path) for path in found[graph.last])


def removed(result):
    return [(analysis_text(each.word), *each.rules) for each in result.removed]


def test_le_passe_is_an_article_and_a_masculine_noun_or_a_pronoun_and_a_verb():
    result = LocalGrammar.loads(ROCHE).filter(lattice("le passe"))
    assert result.original.paths == 6
    assert paths(result.lattice) == ["DET:ms N:ms", "PRO:3ms V:P3s:S3s:P1s:S1s:Y2s"]
    assert removed(result) == [("passe,passe.N:fs", "article-feminine", "clitic")]
    assert (result.blocked, result.obstacle) == (False, None)


def test_a_word_is_narrowed_and_each_part_has_its_own_rule():
    rules = "forbid a: <PRO person=?p> <V person!=?p>; forbid b: <V tense=S>; forbid c: <N>;"
    result = LocalGrammar.loads(rules).filter(lattice("il passe"))
    assert paths(result.lattice) == ["PRO:3ms V:P3s"]
    assert removed(result)[2:] == [
        ("passe,passer.V:S3s", "b"),
        ("passe,passer.V:P1s:Y2s", "a"),
        ("passe,passer.V:S1s", "a", "b"),
    ]


def test_vertices_split_for_agreement_and_merge_after_it():
    rules = LocalGrammar.loads("forbid a: <DET gender=?g> <N gender!=?g>;")
    result = rules.filter(lattice("les élèves de les terre"))
    assert paths(result.lattice) == [
        "DET:fp N:fp PREP DET:fp N:fs",
        "DET:mp N:mp PREP DET:fp N:fs",
    ]
    assert result.lattice.last == 6
    assert paths(rules.filter(lattice("les de")).lattice) == ["DET:mp:fp PREP"]


def test_rules_narrow_the_structures_of_a_maf_file():
    def agreement(*numbers):
        values = "".join(f'<symbol value="{number}"/>' for number in numbers)
        return f'<fs><f name="agr"><fs><f name="num"><vAlt>{values}</vAlt></f></fs></f></fs>'

    (given,) = maf.loads(
        '<maf><token xml:id="a">a</token><token xml:id="b">b</token>'
        f'<wordForm tokens="#a" lemma="a">{agreement("sg", "du")}</wordForm>'
        f'<wordForm tokens="#b" lemma="b">{agreement("du", "pl")}</wordForm></maf>'
    )
    result = LocalGrammar.loads("forbid r: <agr.num=?n> <agr.num!=?n>;").filter(given)
    assert [token.structure["agr.num"] for token in result.lattice.tokens] == ["du", "du"]
    assert [each.word.structure["agr.num"] for each in result.removed] == ["sg", "pl"]


def test_a_word_that_needed_a_removed_one_takes_its_rule():
    result = LocalGrammar.loads("forbid a: <PREP>;").filter(lattice("pomme de terre"))
    assert paths(result.lattice) == ["N+NDN:fs"]
    assert [(each.word.form, each.rules) for each in result.removed] == [
        ("pomme", ("a",)),
        ("de", ("a",)),
        ("terre", ("a",)),
    ]


@pytest.mark.parametrize(("pattern", "word"), [("<DET|PRO> <PREP>", "de"), ("<N> $", "terre")])
def test_a_sentence_that_would_lose_every_path_is_kept_and_flagged(pattern, word):
    given = lattice("le de terre")
    result = LocalGrammar.loads(f"forbid other: <PRO>; forbid all: {pattern};").filter(given)
    assert result.blocked
    assert result.lattice is given
    assert result.removed == ()
    assert (result.obstacle.word.form, result.obstacle.rules) == (word, ("all",))


def test_an_empty_lattice_is_not_blocked():
    result = LocalGrammar.loads(ROCHE).filter(Lattice([]))
    assert (result.blocked, result.removed, result.lattice.tokens) == (False, (), ())


def test_a_token_on_no_path_matches_nothing_and_blames_no_rule():
    given = Lattice([(0, 2, "a"), (0, 1, "b")])
    rules = LocalGrammar.loads('forbid r: "c";')
    assert [token.form for token in rules.filter(given).lattice.tokens] == ["a"]
    assert rules.filter(given).removed == ()
    assert [match.text for match in rules.find("<>", given)] == ["a"]


def test_text_and_markup_are_kept():
    given = lattice("le passe")
    given.markup, given.offset = object(), 7
    result = LocalGrammar.loads(ROCHE).filter(given).lattice
    assert (result.text, result.markup, result.offset) == (given.text, given.markup, 7)


def test_paths_are_never_listed():
    result = LocalGrammar.loads(ROCHE).filter(lattice("le passe " * 1500))
    assert result.lattice.paths == 2**1500
    assert len(result.removed) == 1500


def test_a_tag_may_have_more_cases_than_a_machine_word_has_bits():
    letters = [chr(0x400 + number) for number in range(100)]
    table = TagTable({letter: {"class": letter} for letter in letters})
    given = Lattice([Token(0, 1, "x", tag=table.tag(["N"], letters))])
    (word,) = LocalGrammar.loads(f"forbid r: <class!={letters[90]}>;").filter(given).lattice.tokens
    assert word.tag.inflections == (letters[90],)


def test_forgetting_changes_nothing(monkeypatch):
    monkeypatch.setattr(filtering, "MOST_REMEMBERED", 0)
    rules = LocalGrammar.loads(ROCHE)
    first, second = rules.filter(lattice("le passe")), rules.filter(lattice("il le passe"))
    assert (first.lattice.paths, second.lattice.paths) == (2, 2)
    assert removed(first) == removed(second) != []


def test_rules_that_split_without_bound_meet_the_limit():
    rules = LocalGrammar.loads("forbid r: <A> <>{30} <A>;", limits=Limits(edges=2000))
    with pytest.raises(LimitError, match="2,000 edges"):
        rules.filter(lattice("vert " * 40))


def test_a_grammar_can_be_sent_to_another_process():
    rules = pickle.loads(pickle.dumps(LocalGrammar.loads(ROCHE)))
    assert rules.filter(lattice("le passe")).lattice.paths == 2


def test_text_is_not_a_lattice():
    with pytest.raises(InputError, match="not to a str"):
        LocalGrammar().filter("le passe")


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("<N gender=?g> <A gender=?g>", ["pomme de terre verte", "terre verte"]),
        ("<N gender=?g> <A gender!=?g>", []),
        ("<N gender=?g> <PREP gender=?g>", ["pomme de"]),
        ("<N gender=?g> <PREP gender!=?g>", []),
        ("<N+Conc+z1>", ["pomme"]),
        ("<N !+Conc|NDN>", ["terre"]),
        ('"Pomme de terre"', ["pomme de terre"]),
        ('"l\'"', ["L’"]),
        (r"/\p{Lu}.*/", ["L’", "Zorg"]),
        ("<?>", ["Zorg"]),
        ("<lemma!=le|pomme|terre|de|vert>", ["pomme de terre"]),
        ('<"pos"=A>', ["verte"]),
        ("<!N !A !DET>", ["de", "Zorg"]),
        ("^ <> | <> $", ["L’", "Zorg"]),
        ("<A> <>?", ["verte", "verte Zorg"]),
    ],
)
def test_what_a_pattern_finds(pattern, expected):
    found = LocalGrammar().find(pattern, lattice("L’ pomme de terre verte Zorg"))
    assert [match.text for match in found] == expected


def test_a_stretch_counts_once_in_a_lattice_whose_vertices_are_split():
    filtered = LocalGrammar.loads(ROCHE).filter(lattice("le passe")).lattice
    assert [match.characters for match in LocalGrammar().find("<>", filtered)] == [(0, 2), (3, 8)]


@pytest.fixture
def rules_file(tmp_path):
    path = tmp_path / "mine.rules"
    path.write_text("let noun = <N>; forbid r: <PRO> <N>; forbid s: <PREP> $;")
    return str(path)


def record_of(outcome):
    return json.loads("{" + ", ".join(outcome.json_members(is_unicode=True)) + "}")


def test_a_concordance_counts_before_and_after(rules_file):
    finder = LatticeSearch(rules_file, "noun <A>")
    outcomes = [finder.apply(lattice(text)) for text in ("il passe vert", "le passe vert de x")]
    assert [outcome.lines() for outcome in outcomes] == [
        ["-" + "il [passe vert]".rjust(43)],
        ["le [passe vert]".rjust(44) + " de x"],
    ]
    assert finder.closing_lines() == ["2 matches before filtering, 1 after"]
    record = record_of(outcomes[0])
    assert (record["matches_before"], record["matches_after"]) == (1, 0)
    assert [(m["start"], m["end"], m["kept"]) for m in record["matches"]] == [(3, 13, False)]
    assert [(r["inflections"], r["rules"]) for r in record["removed"]] == [
        (["ms"], ["r"]),
        (["fs"], ["r"]),
    ]


def test_without_offsets_the_context_is_made_of_forms():
    outcome = LatticeSearch(None, '"b"').apply(Lattice([(0, 1, "a"), (1, 2, "b"), (2, 3, "c")]))
    assert [line.strip() for line in outcome.lines()] == ["a [b] c"]


def test_the_command_warns_of_a_blocked_sentence(rules_file, capsys):
    record = record_of(LatticeSearch(rules_file, None).apply(lattice("pomme de")))
    assert (record["blocked"], record["obstacle"]["rules"]) == (True, ["s"])
    assert "stops at 'pomme [de]', by s" in capsys.readouterr().err
