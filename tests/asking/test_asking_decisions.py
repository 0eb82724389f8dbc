import json
import random
import re
from pathlib import Path

import pytest
from asking_cases import BANK, PARK, TELESCOPE, ask, choose
from damage import SAVINGS

import cdlogic
from cdlogic.formats import decisions


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "saved.json"
    choose(ask(BANK), "with “the man”", "lender").save(path)
    return path


def replayed(path, grammar=PARK, sentence=BANK):
    dialogue = ask(sentence, grammar)
    return dialogue, [each.reason for each in dialogue.replay(path)]


def assert_as_meant(dialogue):
    (tree,) = dialogue.forest
    assert "lender" in str(tree)
    assert "VP -> VP PP" not in [node.name for node in tree.subtrees()]


@pytest.mark.parametrize(
    "grammar",
    [
        PARK,
        "% start S\nZ[Q=other] -> 'z'\n" + "\n".join(reversed(PARK.splitlines())),
        PARK.replace("shore | lender", "lender | row | shore"),
        PARK.replace("N[SENSE", "N[NUM=(sg), SENSE").replace("(sg)", "sg"),
        PARK.replace("Det", "Article"),
    ],
)
def test_decisions_outlive_changes_to_the_grammar(saved, grammar):
    dialogue, reasons = replayed(saved, grammar)
    assert reasons == []
    assert_as_meant(dialogue)


def test_decisions_outlive_a_change_of_tokens(saved):
    forms = ["I", "s", "aw", "the", "man", "in", "the", "bank"]
    lattice = cdlogic.Lattice([(n, n + 1, form) for n, form in enumerate(forms)], BANK)
    dialogue, reasons = replayed(saved, PARK + "V -> 's' 'aw'", lattice)
    assert reasons == []
    assert_as_meant(dialogue)


def test_alternatives_that_are_written_alike_are_not_mixed_up(tmp_path):
    grammar = "S[A=$r(x | x), B=$r({} | {})] -> 'w'"
    choose(ask("w", grammar.format("p", "q")), "q").save(tmp_path / "saved.json")
    dialogue, _ = replayed(tmp_path / "saved.json", grammar.format("q", "p"), "w")
    assert [str(tree) for tree in dialogue.forest] == ["(S[A=x,B=q] w)"]


@pytest.mark.parametrize(
    ("old", "new", "reason", "left"),
    [
        ("lender", "row", "no longer has SENSE = lender", 2),
        ("SENSE", "USE", "no longer has the choice SENSE", 2),
        (" | NP PP", "", "no reading fits it", 1),
        (" | VP PP", "", "it no longer rules out any reading", 1),
        ("N[SENSE=(shore | lender)]", "NP -> Det M\nM", "the grammar no longer has N", 1),
    ],
)
def test_a_decision_that_no_longer_applies_is_reported_and_kept(saved, old, new, reason, left):
    dialogue, (found,) = replayed(saved, PARK.replace(old, new))
    assert reason in found
    assert dialogue.forest.count == left
    dialogue.save(saved)
    assert_as_meant(replayed(saved)[0])
    dialogue.stale.clear()
    dialogue.save(saved)
    assert len(decisions.load(saved)[BANK]) == 1


def test_a_rejection_holds_until_the_grammar_has_another_reading(tmp_path):
    dialogue = ask("w", "S[X=(a | b)] -> 'w'")
    dialogue.none_of_these()
    dialogue.save(path := tmp_path / "saved.json")
    assert replayed(path, "S[X=(a | b)] -> 'w'", "w")[0].forest.count == 0
    assert str(replayed(path, "S[X=(a | b | c)] -> 'w'", "w")[0].forest[0]) == "(S[X=c] w)"


def test_a_file_holds_many_sentences_and_a_second_replay_adds_nothing(saved):
    choose(ask(TELESCOPE), "“the park”").save(saved)
    dialogue, _ = replayed(saved, sentence=f" {BANK} ")
    assert dialogue.replay(saved) == []
    assert len(dialogue.decisions) == 2
    assert replayed(saved, sentence=TELESCOPE)[0].forest.count == 2


def test_a_failed_save_leaves_the_file_as_it_was(saved, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(cdlogic.InputError, match="No space"):
        ask(BANK).save(saved)
    assert [file.read_bytes() for file in saved.parent.iterdir()] == [before]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "1:.*version 2"),
        ("cdlogic decisions", "notes", "1:1: this is not a file of decisions"),
        ('"alternative": "lender"', '"alternative": 3', '4:.*no usable "alternative"'),
        ('"cases": ', "", "3:.*not JSON"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_and_never_overwritten(saved, old, new, message):
    text = saved.read_text(encoding="utf-8").replace(old, new)
    saved.write_text(text, encoding="utf-8")
    for use in (ask(BANK).replay, ask(BANK).save):
        with pytest.raises(cdlogic.InputError, match=f"saved.json:{message}"):
            use(saved)
    assert saved.read_text(encoding="utf-8") == text


@pytest.mark.parametrize("way", SAVINGS)
def test_a_file_saved_the_windows_way_reads_the_same(saved, way):
    text = saved.read_text(encoding="utf-8")
    saved.write_bytes(SAVINGS[way](text))
    assert decisions.dumps(decisions.load(saved)) == text


def test_a_damaged_file_gives_a_located_error_or_replays(saved):
    rng, forest = random.Random(0), cdlogic.loads(PARK).parse(BANK)
    pieces = re.findall(r'"[^"]*"|\d+|.', saved.read_text(encoding="utf-8"), re.DOTALL)
    values = [n for n, piece in enumerate(pieces) if piece[0] == '"' or piece.isdigit()]
    others = ["null", "[]", "{}", "-1", "99", "1e999", "true", "", "[" * 5000, "9" * 5000]
    others += map(json.dumps, ["split", "feature", "word", "use", "skip", "reject", "within"])
    outcomes = set()
    for _ in range(300):
        damaged = list(pieces)
        for at in rng.sample(values, rng.randint(1, 2)):
            damaged[at] = rng.choice([rng.choice(others), pieces[rng.choice(values)]])
        saved.write_text("".join(damaged), encoding="utf-8")
        try:
            outcomes.add("stale" if forest.ask().replay(saved) else "read")
        except cdlogic.InputError as error:
            assert error.location
            outcomes.add("refused")
    assert outcomes == {"read", "stale", "refused"}
