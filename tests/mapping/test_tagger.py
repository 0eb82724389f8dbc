"""ACE's tagger on small models. The expected tags are those of ACE's own code."""

import pickle
import random

import pytest
from damage import SAVINGS, mangled
from mapping_cases import Case

import cdlogic
from cdlogic.corpus import parcel, parse_all
from cdlogic.errors import InputError
from cdlogic.formats import yy
from cdlogic.formats.tdl.tagger_model import read_tagger_model
from cdlogic.source import Source
from cdlogic.words.tagger import Tagger

TAGS = [".", "DT", "NN", "VB", "JJ", "RB", "NNP", "NNPS", "VBN", "VBD", "VBG", "NNS", "VBZ"]
WORDS = {
    "": {".": 0},
    "the": {"DT": 0},
    "although": {"DT": 0},
    "walk": {"NN": -1, "VB": -0.5},
    "tie": {"JJ": -1, "RB": -1},
    "été": {"VB": 0},
}


def model(transition=lambda first, second, third: -1):
    """`transition` gives a log probability, or None for what is impossible."""
    lines = [f"tags {len(TAGS)}", *(f"{n} {tag} 9 -2.5" for n, tag in enumerate(TAGS))]
    lines += ["", f"words {len(WORDS)}"]
    for number, (word, scores) in enumerate(WORDS.items()):
        lines.append(f'{number} "{word}" 9 {len(scores)}')
        lines += [f"> {TAGS.index(tag)} {tag} {score:f}" for tag, score in scores.items()]
    lines += ["", f"hmm states {len(TAGS) ** 2}"]
    for before, second in enumerate(TAGS):
        for number, third in enumerate(TAGS):
            scores = [(n, transition(first, second, third)) for n, first in enumerate(TAGS)]
            rows = [f"> {n} {score:f}" for n, score in scores if score is not None]
            lines += [f"state {number} {before} {len(rows)}", *rows]
    return "\n".join(lines) + "\n"


def tags(sentence, text=None):
    tagger = Tagger(read_tagger_model(Source("toy.hmm", text or model())))
    return " ".join(tagger.tags(sentence.split()))


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("", ""),
        ("the walk .", "DT VB ."),
        ('(the) w.a/lk "', "DT VB ."),
        ("été ÉTÉ", "VB NN"),
        ("the The Although alTHOUGH", "DT NNP DT NN"),
        ("Zed Zeds Zed", "NNP NNPS NNP"),
        ("Zing", "VBG"),
        ("the Zing", "DT NNP"),
        ("zly zing zs z", "RB VBG NNS NN"),
        ("ly ed ing s", "NN NN NN NN"),
        ("tie", "JJ"),
        ("tie the the", "RB DT DT"),
    ],
)
def test_words_by_their_own_probabilities(sentence, expected):
    assert tags(sentence) == expected


def test_the_two_tags_before_count():
    text = model(lambda *three: -0.1 if three == (".", "DT", "NN") else -1)
    assert tags("the walk", text) == "DT NN"
    assert tags("the the walk", text) == "DT DT VB"


def test_an_impossible_sentence_is_tagged_as_in_ace():
    text = model(lambda _, second, third: None if second == third == "DT" else -1)
    assert tags("walk . the the walk", text) == "VB . . . ."
    assert tags("walk the . the the", text) == "VB DT . . ."
    text = model(lambda _, second, third: None if (second, third) == (".", "VB") else -1)
    assert tags("the walk . été the", text) == "DT VB . . ."


@pytest.mark.parametrize("saving", SAVINGS)
def test_any_saving_gives_the_same_model(saving):
    saved = Source("toy.hmm", SAVINGS[saving](model()))
    assert read_tagger_model(saved) == read_tagger_model(Source("toy.hmm", model()))


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("tags 13", "tags 999", 1, "more than 200 tags"),
        ("1 DT 9", "2 DT 9", 3, "a new tag, with the number 1"),
        ("0 . 9", "0 STOP 9", 14, "lacks the tag '.'"),
        ("2 NN 9 -2.5", "2 NN 9 -2,5", 4, "a line such as '4 NN"),
        ('"although"', '"the"', 21, "a new word"),
        ("> 1 DT", "> 1 NN", 20, "no tag NN with the number 1"),
        ("states 169", "states 168", 32, "should have 169 states"),
        ("state 1 0", "state 0 1", 47, "the state 1 0"),
        ("> 0 -1.0", "> 13 -1.0", 34, "no tag with the number 13"),
        ("state 12 12 13", "state 12 12 14", 2399, "ends before"),
        ("state 12 12 13", "state 12 12 12", 2398, "goes on after"),
    ],
)
def test_damage_is_located(old, new, line, message):
    with pytest.raises(InputError, match=message) as caught:
        tags("the", model().replace(old, new, 1))
    assert caught.value.location.line == line


def test_a_fuzzed_model_is_refused_or_tags_every_word():
    rng, whole, refused = random.Random(1), model(lambda *three: -1 if "DT" in three else None), 0
    for _ in range(200):
        cut = rng.choice([400, len(whole)])
        text = mangled(whole[:cut], rng, ["9", "-", "\n", '"', "e9", "nan", " "]) + whole[cut:]
        try:
            assert len(tags("the Zed walk .", text).split()) == 4
        except InputError as error:
            assert error.location.file == "toy.hmm"
            refused += 1
    assert 0 < refused < 200


GENERICS = """
noun := unknown & [ TOKENS.+LIST < [ +POS [ +TAGS < "NN" >, +PRBS < "1.0" > ] ] > ].
verb_1 := unknown & [ TOKENS.+LIST < [ +POS.+TAGS < "VB" > ] > ].
verb_2 := unknown & [ TOKENS.+LIST < [ +POS.+TAGS < "VB" > ] > ].
"""
TAGGING = 'english-pos-tagger := enabled.\npost-model-path := "toy.hmm".\n'


@pytest.fixture
def load(tmp_path):
    (tmp_path / "toy.hmm").write_text(model(), encoding="utf-8")

    def load_with(settings=TAGGING):
        return cdlogic.load(Case(generics=GENERICS, config=settings).write(tmp_path))

    return load_with


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
class TestInAGrammar:
    def test_tags_choose_generic_entries_wherever_the_grammar_goes(self, load):
        fresh, cached = load(), load()
        assert cached._compiled.is_restored
        sent = parcel.unpack(pickle.loads(pickle.dumps(parcel.pack(cached))))
        for grammar in (fresh, cached, sent):
            assert [t.tags for t in grammar.tokenize("walk z").tokens] == [
                (("VB", 1.0),),
                (("NN", 1.0),),
            ]
            assert grammar.parse("walk z").count == grammar.parse(["walk", "z"]).count == 2
        assert list(parse_all(cached, ["z", "walk"], jobs=2)) == [("z", 1), ("walk", 2)]

    def test_a_lattice_keeps_its_own_tags(self, load):
        assert load().parse(yy.loads('(1, 0, 1, 1, "z", 0, "null", "VB" 1.0)')).count == 2
        assert load().parse(yy.loads('(1, 0, 1, 1, "z", 0, "null")')).count == 0

    def test_an_edit_of_the_model_is_seen(self, load, tmp_path):
        assert load().parse("walk").count == 2
        (tmp_path / "toy.hmm").write_text(model().replace("-0.5", "-9.5"), encoding="utf-8")
        assert load().parse("walk").count == 1

    def test_the_model_is_not_read_when_the_tagger_is_off(self, load):
        grammar = load('post-model-path := "toy.hmm".')
        assert grammar.parse("z").count == 0
        assert not any(name.endswith(".hmm") for name in grammar.files)

    @pytest.mark.parametrize("path", ["", 'post-model-path := "lost.hmm".'])
    def test_without_a_model_there_is_a_warning_and_no_tag(self, load, path):
        grammar = load(f"english-pos-tagger := enabled.\n{path}")
        [warning] = [each for each in grammar.warnings if "without tags" in each.message]
        assert warning.location.file.endswith("config.tdl")
        assert (grammar.parse("z").count, grammar.parse("a").count) == (0, 2)
