"""Finds a sentence that was built from the input's relations, but does not say all that it says."""

from random import Random

from delphin.mrs import MRS

from cdlogic.analysis.why.causes import Cause
from cdlogic.forest.edges import Edge, bottom_up, count
from cdlogic.formats.mrs.differences import shortcomings
from cdlogic.generation.chart import Seed
from cdlogic.generation.lookup import Alignment
from cdlogic.generation.meaning import Meaning
from cdlogic.generation.trees import as_forest, realization, words_of
from cdlogic.generation.why.bench import Bench, alignment_of, whole_signs

_MOST_COMPARED = 40
_MOST_SAID = 6
_NO_DEMANDS = Meaning([], None, None, [], [], {})


def rejected(bench: Bench, mrs: MRS, meaning: Meaning, seeds: list[Seed]) -> list[Cause]:
    """The nearest of some such sentences, if there are any, with how its MRS falls short."""
    resources = bench.resources
    # With no ranks, the full pass holds nothing of the input against an entry or a rule.
    unchecked = [
        Seed(s.state, s.covers, s.rule, s.is_lexical, Alignment(alignment_of(s).bearer, ()))
        for s in seeds
    ]
    tops = bench.rooted(whole_signs(bench.chart(meaning, unchecked), meaning))
    goal = Edge(0, 1, True, None, bench.endings(tops, _NO_DEMANDS))
    count(bottom_up(goal), bench.deadline)
    forest, draw = as_forest(resources.grammar, goal), Random(0).randrange
    is_few = forest.count <= _MOST_COMPARED
    found = []
    for rank in range(min(forest.count, _MOST_COMPARED)):
        bench.deadline.check()
        top = realization(forest, rank if is_few else draw(forest.count))
        own, words = resources.extractor.mrs(top.graph, MRS), words_of(top)
        names = resources.names
        faults = shortcomings(own, mrs, names.value_subsumes, names.above)
        found.append((len(faults) or len(mrs.rels) + 1, len(words), words, faults))
    if not found:
        return []
    *_, words, faults = min(found)
    how = "; ".join(faults[:_MOST_SAID])
    message = f"'{words}' is built, but the input does not subsume its MRS"
    return [Cause("meaning", f"{message}: {how}" if how else message)]
