import pytest
from command_line import run, written


def living(record):
    return [
        sorted(each["lexical"] for each in word["alternatives"] if each["alive"])
        for word in record["words"]
    ]


def test_json_has_the_levels_of_each_alternative():
    result = run("uqt", "fr", "la belle ferme", "--json")
    (record,) = result.records
    assert (result.status, result.err) == (0, "")
    assert [word["form"] for word in record["words"]] == ["la", "belle", "ferme"]
    assert living(record) == [["Det"], ["A", "N"], ["A", "N"]]
    by_category = {each["lexical"]: each for each in record["words"][2]["alternatives"]}
    assert (by_category["N"]["phrasal"], by_category["N"]["propositional"]) == (["NP"], ["NP"])
    assert by_category["V"]["reason"] == "it cannot end a sentence"
    assert len(record["links"]) == 4
    assert record["areas"] == [{"words": [1, 2], "level": "propositional", "nodes": ["NP", "NP"]}]


def test_people_see_levels_removals_links_and_areas():
    lines = [" ".join(line.split()) for line in run("uqt", "fr", "la belle ferme").out.splitlines()]
    assert lines[0] == "la belle ferme"
    assert {
        "+ A < AP < NP belle",
        "- Cl < Cl < VP removed: it cannot start a sentence",
        "belle ferme: A+N, N+A",
        "belle ferme: settled at the propositional level: NP",
    } <= set(lines)


@pytest.mark.slow
def test_sentences_come_from_a_file_or_standard_input(tmp_path):
    text = "la ferme\n\nle mobile\n"
    from_file = run("uqt", "fr", "--json", "--input", written(tmp_path, "in.txt", text))
    assert from_file.column("input") == ["la ferme", "le mobile"]
    assert run("uqt", "fr", "--json", stdin=text.encode()) == from_file


@pytest.mark.slow
def test_no_reading_and_an_unknown_word_are_results():
    result = run("uqt", "fr", "la la", "le xyz", "--json")
    assert result.status == 0
    assert list(map(living, result.records)) == [[[], []], [["Cl", "Det"], ["?"]]]


def test_parsed_keeps_only_what_a_reading_has(tmp_path):
    grammar = written(tmp_path, "g.cfg", "S -> L S 'b' | M S | 'x'\nL -> 'a'\nM -> 'a'")
    runs = [run("uqt", grammar, "a x b", "--json", *more) for more in ([], ["--parsed"])]
    assert [living(each.records[0])[0] for each in runs] == [["L", "M"], ["L"]]


@pytest.mark.slow
def test_a_line_past_a_limit_fails_and_the_next_is_done():
    result = run("uqt", "fr", "la belle ferme", "la ferme", "--max-words", 2, "--json")
    first, second = result.records
    assert result.status == 1
    assert first["words"] is None and "3 words" in first["error"]
    assert living(second) == [["Det"], ["N"]]


@pytest.mark.parametrize("more", [[], ["--parsed"]])
def test_the_time_limit_holds(more):
    result = run("uqt", "fr", "la belle ferme " * 50, "--max-seconds", 1e-9, *more)
    assert result.status == 1
    assert "--max-seconds" in result.err


def test_a_missing_grammar_is_unusable(tmp_path):
    result = run("uqt", tmp_path / "none.cfg", "a")
    assert (result.status, result.out) == (2, "")


def test_long_lists_and_productions_are_cut_short_only_for_people(tmp_path):
    features = ", ".join(f"F{number}=same" for number in range(30))
    rules = [f"S -> Phrase{number}\nPhrase{number} -> W" for number in range(40)]
    entries = [f"W[{features}, NUM={number}, Z=z] -> 'w'" for number in ("sg", "pl")]
    grammar = written(tmp_path, "g.fcfg", "\n".join(rules + entries))
    assert "2 entries" in run("uqt", grammar, "w").out
    shown = run("uqt", grammar, "w", "--entries").out
    assert max(map(len, shown.splitlines())) < 100
    assert all(text in shown for text in ("(37 more)", "NUM=sg", "NUM=pl"))
    (word,) = run("uqt", grammar, "w", "--json").records[0]["words"]
    assert [len(each["propositional"]) for each in word["alternatives"]] == [40, 40]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "readings"),
    [
        (["--require", "ferme=NP"], 1),
        (["--require", "ferme=A"], 1),
        (["--forbid", "ferme=V"], 2),
        (["--forbid", "une=V"], 2),
        (["--require", "marie=S", "--forbid", "belle@4:propositional=VP"], 1),
        (["--require", "ferme=NP", "--require", "belle=NP"], 0),
        (["--require", "ferme=NP", "--jobs", 2], 1),
    ],
)
def test_parse_obeys_what_is_required_and_forbidden(options, readings):
    result = run("parse", "fr", "Marie possède une belle ferme", "--json", *options)
    assert (result.status, result.err, result.column("readings")) == (0, "", [readings])


@pytest.mark.slow
@pytest.mark.parametrize("more", [[], ["--parsed"]])
def test_uqt_shows_what_a_constraint_leaves(more):
    (record,) = run("uqt", "fr", "la belle ferme", "--require", "ferme=NP", "--json", *more).records
    assert living(record) == [["Det"], ["A"], ["N"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("demand", "status", "message"),
    [
        ("ferme", 2, "WORD[@N][:LEVEL]=NODE"),
        ("ferme=NPP", 1, "no quasi-tree has the node NPP"),
        ("ferme:phrasal=V", 1, "no hierarchy has V at its phrasal level"),
        ("ferme@1=NP", 0, "no word 'ferme' at position 1"),
    ],
)
def test_a_demand_that_cannot_be_meant_says_so(demand, status, message):
    result = run("parse", "fr", "la belle ferme", "--require", demand)
    assert result.status == status and message in result.err


def test_a_demand_on_a_level_that_the_outline_does_not_know(tmp_path):
    grammar = written(tmp_path, "g.fcfg", "S -> N V\n?c[F=p] -> N N\nN -> 'kim'\nV -> 'runs'")
    assert run("parse", grammar, "kim runs", "--require", "kim=S", "--json").column("readings") == [
        1
    ]
