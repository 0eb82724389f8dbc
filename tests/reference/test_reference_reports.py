"""Small inputs that trip other tools, read from the folder beside the reference data."""

import pytest

import cdlogic

pytestmark = pytest.mark.reference

TYPES = """
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
sign := *top* & [ STEM list, ARGS list ]. noun-lex := sign. clause := sign.
:begin :instance. root := clause. :end :instance.
:begin :instance :status rule. lift := clause & [ ARGS < noun-lex > ]. :end :instance.
"""


@pytest.fixture
def report(reference):
    def find(prefix):
        (path,) = (reference.parent / "reports").glob(f"{prefix}*")
        return path

    return find


@pytest.fixture
def load_inside(tmp_path, report):
    """Loads a fragment as entries of a small grammar, or else as its types."""

    def load(prefix, *, entries=False, types=""):
        body = f':include "{report(prefix).as_posix()}".'
        if entries:
            body = f":begin :instance :status lex-entry. {body} :end :instance."
        (tmp_path / "top.tdl").write_text(f"{TYPES}{types}\n{body}", encoding="utf-8")
        return cdlogic.load(tmp_path / "top.tdl")

    return load


@pytest.mark.parametrize(
    ("prefix", "sentence", "count"),
    [
        ("01", "elle part", 1),
        ("01", "il part", 0),
        ("02", "otters must", 1),
        ("04", "katuak sagua jan", 1),
        ("06", "red and teal", 0),
        ("07_empty_rhs", "come", 1),
        ("09", "stone " * 10, 4862),
        ("09", "stone " * 20, 1_767_263_190),
        ("10", "Kind schläft", 0),
        ("12", "deer graze", 2),
    ],
)
def test_count(report, prefix, sentence, count):
    assert cdlogic.load(report(prefix)).parse(sentence).count == count


def test_a_feature_written_twice(report):
    top = cdlogic.load(report("01")).parse("elle part")[0].structure
    assert str(top["IDX"]) == "[GEN=f, NB=sg]"


def test_every_node_shows_its_value_in_the_whole_reading(report):
    tree = cdlogic.load(report("02")).parse("otters must")[0]
    values = {node.label: node.structure["NB"] for node in list(tree.subtrees())[1:]}
    assert values == {"Subj": "many", "Pred": "many", "Modal": "many"}


def test_an_implicit_start_symbol(report):
    notes = cdlogic.load(report("06")).parse("red and teal").notes
    assert notes == ("the start symbol is Colour, while List spans the input",)


def test_an_empty_terminal(report):
    with pytest.warns(cdlogic.CdlogicWarning, match="'' is not an empty rule"):
        assert cdlogic.load(report("07_empty_terminal")).parse("come").count == 0


def test_a_vacuous_duplicate_is_marked(report):
    assert "identical" in repr(cdlogic.load(report("12")).parse("deer graze").residue())


def test_a_unary_cycle(report):
    with pytest.raises(cdlogic.LoopError, match="unboundedly many") as caught:
        cdlogic.load(report("13")).parse("x")
    assert "Top -> Mid" in caught.value.message
    assert "Mid -> Top" in caught.value.message


def test_a_bar_in_a_name(load_inside, report):
    with pytest.warns(cdlogic.CdlogicWarning):
        grammar = load_inside("20", entries=True)
    assert grammar.parse("colour")[0].children[0].name == "colour|color_n"
    assert [warning.location[:2] for warning in grammar.warnings] == [(str(report("20")), 1)]


def test_a_long_list(load_inside):
    grammar = load_inside(
        "22",
        types=":begin :instance :status lex-entry. "
        'probe := holder & [ STEM < "probe" >, HELD long ]. :end :instance. '
        "holder := sign & [ HELD *top* ].",
    )
    assert grammar.entry("probe")["HELD.ITEMS" + ".REST" * 1499 + ".FIRST"] == "w1499"
    assert grammar.entry("probe")["HELD.ITEMS" + ".REST" * 1500] == "null"


@pytest.mark.parametrize(
    ("prefix", "line", "message", "hint"),
    [
        ("21", 3, "a string has no features", "string"),
        ("23", 2, "undefined parent type 'topic-phrase'", "'topics-phrase'"),
        ("25", 2, "expected ','", "comma"),
    ],
)
def test_a_located_error(load_inside, report, prefix, line, message, hint):
    with pytest.raises(cdlogic.InputError, match=message) as caught:
        load_inside(prefix, types="topics-phrase := sign.")
    assert caught.value.location[:2] == (str(report(prefix)), line)
    assert hint in caught.value.hint


@pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
@pytest.mark.parametrize(
    ("prefix", "counts", "warnings"),
    [
        ("11", {"chanta": 1}, 1),
        ("48", {"owls hunt": 1}, 0),
        ("49", {"owls hunt": 1}, 0),
        ("55", {"birds sing": 1}, 0),
        ("56", {"birds sing": 1}, 1),
        ("57", {"birds sing": 1, "odd sing": 1}, 1),
        ("58", {"birds sing": 1}, 1),
        ("59", {"birds sing": 1}, 1),
        ("60", {"birds sing|": 1}, 0),
        ("61", {"birds sing": 1}, 0),
        ("63", {"ba": 1, "bá": 1, "bán": 0}, 0),
        ("64", dict.fromkeys(["iyi", "İyi", "İYİ", "istanbul", "İstanbul"], 1), 0),
        ("66", {"b": 1}, 0),
        ("67", {"a": 0, "a a": 1, "as a": 0, "as": 0}, 1),
        ("68", {"Ab": 1, "ab": 0}, 0),
    ],
)
def test_a_grammar_that_its_own_tool_takes(report, prefix, counts, warnings):
    grammar = cdlogic.load(report(prefix))
    assert {sentence: grammar.parse(sentence).count for sentence in counts} == counts
    assert len(grammar.warnings) == warnings
