"""The last resort: questions about one node of the tree, known by its `placed.Address`.

Two readings may use the same rules over the same words, but stack them in another order, repeat
one more often, or differ in an empty phrase. Still there is a highest node at which they differ:
in its rule, in where its daughters meet, in an alternative, or in a token.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from cdlogic.analysis.definitions import UsableDefinitions
from cdlogic.analysis.questions.drafts import among, best_first, is_open
from cdlogic.analysis.questions.messages import Messages
from cdlogic.analysis.questions.question import Proposal, QuestionKind, Readings
from cdlogic.analysis.questions.wording import Wording, told_apart
from cdlogic.forest import facts as kinds
from cdlogic.forest.facts import Fact, structural_fact
from cdlogic.forest.outside import Outsides
from cdlogic.forest.placed import Span, addressed
from cdlogic.grammar.grammar import Rule
from cdlogic.logic.weights import ONE


def of_nodes(
    readings: Readings, wording: Wording, say: Messages, but: Collection[Span]
) -> Iterator[Proposal]:
    """Questions about single nodes, best first. None is about those over the spans in `but`."""
    definitions = UsableDefinitions(readings.packed.grammar, readings.packed.lattice)
    words = partial(_words, definitions, wording, say)
    return best_first(
        among(QuestionKind.SYNTACTIC_FUNCTION, min(rivals).span, rivals, words)
        for rivals in _tally(readings)
        if is_open(rivals, readings.count) and min(rivals).address[:2] not in but
    )


def _tally(readings: Readings) -> list[Counter[Fact]]:
    """Sets of facts that exclude each other, with their readings."""
    addresses = addressed(readings.edges, readings.deadline)
    outsides = Outsides(readings.deadline)
    places: dict[object, Counter[Fact]] = defaultdict(Counter)

    def note(fact: Fact, count: int, apart: object = None) -> None:
        if count:
            address = addresses[edge]
            places[address, fact.kind, apart][fact._replace(address=address)] += count

    for edge, step, outside in outsides.spread(list(addresses), ONE):
        split = structural_fact(edge, step)
        if edge.definition:
            use = Fact(kinds.UNARY, edge.start, edge.end, edge.definition.name)
            note(use, outsides.readings(step, outside))
            _, _, transition = step
            rows = outsides.by_alternative(transition, outside) if transition else []
            for variable, row in enumerate(rows):
                for value, count in enumerate(row):
                    fact = use._replace(kind=kinds.VALUE, detail=(variable, value))
                    note(fact, count, (use.name, variable))
        elif word := readings.facts.word_fact(edge, exact=True):
            note(word, outsides.readings(step, outside))
        elif split and split.kind == kinds.SPLIT:
            note(split, outsides.readings(step, outside), split.detail[1])
    return list(places.values())


def _words(
    definitions: UsableDefinitions, wording: Wording, say: Messages, facts: Sequence[Fact]
) -> tuple[str, list[str]]:
    start, end, *daughters = facts[0].address
    subject = wording.quoted(start, end)
    if set(daughters) == {1}:
        subject = say("layer", number=len(daughters) + 1, words=subject)
    elif daughters:
        subject = say("part", number=".".join(map(str, daughters)), words=subject)

    def said(fact: Fact) -> str:
        if fact.kind == kinds.WORD:
            return say("is-token", words=subject, token=say("quoted", words=fact.name))
        if fact.kind == kinds.SPLIT:
            return say("is-divided", words=subject, place=wording.after(fact.detail[0]))
        if fact.kind == kinds.VALUE:
            return say("has", words=subject, what=definitions.selection(fact))
        if isinstance(definitions.find(fact), Rule):
            return say("is-made-by", words=subject, rule=wording.rule(fact.name))
        return say("is", words=subject, what=fact.name)

    return say("which-node", words=subject), told_apart(say, map(said, facts))
