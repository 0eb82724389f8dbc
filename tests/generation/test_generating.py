"""What each part of a grammar means for generation."""

import pytest
from generation.generation_toy import (
    RULES,
    VPM,
    WORDS,
    mrs,
    said,
    sleeps,
    the_sleeps,
    toy,
    write,
)

import cdlogic

PETS = f"""{WORDS}
cat1 := name & [ STEM < "cat" >, KEY.PRED _cat_n_rel ].
rat := name & [ STEM < "rat" >, KEY.PRED _rat_n_rel ].
pet := name & [ STEM < "pet" >, KEY.PRED pet_rel ].
"""
SEMI = """
variables:
  u. i < u. h < u. e < i. x < i.
properties:
  number. sg < number. pl < number. gender. tense. past < tense.
predicates:
  pet. _cat_n < pet. _rat_n. _kim_n < pet. _sleep_v.
"""
DID = f'{WORDS} did := empty & [ STEM < "did" >, CAT aux ].'
SUPPORT = f"""{RULES}
support := head-last & [ CAT vp, MARK +, ARGS < [ CAT aux ], [ CAT vp, MARK - ] > ].
"""


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return toy(tmp_path_factory.mktemp("toy"), words=PETS)


@pytest.mark.parametrize(
    ("meaning", "sentences"),
    [
        (the_sleeps(), ["The dog slept", "The dogs slept"]),
        (the_sleeps(x="NUM: pl"), ["The dogs slept"]),
        (the_sleeps(x="NUM: dual"), []),
        (the_sleeps(x="NUM: sg GEN: fem"), []),
        (the_sleeps(x="NUM: sg", hcons=""), []),
        (the_sleeps(hcons="h6 qeq h1"), []),
        (the_sleeps(hcons="h6 qeq h4 h9 qeq h5"), []),
        (sleeps("_cat_n"), ["Cat slept"]),
        (sleeps("pet"), ["Cat slept", "Pet slept", "Rat slept"]),
        (sleeps("_unicorn_n"), []),
        (sleeps().replace("ARG1: x3", "ARG1: x9"), []),
        (sleeps().replace("ARG1: x3", ""), ["Kim slept"]),
        (sleeps().replace("h4", "h1"), []),
    ],
)
def test_the_input_must_subsume_a_sentences_meaning(plain, meaning, sentences):
    assert said(plain, meaning) == sentences


def test_a_reading_its_mrs_and_their_text_are_one_input(plain):
    from delphin.codecs import simplemrs

    (reading,) = plain.parse("the dogs saw kim")
    for given in (reading, reading.mrs, simplemrs.encode(reading.mrs)):
        assert said(plain, given) == ["The dogs saw kim"]


def test_the_vpm_goes_backwards_and_its_default_narrows(tmp_path):
    vpm = VPM.replace("NUM : NUM\n  * <> *", "NUM : N\n  sg <> one\n  pl <> more")
    vpm = vpm.replace("TENSE\n  * <> *", "TENSE\n  past <> past\n  untensed << [e]")
    words = f"""{WORDS}
    sleep := intransitive &
      [ STEM < "sleep" >, KEY [ PRED "_sleep_v_rel", ARG0.TENSE untensed ] ]."""
    grammar = toy(tmp_path, vpm=vpm, words=words)
    assert said(grammar, the_sleeps(x="N: more")) == ["The dogs sleep"]
    assert said(grammar, sleeps(e="TENSE: past")) == ["Kim slept"]


def test_a_semi_takes_the_place_of_the_type_hierarchy(tmp_path):
    settings = {"semantic-interface-2016": '"toy.smi"'}
    grammar = toy(tmp_path, words=PETS, settings=settings, files={"toy.smi": SEMI})
    assert said(grammar, sleeps("pet")) == ["Cat slept", "Kim slept", "Pet slept"]


def test_an_empty_word_needs_a_trigger_whose_context_holds(tmp_path):
    triggers = """
    past-did := mtr & [ CONTEXT.RELS <! [ PRED "_sleep_v_rel", ARG0.TENSE past ] !>,
                        FILTER.RELS <! [ PRED "_the_q_rel" ] !>, FLAGS.TRIGGER "did" ]."""
    grammar = toy(tmp_path, words=DID, rules=SUPPORT, triggers=triggers)
    assert said(grammar, sleeps()) == ["Kim did slept", "Kim slept"]
    assert said(grammar, the_sleeps(x="NUM: sg")) == ["The dog slept"]
    assert said(grammar, grammar.parse("kim did saw kim")[0]) == ["Kim saw kim"]


@pytest.mark.parametrize(
    ("cases", "entry", "sentences", "count"),
    [
        (["nom"], "", ["Up kim saw dog"], 1),
        (["acc"], "", ["Kim saw up dog"], 1),
        (["nom", "nom"], "", ["Up kim saw dog"], 1),
        (["nom", "case"], "", ["Kim saw up dog", "Up kim saw dog", "Up kim saw up dog"], 3),
        (["nom"], ", CASE ( nom | acc )", ["Up kim saw dog"], 1),
        (["nom"], ", MARK ( + | - )", ["Up kim saw dog"], 2),
    ],
)
def test_a_trigger_constrains_its_word(tmp_path, cases, entry, sentences, count):
    triggers = "".join(
        f'up{n} := mtr & [ FLAGS [ TRIGGER "up", TRIGGER-CONSTRAINT.CASE {case} ] ].'
        for n, case in enumerate(cases)
    )
    words = f"""{WORDS} fido := name & [ STEM < "dog" >, KEY.PRED "_fido_n_rel" ].
    up := empty & [ STEM < "up" >, CAT aux {entry} ]."""
    rules = f"""{RULES} marked := head-last & [ CAT np, CASE #case, MARK +,
      ARGS < [ CAT aux, CASE #case ], [ CAT np, MARK - ] > ]."""
    grammar = toy(tmp_path, words=words, rules=rules, triggers=triggers)
    found = grammar.generate(grammar.parse("kim saw dog")[0])
    assert (sorted(set(found) - {"Kim saw dog"}), found.count - 1) == (sentences, count)


def test_a_constraint_holds_though_a_freer_word_packs_with_its_own(tmp_path):
    triggers = """
    one := mtr & [ FLAGS [ TRIGGER "did", TRIGGER-CONSTRAINT.CASE nom ] ].
    two := mtr & [ FLAGS.TRIGGER "do" ].
    three := mtr & [ FLAGS [ TRIGGER "done", TRIGGER-CONSTRAINT.CASE nom ] ]."""
    words = DID + "".join(f'{w} := empty & [ STEM < "{w}" >, CAT aux ].' for w in ("do", "done"))
    rules = SUPPORT.replace("[ CAT aux ]", "[ CAT aux, CASE acc ]")
    grammar = toy(tmp_path, words=words, rules=rules, triggers=triggers)
    assert said(grammar, sleeps()) == ["Kim do slept", "Kim slept"]


def test_a_generic_entry_spells_a_name_that_no_entry_has(tmp_path):
    named = 'name & [ STEM < "{}" >, KEY [ PRED "named_rel", CARG {} ] ].'.format
    grammar = toy(
        tmp_path,
        words=f"""{WORDS} robert := {named("bob", '"Robert"')}""",
        generics=f"someone := {named('_', 'string')} unlisted := {named('_', 'string')}",
        settings={"generic-les-for-semantic-index": "someone"},
    )
    assert said(grammar, sleeps("named", roles='CARG: "Robert"')) == ["Bob slept"]
    assert said(grammar, sleeps("named", roles='CARG: "Zoë"')) == ["Zoë slept"]
    assert said(grammar, sleeps("_dog_n", roles='CARG: "Zoë"')) == []


def test_an_entry_that_leaves_its_carg_open_keeps_no_generic_out(tmp_path):
    named = 'name & [ STEM < "{}" >, KEY [ PRED "named_rel", CARG string ] ].'.format
    grammar = toy(
        tmp_path,
        words=f"{WORDS} anyone := {named('anyone')}",
        generics=f"someone := {named('_')}",
        settings={"generic-les-for-semantic-index": "someone"},
    )
    named_zoe = sleeps("named", roles='CARG: "Zoë"')
    assert said(grammar, named_zoe) == ["Zoë slept"]
    causes = grammar.generate(named_zoe.replace("_sleep_v", "_snore_v")).why()
    assert ["_snore_v" in cause.message for cause in causes] == [True]


def test_a_predicate_that_only_a_meet_names_is_generated(tmp_path):
    types = """tame_rel := pet_rel. small_rel := pet_rel.
      _pug_n_rel := tame_rel & small_rel. _gerbil_n_rel := tame_rel & small_rel."""
    words = f"""{WORDS} pet := name & [ STEM < "pet" >, KEY.PRED tame_rel & small_rel ].
      tame := name & [ STEM < "tame" >, KEY.PRED tame_rel ]."""
    grammar = toy(tmp_path, words=words, types=types)
    assert said(grammar, grammar.parse("pet slept")[0].simplemrs()) == ["Pet slept"]


def test_a_generic_entry_may_have_a_choice_of_predicates(tmp_path):
    generics = 'thing := name & [ STEM < "_" >, KEY [ PRED ( "named" | "card" ), CARG string ] ].'
    grammar = toy(tmp_path, generics=generics, settings={"generic-les-for-semantic-index": "thing"})
    for predicate in ("named", "card"):
        assert said(grammar, sleeps(predicate, roles='CARG: "7"')) == ["7 slept"]


@pytest.mark.parametrize(
    ("icons", "sentences"),
    [
        ("", ["Kim slept", "Slept kim"]),
        ("e2 focus x3", ["Slept kim"]),
        ("e2 info x3", ["Slept kim"]),
        ("e2 topic x3", []),
        ("x3 focus e2", []),
    ],
)
def test_each_individual_constraint_needs_a_partner(tmp_path, icons, sentences):
    rules = f"""{RULES} inverted := inversion & [ CAT s,
      CONT.ICONS <! focus & [ IARG1 #e, IARG2 #x ] !>,
      ARGS < [ CAT vp, CONT.HOOK [ INDEX #e, XARG #x ] ], [ CAT np, CONT.HOOK.INDEX #x ] > ]."""
    types = "inversion := with-rels & with-hcons & left."
    assert said(toy(tmp_path, rules=rules, types=types), sleeps(icons=icons)) == sentences


def test_affixes_are_spelled_in_order_and_irregular_forms_win(tmp_path):
    words = "".join(
        f'{w} := name & [ STEM < {stem} >, MARK -, KEY.PRED "_{w}_n_rel" ].'
        for w, stem in {"fly": '"fly"', "ox": '"ox"', "hotdog": '"hot", "dog"'}.items()
    )
    lexical_rules = """
    plural := %suffix (* s) (y ies)
      plain & [ CAT np, MARK +, CONT.HOOK.INDEX.NUM pl, ARGS < [ CAT np, MARK - ] > ].
    feminine := %prefix (* she-)
      plain & [ CAT np, MARK fem, CONT.HOOK.INDEX.GEN fem, ARGS < [ CAT np, MARK + ] > ]."""
    grammar = toy(
        tmp_path,
        words=WORDS + words,
        lexical_rules=lexical_rules,
        settings={"irregular-forms": '"irregs.tab"'},
        files={"irregs.tab": '"\noxen PLURAL ox\n"\n'},
    )
    assert said(grammar, sleeps("_fly_n", "NUM: pl")) == ["Flies slept", "She-flies slept"]
    assert said(grammar, sleeps("_ox_n", "GEN: fem")) == ["She-oxen slept"]
    assert said(grammar, sleeps("_hotdog_n", "GEN: fem")) == ["She-hot dogs slept"]


def test_capitals_and_spaces_are_aces(tmp_path):
    words = f"""{WORDS} odd := name & [ STEM < "¿él_y", "co-", "op", "'s" >, KEY.PRED "odd" ]."""
    assert said(toy(tmp_path, words=words), sleeps("odd")) == ["¿Él y co-op's slept"]


@pytest.mark.parametrize(
    ("mark", "sentences"),
    [
        ("+", ["thee dog slept"]),
        ("-", ["the dog slept"]),
        ("( + | - )", ["the dog slept", "thee dog slept"]),
    ],
)
def test_post_generation_rules_see_the_words_and_replace_the_capital(tmp_path, mark, sentences):
    post_rules = """lengthen := mapping &
      [ +INPUT < [ STEM < ^(the)$ > ] >, +CONTEXT < [ MARK + ] >,
        +OUTPUT < [ STEM < "${I1:STEM.FIRST:1}e" > ] >, +POSITION "I1<C1, O1@I1" ]."""
    paths = ["input", "context", "output", "position"]
    grammar = toy(
        tmp_path,
        words=WORDS.replace('< "dog" >,', f'< "dog" >, MARK {mark},'),
        post_rules=post_rules,
        settings={f"lattice-mapping-{name}-path": f"+{name.upper()}" for name in paths},
    )
    assert said(grammar, the_sleeps(x="NUM: sg")) == sentences


@pytest.mark.parametrize(
    ("setting", "name", "sentences"),
    [
        ("lexemes", "DOGS", ["The dog slept"]),
        ("signs", "dog", ["The dogs slept"]),
        ("rules", "specifier", []),
    ],
)
def test_ignored_entries_and_rules_are_not_used(tmp_path, setting, name, sentences):
    settings = {f"generation-ignore-{setting}": '"ignored.txt"'}
    grammar = toy(tmp_path, settings=settings, files={"ignored.txt": f"{name}\n"})
    assert said(grammar, the_sleeps()) == sentences


def test_a_rule_brings_its_own_relation(tmp_path):
    rules = f"""{RULES} bare := hooked & [ CAT np,
      C-CONT [ RELS <! [ PRED "_the_q_rel", ARG0 #x, RSTR #h ] !>, ICONS <! !>,
               HCONS <! qeq & [ HARG #h, LARG #l ] !> ],
      ARGS < [ CAT n, CONT.HOOK [ LTOP #l, INDEX #x & [ NUM pl ] ] ] > ]."""
    expected = ["Dogs slept", "The dog slept", "The dogs slept"]
    assert said(toy(tmp_path, rules=rules), the_sleeps()) == expected


@pytest.mark.parametrize(
    "rule",
    [
        "again := plain & [ CAT np, ARGS < [ CAT np ] > ].",
        "again := plain & [ CAT np, MARK < + . #rest >, ARGS < [ CAT np, MARK #rest ] > ].",
        "again := head-last & [ CAT np, ARGS < [ CAT aux ], [ CAT np ] > ].",
    ],
)
def test_rules_that_never_end_are_named(tmp_path, rule):
    triggers = 'always := mtr & [ FLAGS.TRIGGER "did" ].'
    grammar = toy(tmp_path, words=DID, rules=RULES + rule, triggers=triggers)
    with pytest.raises(cdlogic.LoopError, match="again"):
        grammar.generate(sleeps())


def test_another_limit_that_comes_first_names_them_too(tmp_path):
    rule = "again := plain & [ CAT np, MARK < + . #rest >, ARGS < [ CAT np, MARK #rest ] > ]."
    words = WORDS.replace('< "kim" >,', '< "kim" >, MARK < >,')
    grammar = toy(tmp_path, words=words, rules=RULES + rule)
    with pytest.raises(cdlogic.LimitError, match=r"outgrew 50 edges, with these rules .*: again"):
        grammar.generate(sleeps(), limits=cdlogic.Limits(edges=50))


def test_a_loop_in_no_sentence_is_harmless(tmp_path):
    rules = f"""{RULES} aside := plain & [ CAT aux, ARGS < [ CAT np ] > ].
    again := plain & [ CAT aux, ARGS < [ CAT aux ] > ]."""
    assert said(toy(tmp_path, rules=rules), sleeps()) == ["Kim slept"]


def test_a_limit_stops_one_input_and_spoils_no_other(plain):
    with pytest.raises(cdlogic.LimitError, match="edges"):
        plain.generate(the_sleeps(), limits=cdlogic.Limits(edges=2))
    assert said(plain, the_sleeps()) == ["The dog slept", "The dogs slept"]


@pytest.mark.parametrize(
    ("second", "sentences"), [('"_dog_n_rel"', ["The dog slept"]), ('"_kim_n_rel"', [])]
)
def test_a_root_may_look_into_the_list_of_relations(tmp_path, second, sentences):
    root = f"CONT.RELS.LIST < relation, [ PRED {second}, ARG0.NUM sg ], ... >"
    assert said(toy(tmp_path, root=root), the_sleeps(x="NUM: sg")) == sentences


@pytest.mark.parametrize(("kept", "lost"), [("rels", "HCONS"), ("hcons", "RELS")])
def test_what_a_rule_drops_is_not_said(tmp_path, kept, lost):
    types = f"""forgetful := with-{kept} & with-icons & clause &
      [ CONT.{lost} #kept, ARGS < sign, [ CONT.{lost} #kept ] > ]."""
    grammar = toy(tmp_path, types=types, rules=RULES.replace("whole-clause", "forgetful"))
    assert said(grammar, the_sleeps()) == []
    assert said(grammar, sleeps()) == (["Kim slept"] if lost == "HCONS" else [])


def test_a_role_that_a_rule_fills_in_is_held_to_the_input(tmp_path):
    rules = f"""{RULES} reflexive := plain & [ CAT vp, ARGS < [ CAT v, OBJ #x, KEY.ARG1 #x ] > ]."""
    grammar = toy(tmp_path, rules=rules)
    seeing = "[ _kim_n LBL: h4 ARG0: x3 ] [ _see_v LBL: h1 ARG0: e2 ARG1: x3 ARG2: {} ]".format
    assert said(grammar, mrs(seeing("x3"))) == ["Kim saw"]
    assert said(grammar, mrs(seeing("x9"))) == []


@pytest.mark.parametrize("more", ["", f", MARK < {', '.join(['( + | - )'] * 12)} >"])
def test_a_qeq_that_the_input_lacks_is_not_said_as_an_alternative(tmp_path, more):
    words = f"""{WORDS} a1 := sign & [ STEM < "a" >, CAT d, OBJ #l {more},
      CONT [ HOOK.INDEX #x, RELS <! [ PRED "_a_q_rel", ARG0 #x, RSTR #h ] !>, ICONS <! !>,
             HCONS ( <! !> | <! qeq & [ HARG #h, LARG #l ] !> ) ] ]."""
    grammar, models = toy(tmp_path, words=words), 2**12 if more else 1
    for hcons in ("", "h6 qeq h4"):
        meaning = the_sleeps(x="NUM: sg", hcons=hcons).replace("_the_q", "_a_q")
        assert grammar.generate(meaning).count == models


def test_entries_that_are_edited_after_caching_are_found_by_their_new_meanings(tmp_path):
    assert said(cdlogic.load(write(tmp_path)), sleeps()) == ["Kim slept"]
    added = 'lee := name & [ STEM < "lee" >, KEY.PRED "_kim_n_rel" ].'
    write(tmp_path, words=WORDS.replace("_kim_n", "_kimberly_n") + added)
    for _ in range(2):
        grammar = cdlogic.load(tmp_path)
        assert said(grammar, sleeps()) == ["Lee slept"]
        assert said(grammar, sleeps("_kimberly_n")) == ["Kim slept"]
