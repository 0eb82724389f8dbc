"""Models, as users give them to the library and to `cdlogic parse`."""

import csv
import math
import pickle
import re
from itertools import islice

import pytest
from cli.command_line import run, written
from pytest import approx
from ranking_cases import FISH, mem, tdl, write_grammar

import cdlogic
from cdlogic.corpus import parcel
from cdlogic.display.explorer import Explorer
from cdlogic.formats import mem as mem_format

VERBS = mem('(0) verb "fish"] 2.0', "(1) ^ compound name noun] 0.5")
NOUNS = mem('(0) noun "fish"] 2.0')


def best(grammar, sentence):
    tree = next(grammar.parse(sentence).ranked())
    return tree.name, tree.score


def test_the_config_names_the_default_and_an_argument_replaces_it(tmp_path):
    config = write_grammar(tmp_path, 'maxent-model := "own.mem".')
    written(tmp_path, "own.mem", VERBS)
    other = written(tmp_path, "other.mem", NOUNS)
    for _ in "compiled", "cached":
        assert best(cdlogic.load(config), "kim fish") == ("clause", 2)
        assert best(cdlogic.load(config, model=other), "kim fish") == ("compound", 2)
    unranked = cdlogic.load(config, model=False)
    forest = unranked.parse("kim fish")
    assert not unranked.ranks and list(forest.ranked()) == list(forest)
    assert (forest[0].score, forest[0].probability) == (None, None)
    assert list(map(str, cdlogic.load(config).parse("kim fish"))) == list(map(str, forest))


def test_a_missing_model_of_the_config_is_one_warning_when_something_is_ranked(tmp_path):
    config = write_grammar(tmp_path, 'maxent-model := "own.mem".')
    assert run("parse", config, "kim fish", "--json").err == ""
    ran = run("parse", config, "kim fish", "fish fish", "--json", "--trees", 1)
    assert ran.status == 0 and "scores" not in ran.records[0]
    assert ran.err.count("there is no model") == 1 and "config.tdl:5:1" in ran.err
    assert run("parse", config, "kim fish", "--trees", 1, "--no-model").err == ""
    written(tmp_path, "own.mem", VERBS)
    assert best(cdlogic.load(config), "kim fish") == ("clause", 2)


def test_the_command_prints_the_best_first_with_scores(tmp_path):
    config, model = write_grammar(tmp_path), written(tmp_path, "m.mem", VERBS)
    asked = "parse", config, "kim fish", "fish kim", "kim kim kim x", "--udf", "--model", model
    ran = run(*asked, "--json")
    assert ran.column("scores") == [[2, 0.5], [0], []]
    assert ran.records[0]["probabilities"][0] == approx(1 / (1 + math.exp(-1.5)))
    assert [each.split()[1] for each in ran.records[0]["udf"]] == ["clause", "compound"]
    assert run(*asked, "--json", "--jobs", 2) == ran
    assert "  score 2.000000, probability 0.8176\n  (1 clause" in run(*asked).out
    assert run(*asked, "--no-model").status == 2
    assert run(*asked[:-1], tmp_path / "none.mem").status == 2


def test_a_worker_without_the_file_has_the_model(tmp_path):
    model = written(tmp_path, "m.mem", VERBS)
    sent = parcel.pack(cdlogic.load(write_grammar(tmp_path), model=model))
    model.unlink()
    assert best(parcel.unpack(sent), "kim fish") == ("clause", 2)


def test_ancestors_reach_above_the_root_and_no_further(tmp_path):
    features = [
        '(3) ^ clause compound name "kim"] 1',
        '(2) ^ compound name "kim"] 10',
        '(3) compound compound compound noun "fish"] 100',
    ]
    grammar = cdlogic.loads(tdl(), "tdl", model=written(tmp_path, "m.mem", mem(*features)))
    assert sorted(tree.score for tree in grammar.parse("kim fish fish")) == [0, 1, 10]
    assert best(grammar, "kim fish fish fish fish") == ("compound", 410)  # [kim [[2] [2]]]


@pytest.mark.parametrize("more", ["", ", NUM ( sg | pl )"])
def test_a_choice_of_lexical_types_ranks_as_its_expansion(tmp_path, more):
    entries = f'fish := ( noun | ( verb | name ) & sign ) & [ STEM < "fish" >{more} ].'
    (tmp_path / "in").mkdir()
    config = write_grammar(tmp_path / "in", entries=entries)
    cdlogic.expand(config, tmp_path / "out")
    features = '(0) verb "fish"] 2', '(0) name "fish"] 0.3', "(0) compound noun name] 0.11"
    model = written(tmp_path, "m.mem", mem(*features))
    factored, expanded = (
        cdlogic.load(each, model=model).parse("fish fish fish")
        for each in (config, tmp_path / "out")
    )
    for view in (lambda tree: tree.score), (lambda tree: tree.probability):
        assert list(map(view, factored.ranked())) == approx(list(map(view, expanded.ranked())))
    problem = factored.cp_model()
    problem.maximize_score()
    assert problem.solve().score == approx(2.6)


def test_the_best_of_very_many_come_at_once():
    forest = cdlogic.loads("N -> N N [0.5] | 'ox' [0.5]", "pcfg").parse("ox " * 40)
    trees = list(islice(forest.ranked(), 30))
    assert len(set(trees)) == 30
    assert trees[-1].score == approx(79 * math.log(0.5))
    assert trees[-1].probability == approx(1 / forest.count, rel=1e-9)


def test_a_probability_of_zero_comes_last(tmp_path):
    path = written(tmp_path, "g.pcfg", FISH.replace("0.2", "0.0").replace("0.8", "1.0"))
    for _ in "compiled", "cached":
        (record,) = run("parse", path, "fish", "--json", "--trees", 5).records
        assert record["trees"] == ["(S (V fish))", "(S (N fish))"]
        assert (record["scores"], record["probabilities"]) == ([0, None], [1, 0])


def test_a_picture_has_the_best_tree_first():
    picture = cdlogic.loads(FISH, "pcfg").parse("fish").svg()
    assert picture.index(">V<") < picture.index(">N<")
    picture = cdlogic.loads(FISH.replace("N [0.2] | V", "V [0.2] | N"), "pcfg").parse("fish").svg()
    assert picture.index(">N<") < picture.index(">V<")


def test_the_cache_follows_edits_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setenv("CDLOGIC_CACHE", str(tmp_path / "cache"))
    model = written(tmp_path, "m.mem", VERBS)
    assert list(mem_format.load(model).weights) == [2, 0.5]
    (cached,) = (tmp_path / "cache").glob("*.model")
    whole = cached.read_bytes()
    for damaged in b"", whole[:60], whole[:-9] + b"\xff" * 9:
        cached.write_bytes(damaged)
        assert list(mem_format.load(model).weights) == [2, 0.5]
    written(tmp_path, "m.mem", VERBS.replace("2.0", "3.0"))
    assert list(mem_format.load(model).weights) == [3, 0.5]


def test_every_view_of_a_residue_has_the_probabilities(tmp_path):
    path, table = written(tmp_path, "g.pcfg", FISH), tmp_path / "rows.csv"
    (record,) = run("residue", path, "fish", "--json", "--csv", table).records
    first = record["choices"][0]["alternatives"]
    assert [(each["readings"], each["probability"]) for each in first] == [(1, 0.2), (1, 0.8)]
    rows = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
    assert [float(row["probability"]) for row in rows][:2] == approx([0.2, 0.8])
    assert "    1   80%  V\n    1   20%  N\n" in run("parse", path, "fish").out
    assert "probability" not in run("residue", path, "fish", "--json", "--no-model").out
    assert "[1 reading, probability 0.8]" in run("ask", path, "fish", "--tree").out
    forest = cdlogic.load(path).parse("fish")
    assert "1 (80%)" in forest.residue().svg()
    copy = pickle.loads(pickle.dumps(forest.residue()))
    assert copy.choices[0].alternatives[1].probability == approx(0.8)


def test_the_widget_shows_the_likeliest_first_and_a_click_takes_what_it_shows():
    explorer = Explorer(cdlogic.loads(FISH, "pcfg").parse("fish"))
    page = explorer.html()
    assert page.index("1 reading (80%)") < page.index("1 reading (20%)")
    explorer.act(re.search(r"choose \d+ \d+", page)[0])
    assert str(explorer.forest[0]) == "(S (V fish))"


def test_where_every_reading_has_probability_zero_so_has_every_alternative():
    forest = cdlogic.loads(FISH.replace("'fish' [1.0]", "'fish' [0] | 'ox' [1]"), "pcfg").parse(
        "fish"
    )
    assert [tree.probability for tree in forest.ranked()] == [0, 0]
    assert {each.probability for choice in forest.residue() for each in choice.alternatives} == {0}
    assert [item.probability for item in forest.ask().question.items] == [0, 0]


def test_the_question_is_the_one_whose_likely_answer_settles_most():
    def first_item(a, b):
        rules = f"S -> A X [{a}] | A2 B [{b}] | A2 B2 [{1 - a - b:.2f}]\nX -> B [1]\n"
        words = "".join(f"{name} -> '{name[0].lower()}' [1]\n" for name in ("A", "A2", "B", "B2"))
        return cdlogic.loads(rules + words, "pcfg").parse("a b").ask().question.items[0]

    for likely in first_item(0.9, 0.05), first_item(0.05, 0.9), first_item(0.05, 0.05):
        assert (likely.readings, likely.probability) == (1, approx(0.9))
