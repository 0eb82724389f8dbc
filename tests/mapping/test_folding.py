"""The full pass hides how many items it has blanked, which no count may show."""

import pytest
from mapping_cases import Case

import cdlogic
from cdlogic.parsing import tables

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")

RULES = """:end :type.
:begin :instance :status rule.
lift := chunk & [ BAG #bag, ARGS < item & [ BAG #bag ] > ].
join := chunk & [ BAG [ LIST #a, LAST #c ],
  ARGS < chunk & [ BAG [ LIST #a, LAST #b ] ], chunk & [ BAG [ LIST #b, LAST #c ] ] > ].
top := phrase & [ ARGS < chunk & [ BAG %s ] > ].
:end :instance.
:begin :type."""
ENTRIES = """
p0 := item & [ STEM < "p" >, BAG <! !> ].
p1 := item & [ STEM < "p" >, BAG <! rel !> ].
p2 := item & [ STEM < "p" >, BAG <! rel, rel !> ].
"""


def grammar(folder, wanted):
    types = "rel := *top*. bag := sign & [ BAG diff-list ]. item := word & bag. chunk := bag.\n"
    config = "parsing-packing-restrictor := BAG."
    return cdlogic.load(
        Case(entries=ENTRIES, types=types + RULES % wanted, config=config).write(folder)
    )


# "p p p" has 27 ways to be words. Each that `top` takes has two bracketings.
@pytest.mark.parametrize(
    ("wanted", "ways"),
    [
        ("diff-list", 27),
        ("<! !>", 1),
        ("<! *top* !>", 3),
        ("<! *top*, *top* !>", 6),
        ("<! rel, rel, rel !>", 7),
    ],
)
def test_a_rule_may_ask_how_long_a_restricted_list_is(tmp_path, monkeypatch, wanted, ways):
    folded = grammar(tmp_path, wanted).parse("p p p")
    monkeypatch.setattr(tables, "can_fold", lambda _: False)
    unfolded = grammar(tmp_path, wanted).parse("p p p")
    assert sorted(tree.udf() for tree in folded) == sorted(tree.udf() for tree in unfolded)
    assert sum(tree.name == "top" for tree in folded) == 2 * ways
    if wanted == "diff-list":
        assert folded.stats.edges < unfolded.stats.edges
