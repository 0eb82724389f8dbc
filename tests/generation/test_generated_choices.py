"""Choices are not multiplied out, and mean what they would if they were."""

import itertools
import random
from collections import Counter

import pytest
from delphin.codecs import simplemrs
from generation.generation_toy import RULES, WORDS, mrs, sleeps, toy, write

import cdlogic

MANY = 30


def test_free_choices_on_a_word_are_counted(tmp_path):
    marks = ", ".join(["( + | - )"] * MANY)
    words = WORDS.replace('< "kim" >,', f'< "kim" >, MARK < {marks} >,')
    found = toy(tmp_path, words=words).generate(sleeps())
    assert (found.count, list(found)) == (2**MANY, ["Kim slept"])


@pytest.mark.parametrize("has_choice", [False, True])
def test_nouns_whose_number_is_left_open_are_counted(tmp_path, has_choice):
    forms = {"": "( sg | pl )"} if has_choice else {"": "sg", "s": "pl"}
    words = "".join(
        f"""n{n}{ending} := word & [ STEM < "n{n}{ending}" >, CAT {"v" if n else "np"}, OBJ #next,
          KEY [ PRED "n{n}", ARG0.NUM {number}, ARG1 #next ] ]."""
        for n in range(MANY)
        for ending, number in forms.items()
    )
    rules = """subject := whole-clause. chain := head-first &
      [ CAT np, ARGS < [ CAT v, OBJ #x ], [ CAT np, CONT.HOOK.INDEX #x ] > ]."""
    nouns = " ".join(
        f"[ n{n} LBL: h{100 + n} ARG0: x{200 + n} ARG1: x{199 + n} ]" for n in range(1, MANY)
    )
    verb = f"[ _sleep_v LBL: h1 ARG0: e2 ARG1: x{199 + MANY} ]"
    grammar = toy(tmp_path, words=WORDS + words, rules=rules)
    found = grammar.generate(mrs(f"{nouns} [ n0 LBL: h100 ARG0: x200 ] {verb}"))
    assert found.count == 2**MANY
    first = next(iter(found)).lower().split()
    assert [word.rstrip("s") for word in first] == [*(f"n{n}" for n in range(MANY)[::-1]), "slept"]


# Too many models for a table, and all hang together.
LARGE = (
    f"MARK < {', '.join(f'$m{n}( + | - )' for n in range(9))} >, KEY.ARG0.NUM $m0( sg | pl )",
    f":where {' | '.join(f'$m{n}=+' for n in range(9))}",
)
NOMINAL = [
    "CASE ( nom | acc )",
    "CASE $r( nom | acc ), KEY.ARG0.NUM $r( sg | pl )",
    "KEY.ARG0.NUM ( sg | pl | dual )",
    "KEY.ARG0.NUM ( number | pl )",
    "KEY.ARG0 [ NUM $r( sg | pl ), GEN $r( fem | gender ) ]",
    "KEY.ARG0 ( [ NUM sg ] | [ NUM ( dual | many ), GEN masc ] )",
    ("KEY.ARG0 [ NUM $n( sg | pl ), GEN $g( fem | masc ) ]", ":where $n=pl => $g=fem"),
    "KEY.ARG0.NUM sg",
    "KEY.ARG0.GEN fem",
    "MARK ( + | - )",
]
PREDICATES = ["_cat_n_rel", "pet_rel", "( _cat_n_rel | _rat_n_rel )", '$r( "dog" | pet_rel )']
VERBAL = [
    "KEY.ARG0.TENSE ( past | present )",
    "KEY [ ARG0.TENSE $r( past | present ), ARG1.NUM $r( number | sg ) ]",
    "KEY.ARG1.NUM ( sg | pl )",
    "KEY.ARG1 [ NUM ( sg | dual ), GEN ( fem | masc ) ]",
    "KEY.ARG0.TENSE past",
]
OTHERS = [
    'word & [ STEM < "v" >, CAT v, OBJ #y, CONT.HOOK.XARG #x,'
    ' KEY [ PRED "see", ARG0 event ] & ( [ ARG1 #x, ARG2 #y ] | [ ARG1 #y, ARG2 #x ] ) ]',
    '[ STEM < "v" >, KEY.PRED "see" ] & ( intransitive | transitive )',
    'transitive & [ STEM < "v" >, KEY [ PRED ( "see" | "run" ), ARG2.NUM ( sg | pl ) ] ]',
    'keyed & [ STEM < "w" >, CAT np, KEY [ PRED pet_rel, ARG0 #x & ref-ind ], CONT [ ICONS <! !>,'
    ' RELS ( <! relation !> | <! relation, [ PRED "big", ARG0 event, ARG1 #x ] !> ) ] ]',
    'keyed & [ STEM < "w" >, CAT vp, KEY [ PRED "run", ARG0 #e & event, ARG1 #x ],'
    " CONT [ HOOK.XARG #x, RELS <! relation !>,"
    " ICONS ( <! !> | <! ( focus | topic ) & [ IARG1 #e, IARG2 #x ] !> ) ] ]",
    'name & [ STEM < "w" >, KEY [ PRED "named", CARG ( "A" | "B" ) ] ]',
    'name & [ STEM $r( < "w" > | < "v" > ), KEY [ PRED _cat_n_rel, ARG0.NUM $r( sg | pl ) ] ]',
    'adjective & [ STEM < "w" >, CASE ( nom | acc ), KEY [ PRED "big", ARG1.GEN ( fem | masc ) ] ]',
    'empty & [ STEM < "w" >, CAT aux, CASE ( nom | acc | dat ) ]',
]
MORE_RULES = [
    "head-first & [ CAT s, ARGS < [ CAT vp, CONT.HOOK.XARG #x ],"
    " [ CAT np, CASE ( nom | dat ), CONT.HOOK.INDEX #x & [ NUM ( sg | pl ) ] ] > ]",
    "hooked & [ CAT np, CASE #c, ARGS < [ CAT n, CASE #c, CONT.HOOK [ LTOP #l, INDEX #x ] ] >,"
    ' C-CONT [ RELS <! [ PRED ( "the" | "some" ), ARG0 #x, RSTR #h ] !>, ICONS <! !>,'
    " HCONS ( <! qeq & [ HARG #h, LARG #l ] !> | <! !> ) ] ]",
    "plain & [ CAT vp, ARGS < [ CAT v ] & ( [ OBJ #x, CONT.HOOK.XARG #x ] | [ OBJ.NUM pl ] ) > ]",
    "hooked & [ CAT np, ARGS < [ CAT n, CONT.HOOK.INDEX #x & [ NUM $r( sg | pl ) ] ] >, C-CONT"
    ' [ RELS $r( <! !> | <! [ PRED "the", ARG0 #x ] !> ), HCONS <! !>, ICONS <! !> ] ]',
    "head-first & [ CAT s, MARK +, ARGS < [ CAT s, MARK - ], [ CAT aux, CASE ( nom | dat ) ] > ]",
]
AFFIXES = [
    "plain & [ CAT n, CASE ( acc | dat ), MARK +, ARGS < [ CAT n, MARK - ] > ]",
    "plain & [ CAT n, MARK +, CASE $r( nom | acc ), CONT.HOOK.INDEX.NUM $r( pl | sg ),"
    " ARGS < [ CAT n, MARK - ] > ]",
    "hooked & [ CAT np, ARGS < [ CAT n, CONT.HOOK.INDEX #x & [ GEN ( fem | masc ) ] ] >, C-CONT"
    ' [ RELS <! [ PRED ( "the" | "some" ), ARG0 #x ] !>, HCONS <! !>, ICONS <! !> ] ]',
]
# Every way to a longer sentence brings another relation, but for one empty word at its end.
LONGEST = 4
MOST_LISTED = 3000
FORMS = [*"nmdivw", "ms"]


def random_parts(chance, is_large):
    def entry(name, kind, predicate, options):
        picked = LARGE if is_large and name == "n1" else chance.choice(options)
        body, controls = picked if isinstance(picked, tuple) else (picked, "")
        return (
            f'{name} := {kind} & [ STEM < "{name[0]}" >, KEY.PRED {predicate}, {body} ] {controls}.'
        )

    words = [
        entry("n1", "name", chance.choice(PREDICATES), NOMINAL),
        entry("m1", "noun", chance.choice(PREDICATES), NOMINAL),
        entry(*chance.choice([("n2", "name"), ("m2", "noun")]), "_cat_n_rel", NOMINAL),
        entry("d1", "determiner", '"the"', NOMINAL),
        entry("i1", "intransitive", chance.choice(['"run"', '( "run" | "see" )']), VERBAL),
        *(f"other{n} := {each}." for n, each in enumerate(chance.sample(OTHERS, 3))),
    ]
    rules = [f"more{n} := {each}." for n, each in enumerate(chance.sample(MORE_RULES, 2))]
    affix = f"affix := %suffix (* s) {chance.choice(AFFIXES)}."
    empty = [word.split()[0] for word in words if ":= empty" in word]
    return {
        "words": "\n".join(words),
        "rules": "\n".join([RULES, *rules]),
        "lexical_rules": affix,
        "triggers": "".join(f'always := mtr & [ FLAGS.TRIGGER "{name}" ].' for name in empty),
        "settings": {"index-accessibility-filtering": chance.choice(["yes", "no"])},
    }


PARENTS = {
    **dict.fromkeys(["sg", "pl"], "number"),
    **dict.fromkeys(["dual", "many"], "pl"),
    **dict.fromkeys(["fem", "masc"], "gender"),
    **dict.fromkeys(["past", "present"], "tense"),
    **dict.fromkeys(["_cat_n", "_rat_n"], "pet"),
    **dict.fromkeys("ex", "i"),
    **dict.fromkeys("ih", "u"),
}


def subsumes(general, specific):
    return general == specific or (specific in PARENTS and subsumes(general, PARENTS[specific]))


def matchings(given, found):
    """In how many ways the relations of two MRSs pair up so that the first subsumes the second."""

    def holds(order):
        pairs = {(given.top, found.top), (given.index, found.index)}
        for one, other in zip(given.rels, order, strict=True):
            if not (
                subsumes(one.predicate, other.predicate) and one.args.keys() <= other.args.keys()
            ):
                return False
            if one.carg not in (None, other.carg):
                return False
            pairs |= {
                (value, other.args[role]) for role, value in one.args.items() if role != "CARG"
            }
            pairs.add((one.label, other.label))
        image = dict(pairs)
        if not len(pairs) == len(image) == len(set(image.values())):
            return False
        # The toy's qeq gives its ends one skolem constant, which two handles of the input lack.
        scoped = {(image[high], image[low]) for high, _, low in given.hcons}
        if any({a, b} <= {*image.values()} and (a, b) not in scoped for a, _, b in found.hcons):
            return False
        return all(
            subsumes(one[0], other[0])
            and all(
                subsumes(v, found.variables[other].get(k)) for k, v in given.variables[one].items()
            )
            for one, other in pairs
        ) and all(
            (image[left], kind, image[right])
            in [*map(tuple, found.hcons), *map(tuple, found.icons)]
            for left, kind, right in [*given.hcons, *given.icons]
        )

    if len(given.rels) != len(found.rels):
        return 0
    return sum(map(holds, itertools.permutations(found.rels)))


def loosened(chance, given):
    """A copy that says less, or else something different."""
    copy = simplemrs.decode(simplemrs.encode(given))
    for properties in copy.variables.values():
        for name, value in list(properties.items()):
            if (roll := chance.random()) < 0.5:
                del properties[name]
            elif roll < 0.6 and name == "NUM":
                properties[name] = chance.choice(["sg", "pl", "dual", PARENTS.get(value, value)])
    for relation in copy.rels:
        if chance.random() < 0.3:
            relation.predicate = PARENTS.get(relation.predicate, relation.predicate)
    return copy


def check_seed(folder, seed, is_large):
    chance = random.Random(seed)
    grammar = cdlogic.load(write(folder / "choices", **random_parts(chance, is_large)), cache=False)
    cdlogic.expand(folder / "choices", folder / "expanded")
    expanded = cdlogic.load(folder / "expanded", cache=False)
    strings = (
        " ".join(words)
        for length in range(1, LONGEST + 1)
        for words in itertools.product(FORMS, repeat=length)
        if {*words} & {*"ivw"} and words.count("i") < 2  # a sentence has one verb
    )
    forests = [forest for text in strings if (forest := grammar.parse(text))]
    is_small = sum(forest.count for forest in forests) < MOST_LISTED
    parsed = [(f.input.capitalize(), each.mrs) for f in forests if is_small for each in f]
    for forest in chance.sample(forests, min(len(forests), 6)):
        given = loosened(chance, forest[chance.randrange(forest.count)].mrs)
        case = f"seed {seed}: {forest.input}: {simplemrs.encode(given)}"
        ours, theirs = grammar.generate(given), expanded.generate(given)
        assert (sorted(ours), ours.count) == (sorted(theirs), theirs.count), case
        if len(given.rels) < LONGEST and is_small:
            counts = Counter(text for text, each in parsed for _ in range(matchings(given, each)))
            assert (sorted(ours), ours.count) == (sorted(counts), sum(counts.values())), case


@pytest.mark.parametrize(("seed", "is_large"), [(0, False), (4, False), (3, True)])
def test_a_grammar_generates_as_its_expansion_does_and_as_it_parses(tmp_path, seed, is_large):
    check_seed(tmp_path, seed, is_large)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
def test_so_does_one_whose_choices_are_all_formulas(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("cdlogic.structures.tabulation._MOST_CASES", 1)
    check_seed(tmp_path, seed, False)
