import math
import random

import pytest
from asking_cases import BANK, PARK, TELESCOPE, ask, choose, items

import cdlogic
from cdlogic import Phrase
from cdlogic.analysis.questions.messages import Messages
from cdlogic.analysis.questions.question import Claim, Item, Proposal, QuestionKind
from cdlogic.api import dialogue as module
from cdlogic.forest.facts import FEATURE, PHRASE, Fact
from cdlogic.structures import values

COMPOUNDS = "N -> N N | 'ox'"


def test_brackets_are_asked_as_what_goes_with_what():
    dialogue = ask(TELESCOPE)
    assert dialogue.question.kind == "argument structure"
    assert items(dialogue) == [
        ("“with a telescope” goes with “saw the man in the park”", 2),
        ("“with a telescope” goes with “the man in the park”", 1),
        ("“with a telescope” goes with “the park”", 2),
    ]
    choose(dialogue, "“the park”", "with “the man”")
    assert dialogue.question is None
    assert {(2, 10), (5, 10)} <= {node.span for node in dialogue.forest[0].subtrees()}


def test_categories_come_first_and_senses_last():
    dialogue = ask(BANK, PARK + "A -> 'man'\nNP -> Det A")
    kinds = []
    while dialogue.question:
        kinds.append(dialogue.question.kind)
        dialogue.answer(1)
    assert kinds == ["category", "argument structure", "word sense"]
    assert [decision.text for decision in dialogue.decisions[::2]] == [
        "“man” is an adjective (A)",
        "“bank” with SENSE shore",
    ]


def test_within_a_class_the_most_even_question_is_first():
    grammar = "S -> N V\nN[X=(a | b)] -> 'two'\nV[Y=(a | b | c)] -> 'three'"
    assert ask("two three", grammar).question.prompt == "Which “three” do you mean?"


@pytest.mark.parametrize(
    ("sentence", "kind"),
    [
        ("cats and dogs of cows", "noun coordination"),
        ("old cats and dogs", "adjective coordination"),
        ("cats of dogs of cows", "subordination"),
        ("cats and bark", "verbal coordination"),
    ],
)
def test_customary_labels_give_the_class(sentence, kind):
    grammar = """NP -> NP Conj NP | NP PP | Adj NP | N | V
    PP -> P NP
    N -> 'cats' | 'dogs' | 'cows' | 'bark'
    V -> 'bark'
    Adj -> 'old'
    P -> 'of'
    Conj -> 'and'"""
    assert ask(sentence, grammar).question.kind == kind


def test_an_unknown_label_is_shown_by_example():
    dialogue = ask("saw", "S -> X | Y\nX -> 'saw' | 'axe'\nY -> 'saw' | 'heard' | 'met' | 'ran'")
    assert items(dialogue) == [
        ("“saw” is of the kind X, like “axe”", 1),
        ("“saw” is of the kind Y, like “heard” or “met”", 1),
    ]


def test_repeated_words_have_their_places():
    assert items(ask("ox ox ox", COMPOUNDS)) == [
        ("“ox” (word 1) goes with “ox” (word 2)", 1),
        ("“ox” (word 1) goes with “ox ox” (words 2-3)", 1),
    ]


def test_readings_that_only_stack_rules_in_another_order_are_told_apart():
    grammar = """S -> X[A=y, B=y]
    X[A=y, B=?b] -> X[A=n, B=?b]
    X[A=?a, B=y] -> X[A=?a, B=n]
    X[A=n, B=n] -> 'w'"""
    dialogue = ask("w", grammar)
    assert dialogue.question.prompt == "What is layer 2 of “w”?"
    assert choose(dialogue, "B=n]").forest[0].children[0].name == "X[A=?a, B=y] -> X[A=?a, B=n]"


def test_words_are_numbered_along_a_path_of_the_lattice():
    grammar = cdlogic.loads("S -> N N V\nN -> 'a' | 'b'\nV -> 'v' | 'w'")
    tokens = [(0, 1, "a"), (0, 2, "b"), (1, 3, "b"), (2, 3, "a"), (3, 4, "v"), (3, 4, "w")]
    dialogue = choose(grammar.parse(cdlogic.Lattice(tokens)).ask(), "“a” is the word")
    assert dialogue.question.prompt == "What starts at word 3?"


def test_a_question_draws_itself():
    question = ask(BANK).question
    assert "goes with" in question._repr_html_()
    assert question.svg().lstrip().startswith(("<svg", "<?xml"))


def test_a_token_that_a_lattice_has_twice_is_told_apart():
    dialogue = ask(cdlogic.Lattice([(0, 1, "ox"), (0, 1, "ox")]), COMPOUNDS)
    assert [count for _, count in items(dialogue)] == [1, 1]


def test_a_sentence_with_a_hundred_million_readings_takes_few_questions():
    dialogue, rng = ask("ox " * 18, COMPOUNDS), random.Random(0)
    total = dialogue.forest.count
    assert total > 10**8
    while question := dialogue.question:
        weights = [item.readings for item in question.items]
        assert sum(weights) == dialogue.forest.count
        assert len(weights) <= 7
        dialogue.answer(rng.choices(range(1, len(weights) + 1), weights)[0])
    assert dialogue.forest.count == 1
    assert len(dialogue.decisions) <= 1.5 * math.log2(total) + 1


def test_a_skipped_question_stays_open_and_others_are_asked():
    dialogue = ask(BANK)
    dialogue.skip()
    assert dialogue.question.kind == "word sense"
    dialogue.answer(2)
    assert (dialogue.question, dialogue.forest.count) == (None, 2)
    dialogue.undo()
    dialogue.undo()
    assert dialogue.question.kind == "argument structure"


def test_none_of_these_leaves_the_rest_or_nothing():
    dialogue = ask(BANK)
    dialogue.none_of_these()
    assert (dialogue.forest.count, dialogue.question) == (0, None)
    dialogue.undo()
    assert dialogue.forest.count == 4
    dialogue = ask("w", "S[X=(a | b | c | d | e | f | g | h)] -> 'w'")
    assert items(dialogue)[-1] == ("none of these", 2)
    dialogue.none_of_these()
    assert items(dialogue) == [("“w” with X g", 1), ("“w” with X h", 1)]


@pytest.mark.parametrize("item", [0, 3, -1, True, "1", None, 1.5])
def test_an_answer_that_is_no_item_changes_nothing(item):
    dialogue = ask(BANK)
    with pytest.raises(cdlogic.InputError, match="from 1 to 2"):
        dialogue.answer(item)
    assert dialogue.decisions == ()


@pytest.mark.parametrize("sentence", ["I saw the man", "saw I"])
@pytest.mark.parametrize("move", ["skip", "none_of_these", "undo"])
def test_without_a_question_there_is_nothing_to_do(sentence, move):
    with pytest.raises(cdlogic.InputError):
        getattr(ask(sentence), move)()


def test_the_forest_that_is_left_can_be_narrowed_by_a_feature_that_was_packed_away():
    dialogue = choose(ask(BANK), "with “the man”")
    assert dialogue.forest.require(Phrase("bank", path="SENSE", value="shore")).count == 1


def test_the_tree_has_the_questions_that_answers_lead_to():
    dialogue = ask(TELESCOPE)
    top = dialogue.tree()["question"]["items"]
    assert [bool(item["question"]) for item in top] == [True, False, True]
    assert "question" not in dialogue.tree(1)["question"]["items"][0]
    dialogue.answer(3)
    assert top[2]["question"] == dialogue.tree()["question"]
    with pytest.raises(cdlogic.LimitError, match="leaves"):
        ask("ox " * 15, COMPOUNDS).tree()


class Fixed:
    messages = Messages({"otherwise": "autre"})
    is_plain = False

    def __init__(self, *proposals, paths=()):
        self.proposals, self.paths = proposals, paths

    def propose(self, _readings):
        return self.proposals


def phrase(text, start, end):
    return Item(text, Claim((Fact(PHRASE, start, end, ""),)))


@pytest.fixture
def phrased(monkeypatch):
    def start(sentence, *proposals):
        monkeypatch.setattr(module, "_phraser", lambda *_: Fixed(*proposals))
        return ask(sentence)

    return start


def test_proposed_items_are_made_to_sort_every_reading_once(phrased):
    proposed = (
        phrase("never", 0, 2),
        phrase("always", 0, 1),
        phrase("same", 2, 7),
        phrase("overlaps", 2, 10),
        phrase("same ", 1, 7),
    )
    dialogue = phrased(TELESCOPE, Proposal(QuestionKind.SUBORDINATION, proposed))
    assert items(dialogue) == [("same", 3), ("autre", 2)]


def test_proposals_go_by_class_and_then_by_evenness(phrased):
    def proposal(kind, prompt, *spans):
        return Proposal(kind, tuple(phrase(str(span), *span) for span in spans), prompt)

    late = proposal(QuestionKind.SUBORDINATION, "late", (1, 7), (5, 10))
    uneven = proposal(QuestionKind.SEMANTIC_ROLE, "uneven", (2, 7))
    even = proposal(QuestionKind.SEMANTIC_ROLE, "even", (1, 7), (5, 10))
    idle = proposal(QuestionKind.CATEGORY, "idle", (0, 1))
    assert phrased(TELESCOPE, late, uneven, even, idle).question.prompt == "even"
    sense = proposal(QuestionKind.WORD_SENSE, "sense", (2, 7))
    assert phrased(TELESCOPE, sense).question.kind == "argument structure"


def test_a_phraser_may_test_a_feature_that_is_packed_away(monkeypatch, tmp_path):
    grammar = cdlogic.loads(PARK)
    shore = grammar._compiled.hierarchy.literal(values.atom("shore"))
    item = Item("of a river", Claim((Fact(FEATURE, 6, 7, "SENSE", (shore,)),)))
    with monkeypatch.context() as patch:
        phraser = Fixed(Proposal(QuestionKind.CATEGORY, (item,)), paths=["SENSE"])
        patch.setattr(module, "_phraser", lambda *_: phraser)
        choose(grammar.parse(BANK).ask(), "river").save(tmp_path / "saved.json")
    dialogue = ask(BANK)
    assert dialogue.replay(tmp_path / "saved.json") == []
    assert [str(tree).count("shore") for tree in dialogue.forest] == [1, 1]
