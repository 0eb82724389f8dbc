"""Why an MRS has no sentence."""

import pytest
from generation.generation_toy import RULES, WORDS, mrs, sleeps, the_sleeps, toy

MORE_WORDS = """
sandy := name & [ STEM < "sandy" >, KEY [ PRED "named_rel", CARG "Sandy" ] ].
anyone := name & [ STEM < "anyone" >, MARK - ].
lee := name & [ STEM < "lee" >, KEY.PRED "_lee_n_rel" ].
him := name & [ STEM < "him" >, CASE acc, KEY.PRED "_he_n_rel" ].
nobody := keyed & [ STEM < "nobody" >, CAT np,
  CONT [ RELS <! [ PRED "person_rel" ], [ PRED "no_rel" ] !>, ICONS <! !> ] ].
nap := predicate & [ STEM < "nap" >, CAT stem, KEY.PRED "_nap_v_rel" ].
did := empty & [ STEM < "did" >, CAT aux ].
um := empty & [ STEM < "um" >, CAT d, CASE dat ].
"""
# It would loop if `did` were let in freely.
SUPPORT = """support := head-last & [ CAT vp, MARK +,
  ARGS < [ CAT aux ], ( [ CAT stem ] | [ CAT vp, MARK + ] ) > ]."""


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    return toy(
        tmp_path_factory.mktemp("toy"),
        words=WORDS.replace("intransitive &", "intransitive & [ MARK - ] &") + MORE_WORDS,
        rules=RULES + SUPPORT,
        settings={"generation-ignore-lexemes": '"ignored"'},
        files={"ignored": "lee\n"},
    )


@pytest.mark.parametrize(
    ("meaning", "kind", "said"),
    [
        (mrs(""), "other", "no relations"),
        (sleeps("_kim_v"), "unknown predicate", "predicate _kim_v; the nearest is _kim_n"),
        (sleeps("named", roles='CARG: "Sandi"'), "unknown constant", 'the nearest is "Sandy"'),
        (sleeps("name", roles='CARG: "Sandy"'), "unknown predicate", "that goes with named"),
        (sleeps("_lee_n"), "relation", "only lee has _lee_n"),
        (sleeps("person"), "relation", "together with what the MRS lacks: no (in nobody)"),
        (sleeps(x="NUM: pl"), "clash", "ARG0.NUM: sg from the word kim"),
        (sleeps().replace("_sleep", "_nap"), "trigger", "'kim did nap' needs an empty word"),
        (sleeps(x="GEN: fem"), "meaning", "_kim_n: GEN is gender, but the input has fem"),
        (sleeps(roles="ARG1: x9"), "meaning", "'kim slept' is built"),
        (sleeps(icons="e2 focus x3"), "meaning", "focus the ARG0 of _kim_n' is missing"),
        (sleeps("_he_n"), "clash", "CASE: nom from the rule subject on 'him slept'"),
        (
            the_sleeps().replace("ARG1: x3", "ARG1: x9"),
            "clash",
            "x9 from the input relation _sleep",
        ),
        (mrs("[ _sleep_v LBL: h1 ARG0: e2 ]"), "root", "CAT: s from the root root"),
    ],
    ids=lambda value: value if " " not in value else "",
)
def test_the_last_cause(grammar, meaning, kind, said):
    cause = grammar.generate(meaning).why()[-1]
    assert cause.kind == kind
    assert said in cause.message


def test_a_sentence_needs_no_explaining(grammar):
    assert grammar.generate(sleeps()).why() == ()
