"""Counts so large that a parser which multiplied choices out would never reach them."""

import pytest
from toy_grammars import catalan, leaves, typed

import cdlogic

FEATURES = [f"F{number}" for number in range(40)]
FCFG_CHOICES = "[" + ", ".join(f"{name}=(sg | pl)" for name in FEATURES) + "]"
TDL_CHOICES = "[ " + ", ".join(f"{name} ( sg | pl )" for name in FEATURES) + " ]"


def noun_phrases_in_fcfg(agreement):
    return cdlogic.loads(f"""
        % start NP
        NP[AGR=?a] -> D[AGR=?a] N[AGR=?a] | NP[AGR=?a] PP
        PP -> 'on' NP
        D[AGR={agreement.format(FCFG_CHOICES)}] -> 'the'
        N[AGR={agreement.format(FCFG_CHOICES)}] -> 'box'
    """)


def noun_phrases_in_tdl(agreement):
    return typed(
        types="none := *top*. agr := *top* & [ " + ", ".join(f"{f} num" for f in FEATURES) + " ].",
        entries=f"""
        the := word & [ STEM < "the" >, CAT d, VAL {agreement.format(TDL_CHOICES)} ].
        box := word & [ STEM < "box" >, CAT n, VAL {agreement.format(TDL_CHOICES)} ].
        on := word & [ STEM < "on" >, CAT p, DONE - ].
        """,
        rules="""
        np := phrase & [ CAT s, VAL #a, ARGS < [ CAT d, VAL #a ], [ CAT n, VAL #a ] > ].
        pp := phrase & [ CAT p, DONE +, ARGS < [ CAT p, DONE - ], [ CAT s ] > ].
        attach := phrase & [ CAT s, VAL #a, ARGS < [ CAT s, VAL #a ], [ CAT p, DONE + ] > ].
        """,
    )


@pytest.mark.parametrize("build", [noun_phrases_in_fcfg, noun_phrases_in_tdl])
@pytest.mark.parametrize(("agreement", "models"), [("{}", 2**40), ("({} | none)", 2**40 + 1)])
@pytest.mark.parametrize("attached", [0, 3])
def test_forty_choices_that_agree_pairwise(build, agreement, models, attached):
    sentence = "the box" + " on the box" * attached
    forest = build(agreement).parse(sentence)
    assert forest.count == catalan(attached) * models ** (attached + 1)
    assert leaves(forest[forest.count // 3]) == sentence.split()


def test_any_reading_of_a_huge_forest_is_its_own_and_agrees():
    forest = noun_phrases_in_fcfg("{}").parse("the box")
    indexes = [0, 1, 2**20, 2**39, 10**12, 2**40 - 1]
    seen = set()
    for index in indexes:
        determiner, noun = forest[index].children
        values = tuple(noun.structure[f"AGR.{name}"] for name in FEATURES)
        assert values == tuple(determiner.structure[f"AGR.{name}"] for name in FEATURES)
        assert set(values) <= {"sg", "pl"}
        seen.add(values)
    assert len(seen) == len(indexes)
    assert str(forest[-1]) == str(forest[2**40 - 1])
    assert str(next(iter(forest))) == str(forest[0])


def test_the_residue_of_a_huge_forest_is_exact():
    residue = noun_phrases_in_fcfg("{}").parse("the box").residue()
    assert len(residue) >= 40
    assert {each.readings for choice in residue for each in choice.alternatives} == {2**39}


def fibonacci(n):
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def test_two_hundred_choices_with_no_two_neighbours_alike():
    controls = " :where " + ", ".join(f"!($c{n}[2] & $c{n + 1}[2])" for n in range(199))
    body = "[" + ", ".join(f"F{n}=$c{n}(sg | pl)" for n in range(200)) + "]" + controls
    items = ", ".join(f"$c{n}( sg | pl )" for n in range(200))
    in_tdl = typed(entries=f'ox := word & [ STEM < "ox" >, CAT n, VAL < {items} > ]{controls}.')
    forest = cdlogic.loads(f"S -> N\nN{body}".replace(" :where", " -> 'ox' :where")).parse("ox")
    assert cdlogic.structure(body).count == fibonacci(202)
    assert in_tdl.parse("ox naps").count == fibonacci(202)
    assert forest.count == fibonacci(202)
    noun = forest[forest.count // 2].children[0].structure
    assert "plpl" not in "".join(noun[f"F{n}"] for n in range(200))


@pytest.mark.parametrize(
    "text",
    [
        "N -> N N\nN[SENSE=(a | b)] -> 'ox'",
        "N -> N N\nN[SENSE=a] -> 'ox'\nN[SENSE=b] -> 'ox'",
        "% start N\nN[SENSE=?s] -> N N[SENSE=?s]\nN[SENSE=(a | b)] -> 'ox'",
    ],
)
def test_forty_nouns_with_two_senses_in_fcfg(text):
    assert cdlogic.loads(text).parse("ox " * 40).count == catalan(39) * 2**40


def test_forty_nouns_with_two_senses_in_tdl():
    grammar = typed(
        entries='ox := word & [ STEM < "ox" >, CAT n, VAL ( "beast" | "dolt" ) ].',
        rules="compound := phrase & [ CAT n, VAL #v, ARGS < [ CAT n ], [ CAT n, VAL #v ] > ].",
        roots="root := sign & [ CAT n ].",
    )
    assert grammar.parse("ox " * 40).count == catalan(39) * 2**40


def test_small_words_whose_cases_would_multiply_in_their_phrases():
    grammar = cdlogic.loads("""
        L[ITEMS=[FIRST=?s, REST=?r]] -> N[SENSE=?s] L[ITEMS=?r]
        L[ITEMS=[FIRST=shore]] -> 'end'
        L[ITEMS=?i] -> 'same' L[ITEMS=?i] L[ITEMS=?i]
        N[SENSE=(shore | lender)] -> 'bank'
    """)
    assert grammar.parse("bank " * 40 + "end").count == 2**40
    assert grammar.parse("same " + ("bank " * 30 + "end ") * 2).count == 2**30
