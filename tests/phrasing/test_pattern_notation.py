"""The notation of patterns and methods, its errors, and where its files are found."""

import random
from pathlib import Path

import pytest
from damage import SAVINGS
from phrasing_cases import FERNROHR, GERMAN, RULES, asked, german, shipped

import cdlogic
from cdlogic.formats import patterns

GRAMMARS = Path(__file__).parents[2] / "grammar"
WITH_VERB = "V & < ?subject ?verb ?object (?it & here) >"
WITH_NOUN = "N & < _ _ (?it & here) >"


def with_verb(folder, pattern, method, more=""):
    """The item for the reading in which the telescope goes with the verb; None if no set fits."""
    text = f'set s: "subordination" when {pattern} say {method} when {WITH_NOUN} say "noun". {more}'
    items = asked(german(folder, text))[1]
    return items[0] if items[1] == "noun" else None


@pytest.mark.parametrize(
    ("pattern", "bound"),
    [
        ("V & < ?x+ here >", "er sieht den Mann"),
        ("V & < _ ?x* _ here >", "sieht"),
        ("V & < _+ ?x+ here >", "den Mann"),
        ("V & < @subject ?x? _ @object here >", ""),
        ("V & < (?x & !@object)+ _ here >", "er sieht"),
        ("V & < _* (?x & (@determiner | @object)) _* here >", "den Mann"),
        ('"SIEHT" & < _* (?x & @head & word) _* @modifier >', "sieht"),
        ("V & < _+ (here & has(?x & N & word)) >", "Fernrohr"),
        ("'V' & < _* (?x & [BELEBT +]) _* here >", "den Mann"),
        ("V & < _* (?x & [NUM 1]) _* here >", "den Mann"),
        ("V & < (?x & < @head >) _+ here >", "er"),
        ("V & (< ?x here > | < _ ?x _ here >)", "sieht"),
        ("V & < ?x here >", None),
        ("V & < _* (?x & [BELEBT -]) _* here >", None),
        ("V & < _+ (?x & here & !P) >", None),
    ],
)
def test_what_a_pattern_binds(tmp_path, pattern, bound):
    assert with_verb(tmp_path, pattern, '"x" ?x') == (
        None if bound is None else f"x {bound}".strip()
    )


@pytest.mark.parametrize(
    ("method", "text"),
    [
        ("?it ?verb text(?subject)", "mit dem Fernrohr sieht er"),
        ("bracket(?verb bracket(?it)) bracket(after(?it))", "(sieht (mit dem Fernrohr))"),
        ("capital(?verb) ?subject", "Sieht er"),
        ("without(?object, @determiner) only(?it, @head)", "Mann mit"),
        ("before(?verb) after(?object)", "er mit dem Fernrohr"),
        ("before(only(?it, @object), ?it)", "mit"),
        ("substitute(?it, words) lookup(?object, words)", "mittels dem Fernrohr Person"),
        ("project(sentence, words)", FERNROHR),
        ('"\\"so\\"" ?verb', '"so" sieht'),
        ("lookup(?verb, words)", None),
    ],
)
def test_what_a_method_says(tmp_path, method, text):
    table = 'table words: "mit" = "mittels", [BELEBT +] = "Person".'
    assert with_verb(tmp_path, WITH_VERB, method, table) == text


def test_rewrites_apply_in_order(tmp_path):
    rewrites = r'rewrite "\bmit (de)m\b" = "mit \1r". rewrite "der F" = "der f".'
    assert with_verb(tmp_path, WITH_VERB, "?it", rewrites) == "mit der fernrohr"


def test_a_shared_variable_stands_for_the_same_words(tmp_path):
    assert with_verb(tmp_path, "V & < _ _ _ ?it >", '"verb"') == "verb"
    assert with_verb(tmp_path, "V & < _ _ ?it _ >", '"verb"') is None


@pytest.mark.parametrize(
    ("keyword", "kind"), [("when", "noun coordination"), ("also", "argument order")]
)
def test_a_set_needs_each_when_and_no_also(tmp_path, keyword, kind):
    both = f'when {WITH_VERB} say "verb" when {WITH_NOUN} say "noun"'
    first = f'set first: "argument order" {both} {keyword} "nie" say "never".'
    dialogue = german(tmp_path, f'{first} set second: "noun coordination" {both}.')
    assert asked(dialogue) == (kind, ["verb", "noun"])


def test_a_pattern_that_failed_on_one_reading_is_still_tried_on_the_others(tmp_path):
    for sense in "Sitz", "Geldhaus":
        text = f"""set s: "word sense" when here & word & [SINN "{sense}"] say "this"
            when here & word say "other"."""
        assert asked(german(tmp_path, text, "er sieht den Bank"))[1] == ["this", "other"]


def test_a_rule_of_three_daughters_and_a_prompt(tmp_path):
    text = """set s: "subordination" prompt "Wozu gehört" ?it
        when V & < _ _ _ @particle _* (?it & here) > say "zum Verb"
        also N & < _+ (?it & here) > say "zum Nomen"."""
    dialogue = german(tmp_path, text, "er ruft den Mann an mit dem Fernrohr mit dem Mann")
    assert dialogue.question.prompt == "Wozu gehört mit dem Mann"
    assert asked(dialogue)[1] == ["zum Verb", "zum Nomen"]


def test_senses_in_a_feature_grammar(tmp_path):
    text = 'definitions SINN. set s: "word sense" when ?w & here & word say ?w definition(?w).'
    assert asked(german(tmp_path, text, "er sieht den Bank")) == (
        "word sense",
        ["Bank Sitz", "Bank Geldhaus"],
    )


def test_a_grammar_s_own_file_is_found_beside_it(tmp_path):
    (tmp_path / "de.fcfg").write_text(GERMAN, encoding="utf-8")
    assert patterns.phraser_for(cdlogic.load(tmp_path / "de.fcfg")._compiled) is None
    assert patterns.phraser_for(shipped("de")._compiled) is None
    assert patterns.phraser_for(cdlogic.loads(GERMAN)._compiled) is None
    own = f'set s: "subordination" when {WITH_VERB} say "verb" when {WITH_NOUN} say "noun".'
    (tmp_path / "de.patterns").write_text(RULES + own, encoding="utf-8")
    assert asked(cdlogic.load(tmp_path / "de.fcfg").parse(FERNROHR).ask())[1] == ["verb", "noun"]


SET = 'patterns 1. set s: "category" '


@pytest.mark.parametrize(
    ("text", "message", "hint"),
    [
        ("^", "expected 'patterns'", "starts with"),
        ("patterns ^2.", "reads version 1", "Upgrade"),
        ("patterns 1. ^tabel x", "expected a statement", "'table'"),
        ('patterns 1. prompt "a" ^prompt', "expected '.'", "full stop"),
        ('patterns 1. prompt "a". ^prompt "b".', "prompt is given twice", ":1:13"),
        ('patterns 1. prompt ^"a.', "not closed", "same line"),
        ("patterns 1. prompt ^“a”.", "unexpected character", "straight"),
        ("patterns 1. rule ^head-modifer: @a @b.", "no rule", "'head-modifier'"),
        ("patterns 1. rule ^head-modifier: @a @b @c.", "has 2 daughters, not 3", "each daughter"),
        ("patterns 1. rule head-modifier: @head ^@head.", "at most one head", "other"),
        ("patterns 1. rule imperative: @head^.", "another function", "one daughter"),
        ('patterns 1. set s: ^"subordnation"', "no class", "'subordination'"),
        ('patterns 1. rewrite ^"(" = "".', "missing )", "re module"),
        ('patterns 1. rewrite "a" = ^"\\2".', "invalid group", "re module"),
        ('patterns 1. include ^"absent.patterns".', "cannot read", "name of the file"),
        ('patterns 1. table t: ^?x = "a".', "cannot bind ?x", "any phrase"),
        ("patterns 1. definitions ^GLOS.", "no feature GLOS", "'GLOSS'"),
        (SET + "^.", "expected 'when'", "say METHOD"),
        (SET + 'when ^Dett say "a".', "no category Dett", "'Det'"),
        (SET + 'when ^@subjet say "a". rule subject-head: @subject @head.', "@subjet", "'subject'"),
        (SET + 'when [AGR.GEN ^femi] say "a".', "no type femi", "'fem'"),
        (SET + 'when < N V ^say "a".', "expected '>'", "Close"),
        (SET + 'when N ^V say "a".', "expected 'say'", "&"),
        (SET + 'when < ?x ^?x > say "a".', "stands twice", "Rename"),
        (SET + 'when ^!?x say "a".', "under !", "outside"),
        (SET + 'when ^$x say "a".', "not defined", "let"),
        (SET + "when ?noun say ^?nuon.", "does not stand in its pattern", "'noun'"),
        (SET + "prompt ^?x when ?x say ?x when ?y say ?y.", "every pattern", "every pattern"),
        (SET + "when ?x say ^braket(?x).", "no operator", "'bracket'"),
        (SET + "when ?x say without(?x^).", "expected ','", "phrases, then a test"),
        (SET + "when ?x say before(^bracket(?x)).", "phrases are wanted", "variable"),
        (SET + "when ?x say lookup(?x, ^t).", "no table t", "Declare"),
        (SET + "when ?x say ^definition(?x).", "which paths", "definitions"),
        (SET + "when " + "(" * 40 + "^" + "(" * 5000, "nested too deeply", "Split"),
    ],
    ids=lambda value: value[:60],
)
def test_a_mistake_is_located_and_explained(text, message, hint):
    with pytest.raises(cdlogic.InputError) as raised:
        patterns.loads(text.replace("^", ""), shipped("fr")._compiled)
    error = raised.value
    assert (error.location.line, error.location.column) == (1, text.index("^") + 1)
    assert message in error.message
    assert hint in error.hint


def test_shorthands_cannot_double_without_end():
    lets = "".join(f"let $a{n + 1} = $a{n} | $a{n}.\n" for n in range(30))
    with pytest.raises(cdlogic.InputError, match="too many tests"):
        patterns.loads(f"patterns 1. let $a0 = N. {lets}", shipped("fr")._compiled)


def test_a_file_cannot_include_itself(tmp_path):
    with pytest.raises(cdlogic.InputError, match="already included"):
        german(tmp_path, 'include "./own.patterns".')


@pytest.mark.parametrize("way", SAVINGS)
def test_a_file_saved_the_windows_way(tmp_path, way):
    text = (
        f'set s: "subordination"\nwhen {WITH_VERB} say "“für”" ; é\nwhen {WITH_NOUN} say "größer".'
    )
    path = tmp_path / "own.patterns"
    path.write_bytes(SAVINGS[way](RULES + text))
    assert asked(cdlogic.loads(GERMAN).parse(FERNROHR).ask(patterns=path))[1] == ["“für”", "größer"]


def lines_with_includes(path):
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("include"):
            yield from lines_with_includes(path.parent / line.split('"')[1])
        elif not line.startswith((";", "patterns")):
            yield line


@pytest.mark.slow
def test_damaged_files_give_questions_or_located_errors(tmp_path):
    lines = lines_with_includes(GRAMMARS / "fr/questions.patterns")
    words = ["patterns", "1.\n", *"\n".join(lines).split(" ")]
    forest = shipped("fr").parse("le capitaine prend une gomme et des cahiers noirs dans le parc")
    chance, path, refused = random.Random(8), tmp_path / "damaged.patterns", 0
    for _ in range(50):
        damaged, at = list(words), chance.randrange(len(words))
        stray = chance.choice([*words, *"<>()[]&|!*+?.\"'$@\\"] if at % 2 else '<>()[]!*+?."$')
        damaged[at : at + chance.randrange(3)] = [stray] * chance.randrange(2)
        path.write_text(" ".join(damaged), encoding="utf-8")
        try:
            assert forest.ask(patterns=path).question
        except cdlogic.InputError as error:
            assert error.location.file == str(path) and error.hint
            refused += 1
    assert 10 < refused < 48
