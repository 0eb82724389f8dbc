"""`train` finds the weights that the mathematics gives, and goes on after it was stopped."""

import math
from collections import Counter

import pytest
from cli.command_line import run
from pytest import approx
from ranking_cases import CHOSEN, ENTRIES, features_of, prepared, write_grammar, write_treebank

import cdlogic
from cdlogic import corpus
from cdlogic.corpus import training_examples
from cdlogic.formats import mem
from cdlogic.source import Source

pytest.importorskip("scipy")

from cdlogic.corpus.training_fit import parameters_of


@pytest.mark.parametrize("ancestors", [0, 3])
@pytest.mark.parametrize(
    "entries", [ENTRIES, ENTRIES.replace('"fish" > ]', '"fish" >, NUM ( sg | pl ) ]', 1)]
)
def test_at_the_weights_that_it_finds_the_gradient_of_a_listing_is_zero(
    tmp_path, ancestors, entries
):
    config, grammar, bank, gold = prepared(tmp_path, entries)
    done = corpus.train(grammar, bank, tmp_path / "m.mem", variance=2, ancestors=ancestors)
    weights = mem.read(Source.read(tmp_path / "m.mem"))
    assert (done.items, done.right, done.skipped, done.features) == (5, 4, (), len(weights))
    assert max(len(line) for line, _, _ in weights) == ancestors + 1
    ranked = cdlogic.load(config, model=tmp_path / "m.mem")
    # Each parameter is then the variance times its observed count less its expected one.
    parameters = Counter()
    expected = [(tree, -tree.probability) for text, _ in CHOSEN for tree in ranked.parse(text)]
    for tree, share in [*expected, *((tree, 1) for tree in gold)]:
        for feature in filter(weights.__contains__, features_of(tree, ancestors)):
            for parameter, factor in parameters_of(feature):
                parameters[parameter] += 2 * share * factor
    for feature, weight in weights.items():
        summed = sum(parameters[each] * factor for each, factor in parameters_of(feature))
        assert weight == approx(summed, abs=0.03)
    assert not (tmp_path / "m.mem.work").exists()


def test_likely_rivals_get_features_with_ancestors_that_count_against_them(tmp_path):
    _, grammar, bank, gold = prepared(tmp_path)
    corpus.train(grammar, bank, tmp_path / "m.mem")
    weights = mem.read(Source.read(tmp_path / "m.mem"))
    chosen = {feature for tree in gold for feature in features_of(tree, 3)}
    trees = [tree for text, _ in CHOSEN for tree in grammar.parse(text)]
    assert set(weights) <= {each for tree in trees for each in features_of(tree, 3)}
    rivals = [weight for key, weight in weights.items() if key not in chosen and len(key[0]) == 4]
    assert rivals and max(rivals) < 0


def test_with_little_regularization_probabilities_are_frequencies(tmp_path):
    grammar = cdlogic.loads("S -> N | V\nN -> 'fish'\nV -> 'fish'")
    noun, verb = sorted(tree.udf() for tree in grammar.parse("fish"))
    bank = write_treebank(tmp_path / "bank", [("fish", noun), *[("fish", verb)] * 4])
    corpus.train(grammar, [bank], tmp_path / "m.mem", variance=1e6)
    ranked = cdlogic.loads("S -> N | V\nN -> 'fish'\nV -> 'fish'", model=tmp_path / "m.mem")
    best = next(ranked.parse("fish").ranked())
    assert (str(best), best.probability) == ("(S (V fish))", approx(0.8, abs=0.01))


def test_the_command_reports_what_it_skips_and_jobs_change_nothing(tmp_path):
    lost = '(1 clause 0 0 2 (2 kim 0 0 1 ("kim")) (3 gone 0 1 2 ("fish")))'
    more = [("kim fish", lost), ("kim ox", lost), ("fish " * 9, lost)]
    config, _, bank, _ = prepared(tmp_path, more=more)
    asked = "train", config, bank, "--max-words", 8, "--json", "-o"
    ran = run(*asked, tmp_path / "one.mem")
    (record,) = ran.records
    assert (ran.status, record["items"], record["right"]) == (0, 5, 4)
    assert [(each["id"], each["error"]) for each in record["skipped"]] == [
        ("6", "its tree is not among the readings"),
        ("7", "it has no reading"),
        ("8", "the input has 9 words, over 8"),
    ]
    assert ran.err.count("is skipped") == 3
    assert run(*asked, tmp_path / "two.mem", "--jobs", 2) == ran
    assert (tmp_path / "one.mem").read_bytes() == (tmp_path / "two.mem").read_bytes()


@pytest.mark.parametrize(("stage", "parsed_again"), [("parsing", 2), ("fitting", 1)])
def test_it_goes_on_where_it_was_stopped(tmp_path, monkeypatch, stage, parsed_again):
    _, grammar, bank, _ = prepared(tmp_path)
    corpus.train(grammar, bank, tmp_path / "whole.mem")

    def stop(reached, done, _total):
        if (reached, done) == (stage, 2):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        corpus.train(grammar, bank, tmp_path / "m.mem", progress=stop)
    assert not (tmp_path / "m.mem").exists()
    kept = (tmp_path / "m.mem.work").glob("*.kept")
    damaged = next(each for each in kept if b"kim" in each.read_bytes())
    damaged.write_bytes(damaged.read_bytes()[:-3])
    parsed, told, parse = [], [], training_examples._parsed
    monkeypatch.setattr(training_examples, "_parsed", lambda *a: parsed.append(a) or parse(*a))
    corpus.train(grammar, bank, tmp_path / "m.mem", progress=lambda *said: told.append(said[:2]))
    assert len(parsed) == parsed_again
    assert min(n for name, n in told if name == "fitting") == (3 if stage == "fitting" else 1)
    resumed, whole = (mem.read(Source.read(tmp_path / name)) for name in ("m.mem", "whole.mem"))
    assert resumed == approx(whole, abs=0.01)


def test_kept_items_are_parsed_again_for_another_grammar_or_higher_limits(tmp_path):
    config, grammar, bank, _ = prepared(tmp_path)
    short = cdlogic.load(config, limits=cdlogic.Limits(words=2))
    options = {"output": tmp_path / "m.mem", "work": tmp_path / "work"}
    assert [corpus.train(each, bank, **options).items for each in (short, grammar)] == [4, 5]
    write_grammar(tmp_path, entries=ENTRIES.replace("kim :=", "lee :="))
    assert corpus.train(cdlogic.load(config), bank, **options).items == 1


def test_what_cannot_be_used_is_refused(tmp_path):
    config, grammar, bank, _ = prepared(tmp_path)
    model = tmp_path / "m.mem"
    for message, *arguments in (
        ("is not an [incr tsdb()] profile", tmp_path, "-o", model),
        ("has no chosen tree", write_treebank(tmp_path / "none", []), "-o", model),
        ("would overwrite", bank, "-o", config),
        ("cannot write", bank, "-o", tmp_path / "no" / "m.mem"),
        ("holds something else", bank, "-o", model, "--work", bank),
        ("no item can be trained on", bank, "-o", model, "--max-words", 1),
    ):
        ran = run("train", config, *arguments)
        assert ran.status == 2 and message in ran.err
    with pytest.raises(cdlogic.InputError, match="variance cannot be nan"):
        corpus.train(grammar, bank, model, variance=math.nan)
    assert not list(tmp_path.glob("m.mem*"))
