"""Damaged files give only located errors, when they are loaded and when they are first used."""

import pytest
import robustness_cases as cases
from damage import mutated
from oracle.seeds import outcomes
from robustness_cases import GRAMMAR, LIMITS, PROFILE, load, use_suite, use_typed, write

import cdlogic
from cdlogic.formats import yy

PIECES = [
    *"[]()<>{}|&.,:;!#$%^\"'\\/?=+-*@\n\t0²ß\x85\xa0",
    *['""', "-1", "9" * 5000, "1e999", "*top*", "< >", "<! !>", "...", ":+", "ARGS", "REST"],
    *["( sg | pl )", "$c( n | v )", ":where $c[1]", "#key", "^($", "\\1", "?x", "(1)", "->(1)"],
    *["[]", "()", "<?x>", "<\\x.x(x)>", "(?x + ?x)", "None", "*type*", "*slash*"],
]


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    return load(write(tmp_path_factory.mktemp("sound"), GRAMMAR))


def fuzz(sample, use, seeds):
    def check(rng):
        text = mutated(sample, rng, PIECES)
        try:
            use(text)
        except cdlogic.CdlogicError as error:
            # A limit, and a token that the grammar cannot take, are faults of a sentence.
            is_of_sentence = isinstance(error, cdlogic.LimitError) or "the token '" in error.message
            assert error.hint and (error.location or is_of_sentence), text
            yield "refused"
        else:
            yield "used"

    assert outcomes(check, seeds)["used"] > 0, "no damage got past the reader"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
@pytest.mark.parametrize("name", GRAMMAR)
def test_tdl_grammars(tmp_path, name):
    config = write(tmp_path, GRAMMAR) / (name if name == "tagged.tdl" else "config.tdl")

    def use(text):
        write(tmp_path, {name: text})
        use_typed(config)

    fuzz(GRAMMAR[name], use, 12)


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
@pytest.mark.parametrize(
    ("name", "sample"), [("g.cfg", cases.CFG), ("g.fcfg", cases.FCFG)], ids=len
)
def test_nltk_grammars(tmp_path, name, sample):
    fuzz(sample, lambda text: cases.use_untyped(write(tmp_path, {name: text}) / name), 100)


def test_structures():
    sound = cdlogic.structure(cases.STRUCTURE)
    fuzz(cases.STRUCTURE, lambda text: str(cdlogic.structure(text, limits=LIMITS) & sound), 200)


def test_yy(grammar):
    fuzz(cases.TOKENS, lambda text: cases.readings(grammar, yy.loads(text)), 200)


def test_text_suites(tmp_path, grammar):
    def use(text):
        use_suite(grammar, write(tmp_path, {"s.txt": text}) / "s.txt")

    fuzz(cases.SUITE, use, 50)


@pytest.mark.parametrize("name", PROFILE)
def test_profiles(tmp_path, grammar, name):
    write(tmp_path, PROFILE)
    fuzz(PROFILE[name], lambda text: use_suite(grammar, write(tmp_path, {name: text})), 40)
