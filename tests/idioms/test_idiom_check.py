import math
import pickle
import random

import pytest
from damage import SAVINGS, mutated
from idiom_cases import CASES, IN_TOWN, KICK, SEMI, SEMI_WORDS, WITH_SEMI, Case

import cdlogic
from cdlogic.corpus import parcel
from cdlogic.errors import InputError, LimitError
from cdlogic.formats.tdl.files import Files
from cdlogic.formats.tdl.semi import read_semi
from cdlogic.source import Source

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

UNPACKED = "parsing-packing-restrictor := STEM.\n"


@pytest.fixture
def load(tmp_path):
    return lambda case=None: cdlogic.load((case or Case()).write(tmp_path))


def counts(grammar, sentences):
    return {sentence: grammar.parse(sentence).count for sentence in sentences}


def random_sentences(seed, number=25):
    rng = random.Random(seed)
    objects = ["town", "town", "town", "towns", "the dog", "the town", "the bucket"]
    verbs = ["kick the dog", "kick the bucket", "keep the dog", "keep the town", "make sure"]
    for _ in range(number):
        phrases = [
            f"{rng.choice(['in', 'in', 'in', 'near', 'under'])} {rng.choice(objects)}"
            for _ in range(rng.randint(0, 4))
        ]
        yield " ".join(["we", rng.choice(verbs), *phrases])


@pytest.mark.parametrize("name", CASES)
def test_counts_are_aces_fresh_cached_and_sent(load, name):
    case = CASES[name]
    fresh, cached = load(case), load(case)
    assert cached._compiled.is_restored
    sent = parcel.unpack(pickle.loads(pickle.dumps(parcel.pack(cached))))
    for grammar in (fresh, cached, sent):
        assert counts(grammar, case.counts) == case.counts


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_packing_changes_no_count(load, name):
    """With RELS unrestricted, each tree is rewritten whole and on its own."""
    case, sentences = CASES[name], list(random_sentences(name))
    whole = load(case._replace(config=case.config + "\n" + UNPACKED))
    assert counts(load(case), sentences) == counts(whole, sentences)


def catalan(number):
    return math.comb(2 * number, number) // (number + 1)


def test_billions_of_readings_with_idioms_are_counted_in_a_small_forest(load):
    limits = cdlogic.Limits(edges=20_000, seconds=30)
    sentence = "we kick the bucket" + " near the dog" * 20
    assert load().parse(sentence, limits=limits).count == 2 * catalan(21) > 10**10
    # Each phrase modifies the verb or the object, since a bare noun takes no modifier.
    assert load().parse("we kick the bucket" + " in town" * 30, limits=limits).count == 2 * 31
    sentence = "we kick the bucket" + " in town near the dog" * 14
    unchecked = load(Case(config="non-idiom-root := root.")).parse(sentence).count
    assert load().parse(sentence, limits=limits).count == unchecked // 2 > 10**9


def test_trees_with_more_or_fewer_relations_pass_alike(load):
    longer = """
longer := sign & [ STEM < "near" >, CAT p, KEY #key & relation2 & [ PRED _near_p_rel, ARG1 #x ],
  CONT [ HOOK.XARG #x, HCONS <! !>, RELS <! #key, [ PRED "_sad_a_rel" ], [ PRED _in_p_rel ] !> ] ].
"""
    grammar = load(Case(entries=longer))
    for noun, senses in (("bucket", 2), ("dog", 1)):
        sentence = f"we kick the {noun}" + " near the dog" * 6
        assert grammar.parse(sentence).count == senses * 2**6 * catalan(7)


WILDCARDS = """
by := preposition & [ STEM < "by" > ].
thing := noun & [ STEM < "thing" > ].
"""
# Any two more relations will do, so a phrase must keep all its items wherever this may apply.
SPRAWLING = """r := idiom & [ INPUT.RELS <! [ PRED "_make_v-i_rel", ARG0 event ],
  [ PRED "_sure_a_rel", ARG0 event ], [ ARG1 #x ], [ ARG2 #x ] !> ].
"""


@pytest.mark.parametrize("config", ["", WITH_SEMI])
def test_a_relation_with_an_open_predicate_fills_any_one_slot(load, config):
    case = Case(idioms=SPRAWLING + KICK + IN_TOWN, entries=WILDCARDS, config=config)
    grammar, whole = load(case), load(case._replace(config=config + UNPACKED))
    sentences = [
        f"we {verb} the {noun} {first} {second}"
        for verb in ("kick", "keep")
        for noun in ("thing", "bucket")
        for first in ("by town", "in thing", "by thing")
        for second in ("", "by the dog")
    ]
    assert counts(grammar, sentences) == counts(whole, sentences)
    assert grammar.parse("we kick the dog by town").count == 2
    # It takes two events to stand in for both of the rule's, and these sentences have one at most.
    for start in ("we kick the bucket by the dog", "we kick the thing in the thing"):
        forest = grammar.parse(start + " in the dog" * 7, limits=cdlogic.Limits(edges=2000))
        assert forest.count == 2 * catalan(9)


def test_past_a_limit_there_is_an_error_and_no_count(load):
    chain = (
        """r := idiom & [ INPUT.RELS <! [ PRED "_keep_v_i_rel" ], [ ARG1 #x ], [ ARG2 #x ] !> ]."""
    )
    with pytest.raises(LimitError, match="the idiom check outgrew 2,000 edges"):
        load(Case(idioms=chain)).parse(
            "we keep the dog" + " in the dog" * 12, limits=cdlogic.Limits(edges=2000)
        )


def test_a_sentence_without_idioms_is_not_checked(load):
    grammar = load(Case(entries='see := verb & [ STEM < "see" >, KEY.PRED "_see_v_rel" ].'))
    assert "idiom check" not in grammar.parse("we see the dog").stats.seconds
    assert "idiom check" in grammar.parse("we see the bucket").stats.seconds


def entries(tree):
    return {each.name for each in tree.subtrees()} & {"kick", "kick_i", "bucket", "bucket_i"}


def test_all_that_reads_a_forest_sees_only_what_passes(load):
    forest = load().parse("we kick the bucket near the dog")
    found = sorted(sorted(entries(tree)) for tree in forest)
    assert found == [["bucket", "kick"]] * 2 + [["bucket_i", "kick_i"]] * 2
    assert len({tree.udf() for tree in forest}) == 4
    for choice in forest.residue().choices:
        for alternative in choice.alternatives:
            assert forest.require(alternative).count == alternative.readings == 2


WITH_CHOICES = """
at := preposition & [ STEM < "at" >, KEY.PRED ( _in_p_rel | _near_p_rel | _under_p_rel ) ].
city := noun & [ STEM < "city" >,
  KEY [ PRED ( "_town_n_rel" | "_dog_n_rel" ), ARG0.NUM ( sg | pl ) ] ].
boot := verb & [ STEM < "boot" >,
  KEY.PRED $i( "_kick_v_rel" | "_kick_v_i_rel" ), IDIOM $i( bool | + ) ].
"""
CHOOSING_RULE = """
either := sign &
  [ CAT np, IDIOM $q( + | bool ),
    CONT [ HOOK #hook & [ INDEX #x ], HCONS #hcons, RELS [ LAST #last,
      LIST < quantifier & [ PRED $q( bare_q_i_rel | _the_q_rel ), ARG0 #x ] . #rels > ] ],
    ARGS < [ CAT n, STEM < "city" >,
             CONT [ HOOK #hook, HCONS #hcons, RELS [ LIST #rels, LAST #last ] ] ] > ].
"""


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["", CHOOSING_RULE])
def test_choices_count_as_when_multiplied_out(load, tmp_path, tmp_path_factory, rules):
    singular = IN_TOWN.replace('"_town_n_rel"', '"_town_n_rel", ARG0.NUM sg')
    grammar = load(Case(idioms=KICK + singular, entries=WITH_CHOICES, rules=rules))
    copy = tmp_path_factory.mktemp("expanded") / "grammar"
    cdlogic.expand(tmp_path / "config.tdl", copy)
    expanded = cdlogic.load(copy)
    assert grammar.parse("we kick the dog at town").count == 2
    for sentence in [
        "we boot the bucket",
        "we boot the city at city",
        "we boot the bucket at city at the city",
    ]:
        forest, plain = grammar.parse(sentence), expanded.parse(sentence)
        assert forest.count == plain.count > 0
        assert sorted(t.simplemrs() for t in forest) == sorted(t.simplemrs() for t in plain)
        for choice in forest.residue().choices:
            for alternative in choice.alternatives:
                assert forest.require(alternative).count == alternative.readings


def test_why_names_the_idiom_check(load):
    grammar = load(Case(config=WITH_SEMI))
    forest = grammar.parse("we keep the dog")
    message = "the idiom check removes every tree: no idiom rule accounts for _keep_v_i"
    assert forest.notes == (message,)
    assert [(cause.kind, cause.message) for cause in forest.why()] == [("idiom", message)]
    [cause] = grammar.parse("we kick the dog").why("we [kick_i: kick] the dog")
    assert cause.message.startswith("the idiom check removes every such tree")
    assert "idiom" not in [cause.kind for cause in grammar.parse("we the keep dog").why()]
    stored = grammar.parse("we kick the dog")[0].udf().replace(" kick ", " kick_i ")
    [cause] = grammar.parse("we kick the dog").why(derivation=stored)
    assert cause.kind == "idiom"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('idiom-rules := "lost.mtr".', "cannot read"),
        ('semantic-interface-2016 := "lost.smi".', "cannot read"),
        ('semantic-interface-2016 := "toy.vpm".', "not a declaration of a SEM-I"),
        ("non-idiom-root := literally.", "'literally' is not defined"),
    ],
)
def test_what_is_missing_turns_the_check_off_with_a_warning(load, setting, message):
    grammar = load(Case(config=setting))
    [warning] = [each for each in grammar.warnings if "idioms are not checked" in each.message]
    assert message in warning.message
    assert warning.location
    assert grammar.parse("we keep the dog").count == 1


def test_an_output_is_an_error_only_where_its_rule_applies(load):
    adding = """r := mtr & [ INPUT.RELS <! [ PRED "_keep_v_i_rel" ] !>,
      OUTPUT.RELS <! relation !> ]."""
    grammar = load(Case(idioms=KICK + adding))
    assert any("r has an OUTPUT" in warning.message for warning in grammar.warnings)
    assert grammar.parse("we kick the bucket").count == 2
    with pytest.raises(InputError, match="its OUTPUT is not supported") as caught:
        grammar.parse("we keep the dog")
    assert caught.value.location.line == 2


@pytest.mark.parametrize(
    ("predicate", "message"),
    [('( "a" | "b" )', "has choices"), ('"~("', "regular expression that cannot be read")],
)
def test_an_unusable_rule_is_refused(load, predicate, message):
    with pytest.raises(InputError, match=message) as caught:
        load(Case(idioms=f"r := idiom & [ INPUT.RELS <! [ PRED {predicate} ] !> ]."))
    assert caught.value.location.file.endswith("idioms.mtr")


def predicates(folder, data):
    (folder / "words.smi").write_text(SEMI_WORDS)
    source = Source(str(folder / "toy.smi"), data)
    return read_semi(source, Files(source)).predicates


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_semi_gives_the_last_parents_of_each_predicate(tmp_path, saving):
    text = SEMI + "_Under_p < place ; not _in_p.\n & é.\n_in_p : ARG0 e.\n_a.m._x : ARG0 x.\n"
    found = predicates(tmp_path, SAVINGS[saving](text))
    assert (found["_in_p"], found["_under_p"]) == (("place", "prep"), ("place", "é"))
    assert found["_dog_n"] == found["place"] == found["_a.m._x"] == ()
    assert "sg" not in found


def test_a_fuzzed_semi_is_read_or_refused_at_a_place(tmp_path):
    rng, refused = random.Random(1), 0
    for _ in range(300):
        text = mutated(SEMI, rng, ["<", "&", ":", ".", "include: toy", "things:", ";"])
        (tmp_path / "toy.smi").write_text(text)
        try:
            predicates(tmp_path, text)
        except InputError as error:
            assert error.location.file.endswith(".smi")
            refused += 1
    assert 0 < refused < 300
