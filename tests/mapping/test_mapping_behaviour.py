import subprocess
import sys

import pytest
from mapping_cases import B_FOR_A, CASES, JOIN, NATIVE_WINS, SPLIT, Case, replacing

import cdlogic
from cdlogic.errors import InputError, LimitError, LoopError
from cdlogic.grammar.mapping import engine
from cdlogic.parsing import parser, tables

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")


@pytest.fixture
def load(tmp_path):
    return lambda case=None, **parts: cdlogic.load((case or Case(**parts)).write(tmp_path))


def mapped(grammar, text):
    lattice = grammar._parser.parse(grammar.tokenize(text), grammar.limits).lattice
    return [token[:4] for token in lattice.tokens]


def test_a_reading_has_what_its_entry_took_from_the_token(load):
    grammar = load(CASES["generics"])
    for number in ("12", "345", "12"):
        [leaf] = grammar.parse(number)[0].children
        assert (leaf.name, leaf.children) == ("card", (number,))
        assert (leaf.structure["CARG"], leaf.structure["TO"]) == (number, str(len(number)))


def test_the_forest_has_the_mapped_lattice_with_offsets(load):
    own_offsets = """r := replace & [ +INPUT < [ +FORM "q" ] >,
        +OUTPUT < [ +FORM "x", +FROM "40", +TO "41" ] > ]."""
    assert mapped(load(tokens=SPLIT + JOIN + own_offsets), "c-a b q") == [
        (0, 1, "c", (0, 3)),
        (1, 2, "ab", (0, 5)),
        (2, 3, "x", (40, 41)),
    ]


def test_a_mapped_lattice_is_not_mapped_twice(load):
    grammar = load(tokens=replacing("r1", '"a"', "b") + replacing("r2", '"q"', "a"))
    lattice = grammar._parser.parse(grammar.tokenize("q"), grammar.limits).lattice
    assert [grammar.parse(each).count for each in (lattice, "a", lattice)] == [2, 3, 2]


def test_only_tokens_that_leave_a_gap_are_unknown(load):
    grammar = load(tokens=B_FOR_A.replace('"b"', '"zz"'))
    assert [token.form for token in grammar.parse("a q").unknown_words] == ["q"]


def test_why_tells_of_a_deleted_token(load):
    [cause] = load(CASES["a deleted token leaves a gap"]).parse("a b a").why()
    assert "token mapping" in cause.message


def test_quasi_trees_are_those_of_the_mapped_tokens(load):
    trees = load(tokens=SPLIT).quasi_trees("a-b")
    assert [word.form for word in trees.words] == ["a", "b"]


def test_the_copies_of_a_token_are_one_word_of_the_quasi_trees(load):
    grammar = load(tokens=B_FOR_A.replace('"b"', '"A"'))
    trees = grammar.quasi_trees("a c")
    assert [word.form for word in trees.words] == ["A", "c"]
    forest = grammar.parse(trees)
    assert forest.count == 20
    assert "A@1 lexical" in forest.cp_model().levels
    trees.forbid(0, trees.words[0].alive[0].lexical, "lexical")
    assert grammar.parse(trees).count == forest.require(trees).count == 0


def test_quasi_trees_show_what_a_lexical_filter_drops(load):
    grammar = load(generics="any := unknown.", filters=NATIVE_WINS)
    word, _ = grammar.quasi_trees("x x").words
    reasons = {each.name: each.reason for each in word.alternatives}
    assert reasons == {"x_0": None, "any": "a lexical filter drops it"}


@pytest.mark.parametrize(
    "rules",
    [
        replacing("endless", "^(a+)$", "${I1:+FORM:1}a"),
        replacing("endless", "^(a+)$", "${I1:+FORM:1}${I1:+FORM:1}"),
        replacing("there", '"a"', "b")
        + 'endless := replace & [ +INPUT < [ +FORM "b" ] >, +OUTPUT < [ +FORM "a" ] >,'
        '+JUMP "there" ].',
        'endless := add & [ +CONTEXT < [ +FORM "a" ] >, +OUTPUT < [ +FORM "b" ], [ +FORM "c" ] >,'
        '+POSITION "O1<O2, C1@O1, C1@O2" ].',
    ],
)
def test_a_rule_that_never_stops_is_named(load, rules):
    grammar = load(tokens=rules)
    with pytest.raises(LoopError, match=r"rule (endless|there) applies") as raised:
        grammar.parse("a")
    assert raised.value.location.file.endswith("top.tdl")
    assert grammar.parse("c").count == 5


def test_a_long_sentence_is_no_loop(load, monkeypatch):
    monkeypatch.setattr(engine, "_MOST_APPLICATIONS", 5)
    assert load(tokens=SPLIT).parse("-".join("x" * 30)).count == 1


def test_limits_hold_during_mapping(load):
    grammar = load(tokens=SPLIT + replacing("slow", "^(q|qq)+$", "a"))
    with pytest.raises(LimitError, match="seconds"):
        grammar.parse("q" * 80 + "!", limits=cdlogic.Limits(seconds=0.05))
    with pytest.raises(LimitError, match="makes 3 words"):
        grammar.parse("a-b-c", limits=cdlogic.Limits(words=2))


def test_remembered_analyses_count_towards_starting_afresh(load, monkeypatch):
    monkeypatch.setattr(parser, "_MOST_REMEMBERED_BYTES", 100_000)
    grammar = load()
    sizes = []
    for number in range(300):
        grammar.parse(f"unknown{number}")
        tables = grammar._parser._tables
        sizes.append(len(tables.mapping._by_token) if tables else 0)
    assert 10 < max(sizes) < 100


@pytest.mark.parametrize("table", ["WORD", "RESTRICTED", "PLACED"])
def test_each_table_is_renewed_without_the_others(load, monkeypatch, table):
    sentences = ["a b", "b a", "unknown b", "a unknown", "a b"]
    config = "parsing-packing-restrictor := RELS."
    counts = [load(config=config).parse(sentence).count for sentence in sentences]
    monkeypatch.setattr(tables, f"_MOST_{table}_BYTES", 0)
    grammar = load(config=config)
    forests = [grammar.parse(sentence) for sentence in sentences]
    assert [len(list(forest)) for forest in forests] == counts
    assert any(counts)
    assert (len(grammar._parser._tables.mapping._by_token) == 2) == (table == "WORD")


def test_the_words_of_a_common_token_outlast_a_renewal(load, monkeypatch):
    grammar = load(config="parsing-packing-restrictor := RELS.")
    before = [[str(tree) for tree in grammar.parse(text)] for text in ("a b", "a unknown")]
    kept = grammar._parser._tables
    older = kept.mapping
    monkeypatch.setattr(kept, "_over_bounds", lambda: (True, False, False))
    kept.renew()
    assert kept.mapping is not older
    assert {word for word, _, _ in kept.mapping._by_token} == {"a"}
    assert [[str(tree) for tree in grammar.parse(text)] for text in ("a b", "a unknown")] == before
    assert before[0]


def test_expanded_entries_are_kept_within_a_bound(load, monkeypatch):
    count = load().parse("a b").count
    monkeypatch.setattr("cdlogic.parsing.lexical.mapped._MOST_TEMPLATE_BYTES", 1)
    grammar = load()
    assert grammar.parse("a b").count == count > 0
    assert not grammar._parser._tables.mapping._templates._kept


def test_tokens_select_among_the_models_of_an_entry(load):
    grammar = load(
        entries="""p := word & [ STEM < "p" >, TOKENS.+LIST < [ +FORM $r( "p" | "P" | "P" ) ] >,
            CARG $r( "1" | "2" | "3" ) ]."""
    )
    assert [grammar.parse(text).count for text in ("p", "P")] == [1, 2]


@pytest.mark.parametrize(
    ("filters", "count"),
    [
        (NATIVE_WINS, 3),
        ('r := drop & [ +INPUT < [ CARG "1" ] > ].', 4),
        ("r := drop & [ +INPUT < [ CARG ^[12]$ ] > ].", 2),
        (
            """r := drop & [ +INPUT < [ KIND generic, CARG #same ] >,
               +CONTEXT < [ KIND native, CARG #same & ^[23]$ ] > ].""",
            4,
        ),
    ],
)
def test_a_filter_removes_the_models_that_it_matches(load, filters, count):
    # Choices that no filter sees must not be multiplied out.
    others = ", ".join(["( plain | name )"] * 40)
    grammar = load(
        entries=f"""p := stem & [ STEM < "p" >, KIND ( native | generic ),
            CARG ( "1" | "2" | "3" ), NEEDS < {others} > ].""",
        filters=filters,
    )
    assert grammar.parse("p").count == count * 2**40


def rule(inputs="[ +FORM ^(a)$ ]", output='[ +FORM "b" ]', position="O1@I1", more=""):
    return (
        f"faulty := rewrite & [ +INPUT < {inputs} >, +CONTEXT < >, +OUTPUT < {output} >,"
        f'+POSITION "{position}" {more} ].\n'
    )


@pytest.mark.parametrize(
    ("parts", "message", "line"),
    [
        ({"tokens": rule(position="O1=I1")}, "position 'O1=I1'", "faulty"),
        ({"tokens": rule(position="$<I1")}, "cannot be read", "faulty"),
        ({"tokens": rule("[ +FORM ^(a$ ]")}, "not a regular expression", "faulty"),
        ({"tokens": rule(more=', +JUMP "lost"')}, "jumps to 'lost'", "faulty"),
        ({"tokens": rule('[ +FORM ( "a" | "c" ) ]')}, "has choices", "faulty"),
        ({"config": "token-type := tokn."}, "'tokn' is not defined", "token-type"),
        ({"config": "token-form-path := +FROM +X."}, "cannot have a string", "token-form-path"),
        ({"config": "token-id-path := +FORM."}, "cannot have a difference list", "token-id-path"),
        ({"config": "token-form-path := ."}, "needs token-form-path", "token-mapping"),
    ],
)
def test_errors_at_load(load, parts, message, line):
    with pytest.raises(InputError, match=message) as raised:
        load(**parts)
    assert raised.value.location.text.startswith(line)


@pytest.mark.parametrize(
    ("parts", "message", "count"),
    [
        ({"tokens": rule(position="")}, "does not say where O1 goes", 2),
        ({"tokens": rule(output='[ +FORM "${I1:+FORM:2}" ]')}, "has no group 2", 2),
        ({"tokens": rule(output='[ +FORM "${I1:+CARG:1}" ]')}, "has no regular expression", 2),
        ({"tokens": rule(output='[ +FORM "${I1" ]')}, "cannot be read", 2),
        ({"tokens": rule(inputs="", position="")}, "no input and no context", 2),
        ({"tokens": rule(position="O1@I1, I1<C1")}, "has no C1", 3),
        ({"tokens": rule(position="") + replacing("r", '"a"', "c")}, "never used", 5),
        ({"filters": rule("[ KIND native ]", "[ KIND generic ]")}, "filter with an output", 2),
        ({"entries": 'bare := lexical & [ STEM < "a" > ].'}, "has no TOKENS.+LIST", 2),
        ({"tokens": rule(), "config": "token-mapping := no."}, "is not enabled", 2),
    ],
)
def test_warnings_at_load(load, parts, message, count):
    grammar = load(**parts)
    [warning] = grammar.warnings
    assert message in warning.message
    assert grammar.parse("a").count == count


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (rule(output="[ +CLASS name ]"), "faulty makes a token that has no form"),
        (rule(position="I1<O1<I1"), "faulty makes a token that does not end after it starts"),
    ],
)
def test_errors_when_a_rule_applies(load, faulty, message):
    with pytest.raises(InputError, match=message):
        load(tokens=faulty).parse("x a x")


def test_other_grammars_import_none_of_it(tmp_path):
    config = Case(config="token-mapping := no.").write(tmp_path)
    script = (
        "import sys, cdlogic; cdlogic.load(sys.argv[1]).parse('a b');"
        "print([name for name in sys.modules if 'cdlogic.grammar.mapping' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", script, config], text=True) == "[]\n"


def test_a_token_that_the_token_type_cannot_take_is_reported_at_that_type(load):
    parts = {"types": 'first := token & [ +ID.LIST.FIRST "0" ].', "config": "token-type := first."}
    for _ in ("compiled", "cached"):
        with pytest.raises(InputError, match="the token 'b' does not fit") as raised:
            load(**parts).parse("a b")
        assert raised.value.location.text.startswith("first := token")


def test_a_list_type_that_cannot_hold_a_string_is_reported_at_that_type(load):
    with pytest.raises(InputError, match="cannot hold a token or its strings") as raised:
        load(types="narrow := diff-list & [ LIST null ].", config="diff-list-type := narrow.")
    assert raised.value.location.text.startswith("narrow := diff-list")
