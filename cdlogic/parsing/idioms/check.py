"""Takes out of a forest the readings that fail the idiom check, without listing any.

Below each top that does not unify with the `non-idiom-root`, every edge is split into a copy for
each summary of its trees. The copies of a top then pass or fail as wholes.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cdlogic.errors import LimitError
from cdlogic.forest.edges import Edge, Step, as_weights, bottom_up, count
from cdlogic.forest.narrowing import has_readings, weighted
from cdlogic.forest.placed import with_steps
from cdlogic.grammar.grammar import CompiledGrammar, Idioms, Rule
from cdlogic.grammar.transfer.matching import TransferMatcher
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.logic.elimination import Numbering, total
from cdlogic.logic.formula import Is
from cdlogic.logic.weights import Weights, satisfying
from cdlogic.parsing.chart.looser import can_fold
from cdlogic.parsing.idioms.prospects import Prospects, Sighting, SlotSorts
from cdlogic.parsing.idioms.summaries import Summarizer, Summary
from cdlogic.parsing.idioms.suspects import is_suspect
from cdlogic.structures.projection import Transition
from cdlogic.structures.template import Template

_BYTES_PER_STEP = 300

_Taking = tuple[Summary, Summary, bool]  # the arguments of `Summarizer.step`


class Checked(NamedTuple):
    """The counted goal of the readings that pass, and predicates for which others failed."""

    goal: Edge
    refused: tuple[str, ...]


def _idioms(grammar: CompiledGrammar) -> Idioms:
    assert grammar.lexicon and grammar.lexicon.idioms
    return grammar.lexicon.idioms


def _slot_sorts(grammar: CompiledGrammar) -> SlotSorts:
    return SlotSorts(TransferMatcher(grammar.hierarchy, _idioms(grammar).rules()))


def checked(grammar: CompiledGrammar, goal: Edge, limits: Limits, deadline: Deadline) -> Checked:
    """The part of a counted forest that passes the grammar's idiom check.

    The first attempt supposes that no rule applies. Each learns what items the sentence has and
    which phrases must keep theirs, and the last is one that learns nothing that matters.
    """
    sorts, idioms = grammar.cached(_slot_sorts), _idioms(grammar)
    matcher = sorts.matcher
    tops = [
        top for _, top, _ in goal.steps if top and is_suspect(matcher.space, idioms, *top.value)
    ]
    order = bottom_up(with_steps(goal, [(None, top, None) for top in tops]))[:-1]
    seen: set[Sighting] = set()
    whole: set[Edge] = set()
    wildcards = 0
    # A patch may have a node with no type, which would pass over a fold unnoticed.
    folds = grammar.cached(can_fold) and not any(step[2] for edge in order for step in edge.steps)
    prospects = Prospects(matcher, seen, wildcards)
    plain: dict[_Taking, tuple[Summary | None, int]] = {}
    while True:
        summarizer = Summarizer(sorts, prospects, folds, deadline)
        split = _Split(matcher, summarizer, whole, plain, limits, deadline)
        for edge in order:
            split.add(edge)
        passing = {top: split.passing(top, idioms.root) for top in tops}
        seen |= summarizer.seen
        wildcards = max(wildcards, summarizer.most_wildcards)
        supposed, prospects = prospects, Prospects(matcher, seen, wildcards)
        if split.looked_into and folds:
            folds, plain = False, {}
        elif split.looked_into:
            below = bottom_up(with_steps(goal, [(None, each, None) for each in split.looked_into]))
            if whole.issuperset(below[:-1]):
                raise LimitError("the idiom check cannot follow the semantics of this sentence")
            whole.update(below)
        elif prospects.is_like(supposed):
            break
    steps: list[Step] = [
        (None, part, ending)
        for _, top, ending in goal.steps
        if top
        for part in passing.get(top, [top])
        if has_readings((None, part, ending), deadline)
    ]
    result = with_steps(goal, steps)
    count([result], deadline)
    refused = sorted(summarizer.refused) if result.scale() < goal.scale() else []
    return Checked(result, tuple(refused))


class _Split:
    """One attempt: a forest with each edge split by the summaries of its trees.

    The edges in `whole` keep all their items. `looked_into` gathers those that should have.
    Choices are told apart where they come in, at a word or a rule, so a summary has none.
    Attempts share `plain`: the result of each step that no rule concerned, and its slots.
    """

    def __init__(
        self,
        matcher: TransferMatcher,
        summarizer: Summarizer,
        whole: set[Edge],
        plain: dict[_Taking, tuple[Summary | None, int]],
        limits: Limits,
        deadline: Deadline,
    ) -> None:
        self.looked_into: set[Edge] = set()
        self._space = matcher.space
        self._summarizer = summarizer
        self._whole = whole
        self._plain = plain
        self._limits = limits
        self._deadline = deadline
        self._copies: dict[Edge, dict[Summary, Edge]] = {}
        self._made: dict[_Taking, Summary | None] = {}
        self._edge_count = self._bytes = 0

    def add(self, edge: Edge) -> None:
        """Splits an edge whose parts have been added. What is inside a word is left alone."""
        if edge.start >= 0:
            self._keep(edge, self._of_word(edge) if edge.tokens else self._of_phrase(edge))

    def passing(self, top: Edge, non_idiom_root: bytes) -> list[Edge]:
        """The copies of a top that pass, or the top itself if all do."""
        copies = self._copies[top]
        verdicts = [self._summarizer.passes(summary, non_idiom_root) for summary in copies]
        if None in verdicts:
            self.looked_into.add(top)
        passing = [copy for copy, passes in zip(copies.values(), verdicts, strict=True) if passes]
        return [top] if all(verdicts) else passing

    def _keep(self, edge: Edge, variants: Iterator[tuple[Summary, Step]]) -> None:
        steps: dict[Summary, list[Step]] = {}
        for summary, step in variants:
            steps.setdefault(summary, []).append(step)
            self._bytes += _BYTES_PER_STEP
            self._check_limits(len(steps))
        self._edge_count += len(steps)
        if list(steps.values()) == [edge.steps]:
            self._copies[edge] = dict.fromkeys(steps, edge)
        else:
            self._copies[edge] = {key: with_steps(edge, each) for key, each in steps.items()}
            count(list(self._copies[edge].values()), self._deadline)

    def _check_limits(self, more_edges: int) -> None:
        limits = self._limits
        self._deadline.check()
        if self._edge_count + more_edges > limits.edges:
            raise exceeded("edges", f"the idiom check outgrew {limits.edges:,} edges")
        if self._bytes > limits.megabytes * 2**20:
            raise exceeded("megabytes", f"the idiom check outgrew {limits.megabytes:,} MB")

    def _of_phrase(self, edge: Edge) -> Iterator[tuple[Summary, Step]]:
        takes = edge not in self._whole
        for left, right, transition in edge.steps:
            assert right
            if left is None:
                for summary, word in self._copies[right].items():
                    if transition is None or has_readings((None, word, transition), self._deadline):
                        yield summary, (None, word, transition)
                continue
            if left not in self._copies:
                self._keep(left, self._of_rule(left))
            for rule, active in self._copies[left].items():
                for phrase, passive in self._copies[right].items():
                    step = active, passive, transition
                    if transition and not has_readings(step, self._deadline):
                        continue
                    if made := self._step(rule, phrase, takes):
                        yield made, step
                    else:
                        self.looked_into |= {left, right}

    def _step(self, rule: Summary, phrase: Summary, takes: bool) -> Summary | None:
        key, summarizer = (rule, phrase, takes), self._summarizer
        if key in self._made:
            return self._made[key]
        made, concerned = self._plain.get(key, (None, -1))
        if not summarizer.is_indifferent(concerned):
            made = summarizer.step(rule, phrase, takes)
            if summarizer.is_indifferent(summarizer.concerned):
                self._plain[key] = made, summarizer.concerned
        self._made[key] = made
        self._bytes += len(made.graph) if made else 0
        return made

    def _of_rule(self, leaf: Edge) -> Iterator[tuple[Summary, Step]]:
        rule = leaf.use
        assert isinstance(rule, Rule)
        for _, _, transition in leaf.steps:
            for values, only in self._models(transition) if transition else [([], None)]:
                self._space.clear()
                root = rule.template.instantiate(self._space, values)
                yield self._summarizer.of_rule(root, rule.arity), (None, None, only)

    def _of_word(self, edge: Edge) -> Iterator[tuple[Summary, Step]]:
        graph, choices = edge.value
        template = Template(graph, choices.groups if choices else ())
        [(_, word, _)] = edge.steps
        sizes, transition = edge.choice_sizes, None
        if sizes:
            same = [(variable, tuple(range(size))) for variable, size in enumerate(sizes)]
            transition = Transition(sizes, (0, len(sizes)), as_weights(word).support(), same)
        for values, only in self._models(transition) if transition else [([], None)]:
            self._space.clear()
            sign = template.instantiate(self._space, values)
            yield self._summarizer.of_word(sign), (None, word, only)

    def _models(self, transition: Transition) -> Iterator[tuple[list[int], Transition | None]]:
        """Each assignment that a transition allows, with the transition that allows it alone."""
        allowed: Weights = transition.allowed.support()
        sizes, deadline = transition.sizes, self._deadline
        numbering, number = Numbering(allowed, sizes, deadline), total(allowed, sizes, deadline)
        self._check_limits(number)
        for index in range(number):
            values, _ = numbering.unrank(index)
            tests = [Is(variable, 1 << value) for variable, value in enumerate(values)]
            yield values, weighted(transition, satisfying(tests, sizes, deadline))
