"""Every parsed item of the Matrix grammars has the MRSs that ACE gave it."""

from collections import Counter

import pytest
from delphin import commands

import cdlogic
from cdlogic.corpus import run_suite
from cdlogic.formats import suite
from cdlogic.formats.mrs import bags, simple

pytestmark = [
    pytest.mark.reference,
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
]
SHARDS = 41
# Its gold is isomorphic, but has SF iforce on a C-ARG, where ACE now gives prop-or-ques as we do.
OUTDATED_PROPERTY = "wo haipa Zhangsan suoyi2 wo mei chu-qu"


def variables(bag):
    """Isomorphism looks at the properties of only those variables that are an ARG0."""
    return Counter(
        (name.rstrip("0123456789"), name == mrs.index, frozenset(properties.items()))
        for mrs in bag
        for name, properties in mrs.variables.items()
    )


@pytest.mark.parametrize("shard", range(SHARDS))
def test_matrix_mrs(unpacked, shard):
    folders = sorted(path for path in unpacked("matrix").iterdir() if path.is_dir())
    compared, faults = 0, []
    for folder in folders[shard::SHARDS]:
        grammar = cdlogic.load(folder, cache=False)
        for item in suite.load(folder, mrs=True):
            if item.expected:
                ours = [simple.loads(simple.dumps(tree.mrs)) for tree in grammar.parse(item.input)]
                gold = list(map(simple.loads, item.record.mrs))
                compared += 1
                is_isomorphic = len(ours) == item.expected and not any(bags.unshared(ours, gold))
                agrees = variables(ours) == variables(gold) or item.input == OUTDATED_PROPERTY
                if not (is_isomorphic and agrees):
                    faults.append(f"{folder.name}: {item.input}")
    assert compared
    assert faults == []


def test_delphin_compare_finds_our_profile_equal_to_the_gold(unpacked, tmp_path):
    folder = unpacked("matrix") / "German"
    outcomes = list(run_suite(cdlogic.load(folder), folder, output=tmp_path / "ours", jobs=2))
    rows = list(commands.compare(tmp_path / "ours", folder / "gold"))
    assert {(row["test"], row["gold"]) for row in rows} == {(0, 0)}
    assert sum(row["shared"] for row in rows) == sum(outcome.readings for outcome in outcomes) > 0
